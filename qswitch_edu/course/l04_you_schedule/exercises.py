"""Lesson 04: scheduling by hand."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.random import Generator

from ... import policies, tuning
from ...model import Ages, Floats, Mask, Switch
from ...model.validation import all_requests
from ...scenarios import five_users, three_users
from ...scheduling.protocol import Policy, fresh_copy
from ...simulation import record
from ...widgets import Question
from ...widgets.game import running_score
from ..checking.exercises import Answer, exercise
from ..checking.failure_messages import like_a_slip, on_inputs
from ..checking.judges import Case, close, matching, random_switch
from ..checking.schedules import (
    Choice,
    choices_until_a_crash,
    same_schedule,
    schedule,
    smallness,
    wrong_choice,
)
from ..checking.verdicts import Wrong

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
    runs = (record(switch, fresh_copy(policy), slots, seed) for seed in range(games))
    return np.array([running_score(run) for run in runs])


def _some_picks(rng: Generator, size: int) -> Case:
    switch = random_switch(rng, size)
    order = rng.permutation(len(switch.requests))
    return switch, order[switch.size[order].cumsum() <= switch.memory].tolist()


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
        generate=_some_picks,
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


def _never_filling(switch: Switch, age: Ages, rng: Generator) -> list[int]:
    picks: list[int] = []
    for r in np.argsort(-age):
        if switch.size[r] < registers_left(switch, picks):
            picks.append(r)
    return picks


@exercise(
    same_schedule(
        [three_users(4), three_users(5), five_users(8)],
        {
            "You stopped at the first request that did not fit. A smaller one further on may.": (
                _until_one_does_not_fit
            ),
            "A request that fills the memory exactly does fit: use <=.": _never_filling,
            "You went from youngest to oldest. np.argsort sorts upwards: use -age.": (
                lambda switch, age, rng: oldest_that_fit(switch, -age, rng)
            ),
        },
    ),
    "`np.argsort(-age)` lists the positions from oldest to youngest.",
    "Start with `picks = []`. Go through that list, and append r if `switch.size[r]` is at most "
    "`registers_left(switch, picks)`. Do not stop early.",
    library=[policies.oldest_first, tuning.fill_in_order, tuning.plain_fill_in_order],
)
def oldest_that_fit(switch: Switch, age: Ages, rng: Generator) -> list[int]:
    """From oldest to youngest, take each request that still fits."""
    picks, free = [], switch.memory
    for r in np.argsort(-age):
        if switch.size[r] <= free:
            picks.append(r)
            free -= switch.size[r]
    return picks


def _pairs_and_triples(rng: Generator) -> Iterator[tuple[Switch, Ages]]:
    """Switches with both sizes. The largest have too many schedules to list."""
    for size in range(1, 11):
        users = 4 + size // 3
        every = all_requests(users, 3)
        pairs, triples = ([r for r in every if len(r) == k] for k in (2, 3))
        for _ in range(12):
            requests = [
                group[i]
                for group in (pairs, triples)
                for i in sorted(rng.permutation(len(group))[: rng.integers(size, 2 * size + 2)])
            ]
            rng.shuffle(requests)
            memory = int(rng.integers(2 + size, 5 + 2 * size))
            switch = Switch(rng.uniform(0.3, 1, users).round(2), {2: 0.9, 3: 0.8}, memory, requests)
            rank = rng.permutation(len(requests) + 6)[: len(requests)] + 1
            yield switch, np.where(switch.size == 2, 2 * rank, 4 * rank - 1)  # no two are equal
        if size < 4:
            yield switch.replace(p=[0.8] * users), np.ones_like(rank)  # now many are


def _saving(switch: Switch, age: Ages) -> Floats:
    return switch.success * age


def _filling_by(score: Answer) -> Answer:
    return lambda switch, age, rng: oldest_that_fit(switch, score(switch, age), rng)


_SHORTCUTS = {
    "That takes the largest savings first. A triple can block two pairs that save more.": (
        _filling_by(_saving)
    ),
    "That ranks by saving per register, which can leave a register idle that a triple would use.": (
        _filling_by(lambda switch, age: _saving(switch, age) / switch.size)
    ),
    "That ranks by age alone. A request's expected saving is switch.success * age.": (
        _filling_by(lambda switch, age: age)
    ),
}


def _judge_saving(answer: Answer, solution: Answer) -> None:
    """Any schedule with the largest total passes."""
    rng = np.random.default_rng(1)
    cases = sorted(_pairs_and_triples(rng), key=lambda case: smallness(case[0]))

    def saves_as_much(policy: Answer, choice: Choice) -> bool:
        switch, age, got = choice
        saving = _saving(switch, age)
        return close(saving[schedule(policy, switch, age, rng)].sum(), saving[got].sum())

    # The small switches are judged first, so that a slow answer hears of its small failure.
    small = sum(len(switch.requests) <= 12 for switch, _ in cases)
    for batch in cases[:small], cases[small:]:
        made, crash = choices_until_a_crash(answer, batch, rng)
        if failure := next((x for x in made if not saves_as_much(solution, x)), None):
            fitting = (
                advice
                for advice, shortcut in _SHORTCUTS.items()
                if not crash and all(saves_as_much(shortcut, choice) for choice in made)
            )
            best = schedule(solution, failure.switch, failure.age, rng)
            advice = like_a_slip(next(fitting, ""), on_inputs(len(made)))
            raise _saves_less(failure, best, advice)
        if crash:
            raise crash


def _saves_less(choice: Choice, best: Mask, advice: str) -> Wrong:
    switch, age, got = choice
    saving = _saving(switch, age)
    columns = {"age": age, "success": switch.success, "saving": saving}
    most, total = saving[best].sum(), saving[got].sum()
    title = f"The best total saving is {most:.3f}, and yours is {total:.3f}."
    return wrong_choice(choice, best, columns, title, advice)


@exercise(
    _judge_saving,
    "Suppose you were told that the best schedule has exactly one triple. Which triple would you "
    "take? How many pairs would fit beside it, and which ones?",
    "With n triples, take the n triples that save most. Then (switch.memory - 3 * n) // 2 pairs "
    "fit, so take that many of the pairs that save most. You do not know n, so try every n.",
    "With `order = np.argsort(-saving)`, the pairs from best to worst are "
    "`order[switch.size[order] == 2]`. Build one schedule for each n from 0 to "
    "switch.memory // 3, and return the one with the largest total.",
)
def largest_saving(switch: Switch, age: Ages, rng: Generator) -> list[int]:
    """On a switch of pairs and triples, the schedule with the largest total expected saving."""
    saving = switch.success * age
    order = np.argsort(-saving)
    pairs, triples = order[switch.size[order] == 2], order[switch.size[order] == 3]
    options = []
    for n in range(switch.memory // 3 + 1):
        options.append([*triples[:n], *pairs[: (switch.memory - 3 * n) // 2]])
    return max(options, key=lambda picks: saving[picks].sum())


def _same_interval(got: Any, expected: Any) -> bool:
    """The half-width has room for 1.96 in place of 2, and for dividing by n or by n - 1."""
    mean, halfwidth = got
    return close(mean, expected[0], tolerance=0.01) and close(halfwidth, expected[1], 0.05)


def _lopsided_games(rng: Generator, size: int) -> Case:
    mine = rng.uniform(3, 9, 20 + 20 * size)
    theirs = mine + rng.exponential(size / 5, len(mine)) - rng.uniform(0, 1)
    return mine.round(2), theirs.round(2)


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
        same=_same_interval,
        generate=_lopsided_games,
    ),
    "Work with the differences, `their_scores - my_scores`: one number for each game.",
    "Return their mean, and 2 * their standard deviation / sqrt(number of games).",
)
def lead(my_scores: Floats, their_scores: Floats) -> tuple[float, float]:
    """My mean lead over paired games, and the half-width of its 95% interval."""
    difference = their_scores - my_scores
    return difference.mean(), 2 * difference.std(ddof=1) / np.sqrt(len(difference))
