"""The public surface: a promise to every program written against a release."""

import inspect
import json
import re
from pathlib import Path

import numpy as np
import pytest

import smtui
from tests.conftest import ROOT

RELEASED = Path(__file__).with_name("fixtures") / "interface.json"
MANUAL = (ROOT / "docs/reference/library.md").read_text()
INTERNAL = {"Target": ("tabulated", "recids", "notices")}
CAF = "CAF 1\nNSAMP=3\nSMPRATE=0.01\nDATATYPE=A\nDATA\n1 -2 1\nEND\n"


def interface():
    """Every public name with its arguments, and every command with its flags."""
    from smtui.cli.main import COMMANDS, cli

    found = {}
    for module in (smtui, smtui.processing, smtui.analysis):
        for name in module.__all__:
            value = getattr(module, name)
            has_arguments = inspect.isfunction(value) or hasattr(value, "__dataclass_fields__")
            arguments = inspect.signature(value).parameters if has_arguments else ()
            public = [each for each in arguments if each not in INTERNAL.get(name, ())]
            found[f"{module.__name__}.{name}"] = public
    for name in COMMANDS:
        options = cli.get_command(None, name).params
        found[f"smtui {name}"] = [flag for each in options for flag in each.opts if flag[0] == "-"]
    return found


def test_nothing_released_has_gone():
    now = interface()
    for name, released in json.loads(RELEASED.read_text()).items():
        assert [each for each in now[name] if each in released] == released or (
            " " in name and set(released) <= set(now[name])
        ), name


def test_the_manual_lists_every_public_name_with_its_arguments():
    for dotted, arguments in interface().items():
        name = dotted.rpartition(".")[2]
        if " " in name or name in ("analysis", "processing"):
            continue
        listed = re.findall(rf"`{name}(?:\(([^`]*)\))?`", MANUAL)
        written = (re.sub(r"=(\([^)]*\)|[^,]*)", "", each) for each in listed)
        assert arguments in [re.findall(r"\w+", each) for each in written], name


@pytest.mark.filterwarnings("ignore::smtui.SmtuiWarning")
def test_the_examples_in_the_manual_run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec("".join(re.findall(r"```python\n(.*?)```", MANUAL, re.S)), {})
    assert "peak" in capsys.readouterr().out
    assert len(list((tmp_path / "scaled").glob("*.AT2"))) == 15
    exported = smtui.open("velocity")
    assert len(exported) == len(smtui.open("measures.csv")) == 6
    assert {each.unit for each in exported.components()} == {"cm/s"}


def test_a_database_from_import_to_removal(tmp_path):
    (tmp_path / "a.caf").write_text(CAF)
    database = tmp_path / "db"
    (recid,) = smtui.import_sources(database, tmp_path / "a.caf", values={"mag": 5.5})
    assert smtui.update(database, "mag=5.5", {"soil": "rock", "mag": None}) == 1
    rows = smtui.open(str(database))
    assert rows.select("soil=1 missing(mo)").texts("recid").tolist() == [recid]
    (doubled,) = smtui.modify(rows, smtui.Steps(scale=2))
    assert np.array_equal(doubled.samples, [2, -4, 2])
    assert smtui.measure(rows).numbers("PGA").tolist() == [2]
    assert smtui.verify(database) == []
    next(database.glob("WAVE/*.W")).write_bytes(bytes(12))
    assert "checksum" in smtui.verify(database)[0]
    with pytest.raises(smtui.UsageError):
        smtui.remove(database, "")
    assert smtui.remove(database, "soil=rock") == 1


def test_one_bad_file_is_a_warning_at_the_callers_line(tmp_path):
    (tmp_path / "good.caf").write_text(CAF)
    (tmp_path / "cut.caf").write_text(CAF[:-8])
    with pytest.warns(smtui.SmtuiWarning, match="cut.caf") as caught:
        assert len(smtui.open(tmp_path)) == 1
    assert caught[0].filename == __file__
    with pytest.raises(smtui.DataError, match=r"cut\.caf"):
        smtui.open(tmp_path / "cut.caf")


if __name__ == "__main__":
    test_nothing_released_has_gone()
    lines = (f"{json.dumps(name)}: {json.dumps(words)}" for name, words in interface().items())
    RELEASED.write_text("{\n" + ",\n".join(lines) + "\n}\n")
