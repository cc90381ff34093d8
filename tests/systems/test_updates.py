"""Tracked files over MinIO, Azurite and nginx, and over tables that `deltalake` writes."""

import json
import os
import shutil
import subprocess

import pyarrow as pa
from deltalake import DeltaTable, write_deltalake


def update(place, **changes):
    outcome = place.run("update out.hll", **changes)
    assert outcome.status == 0, outcome.err
    return outcome.out + outcome.err


def test_only_new_and_changed_objects_are_fetched(store):
    store.put_all({"t/same.csv": b"u\n1\n", "t/changed.csv": b"u\n2\n"})
    store.run("sketch URL/t -c u -o folder.hll --track").prints("")
    store.run("sketch URL/t/*.csv -c u -o glob.hll --track").prints("")
    store.put_all({"t/changed.csv": b"u\n3\n", "t/new.csv": b"u\n4"})
    for name in ["folder.hll", "glob.hll"]:
        os.replace(store.home / name, store.home / "out.hll")
        store.relay.requests.clear()
        assert "from 1 new file and 1 changed file; skipped 1 unchanged" in update(store)
        assert store.requests_for("new.csv")
        assert not store.requests_for("same.csv")
        store.run("estimate out.hll").prints(4)
        assert "nothing is new" in update(store)
    # `run` looks for the secrets in what is printed.
    assert store.url in store.run("inspect out.hll --format json").out


def test_a_log_on_a_server_may_grow_within_a_line(place):
    place.put("a.csv", b"u\nann\nbo")
    place.run("sketch URL/a.csv -c u -o out.hll --track").prints("")
    assert "nothing is new" in update(place)
    place.put("a.csv", b"u\nann\nbob\n")
    assert "1 grown file" in update(place)
    place.run("estimate out.hll").prints(2)


def test_a_replaced_object_keeps_its_last_row(place):
    place.put("a.csv", b"u\na\nb")
    place.run("sketch URL/a.csv -c u -o out.hll --track").prints("")
    place.put("a.csv", b"u\nc\nd\ne")
    assert "replaced" in update(place)
    place.run("estimate out.hll").prints(5)


def test_an_object_that_is_gone_stays_counted(s3):
    s3.put("t/a.csv", b"u\n1\n")
    s3.run("sketch URL/t -c u -o out.hll --track").prints("")
    s3.client.delete_object(Bucket=s3.name, Key="t/a.csv")
    assert "1 file is gone" in update(s3)
    s3.run("estimate out.hll").prints(1)


def test_an_update_is_anonymous_if_its_recipe_is(s3):
    s3.put("a.csv", b"u\n1\n")
    rule = {"Effect": "Allow", "Principal": "*", "Action": "s3:GetObject", "Resource": f"arn:aws:s3:::{s3.name}/*"}
    s3.client.put_bucket_policy(Bucket=s3.name, Policy=json.dumps({"Version": "2012-10-17", "Statement": [rule]}))
    s3.run("sketch URL/a.csv -c u --anonymous -o out.hll --track").prints("")
    assert "nothing is new" in update(s3, AWS_SECRET_ACCESS_KEY="wrong")


def test_a_table_through_its_life(hllc, binary):
    def update_says(*flags):
        done = subprocess.run([binary, "update", "out.hll", *flags], capture_output=True, text=True, check=True)
        return done.stdout + done.stderr

    def append(first):
        write_deltalake("t", pa.table({"id": range(first, first + 100)}), mode="append")

    def is_current():
        return hllc("merge out.hll -o -") == hllc("sketch t -c id -o -")

    DeltaTable.create("t", pa.schema([("id", pa.int64())]))
    hllc("sketch t -c id -o out.hll --track")
    assert "nothing is new" in update_says()
    append(0)
    append(100)
    assert "2 new files" in update_says()
    append(200)
    DeltaTable("t").optimize.compact()
    DeltaTable("t").create_checkpoint()
    assert "warning" not in update_says()
    assert is_current()

    DeltaTable("t").delete("id < 50")
    assert "--rebuild" in update_says()
    assert hllc("estimate out.hll") == b"300\n"
    assert "warning" not in update_says("--rebuild")
    assert is_current()

    shutil.rmtree("t")
    append(1000)
    assert "--rebuild" in update_says()


def test_a_table_in_a_bucket(s3, tmp_path):
    table = tmp_path / "t"
    write_deltalake(table, pa.table({"id": [1, 2]}))
    s3.upload(table, "t")
    s3.run("sketch URL/t -c id -o out.hll --track").prints("")
    write_deltalake(table, pa.table({"id": [3]}), mode="append")
    s3.upload(table, "t")
    assert "from 1 new file; skipped 1 unchanged" in update(s3)
    DeltaTable(table).optimize.compact()
    s3.upload(table, "t")
    assert "warning" not in update(s3)
    DeltaTable(table).delete("id = 1")
    s3.upload(table, "t")
    assert "deleted" in update(s3)
