"""The layout of Caltech's volumes I and II, which CSMIP, USC, RENADIC and BHRC inherited.

A channel is 13 lines of text (25 in volume II), 100 integers, 50 reals (100 in volume II), and
its data. Each agency words the text in its own way, and its module reads that.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

from smtui.formats.parsing import header
from smtui.formats.parsing.fixed_width import Layout, fortran_layout, read_fixed
from smtui.formats.parsing.reading import RawFile, Reading, make_component
from smtui.formats.parsing.sampling import check_count, check_interval
from smtui.formats.parsing.uneven import Series, from_pairs
from smtui.formats.parsing.unit_names import Unit, parse_unit, require_unit
from smtui.model.units import MOTIONS, UNITS

TEXT_LINES = 13
VOLUME_1_HEADER = TEXT_LINES + 7 + 7
_VOLUME_2_TEXT = 25
_VOLUME_2_HEADER = _VOLUME_2_TEXT + 7 + 13
_END_MARK = "/&"
_BLOCK = re.compile(r"\s*(\d+) +(?:POINTS OF (ACC|VEL|DIS)\w* DATA|(ACC)ELEROGRAM POINTS)", re.I)
_POSITION = re.compile(r"(\d+\.\d*) *([NS])[, ]*(\d+\.\d*) *([EW])", re.IGNORECASE)
_FRACTION = re.compile(r"\.\d*(?:E[-+ ]\d\d)?", re.IGNORECASE)


@dataclass(frozen=True)
class Block:
    """One series, in cm and s."""

    series: Series
    datatype: str
    stated_peak: float | None = None
    peak_tolerance: float = 0.0


@dataclass(frozen=True)
class Channel:
    text: list[str]  # the 13 lines of volume I, which volume II repeats after its title
    more: str  # the rest of volume II's text
    reals_line: int
    blocks: list[Block]


@dataclass(frozen=True)
class Description:
    """What an agency's module makes of a channel's text."""

    facts: header.Facts = field(default_factory=dict)
    label: str = ""
    sensor: str = ""
    start: float | None = None


def channels(file: RawFile, *, end_marks: bool) -> Iterator[Channel]:
    """Each channel in turn. With `end_marks`, one that lacks its '/&' line is cut short."""
    line = 0
    while (line := skip_blanks(file, line)) < len(file.lines):
        title = file.lines[line].lstrip().upper()
        if title.startswith("CORRECTED ACC"):
            channel, line = _volume_2(file, line)
        elif "UNCORRECTED ACC" in title:
            channel, line = _volume_1(file, line)
        else:
            raise file.error("the file goes on past the samples that its header states", line)
        line = end_of_channel(file, line, required=end_marks)
        yield channel


def skip_blanks(file: RawFile, line: int) -> int:
    while line < len(file.lines) and not file.lines[line].strip(" \t\0\x1a"):
        line += 1
    return line


def end_of_channel(file: RawFile, line: int, *, required: bool) -> int:
    line = skip_blanks(file, line)
    if line < len(file.lines) and file.lines[line].lstrip().startswith(_END_MARK):
        return line + 1
    if required:
        fault = f"the mark '{_END_MARK}' that ends a channel is due after its stated samples"
        raise file.error(fault, min(line, len(file.lines) - 1))
    return line


def readings(found: list[Channel], describe: Callable[[Channel], Description]) -> list[Reading]:
    result = []
    for channel in found:
        about = describe(channel)
        for block in channel.blocks:
            series = block.series
            remarks = filter(None, (about.facts.get("COMMENT"), series.remark))
            component = make_component(
                series.samples,
                series.dt,
                block.datatype,
                {
                    **transducer(channel.text),
                    **about.facts,
                    "COMMENT": ". ".join(map(str, remarks)),
                },
                start=None if about.start is None else about.start + series.delay,
                channel=about.label,
            )
            result.append(Reading(component, about.sensor, block.stated_peak, block.peak_tolerance))
    return result


def noting_absent(file: RawFile, found: list[Reading], held: int, due: int) -> list[Reading]:
    """Warns of a file that stops between two channels, where nothing else shows the cut."""
    if held >= due:
        return found
    notice = f"{file.name}: it holds {held} of the record's {due} channels. It may be cut short."
    return [replace(each, component=replace(each.component, notices=(notice,))) for each in found]


def transducer(text: list[str]) -> header.Facts:
    period = header.number_after("INSTR PERIOD", text[9])
    facts = header.transducer(None, header.number_after("DAMPING", text[9]), period)
    return facts | {"FREQ": round(float(facts["FREQ"]), 2) if facts["FREQ"] else None}


def position(prefix: str, text: str) -> header.Facts:
    """From decimal degrees with their letters: 34.063N, 117.785W."""
    found = _POSITION.search(text)
    if not found:
        return {}
    latitude, longitude = header.degrees(found[1] + found[2]), header.degrees(found[3] + found[4])
    return header.position(prefix, latitude, longitude)


def stated_count(file: RawFile, start: int, text: list[str]) -> int:
    return check_count(file, header.number_after(r"NO\. OF POINTS", text[10]), start + 10)


def stated_unit(file: RawFile, start: int, text: list[str]) -> Unit:
    name = header.find(r"UNITS.*?\b(?:AND|IS) +(\S+)", text[11]).rstrip(".,")
    return _unit_of(file, name, start + 11, "A")


def layout_of(file: RawFile, line: int) -> Layout:
    """The layout of a block that states none, from the decimal points of its first line."""
    numbers = list(_FRACTION.finditer(file.header(line, 1)[0][:200]))
    if not numbers:
        raise file.error("numbers are due here", line)
    width = numbers[1].start() - numbers[0].start() if len(numbers) > 1 else numbers[0].end()
    return Layout(len(numbers), width, indent=max(numbers[-1].end() - width * len(numbers), 0))


def _volume_1(file: RawFile, start: int) -> tuple[Channel, int]:
    text = file.header(start, VOLUME_1_HEADER + 1)[:TEXT_LINES]
    line = start + VOLUME_1_HEADER
    if _BLOCK.match(file.lines[line]):
        series, end = _announced(file, line, "A", lambda: stated_unit(file, start, text))
    else:
        count, layout = stated_count(file, start, text), layout_of(file, line)
        pairs, end = read_fixed(file, line, 2 * count, layout, "times and values")
        pairs[1::2] *= stated_unit(file, start, text).factor
        series = from_pairs(file, pairs, line, layout.per_line)
    # The peak has a unit of its own: g, even where the data are in g/10.
    block = _with_peak(Block(series, "A-UC"), r"\bMAX", text[11])
    return Channel(text, "", start + TEXT_LINES + 7, [block]), end


def _volume_2(file: RawFile, start: int) -> tuple[Channel, int]:
    lines = file.header(start, _VOLUME_2_HEADER + 1)
    more = "\n".join(lines[1 + TEXT_LINES : _VOLUME_2_TEXT])
    line, blocks = start + _VOLUME_2_HEADER, []
    while line < len(file.lines) and (announced := _BLOCK.match(file.lines[line])):
        motion = (announced[2] or announced[3])[0].upper()
        series, line = _announced(file, line, motion, None)
        blocks.append(_with_peak(Block(series, motion), rf"PEAK +{MOTIONS[motion]}", more))
    if not blocks:
        raise file.error("the line that counts the points of acceleration is due", line)
    return Channel(lines[1 : 1 + TEXT_LINES], more, start + _VOLUME_2_TEXT + 7, blocks), line


def _announced(
    file: RawFile, line: int, motion: str, header_unit: Callable[[], Unit] | None
) -> tuple[Series, int]:
    """An evenly spaced block, from the line that gives its count, interval and perhaps unit."""
    text = file.lines[line]
    count = check_count(file, header.number(text), line)
    rate = header.number(header.find(r"AT +([\d.]+) +PTS/SEC", text))
    dt = check_interval(file, 1 / rate if rate else header.number_after("SPACED AT", text), line)
    name = header.find(r"(?:UNITS(?::| OF)|, IN) +([^\s)]+)", text).rstrip(".,")
    if name or header_unit is None:
        unit = _unit_of(file, name or UNITS[motion], line, motion)
    else:
        unit = header_unit()
    values, end = read_fixed(
        file, line + 1, count, fortran_layout(text) or layout_of(file, line + 1)
    )
    return Series(values * unit.factor, dt), end


def _unit_of(file: RawFile, name: str, line: int, motion: str) -> Unit:
    unit = require_unit(file, name, line)
    if unit.motion != motion:
        raise file.error(f"the unit is not one of {MOTIONS[motion]}", line)
    return unit


def _with_peak(block: Block, label: str, text: str) -> Block:
    found = re.search(rf"{label} *= *({header.NUMBER}) *([A-Z][A-Z/\d]*)", text, re.IGNORECASE)
    unit = parse_unit(found[2]) if found else None
    if not found or not unit:
        return block
    peak, step = float(found[1]), max(header.last_digit(found[1]), 0.001)
    return replace(block, stated_peak=peak * unit.factor, peak_tolerance=step * unit.factor)
