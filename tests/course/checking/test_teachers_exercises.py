"""A teacher's own exercise works first time, or is refused with the reason."""

from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import count
from math import inf, nan
from runpy import run_path
from textwrap import indent

import numpy as np
import pytest

from qswitch_edu.course.checking import exercise, matching

ROUNDED = 0.1 + 0.2


def returning(value):
    return exercise(matching([(1,)], {}), "A hint.")(lambda n: value)


@pytest.mark.parametrize(
    "expected, right, wrong",
    [
        ({4: 1}, [Counter([4]), {np.int64(4): 1.0}], [{4: 2}, {5: 1}, {4: 1, 5: 1}, [4], {4}]),
        ({"a": [0.3, None]}, [{"a": (ROUNDED, None)}], [{"a": [0.31, None]}, {"a": [0.3, nan]}]),
        ({1, 0.3}, [frozenset([ROUNDED, 1])], [{1}, {1, 0.3, ROUNDED}, [1, 0.3], {1: 0, 0.3: 0}]),
        ({("a", 1)}, [], [{("a", 2)}, {"a", 1}]),
        ("12", [np.str_("12")], [12, ["1", "2"], ["12"], "12 ", b"12"]),
        (0.5, [Fraction(1, 2), np.array(0.5)], ["0.5", b"0.5", np.str_("0.5"), [0.5], 0.5 + 1j]),
        (["a", "b"], [np.array(["a", "b"])], ["ab", ["b", "a"], {"a", "b"}]),
        (None, [], [0, False, "None", [], nan]),
        (False, [np.False_, 0], [True, None, "", []]),
        ([[1], [2, 0.3], []], [((1,), np.array([2, ROUNDED]), ())], [[[1], [2, 0.3]], [1, 2, 0.3]]),
        ((1, "a", {2: {3}}), [[1, "a", {2: {3}}]], [(1, "a", {2: {4}}), ("1", "a", {2: {3}})]),
        (np.eye(2), [[[1, 0], [0, 1]]], [np.ones((2, 2)), [1, 0, 0, 1], 1]),
        ([inf, nan], [np.array([inf, nan])], [[1e300, nan], [-inf, nan], [inf, 0]]),
        (10**9, [1e9], [10**9 + 1]),
        (1j, [1j + 1e-12], [0, -1j]),
    ],
)
def test_any_ordinary_value_is_compared(expected, right, wrong):
    item = returning(expected)
    item.refuse_if_unsound()
    for value in expected, *right:
        assert item.check(lambda n, value=value: value).passed, value
    for value in wrong:
        assert "Expected:" in item.check(lambda n, value=value: value).message, value


def test_a_case_may_leave_out_a_default_or_fill_star_args():
    @exercise(matching([(1,), (1, 3, 4, 5)], {}), "A hint.")
    def total(first, second=2, *rest, scale=1):
        return scale * (first + second + sum(rest))

    assert total.check(lambda a, b=2, *rest: a + b + sum(rest)).passed
    assert (
        "rest[1] = 5\nExpected:  13\nGot:       4" in total.check(lambda a, b=2, *_: a + b).message
    )
    assert total.working(None)(1, scale=10) == 30


UNCHANGED = [
    "def f(age):\n    if age > 3: age = 1\n    else: age = age + 1\n    return age",
    "def f(a, /, b=2, *rest, c, d={1: 2}, **named):\n    # first\n    return a  # x: int = 1",
    "def f(\n    a,  # µ\n    b=lambda x: x,\n):\n    return a",
    "def f(\n    a, b\n):\n    return a",
    "def f(a): return a",
    'def f(a):\n    """Such as\n\n    size: large = 3\n    """\n    return a',
    "def f(a):\n    class Pair(NamedTuple):\n        left: int = 0\n    return Pair(a)",
    "@cache\ndef f(a):\n    return a",
]
ANNOTATED = {
    "def f(ℓ: float, é: 'µ: x', *r: int, k: (int)) -> (float): return 'é'": (
        "def f(ℓ, é, *r, k): return 'é'"
    ),
    "def f(\n    a: int,  # a -> b\n    b: dict[\n        int, int\n    ] = {},\n) -> int:\n 1": (
        "def f(\n    a,  # a -> b\n    b = {},\n):\n 1"
    ),
    "def f(\n    a: int, b: int\n) -> int:\n    return a": "def f(a, b):\n    return a",
    "def f(a):\n    µ: int = 1; b: int = µ\n    def g(x: int) -> int: return x\n    return g(b)": (
        "def f(a):\n    µ = 1; b = µ\n    def g(x): return x\n    return g(b)"
    ),
}


@pytest.mark.parametrize("is_nested", [False, True])
@pytest.mark.parametrize("written", [*UNCHANGED, *ANNOTATED])
def test_a_solution_is_shown_as_it_was_written(tmp_path, written, is_nested):
    code = f"@exercise(\n    None,\n    'A hint: é.',\n)\n{written}\n"
    path = tmp_path / "extra.py"
    path.write_text(f"if True:\n{indent(code, '    ')}" if is_nested else code, encoding="utf-8")
    item = run_path(path, {"exercise": exercise, "cache": cache})["f"]
    assert item.source == item.solution().message == ANNOTATED.get(written, written)


def faulty_judge(answer, solution):
    return {}[answer(1)]


@pytest.mark.parametrize(
    "judge, cause",
    [
        (matching([(1,)], {}), "(?s)tries fails its own check.*Expected:.*Got:"),
        (matching([(0,)], {}), "(?s)tries crashes.*ZeroDivisionError"),
        (matching([(1, 2)], {}), "(?s)tries crashes.*too many positional arguments"),
        (faulty_judge, "(?s)tries crashes.*In faulty_judge.*KeyError"),
    ],
)
def test_an_unsound_exercise_is_refused_with_its_name_and_the_cause(judge, cause):
    calls = count()

    @exercise(judge, "A hint.")
    def tries(s):
        return next(calls) / s

    with pytest.raises(ValueError, match=cause):
        tries.refuse_if_unsound()
