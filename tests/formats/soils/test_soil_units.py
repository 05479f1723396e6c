import pytest

from smtui.errors import DataError
from smtui.formats.parsing.reading import RawFile
from smtui.formats.soils.files import holds_profiles, read_profiles

LAYERS = "A,20,600\nA,100,1200\n"
IN_FEET = 30 / (20 / 600 + (30 / 0.3048 - 20) / 1200)  # m/s


def read(text):
    file = RawFile("soil.csv", text.encode())
    assert holds_profiles(file)
    (profile,), notices = read_profiles(file)
    return profile, " ".join(notices)


@pytest.mark.parametrize(
    "text",
    [
        f"Depths in feet and speeds in ft/s\nSTID,Depth,Vs\n{LAYERS}",
        f"Boring 4, by M. Smith,,\nUnits: FT, feet per second\nSTID,Depth,Vs\n{LAYERS}",
        f"# depth (ft); Vs (fps); water at 3 m\nSTID,Depth,Vs\n{LAYERS}",
        f"STID,Depth,Vs\n{LAYERS}Note: depths are in feet and Vs is in ft/sec\n",
        f"STID,Depth,Vs\n,ft,ft/s\n{LAYERS}",
        f"STID,Depth,Vs\n-,Feet,fps\n{LAYERS}",
        f"STID,Depth in feet,Vs_fps\n{LAYERS}",
        f"Depths in metres\nSTID,Depth (ft.),Vs [feet/second]\n{LAYERS}",
    ],
)
def test_a_unit_counts_wherever_it_is_stated(text):
    assert read(text)[0].vs30 == pytest.approx(IN_FEET, rel=1e-4)


@pytest.mark.parametrize("title", ["Site at 12 km from the coast", "Depth in m, Vs in m/s", "M 6"])
def test_other_titles_change_nothing(title):
    assert read(f"{title}\nSTID,Depth,Vs\n{LAYERS}")[0].vs30 == pytest.approx(720)


@pytest.mark.parametrize("title", ["Water table at 12 ft", "Elevation in m and depth in feet"])
def test_a_title_that_leaves_a_doubt_is_refused(title):
    with pytest.raises(DataError, match=r"in doubt. Put it in the heading, as in: Depth \(m\)"):
        read(f"{title}\nSTID,Depth,Vs\n{LAYERS}")


def test_feet_in_one_column_only_are_remarked():
    assert "no unit is given for Vs" in read(f"STID,Depth (ft),Vs\n{LAYERS}")[1]
