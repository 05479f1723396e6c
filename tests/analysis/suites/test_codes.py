"""Suites to a code. Each verdict is worked out again, by other means than the suite's own."""

import csv
import re
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from smtui.analysis import Target, asce7, eurocode8, match
from smtui.analysis.suites.candidates import ordinates
from smtui.analysis.suites.target_names import find_target
from smtui.errors import DataError, SmtuiWarning, UsageError
from smtui.model.units import G
from smtui.processing import response_spectrum, rotd
from smtui.sources.opening import open_source
from tests.analysis.fits.synthetic import table
from tests.analysis.suites.libraries import DT, FLAT_PERIODS, flatfile, library

# The count, the range over the period, and the least ratio.
RULES = {"asce7": (11, 0.2, 2, 0.9), "ec8": (7, 0.2, 2, 0.9), "tbec": (11, 0.2, 1.5, 1.3)}
TARGET = eurocode8(0.2, "B")


@pytest.fixture(scope="module")
def records(tmp_path_factory):
    return library(tmp_path_factory.mktemp("codes") / "db")


def exported_pairs(folder):
    with (folder / "suite.csv").open() as file:
        names = [(row["FILE_H1"], row["FILE_H2"]) for row in csv.DictReader(file)]
    return [[np.loadtxt(folder / name) for name in pair] for pair in names]


def combined(code, pair, periods, dt=DT):
    if code == "asce7":
        return rotd(*pair, dt, periods, percentile=100)
    one, other = (response_spectrum(each, dt, periods) for each in pair)
    return np.hypot(one, other) if code == "tbec" else (one + other) / 2


@pytest.mark.parametrize("code", RULES)
def test_the_exported_files_meet_the_rule_with_little_to_spare(records, tmp_path, code):
    count, low, high, floor = RULES[code]
    suite = match(records, TARGET, code=code, period=0.8)
    assert suite.export(tmp_path, "opensees") == 3 * count
    pairs, periods = exported_pairs(tmp_path), np.linspace(low * 0.8, high * 0.8, 101)
    ratios = np.mean([combined(code, pair, periods) for pair in pairs], axis=0) / TARGET.at(periods)
    spares = [ratios.min() / floor]
    spares += [ratios.mean(), np.average(ratios, weights=1 / periods)] if code == "asce7" else []
    spares += [np.abs(pairs).max(axis=2).mean() / (0.2 * 1.2 * G)] if code == "ec8" else []
    assert suite.verdict.met
    assert 0.999 < min(spares) < 1.01
    assert floor <= ratios.min() == pytest.approx(suite.verdict.least, rel=0.01)
    assert suite.verdict.text in (tmp_path / "verdict.txt").read_text()


@settings(max_examples=25)
@given(
    seed=st.integers(0, 10**6),
    code=st.sampled_from(list(RULES)),
    events=st.integers(2, 12),
    most=st.floats(0.8, 5),
)
def test_a_verdict_is_true_of_the_table_and_its_factors(seed, code, events, most):
    count, low, high, floor = RULES[code]
    rows = flatfile(seed, events=events)
    suite = match(rows, TARGET, code=code, period=(0.5, 1), scale=(0.25, most), max_misfit=9)
    periods = np.geomspace(low * 0.5, high, 2000)
    own = np.log([suite.rows.numbers(f"T{t:.3f}".replace(".", "_")) for t in FLAT_PERIODS]).T
    spectra = np.exp([np.interp(np.log(periods), np.log(FLAT_PERIODS), each) for each in own])
    ratios = suite.scales @ spectra / len(spectra) / TARGET.at(periods)
    spares = [ratios.min() / floor]
    spares += [ratios.mean(), np.average(ratios, weights=periods)] if code == "asce7" else []
    peak = np.mean(suite.scales * suite.rows.numbers("PGA"))
    spares += [peak / (0.2 * 1.2 * G)] if code == "ec8" else []
    assert len(set(suite.rows.texts("RECID").tolist())) == len(spectra) == min(count, 3 * events)
    assert max(Counter(suite.rows.texts("EVID").tolist()).values()) <= 3
    assert 0.25 <= suite.scales.min() <= suite.scales.max() <= most
    assert suite.verdict.met == (min(spares) >= 1 and len(spectra) >= (3 if code == "ec8" else 11))
    assert min(spares) < 1.004
    assert suite.verdict.met != bool(suite.verdict.advice)


def test_choosing_as_a_set_evens_out_the_mean(public_data):
    rows = open_source([public_data / "flatfiles/nga_w2_selected.csv"])
    alone = match(rows, eurocode8(0.3, "B"), periods=(0.2, 2))
    as_a_set = match(rows, eurocode8(0.3, "B"), code="ec8", period=1)
    spans = [
        np.ptp(np.log(x.spectra.mean(axis=0) / x.target.at(x.periods))) for x in (alone, as_a_set)
    ]
    assert spans[1] < min(0.07, 0.8 * spans[0])


def test_stronger_records_are_found_when_the_nearest_cannot_be_lifted(public_data):
    rows = open_source([public_data / "flatfiles/nga_w2_selected.csv"])
    suite = match(rows, eurocode8(0.2), code="ec8", period=1, scale=1)
    assert (suite.verdict.met, set(suite.scales)) == (True, {1})
    assert (suite.mean / suite.target.at(suite.periods)).max() < 1.15
    assert suite.misfits.max() < 0.5


def test_the_advice_on_the_scale_is_enough():
    rows = flatfile(1)
    rule = {"code": "tbec", "period": 1, "max_misfit": 9}
    short = match(rows, eurocode8(0.6, "C"), scale=(0.5, 2), **rule).verdict
    assert re.match(
        r"Does not meet TBEC 2018.*the mean falls to [\d.]+ of the target at", short.text
    )
    most = float(re.search(r"--scale 0.5,([\d.]+)", short.advice[0])[1])
    assert match(rows, eurocode8(0.6, "C"), scale=(0.5, most), **rule).verdict.met


def test_too_few_pairs_are_counted_and_the_cap_that_would_do_is_named():
    rows = flatfile(2, events=3)
    verdict = match(rows, TARGET, code="asce7", period=1).verdict
    assert "it has 9 pairs of the 11 needed" in verdict.text
    assert verdict.advice[0].endswith("or give --per-event 4.")
    assert match(rows, TARGET, code="asce7", period=1, per_event=4).verdict.text.startswith("Meets")
    assert "--per-event" not in match(rows, TARGET, code="tbec", period=1).verdict.advice[0]
    crowded = match(rows, TARGET, code="tbec", period=1, keep="R0,R3,R6,R9").verdict
    assert "4 pairs are of one earthquake, over 3" in crowded.text


def test_a_changed_rule_does_not_pass_for_the_codes():
    suite = match(flatfile(3), TARGET, code="asce7", period=1, count=5, floor=1.2, span=(0.5, 1.5))
    assert suite.verdict.text.startswith("Meets ASCE 7-16 as changed by --span, --floor, --count")
    assert (suite.periods[0], suite.periods[-1]) == (0.5, 1.5)
    assert suite.verdict.least == pytest.approx(1.2, rel=2e-3)
    assert "Warning: the range is 0.5 to 1.5 s, and the code's is 0.2 to 2 s" in suite.verdict.text
    assert "the code asks for at least 11 pairs, not 5" in suite.verdict.text
    assert not any("worst" in text for text in suite.notices)


def test_a_verdict_says_when_the_range_is_not_the_codes():
    rows, rule = flatfile(3, COMPONENT=["rotd100"] * 60), {"code": "asce7", "period": (0.8, 1.1)}
    narrow, own = (match(rows, TARGET, periods=x, **rule) for x in ((0.8, 1.1), (0.16, 2.2)))
    assert narrow.verdict.text.endswith("is 0.8 to 1.1 s, and the code's is 0.16 to 2.2 s.")
    assert (own.verdict.cautions, own.verdict.rule.name) == ((), "ASCE 7-16")
    assert "The structure's periods are 0.8 to 1.1 s" in own.verdict.rule.text


def test_srss_is_estimated_from_rotd50_and_the_verdict_says_so(public_data):
    """ESM's flatfile has both, so the estimate can be held against the truth."""
    esm = open_source([public_data / "flatfiles/esm_sa_flatfile_2018.csv"])
    own = {name: esm.numbers(name) for name in ordinates(esm).values()}
    rows = table(**own, COMPONENT=["rotd50"] * len(esm))
    suite = match(rows, eurocode8(0.02), code="tbec", period=0.5, scale=(0.1, 1000))
    assert suite.verdict.text.startswith("Meets TBEC 2018 (by 1.41 times the table's RotD50)")
    assert "Warning: that only estimates SRSS" in suite.verdict.text
    for period in (0.1, 0.3, 0.75):
        u, v = (esm.numbers(f"{x}_T{period:.3f}".replace(".", "_")) for x in "UV")
        true = np.mean(suite.scales * np.hypot(u, v)[suite.rows.source_rows()])
        assert suite.mean[suite.periods == period] == pytest.approx([true], rel=0.05)


def test_the_design_spectrum_is_not_multiplied_unasked_and_the_mcer_one_can_be_named(tmp_path):
    rows = flatfile(4)
    design = match(rows, asce7(0.4, 0.2), code="asce7", period=1)
    mcer = match(rows, "asce7:sms=0.6,sm1=0.3", code="asce7", period=1)
    assert "Warning: the target is the design spectrum, two thirds of" in design.verdict.text
    assert "design spectrum" not in mcer.verdict.text
    with pytest.warns(SmtuiWarning, match="no waveforms"):
        design.export(tmp_path)
    assert "two thirds of the MCER" in (tmp_path / "verdict.txt").read_text()
    assert mcer.target.at([0.3, 2]) / G == pytest.approx([0.6, 0.15])
    assert find_target("TBEC:sds=1,sd1=0.4", rows).at([0.04, 0.3, 2, 8]) / G == pytest.approx(
        [0.7, 1, 0.2, 0.4 * 6 / 64]
    )


def test_a_target_with_no_peak_says_that_the_pga_was_not_tested():
    target = Target("t", FLAT_PERIODS, TARGET.at(FLAT_PERIODS))
    assert "less its test of PGA" in match(flatfile(5), target, code="ec8", period=1).verdict.text
    assert match(flatfile(5), target, code="ec8", period=1, pga=0.4).verdict.pga >= 0.4 * G


def test_a_tables_spectrum_is_never_passed_off_as_another():
    median, largest = (flatfile(6, COMPONENT=[kind] * 60) for kind in ("rotd50", "srss"))
    assert "(by the table's RotD50)" in match(median, TARGET, code="asce7", period=1).verdict.text
    assert "table" not in match(largest, TARGET, code="tbec", period=1).verdict.text
    with pytest.raises(DataError, match="are RotD50, not RotD100"):
        match(median, TARGET, spectrum="rotd100")
    with pytest.raises(DataError, match="are SRSS, not RotD100"):
        match(largest, TARGET, code="asce7", period=1)
    with pytest.raises(DataError, match="unlike kinds"):
        match(flatfile(6, COMPONENT=["rotd50", "srss"] * 30), TARGET)


@pytest.mark.parametrize("code", RULES)
def test_esms_flatfile_is_judged_by_its_own_columns_for_each_rule(public_data, code):
    path = public_data / "flatfiles/esm_sa_flatfile_2018.csv"
    suite = match(open_source([path]), eurocode8(0.02), code=code, period=0.5, scale=(0.1, 1000))
    with path.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter=";"))
    row = rows[suite.rows.source_rows()[0]]
    one, other, greatest = (float(row[f"{name}_T0_500"]) for name in ("U", "V", "rotD100"))
    expected = {"asce7": greatest, "ec8": (one + other) / 2, "tbec": np.hypot(one, other)}[code]
    assert suite.spectra[0, suite.periods == 0.5] / suite.scales[0] == pytest.approx([expected])


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"code": "ec8"}, "--period is needed with --code"),
        ({"code": "asce7", "periods": (0.8, 1.1)}, "--period is needed.*--periods is the range"),
        ({"period": 1}, "--code is needed"),
        ({"max_misfit": 0}, "--max-misfit must be above 0"),
        ({"code": "nz", "period": 1}, "the code is one of"),
        ({"code": "ec8", "period": (1, 2, 3)}, "least and greatest"),
        ({"code": "ec8", "period": 1, "spectrum": "component"}, "whole pairs"),
        ({"code": "ec8", "period": 1, "floor": 90}, "--floor is a ratio"),
        ({"code": "ec8", "period": 2.5}, "ag 0.2 g covers 0 to 4 s.*The rule needs 0.5 to 5 s"),
        ({"code": "ec8", "period": 1.8}, "table's spectrum covers 0.05 to 3 s"),
        ({"keep": "nobody"}, "has no RECID 'nobody'"),
        ({"keep": "R1", "drop": "r1"}, "both kept and dropped"),
        ({"keep": "R1,R2", "count": 1}, "--keep names 2 records"),
        ({"weights": {0.1: 0, 1: 0}}, "no weight"),
    ],
)
def test_what_cannot_be_asked_is_named(given, message):
    with pytest.raises(UsageError, match=message):
        match(flatfile(7), TARGET, **given)


def test_records_are_forced_in_and_out_by_any_of_their_components(records):
    free = match(records, TARGET, code="ec8", period=0.8, count=3).rows.texts("RECID").tolist()
    outsider = next(key for key in records.texts("RECID").tolist()[::3] if key not in free)
    named = {"keep": [outsider[:-1] + "z"], "drop": [free[0][:-1] + "E"]}
    suite = match(records, TARGET, code="ec8", period=0.8, count=3, **named)
    members = suite.rows.texts("RECID").tolist()
    assert (outsider in members, free[0] in members, suite.verdict.met) == (True, False, True)
    assert any("worst of the responses" in text for text in suite.notices)


def check_changes(suite, row, seeds, exported, dt):
    """The table's ratios, and the before and after that are charted, against the files."""
    parts = suite.adjustments(0)
    after = [x.samples for each in parts for x in each.after]
    assert np.array(after) == pytest.approx(np.array(exported), rel=1e-5, abs=1e-6)
    factors = [each.scale for each in parts for _ in each.after]
    scaled = [seed.samples * factor for seed, factor in zip(seeds, factors, strict=True)]
    measures = {
        "PGVRATIO": lambda acc, step: np.abs(np.cumsum(acc) * step).max(),
        "PGDRATIO": lambda acc, step: np.abs(np.cumsum(np.cumsum(acc)) * step**2).max(),
        "ARIASRATIO": lambda acc, step: np.square(acc).sum() * step,
    }
    for name, of in measures.items():
        ratios = [of(new, dt) / of(old, DT) for old, new in zip(scaled, exported, strict=True)]
        assert float(row[name]) == pytest.approx(
            max(ratios, key=lambda x: abs(np.log(x))), rel=0.04
        )


@pytest.mark.filterwarnings("ignore:.*spectrally matched")
@pytest.mark.parametrize(("code", "floor", "low"), [("asce7", 1.1, 0.18), ("tbec", 1.3, 0.25)])
def test_a_spectrally_matched_suite_is_judged_as_it_then_is(records, tmp_path, code, floor, low):
    rule = {"code": code, "period": 0.5, "periods": (low, 0.6), "count": 1}
    suite = match(records.select("evid=E0"), TARGET, adjust=True, **rule)
    suite.export(tmp_path, "opensees")
    with (tmp_path / "suite.csv").open() as file:
        first = next(csv.DictReader(file))
    periods, dt = np.geomspace(*suite.periods[[0, -1]], 77), float(first["SMPRATE"])
    spectra = [combined(code, pair, periods, dt) for pair in exported_pairs(tmp_path)]
    ratios = np.mean(spectra, axis=0) / TARGET.at(periods)
    assert floor * 0.999 < ratios.min() < ratios.max() < floor * 1.15
    assert f"must reach {floor} of" in suite.verdict.rule.text
    assert (first["MATCHED"], first["FILE_H1"][:8], first["FILE_V"][:2]) == (
        "true",
        "matched-",
        "E0",
    )
    assert np.abs(np.loadtxt(tmp_path / first["FILE_V"])).max() == pytest.approx(
        150 * float(first["SCALE"]), rel=0.05
    )
    seeds = records.select(f"stid={first['STID']} verang=90").components()
    check_changes(suite, first, seeds, exported_pairs(tmp_path)[0], dt)
    suite.export(tmp_path / "caf")
    again = match(open_source([tmp_path / "caf"]), TARGET, **rule)
    assert again.matched.all()
    assert again.verdict.rule.floor == floor
    assert again.scales == pytest.approx([1], rel=0.02)
