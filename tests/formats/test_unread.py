import io
import pickle
import sqlite3

import numpy as np
import pytest

from smtui.errors import DataError
from smtui.formats.parsing.reading import NotARecord
from tests.formats.harness import read
from tests.formats.records.test_seed import COUNTS

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


def saved(save):
    save(target := io.BytesIO())
    return target.getvalue()


def database():
    with sqlite3.connect(":memory:") as connection:
        connection.execute("create table t(a)")
        return connection.serialize()


KINDS = {
    "a NumPy array": lambda: saved(lambda target: np.save(target, COUNTS)),
    "a NumPy array, ": lambda: saved(lambda target: np.savez(target, COUNTS)),
    "a Python pickle": lambda: pickle.dumps(COUNTS),
    "an SQLite database": database,
    "a 7-Zip archive": lambda: b"7z\xbc\xaf\x27\x1c\0\4",
    "a full or dataless SEED": lambda: b"000001V 0100093 2.412",
    "a RESP file": lambda: "#\t<< a title >>\n#\nB050F03     Station:     ANMO\n",
    "a SAC file of poles": lambda: "* STATION : X\nZEROS 2\n0 0\n0 0\nPOLES 1\n-1 1\nCONSTANT 1\n",
    "GSE": lambda: (
        "BEGIN GSE2.0\nDATA_TYPE WAVEFORM\nWID2 2005/08/31 02:33:49.850\nDAT2\n1 2\n3 4\n"
    ),
    "a Git LFS pointer": lambda: "version https://git-lfs.example/spec/v1\noid sha256:0\nsize 9\n",
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_known_kind_is_named_with_what_to_do(kind):
    with pytest.raises(NotARecord, match=rf"^data is {kind}.*smtui does not read\. \w+ ") as error:
        read(KINDS[kind](), "data", dt=0.01, units="g")
    assert error.value.reason.startswith(kind)


def test_a_kind_with_no_signature_is_known_by_its_name():
    with pytest.raises(NotARecord, match=r"GCF, which smtui does not read. Convert it to miniSEED"):
        read(bytes(range(256)), "20160603_1910n.GCF")


@pytest.mark.parametrize(
    ("text", "kind"), [("<!doctype html><p>Log in", "a web page"), (KINDS["GSE"](), "GSE")]
)
def test_one_that_is_named_like_a_record_is_a_failure(text, kind):
    with pytest.raises(DataError, match=f"is {kind}") as error:
        read(text, "a.AT2")
    assert not isinstance(error.value, NotARecord)
