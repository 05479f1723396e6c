"""The commands that describe a selection, checked against `select`'s own rows."""

import json
import re
from collections import Counter

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from tests.cli.records import column, rows
from tests.cli.test_select import smtui

CHARTS = ("summary", "hist", "map", "scatter", "correlate", "fit")


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def sample():
    return rows("select")


@pytest.fixture
def aleutians(tmp_path):
    path = tmp_path / "aleutians.csv"
    path.write_text("EVID,EVLAT,EVLON,MO\nW,52,172,5\nE,53,-170,8\nFAR,10,20,6\n")
    return path


def test_the_summary_counts_what_select_lists(sample):
    *lines, total = rows("summary")
    assert {line["EVNAME"]: line["COMPONENTS"] for line in lines} == Counter(
        column(sample, "EVNAME")
    )
    assert total["EVENTS"] == len(set(column(sample, "EVID")))
    assert total["STATIONS"] == len(set(column(sample, "STID")))
    assert total["COMPONENTS"] == len(sample)


def test_a_summary_of_many_groups_names_its_largest_in_full(tmp_path):
    lines = [f"The earthquake of {1990 + size}" for size in range(1, 21) for _ in range(size)]
    (tmp_path / "t.csv").write_text("EVNAME,MO\n" + "".join(f"{x},6\n" for x in lines))
    chart = smtui("summary", "t.csv", "--plot", "--width=80", "--height=20").stdout
    chart = chart.partition("By earthquake")[2]
    assert "the largest 12 of 20" in chart
    assert re.findall(r"The earthquake of (\d+)", chart) == list(map(str, range(2010, 1998, -1)))


def test_hist_draws_zhizhins_four_and_counts_what_it_leaves_out(sample):
    result = smtui("hist", "--width", 80)
    axes = ["Distance (km)", "Magnitude", "Peak acceleration (cm/s2)", "Soil class"]
    assert re.findall("|".join(map(re.escape, axes)), result.stdout) == axes
    assert f"left out {column(sample, 'SOIL').count(None)} rows: no SOIL" in result.stderr


def test_hist_gives_its_counts(sample):
    bars = rows("hist", "--x", "dist", "--step", 10, "--where", "mag>6.5")
    chosen = [row["DIST"] for row in sample if row["MO"] > 6.5]
    assert column(bars, "COUNT") == np.histogram(chosen, np.arange(0, 61, 10))[0].tolist()
    assert (bars[1]["LOW"], bars[1]["HIGH"]) == (10, 20)


def test_the_map_crosses_the_180th_meridian(aleutians):
    assert sorted(column(rows("map", aleutians, "--view", "160,-160,45,60"), "KEY")) == ["E", "W"]
    *body, _, labels = smtui(
        "map", aleutians, "--where", "evlat>50", "--glyphs", "ascii", "--width", 80
    ).stdout.splitlines()[1:]
    small, large = (max(line.find(symbol) for line in body) for symbol in "o@")
    assert 0 < small < labels.index("180") < large
    assert re.search(r"\dE .* 180 .*\dW", labels)


def test_scatter_gives_each_groups_line(sample):
    lines = {line["GROUP"]: line for line in rows("scatter", "--by", "EVNAME")}
    own = [(row["DIST"], row["MAXACC"]) for row in sample if row["EVNAME"] == "Nisqually"]
    peer = stats.linregress(*np.log10(own).T)
    found = lines["Nisqually"]
    assert (found["SLOPE"], found["STDERR"]) == approx((peer.slope, peer.stderr))
    assert lines["All"]["COUNT"] == len(sample)


def test_correlate_is_a_matrix_for_people_and_pairs_for_scripts(sample):
    expected = stats.pearsonr(column(sample, "MO"), np.log10(column(sample, "MAXACC")))[0]
    (pair,) = rows("correlate", "--x", "mag,log(MAXACC)")
    assert pair == {"X": "MO", "Y": "log10(MAXACC)", "R": approx(expected), "COUNT": len(sample)}
    printed = smtui("correlate", "--x", "MO", "--x", "log(MAXACC)").stdout
    assert printed.splitlines()[1].split() == ["MO", "1.00", f"{expected:.2f}"]


@pytest.mark.parametrize("command", CHARTS)
def test_a_chart_keeps_to_its_width_and_to_ascii(command):
    result = smtui(command, "--plot", "--glyphs", "ascii", "--width", 72, "--height", 20)
    assert result.exit_code == 0
    assert result.stdout.isascii()
    assert 60 < max(map(len, result.stdout.splitlines()[-20:])) <= 72


@pytest.mark.parametrize(
    ("command", "text"), [("map", "3 events"), ("hist", "Peak acceleration"), ("fit", "Residual")]
)
def test_a_chart_is_saved_as_an_image_and_never_over_another(command, text, tmp_path):
    result = smtui(command, "--save", "chart.svg")
    assert (result.exit_code, result.stdout) == (0, "")
    assert text in (tmp_path / "chart.svg").read_text()
    assert "--force" in smtui(command, "--save", "chart.svg").stderr


def test_a_charts_numbers_are_saved(tmp_path):
    assert smtui("hist", "--x", "SOIL", "--save", "bars.json").stdout == ""
    assert json.loads((tmp_path / "bars.json").read_text()) == rows("hist", "--x", "SOIL")


@pytest.mark.parametrize("command", CHARTS)
def test_an_empty_selection_is_a_message(command):
    result = smtui(command, "--where", "mag>9")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "no rows are selected" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("hist --x DISTT", "Did you mean DIST?"),
        ("hist --x DIST --step 0,5", "decimal point"),
        ("hist --bins 5 --step 2", "either"),
        ("map --view 1,2,3", "four edges"),
        ("scatter --x log(EVNAME)", "category"),
        ("correlate --x MO", "from 2 to"),
        ("summary --across RECID", "--by"),
        ("scatter --plot --format json", "--save"),
    ],
)
def test_bad_usage(arguments, message):
    result = smtui(*arguments.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


@pytest.mark.parametrize("name", ["nga_w2_selected.csv", "esm_sa_flatfile_2018.csv"])
def test_a_flatfile_needs_no_column_named(public_data, name):
    source = public_data / "flatfiles" / name
    listed = rows("select", source, "--columns", "EVID,EVLAT,MO,DIST,MAXACC")
    assert rows("summary", source)[-1]["COMPONENTS"] == len(listed)
    places = rows("map", source, "--show", "events")
    assert set(column(places, "KEY")) == {row["EVID"] for row in listed if row["EVLAT"]}
    usable = [row for row in listed if row["MO"] and row["DIST"] and row["MAXACC"]]
    assert rows("fit", source)[0]["COUNT"] == len(usable)
