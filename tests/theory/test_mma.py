from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from scipy.optimize import minimize

import qswitch_edu as qs
from qswitch_edu.scenarios import five_users
from qswitch_edu.theory import maximal_subsets, mma_age, optimal_mma
from qswitch_edu.theory.mma import _count_maximal

from ..cases import reference, switches


@pytest.mark.parametrize(("switch", "age"), reference("mma"))
def test_proposition_1_matches_the_reference(switch, age):
    assert optimal_mma(switch).age == pytest.approx(age, abs=1e-4)


def test_lemma_2_matches_simulation_request_by_request():
    switch = five_users(7).replace(p=[0.4, 0.9, 0.7, 1, 0.8])
    subsets, phi = [(2, 5), (3, 4), (2, 3)], [0.2, 0.5, 0.3]
    result = qs.estimate(switch, qs.policies.mma_with(subsets, phi), seed=1)
    error = abs(result.per_request - mma_age(switch, subsets, phi))
    assert (error < 2 * result.per_request_halfwidth).all()


def test_mma_stops_improving_once_every_size_fits():
    ages = [optimal_mma(five_users(memory)).age for memory in (13, 14, 32)]
    assert ages[0] > ages[1] == ages[2]


@given(switches(users=10, requests=20))
def test_maximal_subsets_match_brute_force(switch):
    sizes = switch.sizes
    fit = {c for n in range(10) for c in combinations(sizes, n) if sum(c) <= switch.memory}
    expected = sorted(a for a in fit if not any(set(a) < set(b) for b in fit))
    assert list(maximal_subsets(switch)) == expected
    assert _count_maximal(sizes, switch.memory) == len(expected)


@given(switches(users=7, least=0.6))
def test_proposition_1_matches_a_generic_solver(switch):
    best = optimal_mma(switch)
    n = len(best.subsets)
    solved = minimize(
        lambda x: np.log(mma_age(switch, best.subsets, x / x.sum()).mean()),
        np.ones(n) / n,
        method="SLSQP",
        bounds=[(1e-9, 1)] * n,
        tol=1e-12,
    )
    assert best.age == pytest.approx(np.exp(solved.fun), rel=1e-4)
    assert best.age <= np.exp(solved.fun) * (1 + 1e-9)


@given(switches(users=16, requests=30, least=0.001))
def test_the_duality_gap_closes_however_uneven_the_links(switch):
    best = optimal_mma(switch)
    assert 0 <= best.gap <= 1e-8 * best.age < np.inf


def test_the_choice_among_equals_ignores_the_order_of_subsets():
    best = optimal_mma(five_users(8))
    assert optimal_mma(five_users(8), best.subsets[::-1]).phi[::-1] == pytest.approx(
        best.phi, abs=1e-4
    )


def test_own_subsets_that_leave_a_size_out_mean_an_infinite_age():
    assert optimal_mma(five_users(5), [(2, 3), (4,)]).age == np.inf


def test_a_subset_that_does_not_fit_is_refused():
    with pytest.raises(ValueError, match="takes 6 registers"):
        optimal_mma(five_users(5), [(2, 4)])


def test_an_explosion_of_subsets_is_refused():
    switch = qs.Switch([0.99] * 60, 1, 900, [range(1, k + 1) for k in range(2, 61)])
    with pytest.raises(ValueError, match="maximal subsets of sizes, over the limit"):
        optimal_mma(switch)
