"""The query engines, called in-process so that their start-up does not count against them.

Run as a script, this is one engine's process for one query: it answers each line on standard input with a timing.
"""

from __future__ import annotations

import csv
import io
import json
import resource
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

Rows = Iterable[Sequence[Any]]
Runner = tuple[Callable[[], Any], Callable[[Any], Rows]]
"""The timed call, and what turns its result into rows of a key, if there is one, and a count."""


@dataclass(frozen=True)
class Query:
    path: str
    """A file or a glob."""
    columns: Sequence[str] = ()
    """None means whole lines."""
    by: str | None = None
    by_day: str | None = None
    zone: str | None = None
    """If set, the column `by_day` holds epoch seconds."""
    where: tuple[str, str] | None = None

    @property
    def is_json(self) -> bool:
        return self.path.endswith(".jsonl")


def polars(query: Query, exact: bool) -> Runner:
    import polars as pl

    def run() -> Any:
        if query.is_json:
            outer, inner = query.columns[0].split(".")
            frame, values = pl.scan_ndjson(query.path), [pl.col(outer).struct.field(inner)]
        elif query.columns:
            frame, values = pl.scan_csv(query.path), [pl.col(name) for name in query.columns]
        else:
            frame, values = pl.scan_csv(query.path, has_header=False, new_columns=["line"]), [pl.col("line")]
        if query.where:
            frame = frame.filter(pl.col(query.where[0]) == query.where[1])
        key = pl.col(query.by) if query.by else None
        if query.by_day and query.zone:
            key = pl.from_epoch(query.by_day).dt.replace_time_zone("UTC").dt.convert_time_zone(query.zone).dt.date()
        elif query.by_day:
            key = pl.col(query.by_day).str.slice(0, 10)
        counts = [value.n_unique() if exact else value.approx_n_unique() for value in values]
        return (frame.select(counts) if key is None else frame.group_by(key).agg(counts)).collect(engine="streaming")

    return run, lambda frame: frame.rows()


def select(query: Query, count: str, source: str, day: str, day_in_zone: str) -> str:
    key = query.by or query.by_day and (day_in_zone if query.zone else day).format(query.by_day, query.zone)
    fields = ([key] if key else []) + [count.format(name) for name in query.columns or ["line"]]
    where = " where {} = '{}'".format(*query.where) if query.where else ""
    return f"select {', '.join(fields)} from {source}{where}{' group by 1' if key else ''}"


def duckdb(query: Query, exact: bool) -> Runner:
    import duckdb

    options = "" if query.columns else ", header = false, names = ['line']"
    source = f"read_{'json' if query.is_json else 'csv'}('{query.path}'{options})"
    count = "count(distinct {})" if exact else "approx_count_distinct({})"
    sql = select(query, count, source, "{}::date", "timezone('{1}', to_timestamp({0}))::date")
    connection = duckdb.connect(config={"autoinstall_known_extensions": False})
    connection.execute("set enable_progress_bar = false")
    return (
        lambda: connection.sql(sql).arrow().read_all(),
        lambda table: zip(*(column.to_pylist() for column in table.columns)),
    )


def chdb(query: Query, exact: bool) -> Runner:
    import chdb

    form = "JSONEachRow" if query.is_json else "CSVWithNames" if query.columns else "LineAsString"
    count = "uniqExact({})" if exact else "uniq({})"
    sql = select(query, count, f"file('{query.path}', '{form}')", "toDate({})", "toDate(toDateTime({}, '{}'))")
    return lambda: chdb.query(sql, "CSV"), lambda result: csv.reader(io.StringIO(str(result)))


def serve(engine: str, query: Query, exact: bool) -> None:
    run, rows_of = {"polars": polars, "duckdb": duckdb, "chdb": chdb}[engine](query, exact)
    result, is_keyed = None, bool(query.by or query.by_day)
    for request in sys.stdin:
        if request.strip() == "answer":
            rows = [row if is_keyed else pair for row in rows_of(result) for pair in enumerate(row[is_keyed:])]
            print(json.dumps({str(key): int(count) for key, count in rows}), flush=True)
            continue
        started = time.perf_counter()
        result = run()
        print(time.perf_counter() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, flush=True)


if __name__ == "__main__":
    serve(sys.argv[1], Query(**json.loads(sys.argv[2])), sys.argv[3] == "exact")
