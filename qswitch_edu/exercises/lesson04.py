"""Lesson 04: scheduling by hand."""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from ..model import Ages, Floats, Switch
from ..scenarios import five_users, three_users
from ..scheduling.protocol import Policy
from ..simulation import record
from ..widgets import Question
from .exercise import exercise
from .judges import close, matching, same_schedule

one_short_game = Question(
    "Over a long run on this switch, filling the memory oldest first beats MMA. The two play one "
    "game of 10 slots, on the same luck. How often does MMA win anyway?",
    {
        "Never: the luck is the same": "The luck is the same for each request, but the two players "
        "schedule different requests, and so meet different parts of it. MMA wins roughly one "
        "short game in four.",
        "About one game in four": "Ten slots hold only a few successes and failures, and a couple "
        "of them can outweigh the difference in skill. Longer games shrink the luck.",
        "Half the time: it is all luck": "Luck is large but it is not everything: the better rule "
        "wins roughly three short games in four, and nearly all long ones.",
    },
    right="About one game in four",
)


def game_scores(switch: Switch, policy: Policy, games: int = 60, slots: int = 150) -> Floats:
    """(games, slots): the game's score after each slot. Game i has seed i, whoever plays."""
    return np.array([record(switch, policy, slots, seed).running_mean for seed in range(games)])


@exercise(
    matching(
        [
            (three_users(5), [0]),
            (three_users(5), [1, 3]),
            (five_users(9), [25, 0]),
            (five_users(6), []),
        ],
        {
            "That is the number in use. Subtract it from switch.memory.": (
                lambda switch, picks: switch.size[picks].sum()
            ),
            "A request takes switch.size[r] registers, not one.": (
                lambda switch, picks: switch.memory - len(picks)
            ),
        },
    ),
    "`picks` holds positions. The request at position r takes `switch.size[r]` registers.",
    "Subtract `sum(switch.size[r] for r in picks)` from `switch.memory`.",
)
def registers_left(switch: Switch, picks: Sequence[int]) -> int:
    """The registers still free once the requests at these positions are scheduled."""
    return switch.memory - sum(switch.size[r] for r in picks)


def _until_one_does_not_fit(switch: Switch, age: Ages, rng: Generator) -> Ages:
    order = np.argsort(-age)
    return order[switch.size[order].cumsum() <= switch.memory]


@exercise(
    same_schedule(
        [three_users(4), three_users(5), five_users(8)],
        {
            "You stopped at the first request that did not fit. A smaller one further on may.": (
                _until_one_does_not_fit
            ),
            "A request that fills the memory exactly does fit: use <=.": (
                lambda switch, age, rng: oldest_that_fit(
                    switch.replace(memory=switch.memory - 1), age, rng
                )
            ),
            "You went from youngest to oldest. np.argsort sorts upwards: use -age.": (
                lambda switch, age, rng: oldest_that_fit(switch, -age, rng)
            ),
        },
    ),
    "`np.argsort(-age)` lists the positions from oldest to youngest.",
    "Start with `picks = []`. Go through that list, and append r if `switch.size[r]` is at most "
    "`registers_left(switch, picks)`. Do not stop early.",
)
def oldest_that_fit(switch: Switch, age: Ages, rng: Generator) -> list[int]:
    """From oldest to youngest, take each request that still fits."""
    picks, free = [], switch.memory
    for r in np.argsort(-age):
        if switch.size[r] <= free:
            picks.append(r)
            free -= switch.size[r]
    return picks


def _games(count: int, seed: int) -> tuple[Floats, Floats]:
    rng = np.random.default_rng(seed)
    shared = rng.uniform(3, 9, count)
    return (shared + rng.normal(0, 0.4, count)).round(1), (shared + 0.5).round(1)


@exercise(
    matching(
        [_games(30, 1), _games(40, 2)[::-1], _games(36, 3)],
        {
            "Your mean is right. The half-width needs its factor of 2.": (
                lambda a, b: (np.mean(b - a), np.std(b - a) / np.sqrt(len(a)))
            ),
            "The sign is reversed: a lead is their score minus yours.": lambda a, b: lead(b, a),
            "That is the spread of single games. Divide by the square root of their number.": (
                lambda a, b: (np.mean(b - a), 2 * np.std(b - a))
            ),
            "Divide by the square root of the number of games, not by the number.": (
                lambda a, b: (np.mean(b - a), 2 * np.std(b - a) / len(a))
            ),
            "That uses the variance. Use its square root, the standard deviation.": (
                lambda a, b: (np.mean(b - a), 2 * np.var(b - a) / np.sqrt(len(a)))
            ),
            "Subtract game by game first, so that shared luck cancels, then take the spread.": (
                lambda a, b: (np.mean(b - a), 2 * np.sqrt((a.var() + b.var()) / len(a)))
            ),
        },
        same=lambda got, expected: close(got, expected, tolerance=0.05),
    ),
    "Work with the differences, `their_scores - my_scores`: one number for each game.",
    "Return their mean, and 2 * their standard deviation / sqrt(number of games).",
)
def lead(my_scores: Floats, their_scores: Floats) -> tuple[float, float]:
    """My mean lead over paired games, and the half-width of its 95% interval."""
    difference = their_scores - my_scores
    return difference.mean(), 2 * difference.std(ddof=1) / np.sqrt(len(difference))
