"""The query engines, called in-process so that their start-up does not count against them.

Run as a script, this is one engine's process for one query: it answers each line on standard input with a timing.
"""

from __future__ import annotations

import csv
import io
import json
import os
import resource
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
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
        return self.path.endswith((".jsonl", ".json"))


def polars(query: Query, exact: bool) -> Runner:
    import polars as pl

    def run() -> Any:
        if query.is_json:
            outer, inner = query.columns[0].split(".")
            frame = pl.scan_ndjson(query.path) if query.path.endswith(".jsonl") else pl.read_json(query.path).lazy()
            values = [pl.col(outer).struct.field(inner)]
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
    options = "" if query.columns else ", header = false, names = ['line']"
    source = f"read_{'json' if query.is_json else 'csv'}('{query.path}'{options})"
    count = "count(distinct {})" if exact else "approx_count_distinct({})"
    sql = select(query, count, source, "{}::date", "timezone('{1}', to_timestamp({0}))::date")
    return duckdb_runner(sql)


def duckdb_runner(sql: str) -> Runner:
    import duckdb

    connection = duckdb.connect(config={"autoinstall_known_extensions": False, "allow_unsigned_extensions": True})
    connection.execute("set enable_progress_bar = false")
    if "s3://" in sql:
        connect_to_store(connection)
    return (
        lambda: connection.sql(sql).arrow().read_all(),
        lambda table: zip(*(column.to_pylist() for column in table.columns)),
    )


def connect_to_store(connection: Any) -> None:
    """Points conda-forge's DuckDB at the store in the environment. It must not keep what an earlier run has fetched."""
    extension = next(Path(sys.prefix).glob("duckdb/extensions/*/*/httpfs.duckdb_extension"))
    connection.execute(f"load '{extension}'; set enable_external_file_cache = false")
    keys = f"key_id '{os.environ['AWS_ACCESS_KEY_ID']}', secret '{os.environ['AWS_SECRET_ACCESS_KEY']}'"
    endpoint = os.environ["AWS_ENDPOINT_URL"].removeprefix("http://")
    connection.execute(f"create secret (type s3, {keys}, endpoint '{endpoint}', use_ssl false, url_style 'path')")


def chdb(query: Query, exact: bool) -> Runner:
    form = "JSONEachRow" if query.is_json else "CSVWithNames" if query.columns else "LineAsString"
    count = "uniqExact({})" if exact else "uniq({})"
    sql = select(query, count, f"file('{query.path}', '{form}')", "toDate({})", "toDate(toDateTime({}, '{}'))")
    return chdb_runner(sql)


def chdb_runner(sql: str) -> Runner:
    import chdb

    return lambda: chdb.query(sql, "CSV"), lambda result: csv.reader(io.StringIO(str(result)))


# No peer knows access logs. For addresses by day, each takes the first word and the text of the date, and parses only
# the dates of the result. That is right because the data's times are in UTC and its users have no blanks.


def polars_on_access_log(query: Query, exact: bool) -> Runner:
    import polars as pl

    def run() -> Any:
        words = dict.fromkeys(["ip", "ident", "user", "time"], pl.String)
        frame = pl.scan_csv(
            query.path,
            separator=" ",
            has_header=False,
            quote_char=None,
            schema=words,
            truncate_ragged_lines=True,
            extra_columns="ignore",
        )
        count = pl.col("ip").n_unique() if exact else pl.col("ip").approx_n_unique()
        days = frame.group_by(pl.col("time").str.slice(1, 11)).agg(count)
        return days.with_columns(pl.col("time").str.to_date("%d/%b/%Y")).collect(engine="streaming")

    return run, lambda frame: frame.rows()


def duckdb_on_access_log(query: Query, exact: bool) -> Runner:
    names = ["ip", "ident", "user", "time", "zone", "request", "status", "bytes", "referer", "agent"]
    columns = dict.fromkeys(names, "varchar")
    source = f"read_csv('{query.path}', delim = ' ', header = false, auto_detect = false, columns = {columns})"
    count = "count(distinct ip)" if exact else "approx_count_distinct(ip)"
    days = f"select time[2:12] as day, {count} as ips from {source} group by 1"
    return duckdb_runner(f"select strptime(day, '%d/%b/%Y')::date, ips from ({days})")


def chdb_on_access_log(query: Query, exact: bool) -> Runner:
    count = f"{'uniqExact' if exact else 'uniq'}(substring(line, 1, position(line, ' ') - 1))"
    day = "substring(line, position(line, '[') + 1, 11)"
    days = f"select {day} as day, {count} as ips from file('{query.path}', 'LineAsString') group by 1"
    return chdb_runner(f"select toDate(parseDateTime(day, '%d/%b/%Y')), ips from ({days})")


def polars_on_parquet(query: Query, exact: bool) -> Runner:
    import polars as pl

    def run() -> Any:
        frame = pl.scan_parquet(query.path)
        value = pl.col(query.columns[0])
        count = value.n_unique() if exact else value.approx_n_unique()
        result = frame.group_by(pl.col(query.by_day).dt.date()).agg(count) if query.by_day else frame.select(count)
        return result.collect(engine="streaming")

    return run, lambda frame: frame.rows()


def duckdb_on_parquet(query: Query, exact: bool) -> Runner:
    count = "count(distinct {})" if exact else "approx_count_distinct({})"
    return duckdb_runner(select(query, count, f"read_parquet('{query.path}')", "{}::date", ""))


def chdb_on_parquet(query: Query, exact: bool) -> Runner:
    count = "uniqExact({})" if exact else "uniq({})"
    return chdb_runner(select(query, count, f"file('{query.path}', 'Parquet')", "toDate({})", ""))


def datafusion_on_parquet(query: Query, exact: bool) -> Runner:
    import datafusion

    context = datafusion.SessionContext()
    context.register_parquet("plays", query.path)
    sql = select(query, "count(distinct {})" if exact else "approx_distinct({})", "plays", "{}::date", "")
    return (
        lambda: context.sql(sql).to_arrow_table(),
        lambda table: zip(*(column.to_pylist() for column in table.columns)),
    )


ON_PARQUET = {
    "polars": polars_on_parquet,
    "duckdb": duckdb_on_parquet,
    "chdb": chdb_on_parquet,
    "datafusion": datafusion_on_parquet,
}
ON_TABLES = {"polars": polars, "duckdb": duckdb, "chdb": chdb}
ON_ACCESS_LOGS = {"polars": polars_on_access_log, "duckdb": duckdb_on_access_log, "chdb": chdb_on_access_log}


def serve(engine: str, query: Query, exact: bool) -> None:
    runners = {".log": ON_ACCESS_LOGS, ".parquet": ON_PARQUET}.get(Path(query.path).suffix, ON_TABLES)
    run, rows_of = runners[engine](query, exact)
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
