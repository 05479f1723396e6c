"""Soil profiles from CSV tables and from NIED's text."""

import math

import pytest

from smtui.errors import DataError
from smtui.formats.parsing.reading import RawFile
from smtui.formats.soils.files import holds_profiles, read_profiles
from smtui.model.soil import Layer, Profile

CSV = """STID,TOP,BOTTOM,TYPE,N,VP,VS,DEN
AKT001,0,2.5,FI,0,400,120,1.6
AKT001,2.5,8,C,6,1200,180,1.7
AKT001,8,,R,,2000,800,
"""
LAYERS = (
    Layer(0, 2.5, "FI", 0, 400, 120, 1.6),
    Layer(2.5, 8, "C", 6, 1200, 180, 1.7),
    Layer(8, math.inf, "R", None, 2000, 800),
)
KIKNET = """No Thickness   Depth    Vp       Vs
        (m)      (m)    (m/s)    (m/s)
 1,    3.00,    3.00,  500.00,  150.00
 2,   12.00,   15.00, 1800.00,  600.00
 3, -------, -------, 3000.00, 1500.00
"""
KNET = """         N-Value    P,S-Velocity   Density      Soil Column
                       (m/s)       (g/cm^3)
----------------------------------------------------------------
  1m         3      300     110     1.55     0m -  1.50m  Fill soil
  2m         4      300     110     1.60     1.50m -      Gravel
  3m               1500     240     1.75
"""


def read(text, name="AKT001.txt", encoding="utf-8"):
    file = RawFile(name, text.encode(encoding))
    assert holds_profiles(file)
    return read_profiles(file)


def test_the_documented_table():
    assert read(CSV) == ([Profile("AKT001", LAYERS)], [])


@pytest.mark.parametrize(
    "text",
    [
        CSV.replace(",", ";").replace(".", ","),
        CSV.replace(",", "\t").replace("\n", "\r\n"),
        "Borehole logs, 2019\n\n" + CSV.lower().replace("akt", "AKT"),
        CSV.replace("\nAKT001,2.5", "\n,2.5").replace("\nAKT001,8", "\n,8"),
        CSV.replace("AKT001,", "").replace("STID,", ""),
        "".join(CSV.splitlines(keepends=True)[n] for n in (0, 3, 1, 2)),
        "Thickness (m),Soil type,N-value,Vp (km/s),Vs (km/s),Density (kg/m3)\n"
        "2.5,Fill,0,0.4,0.12,1600\n5.5,clay,6,1.2,0.18,1700\n,Bedrock,-999,2,0.8,NA\n",
        "depth_m,type,n,vp,vs,rho\n0,FI,0,400,120,1.6\n2.5,C,6,1200,180,1.7\n8,R,,2000,800,\n",
        "depth,type,n,vp,vs,rho\n2.5,FI,0,400,120,1.6\n8,C,6,1200,180,1.7\ninf,R,,2000,800,\n",
    ],
    ids=[
        "semicolons",
        "tabs",
        "title",
        "code once",
        "code in name",
        "order",
        "units",
        "tops",
        "bottoms",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_the_same_profile_as_people_write_it(text, encoding):
    assert read(text, encoding=encoding)[0] == [Profile("AKT001", LAYERS)]


def test_a_list_of_vs30_keeps_the_zeros_of_its_codes():
    profiles, _ = read("Station,Vs30 (m/s)\n0921,760\nB,\nC,-999\n")
    assert profiles == [Profile("0921", (), 760)]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (",2.5,8,", ",1,8,", "line 3.*cannot lie below 2.5 m"),
        (",180,", ",18O,", "line 3.*'18O' under VS is not a number"),
        (",180,", ",18000,", "line 3.*outside 10 to 5500"),
        (",VS,", ",VS (knots),", "unit of 'VS .knots.' is unknown"),
        ("AKT001,0,", ",0,", "line 2.*names no station"),
    ],
)
def test_a_faulty_table_is_refused_by_line(old, new, message):
    with pytest.raises(DataError, match=message):
        read(CSV.replace(old, new))


def test_doubts_are_told():
    profiles, notices = read(CSV.replace(",C,", ",loess,").replace("VP,VS", "VS,VP"))
    assert profiles[0].layers[1].type == ""
    assert "'loess' is none of the soil types" in " ".join(notices)
    assert [n for n in notices if "Vp below Vs" in n] == [
        "AKT001.txt: line 2 is the first with Vp below Vs. Check the order of the columns"
    ]


@pytest.mark.parametrize(
    "text",
    ["RECID,STID,VS30\nR1,A,760\n", "DATE,DEPTH,TYPE\n19760517,30,Mw\n", "top of the list\n"],
)
def test_other_tables_are_not_profiles(text):
    assert not holds_profiles(RawFile("t.csv", text.encode()))


@pytest.mark.parametrize("in_km", [False, True])
def test_kiknet_depths_are_of_the_bottom(in_km):
    text = KIKNET
    for speed in (1500, 1800, 3000, 500, 150, 600) * in_km:
        text = text.replace(f"{speed}.00", f"{speed / 1000:.2f}")
    (profile,), notices = read(text, "soil_ABSH01.txt")
    assert profile.stid == "ABSH01"
    assert [(each.top, each.bottom, each.vp, each.vs) for each in profile.layers] == [
        (0, 3, 500, 150),
        (3, 15, 1800, 600),
        (15, math.inf, 3000, 1500),
    ]
    assert ["km/s" in notice for notice in notices] == [True] * in_km


def test_kiknet_pasted_from_a_web_page():
    assert read(KIKNET.replace(" ", "\xa0")) == read(KIKNET)


def test_kiknet_that_is_cut_or_does_not_add_up():
    assert "cut short" in read(KIKNET.rsplit(" 3,", 1)[0])[1][0]
    with pytest.raises(DataError, match=r"line 4.*add up to 15 m"):
        read(KIKNET.replace("15.00", "16.00"))


def test_knet_strata_are_laid_over_its_metres():
    assert read(KNET)[0][0].layers == (
        Layer(0, 1, "FI", 3, 300, 110, 1.55),
        Layer(1, 1.5, "FI", 4, 300, 110, 1.6),
        Layer(1.5, 2, "G", 4, 300, 110, 1.6),
        Layer(2, 3, "G", None, 1500, 240, 1.75),
    )
