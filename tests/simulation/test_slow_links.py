"""Links that change slowly. The exact ages come from the recursion for the mean age."""

from itertools import repeat

import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu.simulation.links import swing_time

PAIR = qs.Switch([0.9, 0.8], q=0.9, memory=2)


def day_and_night(day, night, dimming=1 / 3):
    def links(switch, rng):
        while True:
            yield from repeat(switch.p, day)
            yield from repeat(switch.p * dimming, night)

    return links


def rare_spells(switch, rng):
    while True:
        yield from repeat(switch.p, rng.geometric(1 / 5000))
        yield from repeat(switch.p * 0.3, rng.geometric(1 / 100))


def outages_under_noise(switch, rng):
    while True:
        yield from switch.p * rng.uniform(0.7, 1, (9950, 2))
        yield from np.zeros((50, 2))


@pytest.mark.slow
def test_day_and_night_have_their_exact_age():
    result = qs.estimate(PAIR, qs.ssr, 0.05, seed=1, runs=3, links=day_and_night(720, 720))
    assert result.converged and abs(result.mean - 7.610) <= result.halfwidth


@pytest.mark.parametrize(
    ("links", "cycle"),
    [
        (day_and_night(150, 150), 300),
        (day_and_night(43_200, 43_200), 86_400),
        (day_and_night(9950, 50, dimming=0), 10_000),
        (outages_under_noise, 10_000),
        (rare_spells, 5100),
    ],
)
def test_the_swing_time_is_at_least_a_third_of_a_cycle(links, cycle):
    assert swing_time(links, PAIR, seed=1) > cycle / 3


def test_links_that_never_change_need_no_longer_runs():
    assert swing_time(lambda switch, rng: repeat(switch.p), PAIR, seed=1) < 10


@pytest.mark.parametrize(
    ("arrivals", "lengths"), [(None, {"budget": 10_000}), (0.2, {"slots": 300, "warmup": 100})]
)
def test_runs_that_are_too_short_for_the_links_say_so(arrivals, lengths):
    switch = PAIR.replace(arrivals=arrivals)
    with pytest.warns(qs.ConvergenceWarning, match="slots to even out"):
        result = qs.estimate(
            switch, qs.ssr, seed=1, tails=True, links=day_and_night(720, 720), **lengths
        )
    halfwidths = result.score[1], result.halfwidth, *result.per_request_halfwidth
    assert np.isinf([*halfwidths, *result.tails.peak_age_halfwidth]).all()


def test_a_queue_that_fills_each_night_is_not_said_to_grow_and_has_its_exact_backlog():
    """Nothing is served at night, and everything by day. The chain gives the mean backlog."""
    night = 400
    chance, means = np.eye(1, 400)[0], []
    for served in [1] * night + [0] * night + [1] * night:
        means.append(chance @ np.arange(400))
        if served:
            chance = np.r_[chance[0] + chance[1], chance[2:], 0]
        chance = 0.75 * chance + 0.25 * np.roll(chance, 1)
    switch = qs.Switch([1, 1], 1, memory=2, arrivals=0.25)
    links = day_and_night(night, night, dimming=0)
    with pytest.warns(qs.ConvergenceWarning, match="had not settled"):
        result = qs.estimate(switch, qs.ssr, seed=1, runs=4, slots=8000, links=links)
    assert result.backlog == pytest.approx(np.mean(means[night:]), rel=0.06)
