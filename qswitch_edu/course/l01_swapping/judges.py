"""The judge of lesson 01's corrections. It names a cause only after it has seen that cause."""

import ast
import inspect
import textwrap
from collections.abc import Mapping
from itertools import product
from typing import Any

from numpy.random import Generator

from ... import physics
from ...model import Floats
from ..checking.exercises import Answer, Judge
from ..checking.judges import Case, close, matching
from ..checking.verdicts import Wrong

UNCHANGED = "The state came back unchanged, whatever the outcome."
DROPPED = (
    "Your code calls physics.apply and drops the result. It returns a new state, so keep it: "
    "state = physics.apply(...)."
)
COMMON: dict[str, Answer] = {
    UNCHANGED: lambda state, m: state,
    "You return the perfect state whatever you are given. Decide from the outcome alone: users "
    "cannot look at their state, and this one is what a noisy LLE could leave.": (
        lambda state, m: physics.ghz(len(m))
    ),
    "The flips are right, but the sign is never mended. The first bit calls for one Z.": (
        lambda state, m: physics.correct(state, (0, *m[1:]))
    ),
}


def correcting(most_users: int, own_mistakes: Mapping[str, Answer]) -> Judge:
    """The answer must correct the swaps of two users, and of more up to `most_users`."""
    mistakes = {**COMMON, **own_mistakes}
    cases = [case for users in range(2, min(most_users, 4) + 1) for case in _swapped_states(users)]

    def generate(rng: Generator, size: int) -> Case:
        users = min(most_users, 2 + size // 2)
        errors, outcome = rng.integers(2, size=(2, users)).tolist()
        return physics.correct(physics.ghz(users), errors), tuple(outcome)

    check = matching(cases, mistakes, _up_to_sign, generate)

    def judge(answer: Answer, solution: Answer) -> None:
        try:
            check(answer, solution)
        except Wrong as wrong:
            if wrong.__cause__ or not _drops_a_result(answer):  # a crash explains itself
                raise
            raise Wrong(wrong.facts, f"{wrong.advice}\n{DROPPED}".strip()) from None

    return judge


def _swapped_states(users: int) -> list[Case]:
    """Each outcome with the state that it leaves, then with states that noisy LLEs could leave."""
    outcomes = list(product((0, 1), repeat=users))
    states = [physics.measure(physics.to_joint_basis(physics.links(users)), m)[1] for m in outcomes]
    return [*zip(states, outcomes, strict=True), *product(states[:3], outcomes)]


def _up_to_sign(got: Any, expected: Floats) -> bool:
    return close(got, expected) or close(got, -expected)


def _drops_a_result(answer: Answer) -> bool:
    """Whether a call of `apply` stands as a statement of its own."""
    try:
        tree = ast.parse(textwrap.dedent(inspect.getsource(answer)))
    except (OSError, TypeError, SyntaxError):
        return False
    statements = (node.value for node in ast.walk(tree) if isinstance(node, ast.Expr))
    called = (ast.unparse(value.func) for value in statements if isinstance(value, ast.Call))
    return any(name in ("apply", "physics.apply", "qs.physics.apply") for name in called)
