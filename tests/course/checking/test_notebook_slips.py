"""The slips that a notebook invites: its variables, a generator of one's own, and `import *`."""

import ast

import pytest
from nbformat.v4 import new_code_cell, new_notebook

from qswitch_edu.course.checking.function_inspection import unread_parameters

from ...running import execute
from .cases import EXERCISES, inputs_of, parameters
from .test_limits import answer_from

OWN_GENERATOR = "a random generator of its own"
DRAWING = ["sample", "my_ssr", "my_smw", "my_mma"]


def starting_with(lines, name, tmp_path, above=""):
    """The solution as a learner's cell, with these lines put first in its body."""
    item, tree = EXERCISES[name], ast.parse(EXERCISES[name].source)
    tree.body[0].body[:0] = ast.parse(lines).body
    source = f"from {item.reference.__module__} import *\n{above}\n{ast.unparse(tree)}"
    return answer_from(source, tmp_path, name)


@pytest.mark.parametrize("name", EXERCISES)
def test_a_variable_of_the_notebook_in_place_of_any_parameter_fails_and_is_named(name, tmp_path):
    needed = set(parameters(name)) - {*unread_parameters(EXERCISES[name].reference).values(), "rng"}
    assert needed
    for parameter in sorted(needed):
        answer = starting_with(f"{parameter} = example", name, tmp_path)
        answer.__globals__["example"] = inputs_of(name)[0][parameter]
        verdict = EXERCISES[name].check(answer)
        assert verdict.status == "failed", parameter
        assert f"never reads what it is given as `{parameter}`" in verdict.message
        assert "reads the notebook's `example`" in verdict.message
        assert "common slip" not in verdict.message


def test_a_lessons_variable_is_named_even_in_a_helper_and_beside_every_parameter(tmp_path):
    source = """import qswitch_edu as qs
best = qs.theory.optimal_ssr(qs.scenarios.three_labs())
def marginals():
    return best.mu
def weights(switch, age):
    return age / marginals()[: len(switch.requests)]
"""
    message = EXERCISES["weights"].check(answer_from(source, tmp_path, "weights")).message
    assert "reads the notebook's `best`" in message and "never reads" not in message


def test_a_constant_of_the_learners_own_is_not_blamed(tmp_path):
    source = "START = 0\ndef next_age(age, served):\n    return (age + 1) * ~served + START"
    message = EXERCISES["next_age"].check(answer_from(source, tmp_path, "next_age")).message
    assert "goes to 1, not 0" in message and "START" not in message


@pytest.mark.parametrize("name", DRAWING)
def test_a_generator_that_is_seeded_in_each_call_fails_and_is_named(name, tmp_path):
    verdict = EXERCISES[name].check(starting_with("rng = np.random.default_rng(1)", name, tmp_path))
    assert verdict.status == "failed" and OWN_GENERATOR in verdict.message
    assert "common slip" not in verdict.message


@pytest.mark.parametrize("name", [x for x in EXERCISES if "rng" in parameters(x)])
def test_a_right_answer_with_a_generator_of_its_own_passes_and_is_told_of_it(name, tmp_path):
    answer = starting_with("rng = mine", name, tmp_path, above="mine = np.random.default_rng(1)")
    verdict = EXERCISES[name].check(answer)
    assert verdict.passed and f"{OWN_GENERATOR}, through `mine`" in verdict.message


@pytest.mark.parametrize(
    "above, line, is_named",
    [
        ("", "np.random.rand()", True),
        ("", "np.random.RandomState(1)", True),
        ("import random", "random.random()", True),
        ("from random import choice", "choice([0])", True),
        ("from numpy.random import default_rng", "default_rng(1)", True),
        ("def roll(): return np.random.rand()", "roll()", True),
        ("", "import random", True),
        ("", "import numpy; numpy.random.rand()", True),
        ("import random", "rng.random()", False),
        ("", "rng = np.random.default_rng() if rng is None else rng", False),
    ],
)
def test_a_generator_is_named_however_it_is_reached_and_only_if_it_is(
    above, line, is_named, tmp_path
):
    verdict = EXERCISES["the_oldest"].check(starting_with(line, "the_oldest", tmp_path, above))
    assert verdict.passed and (OWN_GENERATOR in verdict.message) == is_named


def test_an_answer_that_numpys_names_break_is_told_of_the_import(tmp_path):
    answer = starting_with("", "queue_lengths", tmp_path, above="from numpy import *")
    verdict = EXERCISES["queue_lengths"].check(answer)
    assert verdict.status == "failed"
    assert "`from numpy import *` has replaced Python's own `max`." in verdict.message


def test_a_star_import_is_named_at_once_and_again_when_a_given_cell_fails():
    given = "max([0, 1, 2], key=abs)"
    sources = [
        "from qswitch_edu.course.l02_one_slot import exercises as ex",
        "1 / 0",
        "from math import *",
        "from numpy import *",
        "1 + 1",
        given,
    ]
    notebook = execute(new_notebook(cells=[*map(new_code_cell, sources)]), allow_errors=True)
    noted = [
        any("from numpy import *" in x.get("data", {}).get("text/plain", "") for x in cell.outputs)
        for cell in notebook.cells
    ]
    assert noted == [False, False, False, True, False, True]
