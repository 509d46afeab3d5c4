"""Arguments that Python would take in silence, or refuse in words that help nobody."""

import pytest

import qswitch_edu as qs
from qswitch_edu import theory
from qswitch_edu.policies import mma_with, ssr_with

THREE = qs.scenarios.three_users()


@pytest.mark.parametrize(
    "call",
    [
        lambda: qs.Switch({0.9, 0.8, 0.7}, 0.9, 4),
        lambda: THREE.replace(names={"a", "b", "c"}),
        lambda: THREE.replace(requests={(1, 2), (1, 3)}),
        lambda: ssr_with({2: 1}, {0.3, 0.7}),
        lambda: mma_with({(2,), (3,)}, [0.3, 0.7]),
        lambda: mma_with([(2,), (3,)], {0.3, 0.7}),
        lambda: theory.marginals({0.3, 0.7}, 1),
        lambda: qs.sweep({THREE}, [qs.ssr]),
        lambda: qs.sweep([THREE], {qs.ssr}),
        lambda: qs.physics.measure(qs.physics.ghz(3), {0, 1}),
    ],
)
def test_a_set_is_refused_where_order_or_repeats_matter(call):
    with pytest.raises(ValueError, match="a set forgets order"):
        call()


def test_a_request_and_a_subset_may_be_sets():
    assert THREE.replace(requests=[{2, 1}]).requests == ((1, 2),)
    assert mma_with([{3, 2}], [1]).subsets == ((2, 3),)


@pytest.mark.parametrize(
    "call",
    [
        lambda no: qs.record(THREE, qs.ssr, reuse=no),
        lambda no: qs.estimate(THREE, qs.ssr, reuse=no),
        lambda no: qs.compare(THREE, reuse=no),
        lambda no: qs.Simulation(THREE, reuse=no),
        lambda no: qs.widgets.explorer(THREE, reuse=no),
        lambda no: qs.scenarios.save(THREE, "never.toml", overwrite=no),
    ],
)
def test_text_is_not_taken_for_true(call):
    with pytest.raises(ValueError, match="'False' cannot work. Give True or False"):
        call("False")


@pytest.mark.parametrize(
    "name",
    [
        "lower_bound",
        "best_prices",
        "optimal_ssr",
        "optimal_mma",
        "best_partition",
        "optimum",
        "configurations",
    ],
)
def test_a_list_in_place_of_a_switch_is_told_how_to_make_one(name):
    with pytest.raises(ValueError, match="Expected Switch but got list"):
        getattr(theory, name)([THREE])


def test_replace_suggests_the_name_that_was_meant():
    with pytest.raises(ValueError, match="Unknown key 'M'. Did you mean memory"):
        THREE.replace(M=3)


def test_a_policys_name_is_quoted_whole():
    with pytest.raises(ValueError, match="The policy is 'smw'"):
        qs.widgets.explorer(THREE, "smw")
