"""A query as a lazy frame of Polars, with the same names for its fields as the SQL has."""

from __future__ import annotations

import operator
from datetime import date, datetime
from typing import Any

import polars as pl

from .queries import Filter, Key, Query
from .questions import Frames, Question
from .tables import Column, Spelling

OPERATORS = {"=": operator.eq, "!=": operator.ne, "<": operator.lt, ">=": operator.ge}
INTERVALS = {"minute": "m", "hour": "h", "day": "d", "week": "w", "month": "mo", "quarter": "q", "year": "y"}
ISO_PREFIXES = {"minute": 16, "hour": 13, "day": 10, "month": 7, "year": 4}
"""Cutting an ISO time to so many characters is quicker than parsing it."""
IN_UTC_AS_WRITTEN = (Spelling.ISO, Spelling.ISO_MILLISECONDS, Spelling.DATE)
TYPES = {
    "decimal": pl.Float64,
    "float": pl.Float64,
    "list": pl.List(pl.String),
    "list of structs": pl.List(pl.Struct({"sku": pl.String})),
    "map": pl.Struct({"color": pl.String}),
}


def scan(query: Query) -> Any:
    if query.is_parquet:
        return pl.scan_parquet(query.path)
    schema = {column.name: type_of(column) for column in query.table.columns}
    if query.extension == "jsonl":
        return pl.scan_ndjson(query.path, schema=schema)
    return pl.scan_csv(query.path, schema=schema, separator="\t" if query.extension == "tsv" else ",")


def type_of(column: Column) -> Any:
    if column.type == "integer" or column.spelling in (Spelling.EPOCH, Spelling.EPOCH_MILLISECONDS):
        return pl.Int64
    return TYPES.get(column.type, pl.String)


def cell(query: Query, column: Column) -> Any:
    text = pl.col(column.name)
    if column.type != "text" or not query.folding:
        return text
    return text.str.strip_chars() if query.folding == "--trim" else text.str.to_lowercase()


def time(column: Column) -> Any:
    text = pl.col(column.name)
    match column.spelling:
        case Spelling.STORED_TIME | Spelling.STORED_DATE:
            return text
        case Spelling.EPOCH:
            return pl.from_epoch(text, "s")
        case Spelling.EPOCH_MILLISECONDS:
            return pl.from_epoch(text, "ms")
        case Spelling.ISO_MILLISECONDS:
            return text.str.to_datetime("%Y-%m-%dT%H:%M:%S%.3fZ")
        case Spelling.ISO_OFFSET:
            return text.str.to_datetime("%Y-%m-%dT%H:%M:%S%:z").dt.replace_time_zone(None)
    assert column.spelling
    return text.str.to_datetime(column.spelling.value)


def key_of(query: Query, key: Key) -> Any:
    if key.unit is None:
        return cell(query, key.column)
    if key.column.spelling in IN_UTC_AS_WRITTEN and key.unit in ISO_PREFIXES and not query.window:
        return pl.col(key.column.name).str.slice(0, ISO_PREFIXES[key.unit])
    return time(key.column).dt.truncate(f"1{INTERVALS[key.unit]}")


def value_of(query: Query, members: tuple[Column, ...]) -> Any:
    cells = [cell(query, column) for column in members]
    if len(cells) == 1:
        return cells[0]
    return pl.when(pl.all_horizontal(each.is_not_null() for each in cells)).then(pl.struct(cells).hash())


def condition(query: Query, test: Filter) -> Any:
    operand = query.folded(test.operand)
    if test.operator in ("~", "!~"):
        found = cell(query, test.column).str.contains(operand)
        return found if test.operator == "~" else ~found
    compare = OPERATORS[test.operator]
    if test.column.spelling in IN_UTC_AS_WRITTEN or test.column.type == "text":
        return compare(cell(query, test.column), operand)
    if test.column.spelling is Spelling.STORED_DATE:
        return compare(time(test.column), date.fromisoformat(operand))
    if test.column.type == "time":
        return compare(time(test.column), datetime.fromisoformat(operand))
    return compare(cell(query, test.column), int(operand) if test.column.type == "integer" else float(operand))


def frame_of(query: Query, is_exact: bool) -> Any:
    keys = [f"k{position}" for position in range(len(query.keys))]
    fields = {name: key_of(query, key) for name, key in zip(keys, query.keys)}
    fields |= {f"v{number}": value_of(query, members) for number, members in enumerate(query.counted)}
    rows = scan(query)
    for test in query.filters:
        rows = rows.filter(condition(query, test))
    rows = rows.select(**fields)

    # Null is counted as a value, which is a little less work than leaving it out.
    values = {f"n{number}": pl.col(f"v{number}") for number in range(len(query.counted))}
    counts = {name: value.n_unique() if is_exact else value.approx_n_unique() for name, value in values.items()}
    if not keys:
        return rows.select(**counts)
    if query.window or query.is_cumulative:
        groups = over_time(query, rows.unique(), keys, counts)
    else:
        groups = rows.group_by(keys).agg(**counts)
    if query.top:
        return groups.sort(["n0", *keys], descending=[True] + [False] * len(keys)).head(query.top)
    return groups.sort(keys)


def over_time(query: Query, pairs: Any, keys: list[str], counts: dict[str, Any]) -> Any:
    """The counts of windows, from the distinct pairs of a key and a value. It works as the SQL for DuckDB does."""
    time_key = keys[query.time_key]
    others = [key for key in keys if key != time_key]
    if query.is_cumulative:
        is_new = pl.col(time_key) == pl.col(time_key).min().over([*others, "v0"])
        new = pairs.with_columns(n0=is_new).group_by(keys).agg(pl.col("n0").sum()).sort(time_key)
        running = pl.col("n0").cum_sum()
        return new.with_columns(running.over(others) if others else running)
    lags = pl.LazyFrame({"lag": range(query.window or 1)})
    later = pl.col(time_key) + pl.duration(**{f"{query.keys[query.time_key].unit}s": pl.col("lag")})
    spread = pairs.join(lags, how="cross").with_columns(later)
    return spread.group_by(keys).agg(pl.col("lag").min(), **counts).filter(pl.col("lag") == 0).drop("lag")


def frame_for(question: Question, is_exact: bool) -> Any:
    times = [time(column) for column in question.input.table.columns if column.spelling]
    count = pl.Expr.n_unique if is_exact else pl.Expr.approx_n_unique
    return question.wording.polars(Frames(pl, scan(question.input), count, times[0] if times else None))
