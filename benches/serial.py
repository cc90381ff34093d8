"""Measures the share of a run that only one thread can do, and prints the speed-ups that Amdahl's law then allows.

It needs Linux and the builds that `benches/run` makes. Two things are added up. A thread that waits for another
sleeps, so on two threads the time asleep is serial. A thread that waits at a seam spins instead, so the turn there is
timed by itself, in a run whose chunks are so small that it does little else.
"""

from __future__ import annotations

import os
import resource
import subprocess
import time
from pathlib import Path

from compare import enter_data_folder
from workloads import COLUMN, DAILY, GROUPS, count, prepare

CHUNK_BYTES = 256 << 10
TINY_CHUNK_BYTES = 256
CORES = (8, 16, 64)
SECONDS = 10


def clocks() -> tuple[float, float, float]:
    """Seconds on the wall, of our children's work, and that a virtual machine's host has taken from its cores."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    stolen = int(Path("/proc/stat").read_text().split()[8]) / os.sysconf("SC_CLK_TCK")
    return time.perf_counter(), usage.ru_utime + usage.ru_stime, stolen


def measure(words: list[str], chunk_bytes: int) -> tuple[float, float, float]:
    """What an average run on two threads adds to each clock."""

    def run() -> None:
        environment = {**os.environ, "HLLC_CHUNK_SIZE": str(chunk_bytes)}
        subprocess.run([*words, "-j2"], env=environment, stdout=subprocess.DEVNULL, check=True)

    run()
    before, runs = clocks(), 0
    while time.perf_counter() < before[0] + SECONDS:
        run()
        runs += 1
    wall, busy, stolen = ((end - start) / runs for start, end in zip(before, clocks()))
    return wall, busy, stolen


def main() -> None:
    enter_data_folder()
    prepare(COLUMN.path)
    turn = measure(count(COLUMN), TINY_CHUNK_BYTES)[0] / (os.path.getsize(COLUMN.path) / TINY_CHUNK_BYTES)
    print(f"A turn at the seam takes at most {1e6 * turn:.2f} microseconds.\n")
    print("| | serial share |", *(f"{cores} cores |" for cores in CORES))
    print("|---|" + "---:|" * (1 + len(CORES)))
    commands = {"column": count(COLUMN), "daily": count(DAILY), "groups": count(GROUPS)}
    for name, words in {**commands, "column --exact": count(COLUMN, "--exact")}.items():
        for label, path in [(name, COLUMN.path), (f"{name} x10", prepare("plays-10x.csv"))]:
            at_seams = turn * os.path.getsize(path) / CHUNK_BYTES
            wall, busy, stolen = measure([path if word == COLUMN.path else word for word in words], CHUNK_BYTES)
            share = (max(0, 2 * wall - busy - stolen) + at_seams) / busy
            speedups = (f"{1 / (share + (1 - share) / cores):.0f}x |" for cores in CORES)
            print(f"| `{label}` | {share:.1%} |", *speedups, flush=True)


if __name__ == "__main__":
    main()
