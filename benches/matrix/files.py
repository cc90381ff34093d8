"""Writes the tables' files. Each writer of Parquet has its own defaults, as its users' files do."""

from __future__ import annotations

import os
import subprocess
from pathlib import Path

import workloads

from .tables import TPCH_SCALE, Table

COPY_OPTIONS = {
    "csv": "format csv",
    "tsv": "format csv, delimiter '\t'",
    "jsonl": "format json",
    "duckdb.parquet": "format parquet",
}
COMPRESSORS = {"csv.gz": "gzip -k", "csv.zst": "zstd -q"}


def prepare(table: Table, extension: str) -> str:
    """Makes the table's file in the current folder, unless a run before this one finished making it."""
    name = f"{table.name}.{extension}"
    if not table.rows:
        return workloads.prepare(name)
    marker = Path(f"{name}.done")
    if not marker.exists():
        Path(name).unlink(missing_ok=True)
        write(table, extension, name)
        os.sync()
        marker.touch()
    return name


def write(table: Table, extension: str, name: str) -> None:
    if table.is_tpch:
        subprocess.run(["tpchgen-cli", extension, "-s", str(TPCH_SCALE), "--tables", table.name], check=True)
    elif extension in COMPRESSORS:
        subprocess.run([*COMPRESSORS[extension].split(), prepare(table, "csv")], check=True)
    elif extension == "pyarrow.parquet":
        import pyarrow.parquet

        pyarrow.parquet.write_table(pyarrow.parquet.read_table(prepare(table, "duckdb.parquet")), name)
    elif extension == "polars.parquet":
        import polars

        polars.read_parquet(prepare(table, "duckdb.parquet")).write_parquet(name)
    else:
        fields = ", ".join(column.field() for column in table.columns)
        copy(f"select {fields} from range({table.rows}) rows(i)", name, COPY_OPTIONS[extension])


def copy(query: str, path: str, options: str) -> None:
    import duckdb

    with duckdb.connect() as connection:
        connection.execute("set enable_progress_bar = false")
        connection.execute("create macro u(i, n) as (hash(i * 64 + n) >> 11) / 2 ** 53")
        connection.execute("create macro zipf(i, n, top) as floor(top ** u(i, n))::bigint")
        connection.execute(f"copy ({query}) to '{path}' ({options})")
