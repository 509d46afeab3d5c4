"""How many ways there are to fill the memory."""

from collections import Counter
from math import comb

from ..model import Switch, check_switch

MAX_REGISTERS = 1000


def configurations(switch: Switch) -> int:
    """The number of non-empty sets of requests that fit: the paper's X, ignoring order.

    Parameters
    ----------
    switch : a switch that can use up to 1,000 registers.

    >>> configurations(qs.scenarios.three_users(memory=4))
    7
    """
    if check_switch(switch).usable > MAX_REGISTERS:
        raise ValueError(f"Counting is limited to {MAX_REGISTERS} registers. Use less memory.")
    ways = Counter({0: 1})  # by registers used
    for k, group in switch.classes.items():
        before = ways
        ways = Counter()
        for n in range(switch.capacity[k] + 1):
            choices = comb(len(group), n)
            for used, count in before.items():
                if used + n * k <= switch.memory:
                    ways[used + n * k] += count * choices
    return ways.total() - 1
