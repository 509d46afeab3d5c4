from itertools import combinations

import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu.course.l04_you_schedule import diagrams as draw
from qswitch_edu.course.l04_you_schedule import exercises as lesson04

GAME = qs.Switch(
    [0.95, 0.9, 0.8, 0.6],
    {2: 0.9, 3: 0.8},
    6,
    [(1, 2), (1, 3), (2, 3), (3, 4), (1, 2, 3), (2, 3, 4)],
)


def test_the_obvious_plan_is_last_within_ten_slots():
    game = qs.widgets.game(GAME, seed=1)
    for _ in range(10):
        game.play(np.argsort(-GAME.success)[:3])
    assert max(game.scores, key=game.scores.get) == "You"


@pytest.mark.parametrize("tilt", [-1e-3, 1e-3])
def test_how_often_the_weaker_policy_wins_however_ties_are_broken(tilt):
    def mine(switch, age, rng):
        return lesson04.oldest_that_fit(switch, age + tilt * np.arange(6), rng)

    a, b = (lesson04.game_scores(GAME, policy) for policy in (mine, qs.mma))
    lost = (a > b + 1e-9).mean(axis=0)
    assert 0.18 <= lost[9] <= 0.32
    assert 0.09 <= lost[19] <= 0.22
    assert lost[149] < 0.04
    mean, halfwidth = lesson04.lead(a[:, 9], b[:, 9])
    assert mean > halfwidth
    assert np.corrcoef(a[:, 9], b[:, 9])[0, 1] > 0.4


def test_the_worked_example_of_a_score():
    game = qs.widgets.game(GAME, seed=1)
    game.play([0, 1])
    assert sorted(game.trace.final_age) == [1, 1, 2, 2, 2, 2]
    assert f"{game.scores['You']:.2f}" == "1.67"
    game.play([])
    assert f"{game.scores['You']:.2f}" == "2.17"


def test_the_three_schedules_are_what_their_names_say():
    age = np.array([3, 3, 2, 4, 6, 5])
    saving = GAME.success * age
    assert lesson04.oldest_that_fit(GAME, age, None) == [4, 5]
    assert lesson04.oldest_that_fit(GAME, saving, None) == [4, 0]
    every = [list(picks) for n in (1, 2, 3) for picks in combinations(range(6), n)]
    fitting = [picks for picks in every if GAME.size[picks].sum() <= GAME.memory]
    assert max(fitting, key=lambda picks: saving[picks].sum()) == [0, 1, 3]
    assert lesson04.largest_saving(GAME, age, None) == [0, 1, 3]
    assert [saving[picks].sum().round(1) for picks in ([4, 0], [0, 1, 3])] == [5.6, 6.1]


def test_the_myopic_policy_is_close_to_oldest_first_and_behind_whittle():
    policies = lesson04.oldest_that_fit.reference, lesson04.largest_saving.reference, qs.whittle
    oldest, myopic, whittle = (qs.estimate(GAME, x, precision=0.01, seed=1).mean for x in policies)
    assert myopic == pytest.approx(oldest, rel=0.04)
    assert whittle < myopic - 0.05


def test_the_table_of_luck_is_the_one_that_each_policy_meets():
    marks = np.reshape([text.get_text() for text in draw.same_luck(GAME, [qs.mma]).texts], (8, 6))
    for policy in qs.mma, qs.smw, qs.ssr:
        trace = qs.record(GAME, policy, slots=8, seed=1)
        assert (trace.served == (trace.scheduled & (marks == "✓"))).all()
