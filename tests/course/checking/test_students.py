"""Answers as students write them, each of which a check can easily misjudge."""

import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu.course.l02_one_slot import exercises as ex02
from qswitch_edu.course.l05_ssr import exercises as ex05
from qswitch_edu.course.l06_smw import exercises as ex06
from qswitch_edu.course.l07_mma import exercises as ex07
from qswitch_edu.course.l08_compare import exercises as ex08

labs = qs.scenarios.three_labs(memory=5)  # as the lessons have it


def simulate(switch, policy, run_randoms):
    """It fills an array of floats, and so hands the policy and run_slot arrays of floats."""
    ages = np.zeros((len(run_randoms), len(switch.requests)))
    age = np.ones(len(switch.requests))
    for t, randoms in enumerate(run_randoms):
        ages[t] = age
        age = ex02.run_slot(switch, age, policy(switch, age, None), randoms)
    return ages


def my_ssr(switch, age, rng):
    """It gives a list to the course's own `sample`."""
    best = qs.theory.optimal_ssr(switch)
    members = switch.classes[rng.choice(list(best.mu0), p=list(best.mu0.values()))]
    return members[ex05.sample([best.mu[r] for r in members], rng)]


def plot_ages(ax, memories, ages):
    """It asks for the lesson's three policies by name."""
    for name in "SSR", "SMW", "MMA":
        ax.plot(memories, ages[name], marker="o", label=name)
    ax.set(xlabel="registers", ylabel="average age")
    ax.legend()
    return ax


def my_smw(switch, age, rng):
    """Age over normal age is not SMW once a marginal is 1."""
    best = qs.theory.optimal_ssr(switch)
    size = rng.choice(list(best.mu0), p=list(best.mu0.values()))
    members = switch.classes[size]
    overdue = (age * best.mu * switch.success)[members]
    return members[np.argsort(-overdue)[: switch.capacity[size]]]


def sample(mu, rng):
    """It makes a generator of its own."""
    rng = np.random.default_rng(1)
    return np.searchsorted(np.cumsum(mu), rng.random() + np.arange(round(mu.sum())))


def my_mma(switch, age, rng):
    """It uses `labs` for `switch`."""
    best = qs.theory.optimal_mma(labs)
    subset = best.subsets[rng.choice(len(best.phi), p=best.phi)]
    return [max(switch.classes[size], key=lambda r: age[r]) for size in subset]


def cheapest(switch, target):  # noqa: RET503
    """It stops at the memory that the switch has now."""
    for memory in range(max(switch.sizes), switch.memory + 1):
        larger = switch.replace(memory=memory)
        if min(qs.theory.optimal_ssr(larger).age, qs.theory.optimal_mma(larger).age) <= target:
            return memory


@pytest.mark.parametrize("lesson, answer", [(ex02, simulate), (ex05, my_ssr), (ex08, plot_ages)])
def test_a_right_answer_gets_its_marks_and_no_advice(lesson, answer):
    verdict = getattr(lesson, answer.__name__).check(answer)
    assert verdict.message == f"✓ {answer.__name__}: passed."


@pytest.mark.parametrize(
    "lesson, answer, said, not_said",
    [
        (
            ex06,
            my_smw,
            ["only while every marginal is below 1", "marginal  weight"],
            "by age alone",
        ),
        (ex05, sample, ["a random generator of its own"], "largest"),
        (ex07, my_mma, ["reads the notebook's `labs`"], "likeliest"),
        (ex08, cheapest, ["Expected:  5\nGot:       None", "stops at switch.memory"], "`return`"),
    ],
)
def test_a_wrong_answer_is_told_its_own_slip(lesson, answer, said, not_said):
    verdict = getattr(lesson, answer.__name__).check(answer)
    assert verdict.status == "failed"
    assert all(words in verdict.message for words in said) and not_said not in verdict.message


def test_a_search_that_ends_early_is_shown_the_answer_even_if_the_slip_is_not_known():
    def up_to_eight(switch, target):
        return memory if (memory := ex08.cheapest(switch, target)) <= 8 else None

    message = ex08.cheapest.check(up_to_eight).message
    assert "Got:       None" in message and "a result for other inputs" in message
    assert "Expected:  a result" not in message and "`return`" not in message
