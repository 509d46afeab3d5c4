"""Work that can be paused: a generator that yields after each small step, and returns its result.

A view does such work between its other jobs. Python in a browser has no threads to do it in.
"""

from collections.abc import Generator
from typing import TypeVar

T = TypeVar("T")
Work = Generator[int, None, T]  # it yields the number of slots that each step simulated


def finished(work: Work[T]) -> T:
    while True:
        try:
            next(work)
        except StopIteration as end:
            return end.value
