"""Counts become motion: responses as networks state them, SAC's SCALE, channel names, clipping."""

import math

import numpy as np
import pytest

from smtui.errors import DataError
from smtui.sources.opening import open_source
from tests.agency_files import imported, write
from tests.formats.harness import components, read
from tests.formats.records.test_seed import (
    CENTRED,
    COUNTS,
    epoch,
    opened,  # noqa: F401
    sac,
    station_xml,
    trace,
    written,
)

# ruff: noqa: F811
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

EPISENSOR = [-981 + 1009j, -981 - 1009j, -3290 + 1263j, -3290 - 1263j]  # rad/s
BROADBAND = [-0.037 + 0.037j, -0.037 - 0.037j, -251]
GEOPHONE = [-20 + 20j, -20 - 20j]


def stage(gain, takes, gives, frequency=5, zeros=0, poles=()):
    roots = [("Zero", 0j)] * zeros + [("Pole", complex(pole)) for pole in poles]
    listed = "".join(
        f"<{tag}><Real>{root.real}</Real><Imaginary>{root.imag}</Imaginary></{tag}>"
        for tag, root in roots
    )
    return f"""<Stage><PolesZeros><InputUnits><Name>{takes}</Name></InputUnits>
      <OutputUnits><Name>{gives}</Name></OutputUnits>{listed}
      <PzTransferFunctionType>LAPLACE (RADIANS/SECOND)</PzTransferFunctionType></PolesZeros>
      <StageGain><Value>{gain}</Value><Frequency>{frequency}</Frequency></StageGain></Stage>"""


def response(value, unit, *stages, code="HN1", frequency=5):
    overall = f"""<InstrumentSensitivity><Value>{value}</Value><Frequency>{frequency}</Frequency>
      <InputUnits><Name>{unit}</Name></InputUnits></InstrumentSensitivity>"""
    body = (overall if value else "") + "".join(stages)
    return station_xml(
        f'<Channel code="{code}" locationCode="10"><Response>{body}</Response></Channel>'
    )


@pytest.mark.parametrize("to", ["MSEED", "SAC"])
@pytest.mark.parametrize(
    ("code", "unit", "order", "zeros", "poles", "datatype"),
    [
        ("HN1", "M", 2, 2, EPISENSOR, "A-UC"),
        ("HN1", "m/s", 1, 1, EPISENSOR, "A-UC"),
        ("HL1", "M/S", 1, 1, [], "A-UC"),
        ("HN1", "m", 2, 0, [], "A-UC"),  # no shape is given, so the channel's name decides
        ("HH1", "m", 1, 3, BROADBAND, "V-UC"),
        ("HH1", "m/s**2", -1, 1, BROADBAND, "V-UC"),
        ("HH1", "m/s", 0, 2, BROADBAND, "V-UC"),
        ("EP1", "m/s", 0, 2, GEOPHONE, "V-UC"),
    ],
)
def test_samples_are_of_the_motion_that_the_sensor_is_flat_to(
    opened, to, code, unit, order, zeros, poles, datatype
):
    value = 400 * (math.tau * 5) ** order
    document = response(value, unit, stage(value, unit, "count", 5, zeros, poles), code=code)
    found = opened(written(trace(channel=code), to=to), document)[0].component
    assert (found.datatype, found.samples) == (datatype, pytest.approx(CENTRED / 4))
    assert ["converted" in notice for notice in found.notices] == [True] * bool(order)


def test_a_sensitivity_per_metre_needs_its_frequency(opened):
    with pytest.raises(DataError, match="per m, at no stated frequency"):
        opened(written(trace()), response(400, "m", frequency=0))


def test_an_overall_sensitivity_unlike_the_stages_gets_a_warning_with_both(opened):
    stages = stage(0.25, "m/s**2", "V"), stage(16000, "V", "COUNTS")
    found = opened(written(trace()), response(400, "m/s**2", *stages))[0].component
    assert found.samples == pytest.approx(CENTRED / 4)
    assert "sensitivity of 400, but its stages' gains multiply to 4000" in found.notices[0]
    found = opened(written(trace()), response(0, "", *stages))[0].component
    assert found.samples == pytest.approx(CENTRED / 40)


def test_stages_agree_once_their_frequencies_and_units_do(opened):
    # At its corner, a pendulum damped to 0.707 has that share of its gain.
    corner = abs(GEOPHONE[0]) / math.tau
    stages = stage(1e-9 * 0.5**0.5, "nm/s", "V", corner, 2, GEOPHONE), stage(400, "V", "count")
    document = response(400, "m/s", *stages, code="EH1", frequency=40)
    assert opened(written(trace(channel="EH1")), document)[0].component.notices == ()


@pytest.mark.parametrize(
    ("dates", "covered"),
    [
        ('startDate="2020-03-22T14:00:00+09:00"', True),
        ('startDate="2020-03-22T00:00:00-0600"', False),
        ('endDate="2020-03-21T22:00:00.0000-08:00"', True),
        ('startDate="2020-03-23"', False),
    ],
)
def test_an_epoch_is_in_its_own_time_zone(opened, dates, covered):
    data, document = written(trace()), station_xml(epoch(dates=dates))
    if covered:
        assert opened(data, document)[0].component.samples == pytest.approx(CENTRED / 4)
    else:
        with pytest.raises(DataError, match="covers that channel and date"):
            opened(data, document)


@pytest.mark.parametrize(("own", "listed"), [("--", "--"), ("--", ""), ("", "  "), ("", "--")])
def test_a_blank_location_may_be_dashes(opened, own, listed):
    document = station_xml().replace('"10"', f'"{listed}"')
    assert opened(written(trace(location=own, network="")), document)[0].sensor == "HN"


def test_fractions_are_counts_only_where_their_steps_or_size_show_it(opened):
    def samples(values, **options):
        return opened(written(trace(np.float32(values))), **options)[0].component.samples

    in_gal = CENTRED / 70
    with pytest.raises(DataError, match="--units counts"):
        samples(in_gal)
    assert samples(in_gal, units="gal") == pytest.approx(in_gal, abs=1e-3)
    assert samples(in_gal, units="counts") == pytest.approx(in_gal / 4, abs=1e-3)
    small = COUNTS // 50 - np.mean(COUNTS // 50)
    assert samples(small) == pytest.approx(small / 4, abs=1e-3)
    assert samples(CENTRED * 0.9) == pytest.approx(CENTRED * 0.9 / 4, abs=1e-2)


def test_channels_that_keep_kiknets_names_are_two_sensors():
    names = [f"{line}{depth}" for depth in "12" for line in ("NS", "EW", "UD")]
    traces = [trace(COUNTS / 1e5 * (name != "UD1"), name, location="") for name in names]
    found = read(written(*traces, trace(COUNTS / 7, "VM1")), units="g")
    assert {(r.sensor, r.component.direction) for r in found} == {
        (sensor, line) for sensor in ("borehole", "surface") for line in ("N", "E", "Up")
    }
    assert max(r.component.peak for r in found) == pytest.approx(COUNTS.max() * 980.665e-5)
    assert "not ground motion: VM1" in found[0].component.notices[0]


@pytest.mark.parametrize(
    ("name", "direction"),
    [
        ("E", "E"),
        ("EW", "E"),
        ("Z", "Up"),
        ("HXN", "N"),
        ("090", "E"),
        ("001", "001"),
        ("C2", "C2"),
    ],
)
def test_other_names_of_channels_are_read(name, direction):
    (found,) = components(written(trace(COUNTS / 1e5, name)), units="g")
    assert found.direction == direction


def scaled_sac(values, scale, **header):
    record = trace(np.float32(values), "HNZ", sac={"scale": scale, **header}, calib=scale)
    return written(record, to="SAC")


@pytest.mark.parametrize(
    ("scale", "header", "units", "datatype"),
    [
        (400, {"kuser0": "M/S**2"}, None, "A-UC"),
        (400, {"kuser0": "M/S"}, None, "V-UC"),
        (400, {"idep": 8}, None, "A-UC"),
        (1 / 400, {}, "m/s2", "A-UC"),
    ],
)
def test_sac_counts_are_scaled_by_scale(scale, header, units, datatype):
    (found,) = components(scaled_sac(COUNTS, scale, **header), units=units)
    assert (found.datatype, found.samples) == (datatype, pytest.approx(CENTRED / 4))
    assert "SCALE" in found.notices[0]


def test_a_leftover_scale_is_never_applied_unasked():
    data = scaled_sac(CENTRED * 1.1, 400, idep=8)
    with pytest.raises(DataError, match="SCALE is 400"):
        components(data)
    assert components(data, units="counts")[0].samples == pytest.approx(CENTRED * 0.275, abs=0.01)
    (found,) = components(scaled_sac([0.5, -5.25, 1], 100, kuser0="M/S"), units="cm/s")
    assert (found.datatype, found.peak) == ("V-UC", 5.25)
    assert components(sac([0.5, -5.25], kuser0="M/S"))[0].peak == 525


@pytest.mark.parametrize("to", ["MSEED", "SAC"])
def test_counts_near_the_recorders_limit_stay_flagged_in_the_database(inbox, db, to):
    write(inbox / "inventory.xml", station_xml(epoch(4e5)))
    for delay, share in ((0, 0.59), (9000, 0.61)):
        wave = 3_000_000 + CENTRED / abs(CENTRED).max() * share * 2**23  # the offset does not count
        write(inbox / str(delay), written(trace(wave.astype(np.int32), delay=delay), to=to))
    notices = imported(db, inbox).notices
    assert [notice for notice in notices if "clipped" in notice and "61%" in notice] == notices
    extras = [handle.load().extras for handle in open_source([db]).handles()]
    assert extras == [{}, {"CLIPPED": "counts"}]


def test_real_clipped_broadband_records_are_flagged_and_strong_ones_are_not(public_data):
    for folder, flag in (("clipped", "counts"), ("napa_far", None)):
        rows = open_source([public_data / "network/auto" / folder])
        assert [handle.load().extras.get("CLIPPED") for handle in rows.handles()] == [flag] * 6
