"""Switches and outside values that several test files share."""

from itertools import combinations

import numpy as np
from hypothesis import strategies as st

import qswitch_edu as qs
from qswitch_edu.scenarios import five_users, seven_users

AWKWARD = '<b>$x_1$ & "y"'

# From a separate implementation. SMW and Whittle were simulated there, to about 1%.
COLUMNS = ("ssr", "mma", "smw", "whittle", "bound", "partition")
_ROWS = {
    five_users(5): (32.3989, 14.4918, 19.32, 13.23, 12.8816, 14.4918),
    five_users(6): (21.8507, 13.0178, 13.75, 10.64, 10.3377, 13.0178),
    five_users(8): (16.8806, 11.6887, 11.18, 8.05, 7.8099, 11.6887),
    five_users(9): (14.3532, 8.4685, 9.82, 7.16, 7.0065, 8.4685),
    five_users(14): (9.9066, 7.3424, 7.69, 4.8, 4.7126, 6.8091),
    five_users(20): (6.8009, 7.3424, 6.21, 3.55, 3.4946, 5.4881),
    five_users(30): (5.6698, 7.3424, 5.67, 2.6, 2.5696, 3.8741),
    seven_users(2): (2.8719, 15.0592, 2.067, 2.07, 2.0649),
    seven_users(4): (24.8681, 27.9259, 14.48, 12.55, 12.4759),
    seven_users(5): (35.6669, 27.2663, 20.61, 17.98, 17.8315),
    seven_users(6): (40.7714, 26.2624, 23.88, 20.29, 20.172),
    seven_users(7): (42.4569, 26.6338, 25.3, 20.75, 20.5936),
}


def reference(column):
    """(switch, value) for every switch that has a value in this column."""
    i = COLUMNS.index(column)
    return [(switch, row[i]) for switch, row in _ROWS.items() if i < len(row)]


@st.composite
def switches(draw, users=6, requests=12, least=0.4):
    n = draw(st.integers(2, users))
    chance = st.one_of(st.just(1.0), st.floats(least, 1))
    group = st.frozensets(st.integers(1, n), min_size=2)
    groups = draw(st.lists(group, min_size=1, max_size=requests, unique=True))
    memory = max(map(len, groups)) + draw(st.integers(0, 6))
    q = {k: draw(chance) for k in range(2, n + 1)}
    return qs.Switch([draw(chance) for _ in range(n)], q, memory, groups)


def every_schedule(switch):
    positions = range(len(switch.requests))
    sets = (list(c) for n in range(len(positions) + 1) for c in combinations(positions, n))
    return [c for c in sets if switch.size[c].sum() <= switch.memory]


def always(*positions):
    def fixed(switch, age, rng):
        return list(positions)

    return fixed


def oldest(switch, age, rng):
    return [np.argmax(age)]
