"""Runs each workload's hllc commands in alternation with another build, and prints the ratios as Markdown.

It exits with status 1 if this build is slower or larger by more than the tolerance.
"""

from __future__ import annotations

import argparse
import math
import shutil
import statistics
import sys
from dataclasses import replace
from pathlib import Path

from compare import enter_data_folder
from contenders import HLLC, Command, Unavailable
from workloads import WORKLOADS, evict

TOLERANCE = 1.05
LEAST_ROUNDS = 7
# Single runs differ by more than the tolerance, so rounds go on until the time ratio has this standard error.
STANDARD_ERROR = 0.01
# How much of a binary counts as resident depends on how it was written, so both are copied alike.
OUR_COPY = "./hllc-new"
THEIR_COPY = "./hllc-old"


class Pair:
    """One command on both builds."""

    def __init__(self, command: Command) -> None:
        self.ours = replace(command, words=[word.replace(HLLC, OUR_COPY) for word in command.words])
        self.theirs = replace(command, words=[word.replace(HLLC, THEIR_COPY) for word in command.words])
        self.time_ratios: list[float] = []
        self.memory_ratios: list[float] = []

    def run_round(self, evicted: str | None) -> None:
        """The builds take turns at going first, since a run leaves the machine warmer for the next."""
        order = [self.ours, self.theirs] if len(self.time_ratios) % 2 else [self.theirs, self.ours]
        for command in order:
            if evicted:
                evict(evicted)
            seconds, peak_kib = command.run().split()
            command.seconds.append(float(seconds))
            command.peak_kib = int(peak_kib)
        self.time_ratios.append(self.ours.seconds[-1] / self.theirs.seconds[-1])
        self.memory_ratios.append(self.ours.peak_kib / self.theirs.peak_kib)

    def measure(self, budget_seconds: float, evicted: str | None) -> None:
        self.theirs.run()
        for _ in range(LEAST_ROUNDS):
            self.run_round(evicted)
        while self.standard_error() > STANDARD_ERROR and sum(self.theirs.seconds) < budget_seconds:
            self.run_round(evicted)

    def standard_error(self) -> float:
        """That of the median time ratio, which for normal noise is about the interquartile range over the root."""
        low, _, high = statistics.quantiles(self.time_ratios)
        return (high - low) / math.sqrt(len(self.time_ratios))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("baseline", type=Path, help="the other build's binary")
    parser.add_argument("workloads", nargs="*", metavar="WORKLOAD", help="default: all")
    parser.add_argument("--seconds", type=float, default=20, help="the most for one command (default: %(default)s)")
    options = parser.parse_intermixed_args()
    if unknown := set(options.workloads) - set(WORKLOADS):
        parser.error(f"no such workload: {', '.join(unknown)}")
    baseline = str(options.baseline.resolve())
    enter_data_folder()
    shutil.copy(HLLC, OUR_COPY)
    shutil.copy(baseline, THEIR_COPY)

    print("| Workload | Command | Seconds | Time ratio | Peak MiB | Memory ratio |\n|---|---|---:|---:|---:|---:|")
    is_within_tolerance = True
    for name in options.workloads or WORKLOADS:
        workload = WORKLOADS[name]()
        for command in workload.contenders:
            if not isinstance(command, Command) or not any(HLLC in word for word in command.words):
                continue
            pair = Pair(command)
            try:
                pair.measure(options.seconds, workload.evicts)
            except Unavailable as problem:
                sys.exit(f"{name}, {command.name}: {problem}")
            time_ratio = statistics.median(pair.time_ratios)
            memory_ratio = statistics.median(pair.memory_ratios)
            is_within_tolerance &= max(time_ratio, memory_ratio) <= TOLERANCE
            print(
                f"| {name} | {command.name} | {statistics.median(pair.ours.seconds):.3g} | {time_ratio:.2f} "
                f"± {pair.standard_error():.2f} | {pair.ours.peak_kib / 1024:.0f} | {memory_ratio:.2f} |",
                flush=True,
            )
    sys.exit(0 if is_within_tolerance else 1)


if __name__ == "__main__":
    main()
