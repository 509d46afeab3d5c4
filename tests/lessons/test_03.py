import pytest

import qswitch_edu as qs
from qswitch_edu.exercises import lesson03
from qswitch_edu.scenarios import three_users

approx = pytest.approx


def test_regular_gaps_and_the_price_in_throughput():
    assert [lesson03.average_age(gaps) for gaps in ([5, 5], [1, 9])] == [3, 4.6]
    served = qs.estimate(three_users(), qs.oldest_first, seed=1).throughput
    assert served / three_users().success.max() == approx(0.9, abs=0.02)
