"""The soil profiles that a source and a query name, with or without records at their stations."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from smtui.catalog.parameters import Catalog
from smtui.catalog.selection import Selection, Source
from smtui.catalog.soils import NO_RECORDS, all_profiles, soil_columns, station_key, stored_table
from smtui.errors import DataError, QueryError
from smtui.formats.archives.walk import Entry
from smtui.formats.soils.files import is_profile_file, read_profiles
from smtui.model.attributes import ATTRIBUTES
from smtui.model.options import ReadOptions
from smtui.model.report import Report
from smtui.model.soil import Profile
from smtui.model.table import MemoryTable, Table
from smtui.sources.bundled import locate
from smtui.sources.opening import open_source
from smtui.system.pipes import named_as_given
from smtui.text.display import count_of
from smtui.workers.executor import Executor


def select_profiles(
    paths: Sequence[Path],
    queries: Sequence[str],
    options: ReadOptions,
    executor: Executor,
    report: Report,
) -> list[Profile]:
    """Those of the selected rows' stations, in the rows' order, then those with no record."""
    records, soils = _open(paths, options, executor, report)
    profiles = {station_key(each.stid): each for each in all_profiles(soils)}
    recorded = set(_stations(records)) if records else set()
    stids = [key for key in profiles if key not in recorded]
    chosen = _stations(_selected(records, queries, report)) if records else []
    if lacking := sum(key not in profiles for key in chosen):
        report.notices.append(f"there is no soil profile for {count_of(lacking, 'station')}")
    try:
        chosen += _stations(_selected(_without_records(stids, soils, options), queries, report))
    except QueryError:
        if not records:  # else it asks for something that only a record has
            raise
    return [profiles[key] for key in chosen if key in profiles]


def _open(
    paths: Sequence[Path], options: ReadOptions, executor: Executor, report: Report
) -> tuple[Selection | None, Table]:
    """The records, if there are any, and the table of layers."""
    with named_as_given(report):
        if len(paths) == 1 and is_profile_file(place := locate(paths[0]), options):
            profiles, notices = read_profiles(Entry(place, options=options).load())
            report.notices += notices
            return None, stored_table(replace(p, stid=p.stid or place.stem) for p in profiles)
    rows = open_source(paths, options, executor=executor, report=report)
    report.notices[:] = [notice for notice in report.notices if notice != NO_RECORDS]
    source = rows.source
    if source.soils is not None:
        return (rows if len(rows) else None), source.soils
    if not source.is_catalog and rows.find("STID") and rows.find("TOP"):  # a SOILS.DBF
        report.notices += rows.notices
        return None, source.table
    raise DataError(
        f"{source.name} has no soil profiles. Name a file of them, or add them to a database: "
        "smtui import DATABASE PROFILES.csv"
    )


def _without_records(stids: list[str], soils: Table, options: ReadOptions) -> Selection:
    """A row for each station, in which all but STID and the soil fields are missing."""
    catalog = Catalog(MemoryTable([ATTRIBUTES["STID"]], [stids]), stored=False)
    catalog.join(soil_columns(catalog, soils))
    return Selection(Source("the profiles", (), catalog, options, is_catalog=True))


def _selected(rows: Selection, queries: Sequence[str], report: Report) -> Selection:
    for query in queries:
        rows = rows.select(query)
    report.notices += rows.notices
    return rows


def _stations(rows: Selection) -> list[str]:
    column = rows.texts("STID")
    codes = list(dict.fromkeys(column.codes.tolist()))
    keys = map(station_key, column.values[codes].tolist())
    return [key for key in dict.fromkeys(keys) if key]
