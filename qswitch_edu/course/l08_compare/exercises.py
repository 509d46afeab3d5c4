"""Lesson 08: comparing the policies."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np
from numpy.random import Generator

import qswitch_edu as qs

from ...model import Ages, Switch
from ...scenarios import five_users, seven_users, three_users
from ...widgets import Question
from ..checking.exercises import exercise
from ..checking.judges import matching, random_switch, same_set
from .judges import judge_plot
from .promise import judge_promise

a_seventh_register = Question(
    "On the five-user switch, going from 5 registers to 6 cuts SSR's average age from 32.4 to "
    "21.9. What does a seventh register do for SSR?",
    {
        "Another large cut": (
            "The sixth let in a third pair and a second triple. The seventh lets in nothing: 7 "
            "registers hold 3 pairs, 2 triples or 1 larger request, just as 6 do."
        ),
        "A smaller cut": (
            "Returns do diminish, but in steps. 7 registers hold 3 pairs, 2 triples or 1 larger "
            "request, exactly as 6 do, so the age does not move at all."
        ),
        "Nothing at all": (
            "SSR sees the memory only through how many requests of each size fit, and 7 is not a "
            "multiple of 2, 3, 4 or 5."
        ),
    },
    right="Nothing at all",
)

the_false_claim = Question(
    "Which of the paper's four claims is false?",
    {
        "A: MMA gains nothing beyond 14 registers": (
            "That one holds, and MMA's line in Fig. 2 is flat from there. It takes at most one "
            "request of each size, so it has no use for more than 2 + 3 + 4 + 5 = 14 registers."
        ),
        "B: SMW's lead over SSR grows": (
            "That one holds. The two lines start less than 1 slot apart, move further apart at "
            "every step, and end about 17 apart."
        ),
        "C: all three policies get worse": (
            "It sounds the safest of the four, but MMA gets better: its age falls from 27.9 with "
            "sizes up to 4, to 26.3 with sizes up to 6. The fold below says why."
        ),
        "D: MMA never beats SMW": (
            "That one holds. MMA passes SSR and comes close to SMW, but it is still more than a "
            "slot behind at the end."
        ),
    },
    right="C: all three policies get worse",
)

help_for_mma = Question(
    "With 20 registers, MMA loses to SMW. Which one change could make it win?",
    {
        "Make its gaps perfectly even": (
            "That would remove the amber part, but it is only about 0.3. MMA's blue part alone is "
            "longer than SMW's whole bar."
        ),
        "Give it more registers": (
            "It already leaves 6 of its 20 idle, because it takes only one request of each size. "
            "More would stand idle too."
        ),
        "Let it take several requests of one size": (
            "Its trouble is the blue part, so it must serve more often, and it has 6 idle "
            "registers to do it with."
        ),
    },
    right="Let it take several requests of one size",
)


def _two_ages(rng: Generator, size: int) -> tuple[tuple[float, float], ...]:
    """In quarters, which floats hold exactly, so that intervals that touch are no accident."""
    means = 10 * size + rng.integers(0, 4 * size + 1, 2) / 4
    return tuple(zip(means.tolist(), (rng.integers(0, size + 1, 2) / 4).tolist(), strict=True))


def _some_memories(rng: Generator, size: int) -> tuple[Switch, list[int]]:
    switch = random_switch(rng, size)
    above = np.sort(rng.permutation(4 * size)[: size + 2]) + 1
    return switch, (max(switch.sizes) + above).tolist()


def _first_with(optimal: Callable[[Switch], Any], switch: Switch, target: float) -> int:
    memories = range(max(switch.sizes), switch.size.sum() + 1)
    return next((m for m in memories if optimal(switch.replace(memory=m)).age <= target), -1)


def _within_its_memory(switch: Switch, target: float) -> int | None:
    needed = cheapest(switch, target)
    return needed if needed <= switch.memory else None


def _until_no_gain(switch: Switch, target: float) -> int:
    def age(memory: int) -> float:
        resized = switch.replace(memory=memory)
        return min(qs.theory.optimal_ssr(resized).age, qs.theory.optimal_mma(resized).age)

    memory = max(switch.sizes)
    while age(memory) > target and age(memory + 1) < age(memory):
        memory += 1
    return memory


# Only all 17 requests at once have an age of 1. That takes 272 registers.
_MANY_LARGE = Switch([1] * 17, 1, 16, combinations(range(1, 18), 16))


def _some_target(rng: Generator, size: int) -> tuple[Switch, float]:
    """Just above SSR's age with a little more than the least memory, so the search is short."""
    switch = random_switch(rng, size)
    memory = max(switch.sizes) + int(rng.integers(0, 3))
    return switch, round(qs.theory.optimal_ssr(switch.replace(memory=memory)).age + 0.01, 2)


@exercise(
    matching(
        [
            (Switch([1, 1], 1, memory=2), 1.0),
            (five_users(), 10.0),
            (five_users(), 7.0),
            (five_users(), 15.0),
            (three_users(), 3.2),
            (three_users(5), 4.5),
            (five_users(), 5.7),
            (_MANY_LARGE, 1.0),
        ],
        {
            "That is SSR's answer. MMA gets there with less.": partial(
                _first_with, qs.theory.optimal_ssr
            ),
            "You give up when one more register gains nothing. The age falls in steps, so a later "
            "one may still help.": _until_no_gain,
            "Your search stops at switch.memory. The answer may need more registers than the "
            "switch has now.": _within_its_memory,
            "Start the search at the largest request size, not at switch.memory.": (
                lambda switch, target: max(switch.memory, cheapest(switch, target))
            ),
        },
        generate=_some_target,
    ),
    "Start at `max(switch.sizes)`, the least memory allowed, and add one register at a time.",
    "Stop once `min(qs.theory.optimal_ssr(s).age, qs.theory.optimal_mma(s).age) <= target`, where "
    "`s = switch.replace(memory=m)`.",
)
def cheapest(switch: Switch, target: float) -> int:
    """The least memory with which optimal SSR or optimal MMA has an age of `target` or less."""
    for m in range(max(switch.sizes), switch.size.sum() + 1):
        s = switch.replace(memory=m)
        if min(qs.theory.optimal_ssr(s).age, qs.theory.optimal_mma(s).age) <= target:
            return m
    raise ValueError(f"No memory brings SSR or MMA down to {target}. Raise the target.")


@exercise(
    judge_promise,
    "Begin with the first promise. Go through the requests from oldest to youngest, as "
    "`np.argsort(-age)` lists them, and keep count of the free registers. Take each request that "
    "still fits. If one does not, go on to the next, which may be smaller.",
    "With the weak link, watch the sandbox. Requests with user 5 fail again and again, and keep "
    "the others waiting. Go through the requests in order of a priority that marks them down.",
    "In lesson 06 you multiplied each age by a power of v. A power of 0 ignored the weak link, and "
    "a power of 1 marked it down too far. Which power was best?",
    "Fill the memory in order of `age * np.sqrt(switch.v)`, from the largest down.",
)
def keep_the_promise(switch: Switch, age: Ages, rng: Generator) -> list[int]:
    """Return the positions of the requests to schedule."""
    priority = age * np.sqrt(switch.v)
    picks = []
    free = switch.memory
    for r in np.argsort(-priority):
        if switch.size[r] <= free:
            picks.append(r)
            free -= switch.size[r]
    return picks


@exercise(
    judge_plot,
    "Loop over `ages.items()`, and draw one line for each name.",
    "`ax.plot(memories, curve, label=name)` draws a line. After the loop, label the axes, call "
    "`ax.legend()`, and return `ax`.",
)
def plot_ages(ax: Any, memories: Sequence[int], ages: Mapping[str, Sequence[float]]) -> Any:
    """Draw each policy's ages against the memories, and return ax."""
    for name, curve in ages.items():
        ax.plot(memories, curve, marker="o", markersize=4, label=name)
    ax.set_xlabel("registers, M")
    ax.set_ylabel("average age")
    ax.legend(loc="upper center")
    return ax


@exercise(
    matching(
        [
            ((10.0, 0.2), (11.0, 0.3)),
            ((10.0, 0.4), (10.5, 0.3)),
            ((7.5, 0.1), (6.0, 0.5)),
            ((5.2, 0.3), (5.0, 0.0)),
            ((5.0, 0.3), (5.0, 0.3)),
            ((10.0, 0.1), (10.5, 0.6)),
            ((10.5, 0.6), (10.0, 0.1)),
            ((8.0, 0.3), (8.7, 0.3)),
            ((9.0, 0.1), (9.6, 0.4)),
            ((10.0, 0.5), (11.0, 0.5)),
        ],
        {
            "A lower age is better.": lambda a, b: better(b, a),
            "That compares only the means. If the intervals overlap, it is too close to call.": (
                lambda a, b: "first" if a[0] < b[0] else "second"
            ),
            "Intervals that just touch count as too close.": lambda a, b: better(
                (a[0], a[1] - 1e-9), b
            ),
        },
        generate=_two_ages,
    ),
    "The first is clearly better if the top of its interval is below the bottom of the second's.",
    "The top of the first is `first[0] + first[1]`; the bottom of the second is `second[0] - "
    "second[1]`.",
)
def better(first: tuple[float, float], second: tuple[float, float]) -> str:
    """Which of two (mean, half-width) ages is lower: "first", "second" or "too close"."""
    if abs(first[0] - second[0]) <= first[1] + second[1]:
        return "too close"
    return "first" if first[0] < second[0] else "second"


@exercise(
    matching(
        [
            (five_users(), [6, 7, 8, 9, 10, 11]),
            (three_users(), [4, 5, 6, 7, 8, 9]),
            (seven_users(3), [4, 5, 6, 7]),
        ],
        {
            "A multiple of a size helps only while some request of that size is still left out.": (
                lambda switch, memories: [
                    m for m in memories if any(m % k == 0 for k in switch.sizes)
                ]
            ),
            "Compare M with M - 1, not with M + 1.": (
                lambda switch, ms: [m - 1 for m in useful(switch, [m + 1 for m in ms])]
            ),
        },
        same=same_set,
        generate=_some_memories,
    ),
    "`switch.replace(memory=m).capacity` says how many requests of each size fit in m registers.",
    "Keep m if that differs from the capacity with m - 1 registers.",
)
def useful(switch: Switch, memories: Sequence[int]) -> list[int]:
    """The memories at which the last register lets SSR schedule more."""
    return [
        m
        for m in memories
        if switch.replace(memory=m).capacity != switch.replace(memory=m - 1).capacity
    ]


def _staircase(rng: Generator, size: int) -> tuple[dict[int, int]]:
    """Ages that fall in uneven steps, some of them flat."""
    drops = rng.integers(0, 4, size + 3) * rng.integers(1, np.arange(size + 4, 1, -1))
    ages = 5 + drops[::-1].cumsum()[::-1]
    return (dict(enumerate(ages.tolist(), int(rng.integers(2, 6)))),)


def _lower_than_before(ages: Mapping[int, float]) -> list[int]:
    return [m for m in ages if ages[m] < ages.get(m - 1, np.inf)]


def _beats_neighbours(ages: Mapping[int, float]) -> list[int]:
    return [
        m for m in ages if ages.get(m - 1, np.inf) - ages[m] > ages[m] - ages.get(m + 1, ages[m])
    ]


@exercise(
    matching(
        [
            ({4: 20, 5: 19, 6: 12, 7: 12, 8: 10},),
            ({2: 9, 3: 5, 4: 5},),
            ({2: 30, 3: 28, 4: 28, 5: 10},),
            ({5: 8.0, 6: 7.5, 7: 7.25},),
            ({2: 9, 3: 7, 4: 5},),  # 3 only ever ties
            ({2: 30, 3: 20, 10: 13, 12: 6},),
            ({2: 9e6, 3: 4e6, 4: 6.0, 5: 5.99999, 6: 5.99999},),  # prices of any scale
        ],
        {
            "Each of those lowers the age, but that is not enough. A memory must also beat the "
            "larger ones at some price.": _lower_than_before,
            "Those beat their two neighbours at some price. A memory must beat all the others, "
            "however far away.": _beats_neighbours,
            "The least memory is missing. It wins when registers are very dear.": (
                lambda ages: sorted(worth_buying(ages))[1:]
            ),
        },
        same=same_set,
        generate=_staircase,
    ),
    "Compare just two memories, 4 and 6 in the example. At what price are their bills equal? Who "
    "wins below that price, and who above?",
    "Memories m and k break even at the price (ages[k] - ages[m]) / (m - k). To beat a smaller k, "
    "the price must be below that. To beat a larger k, it must be above.",
    "For each m, the smaller memories put a ceiling on the price. The larger ones put a floor "
    "under it, and so does 0. Keep m if the floor is below the ceiling.",
)
def worth_buying(ages: Mapping[int, float]) -> list[int]:
    """The memories that have a lower bill than all the others, at some price above 0."""
    found = []
    for m in ages:
        even = {k: (ages[k] - ages[m]) / (m - k) for k in ages if k != m}
        ceiling = min([np.inf] + [even[k] for k in even if k < m])
        floor = max([0.0] + [even[k] for k in even if k > m])
        if floor < ceiling:
            found.append(m)
    return found
