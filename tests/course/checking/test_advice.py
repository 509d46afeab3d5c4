"""A check blames no line that is right, and what it passes can be used."""

import re
from itertools import count

import numpy as np
import pytest

from qswitch_edu.course import the_course
from qswitch_edu.course.checking import exercise, matching
from qswitch_edu.course.checking.failure_messages import typed
from qswitch_edu.course.checking.judges import random_switch, same_set
from qswitch_edu.theory import optimal_mma, optimal_ssr

from ..l05_ssr.answers import shuffled_comb, ssr
from ..l06_smw.answers import smw
from ..l08_compare.answers import plotting
from ..mistakes import fill
from .test_limits import answer_from

EXERCISES = the_course().exercises


def first_subset(switch, age, rng):
    groups = [switch.classes[size] for size in optimal_mma(switch).subsets[0]]
    return [group[0] for group in groups]


def oldest_in_the_first_subset(switch, age, rng):
    groups = [switch.classes[size] for size in optimal_mma(switch).subsets[0]]
    return [group[age[group].argmax()] for group in groups]


def one_size(choose, heaviest=False):
    def policy(switch, age, rng):
        size, mu = choose(switch.sizes), optimal_ssr(switch).mu
        group = switch.classes[size]
        ranked = np.argsort(-(age / mu)[group])[: switch.capacity[size]]
        return group[ranked if heaviest else shuffled_comb(mu[group], rng)]

    return policy


UNKNOWN_SLIPS = [
    ("sample", lambda mu, rng: shuffled_comb(mu[::-1], rng)),
    ("sample", lambda mu, rng: [int(r in shuffled_comb(mu, rng)) for r in range(len(mu))]),
    ("sample", lambda mu, rng: shuffled_comb(mu, rng) * 2),
    ("my_ssr", one_size(max)),
    ("my_ssr", ssr(lambda mu, rng: shuffled_comb(mu[::-1], rng))),
    ("my_smw", smw(lambda age, mu: 1 / mu)),
    ("my_smw", smw(lambda age, mu: age / mu**3)),
    ("my_smw", lambda switch, age, rng: [0]),
    ("my_mma", first_subset),
    # Each of these agrees with a known slip on the lessons' usual switches.
    ("sample", lambda mu, rng: np.cumsum(mu).searchsorted(np.arange(round(mu.sum())) + 0.55)),
    ("my_ssr", one_size(min)),
    ("my_smw", one_size(min, heaviest=True)),
    ("my_mma", oldest_in_the_first_subset),
    ("oldest_that_fit", lambda switch, age, rng: [0, 0]),
    ("my_policy", lambda switch, age, rng: [0, 0]),
    ("find_gamma", lambda v, count: v),
    ("is_served", lambda q, request, lles, roll: False),
]


@pytest.mark.parametrize("name, answer", UNKNOWN_SLIPS)
def test_a_slip_that_is_not_known_gets_the_facts_and_no_advice(name, answer):
    verdict = EXERCISES[name].check(answer)
    assert verdict.status == "failed"
    *_, last, _ = (x for x in verdict.message.splitlines() if x and "never reads" not in x)
    is_a_table_row = re.match(r"\S+  +\S", last)
    assert is_a_table_row or last.startswith("Your policy returned")


@pytest.mark.parametrize("name", ["sample", "my_ssr", "my_smw", "my_mma"])
def test_an_answer_that_is_wrong_only_now_and_then_is_blamed_for_no_slip_and_no_tie(name):
    calls = count(1)

    def answer(*args):
        return [0, 0] if next(calls) == 25 else EXERCISES[name](*args)

    verdict = EXERCISES[name].check(answer)
    assert verdict.status == "failed"
    assert "common slip" not in verdict.message and "a tie" not in verdict.message


def test_a_slip_is_not_named_from_the_few_cases_before_a_crash():
    def average_age(gaps):
        (gap,) = gaps
        return (gap + 1) / 2 - 1

    assert "starts each gap" not in EXERCISES["average_age"].check(average_age).message


@pytest.mark.parametrize(
    "name", ["oldest_that_fit", "largest_saving", "my_ssr", "my_smw", "my_mma"]
)
def test_a_policy_that_takes_the_requests_to_be_listed_by_size_fails(name):
    def answer(switch, age, rng):
        if (np.diff(switch.size) < 0).any():
            return []
        return EXERCISES[name](switch, age, rng)

    assert EXERCISES[name].check(answer).status == "failed"


def test_a_switch_is_shown_with_its_requests_if_they_are_in_another_order():
    switch = random_switch(np.random.default_rng(1), 1)
    by_size = switch.replace(requests=[(1, 2), (1, 3), (2, 3), (1, 2, 3)])
    assert "requests" not in typed(by_size)
    assert "requests=[(1, 2, 3), (2, 3)," in typed(by_size.replace(requests=by_size.requests[::-1]))


def test_an_age_above_any_guess_is_tried():
    verdict = EXERCISES["oldest_that_fit"].check(lambda s, age, rng: fill(s, age.clip(0, 10**5)))
    assert verdict.status == "failed"


@pytest.mark.parametrize(
    "labels", [("M", "Δ"), ("Speicher", "Alter"), ("memory", "age for this memory"), ("x", "y")]
)
def test_a_figures_labels_may_have_any_words(labels):
    assert EXERCISES["plot_ages"].check(plotting(labels=labels)).passed


@pytest.mark.parametrize("kind", ["semilogy", "scatter", "errorbar"])
def test_a_legend_may_say_more_and_have_keys_of_any_kind(kind):
    def plot_ages(ax, memories, ages):
        ax.fill_between(memories, 0, 8, label="good enough")
        for name, curve in ages.items():
            getattr(ax, kind)(memories, curve, label=f"optimal {name}")
            ax.plot(memories, curve, color="grey")
        ax.set(xlabel="M", ylabel="age")
        return ax.legend().axes

    assert EXERCISES["plot_ages"].check(plot_ages).passed


def test_a_long_row_shows_its_first_difference_unless_its_order_is_free():
    def capped(arrived, works):
        return [min(jobs, 100) for jobs in EXERCISES["queue_lengths"](arrived, works)]

    message = EXERCISES["queue_lengths"].check(capped).message
    assert "at position 101, which should be 101 and is 100." in message
    any_order = exercise(matching([(9,)], {}, same=same_set), "Count.")(lambda n: list(range(n)))
    assert "position" not in any_order.check(lambda n: list(range(n, 0, -1))).message


def test_a_number_written_as_text_fails():
    assert not EXERCISES["fibre_v"].check(lambda km: str(10 ** (-sum(km) / 50))).passed


@pytest.mark.parametrize("kind", [tuple, np.array, iter, lambda x: dict(enumerate(x)).values()])
def test_later_cells_get_a_list_where_the_solution_gives_one(kind):
    def next_row(row, size, worth):
        better = [max(a, b + worth) for a, b in zip(row[size:], row)]
        return kind(row[:size] + better)

    row, row_below = [0] * 5, EXERCISES["next_row"].working(next_row)
    assert row_below.__wrapped__ is next_row
    for size, worth in (3, 7), (2, 5), (2, 4):
        row = row_below(row, size, worth)
    assert row == [0, 0, 5, 7, 9]


def test_later_cells_get_an_array_where_the_solution_gives_one():
    chances = EXERCISES["chances"].working(lambda state: [a * a for a in state])
    assert (2 * chances([0.5, -0.5])).tolist() == [0.5, 0.5]


def test_two_passed_answers_that_do_not_fit_together_are_named(tmp_path):
    """Each passes alone, but a set never equals a list."""
    cells = [
        "def make_lles(p, request, roll):\n return {u for u in request if roll[u] < p[u - 1]}",
        "def is_served(q, request, lles, roll):\n"
        " return lles == list(request) and roll['swap'] < q[len(request)]",
        EXERCISES["run_slot"].source,
    ]
    run_slot = answer_from("\n".join(cells), tmp_path, "run_slot")
    message = EXERCISES["run_slot"].check(run_slot).message
    assert "right with the course's make_lles" in message and "Make it return a list" in message
