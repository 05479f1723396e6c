"""An earthquake's peaks against distance, and its section."""

import re
from datetime import UTC, datetime

import numpy as np
import pytest

from smtui.charts.drawing.chart import Mark, Trace
from smtui.charts.earthquake import peaks_figure, section_figure
from smtui.importing.run import store_components
from smtui.model.component import Component
from smtui.sources.opening import open_source
from tests.analysis.fits.synthetic import table
from tests.charts.drawing.test_terminal import lines_of
from tests.cli.test_select import smtui

ORIGIN = datetime(2020, 3, 4, 5, 6, 7, tzinfo=UTC).timestamp()
SPEED = 4.0  # km/s


def network(folder, distances, delay=lambda distance: distance / 10, **event):
    """Each station has one pulse, at its distance over SPEED. East is twice north."""
    event = event or {"DATE": 20200304.0, "TIME": 50607.0}
    components = []
    for distance in distances:
        late = delay(distance)
        pulse = np.eye(1, 4000, round((distance / SPEED - distance / 10) / 0.01))[0] / distance
        for size, horang, verang in ((100, 0.0, 90.0), (200, 90.0, 90.0), (300, None, 0.0)):
            row = {"EVID": "E", "STID": f"S{distance}", "DIST": float(distance), "VERANG": verang}
            row |= event | ({} if horang is None else {"HORANG": horang})
            start = None if late is None else ORIGIN + late
            components.append(Component(size * pulse, 0.01, "A", row, start))
    store_components(folder, components)
    return open_source([folder])


def pulses(figure):
    traces = [each for each in figure.charts[0].series if isinstance(each, Trace)]
    return [each.start + each.step * each.y.argmin() for each in traces]


def test_a_section_is_nearest_first_on_the_time_from_the_origin(tmp_path):
    figure = section_figure(network(tmp_path / "db", [40, 10, 100]))
    (chart,) = figure.charts
    assert [name for _, name in chart.y.ticks] == [
        "S10 E 10.0 km", "S40 E 40.0 km", "S100 E 100 km",
    ]  # fmt: skip
    assert chart.x.label == "Time from the origin (s)"
    assert pulses(figure) == pytest.approx([10 / SPEED, 40 / SPEED, 100 / SPEED])
    peaks = [each.text for each in chart.series if isinstance(each, Mark)]
    assert peaks == ["20 cm/s2", "5 cm/s2", "2 cm/s2"]


def test_one_scale_keeps_the_sizes_apart(tmp_path):
    series = section_figure(network(tmp_path / "db", [10, 40]), same_scale=True).charts[0].series
    near, far = (np.ptp(each.y) for each in series if isinstance(each, Trace))
    assert near / far == pytest.approx(4, rel=1e-5)


def test_a_record_with_no_clock_or_a_wrong_one_is_starred(tmp_path):
    delays = {10: 1.0, 20: None, 40: 9 * 3600.0}
    figure = section_figure(network(tmp_path / "db", delays, delays.get))
    assert [name[-1] for _, name in figure.charts[0].y.ticks] == ["m", "*", "*"]
    assert pulses(figure) == pytest.approx([2.5, 3, 6])
    assert "* has no clock" in figure.caption


def test_without_an_origin_the_records_share_their_own_clock(tmp_path):
    figure = section_figure(network(tmp_path / "db", [10, 40], DATE=20200304.0))
    assert figure.charts[0].x.label == "Time from the earliest record's start (s)"
    assert pulses(figure) == pytest.approx([1.5, 9])


def test_too_many_records_are_thinned_and_keep_both_ends(tmp_path):
    figure = section_figure(network(tmp_path / "db", range(10, 130, 10)), height=16)
    text = "\n".join(lines_of(figure, 80, 16))
    assert re.findall(r"S(\d+) E", text) == ["10", "40", "70", "90", "120"]
    assert "5 of 12 records" in text


def test_the_command_draws_the_first_earthquake_and_says_so():
    shown = smtui("plot", "--view", "section", "--zoom", "20,60").stdout
    assert re.findall(r"(\w+) [NE] [\d.]+ km", shown) == ["CLC", "TOW2", "CCC"]
    assert "Left out 2 other earthquakes" in " ".join(shown.split())
    assert "no record has samples" in smtui("plot", "--view", "section", "--zoom", "900,999").stderr
    assert smtui("plot", "--view", "section", "--limit", "2").exit_code == 2


def test_peaks_are_of_horizontals_and_count_a_recording_once():
    rows = table(
        EVID=["E"] * 5,
        STID=["A", "A", "A", "B", "C"],
        INSTRID=["HN"] * 5,
        DATATYPE=["A-UC", "A", "A", "A", "A"],
        VERANG=[90, 90, 0, 90, 90],
        DIST=[10, 10, 10, 50, np.nan],
        DISTTYPE=["D2", "D2", "D2", "D1", "D2"],
        MAXACC=[99, 90, 70, 20, 5],
    )
    figure = peaks_figure(rows)
    (points,) = figure.charts[0].series
    assert (points.x.tolist(), points.y.tolist()) == ([10, 50], [90, 20])
    assert "1 hypocentral, 1 epicentral" in figure.caption
    assert "1 row with no distance" in figure.caption


def test_peaks_read_in_a_preview():
    text = "\n".join(lines_of(peaks_figure(open_source([]).select("evname~napa")), 80, 8))
    assert "Peak acceleration (cm/s2)" in text and "Epicentral distance (km)" in text
    assert len(re.findall(r"\d┤", text)) >= 2 <= len(re.findall(r"┬\d", text))


def test_peaks_say_what_a_table_lacks():
    assert "No row has a distance" in "".join(lines_of(peaks_figure(table(MAXACC=[1.0]))))
