"""Lesson 07: MMA."""

from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np
from numpy.random import Generator

import qswitch_edu as qs

from ... import policies, theory
from ...model import Ages, Floats, Switch
from ...scheduling import families
from ...theory.mma import maximal_subsets_of
from ...widgets import Question
from ..checking.exercises import exercise
from ..checking.judges import matching
from .judges import judge_mma

one_bad_link = Question(
    "User 1's probability of an LLE drops from 0.85 to 0.1. Under MMA, what happens to the average "
    "age of {2,3}, a pair that does not include user 1?",
    {
        "Nothing: its links are fine": "Its links are fine, but it must wait its turn. A pair with "
        "user 1 stays the oldest until it succeeds, and holds up every other pair meanwhile. All "
        "pairs end up with the same, much higher, age.",
        "It rises, but less than that of {1,2}": (
            "That is what SSR does. Under MMA each pair is served exactly once in each round, so "
            "all pairs have the same gaps and the same age."
        ),
        "It rises as high as that of {1,2}": "Each pair is served exactly once in each round, so "
        "they all have the same gaps. The four pairs with user 1 stall the whole line. With six "
        "registers, the average age of every pair goes from 8 to 36.",
    },
    right="It rises as high as that of {1,2}",
)


@exercise(
    judge_mma,
    "`rng.choice(len(best.subsets), p=best.phi)` draws the number of a subset.",
    "For each size in the subset, let `group = switch.classes[size]`. Its oldest request is at "
    "position `group[age[group].argmax()]`.",
    library=[policies.mma, families.MMA.__call__],
)
def my_mma(switch: Switch, age: Ages, rng: Generator) -> list[int]:
    """The optimal MMA policy."""
    best = qs.theory.optimal_mma(switch)
    subset = best.subsets[rng.choice(len(best.subsets), p=best.phi)]
    groups = [switch.classes[size] for size in subset]
    return [group[age[group].argmax()] for group in groups]


def _some_sizes(rng: Generator, size: int) -> tuple[list[int], int]:
    sizes = sorted((rng.permutation(size + 3)[: 2 + size // 2] + 2).tolist())
    return sizes, int(rng.integers(max(sizes), sum(sizes) + 2))


def _fitting(sizes: Sequence[int], memory: int) -> list[tuple[int, ...]]:
    return [c for n in range(len(sizes)) for c in combinations(sizes, n + 1) if sum(c) <= memory]


def _separate_subsets(rng: Generator, size: int) -> tuple[dict[int, float], list[tuple[int, ...]]]:
    sizes = rng.permutation(size + 2) + 2
    parts = np.array_split(sizes, rng.integers(2, size + 2))
    w = {k: round(float(rng.uniform(1, 90)), 1) for k in range(2, size + 4)}
    return w, [tuple(sorted(part.tolist())) for part in parts]


def _shares(parts: Sequence[float]) -> Floats:
    return np.array(parts) / sum(parts)


@exercise(
    matching(
        [
            ({2: 18.75, 3: 2.5}, [(2,), (3,)]),
            ({2: 9, 3: 16, 4: 4, 5: 1}, [(2, 3), (4,), (5,)]),
            ({2: 5, 3: 7}, [(2, 3)]),
        ],
        {
            "Those are in proportion to each subset's total w, so their gains are not equal. A "
            "gain has phi squared in it.": lambda w, subsets: _shares(
                [sum(w[k] for k in subset) for subset in subsets]
            ),
            "The sizes of a subset share one theta. Add their w before you take the root.": (
                lambda w, subsets: _shares([sum(w[k] ** 0.5 for k in subset) for subset in subsets])
            ),
            "The proportions are right. Now scale them to add up to 1.": (
                lambda w, subsets: [sum(w[k] for k in subset) ** 0.5 for subset in subsets]
            ),
        },
        generate=_separate_subsets,
    ),
    "Each size is in only one subset, so its theta is that subset's phi. Write down the gain of "
    "the subset 2+3 in terms of its phi.",
    "A subset's gain is (the sum of its w) / phi**2. All the gains must be the same number. What "
    "must phi be proportional to?",
    "Take the square root of each subset's total w. Then divide by the sum of those roots.",
)
def best_phi(w: Mapping[int, float], subsets: Sequence[tuple[int, ...]]) -> Floats:
    """The best probability for each subset, when no two subsets share a size."""
    roots = np.sqrt([sum(w[size] for size in subset) for subset in subsets])
    return roots / roots.sum()


@exercise(
    matching(
        [
            (np.array([0.8, 0.5]), 0.9, 0.5),
            (np.array([0.4]), 0.5, 1.0),
            (np.array([1, 1, 1e-6]), 1.0, 1.0),
            (np.array([0.9, 0.1, 0.6]), 0.7, 0.3),
        ],
        {
            "The 2 in the denominator is missing.": lambda *args: 2 * class_age(*args),
            "Put brackets round the whole denominator, (2 * theta * q).": (
                lambda v, q, theta: class_age(v, 1 / q, 1 / theta)
            ),
            "q is missing: a try succeeds with probability q * v.": (
                lambda v, q, theta: class_age(v, 1, theta)
            ),
            "theta is missing: the size is drawn in only that share of slots.": (
                lambda v, q, theta: class_age(v, q, 1)
            ),
            "That equals the mean gap, beta / (theta * q), and not the average age. Check S: it "
            "is the sum of the squares of 1 / v.": lambda v, q, theta: np.sum(1 / v) / q / theta,
            "The 1/2 has already cancelled against the variance. Do not add it again.": (
                lambda *args: class_age(*args) + 0.5
            ),
        },
        generate=lambda rng, size: (
            rng.uniform(0.05, 1, 2 * size).round(2),
            *rng.uniform(0.1, 1, 2).round(2).tolist(),
        ),
    ),
    "Work out `beta = np.sum(1 / v)` first.",
    "The bracket is `np.sum(1 / v**2) / beta + beta`. Divide it by 2 * theta * q.",
)
def class_age(v: Floats, q: float, theta: float) -> float:
    """Lemma 2: the average age of each request of one size."""
    beta = np.sum(1 / v)
    return (np.sum(1 / v**2) / beta + beta) / (2 * theta * q)


@exercise(
    matching(
        [([2, 3, 4, 5], 5), ([2, 3, 4, 5], 8), ([2, 3, 4, 5], 20), ([2, 4, 7], 9), ([2], 9)],
        {
            "The subset of all the sizes is missing. Does your range reach len(sizes)?": (
                lambda sizes, m: [c for c in maximal(sizes, m) if len(c) < len(sizes)]
            ),
            "Those all fit, but some have room for another size. Keep only the maximal.": _fitting,
            "Maximal does not mean full. Registers may stay idle, if no other size fits.": (
                lambda sizes, m: [c for c in _fitting(sizes, m) if sum(c) == m]
            ),
        },
        same=lambda got, expected: sorted(map(sorted, got)) == sorted(map(sorted, expected)),
        generate=_some_sizes,
    ),
    "Go through `combinations(sizes, n)` for each n from 1 up, and work out the registers left "
    "free.",
    "Keep a subset if `free >= 0` and `all(k > free for k in sizes if k not in subset)`.",
    library=[theory.maximal_subsets, maximal_subsets_of],
)
def maximal(sizes: Sequence[int], memory: int) -> list[tuple[int, ...]]:
    """The subsets of sizes that fit, and have no room for another size."""
    found = []
    for n in range(1, len(sizes) + 1):
        for subset in combinations(sizes, n):
            free = memory - sum(subset)
            if free >= 0 and all(k > free for k in sizes if k not in subset):
                found.append(subset)
    return found
