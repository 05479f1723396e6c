import re
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtui.identity import keys
from smtui.identity.event_accounts import Trigger, origin_of
from smtui.identity.events import event_keys
from smtui.identity.recids import name_rows
from smtui.identity.records import Member
from smtui.identity.stations import Site, station_keys
from smtui.system.files import safe_name


@given(st.text(min_size=1, max_size=40))
def test_any_code_makes_a_key_that_is_safe_and_fits(text):
    key = keys.shorten(text)
    assert keys.is_usable(key, 8)
    assert not re.search(r"[/\\:*?\x00-\x1f]|\.\.", key)


@pytest.mark.parametrize("key", ["../x", "a/b", "..", "-rf", "CON", "nul.NS", "a.", "", "я" * 7])
def test_keys_that_could_harm_are_not_kept(key):
    assert not keys.is_usable(key, 12)


def test_long_names_that_start_alike_get_different_keys():
    assert len({keys.shorten(f"El Centro Array #{number}") for number in range(1, 14)}) == 13


def test_a_claimed_key_is_distinct_in_any_letter_case():
    taken = keys.KeySet(["abcdefgh"])
    assert [taken.claim("ABCDEFGH"), taken.claim("AbCdEfGh")] == ["ABCDEF-2", "AbCdEf-3"]


members = st.builds(
    Member,
    number=st.just(0),
    recid=st.sampled_from(["", "", "a.n", "A.N", "../up", "far too long to be kept", "B-ST.N"]),
    evid=st.sampled_from(["", "E1", "E2"]),
    stid=st.sampled_from(["", "ST", "STATION1", "12345678", "CON", "駅"]),
    instrid=st.sampled_from(["", "A"]),
    datatype=st.sampled_from(["A", "V", "D-UC"]),
    horang=st.sampled_from([None, 0.0, 67.0]),
    verang=st.sampled_from([None, 0.0, 90.0]),
    start=st.sampled_from([None, 0.0, -1e9]),
)


@given(st.lists(members, max_size=40))
def test_recids_are_unique_file_names(rows):
    name_rows(["ST.N"], rows, {})
    recids = [row.recid for row in rows]
    assert len({recid.upper() for recid in [*recids, "ST.N"]}) == len(rows) + 1
    assert all(len(recid.encode()) <= 12 and safe_name(recid) == recid for recid in recids)


def test_a_station_with_thousands_of_records_has_a_recid_for_each():
    rows = [Member(n, "", f"E{n}", "AOM001", "", "V", 67.0, 90.0, start=0.0) for n in range(3000)]
    name_rows([], rows, {})
    assert len({row.recid for row in rows}) == 3000
    assert max(len(row.recid) for row in rows) == 12


def origin(time=105119.0, lat=41.03, lon=142.43, mag=6.3, date=20180124, trigger=None, **more):
    row = {"DATE": date, "TIME": time, "EVLAT": lat, "EVLON": lon, "MO": mag} | more
    return origin_of({k: v for k, v in row.items() if v is not None}, trigger, keyed=False)


UNPLACED = {"time": None, "lat": None, "mag": None}


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        (origin(), origin(105121.4, 41.10, 142.32, 6.0), True),  # another agency
        (origin(), origin(105100.0, 41.0, 142.5, 6.2), True),  # K-NET gives no seconds
        (origin(235959.0), origin(1.0, date=20180125), True),
        (origin(lon=179.95), origin(lon=-179.95), True),
        (origin(EVID="us2000cmwz"), origin(EVID="JMA-77"), True),
        (origin(), origin(None), True),
        (origin(231700.0, EVNAME="Gazli"), origin(231600.0, None, EVNAME="GAZLI"), True),  # rounded
        (origin(231800.0, EVNAME="Gazli"), origin(231600.0, None, EVNAME="GAZLI"), False),
        (origin(), origin(105149.0), False),  # an aftershock
        (origin(105100.0), origin(105200.0), False),
        (origin(105100.0), origin(105100.0, 40.0), False),
        (origin(), origin(105100.0, mag=4.0), False),  # a foreshock in the same minute
        (origin(), origin(lat=35.0), False),
        (origin(EVID="ci38457511"), origin(105122.0, EVID="ci38457519"), False),
        (origin(EVID="7"), origin(date=20190124, EVID="7"), False),
        (origin(**UNPLACED, EVNAME="Chi-Chi"), origin(**UNPLACED, EVNAME="CHI CHI"), True),
        (origin(**UNPLACED, EVNAME="Chi-Chi-02"), origin(**UNPLACED, EVNAME="Chi-Chi-03"), False),
    ],
)
def test_which_origins_are_one_earthquake(one, other, same):
    together = event_keys([], [one, other])
    assert (together[one] == together[other]) == same
    assert together == event_keys([], [other, one])


def test_an_undated_account_joins_neither_of_two_that_it_could_be():
    first, second, vague = origin(), origin(180000.0), origin(None, mag=6.2)
    assert len(set(event_keys([], [first, second, vague]).values())) == 3


def test_without_an_origin_records_go_by_when_and_where_they_were_made():
    def made(start, station, place):
        return origin_of({}, Trigger(start, start + 40, station, place), keyed=False)

    north, east = made(1e9, "A", (35, 139)), made(1e9 + 2, "A", (35, 139))
    near, far = made(1e9 + 9, "B", (35.3, 139)), made(1e9 + 9, "C", (-30, 20))
    later = made(1e9 + 50, "A", (35, 139))
    found = event_keys([], [north, east, near, far, later])
    assert found[north] == found[east] == found[near] == "20010909"
    assert len({found[north], found[far], found[later]}) == 3


def test_one_code_far_away_is_another_station():
    moved, foreign = Site("0921", place=(37.01, 27.0)), Site("0921", place=(34.0, -118.0))
    found = station_keys([Site("0921", True, place=(37.0, 27.0))], [moved, foreign])
    assert (found[moved], found[foreign]) == ("0921", "0921-2")


@pytest.mark.parametrize(("north", "same"), [(34.063, True), (34.1, False)])
def test_a_code_with_its_network_is_the_same_station_in_the_same_place(north, same):
    cosmos, csmip = (
        Site("CE-23837", place=(34.0625, -117.785)),
        Site("23837", place=(north, -117.785)),
    )
    assert station_keys([], [csmip, cosmos]) == {
        cosmos: "CE-23837",
        csmip: "CE-23837" if same else "23837",
    }
    held = Site("23837", True, place=csmip.place)
    assert station_keys([held], [cosmos]) == {cosmos: "23837" if same else "CE-23837"}


def nameless_record(delay, km=75, length=100):
    start = origin().seconds + delay
    return origin_of(
        {}, Trigger(start, start + length, "A", (41.03 - km / 111.2, 142.43)), keyed=False
    )


@pytest.mark.parametrize(
    ("record", "same"),
    [
        (nameless_record(-16), True),  # a digital recorder keeps what came before
        (nameless_record(24), True),  # film starts with the S wave
        (nameless_record(60), False),
        (nameless_record(-200, length=400), False),
        (nameless_record(-40, length=45), False),  # over before the waves came
        (nameless_record(60, km=400), False),
    ],
)
def test_a_record_that_names_no_earthquake_joins_the_one_whose_waves_it_starts_with(record, same):
    found = event_keys([], [record, origin(EVID="E1")])
    assert (found[record] == "E1") == same
    held = replace(record, code="OLD", keyed=True)
    assert (event_keys([held], [origin()])[origin()] == "OLD") == same


def test_a_record_that_two_earthquakes_could_have_started_joins_neither():
    accounts = [origin(), origin(105139.0), nameless_record(10)]
    assert len(set(event_keys([], accounts).values())) == 3
    held = replace(accounts[2], code="OLD", keyed=True)
    assert len(set(event_keys([held], accounts[:2]).values())) == 2
