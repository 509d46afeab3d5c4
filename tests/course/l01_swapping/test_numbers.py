from itertools import product

import numpy as np
import pytest

from qswitch_edu import physics
from qswitch_edu.course.l00_start_here import tour
from qswitch_edu.course.l01_swapping import exercises as ex
from qswitch_edu.course.l01_swapping import sliders

from .answers import compares_with_lists, drops_the_result, returns_early

approx = pytest.approx


def test_h_twice_restores_0_and_once_partly_cancels():
    once = physics.apply(physics.H, 0, np.array([1, 0]))
    assert physics.ket(physics.apply(physics.H, 0, once)) == "1.000|0>"
    assert physics.apply(physics.H, 0, np.array([0.6, 0.8]))[1] ** 2 == approx(0.02)


def test_the_table_of_terms():
    after_cnot = physics.cnot(0, 1, physics.links(2))
    assert physics.ket(after_cnot) == "0.500|0000> + 0.500|0101> + 0.500|1011> + 0.500|1110>"
    assert physics.ket(physics.apply(physics.H, 0, after_cnot)).replace("0.354", "") == (
        "|0000> + |0011> + |0101> + |0110> + |1000> - |1011> + |1101> - |1110>"
    )


def test_the_state_after_outcome_110():
    left = physics.measure(physics.to_joint_basis(physics.links(3)), (1, 1, 0))[1]
    assert physics.ket(left) == "0.707|010> - 0.707|101>"


def test_a_pairs_fidelity_is_052_at_noise_03_and_a_half_at_032():
    assert physics.noisy_fidelity(2, 0.3) == approx(0.52)
    assert physics.noisy_fidelity(2, (3 - 3**0.5) / 4) == approx(0.5)


@pytest.mark.parametrize("users", [2, 3, 4])
def test_the_errors_that_cancel_give_the_fidelity_of_the_whole_swap(users):
    probability = {"none": 0.7, "X": 0.1, "Z": 0.1, "XZ": 0.1}
    harmless = filter(ex.errors_cancel, product(probability, repeat=users))
    total = sum(np.prod([probability[error] for error in errors]) for errors in harmless)
    assert total == approx(physics.noisy_fidelity(users, 0.3))


def test_advice_names_no_cause_that_it_has_not_seen():
    assert "keep it" not in ex.fix_pair.check(compares_with_lists).message
    assert "tuple" not in ex.fix_pair.check(drops_the_result).message
    assert "elif" not in ex.fix_pair.check(returns_early).message


def test_the_dots_are_not_passed_off_as_a_wrong_answers():
    figure = sliders.noise(ex.pair_fidelity.working(lambda noise: 1 - noise))
    legend = figure.easel.figure.axes[0].get_legend()
    assert legend.get_texts()[-1].get_text() == "pair_fidelity"
    figure.close()


def test_the_opening_picture_shows_two_lles_swapped_into_one_pair():
    (trace,) = tour.two_labs().traces
    assert trace.linked[0, 0].sum() == 2
    assert trace.served[0, 0]
