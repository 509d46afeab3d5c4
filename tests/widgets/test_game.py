import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu import widgets
from qswitch_edu.scenarios import five_users, three_users
from qswitch_edu.widgets.assets import unpack


def test_copying_a_rivals_moves_earns_the_average_that_the_stepper_shows():
    game, rival = (
        widgets.game(five_users(), [qs.mma], 10, 3),
        qs.record(five_users(), qs.mma, 10, 3),
    )
    averages = unpack(widgets.stepper(rival).view.data)["lanes"][0]["average"]
    for mask, average in zip(rival.scheduled, averages):
        assert game.result == ""
        game.play(mask)
        assert [f"{score:.2f}" for score in game.scores.values()] == [average] * 2
    assert game.scores["You"] == pytest.approx(rival.age.mean())
    assert game.result == "You came 1st of 2, level with MMA."
    with pytest.raises(ValueError, match="ended"):
        game.play([])


def test_the_result_names_those_ahead_from_the_best():
    game = widgets.game(three_users(), [qs.ssr, qs.whittle], 20)
    for _ in range(20):
        game.play([])
    assert game.result == "You came 3rd of 3, behind Whittle and SSR."


def test_the_game_refuses_to_overfill_and_can_undo_and_restart():
    game = widgets.game(three_users(4))
    game.play([0, 1])
    lane = unpack(game.view.data)["lane"]
    with pytest.raises(ValueError, match="memory is 4"):
        game.play([0, 3])
    game.play(np.array([3]))
    game.undo()
    assert (game.moves, unpack(game.view.data)["lane"]) == ([[0, 1]], lane)
    game.restart()
    game.undo()
    assert (game.moves, game.scores["You"]) == ([], 1)
