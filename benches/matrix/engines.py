"""Runs the peers. Each keeps a process of its own from run to run, so its start does not count against it."""

from __future__ import annotations

import multiprocessing
import time
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path

from .queries import Query
from .questions import Question
from .sql import ClickHouse, DuckDb

OUTPUT = Path("output/peer.csv")
"""Like hllc, each writes its sorted result to a CSV file."""


def polars(query: Query | Question, is_exact: bool) -> None:
    from .frames import frame_for, frame_of

    frame = frame_of(query, is_exact) if isinstance(query, Query) else frame_for(query, is_exact)
    frame.sink_csv(OUTPUT, engine="streaming")


def duckdb(query: Query | Question, is_exact: bool) -> None:
    import duckdb

    dialect = DuckDb(query.input, is_exact)
    statement = dialect.statement() if isinstance(query, Query) else dialect.fill(query.wording.duckdb)
    duckdb.execute("set enable_progress_bar = false")
    duckdb.execute(f"copy ({statement}) to '{OUTPUT}'")


def clickhouse(query: Query | Question, is_exact: bool) -> None:
    import chdb

    dialect = ClickHouse(query.input, is_exact)
    statement = dialect.statement() if isinstance(query, Query) else dialect.fill(query.wording.clickhouse)
    delimiter = "\\t" if query.input.extension == "tsv" else ","
    settings = f"settings format_csv_delimiter = '{delimiter}', session_timezone = 'UTC'"
    settings += ", input_format_csv_allow_whitespace_or_tab_as_delimiter = 1"
    result = chdb.query(f"{statement} {settings}", "CSVWithNames")
    OUTPUT.write_bytes(result.bytes())


RUNNERS: dict[str, Callable[[Query | Question, bool], None]] = {
    "Polars": polars,
    "DuckDB": duckdb,
    "ClickHouse": clickhouse,
}
MODULES = {"Polars": "polars", "DuckDB": "duckdb", "ClickHouse": "chdb"}


class PeerError(Exception):
    """The peer failed on a query."""


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak_mib: float
    """Of the process since its start."""


def peak_mib() -> float:
    """Unlike `getrusage`, this does not start from the parent's peak."""
    status = dict(line.split(":", 1) for line in Path("/proc/self/status").read_text().splitlines())
    return int(status["VmHWM"].split()[0]) / 1024


def serve(name: str, connection: Connection) -> None:
    """Answers each query with its cost, or with the text of its error."""
    __import__(MODULES[name])
    connection.send("ready")
    while True:
        try:
            query, is_exact = connection.recv()
        except EOFError:
            return
        OUTPUT.unlink(missing_ok=True)
        started = time.perf_counter()
        try:
            RUNNERS[name](query, is_exact)
            connection.send(Cost(time.perf_counter() - started, peak_mib()))
        except Exception as error:
            connection.send(str(error))


class Peer:
    def __init__(self, name: str) -> None:
        self.name = name
        self.start()

    def start(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.connection, theirs = context.Pipe()
        self.process = context.Process(target=serve, args=(self.name, theirs), daemon=True)
        self.process.start()
        theirs.close()
        self.connection.recv()

    def restart(self) -> None:
        self.process.kill()
        self.process.join()
        self.start()

    def run(self, query: Query | Question, is_exact: bool, patience: float) -> Cost | None:
        """None if it takes longer than `patience` or it runs out of memory."""
        self.connection.send((query, is_exact))
        try:
            reply = self.connection.recv() if self.connection.poll(patience) else None
        except EOFError:
            reply = None
        if reply is None:
            self.restart()
            return None
        if isinstance(reply, str):
            raise PeerError(f"{self.name}: {reply[:300]}")
        assert isinstance(reply, Cost)
        return reply
