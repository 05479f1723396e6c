import json

import numpy as np
import pytest
from pytest import approx

import smtui
from smtui.charts.conversion import shown_as
from smtui.charts.records import traces
from smtui.model.attributes import ATTRIBUTES
from smtui.model.component import Component
from smtui.model.out_units import conversion
from smtui.text.readable import readable
from tests.cli.test_select import smtui as run

ONE = ("--where", "recid=RID.CLC.N", "--columns", "RECID,DIST,SOIL,MAXACC,MAXVEL")


@pytest.mark.parametrize(
    ("unit", "wanted", "factor", "new"),
    [
        ("cm/s2", "g", 1 / 980.665, "g"),
        ("cm/s", "g", 1, "cm/s"),
        ("cm", "m/s2", 0.01, "m"),
        ("cm2/s3", "m/s2", 1e-4, "m2/s3"),
        ("cm1.5/s2.5", "m/s2", 1e-3, "m1.5/s2.5"),
        ("km", "m/s2", 1, "km"),
    ],
)
def test_conversions(unit, wanted, factor, new):
    assert conversion(unit, wanted) == (approx(factor), new)


def test_the_table_is_for_people_and_csv_keeps_every_digit():
    assert run("select", *ONE).stdout.split()[-5:] == ["RID.CLC.N", "5.2", "rock", "500.9", "40.74"]
    assert "RID.CLC.N,5.172,1,500.9227," in run("select", *ONE, "-f", "csv").stdout


@pytest.mark.parametrize(
    ("value", "text"),
    [(0.012345, "0.0123"), (9.99996, "10.00"), (12345.6, "12346"), (-34.567, "-34.57"), (0.0, "0")],
)
def test_digits_of_an_amplitude(value, text):
    assert readable(ATTRIBUTES["MAXACC"], value) == text


@pytest.mark.parametrize("units", ["g", "m/s2"])
def test_a_table_in_other_units_says_so_and_reads_back(tmp_path, units):
    (row,) = json.loads(run("select", *ONE, "-f", "json", "--out-units", units).stdout)
    assert row["MAXACC"] == approx(500.9227 / {"g": 980.665, "m/s2": 100}[units])
    assert row["OUT_UNITS"] == units
    run("select", *ONE, "--out-units", units, "--save", tmp_path / "a.csv")
    back = next(smtui.open(tmp_path / "a.csv").dicts())
    assert (back["MAXACC"], back["MAXVEL"]) == approx((500.9227, 40.74), rel=1e-3)
    assert ".csv" in run("select", "--out-units", units, "--save", tmp_path / "a.dbf").stderr


def test_a_chart_in_g_has_its_data_axis_and_note_in_g():
    component = Component(np.array([0, 490.3325, -98.0665]), 0.01, "A", {})
    (chart,) = shown_as(traces([component]), "g").charts
    assert chart.series[0].y == approx([0, 0.5, -0.1])
    assert (chart.y.label[-3:], chart.series[1].y) == ("(g)", approx(0.5))
    assert "peak 0.5 g at" in chart.note


def test_any_spectrum_can_have_linear_axes():
    words = ("response", "--where", "recid=RID.CLC.N", "--plot", "--periods", "0.01..10:20")
    assert "0.01" in run(*words).stdout
    assert "0.01" not in run(*words, "--linear").stdout
