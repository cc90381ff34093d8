import csv
import gzip
import importlib
import os
import shutil
import subprocess
from collections.abc import Callable, Iterator
from pathlib import Path
from types import ModuleType
from urllib.parse import unquote, urlsplit

import pyarrow as pa
import pytest
from conftest import run
from deltalake import DeltaTable, write_deltalake
from pyspark import cloudpickle
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.functions import count_distinct
from stores import NO_METADATA

JOB = Path(__file__).parents[2] / "contrib/spark/hllc_sketch.py"
FLAGS = ["--col", "user id", "--by", "day:day"]

# Prints a file:/ URI. Its first call kills the hllc that reads it, and its second fails half way.
UNRELIABLE_CAT = """#!/bin/sh
if mkdir "$0.killed" 2>/dev/null; then kill -9 $PPID; exit 1; fi
if mkdir "$0.failed" 2>/dev/null; then head -n 3 "${1#file:}"; exit 1; fi
cat "${1#file:}"
"""
# Stands in for hllc. It logs its calls, and the first for the last shard kills the executor that it runs in.
FATAL_HLLC = """#!/bin/sh
echo "$*" >> {folder}/calls
if [ "$5" = 4 ] && mkdir {folder}/killed 2>/dev/null; then
    pid=$PPID
    until [ "$(cat /proc/$pid/comm)" = java ]; do pid=$(awk '/^PPid/ {{ print $2 }}' /proc/$pid/status); done
    grep -q CoarseGrainedExecutorBackend /proc/$pid/cmdline && kill -9 $pid
fi
exec {binary} "$@"
"""


@pytest.fixture
def submit(spark_environment, binary, tmp_path):
    def submit(*words, task_cpus="1", hllc=binary, environment=()):
        settings = ["spark.ui.enabled=false", "spark.driver.host=127.0.0.1", "spark.executor.memory=512m"]
        settings.append(f"spark.task.cpus={task_cpus}")
        command = [spark_environment / "bin/spark-submit", "--master", "local-cluster[2,1,1024]"]
        command += [word for setting in settings for word in ("--conf", setting)]
        command += [JOB, "--hllc", hllc, "--output", "out.hll", *words, "--", *FLAGS]
        environment = {**os.environ, **NO_METADATA, **dict(environment)}
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=600)

    return submit


def write_files(folder, names):
    folder.mkdir()
    for number, name in enumerate(names):
        rows = "".join(f"2024-01-0{1 + row % 3},{folder.name}{row * 7 % 50_000}\n" for row in range(9000 * number))
        text = f"day,user id\n{rows}".encode()
        (folder / name).write_bytes(gzip.compress(text) if name.endswith(".gz") else text)
    return [folder / name for name in names]


def test_the_result_has_the_bytes_of_one_machine_though_tasks_die(submit, binary, tmp_path):
    odd_names = ["empty.csv", "a b.csv", "it's.csv", '"q" $(touch owned).csv', "-c.csv", "[x].csv.gz"]
    files = write_files(tmp_path / "shared", odd_names) + write_files(tmp_path / "remote", odd_names[:4])
    (tmp_path / "remote/_SUCCESS").write_text("no data")
    cat = tmp_path / "cat"
    cat.write_text(UNRELIABLE_CAT)
    cat.chmod(0o755)

    done = submit("shared/*.csv*", f"file://{tmp_path}/remote", "--stream-command", cat, "--fan-in", "2")
    assert done.returncode == 0, done.stderr[-3000:]
    assert (tmp_path / "cat.killed").exists() and (tmp_path / "cat.failed").exists()
    assert (tmp_path / "out.hll").read_bytes() == subprocess.check_output([binary, "sketch", *FLAGS, "-o", "-", *files])
    assert not list(tmp_path.rglob("owned"))


def test_one_large_file_is_shared_out_though_an_executor_is_killed(submit, binary, tmp_path):
    rows = "".join(f'2024-01-0{1 + row % 3},u{row},"a line\nof ""text"""\n' for row in range(600_000))
    (tmp_path / "large.csv").write_text(f"day,user id,note\n{rows}")
    wrapper = tmp_path / "wrapper"
    wrapper.write_text(FATAL_HLLC.format(folder=tmp_path, binary=binary))
    wrapper.chmod(0o755)

    done = submit("large.csv", "--fan-in", "2", hllc=wrapper)
    assert done.returncode == 0, done.stderr[-3000:]
    assert "Lost executor" in done.stderr
    assert (tmp_path / "calls").read_text().count("--shard 4") > 1
    assert (tmp_path / "out.hll").read_bytes() == run(binary, "sketch", tmp_path / "large.csv", *FLAGS, "-o", "-")


def test_delta_tables_and_objects_in_minio(submit, binary, tmp_path, s3):
    rows = pa.table({"day": [f"2024-01-0{1 + row % 3}" for row in range(9000)], "user id": range(9000)})
    write_deltalake(tmp_path / "table", rows, partition_by=["day"])
    DeltaTable(tmp_path / "table").delete('"user id" < 1000')
    files = write_files(tmp_path / "text", ["empty.csv", "a.csv.gz", "b.csv"])
    s3.upload(tmp_path / "table", "table")
    s3.upload(tmp_path / "text", "text")

    done = submit("table", f"{s3.url}/table", f"{s3.url}/text/*.csv*", environment=s3.environment)
    assert done.returncode == 0, done.stderr[-3000:]
    assert s3.requests_for(".parquet")
    assert (tmp_path / "out.hll").read_bytes() == run(binary, "sketch", tmp_path / "table", *files, *FLAGS, "-o", "-")


def test_a_bad_file_fails_the_job_with_hllcs_own_message(submit, tmp_path):
    write_files(tmp_path / "data", ["a.csv", "b.csv"])
    (tmp_path / "data/bad one.csv").write_text("day,user id\n2024-01-01,a\nsoon,b\n")
    done = submit("data")
    assert done.returncode == 1
    assert f"\nhllc: error: {tmp_path}/data/bad one.csv: line 3: 'soon'" in f"\n{done.stdout}\n{done.stderr}"
    assert not (tmp_path / "out.hll").exists()


def test_a_task_may_have_a_fraction_of_a_cpu(
    submit: Callable[..., subprocess.CompletedProcess[str]], binary: Path, tmp_path: Path
) -> None:
    files = write_files(tmp_path / "data", ["a.csv", "b.csv"])
    done = submit("data", task_cpus="0.5")
    assert done.returncode == 0, done.stderr[-3000:]
    assert (tmp_path / "out.hll").read_bytes() == subprocess.check_output([binary, "sketch", *FLAGS, "-o", "-", *files])


# The tests below run the job within one session, since Spark is slow to start.

Job = Callable[..., bytes]

# Prints a file:/ URI.
CAT = """#!/bin/sh
exec cat "${1#file:}"
"""
EMPTY_GZIP = gzip.compress(b"")
ODD_VALUES = [None, "", "FR", "a b", "a/b", "100%", "%2F", "a=b", "a+b", "12:30", "[x]*?", "{a,b}", 'it\'s "q"', "#"]


@pytest.fixture(scope="module")
def spark(spark_environment: Path, tmp_path_factory: pytest.TempPathFactory) -> Iterator[SparkSession]:
    builder = SparkSession.builder.master("local[2]").config("spark.ui.enabled", "false")
    builder = builder.config("spark.driver.host", "127.0.0.1").config("spark.sql.shuffle.partitions", "2")
    with builder.config("spark.sql.warehouse.dir", str(tmp_path_factory.mktemp("warehouse"))).getOrCreate() as session:
        yield session


@pytest.fixture(scope="module")
def script() -> Iterator[ModuleType]:
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(JOB.parent)
        module = importlib.import_module(JOB.stem)
    # Executors get the code from the driver, as they do under spark-submit.
    cloudpickle.register_pickle_by_value(module)
    yield module
    cloudpickle.unregister_pickle_by_value(module)


@pytest.fixture(params=["", "file://"], ids=["mapped", "streamed"])
def scheme(request: pytest.FixtureRequest) -> str:
    return request.param


@pytest.fixture
def job(spark: SparkSession, script: ModuleType, scheme: str, binary: Path, tmp_path: Path) -> Job:
    """Runs the job on a path, and returns the sketch file."""
    cat = tmp_path / "cat"
    cat.write_text(CAT)
    cat.chmod(0o755)
    shipped = tmp_path.parent / "hllc"
    if not shipped.exists():
        shutil.copy(binary, shipped)

    def job(path: Path, flags: str) -> bytes:
        output = tmp_path / "out.hll"
        options, _ = script.parse([f"{scheme}{path}", "--output", str(output), "--stream-command", str(cat)])
        script.run(spark.sparkContext, options, str(shipped), flags.split())
        return output.read_bytes()

    return job


@pytest.fixture(scope="module")
def events(spark: SparkSession, tmp_path_factory: pytest.TempPathFactory) -> Path:
    """A tree that Spark wrote, with what failed writes and copies leave in one."""
    root = tmp_path_factory.mktemp("tree") / "events"
    rows = []
    for number, value in enumerate(ODD_VALUES):
        rows += [(100 * number + user, 1 + user % 2, value) for user in range(number + 2)]
    frame = spark.createDataFrame(rows, "user long, _day int, k string")
    frame.coalesce(1).write.partitionBy("_day", "k").parquet(str(root))
    whole = next(root.glob("_day=1/k=FR/*.parquet")).read_bytes()
    for name in ["_day=1/k=FR/more.parquet._COPYING_", "_temporary/0/part.parquet", ".staging/part.parquet"]:
        write_tree(root, {name: whole[:100]})
    return root


def write_tree(root: Path, files: dict[str, bytes]) -> Path:
    for name, content in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_bytes(content)
    return root


def on_one_machine(binary: Path, path: Path, flags: str) -> bytes:
    return run(binary, "sketch", path, *flags.split(), "-o", "-")


def estimates(binary: Path, sketch: bytes, keys: str = "k") -> dict[tuple[str, ...], int]:
    rows = list(csv.reader(run(binary, "estimate", "-", "--by", keys, stdin=sketch).decode().splitlines()))
    return {tuple(row[:-1]): int(row[-1]) for row in rows[1:]}


def listed(job: Job, binary: Path, path: Path, flags: str = "--col user") -> set[str]:
    return {name.removeprefix("file:") for (name,) in estimates(binary, job(path, f"{flags} --by @file"), "@file")}


def input_files(frame: DataFrame) -> set[str]:
    return {unquote(urlsplit(uri).path) for uri in frame.inputFiles()}


@pytest.mark.parametrize("pattern", ["", "_day=2", "_day=*/k={FR,a b,none}", "_day=[^2]/k=FR/*"])
def test_the_files_are_those_of_spark_read(
    job: Job, spark: SparkSession, binary: Path, events: Path, pattern: str
) -> None:
    frame = spark.read.option("basePath", str(events)).parquet(f"{events}/{pattern}")
    assert listed(job, binary, events / pattern) == input_files(frame)


def test_a_wildcard_matches_no_hidden_name(job: Job, binary: Path, tmp_path: Path) -> None:
    data = write_tree(tmp_path / "data", dict.fromkeys(["a/1", "_old/2", ".staging/3"], b"user\n1\n"))
    assert listed(job, binary, data / "*") == {f"{data}/a/1"}
    assert listed(job, binary, data / "_o*") == {f"{data}/_old/2"}


def test_the_log_of_a_streaming_query_picks_its_files(
    job: Job, spark: SparkSession, binary: Path, events: Path, tmp_path: Path
) -> None:
    source = spark.readStream.schema("user long, k string").parquet(f"{events}/_day=1")
    sink = source.writeStream.partitionBy("k").option("checkpointLocation", str(tmp_path / "checkpoint"))
    sink.trigger(availableNow=True).start(str(tmp_path / "out")).awaitTermination()
    write_tree(tmp_path, {"out/k=FR/part-of-a-failed-batch.parquet": b"PAR1"})
    expected = input_files(spark.read.parquet(str(tmp_path / "out")))
    assert len(expected) >= len(ODD_VALUES) - 1
    assert listed(job, binary, tmp_path / "out") == expected


@pytest.mark.parametrize("log", [".hoodie/hoodie.properties", "metadata/v1.metadata.json"])
@pytest.mark.parametrize("pattern", ["", "table", "table/data/k=1", "table/data/*/*.csv"])
def test_a_table_whose_log_is_not_read_is_refused(
    job: Job, script: ModuleType, tmp_path: Path, log: str, pattern: str
) -> None:
    lake = write_tree(tmp_path / "lake", {f"table/{log}": b"{}", "table/data/k=1/a.csv": b"v\n1\n"})
    with pytest.raises(script.HllcError, match="lake/table.*: this is an? (Hudi|Iceberg) table"):
        job(lake / pattern, "--col v")


def test_a_delta_table_counts_as_its_latest_version(job: Job, binary: Path, tmp_path: Path) -> None:
    write_deltalake(tmp_path / "t", pa.table({"v": range(6), "k": ["a b", "c"] * 3}), partition_by=["k"])
    DeltaTable(tmp_path / "t").delete("v = 1")
    assert estimates(binary, job(tmp_path / "t", "--col v --by k")) == {("a b",): 3, ("c",): 2}


@pytest.mark.parametrize("keep", ["--keep 1", "--keep=1"])
def test_only_the_newest_buckets_of_the_whole_job_are_kept(job: Job, binary: Path, tmp_path: Path, keep: str) -> None:
    data = write_tree(tmp_path / "data", {"1.csv": b"t,v\n2024-01-01,1\n", "2.csv": b"t,v\n2024-01-02,2\n"})
    assert estimates(binary, job(data, f"--col v {keep} --by t:day"), "t") == {("2024-01-02",): 1}


@pytest.mark.parametrize("pattern", ["*", "{a}/*.csv", "a/**.csv", "{a,none}"])
def test_a_glob_may_be_written_as_for_hadoop(job: Job, binary: Path, tmp_path: Path, pattern: str) -> None:
    data = write_tree(tmp_path / "data", {"a/1.csv": b"user\n1\n", "empty/_SUCCESS": b""})
    assert listed(job, binary, data / pattern) == {f"{data}/a/1.csv"}


def test_a_job_gets_past_a_wrong_cut(job: Job, binary: Path, tmp_path: Path) -> None:
    text = b"v,w\n" + b"1,2\n" * 300_000 + b'3,"' + b"4,5\n" * 300_000 + b'"\n'
    data = write_tree(tmp_path / "data", {"1.csv": text})
    assert job(data, "--col v") == on_one_machine(binary, data, "--col v")


def test_a_path_that_is_missing_is_an_error(job: Job, script: ModuleType, tmp_path: Path) -> None:
    with pytest.raises(script.HllcError, match="none-.*no file matches"):
        job(tmp_path / "none-{a,b}*", "--col v")


def test_counts_by_partition_are_sparks(job: Job, spark: SparkSession, events: Path, binary: Path) -> None:
    flags = "--col user --by _day,k"
    sketch = job(events, flags)
    exact = spark.read.parquet(str(events)).groupBy("_day", "k").agg(count_distinct("user")).collect()
    assert estimates(binary, sketch, "_day,k") == {(str(day), key or ""): count for day, key, count in exact}
    assert sketch == on_one_machine(binary, events, flags)


@pytest.mark.parametrize("flags", ["--col v --where k=a/b", "--by k --where k=a/b"])
def test_a_partition_that_is_ruled_out_is_not_opened(job: Job, binary: Path, tmp_path: Path, flags: str) -> None:
    damaged = gzip.compress(b"v\n1\n")[:-5]
    data = write_tree(tmp_path / "data", {"k=a/1.gz": damaged, "k=a%2Fb/1.csv": b"v\n1\n2\n", "k=c/1.gz": damaged})
    assert job(data, flags) == on_one_machine(binary, data, flags)


def test_a_filter_may_rule_out_every_partition(job: Job, events: Path, binary: Path) -> None:
    flags = "--col user --by k --where _day=3"
    assert job(events, flags) == on_one_machine(binary, events, flags)


def test_a_filter_on_a_files_own_column_rules_out_no_partition(job: Job, binary: Path, tmp_path: Path) -> None:
    data = write_tree(tmp_path / "data", {"k=a/1.csv": b"k,v\nb,1\n", "k=b/1.csv": b"k,v\nb,2\na,3\n"})
    assert estimates(binary, job(data, "--col v --by k --where k=b")) == {("b",): 2}


CSV_OF_CHANGING_COLUMNS = {"1.csv": b"v\n1\n", "2.csv": b"v,a\n2,x\n", "3.csv": b"b,v\ny,3\n", "4.csv.gz": EMPTY_GZIP}
JSON_OF_CHANGING_PATHS = {"1.jsonl": b'{"v":1}\n', "2.jsonl": b'{"v":2,"a":{"b":1}}\n', "3.jsonl.gz": EMPTY_GZIP}


@pytest.mark.parametrize(
    ("files", "flags"),
    [
        (CSV_OF_CHANGING_COLUMNS, "--col v --by a,b --allow-missing"),
        (CSV_OF_CHANGING_COLUMNS, "--col a --col v --where b!=y --allow-missing"),
        (JSON_OF_CHANGING_PATHS, "--col v --by a.b"),
        ({"1.txt": b"x\n", "k=1/1.txt": b"y\n"}, "--by k --allow-missing"),
    ],
)
def test_a_column_may_be_in_another_tasks_files(
    job: Job, binary: Path, tmp_path: Path, files: dict[str, bytes], flags: str
) -> None:
    data = write_tree(tmp_path / "data", files)
    assert job(data, flags) == on_one_machine(binary, data, flags)


@pytest.mark.parametrize(
    ("files", "flags", "message"),
    [
        (CSV_OF_CHANGING_COLUMNS, "--col v --by a", "no column 'a'.*give --allow-missing"),
        (CSV_OF_CHANGING_COLUMNS, "--col v --by a,typo --allow-missing", "no column 'typo'"),
        (JSON_OF_CHANGING_PATHS, "--col a.typo", "no column 'a.typo'"),
    ],
)
def test_a_missing_column_fails_as_on_one_machine(
    job: Job, script: ModuleType, tmp_path: Path, files: dict[str, bytes], flags: str, message: str
) -> None:
    with pytest.raises(script.HllcError, match=message):
        job(write_tree(tmp_path / "data", files), flags)
    assert not (tmp_path / "out.hll").exists()


def test_empty_part_files_add_nothing(job: Job, spark: SparkSession, binary: Path, tmp_path: Path) -> None:
    data = tmp_path / "data"
    spark.range(0).write.parquet(str(data))
    spark.range(5, numPartitions=1).write.mode("append").parquet(str(data))
    write_tree(data, {"part-8": b"", "part-9.gz": EMPTY_GZIP})
    assert job(data, "--all-cols --strict") == on_one_machine(binary, data, "--all-cols")


def test_hadoops_shell_streams_a_name_that_looks_like_a_glob(
    script: ModuleType, spark_environment: Path, binary: Path, tmp_path: Path
) -> None:
    write_tree(tmp_path, {"k=a%2Fb c/[1].csv": b"v\n1\n2\n", "k=a%2Fb c/1.csv": b"v\n3\n"})
    write_tree(tmp_path, {"conf/core-site.xml": b"<configuration/>"})
    hadoop_cat = (
        f"env HADOOP_CONF_DIR={tmp_path}/conf {spark_environment}/bin/spark-class org.apache.hadoop.fs.FsShell -cat"
    )
    flags = [*script.stream_flags(hadoop_cat), "--col", "v", "--by", "k", "-o", "-"]
    assert estimates(binary, run(binary, "sketch", f"file:{tmp_path}/k=a%2Fb c/[1].csv", *flags)) == {("a/b c",): 2}
