import gzip
import subprocess
from pathlib import Path

import pytest

JOB = Path(__file__).parents[2] / "contrib/spark/hllc_sketch.py"
FLAGS = ["--col", "user id", "--by", "day:day"]

# Prints a file:/ URI. Its first call kills the task's Python worker, and its second fails half way.
UNRELIABLE_CAT = """#!/bin/sh
if mkdir "$0.killed" 2>/dev/null; then kill -9 $PPID; exit 1; fi
if mkdir "$0.failed" 2>/dev/null; then head -n 3 "${1#file:}"; exit 1; fi
cat "${1#file:}"
"""


@pytest.fixture
def submit(spark_environment, binary, tmp_path):
    def submit(*words):
        settings = ["spark.ui.enabled=false", "spark.driver.host=127.0.0.1", "spark.executor.memory=512m"]
        command = [spark_environment / "bin/spark-submit", "--master", "local-cluster[2,1,1024]"]
        command += [word for setting in settings for word in ("--conf", setting)]
        command += [JOB, "--hllc", binary, "--output", "out.hll", *words, "--", *FLAGS]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=600, check=False)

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


def test_a_bad_file_fails_the_job_with_hllcs_own_message(submit, tmp_path):
    write_files(tmp_path / "data", ["a.csv", "b.csv"])
    (tmp_path / "data/bad one.csv").write_text("day,user id\n2024-01-01,a\nsoon,b\n")
    done = submit("data")
    assert done.returncode == 1
    assert f"\nhllc: error: {tmp_path}/data/bad one.csv: line 3: 'soon'" in f"\n{done.stdout}\n{done.stderr}"
    assert not (tmp_path / "out.hll").exists()
