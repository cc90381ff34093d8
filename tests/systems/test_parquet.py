"""Parquet as other systems write it, against pyarrow, DuckDB and a rendering of the table in docs/input.md."""

import csv
import io
import math
import random
import re
import struct
import subprocess
import sys
import uuid
from collections.abc import Callable, Iterator, Sequence
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from operator import eq, ge, gt, le, lt, ne
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import duckdb
import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.dataset as ds
import pyarrow.parquet as pq
import pytest
from conftest import run, setting

# The text of each row, by column. Bytes that are not UTF-8 are kept as surrogates.
Texts = dict[str, list[str]]

ROWS = 600
TICKS_PER_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
WORDS = ["", " ", "a", "A", "a,b", '"', "line\nbreak", "NULL", "007", "1.50", "é", "éa", "ÿ", "日本", "\uffff", "😀"]


def decoded(data: bytes) -> str:
    return data.decode(errors="surrogateescape")


def without_trailing_zeros(number: str) -> str:
    return number.rstrip("0").rstrip(".") if "." in number else number


def float_text(value: np.floating) -> str:
    if np.isnan(value):
        return "NaN"
    return "0" if value == 0 else np.format_float_positional(value, unique=True, trim="-")


def date_text(days: int) -> str:
    return str(np.datetime64(days, "D"))


def clock_text(ticks: int, unit: str) -> str:
    seconds, nanos = divmod(ticks * 10**9 // TICKS_PER_SECOND[unit], 10**9)
    return without_trailing_zeros(f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}.{nanos:09}")


def timestamp_text(ticks: int, kind: pa.TimestampType) -> str:
    days, ticks_of_day = divmod(ticks, 86_400 * TICKS_PER_SECOND[kind.unit])
    return f"{date_text(days)} {clock_text(ticks_of_day, kind.unit)}{'Z' if kind.tz else ''}"


def text_of(scalar: pa.Scalar) -> str:
    """What docs/input.md says that a value counts as."""
    kind = scalar.type
    if not scalar.is_valid:
        return ""
    if pa.types.is_dictionary(kind):
        return text_of(scalar.value)
    if pa.types.is_timestamp(kind):
        return timestamp_text(scalar.value, kind)
    if pa.types.is_time(kind):
        return clock_text(scalar.value, kind.unit)
    if pa.types.is_date32(kind):
        return date_text(scalar.value)
    value = scalar.as_py()
    if isinstance(value, float):
        return float_text(np.dtype(f"f{kind.byte_width}").type(value))
    if isinstance(value, Decimal):
        return without_trailing_zeros(f"{value:f}")
    if isinstance(value, bool):
        return "true" if value else "false"
    return decoded(value) if isinstance(value, bytes) else str(value)


def texts_of(table: pa.Table) -> Texts:
    """Every column that has one value in each row, with the fields of structs as paths."""
    while any(pa.types.is_struct(kind) for kind in table.schema.types):
        table = table.flatten()
    names = [field.name for field in table.schema if not pa.types.is_nested(field.type)]
    return {name: [text_of(scalar) for scalar in table[name]] for name in names}


def read_by_pyarrow(path: Path) -> Texts:
    """The texts of a file. pyarrow gives INT96 no zone, while hllc takes it as UTC."""
    file = pq.ParquetFile(path)
    int96_paths = [column.path for column in file.schema if column.physical_type == "INT96"]
    texts = texts_of(file.read())
    for name in int96_paths:
        texts[name] = [text and text.removesuffix("Z") + "Z" for text in texts[name]]
    return texts


def count(binary: Path, *words: object) -> list[list[str]]:
    """The rows that an exact count prints, without the header."""
    output = run(binary, "count", "--exact", "--format", "csv", *words)
    return list(csv.reader(io.StringIO(decoded(output), newline="")))[1:]


def assert_reads(binary: Path, path: Path, texts: Texts) -> None:
    """Checks the values of each row as keys, and the hashes of each column against the same table as CSV."""
    keys = [word for name in texts for word in ("--by", name)]
    groups = count(binary, path, "--col", next(iter(texts)), "--keep-empty", *keys)
    for place, (name, column) in enumerate(texts.items()):
        assert {group[place] for group in groups} == set(column), name
    rows = list(zip(*texts.values(), strict=True))
    assert {tuple(group[:-1]) for group in groups} == set(rows)

    table = io.StringIO()
    csv.writer(table, quoting=csv.QUOTE_ALL).writerows([texts, *rows])
    as_csv = table.getvalue().encode(errors="surrogateescape")
    # In text, a run of NULs is taken for damage and skipped.
    if b"\0\0" in as_csv:
        return
    sketch = [binary, "sketch", "-o", "-", *[word for name in texts for word in ("--col", name)]]
    dialect = ["--delimiter", ",", "--quote", '"', "--encoding", "utf-8"]
    assert run(*sketch, path) == run(*sketch, *dialect, stdin=as_csv)


def refusal(binary: Path, path: Path, *words: str) -> str:
    """The cause in the one line that refuses a file."""
    done = subprocess.run([binary, "count", path, *words], capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout) == (1, "")
    [line] = done.stderr.splitlines()
    assert line.startswith(f"hllc: error: {path}: ")
    return line.split(f"{path}: ")[1]


# The files of apache/parquet-testing


@pytest.fixture
def public_files() -> Path:
    return Path(setting("HLLC_TEST_DATA")) / "parquet-testing"


@pytest.mark.public_data
def test_every_column_of_the_public_files_has_pyarrows_values(binary: Path, public_files: Path) -> None:
    tested_elsewhere = {"rle-dict-uncompressed-corrupt-checksum.parquet", "int96_from_spark.parquet"}
    paths = [path for path in sorted(public_files.glob("*.parquet")) if path.name not in tested_elsewhere]
    assert len(paths) > 30
    for path in paths:
        print(path.name)
        if texts := read_by_pyarrow(path):
            assert_reads(binary, path, texts)
        else:
            assert re.search("is a (list|map)", refusal(binary, path, "--col", "1"))


@pytest.mark.public_data
def test_the_public_files_have_duckdbs_counts(binary: Path, public_files: Path) -> None:
    paths = [path for start in ("alltypes", "delta", "lz4") for path in public_files.glob(f"{start}*.parquet")]
    assert paths
    for path in paths:
        query = "select count(distinct nullif(columns(*)::varchar, '')) from read_parquet(?)"
        [expected] = duckdb.execute(query, [str(path)]).fetchall()
        assert tuple(int(row[-1]) for row in count(binary, path, "--all-cols")) == expected, path.name


@pytest.mark.public_data
def test_sparks_int96_reaches_beyond_64_bits_of_nanoseconds(binary: Path, public_files: Path) -> None:
    # Neither oracle can read these. They are the microseconds that the file's own description lists.
    micros = [1704141296123456, 1704070800000000, 253402225200000000, 1735599600000000, None, 9089380393200000000]
    table = pa.table({"a": pa.array(micros, pa.timestamp("us", "UTC"))})
    assert_reads(binary, public_files / "int96_from_spark.parquet", texts_of(table))


@pytest.mark.parametrize(
    ("name", "cause"),
    [("rle-dict-uncompressed-corrupt-checksum.parquet", "CRC"), ("uniform_encryption.parquet.encrypted", "encrypted")],
)
@pytest.mark.public_data
def test_a_corrupt_or_encrypted_file_is_refused(binary: Path, public_files: Path, name: str, cause: str) -> None:
    assert cause in refusal(binary, public_files / name, "--all-cols")


# Files that are not whole


def test_two_files_joined_by_cat_are_refused(binary: Path, path: Path) -> None:
    # The second's footer also fits the pages of the first.
    parts = [io.BytesIO(), io.BytesIO()]
    pq.write_table(pa.table({"id": [1, 2, 3]}), parts[0])
    pq.write_table(pa.table({"id": [4, 5, 6]}), parts[1])
    path.write_bytes(b"".join(part.getvalue() for part in parts))
    assert "Parquet" in refusal(binary, path, "--col", "id")


def test_a_file_that_is_cut_after_its_magic_is_refused(binary: Path, path: Path) -> None:
    with pq.ParquetWriter(path, pa.schema({"id": pa.int64()})):
        assert path.read_bytes() == b"PAR1"
        assert "cut short" in refusal(binary, path, "--all-cols")


# Every type, from each writer


def random_integers(rng: random.Random, least: int, greatest: int) -> list[int]:
    """Both ends of the range, and numbers of every length."""
    return [least, greatest, 0, *(rng.randint(least, greatest) // 10 ** rng.randrange(12) for _ in range(200))]


def random_floats(rng: random.Random, code: str) -> list[float]:
    any_bits = [struct.unpack(code, rng.randbytes(struct.calcsize(code)))[0] for _ in range(200)]
    return [0.0, -0.0, math.nan, -math.nan, math.inf, -math.inf, 0.1, 100.0, 0.00001, *any_bits]


def random_column(rng: random.Random, values: Sequence[object], kind: pa.DataType) -> pa.Array:
    """All of the values, then runs of them and of nulls."""
    cells = list(values)
    while len(cells) < ROWS:
        cells += [rng.choice([None, *rng.sample(values, 2)])] * rng.choice([1, 1, 1, 2, 9, 40])
    return pa.array(cells[:ROWS], kind)


def random_struct(rng: random.Random, fields: dict[str, pa.Array]) -> pa.Array:
    is_null = pa.array([rng.random() < 0.2 for _ in range(ROWS)])
    return pa.StructArray.from_arrays(list(fields.values()), list(fields), mask=is_null)


@pytest.fixture(scope="module")
def all_types() -> pa.Table:
    rng = random.Random(1)
    columns = {"row": pa.array(range(ROWS)), "nothing": pa.nulls(ROWS)}

    def add(name: str, values: Sequence[object], kind: pa.DataType) -> None:
        columns[name] = random_column(rng, values, kind)

    for bits in (8, 16, 32, 64):
        half = 2 ** (bits - 1)
        add(f"int{bits}", random_integers(rng, -half, half - 1), pa.type_for_alias(f"int{bits}"))
        add(f"uint{bits}", random_integers(rng, 0, 2 * half - 1), pa.type_for_alias(f"uint{bits}"))
    for name, code in [("float16", "e"), ("float32", "f"), ("float64", "d")]:
        add(name, random_floats(rng, code), pa.type_for_alias(name))
    for digits, scale in [(4, 4), (9, 2), (18, 0), (20, 5), (38, 10), (60, 30)]:
        values = [Decimal(f"{value}e-{scale}") for value in random_integers(rng, 1 - 10**digits, 10**digits - 1)]
        add(f"decimal{digits}", values, (pa.decimal128 if digits <= 38 else pa.decimal256)(digits, scale))
    for unit, time_type in [("ms", pa.time32), ("us", pa.time64), ("ns", pa.time64)]:
        ticks = TICKS_PER_SECOND[unit]
        add(f"time_{unit}", random_integers(rng, 0, 86_400 * ticks - 1), time_type(unit))
        moments = [ticks // 4, -ticks // 4, *random_integers(rng, -(2**32) * ticks, 2**32 * ticks)]
        add(f"local_{unit}", moments, pa.timestamp(unit))
        add(f"utc_{unit}", moments, pa.timestamp(unit, "UTC"))
    add("date", random_integers(rng, -719_162, 2_932_896), pa.date32())
    add("boolean", [True, False], pa.bool_())
    add("string", [*WORDS, "long" * 2000, *(rng.randbytes(size).hex() for size in range(70))], pa.string())
    add("binary", [rng.randbytes(size % 20).replace(b"\0", b"\xff") for size in range(100)], pa.binary())
    add("fixed", [rng.randbytes(2).hex().encode() for _ in range(100)], pa.binary(4))
    add("uuid", [uuid.UUID(bytes=rng.randbytes(16)).bytes for _ in range(100)], pa.uuid())
    columns["list"] = pa.array([[row] * (row % 3) for row in range(ROWS)])
    inner = random_struct(rng, {"list": columns["list"], "name": columns["string"], "flag": columns["boolean"]})
    columns["user"] = random_struct(rng, {"inner": inner, "id": columns["int64"]})
    table = pa.table(columns)
    return table.append_column(pa.field("required", pa.string(), nullable=False), [[f"r{n % 7}" for n in range(ROWS)]])


@pytest.fixture(scope="module")
def all_texts(all_types: pa.Table) -> Texts:
    return texts_of(all_types)


@pytest.fixture
def path(tmp_path: Path) -> Path:
    return tmp_path / "table.parquet"


@pytest.mark.parametrize("compression", ["none", "snappy", "gzip", "brotli", "lz4", "zstd"])
@pytest.mark.parametrize("page_version", ["1.0", "2.0"])
@pytest.mark.parametrize("layout", ["dictionary", "plain"])
def test_pyarrows_pages(
    binary: Path, path: Path, all_types: pa.Table, all_texts: Texts, compression: str, page_version: str, layout: str
) -> None:
    pq.write_table(
        all_types,
        path,
        compression=compression,
        data_page_version=page_version,
        use_dictionary=layout == "dictionary",
        row_group_size=250,
        data_page_size=200,
        write_batch_size=37,
        write_page_checksum=True,
    )
    assert_reads(binary, path, all_texts)


@pytest.mark.parametrize("page_version", ["1.0", "2.0"])
@pytest.mark.parametrize(
    ("encoding", "physical_types"),
    [
        ("RLE", ["BOOLEAN"]),
        ("DELTA_BINARY_PACKED", ["INT32", "INT64"]),
        ("DELTA_LENGTH_BYTE_ARRAY", ["BYTE_ARRAY"]),
        ("DELTA_BYTE_ARRAY", ["BYTE_ARRAY", "FIXED_LEN_BYTE_ARRAY"]),
        ("BYTE_STREAM_SPLIT", ["INT32", "INT64", "FLOAT", "DOUBLE", "FIXED_LEN_BYTE_ARRAY"]),
    ],
)
def test_pyarrows_rare_encodings(
    binary: Path,
    path: Path,
    all_types: pa.Table,
    all_texts: Texts,
    page_version: str,
    encoding: str,
    physical_types: list[str],
) -> None:
    pq.write_table(all_types, path)
    schema = pq.ParquetFile(path).schema
    pq.write_table(
        all_types,
        path,
        use_dictionary=False,
        column_encoding={column.path: encoding for column in schema if column.physical_type in physical_types},
        data_page_version=page_version,
        data_page_size=200,
        write_batch_size=37,
    )
    assert_reads(binary, path, all_texts)


def test_a_decimal_stored_as_an_integer(binary: Path, path: Path, all_types: pa.Table, all_texts: Texts) -> None:
    pq.write_table(all_types, path, store_decimal_as_integer=True)
    assert_reads(binary, path, all_texts)


def test_a_timestamp_stored_as_int96(binary: Path, path: Path, all_types: pa.Table) -> None:
    table = all_types.select(["utc_ms", "utc_us", "utc_ns"])
    pq.write_table(table, path, use_deprecated_int96_timestamps=True)
    assert_reads(binary, path, texts_of(table))


def test_every_half_float_has_its_fewest_digits(binary: Path, path: Path) -> None:
    table = pa.table({"half": np.arange(2**16, dtype=np.uint16).view(np.float16)})
    pq.write_table(table, path)
    assert_reads(binary, path, texts_of(table))


@pytest.mark.parametrize("version", ["v1", "v2"])
@pytest.mark.parametrize("compression", ["snappy", "zstd", "lz4_raw"])
def test_duckdbs_files(binary: Path, path: Path, all_types: pa.Table, version: str, compression: str) -> None:
    table = duckdb.from_arrow(all_types.drop_columns(["float16", "decimal60"]))
    table = table.select("*, (row % 2)::varchar::enum('0', '1', 'unused') as enum, to_json(row) as json")
    table.query("source", f"copy source to '{path}' (parquet_version {version}, compression {compression})")
    # pyarrow refuses the deltas of more than 32 bits that DuckDB writes for 32-bit integers.
    assert_reads(binary, path, texts_of(duckdb.read_parquet(str(path)).to_arrow_table()))


@pytest.mark.parametrize("compression", ["uncompressed", "zstd", "lz4"])
def test_polars_files(binary: Path, path: Path, all_types: pa.Table, compression: Any) -> None:
    frame = pl.DataFrame(all_types.drop_columns(["decimal60", "uuid"]))
    frame = frame.with_columns(category=pl.col("string").cast(pl.Categorical))
    frame.write_parquet(path, compression=compression, row_group_size=250, data_page_size=200)
    assert_reads(binary, path, read_by_pyarrow(path))


@pytest.fixture(scope="module")
def spark(spark_environment: Path) -> Iterator[Any]:
    from pyspark.sql import SparkSession

    builder = SparkSession.builder.master("local[1]").config("spark.ui.enabled", "false")
    session = builder.config("spark.driver.host", "127.0.0.1").getOrCreate()
    yield session
    session.stop()


@pytest.mark.parametrize(
    ("writer_version", "timestamp_type", "legacy_format"),
    [("v1", "INT96", "true"), ("v2", "TIMESTAMP_MICROS", "false")],
)
def test_sparks_files(
    binary: Path,
    path: Path,
    all_types: pa.Table,
    spark: Any,
    writer_version: str,
    timestamp_type: str,
    legacy_format: str,
) -> None:
    foreign = ("nothing", "float16", "decimal60", "uuid", "time_", "local_ns", "utc_ns")
    table = all_types.select([name for name in all_types.column_names if not name.startswith(foreign)])
    pq.write_table(table, path)
    spark.conf.set("spark.sql.parquet.outputTimestampType", timestamp_type)
    spark.conf.set("spark.sql.parquet.writeLegacyFormat", legacy_format)
    folder = path.with_name("spark")
    spark.read.parquet(str(path)).write.option("parquet.writer.version", writer_version).parquet(str(folder))
    assert_reads(binary, folder, texts_of(table))


# Dictionaries


def test_dictionary_entries_that_no_row_uses_are_not_counted(binary: Path, path: Path) -> None:
    entries = ["2024-01-31", "no time", "2024-02-01", "2024-03-01"]
    table = pa.table({"day": pa.DictionaryArray.from_arrays([0, 2, None, 0] * 50, entries)})
    pq.write_table(table, path, compression="none")
    assert b"no time" in path.read_bytes()
    assert_reads(binary, path, texts_of(table))
    assert run(binary, "count", path, "--col", "day") == b"2\n"
    months = count(binary, path, "--col", "day", "--by", "day:month", "--where", "day>=2024-01-01", "--strict")
    assert months == [["2024-01", "1"], ["2024-02", "1"]]


@pytest.mark.parametrize("page_version", ["1.0", "2.0"])
@pytest.mark.parametrize("threads", [1, 4])
def test_a_large_row_group_that_falls_back_to_plain(binary: Path, path: Path, page_version: str, threads: int) -> None:
    rng = np.random.default_rng(2)
    rows = np.arange(300_000)
    ids = pa.array(rng.integers(0, rows // 10 + 1), mask=rng.random(len(rows)) < 0.1)
    table = pa.table({"id": ids, "name": ids.cast(pa.string()), "part": rows // 7_001})
    pq.write_table(table, path, dictionary_pagesize_limit=50_000, data_page_size=30_000, data_page_version=page_version)
    query = "select part, count(distinct id) from read_parquet(?) where name not like '%7' group by 1 order by 1"
    expected = [list(map(str, row)) for row in duckdb.execute(query, [str(path)]).fetchall()]
    assert count(binary, path, "--col", "id", "--by", "part", "--where", "name!~7$", "-j", threads) == expected
    lines = "".join(f"{value}\n" for value in ids.drop_null().to_pylist())
    for column in ("id", "name"):
        assert run(binary, "count", path, "--col", column, "-j", threads) == run(binary, "count", stdin=lines)


# Time buckets


@pytest.mark.parametrize("zone", [None, "America/New_York", "Asia/Kathmandu"])
@pytest.mark.parametrize(("unit", "label"), [("day", "%Y-%m-%d"), ("week", "%G-W%V"), ("month", "%Y-%m")])
def test_only_times_adjusted_to_utc_go_to_the_zone(
    binary: Path, path: Path, zone: str | None, unit: str, label: str
) -> None:
    starts = [datetime(1969, 12, 27), datetime(2024, 2, 27), datetime(2024, 10, 30)]
    times = [start + timedelta(minutes=47 * step, milliseconds=-1) for start in starts for step in range(400)]
    in_zone = [time.replace(tzinfo=UTC).astimezone(ZoneInfo(zone or "UTC")) for time in times]
    flags = ["--col", "row", "--by", f"time:{unit}", *(["--tz", zone] if zone else [])]

    def check(column: pa.Array, expected: list[datetime], **options: bool) -> None:
        pq.write_table(pa.table({"row": range(len(times)), "time": column}), path, **options)
        labels = [time.strftime(label) for time in expected]
        assert count(binary, path, *flags) == [[key, str(labels.count(key))] for key in sorted(set(labels))]

    for ticks in ("ms", "us", "ns"):
        check(pa.array(times, pa.timestamp(ticks)), times, use_dictionary=ticks == "us")
        check(pa.array(times, pa.timestamp(ticks, "UTC")), in_zone, use_dictionary=ticks == "us")
    check(pa.array(times, pa.timestamp("ns", "UTC")), in_zone, use_deprecated_int96_timestamps=True)
    check(pa.array([time.date() for time in times]), times)


# Filters, which may skip row groups

OPERATORS = {"=": eq, "!=": ne, "<": lt, "<=": le, ">": gt, ">=": ge}


def number_key(text: str) -> Decimal | None:
    number = Decimal(text)
    return None if number.is_nan() else number


def bytes_key(text: str) -> bytes:
    return text.encode(errors="surrogateescape")


def passes(cell: str, sign: str, limit: str, key: Callable[[str], Any]) -> bool:
    """`key` gives what the ordering operators compare, or None for a cell that fails them."""
    if sign in ("=", "!="):
        return OPERATORS[sign](cell, limit)
    return cell != "" and key(cell) is not None and OPERATORS[sign](key(cell), key(limit))


def sorted_columns() -> dict[str, pa.Array]:
    """Columns whose row groups have narrow bounds."""
    rng = random.Random(3)
    floats = [-math.inf, math.inf, -0.0, 0.0, *(rng.uniform(-9, 9) for _ in range(30))]
    tails = ["x", "z", "é", "ÿ", "\x7f", "日", "\uffff", "😀", "\U0010ffff"]
    # Writers cut the bounds of long strings, some of them within a character.
    strings = [start + tail * size for start in ("", "k" * 63, "k" * 255) for tail in tails for size in (1, 100)]
    choices = {
        "int32": (random_integers(rng, -(2**31), 2**31 - 1), pa.int32()),
        "int64": ([*range(-(2**63), 9 - 2**63), *range(-9, 9), *range(2**63 - 9, 2**63)], pa.int64()),
        "uint32": ([0, 1, *range(2**31 - 9, 2**31 + 9), 2**32 - 1], pa.uint32()),
        "uint64": ([0, 1, *range(2**63 - 9, 2**63 + 9), 2**64 - 1], pa.uint64()),
        "float32": (floats, pa.float32()),
        "float64": (floats, pa.float64()),
        "decimal9": ([Decimal(value) / 20 for value in range(-30, 30)], pa.decimal128(9, 3)),
        "decimal30": ([Decimal(value) / 20 for value in range(-30, 30)], pa.decimal128(30, 3)),
        "string": (["", *strings], pa.string()),
        "date": (range(-20, 20), pa.date32()),
        "local": (range(-(10**8), 10**8, 2_500_250), pa.timestamp("ms")),
        "utc": (range(-(10**11), 10**11, 2_500_250_000), pa.timestamp("us", "UTC")),
    }
    columns = {}
    for name, (values, kind) in choices.items():
        cells = sorted(rng.choices(values, k=ROWS))
        for gap in [None, math.nan] if pa.types.is_floating(kind) else [None]:
            start = rng.randrange(ROWS - 50)
            for row in [*range(start, start + 50), *rng.sample(range(ROWS), 20)]:
                cells[row] = gap
        columns[name] = pa.array(cells, kind)
    return columns


def write_small_groups(writer: str, table: pa.Table, path: Path) -> None:
    if writer == "pyarrow":
        pq.write_table(table, path, row_group_size=20, store_decimal_as_integer=True)
    elif writer == "polars":
        pl.DataFrame(table).write_parquet(path, row_group_size=20)
    else:
        # Its row groups have at least 2,048 rows, so these are files.
        path.mkdir()
        for start in range(0, ROWS, 20):
            duckdb.from_arrow(table.slice(start, 20)).write_parquet(str(path / f"{start}.parquet"))


@pytest.mark.parametrize("writer", ["pyarrow", "duckdb", "polars"])
@pytest.mark.parametrize("name", sorted_columns())
def test_a_filter_keeps_the_same_rows_as_a_full_scan(binary: Path, path: Path, writer: str, name: str) -> None:
    table = pa.table({"row": range(ROWS), "x": sorted_columns()[name]})
    write_small_groups(writer, table, path)
    cells = texts_of(table)["x"]
    time_key = datetime.fromisoformat
    key = {"string": bytes_key, "date": time_key, "local": time_key, "utc": time_key}.get(name, number_key)
    rng = random.Random(f"{writer} {name}")
    limits = [cell for cell in cells if cell and key(cell) is not None]
    filters = [(sign, limit) for sign in OPERATORS for limit in rng.sample(limits, 5)]
    odd_cells = ["", *sorted(set(cells) & {"NaN", "inf", "-inf", "0"})]
    filters += [(sign, cell) for sign in ("=", "!=") for cell in odd_cells]
    for sign, limit in filters:
        expected = sum(passes(cell, sign, limit, key) for cell in cells)
        [row] = count(binary, path, "--col", "row", "--where", f"x{sign}{limit}")
        assert int(row[-1]) == expected, f"x{sign}{limit}"


@pytest.mark.parametrize("zone", ["America/New_York", "Australia/Lord_Howe"])
def test_a_time_filter_keeps_the_rows_around_a_change_of_clocks(binary: Path, path: Path, zone: str) -> None:
    starts = [datetime(2024, 4, 6, 12, tzinfo=UTC), datetime(2024, 11, 3, 3, tzinfo=UTC)]
    times = [start + timedelta(minutes=5 * step) for start in starts for step in range(72)]
    table = pa.table({"row": range(len(times)), "time": times})
    pq.write_table(table, path, row_group_size=5)
    without_bounds = path.with_name("without_bounds.parquet")
    pq.write_table(table, without_bounds, write_statistics=False)
    for time in times[::7]:
        wall_clock = time.astimezone(ZoneInfo(zone)).replace(tzinfo=None)
        for condition in (f"time<{wall_clock}", f"time>={wall_clock}", f"time>={time}"):
            flags = ["--col", "row", "--tz", zone, "--where", condition]
            assert count(binary, path, *flags) == count(binary, without_bounds, *flags), condition


# Trees of partitions


@pytest.mark.parametrize("writer", ["pyarrow", "duckdb", "spark"])
def test_partition_folders_are_columns(binary: Path, path: Path, writer: str, request: pytest.FixtureRequest) -> None:
    keys = [None, "FR", "a b", "a+b", "a/b", "a=b", "100%", "%41", "é", "a:b", ".", "_x", 'a,"b"']
    days = [date(2024, 1, 31), date(2024, 2, 1), None]
    rows = [{"id": row, "day": days[row % 3], "key": keys[row % len(keys)]} for row in range(200)]
    table = pa.Table.from_pylist(rows)
    tree = path.with_name("tree")
    if writer == "pyarrow":
        ds.write_dataset(table, tree, format="parquet", partitioning=["day", "key"], partitioning_flavor="hive")
    elif writer == "duckdb":
        duckdb.from_arrow(table).write_parquet(str(tree), partition_by=["day", "key"])
    else:
        pq.write_table(table, path)
        request.getfixturevalue("spark").read.parquet(str(path)).write.partitionBy("day", "key").parquet(str(tree))
    assert_reads(binary, tree, texts_of(table))
    for key in keys:
        expected = sum(row["key"] == key and row["day"] == days[1] for row in rows)
        flags = ["--by", "day:month", "--where", f"key={key or ''}", "--where", "day>2024-01-31"]
        assert count(binary, tree, "--col", "id", *flags) == [["2024-02", str(expected)]], key


def peak_kib(*command: str | Path) -> int:
    """A small process starts the command, since a child's peak memory starts from its parent's."""
    script = "import os, sys; print(os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], {}), 0)[2].ru_maxrss)"
    return int(run(sys.executable, "-c", script, *command).split()[-1])


def test_threads_share_a_large_page(binary: Path, tmp_path: Path) -> None:
    path = tmp_path / "one.parquet"
    rows = "select md5(i::text) as id from range(2000000) rows(i)"
    duckdb.sql(f"copy ({rows}) to '{path}' (row_group_size 10000000)")
    alone = peak_kib(binary, "count", path, "-c", "id", "-j1")
    assert alone > 64 << 10
    assert peak_kib(binary, "count", path, "-c", "id", "-j8") < 1.3 * alone
