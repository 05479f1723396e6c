"""The data that comes with smtui, by the names that open it where no such file exists."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

from smtui.system.pipes import as_file, keep


@dataclass(frozen=True)
class Bundled:
    about: str
    file: str = ""  # in the sample's folder, which is itself the sample
    unpacked: str = ""  # the name of what a gzip file holds


BUNDLED = {
    "sample": Bundled("real records, with waveforms"),
    "ridgecrest": Bundled(
        "a flatfile of the 2019 Ridgecrest earthquakes",
        "ridgecrest.csv.gz",
        "ridgecrest_rotd50.csv",  # gmprocess gives the component only in a file's name
    ),
}


def sample_folder() -> Path:
    package = Path(__file__).resolve().parent.parent
    installed = package / "sample_data"
    return installed if installed.is_dir() else package.parent / "sample_data"


def locate(path: Path) -> Path:
    """The file or folder to read for a SOURCE, which may be a bundled name, `-` or a pipe."""
    name = str(path).lower()
    return _bundled(name) if name in BUNDLED and not path.exists() else as_file(path)


@cache
def _bundled(name: str) -> Path:
    import gzip

    bundled = BUNDLED[name]
    if not bundled.unpacked:
        return sample_folder() / bundled.file
    with gzip.open(sample_folder() / bundled.file) as stream:
        return keep(stream, bundled.unpacked, name)
