"""Traces as plain data for the browser, which only draws what it is given."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from ..contract import distinct
from ..model import Switch
from ..palette import colours
from ..simulation import Trace
from ..story import Scene, registers_shown, scenes


def switch_data(switch: Switch) -> dict[str, Any]:
    return {
        "names": switch.names,
        "requests": switch.requests,
        "labels": [switch.label(r) for r in range(len(switch.requests))],
        "classes": [[k, group.tolist()] for k, group in switch.classes.items()],
    }


def frame(trace: Trace, t: int, scene: Scene) -> dict[str, Any]:
    """One slot. A register is [position, request, user, fate, the request that reused its link]."""
    weights = scene.reason.weights
    return {
        "registers": [[x.position, x.request, x.user, x.fate, x.lent_to] for x in scene.registers],
        "served": trace.served[t].nonzero()[0].tolist(),
        "words": scene.words,
        "borders": [asdict(border) for border in scene.reason.borders],
        "weights": None if weights is None else _weights(trace, weights),
    }


def run_data(traces: Sequence[Trace]) -> dict[str, Any]:
    """Everything that a stepper shows, with a lane for each trace."""
    names = distinct(titles(traces))
    lanes = []
    for trace, name, colour in zip(traces, names, _colours(traces), strict=True):
        told, exact = list(scenes(trace)), trace.closed_form
        lanes.append({
            "name": name,
            "colour": colour,
            "memory": trace.switch.memory,
            "shown": registers_shown(trace.switch, told),
            "frames": [frame(trace, t, scene) for t, scene in enumerate(told)],
            "ages": [*trace.age.tolist(), trace.final_age.tolist()],
            "mean": trace.running_mean.round(2).tolist(),
            "exact": float(f"{exact:.4g}") if exact is not None and np.isfinite(exact) else None,
        })  # fmt: skip
    return switch_data(traces[0].switch) | {"slots": traces[0].slots, "lanes": lanes}


def titles(traces: Sequence[Trace]) -> list[str]:
    """Each policy's name, and whatever else sets its run apart."""
    memories, seeds = {t.switch.memory for t in traces}, {t.seed for t in traces}
    return [
        trace.name
        + " with reuse" * trace.reuse
        + f", M = {trace.switch.memory}" * (len(memories) > 1)
        + f", seed {trace.seed}" * (len(seeds) > 1)
        for trace in traces
    ]


def _colours(traces: Sequence[Trace]) -> list[str]:
    return colours(distinct(trace.name for trace in traces))


def _weights(trace: Trace, weights: Any) -> list[float]:
    values = np.asarray(weights, dtype=float)
    if values.shape != trace.age[0].shape or not np.isfinite(values).all():
        raise ValueError(
            f"{trace.name}'s explain hook must give one finite weight for each request."
        )
    return [float(f"{weight:.4g}") for weight in values.tolist()]
