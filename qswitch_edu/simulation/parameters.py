"""A switch's parameters as flat values, and which of them differ between switches."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..display.phrases import braces
from ..display.spreadsheets import Record, with_same_keys
from ..model import Switch


def parameters(switch: Switch) -> Record:
    """`p_1` is user 1's p, and `q_2` is the q for size 2."""
    users = len(switch.p)
    numbered = switch.names == tuple(map(str, range(1, len(switch.p) + 1)))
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
        **{name: _flat(value) for name, value in switch.relaxations.items()},
    }


def _flat(value: float | tuple[float, ...]) -> float | str:
    """One number, or a list as text if it differs from request to request."""
    values = np.ravel(value).tolist()
    return values[0] if len(set(values)) == 1 else str(values)


def as_rows(records: Sequence[Record]) -> list[Record]:
    """The records with the same keys. A switch that relaxes nothing gets the paper's values."""
    paper = {"importance": 1.0, "lifetime": 1}
    used: Record = {key: x for key, x in paper.items() if any(key in row for row in records)}
    return with_same_keys(
        [row | {k: x for k, x in used.items() if k not in row} for row in records]
    )


def varying(switches: Sequence[Switch]) -> dict[str, list[float]]:
    """The parameters that differ. If they cannot tell the switches apart, "switch" numbers them."""
    columns: dict[str, list[float]] = {
        "M": [switch.memory for switch in switches],
        "users": [len(switch.p) for switch in switches],
        "largest size": [switch.sizes[-1] for switch in switches],
        "requests": [len(switch.requests) for switch in switches],
        **_probabilities("p", "of user", [dict(enumerate(s.p.tolist(), 1)) for s in switches]),
        **_probabilities("q", "for size", [switch.q for switch in switches]),
        "lifetime": [switch.lifetime for switch in switches],
        "coherence": [switch.coherence for switch in switches],
        "arrivals": [_mean(switch.relaxations.get("arrivals", [0])) for switch in switches],
        "highest importance": [float(switch.importance.max()) for switch in switches],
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
    return {f"mean {symbol}": [_mean([*table.values()]) for table in tables]}


def _mean(values: Sequence[float]) -> float:
    return round(float(np.mean(values)), 12)
