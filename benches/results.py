"""Keeps the figures of the latest runs, from which `headline.py` makes the README's."""

from __future__ import annotations

import json
from collections.abc import Mapping

from contenders import ROOT

FOLDER = ROOT / "target/bench/results"
DRAWN = "drawn"


def save(name: str, figures: Mapping[str, float | list[float]]) -> None:
    FOLDER.mkdir(parents=True, exist_ok=True)
    (FOLDER / f"{name}.json").write_text(json.dumps(figures))


def load_seconds(workload: str) -> dict[str, float]:
    """The median of each contender that ran."""
    seconds: dict[str, float] = json.loads((FOLDER / f"{workload}.json").read_text())
    return seconds


def load_leads() -> dict[str, list[float]]:
    """For each kind of input, the lead on each drawn query."""
    leads: dict[str, list[float]] = json.loads((FOLDER / f"{DRAWN}.json").read_text())
    return leads
