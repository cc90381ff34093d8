"""Writes the README's figures and docs/speed.svg from the latest runs. Run it as `benches/run headline`."""

from __future__ import annotations

import statistics
import sys
from dataclasses import dataclass

import matplotlib.pyplot as plt
import results
from contenders import ROOT
from matplotlib.axes import Axes

START = "<!-- `benches/run headline` writes from here -->\n"
END = "<!-- to here -->\n"
COLORS = {"hllc": "#d9480f", "Polars": "#495057", "DuckDB": "#868e96", "ClickHouse": "#ced4da"}
"""The tools, hllc first."""
LEAD_TICKS = (0.5, 1, 2, 4, 8)


@dataclass(frozen=True)
class Row:
    label: str
    seconds: list[float]
    """In the order of the tools."""

    @property
    def lead(self) -> float:
        return min(self.seconds[1:]) / self.seconds[0]


def fixed_rows() -> list[Row]:
    def row(label: str, workload: str, names: list[str]) -> Row:
        seconds = results.load_seconds(workload)
        return Row(label, [seconds[name] for name in names])

    estimating = list(COLORS)
    exact = ["hllc --exact", *(f"{peer} exact" for peer in estimating[1:])]
    return [
        row("CSV", "column", estimating),
        row("CSV, by day", "daily", estimating),
        row("CSV, exact", "column", exact),
        row("Parquet", "snappy-column", estimating),
        row("Parquet, by day", "snappy-daily", estimating),
    ]


def tables(rows: list[Row], leads: dict[str, list[float]]) -> str:
    lines = [f"| Distinct ids, in seconds | {' | '.join(COLORS)} | Lead |", "|---|---:|---:|---:|---:|---:|"]
    for row in rows:
        times = " | ".join(f"{seconds:.3g}" for seconds in row.seconds)
        lines.append(f"| {row.label} | {times} | {row.lead:.1f}x |")
    lines += [
        "",
        "| Drawn queries on | Queries | Mean lead | Worst | A peer is faster on |",
        "|---|---:|---:|---:|---:|",
    ]
    for kind, each in leads.items():
        mean = statistics.geometric_mean(each)
        lost = sum(lead < 1 for lead in each)
        lines.append(f"| {kind} | {len(each)} | {mean:.2f}x | {min(each):.2f}x | {lost} |")
    return "\n".join(lines)


def draw_seconds(axes: Axes, rows: list[Row]) -> None:
    height = 1 / (len(COLORS) + 1)
    for number, (tool, color) in enumerate(COLORS.items()):
        places = [place + height * (number - (len(COLORS) - 1) / 2) for place in range(len(rows))]
        bars = axes.barh(places, [row.seconds[number] for row in rows], height, color=color, label=tool)
        axes.bar_label(bars, fmt="%.3g", padding=2, fontsize=8)
    axes.set_yticks(range(len(rows)), [row.label for row in rows])
    axes.set(title="Distinct ids in 5 million rows", xlabel="seconds (less is better)")
    axes.margins(x=0.12)
    axes.invert_yaxis()
    axes.legend(loc="lower right", frameon=False)


def draw_leads(axes: Axes, leads: dict[str, list[float]]) -> None:
    for place, each in enumerate(leads.values()):
        mean = statistics.geometric_mean(each)
        axes.scatter(each, [place] * len(each), color=COLORS["hllc"], alpha=0.5, linewidths=0)
        axes.scatter([mean], [place], color="black", marker="|", s=400)
        axes.text(mean, place - 0.2, f"mean {mean:.2f}x, worst {min(each):.2f}x", ha="center")
    axes.axvline(1, color=COLORS["DuckDB"], linestyle=":")
    axes.set(title="Queries drawn at random", xlabel="lead over the fastest peer (more is better)", xscale="log")
    axes.set_xticks(LEAD_TICKS, [f"{tick:g}x" for tick in LEAD_TICKS])
    axes.set_yticks(range(len(leads)), [kind.replace(" ", "\n") for kind in leads])
    axes.set_ylim(len(leads) - 0.5, -0.5)
    axes.minorticks_off()


def draw(rows: list[Row], leads: dict[str, list[float]]) -> None:
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "hllc"})
    plt.rcParams.update({"axes.spines.top": False, "axes.spines.right": False})
    figure, (left, right) = plt.subplots(1, 2, figsize=(10, 4.2), layout="constrained")
    draw_seconds(left, rows)
    draw_leads(right, leads)
    figure.savefig(ROOT / "docs/speed.svg", metadata={"Date": None, "Creator": None})


def main() -> None:
    try:
        rows = fixed_rows()
        leads = dict(sorted(results.load_leads().items(), reverse=True))
    except (FileNotFoundError, KeyError) as missing:
        sys.exit(f"a result is missing ({missing}); run `benches/run all SEED`")
    draw(rows, leads)
    readme = ROOT / "README.md"
    before, rest = readme.read_text().split(START)
    _, after = rest.split(END)
    readme.write_text(f"{before}{START}\n{tables(rows, leads)}\n\n{END}{after}")


if __name__ == "__main__":
    main()
