import io
from datetime import UTC, datetime

import numpy as np
import pytest

from smtui.errors import DataError
from tests.formats.generators import knet
from tests.formats.harness import WAVE, FormatChecks, Made, components, read


class TestKnet(FormatChecks):
    file_name = "TST0010001010500.EW"
    code_page, place = "cp932", "地震の記録です"

    def make(self, counts, place):
        return Made(knet(counts, memo=place), [(counts - counts.mean()) * 2000 / 8388608])


def test_counts_are_scaled_once_and_lose_their_offset():
    (component,) = components(knet(np.array([16515, -16515]) + 7000))
    assert component.samples == pytest.approx([3.9375, -3.9375], abs=5e-5)


def test_the_header_gives_its_attributes_in_utc():
    (component,) = components(knet(WAVE, rate=200))
    assert component.attributes == {
        **{"DATE": 19991231, "TIME": 200000, "EVLAT": 38.92, "EVLON": 140.63, "EVDEPTH": 7},
        **{"MO": 5.9, "MTYPE": "MJ JMA", "STID": "TST001", "STLAT": 39.6069, "STLON": 140.3213},
        **{"HORANG": 90, "VERANG": 90},
    }
    assert component.start == datetime(1999, 12, 31, 20, 0, 24, tzinfo=UTC).timestamp()
    assert (component.dt, component.datatype) == (0.005, "A-UC")


def test_kiknet_digits_name_two_sensors():
    found = [read(knet(WAVE, direction=digit))[0] for digit in "123456"]
    assert [each.sensor for each in found] == ["borehole"] * 3 + ["surface"] * 3
    assert [each.component.direction for each in found] == ["N", "E", "Up"] * 2


def test_a_peak_that_disagrees_with_the_header_is_a_warning():
    (component,) = components(knet(np.array([16515, -16515]), peak=5), "a.EW")
    assert "peak at 3.93748 cm/s2, but the header states 5" in component.notices[0]


def test_a_line_that_has_lost_a_digit_is_a_warning():
    (component,) = components(knet(WAVE).replace(f"{WAVE[9]} ", f"{WAVE[9]} "[:-2] + " "))
    assert "line 19 is out of step" in component.notices[0]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("/8388608", "/0", "line 14: the scale factor"),
        ("(gal)/", "(furlong)/", "'furlong' is unknown"),
        ("100Hz", "0Hz", "line 11: the sampling interval is missing"),
        ("0.43\n", "0.44\n", "43 samples where the header gives 44"),
        ("0.43\n", "600000\n", "limit of 50 million"),
        (f" {WAVE[9]} ", " 12x4 ", "line 19: '12x4' stands where a number is due"),
    ],
)
def test_faults_are_named(old, new, message):
    with pytest.raises(DataError, match=message):
        read(knet(WAVE).replace(old, new))


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_obspy_reads_the_same():
    import obspy

    text = knet(np.tile(WAVE, 100))
    (trace,) = obspy.read(io.BytesIO(text.encode()), format="KNET")
    (component,) = components(text)
    theirs = (trace.data - trace.data.mean()) * trace.stats.calib * 100
    np.testing.assert_allclose(component.samples, theirs, atol=1e-9)
    assert component.start == trace.stats.starttime.timestamp
