import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from smtui.dbase.formatting import number_cells
from smtui.dbase.numbers import FEW_CELLS, parse_dates, parse_numbers


def parsed(texts, decimals=1):
    """A few cells and a column of them take different ways, which must agree."""
    cells = np.array([text.encode() for text in texts])
    values, unread = parse_numbers(cells, decimals)
    many, many_unread = parse_numbers(np.tile(cells, FEW_CELLS + 1), decimals)
    assert [each.hex() for each in many[: len(cells)]] == [each.hex() for each in values]
    assert many_unread[: len(cells)].tolist() == unread.tolist()
    return values.tolist(), unread.tolist()


@settings(max_examples=200)
@given(
    st.lists(
        st.from_regex(r" {0,3}-?[0-9]{1,19}(\.[0-9]{0,24})? {0,2}", fullmatch=True), min_size=1
    )
)
def test_a_number_is_exactly_what_float_gives(texts):
    width = max(map(len, texts))
    values, unread = parsed([text.rjust(width) for text in texts])
    assert [value.hex() for value in values] == [float(text).hex() for text in texts]
    assert not any(unread)


def test_many_random_numbers_are_exact():
    random = np.random.default_rng(1)
    for decimals in range(12):
        numbers = random.normal(size=3000) * 10.0 ** random.integers(-3, 6, 3000)
        texts = [f"{number:20.{decimals}f}" for number in numbers]
        assert parsed(texts)[0] == [float(text) for text in texts]


@settings(max_examples=300)
@given(st.text(" -.0123456789", min_size=6, max_size=6))
def test_no_jumble_of_digits_and_signs_is_misread(text):
    (value,), (unread,) = parsed([text])
    try:
        sign, rest = text.strip()[:1], text.strip()[1:]
        assert value == float(sign + rest.lstrip() if sign == "-" else text)
    except ValueError:
        assert math.isnan(value)
        assert unread == bool(text.strip())


@pytest.mark.parametrize(
    ("text", "value"),
    [("1.0D+2", 100), ("1,5", 1.5), ("12\0\0", 12), ("+7", 7), ("-.5", -0.5), ("1.5e-3", 0.0015)],
)
def test_odd_but_clear_numbers(text, value):
    assert parsed([text]) == ([value], [False])


@pytest.mark.parametrize("text", ["*****", ".", "-", "\0\0", "1 2", "1.2.3", "nan", "1e999", "1_0"])
def test_unclear_numbers_are_missing_and_counted(text):
    (value,), unread = parsed([text])
    assert math.isnan(value)
    assert unread == [True]


def test_a_comma_before_three_digits_needs_a_field_with_decimals():
    assert parsed(["1,234"], decimals=3) == ([1.234], [False])
    assert parsed(["1,234"], decimals=0)[1] == [True]


def test_dates():
    cells = [b"20000229", b"19000229", b"19761301", b"        ", b"00000000", b"17.05.76"]
    values, unread = parse_dates(np.array(cells))
    assert values[0] == 20000229
    assert np.isnan(values[1:]).all()
    assert unread.tolist() == [False, True, True, False, False, True]


@settings(max_examples=300)
@given(
    st.floats(-1e9, 1e9) | st.integers(-(10**6), 10**6).map(lambda n: n / 2000),
    st.integers(3, 16),
    st.integers(0, 7),
)
def test_a_cell_is_what_printf_gives_or_does_not_fit(value, width, decimals):
    cells, unfit = number_cells(np.array([value]), width, decimals)
    many, many_unfit = number_cells(np.full(FEW_CELLS + 1, value), width, decimals)
    assert (many[0].tobytes(), many_unfit[0]) == (cells.tobytes(), unfit[0])
    wanted = f"{value:.{decimals}f}"
    wanted = wanted.lstrip("-") if float(wanted) == 0 else wanted
    if len(wanted) <= width:
        assert (cells.tobytes().decode(), unfit[0]) == (wanted.rjust(width), False)
    else:
        assert unfit[0] or float(cells.tobytes()) == float(wanted)
