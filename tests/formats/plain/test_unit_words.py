"""The words about a unit, and those for what was done to the samples, are read or asked about."""

import pytest

from smtui.formats.plain.doubts import GUESS
from tests.formats.harness import components
from tests.formats.plain.printed import GAL, TIMES, G, column, is_right, refusal, table

UNDERSTOOD = {
    "Acceleration in m/s2, originally in g": 100,
    "Acceleration in g (original data in gal)": G,
    "Acceleration in m/s2 converted from g": 100,
    "Originally in g, now in m/s2": 100,
    "Acc in g, not gal": G,
    "Aceleración en gal, originalmente en g": 1,
    "acc = [ % g": G,
    "% g": G,
    "Units: % g": G / 100,
    "Valori in decimi di g": G / 10,
    "Valeurs en centièmes de g": G / 100,
    "Werte in Prozent von g": G / 100,
    "Ускорение в сотых долях g": G / 100,
    "Ускорение в долях g": G,
    "Unidades: milésimas de g": G / 1000,
    "Units: m/s2, g = 9.81": 100,
    "Data in g (multiply by 9.81 for m/s2)": G,
    "EL CENTRO CM/S2": 1,
    "Ground motion cm/s2": 1,
    "Units: gal\n1.0e+02 *": 100,
    "Units: g\nMechanism: reverse": G,
    "Units: g\nPolarity: normal": G,
    "Units: g\nInverted pendulum test": G,
    "Units: g\nSensor at the centre of gravity": G,
    "Units: g\nLogger X16": G,
    "Units: g\nMicro-tremor data, not normalized": G,
    "Acceleration in g, 5 percent damping": G,
    "Acceleration normalised by g\nUnits: g": G,
}
# The unit of the numbers where an offer must read them, and None where none can.
OPEN = {
    "Acceleration in sixteenths of g": None,
    "Przyspieszenie w setnych g": None,
    "Kiihtyvyys sadasosa gal": None,
    "Acceleration in 1/16 g": None,
    "Acceleration in g over 100": None,
    "Acceleration in g or m/s2": 100,
    "%g": G,
    "% % g": G,
    "Units: g\nPolarity: reversed": -G,
    "Units: g\nPolaridad invertida": -G,
    "Units: g\nSigns have been changed": -G,
    "Units: g\nAmplitudes halved": 2 * G,
    "Units: g\nValores multiplicados por cien": G / 100,
    "Units: g\nNormalized": None,
    "Acceleration (g), normalised to 1.0; actual PGA 100 gal": 100,
    "Multiply by 100 to get cm/s2": 100,
    "Units: V\nSensitivity: 2.5 V/g": G / 2.5,
    "Units: V\nSensitivity: 500 mV/g": G * 2,
    "Units: mV\nSensitivity: 2.5 V/g": G / 2500,
}


@pytest.mark.parametrize("title", UNDERSTOOD)
def test_a_title_that_is_understood(title):
    for per_line in (1, 5):
        text = f"dt = 0.01 s\n{title}\n{column(GAL / UNDERSTOOD[title], per_line)}"
        assert is_right(components(text))


@pytest.mark.parametrize("title", OPEN)
def test_a_title_that_is_open(title):
    for per_line in (1, 5):
        _, readings = refusal(f"dt = 0.01 s\n{title}\n{column(GAL / (OPEN[title] or G), per_line)}")
        assert OPEN[title] is None or any(map(is_right, readings))


@pytest.mark.parametrize("title", ["Values in sixteenths of g", "Values are in cm/s2"])
def test_a_headings_unit_does_not_silence_the_title(title):
    assert "line 1" in refusal(f"{title}\nTime (s),Acc (g)\n{table(TIMES, GAL / G)}")[0]


@pytest.mark.parametrize(
    ("heading", "times"),
    [
        *[(x, 100) for x in ("100*Acc (g)", "100 Acc (g)", "Acc·100 (g)", "Acc % (g)")],
        *[(x, 2) for x in ("Acc x 2 (g)", "Acc×2 (g)", "2xAcc (g)", "Acc (g) x2", "Acc*2 (g)")],
        *[(x, -1) for x in ("-Acc (g)", "Acc (g) * -1", "Acc (g) inverted")],
        ("Acc x 1.5 (g)", 1.5),
        ("Acc/2 (g)", 0.5),
        ("Acc (g) (m/s2)", 1),
    ],
)
def test_arithmetic_in_a_heading_is_asked_about(heading, times):
    numbers = GAL / G * times
    for body in (f"t,{heading}\n{table(TIMES, numbers)}", f"{heading}\n{column(numbers)}"):
        assert any(map(is_right, refusal(body, dt=0.01)[1]))


@pytest.mark.parametrize(
    "heading", ["Acc X 090 (g)", "Acc x2 (g)", "-X (g)", "Acc in g originally in gal", "a [N/kg]"]
)
def test_a_heading_with_no_arithmetic(heading):
    numbers = GAL / (100 if "kg" in heading else G)
    for body in (f"t,{heading}\n{table(TIMES, numbers)}", f"{heading}\n{column(numbers)}"):
        assert is_right(components(body, dt=0.01))


@pytest.mark.parametrize(
    "title",
    [
        "Recorded at 200 Hz, every second sample kept",
        "Sampled at 500 Hz; every 5th value",
        "200 Hz, un point sur deux",
        "200 sps decimated by two",
        "200 Hz, odd samples removed",
        "Downsampled from 500 Hz by a factor of 5",
        "Recording rate: 200 Hz\nDecimation factor: 2",
        "50 Hz upsampled by 2",
    ],
)
def test_a_rate_from_before_resampling_is_asked_about(title):
    text = f"{title}\nUnits: gal\n{column(GAL)}"
    assert any(map(is_right, refusal(text)[1]))
    assert is_right(components(text, dt=0.01))


@pytest.mark.parametrize("title", ["NPTS DT UNITS\n240 0.01 g", "Site motion, g\n240 0.01 (8F9.6)"])
def test_sizes_under_words(title):
    assert is_right(components(f"{title}\n{column(GAL / G)}"))


def test_a_guess_is_called_one_and_an_absurd_reading_is_not_offered():
    assert f"  {GUESS}if they are 0.01 s apart" in refusal(column(GAL), units="gal")[0]
    message, readings = refusal(f"t,Acc (g) x 10^-3\n{table(TIMES, GAL / G * 1000)}")
    assert GUESS not in message
    assert [round(each[0].peak) for each in readings] == [100]
