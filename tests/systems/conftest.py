"""Tests against the real systems. `.ci/run` starts them; a system that is missing fails its tests."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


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


@pytest.fixture
def redis():
    def command(*words, stdin=b""):
        return run("redis-cli", "-h", "127.0.0.1", "-p", setting("HLLC_TEST_REDIS_PORT"), "--raw", *words, stdin=stdin)

    assert command("dbsize") == b"0\n", "these tests need a Redis server of their own"
    yield command
    command("flushdb")


@pytest.fixture(scope="session")
def spark_environment():
    import pyspark

    settings = {"SPARK_HOME": pyspark.__path__[0], "SPARK_LOCAL_IP": "127.0.0.1", "PYSPARK_PYTHON": sys.executable}
    os.environ.update(settings, SPARK_LOCAL_HOSTNAME="127.0.0.1")
    return Path(settings["SPARK_HOME"])
