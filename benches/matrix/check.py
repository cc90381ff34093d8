"""Checks hllc's output against DuckDB's true counts."""

from __future__ import annotations

import csv
import subprocess
from pathlib import Path
from typing import Any

from contenders import HLLC

from .queries import Key, Query
from .questions import Question
from .sql import DuckDb

LABELS = {
    "minute": "%Y-%m-%d %H:%M",
    "hour": "%Y-%m-%d %H:00",
    "day": "%Y-%m-%d",
    "week": "%G-W%V",
    "month": "%Y-%m",
    "year": "%Y",
}
TOLERANCE = 0.025
"""Six standard errors of an estimate."""


def label(key: Key, name: str) -> str:
    """SQL for a key as hllc prints it."""
    if key.unit == "quarter":
        return f"year({name}) || '-Q' || quarter({name})"
    return f"strftime({name}, '{LABELS[key.unit]}')" if key.unit else name


def check(query: Query, output: Path) -> tuple[int, str | None]:
    """The true number of groups, and what is wrong with the output, if anything is."""
    import duckdb

    with duckdb.connect() as connection:
        connection.execute("set enable_progress_bar = false")
        load(connection, query, output)
        [(groups,)] = connection.sql("select count(*) from groups").fetchall()
        return groups, fault_of(connection, query)


def fault_of(connection: Any, query: Query) -> str | None:
    keys = [f"k{position}" for position in range(len(query.keys))]
    tolerance = 0 if query.is_exact else TOLERANCE
    is_off = f"ours.n is null or truth.n is null or abs(ours.n - truth.n) > {tolerance} * truth.n"
    has_other_key = " or ".join(f"ours.{key} is distinct from truth.{key}" for key in keys) or "false"
    if query.top and not query.is_exact:
        # Estimates that are close may change places. So the rows must have the right counts for their own keys,
        # and also for their places.
        same_key = " and ".join(f"ours.{key} is not distinct from truth.{key}" for key in keys)
        checks = [f"ours left join truth on {same_key} where {is_off}"]
        has_other_key = "false"
    else:
        checks = []
    shown = f"(from truth limit {query.top}) truth" if query.top else "truth"
    checks.append(f"ours positional join {shown} where {has_other_key} or {is_off}")
    for rows in checks:
        for ours, truth in connection.sql(f"select ours, truth from {rows} limit 1").fetchall():
            return f"hllc has {ours} for {truth}"
    return None


def load(connection: Any, query: Query, output: Path) -> None:
    """Makes the tables `ours` and `truth`, each with the keys and `n`, in the order of the output."""
    dialect = DuckDb(query, is_exact=True)
    counted = range(len(query.counted))
    labels = [f"{label(key, name)} as {name}" for key, name in zip(query.keys, dialect.keys)]
    order = ["n0 desc"] * bool(query.top) + [f"counts.{name} nulls first" for name in dialect.keys]
    fields = ", ".join([*labels, f"[{', '.join(f'n{number}' for number in counted)}] as ns"])
    rows = f"select {fields} from ({dialect.counts()}) counts" + (f" order by {', '.join(order)}" if order else "")
    connection.execute(f"create table groups as {rows}")
    connection.execute(f"create table truth as select {', '.join([*dialect.keys, 'unnest(ns) as n'])} from groups")

    columns = {
        name: "varchar" if key.unit else dialect.type_of(key.column) for key, name in zip(query.keys, dialect.keys)
    }
    if len(counted) > 1:
        columns["counted"] = "varchar"
    columns["n"] = "bigint"
    connection.execute(f"create table ours as from read_csv('{output}', header = true, columns = {columns})")


def check_answer(question: Question) -> tuple[int, str | None]:
    """The true number of rows, and what is wrong with hllc's exact answer, if anything is."""
    import duckdb

    words = question.words()
    if words[0] in ("count", "retention") and "--exact" not in words:
        words.append("--exact")
    output = subprocess.run([HLLC, *words, "--format", "csv"], capture_output=True, text=True, check=True).stdout
    ours = list(csv.DictReader(output.splitlines()))
    with duckdb.connect() as connection:
        connection.execute("set enable_progress_bar = false")
        result = connection.sql(DuckDb(question.input, is_exact=True).fill(question.wording.duckdb))
        names, truth = result.columns, result.fetchall()
    if len(ours) != len(truth):
        return len(truth), f"hllc has {len(ours)} rows for {len(truth)}"
    shared = [(place, name) for place, name in enumerate(names) if name in ours[0]]
    assert shared, "the SQL must name a field as hllc does"
    for row, true_row in zip(ours, truth):
        if any(row[name] != str(true_row[place]) for place, name in shared):
            return len(truth), f"hllc has {row} for {true_row}"
    return len(truth), None
