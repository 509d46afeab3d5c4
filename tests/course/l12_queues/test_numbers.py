from itertools import combinations

import numpy as np
import pytest
from pytest import approx

import qswitch_edu as qs
from qswitch_edu.course.l12_queues import diagrams as draw
from qswitch_edu.course.l12_queues import exercises as ex
from qswitch_edu.course.l12_queues import sliders

ONE = qs.Switch([1, 0.5], 1, 2, arrivals=0.3)
TWO = qs.Switch([1, 0.8, 0.4], 1, 2, [(1, 2), (1, 3)], arrivals=[0.56, 0.08])


def shares(a, s, longest=300):
    """The long-run share of each backlog, from the chain of exercise 1's rule."""
    moves = np.zeros((longest + 1, longest + 1))
    for n in range(longest + 1):
        for new, works in np.ndindex(2, 2):
            moves[n, min(max(n - works, 0) + new, longest)] += (1 - a, a)[new] * (1 - s, s)[works]
    return np.linalg.matrix_power(moves, 2**16)[0]


@pytest.mark.parametrize(
    "a, s, backlog",
    [
        (0.3, 0.5, 1.05),
        (0.45, 0.5, 4.95),
        (0.4, 0.5, 0.4 * 6),
        (0.56, 0.6, 6.16),
        (0.08, 0.1, 3.68),
    ],
)
def test_the_backlogs_in_the_text_are_those_of_the_chain(a, s, backlog):
    assert shares(a, s) @ np.arange(301) == approx(backlog) == a * (1 - a) / (s - a)


def test_the_bars_are_the_chains_shares():
    bars = [bar.get_height() for bar in draw.chain(0.3, 0.5).containers[0]]
    assert bars == approx(shares(0.3, 0.5)[:5])
    assert (bars[0], bars[2] / bars[1]) == approx((0.4, 3 / 7))


def test_littles_picture_has_five_jobs_and_eleven_squares():
    trace = qs.record(ONE, qs.oldest_first, slots=16, seed=46)
    assert trace.arrived.sum() == trace.served.sum() == 5
    assert trace.backlog.sum() == len(draw.little(trace).patches) == 11


def test_exercise_1_follows_the_switchs_own_rule():
    trace = qs.record(ONE.replace(p=[1, 1]), qs.oldest_first, slots=50, seed=1)
    lengths = ex.queue_lengths(trace.arrived[:, 0].astype(int), [1] * 50)
    assert lengths[:-1] == trace.backlog[:, 0].tolist()


@pytest.mark.parametrize("places", [1, 2, 3])
@pytest.mark.parametrize("arrivals", [[0.1] * 6, [0.5, *[0.02] * 5]])
def test_exercise_2_agrees_with_the_linear_program(places, arrivals):
    switch = qs.Switch([0.9, 0.8, 0.7, 0.6], 0.9, 2 * places, [*combinations(range(1, 5), 2)])
    switch = switch.replace(arrivals=arrivals)
    load = ex.load_of(switch.arrivals, switch.success, places)
    assert load == approx(1 / qs.theory.max_load(switch))


def test_smw_schedules_an_empty_queue_in_slot_46_although_the_load_is_below_1():
    trace = qs.record(TWO, qs.smw, slots=100, seed=1)
    assert qs.theory.max_load(TWO) == approx(1 / 0.9)
    assert trace.backlog[45].tolist() == [21, 0]
    assert trace.scheduled[45].tolist() == [False, True]


def test_skipping_empty_queues_rescues_the_two_pairs():
    def skipping(switch, age, rng, state):
        return qs.smw(switch, age * (state.backlog > 0), rng)

    assert qs.record(TWO, skipping, slots=4000, seed=1).backlog[-1000:].sum(axis=1).min() == 0


def test_max_weights_drift_obeys_the_bound():
    a, s = TWO.arrivals, TWO.success
    for backlog in map(np.array, np.ndindex(30, 30)):
        drift = ex.queue_drift(backlog, a, s, ex.heaviest([[0], [1]], s, backlog))
        assert drift <= 1 - (1 - 0.9) / 0.9 * a @ backlog
        assert drift < 0 or backlog.max() < 14
    assert a / s / 0.9 @ (s * [3, 5]) == approx(2.31, abs=0.005)


def test_pairs_first_is_unstable_where_max_weight_is_not():
    def pairs_first(switch, age, rng, state):
        return [0, 1] if state.backlog[:2].any() else [2]

    switch = qs.Switch([1] * 4, 1, 4, [(1, 2), (3, 4), (1, 2, 3, 4)], arrivals=0.45)
    assert qs.theory.max_load(switch) == approx(1 / 0.9)
    trace = qs.record(switch, pairs_first, slots=3000, seed=1)
    assert trace.served[:, 2].mean() == approx(0.30, abs=0.03)
    assert qs.record(switch, qs.max_weight, slots=3000, seed=1).backlog.max() < 40


def test_halving_the_spare_capacity_adds_about_three_quarters_to_the_delay():
    four = qs.scenarios.example("queues")
    edge = four.arrivals * qs.theory.max_load(four)
    switches = [four.replace(arrivals=edge * load) for load in (0.8, 0.9, 0.95)]
    delay = qs.sweep(switches, [qs.max_weight], seed=1, slots=3500, warmup=2000, runs=80).delay
    assert delay[1:, 0] / delay[:-1, 0] == approx([1.75, 1.75], abs=0.1)


def test_the_star_opens_at_the_texts_arrivals():
    figure = sliders.capacity_region(TWO, ex.load_of.reference)
    figure.draw(ax := qs.plots.axes(), **{name: x.value for name, x in figure.inputs.items()})
    assert [text.get_text() for text in ax.texts] == ["load 0.90"]


def test_taking_the_oldest_falls_behind():
    backlog = qs.record(TWO, ex.oldest, slots=2000, seed=1).backlog[:, 0]
    assert backlog[29] > 5 and backlog[-1] > 500


def test_from_the_opening_slot_the_queue_grows_and_then_drains():
    backlog = qs.record(ONE, qs.oldest_first, slots=80, seed=46).backlog[29:, 0]
    assert backlog.max() >= backlog[0] + 4
    assert backlog[backlog.argmax() :].min() == 0
