"""The quick methods behind the measures, against the plain ones."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, signal

from smtui.processing.filtered_motion import filtered_integrals
from smtui.processing.filters import Butterworth
from smtui.processing.transforms import fft_moduli


@pytest.mark.parametrize("count", [1, 2, 8, 613, 2 * 307, 2 * 1009, 24 * 541, 2 * 307 * 311])
def test_the_moduli_of_any_length_are_numpys(count):
    rows = np.random.default_rng(count).normal(size=(2, count))
    np.testing.assert_allclose(fft_moduli(rows), np.abs(np.fft.rfft(rows)), atol=1e-12 * count**0.5)


@settings(max_examples=15)
@given(st.integers(1, 3000), st.sampled_from([0.002, 0.005, 0.01, 0.02, 0.1, 1.0, 3.0]))
def test_filtered_integrals_are_scipys_between_long_pads(count, dt):
    acc, design = np.random.default_rng(count).normal(size=count), Butterworth.preset(dt)
    pad = round(max(120 / dt, 600))
    sections = signal.butter(4, (design.low, design.high), "bandpass", fs=1 / dt, output="sos")
    expected = signal.sosfiltfilt(sections, np.pad(acc, pad), padlen=0)
    for found in filtered_integrals(acc, design):
        expected = integrate.cumulative_trapezoid(expected, dx=dt, initial=0)
        np.testing.assert_allclose(found, expected[pad:-pad], atol=1e-7 * np.abs(expected).max())
