import bz2
import gzip
import io
import lzma
import os
import pickle
import tarfile
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtui.errors import DataError
from smtui.formats.archives.walk import read_member, walk
from smtui.formats.parsing.reading import NotARecord
from smtui.formats.registry import read_file
from smtui.model.options import ReadOptions
from smtui.model.report import Report
from tests.formats.generators import knet
from tests.formats.harness import WAVE, read

RECORD = knet(WAVE).encode()


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def tarred(files):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w") as archive:
        for name, data in files.items():
            info = tarfile.TarInfo(name)
            if isinstance(data, str):
                info.type, info.linkname = tarfile.SYMTYPE, data
                archive.addfile(info)
            else:
                info.size = len(data)
                archive.addfile(info, io.BytesIO(data))
    return buffer.getvalue()


def walked(*paths):
    report = Report()
    return list(walk(paths, ReadOptions(), report)), report.failures


def walked_bytes(folder, data, name="download"):
    (folder / name).write_bytes(data)
    return walked(folder / name)


def test_folders_are_walked_in_order_without_hidden_files_or_loops(tmp_path):
    for name in ("b/2", "b/1", "a", ".git/x", "c/.DS_Store"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(RECORD)
    (tmp_path / "b/loop").symlink_to(tmp_path)
    os.mkfifo(tmp_path / "pipe")
    entries, failures = walked(tmp_path, tmp_path / "a", tmp_path / "absent", tmp_path / "pipe")
    found = [(str(each.path.relative_to(tmp_path)), each.named, each.data) for each in entries]
    assert found == [
        ("a", False, None),
        ("b/1", False, None),
        ("b/2", False, None),
        ("a", True, None),
    ]
    assert "absent: No such file" in failures[0]
    assert "pipe is a pipe" in failures[1]


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_nested_archives_give_each_file_and_its_path(tmp_path, compress):
    station = compress(tarred({"./a.EW": RECORD, "./plot.ps.gz": gzip.compress(b"%!PS")}))
    download = zipped({"event/": b"", "event/all.tar": tarred({"one.tgz": station})})
    entries, failures = walked_bytes(tmp_path, download)
    outer = ("event/all.tar", "one.tgz")
    assert [each.member for each in entries] == [
        (*outer, "a.EW"),
        (*outer, "plot.ps.gz", "plot.ps"),
    ]
    assert failures == []
    entry = pickle.loads(pickle.dumps(entries[0]))
    assert entry.name == f"{tmp_path}/download/event/all.tar/one.tgz/a.EW"
    assert entry.load().data == read_member(entry.path, entry.member) == RECORD
    with pytest.raises(NotARecord):
        read_file(entries[1].load())
    with pytest.raises(DataError, match="not in its archive"):
        read_member(entry.path, ("other",))


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_member_names_lead_nowhere(tmp_path, pack):
    names = ["../../up", "/root/abs", "C:\\dos\\..\\x", "esc\x1b[2J"]
    entries, _ = walked_bytes(tmp_path, pack(dict.fromkeys(names, RECORD)))
    assert [each.member[0] for each in entries] == ["up", "root/abs", "dos/x", "esc?[2J"]
    assert [each.name for each in tmp_path.iterdir()] == ["download"]


def test_links_in_an_archive_are_not_followed(tmp_path):
    (tmp_path / "outside").write_bytes(RECORD)
    assert walked_bytes(tmp_path, tarred({"link": str(tmp_path / "outside")})) == ([], [])


def test_members_of_one_name_can_each_be_found_again(tmp_path):
    entries, _ = walked_bytes(tmp_path, zipped({"a.EW": b"1", "./a.EW": b"2", "../a.EW": b"3"}))
    assert [read_member(each.path, each.member) for each in entries] == [b"1", b"2", b"3"]


@pytest.mark.parametrize("pack", [None, zipped, tarred])
def test_files_beside_a_record_are_found_wherever_it_is(tmp_path, pack):
    files = {"s/a.mseed": b"record", "s/Z.XML": b"mine", "t/b.xml": b"another folder's"}
    for name, data in ({"all": pack(files)} if pack else files).items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(data)
    (entry,) = (each for each in walked(tmp_path)[0] if each.name.endswith("mseed"))
    assert [(each.basename, each.data) for each in entry.load().beside("*.xml")] == [
        ("Z.XML", b"mine")
    ]
    assert list(entry.load().beside("y*.xml")) == []


@pytest.mark.parametrize("pack", [None, zipped])
@pytest.mark.parametrize("xml", ["z.xml", "z.xml.gz"])
def test_a_compressed_file_lies_in_the_folder_of_its_gz(tmp_path, pack, xml):
    mine = gzip.compress(b"mine") if xml.endswith("gz") else b"mine"
    files = {"s/a.mseed.gz": gzip.compress(b"record"), f"s/{xml}": mine, "b.xml": b"another's"}
    for name, data in ({"all": pack(files)} if pack else files).items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(data)
    (entry,) = (each for each in walked(tmp_path)[0] if each.name.endswith("mseed"))
    assert [(each.basename, each.data) for each in entry.load().beside("*.xml")] == [
        ("z.xml", b"mine")
    ]


PACKED = {
    "zip": zipped({"a": RECORD, "b": RECORD[::-1]}),
    "tar.gz": gzip.compress(tarred({"a": RECORD, "b": RECORD[::-1]}), mtime=0),
    "tar.xz": lzma.compress(tarred({"a": RECORD, "b": RECORD[::-1]})),
}


@pytest.mark.parametrize("kind", PACKED)
@given(chance=st.randoms(use_true_random=True), cut=st.booleans())
def test_a_damaged_archive_gives_true_bytes_or_a_named_failure(tmp_path, kind, chance, cut):
    data = PACKED[kind]
    at = chance.randrange(6, len(data))
    rest = b"" if cut else bytes([data[at] ^ chance.randrange(1, 256)]) + data[at + 1 :]
    entries, failures = walked_bytes(tmp_path, data[:at] + rest)
    assert all(each.data in (RECORD, RECORD[::-1]) for each in entries)
    assert len(entries) == 2 or failures
    assert all("download" in each for each in failures)


def test_a_zip_whose_directory_hides_a_file_is_a_failure(tmp_path):
    data = bytearray(PACKED["zip"])
    data[data.index(b"PK\x01\x02") + 32] = 200  # the length of the first entry's comment
    entries, failures = walked_bytes(tmp_path, bytes(data))
    assert len(entries) == 1
    assert "1 of 2 files" in failures[0]


@pytest.mark.parametrize("cut", [600, 1536, 1600, 2100])
def test_a_cut_tar_is_a_failure_even_between_members(tmp_path, cut):
    entries, failures = walked_bytes(tmp_path, tarred({"a": RECORD, "b": RECORD})[:cut])
    assert [each.data for each in entries] == [RECORD] * (cut > 600)
    assert "download: the archive is damaged or cut short" in failures[-1]


def test_an_archive_too_damaged_to_recognise_is_still_a_failure():
    with pytest.raises(DataError, match="named like") as raised:
        read(b"<html>Not found</html>", "event.tar.gz")
    assert not isinstance(raised.value, NotARecord)


def test_a_damaged_archive_within_another_loses_only_itself(tmp_path):
    entries, failures = walked_bytes(tmp_path, tarred({"bad.zip": PACKED["zip"][:99], "a": RECORD}))
    assert [each.member for each in entries] == [("a",)]
    assert "download/bad.zip: the archive is damaged" in failures[0]


def test_archives_nest_four_deep_and_no_more(tmp_path):
    data = RECORD
    for _ in range(4):
        data = gzip.compress(tarred({"in": data}))
    assert len(walked_bytes(tmp_path, data)[0]) == 1
    entries, failures = walked_bytes(tmp_path, zipped({"in": data}))
    assert entries == []
    assert "limit of 4 deep" in failures[0]
