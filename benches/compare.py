"""Runs hllc in alternation with its peers, and prints times, ratios, peak memory and errors as Markdown.

`benches/run` builds and installs what this needs. The data is kept in target/bench/data.
"""

from __future__ import annotations

import argparse
import math
import os
import statistics
from collections.abc import Collection

import results
from contenders import ROOT, Command, Contender, Unavailable
from workloads import ANY_PEER, EXACT_PEER, WORKLOADS, Memory, Speed, Workload, evict

SLOW_SECONDS = 0.5
"""A peer slower than this, and than eight times hllc, is not going to be a close call: it gets three runs."""
MUCH_MEMORY_KIB = 64 << 10


def median(contender: Contender) -> float:
    return statistics.median(contender.seconds)


def warm_memory(contender: Contender) -> None:
    """An engine keeps its memory from round to round. A command asks for it anew, and a virtual machine that has given
    free memory back to its host is slow to get it. So a command's time would depend on what ran before it."""
    if isinstance(contender, Command) and contender.peak_kib > MUCH_MEMORY_KIB:
        contender.run()


def measure(workload: Workload, rounds: int) -> None:
    """The first round warms the caches and is not counted."""
    named = {target.other for target in workload.targets if isinstance(target, Speed)}
    for number in range(1 + (workload.rounds or rounds)):
        for contender in workload.contenders:
            is_far_behind = number > 3 and not contender.problem and contender.is_peer and contender.name not in named
            if (
                contender.problem
                or is_far_behind
                and median(contender) > max(SLOW_SECONDS, 8 * median(workload.contenders[0]))
            ):
                continue
            try:
                warm_memory(contender)
                if workload.evicts:
                    evict(workload.evicts)
                seconds, peak = contender.run().split()
            except Unavailable as problem:
                contender.problem = str(problem)
                continue
            contender.seconds += [float(seconds)] * (number > 0)
            contender.peak_kib = max(contender.peak_kib, int(peak))


def error_of(contender: Contender, truth: dict[str, int] | None) -> str:
    """The signed error of one count, or the root mean square of those of several."""
    counts = contender.answer()
    if counts is None or truth is None:
        return ""
    errors = [counts.get(key, 0) / true - 1 for key, true in truth.items()]
    if not any(errors):
        return "exact"
    if contender.is_exact:
        return "DISAGREES"
    return f"{errors[0]:+.2%}" if len(errors) == 1 else f"{math.sqrt(statistics.fmean(e * e for e in errors)):.2%} rms"


def judge(target: Speed | Memory, contenders: list[Contender]) -> str:
    ran = {contender.name: contender for contender in contenders if not contender.problem}
    ours = ran.get(target.ours)
    if ours is None:
        return f"MISSED: {target.ours} did not run"
    if isinstance(target, Memory):
        mib = ours.peak_kib / 1024
        return f"{'met' if mib <= target.mib else 'MISSED'}: {ours.name} takes {mib:.0f} MiB (target {target.mib})"
    peers = [each for each in ran.values() if each.is_peer and (each.is_exact or target.other == ANY_PEER)]
    other = min(peers, key=median, default=None) if target.other in (ANY_PEER, EXACT_PEER) else ran.get(target.other)
    if other is None:
        return f"not judged: {target.other} did not run"
    ratio = median(other) / median(ours)
    verdict = "met" if ratio >= target.times else "MISSED"
    if target.times < 1:
        return (
            f"{verdict}: {ours.name} takes {1 / ratio:.2f}x the time of {other.name} (target {1 / target.times:.3g}x)"
        )
    return f"{verdict}: {ours.name} is {ratio:.2f}x as fast as {other.name} (target {target.times:g}x)"


def report(name: str, workload: Workload) -> str:
    truth = None
    if workload.truth:
        reference = Command("truth", workload.truth)
        reference.run()
        truth = reference.answer()
    lines = [f"### {name}", "", "| | seconds | ratio | peak MiB | error |", "|---|---:|---:|---:|---:|"]
    base = next((median(contender) for contender in workload.contenders if not contender.problem), math.nan)
    for contender in workload.contenders:
        if contender.problem:
            lines.append(f"| {contender.name} | {contender.problem} | | | |")
            continue
        seconds, peak = median(contender), contender.peak_kib / 1024
        lines.append(
            f"| {contender.name} | {seconds:.3g} | {seconds / base:.2f} | {peak:.0f} | {error_of(contender, truth)} |"
        )
    return "\n".join([*lines, "", *(f"- {judge(target, workload.contenders)}" for target in workload.targets), ""])


def enter_data_folder() -> None:
    folder = ROOT / "target/bench/data"
    folder.mkdir(parents=True, exist_ok=True)
    os.chdir(folder)


def parse_options(description: str | None, names: Collection[str]) -> tuple[list[str], int]:
    """The workloads that are asked for among `names`, and the number of rounds."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("workloads", nargs="*", metavar="WORKLOAD", help=f"default: all of {', '.join(names)}")
    parser.add_argument("--rounds", type=int, default=9, help="timed runs of each contender (default: %(default)s)")
    options = parser.parse_args()
    if unknown := set(options.workloads) - set(names):
        parser.error(f"no such workload: {', '.join(unknown)}")
    return options.workloads or list(names), options.rounds


def main() -> None:
    names, rounds = parse_options(__doc__, WORKLOADS)
    enter_data_folder()
    for name in names:
        workload = WORKLOADS[name]()
        measure(workload, rounds)
        print(report(name, workload), flush=True)
        results.save(name, {each.name: median(each) for each in workload.contenders if not each.problem})


if __name__ == "__main__":
    main()
