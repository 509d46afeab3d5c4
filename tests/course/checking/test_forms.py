"""A check keeps to its task, takes a right answer in any form, and never raises."""

from itertools import cycle

import numpy as np
import pytest

from qswitch_edu.course import the_course
from qswitch_edu.course.checking import exercise, matching
from qswitch_edu.course.checking.failure_messages import typed
from qswitch_edu.course.checking.forms import form_of
from qswitch_edu.course.checking.function_inspection import is_policy
from qswitch_edu.course.checking.guarded_calls import copied

from .cases import EXERCISES, inputs_of, parameters
from .test_limits import answer_from

each = pytest.mark.parametrize("name", EXERCISES)
FORMS = [list, tuple, np.array]


def in_form(value, form):
    """The same numbers in this form, at every depth. Rows of unequal lengths stay in a list."""
    if not isinstance(value, list | tuple | np.ndarray):
        return np.array(value) if form is np.array and np.isscalar(value) else value
    rows = [in_form(x, form) if np.ndim(x) else np.array(x).item() for x in value]
    return rows if form is np.array and len(set(map(np.shape, rows))) > 1 else form(rows)


def task_of(name):
    lesson = next(lesson for lesson in the_course() if name in lesson.exercise_names)
    place = next(i for i, path in lesson.checks.items() if path.endswith(f".{name}"))
    return lesson.cells[place - 1]["source"]


@each
@pytest.mark.slow
def test_a_right_answer_passes_as_lists_as_tuples_and_as_arrays(name):
    """A random answer is called thousands of times, so one check of it takes all three in turn."""
    item = EXERCISES[name]
    for forms in [cycle(FORMS)] if "rng" in parameters(name) else [cycle([x]) for x in FORMS]:
        verdict = item.check(lambda *args, forms=forms: in_form(item(*args), next(forms)))
        assert verdict.passed, verdict


def returns_several(item):
    return form_of(item.reference.__annotations__["return"]) and not is_policy(item.reference)


@pytest.mark.parametrize("name", [x for x in EXERCISES if returns_several(EXERCISES[x])])
def test_later_cells_get_the_solutions_own_form(name):
    item, inputs = EXERCISES[name], inputs_of(name)[-1]
    for form in FORMS:
        theirs = item._for_later_cells(lambda *args, form=form: in_form(item(*args), form))
        mine, right = (function(*with_a_new_rng(inputs)) for function in (theirs, item))
        assert typed(mine) == typed(right)
        assert type(mine) is type(right)


def with_a_new_rng(inputs):
    return [np.random.default_rng(1) if name == "rng" else copied(x) for name, x in inputs.items()]


@pytest.mark.parametrize("name", sorted(set(EXERCISES) - {"index"}))  # it also takes numbers
def test_the_courses_version_takes_lists_and_tuples_for_arrays(name):
    item, inputs = EXERCISES[name], inputs_of(name)[0]
    right = typed(item.reference(*with_a_new_rng(inputs)))
    for form in list, tuple:
        args = [form(x) if isinstance(x, np.ndarray) else x for x in with_a_new_rng(inputs)]
        assert typed(item(**dict(zip(inputs, args)))) == right


@each
def test_an_input_is_empty_only_if_the_task_says_that_it_may_be(name):
    empty = {
        parameter
        for inputs in inputs_of(name)
        for parameter, value in inputs.items()
        if isinstance(value, list | tuple | dict | range | np.ndarray) and not len(value)
    }
    sentences = task_of(name).split(". ")
    for parameter in empty:
        assert any(f"`{parameter}`" in x and "may be empty" in x for x in sentences), parameter


@pytest.mark.parametrize(
    "name, parameter", [("maximal", "sizes"), ("useful", "memories"), ("worth_buying", "ages")]
)
def test_what_a_lesson_gives_in_order_is_tried_in_order(name, parameter):
    assert all(list(x[parameter]) == sorted(x[parameter]) for x in inputs_of(name))


class Unreadable:
    def __repr__(self):
        raise RuntimeError("Not even this works.")


@each
def test_no_result_makes_a_check_raise(name):
    within_itself = []
    within_itself.append(within_itself)
    odd = Unreadable(), within_itself, 10**5000, 1j, [None], [[], [0]], np.empty((0, 2)), {0: 0}
    for result in odd:
        verdict = EXERCISES[name].check(lambda *_, result=result: result)
        assert verdict.status == "failed" and "Input:" in verdict.message


def test_a_fault_in_a_teachers_own_exercise_is_not_blamed_on_the_learner():
    broken = exercise(matching([(0,)], {}), "Divide.")(lambda s: 1 / s)
    with pytest.raises(ZeroDivisionError):
        broken.check(lambda s: 1)


def test_a_missing_package_is_not_blamed_on_the_learner():
    def judge(answer, solution):
        answer(1)
        raise ModuleNotFoundError("No module named 'matplotlib'")

    with pytest.raises(ModuleNotFoundError):
        exercise(judge, "Draw.")(lambda s: s).check(lambda s: s)


def test_a_sample_that_is_a_tuple_is_named_when_the_next_exercise_cannot_use_it(tmp_path):
    sample = EXERCISES["sample"].source.replace("return ", "return tuple(") + ")"
    source = f"import numpy as np, qswitch_edu as qs\n{sample}\n{EXERCISES['my_ssr'].source}"
    message = EXERCISES["my_ssr"].check(answer_from(source, tmp_path, "my_ssr")).message
    assert "right with the course's sample" in message and "return a NumPy array" in message
