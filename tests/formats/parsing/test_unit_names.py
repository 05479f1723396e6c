import pytest

from smtui.formats.parsing.unit_names import parse_unit

G = 980.665


@pytest.mark.parametrize(
    ("names", "motion", "factor"),
    [
        (["10^-3 g", "10⁻³ g", "×10⁻³g", "1e-3 g", "g x 10^-3", "g*1E-03", "g/1000"], "A", G / 1e3),
        (["0,001 g", "1/1000 g", "10**(-3) g", "10-3 g", "thousandths of a g"], "A", G / 1e3),
        (["0.01 g", "(.01g)", "percent of g", "g/100", "1.0 x 10^-2 g"], "A", G / 100),
        (["fraction of gravity", "g-force", "[g]"], "A", G),
        (["см/с2", "см/сек²", "Гал", "ガル", "ｃｍ／ｓ²", "cm/sn2", "0.01 m/s2", "cm·s⁻²"], "A", 1),
        (["м/с^2", "m/seg/seg", "100 gal", "m/s$^2$", "metros por segundo2", "㎨"], "A", 100),
        (["kine", "см/с", "0.01 m/s"], "V", 1),
    ],
)
def test_a_unit_is_read_whole(names, motion, factor):
    for name in names:
        unit = parse_unit(name)
        assert (unit.motion, unit.factor) == (motion, pytest.approx(factor, rel=1e-14)), name


@pytest.mark.parametrize(
    "name", ["g x 1000", "x100 gal", "0.35 g", "10 m", "g/981", "g/0.01", "1,000 g", "1e-3", "g 10"]
)
def test_what_may_be_meant_two_ways_is_no_unit(name):
    assert parse_unit(name) is None
