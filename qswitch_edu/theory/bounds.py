"""Thresholds, prices and a lower bound on every policy. None of this is in the paper.

A request with success s that is tried whenever its age is at least H has

    mean gap  X = H - 1 + 1/s,    share of slots  1/(s X),    age  ((1 - s)/s^2 + X^2)/(2X) + 1/2.

Charge a price for each try. H and H + 1 then tie at the Whittle index W(H) = H + s H (H - 1)/2.
An index of this kind is known from Kadota and others (IEEE/ACM Trans. Networking 26(6), 2018).
With one price for each size, every policy that does not reuse LLEs has

    total age >= sum over requests of min over H (age + price * share) - the dearest packing,

because no slot can cost more than the dearest packing that fits. Any prices give a bound. A linear
program finds the best, and the value reported is the formula above at those prices, so it stays a
bound whatever the solver's tolerances. With importance, each age is multiplied by its weight.
"""

import warnings
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..display.convergence import ConvergenceWarning
from ..display.tables import Table, Tabular
from ..model import Floats, Ints, Switch, read_only
from ..model.assumptions import check_assumptions
from ..tuning import best_counts
from .caching import cached_by_switch
from .ssr import optimal_ssr

Numbers = Any  # a number, or an array of them


def threshold_share(s: Numbers, threshold: Numbers) -> Numbers:
    """The share of slots in which a request is tried, if tried from age `threshold` on.

    Parameters
    ----------
    s : the probability that a try serves the request. A number, or an array.
    threshold : the first age at which it is tried.

    >>> threshold_share(1, threshold=5)
    0.2
    """
    return 1 / (s * (threshold - 1) + 1)


def threshold_age(s: Numbers, threshold: Numbers) -> Numbers:
    """The average age of a request that is tried from age `threshold` on.

    Parameters
    ----------
    s : the probability that a try serves the request. A number, or an array.
    threshold : the first age at which it is tried.

    >>> threshold_age(1, threshold=5)
    3.0
    """
    gap = threshold - 1 + 1 / s
    return ((1 - s) / s**2 / gap + gap + 1) / 2


def whittle_index(s: Numbers, age: Numbers) -> Numbers:
    """The highest price at which a request of this age is still worth a try.

    Parameters
    ----------
    s : the probability that a try serves the request. A number, or an array.
    age : the request's age, in slots.

    >>> whittle_index(0.5, age=4)
    7.0
    """
    return age * (s / 2 * (age - 1) + 1)


def best_threshold(s: Numbers, price: Numbers) -> Numbers:
    """The first age whose Whittle index reaches `price`.

    Parameters
    ----------
    s : the probability that a try serves the request. A number, or an array.
    price : what each try costs, in units of age.

    >>> int(best_threshold(0.5, price=6))
    4
    """
    b = 1 - s / 2
    return np.maximum(1, np.ceil(2 * price / (b + np.sqrt(b**2 + 2 * s * price))))


@dataclass(frozen=True, repr=False, eq=False)
class Prices(Tabular):
    """The price of a try for each size, and the bound that those prices prove."""

    sizes: tuple[int, ...]
    price: Floats
    bound: float
    problem: str = ""  # why these may not be the best prices

    def table(self) -> Table:
        rows = [[str(k), f"{y:.1f}"] for k, y in zip(self.sizes, self.price, strict=True)]
        title = f"No policy has an average age below {self.bound:.4g}"
        return Table(title, ["size", "price"], rows, [self.problem] if self.problem else [])


def lower_bound(switch: Switch) -> float:
    """An average age that no policy can beat without reusing LLEs.

    Parameters
    ----------
    switch : a switch with no queues, and a lifetime of 1.

    >>> round(lower_bound(qs.scenarios.five_users(memory=8)), 2)
    7.81
    """
    prices = best_prices(switch)
    if prices.problem:
        warnings.warn(prices.problem, ConvergenceWarning, stacklevel=2)
    return prices.bound


@cached_by_switch(64)
def best_prices(switch: Switch) -> Prices:
    """Find the prices by cutting planes: solve, add the constraints that the answer breaks, repeat.

    The unknowns, in units of optimal SSR's total age (which no useful price exceeds), are each
    size's price, each size's least cost at that price, and the price of the dearest packing.

    Parameters
    ----------
    switch : a switch with no queues, and a lifetime of 1.

    >>> best_prices(qs.scenarios.three_users()).price.round(1).tolist()
    [12.0, 12.0]
    """
    check_assumptions(switch, "The lower bound")
    n = len(switch.sizes)
    requests = len(switch.requests)
    best = Prices(switch.sizes, read_only(np.zeros(n)), float(switch.average(1 / switch.success)))
    if switch.memory >= switch.size.sum():
        return best
    unit = optimal_ssr(switch).age * requests
    identity = np.eye(n)
    rows = []
    limits = []

    def add_cuts(price: Floats) -> float:
        ages, tries = _responses(switch, price)
        packing = _dearest_packing(switch, price)
        for_sizes = [-identity * tries, identity, np.zeros((n, 1))]
        rows.append(np.block([for_sizes, [packing, np.zeros(n), -1]]))
        limits.extend([*ages / unit, 0])
        return float(ages.sum() + price @ (tries - packing)) / requests

    for level in np.geomspace(1 / unit, 1, 12):
        add_cuts(unit * level * np.array(switch.sizes) / switch.sizes[-1])
    objective = np.r_[np.zeros(n), -np.ones(n), 1]
    last = np.empty(0)
    for _ in range(1000):
        if not (solved := _solve(objective, np.vstack(rows), limits)).success:
            return replace(best, problem=_STOPPED.format(solved.message))
        if np.array_equal(solved.x, last):
            return best
        last = solved.x
        price = solved.x[:n].clip(0) * unit
        if (value := add_cuts(price)) > best.bound:
            best = Prices(switch.sizes, read_only(price), value)
        if -solved.fun * unit / requests - best.bound <= 1e-9 * best.bound:
            return best
    return replace(best, problem=_STOPPED.format("too many rounds"))


_STOPPED = "The search for the best prices stopped early ({}). The bound holds, but may be weak."


def _solve(objective: Floats, rows: Floats, limits: list[float]) -> Any:
    """The linear program, with looser and looser tolerances until the solver can meet them."""
    from scipy.optimize import linprog

    for tolerance in 1e-10, 1e-8, 1e-6:
        options = {f"{side}_feasibility_tolerance": tolerance for side in ("primal", "dual")}
        if (solved := linprog(objective, rows, limits, bounds=(0, 2), options=options)).success:
            break
    return solved


def _responses(switch: Switch, price: Floats) -> tuple[Floats, Floats]:
    """For each size, its total age and its tries a slot when every request plays its best."""
    column = np.searchsorted(switch.sizes, switch.size)
    s = switch.success
    threshold = best_threshold(s, price[column] / switch.weight)
    ages = switch.weight * threshold_age(s, threshold)
    tries = threshold_share(s, threshold)
    return np.bincount(column, ages).astype(float), np.bincount(column, tries).astype(float)


def _dearest_packing(switch: Switch, price: Floats) -> Ints:
    fit = switch.capacity.values()
    worth = [y * np.arange(n + 1.0)[:, None] for y, n in zip(price, fit, strict=True)]
    return np.concatenate(best_counts(switch.sizes, worth, switch.usable))


def priced_index(switch: Switch, age: Numbers) -> Numbers:
    """The geometric mean of each request's Whittle index and the bound's price for its size."""
    price = best_prices(switch.baseline).price[np.searchsorted(switch.sizes, switch.size)]
    index = whittle_index(switch.success, age) * switch.weight
    return np.sqrt(np.maximum(price, switch.weight.min()) * index)
