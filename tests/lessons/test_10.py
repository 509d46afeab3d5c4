import pytest

from qswitch_edu import theory
from qswitch_edu.exercises import lesson10
from qswitch_edu.scenarios import five_users

from ..exercises.answers.common import fill


def mma(memory):
    return theory.optimal_mma(five_users(memory)).age


def test_with_nine_registers_every_split_is_worse_than_none():
    assert min(lesson10.split_age(five_users(9), m) for m in (2, 3, 4)) > mma(9)


@pytest.mark.parametrize("weight", [lambda s: s.success, lambda s: 1 / s.size])
def test_a_policy_a_little_past_the_target_is_not_failed_by_noise(weight):
    assert lesson10.my_policy.check(lambda s, age, rng: fill(s, age * weight(s))).passed
