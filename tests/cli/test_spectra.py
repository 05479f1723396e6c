import csv

import numpy as np
import pytest
from dbfread import DBF
from pytest import approx

from tests.cli.records import column, rows, shaking, sine, write_component, write_record
from tests.cli.test_select import smtui


@pytest.fixture(scope="module")
def record(tmp_path_factory):
    return write_record(tmp_path_factory.mktemp("record"), "S", shaking(1), MO=6.5)


def test_fourier_amplitude_is_scaled_and_labelled(tmp_path):
    source = write_component(tmp_path, "X", sine(100, 2, 0.01, 10))
    found = rows("spectrum", source)
    assert column(found, "FREQUENCY") == [n / 10 for n in range(501)]
    assert found[20] == {"RECID": "X", "FREQUENCY": 2, "FAS": approx(500)}
    assert smtui("spectrum", source).stdout.split()[:5] == [
        "RECID",
        "FREQUENCY",
        "FAS",
        "Hz",
        "cm/s",
    ]


@pytest.mark.parametrize(("kind", "total"), [("energy", 50_000), ("power", 5000)])
def test_energy_and_power_sum_to_the_square(tmp_path, kind, total):
    found = rows("spectrum", write_component(tmp_path, "X", sine(100, 2, 0.01, 10)), "--kind", kind)
    assert sum(column(found, kind.upper())) * 0.1 == approx(total)


@pytest.mark.parametrize("smoothing", ["konno", "log-rms"])
def test_smoothing_leaves_a_flat_spectrum_flat(tmp_path, smoothing):
    source = write_component(tmp_path, "X", [100] + [0] * 999)
    assert column(rows("spectrum", source, "--smooth", smoothing), "FAS") == approx([1] * 501)
    found = rows("spectrum", source, "--smooth", smoothing, "--frequencies", "1,99")
    assert column(found, "FAS") == [approx(1), None]


def test_hv_is_one_curve_for_a_record_whichever_row_is_selected(tmp_path):
    up = shaking(1)[0]
    write_record(tmp_path, "S", [2 * up, 8 * up, up])
    found = rows("spectrum", tmp_path, "-w", "verang=0", "--kind", "hv", "--frequencies", "1..4:3")
    assert column(found, "FREQUENCY") == [1, 2, 4]
    assert column(found, "HV") == approx([4] * 3)


def test_a_spectrogram_follows_a_change_of_pitch(tmp_path):
    samples = np.concatenate([sine(10, 5, 0.01, 10), sine(10, 20, 0.01, 10)])
    source = write_component(tmp_path, "X", samples)
    found = rows("spectrum", source, "--kind", "spectrogram", "--frame", 2)
    for time, hertz in ((4, 5), (16, 20)):
        top = max((row for row in found if row["TIME"] == time), key=lambda row: row["FAS"])
        assert (top["FREQUENCY"], top["FAS"]) == (hertz, approx(10, rel=1e-3))


def test_the_oscillator_is_right_near_the_time_step(tmp_path):
    source = write_component(tmp_path, "X", sine(100, 1, 0.05, 10), 0.05)
    assert rows("response", source, "--periods", 0.01)[0]["PSA"] == approx(100, rel=0.01)


def test_response_spectra_are_in_stated_units(tmp_path):
    source = write_component(tmp_path, "X", sine(100, 1, 0.005, 20), 0.005)
    (row,) = rows("response", source, "--periods", 1)
    assert list(row) == ["RECID", "DAMPING", "PERIOD", "SD", "SV", "SA", "PSV", "PSA"]
    assert [row["PSA"], row["PSV"], row["SD"]] == approx([998, 158.8, 25.27], rel=1e-3)
    units = smtui("response", source, "--periods", 1).stdout.splitlines()[1]
    assert units.split() == ["s", "cm", "cm/s", "cm/s2", "cm/s", "cm/s2"]


def test_a_step_overshoots_by_its_damping_and_does_its_work(tmp_path):
    source = write_component(tmp_path, "X", np.full(3000, 10.0))
    found = rows("response", source, "--periods", "1,2", "--damping", "0,20%", "--energy")
    assert [(row["DAMPING"], row["PERIOD"]) for row in found] == [
        (0, 1),
        (0, 2),
        (0.2, 1),
        (0.2, 2),
    ]
    damped = 10 * (1 + np.exp(-np.pi * 0.2 / np.sqrt(1 - 0.2**2)))
    assert column(found, "PSA") == approx([20, 20, damped, damped], rel=1e-3)
    assert found[2]["ENERGY"] == approx(10**2 / (2 * np.pi) ** 2, rel=1e-3)


def test_rotd_of_motion_along_a_line(tmp_path):
    north = shaking(1)[0]
    write_record(tmp_path, "S", [north, north, north])
    (single,) = rows("response", tmp_path, "-w", "horang=0", "--periods", 0.5)
    (row,) = rows("response", tmp_path, "--rotd", "0,50,100,50", "--periods", 0.5)
    expected = [0, single["PSA"], single["PSA"] * 2**0.5]
    assert [row["ROTD0"], row["ROTD50"], row["ROTD100"]] == approx(expected, abs=1e-6)
    assert smtui("response", tmp_path, "--rotd", "50,50").stdout.count("ROTD50") == 1


@pytest.mark.parametrize("command", ["spectrum", "response"])
def test_a_dead_channel_is_flagged_and_stops_nothing(tmp_path, command):
    write_record(tmp_path, "S", shaking(1) * [[1], [0], [1]] + 7, DATATYPE="A-UC")
    assert set(column(rows(command, tmp_path), "RECID")) == {"S.N", "S.Z"}
    assert "S.E: the channel is dead" in smtui(command, tmp_path).stderr


def test_velocity_is_counted_out_unless_differentiated(tmp_path):
    source = write_component(tmp_path, "V", sine(10, 1, 0.005, 5), 0.005, DATATYPE="V")
    result = smtui("response", source, "--format", "csv")
    assert result.stdout == "RECID,DAMPING,PERIOD,SD,SV,SA,PSV,PSA\n"
    assert "left out 1: velocity" in result.stderr
    (row,) = rows("response", source, "--differentiate", 1, "--periods", 0)
    assert row["PSA"] == approx(20 * np.pi, rel=1e-2)


def test_attributes_can_stand_beside_results_as_they_are_after_the_steps(record):
    flags = ("--periods", 1, "--rotate", 30, "--columns", "recid,mag,horang,r,period")
    assert rows("response", record, "-w", "recid=S.E", *flags) == [
        {"RECID": "S.E", "MO": 6.5, "HORANG": 120, "R": None, "PERIOD": 1}
    ]


def test_saved_tables_hold_the_same_rows(record, tmp_path):
    expected = column(rows("response", record), "PSA")
    for name in ("out.csv", "out.dbf"):
        assert smtui("response", record, "--save", tmp_path / name).exit_code == 0
    with (tmp_path / "out.csv").open() as file:
        assert [float(row["PSA"]) for row in csv.DictReader(file)] == expected
    assert column(DBF(tmp_path / "out.dbf"), "PSA") == approx(expected)


def test_workers_give_the_same_answers(record):
    command = ("response", record, "--band", "0.5,20", "--rotate", 10)
    assert rows(*command, "--jobs", 2) == rows(*command, "--jobs", 1)


@pytest.mark.parametrize(
    "typed", ["0.1,1,10", "0.1 1 10", "0,1; 1; 10", "0.1..10:3", "[0.1, 1, 10]"]
)
def test_lists_as_people_type_them(record, typed):
    found = rows("response", record, "-w", "recid=S.N", "--periods", typed)
    assert column(found, "PERIOD") == [0.1, 1, 10]


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        ("response --periods=-1", "Give 0 or more"),
        ("response --periods 0,1,0,2", "decimals take a point"),
        ("response --periods 0..10", "above 0"),
        ("response --periods nan", "not a number"),
        ("response --damping 5", "0.05 for 5%"),
        ("response --damping 0,05", "decimals take a point"),
        ("response --rotd 150", "0 to 100"),
        ("response --rotd 50 --energy", "--rotd or --energy"),
        ("response --columns psaa", "Did you mean PSA?"),
        ("spectrum --frequencies=-2", "Give 0 or more"),
        ("spectrum --frame 2", "--kind spectrogram"),
        ("spectrum --kind spectrogram --smooth konno", "--frame"),
        ("measure --again", "--store"),
        ("measure --store", "smtui import"),
    ],
)
def test_impossible_settings_say_what_to_change(record, arguments, advice):
    result = smtui(*arguments.split(), record)
    assert (result.exit_code, result.stdout) == (2, "")
    assert advice in result.stderr


@pytest.mark.parametrize("command", ["spectrum", "response", "measure"])
def test_a_table_with_no_waveforms_says_so(tmp_path, command):
    (tmp_path / "table.csv").write_text("name,mag\nGazli,7\nSpitak,6.8\n")
    result = smtui(command, tmp_path / "table.csv")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "no waveforms" in result.stderr


def test_a_chart_is_labelled_and_marks_the_peak(tmp_path):
    source = write_component(tmp_path, "X", sine(100, 2, 0.01, 10))
    chart = smtui("spectrum", source, "--plot", "--glyphs", "ascii").stdout
    assert chart.isascii()
    assert all(text in chart for text in ("FAS (cm/s)", "Frequency (Hz)", "500 cm/s at 2 Hz"))
    chart = smtui("response", source, "--plot", "--columns", "sd").stdout
    assert all(text in chart for text in ("SD (cm)", "Period (s)", "5% damping"))


def test_a_chart_can_be_saved_or_drawn_beside_saved_rows(record, tmp_path):
    assert smtui("response", record, "--save", tmp_path / "a.png").stdout == ""
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    assert "PSA" in smtui("response", record, "--plot", "--save", tmp_path / "a.csv").stdout
    assert len((tmp_path / "a.csv").read_text().splitlines()) == 1 + 3 * 100


def test_a_chart_says_when_it_leaves_components_out(tmp_path):
    for seed in range(2):
        write_record(tmp_path, f"S{seed}", shaking(seed))
    assert "first 3" in smtui("spectrum", tmp_path, "--kind", "spectrogram", "--plot").stderr


def test_stored_measures_beside_a_processed_spectrum_are_said_to_be_unprocessed(record):
    arguments = ("response", record, "--periods", 1, "--columns", "PSA,acc,MAXACC,HYPO")
    assert "not applied to PGA." in smtui(*arguments, "--scale", 2).stderr
    assert not smtui(*arguments).stderr
