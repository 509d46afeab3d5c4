"""Lesson 05's generated cases, and its judges for answers that are approximate or random."""

from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np
from numpy.random import Generator

from ...model import Floats, Switch
from ...theory import gamma, optimal_ssr
from ..checking.chance import DRAWS, is_far, with_advice
from ..checking.exercises import Answer
from ..checking.failure_messages import typed, wrong
from ..checking.forms import as_positions
from ..checking.guarded_calls import call
from ..checking.judges import WRONG_KIND, Case, close, random_switch
from ..checking.schedules import (
    MOSTLY_TRIPLES,
    ONE_IS_FULL,
    TWO_SIZES,
    Choice,
    check_shares,
    check_size_shares,
    checked_choices,
    one_full_size,
    policy_cases,
    slots_to_compare,
)
from ..checking.verdicts import Wrong
from . import slips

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


def judge_gamma(answer: Answer, solution: Answer) -> None:
    rng = np.random.default_rng(5)
    cases = [([0.8, 0.2], 1), ([0.9, 0.8, 0.7, 0.02], 2), ([0.9, 0.5, 0.4, 0.1, 0.05], 3)]
    cases.append(([0.9, 0.85, 0.8, 0.75, 0.7], 4))  # its gamma is close to the starting one
    cases += [([1.0] * 12, 1), ([0.0008] * 10, 9)]  # thousands of steps, and a gamma above 1,000
    cases += [random_class(rng, size) for size in range(1, 11)]
    cases.sort(key=lambda case: len(case[0]))
    for v, count in cases:
        inputs, exact = {"v": np.array(v), "count": count}, gamma(v, count)
        expected = f"one positive number, about {exact:.4g}"
        got = call(answer, inputs, expected)
        if not _is_positive_number(got):
            raise wrong(inputs, expected, typed(got))
        if not close(got, exact, tolerance=0.02):
            total = np.minimum(1, 1 / np.sqrt(float(got) * np.array(v))).sum()
            advice = f"With your gamma the marginals add up to {total:.3f}."
            if _forgets_the_cap(answer, cases):
                advice += (
                    f" They would add up to {count} only if one could exceed 1. A marginal is a "
                    "probability: cap each one at 1 before adding them up."
                )
            else:
                advice += f" So this gamma is too {'high' if float(got) > exact else 'low'}."
            raise wrong(inputs, f"{exact:.4g}, to within 2%", typed(got), advice)


def _is_positive_number(value: Any) -> bool:
    value = value.tolist() if isinstance(value, np.ndarray) else value
    return isinstance(value, Real) and float(value) > 0


def _forgets_the_cap(answer: Answer, cases: Sequence[Case]) -> bool:
    def is_uncapped(v: Floats, count: int) -> bool:
        uncapped = (np.sum(v**-0.5) / count) ** 2
        return close(call(answer, {"v": v, "count": count}), uncapped, tolerance=0.02)

    try:
        return all(is_uncapped(np.array(v), count) for v, count in cases)
    except (Wrong, *WRONG_KIND):
        return False


# The first adds up to just under 1 in floating point.
_MARGINALS = [[0.7, 0.2, 0.1], [0.9, 0.9, 0.1, 0.1], [0.5, 0, 0.75, 0.75], [1, 0.25, 0.5, 0.25, 1]]
# With these, no fixed place of the comb picks just the largest marginals.
_SPREAD_OUT = [0.3, 0.35, 0.4, 0.15, 0.2, 0.25, 0.1, 0.25]


def _check_sample(answer: Answer, solution: Answer) -> None:
    rng = np.random.default_rng(5)
    more = [random_marginals(rng, n, count) for n, count in ((9, 5), (24, 13))]
    for mu in map(np.array, [*_MARGINALS, *more]):
        draws = [_one_draw(answer, mu, rng) for _ in range(DRAWS)]
        if len({tuple(sorted(draw)) for draw in draws}) == 1:
            always = f"the same positions in all {DRAWS:,} tries: {draws[0]}"
            raise wrong({"mu": mu}, "a new random draw in each call", always)
        seen = np.bincount(np.ravel(draws), minlength=len(mu)) / DRAWS
        if is_far(seen, mu):
            expected = f"positions with probabilities about {typed(mu)}"
            raise wrong({"mu": mu}, expected, f"{typed(seen.round(2))} in {DRAWS:,} tries")


def _one_draw(answer: Answer, mu: Floats, rng: Generator) -> list[int]:
    inputs, count = {"mu": mu, "rng": rng}, round(mu.sum())
    how_many = f"{count} different positions" if count > 1 else "one position"
    expected = f"a list of {how_many}, from 0 to {len(mu) - 1}"
    got = call(answer, inputs, expected)
    chosen = as_positions(got, len(mu))
    if chosen is None or not len(chosen) == len(set(chosen)) == count:
        raise wrong(inputs, expected, typed(got))
    return chosen


def _check_slot(choice: Choice) -> None:
    one_full_size(choice, {"size": choice.switch.size, "marginal": optimal_ssr(choice.switch).mu})


def _check_ssr(answer: Answer, solution: Answer) -> None:
    rng = np.random.default_rng(5)
    measured = TWO_SIZES, ONE_IS_FULL, LOPSIDED, FOUR, random_switch(rng, 10)
    for switch, ages in policy_cases(rng, measured=measured):
        best, made = optimal_ssr(switch), checked_choices(answer, switch, ages, rng, _check_slot)
        if switch in measured:
            check_size_shares(made, [*best.mu0.values()])
            seen = np.mean([choice.got for choice in made], axis=0)
            expected = best.mu * [best.mu0[k] for k in switch.size]
            check_shares(switch, "request", [*map(switch.label, range(len(seen)))], seen, expected)


judge_sample = with_advice(
    _check_sample, [{"mu": np.array(mu)} for mu in [*_MARGINALS, _SPREAD_OUT]], slips.OF_SAMPLE
)
_MIXED_UP = FOUR.replace(requests=FOUR.requests[::-1])
judge_ssr = with_advice(
    _check_ssr, slots_to_compare([LOPSIDED, _MIXED_UP, MOSTLY_TRIPLES]), slips.OF_SSR
)
