"""What every policy is tried on, and what its verdict shows."""

import numpy as np
import pytest

from qswitch_edu.course.checking.function_inspection import is_policy
from qswitch_edu.theory import optimal_ssr

from ..l05_ssr.answers import shuffled_comb, ssr
from ..l06_smw.answers import smw
from ..l07_mma.answers import mma
from ..mistakes import draw_class, fill
from .cases import EXERCISES, inputs_of

POLICIES = [name for name, item in EXERCISES.items() if is_policy(item.reference)]
each = pytest.mark.parametrize("name", POLICIES)


def crowded_classes(switch):
    return [group for size, group in switch.classes.items() if switch.capacity[size] < len(group)]


@each
def test_the_cases_have_a_full_request_among_others_that_compete(name):
    switches = {inputs["switch"] for inputs in inputs_of(name)}
    assert any((optimal_ssr(x).mu[g] == 1).any() for x in switches for g in crowded_classes(x))


@each
def test_the_cases_have_a_tie_in_every_weight_among_requests_that_compete(name):
    assert any(
        len(set(zip(x["age"][group], x["switch"].success[group]))) == 1
        for x in inputs_of(name)
        for group in crowded_classes(x["switch"])
    )


@each
def test_the_smallest_switch_that_fails_is_the_one_that_is_shown(name):
    """The answer goes wrong from four requests on, and crashes from six on."""

    def answer(switch, age, rng):
        if len(switch.requests) >= 6:
            raise RuntimeError
        return EXERCISES[name](switch, age, rng) if len(switch.requests) < 4 else [0, 0]

    message = EXERCISES[name].check(answer).message
    ages = message.partition("age = [")[2].partition("]")[0]
    assert len(ages.split(",")) == 4 and "RuntimeError" not in message


def test_smw_shows_the_draw_and_the_weights():
    """With v = 0.72 and 0.18 the marginals are 1/3 and 2/3, since they go as 1 / sqrt(v)."""
    message = EXERCISES["my_smw"].check(smw(lambda age, mu: age)).message
    assert "requests=[(1, 2), (1, 3)])" in message
    assert "you drew size 2. The memory holds 1 of that size." in message
    header, first, second = (x.split() for x in message.split("\n\n")[1].splitlines()[1:])
    assert header == ["position", "request", "age", "marginal", "weight", "expected", "yours"]
    assert (first[3], second[3]) == ("0.3333", "0.6667")
    assert (float(first[4]), float(second[4])) == (3 * int(first[2]), 1.5 * int(second[2]))


@pytest.mark.parametrize(
    "name, answer, words",
    [
        ("the_oldest", lambda s, age, rng: [age.argmin()], "age  expected  yours"),
        ("oldest_that_fit", lambda s, age, rng: fill(s, -age), "size  age  expected  yours"),
        ("largest_saving", lambda s, age, rng: fill(s, age), "success  saving  expected  yours"),
        ("my_ssr", ssr(shuffled_comb, fair=True), "size  expected  yours"),
        ("my_mma", mma(min), "you drew the subset (2,)"),
    ],
)
def test_the_other_policies_show_what_they_go_by(name, answer, words):
    assert words in EXERCISES[name].check(answer).message


def test_a_policy_that_files_the_requests_by_age_is_told_of_the_tie():
    def oldest_that_fit(switch, age, rng):
        by_age = {h: r for r, h in enumerate(age)}
        return fill(switch, age) & np.isin(range(len(age)), list(by_age.values()))

    assert "There is a tie" in EXERCISES["oldest_that_fit"].check(oldest_that_fit).message


def test_smw_that_takes_every_request_tied_for_the_last_place_is_told_of_the_tie():
    def my_smw(switch, age, rng):
        group = draw_class(switch, rng)
        weight = (age / optimal_ssr(switch).mu)[group]
        return group[weight >= np.sort(weight)[-switch.capacity[switch.size[group[0]]]]]

    verdict = EXERCISES["my_smw"].check(my_smw)
    assert verdict.status == "failed" and "ages are equal" in verdict.message
