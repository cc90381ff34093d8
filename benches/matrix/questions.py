"""The questions that follow a count, each as hllc and the peers are asked it.

A field of the SQL that is named like one of hllc's has the same text, and is checked.
"""

from __future__ import annotations

import shlex
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from .queries import Query
from .tables import BASKETS, ORDERS, PAGEVIEWS, Table


@dataclass(frozen=True)
class Wording:
    """In the SQL, `{t}` is the input, and `{count}` starts a distinct count that `)` ends."""

    table: Table
    hllc: str
    duckdb: str
    clickhouse: str
    polars: Callable[[Frames], Any]


@dataclass(frozen=True)
class Frames:
    """What a wording for Polars is given. Only the process of that peer imports it."""

    pl: Any
    rows: Any
    count: Callable[[Any], Any]
    time: Any
    """The table's time, parsed."""

    def users_by(self, key: Any) -> Any:
        return self.rows.group_by(key=key).agg(n=self.count(self.pl.col("customer"))).sort("key")

    def users_where(self, condition: Any, user: str = "customer") -> Any:
        return self.rows.filter(condition).select(self.count(self.pl.col(user)))

    def frequencies(self, *columns: str) -> Any:
        return self.rows.group_by(*columns).len()

    def visits(self, unit: str) -> Any:
        """Each customer's buckets, beside the first of them."""
        visits = self.rows.select("customer", bucket=self.time.dt.truncate(unit)).unique()
        return visits.with_columns(first=self.pl.col("bucket").min().over("customer"))

    def with_status(self, status: str, column: str) -> Any:
        return self.rows.filter(self.pl.col("status") == status).select(column).unique()


def in_both(table: Table, hllc: str, sql: str, polars: Callable[[Frames], Any]) -> Wording:
    return Wording(table, hllc, sql, sql, polars)


def users_by(flags: str, duckdb: str, clickhouse: str, key: Callable[[Frames], Any]) -> Wording:
    sql = 'select {} as key, {{count}}customer) as "distinct" from {{t}} group by 1 order by 1'
    hllc = f"count -c customer {flags}"
    return Wording(ORDERS, hllc, sql.format(duckdb), sql.format(clickhouse), lambda f: f.users_by(key(f)))


def users_where(flags: str, sql: str, condition: Callable[[Frames], Any]) -> Wording:
    sql = f'select {{count}}customer) as "distinct" from {{t}} where {sql}'
    return in_both(ORDERS, f"count -c customer {flags}", sql, lambda f: f.users_where(condition(f)))


def frequencies(table: Table, column: str, top: int | None = None) -> Wording:
    def polars(f: Frames) -> Any:
        ranked = f.frequencies(column).sort("len", column, descending=[True, False])
        return ranked.head(top) if top else ranked

    sql = f"select {column}, count(*) as rows from {{t}} group by 1 order by 2 desc, 1" + f" limit {top}" * bool(top)
    return in_both(table, f"freq -c {column}" + f" --top {top}" * bool(top), sql, polars)


def region(column: str, name: str, operator: str, join: str) -> Wording:
    def polars(f: Frames) -> Any:
        return f.with_status("paid", column).join(f.with_status("refunded", column), column, join).sort(column)

    sides = [f"select {column} from {{t}} where status = '{status}'" for status in ("paid", "refunded")]
    sql = f"select * from ({f' {operator} distinct '.join(sides)}) order by 1"
    hllc = f"overlap -c {column} --where-a status=paid --where-b status=refunded --list {name}"
    return in_both(ORDERS, hllc, sql, polars)


def cohorts(hllc: str, unit: str, fields: str, polars: Callable[[Frames], Any]) -> Wording:
    bucket = f"date_trunc('{unit}', ordered_at)"
    pairs = f"select distinct customer, {bucket} as bucket from {{t}}"
    duckdb = f"select bucket, min(bucket) over (partition by customer) as first from ({pairs})"
    lists = f"select groupUniqArray({bucket}) as buckets from {{t}} group by customer"
    clickhouse = f"select arrayMin(buckets) as first, arrayJoin(buckets) as bucket from ({lists})"
    return Wording(ORDERS, hllc, fields.format(duckdb), fields.format(clickhouse), polars)


def retention(flags: str) -> Wording:
    sql = 'select first, bucket, count(*) as "distinct" from ({}) group by 1, 2 order by 1, 2'
    hllc = f"retention -c customer -b ordered_at:week {flags}"
    return cohorts(
        hllc, "week", sql, lambda f: f.visits("1w").group_by("first", "bucket").len().sort("first", "bucket")
    )


def new_users(flags: str) -> Wording:
    def polars(f: Frames) -> Any:
        is_new = f.pl.col("bucket") == f.pl.col("first")
        return f.visits("1d").group_by("bucket").agg(f.pl.len(), new=is_new.sum()).sort("bucket")

    sql = 'select bucket, count(*) as "distinct", sum((bucket = first)::int) as new from ({}) group by 1 order by 1'
    return cohorts(f"count -c customer -b ordered_at:day --new {flags}", "day", sql, polars)


def refund_share(f: Frames) -> Any:
    customer = f.pl.col("customer")
    back = customer.filter(f.pl.col("status") == "refunded")
    counts = f.rows.group_by("country").agg(every=f.count(customer), back=f.count(back))
    return counts.with_columns(share=f.pl.col("back") / f.pl.col("every")).sort("country")


def top_customers(f: Frames) -> Any:
    best = f.pl.col("customer", "len").top_k_by(["len", "customer"], 3, reverse=[False, True])
    return f.frequencies("country", "customer").group_by("country").agg(best).explode("customer", "len").sort("country")


def users_by_element(f: Frames) -> Any:
    skus = f.rows.select("customer", sku=f.pl.col("items").list.eval(f.pl.element().struct.field("sku")))
    return skus.explode("sku").group_by("sku").agg(f.count(f.pl.col("customer"))).sort("sku")


def users_by_color(f: Frames) -> Any:
    attrs = f.pl.col("attrs")
    is_struct = f.rows.collect_schema()["attrs"] == f.pl.Struct
    return f.users_by(attrs.struct.field("color") if is_struct else attrs.map.get("color"))


PAIRS = "select country, customer, count(*) as rows from {t} group by 1, 2"
ORDER_FIELDS = ", ".join(column.name for column in ORDERS.columns)
BY_COLOR = 'select {} as color, {{count}}customer) as "distinct" from {{t}} group by 1 order by 1 nulls first'

WORDINGS = (
    retention(""),
    retention("--exact"),
    new_users(""),
    new_users("--exact"),
    in_both(
        ORDERS,
        "count -c every=customer -c 'back=customer where status=refunded' -b country --ratio back/every",
        "select country, {count}customer) as every, {count}case when status = 'refunded' then customer end) as back,"
        " back / every from {t} group by 1 order by 1",
        refund_share,
    ),
    frequencies(ORDERS, "country"),
    frequencies(ORDERS, "customer", top=10),
    frequencies(ORDERS, "order_id", top=10),
    frequencies(ORDERS, "session"),
    frequencies(PAGEVIEWS, "url", top=10),
    frequencies(PAGEVIEWS, "url"),
    Wording(
        ORDERS,
        "freq -c customer -b country --top 3",
        f"{PAIRS} qualify row_number() over (partition by country order by rows desc, customer) <= 3"
        " order by 1, 3 desc, 2",
        f"{PAIRS} order by 1, 3 desc, 2 limit 3 by country",
        top_customers,
    ),
    in_both(
        ORDERS,
        "freq -c session --having 'rows>7'",
        "select session, count(*) as rows from {t} group by 1 having rows > 7 order by 2 desc, 1",
        lambda f: f.frequencies("session").filter(f.pl.col("len") > 7).sort("len", "session", descending=[True, False]),
    ),
    region("customer", "only_a", "except", "anti"),
    region("session", "both", "intersect", "semi"),
    in_both(
        ORDERS,
        "count -c country -b customer --having 'distinct>20'",
        'select customer, {count}country) as "distinct" from {t} group by 1 having "distinct" > 20 order by 1',
        lambda f: f.rows.group_by("customer").agg(n=f.count(f.pl.col("country"))).filter(f.pl.col("n") > 20).sort("n"),
    ),
    *(
        in_both(
            ORDERS,
            f"count -c '*' {flags}",
            f'select {{count}}({ORDER_FIELDS})) as "distinct" from {{t}}',
            lambda f: f.rows.select(f.count(f.pl.struct(f.pl.all()).hash())),
        )
        for flags in ("", "--exact --expect distinct=rows")
    ),
    users_where(
        "-w ordered_at:month=2024-02",
        "ordered_at >= '2024-02-01' and ordered_at < '2024-03-01'",
        lambda f: f.time.dt.truncate("1mo") == f.pl.datetime(2024, 2, 1),
    ),
    in_both(
        PAGEVIEWS,
        "count -c url -w 'ip in 10.0.0.0/8'",
        """select {count}url) as "distinct" from {t} where ip like '10.%'""",
        lambda f: f.users_where(f.pl.col("ip").str.starts_with("10."), "url"),
    ),
    users_where("-w '{amount}<{customer}'", "amount < customer", lambda f: f.pl.col("amount") < f.pl.col("customer")),
    users_where(
        "-w country=FR -w status=paid --or 'amount>100'",
        "country = 'FR' and status = 'paid' or amount > 100",
        lambda f: (f.pl.col("country") == "FR") & (f.pl.col("status") == "paid") | (f.pl.col("amount") > 100),
    ),
    users_by(
        "-b ordered_at:15min",
        "time_bucket(interval 15 minute, ordered_at)",
        "toStartOfFifteenMinutes(ordered_at)",
        lambda f: f.time.dt.truncate("15m"),
    ),
    users_by("-b ordered_at:weekday", "isodow(ordered_at)", "toDayOfWeek(ordered_at)", lambda f: f.time.dt.weekday()),
    users_by("-b ordered_at:hour-of-day", "hour(ordered_at)", "toHour(ordered_at)", lambda f: f.time.dt.hour()),
    users_by(
        "-b ordered_at:week --week-start sunday",
        "time_bucket(interval 1 week, ordered_at, timestamp '2023-12-31')",
        "toStartOfWeek(ordered_at)",
        lambda f: (f.time + f.pl.duration(days=1)).dt.truncate("1w"),
    ),
    Wording(
        PAGEVIEWS,
        "count -c ip/24",
        """select {count}regexp_extract(ip, '^(.*)[.]', 1)) as "distinct" from {t}""",
        "select {count}bitShiftRight(toUInt32(toIPv4(ip)), 8)) from {t}",
        lambda f: f.rows.select(f.count(f.pl.col("ip").str.strip_chars_end("0123456789"))),
    ),
    Wording(
        BASKETS,
        "count -c 'tags[]'",
        'select {count}tag) as "distinct" from (select unnest(tags) as tag from {t})',
        "select {count}arrayJoin(tags)) from {t}",
        lambda f: f.rows.select("tags").explode("tags").select(f.count(f.pl.col("tags"))),
    ),
    Wording(
        BASKETS,
        "count -c customer -b 'items[].sku'",
        'select item.sku, {count}customer) as "distinct" from (select customer, unnest(items) as item from {t})'
        " group by 1 order by 1",
        "select arrayJoin(items.sku), {count}customer) from {t} group by 1 order by 1",
        users_by_element,
    ),
    Wording(
        BASKETS,
        "count -c customer -w 'tags[]=tag-3'",
        """select {count}customer) as "distinct" from {t} where list_contains(tags, 'tag-3')""",
        "select {count}customer) from {t} where has(tags, 'tag-3')",
        lambda f: f.users_where(f.pl.col("tags").list.contains("tag-3")),
    ),
    Wording(
        BASKETS,
        "count -c customer -b attrs.color",
        BY_COLOR.format("attrs['color']"),
        BY_COLOR.format("attrs['color']"),
        users_by_color,
    ),
)


@dataclass(frozen=True)
class Question:
    """A wording, asked of one file. It goes to the peers' processes, so it holds only the wording's number."""

    number: int
    is_parquet: bool

    @property
    def wording(self) -> Wording:
        return WORDINGS[self.number]

    @property
    def input(self) -> Query:
        """A query that has nothing but the file."""
        table = self.wording.table
        extension = "jsonl" if table is BASKETS else "csv"
        if self.is_parquet:
            table, extension = table.in_parquet(), "duckdb.parquet"
        return Query(table, extension, (), (), (), False, None, None, None, False)

    @property
    def kind(self) -> str:
        return self.input.kind

    @property
    def needs_exact_peer(self) -> bool:
        """Unless it has a count that may be estimated."""
        return "--exact" in self.wording.hllc or "{count}" not in self.wording.duckdb

    def words(self) -> list[str]:
        """Those after `hllc`."""
        command, *flags = shlex.split(self.wording.hllc)
        return [command, self.input.path, *flags]


QUESTIONS = tuple(Question(number, is_parquet) for number in range(len(WORDINGS)) for is_parquet in (False, True))
