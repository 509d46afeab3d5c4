import pytest

from qswitch_edu import theory
from qswitch_edu.scenarios import five_users
from qswitch_edu.widgets import labs


def ssr(memory):
    return theory.optimal_ssr(five_users(memory)).age


def mma(memory):
    return theory.optimal_mma(five_users(memory)).age


def test_which_registers_help():
    assert ssr(22) == ssr(21)
    assert [round(ssr(m), 1) for m in (5, 6, 7)] == [32.4, 21.9, 21.9]
    assert ssr(11) - ssr(12) > ssr(9) - ssr(10)
    assert mma(7) < mma(6)
    assert theory.maximal_subsets(five_users(7)) == ((2, 3), (2, 4), (2, 5), (3, 4))


@pytest.mark.parametrize("first", [0.05, 0.3, 0.5, 1])
def test_the_crossing_stays_between_15_and_20(first):
    panel = labs.your_switch()
    panel.inputs["first"].value = first
    assert 15 <= int(panel.caption.split("= ")[-1].rstrip(".")) < 20
