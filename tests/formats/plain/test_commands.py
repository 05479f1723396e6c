"""Plain files through the commands."""

import json
import os
import subprocess
import sys

import pytest

from tests.cli.test_select import smtui
from tests.formats import generators
from tests.formats.harness import WAVE, components, read
from tests.formats.plain.printed import COUNT, GAL, TIMES, G, column, is_right, offered, table

CAPPED = """
import resource
resource.setrlimit(resource.RLIMIT_DATA, (200 << 20, 200 << 20))
from smtui.cli.main import run
run()
"""


@pytest.fixture
def saved(tmp_path):
    def save(text, name="a.csv"):
        (tmp_path / name).write_text(text)
        return str(tmp_path / name)

    return save


def test_a_column_of_remarks_is_named_once_and_hides_nothing(saved):
    path = saved("Time (s),Acc (g),Remarks\n" + table(TIMES, GAL / G, ["checked"] * COUNT))
    result = smtui("measure", path, "--format", "json")
    assert json.loads(result.stdout)[0]["PGA"] == pytest.approx(100, rel=1e-3)
    assert result.stderr.count("passed over the column 'Remarks'") == 1


def test_the_layouts_of_a_refusal_work_when_pasted(saved):
    path = saved("Units: gal\nScale factor: 2.5\n" + column(GAL))
    refused = smtui("select", path, "--layout", "dt=0.01")
    assert refused.exit_code == 1
    results = [
        smtui("select", path, "--format", "json", "--layout", x) for x in offered(refused.stderr)
    ]
    assert [json.loads(each.stdout)[0]["MAXACC"] for each in results] == [100, 250]


def test_a_layout_forces_a_table_or_a_record(saved):
    path = saved("Time (s),Acc (g)\n" + table(TIMES, GAL))
    assert smtui("select", path, "--count", "--layout", "table").stdout == "240\n"
    path = saved("mag,dist,pga\n" + table(TIMES, GAL, GAL))
    assert smtui("select", path, "--count", "--layout", "columns=t:a:-,units=gal").stdout == "1\n"
    assert smtui("select", path, "--layout", "columns=t:q").exit_code == 2


def test_a_layout_wins_over_a_typed_header_and_leaves_an_agencys_file_alone():
    typed = "NPTS= 240, DT= .02 SEC\n"
    assert is_right(components(typed + column(GAL), layout="skip=1,dt=0.01,units=gal"))
    assert is_right(components(typed + table(TIMES, GAL), layout="dt=0.01,units=gal"))
    (reading,) = read(generators.knet(WAVE), layout="skip=3,units=g")
    assert "--layout is not used" in reading.understood


@pytest.mark.parametrize("line", [b"1\n", b"1 0 1 2 3 4 3 2\n"])
def test_too_many_samples_are_refused_without_reading_them_in(tmp_path, line):
    path = tmp_path / "long.txt"
    with path.open("wb") as file:
        for _ in range(51):
            file.write(line * (2_000_000 // len(line)))
    command = [sys.executable, "-c", CAPPED, "select", path, "--dt", "0.01", "--units", "g"]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    result = subprocess.run(command, capture_output=True, text=True, env=environment)
    path.unlink()
    assert "limit of 50 million samples" in result.stderr
