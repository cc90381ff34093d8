"""Sketch many files on a Spark cluster with hllc, and write one sketch file.

    spark-submit hllc_sketch.py --output visits.hll '/data/2024-*/*.csv.gz' -- --col user_id --by ts:day

The words after `--` go to `hllc sketch`. Each task sketches a batch of files, the results are merged as a tree with
`hllc merge`, and only sketches cross the network. Merging is idempotent, so a retried task changes nothing.
"""

from __future__ import annotations

import argparse
import glob
import heapq
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from py4j.protocol import Py4JJavaError
from pyspark import SparkConf, SparkContext, SparkFiles

BINARY = "hllc"
FAN_IN = 16
"""How many sketches one step of the tree merges."""
BATCH_BYTES = 8 << 30
"""A batch is about this large at most, so that a retry loses little."""
BATCH_FILES = 2000
"""Keeps the command line of a batch well within the system's limit."""
FILE_COST_BYTES = 1 << 20
"""Opening a file takes about as long as reading this much."""
FAULT = re.compile(r"<hllc-fault>([0-9a-f]+)</hllc-fault>")


class HllcError(Exception):
    """A failure that a user can act on, in the words of the program that failed."""


@dataclass(frozen=True)
class File:
    path: str
    size: int
    is_streamed: bool


@dataclass(frozen=True)
class Partial:
    """The sketch of some of the files, and the warnings that came with it."""

    sketch: bytes
    remarks: frozenset[str]


@dataclass(frozen=True)
class Settings:
    flags: Sequence[str]
    stream_command: Sequence[str]
    threads: int


def run_hllc(binary: str, arguments: Sequence[str], stdin: int = subprocess.DEVNULL) -> Partial:
    done = subprocess.run([binary, *arguments], stdin=stdin, capture_output=True, check=False)
    said = done.stderr.decode(errors="replace").strip()
    if done.returncode != 0:
        raise HllcError(said or f"hllc ended with status {done.returncode}")
    return Partial(done.stdout, frozenset(said.splitlines()))


def sketch(binary: str, settings: Settings, paths: Sequence[str], stdin: int = subprocess.DEVNULL) -> Partial:
    return run_hllc(binary, ["-j", str(settings.threads), "sketch", *settings.flags, "-o", "-", "--", *paths], stdin)


def sketch_stream(binary: str, settings: Settings, path: str) -> Partial:
    def named(text: str) -> str:
        return text.replace("standard input", path)

    command = [*settings.stream_command, path]
    with tempfile.TemporaryFile() as complaints:
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=complaints) as reader:
            assert reader.stdout is not None
            try:
                partial, fault = sketch(binary, settings, ["-"], reader.stdout.fileno()), ""
            except HllcError as error:
                partial, fault = None, named(str(error))
        # A reader that fails half way leaves hllc with a stream that looks whole.
        if reader.returncode != 0:
            complaints.seek(0)
            said = complaints.read().decode(errors="replace").strip()
            fault = f"{fault}\n{shlex.join(command)} ended with status {reader.returncode}. {said}".strip()
    if partial is None or fault:
        raise HllcError(fault)
    return Partial(partial.sketch, frozenset(map(named, partial.remarks)))


def merge(binary: str, partials: Iterable[Partial], destination: Sequence[str] = ("-o", "-")) -> Partial:
    with tempfile.TemporaryDirectory() as folder:
        paths: list[str] = []
        remarks: set[str] = set()
        for number, partial in enumerate(partials):
            paths.append(os.path.join(folder, f"part-{number}.hll"))
            Path(paths[-1]).write_bytes(partial.sketch)
            remarks |= partial.remarks
        merged = run_hllc(binary, ["merge", *destination, "--", *paths])
    return Partial(merged.sketch, merged.remarks | remarks)


def on_executor(work: Iterator[Partial]) -> Partial:
    """Merges what `work` yields. A fault goes out in a form that the driver can find in Spark's stack trace."""
    try:
        return merge(shipped_binary(), work)
    except HllcError as error:
        raise RuntimeError(f"{error}\n<hllc-fault>{str(error).encode(errors='replace').hex()}</hllc-fault>") from None


def shipped_binary() -> str:
    path = SparkFiles.get(BINARY)
    if not os.access(path, os.X_OK):
        os.chmod(path, 0o755)
    return path


def sketch_batch(settings: Settings, batch: Sequence[File]) -> Iterator[Partial]:
    if mapped := [file.path for file in batch if not file.is_streamed]:
        yield sketch(shipped_binary(), settings, mapped)
    yield from (sketch_stream(shipped_binary(), settings, file.path) for file in batch if file.is_streamed)


def balance(files: Sequence[File], slots: int) -> list[list[File]]:
    """Gives each file, largest first, to the batch that has least so far."""
    total = sum(file.size + FILE_COST_BYTES for file in files)
    count = min(len(files), max(2 * slots, total // BATCH_BYTES + 1, len(files) // BATCH_FILES + 1))
    batches: list[list[File]] = [[] for _ in range(count)]
    loads = [(0, number) for number in range(count)]
    for file in sorted(files, key=lambda file: (-file.size, file.path)):
        load, number = heapq.heappop(loads)
        batches[number].append(file)
        heapq.heappush(loads, (load + file.size + FILE_COST_BYTES, number))
    return batches


def is_data(path: str) -> bool:
    """Hadoop's convention: markers such as _SUCCESS and hidden files are not part of a folder's data."""
    return not path.rsplit("/", 1)[-1].startswith(("_", "."))


def list_local(pattern: str) -> Iterator[File]:
    for match in [pattern] if os.path.exists(pattern) else glob.glob(pattern, recursive=True):
        paths = [entry.path for entry in os.scandir(match) if is_data(entry.path)] if os.path.isdir(match) else [match]
        for path in paths:
            if os.path.isdir(path):
                yield from list_local(path)
            else:
                yield File(os.path.abspath(path), os.path.getsize(path), is_streamed=False)


def list_remote(context: SparkContext, pattern: str) -> Iterator[File]:
    assert context._jvm is not None
    path = context._jvm.org.apache.hadoop.fs.Path(pattern)
    store = path.getFileSystem(context._jsc.hadoopConfiguration())
    pending = list(store.globStatus(path) or [])
    while pending:
        status = pending.pop()
        if status.isDirectory():
            pending += [child for child in store.listStatus(status.getPath()) if is_data(child.getPath().toString())]
        else:
            yield File(status.getPath().toString(), status.getLen(), is_streamed=True)


def list_files(context: SparkContext, patterns: Sequence[str], can_stream: bool) -> list[File]:
    files: set[File] = set()
    for pattern in patterns:
        is_remote = re.match(r"[a-zA-Z][\w+.-]*:/", pattern) is not None
        if is_remote and not can_stream:
            raise HllcError(f"{pattern}: executors cannot map this; give --stream-command, such as 'hdfs dfs -cat'")
        found = set(list_remote(context, pattern) if is_remote else list_local(pattern))
        if not found:
            raise HllcError(f"{pattern}: no file matches")
        files |= found
    return list(files)


def run(context: SparkContext, options: argparse.Namespace, binary: str, flags: Sequence[str]) -> Partial:
    threads = int(context.getConf().get("spark.task.cpus", "1"))
    settings = Settings(flags, shlex.split(options.stream_command or ""), threads)
    # A mistake in the flags shows here, before any task starts.
    sketch(binary, settings, [os.devnull])
    batches = balance(list_files(context, options.paths, bool(settings.stream_command)), context.defaultParallelism)
    context.addFile(binary)

    level = context.parallelize(batches, len(batches)).map(lambda batch: on_executor(sketch_batch(settings, batch)))
    while (width := level.getNumPartitions()) > options.fan_in:
        parents = -(-width // options.fan_in)
        numbered = level.mapPartitionsWithIndex(lambda number, partials: ((number, each) for each in partials))
        level = numbered.partitionBy(parents, int).values().mapPartitions(lambda parts: [on_executor(iter(parts))])
    try:
        return merge(binary, level.collect(), ["-o", options.output])
    except Py4JJavaError as error:
        if fault := FAULT.search(str(error)):
            raise HllcError(bytes.fromhex(fault[1]).decode()) from None
        raise


def parse(words: Sequence[str]) -> tuple[argparse.Namespace, Sequence[str]]:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("paths", nargs="+", metavar="PATH", help="a file, folder or glob; a URI is streamed")
    parser.add_argument("--output", required=True, help="the sketch file to write on the driver")
    parser.add_argument("--hllc", default=BINARY, help="the binary to ship to the executors (default: from PATH)")
    parser.add_argument("--stream-command", help="prints the file named after it, such as 'hdfs dfs -cat'")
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
