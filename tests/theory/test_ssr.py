import numpy as np
import pytest
from hypothesis import given
from scipy.optimize import brentq, minimize

import qswitch_edu as qs
from qswitch_edu.theory import gamma, marginals, optimal_ssr, ssr_age

from ..cases import reference, switches


@pytest.mark.parametrize(("switch", "age"), reference("ssr"))
def test_theorem_1_matches_the_reference(switch, age):
    assert optimal_ssr(switch).age == pytest.approx(age, abs=1e-4)


def test_lemma_1_matches_simulation_request_by_request():
    switch, mu0, mu = qs.scenarios.three_users(4), {2: 0.8, 3: 0.2}, [1, 0.3, 0.7, 1]
    result = qs.estimate(switch, qs.policies.ssr_with(mu0, mu), seed=1)
    assert (
        abs(result.per_request - ssr_age(switch, mu0, mu)) < 2 * result.per_request_halfwidth
    ).all()


def test_a_zero_chance_means_an_infinite_age():
    ages = ssr_age(qs.scenarios.three_users(4), {2: 1}, [1, 1, 0, 1])
    assert np.isinf(ages).tolist() == [False, False, True, True]


def test_marginals_worked_by_hand():
    assert marginals([0.8, 0.2], 1) == pytest.approx([1 / 3, 2 / 3])
    assert marginals([1, 1, 0.04], 2) == pytest.approx([0.5, 0.5, 1])


@pytest.mark.parametrize("count", [1, 2, 3, 4])
def test_algorithm_1_matches_a_root_finder(count):
    v = np.array([0.9, 0.001, 0.5, 0.02, 0.7])
    root = brentq(lambda g: np.minimum(1, (g * v) ** -0.5).sum() - count, 1, 1e6)
    assert gamma(v, count) == pytest.approx(root)


@given(switches(users=4, least=0.3))
def test_theorem_1_matches_a_generic_solver(switch):
    n, column = len(switch.sizes), np.searchsorted(switch.sizes, switch.size)
    totals = np.array([1, *switch.capacity.values()])
    groups = np.r_[np.zeros(n, int), column + 1]
    solved = minimize(
        lambda x: np.log(np.mean(1 / (x[column] * x[n:] * switch.success))),
        (totals / np.bincount(groups))[groups],
        method="SLSQP",
        bounds=[(1e-4, 1)] * len(groups),
        constraints={"type": "eq", "fun": lambda x: np.bincount(groups, x) - totals},
        tol=1e-12,
    )
    assert optimal_ssr(switch).age == pytest.approx(np.exp(solved.fun), rel=1e-4)
