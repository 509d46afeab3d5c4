"""How many jobs a switch can carry. Not in the paper.

A request with arrivals a and success s must be scheduled in a share a / s of the slots. Find the
least total time in which a mix of schedules gives every request its share. The load can then grow
by a factor of 1 / that time.

Requests of one size can take each other's places, so a schedule is just a count n for each size.
It gives any j requests of a size at most min(j, n) places. A mix is enough exactly when, for every
size and every j, it has enough places for the j largest shares. Those are the program's rows.

There are too many schedules to list. So solve with a few, and let the knapsack find the one that
is worth most at the rows' prices. Add it and solve again, until none is worth more than its time.
"""

import numpy as np

from ..model import Floats, Switch
from ..model.assumptions import check_assumptions
from ..tuning import best_counts
from .caching import cached_by_switch


@cached_by_switch(64)
def max_load(switch: Switch) -> float:
    """The largest factor on the arrivals that some policy can carry. Below it, queues are stable.

    Parameters
    ----------
    switch : a switch with arrivals, and a lifetime of 1.

    >>> round(max_load(qs.Switch([0.5, 1], 1, memory=2, arrivals=0.1)), 6)
    5.0
    """
    from scipy.optimize import linprog

    check_assumptions(switch, "max_load", queues=True)
    if switch.arrivals is None:
        raise ValueError(
            "max_load is about queues, and this switch has none. "
            "Give the switch arrivals, as in switch.replace(arrivals=0.05)."
        )
    share = switch.arrivals / switch.success
    if switch.memory >= switch.size.sum():
        return float(1 / share.max())
    fit = np.array([*switch.capacity.values()])
    size = np.repeat(np.arange(len(fit)), fit)
    j = np.concatenate([np.arange(n) + 1 for n in fit])
    needs = [_largest_sums(share[c], n) for c, n in zip(switch.classes.values(), fit, strict=True)]
    need = np.concatenate(needs) / share.max()

    def dearest(price: Floats) -> Floats:
        """The places that the schedule of greatest worth gives to each row."""
        from_here_on = [price[size == k][::-1].cumsum()[::-1] for k in range(len(fit))]
        worth = [np.r_[0, more.cumsum()][:, None] for more in from_here_on]
        return np.minimum(j, np.concatenate(best_counts(switch.sizes, worth, switch.usable))[size])

    schedules = [dearest(1.0 * (size == k)) for k in range(len(fit))]
    while True:
        solved = linprog(np.ones(len(schedules)), -np.transpose(schedules), -need)
        price = -solved.ineqlin.marginals
        if price @ (best := dearest(price)) <= 1 + 1e-6:
            return float(1 / (solved.fun * share.max()))
        schedules.append(best)


def _largest_sums(share: Floats, fit: int) -> Floats:
    """The sum of the j largest shares, for j up to `fit`. The last stands for every larger j."""
    return np.r_[np.sort(share)[::-1].cumsum()[: fit - 1], share.sum()]
