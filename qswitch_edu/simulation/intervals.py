"""How far an average over some runs may be from the long-run one. See docs/method.md.

`sums` has shape (runs, stretches), and `lengths` has the slots in each stretch.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ..model import Floats, Ints


class Ratio:
    """A ratio of totals, such as late slots / all slots. It is NaN with nothing to go by."""

    def __init__(self) -> None:
        self.runs = 0
        self.sums: Any = 0

    def add(self, top: Any, bottom: Any) -> None:
        """The totals of some more runs, which are on the first axis."""
        x, y = np.broadcast_arrays(np.asarray(top, float), np.asarray(bottom, float))
        self.runs += len(x)
        self.sums += np.array([term.sum(axis=0) for term in (x, y, x * x, x * y, y * y)])

    @property
    @np.errstate(divide="ignore", invalid="ignore")
    def value(self) -> Any:
        return self.sums[0] / self.sums[1]

    @property
    @np.errstate(divide="ignore", invalid="ignore")
    def halfwidth(self) -> Any:
        """Of a 95% interval, from the spread over the runs."""
        _, y, xx, xy, yy = self.sums
        if self.runs == 1:
            return y * np.nan
        misfit = xx - 2 * self.value * xy + self.value**2 * yy  # the sum of (x - value * y)^2
        error = np.sqrt(np.maximum(misfit, 0) * self.runs / (self.runs - 1)) / y
        return student_t(self.runs - 1) * error


@cache
def student_t(degrees: int, tail: float = 0.025) -> float:
    """The value that Student's t exceeds with probability `tail`, to about six digits.

    With t = sqrt(degrees) * tan(angle), the angle's density is cos(angle) ** (degrees - 1).
    Integrating that needs no SciPy, so estimates work in a browser that has only NumPy.
    """
    angle = np.linspace(min(np.pi / 2, 12 / np.sqrt(degrees)), 0, 20_001)
    beyond = np.cumsum(np.cos((angle[1:] + angle[:-1]) / 2) ** (degrees - 1))
    quantile = np.interp(2 * tail * beyond[-1], np.r_[0, beyond], angle)
    return float(np.sqrt(degrees) * np.tan(quantile))


def noise(sums: Floats, lengths: Ints) -> float:
    """Student's 95% half-width, from independent runs or else from one run's stretches."""
    if len(sums) > 1:
        means = sums.sum(axis=1) / lengths.sum()
        weights = np.ones(len(sums))
    else:
        means = sums[0] / lengths
        weights = lengths.astype(float)
    if len(means) < 2:
        return np.inf
    mean = np.average(means, weights=weights)
    variance = weights @ (means - mean) ** 2 / (len(means) - 1) / weights.sum()
    return student_t(len(means) - 1) * float(np.sqrt(variance))


def cutoff_error(sums: Floats, lengths: Ints) -> float:
    """How far the mean could move if all runs were cut off at other slots.

    Runs that keep in step, as periodic ones do, share their unfinished cycle, so their spread
    cannot show it. In other runs this is smaller than the noise, unless the ages drift.
    """
    mean = sums.sum() / len(sums) / lengths.sum()
    excess = np.cumsum(sums.mean(axis=0) - mean * lengths)
    return float(np.ptp(excess) / lengths.sum())


class Shortness(NamedTuple):
    """Why the spread of short runs understates that of long ones. Both are in slots.

    memory   the mean of n slots varies as 1 / (n + memory), since a run's ends cut off its waits
    lumps    that mean has an excess kurtosis of lumps / n, since it rests on a few long waits
    """

    memory: float = 0
    lumps: float = 0


def shortness_of_ages(age: Floats, weight: Floats) -> Shortness:
    """As if each request were served at random, when its share of the variance goes as age³.

    For one request, `lumps` tends to 216 times its age. The 0.6 fits that line to ages near 1.
    """
    share = weight**2 * age**3 / (weight**2 @ age**3)
    return Shortness(float(share @ age), float(216 * share**2 @ (age - 0.6)))


def shortness_of_queues(crossing: float, arrivals: float) -> Shortness:
    """From the longest crossing time, and the jobs that arrive in a slot.

    A busy queue is like a reflected Brownian motion, which gives the multiples of its crossing
    time. A light queue's mean rests on a few jobs.
    """
    return Shortness(7 * crossing, 200 * crossing + 6 / arrivals)


def start_bias(age: Floats, warmup: int, slots: int) -> Floats:
    """(R,): how much starting from ages of 1 still lowers each of these average ages.

    It is exact for a request served at random, whose shortfall shrinks by 1 - 1/age in each slot.
    Regular service forgets the start sooner.
    """
    return age * (age - 1) * (1 - 1 / age) ** warmup / slots
