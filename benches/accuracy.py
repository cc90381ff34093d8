"""Draws the measured error against the count, as docs/accuracy.svg. Needs matplotlib and a release build."""

from __future__ import annotations

import csv
import math
import subprocess

import matplotlib.pyplot as plt
from contenders import HLLC, ROOT

PRECISIONS = (10, 13, 16)
COUNTS = sorted({round(10 ** (step / 6)) for step in range(6, 37)} | {64, 65, 512, 513, 4096, 4097})
RUNS = 200


def estimates() -> dict[int, list[dict[str, str]]]:
    """Each run is a group of sequential ids, and each count a minute that --cumulative adds to those before it."""
    query = ["count", "-c", "id", "-b", "run", "-b", "step:minute", "--time-format", "epoch-s", "--cumulative"]
    counters = {
        precision: subprocess.Popen([HLLC, *query, "-p", str(precision)], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        for precision in PRECISIONS
    }
    # Each id comes twice, so that the cap at the number of values read plays no part.
    spans = enumerate(zip([0, *COUNTS], COUNTS))
    rows = "".join(f"@,{60 * step},@-{number}\n" * 2 for step, span in spans for number in range(*span)).encode()
    for run in range(RUNS):
        for counter in counters.values():
            assert counter.stdin
            counter.stdin.write(b"run,step,id\n" * (run == 0) + rows.replace(b"@", b"%d" % run))
    return {
        precision: list(csv.DictReader(each.communicate()[0].decode().splitlines()))
        for precision, each in counters.items()
    }


def main() -> None:
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "hllc"})
    figure, axes = plt.subplots(figsize=(7.5, 4), layout="constrained")
    for precision, rows in estimates().items():
        squares = [
            [(int(row["distinct"]) / count - 1) ** 2 for row in rows[step :: len(COUNTS)]]
            for step, count in enumerate(COUNTS)
        ]
        errors = [100 * math.sqrt(sum(each) / len(each)) for each in squares]
        (line,) = axes.plot(COUNTS, errors, label=f"precision {precision}")
        axes.axhline(104 / 2 ** (precision / 2), color=line.get_color(), linestyle=":")
    axes.set(xscale="log", xlabel="true count", ylabel="root mean square error (%)")
    axes.set_title(f"Measured error over {RUNS} runs; dotted is 1.04 / sqrt(2^precision)")
    axes.legend(loc="center left")
    figure.savefig(ROOT / "docs/accuracy.svg", metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main()
