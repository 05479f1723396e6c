import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from smtui.errors import DataError
from smtui.formats.parsing.aligned import aligned_decimals, aligned_integers, decimal_lines
from smtui.formats.parsing.blank_separated import read_columns, read_free
from smtui.formats.parsing.fixed_width import Layout, fortran_layout, read_fixed
from smtui.formats.parsing.reading import RawFile
from tests.formats.harness import rows


def file(text):
    return RawFile("f", text.encode())


@given(
    st.lists(st.text(st.characters(codec="utf-8", exclude_characters="\r\n\0\x1a\ufeff"))),
    st.slices(9),
)
def test_lines_behave_as_a_list(lines, part):
    lines = [*lines, "last"]
    found = file("\n".join(lines)).lines
    assert (list(found), found[part], found[-1]) == (lines, lines[part], "last")


@pytest.mark.parametrize(
    ("text", "layout"),
    [
        ("Format= (10I8)", Layout(10, 8)),
        ("units=g. (02)Format=(8f9.6)", Layout(8, 9, 6)),
        ("(1P5E16.8)", Layout(5, 16, 8)),
        ("(5(1PE15.7E2))", Layout(5, 15, 7)),
        ("(E15.6)", Layout(1, 15, 6)),
        ("(0F9.6) (UNITS: G)", None),
    ],
)
def test_fortran_formats(text, layout):
    assert fortran_layout(text) == layout


@given(st.lists(st.integers(-99999, 999999), min_size=1, max_size=30), st.integers(1, 9))
def test_touching_fields_are_sliced(thousandths, per_line):
    values = [each / 1000 for each in thousandths]
    text = rows(values, per_line, "%7.3f")
    found, end = read_fixed(file(text + "next"), 0, len(values), Layout(per_line, 7))
    assert (found.tolist(), end) == (values, text.count("\n"))


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("  .150E 01 -.250D-01", [1.5, -0.025]),
        (" 1.000-100 2.000+002", [1e-100, 200]),
        ("      1500    -2.500", [1.5, -2.5]),
        ("     1.500    -2.500  CARD0001", [1.5, -2.5]),
        ("1.5\t-2.5", [1.5, -2.5]),
    ],
)
def test_fortran_habits(text, values):
    assert read_fixed(file(text + "\n"), 0, 2, Layout(2, 10, 3))[0].tolist() == values


@pytest.mark.parametrize(
    "word", ["-", "1-", "1_0", "nan", "inf", "1e999", "1.2.3", "*****", "１", "5-3"]
)
@pytest.mark.parametrize("others", ["%6d", "%6.1f"])
def test_what_is_not_a_number_is_named_with_its_line(word, others):
    bad = file(f"{others * 3}\n{others}{word:>6}{others}\n" % (1, 2, 3, 4, 5))
    for read in (lambda: read_free(bad, 0), lambda: read_fixed(bad, 0, 6, Layout(3, 6))):
        with pytest.raises(DataError, match=r"f, line 2: .* stands where a number is due"):
            read()


@given(
    st.lists(st.integers(-9_999_999, 99_999_999), min_size=1, max_size=20),
    st.sampled_from([(8, "%8d "), (1, "%8d")]),
    st.integers(0, 200),
    st.sampled_from(" -+.7x\n"),
)
def test_the_fast_path_for_counts_agrees_with_int(values, layout, at, character):
    text = rows(values, *layout).rstrip()
    assert aligned_integers(text.encode()).tolist() == values
    changed = text[: at % len(text)] + character + text[at % len(text) + 1 :]
    if (found := aligned_integers(changed.encode())) is not None:
        assert found.tolist() == [int(word) for word in changed.split()]


@settings(max_examples=300)
@given(
    st.lists(st.floats(-9999, 9999).map(lambda value: round(value, 9)), min_size=1, max_size=12),
    st.sampled_from([(16, 8, "E"), (15, 6, "e"), (12, 3, "f"), (18, 10, "f")]),
    st.integers(0, 200),
    st.sampled_from(" -+.7Ex\n"),
)
def test_the_fast_path_for_decimals_agrees_with_float_to_the_bit(values, field, at, character):
    text = rows(values, 5, "%{}.{}{}".format(*field)).rstrip().replace("-0.", " -.")
    exact = np.array([float(word) for word in text.split()]).tobytes()
    assert decimal_lines(text.encode()).tobytes() == exact
    assert aligned_decimals(text.replace("\n", "").encode(), field[0]).tobytes() == exact
    changed = text[: at % len(text)] + character + text[at % len(text) + 1 :]
    if (found := decimal_lines(changed.encode())) is not None:
        assert found.tolist() == [float(word) for word in changed.split()]


@pytest.mark.parametrize("damaged", ["  2.5", "  112.5"])
def test_a_digit_lost_or_gained_in_fixed_fields_is_refused(damaged):
    text = rows([1, 2, 3, 12.5, 5, 6, 7, 8], 2, "%6.1f").replace("  12.5", damaged)
    with pytest.raises(DataError, match="line 2: the samples are not in their columns"):
        read_fixed(file(text), 0, 8, Layout(2, 6))


def test_a_blank_field_is_not_zero():
    with pytest.raises(DataError, match="line 1: there are 2 samples on the line where 3"):
        read_fixed(file("   1.0         3.0\n   4.0\n"), 0, 4, Layout(3, 6))


@pytest.mark.parametrize("field", ["%15.7E", " %.4f", "%9d"])
@pytest.mark.parametrize("per_line", [1, 4])
@pytest.mark.parametrize("count", [3, 9, 300])
def test_a_cut_inside_the_last_number_is_seen(field, per_line, count):
    text = rows(np.linspace(-77, 1234.5678, count), per_line, field).rstrip()
    assert len(read_free(file(text), 0)) == count
    for lost in range(1, len(text.split()[-1])):
        with pytest.raises(DataError):
            read_free(file(text[:-lost]), 0)


def test_numbers_typed_by_hand_are_not_taken_for_a_cut():
    assert read_free(file("0.25\n1.125\n-3.5\n12.75\n0"), 0).tolist() == [
        0.25,
        1.125,
        -3.5,
        12.75,
        0,
    ]


def test_blocks_longer_than_one_batch():
    values = np.arange(70_001.0)
    text = file(rows(values, 2, "%8.1f"))
    assert (read_fixed(text, 0, len(values), Layout(2, 8))[0] == values).all()
    assert (read_free(text, 0, len(values)) == values).all()


def test_columns_must_be_whole_in_every_row():
    assert read_columns(file("1 2\n\n3 4\n"), 0, 2).tolist() == [[1, 2], [3, 4]]
    for text in ("1 2\n3\n5 6\n", "1 2\n3\n4 5 6\n"):
        with pytest.raises(DataError, match="line 2: there are 1 numbers where 2"):
            read_columns(file(text), 0, 2)
