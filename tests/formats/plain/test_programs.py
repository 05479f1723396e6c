"""Files as programs and loggers write them, and headings as people write them."""

import numpy as np
import pytest

from smtui.formats.recognition import looks_like_table
from tests.formats.harness import components, read
from tests.formats.plain.printed import (
    COUNT,
    GAL,
    THREE,
    TIMES,
    G,
    beside,
    column,
    is_right,
    refusal,
    table,
)

IN_G = GAL / G
PAIRS = np.column_stack((TIMES, IN_G)).ravel()
VELOCITY = np.concatenate([[0], np.cumsum(GAL[1:] + GAL[:-1]) * 0.005])
DISPLACEMENT = np.concatenate([[0], np.cumsum(VELOCITY[1:] + VELOCITY[:-1]) * 0.005])
CLOCK = [f"12:00:{time:05.2f}" for time in TIMES]


def cards(values):
    lines = column(values, 8, "%9.6f").splitlines()
    return "".join(f"{line:72}{number:7d}\n" for number, line in enumerate(lines, 1))


def dated(form):
    return [form.format(clock) for clock in CLOCK]


NEED_A_UNIT = {
    "DEEPSOIL": "240 0.01\n" + table(TIMES + 0.01, IN_G, separator="\t"),
    "DEEPSOIL from a spreadsheet": "240,0.01,,\n" + table(TIMES, IN_G, [""] * COUNT, [""] * COUNT),
    "RspMatch": "  Time history matched to spectrum: a.tgt\n  240  0.0100  20\n" + column(IN_G, 5),
    "eqsig": "m1\n240 0.0100\n" + column(IN_G),
    "count and interval, two a line": "240 0.01\n" + column(IN_G, 2),
    "interval, then count": "0.01\n240\n" + column(IN_G),
    "SAP2000": column(PAIRS, 6),
    "SAP2000, a short last line": column(PAIRS, 14),
    "SAP2000, filled with zeros": column(np.append(PAIRS, [0] * 10), 14),
    "Abaqus": "*Amplitude, name=EQ\n" + column(PAIRS, 8, "%.7g, ").replace(", \n", "\n"),
    "SHAKE, padded": "Number of points: 240, dt = 0.01\n" + column(np.append(IN_G, [0] * 16), 8),
    "SHAKE, numbered cards": "  240  0.01  A motion\n" + cards(IN_G),
    "SHAKE91": '"An eqk","A hill","H1_90","init. vel:"," .307 c/s","disp: -0.016 cm"\n'
    '"Total No. of Points :",240,"@ DT =",.01\n'
    '"Peak Acceleration (g) =",.1019716,"@ Time (sec) :",1.92\n' + column(IN_G, 8),
    "touching exponents": "dt=0.01\n" + column(IN_G, 6, "%12.5E"),
    "Fortran doubles": "dt=0.01\n" + column(IN_G, 4).replace("e", "D"),
    "five words over five numbers": "dt=0.01\nA record of some earthquake\n" + column(IN_G, 5),
    "two words over two numbers": "Acceleration NS\n" + table(TIMES, IN_G, separator=" "),
    "three words over three": "Acceleration in g\n"
    + table(range(COUNT), TIMES, IN_G, separator=" "),
    "OpenSees recorder": table(TIMES + 0.01, IN_G, separator=" "),
    "MATLAB -ascii": table(TIMES, IN_G, separator="", field="%16.7e"),
    "MATLAB writetable": "Var1,Var2\n" + table(TIMES, IN_G),
    "pandas, no names": "0,1\n" + table(TIMES, IN_G, field="%.8f"),
    "pandas, no names, an index": ",0,1\n" + table(range(COUNT), TIMES, IN_G),
    "pandas, read and saved again": "Unnamed: 0,time,acc\n" + table(range(COUNT), TIMES, IN_G),
    "R": '"","t","acc"\n' + table([f'"{n + 1}"' for n in range(COUNT)], TIMES, IN_G),
    "time last": table(IN_G, TIMES),
    "a time for each row": "dt = 0.01\nNPTS = 240\n" + table(TIMES[::5], *IN_G.reshape(-1, 5).T),
}
NEED_NOTHING = {
    "SeismoSignal": "An earthquake of January 16, 1995.\nSource: a database\n"
    "Recording station: KAKOGAWA(CUE90)\nFrequency range: 0.1-unknown\nTime[s] Accel[g]\n"
    + table(TIMES, IN_G, separator="\t"),
    "SHAKE2000": "Acceleration Units: (g's)   No. Values: 240   Time Step: 0.01 (secs)\n"
    "Data Format: (8F9.6)   No. Header Lines: 2\n" + column(IN_G, 8, "%9.6f"),
    "OpenSees example": "Data for a record of 1940 North South Component\n"
    "240 points at equal spacing of 0.01 sec\nPoints are listed in the format of 8F10.5, i.e., 8 "
    "points across in a row with 5 decimal places\nThe units are (g)\n"
    + column(IN_G, 8, "%10.6f")
    + "*** End Data ***\n",
    "ObsPy SLIST": "TIMESERIES XX_ABC__HNZ_D, 240 samples, 100 sps, 2009-08-24T00:20:03.000000, "
    "SLIST, FLOAT, M/S**2\n" + column(GAL / 100, 6, "%.6e\t"),
    "ObsPy TSPAIR": "TIMESERIES XX_ABC__HNZ_D, 240 samples, 100 sps, 2009-08-24T12:00:00.000000, "
    "TSPAIR, FLOAT, M/S**2\n" + table(dated("2009-08-24T{}"), GAL / 100, separator="  "),
    "a Chilean header": "# Tiempo de Origen: 2015-09-16T22:54:32.000000Z\n"
    "# Tasa de muestreo: 100.0 muestras/seg\n# Numero total de muestras: 240\n"
    "# Estacion: C11O Componente: HNE\n# Latitud: -30.696 Longitud: -70.959\n"
    "# Unidades: m/seg/seg\n" + column(GAL / 100),
    "a Japanese header": "EL CENTRO NS 1940  MAX=100.0 GAL  DT=0.01  N=240 (10F8.3)\n"
    + column(GAL, 10, "%8.3f"),
    "LabVIEW": "LabVIEW Measurement\t\nWriter_Version\t2\nSeparator\tTab\nDecimal_Separator\t.\n"
    "X_Columns\tOne\nDate\t2023/09/21\nTime\t14:41:45.511\n***End_of_Header***\t\n\t\nChannels\t1\t\n"
    "Samples\t120\t\nY_Unit_Label\tg\t\nX_Dimension\tTime\t\nX0\t0.0000000000000000E+0\t\n"
    "Delta_X\t0.010000\t\n***End_of_Header***\t\t\nX_Value\tUntitled\tComment\n"
    + table(TIMES, IN_G, separator="\t"),
    "pandas, dated": ",acc_g\n" + table(dated("2020-01-01 {}0000+00:00"), IN_G),
    "date and time apart": "Date;Time;Acc (g)\n"
    + table(["17.01.1995"] * COUNT, CLOCK, IN_G, separator=";"),
    "two clocks": "Time,Elapsed (s),Acc (g)\n" + table(dated("2019/01/02 {}"), TIMES, IN_G),
    "remarks": "Time (s),Acc (g),Remarks\n" + table(TIMES, IN_G, ["checked"] * COUNT),
    "a few remarks": "Time (s),Acc (g),Notes\n"
    + table(TIMES, IN_G, ["start", *[""] * 200, '"peak, 2nd"', *[""] * 38]),
    "remarks after blanks": "t(s) acc(g) status\n"
    + table(TIMES, IN_G, ["ok", "not ok"] * 120, separator=" "),
    "a station on each row": "Station,Time (s),Acc (g)\n" + table(["ABC"] * COUNT, TIMES, IN_G),
    "temperature": "Time (s),Acc (g),Temp (C)\n" + table(TIMES, IN_G, 20 + TIMES % 0.3),
    "units in a row": "Time\tAcceleration\n[ms]\t[10^-3 g]\n"
    + table(TIMES * 1000, IN_G * 1000, separator="\t"),
    "unit of time in the title": "Time in ms, acceleration in g\n" + table(TIMES * 1000, IN_G),
    "NumPy": "# time (s) acceleration (g)\n" + table(TIMES, IN_G, separator=" ", field="%.18e"),
    "a logger's four rows": '"TOA5","CR1000"\n'
    '"TIMESTAMP","RECORD","Acc"\n"TS","RN","g"\n"","","Smp"\n'
    + table(dated('"2020-01-01 {}"'), range(500, 740), IN_G),
    "minutes and seconds": "Time,Acc (g)\n" + table([each[3:] for each in CLOCK], IN_G),
    "a channel's number": "Time,Acc (g),Channel\n" + table(TIMES, IN_G, [3] * COUNT),
    "Markdown": "| Time (s) | Acc (g) |\n|---|---|\n"
    + table([""] * COUNT, TIMES, IN_G, [""] * COUNT, separator=" | "),
}


@pytest.mark.parametrize("name", NEED_A_UNIT)
def test_a_common_layout_needs_only_its_unit(name):
    assert is_right(components(NEED_A_UNIT[name], units="g"))


@pytest.mark.parametrize("name", NEED_NOTHING)
def test_a_file_that_says_enough_needs_no_help(name):
    assert not looks_like_table(NEED_NOTHING[name].encode())
    found = components(NEED_NOTHING[name])
    assert is_right(found)
    assert found[0].notices == ()


def test_a_column_that_is_passed_over_is_named():
    for name, heading in (("remarks", "'Remarks'"), ("temperature", "'Temp (C)'")):
        assert f"passed over the column {heading}" in read(NEED_NOTHING[name])[0].understood


@pytest.mark.parametrize("row", [1, 5])
@pytest.mark.parametrize("time", ["", "#DIV/0!", "0.0?"])
def test_a_damaged_row_beside_remarks_is_named(row, time):
    lines = ("Time (s),N (g),E (g),Remarks\n" + table(TIMES, GAL, GAL, ["ok"] * COUNT)).split("\n")
    lines[row] = time + lines[row][lines[row].index(",") :]
    assert not looks_like_table("\n".join(lines).encode())
    assert f"line {row + 1}:" in refusal("\n".join(lines))[0]


def test_numbers_that_fill_their_fields_are_parted():
    values = np.abs(GAL) + 100
    assert is_right(components(column(values, 8, "%7.3f"), dt=0.01, units="gal"), [values])


@pytest.mark.parametrize(
    "headings",
    [
        "Time,NS,EW,UD",
        "time,ns,ew,ud",
        "Time,NS(gal),EW(gal),UD(gal)",
        "Time (s),Acc (NS),Acc (EW),Acc (UD)",
        '"t [s]","Acc (N-S, gal)","Acc (E-W, gal)","Acc (U-D, gal)"',
        "time_s,acc_ns_cm_s2,acc_ew_cm_s2,acc_ud_cm_s2",
        "t,accNS,accEW,accUD",
        "#    time(sec)      N-S(cm/s/s)      E-W(cm/s/s)      U-D(cm/s/s)",
        "Tiempo (s),Norte (gal),Este (gal),Vertical (gal)",
        "Время (с),С-Ю (см/с2),В-З (см/с2),Верт (см/с2)",
        "時間(秒),南北（gal）,東西（gal）,上下（gal）",
        "T,HNN,HNE,HNZ",
        "sec,000,090,UP",
    ],
)
def test_headings_give_three_directions(headings):
    separator = "," if "," in headings else " "
    found = components(f"{headings}\n{table(TIMES, *THREE, separator=separator)}", units="gal")
    assert is_right(found, THREE)
    assert [each.direction for each in found] == ["N", "E", "Up"]


def test_directions_alone_are_headings():
    found = components(f"NS,EW,UD\n{table(*THREE)}", dt=0.01, units="gal")
    assert is_right(found, THREE)
    found = components(f"Time,X (g),Y (g),Z (g)\n{table(TIMES, *(x / G for x in THREE))}")
    assert [each.direction for each in found] == ["Horizontal", "Horizontal", "Up"]


@pytest.mark.parametrize(
    ("heading", "size"),
    [
        *[
            (x, G / 1000)
            for x in ("Acc (10^-3 g)", "Acc [×10⁻³ g]", "acc_mg", "Acc (E-3 g)", "Acc (g/1000)")
        ],
        *[(x, G / 100) for x in ("Acc (0.01 g)", "Acc in 0.01 g", "a (%g)")],
        *[
            (x, G)
            for x in ("Acc/g", "Acceleration (g's)", "Sensor 10 (g)", "Acc x1 (g)", "gFx (g)")
        ],
        *[(x, 1) for x in ("Acc (gal) (corrected)", "Acc at 10 m depth (gal)", "Acc 100Hz (gal)")],
        ("Linear Acceleration x (m/s^2)", 100),
        ("acc_mps2", 100),
    ],
)
def test_a_heading_gives_its_unit_whole(heading, size):
    assert is_right(components(f"Time (s),{heading}\n{table(TIMES, GAL / size)}"))
    assert is_right(components(f"{heading}\n{column(GAL / size)}", dt=0.01))


@pytest.mark.parametrize(
    "heading",
    [
        "Acc x10^-3 (g)",
        "Acc in thousandths (g)",
        "Acc (g x 1000)",
        "Acc*1000 (g)",
        "Acc (g) x 1e-3",
        "1000 x Acc (g)",
        "Acc (g) (x1000)",
    ],
)
@pytest.mark.parametrize("options", [{}, {"units": "g"}])
def test_a_multiplier_that_may_go_either_way_is_asked_about(heading, options):
    message, readings = refusal(f"Time (s),{heading}\n{table(TIMES, IN_G * 1000)}", **options)
    assert "line 1" in message
    assert is_right(readings[0])


@pytest.mark.parametrize(
    "text",
    [
        "239\n" + column(GAL, field="%.4f"),
        "5000\n" + column(GAL, field="%.4f"),
        "300 0.01\n" + table(TIMES, GAL, separator=" "),
        "300 0.01\n" + column(GAL, 5),
        "12 7\n" + column(GAL),
    ],
    ids=lambda text: text.partition("\n")[0],
)
def test_a_first_line_that_does_not_count_the_samples_is_asked_about(text):
    message, readings = refusal(text, dt=0.01, units="gal")
    assert "line 1" in message
    assert is_right(readings[0])


def test_times_with_no_unit_may_be_milliseconds():
    for head in ("", "Time,Acc\n"):
        text = head + table(TIMES * 1000, GAL)
        assert is_right(refusal(text, units="gal")[1][0])
        assert is_right(components(text, units="gal", dt=0.01))


def test_velocity_and_displacement_are_not_taken_for_acceleration():
    series, numbers = [GAL, VELOCITY, DISPLACEMENT], table(TIMES, IN_G, VELOCITY, DISPLACEMENT)
    assert is_right(refusal(numbers, units="g")[1][0], series, datatypes="AVD")
    assert is_right(refusal(f"t,acc,vel,disp\n{numbers}", units="g")[1][1], series, datatypes="AVD")
    for title in (
        "Time [sec],Acceleration [g],Velocity [cm/sec],Displacement [cm]",
        "Acceleration in g, velocity in cm/s, displacement in cm\nt,acc,vel,disp",
        "Units: s, g, cm/s, cm",
    ):
        assert is_right(components(f"{title}\n{numbers}"), series, datatypes="AVD")


def test_uneven_pairs_are_resampled():
    times = np.round(np.cumsum(np.random.default_rng(1).uniform(0.004, 0.05, COUNT)), 4)
    (found,) = components(column(np.column_stack((times, GAL)).ravel(), 6), units="gal")
    assert (found.dt, found.peak) == (0.005, 100)
    assert len(found.samples) == round(np.ptp(times) / 0.005) + 1


def test_each_block_of_a_file_gets_a_layout():
    text = "dt = 0.01\nUnits: gal\nNS\n" + column(THREE[0], 8) + "EW\n" + column(THREE[1], 8)
    first, second = refusal(text)[1]
    assert is_right(first, THREE[:1])
    assert is_right(second, THREE[1:2])


@pytest.mark.parametrize(
    ("heading", "factor"),
    [("Scaled x1.5 (g)", 1.5), ("Acc x1000 (g)", 1000), ("Acc in g (cm/s2)", 1)],
)
def test_an_answer_about_one_column_leaves_the_others_alone(heading, factor):
    text = f"t (s),Acc (g),Acc (m/s2),{heading}\n"
    _, readings = refusal(text + table(TIMES, GAL / G, GAL / 100, GAL / G * factor))
    assert all(is_right(each[:2], [GAL, GAL]) for each in readings)
    assert any(is_right(each, [GAL] * 3) for each in readings)


def test_a_layout_that_overrules_a_headings_unit_says_so():
    text = "t (s),N (g),E (m/s2)\n" + table(TIMES, GAL / G, GAL / G)
    found = components(text, layout="units=g")
    assert is_right(found, [GAL, GAL])
    assert "'E (m/s2)' is read in g, as the layout says" in found[0].notices[0]
    assert "3 scales for 2 series" in refusal(text, layout="scale=1:2:3")[0]


@pytest.mark.parametrize("note", ["Values multiplied by 1000", "checked", "dt = 0.01 s"])
def test_a_first_row_beside_a_note_is_not_taken_for_headings(note):
    text = "Units: g\n" + beside(table(np.abs(GAL), np.abs(GAL)), {0: [note]})
    assert "line 2:" in refusal(text, dt=0.01, units="g")[0]


def test_a_point_before_an_exponent_parts_no_thousands():
    text = "dt = 4.000E-03 s, in gal\n" + table(GAL, GAL, separator=";").replace(".", ",")
    assert is_right(components(text), [GAL, GAL], dt=0.004)


def test_a_percent_sign_apart_from_its_g_may_be_a_comments():
    _, readings = refusal("# % g\n" + column(GAL / G), dt=0.01)
    assert any(map(is_right, readings))


def test_a_count_under_another_number_is_no_sample():
    assert is_right(
        components(f"dt = 0.01 s, in gal\n1995\n{COUNT}\n" + column(30 * GAL)), [30 * GAL]
    )


def test_a_lone_number_beside_the_rows_is_no_series():
    text = "dt = 0.01 s, in gal\n" + beside(table(*THREE), {0: [0.1, 0.52]})
    assert is_right(refusal(text)[1][0], THREE)
