import itertools
import pickle

import numpy as np
import pytest

import qswitch_edu as qs

from ..cases import AWKWARD

GOOD = {"p": [0.5, 0.8, 0.9], "q": {2: 0.9, 3: 0.5}, "memory": 4}


def test_requests_default_to_every_group_by_size_then_lexically():
    assert qs.Switch(**GOOD).requests == ((1, 2), (1, 3), (2, 3), (1, 2, 3))


def test_arrays_follow_the_order_given():
    switch = qs.Switch(**GOOD, requests=[(3, 1, 2), (2, 1)])
    assert switch.size.tolist() == [3, 2]
    assert switch.v == pytest.approx([0.36, 0.4])
    assert switch.success == pytest.approx([0.18, 0.36])


def test_a_switch_is_frozen_hashable_and_pickles():
    switch = qs.Switch(**GOOD)
    assert {switch: 1}[pickle.loads(pickle.dumps(switch))] == 1
    assert switch.replace(memory=9) != switch == switch.replace(memory=9).replace(memory=4)
    with pytest.raises(AttributeError):
        switch.memory = 9
    for array in switch.p, switch.v, switch.size, switch.success:
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1


def test_replacing_the_users_keeps_meaning_every_request():
    assert len(qs.Switch([0.9] * 3, 0.9, 5).replace(p=[0.9] * 5).requests) == 26


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"p": [0, 0.8, 0.9]}, "p for user 1 is 0"),
        ({"p": [0.5, 85, 0.9]}, "For 85%, write 0.85"),
        ({"p": [0.5, 0.8, np.nan]}, "user 3 is nan"),
        ({"p": [0.5, True, 0.9]}, "user 2 is True"),
        ({"p": 0.9}, "must be a list"),
        ({"p": [0.9]}, "1 user"),
        ({"q": {2: 0.9}}, "no value for size 3"),
        ({"q": None}, "q is None"),
        ({"q": [0.9, 0.8]}, "which size"),
        ({"requests": [(1, 4)]}, "user 4, who does not exist"),
        ({"requests": [(0, 1)]}, "user 0, who does not exist"),
        ({"requests": [(1, 2), (2, 1)]}, "repeated"),
        ({"requests": [(1, 1)]}, "repeats a user"),
        ({"requests": [(1,)]}, "at least two users"),
        ({"requests": (1, 2)}, "must be a list"),
        ({"requests": []}, "empty"),
        ({"memory": 2}, "Raise memory to 3"),
        ({"memory": 4.5}, "whole number"),
        ({"names": ["a", "b"]}, "one name each"),
        ({"names": ["a", "b", "a"]}, "twice"),
        ({"p": [1e-200] * 3}, "underflow"),
        ({"p": [0.9] * 40, "q": 1, "memory": 40}, "over the limit of 20,000"),
        ({"p": [0.9] * 40, "requests": itertools.combinations(range(1, 41), 20)}, "limit"),
    ],
)
def test_bad_input_says_what_to_change(change, message):
    with pytest.raises(ValueError, match=message):
        qs.Switch(**GOOD | change)


def test_a_name_stays_text_in_a_table():
    switch = qs.Switch([0.9, 0.9], 1, 2, [(AWKWARD, "b")], names=[AWKWARD, "b"])
    trace = qs.record(switch, qs.smw, 3, seed=1)
    assert AWKWARD in repr(trace)
    assert "&lt;b&gt;<span>$</span>x_1<span>$</span> &amp; &quot;y&quot;" in trace._repr_html_()
