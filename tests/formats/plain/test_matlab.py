"""MATLAB files, as SciPy and h5py write them."""

import io
import struct
import zlib

import h5py
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import savemat

from smtui.errors import DataError
from tests.formats.harness import components, read
from tests.formats.plain.printed import GAL, THREE, TIMES, G, is_right, refusal
from tests.formats.test_limits import under_cap

WAYS = [{}, {"do_compression": True}, {"format": "4"}, {"oned_as": "column"}]


def saved(variables, **way):
    savemat(stream := io.BytesIO(), variables, **way)
    return stream.getvalue()


@pytest.mark.parametrize("way", WAYS, ids=str)
@pytest.mark.parametrize(
    ("variables", "options"),
    [
        ({"data": np.column_stack((TIMES, GAL / G))}, {"units": "g"}),
        ({"data": np.vstack((TIMES, GAL / G))}, {"units": "g"}),
        ({"t": TIMES, "x": GAL, "mag": 6.9}, {"units": "gal"}),
        ({"ag": GAL / 100, "dt": 0.01, "units": "m/s^2", "g": 9.81, "npts": 240}, {}),
        ({"acc_g": (GAL / G).astype("f4"), "dt": np.float32(0.01)}, {}),
        ({"Fs": 100, "accel": GAL, "periods": TIMES[:50], "unit": "gal"}, {}),
        ({"a": GAL, "b": -GAL}, {"layout": "variable=a,dt=0.01,units=gal"}),
    ],
)
def test_arrays_are_columns_and_scalars_are_a_title(variables, options, way):
    assert is_right(components(saved(variables, **way), **options))


def test_a_structure_gives_its_components():
    record = dict(zip(("NS", "EW", "UD"), THREE, strict=True)) | {"dt": 0.01, "units": "gal"}
    found = components(saved({"record": record, "other": {"dt": 0.5}}, do_compression=True))
    assert is_right(found, THREE)
    assert [each.direction for each in found] == ["N", "E", "Up"]


def test_several_arrays_are_asked_about():
    cells = np.empty(2, object)
    cells[:] = THREE[0], THREE[1]
    message, readings = refusal(saved({"t": TIMES, "runs": cells}), units="gal")
    assert "runs{1} (1x240)" in message
    assert [is_right(x, [y]) for x, y in zip(readings, THREE, strict=False)] == [True, True]
    message, _ = refusal(saved({"acc": GAL}), layout="variable=ac")
    assert "no array 'ac', but acc (1x240)" in message


def test_a_scale_among_the_variables_is_accounted_for():
    message, _ = refusal(saved({"acc": GAL, "dt": 0.01, "scale": 2.5}), units="gal")
    assert "'scale = 2.5'" in message


def test_version_7_3_is_read_through_h5py():
    with h5py.File(stream := io.BytesIO(), "w", userblock_size=512) as root:
        for name, kind, values in (
            ("rec/data", b"double", np.vstack((TIMES, GAL))),
            ("rec/units", b"char", np.array([[ord(x)] for x in "gal"], "u2")),
        ):
            root.create_dataset(name, data=values).attrs["MATLAB_class"] = np.bytes_(kind)
        root["rec"].attrs["MATLAB_class"] = np.bytes_(b"struct")
    header = b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM"
    assert is_right(components(header + stream.getvalue()[128:]))


def test_what_is_not_plain_numbers_is_named():
    with pytest.raises(DataError, match=r"'z' is a table.*plain arrays"):
        read(saved({"z": GAL * 1j}))


@settings(max_examples=100, derandomize=True, deadline=None)
@given(
    way=st.sampled_from(WAYS[:2]),
    at=st.integers(128, 700),
    byte=st.integers(0, 255),
    cut=st.booleans(),
)
def test_a_damaged_file_is_read_or_refused_by_name(way, at, byte, cut):
    data = saved({"r": {"dt": 0.01, "units": "g"}, "acc": GAL[:60], "dt": 0.01}, **way)
    try:
        found = components(
            data[:at] if cut else data[:at] + bytes([byte]) + data[at + 1 :], "a.mat", units="g"
        )
    except DataError as error:
        assert "a.mat" in str(error)
        assert error.__cause__ is None, str(error)
    else:
        assert len(found[0].samples) == 60


def packed_zeros(rows, columns):
    """A packed array that states its size, and holds only the start of it."""
    size = 8 * rows * columns
    top = struct.pack("<12I", 14, size + 48, 6, 8, 6, 0, 5, 8, rows, columns, 0x10001, ord("a"))
    body = zlib.compress(top + struct.pack("<II", 9, size) + bytes(10**6))
    return saved({})[:128] + struct.pack("<II", 15, len(body)) + body


def test_the_limits_are_met_before_an_array_is_unpacked(tmp_path):
    for name, shape in {"long": (51_000_000, 1), "swelling": (40_000_000, 3)}.items():
        (tmp_path / f"{name}.mat").write_bytes(packed_zeros(*shape))
    said = under_cap(tmp_path)
    assert "limit of 50 million" in said["long.mat"]
    assert "limit of 200-fold" in said["swelling.mat"]
