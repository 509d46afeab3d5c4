"""The best SSR policy: Lemma 1, Theorem 1 and Algorithm 1 of arXiv:2601.11698.

Within a size,  mu(r) = min(1, 1 / sqrt(gamma v(r))),  with gamma set so that M_size are drawn.
Across sizes,   mu0 is proportional to sqrt(f / q),    where f = sum of 1 / (mu(r) v(r)).

A request of importance I behaves in both as if its v were v / I.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..display.phrases import span
from ..display.tables import Table, Tabular
from ..model import Floats, Ints, Switch, check_switch
from ..model.assumptions import check_assumptions
from ..model.values import as_list, probability, whole_number
from ..scheduling.families import SSR, ssr_with
from .caching import cached_by_switch


@dataclass(frozen=True, repr=False, eq=False)
class OptimalSSR(Tabular):
    switch: Switch
    age: float
    policy: SSR

    @property
    def mu0(self) -> dict[int, float]:
        """The probability of drawing each size."""
        return dict(self.policy.mu0)

    @property
    def mu(self) -> Floats:
        """(R,): each request's probability of being scheduled once its size is drawn."""
        return self.policy.mu

    def table(self) -> Table:
        ages = self.policy.ages(self.switch)
        rows = [
            [str(k), f"{self.mu0[k]:.3g}", span([*self.mu[group]]), span([*ages[group]], ".4g")]
            for k, group in self.switch.classes.items()
        ]
        return Table(f"Optimal SSR: average age {self.age:.4g}", ["size", "mu0", "mu", "age"], rows)


def ssr_age(switch: Switch, mu0: Mapping[int, float], mu: Sequence[float] | Floats) -> Floats:
    """Lemma 1: each request's average age, shape (R,). It is infinite if never scheduled.

    Parameters
    ----------
    switch : a switch with no queues, and a lifetime of 1.
    mu0 : the probability of drawing each size, as {size: probability}.
    mu : each request's probability of being scheduled once its size is drawn.

    >>> ssr_age(qs.Switch([0.5, 0.5], 1, memory=2), mu0={2: 1}, mu=[1]).tolist()
    [4.0]
    """
    return ssr_with(mu0, mu).ages(check_switch(switch))


def gamma(v: Sequence[float] | Floats, count: int) -> float:
    """What Algorithm 1 searches for, found exactly: the gamma at which `count` are drawn.

    Hold the j weakest requests at 1 and the rest must share count - j, which fixes gamma. The
    answer is the first j for which none of the rest exceeds 1.

    Parameters
    ----------
    v : for each request of one size, the probability that all its LLEs are made.
    count : how many of these requests fit in the memory at once.

    >>> round(gamma([0.25, 0.25], count=1), 6)
    16.0
    """
    need = np.sort([probability("An entry of v", x) ** -0.5 for x in as_list("v", v, "[0.9, 0.4]")])
    if whole_number("count", count) > len(need):
        raise ValueError(f"count={count} is more than the {len(need)} requests in v. Lower it.")
    root = (need.cumsum()[::-1] / np.maximum(count - np.arange(len(need)), 1))[:count]
    return float(root[np.argmax(need[::-1][:count] <= root)] ** 2)


def marginals(v: Sequence[float] | Floats, count: int) -> Floats:
    """Theorem 1 within one size: the best marginals when `count` of these requests fit.

    Parameters
    ----------
    v : for each request of one size, the probability that all its LLEs are made.
    count : how many of these requests fit in the memory at once.

    >>> marginals([1, 0.25], count=1).round(3).tolist()
    [0.333, 0.667]
    """
    level = gamma(v, count)
    return np.ones(count) if count == len(v) else np.minimum(1, (level * np.asarray(v)) ** -0.5)


def best_within(switch: Switch, group: Ints, count: int) -> tuple[Floats, float]:
    """For the requests of one size, of which `count` fit: their best marginals, and sqrt(f / q)."""
    w = switch.weight[group]
    mu = marginals(switch.v[group] * (w.min() / w), count)  # scaled to stay a probability
    return mu, np.sqrt(np.sum(w / (mu * switch.success[group])))


@cached_by_switch(64)
def optimal_ssr(switch: Switch) -> OptimalSSR:
    """Theorem 1: the SSR policy of least average age.

    Parameters
    ----------
    switch : a switch with no queues, and a lifetime of 1.

    >>> round(optimal_ssr(qs.scenarios.five_users(memory=8)).age, 2)
    16.88
    """
    check_assumptions(switch, "Theorem 1")
    mu = np.empty(len(switch.requests))
    root = {}
    for k, group in switch.classes.items():
        mu[group], root[k] = best_within(switch, group, switch.capacity[k])
    policy = ssr_with({k: share / sum(root.values()) for k, share in root.items()}, mu)
    return OptimalSSR(switch, policy.closed_form(switch), policy)
