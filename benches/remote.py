"""Runs hllc beside Polars and DuckDB on objects in MinIO, behind a relay that holds each request for 30 ms.

`benches/run remote` builds and installs what this needs. Everything runs on loopback, on the same cores.
"""

from __future__ import annotations

import os
import socket
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from compare import enter_data_folder, measure, parse_options, report
from contenders import HLLC, ROOT, Command, Engine
from peers import Query
from pyarrow import fs
from relay import LOOPBACK, Relay
from workloads import ANY_PEER, Speed, Workload, count, prepare

LATENCY_SECONDS = 0.03
BUCKET = "bench"
USER, PASSWORD = "hllc-bench", "hllc-bench"
QUERIES = {
    "csv": Query("plays.csv", ["session_id"]),
    "parquet": Query("plays-snappy.parquet", ["session_id"]),
    "small-files": Query("parts/*.csv", ["session_id"]),
}


@contextmanager
def minio() -> Iterator[int]:
    """Gives its port. Its objects stay for the next run."""
    with socket.create_server((LOOPBACK, 0)) as free:
        port = free.getsockname()[1]
    command = [ROOT / "target/tools/minio/bin/minio", "server", "--quiet", "--address", f"{LOOPBACK}:{port}", "minio"]
    settings = {"MINIO_ROOT_USER": USER, "MINIO_ROOT_PASSWORD": PASSWORD, "MINIO_UPDATE": "off", "MINIO_BROWSER": "off"}
    with subprocess.Popen([str(word) for word in command], env=os.environ | settings) as server:
        try:
            for _ in range(100):
                with socket.socket() as client:
                    if client.connect_ex((LOOPBACK, port)) == 0:
                        break
                time.sleep(0.1)
            yield port
        finally:
            server.terminate()


def upload(pattern: str, port: int) -> None:
    prepare(pattern.split("/")[0])
    store = fs.S3FileSystem(
        endpoint_override=f"http://{LOOPBACK}:{port}", region="us-east-1", allow_bucket_creation=True
    )
    store.create_dir(BUCKET)
    for path in Path().glob(pattern):
        if store.get_file_info(f"{BUCKET}/{path}").size != path.stat().st_size:
            fs.copy_files(str(path.absolute()), f"{BUCKET}/{path}", destination_filesystem=store)


def workload_of(local: Query) -> Workload:
    query = replace(local, path=f"s3://{BUCKET}/{local.path}")
    duckdb_python = str(ROOT / "target/bench/duckdb/bin/python")
    contenders = [
        Command("hllc", [HLLC, "count", query.path, "--col", *query.columns]),
        Engine("Polars", "polars", query, is_peer=True),
        Engine("DuckDB", "duckdb", query, duckdb_python, is_peer=True),
    ]
    return Workload(contenders, [Speed("hllc", ANY_PEER, 1.5)], truth=count(local, "--exact"))


def traffic(workload: Workload, relay: Relay) -> str:
    """What one more run of each fetches. It shows that none is served from a cache."""
    lines = []
    for contender in workload.contenders:
        if not contender.problem:
            relay.requests.clear()
            contender.run()
            megabytes = sum(request.bytes_sent for request in relay.requests) / 1e6
            lines.append(f"- {contender.name} fetches {megabytes:.0f} MB in {len(relay.requests)} requests\n")
    return "".join(lines)


def main() -> None:
    names, rounds = parse_options(__doc__, QUERIES)
    enter_data_folder()
    for name in [name for name in os.environ if name.startswith("AWS_")]:
        del os.environ[name]
    with minio() as port:
        relay = Relay(port, LATENCY_SECONDS)
        os.environ.update(AWS_ACCESS_KEY_ID=USER, AWS_SECRET_ACCESS_KEY=PASSWORD, AWS_REGION="us-east-1")
        os.environ.update(AWS_ENDPOINT_URL=relay.url, AWS_ALLOW_HTTP="true", AWS_EC2_METADATA_DISABLED="true")
        os.environ.update(POLARS_FILE_CACHE_TTL="0")
        for name in names:
            upload(QUERIES[name].path, port)
            workload = workload_of(QUERIES[name])
            measure(workload, rounds)
            fetched = traffic(workload, relay)
            print(report(f"remote {name}", workload) + fetched, flush=True)


if __name__ == "__main__":
    main()
