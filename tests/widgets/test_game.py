import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu import widgets
from qswitch_edu.scenarios import five_users, three_users
from qswitch_edu.widgets.assets import unpack


def test_the_score_is_the_average_of_the_ages_that_the_moves_leave():
    game = widgets.game(qs.Switch([1, 1, 1], 1, 2, [(1, 2), (1, 3), (2, 3)]), [], slots=2)
    game.play([1])  # which leaves 2, 1, 2
    assert game.scores["You"] == pytest.approx(5 / 3)
    for last_move, total in ([0], 5 + 6), ([1], 5 + 7), ([], 5 + 8):
        game.play(last_move)
        assert game.result == f"Your average age was {total / 6:.2f}."
        game.undo()


def test_a_rival_that_remembers_plays_the_same_game_after_a_restart():
    class InTurn:
        turn = 0

        def __call__(self, switch, age, rng):
            self.turn += 1
            return [self.turn % len(age)]

    game = widgets.game(three_users(), [InTurn()], slots=5)
    first = game.rival_traces[0].scheduled
    game.restart()
    assert (game.rival_traces[0].scheduled == first).all()


def test_copying_a_rivals_moves_earns_its_score():
    game = widgets.game(five_users(), [qs.mma], 10, 3)
    for mask in qs.record(five_users(), qs.mma, 10, 3).scheduled:
        assert game.result == ""
        game.play(mask)
        assert game.scores["You"] == game.scores["MMA"]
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
