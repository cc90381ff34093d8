"""Tests against the real systems. `.ci/run` starts them; a system that is missing fails its tests."""

import csv
import io
import os
import re
import shlex
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]

Command = Callable[..., bytes]
Query = Callable[..., str]

ODD_KEYS = [
    *["", "plain", " padded ", "padded", "é", "NULL", "#1", "a,b", "a;b", "a|b", "a\tb"],
    *['"Odd one', '12" disc', '"plain"', '"', '""', "it's"],
    *["\\", "\\N", "\\.", "C:\\new", "C:\\\\new", '\\"', "a,\\"],
    *["line\nbreak", "line\r\nbreak", "line\rbreak", "\nplain", "plain\n", "a,\nb"],
]


def table_of(keys: Sequence[str], key_name: str = "k") -> str:
    """A CSV in which each key has its own number of values in the column v."""
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator="\n")
    writer.writerow([key_name, "v"])
    for number, key in enumerate(keys):
        writer.writerows([key, value] for value in range(number + 1))
    return text.getvalue()


def recipes(heading: str, language: str) -> list[str]:
    """The blocks of code under a heading of the manual."""
    page = (ROOT / "docs/other-systems.md").read_text()
    section = page.split(f"# {heading}\n")[1].split("\n#")[0]
    return re.findall(rf"```{language}\n(.*?)```", section, re.DOTALL)


def run(*command, stdin=b""):
    stdin = stdin.encode() if isinstance(stdin, str) else stdin
    done = subprocess.run([str(word) for word in command], input=stdin, capture_output=True, check=False)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout


def setting(name):
    assert name in os.environ, f"set {name}; .ci/servers shows how"
    return os.environ[name]


@pytest.fixture(scope="session")
def binary():
    return Path(os.environ.get("HLLC", ROOT / "target/release/hllc")).resolve()


@pytest.fixture
def hllc(binary, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda line, stdin=b"": run(binary, *line.split(), stdin=stdin)


@pytest.fixture
def psql():
    def query(sql, stdin=b"", form=("-At",)):
        return run("psql", setting("HLLC_TEST_POSTGRES"), "-Xq", *form, "-c", sql, stdin=stdin).decode()

    query("create extension if not exists hll")
    return query


def redis_cli(port_setting: str) -> list[str]:
    return ["redis-cli", "-h", "127.0.0.1", "-p", setting(port_setting)]


def use_redis(port_setting: str) -> Iterator[Command]:
    def command(*words: object, stdin: bytes = b"") -> bytes:
        return run(*redis_cli(port_setting), "--raw", *words, stdin=stdin)

    assert command("dbsize") == b"0\n", "these tests need a Redis server of their own"
    yield command
    command("flushdb")


@pytest.fixture
def redis() -> Iterator[Command]:
    yield from use_redis("HLLC_TEST_REDIS_PORT")


@pytest.fixture
def cluster() -> Iterator[Command]:
    yield from use_redis("HLLC_TEST_REDIS_CLUSTER_PORT")


@pytest.fixture
def shell(binary: Path, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Query:
    """Runs a script beside a copy of the samples, with hllc as built and the clients pointed at the test servers."""
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "samples", tmp_path / "samples")
    commands = {
        "hllc": [str(binary)],
        "psql": ["psql", setting("HLLC_TEST_POSTGRES"), "-X", "-v", "ON_ERROR_STOP=1"],
        "redis-cli": redis_cli("HLLC_TEST_REDIS_PORT"),
    }
    functions = "".join(f'{name}() {{ command {shlex.join(words)} "$@"; }}\n' for name, words in commands.items())
    return lambda script: run("bash", "-euo", "pipefail", "-c", functions + script).decode()


@pytest.fixture(scope="session")
def spark_environment():
    import pyspark

    settings = {"SPARK_HOME": pyspark.__path__[0], "SPARK_LOCAL_IP": "127.0.0.1", "PYSPARK_PYTHON": sys.executable}
    os.environ.update(settings, SPARK_LOCAL_HOSTNAME="127.0.0.1")
    return Path(settings["SPARK_HOME"])


def open_place(kind, binary, tmp_path):
    import stores

    place = getattr(stores, kind)(binary, tmp_path)
    yield place
    place.relay.close()


@pytest.fixture
def s3(binary, tmp_path):
    yield from open_place("Minio", binary, tmp_path)


@pytest.fixture
def azure(binary, tmp_path):
    yield from open_place("Azurite", binary, tmp_path)


@pytest.fixture
def web(binary, tmp_path):
    yield from open_place("Nginx", binary, tmp_path)


@pytest.fixture(params=["s3", "azure"])
def store(request):
    return request.getfixturevalue(request.param)


@pytest.fixture(params=["s3", "azure", "web"])
def place(request):
    return request.getfixturevalue(request.param)
