"""A known record, ways to print it, and what it means for a reading of it to be right."""

import re
import shlex

import numpy as np
import pytest

from smtui.formats.plain.doubts import NeedsLayout
from tests.formats.harness import components, read, rows

G = 980.665
COUNT, DT = 240, 0.01


def motion(peak=100.0, count=COUNT, seed=0):
    """Smoothed noise that swells and fades, in cm/s2, with this peak."""
    noise = np.random.default_rng(seed).normal(size=count + 8)
    shaped = np.convolve(noise, np.hanning(9), "valid") * np.hanning(count + 8)[4:-4]
    return shaped * peak / shaped[np.abs(shaped).argmax()]


GAL = motion()
THREE = [GAL, motion(200, seed=1), motion(50, seed=2)]
TIMES = np.arange(COUNT) * DT


def column(values, per_line=1, field="%14.6e"):
    return rows(values, per_line, field)


def table(*columns, separator=",", field="%.7g"):
    cells = (
        [each if isinstance(each, str) else field % each for each in row]
        for row in zip(*columns, strict=True)
    )
    return "".join(separator.join(row) + "\n" for row in cells)


def beside(text, cells, separator=",", padded=True):
    """With these cells, by their rows, past an empty column."""
    width = max(map(len, cells.values()), default=0) * padded
    lines = []
    for at, line in enumerate(text.splitlines()):
        own = [str(each) for each in cells.get(at, [])]
        own += [""] * (width - len(own))
        lines.append(separator.join([line, *[""] * bool(own), *own]))
    return "\n".join(lines) + "\n"


def is_right(found, series=(GAL,), dt=DT, datatypes=None):
    return (
        len(found) == len(series)
        and [each.motion for each in found] == list(datatypes or "A" * len(series))
        and all(
            len(each.samples) == len(due)
            and each.dt == pytest.approx(dt, rel=1e-9)
            and np.abs(each.samples - due).max() <= 2e-4 * np.abs(due).max()
            for each, due in zip(found, series, strict=True)
        )
    )


def offered(message):
    """The layouts in a message, as a shell would pass them on."""
    return [
        shlex.split(text)[0] for text in re.findall(r"^  .*--layout (.*)$", message, re.MULTILINE)
    ]


def refusal(text, **options):
    """The message, and what each layout in it reads."""
    with pytest.raises(NeedsLayout) as caught:
        read(text, **options)
    message = str(caught.value)
    return message, [components(text, **options | {"layout": each}) for each in offered(message)]


def write_guide_files(folder):
    """The files of the guide to one's own files."""
    from scipy.io import savemat

    site = table(
        [f"{x:.2f}" for x in TIMES], *(x / G for x in THREE), ["checked"] * COUNT, field="%.6f"
    )
    (folder / "site.csv").write_text(f"Time (s),NS (g),EW (g),UD (g),Remarks\n{site}")
    (folder / "motion.txt").write_text("240 0.01\n" + table(TIMES + DT, GAL / G, separator="\t"))
    (folder / "bare.txt").write_text(column(GAL))
    (folder / "scaled.txt").write_text("Units: gal\ndt = 0.01\nScale factor: 2.5\n" + column(GAL))
    savemat(folder / "runs.mat", {"t": TIMES, "run1": THREE[0] / 100, "run2": THREE[1] / 100})
