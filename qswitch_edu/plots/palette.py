"""One colour for each policy, and one size of figure, throughout the course.

Most colours are Okabe and Ito's. None is green, which the pictures keep for "served".
"""

from collections.abc import Iterable
from itertools import cycle

from ..display.phrases import distinct

WIDTH, HEIGHT = 8.4, 3.6  # inches; at 100 dpi this fills a notebook on a 1280-pixel screen
POLICIES = {
    "SSR": "#0072B2",
    "SMW": "#D55E00",
    "MMA": "#7A52CC",
    "Oldest first": "#E69F00",
    "Whittle": "#CC79A7",
    "Priced": "#56B4E9",
    "Max-weight": "#A6761D",
    "Modules": "#3F5FA8",
    "Optimum": "#808080",
}
OTHERS = ("#B81D62", "#8C6D31", "#5F7A8C", "#17A2B8")  # for learners' policies, and repeats


def colours(names: Iterable[str]) -> list[str]:
    """Each policy's own colour, and another for each repeat of it."""
    spare = cycle(OTHERS)
    return [POLICIES.get(name) or next(spare) for name in distinct(names)]
