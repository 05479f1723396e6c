import json
import shutil

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import smtui
from smtui.store import history
from smtui.store.recipes import follow_recipe, write_recipe
from tests.agency_files import contents, faults, files, imported, knet_record, rows
from tests.cli.test_select import smtui as run
from tests.conftest import ROOT


def tables(folder):
    return {name: data for name, data in files(folder).items() if name.lower().endswith(".dbf")}


def steps(db, *more):
    return json.loads(run("history", db, "--format", "json", *more).stdout)


@pytest.fixture
def filled(db, inbox):
    imported(db, *knet_record(inbox), *knet_record(inbox, "TST002"), measures=True)
    return db


def test_every_kind_of_write_is_undone_to_the_byte_and_redone(filled, tmp_path):
    (tmp_path / "stations.csv").write_text("STID,OWNER\nTST001,NIED\n")
    (tmp_path / "soil.csv").write_text("STID,THICKNESS,VS\nTST001,40,300\n")
    writes = [
        ("update", filled, "--where", "evid=20180124", "--set", "mo=6.4"),
        ("update", filled, "--from", tmp_path / "stations.csv"),
        ("import", filled, tmp_path / "soil.csv"),
        ("remove", filled, "--where", "stid=TST001 horang=0"),
        ("import", filled, *knet_record(tmp_path / "more", "TST003")),
        ("modify", filled, "--where", "stid=TST002", "--scale", 2, "--into", filled),
    ]
    states = [(contents(filled), tables(filled))]
    for write in writes:
        assert run(*write).exit_code == 0
        states.append((contents(filled), tables(filled)))
    for verb, order in (("undo", states[-2::-1]), ("redo", states[1:])):
        for seen, stored in order:
            assert run(verb, filled).exit_code == 0
            assert contents(filled) == seen
            now = {name: data for name, data in tables(filled).items() if "/" not in name}
            assert now == {name: data for name, data in stored.items() if "/" not in name}
    assert faults(filled) == []
    assert "nothing to redo" in run("redo", filled).stderr
    assert [step["ROWS"] for step in steps(filled)] == [6, 6, 3, 0, 1, 3, 3]


def test_the_list_has_old_and_new_values(filled):
    run("update", filled, "--where", "stid=TST001", "--set", "soil=rock", "--set", "mo=6.4")
    last = steps(filled)[-1]
    assert (last["OLD"], last["NEW"]) == ("MO=6.2, SOIL=", "MO=6.4, SOIL=rock")
    assert "--set mo=6.4" in last["WHAT"]
    assert steps(filled, "--step", 2)[0] == {
        "ATTRIBUTE": "MO", "OLD": "6.2", "NEW": "6.4", "ROWS": 3, "FIRST": "18-TST001.N"
    }  # fmt: skip


def test_a_removal_lists_its_rows(filled):
    smtui.remove(filled, "verang=0")
    assert [row["OLD"] for row in steps(filled, "--step", 2)] == ["18-TST001.UP", "18-TST002.UP"]


def test_an_undone_import_can_be_imported_again(filled, inbox):
    before = rows(filled)
    assert "added 6 rows" in smtui.undo(filled)
    assert rows(filled) == []
    assert "nothing to undo" in run("undo", filled).stderr
    assert len(smtui.import_sources(filled, inbox)) == len(before)
    assert smtui.history(filled).texts("STATE").tolist() == ["dropped", "done"]
    assert faults(filled) == []


@pytest.mark.filterwarnings("ignore::smtui.SmtuiWarning")
def test_another_programs_catalog_comes_back_as_it_was(dos):
    folder, before = dos[0], tables(dos[0])
    smtui.update(folder, "stid=KAR", {"stname": "Газли-2", "fault": "reverse"})
    assert steps(folder)[0]["ROWS"] == 3
    assert "STNAME=Каракыр" in steps(folder)[0]["OLD"]
    smtui.undo(folder)
    assert tables(folder) == before
    smtui.redo(folder)
    assert len(smtui.open(folder).select("fault=reverse stname=Газли-2")) == 3


def test_a_released_database_gains_a_history(db):
    shutil.copytree(next((ROOT / "tests/fixtures").rglob("SMTUI.INI")).parent, db)
    before = contents(db)
    assert steps(db) == []
    smtui.remove(db, "verang=0")
    smtui.undo(db)
    assert contents(db) == before
    assert "format = 1" in (db / "SMTUI.INI").read_text()


def test_a_change_by_another_program_is_never_lost(filled):
    smtui.update(filled, "stid=TST001", {"stname": "Ohma"})
    path = filled / "CATALOG.DBF"
    path.write_bytes(path.read_bytes().replace(b"Ohma", b"Omah"))
    before = files(filled)
    assert "changed by another program" in run("undo", filled).stderr
    assert files(filled) == before


def test_a_write_that_kept_no_history_ends_the_undoing(filled):
    manifest = filled / "SMTUI.INI"
    manifest.write_text(manifest.read_text().replace("generation = 1", "generation = 2"))
    assert "older smtui" in run("undo", filled).stderr
    smtui.update(filled, "stid=TST001", {"stname": "Ohma"})
    smtui.undo(filled)
    assert "too old" in run("undo", filled).stderr


def test_a_damaged_recipe_changes_nothing(filled):
    smtui.update(filled, "stid=TST001", {"stname": "Ohma"})
    (filled / "SMTUI.HIS/S0000002.UND").write_bytes(b"PK")
    before = files(filled)
    assert "damaged" in run("undo", filled).stderr
    assert files(filled) == before


def test_old_steps_stay_listed_but_give_up_their_room(filled, monkeypatch):
    monkeypatch.setattr(history, "MOST_STEPS", 2)
    for name in "abc":
        smtui.update(filled, "stid=TST001", {"stname": name})
    assert [step["STATE"] for step in steps(filled)] == ["final", "final", "done", "done"]
    assert len(list(filled.glob("SMTUI.HIS/*.UND"))) == 2


def test_writes_gathered_in_one_step_are_undone_together(filled):
    before = contents(filled)
    with history.one_step("tidy"):
        smtui.update(filled, "stid=TST001", {"stname": "Ohma"})
        smtui.remove(filled, "stid=TST002")
    assert smtui.undo(filled) == "tidy (removed 3 rows; STNAME missing to Ohma in 3 rows)"
    assert contents(filled) == before


def test_a_copied_or_packed_history_is_no_record(filled, tmp_path):
    packed = shutil.make_archive(tmp_path / "packed", "zip", filled)
    result = run("import", tmp_path / "copy", packed)
    assert (result.exit_code, "left out" in result.stderr) == (0, False)


@settings(max_examples=100)
@given(*[st.lists(st.sampled_from([b" ab", b" cd", b"*ab", b" \0\0", b" ef"]), max_size=12)] * 2)
def test_a_recipe_rebuilds_any_table_from_any_other(tmp_path, one, two):
    present, other, recipe = (tmp_path / name for name in ("A.DBF", "B.DBF", "R"))
    for path, lines in ((present, one), (other, two)):
        head = bytes([3, 0, 0, 0, len(lines), 0, 0, 0, 32, 0, 3, 0]).ljust(32, b"\0")
        path.write_bytes(head + b"".join(lines) + b"\x1a")
    write_recipe(recipe, {"T": (present, other)})
    assert (
        follow_recipe(recipe, "T", present, tmp_path / "C.DBF").read_bytes() == other.read_bytes()
    )
