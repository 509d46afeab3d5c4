"""Lesson 01: entanglement swapping."""

from collections.abc import Sequence
from itertools import product

import numpy as np
from numpy.random import Generator

from ... import physics
from ...model import Floats
from ...widgets import Question
from ..checking import exercise
from ..checking.judges import Case, matching
from .judges import correcting

h_twice = Question(
    "A qubit starts as 0. After one H gate, measuring it would give 0 or 1, each with probability "
    "1/2. Instead of measuring, we apply H a second time, and only then measure. What do we get?",
    {
        "0 or 1, at random": (
            "That would be so if H tossed a coin. But H works on amplitudes, which can be "
            "negative. The two contributions to the reading 1 cancel, so we always get 0."
        ),
        "Always 0": (
            "The two contributions to the reading 1 have opposite signs, and they cancel. No coin "
            "behaves like that. The calculation is below."
        ),
        "Always 1": (
            "The result is certain, but it is 0. The two contributions to the reading 1 have "
            "opposite signs, and they cancel."
        ),
    },
    right="Always 0",
)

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


def _random_state(rng: Generator, size: int) -> Case:
    amplitudes = rng.normal(size=2 ** (1 + size // 2))
    return (amplitudes / np.linalg.norm(amplitudes),)


@exercise(
    matching(
        [
            (np.array([0.6, 0.8]),),
            (np.array([0.5, -0.5, 0.5, -0.5]),),
            (np.array([0, -0.28, 0.96, 0]),),
        ],
        {
            "Those are the amplitudes without their signs. Square them.": np.abs,
            "Those are the amplitudes themselves. Square them.": lambda state: state,
            "That is the total, which is always 1. Return one probability for each reading.": (
                lambda state: 1
            ),
        },
        generate=_random_state,
    ),
    "The probability of a reading is its amplitude squared.",
    "For a NumPy array, `state ** 2` squares every entry.",
)
def chances(state: Floats) -> Floats:
    """The probability of each reading of a state."""
    return state**2


@exercise(
    correcting(
        physics.MAX_USERS,
        {
            "Your result has an extra X on qubit 0 when bit 0 is 1. That bit calls for Z only.": (
                lambda state, m: physics.apply(physics.ERRORS[m[0]], 0, physics.correct(state, m))
            ),
            "Not every user was corrected: only the first two bits of the outcome had an effect.": (
                lambda state, m: physics.correct(state, m[:2])
            ),
            "The last user is never corrected. The last bit of the outcome counts too.": (
                lambda state, m: physics.correct(state, m[:-1])
            ),
        },
    ),
    "The first bit still says whether the sign is wrong. Bit i says whether qubit i differs from "
    "qubit 0.",
    "After the Z, write `for i in range(1, len(outcome)):` and apply X to qubit i if its bit is 1.",
    library=[physics.correct],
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
    correcting(
        2,
        {
            "The bits are crossed: the first calls for Z, and the second for X.": (
                lambda state, m: physics.correct(state, m[::-1])
            ),
            "Outcome (1, 1) needs both corrections, and your result has only the Z. The other "
            "outcomes are right. Follow your code by hand for (1, 1): does it reach the X?": (
                lambda state, m: physics.correct(state, (m[0], m[1] and not m[0]))
            ),
            "Outcome (1, 1) needs both corrections, and your result has only the X. The other "
            "outcomes are right. Follow your code by hand for (1, 1): what becomes of the Z?": (
                lambda state, m: physics.correct(state, (m[0] and not m[1], m[1]))
            ),
        },
    ),
    "Compare the four states that the Bell-state measurement leaves. Which bit of the outcome goes "
    "with the minus sign? Which goes with bits that differ?",
    "Z mends a minus sign and X mends a flipped bit. `state = physics.apply(physics.Z, 0, state)` "
    "applies Z to user 1's qubit.",
    library=[physics.correct, fix_group],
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
        [(0.3,), (0.0,), (0.06,), (0.75,), (1.0,)],
        {
            "That is the probability of no error at all. Two equal errors also cancel.": (
                lambda e: (1 - e) ** 2
            ),
            "That counts any two errors as cancelling. They must be of the same kind.": (
                lambda e: (1 - e) ** 2 + e**2
            ),
            "That counts one kind of error that both LLEs can share. There are three.": (
                lambda e: (1 - e) ** 2 + (e / 3) ** 2
            ),
        },
        generate=lambda rng, size: (round(rng.uniform(0, size / 10), 3),),
    ),
    "Find the probability of each green square in the table. The two LLEs are independent.",
    "No errors: `(1 - noise)**2`. Both have X: `(noise / 3)**2`, and so for the other two kinds.",
    library=[physics.noisy_fidelity],
)
def pair_fidelity(noise: float) -> float:
    """The mean fidelity of a pair made from two noisy LLEs."""
    return (1 - noise) ** 2 + 3 * (noise / 3) ** 2


def _random_errors(rng: Generator, size: int) -> Case:
    """Errors drawn evenly would almost never cancel, so most have X on all the users or none."""
    users = 2 + size
    flips = np.full(users, rng.integers(2))
    flips[rng.permutation(users)[: rng.choice([0, 0, 0, 1, 2])]] ^= 1
    signs = rng.integers(2, size=users)
    names = [["none", "Z"], ["X", "XZ"]]
    return (tuple(names[x][z] for x, z in zip(flips, signs, strict=True)),)


def _count(gate: str, errors: Sequence[str]) -> int:
    return sum(gate in error for error in errors)


@exercise(
    matching(
        [(errors,) for k in (2, 3, 4) for errors in product(("none", "X", "Z", "XZ"), repeat=k)],
        {
            "You return True just when all the errors are the same. That is the rule for two "
            "users only. What does each Z do to the sign?": lambda errors: len(set(errors)) == 1,
            "You let any two X errors cancel. Apply X to two qubits of physics.ghz(3), and look.": (
                lambda errors: _count("X", errors) % 2 == _count("Z", errors) % 2 == 0
            ),
            "You never let X errors cancel. What if every qubit is flipped?": (
                lambda errors: _count("X", errors) == _count("Z", errors) % 2 == 0
            ),
            'Your results leave out the error "XZ". It counts as an X and also as a Z.': (
                lambda errors: errors.count("X") in (0, len(errors)) and errors.count("Z") % 2 == 0
            ),
        },
        generate=_random_errors,
    ),
    "Think about X and Z separately. The state has two terms, all zeros and all ones. Which sets "
    "of flips leave you with those same two readings?",
    "Each Z changes the sign between the two terms, whichever qubit it acts on. How many changes "
    "of sign leave it as it was?",
    'Count the flips with `sum("X" in error for error in errors)`, and the Zs likewise. X must hit '
    "nobody or everybody, and the number of Zs must be even.",
)
def errors_cancel(errors: Sequence[str]) -> bool:
    """Whether these errors, one for each user, leave the GHZ state as it was."""
    flips = sum("X" in error for error in errors)
    signs = sum("Z" in error for error in errors)
    return flips in (0, len(errors)) and signs % 2 == 0
