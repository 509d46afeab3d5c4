"""Lesson 05's generated cases, and its judges for answers that are approximate or random."""

from numbers import Real

import numpy as np
from numpy.random import Generator

from ...model import Floats, Switch
from ...theory import gamma, optimal_ssr
from ..checking.exercises import Answer
from ..checking.judges import (
    DRAWS,
    Case,
    call,
    check_chances,
    check_size_chances,
    one_full_size,
    random_switch,
    schedule,
    schedules,
    typed,
    wrong,
)

THREE = Switch([0.9, 0.9, 0.4], {2: 0.9, 3: 0.8}, memory=4)
FOUR = Switch([0.95, 0.9, 0.6, 0.1], {2: 0.9, 3: 0.7, 4: 0.6}, memory=6)
# Mostly pairs, one with a marginal of 1: here a sampler that misses its marginals shows most.
LOPSIDED = Switch([0.9, 0.9, 0.9, 0.05], 0.9, 4, [(1, 2), (1, 3), (2, 3), (1, 4), (1, 2, 3)])


def random_ssr(rng: Generator, size: int) -> Case:
    """A switch, with the mu0 and mu of some SSR policy for it."""
    switch = random_switch(rng, size)
    shares = (1 + rng.multinomial(20 - len(switch.sizes), _even(len(switch.sizes)))) / 20
    mu = np.empty(len(switch.requests))
    for k, group in switch.classes.items():
        mu[group] = random_marginals(rng, len(group), switch.capacity[k])
    return switch, dict(zip(switch.sizes, shares.tolist(), strict=True)), mu


def random_marginals(rng: Generator, requests: int, count: int) -> Floats:
    """Multiples of 0.05, from 0.05 to 1, that add up to `count`."""
    extra = rng.multivariate_hypergeometric([19] * requests, 20 * count - requests)
    return (1 + extra) / 20


def random_class(rng: Generator, size: int) -> Case:
    """The v of a class, and how many of it fit, which is never all."""
    v = (rng.uniform(0.15, 1, 1 + 2 * size) ** 2).round(2)
    return v, int(rng.integers((size + 1) // 2, 2 * size + 1))


def _even(n: int) -> Floats:
    return np.full(n, 1 / n)


def _judge_gamma(answer: Answer, solution: Answer) -> None:
    rng = np.random.default_rng(5)
    cases = [([0.8, 0.2], 1), ([0.9, 0.8, 0.7, 0.02], 2), ([0.9, 0.5, 0.4, 0.1, 0.05], 3)]
    cases.append(([0.9, 0.85, 0.8, 0.75, 0.7], 4))  # its gamma is close to the starting one
    more = [random_class(rng, size) for size in range(1, 11)]
    for v, count in sorted([*cases, *more], key=lambda case: len(case[0])):
        got, exact = call(answer, {"v": np.array(v), "count": count}), gamma(v, count)
        inputs = {"v": v, "count": count}
        if not isinstance(got, Real) or not float(got) > 0:
            expected = f"one positive number, about {exact:.4g}"
            raise wrong(inputs, expected, typed(got), "Return gamma itself.")
        if not abs(float(got) / exact - 1) <= 0.02:
            uncapped = 1 / np.sqrt(float(got) * np.array(v))
            advice = f"With your gamma the marginals add up to {np.minimum(1, uncapped).sum():.3f}."
            if abs(uncapped.sum() / count - 1) < 0.01 and uncapped.max() > 1:
                advice += (
                    f" They would add up to {count} only if one could exceed 1. A marginal is a "
                    "probability: cap each one at 1 before adding them up."
                )
            else:
                advice += f" So this gamma is too {'high' if float(got) > exact else 'low'}."
            raise wrong(inputs, f"{exact:.4g}, to within 2%", typed(got), advice)


def _judge_sample(answer: Answer, solution: Answer) -> None:
    rng = np.random.default_rng(5)
    # The first adds up to just under 1 in floating point.
    cases = [[0.7, 0.2, 0.1], [0.9, 0.9, 0.1, 0.1], [0.5, 0, 0.75, 0.75], [1, 0.25, 0.5, 0.25, 1]]
    more = [random_marginals(rng, n, count) for n, count in ((9, 5), (24, 9))]
    for mu in map(np.array, [*cases, *more]):
        draws = [_one_draw(answer, mu, rng) for _ in range(DRAWS)]
        advice = "The count is right, but the marginals are wrong. The comb meets them exactly."
        if len({tuple(sorted(draw)) for draw in draws}) == 1:
            advice = "Every call gave the same positions. Each needs a new u = rng.random()."
        seen = np.bincount(np.ravel(draws), minlength=len(mu)) / DRAWS
        check_chances({"mu": mu}, "positions with probabilities", seen, mu, advice)


def _one_draw(answer: Answer, mu: Floats, rng: Generator) -> list[int]:
    got, inputs, count = call(answer, {"mu": mu.copy(), "rng": rng}), {"mu": mu}, round(mu.sum())
    try:
        picked = np.array(list(got))
        chosen = np.arange(len(mu))[picked] if len(picked) else picked
    except (TypeError, IndexError, ValueError):
        raise wrong(inputs, f"a list of positions from 0 to {len(mu) - 1}", typed(got)) from None
    if chosen.shape != (count,) or len(set(chosen.tolist())) != count:
        advice = "The count must be exact in every draw."
        if len(set(chosen.ravel().tolist())) < chosen.size:
            advice = "A position is repeated. Teeth exactly 1 apart never share a stretch."
        if picked.dtype != bool and picked.size == len(mu):
            advice = (
                "You give a number for each stretch, and not for each tooth. "
                "In np.searchsorted, the ends come first and the teeth second."
            )
        elif chosen.size == int(mu.sum()) < count:
            advice += f" Here mu.sum() is {float(mu.sum())!r}: count it with round, not int."
        expected = f"{count} different positions" if count > 1 else "one position"
        raise wrong(inputs, expected, typed(got), advice)
    return chosen.tolist()


def _judge_ssr(answer: Answer, solution: Answer) -> None:
    rng = np.random.default_rng(5)
    for switch in THREE, LOPSIDED, FOUR:
        _check_probabilities(answer, switch, rng)
    for switch in (generated := [random_switch(rng, size) for size in range(1, 11)]):
        for age in rng.integers(1, 30, (10, len(switch.requests))):
            one_full_size(switch, age, schedule(answer, switch, age, rng))
    _check_probabilities(answer, generated[-1], rng)


def _check_probabilities(answer: Answer, switch: Switch, rng: Generator) -> None:
    best, (ages, masks) = optimal_ssr(switch), schedules(answer, switch, rng)
    for age, got in zip(ages, masks, strict=True):
        one_full_size(switch, age, got)
    check_size_chances(switch, masks, [*best.mu0.values()], "Draw the size from best.mu0.")
    seen, expected = np.mean(masks, 0), best.mu * [best.mu0[k] for k in switch.size]
    advice = "The sizes are right but the marginals are not. Use sample on best.mu[group]."
    check_chances({"switch": switch}, "requests with probabilities", seen, expected, advice)
