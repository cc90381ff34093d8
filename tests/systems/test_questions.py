"""The questions beyond a count, against DuckDB on drawn data: in each format, from a pipe, and in little memory."""

import csv
import gzip
import io
import ipaddress
import json
import random
import shlex
from datetime import datetime, timedelta
from pathlib import Path

import duckdb
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from conftest import run, setting

ROWS = 20_000
FLAT = ["ts", "user", "name", "event", "ip", "sent", "got"]
NESTED_FILES = ["t.jsonl", "t.json", "pyarrow.parquet", "duckdb.parquet", "polars.parquet"]
FLAT_FILES = ["t.csv", "t.tsv", "t.csv.gz", "flat.jsonl", "flat.parquet"]
NETWORKS = ["10.0.0.0/9", "192.168.3.0/24", "2001:db8:2::/47"]
TAGS = ["sale", "new", "a,b", 'the "best"', "é", None]


def draw_row(rng):
    def maybe(value):
        return value if rng.random() < 0.9 else None

    def some(draw):
        return maybe([draw() for _ in range(rng.randrange(4))])

    user = int(9000 ** rng.random())
    hosts = [f"10.{rng.randrange(256)}.0.", f"192.168.{rng.randrange(6)}.", f"2001:db8:{rng.randrange(1, 6)}::"]
    return {
        "ts": datetime(2023, 12, 20) + timedelta(seconds=rng.randrange(70 * 86400)),
        "user": maybe(user),
        "name": maybe(f"https://example.com/{rng.choice('abÄ')}/{user}"),
        "event": rng.choice(["view", "view", "cart", "buy", None]),
        "ip": maybe(rng.choice(hosts) + str(rng.randrange(1, 9))),
        "sent": maybe(rng.randrange(-20, 120)),
        "got": maybe(rng.randrange(-20, 120)),
        "tags": some(lambda: rng.choice(TAGS)),
        "items": some(lambda: maybe({"sku": maybe(f"s{rng.randrange(40)}"), "n": rng.randrange(9)})),
        "attrs": maybe({key: maybe(f"v{rng.randrange(30)}") for key in rng.sample(["color", "size", "fit"], 2)}),
    }


def write_text(folder, rows):
    def as_json(rows):
        return [json.dumps(row, default=str) for row in rows]

    flat = [{name: row[name] for name in FLAT} for row in rows]
    (folder / "t.jsonl").write_text("\n".join(as_json(rows)))
    (folder / "t.json").write_text(f"[{','.join(as_json(rows))}]")
    (folder / "flat.jsonl").write_text("\n".join(as_json(flat)))
    for name, delimiter in [("t.csv", ","), ("t.tsv", "\t")]:
        with open(folder / name, "w", newline="") as file:
            csv.writer(file, delimiter=delimiter).writerows([FLAT, *(row.values() for row in flat)])
    (folder / "t.csv.gz").write_bytes(gzip.compress((folder / "t.csv").read_bytes()))


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    """The folder of the files, and a connection in which the same rows are the table `t`."""
    folder = tmp_path_factory.mktemp("questions")
    rng = random.Random(22)
    rows = [draw_row(rng) for _ in range(ROWS)]
    rows += rng.sample(rows, 500)
    write_text(folder, rows)

    columns = {name: pa.array([row[name] for row in rows]) for name in [*FLAT, "tags", "items"]}
    columns["attrs"] = pa.array([row["attrs"] for row in rows], pa.map_(pa.string(), pa.string()))
    table = pa.table(columns)
    pq.write_table(table, folder / "pyarrow.parquet", row_group_size=7000, data_page_size=2000)
    pq.write_table(table.select(FLAT), folder / "flat.parquet", row_group_size=7000)
    pl.read_parquet(folder / "pyarrow.parquet").write_parquet(folder / "polars.parquet")

    connection = duckdb.connect()
    connection.execute(f"create table t as from '{folder}/pyarrow.parquet'")
    connection.execute(f"copy t to '{folder}/duckdb.parquet'")
    addresses = [ipaddress.ip_address(text) for text in {row["ip"] for row in rows} - {None}]
    networks = [ipaddress.ip_network(text) for text in NETWORKS]
    facts = [
        (str(each), str(ipaddress.ip_network((each, 24), strict=False)), any(each in net for net in networks))
        for each in addresses
    ]
    connection.execute("create table ips (ip text, network text, is_listed boolean)")
    connection.executemany("insert into ips values (?, ?, ?)", facts)
    connection.execute("create macro week_of(ts) as strftime(ts, '%G-W%V')")
    connection.execute("create macro six(ratio) as printf('%.6f', ratio)")
    connection.execute("create macro or_one_null(list) as case when len(list) > 0 then list else [null] end")
    return folder, connection


def users_by(key, order="1"):
    return f"select {key}, count(distinct user) from t group by all order by {order} nulls first"


def users_where(condition):
    return f"select count(distinct user) from t left join ips using (ip) where {condition}"


RETENTION = """
    with visits as (
        select *, min(week) over (partition by user) as first
        from (select distinct user, date_trunc('week', ts) as week from t where user is not null)
    ), cells as (
        select first, (weeks.week - first) as gap, count(*) filter (visits.week = weeks.week) as n
        from visits, (select distinct week from visits) weeks where weeks.week >= first group by all
    )
    select week_of(first), extract(day from gap) // 7, n, six(n / max(n) over (partition by first))
    from cells order by 1, 2"""
NEW = """
    select event, day, count(name), count(name) filter (day = first), count(name) filter (day > first)
    from (
        select *, min(day) over (partition by event, name) as first
        from (select distinct event, ts::date as day, name from t)
    ) group by all order by 1 nulls first, 2"""
FREQUENCIES = "select {0}, count(*) as n from t where {0} is not null group by all order by n desc, 1"

FLAT_QUESTIONS = {
    "retention -c user -b ts:week": RETENTION,
    "retention -c user -b ts:week --exact": RETENTION,
    "count -c name -b event,ts:day --new": NEW,
    "count -c name -b event,ts:day --new --exact": NEW,
    "count -c all=user -c 'paid=user where event=buy' -b ts:month --ratio paid/all --exact": """
        select strftime(ts, '%Y-%m'), count(distinct user) as every,
            count(distinct user) filter (event = 'buy') as paid, six(paid / every)
        from t group by 1 order by 1""",
    "freq -c user": FREQUENCIES.format("user"),
    "freq -c sent": FREQUENCIES.format("sent"),
    "freq -c name --top 2000": FREQUENCIES.format("name") + " limit 2000",
    "freq -c name -b sent --top 7": """
        select sent, name, count(*) as n from t where name is not null group by sent, name
        qualify row_number() over (partition by sent order by n desc, name) <= 7 order by 1 nulls first, 3 desc, 2""",
    "freq -c event,got --having 'rows>25'": """
        select event, got, count(*) as n from t where event is not null and got is not null
        group by all having n > 25 order by n desc, 1, 2""",
    "overlap -c user --where-a event=cart --where-b event=buy --list only_a": """
        select user from t where event = 'cart' and user is not null except select user from t where event = 'buy'
        order by 1""",
    "overlap -c name --where-a event=cart --where-b 'sent>50' --list both": """
        select name from t where event = 'cart' and name is not null intersect select name from t where sent > 50
        order by 1""",
    "count -c event -b user --rows --having 'rows>3' --exact": """
        select user, count(distinct event), count(event), count(*) as n from t group by all having n > 3
        order by 1 nulls first""",
    "count -c '*' --rows --exact --expect 'distinct<rows'": f"""
        select count(distinct ({", ".join(FLAT)})), count(*), count(*) from t""",
    "count -c user -w ts:month=2024-02": users_where("ts >= '2024-02-01' and ts < '2024-03-01'"),
    f"count -c user -w 'ip in {','.join(NETWORKS)}'": users_where("is_listed"),
    f"count -c user -w 'ip not in {','.join(NETWORKS)}' -w 'ip!='": users_where("not is_listed"),
    "count -c user -w '{sent}<{got}'": users_where("sent < got"),
    "count -c user -w event=buy -w 'sent>100' --or 'got<0'": users_where("event = 'buy' and sent > 100 or got < 0"),
    "count -c user -b ts:15min": users_by("strftime(time_bucket(interval 15 minute, ts), '%Y-%m-%d %H:%M')"),
    "count -c user -b ts:weekday": users_by("strftime(ts, '%a')", order="min(isodow(ts))"),
    "count -c user -b ts:hour-of-day": users_by("hour(ts)"),
    "count -c user -b ts:week --week-start sunday": users_by("ts::date - dayofweek(ts)::int"),
    "count -c user -b ip/24": """
        select network, count(distinct user) from t left join ips using (ip) group by 1 order by 1 nulls first""",
}
NESTED_QUESTIONS = {
    "count -c 'tags[]' -b event": """
        select event, count(distinct tag) from (select event, unnest(tags) as tag from t)
        group by 1 order by 1 nulls first""",
    "count -c user -b 'items[].sku' --exact": """
        select item.sku, count(distinct user) from (select user, unnest(or_one_null(items)) as item from t)
        group by 1 order by 1 nulls first""",
    "count -c user -w 'tags[]=sale'": users_where("list_contains(tags, 'sale')"),
    "count -c user -b attrs.color": users_by("attrs['color']"),
    "freq -c 'items[].sku,items[].n' -w 'attrs.size=v3'": """
        select item.sku, item.n, count(*) from (select unnest(items) as item from t where attrs['size'] = 'v3')
        where item.sku is not null group by all order by 3 desc, 1, 2""",
    "count -c '*' --exact": """
        select count(*) from (select distinct * replace (list_sort(map_entries(attrs)) as attrs) from t)""",
}


def rows_of(output):
    return list(csv.reader(io.StringIO(output.decode(), newline="")))[1:]


@pytest.mark.parametrize("question", [*FLAT_QUESTIONS, *NESTED_QUESTIONS])
def test_the_answer_is_duckdbs(binary, data, question):
    folder, connection = data
    truth = connection.execute((FLAT_QUESTIONS | NESTED_QUESTIONS)[question]).fetchall()
    expected = [["" if cell is None else str(cell) for cell in row] for row in truth]
    assert expected
    command, *flags = shlex.split(question)
    flags += ["--format", "csv"]
    for name in FLAT_FILES if question in FLAT_QUESTIONS else NESTED_FILES:
        path = folder / name
        assert rows_of(run(binary, command, path, *flags)) == expected, name
        piped = run(binary, command, "-", *flags, "--memory", "4M", "--threads", "3", stdin=path.read_bytes())
        assert rows_of(piped) == expected, f"{name} on a pipe"


def leaves(kind, path, cells):
    """The path of each leaf below a field of this type, with the values that it has among `cells`."""
    cells = [cell for cell in cells if cell is not None]
    if pa.types.is_map(kind):
        for key in {key for cell in cells for key, _ in cell}:
            values = [value for cell in cells for own, value in cell if own == key]
            yield from leaves(kind.item_type, f"{path}.{key}", values)
    elif pa.types.is_list(kind):
        yield from leaves(kind.value_type, f"{path}[]", [element for cell in cells for element in cell])
    elif pa.types.is_struct(kind):
        for field in kind:
            yield from leaves(field.type, f"{path}.{field.name}", [cell[field.name] for cell in cells])
    else:
        yield path, cells


@pytest.mark.public_data
@pytest.mark.parametrize(
    "name",
    [
        *["list_columns", "nested_lists.snappy", "nested_maps.snappy", "nonnullable.impala", "nullable.impala"],
        "repeated_primitive_no_list",
    ],
)
def test_the_nested_public_files_have_pyarrows_values(binary, name):
    path = Path(setting("HLLC_TEST_DATA")) / f"parquet-testing/{name}.parquet"
    table = pq.read_table(path)
    for field in table.schema:
        for leaf, values in leaves(field.type, field.name, table[field.name].to_pylist()):
            [row] = rows_of(run(binary, "count", path, "-c", leaf, "--rows"))
            assert row[:2] == [str(len(set(values))), str(len(values))], leaf
