import pickle
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtui.errors import DataError
from smtui.formats.parsing.reading import NotARecord
from smtui.formats.records import knet
from tests.formats import generators
from tests.formats.harness import WAVE, read


@pytest.mark.parametrize(
    "data", [b"", b"Read me first.\n", b"%PDF-1.4\n\xe2\xe3", b"\x89PNG\r\n\0\0"]
)
def test_other_files_are_not_records_unless_named_so(data):
    with pytest.raises(NotARecord) as passed_over:
        read(data, "notes")
    assert str(pickle.loads(pickle.dumps(passed_over.value))) == str(passed_over.value)
    with pytest.raises(DataError, match="named like a record") as failed:
        read(data, "a.AT2")
    assert not isinstance(failed.value, NotARecord)


@given(st.binary(max_size=900))
def test_noise_is_refused_by_name(data):
    with pytest.raises(DataError, match="noise"):
        read(data, "noise")


def test_a_fault_in_a_reader_still_names_the_file(monkeypatch):
    monkeypatch.setattr(knet, "read", lambda file: [][0])
    with pytest.raises(DataError, match=r"a\.EW: it cannot be read as K-NET"):
        read(generators.knet(WAVE), "a.EW")


def test_trying_every_format_loads_no_heavy_library():
    program = (
        "import sys; from smtui.formats import registry\n"
        "from smtui.formats.parsing import reading\n"
        "registry.detect_format(reading.RawFile('a', b'words'))\n"
        "print([name for name in ('scipy', 'obspy', 'rich') if name in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "[]\n"
