"""Reading from MinIO, Azurite and nginx, through a relay that records requests and adds faults."""

import gzip
import io
import itertools
import json
import os
import random
import re
import tarfile
import zipfile
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from conftest import run, setting
from relay import Answer, Cut

ROWS = 400_000
LARGE = ("id,text\n" + "".join(f'{number},"a line\nof some length"\n' for number in range(ROWS))).encode()


def users(*numbers):
    return "".join(f"{cell}\n" for cell in ["u", *numbers]).encode()


def parquet_of(table, **options):
    written = io.BytesIO()
    pq.write_table(table, written, **options)
    return written.getvalue()


TREE = {
    "events/dt=2024-01-31/c=FR/part 0+%41.csv": users(1, 2),
    "events/dt=2024-01-31/c=a%2Fb/é&#.csv.gz": gzip.compress(users(2, 3)),
    "events/dt=2024-02-01/c=FR/000000_0": parquet_of(pa.table({"u": [4, 5, 1]})),
    "events/dt=2024-02-01/c=FR/_SUCCESS": b"",
    "events/dt=2024-02-01/c=FR/.part.csv.crc": b"\x00\x01",
    "events/dt=2024-02-01/_temporary/0.csv": users(6),
    "events/.hidden/0.csv": users(7),
    "events2/dt=2024-01-31/c=FR/0.csv": users(8),
    "events.csv": users(9),
    "odd/[1].csv": users(10),
    "odd/empty.csv": b"",
}


def test_a_url_means_what_the_local_path_would(store):
    store.put_all(TREE)
    for key, content in TREE.items():
        path = store.home / "copy" / key
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    for pattern in [
        *["events", "events/", "events.csv", "events/dt=2024-01-31", "event*", "events?", "events.csv*", "odd/[1].csv"],
        *["events/*", "events/*/", "events/dt=2024-0[2-9]-*/*/*", "events/*/c=FR/*.csv", "events/**/*.csv"],
        *["events{,2}", "events/{.hidden,*-01}/*", "events/*/*/?\\&*", "events/dt=2024-{01..02}-*", "odd/*"],
    ]:
        flags = "-c u --by @file --exact --rows -q"
        script = f"cd {store.home}; shopt -s globstar; {store.binary} count copy/{pattern} {flags}"
        expected = run("env", "LC_ALL=C.UTF-8", "bash", "-c", script).decode().replace("copy/", f"{store.url}/")
        store.run(f"count URL/{pattern} {flags}").prints(expected)
    store.run("count URL/events -c u --by dt:month,c").prints(
        "dt,c,distinct\n2024-01,FR,2\n2024-01,a/b,2\n2024-02,FR,3"
    )
    store.run("count URL -c u").prints(8)


def test_a_partition_that_is_ruled_out_is_not_fetched(store):
    store.put_all(TREE)
    store.run("count URL/events -c u --where dt=2024-02-01").prints(3)
    assert store.requests_for("2024-02-01")
    assert not store.requests_for("2024-01-31")


def test_a_listing_goes_on_past_a_thousand_keys_and_files_come_side_by_side(s3):
    s3.put_all({f"many/{number:04}.csv": users(number) for number in range(1100)})
    s3.relay.latency = 0.03
    s3.run("count URL/many -c u --exact").prints(1100)
    assert len(s3.requests_for(".csv")) == 1100
    assert s3.relay.most_at_once > 8
    s3.put("many/0900.csv", "v\n1\n")
    s3.put("many/0950.csv", "w\n1\n")
    s3.run("count URL/many -c u").fails("0900.csv: no column 'u'")


def test_marks_of_folders_are_no_files(s3):
    s3.put_all(
        {"t/": b"", "t/k=a/": b"", "t/k=a/0.csv": users(1), "empty/": b"", "empty/k=a/": b"", "nothing.csv": b""}
    )
    s3.run("count URL/t -c u --by k").prints("k,distinct\na,1")
    s3.run("count URL/t/* -c u --rows").prints("distinct,values,rows\n1,1,1")
    s3.run("count URL/empty -c u").fails(f"{s3.url}/empty", "no file to count")
    s3.run("count URL/nothing.csv -c u").prints(0)


def test_tables_with_logs_are_recognised_in_a_bucket(store):
    committed = "v1\n" + json.dumps({"path": "s3://old/stream/k=a/0.csv"})
    store.put_all({"ice/metadata/v1.metadata.json": "{}", "ice/data/k=a/0.csv": users(1)})
    store.put_all({"stream/_spark_metadata/0": committed, "stream/k=a/0.csv": users(1), "stream/k=a/1.csv": users(2)})
    for folder in ["ice", "ice/data/k=a"]:
        store.run(f"count URL/{folder} -c u").fails("Iceberg", "--files-from")
    store.run("count URL/stream -c u -q").prints(1)


def test_a_log_that_cannot_be_looked_for_is_an_error(s3):
    s3.put_all({"t/_spark_metadata/0": "v1\n", "t/k=a/0.csv": users(1)})
    s3.relay.fault = lambda request: Answer(400) if "_spark_metadata" in request.target else None
    s3.run("count URL/t/k=a -c u").fails("400")


@pytest.mark.parametrize(
    "page",
    [
        "<Error><Code>InternalError</Code></Error>",
        "<ListBucketResult><IsTruncated>true</IsTruncated></ListBucketResult>",
    ],
)
def test_a_listing_that_breaks_off_is_an_error(s3, page):
    s3.put("t/0.csv", users(1))
    s3.relay.fault = lambda request: Answer(200, page) if "list-type" in request.target else None
    s3.run("count URL/t/ -c u", HLLC_TIMEOUT=1).fails("listing")


def test_a_glob_of_sketch_files(s3):
    for name in "12":
        s3.put(f"{name}.hll", run(s3.binary, "sketch", "-c", "u", "-o", "-", stdin=users(0, name)))
    s3.run("estimate URL/*.hll").prints(3)
    s3.run("overlap URL/[1].hll URL/[2].hll").prints(s3.run("overlap URL/1.hll URL/2.hll").out)
    for line in ["inspect URL/*.hll", "overlap URL/*.hll URL/1.hll", "import URL/*.hll --from postgres -o a.hll"]:
        outcome = s3.run(line)
        assert (outcome.status, "matches 2 files" in outcome.err) == (2, True), line
    s3.put("3.hll", b"")
    s3.run("estimate URL/*.hll").fails("3.hll", "empty")


def test_archives_lists_and_sketch_files(place):
    zipped, tarred = io.BytesIO(), io.BytesIO()
    with zipfile.ZipFile(zipped, "w") as archive:
        archive.writestr("a.csv", LARGE)
        archive.writestr("b.csv", "id\nx\n")
    with tarfile.open(fileobj=tarred, mode="w:gz", compresslevel=1) as archive:
        member = tarfile.TarInfo("a.csv")
        member.size = len(LARGE)
        archive.addfile(member, io.BytesIO(LARGE))
    place.put_all({"a.zip": zipped.getvalue(), "a.tgz": tarred.getvalue(), "1.csv": users(1, 2), "2.csv": users(2, 3)})
    place.run("count URL/a.zip -c id --exact").prints(ROWS + 1)
    place.run("count URL/a.tgz -c id --exact").prints(ROWS)

    place.put_all({"list": f"{place.url}/1.csv\n{place.url}/2.csv\n", "wanted": "1\n3\n"})
    place.run("count --files-from URL/list -c u --where 'u in @URL/wanted'").prints(2)
    for name in "12":
        place.run(f"sketch URL/{name}.csv -c u -o {name}.hll -q").prints("")
        place.put(f"{name}.hll", (place.home / f"{name}.hll").read_bytes())
    place.run("estimate URL/1.hll URL/2.hll").prints(3)
    place.run("overlap URL/1.hll URL/2.csv -c u").prints(place.run("overlap 1.hll 2.hll").out)
    place.run("sketch URL/1.csv -c u -o URL/1.hll").fails("only local files")


@pytest.mark.parametrize("name", ["wide.parquet", "000000_0"])
def test_parquet_fetches_only_what_is_needed(place, name):
    draw = random.Random(1)
    columns = {f"c{number}": [draw.randrange(10**9) for _ in range(100_000)] for number in range(8)}
    content = parquet_of(pa.table({"row": range(100_000), **columns}), row_group_size=10_000)
    place.put(name, content)
    metadata = pq.read_metadata(io.BytesIO(content))
    for flags, expected, leaves, groups in [
        ("-c c3", len(set(columns["c3"])), [4], range(10)),
        ("-c c0,c1,c7", 100_000, [1, 2, 8], range(10)),
        ("-c c3 --where row>=90000", len(set(columns["c3"][90_000:])), [0, 4], [9]),
    ]:
        place.relay.requests.clear()
        place.run(f"count URL/{name} --exact {flags}").prints(expected)
        chunks = [metadata.row_group(group).column(leaf) for group in groups for leaf in leaves]
        needed = metadata.serialized_size + sum(chunk.total_compressed_size for chunk in chunks)
        assert needed <= sum(request.bytes_sent for request in place.relay.requests) <= 1.3 * needed


def test_text_comes_as_ranges_side_by_side_and_within_memory(place):
    place.put("large.csv", LARGE)
    place.relay.latency = 0.03
    place.run("count URL/large.csv -c id --exact").prints(ROWS)
    assert place.relay.most_at_once > 2
    assert sum(request.bytes_sent for request in place.requests_for("large.csv")) in range(len(LARGE), len(LARGE) + 100)

    # While one range is held up, no more are asked for than a quarter of the memory holds.
    place.relay.requests.clear()
    place.relay.fault = lambda request: Cut(0, stall=60) if "=2097152-" in request.headers.get("range", "") else None
    place.run("count URL/large.csv -c id --memory 8M", HLLC_TIMEOUT=1).fails("stalled", "gave up")
    assert sum(request.bytes_sent for request in place.relay.requests) <= (2 + 2) << 20


def test_the_progress_bar_shows_how_much_has_come(s3):
    s3.put("large.csv", LARGE)
    s3.relay.latency = 0.2
    screen, terminal = os.openpty()
    s3.start("count URL/large.csv -c id --memory 8M", stderr=terminal, TERM="xterm").communicate()
    shown = os.read(screen, 1 << 16).decode(errors="replace")
    assert len(set(re.findall(r"(\d+) ?%", shown))) > 1, shown


def every_third(fault):
    faults = itertools.cycle([fault, None, None])
    return lambda _: next(faults)


@pytest.mark.parametrize("fault", [Cut(0), Cut(70_000), Cut(70_000, stall=60), Answer(503), Answer(429)], ids=repr)
def test_a_fault_is_retried_from_where_it_stopped(place, fault):
    place.put_all({"t/large.csv": LARGE, "t/ids.parquet": parquet_of(pa.table({"id": range(ROWS, 2 * ROWS)}))})
    place.relay.fault = every_third(fault)
    files = "URL/t/large.csv URL/t/ids.parquet" if place.url.startswith("http") else "URL/t"
    place.run(f"count {files} -c id --exact", HLLC_TIMEOUT=1).prints(2 * ROWS)
    assert sum(request.bytes_sent for request in place.requests_for("large.csv")) < len(LARGE) + 100


@pytest.mark.parametrize("name", ["large.csv", "large.csv.gz", "ids.parquet"])
def test_a_fault_that_lasts_is_an_error(s3, name):
    table = pa.table({"id": range(ROWS)})
    s3.put_all({"large.csv": LARGE, "large.csv.gz": gzip.compress(LARGE, 0), "ids.parquet": parquet_of(table)})
    s3.relay.fault = lambda request: (
        None if request.headers["range"].startswith(("bytes=0-", "bytes=-")) else Answer(503)
    )
    outcome = s3.run(f"count URL/{name} -c id", HLLC_TIMEOUT=1)
    outcome.fails(f"{s3.url}/{name}", "503", "gave up")
    assert "damaged" not in outcome.err
    assert "corrupt" not in outcome.err


def test_an_object_that_is_replaced_is_an_error(place):
    place.put("large.csv", LARGE)

    def replace(_):
        if len(place.relay.requests) == 4:
            place.put("large.csv", LARGE.replace(b"1", b"2"))

    place.relay.fault = replace
    place.run("count URL/large.csv -c id --memory 8M").fails(f"{place.url}/large.csv", "changed")


def test_what_is_missing_is_named(store):
    store.put("events2/0.csv", users(1))
    for key in ["events", "events/", "events/*.csv", "events2/1.csv"]:
        store.run(f"count URL/{key} -c u").fails(f"{store.url}/{key}:", "no such object", "prefix")
    store.run("count URL/events2/{0,1}.csv -c u").fails(f"{store.url}/events2/1.csv:", "no such object")
    store.run("count URL-typo/a.csv").fails(f"{store.url}-typo/a.csv", "no such bucket")
    store.run("count URL/events2//0.csv").fails("`//`")


def test_a_wrong_region_is_named_and_an_unset_one_is_found(s3):
    s3.put("a.csv", users(1))
    s3.run("count URL/a.csv -c u", AWS_REGION="us-west-2").fails(f"{s3.url}/a.csv", "region eu-west-3, not us-west-2")
    s3.run("count URL/ -c u", AWS_REGION=None).prints(1)
    # This is how AWS says it.
    s3.relay.fault = lambda _: Answer(301, headers={"x-amz-bucket-region": "ap-south-1"})
    s3.run("count URL/a.csv -c u").fails("AWS_REGION=ap-south-1")


def test_a_web_server_need_not_have_ranges_or_versions(web):
    web.put_all({"large.csv": LARGE, "ids.parquet": parquet_of(pa.table({"id": range(ROWS)})), "a b.csv": users(1)})
    for location in ["no-ranges", "no-version", "moved"]:
        for name in ["large.csv", "ids.parquet"]:
            web.run(f"count {web.direct_url}/{location}/{web.name}/{name} -c id --exact").prints(ROWS)
    web.run("count URL/a%20b.csv 'URL/a b.csv' -c u").prints(1)

    web.relay.fault = lambda _: Cut(100_000) if len(web.relay.requests) == 2 else None
    web.run(f"count {web.relay.url}/no-ranges/{web.name}/large.csv -c id --exact --rows").prints(
        f"distinct,values,rows\n{ROWS},{ROWS},{ROWS}"
    )
    web.relay.requests.clear()
    web.relay.fault = lambda request: None if "range" in request.headers else Cut(100_000)
    web.run(f"count {web.relay.url}/no-version/{web.name}/large.csv -c id").fails("cut short", "no ETag")


def test_what_is_no_file_on_the_web_is_refused(web):
    web.put("a.csv", users(1))
    web.run(f"count {web.direct_url}/{web.name}/").fails("web page")
    web.relay.fault = lambda _: Answer(200, "\ufeff\n<html>", {"content-type": "text/html"})
    web.run("count URL/a.csv").fails("web page")
    web.relay.fault = lambda _: Answer(206, "u\n1\n", {"content-range": "bytes 0-3/100"})
    web.run("count URL/a.csv").fails("cut short")
    web.relay.fault = lambda _: None
    web.run("count URL/b.csv").fails(f"{web.url}/b.csv", "404")
    web.run("count http://127.0.0.1:1/a.csv").fails("cannot connect to 127.0.0.1:1")


def test_https_checks_the_certificate(web):
    web.put("large.csv", LARGE)
    line = f"count https://127.0.0.1:{setting('HLLC_TEST_NGINX_TLS_PORT')}/{web.name}/large.csv -c id --exact"
    web.run(line).fails("certificate")
    web.run(line, SSL_CERT_FILE=Path(setting("HLLC_TEST_NGINX")) / "certificate.pem").prints(ROWS)


def test_a_signed_url_works_and_its_query_is_never_shown(s3):
    s3.put("a.csv", users(1, 2))
    signed = s3.client.generate_presigned_url("get_object", {"Bucket": s3.name, "Key": "a.csv"})
    name, query = signed.split("?")
    outcomes = [
        s3.run(f"count '{signed}' -c u --by @file -v"),
        s3.run(f"sketch '{signed}' -c u --by @file -o a.hll"),
        s3.run(f"count '{signed}' -c typo"),
        s3.run(f"count '{signed}0' -c u"),
        s3.run(f"'{signed}'"),
        s3.run(f"inspect a.hll '{signed}'"),
        s3.run(f"count '{s3.url}/a.csv?{query}'"),
        s3.run(f"count s3://key:hush@{s3.name}/a.csv"),
    ]
    assert outcomes[0].out == f"@file,distinct\n{name},2\n"
    assert [outcome.status for outcome in outcomes] == [0, 0, 1, 1, 2, 2, 1, 1]
    assert "X-Amz" not in repr(outcomes) + repr((s3.home / "a.hll").read_bytes())
