"""The limits are met before memory is taken: each file here is refused under a cap of 500 MB."""

import gzip
import os
import subprocess
import sys
import tarfile
import zipfile

import numpy as np

from tests.formats import generators as made
from tests.formats.archives.test_archive import zipped

CAPPED = """
import resource, sys
from pathlib import Path
resource.setrlimit(resource.RLIMIT_AS, (500 << 20, 500 << 20))
from smtui.errors import DataError
from smtui.formats.archives.walk import walk
from smtui.formats.registry import read_file
from smtui.model.options import ReadOptions
from smtui.model.report import Report

report = Report()
for entry in walk([Path(sys.argv[1])], ReadOptions(), report):
    try:
        print(entry.name, "has", len(read_file(entry.load())[0].component.samples))
    except DataError as error:
        print(error)
print(*report.failures, sep="\\n")
"""
VALUES = np.array([1.0, -2.0, 3.0])


def under_cap(folder):
    """What was said of each file in the folder."""
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-c", CAPPED, folder]
    result = subprocess.run(command, capture_output=True, text=True, env=environment)
    assert (result.returncode, result.stderr) == (0, "")
    lines = result.stdout.splitlines()
    return {
        path.name: next(line for line in lines if str(path) in line) for path in folder.iterdir()
    }


def stating(count):
    return {
        "caf": f"CAF 1\nNSAMP={count}\nSMPRATE=1\nDATATYPE=A\nDATA\n1\nEND\n",
        "knet": made.knet(VALUES).replace("0.03\n", f"{count // 100}\n"),
        "peer": made.peer(VALUES).replace("      3,", f" {count},"),
        "smc": made.smc(VALUES, integers={17: count}),
        "cosmos": made.cosmos(VALUES).replace("       3 acc", f"{count} acc"),
        "csmip": made.csmip_pairs(VALUES).replace("=      3 ", f"= {count} "),
        "bhrc": made.bhrc(VALUES).replace("=      3 ", f"= {count} "),
    }


def test_stated_counts_take_no_memory(tmp_path):
    for count in (50_000_000, 50_000_100):
        for name, text in stating(count).items():
            (tmp_path / f"{name}-{count}").write_text(text)
    for name, said in under_cap(tmp_path).items():
        assert ("limit of 50 million" in said) == name.endswith("100"), said
        assert ", line " in said


def test_huge_files_and_swelling_archives_are_refused(tmp_path):
    with (tmp_path / "huge").open("wb") as sparse:
        sparse.write(made.knet(VALUES).encode())
        sparse.truncate(2_000_000_001)
    member = tarfile.TarInfo("huge")
    member.size = 2_000_000_001
    with (tmp_path / "huge.tar").open("wb") as sparse:
        sparse.write(member.tobuf())
        sparse.truncate(2_000_100_000)
    zeros = gzip.compress(bytes(10**7))
    (tmp_path / "swelling.gz").write_bytes(zeros * 100)
    (tmp_path / "swelling-parts.zip").write_bytes(zipped({"in": gzip.compress(zeros * 100)}))
    with zipfile.ZipFile(tmp_path / "swelling.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for number in range(11):
            archive.writestr(str(number), bytes(10**7))
    for name, said in under_cap(tmp_path).items():
        assert ("limit of 2 GB" if "huge" in name else "limit of 200-fold") in said


def test_a_long_record_below_the_limits_is_read(tmp_path):
    top, _, _ = made.knet(VALUES).replace("0.03\n", "50000\n").partition("       1 ")
    (tmp_path / "long").write_text(top + ("       1       -1 " * 4 + "\n") * 625_000)
    assert under_cap(tmp_path)["long"].endswith("has 5000000")
