"""Runs never share what each should own: the state of their links, or of their policy."""

import itertools
import sys
import threading

import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu.policies import Module, modular
from qswitch_edu.simulation.links import swing_time

PAIR = qs.Switch([0.99, 0.99], 1, 2)
MEASURED = [[0.99, 0.99]] * 369 + [[0, 0.99]] * 32


@pytest.mark.parametrize(
    "values", [MEASURED, [[0.9, 0.9]] * 20_000 + [[0.1, 0.1]] * 20_000], ids=["quick", "slow"]
)
@pytest.mark.parametrize(
    "links_from",
    [
        lambda shared: lambda switch, rng: shared,
        lambda shared: lambda switch, rng: (p for p in shared),
        lambda shared: lambda switch, rng: (np.multiply(p, rng.random()) for p in shared),
    ],
    ids=["itself", "wrapped", "with noise"],
)
def test_links_that_draw_on_one_iterator_are_refused(links_from, values):
    with pytest.raises(ValueError, match=r"share an iterator.*itertools.cycle\(measured\)"):
        qs.estimate(PAIR, qs.ssr, links=links_from(itertools.cycle(values)))


@pytest.mark.slow
def test_the_way_that_the_refusal_shows_gives_the_exact_age():
    def links(switch, rng):
        return itertools.cycle(MEASURED)

    result = qs.estimate(PAIR, qs.ssr, 0.1, seed=1, runs=4, links=links)
    assert result.converged and abs(result.mean - 2.339) <= result.halfwidth


def test_links_that_keep_a_generator_of_their_own_are_not_refused():
    class OwnDice:
        def __init__(self):
            self.rng = np.random.default_rng(1)

        def __call__(self, switch, rng):
            return itertools.repeat(self.rng.uniform(0.9, 1, 2))

    assert swing_time(OwnDice(), PAIR, seed=1) < 10


class Remembers:
    """It works out its weights once, from the first switch that it meets."""

    def __init__(self, kept):
        self.kept = kept
        self.weights = None

    def __call__(self, switch, age, rng):
        if self.weights is None:
            self.weights = switch.success**2
        return [(self.weights * age).argmax()]


@pytest.mark.parametrize(
    "kept",
    [np.random, {"deep": [threading.RLock()]}, sys.__stdout__],
    ids=["module", "lock", "log"],
)
def test_an_object_is_copied_around_a_part_that_cannot_be(kept):
    """On the second switch it should take turns, but the first one's weights would not."""
    switches = [qs.Switch([1, 1, p], 1, 2, [(1, 2), (1, 3)]) for p in (0.6, 1)]
    policy = Remembers(kept)
    table = qs.sweep(switches, [policy], seed=1, slots=100, runs=4)
    assert table.mean[1, 0] == pytest.approx(1.5)
    assert policy.weights is None


@pytest.mark.parametrize("wrap", [lambda x: x, lambda x: modular([Module(2, x, [2])])])
def test_an_object_whose_memory_cannot_be_copied_is_refused(wrap):
    policy = Remembers(turn for turn in itertools.count())
    with pytest.raises(ValueError, match="Remembers cannot be copied.*generator.*first call"):
        qs.estimate(PAIR, wrap(policy))
