"""Runs share a batch only if their plain policy cannot tell."""

import itertools
import math
import random
from functools import partial

import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu.scheduling import described, knapsack
from qswitch_edu.scheduling.stateless import is_stateless
from qswitch_edu.theory import optimal_ssr

from ..cases import oldest

THREE_PAIRS = qs.Switch([1, 1, 1], 1, 2, [(1, 2), (1, 3), (2, 3)])
NOTEBOOK = {
    "np": np,
    "qs": qs,
    "math": math,
    "random": random,
    "knapsack": knapsack,
    "optimal_ssr": optimal_ssr,
    "described": described,
    "partial": partial,
    "itertools": itertools,
}


def defined(cell):
    exec(cell, names := dict(NOTEBOOK))
    return names["policy"]


@pytest.mark.parametrize(
    "cell",
    [
        "policy = lambda switch, age, rng: [np.argmax(age)]",
        "policy = lambda switch, age, rng: knapsack(switch, age / optimal_ssr(switch).mu)",
        "policy = described('Mine')(lambda switch, age, rng: qs.smw(switch, age, rng))",
        "POWER = 2\npolicy = lambda switch, age, rng: [np.argmax([h**POWER for h in age])]",
        "policy = partial(lambda switch, age, rng, first: [first], first=1)",
        "best = qs.Switch([1, 1], 1, 2).success\npolicy = lambda *_: [best.argmax()]",
        "def down(n): return n and down(n - 1)\npolicy = lambda *_: [down(3)]",
        "def policy(s, age, rng):\n  w = age * 2\n  return [max(range(3), key=lambda r: w[r])]",
    ],
)
def test_a_function_of_constants_and_libraries_is_stateless(cell):
    assert is_stateless(defined(cell))


TAKING_TURNS = [
    "n = 0\ndef policy(*_):\n  global n\n  n += 1\n  return [n % 3]",
    "turns = itertools.cycle(range(3))\npolicy = lambda *_: [next(turns)]",
    "turns = itertools.cycle(range(3))\npolicy = lambda *_: [next(turns) for _ in 'a']",
    "turns = (itertools.cycle(range(3)),)\npolicy = lambda *_: [next(turns[0])]",
    "turn = itertools.cycle(range(3)).__next__\npolicy = lambda *_: [turn()]",
    "n = np.zeros(1, int)\ndef policy(*_):\n  n[0] += 1\n  return n % 3",
    "def policy(s, a, r, seen=[]):\n  seen.append(0)\n  return [len(seen) % 3]",
    "def policy(*_, seen=[]):\n  seen.append(0)\n  return [len(seen) % 3]",
    "def policy(*_):\n  policy.n += 1\n  return [policy.n % 3]\npolicy.n = 0",
    "def policy(*_):\n  policy.x.append(0)\n  return [len(policy.x) % 3]\npolicy.x = []",
    "def policy(*_):\n  policy.__dict__['n'] += 1\n  return [policy.n % 3]\npolicy.n = 0",
    "def policy(*_):\n  setattr(policy, 'n', policy.n + 1)\n  return [policy.n % 3]\npolicy.n = 0",
    "n = 0\ndef turn():\n  global n\n  n += 1\n  return n % 3\npolicy = lambda *_: [turn()]",
    "def make(n):\n  def f(*_):\n    nonlocal n\n    n += 1\n    return [n % 3]\n  return f\n"
    "policy = make(0)",
    "def make(turns): return lambda *_: [next(turns)]\npolicy = make(itertools.cycle(range(3)))",
]


@pytest.mark.parametrize("cell", TAKING_TURNS)
def test_a_function_that_remembers_gets_each_runs_slots_in_order(cell):
    """Taking turns gives ages of 1, 2 and 3. Six runs side by side would each starve two pairs."""
    result = qs.estimate(THREE_PAIRS, defined(cell), seed=1, slots=90, runs=6)
    assert result.mean == pytest.approx(2)


def test_a_function_that_prints_shows_one_run_at_a_time(capsys):
    policy = defined("policy = lambda s, age, rng, state: print(state.slot) or [age.argmax()]")
    qs.estimate(THREE_PAIRS, policy, seed=1, slots=30, warmup=20, runs=2)
    assert capsys.readouterr().out.split() == [*map(str, range(1, 51))] * 2


@pytest.mark.parametrize("wider", [{}, {"lifetime": 3}, {"arrivals": 0.05}])
def test_a_stateless_policy_gets_the_estimate_of_its_vectorised_twin(wider):
    def worth(age, state):
        missed = state.last.scheduled & ~state.last.served if state.last else 0
        waiting = age if state.backlog is None else 9 * state.backlog
        return waiting + 3 * missed + state.held.sum(axis=-1)

    def plain(switch, age, rng, state):
        return [worth(age, state).argmax()]

    @qs.vectorised
    def twin(switch, age, rng, state):
        return np.arange(4) == worth(age, state).argmax(axis=1)[:, None]

    switch = qs.Switch([0.95] * 3, 0.9, 3, **wider)
    a, b = (qs.estimate(switch, policy, seed=1, slots=900, runs=8) for policy in (plain, twin))
    assert a.per_request.tolist() == b.per_request.tolist()


def test_runs_side_by_side_draw_different_numbers():
    """A request drawn one time in three has an average age of 3."""
    result = qs.estimate(THREE_PAIRS, lambda s, age, rng: [rng.integers(3)], seed=1, slots=1000)
    assert result.runs == 16 and 0.01 < result.halfwidth < 0.1
    assert abs(result.mean - 3) < result.halfwidth


def test_a_stateless_policy_hears_what_it_did_wrong():
    def resets(switch, age, rng):
        age[2] = 0
        return oldest(switch, age, rng)

    with pytest.raises(ValueError, match="read-only") as caught:
        qs.estimate(THREE_PAIRS, resets, slots=50, runs=2)
    assert "Work on age.copy()" in caught.value.__notes__[-1]
    with pytest.raises(ValueError, match=r"In slot 1, policy <lambda> chose .* take 4 registers"):
        qs.estimate(THREE_PAIRS, lambda *_: [0, 1], slots=50)
    with pytest.raises(ValueError, match=r"returned \[3\], but there is no request at position 3"):
        qs.estimate(THREE_PAIRS, lambda *_: [3], slots=50)
