"""Writing CAF, the exchange format: one component a file. docs/reference/caf.md defines it."""

import json
import re
from collections.abc import Iterator

import numpy as np

from smtui.errors import DataError
from smtui.formats.records.caf import OWN_KEYS, VERSION, checksum
from smtui.formats.writers.exponential import exponential_lines
from smtui.formats.writers.unit import Unit
from smtui.model.attributes import (
    ATTRIBUTES,
    POINTERS,
    attribute,
)
from smtui.model.component import Component, Samples
from smtui.model.field import Value
from smtui.text.display import printable


def write_caf(component: Component, unit: Unit | None = None) -> bytes:
    """The file for a component. Samples are rounded to float32, as a database holds them.

    In another `unit`, nine digits still restore them, and so the checksum.
    """
    factor, units = unit or (1.0, component.unit)
    with np.errstate(over="ignore"):
        samples = np.asarray(component.samples, "<f4")
    name = printable(component.recid) or "The component"
    if not len(samples):
        raise DataError(f"{name} has no samples to write. Leave it out of the selection.")
    if not (finite := np.isfinite(samples)).all():
        raise DataError(
            f"{name}: sample {int(np.argmin(finite)) + 1:,} is not a finite number, which CAF "
            "cannot hold. If it is from another program's .W file, try --sample-type '>f4'. "
            "Else cut it out with --window."
        )
    lines = [f"{key:<9} = {_spelled(value)}" for key, value in _entries(component, samples, units)]
    top = "\n".join([f"CAF {VERSION}", *lines, "DATA\n"])
    written = samples if factor == 1 else samples.astype(np.float64) * factor
    return b"".join([top.encode(), *exponential_lines(written), b"END\n"])


def _entries(component: Component, samples: Samples, units: str) -> Iterator[tuple[str, Value]]:
    own: dict[str, Value] = {"NSAMP": len(samples), "SMPRATE": component.dt}
    values = {**component.attributes, **own, "DATATYPE": component.datatype}
    for name in ATTRIBUTES:
        if name not in POINTERS and values.get(name, "") != "":
            yield name, values[name]
    if component.start is not None:
        yield "ETIME", component.start
    yield "UNITS", units
    if component.channel:
        yield "CHANNEL", component.channel
    yield "CRC32", f"{checksum(samples):08X}"
    others = {name: value for name, value in values.items() if name not in ATTRIBUTES}
    for name, value in {**others, **component.extras}.items():
        key = re.sub(r"^#|=|\?", "_", printable(name).strip().upper()) or "_"
        yield f"X_{key}" if attribute(key) or key in OWN_KEYS else key, value
    for step in component.history:
        yield "HISTORY", step


def _spelled(value: Value) -> str:
    """A number with every digit that it needs, or text on one line: quoted if it must be."""
    if not isinstance(value, str):
        return repr(float(value)).removesuffix(".0")
    if value and value == printable(value).strip() and not value[0] == value[-1] == '"':
        return value
    quoted = json.dumps(value, ensure_ascii=False)
    return "".join(each if printable(each) == each else f"\\u{ord(each):04x}" for each in quoted)
