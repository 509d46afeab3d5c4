import numpy as np
import pytest

import qswitch_edu as qs

SWITCH = qs.scenarios.three_users(memory=4)


@pytest.mark.parametrize(
    "answer",
    [
        [0, 2],
        (2, 0),
        {0, 2},
        np.array([0, 2]),
        range(0, 4, 2),
        [True, False, True, False],
        np.array([1, 0, 1, 0], bool),
    ],
)
def test_positions_and_masks_mean_the_same(answer):
    trace = qs.record(SWITCH, lambda *_: answer, 2, seed=1)
    assert trace.scheduled.tolist() == [[True, False, True, False]] * 2


@pytest.mark.parametrize("run", [qs.record, qs.estimate])
@pytest.mark.parametrize(
    ("answer", "message"),
    [
        ([0, 3], "take 5 registers, but memory is 4"),
        ([1, 1], "repeats position 1"),
        ([4], "no request at position 4"),
        ([-1], "no request at position -1"),
        ([1, 0, 0, 0], "a row of 0s and 1s"),
        ([True, False], "a mask of 4 bools"),
        (np.zeros((1, 4), bool), r"of shape \(1, 4\)"),
        ([0.0], "whole-number positions"),
        ([(1, 2)], "whole-number positions"),
        (None, "`return` missing"),
        (2, r"return \[2\]"),
    ],
)
def test_a_broken_rule_is_reported_with_its_slot(run, answer, message):
    def late(switch, age, rng):
        return answer if age.max() == 3 else []

    with pytest.raises(ValueError, match=f"In slot 3, policy late .*{message}"):
        run(SWITCH, late, seed=1)


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (lambda age: age > 0, "9 registers"),
        (lambda age: age * 0, "mask of bools"),
        (lambda age: age[0] < 0, "of shape"),
    ],
)
def test_a_vectorised_policy_is_checked_too(rule, message):
    with pytest.raises(ValueError, match=f"In slot 1.*{message}"):
        qs.estimate(SWITCH, qs.vectorised(lambda switch, age, rng: rule(age)))


@pytest.mark.parametrize("mark", [qs.vectorised, lambda policy: policy])
@pytest.mark.parametrize("meddle", [lambda age: age.fill(0), lambda age: age.setflags(write=True)])
def test_a_policy_cannot_alter_the_ages(mark, meddle):
    with pytest.raises(ValueError, match="read-only|WRITEABLE"):
        qs.record(SWITCH, mark(lambda switch, age, rng: meddle(age)), 1)


def test_a_learners_ages_are_wide_enough_to_cube():
    @qs.vectorised
    def cubic(switch, age, rng):
        assert age.dtype == np.int64
        return qs.oldest_first(switch, age**3, rng)

    assert qs.estimate(SWITCH, cubic, 0.05, seed=1).converged


def test_something_that_is_no_policy_is_refused():
    with pytest.raises(ValueError, match="not a function"):
        qs.record(SWITCH, "smw")


@pytest.mark.parametrize("mark", [qs.vectorised, lambda policy: policy])
def test_a_policy_that_lacks_an_argument_is_told_which_to_take(mark):
    with pytest.raises(ValueError, match=r"takes \(switch, age\).*\(switch, age, rng\)"):
        qs.record(SWITCH, mark(lambda switch, age: [0]))


@pytest.mark.parametrize("wrap", [lambda request: request, lambda request: [request]])
def test_a_request_in_place_of_its_position_is_refused(wrap):
    with pytest.raises(ValueError, match=r"lists users.*\[i\], not switch.requests\[i\]"):
        qs.record(SWITCH, lambda switch, age, rng: wrap(switch.requests[0]))


@pytest.mark.parametrize(
    ("index", "advised"), [(lambda age: age, True), (lambda age: SWITCH.p, False)]
)
def test_only_a_policy_that_writes_to_the_ages_is_told_to_copy_them(index, advised):
    with pytest.raises(ValueError, match="read-only") as caught:
        qs.record(SWITCH, lambda switch, age, rng: index(age).fill(0))
    assert any("age.copy()" in note for note in caught.value.__notes__) == advised
