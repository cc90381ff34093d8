"""Plans and shards over MinIO, Azurite and nginx."""

import io
import json
import random

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from stores import SECRETS

SHARDS = 4
MIB = 1 << 20


def large_csv():
    return ("id,text\n" + "".join(f'{number},"a line\nof some length"\n' for number in range(1_000_000))).encode()


def large_parquet():
    draw = random.Random(1)
    written = io.BytesIO()
    pq.write_table(pa.table({"id": [draw.getrandbits(63) for _ in range(1_000_000)]}), written, row_group_size=50_000)
    return written.getvalue()


def fetched_by(place, line):
    place.relay.requests.clear()
    place.run(line).prints("")
    return sum(request.bytes_sent for request in place.relay.requests)


@pytest.mark.parametrize(("name", "make"), [("a.csv", large_csv), ("a.parquet", large_parquet)])
def test_a_shard_fetches_its_own_bytes_and_a_sample(place, name, make):
    content = make()
    place.put(name, content)
    most_for_plan = (SHARDS + 2) * MIB if name == "a.csv" else MIB
    assert fetched_by(place, f"plan URL/{name} -c id --shards {SHARDS} -o job.json") < most_for_plan
    assert not [secret for secret in SECRETS if secret in (place.home / "job.json").read_text()]
    for shard in range(1, SHARDS + 1):
        fetched = fetched_by(place, f"sketch --plan job.json --shard {shard} -o {shard}.hll")
        assert abs(fetched - len(content) / SHARDS) < 1.1 * MIB
    place.run("merge --plan job.json ?.hll -o merged.hll").prints("")
    place.run(f"sketch URL/{name} -c id -o whole.hll").prints("")
    assert (place.home / "merged.hll").read_bytes() == (place.home / "whole.hll").read_bytes()


def test_an_object_that_was_replaced_by_one_of_its_size_is_refused(place):
    place.put("a.csv", b"u\n1\n")
    place.run("plan URL/a.csv -c u --shards 1 -o job.json").prints("")
    place.put("a.csv", b"u\n2\n")
    place.run("sketch --plan job.json --shard 1 -o 1.hll").fails(f"{place.url}/a.csv", "changed")


def test_a_shard_lists_nothing(store):
    store.put_all({f"t/k={number}/a.csv": f"u\n{number}\n".encode() for number in range(6)})
    store.run("plan URL/t -c u -w k>1 --shards 2 -o job.json").prints("")
    store.relay.requests.clear()
    store.run("sketch --plan job.json --shard 2 -o 2.hll").prints("")
    assert len(store.relay.requests) == 2
    store.run("estimate 2.hll").prints(2)


def test_a_plan_and_its_parts_may_lie_in_a_bucket(s3):
    (s3.home / "a.csv").write_text("u\n1\n2\n")
    (s3.home / "parts").mkdir()
    s3.put("job.json", s3.run("plan a.csv -c u --shards 2 -o -").out)
    for shard in [1, 2]:
        s3.run(f"sketch --plan URL/job.json --shard {shard} -o parts/{shard}.hll").prints("")
    s3.upload(s3.home / "parts", "parts")
    s3.run("merge --plan URL/job.json URL/parts/1.hll -o all.hll").fails("shard 2 of 2")
    s3.run("merge --plan URL/job.json URL/parts/* -o all.hll").prints("")
    s3.run("estimate all.hll").prints(2)


def test_a_url_with_a_secret_cannot_be_planned(web):
    web.put("a.csv", b"u\n1\n")
    for words in ["URL/a.csv?token=hush", "URL/a.csv -w 'u in @URL/a.csv?token=hush'"]:
        web.run(f"plan {words} -c u --shards 1 -o job.json").fails("no secret")
    assert not (web.home / "job.json").exists()


def test_shards_are_anonymous_if_their_plan_was(s3):
    s3.put("a.csv", b"u\n1\n")
    rule = {"Effect": "Allow", "Principal": "*", "Action": "s3:GetObject", "Resource": f"arn:aws:s3:::{s3.name}/*"}
    s3.client.put_bucket_policy(Bucket=s3.name, Policy=json.dumps({"Version": "2012-10-17", "Statement": [rule]}))
    s3.run("plan URL/a.csv -c u --anonymous --shards 1 -o job.json").prints("")
    s3.run("sketch --plan job.json --shard 1 -o 1.hll", AWS_SECRET_ACCESS_KEY="wrong").prints("")


def test_a_server_without_ranges_is_held_to_its_version(web):
    web.put("a.csv", b"u\n1\n")
    web.run(f"plan {web.relay.url}/no-ranges/{web.name}/a.csv -c u --shards 1 -o job.json").prints("")
    web.run("sketch --plan job.json --shard 1 -o 1.hll").prints("")
    web.put("a.csv", b"u\n2\n")
    web.run("sketch --plan job.json --shard 1 -o 1.hll").fails("a.csv", "changed")
    assert "no ETag" in web.run(f"plan {web.relay.url}/no-version/{web.name}/a.csv --shards 1 -o job.json").err
