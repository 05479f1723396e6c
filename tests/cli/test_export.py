import csv
from contextlib import nullcontext

import numpy as np
import pytest

from smtui.model.component import Component
from smtui.model.matched import marked
from smtui.sources.opening import open_source
from tests.analysis.fits.synthetic import database, record, shaking
from tests.cli.test_select import smtui
from tests.dos import dos_database


def samples_in(path):
    """A CAF file's samples, read without our own reader."""
    numbers = path.read_text("utf-8").partition("\nDATA\n")[2].split()[:-1]
    return np.array(numbers, dtype=float).astype("<f4")


def test_exported_samples_equal_the_stored_ones(dos, tmp_path):
    folder, samples = dos
    out = tmp_path / "out"
    assert smtui("export", folder, "--where", "evname~газ", "--out", out).exit_code == 0
    with (out / "catalog.csv").open(encoding="utf-8") as file:
        listed = {row["RECID"]: out / row["FILE"] for row in csv.DictReader(file)}
    assert sorted(listed.values()) == sorted(out.glob("*.caf"))
    assert len(listed) == 6
    for recid, path in listed.items():
        assert samples_in(path).tobytes() == samples[recid].tobytes()
    assert smtui("select", out, "--count").stdout == "6\n"


def test_nothing_is_overwritten_without_force(dos, tmp_path):
    mine = tmp_path / "out" / "GAZ76KAR.NS.caf"
    mine.parent.mkdir()
    mine.write_text("mine")
    result = smtui("export", dos[0], "--out", mine.parent)
    assert (result.exit_code, mine.read_text()) == (1, "mine")
    assert "GAZ76KAR.NS.caf exists" in result.stderr
    assert "earlier export" in smtui("export", dos[0], "--out", mine.parent).stderr
    assert smtui("export", dos[0], "--out", mine.parent, "--force").exit_code == 0
    assert mine.read_text("utf-8").startswith("CAF 1\n")


def test_running_an_interrupted_export_again_completes_it(dos, tmp_path):
    smtui("export", dos[0], "--out", tmp_path / "out", "--where", "stid=KAR")
    (tmp_path / "out" / "catalog.csv").unlink()
    assert smtui("export", dos[0], "--out", tmp_path / "out").exit_code == 0
    assert len(list((tmp_path / "out").iterdir())) == 10


def test_keys_cannot_leave_the_folder_or_collide(tmp_path):
    keys = iter(["../x", "..\\x", "/etc/x", "a", "A", "..", "-rf", "NUL", "a\x1b[2J"])

    def edit(row, entry):
        row["recid"] = entry["recid"] = next(keys)

    dos_database(tmp_path / "db", edit=edit)
    assert smtui("export", tmp_path / "db", "--out", tmp_path / "out").exit_code == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == ["db", "out"]
    assert len({path.name.lower() for path in (tmp_path / "out").glob("[!.-]*.caf")}) == 9


def test_a_cut_file_fails_only_its_own_rows(dos, tmp_path):
    samples = dos[0] / "Data" / "gazli.w"
    samples.write_bytes(samples.read_bytes()[:-4])
    result = smtui("export", dos[0], "--out", tmp_path / "out")
    assert result.exit_code == 1
    assert "UNKEQU.UD" in result.stderr
    assert len(list((tmp_path / "out").glob("*.caf"))) == 8


@pytest.mark.parametrize("out", ["file/inside", "file"])
def test_a_folder_that_cannot_be_made_is_named(dos, tmp_path, out):
    (tmp_path / "file").write_text("mine")
    result = smtui("export", dos[0], "--out", tmp_path / out)
    assert result.exit_code == 1
    assert "a file is in the way" in result.stderr


@pytest.mark.parametrize("jobs", [1, 2])
def test_drafts_are_gone_afterwards_with_those_of_a_killed_export(dos, tmp_path, jobs):
    stale = tmp_path / "out" / ".smtui-drafts-0"
    stale.mkdir(parents=True)
    (stale / "half").write_text("CAF 1\n")
    (stale.parent / ".123-catalog.csv").write_text("FILE,")
    (stale.parent / "GAZ76KAR.NS.caf").mkdir()
    result = smtui("export", dos[0], "--out", stale.parent, "--jobs", jobs, "--force")
    assert "GAZ76KAR.NS.caf is a folder" in result.stderr
    names = {path.name for path in stale.parent.iterdir()}
    assert names == {"catalog.csv", *(f"{recid}.caf" for recid in dos[1])}


def test_a_worker_that_cannot_write_sends_the_bytes(dos, tmp_path, monkeypatch):
    smtui("export", dos[0], "--out", tmp_path / "drafted")
    elsewhere = nullcontext(tmp_path / "not mounted")
    monkeypatch.setattr("smtui.batch.export.draft_folder", lambda folder: elsewhere)
    assert smtui("export", dos[0], "--out", tmp_path / "sent", "--jobs", 2).exit_code == 0
    drafted, sent = (
        {path.name: path.read_bytes() for path in (tmp_path / name).iterdir()}
        for name in ("drafted", "sent")
    )
    assert sent == drafted
    assert len(sent) == 10


def test_a_rerun_in_which_every_component_fails_keeps_the_earlier_export(dos, tmp_path):
    export = ("export", dos[0], "--out", tmp_path / "out", "--to", "opensees")
    smtui(*export)
    before = {path.name: path.read_bytes() for path in (tmp_path / "out").iterdir()}
    result = smtui(*export, "--force", "--window", "900,901")
    assert result.exit_code == 1
    assert "exported no file" in result.stderr
    assert "the earlier catalog.csv is kept" in result.stderr
    assert {path.name: path.read_bytes() for path in (tmp_path / "out").iterdir()} == before


@pytest.mark.parametrize(
    ("to", "asked", "stated", "size"),
    [
        ("caf", "g", "g", 980.665),
        ("csv", "m/s2", "m/s2", 100),
        ("opensees", "g", "g", 980.665),
        ("sap2000", "cm/s2", "cm/s2", 1),
        ("deepsoil", "m/s2", "g", 980.665),
    ],
)
def test_an_exported_set_states_the_unit_that_it_is_in(dos, tmp_path, to, asked, stated, size):
    out = tmp_path / "out"
    flags = ("--where", "recid=GAZ76KAR.NS", "--to", to, "--out-units", asked)
    result = smtui("export", dos[0], "--out", out, *flags)
    assert f"acceleration is in {stated}" in result.stderr
    assert ("always in g" in result.stderr) == (asked != stated)
    (row,) = csv.DictReader((out / "catalog.csv").read_text("utf-8").splitlines())
    last = (
        (out / row["FILE"]).read_text("utf-8").removesuffix("END\n").replace(",", " ").split()[-1]
    )
    assert row["UNITS"] == stated
    assert float(last) * size == pytest.approx(dos[1]["GAZ76KAR.NS"][-1], rel=1e-7)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("to", ["at2", "sac", "csv", "sap2000"])
@pytest.mark.parametrize("labels", [("L", "T"), ("Long", "Tran"), ("CH3", "CH1")])
def test_horizontals_with_no_azimuth_open_again_as_one_record(tmp_path, to, labels):
    keys = {"EVID": "E", "STID": "KAR", "INSTRID": "1", "VERANG": 90.0}
    pair = [
        Component(shaking(seed), 0.02, "A", keys | {"RECID": f"KAR.{label}"}, channel=label)
        for seed, label in enumerate(labels)
    ]
    database(tmp_path / "db", pair)
    assert smtui("export", tmp_path / "db", "--out", tmp_path / "out", "--to", to).exit_code == 0
    files = [path for path in (tmp_path / "out").iterdir() if path.name != "catalog.csv"]
    assert len(open_source(files).record(0).horizontals) == 2


@pytest.mark.parametrize("to", ["at2", "opensees"])
def test_a_matched_component_is_not_passed_off_as_a_recorded_one(tmp_path, to):
    database(tmp_path / "db", [marked(record("E", "S", [shaking(1)])[0], "target=x")])
    smtui("export", tmp_path / "db", "--out", tmp_path / "out", "--to", to)
    (path,) = (tmp_path / "out").glob("*ESAN*")
    assert path.name.startswith("matched-")
    assert to != "at2" or path.read_text().startswith("SPECTRALLY MATCHED")


def test_uncorrected_components_get_a_warning_on_their_way_to_a_model(tmp_path):
    export = ("export", "--where", "recid=RID.CLC.N", "--to", "deepsoil", "--force", "-o", tmp_path)
    assert "1 uncorrected component" in smtui(*export).stderr
    assert "uncorrected component" not in smtui(*export, "--band", "0.1,20").stderr
