import pytest

import qswitch_edu as qs
from qswitch_edu import theory
from qswitch_edu.exercises import lesson06
from qswitch_edu.scenarios import five_users, seven_users

approx = pytest.approx


def ssr(memory):
    return theory.optimal_ssr(five_users(memory)).age


def test_smw_leads_by_40_percent_and_takes_the_lowest_drift():
    assert 1 - qs.estimate(five_users(5), qs.smw, seed=1).mean / ssr(5) == approx(0.4, abs=0.02)
    a, b = (qs.record(five_users(8), f, 1, seed=67) for f in (lesson06.my_smw, qs.smw))
    assert (a.scheduled == b.scheduled).all()
    assert max(k * len(group) for k, group in seven_users().classes.items()) == 140
