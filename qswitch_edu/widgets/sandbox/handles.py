"""What the page needs to draw the handles. static/data.d.ts describes each field."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...model import Switch
from ...narration.changes import why_not_shown
from ...simulation import Trace
from .edits import MAX_AGE, MAX_SEED, Edits
from .setups import Listed

LEAST_CHANCE = 0.01
SIZE_NAMES = {2: "pairs", 3: "triples"}


def handles_data(edits: Edits, traces: Sequence[Trace]) -> dict[str, Any]:
    setup = edits.setup
    switch = setup.switch
    return {
        "p": [_chance(p) for p in switch.p.tolist()],
        "q": [
            _chance(q) | {"size": size, "name": SIZE_NAMES.get(size, f"{size} users")}
            for size, q in switch.q.items()
        ],
        "wider": _wider_sliders(edits.start.switch, switch),
        "least_memory": switch.sizes[-1],
        "menu": edits.runner.names,
        "policies": setup.policies,
        "seed": setup.seed,
        "reuse": setup.reuse if edits.start.switch.lifetime == 1 else None,
        "most": {"age": MAX_AGE, "seed": MAX_SEED},
        "listed": [
            {"words": edits.in_words(one), "slot": one.change.slot, "note": _note(one, traces)}
            for one in setup.listed
        ],
        "can_reset": setup != edits.start,
    }


def _chance(value: float) -> dict[str, Any]:
    reading = f"{value:.0%}" if value >= LEAST_CHANCE else f"{100 * value:.1g}%"
    return {"value": value, "min": LEAST_CHANCE, "max": 1, "step": 0.01, "reading": reading}


def _note(listed: Listed, traces: Sequence[Trace]) -> str:
    """Empty while the change shows in some run."""
    concerned = traces if listed.lane is None else [traces[listed.lane]]
    whys = [why_not_shown(trace, listed.change) for trace in concerned]
    return f"no longer applies: {whys[0]}" if all(whys) else ""


def _wider_sliders(start: Switch, switch: Switch) -> list[dict[str, Any]]:
    """One for each way in which the first switch went beyond the paper."""
    ranges: dict[str, tuple[float, float, float]] = {}  # the low end, the high end and the step
    first = _wider_values(start)
    if first["importance"] > 1:
        ranges["importance"] = 1, 30, 0.5
    if first["lifetime"] > 1:
        ranges["lifetime"] = 1, 12, 1
    if first["coherence"] < np.inf:
        ranges["coherence"] = 1, 100, 1
    if rate := first["arrivals"]:
        step = 0.01 if rate >= 0.05 else 0.001
        ranges["arrivals"] = step, min(1, 4 * rate), step
    now = _wider_values(switch)
    return [
        {
            "name": name,
            "value": now[name],
            "reading": f"{now[name]:.4g}",
            "min": min(low, first[name]),
            "max": max(high, first[name]),
            "step": step,
        }
        for name, (low, high, step) in ranges.items()
    ]


def _wider_values(switch: Switch) -> dict[str, float]:
    return {
        "importance": float(switch.importance.max() / switch.importance.min()),
        "lifetime": switch.lifetime,
        "coherence": switch.coherence,
        "arrivals": 0 if switch.arrivals is None else float(switch.arrivals.max()),
    }
