"""Lesson 01: entanglement swapping."""

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np

from .. import physics
from ..model import Floats
from ..widgets import Question
from .exercise import exercise
from .judges import Case, close, matching

before_the_message = Question(
    "The switch has measured its two qubits but told nobody the outcome. Users 1 and 2 now read "
    "their own qubits. Over many repeats, how often do their bits agree?",
    {
        "Always": "They do after outcomes 00 and 10. After 01 and 11 they always differ, and the "
        "users cannot tell which happened. Try all four outcomes below.",
        "Half the time": (
            "Two of the four equally likely outcomes make them agree and two make them differ. "
            "Until the message arrives the pair looks like two unrelated coins, so a swap cannot "
            "send anything faster than that message."
        ),
        "Never": "That is so after outcomes 01 and 11 only. After 00 and 10 they always agree, and "
        "all four are equally likely.",
    },
    right="Half the time",
)


def _swapped_states(users: int) -> list[Case]:
    """Each outcome with the state that it leaves, then with states that noisy links could leave."""
    outcomes = list(product((0, 1), repeat=users))
    states = [physics.measure(physics.to_joint_basis(physics.links(users)), m)[1] for m in outcomes]
    return [*zip(states, outcomes, strict=True), *product(states[:3], outcomes)]


def _up_to_sign(got: Any, expected: Floats) -> bool:
    return close(got, expected) or close(got, -expected)


@exercise(
    matching(
        [
            (np.array([0.6, 0.8]),),
            (np.array([0.5, -0.5, 0.5, -0.5]),),
            (np.array([0, -0.28, 0.96, 0]),),
        ],
        {"Those are the amplitudes' sizes. Square them.": np.abs},
    ),
    "The chance of a reading is its amplitude squared.",
    "For a NumPy array, `state ** 2` squares every entry.",
)
def chances(state: Floats) -> Floats:
    """The chance of each reading of a state."""
    return state**2


@exercise(
    matching(
        _swapped_states(2),
        {
            "The state came back unchanged. physics.apply returns a new state, so keep it: "
            "state = physics.apply(...).": lambda state, m: state,
            "Decide from the outcome alone. Users cannot look at their state, and this one is "
            "what a noisy link could leave.": lambda state, m: physics.bell_pair(),
            "The bits are crossed: the first calls for Z, and the second for X.": (
                lambda state, m: physics.correct(state, m[::-1])
            ),
            "When both bits are 1, both corrections are needed. Use two `if`s, not `elif`.": (
                lambda state, m: physics.correct(state, (m[0], m[1] and not m[0]))
            ),
            "Outcome (1, 1) needs both corrections. Use two `if`s, not `elif`.": (
                lambda state, m: physics.correct(state, (m[0] and not m[1], m[1]))
            ),
        },
        same=_up_to_sign,
    ),
    "Compare the four states printed above. Which bit of the outcome goes with the minus sign? "
    "Which goes with bits that differ?",
    "Z mends a minus sign and X mends a flipped bit. `physics.apply(physics.Z, 0, state)` applies "
    "Z to user 1's qubit.",
)
def fix_pair(state: Floats, outcome: Sequence[int]) -> Floats:
    """Two users' state after the corrections for `outcome`."""
    if outcome[0] == 1:
        state = physics.apply(physics.Z, 0, state)
    if outcome[1] == 1:
        state = physics.apply(physics.X, 1, state)
    return state


@exercise(
    matching(
        _swapped_states(3) + _swapped_states(4),
        {
            "Bit 0 calls for Z only. Start the loop of X gates at 1.": (
                lambda state, m: physics.apply(physics.ERRORS[m[0]], 0, physics.correct(state, m))
            ),
            "Not every user was corrected. Loop over all of the outcome's bits after the first.": (
                lambda state, m: physics.correct(state, m[:2])
            ),
            "The sign is still wrong. The first bit calls for Z, on one user only.": (
                lambda state, m: physics.correct(state, (0, *m[1:]))
            ),
        },
        same=_up_to_sign,
    ),
    "The first bit still says whether the sign is wrong. Bit i says whether qubit i differs from "
    "qubit 0.",
    "After the Z, write `for i in range(1, len(outcome)):` and apply X to qubit i if its bit is 1.",
)
def fix_group(state: Floats, outcome: Sequence[int]) -> Floats:
    """Any number of users' state after the corrections for `outcome`."""
    if outcome[0] == 1:
        state = physics.apply(physics.Z, 0, state)
    for i in range(1, len(outcome)):
        if outcome[i] == 1:
            state = physics.apply(physics.X, i, state)
    return state


@exercise(
    matching(
        [(0.3,), (0.0,), (0.06,), (0.75,), (1.0,)],
        {
            "That is the chance of no error at all. Two equal errors also cancel.": (
                lambda e: (1 - e) ** 2
            ),
            "Two errors cancel only if they are of the same kind.": lambda e: (1 - e) ** 2 + e**2,
            "There are three kinds of error that both links can share.": (
                lambda e: (1 - e) ** 2 + (e / 3) ** 2
            ),
        },
    ),
    "The final pair is perfect if neither link has an error, or both have the same one. "
    "Otherwise its fidelity is 0.",
    "No errors: `(1 - noise)**2`. Both have X: `(noise / 3)**2`, and so for the other two kinds.",
)
def pair_fidelity(noise: float) -> float:
    """The mean fidelity of a pair made from two noisy links."""
    return (1 - noise) ** 2 + 3 * (noise / 3) ** 2
