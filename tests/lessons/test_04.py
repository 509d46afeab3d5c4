import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu.exercises import lesson04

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
