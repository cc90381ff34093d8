"""A query as SQL for DuckDB and for ClickHouse. Both are told the types, so that they need not detect them."""

from __future__ import annotations

from abc import ABC, abstractmethod

from .queries import Filter, Key, Query
from .tables import Column, Spelling

DUCKDB_TYPES = {
    "integer": "bigint",
    "decimal": "double",
    "float": "double",
    "list": "varchar[]",
    "list of structs": "struct(sku varchar)[]",
    "map": "struct(color varchar)",
}
CLICKHOUSE_TYPES = {
    "integer": "Int64",
    "decimal": "Float64",
    "float": "Float64",
    "list": "Array(String)",
    "list of structs": "Array(Tuple(sku String))",
    "map": "Map(String, String)",
}


class Dialect(ABC):
    """The statement's shape, which leaves the spelling of its parts to each engine.

    The keys are named `k0`, `k1` and so on, the counted values `v0` and so on, and their counts `n0` and so on.
    """

    lower = "lower"

    def __init__(self, query: Query, is_exact: bool) -> None:
        self.query = query
        self.is_exact = is_exact
        self.keys = [f"k{position}" for position in range(len(query.keys))]

    @abstractmethod
    def source(self) -> str: ...

    @abstractmethod
    def time(self, column: Column) -> str: ...

    @abstractmethod
    def count(self, value: str) -> str: ...

    @abstractmethod
    def matches(self, text: str, pattern: str) -> str: ...

    @abstractmethod
    def windows(self, rows: str) -> str: ...

    def cell(self, column: Column) -> str:
        if column.type != "text" or not self.query.folding:
            return column.name
        return f"{'trim' if self.query.folding == '--trim' else self.lower}({column.name})"

    def key(self, key: Key) -> str:
        return f"date_trunc('{key.unit}', {self.time(key.column)})" if key.unit else self.cell(key.column)

    def value(self, members: tuple[Column, ...]) -> str:
        """A tuple with an empty member does not count."""
        cells = [self.cell(column) for column in members]
        if len(cells) == 1:
            return cells[0]
        return f"case when {' and '.join(f'{cell} is not null' for cell in cells)} then ({', '.join(cells)}) end"

    def condition(self, test: Filter) -> str:
        cell, operand = self.cell(test.column), self.query.folded(test.operand)
        if test.operator in ("~", "!~"):
            return f"{'not ' if test.operator == '!~' else ''}{self.matches(cell, operand)}"
        if test.column.type == "time":
            return f"{self.time(test.column)} {test.operator} timestamp '{operand} 00:00:00'"
        return f"{cell} {test.operator} " + (f"'{operand}'" if test.column.type == "text" else operand)

    def rows(self) -> str:
        query = self.query
        fields = [f"{self.key(key)} as {name}" for key, name in zip(query.keys, self.keys)]
        fields += [f"{self.value(members)} as v{number}" for number, members in enumerate(query.counted)]
        where = " and ".join(map(self.condition, query.filters)) or "true"
        return f"select {', '.join(fields)} from {self.source()} where {where}"

    def counts(self) -> str:
        """Every group's counts, in no order."""
        if self.query.window:
            return self.windows(self.rows())
        if self.query.is_cumulative:
            return self.running_counts(self.rows())
        counts = [f"{self.count(f'v{number}')} as n{number}" for number in range(len(self.query.counted))]
        group_by = f" group by {', '.join(self.keys)}" if self.keys else ""
        return f"select {', '.join(self.keys + counts)} from ({self.rows()}){group_by}"

    def timeline(self) -> tuple[str, list[str]]:
        """The time key, and the other keys."""
        time = self.keys[self.query.time_key]
        return time, [key for key in self.keys if key != time]

    def over_timeline(self, order: str) -> str:
        _, others = self.timeline()
        return f"{'partition by ' + ', '.join(others) if others else ''} order by {order}"

    def running_counts(self, rows: str) -> str:
        """Each value counts in the bucket in which it first comes."""
        time, others = self.timeline()
        keys = ", ".join(self.keys)
        first = f"min({time}) over (partition by {', '.join([*others, 'v0'])})"
        pairs = f"select {keys}, v0, {first} as first from (select distinct {keys}, v0 from ({rows}))"
        new = f"select {keys}, count(case when {time} = first then v0 end) as new from ({pairs}) group by {keys}"
        return f"select {keys}, sum(new) over ({self.over_timeline(time)}) as n0 from ({new})"

    def fill(self, wording: str) -> str:
        """The statement for a question."""
        return wording.format(t=self.source(), count=self.count("").removesuffix(")"))

    def statement(self) -> str:
        order = [f"{key} nulls first" for key in self.keys]
        if self.query.top:
            return f"select * from ({self.counts()}) order by n0 desc, {', '.join(order)} limit {self.query.top}"
        return f"select * from ({self.counts()})" + (f" order by {', '.join(order)}" if order else "")


class DuckDb(Dialect):
    def source(self) -> str:
        query = self.query
        if query.is_parquet:
            return f"read_parquet('{query.path}')"
        columns = {column.name: self.type_of(column) for column in query.table.columns}
        if query.extension == "jsonl":
            return f"read_json('{query.path}', format = 'newline_delimited', columns = {columns})"
        delimiter = "\t" if query.extension == "tsv" else ","
        return (
            f"read_csv('{query.path}', delim = '{delimiter}', header = true, auto_detect = false, columns = {columns})"
        )

    def type_of(self, column: Column) -> str:
        if column.spelling in (Spelling.EPOCH, Spelling.EPOCH_MILLISECONDS):
            return "bigint"
        if column.spelling in (Spelling.ISO, Spelling.ISO_MILLISECONDS, Spelling.DATE):
            return "timestamp"
        return DUCKDB_TYPES.get(column.type, "varchar")

    def time(self, column: Column) -> str:
        match column.spelling:
            case Spelling.EPOCH:
                return f"epoch_ms(1000 * {column.name})"
            case Spelling.EPOCH_MILLISECONDS:
                return f"epoch_ms({column.name})"
            case Spelling.US | Spelling.LOG:
                return f"strptime({column.name}, '{column.spelling.value}')"
            case Spelling.ISO_OFFSET:
                return f"epoch_ms(epoch_ms({column.name}::timestamptz))"
            case Spelling.STORED_TIME | Spelling.STORED_DATE:
                return column.name
        return f"{column.name}::timestamp"

    def count(self, value: str) -> str:
        return f"count(distinct {value})" if self.is_exact else f"approx_count_distinct({value})"

    def matches(self, text: str, pattern: str) -> str:
        return f"regexp_matches({text}, '{pattern}')"

    def windows(self, rows: str) -> str:
        """Each value goes to all the buckets whose windows hold it, of which those with rows of their own stay."""
        time, _ = self.timeline()
        unit = self.query.keys[self.query.time_key].unit
        keys = ", ".join(self.keys)
        moved = ", ".join(f"{key} + lag * interval 1 {unit} as {key}" if key == time else key for key in self.keys)
        spread = f"select {moved}, v0, lag from (select distinct * from ({rows})), range({self.query.window}) lags(lag)"
        return f"select {keys}, {self.count('v0')} as n0 from ({spread}) group by {keys} having min(lag) = 0"


class ClickHouse(Dialect):
    lower = "lowerUTF8"

    def source(self) -> str:
        query = self.query
        if query.is_parquet:
            return f"file('{query.path}', 'Parquet')"
        columns = ", ".join(f"{column.name} {self.type_of(column)}" for column in query.table.columns)
        form = "JSONEachRow" if query.extension == "jsonl" else "CSVWithNames"
        return f"file('{query.path}', '{form}', '{columns}')"

    def type_of(self, column: Column) -> str:
        if column.spelling in (Spelling.EPOCH, Spelling.EPOCH_MILLISECONDS):
            return "Int64"
        if column.spelling is Spelling.ISO:
            return "DateTime"
        name = CLICKHOUSE_TYPES.get(column.type, "String")
        return f"Nullable({name})" if column.has_nulls else name

    def time(self, column: Column) -> str:
        match column.spelling:
            case Spelling.EPOCH_MILLISECONDS:
                return f"toDateTime(intDiv({column.name}, 1000))"
            case Spelling.ISO_MILLISECONDS:
                return f"toDateTime(substring({column.name}, 1, 19))"
            case Spelling.US:
                return f"parseDateTime({column.name}, '%m/%d/%Y %H:%i')"
            case Spelling.LOG:
                return f"parseDateTime({column.name}, '%d/%b/%Y:%H:%i:%s %z')"
            case Spelling.ISO_OFFSET:
                return f"parseDateTimeBestEffort({column.name})"
            case Spelling.STORED_TIME | Spelling.STORED_DATE:
                return column.name
        return f"toDateTime({column.name})"

    def value(self, members: tuple[Column, ...]) -> str:
        """It has no null tuples, but its `concat` gives null if a member is."""
        if len(members) == 1:
            return self.cell(members[0])
        if not any(column.has_nulls for column in members):
            return f"({', '.join(map(self.cell, members))})"
        return "concat(" + ", '|', ".join(map(self.cell, members)) + ")"

    def count(self, value: str) -> str:
        return f"{self.aggregate()}({value})"

    def aggregate(self) -> str:
        return "uniqExact" if self.is_exact else "uniq"

    def matches(self, text: str, pattern: str) -> str:
        return f"match({text}, '{pattern}')"

    def windows(self, rows: str) -> str:
        time, _ = self.timeline()
        seconds = {"hour": 3600, "day": 86400, "week": 7 * 86400}[self.query.keys[self.query.time_key].unit or ""]
        reach = seconds * ((self.query.window or 1) - 1)
        keys = ", ".join(self.keys)
        states = f"select {keys}, {self.aggregate()}State(v0) as state from ({rows}) group by {keys}"
        frame = f"{self.over_timeline(f'toUInt32(toDateTime({time}))')} range between {reach} preceding and current row"
        return f"select {keys}, {self.aggregate()}Merge(state) over ({frame}) as n0 from ({states})"
