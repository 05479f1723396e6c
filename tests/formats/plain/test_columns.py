import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtui.errors import DataError
from smtui.formats.parsing.reading import NotARecord
from tests.formats.harness import COUNTS, FormatChecks, Made, components, read, rows

G = 980.665
SMOOTH = np.round(50 * np.sin(np.arange(200) / 9 + 1), 4)
VALUES = [0.5, -1.25, 1500.75, 2.0]


def table(*columns, head="", separator=","):
    lines = (separator.join(map(str, row)) for row in zip(*columns, strict=True))
    return head + "".join(f"{line}\n" for line in lines)


def times(count, dt=0.01, decimals=2, first=0):
    return [f"{first + step * dt:.{decimals}f}" for step in range(count)]


class TestWithTime(FormatChecks):
    states_count = False

    def make(self, counts, place):
        head = f"Record at {place}\nTime (s),NS (gal),EW (gal)\n"
        cells = [[f"{value:.4f}" for value in each / 100] for each in (counts, -counts)]
        return Made(table(times(len(counts)), *cells, head=head), [counts / 100, -counts / 100])


class TestBare(FormatChecks):
    states_count = False
    options = {"dt": 0.01, "units": "g"}  # noqa: RUF012

    def make(self, counts, place):
        return Made(f"{place}\n" + rows(counts / 1e4 - 2, 1, "%.6f"), [(counts / 1e4 - 2) * G])


@pytest.mark.parametrize(
    "text",
    [
        "Time (s),Acc (cm/s2)\n0,0.5\n0.01,-1.25\n0.02,1500.75\n0.03,2\n",
        "Время, с;Ускорение, см/с2\n0;0,5\n0,01;-1,25\n0,02;1 500,75\n0,03;2\n",
        "sep=;\nZeit [s];a [cm/s²]\n0;0,5\n0,01;-1,25\n0,02;1.500,75\n0,03;2\n",
        '"t","acc_cm_s2"\n"0","0,5"\n"0,01","-1,25"\n"0,02","1500,75"\n"0,03","2"\n',
        't\tacc in gal\n0\t.5\n.01\t−1.25\n.02\t"1,500.75"\n.03\t+2\n',
        "# Time (s)  Acc (gal)\n 0,00  0,5\n 0,01 -1,25\n 0,02 1500,75\n 0,03 2\n",
        "My record,,\n,,\n,Time,Acc\n,s,gal\n,0,0.5\n,0.01,-1.25\n,,\n,0.02,1500.75\n,0.03,2\n,,\n",
        ",time_ms,acc_gal\n0,0,0.5\n1,10,-1.25\n2,20,1500.75\n3,30,2\nMax,,1500.75\n",
        "Acc (gal)|Time\n5.0D-1|5\n-1.25E0|5.01\n1.50075e+03|5.02\n2.|5.03\n",
        "dt = 0.01 s\nUnits: cm/s/s\n0.5\n-1.25\n1500.75\n2\n",
        "Sampling rate (Hz);100\nAcceleration in gal\n0,5\n-1,25\n1500,75\n2\n",
        "Time,a (gal)\n23:59:58.99,0.5\n23:59:59,-1.25\n23:59:59.01,1500.75\n23:59:59.02,2\n",
        "Time,a (gal)\n"
        + table([f"2020-01-01T00:00:00.0{n}0Z" for n in range(4)], ["０．５", *VALUES[1:]]),
    ],
)
def test_each_way_of_saving_gives_the_same_series(text):
    (found,) = components(text)
    assert (found.samples.tolist(), found.dt, found.datatype) == (VALUES, 0.01, "A")


def test_declared_units_give_equal_traces_and_an_unknown_one_is_refused():
    for unit, size in (("g", G), ("g/10", G / 10), ("cm/s2", 1), ("m/s^2", 100)):
        (found,) = components(table(times(200), SMOOTH / size, head=f"t,Acc ({unit})\n"))
        assert found.samples == pytest.approx(SMOOTH)
    with pytest.raises(DataError, match="'counts' is unknown"):
        read(table(times(200), SMOOTH, head="t,Acc (counts)\n"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "no sampling interval and no unit.*--dt 0.01 --units g"),
        ({"dt": 0.01}, "names no unit.*--units"),
        ({"units": "g"}, "names no sampling interval.*--dt"),
    ],
)
def test_what_the_file_does_not_say_is_asked_for(options, message):
    with pytest.raises(DataError, match=message) as caught:
        read(table(SMOOTH), **options)
    assert not isinstance(caught.value, NotARecord)


def test_the_file_beats_the_options_with_a_notice():
    (found,) = components(table(times(200), SMOOTH, head="t,a (gal)\n"), dt=0.5, units="g")
    assert (found.dt, found.peak) == (0.01, np.abs(SMOOTH).max())
    assert ["--dt" in found.notices[0], "--units" in found.notices[1]] == [True, True]


def test_an_unheaded_time_column_and_a_counter_are_not_components():
    for columns in ([times(200)], [range(200), times(200)], [range(1, 201)]):
        (found,) = components(table(*columns, SMOOTH, separator=" "), units="gal", dt=0.01)
        assert (found.samples.tolist(), found.dt) == (SMOOTH.tolist(), 0.01)


def test_headings_give_motions_and_directions():
    head = "Time,N-S (g),accX (g),Up (g),Acc 067 (g),T (g),Vel E (m/s),Raw disp (mm),Acc 2 (g)\n"
    found = components(table(times(200), *[SMOOTH] * 8, head=head))
    directions = ["N", "Horizontal", "Up", "067", "Horizontal", "E", "Raw disp", "Acc 2"]
    assert [each.direction for each in found] == directions
    assert [each.datatype for each in found] == [*"AAAAAV", "D-UC", "A"]
    assert found[6].samples == pytest.approx(SMOOTH / 10)


def test_columns_may_end_at_different_rows():
    found = components("t,N (gal),E (gal)\n0,1,2\n0.5,3,4\n1,,5\n")
    assert [each.samples.tolist() for each in found] == [[1, 3], [2, 4, 5]]


@pytest.mark.parametrize("per_line", [2, 3, 5, 8, 200])
def test_one_series_wrapped_in_rows_is_read_across(per_line):
    (found,) = read(rows(SMOOTH, per_line, "%10.4f"), dt=0.01, units="gal")
    assert found.component.samples.tolist() == SMOOTH.tolist()
    assert f"200 samples, {per_line} a row" in found.understood


def test_bare_columns_are_components():
    found = components(table(SMOOTH, -SMOOTH, SMOOTH[::-1]), dt=0.01, units="gal")
    assert [each.channel for each in found] == ["C1", "C2", "C3"]
    assert found[1].samples.tolist() == (-SMOOTH).tolist()


def test_a_count_above_the_samples_is_not_a_spike():
    (found,) = components("200\n" + table(SMOOTH), dt=0.01, units="gal")
    assert found.samples.tolist() == SMOOTH.tolist()


@given(
    rate=st.sampled_from([20, 50, 60, 100, 128, 200, 250, 256]),
    decimals=st.integers(3, 9),
    first=st.sampled_from([0, 5, -10, 1_600_000_000]),
)
def test_rounded_times_give_the_true_interval(rate, decimals, first):
    text = table(times(2000, 1 / rate, decimals, first), [1, -1] * 1000, head="Time,a (g)\n")
    assert components(text)[0].dt == 1 / rate


def test_a_digitised_record_is_resampled_and_keeps_its_peak():
    uneven = np.round(np.cumsum(np.random.default_rng(1).uniform(0.004, 0.05, 200)), 4)
    (found,) = components(table(uneven, SMOOTH, head="Time (s),Acc (gal)\n"))
    assert (found.dt, found.peak) == (0.005, np.abs(SMOOTH).max())
    with pytest.raises(DataError, match="--layout columns=t:a"):
        read(table(uneven, SMOOTH), units="gal")


NOISE = np.round(np.random.default_rng(2).normal(size=500), 3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,5\n2,25\n3,7\n", "line 1: '1,5' may be one number with a decimal comma, or two"),
        ("t;a\n1;1,234\n2;5,678\n", "decimals or thousands"),
        (rows(NOISE, 5, "%8.3f"), "may be components, or one series"),
        ("t,a\n0,1\n0.01,2\n0.02,3\n0.04,1\n0.05,2\n", "line 5: the time goes from 0.02 to 0.04"),
        ("t,a\n0,1\n0.01,2\n0.01,3\n0.02,1\n", "line 4: the time goes from 0.01 to 0.01"),
        ("t,a\n0,1\n0.01,\n0.02,3\n", "line 3: a number is missing"),
        ("t,a\n0,1\n0.01,2\n0.02,\n", "line 4: the row has a time but no sample"),
        ("t a b\n0 1 2\n0.01 2\n0.02 3\n", "line 3: a number is missing"),
        ("t,a\n0,#N/A\n0.01,2\n0.02,3\n", "line 2: '#N/A' stands where a number is due"),
        ("0.1\n0.2\n0.3x\n0.4\n0.1\n", "line 3: '0.3x'"),
        ("0.1x\n0.2\n0.4\n0.1\n", "line 1: '0.1x' is neither"),
        ("t,a\nabout 0.00,1\n0.01,2\n0.02,3\n", "line 2: .* is neither"),
        ("t,a\n0,1\n0.01,2,7\n0.02,3\n", "line 3: there are 3 columns"),
        ("t,Velocity\n0,1\n0.01,2\n", "'Velocity' is not acceleration"),
        ("Time (days),a\n0,1\n0.01,2\n", "unit of time 'days'"),
        ("Time,a,Time,b\n0,1,0,1\n0.01,2,0.02,2\n", "several different time columns"),
        ("Number of points: 5\n0.1\n0.3\n0.2\n", "3 samples where the title gives 5"),
    ],
)
def test_a_doubtful_file_is_refused_with_its_cause(text, message):
    with pytest.raises(DataError, match=message):
        read(text, dt=0.01, units="g")


@pytest.mark.parametrize(
    "text",
    [
        "Read me\nThese records date from\n1994\nand were digitised at\n200\nsamples a second.\n",
        "Period (s),PSA (g)\n0.1,0.5\n0.2,0.7\n0.3,0.4\n",
        "Per(s)PSA @ damp 02% PSA @ damp 05%\n0.1 0.5 0.4\n0.2 0.7 0.6\n",
        "event,mag,dist,accel\n1,7,12,0.359\n2,7.4,148,0.014\n",
        "Depth,Vs\n2,180\n10,700\n",
        "STID,STNAME\n1,Hill\n2,Dale\n",
        "<svg>\n<path d='1 2'/>\n</svg>\n",
    ],
)
@pytest.mark.parametrize("options", [{}, {"dt": 0.01, "units": "g"}])
def test_read_mes_spectra_and_tables_are_not_records(text, options):
    with pytest.raises(NotARecord):
        read(text, **options)


@given(
    counts=COUNTS, separator=st.sampled_from(",;\t|"), margin=st.integers(0, 2), quote=st.booleans()
)
def test_margins_quotes_and_empty_rows_change_nothing(counts, separator, margin, quote):
    cells = [("Time (s)", "Acc (gal)"), *zip(times(len(counts)), counts / 8, strict=True)]
    edge, mark = separator * margin, '"' * quote
    lines = [edge + separator.join(f"{mark}{cell}{mark}" for cell in row) + edge for row in cells]
    (found,) = components(f"\n{edge}\n".join(lines) + "\n")
    assert (found.samples.tolist(), found.dt) == ((counts / 8).tolist(), 0.01)


def test_a_very_wide_table_is_refused_before_memory_is_taken():
    with pytest.raises(DataError, match="over the limit of 256"):
        read("1," * 1000 + "\n" + "1.5,2\n" * 99, dt=0.01, units="g")
