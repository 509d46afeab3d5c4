"""The slips of lesson 05's random answers, and the advice for each. Lesson 06 shares some."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.random import Generator

from ...model import Ages, Floats, Ints, Switch
from ...theory import optimal_ssr
from ..checking.exercises import Answer

DrawSize = Callable[[Switch, Generator], int]

WITHIN_THE_CLASS = (
    "Those are positions within the class. With group = switch.classes[size], return "
    "group[picked], the positions in the whole switch."
)
WRONG_DICE: dict[str, DrawSize] = {
    "Your sizes come up equally often. Draw the size from best.mu0, with the p= of rng.choice.": (
        lambda switch, rng: switch.sizes[rng.integers(len(switch.sizes))]
    ),
    "You always take the likeliest size. Draw a new size in every slot.": (
        lambda switch, rng: max(switch.sizes, key=optimal_ssr(switch).mu0.__getitem__)
    ),
}


def best_size(switch: Switch, rng: Generator) -> int:
    mu0 = optimal_ssr(switch).mu0
    return list(mu0)[rng.multinomial(1, list(mu0.values())).argmax()]


def _teeth(mu: Floats, rng: Generator) -> Floats:
    return rng.random() + np.arange(round(mu.sum()))


def _comb(mu: Floats, rng: Generator) -> Ints:
    return mu.cumsum().searchsorted(_teeth(mu, rng))


def _one_by_one(mu: Floats, rng: Generator, replace: bool = False) -> Ints:
    return rng.choice(len(mu), round(mu.sum()), replace=replace, p=mu / mu.sum())


def _largest(mu: Floats, rng: Generator) -> Ints:
    return np.argsort(-mu)[: round(mu.sum())]


OF_SAMPLE: dict[str, Answer] = {
    "You draw the items one after another, so the count is right but the marginals are wrong. "
    "The comb meets them exactly.": _one_by_one,
    "Each of your picks is a draw of its own, so a position can come up twice. Use one comb.": (
        partial(_one_by_one, replace=True)
    ),
    "You toss a coin for each item, so the count varies. It must be exact in every draw.": (
        lambda mu, rng: rng.random(len(mu)) < mu
    ),
    "Each of your teeth has its own u, so two can fall in one interval. Draw one u for all.": (
        lambda mu, rng: mu.cumsum().searchsorted([u + rng.random() for u in range(round(mu.sum()))])
    ),
    "A sum of floats can fall just short of a whole number. Count the teeth with round, not int.": (
        lambda mu, rng: _comb(mu, rng)[: int(mu.sum())]
    ),
    "You give a number for each interval, and not for each tooth. In np.searchsorted, the ends "
    "come first and the teeth second.": lambda mu, rng: _teeth(mu, rng).searchsorted(mu.cumsum()),
    "You search among the lengths of the intervals. Search among their ends, np.cumsum(mu).": (
        lambda mu, rng: mu.searchsorted(_teeth(mu, rng))
    ),
    "Your comb has only its first tooth. The others are at u + 1, u + 2 and so on.": (
        lambda mu, rng: _comb(mu, rng)[:1]
    ),
    "Your teeth are always at 0, 1, 2 and so on. Shift them all by u = rng.random().": (
        lambda mu, rng: mu.cumsum().searchsorted(np.arange(round(mu.sum())))
    ),
    "You always take the largest marginals. Every item must come up, with probability mu[i].": (
        _largest
    ),
}


def _ssr(draw: DrawSize = best_size, pick: Answer = _comb, in_switch: bool = True) -> Answer:
    def policy(switch: Switch, age: Ages, rng: Generator) -> Ints:
        group = switch.classes[draw(switch, rng)]
        picked = pick(optimal_ssr(switch).mu[group], rng)
        return group[picked] if in_switch else picked

    return policy


OF_SSR: dict[str, Answer] = {
    **{advice: _ssr(draw) for advice, draw in WRONG_DICE.items()},
    WITHIN_THE_CLASS: _ssr(in_switch=False),
    "You sample from the marginals of all the requests. Use only those of the size that was "
    "drawn: best.mu[switch.classes[size]].": (
        lambda switch, age, rng: _comb(optimal_ssr(switch).mu, rng)
    ),
    "You draw the requests one after another, so the sizes are right but the marginals are not. "
    "Use sample on best.mu[group].": _ssr(pick=_one_by_one),
    "Within a size, your requests come up equally often. Use sample on best.mu[group].": (
        _ssr(pick=lambda mu, rng: rng.permutation(len(mu))[: round(mu.sum())])
    ),
    "Within a size, you always take the largest marginals. Use sample on best.mu[group].": (
        _ssr(pick=_largest)
    ),
}
