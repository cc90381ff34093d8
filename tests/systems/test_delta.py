"""Delta tables: Delta's golden ones, those that `deltalake` writes, and logs that are written here by the protocol."""

import csv
import io
import json
import os
import random
import shutil
import struct
import subprocess
import tarfile
import uuid
import zlib
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from pathlib import Path

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from conftest import setting
from deltalake import DeltaTable, QueryBuilder, write_deltalake

GOLDEN = sorted(Path(os.environ.get("HLLC_TEST_DATA", "/nonexistent")).glob("delta/*.tar.zst"))


@pytest.fixture
def error_of(binary, tmp_path):
    def error_of(line):
        done = subprocess.run([binary, *line.split()], cwd=tmp_path, capture_output=True, text=True)
        assert (done.returncode, done.stdout) == (1, ""), done.stderr
        return done.stderr

    return error_of


def rows_of(output):
    return list(csv.reader(io.StringIO(output.decode())))[1:]


def sketch_in_shards(hllc, line):
    hllc(f"plan {line} --shards 3 -o job.json")
    for shard in range(1, 4):
        hllc(f"sketch --plan job.json --shard {shard} -o part-{shard}.hll")
    return hllc("merge --plan job.json part-*.hll -o -")


def live_rows(table):
    """As `deltalake` reads them."""
    return pa.table(QueryBuilder().register("t", DeltaTable(table)).execute("select * from t").read_all())


@pytest.mark.public_data
@pytest.mark.parametrize("archive", GOLDEN or [None], ids=lambda path: path and path.name.removesuffix(".tar.zst"))
def test_golden_tables(archive, hllc, error_of, tmp_path, s3):
    assert archive, f"{setting('HLLC_TEST_DATA')} has no Delta tables"
    with tarfile.open(fileobj=pa.input_stream(archive, compression="zstd"), mode="r|") as members:
        members.extractall(tmp_path, filter="data")
    table = next(path for path in tmp_path.glob("*/delta")).relative_to(tmp_path)
    expected = table.with_name("expected")
    if not expected.exists():
        assert "cannot read the Delta table" in error_of(f"count {table} --all-cols")
        return
    # This one was written in a zone that its log does not tell.
    columns = [
        name for name in pq.read_table(expected).column_names if name != "as_timestamp" or "values" not in archive.name
    ]
    if len(columns) == pq.read_table(expected).num_columns:
        assert hllc(f"sketch {table} -c * -o -") == hllc(f"sketch {expected} -c * -o -")
    for name in columns:
        kind = pq.read_table(expected).schema.field(name).type
        if not pa.types.is_nested(kind):
            assert hllc(f"freq {table} -c {name}") == hllc(f"freq {expected} -c {name}")
    assert sketch_in_shards(hllc, f"{table} -c *") == hllc(f"sketch {table} -c * -o -")
    s3.upload(table, "t")
    s3.run("count URL/t -c * --exact --rows -q").prints(hllc(f"count {expected} -c * --exact --rows").decode())


def drawn_rows(draw, ids):
    def pick(*values):
        return [draw.choice(values) for _ in ids]

    start = datetime(2024, 1, 30, tzinfo=UTC)
    columns = {
        "id": pa.array(ids),
        "user": [f"user {draw.randrange(300)}" for _ in ids],
        "at": [start + timedelta(minutes=number, microseconds=999) for number in ids],
        "tags": pick(["a"], ["a", "b"], [], None),
        "place": pick({"city": "Oslo"}, {"city": "Nice"}, None),
        "label": pick("a b", "x/y=%20+z", "é", None),
        "month": pa.array(pick(9, 10, None), pa.int32()),
        "day": pick(date(2024, 1, 31), date(2024, 2, 1)),
        "hour": pick(start, start + timedelta(seconds=0.5)),
        "rate": pa.array(pick(Decimal("1.50"), Decimal("20.00")), pa.decimal128(6, 2)),
        "weight": pick(1.0, 0.25),
        "is_new": pick(True, False),
    }
    return pa.table(columns)


QUESTIONS = [
    ("-c user", "count(distinct user)", "true"),
    ("-c *", "count(distinct t)", "true"),
    ("-c tags[]", "count(distinct tag)", "true"),
    ("-c user,place.city,label", "count(distinct (user, place.city, label))", "true"),
    ("-c id -w month=09", "count(*)", "month = 9"),
    ("-c id -w month!=9", "count(*)", "month is distinct from 9"),
    ("-c id -w rate=1.500 -w weight<1", "count(*)", "rate = 1.5 and weight < 1"),
    ("-c id -w day:month=2024-02 -w is_new=true", "count(*)", "day >= '2024-02-01' and is_new"),
    ("-c id -w label=x/y=%20+z --or label=", "count(*)", "label = 'x/y=%20+z' or label is null"),
    ("-c id -w hour>2024-01-30T00:00:00.1Z", "count(*)", "hour > '2024-01-30 00:00:00.1Z'"),
    ("-c id -w at>=2024-01-30T04:59:00.0005Z", "count(*)", "t.at >= '2024-01-30 04:59:00.0005Z'"),
    ("-c id -w id>=299 -w id<=600", "count(*)", "id between 299 and 600"),
]


def check_questions(count, table):
    database = duckdb.connect()
    database.register("t", live_rows(table))
    for flags, aggregate, condition in QUESTIONS:
        source = "t, unnest(tags) as each(tag)" if "tag" in aggregate else "t"
        expected = database.sql(f"select {aggregate} from {source} where {condition}").fetchall()[0][0]
        assert int(count(f"{flags} --exact --keep-empty" if "," in flags else f"{flags} --exact")) == expected, flags


@pytest.mark.parametrize("partitions", [[], ["label", "month"], ["day", "hour", "rate", "weight", "is_new"]], ids=len)
def test_a_table_through_its_life(hllc, partitions, store):
    draw = random.Random(1)

    def check():
        check_questions(lambda flags: hllc(f"count t {flags}"), "t")
        assert sketch_in_shards(hllc, "t -c * -w id>400") == hllc("sketch t -c * -w id>400 -o -")

    write_deltalake("t", drawn_rows(draw, range(300)), partition_by=partitions)
    write_deltalake("t", drawn_rows(draw, range(300, 600)), mode="append")
    DeltaTable("t").delete("id % 7 = 0")
    check()
    merge = DeltaTable("t").merge(drawn_rows(draw, range(550, 700)), "s.id = t.id", source_alias="s", target_alias="t")
    merge.when_matched_update_all().when_not_matched_insert_all().execute()
    DeltaTable("t").create_checkpoint()
    later = drawn_rows(draw, range(700, 750)).append_column("added", pa.array(["x", "y"] * 25))
    write_deltalake("t", later, mode="append", schema_mode="merge")
    check()
    assert rows_of(hllc("freq t -c added --strict")) == [["x", "25"], ["y", "25"]]
    store.upload("t", "lake/t")
    check_questions(lambda flags: store.run(f"count URL/lake/t {flags}").out, "t")
    store.run("count URL/lake -c added").prints(2)

    DeltaTable("t").optimize.compact()
    check()
    DeltaTable("t").create_checkpoint()
    DeltaTable("t").vacuum(retention_hours=0, enforce_retention_duration=False, dry_run=False)
    for commit in sorted(Path("t/_delta_log").glob("*.json"))[:3]:
        commit.unlink()
    check()
    DeltaTable("t").delete()
    assert hllc("count t -c user") == b"0\n"
    assert sketch_in_shards(hllc, "t -c user") == hllc("sketch t -c user -o -")


@pytest.mark.parametrize("is_struct", [False, True], ids=["json", "struct"])
def test_files_that_the_log_rules_out_are_not_fetched(s3, tmp_path, is_struct):
    settings = {"delta.checkpoint.writeStatsAsStruct": is_struct, "delta.checkpoint.writeStatsAsJson": not is_struct}
    settings = {name: str(value).lower() for name, value in settings.items()}
    for number in range(6):
        ids = range(100 * number, 100 * number + 100)
        rows = {"id": ids, "name": [f"n{each:03}" for each in ids], "day": [date(2024, 1, 1 + number)] * 100}
        rows = pa.table({**rows, "part": [number % 3] * 100})
        write_deltalake(tmp_path / "t", rows, mode="append", partition_by=["part"], configuration=settings)
    DeltaTable(tmp_path / "t").create_checkpoint()
    s3.upload(tmp_path / "t", "t")
    for condition, count, files in [
        ("id>=450", 150, 2),
        ("name=n123", 1, 1),
        ("day<2024-01-02", 100, 1),
        ("'part in 01,7'", 200, 2),
        ("part=1 -w id>200", 100, 1),
        ("id>600", 0, 0),
    ]:
        s3.relay.requests.clear()
        s3.run(f"count URL/t -c id --exact -q -w {condition}").prints(count)
        assert len({request.target for request in s3.requests_for("part-")}) == files, condition


def field(name, kind, physical=None, number=None):
    mapping = {"delta.columnMapping.physicalName": physical, "delta.columnMapping.id": number}
    return {"name": name, "type": kind, "nullable": True, "metadata": mapping if physical else {}}


def struct_of(*fields):
    return {"type": "struct", "fields": fields}


def array_of(element):
    return {"type": "array", "elementType": element, "containsNull": True}


class Log:
    """Writes the table `t`."""

    def __init__(self, *fields, features=(), settings=None):
        shutil.rmtree("t", ignore_errors=True)
        Path("t/_delta_log").mkdir(parents=True)
        self.version = 0
        protocol = {
            "minReaderVersion": 3,
            "minWriterVersion": 7,
            "readerFeatures": features,
            "writerFeatures": features,
        }
        metadata = {"id": "t", "format": {"provider": "parquet", "options": {}}, "partitionColumns": []}
        metadata |= {"schemaString": json.dumps(struct_of(*fields)), "configuration": settings or {}}
        self.commit({"protocol": protocol}, {"metaData": metadata})

    def commit(self, *actions):
        Path(f"t/_delta_log/{self.version:020}.json").write_text("".join(f"{json.dumps(each)}\n" for each in actions))
        self.version += 1

    def add(self, rows, **options):
        name = f"{self.version}.parquet"
        pq.write_table(rows, f"t/{name}", **options)
        size = Path("t", name).stat().st_size
        action = {"path": name, "size": size, "partitionValues": {}, "modificationTime": 0, "dataChange": True}
        self.commit({"add": action})
        return action


def z85(data):
    digits = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#"
    words = struct.iter_unpack(">I", data + bytes(-len(data) % 4))
    return "".join(digits[word // 85**power % 85] for (word,) in words for power in range(4, -1, -1))


def bitmap_of(rows):
    """In Roaring's portable format, with at most 4,096 of each 65,536 rows."""
    blocks = {
        key: [row & 0xFFFF for row in sorted(rows) if row >> 16 == key] for key in sorted({r >> 16 for r in rows})
    }
    head = struct.pack("<IQIII", 1681511377, 1, 0, 12346, len(blocks))
    head += b"".join(struct.pack("<HH", key, len(values) - 1) for key, values in blocks.items())
    body = b""
    for values in blocks.values():
        head += struct.pack("<I", 8 + 8 * len(blocks) + len(body))
        body += struct.pack(f"<{len(values)}H", *values)
    return head + body


@pytest.mark.parametrize("storage", ["inline", "relative", "absolute"])
def test_deletion_vectors(hllc, error_of, storage):
    count = 300_000
    log = Log(field("id", "long"), field("tags", array_of(array_of("long"))), features=["deletionVectors"])
    rows = pa.table({"id": range(count), "tags": [[[n, -n], []][: n % 3] for n in range(count)]})
    added = log.add(rows, row_group_size=200_000)
    deleted = {0, count - 1, *range(4096, 6200), *random.Random(1).sample(range(count), 5000)}
    bitmap = bitmap_of(deleted)
    name = uuid.UUID(int=7**40)
    path = Path(f"t/ab/deletion_vector_{name}.bin")
    path.parent.mkdir()
    path.write_bytes(b"\x01" + struct.pack(">I", len(bitmap)) + bitmap + struct.pack(">I", zlib.crc32(bitmap)))
    vector = {"sizeInBytes": len(bitmap), "cardinality": len(deleted)} | {
        "inline": {"storageType": "i", "pathOrInlineDv": z85(bitmap)},
        "relative": {"storageType": "u", "pathOrInlineDv": "ab" + z85(name.bytes), "offset": 1},
        "absolute": {"storageType": "p", "pathOrInlineDv": path.absolute().as_uri(), "offset": 1},
    }[storage]
    log.commit({"add": added | {"deletionVector": vector}}, {"remove": added})

    live = rows.take(sorted(set(range(count)) - deleted))
    assert live_rows("t").sort_by("id")["id"].to_pylist() == live["id"].to_pylist()
    pq.write_table(live, "live.parquet")
    for flags in ["-c id", "-c tags[][] -c id -w id>210000", "-c *", "-c tags.0.1 -j1"]:
        assert hllc(f"sketch t {flags} -o -") == hllc(f"sketch live.parquet {flags} -o -"), flags
    assert rows_of(hllc("count t -c id --exact --rows")) == [[str(len(live))] * 3]
    if storage != "inline":
        path.write_bytes(path.read_bytes()[:-5] + b"wrong")
        assert "checksum" in error_of("count t -c id")
        path.unlink()
        assert "deletion vector" in error_of("count t -c id")


@pytest.mark.parametrize("mode", ["name", "id"])
def test_columns_that_were_renamed_dropped_and_added(hllc, error_of, mode):
    item = struct_of(field("sku", "string", "c3", 3), field("codes", array_of("long"), "c4", 4))
    fields = [field("b", "long", "a", 1), field("a", "long", "c9", 9), field("items", array_of(item), "c2", 2)]
    log = Log(*fields, features=["columnMapping"], settings={"delta.columnMapping.mode": mode})

    def stored(name, kind, number):
        return pa.field(name if mode == "name" else f"any{number}", kind, metadata={"PARQUET:field_id": str(number)})

    def table_of(columns, *fields):
        return pa.Table.from_arrays(
            [pa.array(v, each.type) for v, each in zip(columns, fields)], schema=pa.schema(fields)
        )

    sku, codes = stored("c3", pa.string(), 3), stored("c4", pa.list_(pa.int64()), 4)
    first, dropped = stored("a", pa.int64(), 1), stored("b", pa.int64(), 5)
    log.add(
        table_of([[7, 7], [1, 2], [[("x",), ("y",)], []]], dropped, first, stored("c2", pa.list_(pa.struct([sku])), 2))
    )
    log.add(table_of([[3]], first))
    log.add(
        table_of(
            [[4], [[([5, 6], "x")]]], stored("c9", pa.int64(), 9), stored("c2", pa.list_(pa.struct([codes, sku])), 2)
        )
    )

    assert rows_of(hllc("count t --all-cols")) == [["b", "3"], ["a", "1"]]
    assert rows_of(hllc("count t -c items[].codes[] --by items[].sku")) == [["", "0"], ["x", "2"], ["y", "0"]]
    assert hllc("count t -c b -w items.1.codes.0= -w items.1.sku=y") == b"1\n"
    assert "no column 'c9'" in error_of("count t -c c9")
    assert "has gained a field" in error_of("count t -c *")


def test_a_value_counts_once_though_its_type_was_widened(hllc):
    kinds = {"n": "long", "x": "double", "t": "timestamp_ntz", "d": "decimal(20,4)"}
    log = Log(*(field(name, kind) for name, kind in kinds.items()), features=["typeWidening", "timestampNtz"])
    narrow = pa.array([0.1], pa.float32())
    log.add(pa.table({"n": pa.array([1], pa.int8()), "x": narrow, "t": [date(2024, 1, 31)], "d": [Decimal("1.5")]}))
    log.add(
        pa.table({"N": [1], "X": narrow.cast(pa.float64()), "T": [datetime(2024, 1, 31)], "D": [Decimal("1.5000")]})
    )
    assert rows_of(hllc("freq t -c *")) == [["1", "0.10000000149011612", "2024-01-31 00:00:00", "1.5", "2"]]
    log.add(pa.table({"t": [datetime(2024, 1, 31)]}), use_deprecated_int96_timestamps=True)
    assert hllc("count t -c t") == b"1\n"


def test_whole_rows_agree_however_the_files_declare_their_lists(hllc, error_of):
    pairs = {"type": "map", "keyType": "string", "valueType": "long", "valueContainsNull": True}
    log = Log(field("id", "long"), field("list", array_of("long")), field("map", pairs))
    log.add(pa.table({"id": [0]}))
    lists, maps = [None, [], [1, 2], [3]], [None, [], [("k", 1)], []]
    for is_nullable in [True, False]:
        value = pa.field("value", pa.int64(), is_nullable)
        columns = {"list": pa.array(lists, pa.list_(value)), "map": pa.array(maps, pa.map_(pa.string(), value))}
        log.add(pa.table({"id": [0] * 4, **columns}))
    assert hllc("count t -c *") == hllc("count t/2.parquet t/3.parquet -c *") == b"4\n"
    log.add(pa.table({"id": [0], "list": pa.array([[None]], pa.list_(pa.int64())), "map": columns["map"][1:2]}))
    assert hllc("count t -c *") == b"5\n"
    log.add(pa.table({"id": [[1]]}))
    assert "another type" in error_of("count t -c id")


def test_what_cannot_be_trusted_is_refused_by_name(hllc, error_of):
    def table(**options):
        log = Log(field("id", "long"), **options)
        return log, [log.add(pa.table({"id": [number]})) for number in range(3)]

    table(features=["catalogManaged"])
    assert "reader feature 'catalogManaged'" in error_of("count t -c id")

    log, added = table()
    Path(f"t/_delta_log/{2:020}.checkpoint.{1:010}.{2:010}.parquet").write_text("half of a checkpoint")
    Path("t/_delta_log/_last_checkpoint").write_text('{"version":2,"parts":2}')
    assert hllc("count t -c id") == b"3\n"
    commit = Path(f"t/_delta_log/{2:020}.json")
    commit.write_text(commit.read_text()[:-9])
    assert f"{commit.name}: it is cut short" in error_of("count t -c id")
    commit.unlink()
    assert "gap: version 2 is missing" in error_of("count t -c id")

    log, added = table()
    Path("t/2.parquet").unlink()
    assert "2.parquet: No such file" in error_of("count t -c id")
    log.commit({"remove": added[1] | {"path": "2%2Eparquet"}})
    assert hllc("count t -c id") == b"2\n"
    log.commit({"remove": added[2] | {"path": Path("t/3.parquet").absolute().as_uri()}})
    assert hllc("count t -c id") == b"1\n"
    log.commit({"add": added[0] | {"path": "http://127.0.0.1:1/1.parquet"}})
    assert "not read from there" in error_of("count t -c id")
