"""Mexico's standard acceleration file, ASA 2.0: Spanish labels, then one column a channel."""

import re

from smtui.formats.parsing import header
from smtui.formats.parsing.fixed_width import Layout, fortran_layout, read_fixed
from smtui.formats.parsing.header import Facts
from smtui.formats.parsing.labels import Labels, first_numbers, stated_peak
from smtui.formats.parsing.orientation import orientation
from smtui.formats.parsing.reading import RawFile, Reading, make_component
from smtui.formats.parsing.sampling import check_count, check_interval
from smtui.formats.parsing.unit_names import require_unit
from smtui.model.table import Floats

NAME = "ASA"

_MOST_CHANNELS = 12
_SPARE_ROWS = 2  # the agency's files often run this far past their stated count
_DAY = 86400
# The labels of values that are given for each channel, once for C1-C6 and once for C7-C12.
_PER_CHANNEL = {
    "direction": "ORIENTACION",
    "rate": "VEL DE MUESTREO",
    "interval": "INTERVALO DE MUESTREO",
    "count": "NUM TOTAL DE MUESTRAS",
    "frequency": "FREC NAT DE SENSORES",
    "damping": "AMORTIGUAMIENTO DE SENSORES",
    "peak": "ACEL MAX Gal",
}


def detect(file: RawFile) -> bool:
    return bool(re.search(r"^\s*ARCHIVO EST.{1,2}NDAR DE ACELERACI", file.head[:3000], re.I | re.M))


def read(file: RawFile) -> list[Reading]:
    start = _first_row(file)
    labels = Labels(file.lines[:start])
    channels = _channels(file, labels)
    line = labels.line(_PER_CHANNEL["count"])
    counts = [check_count(file, header.number(each["count"]), line) for each in channels]
    unit_name = labels.text("UNIDADES DE LOS DATOS").partition("(")[0]
    unit = require_unit(file, unit_name, labels.line("UNIDADES DE LOS DATOS"))
    table = _table(file, labels, start, len(channels), max(counts))
    origin, first_sample = _times(labels)
    attributes = _attributes(labels) | origin
    readings = []
    for column, (channel, count) in enumerate(zip(channels, counts, strict=True)):
        sensor = header.transducer(
            header.number(channel["frequency"]), header.number(channel["damping"])
        )
        component = make_component(
            table[:count, column] * unit.factor,
            _interval(file, labels, channel),
            f"{unit.motion}-UC",
            attributes | sensor | _orientation(channel["direction"]),
            start=first_sample,
            channel=channel["direction"],
        )
        triple = f"C{column // 3 * 3 + 1}" if len(channels) > 3 else ""
        readings.append(Reading(component, triple, *stated_peak(channel["peak"])))
    return readings


def _first_row(file: RawFile) -> int:
    """The samples follow the second ruler. The channels' names, between the two, may be numbers."""
    opening = file.lines.find("---------+")
    closing = None if opening is None else file.lines.find("---------+", opening + 1)
    if closing is None:
        raise file.error("the file ends before its table of samples", len(file.lines) - 1)
    return first_numbers(file, closing + 1)


def _channels(file: RawFile, labels: Labels) -> list[dict[str, str]]:
    count = labels.number("NUMERO DE CANALES")
    if count not in range(1, _MOST_CHANNELS + 1):
        raise file.error("the number of channels is not 1 to 12", labels.line("NUMERO DE CANALES"))

    def cell(label: str, channel: int) -> str:
        text = labels.text(f"{label} {'C1-C6' if channel < 6 else 'C7-C12'}")
        cells = text.removeprefix("/").split("/")
        return cells[channel % 6].strip() if channel % 6 < len(cells) else ""

    return [
        {name: cell(label, channel) for name, label in _PER_CHANNEL.items()}
        for channel in range(int(count or 0))
    ]


def _table(file: RawFile, labels: Labels, start: int, columns: int, count: int) -> Floats:
    stated = fortran_layout(f"({labels.text('FORMATO DATOS').strip('()')})") or Layout(columns, 10)
    layout = Layout(columns, stated.width, stated.decimals)
    rows = len(file.lines) - start
    if not count <= rows <= count + _SPARE_ROWS:
        fault = f"there are {rows:,} rows of samples where the header gives {count:,}"
        raise file.error(fault, len(file.lines) - 1)
    return read_fixed(file, start, rows * columns, layout)[0].reshape(rows, columns)


def _interval(file: RawFile, labels: Labels, channel: dict[str, str]) -> float:
    """The rate is exact where the interval is rounded: 0.0039 s at 256 samples a second."""
    rate, interval = header.number(channel["rate"]), header.number(channel["interval"])
    line = labels.line(_PER_CHANNEL["interval"])
    rounding = stated_peak(channel["interval"])[1] / 2
    if rate and (not interval or abs(1 / rate - interval) <= rounding * 1.001):
        return check_interval(file, 1 / rate, line)
    decimation = labels.number("FACTOR DE DECIMACION") or 1
    if rate and interval and abs(decimation / rate - interval) > rounding * 1.001:
        raise file.error(f"an interval of {interval:g} s contradicts a rate of {rate:g} Hz", line)
    return check_interval(file, interval, line)


def _orientation(label: str) -> Facts:
    """A bearing or V, perhaps followed by a remark. O is west, and -V is down."""
    name = label.partition(";")[0].strip().upper()
    if name in ("-V", "V-"):
        return orientation("DOWN")
    return orientation(re.sub(r"(?<=[\dE])O$", "W", name))


def _times(labels: Labels) -> tuple[Facts, float | None]:
    """The origin, and the first sample, whose time has no date and may fall past midnight."""
    date = header.date_in(labels.text("FECHA DEL SISMO").lower(), "dmy")
    origin, first = (
        header.epoch(date, header.clock_in(labels.text(label).replace(",", ".")))
        for label in ("HORA EPICENTRO", "HORA DE LA PRIMERA MUESTRA")
    )
    if origin is not None and first is not None:
        first += round((origin - first) / _DAY) * _DAY
    return header.origin(origin, date), first


def _position(prefix: str, text: str) -> Facts:
    """Such as 16.84851 LAT. N 99.85157 LONG. W. Mexico is west even where no letter says so."""
    found = re.search(
        r"([\d.]+)\W*LAT\w*\W*([NS]?).*?([\d.]+)\W*LON\w*\W*([EWO]?)",
        text.upper().replace(",", "."),
    )
    if not found:
        return {}
    latitude = header.degrees(f"{found[1]} {found[2]}")
    return header.position(prefix, latitude, header.degrees(f"{found[3]} {found[4] or 'W'}"))


def _attributes(labels: Labels) -> Facts:
    magnitudes = re.findall(r"(M\w*)\s*=\s*(\d\.?\d*)", labels.text("MAGNITUD"), re.IGNORECASE)
    ground = labels.text("TIPO DE SUELO")
    return {
        **_position("EV", labels.text("COORDENADAS DEL EPICENTRO")),
        "EVDEPTH": labels.number("PROFUNDIDAD"),
        **header.magnitude({kind: float(value) for kind, value in magnitudes}),
        "STID": labels.text("CLAVE DE LA ESTACION"),
        "STNAME": labels.text("NOMBRE DE LA ESTACION"),
        **_position("ST", labels.text("COORDENADAS DE LA ESTACION")),
        # Rock is the one description that settles the class. Any other is kept as a remark.
        "SOIL": "1" if ground.upper().startswith("ROCA") else None,
        "COMMENT": ground and f"Soil: {ground}"[:80],
        "INSTRTYPE": labels.text("MODELO DEL ACELEROGRAFO"),
    }
