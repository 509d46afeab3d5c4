"""The tour: its length, and that what it says is true of its pictures."""

import re
from statistics import median

import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu.course import the_course
from qswitch_edu.course.l00_start_here import exercises as lesson00
from qswitch_edu.course.l00_start_here import tour
from qswitch_edu.teacher import editions
from qswitch_edu.widgets.assets import unpack

CELLS = editions.read(the_course().first).cells
LONG_RUN = {  # SSR, SMW and MMA, with all four requests
    3: [9.73, 7.45, 7.47],
    4: [6.06, 5.35, 7.47],
    5: [6.06, 5.35, 4.21],
    6: [4.76, 4.76, 4.21],
}


def words_in(text):
    text = re.sub(r"<details>.*?</details>|<[^>]+>|\]\([^)]*\)", "", text, flags=re.DOTALL)
    return sum(any(map(str.isalnum, word)) for word in text.split())


def long_runs(data):
    """The middle of each figure, which may be a range."""
    shown = (lane["long_run"].removeprefix("≈ ").split("–") for lane in data["lanes"])
    return [median(map(float, ends)) for ends in shown]


def the_policy():
    names = {"tour": tour}
    exec(next(x.source for x in CELLS if x.source.startswith("def")).split("\n\n")[0], names)
    return names["mine"]


def test_the_tour_is_short():
    stretches = [0]
    for cell in CELLS:
        if cell.cell_type == "markdown":
            stretches[-1] += words_in(cell.source)
        elif cell.source.startswith("ex."):
            question = getattr(lesson00, cell.source[3:])
            stretches[-1] += words_in(" ".join([question.text, *question.answers]))
        else:
            stretches.append(0)
    assert stretches[0] <= 50
    assert median(stretches[1:-1]) <= 60
    assert sum(stretches) <= 900


def test_always_the_best_links_serves_the_most_and_its_average_doubles():
    (trace,) = tour.always_the_best().traces
    assert trace.scheduled[:, 0].all() and trace.switch.success.argmax() == 0
    assert trace.running_mean[39] / trace.running_mean[19] == pytest.approx(2, abs=0.15)


def test_the_die_favours_weak_links():
    odds = unpack(tour.roll_a_die().view.data)["lanes"][0]["frames"][0]["working"]["bars"]
    assert odds == pytest.approx([0.28, 0.35, 0.37], abs=0.005)
    assert (np.diff(tour.PAIRS.success) < 0).all()


def test_smw_usually_picks_the_oldest_and_keeps_trying():
    view = tour.look_first()
    ssr, smw = view.traces
    assert long_runs(unpack(view.view.data)) == pytest.approx([6.69, 4.52], abs=0.1)
    assert smw.running_mean[view.slot - 1] < ssr.running_mean[view.slot - 1]
    assert 0.7 < (smw.age[smw.scheduled] == smw.age.max(axis=1)).mean() < 1
    failed = (smw.scheduled & ~smw.served)[:-1]
    assert smw.scheduled[1:][failed].mean() > 0.8


def test_with_four_registers_smw_takes_one_size_and_mma_one_request():
    smw, mma = tour.one_of_each().traces
    assert {tuple(smw.switch.size[row]) for row in smw.scheduled} == {(2, 2), (3,)}
    assert {tuple(mma.switch.size[row]) for row in mma.scheduled} == {(2,), (3,)}


def test_only_mma_gains_from_a_fifth_register_in_the_long_run_and_on_screen():
    view = tour.more_memory()
    for data, ages in zip(unpack(view.view.data)["choices"], LONG_RUN.values(), strict=True):
        assert long_runs(data) == pytest.approx(ages, abs=0.11)
    for memory in 4, 5:
        so_far = [x.running_mean[view.slot - 1] for x in view.choices[f"{memory} registers"]]
        assert np.argsort(so_far).tolist() == np.argsort(LONG_RUN[memory]).tolist()
    used = [x.scheduled @ x.switch.size for x in view.choices["5 registers"]]
    assert used[0].max() == used[1].max() == 4 and used[2].min() == 5


def test_on_the_papers_switch_mma_usually_leads_at_first_and_smw_later():
    ssr, smw, mma = map(np.array, tour.paper_ages().values())
    memory = np.array(tour.MEMORIES)
    assert len(tour.five_labs().traces[0].switch.requests) == 26
    assert (mma < smw)[memory <= 14].mean() > 0.6
    assert np.ptp(mma[memory >= 14]) < 1e-6 < mma[memory == 13] - mma[-1]
    assert (smw < mma)[memory >= 16].all() and (smw <= ssr).all()
    for m in 5, 8, 12, 20:
        careful = qs.estimate(qs.scenarios.five_users(m), qs.smw, 0.005, seed=2).mean
        assert smw[m - 5] == pytest.approx(careful, rel=0.015)


def test_the_policy_to_edit_beats_all_three_in_the_long_run_and_on_screen():
    for mine, *others in tour.race(the_policy()).choices.values():
        assert (mine.scheduled == qs.record(mine.switch, qs.oldest_first, 80, 1).scheduled).all()
        assert all(mine.running_mean[-1] < other.running_mean[-1] for other in others)
        assert qs.estimate(mine.switch, qs.oldest_first, seed=1).mean < min(
            LONG_RUN[mine.switch.memory]
        )


def test_some_broken_links_push_the_average_above_the_mark_but_not_those_on_show():
    view = tour.take_hold()
    (run,) = view.traces
    slots = set()
    for t, r in zip(*run.served.nonzero()):
        users = run.switch.requests[r]
        if run.what_if(t + 1, request=users, lle={users[0]: False}).running_mean[-1] > 3.5:
            slots.add(t + 1)
    assert f"{run.running_mean[-1]:.2f}" == "2.96"
    assert slots == {6, 8} and view.slot == 7
