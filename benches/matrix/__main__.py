"""Draws queries from a seed, and prints hllc's lead over the fastest peer on each, their mean and the ten worst.

Run it as `benches/run matrix SEED`.
"""

from __future__ import annotations

import argparse
import shlex
import statistics
import sys
from collections.abc import Sequence
from dataclasses import dataclass

from compare import enter_data_folder
from contenders import HLLC, Command
from results import DRAWN, save

from .check import check, check_answer
from .engines import RUNNERS, Cost, Peer, PeerError
from .files import prepare
from .named import NAMED
from .queries import Query, draw_one
from .questions import QUESTIONS, Question

FIXED_SETS: dict[str, Sequence[Query | Question]] = {"named": NAMED, "questions": QUESTIONS}
PATIENCE_SECONDS = 60
CLOSE_CALL = 1.3
"""A peer may be this much slower than the best, and it is still run again."""
COLD_START_SECONDS = 0.15
"""Its first run may be slower by this much more."""
HOPELESS = 3
"""A peer is stopped once it has taken this many times as long as the best, and a second more."""


@dataclass(frozen=True)
class Entrant:
    """A peer that counts exactly or estimates. Against an estimate of hllc's, it may do either."""

    peer: Peer
    is_exact: bool

    @property
    def name(self) -> str:
        return self.peer.name + " exact" * self.is_exact


@dataclass(frozen=True)
class Result:
    number: int
    query: Query | Question
    groups: int
    ours: Cost
    peer: str
    """The fastest."""
    theirs: Cost
    """Its time, and the memory of the leanest."""

    @property
    def lead(self) -> float:
        return self.theirs.seconds / self.ours.seconds

    @property
    def memory_share(self) -> float:
        return self.ours.peak_mib / self.theirs.peak_mib

    def row(self) -> str:
        words = shlex.join(self.query.words()).replace("|", "\\|")
        times = f"{self.ours.seconds:.3f} | {self.peer} {self.theirs.seconds:.3f} | {self.lead:.2f}x"
        memory = f"{self.ours.peak_mib:.0f} | {self.theirs.peak_mib:.0f}"
        return f"| {self.number} | `{words}` | {self.groups} | {times} | {memory} |"


HEADER = (
    "| | Query | Groups | hllc | Fastest peer | Lead | MiB | Leanest peer |\n|---:|---|---:|---:|---|---:|---:|---:|"
)


def first_round(query: Query | Question, peers: list[Peer]) -> dict[Entrant, Cost]:
    """The cost of each entrant that finishes. Each starts afresh, so that its memory is this query's alone."""
    modes = [True] if query.needs_exact_peer else [False, True]
    costs: dict[Entrant, Cost] = {}
    for entrant in (Entrant(peer, is_exact) for is_exact in modes for peer in peers):
        patience = HOPELESS * min(cost.seconds for cost in costs.values()) + 1 if costs else PATIENCE_SECONDS
        entrant.peer.restart()
        try:
            if cost := entrant.peer.run(query, entrant.is_exact, patience):
                costs[entrant] = cost
        except PeerError as error:
            print(f"failed: {error}", file=sys.stderr)
    if not costs:
        sys.exit(f"no peer answered {shlex.join(query.words())}")
    return costs


def run_hllc(hllc: Command) -> Cost:
    seconds, peak_kib = hllc.run().split()
    return Cost(float(seconds), int(peak_kib) / 1024)


def measure(number: int, query: Query | Question, peers: list[Peer], rounds: int) -> Result:
    """Each has the time of its best round. The first also warms the caches."""
    prepare(query.input.table, query.input.extension)
    hllc = Command("hllc", [HLLC, *query.words(), "--format", "csv"])
    runs = [run_hllc(hllc)]
    groups, fault = check(query, hllc.output) if isinstance(query, Query) else check_answer(query)
    if fault:
        sys.exit(f"WRONG: query {number}, {shlex.join(query.words())}: {fault}")
    first_costs = first_round(query, peers)
    times = {entrant: cost.seconds for entrant, cost in first_costs.items()}
    slack = COLD_START_SECONDS
    for _ in range(rounds - 1):
        # The peers keep their memory from run to run. A virtual machine may give free memory back to its host, so
        # hllc runs twice, and the second time finds memory that is as ready as theirs.
        runs += [run_hllc(hllc), run_hllc(hllc)]
        limit = CLOSE_CALL * min(times.values()) + slack
        for entrant, seconds in times.items():
            if seconds <= limit and (cost := entrant.peer.run(query, entrant.is_exact, PATIENCE_SECONDS)):
                times[entrant] = min(seconds, cost.seconds)
        slack = 0
    fastest = min(times, key=lambda entrant: times[entrant])
    ours = Cost(min(run.seconds for run in runs), max(run.peak_mib for run in runs))
    theirs = Cost(times[fastest], min(cost.peak_mib for cost in first_costs.values()))
    return Result(number, query, groups, ours, fastest.name, theirs)


def summarize(kind: str, results: list[Result]) -> str:
    leads = [result.lead for result in results]
    speed = f"geometric mean {statistics.geometric_mean(leads):.2f}x, worst {min(leads):.2f}x"
    below = f"{sum(lead < 1 for lead in leads)} below 1x, {sum(lead < 1.5 for lead in leads)} below 1.5x"
    memory = f"at most {max(result.memory_share for result in results):.2f} of the leanest peer's memory"
    return f"- {kind}: {len(leads)} queries, {speed}, {below}, {memory}"


def main() -> None:
    parser = argparse.ArgumentParser(prog="benches/run matrix", description=__doc__)
    parser.add_argument("seed", help="a number, or `named` or `questions` for a fixed set")
    parser.add_argument("--queries", type=int, default=40, help="how many are drawn (default: %(default)s)")
    parser.add_argument("--only", type=int, nargs="+", metavar="NUMBER", help="run only the queries of these numbers")
    parser.add_argument("--rounds", type=int, default=3, help="runs of each close contender (default: %(default)s)")
    options = parser.parse_args()
    enter_data_folder()
    peers = [Peer(name) for name in RUNNERS]
    results = []
    print(HEADER)
    fixed = FIXED_SETS.get(options.seed)
    for number in options.only or range(len(fixed) if fixed else options.queries):
        query = fixed[number] if fixed else draw_one(int(options.seed), number)
        results.append(measure(number, query, peers, options.rounds))
        print(results[-1].row(), flush=True)

    worst = sorted(results, key=lambda result: result.lead)[:10]
    print("\nThe worst leads:\n", HEADER, *(result.row() for result in worst), "", sep="\n")
    leads = {}
    for kind in sorted({result.query.kind for result in results}):
        of_kind = [result for result in results if result.query.kind == kind]
        leads[kind] = [result.lead for result in of_kind]
        print(summarize(kind, of_kind))
    if not fixed and not options.only:
        save(DRAWN, leads)


if __name__ == "__main__":
    main()
