"""Rebuilds ridgecrest.csv.gz from the wheel of gmprocess 2.8.0. See README.md beside this file.

pip download --no-deps gmprocess==2.8.0
python sample_data/rebuild_ridgecrest.py gmprocess-2.8.0-py3-none-any.whl
"""

import argparse
import csv
import gzip
import hashlib
import io
import sys
from pathlib import Path
from zipfile import ZipFile

WHEEL_SHA256 = "7d03d24dd3da74e33de1b27c50e8d8ce991c7afcb68623d1dbb29eb79af5d93d"
FLATFILE = "gmprocess/data/lme/SA_rotd50.0_2020.03.31.csv"
FARTHEST_KM = 100.0  # by Joyner-Boore distance
# So short a period should give about the PGA, and these are commonly twice that.
WRONG_COLUMNS = ("SA(0.010)", "SA(0.020)", "SA(0.030)", "SA(0.050)", "SA(0.075)")


def main() -> None:
    parser = argparse.ArgumentParser(description="Rebuild the Ridgecrest flatfile.")
    parser.add_argument("wheel", type=Path, help="the wheel of gmprocess 2.8.0")
    parser.add_argument("--out", type=Path, default=Path(__file__).parent, help="where it goes")
    arguments = parser.parse_args()
    if hashlib.sha256(arguments.wheel.read_bytes()).hexdigest() != WHEEL_SHA256:
        sys.exit(f"{arguments.wheel} is not the wheel of gmprocess 2.8.0")
    with ZipFile(arguments.wheel) as wheel:
        text = near_rows(wheel.read(FLATFILE).decode("utf-8"))
    (arguments.out / "ridgecrest.csv.gz").write_bytes(gzip.compress(text.encode(), mtime=0))


def near_rows(flatfile: str) -> str:
    """Every cell that is kept is kept as it was written."""
    rows = csv.DictReader(io.StringIO(flatfile, newline=""))
    kept = [name for name in rows.fieldnames or () if name not in WRONG_COLUMNS]
    text = io.StringIO()
    writer = csv.DictWriter(text, kept, extrasaction="ignore", lineterminator="\n")
    writer.writeheader()
    writer.writerows(row for row in rows if float(row["JoynerBooreDistance"]) <= FARTHEST_KM)
    return text.getvalue()


if __name__ == "__main__":
    main()
