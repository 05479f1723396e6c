"""The records that gmprocess 2.8.0 processed, each with its earthquake and its results."""

import csv
from collections import defaultdict
from dataclasses import replace
from datetime import datetime

from smtui.model.component import Record
from smtui.sources.opening import open_source


def processed_by_gmprocess(public_data):
    """Each record, with gmprocess's row for each of its components."""
    with (public_data / "network/auto/gmprocess_2.8.0_results.csv").open() as table:
        stations = defaultdict(list)
        for row in csv.DictReader(table):
            stations[row["event"], row["id"].rpartition(".")[0]].append(row)
    paths = {path.name: path for path in public_data.rglob("*")}
    for rows in stations.values():
        files = list(dict.fromkeys(paths[row["file"]] for row in rows))
        components = [_with_event(each, rows[0]) for each in open_source(files).components()]
        vertical = [row for row in rows if row["id"].endswith("Z")]
        level = [row for row in rows if row not in vertical]
        level += level[-1:]
        own = [(vertical if each.is_vertical else level)[:1] for each in components]
        yield Record(tuple(components)), [row[0] if row else None for row in own], files


def _with_event(component, row):
    origin = datetime.fromisoformat(row["origin"])
    event = {
        "DATE": float(f"{origin:%Y%m%d}"),
        "TIME": float(f"{origin:%H%M%S.%f}"),
        "EVLAT": float(row["evlat"]),
        "EVLON": float(row["evlon"]),
        "EVDEPTH": float(row["depth"]),
        "MO": float(row["mag"]),
    }
    return replace(component, attributes={**component.attributes, **event})
