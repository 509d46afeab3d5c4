import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu.course.l03_age import diagrams as draw
from qswitch_edu.course.l03_age import exercises as lesson03
from qswitch_edu.scenarios import three_labs

approx = pytest.approx


def test_in_the_opening_run_greedy_starves_every_request_of_lab_3():
    switch = three_labs(memory=3)
    trace = qs.record(switch, lambda switch, *_: [switch.success.argmax()], 60, seed=1)
    assert trace.served.any(axis=0).tolist() == [3 not in request for request in switch.requests]
    assert switch.success.max() == approx(0.65, abs=0.005)
    assert np.sort(switch.size)[:2].sum() > switch.memory


def test_what_the_oldest_costs_and_gains():
    switch = three_labs(memory=3)
    s = switch.success  # the requests take turns, so a gap is a sum of four geometric waits
    mean, variance = sum(1 / s), sum((1 - s) / s**2)
    result = qs.estimate(switch, lesson03.the_oldest.reference, precision=0.01, seed=1)
    exact = (mean + 1) / 2 + variance / (2 * mean)
    assert exact == approx(6, abs=0.3) and abs(result.mean - exact) < result.halfwidth
    assert [result.throughput, 4 / mean] == approx([0.41, 0.41], abs=0.006)


def test_equal_gaps_win():
    ages = [lesson03.average_age([first, 10 - first]) for first in range(1, 10)]
    assert (ages[0], ages[4], min(ages)) == (4.6, 3, 3)


@pytest.mark.parametrize("gaps, wait", [([2, 18], 8.2), ([2 / 1.5, 18 / 1.5], 5.5), ([10], 5)])
def test_the_wait_for_a_bus(gaps, wait):
    rng = np.random.default_rng(1)
    buses = rng.choice(gaps, 50_000).cumsum()
    arrivals = rng.uniform(0, buses[-1], 200_000)
    assert (buses[buses.searchsorted(arrivals)] - arrivals).mean() == approx(wait, abs=0.06)


def test_the_ten_bars_and_the_four_staircases():
    bars = [bar.get_height() for bar in draw.age_rule().containers[0]]
    assert (sum(bars), bars[6]) == (24, 4)
    assert sum(x.get_height() == 1 for x in draw.gap_timeline([3, 1, 4, 2]).patches) == 20
    assert [lesson03.average_age(gaps) for gaps in ([3, 1, 4, 2], [2, 6], [4])] == [2, 3, 2.5]


def test_service_with_probability_one_tenth():
    gaps = np.random.default_rng(1).geometric(0.1, 200_000)
    assert gaps.var() == approx(90, rel=0.02)
    assert (gaps > 20).mean() == approx(1 / 8, abs=0.01)
    assert lesson03.average_age(gaps.tolist()) == approx(10, rel=0.02)
    assert lesson03.average_age([10]) == 5.5


def test_the_timetables_formula_agrees_with_the_simulator():
    def every_fourth(switch, age, rng, state):
        return [0] * (state.slot % 4 == 0)

    trace = qs.record(qs.Switch([0.8, 1], 1, 2), every_fourth, slots=20_000, seed=1)
    assert lesson03.age_on_timetable(4, 0.8) == approx(3.5)
    assert trace.age.mean() == approx(3.5, rel=0.04)


def test_no_request_is_named_the_worst_when_they_take_turns():
    switch = three_labs(memory=3)
    assert qs.estimate(switch, qs.oldest_first, 0.02, seed=1).worst.startswith("all near 6.")
    assert qs.estimate(switch, qs.ssr, 0.02, seed=1).worst.startswith("{1,2,3} at ")


def test_on_paper_alternating_saves_only_on_uneven_gaps():
    assert lesson03.average_age([2, 6]) == lesson03.average_age([5]) == 3
    switch = qs.Switch([1, 1, 0.5], 1, 2, requests=[(1, 2), (1, 3)])

    def coin(switch, age, rng):
        return [int(rng.integers(2))]

    def alternate(switch, age, rng, state):
        return [state.slot % 2]

    for policy, ages in (coin, [2, 4]), (alternate, [1.5, 3.5]):
        result = qs.estimate(switch, policy, seed=1, slots=2000, tails=True)
        assert result.per_request == approx(ages, rel=0.04)
        assert result.tails.peak_age == approx([2, 4], rel=0.03)
