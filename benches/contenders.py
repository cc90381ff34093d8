"""The things that are timed: commands, and engines in processes of their own."""

from __future__ import annotations

import csv
import dataclasses
import importlib.util
import json
import shutil
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path

from peers import Query

ROOT = Path(__file__).resolve().parents[1]
HLLC = str(ROOT / "target/release/hllc")
TOOL = str(ROOT / "target/release/examples/bench-tool")


class Unavailable(Exception):
    """The contender is not installed, or failed."""


@dataclass
class Contender:
    name: str
    is_peer: bool = field(default=False, kw_only=True)
    is_exact: bool = field(default=False, kw_only=True)
    seconds: list[float] = field(default_factory=list, init=False)
    peak_kib: int = field(default=0, init=False)
    problem: str | None = field(default=None, init=False)

    def run(self) -> str:
        """Returns the seconds and the peak KiB of one run, with a blank between."""
        raise NotImplementedError

    def answer(self) -> dict[str, int] | None:
        """The last run's count for each key, or for each column by its number. Also frees what the runs held."""
        raise NotImplementedError


@dataclass
class Command(Contender):
    words: list[str]
    needs: str | None = None
    counts: bool = True

    @property
    def output(self) -> Path:
        return Path("output") / "".join(c if c.isalnum() else "_" for c in self.name)

    def run(self) -> str:
        if not shutil.which(self.needs or self.words[0]):
            raise Unavailable("not installed")
        self.output.parent.mkdir(exist_ok=True)
        done = subprocess.run([TOOL, "measure", self.output, *self.words], capture_output=True, text=True, check=False)
        if done.returncode != 0:
            raise Unavailable(f"failed: {done.stderr.strip().splitlines()[0][:70]}")
        return done.stdout

    def answer(self) -> dict[str, int] | None:
        if not self.counts:
            return None
        rows = list(csv.reader(self.output.read_text().splitlines()))
        if len(rows[0]) == 1:
            return {"0": int(rows[-1][0])}
        is_by_column = rows[0][0] == "column"
        return {str(number) if is_by_column else row[0]: int(row[-1]) for number, row in enumerate(rows[1:])}


@dataclass
class Engine(Contender):
    module: str
    query: Query
    python: str = sys.executable
    process: subprocess.Popen[str] | None = None

    def ask(self, request: str) -> str:
        if importlib.util.find_spec(self.module) is None or not Path(self.python).exists():
            raise Unavailable("not installed")
        log = Path(f"{self.module}.log")
        if self.process is None:
            query, mode = json.dumps(dataclasses.asdict(self.query)), "exact" if self.is_exact else "approximate"
            # The shell's fork starts the engine's peak memory afresh, instead of from this process's.
            command = [
                "sh",
                "-c",
                '"$@"; true',
                "sh",
                self.python,
                str(ROOT / "benches/peers.py"),
                self.module,
                query,
                mode,
            ]
            with log.open("w") as errors:
                self.process = subprocess.Popen(
                    command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=errors, text=True
                )
        assert self.process.stdin and self.process.stdout
        print(request, file=self.process.stdin, flush=True)
        if not (reply := self.process.stdout.readline()):
            causes = [line for line in log.read_text().splitlines() if "Error" in line and not line.startswith(" ")]
            raise Unavailable(f"failed: {(causes or ['no message'])[-1][:70]}")
        return str(reply)

    def run(self) -> str:
        return self.ask("run")

    def answer(self) -> dict[str, int] | None:
        counts: dict[str, int] = json.loads(self.ask("answer"))
        assert self.process
        self.process.communicate()
        return counts
