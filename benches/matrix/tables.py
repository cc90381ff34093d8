"""The tables that queries are drawn over: what their columns are, and the SQL that makes them.

Values look like real ones. They are skewed, differ in length, and share prefixes.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import Enum

DAY = 86_400


class Spelling(Enum):
    """How a column writes its times, as a format for `strftime`."""

    ISO = "%Y-%m-%d %H:%M:%S"
    ISO_MILLISECONDS = "%Y-%m-%dT%H:%M:%S.%gZ"
    ISO_OFFSET = "%Y-%m-%dT%H:%M:%S+02:00"
    DATE = "%Y-%m-%d"
    US = "%m/%d/%Y %H:%M"
    LOG = "%d/%b/%Y:%H:%M:%S +0000"
    EPOCH = "seconds"
    EPOCH_MILLISECONDS = "milliseconds"
    STORED_TIME = "Parquet's timestamp"
    STORED_DATE = "Parquet's date"

    def write(self, time: str) -> str:
        """SQL that spells the timestamp `time`."""
        if self is Spelling.EPOCH:
            return f"epoch_ms({time}) // 1000"
        if self is Spelling.EPOCH_MILLISECONDS:
            return f"epoch_ms({time})"
        if self is Spelling.STORED_TIME:
            return time
        if self is Spelling.STORED_DATE:
            return f"{time}::date"
        return f"strftime({time}, '{self.value}')"

    def in_parquet(self) -> Spelling:
        if self in (Spelling.EPOCH, Spelling.EPOCH_MILLISECONDS):
            return self
        return Spelling.STORED_DATE if self is Spelling.DATE else Spelling.STORED_TIME


@dataclass(frozen=True)
class Column:
    name: str
    sql: str
    """Makes the value of row `i`. `u(i, n)` is uniform from 0 to 1, and `zipf(i, n, top)` a skewed whole number."""
    distinct: float
    """About how many values it has. For a time, the seconds from its first to its last."""
    type: str = "text"
    """Or `integer`, `decimal`, `float`, `time`, or one of those in `BASKETS`."""
    spelling: Spelling | None = None
    equals: tuple[str, ...] = ()
    """Values for `=` and `!=`."""
    limits: tuple[str, ...] = ()
    """Values for `<` and the like."""
    patterns: tuple[str, ...] = ()
    """Regular expressions that all engines read alike."""
    is_key: bool = True
    has_nulls: bool = False

    def field(self) -> str:
        """The column in a select list."""
        return f"{self.spelling.write(self.sql) if self.spelling else self.sql} as {self.name}"


@dataclass(frozen=True)
class Table:
    name: str
    rows: int
    columns: tuple[Column, ...]
    is_tpch: bool = False
    """`tpchgen-cli` writes it."""

    def in_parquet(self) -> Table:
        """The table with its times stored as such."""
        columns = (replace(each, spelling=each.spelling and each.spelling.in_parquet()) for each in self.columns)
        return replace(self, columns=tuple(columns))

    def column(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)


def time_column(name: str, spelling: Spelling, seconds: str, span: float) -> Column:
    """Times that lie so many seconds after the start of 2024."""
    time = f"(timestamp '2024-01-01' + to_milliseconds((1000 * ({seconds}))::bigint))"
    return Column(name, time, span, "time", spelling, limits=("2024-01-20", "2024-02-10", "2024-03-01"))


def pick(words: str, number: str) -> str:
    """SQL for one of the comma-separated words."""
    listed = words.split(",")
    return f"{listed}[1 + ({number}) % {len(listed)}]"


COUNTRIES = "US,DE,GB,FR,IN,BR,JP,CA,ES,IT,NL,AU,MX,PL,SE,KR,TR,CH,BE,AT,NO,DK,FI,IE,PT,CZ,AR,ZA,NZ,SG"
FIRST_NAMES = "ann,Bob,carla,Dmitri,eve,Francisco,gita,Hiroshi,io,Jean-Luc,kim,Lakshmi,mo,Nkechi,olga,Per"
DOMAINS = "example.com,example.org,mail.example.com,example.net,students.example.edu"
SECTIONS = "products,blog,products/outdoor,help/articles,products/kitchen-and-dining,account/orders"
WORDS = "red,wireless,garden,steel,Café,compact,lamp,the,chair,of,12,Über,kettle,for,kids,set,pro,mini,blue,outdoor"


def phrase(number: str) -> str:
    """Free text of three to six words, some with commas and quotes, which is the same for the same number."""
    word = [pick(WORDS, f"(hash({number}, {place}) >> 8)::bigint") for place in range(6)]
    quoted = f"""case when {number} % 7 = 3 then '"' || {word[3]} || '",' when {number} % 2 = 0 then {word[3]} end"""
    last = f"case when {number} % 3 = 0 then {word[4]} || ' ' || {word[5]} end"
    return f"concat_ws(' ', {word[0]}, {word[1]}, {word[2]}, {quoted}, {last})"


def email(number: str) -> str:
    return f"{pick(FIRST_NAMES, number)} || '.' || ({number} // 16) || '@' || {pick(DOMAINS, f'{number} // 3')}"


def url(number: str) -> str:
    slug = pick("lamp,garden-chair,kettle,wireless-headphones,set", f"{number} // 6")
    return f"'https://www.example.com/' || {pick(SECTIONS, number)} || '/' || {slug} || '-' || {number}"


def address(number: str) -> str:
    return "concat_ws('.', " + ", ".join(f"1 + hash({number}, {part}) % 254" for part in range(4)) + ")"


ORDERS = Table(
    "orders",
    5_000_000,
    (
        Column("order_id", "100000 + i", 5e6, "integer", limits=("1000000", "4000000")),
        time_column("ordered_at", Spelling.ISO, "i * 7", 3.5e7),
        Column("customer", "zipf(i, 1, 3000000)", 9e5, "integer", limits=("1000", "250000")),
        Column("session", "md5((i // 40 * 16 + hash(i) % 16)::text)::uuid::text", 1.8e6, patterns=("^[0-7]",)),
        Column("country", pick(COUNTRIES, "zipf(i, 2, 31) - 1"), 30, equals=("US", "FR", "JP"), limits=("GB",)),
        Column("status", pick("paid,paid,paid,paid,shipped,shipped,refunded", "zipf(i, 3, 1e6)"), 3, equals=("paid",)),
        Column("amount", "(zipf(i, 4, 90000) / 100 + 0.99)::decimal(9, 2)", 9e4, "decimal", limits=("5", "19.99")),
        Column(
            "coupon",
            "case when u(i, 5) < 0.3 then 4000000000 + 7919 * (hash(i, 6) % 6000)::bigint end",
            6e3,
            "integer",
            limits=("4020000000",),
            has_nulls=True,
        ),
    ),
)
PAGEVIEWS = Table(
    "pageviews",
    2_000_000,
    (
        time_column("time", Spelling.ISO_MILLISECONDS, "i * 3 + 120 * u(i, 1)", 6e6),
        Column("url", url("zipf(i, 2, 2000000)"), 4.5e5, patterns=("/products/", "kettle-[0-9]*7$")),
        Column(
            "email",
            f"case when u(i, 3) < 0.9 then {email('(u(i, 4) ** 2 * 600000)::bigint')} end",
            5e5,
            limits=("k",),
            has_nulls=True,
        ),
        Column("ip", address("(u(i, 4) ** 2 * 900000)::bigint"), 7e5, patterns=("^1",)),
        Column("device", pick("desktop,iOS,Android,iOS,tv", "zipf(i, 5, 1e6)"), 4, equals=("iOS", "desktop")),
        Column("title", phrase("zipf(i, 6, 400000)"), 1e5, patterns=("garden", "^(red|blue) ")),
        Column("latency", "zipf(i, 7, 8000)", 8e3, "integer", equals=("3",), limits=("20", "500")),
    ),
)
SHIPMENTS = Table(
    "shipments",
    3_000_000,
    (
        Column("parcel", "'PKG-' || (7000000000 + hash(i // 3) % 999999999)", 1e6, patterns=("9$",)),
        time_column("created", Spelling.EPOCH, "i * 4", 1.2e7),
        time_column("scanned", Spelling.EPOCH_MILLISECONDS, "u(i, 1) * 1e7", 1e7),
        time_column("due", Spelling.DATE, "u(i, 2) * 9e7", 9e7),
        time_column("loaded", Spelling.US, "i * 4 + u(i, 3) * 2e5", 1.2e7),
        time_column("signed", Spelling.ISO_OFFSET, "u(i, 4) * 1e7", 1e7),
        time_column("logged", Spelling.LOG, "i * 3", 9e6),
        Column("depot", "'depot-' || zipf(i, 5, 2500)", 2500, equals=("depot-1",), limits=("depot-3",)),
        Column("driver", "(1 + hash(i, 6) % 40000)::integer", 4e4, "integer", limits=("10000",)),
        Column("weight", "round(u(i, 7) ** 3 * 40, 3)", 4e4, "float", limits=("0.5", "12"), is_key=False),
    ),
)
BASKETS = Table(
    "baskets",
    2_000_000,
    (
        Column("customer", "zipf(i, 1, 3000000)", 5e5, "integer"),
        Column("tags", "['tag-' || zipf(i, 2 + n, 50000) for n in range((hash(i) % 5)::int)]", 5e4, "list"),
        Column(
            "items",
            "[{sku: 'SKU-' || zipf(i, 8 + n, 5000), units: n + 1} for n in range(zipf(i, 7, 6))]",
            5e3,
            "list of structs",
        ),
        Column(
            "attrs",
            f"map {{'size': 'EU ' || zipf(i, 20, 50), 'color': {pick('red,blue,black,white', 'zipf(i, 21, 99)')}}}",
            200,
            "map",
        ),
    ),
)
"""No query is drawn over it, since only JSON and Parquet can hold it."""


def tpch_date(name: str) -> Column:
    return Column(name, "", 2500 * DAY, "time", Spelling.DATE, limits=("1993-01-01", "1995-06-17", "1998-01-01"))


TPCH_SCALE = 2
LINEITEM = Table(
    "lineitem",
    12_000_000,
    (
        Column("l_orderkey", "", 3e6, "integer", limits=("1000000", "6000000")),
        Column("l_partkey", "", 4e5, "integer", limits=("20000", "200000")),
        Column("l_suppkey", "", 2e4, "integer", equals=("7",), limits=("5000",)),
        Column("l_linenumber", "", 7, "integer", equals=("1",), limits=("3",)),
        Column("l_quantity", "", 50, "decimal", limits=("24", "45")),
        Column("l_extendedprice", "", 1e6, "decimal", limits=("5000", "40000.50"), is_key=False),
        Column("l_discount", "", 11, "decimal", limits=("0.05",)),
        Column("l_tax", "", 9, "decimal", limits=("0.02",)),
        Column("l_returnflag", "", 3, equals=("R", "N")),
        Column("l_linestatus", "", 2, equals=("F",)),
        tpch_date("l_shipdate"),
        tpch_date("l_commitdate"),
        tpch_date("l_receiptdate"),
        Column("l_shipinstruct", "", 4, equals=("DELIVER IN PERSON",)),
        Column("l_shipmode", "", 7, equals=("AIR", "MAIL"), patterns=("AIR",)),
        Column("l_comment", "", 8e6, patterns=("furious", "special.*requests"), is_key=False),
    ),
    is_tpch=True,
)
DRAWN_TABLES = (ORDERS, PAGEVIEWS, SHIPMENTS)
TABLES = (*DRAWN_TABLES, LINEITEM)


def workload_table(name: str, **types: str) -> Table:
    """A table that the fixed workloads make. No query is drawn over it."""
    spellings = {"time": Spelling.ISO}
    return Table(name, 0, tuple(Column(column, "", 0, kind, spellings.get(kind)) for column, kind in types.items()))


PLAYS = workload_table(
    "plays", id="integer", created_at="time", session_id="text", user_id="integer", platform="text", score="integer"
)
EVENTS = workload_table(
    "events",
    event_id="integer",
    event_type="text",
    repo_id="integer",
    payload="text",
    user_id="integer",
    created_at="time",
)
