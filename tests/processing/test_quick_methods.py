"""The quick methods behind the measures, against the plain ones."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, signal

from smtui.model.component import Record
from smtui.processing.filtered_motion import filtered_integrals
from smtui.processing.filters import Butterworth, pad_length
from smtui.processing.measures import intensity
from smtui.processing.measures.record import measure_record, measure_records
from smtui.processing.measures.transforms import fft_moduli
from smtui.processing.response import spectra_of_rows
from smtui.processing.series import fast_length
from tests.cli.records import shaking
from tests.processing import slow


@pytest.mark.parametrize(
    "count", [1, 2, 8, 613, 2 * 307, 2 * 1009, 24 * 541, 2 * 307 * 311, 3 * 211, 47 * 281]
)
def test_the_moduli_of_any_length_are_numpys(count):
    rows = np.random.default_rng(count).normal(size=(2, count))
    np.testing.assert_allclose(fft_moduli(rows), np.abs(np.fft.rfft(rows)), atol=1e-12 * count**0.5)


@settings(max_examples=15)
@given(st.integers(1, 3000), st.sampled_from([0.002, 0.005, 0.01, 0.02, 0.1, 1.0, 3.0]))
def test_filtered_integrals_are_scipys_between_the_filters_own_pads(count, dt):
    acc, design = np.random.default_rng(count).normal(size=count), Butterworth.preset(dt)
    pad = pad_length(design)
    length = fast_length(count + 2 * pad)
    sections = signal.butter(4, (design.low, design.high), "bandpass", fs=1 / dt, output="sos")
    endless = np.pad(acc, (length + pad, 2 * length - pad - count))
    # What passes the pads is wrapped round, as by an FFT.
    expected = signal.sosfiltfilt(sections, endless, padlen=0).reshape(3, -1).sum(axis=0)
    for found in filtered_integrals(acc, design):
        expected = integrate.cumulative_trapezoid(expected, dx=dt, initial=0)
        limit = 1e-7 * np.abs(expected).max()
        np.testing.assert_allclose(found, expected[pad : pad + count], atol=limit)


@settings(max_examples=15)
@given(st.integers(1, 3000), st.sampled_from([0.002, 0.005, 0.01, 0.02, 0.1, 1.0, 3.0]))
def test_filtered_integrals_are_those_of_the_padded_filter_in_every_digit(count, dt):
    rows, design = np.random.default_rng(count).normal(size=(2, count)), Butterworth.preset(dt)
    for row, *both in zip(rows, *filtered_integrals(rows, design), strict=True):
        expected, lead = design.padded(row, 0.0)
        for found in both:
            expected = integrate.cumulative_trapezoid(expected, dx=dt, initial=0)
            limit = 1e-10 * np.abs(expected).max()
            np.testing.assert_allclose(found, expected[lead:], rtol=0, atol=limit)


@settings(max_examples=25)
@given(
    st.integers(1, 1200) | st.sampled_from([32, 33, 256, 257, 513]),
    st.sampled_from([0.005, 0.02, 0.1]),
    st.sampled_from([0, 0.05, 0.9]),
)
def test_rows_taken_together_have_the_spectra_of_plain_stepping(count, dt, damping):
    # Each is far stronger or weaker than its neighbours, so that any leak between them shows.
    rows = np.array(
        [
            slow.random_signal(shape, count, count) * 1e6 ** (place % 2)
            for place, shape in enumerate(slow.SHAPES)
        ]
    )
    periods = np.geomspace(5 * dt, 3000 * dt, 90)
    found = spectra_of_rows(rows, dt, periods, damping, ("sd", "sv", "sa"))
    for place in (count % 30, 30 + count % 17, 50 + count % 40):
        expected = [slow.peaks(row, dt, periods[place], damping) for row in rows]
        together = np.transpose([each[:, place] for each in found.values()])
        np.testing.assert_allclose(together, expected, rtol=1e-8, atol=1e-15)


@pytest.mark.parametrize("window", ["whole", "strong"])
def test_records_measured_together_are_as_each_alone(window):
    north, east, up = shaking(1).astype(float)
    spiked = np.where(np.arange(up.size) == 40, 3 * np.abs(up).max(), up)
    unsound = replace(slow.component(up), extras={"INITVEL": "unknown"})
    records = [
        slow.record(north, east, up),
        slow.record(1e5 * east, 0 * north, spiked),
        slow.record(north[:700], np.clip(east, -east.max() / 2, east.max() / 2), up + 1),
        Record((unsound, slow.component(east, datatype="V"))),
        Record(tuple(slow.component(each, datatype="A-UC") for each in (north, 1e-6 * up, spiked))),
        Record(()),
    ]
    together = measure_records(records, window=window)
    for record, rows in zip(records, together, strict=True):
        alone = [measure_record(Record((each,)), window=window)[0] for each in record.components]
        for row, own in zip(rows, alone, strict=True):
            assert row.keys() - own.keys() <= {"PHA", "PVA", "JMA", "MSK"}
            assert row.get("QUALITY") == own.pop("QUALITY", None)
            assert {name: row[name] for name in own} == pytest.approx(own, rel=1e-10, abs=0)
    assert "PGV" not in together[3][0] and "spike" in together[1][2]["QUALITY"]


@pytest.mark.parametrize("size", [1e-12, 1, 1e12])
def test_intensity_changes_at_the_level_that_double_precision_gives(size, monkeypatch):
    rows = size * shaking(2).astype(float)
    with monkeypatch.context() as patch:
        patch.setattr(intensity, "_SINGLE_RANGE", (0, 0))
        patch.setattr(intensity, "intensity_of_level", float)
        level = intensity.intensity_of_rows(rows, 0.01)
    exact = 2 * np.log10(level) + 0.94
    edge = 10 ** ((np.round(exact, 1) - np.copysign(0.005, exact) - 0.94) / 2)
    below, above = (
        intensity.intensity_of_rows(rows * (edge / level * near), 0.01)
        for near in (1 - 1e-10, 1 + 1e-10)
    )
    assert above - below == pytest.approx(0.1)
