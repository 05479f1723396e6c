"""The records that gmprocess 2.8.0 processed, each with its earthquake and its results."""

import csv
from collections import defaultdict
from dataclasses import replace
from datetime import datetime

from smtui.model.component import Record
from smtui.sources.opening import open_source


def gmprocess_results(public_data):
    """Each record's files, and gmprocess's rows for it."""
    stations = defaultdict(list)
    with (public_data / "network/auto/gmprocess_2.8.0_results.csv").open() as table:
        for row in csv.DictReader(table):
            stations[row["event"], row["id"].rpartition(".")[0]].append(row)
    folders = public_data / "records", public_data / "network/auto"
    paths = {path.name: path for folder in folders for path in folder.rglob("*")}
    for rows in stations.values():
        yield list(dict.fromkeys(paths[row["file"]] for row in rows)), rows


def event_of(row):
    origin = datetime.fromisoformat(row["origin"])
    names = {"EVLAT": "evlat", "EVLON": "evlon", "EVDEPTH": "depth", "MO": "mag"}
    when = {"DATE": float(f"{origin:%Y%m%d}"), "TIME": float(f"{origin:%H%M%S.%f}")}
    return when | {name: float(row[theirs]) for name, theirs in names.items()}


def record_of(files, rows):
    components = open_source(files).components()
    event = event_of(rows[0])
    return Record(tuple(replace(c, attributes={**c.attributes, **event}) for c in components))
