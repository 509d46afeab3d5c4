"""One request that is scheduled in every slot, and keeps its LLEs. Not in the paper.

What it holds as a slot begins is a Markov chain, with one entry from 0 to lifetime - 1 for each
user. The users move independently until all have an LLE. Then the request tries its swap,
and starts again with nothing. So the slots up to a swap are the chain's time to absorption, X.

Each swap works with probability q, so a gap G is a sum of geometrically many X:

    E[G] = E[X] / q,        E[G^2] = E[X^2] / q + 2 (1 - q) E[X]^2 / q^2.

Renewal-reward then gives the average age, (E[G^2] / E[G] + 1) / 2.
"""

from dataclasses import dataclass
from functools import partial, reduce
from typing import Any

import numpy as np

from ..display.tables import Table, Tabular
from ..model import Floats, Switch
from ..model.assumptions import check_assumptions
from ..model.values import whole_number
from ..model.wider import ghz_fidelity

MAX_MOVES = 2**20  # (2 x lifetime)^users, which is about the work of solving the chain
MIN_V = 1e-10  # below this, rounding in the linear system would reach the sixth digit


@dataclass(frozen=True, repr=False)
class HeldRequest(Tabular):
    label: str
    gap: float  # the mean number of slots from one service to the next
    age: float
    fidelity: float  # the mean over its services

    def table(self) -> Table:
        row = [f"{self.gap:.3f}", f"{self.age:.3f}", f"{self.fidelity:.4f}"]
        title = f"Request {self.label}, scheduled in every slot"
        return Table(title, ["mean gap", "average age", "fidelity"], [row])


def held_request(switch: Switch, position: int = 0) -> HeldRequest:
    """The exact gap, age and fidelity of one request, if it is always scheduled.

    Parameters
    ----------
    switch : a switch with no queues. It may have a lifetime and a coherence.
    position : the request's place in `switch.requests`, from 0.

    >>> pair = qs.Switch([0.2, 0.3], 0.9, memory=2, lifetime=4, coherence=20)
    >>> round(held_request(pair).gap, 3)
    7.813
    """
    from scipy.sparse.linalg import splu

    p = _checked_links(switch, position)
    lifetime = switch.lifetime
    held = np.array([*np.ndindex((lifetime,) * len(p))])  # a row for each state
    system = splu(_one_minus_moves(p, lifetime))
    ones = np.ones(len(held))
    to_go = system.solve(ones)  # the expected slots up to a swap, from each state
    visits = system.solve(ones * (held.sum(axis=1) == 0), trans="T")  # starting with nothing
    mean = to_go[0]
    square = 2 * visits @ to_go - to_go[0]
    q = switch.q[len(p)]
    gap = mean / q
    gap_square = square / q + 2 * (1 - q) * (mean / q) ** 2
    swaps = visits * np.where(held == 0, p, 1).prod(axis=1)  # that the swap is made in each state
    fidelity = np.average(ghz_fidelity(held, switch.coherence), weights=swaps)
    age = (gap_square / gap + 1) / 2
    return HeldRequest(switch.label(position), float(gap), float(age), float(fidelity))


def _checked_links(switch: Switch, position: int) -> Floats:
    requests = check_assumptions(switch, "held_request", lasting=True).requests
    if (at := whole_number("position", position, least=0)) >= len(requests):
        raise ValueError(
            f"There is no request at position {at}. Give from 0 to {len(requests) - 1}."
        )
    if (2 * switch.lifetime) ** len(requests[at]) > MAX_MOVES:
        raise ValueError(
            f"A request of {len(requests[at])} users with lifetime={switch.lifetime} is over the "
            f"limit: (2 x lifetime)^users must be at most {MAX_MOVES:,}. "
            "Lower the lifetime, or use qs.estimate."
        )
    if switch.v[at] < MIN_V:
        raise ValueError(
            f"Request {switch.label(at)} has v = {switch.v[at]:.2g}, under the limit of {MIN_V:g} "
            "for an accurate answer. Raise p."
        )
    return switch.p[switch.members[at]]


def _one_minus_moves(p: Floats, lifetime: int) -> Any:
    """I - Q, where Q has the probability of each move between states that makes no swap."""
    from scipy import sparse

    waited = np.arange(lifetime)
    shape = (lifetime, lifetime)
    onwards = waited, (waited + 1) % lifetime  # a slot older, or expired
    # For one user: the moves in which it has an LLE in this slot, and the move in which it has not.
    has = [sparse.csr_array((np.where(waited == 0, x, 1), onwards), shape) for x in p]
    lacks = [sparse.csr_array(([1 - x], ([0], [0])), shape) for x in p]
    together = partial(reduce, partial(sparse.kron, format="csc"))
    moves = together(a + b for a, b in zip(has, lacks, strict=True)) - together(has)
    return sparse.eye_array(lifetime ** len(p), format="csc") - moves
