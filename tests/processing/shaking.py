"""Made-up motion that is like an earthquake's, and real records for the oracles."""

import csv
from functools import cache

import numpy as np

import smtui
from smtui.processing import band_pass

G = 980.665


def shaking(seed, count=1200, dt=0.01):
    """Filtered noise that swells and dies away, to a peak of about 0.2 g."""
    time = np.arange(count) / count
    noise = np.random.default_rng(seed).normal(size=count) * time**2 * np.exp(-12 * time)
    return 5e4 * band_pass(noise, dt, 0.3, 15)


def pulse(period, peak_velocity, count=2000, dt=0.01):
    """The acceleration of a velocity of two or three lobes, centred at 5 s."""
    phase = (np.arange(count) * dt - 5) / period
    return np.gradient(peak_velocity * np.exp(-2 * phase**2) * np.cos(2 * np.pi * phase), dt)


def write_spreadsheet(path):
    rows = (f"{n / 100:.2f},{value / G:.5f}\n" for n, value in enumerate(shaking(1)))
    path.write_text("Time (s),Acceleration (g)\n" + "".join(rows))


@cache
def recorded(path):
    component = smtui.open(path).component(0)
    return component.samples.astype(float), component.dt


def oracle(public_data, name):
    with (public_data / "engineering" / name).open() as file:
        return list(csv.DictReader(file))
