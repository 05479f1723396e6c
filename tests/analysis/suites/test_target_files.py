"""A target's file as people write it: its unit is taken whole, or the file is refused."""

import re

import numpy as np
import pytest

from smtui.analysis.suites.target_file import holds_spectrum, read_target
from smtui.analysis.suites.target_names import find_target
from smtui.errors import DataError, UsageError
from tests.analysis.suites.libraries import flatfile
from tests.formats.tables.made_flatfiles import G, peer_report


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "target.csv").write_text(text)
        return tmp_path / "target.csv"

    return save


@pytest.mark.parametrize(
    ("top", "factor"),
    [
        ("T,Sa (0.01 g)", G / 100),
        ("T,Sa [10⁻² g]", G / 100),
        ("T,Sa (x10^-3 g)", G / 1000),
        ("T,Sa (%g)", G / 100),
        ("T,Sa (g/100)", G / 100),
        ("T,Sa in 0.01 g", G / 100),
        ("T,Sa\ns,0.01 g", G / 100),
        ("Units: 0.01 g\nT,Sa", G / 100),
        ("Spectrum in g, for PGA = 0.1 g\nT,Sa", G),
        ("T,Sa/g", G),
        ("T,Sa 5% g", G),
        ("T,Sa(T) [g]", G),
        ('T,"Sa (g, 5% damping)"', G),
        ("T,Sa 1000 yr (g)", G),
        ("T,Sa 2% in 50 years (g)", G),
        ("T,RotD100 (g)", G),
        ("T,Acc (g)", G),
        ("T,sa_m_s2", 100),
        ("PGA = 0.1 g\nT,Sa", 1),
    ],
)
def test_a_unit_is_taken_whole(saved, top, factor):
    path = saved(f"{top}\n0.1,48\n0.5,60\n1,30\n")
    assert holds_spectrum(path)
    assert read_target(path).psa == pytest.approx(np.array([48, 60, 30]) * factor)


@pytest.mark.parametrize(
    "heading", ["Sa x100 (g)", "Sa (g) x 100", "100*Sa (g)", "Sa (g x 100)", "Sa/100", "ln Sa (g)"]
)
def test_a_multiplier_that_could_go_either_way_is_refused(saved, heading):
    with pytest.raises(DataError, match=r"may scale|not a unit"):
        read_target(saved(f"T,{heading}\n0.1,48\n0.5,60\n"))


def test_a_long_target_is_not_taken_for_a_record(saved):
    periods = np.arange(1, 15_001) / 1000
    path = saved("".join(f"{period:g} {0.5 / (1 + period):.6e}\n" for period in periods))
    assert holds_spectrum(path)
    assert read_target(path, "g").at([1]) == pytest.approx(0.25 * G)
    assert not holds_spectrum(saved("".join(f"{t:g} {np.sin(t * 9):.6f}\n" for t in periods)))


@pytest.mark.parametrize("filler", ["0", "", "NaN", "-999"])
def test_values_past_its_ends_do_not_count_until_they_are_asked_for(saved, filler):
    target = read_target(saved(f"T,Sa (g)\n0,{filler}\n0.1,1\n10,0.01\n12,{filler}\n15,{filler}\n"))
    assert target.at([0.2, 2]) == pytest.approx([0.5 * G, 0.05 * G])
    with pytest.raises(UsageError, match=r"covers 0\.1 to 10 s"):
        target.at([12])


def test_the_target_of_a_peer_search(saved):
    assert holds_spectrum(path := saved(peer_report()))
    assert read_target(path).at([0.1, 1]) == pytest.approx([0.9 * G, 0.45 * G])


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("DBE Sa (g)", "MCER Sa (g)"),
        ("Design (g)", "MCE (g)"),
        ("Sa 475 yr (g)", "Sa 2475 yr (g)"),
        ("Sa mean+1 (g)", "Sa mean (g)"),
    ],
)
def test_several_spectra_are_listed_with_a_way_to_choose_that_works(saved, one, other):
    path = saved(f"T (sec), {one}, {other}\n0.1,0.4,0.6\n0.5,0.6,0.9\n1,0.2,0.3\n")
    with pytest.raises(DataError, match=re.escape(f"'{one}', '{other}'")) as refusal:
        find_target(str(path), flatfile(1))
    offered = find_target(str(refusal.value).rpartition("as in ")[2], flatfile(1))
    assert (offered.name, offered.psa[0]) == (f"target.csv, {other}", pytest.approx(0.6 * G))
    for name in (one.lower(), "#2"):
        assert find_target(f"{path}:{name}", flatfile(1)).psa[0] == pytest.approx(0.4 * G)
    for name, fault in (("g", "several columns"), ("#9", "no column"), ("SLE", "no column")):
        with pytest.raises(UsageError, match=f"{fault} like '{name}'"):
            find_target(f"{path}:{name}", flatfile(1))


def test_a_lone_spectrum_needs_no_choice_and_one_that_is_passed_over_is_named(saved):
    lone = read_target(saved("T,Sd (cm),MCER Sa (g),Sigma Sa\n0.1,1,0.6,0.5\n1,7,0.3,0.5\n"))
    assert (lone.psa[0], lone.notices) == (pytest.approx(0.6 * G), ())
    first = read_target(saved("T,Sa (g),MCER Sa (g)\n0.1,0.4,0.6\n1,0.2,0.3\n"))
    assert first.psa[0] == pytest.approx(0.4 * G)
    assert "To take 'MCER Sa (g)'" in first.notices[0]
