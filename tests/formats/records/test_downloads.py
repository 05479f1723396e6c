"""NIED's CSV, CSMNC, CISMID and AFAD's processed files, and oddities of PEER, SMC and COSMOS."""

import numpy as np
import pytest

from smtui.errors import DataError
from smtui.sources.opening import open_source
from tests.agency_files import column, imported, write
from tests.formats import generators as made
from tests.formats.harness import WAVE, FormatChecks, Made, components, essence, read
from tests.formats.records.downloaded_files import KIKNET, cismid, csmnc, knet_csv
from tests.formats.records.labelled_files import esm, three
from tests.formats.records.test_labelled import assert_has, at

VALUES = WAVE / 100
TABLE = three(VALUES)
AFAD = "AAD_Filtered_TADAS_FILE\nAAD_FILTER_ORDER: 1\nAAD_LOW_CUT_FREQUENCY_HZ: 0.025\n"


class TestKnetCsv(FormatChecks):
    code_page = "cp932"

    def make(self, counts, place):
        table = three(counts / 100)
        return Made(knet_csv(table), list((table - table.mean(axis=0)).T))

    def test_it_gives_what_the_ascii_file_does(self):
        (ascii_file,) = components(made.knet(WAVE))
        found = components(knet_csv(TABLE))[1]
        assert (found.attributes, found.start) == (ascii_file.attributes, ascii_file.start)

    def test_kiknet_has_two_sensors(self):
        found = read(knet_csv(np.hstack([TABLE, 2 * TABLE]), KIKNET, rate=200))
        assert [(each.sensor, each.component.direction) for each in found] == [
            (sensor, line) for sensor in ("borehole", "surface") for line in ("N", "E", "Up")
        ]
        assert found[3].component.peak == pytest.approx(2 * found[0].component.peak)

    def test_a_spreadsheet_may_have_saved_it(self):
        text = knet_csv(TABLE)
        padded = "".join(line + "," * (4 - line.count(",")) + "\n" for line in text.splitlines())
        quoted = "".join('"' + line.replace(",", '","') + '"\n' for line in text.splitlines())
        for saved in (
            padded,
            quoted,
            padded.replace(",", ";").replace(".", ","),
            f"sep=,\n{text.upper()}",
        ):
            assert essence(read(saved)) == essence(read(text))

    def test_times_that_belie_the_rate_are_refused(self):
        text = knet_csv(TABLE).replace("#100\n", "#50\n").replace("#0.43", "#0.86")
        with pytest.raises(DataError, match=r"line 19: the time is 0\.02 s"):
            read(text)


class TestCsmnc(FormatChecks):
    code_page, place = "gb18030", "HILLTOP"

    def make(self, counts, place):
        return Made(csmnc(counts / 100, place), [counts / 100])

    def test_beijing_time_becomes_utc(self):
        (found,) = components(csmnc(VALUES))
        assert (found.datatype, found.start) == ("A-UC", at("2012-01-02T21:39:44"))
        assert_has(found, DATE=20120102, TIME=213957, EVNAME="HILLTOP", MO=4, MTYPE="Ms")
        assert_has(found, EVLON=77.339, EVDEPTH=9, STID="91HIL", STLAT=39.7, SOIL="1", HORANG=90)

    def test_the_older_header(self):
        (found,) = components(csmnc(VALUES, old=True).encode("gb18030"))
        assert (found.datatype, found.direction) == ("A", "Up")
        assert_has(found, DATE=20020506, TIME=124720, MTYPE="ML", STID="91HIL", FLOOR=5)


class TestCismid(FormatChecks):
    def make(self, counts, place):
        return Made(cismid(three(counts / 100), place), list(three(counts / 100).T))

    @pytest.mark.parametrize("timed", [True, False])
    def test_attributes(self, timed):
        found = components(cismid(TABLE, timed=timed))
        assert [each.direction for each in found] == ["E", "N", "Up"]
        assert (found[0].dt, found[0].start) == (0.02, at("2016-10-17T04:59:50"))
        assert_has(found[0], DATE=20161017, TIME=50005, EVLAT=-10.7, STLAT=-12.07, MTYPE="ML IGP")

    def test_a_clock_may_be_utc(self):
        assert components(cismid(TABLE, clock="(UTC) : 05:00:09"))[0].start == at(
            "2016-10-17T05:00:09"
        )


def test_afads_processed_file_is_corrected_and_keeps_the_raw_peak_without_remark():
    raw = {"LOW_CUT_FREQUENCY_HZ": "", "HIGH_CUT_FREQUENCY_HZ": "", "PGA_CM/S^2": "120"}
    text = AFAD + esm(VALUES, **raw)
    (found,) = components(text, "x_ap_AAD_Acc_E.asc")
    assert (found.datatype, found.samples.tolist(), found.notices) == ("A", VALUES.tolist(), ())
    with pytest.raises(DataError, match="named as velocity"):
        components(text, "x_ap_AAD_Vel_E.asc")
    assert components(text, "x_ap_AAD_Vel_E.asc", units="cm/s")[0].datatype == "V"


def test_real_downloads_agree_with_their_headers(public_data):
    found = {
        row["RECID"]: (row["DATATYPE"], row["NSAMP"], round(row["MAXACC"], 2), row["MO"])
        for row in open_source([public_data / "downloads"]).dicts()
    }
    assert found == {
        "23-0118.E": ("A", 13501, 38.06, 7.7),
        "66-PRQ.E": ("A-UC", 3283, 180.56, 8.1),
        "66-PRQ.N": ("A-UC", 3283, 268.24, 8.1),
        "66-PRQ.UP": ("A-UC", 3283, 94.29, 8.1),
        "12-65JZC.E": ("A-UC", 12800, 16.99, 4.0),
    }


@pytest.mark.parametrize(
    ("label", "sensor", "horang", "verang"),
    [
        ("BH100", "00BH", None, 90),
        ("HH210", "10HH", None, 90),
        ("BHZ10", "10BH", None, 0),
        ("HNE.01", "01HN", 90, 90),
        ("HHN--", "HH", 0, 90),
        ("HN090", "", 90, 90),
        ("HN270", "", 270, 90),
        ("100", "", 100, 90),
    ],
)
def test_a_location_after_a_seed_channel_is_no_azimuth(label, sensor, horang, verang):
    (found,) = read(made.peer(VALUES, f"Test, 10/20/2011, TST, {label}"))
    assert found.sensor == sensor
    assert_has(found.component, HORANG=horang, VERANG=verang, STNAME="TST")


@pytest.mark.parametrize("about", ["ACCELERATION IN G", "Acceleration (g)", "ACC, UNITS: G"])
@pytest.mark.parametrize("footer", ["** end of the data **\n", "\nEND\n------\n", "Made in 1999\n"])
def test_peer_may_word_its_unit_otherwise_and_have_a_footer(about, footer):
    text = made.peer(VALUES / 100, about=about)
    assert essence(read(text + footer)) == essence(read(made.peer(VALUES / 100)))
    with pytest.raises(DataError, match="NPTS is 43"):
        read(text[: text.rindex("\n", 0, -1) + 1] + footer)


@pytest.mark.parametrize(
    "labels", [("L", "T"), ("HORIZONTAL", "HORIZONTAL"), ("HORIZONTAL 1", "HORIZONTAL 2")]
)
def test_at2_files_of_l_and_t_are_one_record(db, inbox, labels):
    for label, ending, values in zip(labels, "LT", (VALUES, VALUES[::-1]), strict=True):
        text = made.peer(values / 100, f"Manjil, 6/20/1990, Abbar, {label}").partition("\n")[2]
        write(inbox / f"{ending}.AT2", f"STRONG MOTION RECORD 90-ABBAR.{ending}\n{text}")
    imported(db, inbox)
    assert (column(db, "INSTRID"), column(db, "VERANG")) == (["MAIN"] * 2, [90] * 2)


@pytest.mark.parametrize("count", [39, 40])
@pytest.mark.parametrize("lines", [1, 2])
def test_a_film_record_may_keep_lines_of_its_old_ending(count, lines):
    pairs = np.column_stack([np.arange(count) / 100, VALUES[:count]]).ravel()
    leftover = ("    9.0000  900.0000" * 4 + "\n") * lines
    (found,) = components(made.smc(pairs, reals={2: 1.7e38}) + leftover)
    assert found.samples == pytest.approx(VALUES[:count])
    assert "past the stated end" in found.notices[0]


@pytest.mark.parametrize(
    "mark", ["/&  ------  End of data for channel  1  ----", "/&", "END OF DATA"]
)
def test_cosmos_may_end_with_another_mark(mark):
    text = made.cosmos(VALUES)
    ended = text[: text.index("End-of-data")] + mark + "\n"
    assert essence(read(ended * 2)) == essence(read(text * 2))


@pytest.mark.parametrize(("codes", "verang"), [((400, 360), 0), ((401, 90), 180), ((30, 400), 0)])
def test_a_cosmos_vertical_stays_one_whatever_its_other_angle(codes, verang):
    (found,) = components(made.cosmos(VALUES, integers={21: 30, 54: codes[0], 55: codes[1]}))
    assert_has(found, VERANG=verang, HORANG=None)
