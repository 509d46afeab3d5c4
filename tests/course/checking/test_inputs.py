"""An answer that changes its input fails, and is told so."""

import inspect

import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu.course import the_course
from qswitch_edu.course.checking import exercise, matching

from .test_limits import answer_from

EXERCISES = the_course().exercises
NOTHING_TO_CHANGE = {  # their inputs are numbers, or tuples of numbers or text
    "pair_fidelity", "errors_cancel", "age_on_timetable", "better", "threshold_cost", "break_even",
    "pair_gap", "mean_fidelity",
}  # fmt: skip
ONLY_A_SWITCH = {"cheapest", "split_age"}


def changeable(value):
    return isinstance(value, list | dict | np.ndarray)


def spoil(value):
    if isinstance(value, np.ndarray):
        value[...] = value == 0
    elif isinstance(value, dict):
        value.clear()
    else:
        value.append(0)


def changeable_inputs(item):
    """The names of the inputs that can be changed, from the first call that has any."""
    names, found = inspect.signature(item.reference).parameters, []

    def look(*args):
        found.extend(name for name, value in zip(names, args) if changeable(value))
        if found:
            raise RuntimeError
        return item(*args)

    item.check(look)
    return found


@pytest.mark.parametrize("name", EXERCISES)
def test_a_right_result_fails_if_any_one_input_is_changed(name):
    item = EXERCISES[name]
    inputs = changeable_inputs(item)
    assert bool(inputs) == (name not in NOTHING_TO_CHANGE | ONLY_A_SWITCH)
    for changed in inputs:
        place = list(inspect.signature(item.reference).parameters).index(changed)

        def answer(*args, place=place):
            result = item(*args)
            if changeable(args[place]):
                spoil(args[place])
            return result

        verdict = item.check(answer)
        assert verdict.status == "failed"
        assert f"changes its input, `{changed}`" in verdict.message


@pytest.mark.parametrize("name", sorted(ONLY_A_SWITCH | {"my_smw", "run_slot"}))
@pytest.mark.parametrize("line", ["switch.memory += 1", "switch.p[0] = 1", "switch.q[2] = 1"])
def test_changing_the_switch_is_named_too(name, line, tmp_path):
    answer = answer_from(f"def answer(switch, *rest):\n    {line}", tmp_path)
    assert "tries to change its input" in EXERCISES[name].check(answer).message


def test_a_change_deep_inside_an_input_is_seen():
    def simulate(switch, policy, luck):
        history = EXERCISES["simulate"](switch, policy, luck)
        for rolls in luck:
            rolls[0].pop("swap")
        return history

    assert "changes its input, `run_randoms`" in EXERCISES["simulate"].check(simulate).message


@pytest.mark.parametrize("name", ["maximal", "useful", "rescue", "registers_left"])
def test_sorting_an_input_is_seen(name):
    def answer(*args):
        next(value for value in args if isinstance(value, list)).sort(reverse=True)
        return EXERCISES[name](*args)

    assert "changes its input" in EXERCISES[name].check(answer).message


def test_ages_that_grow_in_place_fail_and_the_simulator_does_not_take_the_blame(tmp_path):
    run_slot = EXERCISES["run_slot"].source.replace(
        "new_age = [old + 1 for old in age]", "new_age = age\n    age[:] = [h + 1 for h in age]"
    )
    cells = [EXERCISES[name].source for name in ("make_lles", "is_served", "simulate")]
    simulate = answer_from("\n".join([*cells, run_slot]), tmp_path, "simulate")
    verdict = EXERCISES["run_slot"].check(simulate.__globals__["run_slot"])
    assert "age = [4, 7]" in verdict.message and "Afterwards age = [5, 8]" in verdict.message
    assert "run_slot, and that exercise has not" in EXERCISES["simulate"].check(simulate).message


def test_a_teachers_exercise_may_work_in_place_if_its_solution_does():
    @exercise(matching([([3, 1, 2],)], {}), "Sort them.")
    def median(ages):
        ages.sort()
        return ages[1]

    assert median.check(lambda ages: ages.sort() or ages[1]).passed
    assert median.check(lambda ages: np.median(ages)).passed


def test_a_teachers_case_may_hold_any_object():
    case = np.random.default_rng(1), qs.scenarios.three_users(), float("nan")

    @exercise(matching([case], {}), "Draw once.")
    def draw(rng, switch, unused):
        return rng.random() * switch.memory

    for _ in range(2):
        assert draw.check(lambda rng, switch, unused: switch.memory * rng.random()).passed
