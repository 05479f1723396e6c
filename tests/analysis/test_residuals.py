import shutil

import numpy as np
import pytest

import smtui
from smtui.analysis.fits.joyner_boore import fit_joyner_boore
from smtui.analysis.fits.linear import fit_linear
from smtui.analysis.fits.mixed import fit_mixed
from smtui.analysis.fits.observed_spectra import usable_rows
from smtui.analysis.models.ground_motion.registry import MODELS
from smtui.analysis.models.ground_motion.scenario import Scenario
from smtui.analysis.residuals.comparison import residuals
from smtui.analysis.residuals.inputs import Choices, inputs_of
from smtui.charts.drawing.chart import Mark
from smtui.charts.models import fit_figure
from smtui.charts.residuals import CHARTS, residuals_figure
from smtui.errors import DataError, UsageError
from smtui.model.attributes import PARAMETERS
from smtui.model.field import Field
from smtui.model.table import MemoryTable
from smtui.processing import response_spectrum
from smtui.sources.opening import sample_folder
from tests.cli.test_select import smtui as run

EVENTS = np.array([0.5, -0.5, 0.25, -0.25])
STATIONS = np.array([-0.6, -0.3, 0, 0.3, 0.6])


def planted(path, model="bssa14", **changes):
    """Each of four earthquakes at each of five stations, 0.2 above the model, as a plain table."""
    event, station = np.divmod(np.arange(20), 5)
    mag, rjb, vs30 = 5 + event / 2, 10.0 + 7 * station + 3 * event, 250.0 + 100 * station
    median = MODELS[model].predict(Scenario(mag, rjb, vs30, "reverse"), [0, 1]).median
    miss = 0.2 + EVENTS[event] + STATIONS[station] + np.random.default_rng(0).normal(0, 2e-3, 20)
    columns = {"event": event, "station": station, "mw": mag, "rjb": rjb, "vs30": vs30}
    columns |= {"fault": "reverse", "pga": median[:, 0] * np.exp(miss)}
    columns |= {"T1_000": median[:, 1] * np.exp(miss), **changes}
    columns = {k: np.broadcast_to(v, 20) for k, v in columns.items() if v is not None}
    lines = [columns, *zip(*columns.values(), strict=True)]
    text = "\n".join(",".join(map(str, line)) for line in lines)
    path.write_text(text.replace("nan", "") + "\n")
    return smtui.open(path)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "mine.csv"


@pytest.fixture(scope="module")
def ridgecrest():
    return residuals(smtui.open("ridgecrest"), y=["T1_000", "PGA", "0.2"])


@pytest.mark.parametrize("model", ["bssa14", "akkar14", "bindi14"])
def test_planted_terms_are_found(path, model):
    found = residuals(planted(path, model), model)
    assert [each.measure.name for each in found.measures] == ["PGA", "T1_000"]
    assert found["PGA", "bias"] == pytest.approx(0.2, abs=1e-3)
    assert found["SA(1.0)", "tau"] == pytest.approx(EVENTS.std(ddof=1), abs=2e-3)
    assert found["1", "phi_s2s"] == pytest.approx(STATIONS.std(ddof=1), abs=2e-3)
    assert found.event_terms.numbers("VALUE") == pytest.approx(np.tile(EVENTS, 2), abs=2e-3)
    assert found.station_terms.numbers("VALUE") == pytest.approx(np.tile(STATIONS, 2), abs=2e-3)
    assert not [each for each in found.notices if "stands in" in each or "unknown" in each]


def test_ridgecrests_residuals_are_those_worked_out_elsewhere(public_data, ridgecrest):
    theirs = smtui.open(public_data / "network/mixed/ridgecrest_bssa14_sa1_residuals.csv")
    expected = {(row["event"], row["rjb"]): row["residual"] for row in theirs.dicts()}
    found = residuals(smtui.open("ridgecrest"), y="T1_000", fault="strike-slip").records
    assert len(found) == len(theirs.select("rjb<=100")) == len(ridgecrest.measures[0].rows)
    misses = [row["RESIDUAL"] - expected[row["EVID"], row["RJB"]] for row in found.dicts()]
    assert np.mean(np.abs(misses) < 1e-4) > 0.99  # a few records share a distance


def test_each_records_parts_add_up_and_its_stand_ins_are_named(ridgecrest):
    rows = ridgecrest.records
    biases = np.array([ridgecrest[name, "bias"] for name in rows.texts("MEASURE").tolist()])
    parts = sum(map(rows.numbers, ("EVENT_TERM", "SITE_TERM", "REMAINDER"))) + biases
    assert parts == pytest.approx(np.log(rows.numbers("OBSERVED") / rows.numbers("PREDICTED")))
    assert set(rows.texts("STAND_INS").tolist()) == {"fault", "magnitude; fault"}
    assert "in 626 records, MLr stands in for Mw" in ridgecrest.notices
    assert "left out past the longest usable period: 53 of T1_000" in ridgecrest.notices


def test_what_is_missing_is_left_out_or_counted(path):
    def blank(value, *rows):
        return np.where(np.isin(np.arange(20), rows), np.nan, value)

    lacking = {"mw": blank(6, 0), "rjb": blank(20, 1, 2, 3), "repi": blank(500, 1)}
    table = planted(path, **lacking, vs30=blank(400, 4, 5, 6), highpass=blank(0.9, *range(16)))
    found = residuals(table, vs30=300)
    assert found.notices[0] == (
        "warning: left out 1 record: no magnitude; left out 1 record: no distance (0 in 0, 1 in 0)"
    )
    assert {
        "in 2 records, the epicentral distance stands in for the Joyner-Boore distance",
        "in 3 records, Vs30 is unknown, and taken as 300 m/s",
        "outside the model's range: 2 records with distance above 400 km",
        "left out past the longest usable period: 4 of T1_000",
    } <= set(found.notices)
    assert [len(each.rows) for each in found.measures] == [18, 14]
    assert len(residuals(table, in_range=True).measures[0].rows) == 16


@pytest.mark.parametrize(
    ("changes", "query", "asked", "message"),
    [
        ({"mw": None}, "", {}, "20 rows: no magnitude"),
        ({"vs30": ["about 400", *["400"] * 19]}, "", {}, "(?i)vs30 holds 'about 400'"),
        ({"rjb": None}, "", {}, "20 rows: no distance"),
        ({}, "event=0 station<2", {}, "at least 3 records, and there are 2 of PGA"),
        ({"pga": None, "T1_000": None}, "", {}, "with PGA, PGV or PSA"),
        ({}, "", {"y": "ARIAS"}, "the models give no 'ARIAS'"),
        ({}, "", {"y": "T5_000", "model": "bindi14"}, "from 0 to 3 s, not 5"),
        ({}, "", {"metric": "rrup"}, "takes RJB, not RRUP"),
    ],
)
def test_too_little_gives_a_message(path, changes, query, asked, message):
    with pytest.raises((DataError, UsageError), match=message):
        residuals(planted(path, **changes).select(query), **asked)


def test_peaks_in_g_are_noticed(path):
    assert "check that they are in cm and s" in residuals(planted(path, pga=0.1)).notices[0]


def test_each_row_takes_the_best_that_it_has():
    rows = [
        {"MO": 5, "MTYPE": "ML Mw=5.4", "DIST": 9, "DISTTYPE": "D4", "SOIL": "3", "FAULT": "5"},
        {"MO": 6, "MTYPE": "mww", "DIST": 8, "DISTTYPE": "D2", "EVDEPTH": 6, "VS30": 500},
        {"MO": 7, "MTYPE": "Mj", "DIST": 30, "VS30": -999, "RAKE": -100},
    ]
    table = MemoryTable.from_dicts((*PARAMETERS, Field("VS30"), Field("RAKE")), rows)
    inputs = inputs_of(table, MODELS["zhao06"], Choices())
    assert [each.values.tolist() for each in inputs.each] == [
        [5.4, 6, 7], [9, 10, 30], [200, 500, 760], [3, 0, 2], [10, 6, 10],
    ]  # fmt: skip
    assert [each.stood_in.tolist() for each in inputs.each] == [
        [0, 0, 1], [0, 1, 1], [1, 0, 1], [0, 1, 0], [1, 0, 1],
    ]  # fmt: skip


@pytest.fixture(scope="module")
def doubled(tmp_path_factory):
    """The sample, with a filtered copy of each Ridgecrest record."""
    folder = shutil.copytree(sample_folder(), tmp_path_factory.mktemp("copies") / "db")
    steps = ("--window", "20,70", "--band", "0.4,20")
    result = run("modify", folder, "--where", "evname~ridge", *steps, "--into", folder)
    assert result.exit_code == 0, result.output
    return smtui.open(folder)


def test_waveforms_count_once_in_the_models_own_horizontal(doubled):
    rows = doubled.select("evname~ridge")
    found = residuals(rows, "akkar14", ["T1_000", "T3_000"])
    pair = rows.select("stid=CLC datatype=A verang=90").components()
    each = [response_spectrum(one.samples, one.dt, [1.0])[0] for one in pair]
    observed = {row["STID"]: row["OBSERVED"] for row in found.records.dicts()}
    assert len(found.records) == 3
    assert observed["CLC"] == pytest.approx(np.prod(each) ** 0.5, rel=1e-3)
    assert "left out past the longest usable period: 3 of T3_000" in found.notices
    assert np.isnan(found["1", "tau"]) and any("one earthquake" in x for x in found.notices)
    with pytest.raises(DataError, match="--list records"):
        found.event_terms  # noqa: B018


def test_no_fit_counts_a_recording_twice(doubled):
    once = doubled.select("not evname~ridge or datatype=A")
    assert len(doubled) == len(once) + 9
    for fit in (fit_linear, fit_mixed, fit_joyner_boore):
        both = fit(doubled)
        assert list(both.table.dicts()) == list(fit(once).table.dicts())
        assert any(each.startswith("left out 9 rows: another version") for each in both.notices)
    assert len(usable_rows(doubled, "Chernov", None, None, ()).sieve) == 46


def test_the_charts_hold_the_terms(ridgecrest):
    shown = ridgecrest.measures[0]
    charts = {name: residuals_figure(ridgecrest, shown, name).charts for name in CHARTS}
    assert [chart.y.label for chart in charts["all"]] == [
        "Within-event residual", "Event term", "Station term", "Bias",
    ]  # fmt: skip
    assert len(charts["distance"][0].series[1].x) == len(shown.rows)
    assert charts["magnitude"][0].series[2].y == pytest.approx(shown.parts.events.fitted.values)
    shades = next(each.shade for each in charts["map"][0].series if getattr(each, "shade", None))
    assert np.nanmax(shades.values) == pytest.approx(shown.parts.stations.fitted.values.max())
    bias = next(each for each in charts["period"][0].series if "bias" in getattr(each, "label", ""))
    assert bias.x.tolist() == [0.2, 1] and bias.y[1] == shown.bias


def test_a_fits_lines_are_its_equation():
    fit = fit_joyner_boore(smtui.open("ridgecrest"), dist="RJB")
    lines = [each for each in fit_figure(fit).charts[0].series if each.label]
    assert [line.label for line in lines] == ["Magnitude 4", "Magnitude 4.9", "Magnitude 7.1"]
    slant = np.hypot(lines[2].x, fit["h"])
    expected = fit["a"] + fit["b"] * 7.1 - np.log10(slant) + fit["c"] * slant
    assert np.log10(lines[2].y) == pytest.approx(expected)
    fit = fit_linear(smtui.open("ridgecrest"), "ln(PGA)", ["MO", "MO^2", "log(RHYPO)"])
    line = fit_figure(fit).charts[0].series[-1]
    level = fit["intercept"] + fit["MO"] * 7.1 + fit["MO^2"] * 7.1**2
    assert np.log(line.y) == pytest.approx(level + fit["log(RHYPO)"] * np.log10(line.x))


def one_earthquake(path, misses):
    rjb = 10.0 + 5 * np.arange(len(misses))
    pga = MODELS["bssa14"].predict(Scenario(6, rjb, 400, "reverse"), [0]).median[:, 0]
    lines = (
        f"E,S{n},6,{km},400,reverse,{peak * np.exp(miss)}"
        for n, (km, peak, miss) in enumerate(zip(rjb, pga, misses, strict=True))
    )
    path.write_text("\n".join(["event,station,mw,rjb,vs30,fault,pga", *lines, ""]))
    return residuals(smtui.open(path))


def test_a_wrong_gain_is_named_in_a_warning_a_column_and_the_charts(path):
    found = one_earthquake(path, [0.1, 0.5, 0.5, 0.5 - np.log(100), 0.9, 0.5, 0.7])
    assert found.notices[0].startswith("warning: 1 outlier")
    assert "S3 (PGA 100 times lower)" in found.notices[0]
    assert found.records.numbers("OUTLIER").tolist() == [0, 0, 0, 1, 0, 0, 0]
    for chart in ("distance", "vs30"):
        series = residuals_figure(found, found.measures[0], chart).charts[0].series
        assert [each.text for each in series if isinstance(each, Mark)] == ["S3"]


@pytest.mark.parametrize(("bias", "scatter"), [(0, 0.6), (3, 0.6), (0, 2.0)])
def test_a_bias_or_a_wide_scatter_makes_no_outliers(path, bias, scatter):
    found = one_earthquake(path, np.random.default_rng(1).normal(bias, scatter, 60))
    assert not found.measures[0].outliers.any()
