"""What is measured, and the targets that each measurement is held to."""

from __future__ import annotations

import json
import os
import shlex
import shutil
import subprocess
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from contenders import HLLC, TOOL, Command, Contender, Engine
from peers import Query

DATA = {
    "plays.csv": ("plays", 5_000_000),
    "events.csv": ("events", 1_500_000),
    "lines.txt": ("lines", 12_000_000),
    "events.jsonl": ("json", 1_400_000),
    "access.log": ("access", 2_200_000),
    "all-quoted.csv": ("all-quoted", 4_500_000),
    "crlf.csv": ("crlf", 5_000_000),
    "wide.csv": ("wide", 290_000),
    "short.csv": ("short", 50_000_000),
    "stray.csv": ("stray", 4_500_000),
    "shuffled.csv": ("shuffled", 5_000_000),
    "epoch.csv": ("epoch", 5_000_000),
    "tiny.csv": ("plays", 13),
    "plays-10x.csv": ("plays", 50_000_000),
    "ids.txt": ("ids", 100_000_000),
    "visits.csv": ("visits", 110_000_000),
}
HLLC_WORD = shlex.quote(HLLC)
PYTHON_WORD = shlex.quote(sys.executable)
DUCKDB_TO_PARQUET = "import duckdb; duckdb.read_csv('plays.csv').write_parquet('plays-snappy.parquet')"
PYARROW_TO_PARQUET = (
    "from pyarrow import csv, parquet; "
    "parquet.write_table(csv.read_csv('plays.csv'), 'plays-zstd.parquet', compression='zstd')"
)
DERIVED = {
    "plays-snappy.parquet": ("plays.csv", f"{PYTHON_WORD} -c {shlex.quote(DUCKDB_TO_PARQUET)}"),
    "plays-zstd.parquet": ("plays.csv", f"{PYTHON_WORD} -c {shlex.quote(PYARROW_TO_PARQUET)}"),
    "plays.csv.bgz": ("plays.csv", "bgzip -c plays.csv > plays.csv.bgz"),
    "plays.csv.pzst": ("plays.csv", "pzstd -q plays.csv -o plays.csv.pzst"),
    "plays.csv.xz": ("plays.csv", "xz -k -1 -T0 plays.csv"),
    "minutes.csv": (
        "plays.csv",
        "awk -F, -v OFS=, '{ print (NR == 1 ? \"time\" : 1700000000 + 6 * NR), $4 }' plays.csv > minutes.csv",
    ),
    "plays.csv.gz": ("plays.csv", "gzip -k plays.csv"),
    "plays.csv.zst": ("plays.csv", "zstd -q plays.csv"),
    "events.json": ("events.jsonl", "{ printf '['; paste -sd, events.jsonl | tr -d '\\n'; printf ']'; } > events.json"),
    "parts": (
        "plays.csv",
        "mkdir parts; tail -n +2 plays.csv | split -a3 -l5000 --filter '(head -1 plays.csv; cat) > $FILE.csv' - parts/",
    ),
    "sketches": (
        "parts",
        f"mkdir sketches; cd parts; for f in *; do {HLLC_WORD} sketch $f -c 4 -b 5 -p 14 -o ../sketches/$f; done",
    ),
    "partitions": (
        "tiny.csv",
        "for day in $(seq 1000); do mkdir -p partitions/day=$day; "
        "seq -f partitions/day=$day/part-%05g.csv 100 | xargs sh -c 'tee \"$@\" < tiny.csv' sh > /dev/null; done",
    ),
    "year.hll": ("visits.csv", f"{HLLC_WORD} sketch visits.csv -c user -b ts:day -b country -o year.hll"),
    "compact.hll": ("year.hll", f"{HLLC_WORD} merge year.hll --compact -o compact.hll"),
}

ANY_PEER = "the fastest peer"
EXACT_PEER = "the fastest exact peer"
FLOOR = "bare read"


def prepare(name: str) -> str:
    """Makes a data file in the current folder, unless a run before this one finished making it."""
    marker = Path(f"{name}.done")
    if not marker.exists():
        if name in DATA:
            subprocess.run([TOOL, "generate", DATA[name][0], str(DATA[name][1]), name], check=True)
        else:
            prepare(DERIVED[name][0])
            subprocess.run(f"rm -rf {name}; {DERIVED[name][1]}", shell=True, check=True)
        os.sync()
        marker.touch()
    return name


def evict(path: str) -> None:
    """Drops a file from the page cache."""
    with open(path, "rb") as file:
        os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


@dataclass(frozen=True)
class Speed:
    """`ours` is to be at least `times` as fast as `other`."""

    ours: str
    other: str
    times: float


@dataclass(frozen=True)
class Memory:
    ours: str
    mib: int


@dataclass
class Workload:
    contenders: list[Contender]
    targets: Sequence[Speed | Memory] = ()
    rounds: int | None = None
    evicts: str | None = None
    """A file to drop from the page cache before each run."""
    truth: list[str] = field(default_factory=list)
    """The command whose counts the errors are measured against."""


def count(query: Query, *flags: str) -> list[str]:
    words = [HLLC, "count", *(sorted(map(str, Path().glob(query.path))) or [query.path]), *flags]
    words += [word for name in query.columns for word in ("--col", name)]
    words += ["--by", query.by] if query.by else ["--by", f"{query.by_day}:day"] if query.by_day else []
    return (
        words
        + (["--tz", query.zone] if query.zone else [])
        + (["--where", "=".join(query.where)] if query.where else [])
    )


def hllc(query: Query, *flags: str) -> Command:
    return Command(" ".join(["hllc", *flags]), count(query, *flags), is_exact="--exact" in flags)


def shell(name: str, script: str, *, needs: str | None = None, counts: bool = False, is_peer: bool = False) -> Command:
    return Command(name, ["sh", "-c", script], needs, counts, is_peer=is_peer, is_exact=is_peer)


def engines(query: Query, exact: bool = False) -> list[Contender]:
    names = {"Polars": "polars", "DuckDB": "duckdb", "ClickHouse": "chdb"}
    suffix = " exact" if exact else ""
    return [Engine(name + suffix, module, query, is_peer=True, is_exact=exact) for name, module in names.items()]


def xan(query: Query) -> list[Contender]:
    if len(query.columns) > 1 or query.by or query.by_day or query.where or query.is_json or "*" in query.path:
        return []
    column = [f"approx_cardinality({query.columns[0]})"] if query.columns else ["-n", "approx_cardinality(col(0))"]
    return [Command("xan", ["xan", "agg", *column, query.path], is_peer=True)]


def compared(
    query: Query, *more: Contender, flags: Sequence[str] = (), targets: Sequence[Speed | Memory] = ()
) -> Workload:
    """hllc against every peer's estimate. Being ahead of them all is always a target."""
    prepare(query.path.split("/")[0])
    contenders = [Command("hllc", count(query, *flags)), *more, *engines(query), *xan(query)]
    return Workload(contenders, [*targets, Speed("hllc", ANY_PEER, 1)], truth=count(query, "--exact"))


def main_workload(query: Query, *more: Contender, targets: Sequence[Speed | Memory]) -> Workload:
    def on(back_end: str) -> Command:
        return Command(f"hllc, {back_end}", ["env", f"HLLC_SIMD={back_end}", *count(query)])

    floors = [
        Command(FLOOR, [TOOL, "read", "map", query.path], counts=False),
        Command("wc -l", ["wc", "-l", query.path], counts=False),
    ]
    others = [hllc(query, "-j1"), hllc(query, "--no-mmap"), on("avx2"), on("portable"), hllc(query, "--exact")]
    return compared(
        query, *others, *floors, *more, *engines(query, exact=True), targets=[*targets, Speed("hllc", FLOOR, 1 / 1.25)]
    )


def parquet(codec: str, column: str, lead: float, by_day: str | None = None) -> Workload:
    """`lead` is the one over Polars that hllc is to have."""
    query = Query(prepare(f"plays-{codec}.parquet"), [column], by_day=by_day)
    read_columns = [column, by_day] if by_day else [column]
    floor = Command("decompressing", [TOOL, "decompress", query.path, *read_columns], counts=False)
    datafusion = Engine("DataFusion", "datafusion", query, is_peer=True)
    targets: list[Speed | Memory] = [Speed("hllc", "Polars", lead), Speed("hllc", ANY_PEER, 1), Memory("hllc", 64)]
    return Workload([hllc(query), floor, *engines(query), datafusion], targets, truth=count(query, "--exact"))


COLUMN = Query("plays.csv", ["session_id"])
DAILY = replace(COLUMN, by_day="created_at")
GROUPS = replace(COLUMN, by="user_id")
LINES = Query("lines.txt")


def sort_unique(name: str, flags: str = "") -> Command:
    return shell(name, f"LC_ALL=C sort -u {flags} lines.txt | wc -l", needs="sort", counts=True, is_peer=True)


def pipe() -> Workload:
    piped = shell("cat to hllc", f"cat {prepare('plays.csv')} | {HLLC_WORD} count --col session_id", counts=True)
    contenders: list[Contender] = [piped, shell("cat to wc -l", "cat plays.csv | wc -l")]
    return Workload(
        contenders, [Speed(piped.name, "cat to wc -l", 1 / 1.2), Memory(piped.name, 32)], truth=count(COLUMN, "--exact")
    )


def decompress(program: str, extension: str) -> Workload:
    path = prepare(f"plays.csv.{extension}")
    alone = shell(f"{program} -dc", f"{program} -dc {path} > /dev/null", needs=program)
    return Workload(
        [hllc(replace(COLUMN, path=path)), alone], [Speed("hllc", alone.name, 1)], truth=count(COLUMN, "--exact")
    )


def in_blocks(program: str, extension: str) -> Workload:
    """A compressed file whose parts can be decoded side by side."""
    if shutil.which(program) is None:
        return Workload([shell(program, program, needs=program)])
    query = replace(COLUMN, path=prepare(f"plays.csv.{extension}"))
    contenders: list[Contender] = [hllc(query), hllc(query, "-j1")]
    return Workload(contenders, [Speed("hllc", "hllc -j1", 1.5)], rounds=3, truth=count(COLUMN, "--exact"))


def fresh() -> Workload:
    """A file that has just been written 4 KiB at a time, and so is cached in small pages."""
    subprocess.run(
        ["dd", f"if={prepare('plays.csv')}", "of=fresh.csv", "bs=4k", "status=none", "conv=fsync"], check=True
    )
    return as_cached("fresh.csv")


def read_back() -> Workload:
    """A file that the warm-up reads from the disk."""
    evict(prepare("plays.csv"))
    return as_cached("plays.csv")


def as_cached(path: str) -> Workload:
    query = replace(COLUMN, path=path)
    return Workload([hllc(query), hllc(query, "--no-mmap"), *engines(query)], truth=count(query, "--exact"))


def many_columns() -> Workload:
    """`--all-cols` on 200 lines of JSON."""
    contenders: list[Contender] = []
    for keys in (500, 5000):
        path = Path(f"keys-{keys}.jsonl")
        lines = (json.dumps({f"key{key}": line * key for key in range(keys)}) + "\n" for line in range(200))
        path.write_text("".join(lines))
        contenders.append(Command(f"{keys} keys", [HLLC, "count", str(path), "--all-cols"], counts=False))
    return Workload(contenders, [Speed("5000 keys", "500 keys", 1 / 12)])


def many_buckets() -> Workload:
    """Windows over half a million minutes of ten rows each."""
    words = [HLLC, "count", prepare("minutes.csv"), "--col", "2", "--by", "time:minute"]
    contenders: list[Contender] = []
    targets = []
    for window in ("--cumulative", "--window=30", "--window=1440"):
        contenders.append(Command(window, [*words, window], counts=False))
        contenders.append(Command(f"{window} --exact", [*words, window, "--exact"], counts=False))
        targets.append(Speed(window, f"{window} --exact", 1))
    return Workload(contenders, targets, rounds=3)


def tiny() -> Workload:
    lines = Command("wc -l", ["wc", "-l", prepare("tiny.csv")], counts=False)
    return Workload([hllc(replace(COLUMN, path="tiny.csv")), lines], [Speed("hllc", "wc -l", 1 / 3)], rounds=200)


def tenfold() -> Workload:
    contenders: list[Contender] = []
    for name, query, flags in [
        ("column", COLUMN, []),
        ("daily", DAILY, []),
        ("groups", GROUPS, []),
        ("exact", COLUMN, ["--exact"]),
    ]:
        contenders.append(Command(name, count(replace(query, path=prepare("plays.csv")), *flags)))
        contenders.append(Command(f"{name} x10", count(replace(query, path=prepare("plays-10x.csv")), *flags)))
    # Linear, with a fifth to spare for tables that outgrow the cache.
    linear = [Speed(large.name, small.name, 1 / 12) for small, large in zip(contenders[::2], contenders[1::2])]
    return Workload(contenders, [*linear, Memory("column x10", 32)], rounds=3)


def spill() -> Workload:
    ours, theirs = (
        hllc(replace(LINES, path=prepare("lines.txt")), "--exact", "--memory", "64M"),
        sort_unique("sort -u -S 64M", "-S 64M"),
    )
    return Workload(
        [ours, theirs],
        [Speed(ours.name, theirs.name, 3), Memory(ours.name, 100)],
        rounds=3,
        truth=count(LINES, "--exact"),
    )


def dense_ids() -> Workload:
    # With no temporary folder, a spill would be a failure.
    ours = Command(
        "hllc --exact --memory 64M",
        ["env", "TMPDIR=absent", *count(Query(prepare("ids.txt")), "--exact", "--memory", "64M")],
    )
    ours.is_exact = True
    return Workload([ours], [Memory(ours.name, 64)], rounds=2, truth=["echo", str(DATA["ids.txt"][1])])


def saved() -> Workload:
    def estimate(name: str, *flags: str) -> Command:
        return Command(name, [HLLC, "estimate", prepare("year.hll"), *flags], counts=False)

    def merge(files: int) -> Command:
        paths = sorted(map(str, Path(prepare("sketches")).iterdir()))[:files]
        return Command(f"merge {files}", [HLLC, "merge", *paths, "-o", "-"], counts=False)

    windows = [estimate(f"window {days}", "--by", "ts", "--by", "country", "--window", str(days)) for days in (7, 30)]
    checksum = Command("sha256sum", ["sha256sum", "year.hll"], counts=False)
    targets: list[Speed | Memory] = [
        Speed("months", "sha256sum", 1 / 2),
        Speed("window 30", "window 7", 1 / 2),
        Speed("merge 1000", "merge 100", 1 / 10),
        Memory("window 30", 100),
    ]
    return Workload(
        [estimate("months", "--by", "ts:month", "--by", "country"), checksum, *windows, merge(100), merge(1000)],
        targets,
        rounds=3,
    )


def compact() -> Workload:
    def roll_ups(name: str, *flags: str) -> list[Contender]:
        files = {name: "year.hll", f"{name}, compact": "compact.hll"}
        return [
            Command(label, [HLLC, "estimate", prepare(file), *flags], counts=False) for label, file in files.items()
        ]

    queries = {
        "total": [],
        "months": ["--by", "ts:month", "--by", "country"],
        "window 30": ["--by", "ts", "--by", "country", "--window", "30"],
    }
    contenders = [command for name, flags in queries.items() for command in roll_ups(name, *flags)]
    return Workload(contenders, [Speed(f"{name}, compact", name, 1 / 3) for name in queries], rounds=5)


def update() -> Workload:
    """10,000 small files, none of them new."""
    files = shlex.quote(f"{prepare('partitions')}/day=*0")
    track = f"{HLLC_WORD} sketch {files} --col session_id --by day --track -o"
    subprocess.run(f"{track} tracked.hll", shell=True, check=True)
    return Workload(
        [
            shell("update", f"{HLLC_WORD} update -q tracked.hll"),
            shell("sketch --track", f"{track} 1.hll"),
            shell("sketch", f"{HLLC_WORD} sketch {files} --col session_id --by day -o 2.hll"),
            shell("find", "find partitions/day=*0 -size +0"),
        ]
    )


def postgres() -> Workload:
    """Needs a server with the hll extension in HLLC_TEST_POSTGRES. Loading the table is not timed."""
    server = os.environ.get("HLLC_TEST_POSTGRES")

    def psql(name: str, aggregate: str) -> Command:
        sql = f"select created_at::date, {aggregate} from hllc_plays group by 1"
        words = ["psql", server or "", "-X", "--csv", "-c", sql]
        return Command(
            name, words, None if server else "a PostgreSQL server", is_peer=True, is_exact="distinct" in aggregate
        )

    prepare("plays.csv")
    if server:
        columns = "id bigint, created_at timestamp, session_id text, user_id int, platform text, score int"
        steps = [
            "create extension if not exists hll",
            "drop table if exists hllc_plays",
            f"create unlogged table hllc_plays ({columns})",
        ]
        steps += ["\\copy hllc_plays from plays.csv csv header", "vacuum analyze hllc_plays", "checkpoint"]
        subprocess.run(
            ["psql", server, "-Xq", "-v", "ON_ERROR_STOP=1", *(f"--command={step}" for step in steps)], check=True
        )
    theirs = [
        psql("count(distinct)", "count(distinct session_id)"),
        psql("hll", "round(hll_cardinality(hll_add_agg(hll_hash_text(session_id))))"),
    ]
    return Workload([hllc(DAILY), hllc(DAILY, "--exact"), *theirs], rounds=3, truth=count(DAILY, "--exact"))


ALL_COLUMNS = ["id", "created_at", "session_id", "user_id", "platform", "score"]


def shards(name: str) -> Workload:
    """Two shards on one core each, against one run on both."""
    job = f"{prepare(name)} --col session_id --by created_at:day"
    first, second = sorted(os.sched_getaffinity(0))[:2]
    plan = f"{HLLC_WORD} plan {job} --shards 2 -o job.json"
    shard = f"{HLLC_WORD} sketch --plan job.json --shard"
    both = f"taskset -c {first} {shard} 1 -o 1.hll & taskset -c {second} {shard} 2 -o 2.hll && wait $!"
    merge = f"{HLLC_WORD} merge --plan job.json 1.hll 2.hll -o merged.hll"
    contenders: list[Contender] = [
        shell("one run", f"taskset -c {first},{second} {HLLC_WORD} sketch {job} -o whole.hll"),
        shell("plan, shards and merge", f"{plan} && {{ {both}; }} && {merge}"),
        shell("two shards", both),
    ]
    return Workload(contenders, [Speed("two shards", "one run", 1 / 1.15)])


def planning() -> Workload:
    """100,000 small files."""
    job = f"{prepare('partitions')} --col session_id --by day"
    return Workload(
        [
            shell("plan", f"{HLLC_WORD} plan {job} --shards 100 -o job.json"),
            shell("one of 100 shards", f"{HLLC_WORD} sketch --plan job.json --shard 50 -o 1.hll"),
            shell("one run", f"{HLLC_WORD} sketch {job} -o whole.hll"),
            shell("find", "find partitions -size +0"),
        ]
    )


WORKLOADS: dict[str, Callable[[], Workload]] = {
    "column": lambda: main_workload(
        COLUMN,
        targets=[
            Speed("hllc", "Polars", 2.5),
            Speed("hllc", "wc -l", 1),
            Speed("hllc --exact", EXACT_PEER, 2.5),
            Speed("hllc", "hllc -j1", 1.8),
            Memory("hllc", 32),
        ],
    ),
    "daily": lambda: main_workload(DAILY, targets=[Speed("hllc", "Polars", 3), Speed("hllc --exact", EXACT_PEER, 2.5)]),
    "quoted": lambda: main_workload(
        Query("events.csv", ["user_id"], where=("event_type", "PushEvent")), targets=[Speed("hllc", "Polars", 2.5)]
    ),
    "lines": lambda: main_workload(
        LINES, sort_unique("sort -u"), targets=[Speed("hllc", "Polars", 4), Speed("hllc --exact", EXACT_PEER, 1.5)]
    ),
    "groups": lambda: compared(
        GROUPS,
        hllc(GROUPS, "-j1"),
        hllc(GROUPS, "--exact"),
        *engines(GROUPS, exact=True),
        targets=[Speed("hllc", "DuckDB exact", 2), Memory("hllc", 250)],
    ),
    "json": lambda: compared(Query("events.jsonl", ["actor.id"]), targets=[Speed("hllc", ANY_PEER, 3)]),
    "json-array": lambda: compared(
        Query("events.json", ["actor.id"]), targets=[Speed("hllc", "DuckDB", 2), Memory("hllc", 64)]
    ),
    "access": lambda: compared(
        Query("access.log", ["ip"], by_day="time"),
        Command("hllc, as words", count(Query("access.log", ["1"], by_day="4"), "--input-format", "words")),
        targets=[Speed("hllc", ANY_PEER, 3), Speed("hllc, as words", ANY_PEER, 2)],
    ),
    "snappy-column": lambda: parquet("snappy", "session_id", 2),
    "snappy-daily": lambda: parquet("snappy", "session_id", 2, by_day="created_at"),
    "snappy-integer": lambda: parquet("snappy", "user_id", 1.2),
    "snappy-dictionary": lambda: parquet("snappy", "platform", 5),
    "zstd-column": lambda: parquet("zstd", "session_id", 1.2),
    "zstd-daily": lambda: parquet("zstd", "session_id", 1.2, by_day="created_at"),
    "zstd-integer": lambda: parquet("zstd", "user_id", 1.2),
    "zstd-dictionary": lambda: parquet("zstd", "platform", 5),
    "pipe": pipe,
    "gzip": lambda: decompress("gzip", "gz"),
    "zstd": lambda: decompress("zstd", "zst"),
    "bgzf": lambda: in_blocks("bgzip", "bgz"),
    "zstd-frames": lambda: in_blocks("pzstd", "pzst"),
    "xz-blocks": lambda: in_blocks("xz", "xz"),
    "many-columns": many_columns,
    "many-buckets": many_buckets,
    "tiny": tiny,
    "all-quoted": lambda: compared(replace(COLUMN, path="all-quoted.csv")),
    "crlf": lambda: compared(replace(COLUMN, path="crlf.csv")),
    "wide": lambda: compared(Query("wide.csv", ["c150"])),
    "short": lambda: compared(Query("short.csv", ["a"])),
    "stray": lambda: compared(replace(COLUMN, path="stray.csv")),
    "shuffled": lambda: compared(replace(DAILY, path="shuffled.csv")),
    "epoch": lambda: compared(replace(DAILY, path="epoch.csv", zone="Europe/Paris")),
    "all-cols": lambda: compared(Query("plays.csv", ALL_COLUMNS)),
    "precision-18": lambda: compared(COLUMN, flags=["-p", "18"]),
    "small-files": lambda: compared(replace(COLUMN, path="parts/*.csv")),
    "shards": lambda: shards("plays.csv"),
    "shards-tenfold": lambda: shards("plays-10x.csv"),
    "shards-parquet": lambda: shards("plays-snappy.parquet"),
    "planning": planning,
    "spill": spill,
    "dense-ids": dense_ids,
    "saved": saved,
    "compact": compact,
    "update": update,
    "tenfold": tenfold,
    "postgres": postgres,
    "fresh": fresh,
    "read-back": read_back,
    "cold": lambda: replace(compared(COLUMN, hllc(COLUMN, "--no-mmap")), evicts="plays.csv"),
}
