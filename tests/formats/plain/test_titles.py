"""What the lines around the samples state is read whole, or asked about."""

import numpy as np
import pytest

from tests.formats.harness import components, read
from tests.formats.plain.printed import GAL, TIMES, G, column, is_right, refusal, table

INTERVALS = """
dt = 0.01
DT=.0100 SEC
dt: 10 ms
dt = 1/100 s
dt = 1/100
dt = 1e-2
dt = 1.0 x 10^-2 s
dt = 10⁻² s
dt (ms) = 10
dt_ms: 10
dt = 10000 µs
dt = 10 milliseconds
dt,0.01
dt = 0,01 s
"dt";"0,01"
Δt = 0.01 s
Time Step: 0.01
Time step in msec: 10
TIME INCREMENT = 0.010 (SECONDS)
SAMPLING_INTERVAL_S: 0.010000
Sample period 10ms
Sampling rate: 0.01 s
Sample rate: 10 ms
Sampling interval: 100 Hz
Sampling rate: 100
Sample rate: 0.1 kHz
Sampling frequency [kHz]: 0.1
sample_rate_hz: 100
SampleRate=100
Fs = 100.000 Hz
Sampled at 100 Hz, low-pass filtered at 25 Hz
100 samples per second
100 sps
0.01 s/sample
Digitized at 100 points/sec
0.01 ! time step
0.01 sec time step
There are 240 values, spaced equally at 0.01 sec
240 POINTS OF ACCEL DATA EQUALLY SPACED AT .010 SEC.
One value every 10 ms
240 0.01
0.01 240
240, 0.01
# 240 0.01
NPTS, DT: 240 0.01
NPTS DT|240 0.01
240|0.01
N = 240, DT = 0.01
EL CENTRO 240 0.01 (8F10.5)
#SamplingFrequency(Hz)|#100
Kobe, 100 Hz
freq=100
100 Hz sampling, 50 Hz anti-alias
Resampled from 200 Hz to 100 Hz
Original sampling rate: 200 Hz|dt = 0.01
dt = 0.01 s (100 Hz)
Tasa de muestreo: 100.0 muestras/seg
Intervalo de tiempo: 0,01 seg
Pas de temps : 0,01 s
Fréquence d'échantillonnage : 100 Hz
Abtastrate: 100 Hz
Zeitschritt 0,01 s
Passo di campionamento (s): 0.01
Шаг по времени: 0,01 с
Частота дискретизации 100 Гц
Örnekleme aralığı: 0.01 sn
サンプリング周波数：１００Ｈｚ
時間刻み 0.01秒
采样间隔:0.01s
Aika-askel 0,01 s
""".strip().splitlines()

UNITS = [
    *[(text, G) for text in ("Units: g", "UNITS OF G", "The units are (g)", "unit=g", "(g)", "g")],
    *[(text, G) for text in ("Accelerations are given in g", "Acceleration Units: (g's)")],
    *[(text, G) for text in ("Values in g (1 g = 981 cm/s2)", "Units: s, g", "Acc [g]")],
    *[(text, G) for text in ("Data as a fraction of g", "PGA = 0.10197 g", "Accel. in G")],
    *[(text, 1) for text in ("Unidades: cm/seg/seg", "Единицы измерения: см/с2", "単位：gal")],
    *[(text, 1) for text in ("Converted from g to cm/s2", "Kobe NS gal", "DATA UNITS : cm/s^2")],
    *[(text, 1) for text in ("Depth units: km|Units: gal", "Original units: g|Units: gal")],
    *[(text, 1) for text in ("Peak acceleration (g): 0.102|Units: gal", "加速度(cm/s2)")],
    *[(text, 100) for text in ("Einheit: m/s²", "Accélération en m/s2", "units: m s-2")],
    *[
        (text, G / 1000)
        for text in ("Units: 10^-3 g", "Units: mg", "Unit: g x 10^-3", "in milli-g")
    ],
    *[(text, G / 1000) for text in ("Acceleration in thousandths of g", "Units = 1/1000 g")],
    *[(text, G / 100) for text in ("Acceleration in units of 0.01 g", "Acceleration (%g)")],
    ("UNITS ARE SEC AND G/10", G / 10),
    *[(text, 2.54) for text in ("Acceleration in in/s2", "Units: in/sec2", "in units of in/s/s")],
    ("Acceleration in cm per second squared", 1),
]

HARMLESS = """
Imperial Valley 5/19/1940 04:36:41 UTC, El Centro Array #9
The Kobe (Japan) earthquake of January 16, 1995.
Northridge 1994-01-17, Mw 6.7, Rjb = 5.4 km, Vs30 = 380 m/s
Ms 7.1, 5 Ms, M=6.9, ML: 6.4, depth 10 km
Station 100, channel 10, serial no. 1000
Station No: 1000
RSN 1000, record 0.01
Lat 34.05 N, Lon 118.25 W, elevation 100 m
Latitude: -0.01
Epicentral distance: 10 km; azimuth 100 deg
Delta = 12.5 km
Depth (m): 100
Vs30 (m/s): 760
Shear wave velocity 300 m/s
Frequency range: 0.1-40.0 Hz
Band-pass filtered 0.01 to 25 Hz, Butterworth order 4
Filter corners: 0.01, 25
High-pass: 0.001
Instrument period 0.038 s, damping 0.59
Natural frequency: 50 Hz
Damping ratio: 0.05
Sensor: EpiSensor, full scale 2 g, 24 bits
Sensitivity: 1.25 V/g
Trigger level 0.01 g, pre-event 20 s
Scale factor: 1.0
Gain = 1
Significant duration: 1.2 s
D5-95 = 1.1 s, Arias intensity 0.01 m/s
Predominant period 0.2 s
PGV = 31.2 cm/s, PGD = 10.1 cm
Peak 100.0 cm/s2 at 1.25 s
Time of peak: 1.25 s
Initial velocity = 0.001 cm/s
Richter scale 6.9
Target PGA 0.4 g
Return period 475 years, 10% in 50 years
Points are listed in the format of 8F10.5, i.e., 8 points across in a row with 5 decimal places
5 values per line
Source: https://example.org/10/0.001?x=1000
File C:\\data\\1000\\x100.txt
Version 0.1
Model scale 1:100
Ten storey building
Unit 3 reactor building
1995
17.01.1995
Recorded in G building
Site class (G)
Processed by the U.S. Geological Survey
Sismo del 19 de septiembre de 1985, estación SCT, Ms 8.1
Землетрясение 7 декабря 1988 г., Спитак, М=6,9
1995年1月17日 兵庫県南部地震 M7.3
""".strip().splitlines()


def titled(title, size=1.0, per_line=1):
    return title.replace("|", "\n") + "\n" + column(GAL / size, per_line)


@pytest.mark.parametrize("title", INTERVALS)
def test_an_interval_is_judged_by_its_dimension(title):
    for per_line in (1, 5):
        assert is_right(components(titled(title, 1, per_line), units="gal"))


@pytest.mark.parametrize(("title", "size"), UNITS)
def test_a_unit_is_read_with_its_multiplier(title, size):
    assert is_right(components(titled(title, size), dt=0.01))
    assert is_right(components(titled(f"{title}|dt = 0.01", size, 4)))


@pytest.mark.parametrize("line", HARMLESS)
def test_an_ordinary_title_blocks_nothing(line):
    for text in (
        titled(f"{line}|dt = 0.01 s|Units: gal"),
        f"{line}\nTime (s),Acc (gal)\n{table(TIMES, GAL)}",
    ):
        found = components(text)
        assert is_right(found)
        assert found[0].notices == ()


@pytest.mark.parametrize("line", [x for x in HARMLESS if "V/g" not in x and x != "1995"])
def test_an_ordinary_title_gives_no_interval_and_no_unit(line):
    assert is_right(components(titled(line), dt=0.01, units="gal"))
    assert "no sampling interval" in refusal(titled(line), units="gal")[0]


@pytest.mark.parametrize(
    ("title", "size"),
    [
        ("Scale factor: 0.01", 0.01),
        ("Scale factor: 1.85", 1),
        ("Scale = 1/100", 0.01),
        ("Values multiplied by 1000", 0.001),
        ("Values scaled by 100", 0.01),
        ("Divide by 100", 0.01),
        ("Multiply by 981 to get cm/s2", 981),
        ("All values x 10^-3", 0.001),
        ("(x1000)", 0.001),
        ("Gain: 100", 0.01),
        ("Множитель 0,001", 0.001),
        ("Kerroin: 0.001", 0.001),
        ("Units: gal x 100", 0.01),
        ("Acceleration (gal) * 100", 0.01),
        ("240 0.01 981", 981),
        ("The values must be divided by one hundred", 1),
        ("Units: g", 1),
        ("Values are in hundreds of gal", 100),
        ("Amplitude 100x", 0.01),
        ("all values/100", 0.01),
        ("Scale 1:100", 0.01),
        ("K = 0.01", 0.01),
    ],
)
def test_a_scale_that_may_be_applied_or_not_is_asked_about(title, size):
    message, readings = refusal(titled(f"Units: gal|dt = 0.01|{title}", size))
    assert "line 3" in message
    assert any(map(is_right, readings))


@pytest.mark.parametrize(
    "title",
    [
        "dt = 10",
        "dt = 100",
        "Sampling rate: 0.01",
        "dt = 0.01|Sampling rate: 200 Hz",
        "Sampling rate: 200 Hz, decimated by 2",
        "dt = 0.02|240 0.01",
        "0.01",
        "dt = 0.005 s, every second point kept",
        "Duration: 2.4 s",
        "dt = 0.005|Duration: 2.4 s",
        "240 100",
    ],
)
def test_an_interval_that_is_open_is_asked_about(title):
    text = title.replace("|", "\n") + "\n" + column(GAL, field="%.4f")
    assert any(map(is_right, refusal(text, units="gal")[1]))


def test_a_corner_in_another_language_is_not_taken_for_the_rate():
    message, _ = refusal(titled("Alipäästö 25 Hz"), units="gal")
    assert "'Alipäästö 25 Hz' may or may not" in message


def test_a_mark_for_thousands_follows_the_samples():
    assert is_right(components(titled("Sample rate: 1,000 Hz"), units="gal"), dt=0.001)
    text = "Abtastrate: 1.000 Hz\n" + column(GAL, field="%.5f").replace(".", ",")
    assert is_right(components(text, units="gal"), dt=0.001)


@pytest.mark.parametrize(
    "title",
    [
        "Units: gal|Scale factor: 0.01",
        "0.01 gal/count",
        "Units: counts|Sensitivity: 100 counts/gal",
        "Units: gal|1 count = 0.0001 m/s2",
        "Units: gal|Factor 100|Peak: 100 gal",
    ],
)
def test_counts_are_scaled_where_only_that_fits(title):
    text = title.replace("|", "\n") + "\n" + column(np.round(GAL * 100), field="%d")
    (reading,) = read(text, dt=0.01)
    assert is_right([reading.component])
    assert "times 0.01 (from line" in reading.understood


def test_a_record_that_is_scaled_for_a_design_is_not_scaled_again():
    for title in ("Scaled by 1.85", "Scale factor: 1.85|PGA = 0.102 g"):
        (reading,) = read(titled(f"{title}|Units: gal"), dt=0.01)
        assert is_right([reading.component])
        assert "not scaled again" in reading.understood


@pytest.mark.parametrize(
    "title", ["NPTS = 250", "250 points", "Número de muestras: 200", "N=2,400", "Duration: 40 s"]
)
def test_a_count_or_duration_that_does_not_fit_is_refused(title):
    message, readings = refusal(titled(title), dt=0.01, units="gal")
    assert f"'{title}'" in message
    assert any(map(is_right, readings))


def test_a_stated_peak_catches_a_wrong_unit_and_warns_of_a_small_difference():
    message, readings = refusal(titled("PGA = 0.102 g"), dt=0.01, units="g")
    assert "'PGA = 0.102 g'" in message
    assert is_right(readings[0])
    (found,) = components(titled("PGA = 0.12 g"), dt=0.01, units="gal")
    assert "peak at 100 cm/s2" in found.notices[0]


def test_a_title_of_velocity_does_not_take_a_unit_of_acceleration():
    _, readings = refusal(titled("Velocity time history|dt = 0.01"), units="g")
    assert is_right(readings[0], datatypes="V")


@pytest.mark.parametrize(
    "footer", ["** end of the data **", "\nSource: a survey, 1995", "Max 100.0\nMin -80", "EOF"]
)
def test_a_footer_is_no_obstacle(footer):
    assert is_right(components(f"{column(GAL)}{footer}\n", dt=0.01, units="gal"))


def test_a_footer_counts_as_much_as_a_title():
    assert is_right(components(f"{column(GAL / G)}dt = 0.01 s\nAll values are in g\n"))
    message, _ = refusal(f"{column(GAL)}Note: multiply by 0.01\n", dt=0.01, units="gal")
    assert "line 241" in message


@pytest.mark.parametrize(
    "ending",
    ["-9999\n", "\nPeak\n100.0\n", "# EW\n1.5\n2.5\n", "\n100.0\n", "\n" + column(-GAL)],
    ids=lambda text: text[:12],
)
def test_numbers_after_the_end_are_not_samples(ending):
    assert is_right(refusal(column(GAL) + ending, dt=0.01, units="gal")[1][0])


def test_one_line_says_what_was_understood():
    (reading,) = read(
        titled("Component: NS|240 points at 10 ms|PGA 0.102 g|Units: g", G, 8), "a.txt"
    )
    assert reading.understood == (
        "a.txt: read as NS acceleration in g (from line 4); 240 samples, 8 a row, at 0.01 s "
        "(from line 2); the stated count and peak agree."
    )
    assert reading.component.direction == "N"
