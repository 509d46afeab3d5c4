"""The stepper, the explorer, the game and the plots of runs, on switches beyond the paper."""

import re
from itertools import pairwise

import numpy as np
import pytest
from matplotlib.figure import Figure

import qswitch_edu as qs
from qswitch_edu.narration.scenes import Fate, blocks, scenes
from qswitch_edu.narration.side_by_side import titles
from qswitch_edu.widgets.assets import unpack
from qswitch_edu.widgets.stills import stepper_figure

from ..cases import always

IMPORTANT, LASTING, QUEUES = map(qs.scenarios.example, ["important", "lasting", "queues"])
NEVER = 1e-30
STUCK = qs.Switch([1, NEVER], 1, 2, lifetime=3, coherence=10)
Module = qs.policies.Module


def fickle(switch, age, rng, state):
    """It usually keeps those that hold a qubit, and fills up at random."""
    chosen = []
    for r in np.argsort(rng.random(len(age)) - 0.6 * state.held.any(axis=1)):
        if switch.size[[*chosen, r]].sum() <= switch.memory:
            chosen.append(r)
    return chosen


def lane_of(trace):
    return unpack(qs.widgets.stepper(trace, layout="overview").view.data)["lanes"][0]


def axes():
    return Figure().subplots()


@pytest.mark.parametrize("modular", [False, True])
def test_a_waiting_qubit_stays_in_its_register(modular):
    modules = qs.policies.modular([Module(6, qs.ssr, [3]), Module(5, qs.ssr, [2])])
    trace = qs.record(LASTING.replace(memory=11), modules if modular else fickle, 300, seed=1)
    told, stayed, split = list(scenes(trace)), 0, False
    for t, (before, now) in enumerate(pairwise(told), 1):
        kept = {
            (x.request, x.user - 1): x.position for x in before.registers if x.fate == Fate.KEPT
        }
        assert set(kept) == set(zip(*trace.held[t].nonzero()))
        assert len({x.position for x in now.registers}) == len(now.registers)
        for x in now.registers:
            assert x.waited == trace.held[t, x.request, x.user - 1]
            assert not x.waited or x.position == kept[x.request, x.user - 1]
            assert x.position < 11 and (not modular or (x.position < 6) == (x.request >= 6))
            stayed += x.waited > 0
        split |= len(blocks(now.registers)) > trace.scheduled[t].sum()
    assert stayed > 100 and (split or modular)


def test_the_sentences_count_the_qubits_that_the_registers_show():
    trace = qs.record(LASTING.replace(arrivals=0.02), fickle, 300, seed=2)
    for t, scene in enumerate(scenes(trace)):
        fates, words = [x.fate for x in scene.registers], " ".join(map(str, scene.words))
        counts = {
            r"kept (\d+)": fates.count(Fate.KEPT),
            r"holds (\d+)": fates.count(Fate.KEPT),
            r"lifetime of (\d+)": fates.count(Fate.EXPIRED),
            r"already held (\d+)": sum(x.waited > 0 for x in scene.registers),
            r"lost (\d+)": np.count_nonzero(trace.held[t, ~trace.scheduled[t]]),
        }
        for pattern, count in counts.items():
            assert sum(map(int, re.findall(pattern, words))) == count
        assert ("no job for" in words) == (Fate.NO_JOB in fates)
        assert ("No job arrived" in words) != trace.arrived[t].any()
        assert "wiped" not in words and "discarded" not in words


def test_a_qubit_waits_fades_and_expires_and_is_tried_only_once():
    lane = lane_of(qs.record(STUCK, always(0), 4, seed=1))
    assert [frame["registers"][0][3:] for frame in lane["frames"]] == [
        ["kept", None],
        ["kept", None, 1],
        ["expired", None, 2],
        ["kept", None],
    ]
    assert lane["tallies"][-1] == [[2, 2], [0, 4]]
    intact = (np.array(lane["shades"]) - 0.1) / 0.6  # the range of shades that is drawn
    assert intact == pytest.approx([1, 0.905, 0.819], abs=0.01)  # exp(-waited / 10)


def test_queues_show_backlogs_and_an_empty_one_tries_nothing():
    trace = qs.record(qs.Switch([1, 1], NEVER, 2, arrivals=1), always(0), 3, seed=1)
    lane = lane_of(trace)
    assert (lane["ages"], lane["average"]) == ([[0], [1], [2], [3]], ["0.00", "0.50", "1.00"])
    assert lane["tallies"][-1] == [[2, 2], [2, 2]]
    assert lane["frames"][0]["words"][1] == ["No link was tried.", "There was no job for {1,2}."]
    assert qs.plots.trajectories(trace, axes()).lines[0].get_ydata().tolist() == [0, 1, 2]
    assert not qs.plots.star(trace, axes(), slot=1).lines


def test_only_a_stable_queue_has_a_long_run_backlog():
    stable, unstable = (
        lane_of(qs.record(qs.Switch([1, 1], 0.5, 2, arrivals=a), qs.ssr, 5))["long_run"]
        for a in (0.2, 0.7)
    )
    assert float(stable.removeprefix("≈ ")) == pytest.approx(0.2 * 0.8 / (0.5 - 0.2), abs=0.1)
    assert unstable == "unstable"


def test_importance_weighs_the_mean_and_stars_the_requests():
    trace = qs.record(qs.scenarios.three_users().replace(importance={(1, 3): 5}), always(0), 9, 1)
    lane = lane_of(trace)
    assert (lane["stars"], lane["star_key"]) == ([1], "★ importance 5")
    assert lane["mean"][8] == round(np.average(trace.age[8], weights=[1, 5, 1, 1]), 1)


@pytest.mark.parametrize(
    ("switch", "label", "closed_form"),
    [
        (IMPORTANT, "weighted age so far", True),
        (LASTING, "average age so far", False),
        (QUEUES, "average backlog so far", False),
    ],
)
def test_the_running_mean_says_what_it_averages(switch, label, closed_form):
    ax = qs.plots.running_mean(qs.record(switch, qs.ssr, 20, seed=1), axes())
    assert (ax.get_ylabel(), len(ax.lines)) == (label, 1 + closed_form)


@pytest.mark.parametrize(
    ("switch", "fates"),
    [
        (IMPORTANT, {"discarded"}),
        (LASTING, {"waits", "expired"}),
        (QUEUES, {"discarded", "no job"}),
    ],
)
def test_the_register_plot_lists_only_the_fates_that_can_happen(switch, fates):
    legend = qs.plots.registers(qs.record(switch, qs.mma, 20, seed=1), axes()).get_legend()
    assert {x.get_text() for x in legend.texts} == {"served", "swap failed", "link failed"} | fates


@pytest.mark.parametrize(
    ("switch", "wanted"),
    [
        (STUCK, {"expired", "Ages after the slot"}),
        (STUCK.replace(p=[1, 1]), {"✓ F = 1.000"}),
        (STUCK.replace(arrivals=1e-8), {"no job", "Backlogs after the slot", "Backlog (jobs)"}),
        (IMPORTANT, {"solid: scheduled · ★ importance 10"}),
    ],
)
def test_the_stills_show_the_wider_model(switch, wanted):
    trace = qs.record(switch, always(0), 5, seed=1)
    data = unpack(qs.widgets.stepper(trace, layout="overview").view.data)
    assert wanted <= {text.get_text() for text in stepper_figure(data, 3, 3).axes[0].texts}


def test_runs_side_by_side_are_told_apart_or_refused():
    runs = [qs.record(s, qs.mma, 2, 1) for s in (LASTING, LASTING.replace(lifetime=8))]
    assert titles(runs) == ("MMA, lifetime 4", "MMA, lifetime 8")
    with pytest.raises(ValueError, match="have queues and some do not"):
        qs.widgets.stepper(runs, qs.record(LASTING.replace(arrivals=0.1), qs.mma, 2, 1))


@pytest.mark.parametrize(
    ("switch", "changes", "expected"),
    [
        (QUEUES.baseline, {}, {}),
        (IMPORTANT, {"importance": 4}, {"importance": np.minimum(IMPORTANT.importance, 4)}),
        (LASTING, {"lifetime": 2, "coherence": 5}, {"lifetime": 2, "coherence": 5}),
        (QUEUES, {"arrivals": 0.03}, {"arrivals": 0.03}),
    ],
)
def test_the_explorer_has_a_control_for_each_relaxation(switch, changes, expected):
    panel = qs.widgets.explorer(switch, always(0), slots=3)
    handles = unpack(panel.view.data)["sandbox"]
    assert panel.switch == switch
    assert {slider["name"] for slider in handles["wider"]} == set(changes)
    assert (handles["reuse"] is None) == (switch is LASTING)
    assert ("Max-weight" in handles["menu"]) == (switch is QUEUES)
    for name, value in changes.items():
        panel.act("wider", name=name, value=value)
    assert panel.traces[0].switch == switch.replace(**expected)


def test_with_queues_the_games_score_is_the_backlog():
    game, rival = qs.widgets.game(QUEUES, slots=12), qs.record(QUEUES, qs.max_weight, 12, seed=1)
    assert game.still() and game.scores["You"] == 0
    for mask in rival.scheduled:
        game.play(mask)
    left = np.mean([*rival.backlog[1:], rival.final_backlog])
    assert game.scores["You"] == game.scores["Max-weight"] == pytest.approx(left)


def test_a_held_lle_raises_the_games_chance_of_service():
    game = qs.widgets.game(qs.Switch([0.999, 0.001], 0.5, 2, lifetime=3), rivals=[])
    game.play([0])
    assert unpack(game.view.data)["success"] == pytest.approx([0.0005])
