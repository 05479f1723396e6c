"""What a release stored opens, whole, in every later one. The fixtures are never regenerated."""

import shutil

import numpy as np
import pytest

import smtui
from tests.agency_files import GAL_PER_COUNT
from tests.conftest import ROOT


@pytest.fixture
def version_1(tmp_path):
    return shutil.copytree(ROOT / "tests/fixtures/database-v1", tmp_path / "db")


def test_version_1_opens_whole(version_1, tmp_path):
    rows = smtui.open(version_1)
    assert smtui.verify(version_1) == []
    assert len(rows.select("stname=Каракыр vs30=240 pga>40 date=2018-01-24")) == 4
    assert rows.texts("OWNER").tolist() == ["ИФЗ", "ИФЗ", "ИФЗ", ""]
    original = (version_1 / "ARCHIVE/S0000001/TST001.UD").read_bytes()
    counts = np.array(original.partition(b"Memo.")[2].split(), dtype=float)
    vertical, doubled = rows.select("verang=0").components()
    assert vertical.samples == pytest.approx((counts - counts.mean()) * GAL_PER_COUNT, abs=1e-5)
    assert np.array_equal(doubled.samples, 2 * vertical.samples)
    assert doubled.history == ("scale factor=2",)
    smtui.export(rows.subset([2]), tmp_path / "out", to="original")
    assert (tmp_path / "out/TST001.UD").read_bytes() == original


@pytest.mark.filterwarnings("ignore::smtui.SmtuiWarning")
def test_version_1_can_be_written_to_and_knows_its_own_files(version_1):
    assert smtui.import_sources(version_1, ROOT / "tests/fixtures/database-v1/ARCHIVE") == []
    assert len(smtui.import_sources(version_1, ROOT / "tests/fixtures/caf-v1")) == 1
    assert smtui.verify(version_1) == []
    assert len(smtui.open(version_1)) == 5
