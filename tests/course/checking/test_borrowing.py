"""An answer that is or calls the course's solution earns nothing. Honest help is still allowed."""

import contextlib
import functools
import sys
import types

import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu.course.l01_swapping import exercises as lesson01
from qswitch_edu.course.l02_one_slot import exercises as lesson02
from qswitch_edu.course.l03_age import exercises as lesson03
from qswitch_edu.course.l05_ssr import exercises as lesson05
from qswitch_edu.course.l06_smw import exercises as lesson06
from qswitch_edu.tuning import fill_in_order, plain_comb

from .test_checks import EXERCISES
from .test_limits import answer_from


def disguises(exercise):
    def through_a_helper(*args):
        return helper(args)

    def helper(args):
        return exercise(*args)

    def catching_everything(*args):
        for _ in range(2):
            with contextlib.suppress(BaseException):
                return exercise(*args)
        return 0

    def remembering(*args):
        if repr(args) not in memory:
            memory[repr(args)] = exercise(*args)
        return memory[repr(args)]

    class Object:
        def __call__(self, *args):
            return exercise(*args)

    memory, solution = {}, exercise.reference
    return {
        "itself": exercise,
        "reference": solution,
        "lambda": lambda *args: exercise(*args),
        "partial": functools.partial(solution),
        "wrapper": functools.wraps(solution)(lambda *args: solution(*args)),
        "helper": through_a_helper,
        "working": exercise.working(None),
        "working on itself": exercise.working(exercise),
        "working inside": lambda *args: exercise.working(None)(*args),
        "copy": types.FunctionType(solution.__code__, dict(solution.__globals__)),
        "object": Object(),
        "catching": catching_everything,
        "cache": remembering,
    }


@pytest.mark.parametrize("name", ["next_age", "threshold_cost", "oldest_that_fit"])
def test_the_solution_earns_nothing_in_any_disguise(name):
    """A check comes first, as it does in a notebook, and it fills any cache."""
    exercise = EXERCISES[name]
    for disguise, answer in disguises(exercise).items():
        assert f"runs the course's solution, ex.{name}," in exercise.check(answer).message, disguise
        with pytest.raises(AssertionError, match="not your own"):
            exercise.grade(answer)


def test_a_generator_is_watched_while_it_is_read():
    def generator(*args):
        yield from lesson05.sample(*args)

    with pytest.raises(AssertionError, match="not your own"):
        lesson05.sample.grade(generator)


def gamma_from_the_marginals(v, count):
    return 1 / (lesson05.best_marginals(v, count) ** 2 * v).max()


def chance_from_one_user(p, q, request):
    return lesson02.user_success(p, q, [request], request[0])


@pytest.mark.parametrize(
    "name, answer, runs",
    [
        ("fix_pair", lesson01.fix_group, "fix_group"),
        ("find_gamma", gamma_from_the_marginals, "best_marginals"),
        ("success_chance", chance_from_one_user, "success_chance"),
    ],
)
def test_another_solution_that_does_all_the_work_earns_nothing(name, answer, runs):
    with pytest.raises(AssertionError, match=f"solution, ex.{runs},"):
        EXERCISES[name].grade(answer)


def test_a_later_solution_that_is_only_a_step_may_be_called():
    def my_smw(switch, age, rng):
        best = qs.theory.optimal_ssr(switch)
        size = rng.choice(list(best.mu0), p=list(best.mu0.values()))
        group = switch.classes[size]
        return group[np.argsort(-lesson06.weights(switch, age)[group])[: switch.capacity[size]]]

    lesson06.my_smw.grade(my_smw)


@pytest.mark.parametrize("theirs", ["", "def weights(s, age):\n return my_smw(s, age, None)[9]"])
def test_advice_names_a_later_exercise_even_if_the_two_call_each_other(tmp_path, theirs):
    source = (
        f"def my_smw(s, age, rng):\n return [weights(s, age).argmax()] if rng else []\n{theirs}"
    )
    message = lesson06.my_smw.check(answer_from(source, tmp_path, "my_smw")).message
    assert "It calls weights, and that exercise has not passed" in message
    assert "ex.weights(...)" in message


def test_a_variable_is_not_taken_for_the_exercise_of_the_same_name(tmp_path):
    source = "weights = [0]\ndef my_smw(s, age, rng):\n return weights"
    message = lesson06.my_smw.check(answer_from(source, tmp_path, "my_smw")).message
    assert "Input:" in message and "It calls" not in message


def test_a_printed_solution_does_not_claim_to_call_what_is_barred():
    assert lesson01.fix_pair.solution().message == lesson01.fix_pair.source


def test_advice_never_suggests_a_solution_that_would_earn_nothing(tmp_path):
    source = "def fix_pair(state, outcome):\n return fix_group(state, outcome)"
    message = lesson01.fix_pair.check(answer_from(source, tmp_path, "fix_pair")).message
    assert "It calls fix_group" in message and "ex.fix_group" not in message


def with_sizes(sizes, memory):
    requests = [range(1 + i, 1 + i + size) for i, size in enumerate(sizes)]
    return qs.Switch([1] * (len(sizes) + max(sizes)), 1, max(memory, *sizes), requests)


SHORTCUTS = {
    "fix_pair": [qs.physics.correct],
    "fix_group": [qs.physics.correct],
    "pair_fidelity": [functools.partial(qs.physics.noisy_fidelity, 2)],
    "count_configurations": [lambda *args: qs.theory.configurations(with_sizes(*args))],
    "next_age": [qs.simulation.next_age],
    "oldest_that_fit": [qs.oldest_first, lambda s, age, rng: fill_in_order(s, age[None])[0]],
    "ssr_ages": [qs.theory.ssr_age, lambda s, mu0, mu: qs.policies.ssr_with(mu0, mu).ages(s)],
    "find_gamma": [qs.theory.gamma],
    "best_marginals": [qs.theory.marginals],
    "sample": [lambda mu, rng: plain_comb(mu, rng.random())],
    "my_ssr": [qs.ssr, lambda s, *rest: qs.theory.optimal_ssr(s).policy(s, *rest)],
    "my_smw": [qs.smw],
    "maximal": [lambda *args: qs.theory.maximal_subsets(with_sizes(*args))],
    "my_mma": [qs.mma, lambda s, *rest: qs.theory.optimal_mma(s).policy(s, *rest)],
    "index": [qs.theory.whittle_index],
}


@pytest.mark.parametrize(
    "name", sorted({*SHORTCUTS, *(x.name for x in EXERCISES.values() if x.library)})
)
def test_the_librarys_own_version_earns_nothing(name):
    for answer in SHORTCUTS[name]:
        with pytest.raises(AssertionError, match="runs the library's"):
            EXERCISES[name].grade(answer)


@pytest.mark.parametrize(
    "start",
    ["", "success_chance = ex.success_chance", "success_chance = ex.success_chance.working(None)"],
)
def test_an_earlier_exercises_solution_may_be_called(tmp_path, start):
    code = lesson02.user_success.source
    code = code if start else code.replace("success_chance", "ex.success_chance")
    source = f"from qswitch_edu.course.l02_one_slot import exercises as ex\n{start}\n{code}"
    lesson02.user_success.grade(answer_from(source, tmp_path, "user_success"))

    slip = answer_from(source.replace("1 - all_fail", "all_fail"), tmp_path, "user_success")
    assert "Expected:" in lesson02.user_success.check(slip).message


def test_a_lesson_runs_on_after_a_borrowed_answer():
    next_age = lesson03.next_age.working(lesson03.next_age)
    assert next_age(np.array([4, 2]), np.array([False, True])).tolist() == [5, 1]


def test_the_guard_works_under_a_debugger_and_leaves_it_in_place():
    def debugger(*args):
        return None

    before = sys.gettrace()
    sys.settrace(debugger)
    try:
        verdict, after = lesson05.sample.check(lesson05.sample), sys.gettrace()
    finally:
        sys.settrace(before)
    assert "not your own" in verdict.message and after is debugger
