"""Scripts that load exported files into an OpenSees model, in Python and in Tcl."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from string import Template, ascii_letters, digits

from smtui.formats.writers.axes import axis_number, direction_label
from smtui.model.component import Component
from smtui.model.units import G

LOADER_NAMES = ("motions.py", "motions.tcl")

_IN_CM = {"g": G, "cm/s2": 1.0, "cm/s": 1.0, "cm": 1.0, "m/s2": 100.0, "m/s": 100.0, "m": 100.0}
_PLAIN_IN_TCL = frozenset(ascii_letters + digits + " _.,+-/()")

_PYTHON = Template('''\
"""Ground motions for OpenSeesPy, exported by smtui. Any scale factor is already in the files.

    import motions
    for number in motions.RECORDS:
        ...  # build the model
        dt, steps = motions.excite(number, "m")
        ops.analyze(steps, dt)
"""

import os

FOLDER = os.path.dirname(os.path.abspath(__file__))
CENTIMETRES = {"m": 100.0, "cm": 1.0, "mm": 0.1, "in": 2.54, "ft": 30.48}

# By file. A value of 1 in the file is "size" in cm and s. "axis" is 1 or 2, or 3 for a vertical.
# The size is negative for a file that counts downwards, so that every vertical acts upwards.
MOTIONS = {
$motions}

# The files of each record.
RECORDS = {
$records}


def time_series(tag, name, length):
    """Define a Path series from one file, for a model in m, cm, mm, in or ft. Gives (dt, steps)."""
    import openseespy.opensees as ops

    motion = MOTIONS[name]
    path, factor = os.path.join(FOLDER, name), motion["size"] / CENTIMETRES[length]
    ops.timeSeries("Path", tag, "-dt", motion["dt"], "-filePath", path, "-factor", factor)
    return motion["dt"], motion["count"]


def excite(number, length, dofs=(1, 2, 3), tag=101):
    """Shake the base with a record: its two horizontals and its vertical along `dofs`.

    A dof of 0, or one left off the end, leaves that component out. Series and patterns take the
    tags from `tag` to `tag + 2`. Gives (dt, steps) for the whole record.
    """
    import openseespy.opensees as ops

    spans = []
    for name in RECORDS[number]:
        axis = MOTIONS[name]["axis"]
        if MOTIONS[name]["motion"] != "A" or not axis:
            raise ValueError(name + " is not an acceleration of known direction")
        if axis <= len(dofs) and dofs[axis - 1]:
            own = tag + axis - 1
            spans.append(time_series(own, name, length))
            ops.pattern("UniformExcitation", own, dofs[axis - 1], "-accel", own)
    dt = min(step for step, _ in spans)
    return dt, max(round(step * count / dt) for step, count in spans)
''')

_TCL = Template("""\
# Ground motions for OpenSees, exported by smtui. Any scale factor is already in the files.
#
#     source motions.tcl
#     foreach number [dict keys $$motions::records] {
#         # build the model
#         lassign [motions::excite $$number m] dt steps
#         analyze $$steps $$dt
#     }

namespace eval motions {
    variable folder [file dirname [file normalize [info script]]]
    variable centimetres {m 100.0 cm 1.0 mm 0.1 in 2.54 ft 30.48}
    variable motions {}
    variable records {}
}

# By file. A value of 1 in the file is "size" in cm and s. "axis" is 1 or 2, or 3 for a vertical.
# The size is negative for a file that counts downwards, so that every vertical acts upwards.
$motions
# The files of each record.
$records
# Define a Path series from one file, for a model in m, cm, mm, in or ft. Gives dt and steps.
proc motions::time_series {tag name length} {
    variable folder
    variable centimetres
    variable motions
    set motion [dict get $$motions $$name]
    set factor [expr {[dict get $$motion size] / [dict get $$centimetres $$length]}]
    set dt [dict get $$motion dt]
    timeSeries Path $$tag -dt $$dt -filePath [file join $$folder $$name] -factor $$factor
    return [list $$dt [dict get $$motion count]]
}

# Shake the base with a record: its two horizontals and its vertical along the dofs. A dof of 0, or
# one left off the end, leaves that component out. Series and patterns take three tags from "tag".
# Gives dt and steps for the whole record.
proc motions::excite {number length {dofs {1 2 3}} {tag 101}} {
    variable motions
    variable records
    set dt Inf
    set seconds 0
    foreach name [dict get $$records $$number] {
        set axis [dict get $$motions $$name axis]
        if {[dict get $$motions $$name motion] ne "A" || $$axis == 0} {
            error "$$name is not an acceleration of known direction"
        }
        set dof [lindex $$dofs [expr {$$axis - 1}]]
        if {$$dof eq "" || $$dof == 0} continue
        set own [expr {$$tag + $$axis - 1}]
        lassign [time_series $$own $$name $$length] step count
        pattern UniformExcitation $$own $$dof -accel $$own
        set dt [expr {min($$dt, $$step)}]
        set seconds [expr {max($$seconds, $$step * $$count)}]
    }
    return [list $$dt [expr {round($$seconds / $$dt)}]]
}
""")


@dataclass(frozen=True)
class Motion:
    """One exported file."""

    file: str
    recid: str
    earthquake: str
    station: str
    direction: str
    axis: int  # 1 or 2 for a horizontal, 3 for a vertical, 0 if unknown
    motion: str
    dt: float
    count: int
    unit: str

    @classmethod
    def of(cls, component: Component, unit: str) -> "Motion":
        level = component.is_horizontal or component.number("HORANG") is not None
        return cls(
            "",
            component.recid,
            component.text("EVNAME") or component.text("EVID"),
            component.text("STNAME") or component.text("STID"),
            direction_label(component),
            3 if component.is_vertical else (axis_number(component) or 1) if level else 0,
            component.motion,
            component.dt,
            len(component.samples),
            unit,
        )

    def facts(self) -> dict[str, str | float]:
        own = {name: value for name, value in vars(self).items() if name != "file"}
        sign = -1 if self.direction == "Down" else 1
        return own | {"dt": float(self.dt), "size": sign * _IN_CM[self.unit]}


def loaders(records: Sequence[Sequence[Motion]]) -> dict[str, bytes]:
    """Both scripts, by name. They are ASCII, and every name in them is a quoted literal."""
    records = [with_distinct_axes(record) for record in records]
    motions = [motion for record in records for motion in record]
    files = {number: [each.file for each in record] for number, record in enumerate(records, 1)}
    python = _PYTHON.substitute(
        motions="".join(f"    {each.file!a}: {each.facts()!a},\n" for each in motions),
        records="".join(f"    {number}: {names!a},\n" for number, names in files.items()),
    )
    tcl = _TCL.substitute(
        motions="".join(
            f"dict set motions::motions {_word(each.file)} "
            f"{_list(word for fact in each.facts().items() for word in fact)}\n"
            for each in motions
        ),
        records="".join(
            f"dict set motions::records {number} {_list(names)}\n"
            for number, names in files.items()
        ),
    )
    return dict(zip(LOADER_NAMES, (python.encode("ascii"), tcl.encode("ascii")), strict=True))


def with_distinct_axes(record: Sequence[Motion]) -> list[Motion]:
    """In order of axis. The horizontals are 1 and 2, and a lone unknown direction is 1."""
    ordered = sorted(record, key=lambda each: each.axis or 4)
    level = [
        each for each in ordered if each.axis in (1, 2) or (len(record) == 1 and not each.axis)
    ]
    axes = {each.file: number if number < 3 else 0 for number, each in enumerate(level, 1)}
    return [replace(each, axis=axes.get(each.file, each.axis)) for each in ordered]


def _list(words: Iterable[str | float]) -> str:
    return f"[list {' '.join(map(_word, words))}]"


def _word(value: str | float) -> str:
    """In quotes, with every character that Tcl could act on as its number."""
    if not isinstance(value, str):
        return repr(value)
    data = value.encode("utf-16-be", "replace")
    units = (int.from_bytes(data[at : at + 2]) for at in range(0, len(data), 2))
    spelled = (chr(unit) if chr(unit) in _PLAIN_IN_TCL else f"\\u{unit:04x}" for unit in units)
    return f'"{"".join(spelled)}"'
