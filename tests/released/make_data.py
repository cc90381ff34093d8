"""Writes the Parquet files, archives and sketch files in data/: `python make_data.py /path/to/hllc-0.2.0`.

The files are committed and no test runs this. It was run with pyarrow 26.0.1, DuckDB 2.0.1 and Polars 2.2.0.
Other versions may write other bytes, so put new data in new files.
"""

import bz2
import gzip
import io
import lzma
import os
import random
import shlex
import subprocess
import sys
import tarfile
import uuid
import zipfile
import zlib
from datetime import date, datetime, time
from decimal import Decimal
from pathlib import Path
from typing import Any

import duckdb
import polars
import pyarrow as pa  # type: ignore[import-untyped]
import pyarrow.parquet as pq  # type: ignore[import-untyped]

ROWS = 60
MOMENTS = [
    datetime(1969, 12, 31, 23, 59, 59, 500_000),
    datetime(2024, 1, 31, 13, 5),
    datetime(2024, 1, 31, 23, 30, 0, 250_000),
    datetime(2024, 3, 31, 1, 30),
    datetime(2024, 12, 30),
]
CLOCKS = [time(0), time(13, 5), time(13, 5, 0, 250_000), time(23, 59, 59)]


def decimals(text: str) -> list[Decimal]:
    return [Decimal(word) for word in text.split()]


def signed(bits: int) -> list[int]:
    return [-(2 ** (bits - 1)), -1, 0, 7, 2 ** (bits - 1) - 1]


def unsigned(bits: int) -> list[int]:
    return [0, 7, 2 ** (bits - 1), 2**bits - 1]


# Each column's type, and the values that it has besides nulls.
TYPES: dict[str, tuple[Any, list[Any]]] = {
    "bool": (pa.bool_(), [False, True]),
    "i8": (pa.int8(), signed(8)),
    "i16": (pa.int16(), signed(16)),
    "i32": (pa.int32(), signed(32)),
    "i64": (pa.int64(), signed(64)),
    "u8": (pa.uint8(), unsigned(8)),
    "u16": (pa.uint16(), unsigned(16)),
    "u32": (pa.uint32(), unsigned(32)),
    "u64": (pa.uint64(), unsigned(64)),
    "f16": (pa.float16(), [-2.0, -0.0, 0.0, 0.1, 1.5, 100.0]),
    "f32": (pa.float32(), [-2.0, -0.0, 0.0, 0.00001, 0.1, 1.5, 100.0]),
    "f64": (pa.float64(), [-2.0, -0.0, 0.0, 0.00001, 0.1, 1.5, 1e21]),
    "nonfinite": (pa.float64(), [float("-inf"), 1.0, float("inf"), float("nan"), -float("nan")]),
    "dec9": (pa.decimal128(9, 2), decimals("-0.05 0 1.50 100 9999999.99")),
    "dec18": (pa.decimal128(18, 4), decimals("-99999999999999.9999 0 1.50 100")),
    "dec38": (pa.decimal128(38, 10), decimals("-0.0000000001 0 1.50 1234567890123456789012345678.9")),
    "dec50": (pa.decimal256(50, 2), decimals(f"-{'9' * 48} 0 1.50 100")),
    "date": (pa.date32(), [date(1969, 12, 31), date(2024, 1, 31), date(2024, 2, 29), date(2024, 12, 30)]),
    "time_ms": (pa.time32("ms"), CLOCKS),
    "time_us": (pa.time64("us"), CLOCKS),
    "time_ns": (pa.time64("ns"), [0, 47_100 * 10**9, 47_100 * 10**9 + 1]),
    "local_ms": (pa.timestamp("ms"), MOMENTS),
    "local_us": (pa.timestamp("us"), MOMENTS),
    "local_ns": (pa.timestamp("ns"), [-1, 1_706_706_300 * 10**9, 1_706_743_800 * 10**9 + 123_456_789]),
    "utc_ms": (pa.timestamp("ms", "UTC"), MOMENTS),
    "utc_us": (pa.timestamp("us", "UTC"), MOMENTS),
    "utc_ns": (pa.timestamp("ns", "UTC"), MOMENTS),
    "epoch": (pa.int64(), [1_706_706_300, 1_706_743_800, 1_711_848_600]),
    "time_text": (pa.string(), ["2024-01-31 13:05:00Z", "2024-01-31T23:30:00-08:00", "2024-03-31T01:30:00Z"]),
    "text": (pa.string(), ["", "Ann", "NA", "Zoe\u0308", "Zo\u00eb", "a,b", "ann"]),
    "json": (pa.json_(), ['"a"', "1", '{"a":1}']),
    "binary": (pa.binary(), [b"", b"\x00\xff", b"ann", b"bob"]),
    "fixed": (pa.binary(3), [b"007", b"ann", b"bob"]),
    "uuid": (pa.uuid(), [uuid.UUID(digit * 8 + "e89b12d3a456426614174000").bytes for digit in "07f"]),
    "void": (pa.null(), [None]),
}

# Each is sketched again by saved-files.txt or parquet.txt, which compare the bytes.
SKETCHES = {
    "days.hll": "plays.csv -c user_id -c session_id,platform -b created_at:day,country",
    "dense.hll": "large.csv.gz -c id -c user -b kind -p 9",
    "folded.hll": "plays.csv --extract 'part=session_id~^..' -c part -c created_at:day -b created_at:week "
    "--tz Asia/Tokyo --trim -i --normalize",
    "typed.hll": "plays.csv -c user_id -b platform --hash postgres --value-type int8",
    "types.hll": "types-dictionary.parquet --all-cols -b part",
}


def table_of_types() -> Any:
    """Values rise in the first half of the rows, so that statistics can rule out row groups."""
    draw = random.Random(1)
    columns = {"id": pa.array(range(ROWS)), "part": pa.array(["abc"[row % 3] for row in range(ROWS)])}
    for name, (kind, values) in TYPES.items():
        rising = [values[row * len(values) // (ROWS // 2)] for row in range(ROWS // 2)]
        columns[name] = pa.array(rising + draw.choices([*values, None, None], k=ROWS // 2 - 1) + [None], kind)
    columns["owner"] = pa.array([None if row % 7 == 0 else {"id": row % 4 or None} for row in range(ROWS)])
    return pa.table(columns)


def other_encoding(name: str) -> str:
    if name in ("f16", "f32", "f64", "nonfinite", "u32", "u64", "dec18"):
        return "BYTE_STREAM_SPLIT"
    if name in ("text", "fixed", "uuid", "dec9", "dec38", "dec50"):
        return "DELTA_BYTE_ARRAY"
    if name in ("time_text", "json", "binary"):
        return "DELTA_LENGTH_BYTE_ARRAY"
    return "RLE" if name == "bool" else "DELTA_BINARY_PACKED"


def write_types() -> None:
    table = table_of_types()

    def write(name: str, **options: Any) -> None:
        pq.write_table(table, f"types-{name}.parquet", store_schema=False, write_batch_size=8, **options)

    write("dictionary", row_group_size=20, store_decimal_as_integer=True)
    write("plain", use_dictionary=False, data_page_size=64, compression="none", write_statistics=False)
    encodings = {name: other_encoding(name) for name in TYPES}
    write("delta", row_group_size=15, use_dictionary=False, column_encoding=encodings, data_page_version="2.0")

    moments = table.select(["id", "utc_us"])
    pq.write_table(moments, "int96.parquet", use_deprecated_int96_timestamps=True, row_group_size=20)

    common = table.select(["id", "bool", "i8", "u64", "f32", "dec9", "dec38", "date", "time_us", "utc_us", "text"])
    polars.DataFrame(common).write_parquet("polars.parquet", row_group_size=30)
    connection = duckdb.connect()
    connection.register("common", common)
    connection.execute(
        """copy (select *, (['sad', 'ok'])[id % 3]::enum('sad', 'ok') as mood, to_days((id % 3)::int) as span,
                 [id] as list, map {'k': id} as map from common) to 'duckdb.parquet' (parquet_version v2)"""
    )


def write_codecs() -> None:
    codecs = ["none", "snappy", "gzip", "brotli", "lz4", "zstd"]
    table = pa.table({codec: [f"v{row % (5 + n)}" for row in range(ROWS)] for n, codec in enumerate(codecs)})
    pq.write_table(table, "codecs.parquet", compression={codec: codec for codec in codecs}, write_page_checksum=True)


def write_large() -> None:
    """Enough values to be estimated, in required columns whose dictionaries overflow into plain pages."""
    rows = range(9000)
    columns: dict[str, list[Any]] = {
        "id": list(rows),
        "user": [f"u{row * 2 // 3}" for row in rows],
        "kind": ["abc"[row * row % 7 % 3] for row in rows],
        "day": [date(2024, 1, 1 + row // 300) for row in rows],
    }
    table = pa.table(columns)
    table = table.cast(pa.schema([field.with_nullable(False) for field in table.schema]))
    limits = {"row_group_size": 4000, "data_page_size": 4096, "dictionary_pagesize_limit": 4096}
    pq.write_table(table, "large.parquet", compression="brotli", write_batch_size=256, **limits)
    lines = [",".join(columns), *(",".join(map(str, row)) for row in zip(*columns.values())), ""]
    Path("large.csv.gz").write_bytes(gzip.compress("\n".join(lines).encode(), mtime=0))


def write_archives() -> None:
    members = {
        "dt=2024-01-31/a.csv": b"user,page\nann,1\nbob,1\n",
        "dt=2024-01-31/b.csv.gz": gzip.compress(b"page;user\n2;bob\n2;eve\n", mtime=0),
        "dt=2024-02-01/c.jsonl": b'{"user":"ann","page":3}\n{"user":"cy","page":1}\n',
        "dt=2024-02-01/d.tsv": b"user\tpage\ndee\t2\n",
        ".hidden.csv": b"user,page\nnobody,9\n",
    }
    methods = [zipfile.ZIP_DEFLATED, zipfile.ZIP_STORED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA, zipfile.ZIP_STORED]
    with zipfile.ZipFile("week.zip", "w") as zipped:
        for (name, content), method in zip(members.items(), methods):
            zipped.writestr(zipfile.ZipInfo(name), content, method)
    Path("week.tar.gz").write_bytes(gzip.compress(tar_of(members), mtime=0))
    parquet = {"dt=2024-01-31/codecs.parquet": Path("codecs.parquet").read_bytes()}
    Path("parquet.tar.xz").write_bytes(lzma.compress(tar_of(parquet), preset=0))

    text = b"user,page\n" + b"".join(b"u%d,%d\n" % (row % 23, row % 3) for row in range(ROWS))
    Path("pages.csv.zz").write_bytes(zlib.compress(text))
    Path("pages.csv.bz2").write_bytes(bz2.compress(text))
    Path("pages.csv.xz").write_bytes(lzma.compress(text, preset=0))
    Path("pages.csv.zst").write_bytes(pa.compress(text, "zstd", asbytes=True))
    Path("pages.csv.lz4").write_bytes(pa.compress(text, "lz4", asbytes=True))
    Path("pages.csv.sz").write_bytes(framed_snappy(text))


def tar_of(members: dict[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w") as archive:
        for name, content in members.items():
            header = tarfile.TarInfo(name)
            header.size = len(content)
            archive.addfile(header, io.BytesIO(content))
    return buffer.getvalue()


def framed_snappy(text: bytes) -> bytes:
    """One compressed chunk, behind the masked CRC-32C of its text."""
    crc = 0xFFFFFFFF
    for byte in text:
        crc ^= byte
        for _ in range(8):
            crc = (crc >> 1) ^ (0x82F63B78 if crc & 1 else 0)
    crc ^= 0xFFFFFFFF
    masked = ((crc >> 15 | crc << 17) + 0xA282EAD8) & 0xFFFFFFFF
    chunk = masked.to_bytes(4, "little") + bytes(pa.compress(text, "snappy", asbytes=True))
    return b"\xff\x06\x00\x00sNaPpY\x00" + len(chunk).to_bytes(3, "little") + chunk


def main() -> None:
    hllc = Path(sys.argv[1]).resolve()
    os.chdir(Path(__file__).parent / "data")
    write_types()
    write_codecs()
    write_large()
    write_archives()
    for name, arguments in SKETCHES.items():
        subprocess.run([hllc, "sketch", *shlex.split(arguments), "-o", name], check=True)


if __name__ == "__main__":
    main()
