"""Files of an invented earthquake, in the layouts of the networks outside America and K-NET."""

import numpy as np

from tests.formats.harness import rows


def three(counts):
    """Three different columns from one."""
    return np.column_stack((counts, counts[::-1], -counts))


def esm(values, **changes):
    lines = {
        "EVENT_NAME": "TEST_VALLEY",
        "EVENT_ID": "IT-2016-0001",
        "EVENT_DATE_YYYYMMDD": "20160824",
        "EVENT_TIME_HHMMSS": "013632",
        "EVENT_LATITUDE_DEGREE": "42.6983",
        "EVENT_LONGITUDE_DEGREE": "-13.2335",
        "EVENT_DEPTH_KM": "8.1",
        "MAGNITUDE_W": "6.2",
        "MAGNITUDE_W_REFERENCE": "RCMT",
        "MAGNITUDE_L": "",
        "MAGNITUDE_L_REFERENCE": "",
        "FOCAL_MECHANISM": "Normal faulting",
        "NETWORK": "IT",
        "STATION_CODE": "0042",
        "STATION_NAME": "Hilltop: upper",
        "STATION_LATITUDE_DEGREE": "42.632460",
        "STATION_LONGITUDE_DEGREE": "13.286176",
        "LOCATION": "00",
        "VS30_M/S": "670",
        "EPICENTRAL_DISTANCE_KM": "8.5",
        "DATE_TIME_FIRST_SAMPLE_YYYYMMDD_HHMMSS": "20160824_013630.250",
        "DATE_TIME_FIRST_SAMPLE_PRECISION": "milliseconds",
        "SAMPLING_INTERVAL_S": "0.005000",
        "NDATA": len(values),
        "STREAM": "HGE",
        "UNITS": "cm/s^2",
        "INSTRUMENT": "sensor = Episensor [Unknown] | digitizer = Etna [Unknown]",
        "INSTRUMENT_ANALOG/DIGITAL": "D",
        "INSTRUMENTAL_FREQUENCY_HZ": "50",
        "INSTRUMENTAL_DAMPING": "0.7",
        "PGA_CM/S^2": f"{max(values, key=abs):.6f}",
        "LOW_CUT_FREQUENCY_HZ": "0.100",
        "HIGH_CUT_FREQUENCY_HZ": "30.000",
        "HEADER_FORMAT": "DYNA 1.2",
        "DATA_TYPE": "ACCELERATION",
        "PROCESSING": "manual",
        "USER5": "",
    } | changes
    return "".join(f"{key}: {value}\n" for key, value in lines.items()) + rows(values, 1, "%.6f")


def sigma(values, place="Hilltop", direction="WE"):
    lines = {
        "Event Date & Time": "2009-04-06 01:32:39",
        "Station Code / Name": f"77 / {place}",
        "Orientation": direction,
        "Filter Cut-off Frequency (Hz)": "0.100 - 18.000",
        "Time Increment (s)": "0.005",
        "Number of Data": len(values),
        "PGA (m/s/s)": f"{np.abs(values).max():.7E}",
    }
    top = "".join(f"{key:<30}: {value}\n" for key, value in lines.items())
    return top + "Accelaration time series in m/s/s\n" + rows(values, 5, "%14.7E")


def cwb(table, place="Hilltop", zone="(GMT+08)", order="U(+); N(+); E(+)", unit="gal"):
    peaks = "".join(
        f"#AmplitudeMAX. {name}:{column.max():9.3f}~{column.min():9.3f}\n"
        for name, column in zip(order[::6], table.T, strict=True)
    )
    times = np.arange(len(table)) / 50
    return (
        f"#Earthquake Information\n#Origin Time{zone}: 2018/01/01-03:50:42\n"
        "#EpicenterLongitude(E): 121.5\n#EpicenterLatitude(N): 24.25\n#Depth(km): 12.0\n"
        "#Magnitude(Ml): 6.1\n\n#Station Information\n#StationCode: TST\n"
        f"#StationName: {place}\n#StationLongitude(E): 120.75\n#StationLatitude(N): 22.5\n"
        f"#InstrumentKind: A900 (T0001.263 )\n#StartTime{zone}: 2018/01/01-03:50:29.500\n"
        f"#RecordLength(sec): {len(table) / 50:g}\n#SampleRate(Hz): 50\n"
        f"#AmplitudeUnit:  {unit}. DCoffset(corr)\n{peaks}#DataSequence: Time {order}\n"
        "#Data: 4F10.3 \n" + rows(np.column_stack((times, table)).ravel(), 4, "%10.3f")
    )


def nsmn(table, place="HILLTOP"):
    north, east, up = np.abs(table).max(axis=0)
    lines = {
        "PLACE": place,
        "EARTHQUAKE DATE": "2017/07/02 22:31:09 (GMT)",
        "EPICENTER COORDINATES": "36.50000N-27.25000E",
        "EARTHQUAKE DEPTH (km)": "19.5",
        "EARTHQUAKE MAGNITUDE": "6.5 Mw",
        "STATION ID": "0901",
        "STATION COORDINATES": "37.75000N-27.50000E",
        "RECORDER TYPE": "Guralp cmg5td",
        "RECORD TIME": "02/07/2017 22:30:58.500000 (GMT)",
        "NUMBER OF DATA": len(table),
        "SAMPLING INTERVAL (sec)": "0.01",
        "RAW PGA VALUES (gal)": f"(N-S) {north:.6f} (E-W) {east:.6f} (U-D) {up:.6f}",
    }
    return (
        "STRONG GROUND MOTION RECORDS OF TURKIYE\n"
        + "".join(f"{key:<24}: {value}\n" for key, value in lines.items())
        + "Copyright\n       N-S          E-W          U-D\n"
        + rows(table.ravel(), 3, "%13.6f")
    )


def jma(table, site="9A1丘の上", rate=1, pad=""):
    top = (
        f"SITE CODE= {site}    ,32.5000,130.7500, 11,6.5,42370.1250000,  3.40,  5.77",
        " LAT.=   32.2500",
        " LON.=  130.5000",
        f" SAMPLING RATE= {rate}Hz",
        " UNIT  = gal(cm/s/s)",
        "INITIAL TIME = 2016 01 01 02 59 50",
        " NS,EW,UD",
    )
    lines = (*top, *("{:.3f},{:.3f},{:.3f}".format(*row) for row in table))
    return "".join(f"{line}{pad}\n" for line in lines)


def asa(table, place="LA LOMA", directions=("V", "N90E", "S10W"), spare=0, **changes):
    def per_channel(label, unit, values):
        halves = {"C1-C6": values[:6], "C7-C12": values[6:]}
        return {
            f"{label}, {half} {unit}": "".join(f"/{v}" for v in halves[half]) for half in halves
        }

    count = len(directions)
    lines = {
        "VERSION DEL FORMATO": "2.0",
        "NOMBRE DE LA ESTACION": place,
        "CLAVE DE LA ESTACION": "LOMA",
        "COORDENADAS DE LA ESTACION": f"19.25 LAT. N\n{'':39}: 99.5 LONG. W",
        "TIPO DE SUELO": "ROCA",
        "MODELO DEL ACELEROGRAFO": "DCA-333",
        "NUMERO DE CANALES": count,
        **per_channel("ORIENTACION", "(rumbo;orientacion)", directions),
        **per_channel("VEL. DE MUESTREO", "(muestras/s)", [256] * count),
        **per_channel("FREC. NAT. DE SENSORES", "(Hz)", range(30, 30 + count)),
        **per_channel("AMORTIGUAMIENTO DE SENSORES", "", [" "] * count),
        **per_channel("INTERVALO DE MUESTREO", "(s)", [0.0039] * count),
        "FECHA DEL SISMO [GMT]": "2003/12/31",
        "HORA EPICENTRO (GMT)": "23:58:02.7",
        "MAGNITUD(ES)": "/Mb=5.2/Mw=5.8",
        "COORDENADAS DEL EPICENTRO": f"17.30 LAT. N\n{'':39}: 101.36 LONG. O",
        "PROFUNDIDAD FOCAL (Km)": "14",
        "HORA DE LA PRIMERA MUESTRA (GMT)": "00:00:01",
        **per_channel("NUM. TOTAL DE MUESTRAS", "", [len(table)] * count),
        **per_channel("ACEL. MAX.(Gal)", "", [f"{max(c, key=abs):.2f}" for c in table.T]),
        "UNIDADES DE LOS DATOS": "Gal (cm/s/s)",
        "FORMATO DATOS (FORTRAN,10 campos/dato)": f"{count}F10.2",
    } | changes
    ruler = "---------+" * 8 + "\n"
    values = np.vstack((table, np.ones((spare, count)))).ravel()
    return (
        "*****\n   INSTITUTO DE PRUEBA\n*****\nARCHIVO ESTANDAR DE ACELERACION:\n"
        + "".join(f"{key:<39}: {value}\n" for key, value in lines.items())
        + f"DATOS DE ACELERACION:\n{ruler}{rows(directions, count, '%10s')}{ruler}"
        + rows(values, count, "%10.2f")
    )


def geonet(table, place="Hilltop School", corrected=False, east="E"):
    """A corrected file holds each column as acceleration, then a tenth and a hundredth of it."""
    count, text = len(table), ""
    for name, column in zip(("N28W", "S62W", "Up"), table.T, strict=True):
        series = [column, column / 10, column / 100] if corrected else [column]
        peaks = [f"peak {max(each, key=abs):8.3f}" for each in series] + ["unevaluated"] * 2
        lead, more = (250, count) if corrected else (0, 0)
        integers = [2016, 11, 13, 11, 2, 565, 0, 0, 2016, 11, 42, 30, 0, 179, 45, 0, 15, 0, 13, 11]
        integers += [42, 15, 0, 173, 0, 36, 332, 332, 198, 9]
        integers += [count, lead, lead, count, more, more, 0, 0, 2, 19715]
        reals = [200, 0.7, *[0] * 22, 0.005, 0.02 if corrected else 0.005, *[0] * 34]
        text += (
            f"{'Corrected' if corrected else 'Uncorrected'} accelerogram 20161113_110256_TEST_20\n"
            f"Site TEST      42 15 00S  173 00 36E     Cusp file:  x\n{place}\n"
            "Instrument Cusp_104\nResolution: 18-bit\nAccelerogram\n5 km south of Test\n"
            "2016 November 13         11:02:56 UT\n"
            f"Epicentre  42 30 00S 179 45 00{east}  Dist    9km  Depth   15km Mw 7.82\n"
            f"Number of points {count}\nData\nFilter\nComponent {name}\n"
            f"Acceleration:  {peaks[0]}\nVelocity: {peaks[1]}\nDisplacement: {peaks[2]}\n"
            + rows(integers, 10, "%8d")
            + rows(reals, 10, "%8.3f")
            + "".join(rows(each, 10, f"%8.{decimals}f") for decimals, each in enumerate(series, 1))
        )
    return text
