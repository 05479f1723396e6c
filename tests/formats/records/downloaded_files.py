"""Files in the layouts of NIED's CSV, CSMNC, CISMID, Kinemetrics and ASDF, of invented records."""

import io
import struct

import numpy as np

from tests.formats.harness import rows

KIKNET = tuple("123456")


def knet_csv(table, names=("N-S", "E-W", "U-D"), place="", rate=100):
    headings = ",".join(f"{name}(gal)" for name in names)
    top = (
        "K-NET CSV",
        "Event",
        "OriginTime,Latitude,Longitude,Depth(km),Magnitude",
        "2000/01/01 05:00:00,38.92,140.63,7,5.9",
        "Station",
        "Code,Latitude,Longitude,Height(m)",
        "TST001,39.6069,140.3213,34",
        "Record",
        *("SamplingFrequency(Hz)", rate, "DurationTime(s)", f"{len(table) / rate:g}"),
        *("Offset", headings, ",".join("0.00" for _ in names)),
        f"Time,RelativeTime(s),{headings}",
    )
    return "".join(f"#{line}\n" for line in top) + "".join(
        f"2000/01/01 05:00:{24 + at / rate:05.2f},{at / rate:.2f},"
        + ",".join(f"{value:.2f}" for value in row)
        + "\n"
        for at, row in enumerate(table)
    )


def csmnc(values, place="HILLTOP", old=False):
    origin = "020501 02-05-06 12-47-20 UTC" if old else "0120103 2012-01-03 05:39:57 BTM"
    station = "HILL TOP（91HIL）" if old else "91HIL"
    return (
        f"091HIL120103\n{origin}\n{place} EARTHQUAKE, SOMEWHERE,CHN\n"
        "EPICENTER  39.939N 77.339E DEPTH 9 KM\n"
        f"{'MAG. 6.0(ML)' if old else 'MAGNITUDE  4.0(Ms)'}\n"
        f"STATION: {station} 39.700N 77.599E\nSITE CONDITION: ROCK\nINSTRUMENT TYPE: ETNA\n"
        f"OBSERVING POINT: {'5TH FLOOR' if old else 'GROUND'}\nCOMP. {'V' if old else 'EW'}\n"
        f"{'' if old else 'UN'}CORRECTED ACCELERATION     UNIT: CM/SEC/SEC\n"
        f"NO. OF POINTS:  {len(values)}  EQUALLY SPACED INTERVALS OF:  0.005  SEC\n"
        f"PEAK VALUE: {max(values, key=abs):10.3f}   AT   0.01 SEC    DURATION:  1 SEC\n"
        "PRE-EVENT TIME:  20  SEC  RECORDER TIME:  2012-01-3 05:39:44.000 BTM\nCSMNC\n\n"
    ) + rows(values, 8, "%13.6E ")


def cismid(table, place="La Loma", timed=True, clock="(Local)     :  23:59:50"):
    peaks = "".join(f"{max(column, key=abs):10.2f}" for column in table.T)
    body = np.column_stack([np.arange(len(table)) / 50, table]) if timed else table
    return (
        "NATIONAL UNIVERSITY OF ENGINEERING\nJAPAN-PERU CENTER (CISMID)\n\n"
        f"1. INFORMATION ABOUT THE SEISMIC STATION\nSTATION NAME  :  {place}\n"
        "STATION CODE  :  LOM\nLATITUDE  :  -12.07\nLONGITUDE  :  -77.04\n"
        "ACCELEROMETER MODEL  :  ETNA\nSAMPLING FREQUENCY (Hz)  :   50\n\n"
        "2. INFORMATION ABOUT THE EARTHQUAKE\nDATE  :  October 17, 2016\n"
        "ORIGIN TIME (Local)  :  00:00:05\nLATITUDE  :  -10.70\nLONGITUDE  :  -78.70\n"
        "DEPTH (km)  :  24.00\nMAGNITUDE  :  5.1 ML\nINFORMATION SOURCE  :  IGP\n\n"
        f"3. INFORMATION ABOUT THE RECORD\nRECORD TIME {clock}\n"
        f"NUMBER OF SAMPLES  :  {len(table)}\nMAXIMUM ACCELERATION  :{peaks}\n"
        "DATA UNITS  :  cm/s2\n\n4. COMMENTS\nBASELINE CORRECTED\n\n5. ACCELERATION DATA\n"
        f"{'T' * timed:>16}{'EW':>16}{'NS':>16}{'UD':>16}\n"
    ) + rows(body.ravel(), body.shape[1], "%16.4f")


def evt(counts, numbers=(0, 1, 2), names=(b"N", b"E", b"Z"), hertz=(200,) * 12, scans=None):
    """100 scans a second. Channel n has a sensitivity of n + 1 volts for each g, within 2.5 V."""

    def tagged(kind, top, body=b""):
        sizes = len(top), len(body), 77, sum(top + body) % 65536
        return struct.pack(">cBBBLHHHH", b"K", 1, 1, 9, kind, *sizes) + top + body

    top = bytearray(b"KMI\x09\x00\x8c".ljust(2040, b"\0"))
    struct.pack_into(">3L", top, 0x22C, 10**9, 10**9, len(counts) // 10)
    struct.pack_into(">L", top, 0x240, scans or len(counts))
    struct.pack_into(">2H5s33sh2f", top, 0x24C, 77, len(numbers), b"HIL", b"Hilltop", 9, 50.5, 6.25)
    for number, name in zip(numbers, names, strict=True):
        struct.pack_into(">5s", top, 0x2C8 + 76 * number, name)
        struct.pack_into(">4f", top, 0x2E8 + 76 * number, 2.5, number + 1, 0.7, hertz[number])
    packed = np.asarray(counts, ">i4").view(np.uint8).reshape(len(counts) // 10, -1, 4)[..., 1:]
    frames = []
    for at, body in enumerate(packed):
        when, bits = (10**9 + at // 10, at % 10 * 100), sum(1 << number for number in numbers)
        head = struct.pack(">BBHHLHHBBH14x", 3, 9, 77, 0, when[0], bits, 100, 128, 0, when[1])
        frames.append(tagged(2, head, body.tobytes()))
    return tagged(1, bytes(top)) + b"".join(frames)


def asdf(traces, documents, change=lambda root: None):
    """`traces` are samples by NET.STA.LOC.CHA and tag. `documents` are texts by their paths."""
    import h5py

    target = io.BytesIO()
    with h5py.File(target, "w") as root:
        root.attrs["file_format"] = np.bytes_("ASDF")
        root.create_group("Waveforms")
        for (code, tag), samples in traces.items():
            name = f"Waveforms/{code.rsplit('.', 2)[0]}/{code}__2020-03-22T05:23:57__end__{tag}"
            root[name] = samples
            root[name].attrs.update(starttime=1584854637_250_000_000, sampling_rate=100.0)
        for path, text in documents.items():
            root[path] = np.frombuffer(text.encode(), np.int8)
        change(root)
    return target.getvalue()


def quakeml(*events):
    return (
        '<?xml version="1.0"?>\n<q:quakeml xmlns="http://quakeml.org/xmlns/bed/1.2" '
        'xmlns:q="http://quakeml.org/xmlns/quakeml/1.2"><eventParameters>'
        f"{''.join(events or [event()])}</eventParameters></q:quakeml>"
    )


def event(code="us70008dx7", time="2020-03-22T05:24:03.5Z", size=5.3, place=(46.0, -16.0)):
    """Its preferred origin and magnitude are not the first."""

    def origin(name, latitude):
        return f"""<origin publicID="smi:{name}"><time><value>{time}</value></time>
          <latitude><value>{latitude}</value></latitude><depth><value>10500</value></depth>
          <longitude><value>{place[1]}</value></longitude></origin>"""

    return f"""<event publicID="smi:example/query?eventid={code}&amp;format=quakeml">
      <description><type>region name</type><text>Test Ridge</text></description>
      {origin("first", 3)}{origin("best", place[0])}
      <magnitude publicID="smi:ml"><mag><value>4.4</value></mag><type>ml</type></magnitude>
      <magnitude publicID="smi:mw"><mag><value>{size}</value></mag><type>mww</type></magnitude>
      <preferredOriginID>smi:best</preferredOriginID>
      <preferredMagnitudeID>smi:mw</preferredMagnitudeID></event>"""
