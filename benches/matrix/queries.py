"""What a query can ask, how one is drawn, and how hllc is asked it."""

from __future__ import annotations

import math
import random
from dataclasses import dataclass

from .tables import DAY, TABLES, Column, Spelling, Table

UNIT_SECONDS = {
    "minute": 60,
    "hour": 3600,
    "day": DAY,
    "week": 7 * DAY,
    "month": 30 * DAY,
    "quarter": 91 * DAY,
    "year": 365 * DAY,
}
UNITS = tuple(UNIT_SECONDS)
WINDOW_UNITS = ("hour", "day", "week")
"""Those of one length, in which every peer can write a window."""
PLAIN_TEXT = ("csv", "tsv", "jsonl")
TEXT_FORMATS = {"csv": 12, "tsv": 2, "jsonl": 3, "csv.gz": 1, "csv.zst": 1}
"""How often each is drawn."""
PARQUET_FORMATS = ("duckdb.parquet", "pyarrow.parquet", "polars.parquet")
FEWEST_GROUPS = 3
MOST_GROUPS = 5_000_000


@dataclass(frozen=True)
class Key:
    column: Column
    unit: str | None = None

    @property
    def distinct(self) -> float:
        return math.ceil(self.column.distinct / UNIT_SECONDS[self.unit]) if self.unit else self.column.distinct


@dataclass(frozen=True)
class Filter:
    column: Column
    operator: str
    operand: str


@dataclass(frozen=True)
class Query:
    table: Table
    extension: str
    counted: tuple[tuple[Column, ...], ...]
    """Each is a tuple, mostly of one column."""
    keys: tuple[Key, ...]
    filters: tuple[Filter, ...]
    is_exact: bool
    folding: str | None
    """`--trim` or `--ignore-case`."""
    top: int | None
    window: int | None
    is_cumulative: bool

    @property
    def path(self) -> str:
        return f"{self.table.name}.{self.extension}"

    @property
    def is_parquet(self) -> bool:
        return self.extension.endswith("parquet")

    @property
    def kind(self) -> str:
        """The kind of input, by which results are summed up."""
        if self.is_parquet:
            return "Parquet"
        return "Uncompressed text" if self.extension in PLAIN_TEXT else "Compressed text"

    @property
    def time_key(self) -> int:
        """The position of the first key that is a time."""
        return next(position for position, key in enumerate(self.keys) if key.unit)

    @property
    def input(self) -> Query:
        return self

    @property
    def needs_exact_peer(self) -> bool:
        return self.is_exact or self.is_cumulative

    def folded(self, operand: str) -> str:
        return operand.lower() if self.folding == "--ignore-case" else operand

    def words(self) -> list[str]:
        """Those after `hllc`."""
        words = ["count", self.path]
        for members in self.counted:
            words += ["-c", ",".join(column.name for column in members)]
        for key in self.keys:
            words += ["-b", f"{key.column.name}:{key.unit}" if key.unit else key.column.name]
        for test in self.filters:
            words += ["-w", f"{test.column.name}{test.operator}{test.operand}"]
        read = [key.column for key in self.keys] + [test.column for test in self.filters]
        if any(column.spelling is Spelling.US for column in read):
            words.append("--month-first")
        if self.folding:
            words.append(self.folding)
        if self.top:
            words += ["--top", str(self.top)]
        if self.window:
            words += ["--window", str(self.window)]
        if self.is_cumulative:
            words.append("--cumulative")
        if self.is_exact:
            words.append("--exact")
        return words


def draw_key(rng: random.Random, column: Column) -> Key:
    if column.spelling is None:
        return Key(column)
    is_date = column.spelling in (Spelling.DATE, Spelling.STORED_DATE)
    return Key(column, rng.choice(UNITS[2:] if is_date else UNITS))


def draw_keys(rng: random.Random, table: Table, columns: list[Column]) -> tuple[Key, ...]:
    """Up to three keys. The number of groups is drawn first, evenly on a log scale, and the keys come near it."""
    wanted = rng.uniform(math.log(FEWEST_GROUPS), math.log(MOST_GROUPS))

    def distance(keys: tuple[Key, ...]) -> float:
        groups = min(math.prod(key.distinct for key in keys), table.rows)
        return abs(math.log(groups) - wanted)

    counts = rng.choices([1, 2, 3], [4, 3, 1], k=30)
    chosen = (rng.sample(columns, min(count, len(columns))) for count in counts)
    return min((tuple(draw_key(rng, column) for column in each) for each in chosen), key=distance)


def draw_file(rng: random.Random, is_parquet: bool) -> tuple[Table, str]:
    table = rng.choice(TABLES)
    if is_parquet:
        return table.in_parquet(), "parquet" if table.is_tpch else rng.choice(PARQUET_FORMATS)
    return table, "csv" if table.is_tpch else rng.choices(list(TEXT_FORMATS), list(TEXT_FORMATS.values()))[0]


def draw_filter(rng: random.Random, column: Column) -> Filter:
    kinds = [(("=", "!="), column.equals), (("<", ">="), column.limits), (("~", "!~"), column.patterns)]
    operators, operands = rng.choice([kind for kind in kinds if kind[1]])
    return Filter(column, rng.choice(operators), rng.choice(operands))


def draw(rng: random.Random, is_parquet: bool) -> Query:
    table, extension = draw_file(rng, is_parquet)
    countable = [column for column in table.columns if column.type != "time"]
    widths = rng.choices([(1,), (2,), (1, 1), (1, 1, 1)], [12, 3, 2, 1])[0]
    chosen = rng.sample(countable, sum(widths))
    counted = tuple(tuple(chosen.pop() for _ in range(width)) for width in widths)

    others = [column for column in table.columns if column.is_key and not any(column in each for each in counted)]
    keys = draw_keys(rng, table, others) if rng.random() < 0.8 else ()
    filter_count = rng.choices([0, 1, 2], [3, 2, 1])[0]
    filters = tuple(draw_filter(rng, column) for column in rng.sample(table.columns, filter_count))

    units = [key.unit for key in keys if key.unit]
    slides = len(units) == 1 and len(counted) == 1 and rng.random() < 0.4
    window = rng.choice([3, 7, 30]) if slides and units[0] in WINDOW_UNITS and rng.random() < 0.8 else None
    return Query(
        table,
        extension,
        counted,
        keys,
        filters,
        is_exact=rng.random() < 0.25,
        folding=rng.choices([None, "--trim", "--ignore-case"], [8, 1, 1])[0],
        top=rng.choice([10, 1000]) if keys and len(counted) == 1 and rng.random() < 0.25 else None,
        window=window,
        is_cumulative=slides and window is None,
    )


def draw_one(seed: int, number: int) -> Query:
    """A query depends on its seed and its number alone, so one can be run again by itself. Every other is Parquet."""
    return draw(random.Random(f"{seed} {number}"), is_parquet=number % 2 == 0)
