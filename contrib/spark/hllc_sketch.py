"""Sketch any input on a Spark cluster with hllc, and write one sketch file.

    spark-submit hllc_sketch.py --output visits.hll /data/events -- --col user_id --by dt:month --where country=FR

The words after `--` are those of `hllc sketch`. The driver runs `hllc plan`, each task sketches one shard of that plan,
and the parts are merged as a tree. Only sketches cross the network, and a retried task changes nothing.
"""

from __future__ import annotations

import argparse
import glob
import json
import math
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from py4j.protocol import Py4JError
from pyspark import SparkConf, SparkContext, SparkFiles
from pyspark.errors import PySparkException

BINARY = "hllc"
FAN_IN = 16
"""How many sketches one step of the tree merges."""
SHARD_SIZE = "8G"
"""A shard has about this much work at most, so that a retry loses little."""
VERBOSITY = {"-q", "--quiet", "-v", "--verbose"}
WRONG_CUT = " --cuts"
"""hllc names this flag in every error that a wrong cut may have caused."""
FAULT = re.compile(r"<hllc-fault>([0-9a-f]+)</hllc-fault>")
URI = re.compile(r"[a-zA-Z][\w+.-]*:/")
ESCAPED_NAME = r'''"$(printf %s "$1" | sed 's/[][\\*?{}]/\\&/g')"'''
"""For a shell: its first argument, with a backslash before each character of a glob."""


class HllcError(Exception):
    """A failure that a user can act on, in the words of the program that failed."""


@dataclass(frozen=True)
class Partial:
    """The sketch of some of the shards, and the warnings that came with it."""

    sketch: bytes
    remarks: frozenset[str]


# Running hllc


def remarks_of(status: int, stderr: bytes) -> frozenset[str]:
    """What hllc has said, unless it has failed."""
    said = stderr.decode(errors="replace").strip()
    if status != 0:
        raise HllcError(said or f"hllc ended with status {status}")
    return frozenset(said.splitlines())


def run_hllc(binary: str, arguments: Sequence[str]) -> Partial:
    done = subprocess.run([binary, *arguments], stdin=subprocess.DEVNULL, capture_output=True, check=False)
    return Partial(done.stdout, remarks_of(done.returncode, done.stderr))


def merge(binary: str, partials: Iterable[Partial], flags: Sequence[str] = ("-o", "-")) -> Partial:
    with tempfile.TemporaryDirectory() as folder:
        paths: list[str] = []
        remarks: set[str] = set()
        for number, partial in enumerate(partials):
            paths.append(os.path.join(folder, f"part-{number}.hll"))
            Path(paths[-1]).write_bytes(partial.sketch)
            remarks.update(partial.remarks)
        merged = run_hllc(binary, ["merge", *flags, "--", *paths])
    return Partial(merged.sketch, merged.remarks.union(remarks))


def stream_flags(command: str | None) -> list[str]:
    words = shlex.split(command or "")
    if not words:
        return []
    # Hadoop's shell takes the name for a glob.
    if words[-1] in ("-cat", "-text"):
        words = ["sh", "-c", f"exec {shlex.join(words)} {ESCAPED_NAME}", "sh"]
    return [f"--stream-command={shlex.join(words)}"]


# Planning


class Hadoop:
    """Answers what `hllc plan --list-on-stdio` asks about the URIs that are streamed."""

    def __init__(self, context: SparkContext) -> None:
        assert context._jvm is not None
        self.path_class = context._jvm.org.apache.hadoop.fs.Path
        self.configuration = context._jsc.hadoopConfiguration()

    def open(self, uri: str) -> tuple[Any, Any]:
        """Its file system, and its path as that spells it."""
        path = self.path_class(uri)
        system = path.getFileSystem(self.configuration)
        return system, system.makeQualified(path)

    def answer(self, question: dict[str, str]) -> object:
        try:
            return self.matches(question["glob"]) if "glob" in question else self.listing(question["list"])
        except (Py4JError, PySparkException) as error:
            return str(getattr(error, "java_exception", error)).splitlines()[0]

    def matches(self, pattern: str) -> list[str]:
        system, path = self.open(pattern)
        return [status.getPath().toString() for status in system.globStatus(path) or []]

    def listing(self, uri: str) -> int | dict[str, int | None] | None:
        system, path = self.open(uri)
        if not system.exists(path):
            return None
        status = system.getFileStatus(path)
        if not status.isDirectory():
            return size_of(status)
        return {child.getPath().getName(): size_of(child) for child in system.listStatus(path)}


def size_of(status: Any) -> int | None:
    return None if status.isDirectory() else int(status.getLen())


def absolute(path: str, hadoop: Hadoop | None) -> str:
    """The one spelling of a path or a glob, which is also that of `@file`."""
    if URI.match(path):
        return str(hadoop.open(path)[1].toString()) if hadoop else path
    if os.path.exists(path):
        return os.path.abspath(path)
    return os.path.normpath(os.path.join(glob.escape(os.getcwd()).replace("{", "[{]"), path))


def make_plan(binary: str, paths: Sequence[str], flags: Sequence[str], hadoop: Hadoop | None) -> frozenset[str]:
    """Runs `hllc plan`, and returns its remarks."""
    command = [binary, "plan", *flags, "--spark-globs", *(["--list-on-stdio"] if hadoop else [])]
    command += ["--", *(absolute(path, hadoop) for path in paths)]
    with tempfile.TemporaryFile() as said:
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=said, text=True) as hllc:
            assert hllc.stdout is not None
            for question in hllc.stdout:
                assert hadoop is not None
                print(json.dumps(hadoop.answer(json.loads(question))), file=hllc.stdin, flush=True)
        said.seek(0)
        return remarks_of(hllc.returncode, said.read())


# The job


@contextmanager
def faults_for_driver() -> Iterator[None]:
    """Sends a task's fault out in a form that the driver can find in Spark's stack trace."""
    try:
        yield
    except HllcError as error:
        raise RuntimeError(f"{error}\n<hllc-fault>{str(error).encode(errors='replace').hex()}</hllc-fault>") from None


@contextmanager
def faults_from_tasks() -> Iterator[None]:
    try:
        yield
    # Its type depends on whether a SparkSession has been made.
    except Exception as error:
        if fault := FAULT.search(str(error)):
            raise HllcError(bytes.fromhex(fault[1]).decode()) from None
        raise


def shipped_binary() -> str:
    path = SparkFiles.get(BINARY)
    if not os.access(path, os.X_OK):
        os.chmod(path, 0o755)
    return path


def sketch_shard(plan_name: str, shard: int, flags: Sequence[str]) -> Partial:
    with faults_for_driver():
        arguments = ["sketch", "--plan", SparkFiles.get(plan_name), "--shard", str(shard), *flags, "-o", "-"]
        return run_hllc(shipped_binary(), arguments)


def merge_on_executor(partials: Iterable[Partial]) -> list[Partial]:
    with faults_for_driver():
        return [merge(shipped_binary(), partials)]


def split_off_keep(flags: Sequence[str]) -> tuple[list[str], list[str]]:
    """The flags for the plan, and `--keep`, which only the last merge can apply."""
    for_plan: list[str] = []
    for_merge: list[str] = []
    for before, word in zip(["", *flags], flags):
        if before == "--keep" or word.split("=")[0] == "--keep":
            for_merge.append(word)
        else:
            for_plan.append(word)
    return for_plan, for_merge


def run(context: SparkContext, options: argparse.Namespace, binary: str, flags: Sequence[str]) -> Partial:
    context.addFile(binary)
    try:
        return run_plan(context, options, binary, flags)
    except HllcError as error:
        if WRONG_CUT not in str(error):
            raise
    print("a shard has failed in a file that was cut; starting again with whole files", file=sys.stderr)
    return run_plan(context, options, binary, [*flags, "--cuts=none"])


def run_plan(context: SparkContext, options: argparse.Namespace, binary: str, flags: Sequence[str]) -> Partial:
    streaming = stream_flags(options.stream_command)
    plan_flags, merge_flags = split_off_keep(flags)
    # Spark allows a fraction of a CPU, such as 0.5.
    threads = math.ceil(float(context.getConf().get("spark.task.cpus", "1")))
    shard_flags = [f"--threads={threads}", *streaming, *(word for word in flags if word in VERBOSITY)]

    with tempfile.TemporaryDirectory() as folder, faults_from_tasks():
        # A context takes each name only once.
        plan_name = f"plan-{uuid.uuid4()}.json"
        plan = Path(folder, plan_name)
        dealing = [f"--shards={2 * context.defaultParallelism}", f"--shard-size={SHARD_SIZE}", f"--output={plan}"]
        hadoop = Hadoop(context) if streaming else None
        remarks = make_plan(binary, options.paths, [*dealing, *streaming, *plan_flags], hadoop)
        context.addFile(str(plan))

        count = len(json.loads(plan.read_bytes())["shards"])
        level = context.parallelize(range(1, count + 1), count).map(lambda k: sketch_shard(plan_name, k, shard_flags))
        while (width := level.getNumPartitions()) > options.fan_in:
            numbered = level.mapPartitionsWithIndex(lambda number, partials: ((number, each) for each in partials))
            parents = math.ceil(width / options.fan_in)
            level = numbered.partitionBy(parents, int).values().mapPartitions(merge_on_executor)
        merged = merge(binary, level.collect(), [*merge_flags, "-o", options.output])
    return Partial(merged.sketch, merged.remarks | remarks)


def parse(words: Sequence[str]) -> tuple[argparse.Namespace, Sequence[str]]:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("paths", nargs="+", metavar="PATH", help="a file, folder, glob, table or URI")
    parser.add_argument("--output", required=True, help="the sketch file to write on the driver")
    parser.add_argument("--hllc", default=BINARY, help="the binary to ship to the executors (default: from PATH)")
    parser.add_argument("--stream-command", help="prints the URI named after it, such as 'hdfs dfs -cat'")
    parser.add_argument("--fan-in", type=int, default=FAN_IN, help="sketches per merge (default: %(default)s)")
    split = words.index("--") if "--" in words else len(words)
    options = parser.parse_args(words[:split])
    if options.fan_in < 2 or options.output == "-":
        parser.error("--fan-in must be 2 or more, and --output a file")
    return options, words[split + 1 :]


def main() -> int:
    options, flags = parse(sys.argv[1:])
    found = shutil.which(options.hllc)
    if found is None:
        print(f"{options.hllc}: no such program; name the binary with --hllc", file=sys.stderr)
        return 1
    with tempfile.TemporaryDirectory() as folder, SparkContext(conf=SparkConf().setAppName("hllc sketch")) as context:
        try:
            result = run(context, options, shutil.copy(found, os.path.join(folder, BINARY)), flags)
        except HllcError as error:
            print(error, file=sys.stderr)
            return 1
    print(*(f"{remark}\n" for remark in sorted(result.remarks)), sep="", end="", file=sys.stderr)
    return 0


if __name__ == "__main__":
    sys.exit(main())
