import numpy as np
import pytest

from smtui.analysis import Target, asce7, eurocode8, sp14
from smtui.analysis.suites.target import matching_periods
from smtui.analysis.suites.target_names import find_target
from smtui.errors import DataError, SmtuiError, UsageError
from smtui.model.units import G
from tests.analysis.fits.synthetic import table


def named(text, units=None):
    return find_target(str(text), table(x=[1]), units)


def test_off_the_tables_periods():
    target = Target("table", [1, 2], [0.4 * G, 0.2 * G])
    assert target.at(1.5) / G == pytest.approx(0.2667, abs=5e-5)
    with pytest.raises(UsageError, match="covers 1 to 2 s, and is not extended to 5 s"):
        target.at(5)


def test_eurocode_8_by_its_four_formulas():
    periods = [0, 0.1, 0.4, 1, 3, 4]
    shape = [1, 1 + 0.1 / 0.2 * 1.5, 2.5, 2.5 * 0.6, 2.5 * 0.6 * 2 / 9, 2.5 * 0.6 * 2 / 16]
    assert eurocode8(0.3, "c").at(periods) == pytest.approx(0.3 * G * 1.15 * np.array(shape))
    assert eurocode8(0.1, "D", 2).at(2) == pytest.approx(0.1 * G * 1.8 * 2.5 * 0.3 * 1.2 / 4)
    with pytest.raises(UsageError, match="0 to 4 s"):
        eurocode8(0.3).at(4.5)


def test_asce_7_by_its_four_formulas():
    expected = [0.4, 0.4 + 0.6 * 0.03 / 0.12, 1, 1, 0.6 / 2, 0.6 * 6 / 100]
    assert asce7(1, 0.6, 6).at([0, 0.03, 0.12, 0.6, 2, 10]) / G == pytest.approx(expected)


@pytest.mark.parametrize(("ground", "end"), [("I", 0.4), ("ii", 0.4), ("III", 0.8)])
def test_sp_14_by_its_formulas_and_its_floor(ground, end):
    periods = np.geomspace(0.01, 20, 200)
    factor = np.where(
        periods <= 0.1, 1 + 15 * periods, np.clip(2.5 * (end / periods) ** 0.5, 0.8, 2.5)
    )
    assert sp14(0.2, ground).at(periods) == pytest.approx(0.2 * G * factor)


def test_codes_by_name():
    assert named("SP 14.13330: ag=0.4, ground=III").at(3.2) == pytest.approx(0.4 * G * 1.25)
    assert named("EC8: ag = 0.3g, ground=b").name == "Eurocode 8 type 1, ground B, ag 0.3 g"
    assert named("asce7:sd1=0.6,sds=1").at(1) == pytest.approx(0.6 * G)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ec8", "needs a number for ag"),
        ("ec8:ag=0,3", "decimal points"),
        ("ec8:ag=294", "in g"),
        ("ec8:ag=0.3,ground=F", "A to E"),
        ("ec8:ag=0.3,soil=B", "ground=B"),
        ("asce7:sds=1,sd1=0.6,tl=0.1", "tl must lie"),
        ("sp14:intensity=8", "sp14:ag=0.2,ground=II"),
        ("sp14:ag=0.2,ground=B", "I, II and III"),
        ("nothing.csv", "not a file, a RECID"),
    ],
)
def test_names_that_give_no_target(text, message):
    with pytest.raises(UsageError, match=message):
        named(text)


def test_periods_for_matching():
    code = eurocode8(0.2)
    assert matching_periods(code, None) == pytest.approx(np.geomspace(0.1, 2, 30))
    assert matching_periods(code, [2, 0.3, 1]).tolist() == [0.3, 1, 2]
    own = [0.05, 0.1, 0.2, 0.3, 0.5, 1, 3]
    assert matching_periods(Target("t", own, own), None).tolist() == own[1:-1]
    assert matching_periods(code, [0.1, 1], np.array(own)).tolist() == own[1:-1]
    assert matching_periods(Target("t", [1, 5], [1, 1]), None)[[0, -1]].tolist() == [1, 2]


@pytest.mark.parametrize(
    ("text", "encoding", "units"),
    [
        ("PERIOD,PSA\n0.5,490.3325\n1,245.16625\n", "ascii", None),
        ("T (s),Sa (g)\r\n1,0.25\r\n0.5,0.5\r\n\r\n", "utf-8-sig", None),
        ("Site 12 hazard\nperiod;sa [m/s2]\n0,5;4,903325\n1;2,4516625\n", "utf-16", None),
        ("Период, с;Ускорение, м/с2\n0,5;4,903325\n1;2,4516625\n", "cp1251", None),
        ("period_s,psa_g\n0.5,0.5\n1,0.25\n", "ascii", None),
        ("0.5 0.5\n1.0 0.25\n", "ascii", "g"),
        ("T\tSe(T)\n0.5\t0.5\n1\t0.25\n", "ascii", "g"),
        ("RECID,DAMPING,PERIOD,SA,PSA\nx,0.02,1,9,9\nx,0.05,0.5,9,490.3325\nx,0.05,1,9,245.16625\n",
         "ascii", None),
    ],
)  # fmt: skip
def test_a_file_as_people_save_it(tmp_path, text, encoding, units):
    (tmp_path / "target.csv").write_bytes(text.encode(encoding))
    target = named(tmp_path / "target.csv", units)
    assert (*target.periods, *target.psa / G) == pytest.approx((0.5, 1, 0.5, 0.25))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("PERIOD,PSA (g)\n", "no rows"),
        ("PERIOD\n0.5\n1\n", "no column of spectral acceleration"),
        ("PERIOD,PSA\n0.5,500\n1,250 gal\n", "'250 gal' in row 2"),
        ("T,Sa\n0.5,0.5\n1,0.25\n", "names no unit"),
        ("T,SV (cm/s)\n0.5,50\n1,25\n", "not a unit of acceleration"),
        ("T,SD\n0.5,50\n1,25\n", "no column of spectral acceleration"),
        ("Frequency (Hz),Sa (g)\n0.5,0.5\n1,0.25\n", "no column of periods"),
        ("Period (ms),Sa (g)\n500,0.5\n1000,0.25\n", "Give them in s"),
        ("T,Sa 475 (g),Sa 2475 (g)\n0.5,1,2\n1,1,2\n", "several columns"),
        ("PERIOD,PSA\n0.5,500\n0.5,250\n", "two values at 0.5 s"),
        ("PERIOD,PSA\n0.5,500\n1,\n2,100\n", "row 2"),
        ("PERIOD,PSA\n0.5,500\n1,0\n", "at 1 s is not above 0"),
    ],
)
def test_a_file_is_never_misread(tmp_path, text, message):
    (tmp_path / "target.csv").write_text(text)
    with pytest.raises(SmtuiError, match=f"target.csv.*{message}"):
        named(tmp_path / "target.csv")


def test_periods_must_rise():
    with pytest.raises(DataError, match="must rise"):
        Target("t", [2, 1], [1, 1])
