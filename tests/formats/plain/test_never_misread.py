"""Known records under generated titles and layouts are read right or refused, never misread."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from smtui.errors import DataError
from tests.formats.harness import components
from tests.formats.plain.printed import G, beside, column, is_right, motion, offered, table
from tests.formats.plain.test_titles import HARMLESS

UNITS = {"g": G, "gal": 1, "cm/s^2": 1, "m/s²": 100, "mg": G / 1e3, "10^-3 g": G / 1e3}
UNITS |= {"0.01 g": G / 100, "g/10": G / 10, "in/sec2": 2.54, "см/с2": 1, "%g": G / 100}
UNIT_FORMS = ["Units: {}", "Acceleration in {}", "Unidades = {}", "Data are in units of {}"]
UNIT_FORMS += ["Acc ({})", "Yksikkö: {}", "Acceleration in {}, originally in ft/s2", "% {}", ""]
UNIT_FORMS += ["Units: {}, g = 9.81", "Acc in {} (converted from mm/s2)"]
# Each gives the unit of numbers that are a hundred times the motion.
HUNDREDTHS = ["Valeurs en centièmes de {}", "Werte in Prozent von {}", "Data in sadasosat of {}"]
NOTES = [["checked"], ["Station", "ABC"], ["Mw", "6.9"], ["Period (s)", "Sa (g)"], ["0.1", "0.52"]]
LABELS = ["dt", "Time step", "Sampling rate", "Interval", "Шаг", "Näyteväli", "SAMPLE_PERIOD"]
COUNT_FORMS = ["NPTS: {}", "{} points", "Number of samples = {:,}", "N = {}", ""]
# Each says that the numbers are this many times the motion.
SCALE_FORMS = [
    "Values multiplied by {big}",
    "Scale factor: {small}",
    "x {small}",
    "Divide by {big}",
]
SCALE_FORMS += ["Calibration: {small}"]
FOOTERS = ["", "", "END\n", "** end of data **\n", "\nPrepared on 3 May 2001\n"]


@st.composite
def intervals(draw, dt):
    rate = round(1 / dt)
    amounts = [f"{dt}", f"{dt} s", f"{dt * 1000:g} ms", f"1/{rate} sec", f"{rate} Hz", f"{dt:.3E}"]
    amounts += [f"{rate / 1000} kHz", f"{rate:,} sps", f"{dt * 1000:g}", f"{dt}".replace(".", ",")]
    amount = draw(st.sampled_from(amounts))
    label = draw(st.sampled_from(LABELS))
    if label == "Sampling rate" and amount == f"{dt * 1000:g}":
        amount = f"{rate}"  # a bare rate in ms would be false, not open
    return label + draw(st.sampled_from([" = ", ": ", " ", "\t"])) + amount


@st.composite
def bodies(draw, numbers, dt):
    """The rows, and how many of the series they hold."""
    field, times = (
        draw(st.sampled_from(["%15.6e", " %.9f", " %.7g"])),
        np.arange(len(numbers[0])) * dt,
    )
    shape = draw(st.sampled_from(["wrapped", "pairs", "columns", "timed"]))
    if shape == "wrapped":
        return column(numbers[0], draw(st.integers(1, 10)), field), 1
    if shape == "pairs":
        pairs = np.column_stack((times, numbers[0])).ravel()
        return column(pairs, 2 * draw(st.integers(1, 4)), field), 1
    width, separator = draw(st.integers(1, 3)), draw(st.sampled_from([",", ";", "\t", " "]))
    columns = [times * draw(st.sampled_from([1, 1000]))] * (shape == "timed") + numbers[:width]
    columns[:0] = [range(1, len(times) + 1)] * draw(st.booleans())
    text = table(*columns, separator=separator)
    return text.replace(".", ",") if separator == ";" and len(columns) > 1 else text, width


@st.composite
def files(draw):
    dt, count = draw(st.sampled_from([0.02, 0.01, 0.005, 0.004, 0.001])), draw(st.integers(60, 130))
    series = [
        motion(draw(st.sampled_from([3, 100, 900])), count, draw(st.integers(0, 999)) * 3 + n)
        for n in range(3)
    ]
    unit, big = draw(st.sampled_from(list(UNITS))), draw(st.sampled_from([1, 1, 1, 100, 1000]))
    body, width = draw(bodies([each / UNITS[unit] * big for each in series], dt))
    lines = draw(st.lists(st.sampled_from([x for x in HARMLESS if "100.0" not in x]), max_size=3))
    lines += [
        draw(st.sampled_from(UNIT_FORMS)).format(unit),
        draw(st.sampled_from(COUNT_FORMS)).format(count),
    ]
    lines += [draw(intervals(dt))] * draw(st.booleans())
    # Under a label in an unknown language, a factor that equals the interval is taken for that.
    scale_forms = SCALE_FORMS + ["Kerroin = {small}"] * (big * dt != 1)
    scale = draw(st.sampled_from(scale_forms)).format(big=big, small=1 / big)
    options = draw(st.sampled_from([{}, {"units": unit}, {"dt": dt, "units": unit}]))
    if big == 100 and unit in ("g", "gal") and draw(st.booleans()):
        scale, options = draw(st.sampled_from(HUNDREDTHS)).format(unit), {}
    separator = next((mark for mark in ";\t," if mark in body), None)
    if separator and draw(st.booleans()):
        notes = [*draw(st.lists(st.sampled_from(NOTES), max_size=4)), *[[scale]] * (big > 1)]
        body = beside(body, dict(enumerate(notes, draw(st.integers(0, 50)))), separator)
    else:
        lines += [scale] * (big > 1)
    lines = draw(st.permutations([line for line in lines if line]))
    mark = draw(st.sampled_from(["", "", "# ", "% "]))
    sizes = draw(st.sampled_from(["", "", "{n} {dt}\n", "{n}\n", "{dt}\n{n}\n", "{less}\n"]))
    text = "".join(f"{mark}{line}\n" for line in lines) + sizes.format(
        n=count, dt=dt, less=count - 1
    )
    return text + body + draw(st.sampled_from(FOOTERS)), options, series[:width], dt


@settings(max_examples=100, derandomize=True, deadline=None)
@given(files())
def test_a_file_is_read_right_or_refused_with_layouts_that_work(case):
    text, options, series, dt = case
    try:
        found = components(text, **options)
    except DataError as error:
        assert error.__cause__ is None, str(error)
        for layout in offered(str(error)):
            assert components(text, **options, layout=layout)
    else:
        assert is_right(found, series, dt), text[:400]
