import smtui
from smtui.analysis.copies import superseded
from smtui.model.attributes import PARAMETERS
from smtui.model.table import MemoryTable
from tests.agency_files import imported, knet_record
from tests.cli.test_select import smtui as run


def test_the_latest_processed_version_stands_for_a_recording():
    rows = [
        ("A", "MAIN", "A-UC", 90, True),
        ("A", "MAIN", "A-UC", 0, False),  # only the horizontals were processed
        ("A", "MAIN-P1", "A", 90, True),
        ("A", "MAIN-P2", "A", 90, False),
        ("A", "BOREHOLE", "A-UC", 90, False),
        ("B", "MAIN", "A-UC", 90, True),
        ("B", "MAIN", "A", 90, False),
        ("B", "MAIN-P1", "V", 90, True),
    ]
    names = ("STID", "INSTRID", "DATATYPE", "VERANG")
    dicts = [{"EVID": "E", **dict(zip(names, row, strict=False))} for row in rows]
    assert superseded(MemoryTable.from_dicts(PARAMETERS, dicts)).tolist() == [r[4] for r in rows]


def test_a_fit_leaves_out_what_processing_set_aside(tmp_path):
    from tests.cli.records import rows

    path = tmp_path / "rows.csv"
    path.write_text("X,Y,PASSED\n1,2,1\n2,4,1\n3,6,1\n4,8,1\n5,100,0\n")
    found = rows("fit", path, "--model", "linear", "--y", "Y", "--x", "X")
    assert round(next(row["VALUE"] for row in found if row["TERM"] == "X"), 9) == 2


def test_two_recordings_by_one_sensor_each_keep_their_own_copy(db, inbox):
    imported(db, *knet_record(inbox / "a"), *knet_record(inbox / "b", seed="again"))
    run("modify", db, "--scale", 2, "--into", db)
    rows = smtui.open(db)
    assert {"MAIN", "MAIN-2"} < set(rows.texts("INSTRID").tolist())
    assert superseded(rows).tolist() == [True] * 6 + [False] * 6
