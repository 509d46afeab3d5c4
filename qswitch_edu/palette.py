"""One colour for each policy throughout the course. The first six are Okabe and Ito's."""

from collections.abc import Iterable
from itertools import cycle

POLICIES = {
    "SSR": "#0072B2",
    "SMW": "#D55E00",
    "MMA": "#009E73",
    "Oldest first": "#E69F00",
    "Whittle": "#CC79A7",
    "Priced": "#56B4E9",
    "Modules": "#999933",
    "Optimum": "#808080",
}
OTHERS = ("#8656D6", "#A6761D", "#44AA99", "#B0447A")  # for learners' policies, and repeats


def colours(names: Iterable[str]) -> list[str]:
    spare = cycle(OTHERS)
    return [POLICIES.get(name) or next(spare) for name in names]
