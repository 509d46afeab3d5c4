"""A switch's parameters as flat values, and which of them differ between switches."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..display.phrases import braces
from ..display.spreadsheets import Record
from ..model import Switch


def parameters(switch: Switch) -> Record:
    """`p_1` is user 1's p, and `q_2` is the q for size 2."""
    users, numbered = len(switch.p), switch.names == tuple(map(str, range(1, len(switch.p) + 1)))
    every = len(switch.requests) == 2**users - users - 1
    return {
        "memory": switch.memory,
        "users": users,
        "requests": len(switch.requests),
        "largest_size": switch.sizes[-1],
        **{f"p_{user}": p for user, p in enumerate(switch.p.tolist(), 1)},
        **{f"q_{size}": q for size, q in switch.q.items()},
        "request_list": "all" if every else " ".join(map(braces, switch.requests)),
        "names": None if numbered else "; ".join(switch.names),
    }


def varying(switches: Sequence[Switch]) -> dict[str, list[float]]:
    """The parameters that differ. If they cannot tell the switches apart, "switch" numbers them."""
    columns: dict[str, list[float]] = {
        "M": [switch.memory for switch in switches],
        "users": [len(switch.p) for switch in switches],
        "largest size": [switch.sizes[-1] for switch in switches],
        "requests": [len(switch.requests) for switch in switches],
        **_probabilities("p", "of user", [dict(enumerate(s.p.tolist(), 1)) for s in switches]),
        **_probabilities("q", "for size", [switch.q for switch in switches]),
    }
    differing = {name: values for name, values in columns.items() if len(set(values)) > 1}
    if len(switches) == 1:
        return {name: columns[name] for name in ("M", "requests")}
    if len(set(zip(*differing.values(), strict=True))) < len(switches):
        return {"switch": [*range(1, len(switches) + 1)]} | differing
    return differing


def _probabilities(
    symbol: str, of: str, tables: Sequence[Mapping[int, float]]
) -> dict[str, list[float]]:
    """One column if each switch has a single value; else those that differ, or their mean."""
    if all(len(set(table.values())) == 1 for table in tables):
        return {symbol: [next(iter(table.values())) for table in tables]}
    shared = [key for key in tables[0] if all(key in table for table in tables)]
    columns = {f"{symbol} {of} {key}": [table[key] for table in tables] for key in shared}
    differing = {name: values for name, values in columns.items() if len(set(values)) > 1}
    if len(differing) <= 3:
        return differing
    return {f"mean {symbol}": [round(float(np.mean([*x.values()])), 12) for x in tables]}
