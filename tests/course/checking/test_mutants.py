"""Every small change to a solution fails its check, unless it is listed as harmless."""

import ast
import copy

import pytest

from qswitch_edu.course import the_course

from ..answers import HARMLESS

EXERCISES = the_course().exercises
OPERATORS = {
    ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult, ast.Pow: ast.Mult,
    ast.FloorDiv: ast.Div, ast.And: ast.Or, ast.Or: ast.And, ast.Lt: ast.LtE, ast.LtE: ast.Lt,
    ast.Gt: ast.GtE, ast.GtE: ast.Gt, ast.Eq: ast.NotEq, ast.NotEq: ast.Eq, ast.In: ast.NotIn,
    ast.NotIn: ast.In, ast.USub: ast.UAdd,
}  # fmt: skip
WORDS = {"min": "max", "argmin": "argmax", "minimum": "maximum", "any": "all"}
WORDS |= {new: old for old, new in WORDS.items()}


def mutate(node):
    """Change this node in place, and say whether there was a change to make."""
    if type(getattr(node, "op", None)) in OPERATORS:
        node.op = OPERATORS[type(node.op)]()
    elif isinstance(node, ast.Compare) and type(node.ops[0]) in OPERATORS:
        node.ops[0] = OPERATORS[type(node.ops[0])]()
    elif isinstance(node, ast.Constant) and type(node.value) in (int, float, bool):
        node.value = not node.value if isinstance(node.value, bool) else node.value + 1
    elif isinstance(node, ast.Name) and node.id in WORDS:
        node.id = WORDS[node.id]
    elif isinstance(node, ast.Attribute) and node.attr in WORDS:
        node.attr = WORDS[node.attr]
    elif isinstance(node, ast.Call) and any(x.arg == "p" for x in node.keywords):
        node.keywords = []  # a loaded die becomes fair
    elif isinstance(node, ast.Return) and isinstance(getattr(node.value, "slice", 0), ast.Call):
        node.value = node.value.slice  # positions within a class are taken for the switch's
    else:
        return False
    return True


def mutants(exercise):
    """Each mutant's changed line, and its function."""
    tree = ast.parse(exercise.source)
    before = ast.unparse(tree).splitlines()
    for index in range(len(list(ast.walk(tree)))):
        mutant = copy.deepcopy(tree)
        if mutate(list(ast.walk(mutant))[index]):
            source, names = ast.unparse(mutant), dict(exercise.reference.__globals__)
            exec(source, names)
            line = next(new for new, old in zip(source.splitlines(), before) if new != old)
            yield line.strip(), names[exercise.name]


@pytest.mark.parametrize("name", EXERCISES)
@pytest.mark.slow
def test_a_check_fails_every_harmful_mutant(name):
    exercise = EXERCISES[name]
    assert (made := list(mutants(exercise)))
    passing = {line for line, mutant in made if exercise.check(mutant).passed}
    assert passing == set(HARMLESS.get(name, ()))
