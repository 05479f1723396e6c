import gzip
import json
import time

import numpy as np
import pytest
from click.testing import CliRunner

from smtui.cli.commands.fetch import fetch as command
from smtui.errors import Cancelled, DataError, SmtuiWarning, UsageError
from smtui.model.report import Report
from smtui.network import centre as client
from smtui.network import fetching, providers
from smtui.network.library import fetch, find_earthquakes
from smtui.network.search import Search
from smtui.sources.opening import open_source
from smtui.store import history
from smtui.tui.dialogs.fetch import fetch_dialog
from tests.agency_files import column, faults, imported, rows, write
from tests.formats.records.downloaded_files import quakeml
from tests.network.servers import (
    CODES,
    EVENT,
    SENSITIVITY,
    Centre,
    Reply,
    counts_of,
    listing,
    miniseed,
    real_dataselect,
    serving,
)
from tests.tui.driving import running

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


def fetched(db, *addresses, event=EVENT, report=None, **more):
    report, wanted = report or Report(), fetching.Wanted(addresses, **more)
    fetching.fetch_records(
        db, fetching.find(event, Search(), wanted, report), wanted, report=report
    )
    return report


def assert_whole(db, codes=CODES):
    selection = open_source([db])
    found = {
        f"XX.{c.text('STID')}..{c.channel}": c for c in (h.load() for h in selection.handles())
    }
    assert (sorted(found), len(selection)) == (sorted(codes), len(codes))
    for code, component in found.items():
        counts = counts_of(code)
        due = (counts - counts.mean()) / SENSITIVITY * 100
        np.testing.assert_allclose(component.samples, due, atol=1e-4)


def first_waves(centre, *replies):
    """The first requests for waveforms get these replies."""
    waiting = list(replies)
    centre.rule = lambda r: waiting.pop(0) if waiting and r.service == "dataselect" else None


def test_an_earthquake_comes_from_a_real_server_and_a_rerun_asks_for_the_rest(centre, db, tmp_path):
    files = [write(tmp_path / "store" / code, miniseed(code)) for code in CODES[:6]]
    with real_dataselect(tmp_path, files) as address:
        centre.rule = lambda r: r.service == "dataselect" and Reply(302, "", {"Location": address})
        report = fetched(db, centre.url, radius=55.5975)
    assert_whole(db, CODES[:6])
    assert report.remarks() == [f"left out 3: channels with no data ({', '.join(CODES[6:])})"]
    assert {(r["EVID"], r["MO"], r["MTYPE"], r["TIME"]) for r in rows(db)} == {
        ("70008dx7", 5.3, "Mww", 52403.5)
    }
    assert column(db, "DIST")[0] == pytest.approx(np.hypot(11.12, 10.5), abs=0.02)
    stations, scales = centre.asked("station")
    assert (stations.query["maxradius"], scales.codes) == ("0.50000", CODES[:6])
    assert centre.asked("dataselect")[0].lines[0][4:] == [
        "2020-03-22T05:23:33",
        "2020-03-22T05:31:04",
    ]

    centre.rule, centre.requests = lambda request: None, []
    assert fetched(db, centre.url).remarks() == ["left out 6: channels that the database has"]
    assert [each.codes for each in centre.asked("dataselect")] == [CODES[6:]]
    assert_whole(db)
    assert len(set(column(db, "EVID"))) == 1 and faults(db) == []
    centre.requests = []
    fetched(db, centre.url)
    assert [each.service for each in centre.requests] == ["event", "station"]


def test_the_recorded_replies_of_real_centres(centre, db, public_data, tmp_path):
    folder = public_data / "network/fdsn"
    exchanges = json.loads((folder / "exchanges.json").read_text())

    def replay(host):
        def rule(request):
            for each in exchanges:
                address = each["url"]
                same = f"/{request.service}/" in address and bool(request.body) == (
                    each["method"] == "POST"
                )
                if host in address and same and request.query.get("eventid", "") in address:
                    body = (folder / each["body_file"]).read_bytes() if each["body_file"] else b""
                    if each["content_encoding"]:
                        return Reply(
                            each["status"], gzip.compress(body), {"Content-Encoding": "gzip"}
                        )
                    return Reply(each["status"], body)
            return Reply(500)

        centre.rule = rule

    replay("usgs")
    (found,) = fetching.find("hv73325052", Search(), fetching.Wanted([centre.url]), Report())
    assert (found.time, found.depth, found.facts["MTYPE"]) == (1676446026.53, 31.75, "ML")
    with pytest.raises(DataError, match="knows no earthquake 'gsi200801041549'"):
        fetch(db, "gsi200801041549", provider=centre.url)
    napa = {"time": "2014-08-24T10:20:44.07", "lat": 38.2152, "lon": -122.3123, "mag": 6}
    ferndale = {"time": "2022-12-20T10:34:24.77", "lat": 40.525, "lon": -124.423, "mag": 6.4}
    for host, origin in (("ncedc", napa), ("iris", ferndale)):
        replay(host)
        event = write(tmp_path / "event.json", json.dumps(origin))
        assert fetched(db, centre.url, event=str(event)).failures == []
    assert column(db, "STID") == ["CRPB"] * 3 + ["BROK"] * 3
    assert column(db, "MO") == [6] * 3 + [6.4] * 3

    import obspy

    peer = obspy.read(folder / "12_service.ncedc.org_dataselect.mseed").detrend("demean")
    peer.remove_sensitivity(obspy.read_inventory(folder / "13_service.ncedc.org_station.xml"))
    due = [100 * abs(each.data).max() for each in peer.sort()]
    assert column(db, "MAXACC")[:3] == pytest.approx(due, abs=1e-4)
    for host in ("geofon", "gsi"):
        replay(host)
        assert "gave no record" in fetched(db, centre.url, event=str(event)).failures[0]


WAVES = b"".join(map(miniseed, CODES))


@pytest.mark.parametrize(
    "reply",
    [
        Reply(429),
        Reply(503, "<html>Down</html>"),
        Reply(200, WAVES[:1024], {"Content-Length": len(WAVES)}),
        Reply(200, WAVES[:1300]),
        Reply(200, WAVES[:1024] + b"#STREAMERROR " * 50),
        Reply(200, WAVES, delay=3),
    ],
    ids=["busy", "at fault", "short of its length", "cut in a record", "ends in words", "slow"],
)
def test_a_passing_trouble_is_waited_out(centre, db, monkeypatch, reply):
    monkeypatch.setattr(client, "TIMEOUT", 1.5 if reply.delay else 60)
    first_waves(centre, reply)
    assert fetched(db, centre.url).failures == []
    assert len(centre.asked("dataselect")) == 2
    assert_whole(db)


def test_waits_double_unless_the_centre_names_one(centre, db, monkeypatch):
    waits = []
    monkeypatch.setattr(client.Centre, "_pause", lambda self, seconds: waits.append(seconds))
    first_waves(centre, Reply(500), Reply(429, "", {"Retry-After": "7"}), Reply(502), Reply(503))
    assert "(HTTP 503), in 4 tries. Run this again" in fetched(db, centre.url).failures[0]
    assert waits == [0.001, 7, 0.004] and not db.exists()
    later = time.strftime("%a, %d %b %Y %H:%M:%S GMT", time.gmtime(time.time() + 3600))
    first_waves(centre, Reply(503, "", {"Retry-After": later}))
    assert "a wait of 60 minutes" in fetched(db, centre.url).failures[0]


@pytest.mark.parametrize(
    ("reply", "said"),
    [
        (Reply(400, "Error 400\n\x1b[2JBad endtime"), "(HTTP 400): Error 400 ?[2JBad endtime"),
        (Reply(200, "\n<!DOCTYPE HTML><title>Log in</title>"), "a web page (HTML), not data"),
        (Reply(204), "gave no record of us70008dx7"),
        (Reply(404, "Not found"), "gave no record of us70008dx7"),
    ],
)
def test_a_refusal_is_told_and_not_asked_again(centre, db, reply, said):
    first_waves(centre, reply)
    (failure,) = fetched(db, centre.url).failures
    assert said in failure and len(centre.asked("dataselect")) == 1


@pytest.mark.parametrize("status", [401, 403])
def test_a_restricted_station_is_counted_and_the_others_come(centre, db, status):
    centre.rule = lambda r: CODES[3] in r.codes and Reply(status)
    report = fetched(db, centre.url)
    assert report.remarks() == [f"left out 3: restricted channels ({', '.join(CODES[3:6])})"]
    assert_whole(db, CODES[:3] + CODES[6:])


@pytest.mark.parametrize("status", [413, 414])
def test_a_request_that_is_too_large_is_halved(centre, db, status):
    def rule(request):
        too_many = len(request.codes) > 2 or request.query.get("channel", "").count(",") > 3
        too_long = (
            request.service == "dataselect"
            and "HNZ 2020-03-22T05:23:33 2020-03-22T05:31" in request.body
        )
        return (too_many or too_long) and Reply(status)

    centre.rule = rule
    assert fetched(db, centre.url).failures == []
    assert_whole(db)
    assert len(centre.connections) == 2  # one for the earthquake, and then one for all the rest


def test_a_reply_past_the_limit_is_dropped_as_it_comes(centre, db, monkeypatch):
    monkeypatch.setattr(client, "MOST_BYTES", 100_000)
    first_waves(centre, Reply(200, gzip.compress(bytes(10**7)), {"Content-Encoding": "gzip"}))
    assert fetched(db, centre.url).failures == []
    assert_whole(db)


def test_only_sound_codes_and_the_best_rate_that_has_data_are_taken(centre, db):
    slow = ["XX.AAA..BNZ", "XX.BBB..BNZ"]
    centre.listed = [*slow, "XX.AAA..HNZ", "XX.BBB..HNZ", "XX.AAA..HHZ", "XX.A/B..HNZ", "XX.*..HNZ"]
    centre.available = [*slow, "XX.AAA..HNZ"]
    fetched(db, centre.url)
    assert [each.codes for each in centre.asked("dataselect")] == [
        ["XX.AAA..HNZ", "XX.BBB..HNZ"],
        ["XX.BBB..BNZ"],
    ]
    assert_whole(db, ["XX.AAA..HNZ", "XX.BBB..BNZ"])


def test_a_second_centre_is_asked_only_for_what_the_first_lacks(centre, db):
    centre.available = CODES[:3]
    with serving(Centre()) as second:
        assert fetched(db, centre.url, second.url + "/fdsnws/station/1/").remarks() == []
    assert [each.codes for each in second.asked("dataselect")] == [CODES[3:]]
    assert_whole(db)


def test_a_waveform_without_its_response_is_named_and_left_for_a_rerun(centre, db):
    centre.rule = lambda r: r.service == "station" and r.body and Reply(204)
    assert "9: channels with no sensitivity" in fetched(db, centre.url).remarks()[0]
    centre.rule = lambda r: (
        r.service == "station" and not r.body and Reply(200, listing(CODES)[:60])
    )
    assert "cut short" in fetched(db, centre.url).failures[0]


@pytest.mark.parametrize("checkpoint", [0, 1000])
def test_what_came_before_a_cancel_is_kept_as_one_step(centre, db, monkeypatch, checkpoint):
    monkeypatch.setattr(fetching, "_STATIONS_AT_ONCE", 1)
    monkeypatch.setattr(fetching, "CHECKPOINT_SECONDS", checkpoint)
    seen = []

    def progress(done, total):
        seen.append((done, total))
        if done == 6:
            raise Cancelled

    with pytest.raises(Cancelled):
        fetched(db, centre.url, report=Report(progress))
    assert list(dict.fromkeys(seen)) == [(0, 0), (0, 9), (3, 9), (6, 9)]
    assert_whole(db, CODES[:6])
    assert [step.what for step in history.read_log(db).steps] == [f"fetch {EVENT}"]


def test_the_archive_of_a_fetch_gives_the_same_rows(centre, db, tmp_path):
    centre.listed = CODES[:4]
    centre.available = CODES[:3]
    with pytest.warns(SmtuiWarning, match="no data"):
        recids = fetch(db, write(tmp_path / "e.xml", quakeml()), provider=centre.url)
    assert recids == ["20-AAA.E", "20-AAA.N", "20-AAA.UP"] and not centre.asked("event")
    imported(tmp_path / "again", db / "ARCHIVE", measures=True)
    assert rows(tmp_path / "again") == rows(db)


@pytest.mark.parametrize(
    ("search", "due"),
    [
        (Search("2019-07"), "starttime=2019-07-01T00:00:00 endtime=2019-08-01T00:00:00"),
        (
            Search("06.07.2019..2019/7/8"),
            "starttime=2019-07-06T00:00:00 endtime=2019-07-09T00:00:00",
        ),
        (Search("2019-07-06 3:19Z"), "starttime=2019-07-06T03:18:00 endtime=2019-07-06T03:21:00"),
        (Search(near="35.8N 117.6W, 222.39 km"), "longitude=-117.60000 maxradius=2.00000"),
        (
            Search(magnitude="5..6.5"),
            "minmagnitude=5 maxmagnitude=6.5 starttime=1900-01-01T00:00:00",
        ),
    ],
)
def test_a_search_is_read_as_typed(search, due):
    assert dict(pair.split("=") for pair in due.split()).items() <= search.parameters().items()


@pytest.mark.parametrize(
    "asked",
    [
        *({"time": text} for text in ("yesterday", "2019-13", "2020..2019", "7/6/2019", "")),
        *({"near": text} for text in ("Napa", "95,10", "35,8,117,6", "35,10,0")),
        *({"mag": text} for text in ("6,5", "7..6")),
        *({"mag": 6, "catalog": text} for text in ("NOWHERE", "ftp://127.0.0.1", "http://")),
    ],
)
def test_a_bad_search_is_refused_before_anything_is_asked(centre, asked):
    with pytest.raises(UsageError):
        find_earthquakes(**{"catalog": centre.url, **asked})
    assert centre.requests == []


def test_the_usual_centres_follow_the_epicentre(centre):
    places = {"Napa": (38.8, -122.3), "Norcia": (42.8, 13.1), "Hawaii": (19, -155)}
    usual = [providers.usual_providers(*place) for place in places.values()]
    assert usual == [["NCEDC", "EARTHSCOPE"], ["EIDA", "EARTHSCOPE"], ["EARTHSCOPE"]]
    for name in (providers.USUAL_CATALOG, "scedc", "GeoNet", *usual[0], *usual[1]):
        assert providers.provider(name).url == centre.url


def test_the_command_lists_a_search_and_fetches_one(centre, db):
    def run(*words):
        return CliRunner().invoke(command, [*map(str, words), "--provider", centre.url, "-j", "1"])

    listed = run("--time", "2020-03", "--near", "46,-16", "--mag", 4, "--format", "json")
    assert [(row["EVID"], row["DATE"]) for row in json.loads(listed.stdout)] == [
        (EVENT, "2020-03-22"),
        ("us70008aaa", "2020-03-21"),
    ]
    assert "2 earthquakes fit" in str(run("--mag", 4, "--into", db).exception)
    assert not centre.asked("station")
    done = run(EVENT, "--into", db)
    assert done.exit_code == 0 and "added 9 components (3 records of 1 earthquake)" in done.stderr
    centre.available = []
    assert run("--mag", 4, "--into", db, "--all").exit_code == 1  # the other has no records


async def test_the_app_searches_lets_one_choose_and_opens_the_database(
    centre, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    sample, opened = open_source([]), []
    async with running(sample, jobs=1) as session:
        await session.app.push_screen(fetch_dialog(sample.source, lambda *got: opened.append(got)))
        await session.type(f"\tsoon\t\t\t\t{centre.url}\n")
        assert "'soon' is not a time" in session.text
        await session.press(*["shift+tab"] * 4, "ctrl+u")
        await session.type("2020-03\n")
        assert "2020-03-22 05:24  M 5.3" in session.text and "us70008aaa" in session.text
        await session.type("\n")
    ((selection, _, summary),) = opened
    assert len(selection) == 9 and summary.startswith("Added 9 components")
