import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtui.errors import UsageError
from smtui.model.options import PlainLayout, ReadOptions, layout_text
from tests.cli.test_select import smtui


@pytest.mark.parametrize(
    "text",
    [
        "skip=3,wrapped,columns=t:N:-,dt=0.005,units=0.01 g,scale=0.5",
        " Skip = 3 , WRAPPED , columns = t : N : - , dt = 5 ms , units = 0.01 g , scale = 1/2 , ",
        "skip=3 columns=t,N,- dt=0,005 unit='0.01 g' scale=5e-1 wrapped",
        "wrapped;skip=3;cols=t N -;dt=200Hz;units=0.01 g;scale=0,5;skip=3",
    ],
)
def test_a_layout_may_be_spaced_in_any_way(text):
    assert ReadOptions(layout=text).plain_layout == PlainLayout(
        skip=3, wrapped=True, columns=("t", "N", "-"), dt=0.005, units=("0.01 g",), scale=(0.5,)
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("skp=3", "no setting 'skp'. Did you mean skip"),
        ("=3", "no setting '=3'"),
        ("sheet=a,b", "no setting 'b'"),
        ("skip", "skip needs a value, as in skip=3"),
        ("dt=,units=g", "dt needs a value"),
        ("pairs=3", "pairs takes no value"),
        ("skip=-1", "whole number from 0"),
        ("skip=1,skip=2", "skip twice"),
        ("skip=5,last=5", "no line between"),
        ("pairs,wrapped", "both"),
        ("table,units=g", "units is for a record"),
        ("columns=t::N", "between each two colons"),
        ("decimal=dash", "point or comma"),
        *[(f"dt={x}", "interval in seconds") for x in ("nan", "0", "-1", "1/0", "0Hz", "fast")],
        *[(f"scale={x}", "other than 0") for x in ("0", "inf", "nan", "1,000", "1e999")],
    ],
)
def test_a_wrong_layout_is_named(text, message):
    with pytest.raises(UsageError, match=message):
        ReadOptions(layout=text)


@given(st.text("ab ,;='table", min_size=1, max_size=12))
def test_any_name_of_a_sheet_comes_back(name):
    items = {"sheet": name, "table": ""}
    assert ReadOptions(layout=layout_text(items)).layout_items == items


def test_only_a_setting_of_a_record_forces_a_record():
    forced = {
        text: (ReadOptions(layout=text).forces_record, ReadOptions(layout=text).forces_table)
        for text in ("sheet=Data table", "sheet=2, table", "skip=0")
    }
    assert list(forced.values()) == [(False, False), (False, True), (True, False)]


@pytest.mark.parametrize("dt", ["nan", "inf", "1e300", "1e-30"])
def test_an_impossible_interval_is_the_flags_fault(dt):
    result = smtui("select", "--dt", dt)
    assert result.exit_code == 2
    assert "--dt is" in result.stderr
