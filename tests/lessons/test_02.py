import pytest

import qswitch_edu as qs
from qswitch_edu import theory

approx = pytest.approx


def test_the_small_switch():
    requests = [(1, 2), (1, 3), (3, 4), (1, 2, 3), (2, 3, 4)]
    switch = qs.Switch([0.9, 0.8, 0.9, 0.6], {2: 0.9, 3: 0.8}, 5, requests)
    assert theory.configurations(switch) == 14
    assert qs.Switch([0.9] * 5, 0.8, 5).success[-1] == approx(0.47, abs=0.005)
    short, long = (qs.record(switch, lambda *_: [0, 4], n, seed=4) for n in (30, 10_000))
    made = short.linked.sum(axis=2)
    assert ((made > 0) & (made < switch.size)).any()
    assert ((made == switch.size) & ~short.served).any()
    made = long.linked[:, 4].sum(axis=1)
    assert (made * (made < 3)).mean() == approx(1.004, abs=0.03)
