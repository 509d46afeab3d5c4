"""How far a tally's mean may be from the long-run average age. See docs/method.md."""

from functools import cache

import numpy as np

from ..model import Floats, Ints
from .tallies import Tally

SETTLED = 8  # a run must last this many times a request's average age to measure it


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


def noise(sums: Floats, lengths: Ints, mean: float) -> float:
    """Student's 95% half-width, from independent runs or else from one run's stretches."""
    if len(sums) > 1:
        means, weights = sums.sum(axis=1) / lengths.sum(), np.ones(len(sums))
    else:
        means, weights = sums[0] / lengths, lengths.astype(float)
    if len(means) < 2:
        return np.inf
    variance = weights @ (means - mean) ** 2 / (len(means) - 1) / weights.sum()
    return student_t(len(means) - 1) * float(np.sqrt(variance))


def halfwidth_by_request(ages: Tally) -> Floats:
    """(R,): the noise and the start's bias. It is NaN for one run, and infinite if not settled."""
    if (runs := ages.plan.runs) == 1:
        return np.full(len(ages.squares), np.nan)
    variance = np.maximum(ages.squares - ages.per_request**2, 0) / (runs - 1)
    halfwidth = student_t(runs - 1) * np.sqrt(variance) + _shortfall(ages)
    return np.where(SETTLED * ages.per_request > ages.plan.length, np.inf, halfwidth)


def cutoff_error(sums: Floats, lengths: Ints, mean: float) -> float:
    """How far the mean could move if all runs were cut off at other slots.

    Runs that keep in step, as periodic ones do, share their unfinished cycle, so their spread
    cannot show it. In other runs this is smaller than the noise, unless the ages drift.
    """
    excess = np.cumsum(sums.mean(axis=0) - mean * lengths)
    return float(np.ptp(excess) / lengths.sum())


def rare_failure_error(done: Tally) -> float:
    """What failures too rare to have turned up could add, if the runs show no spread.

    An event not seen in n slots has a probability below 3/n, with 95% confidence. One failure
    delays the requests by a slot for about one gap between services, which is twice the mean age.
    """
    return 3 / (done.plan.runs * done.plan.slots) * 2 * done.mean


def start_bias(done: Tally) -> float:
    """How much starting from ages of 1 still lowers the mean.

    It is exact for a request served at random, whose shortfall shrinks by 1 - 1/age in each slot.
    Regular service forgets the start sooner.
    """
    return float(done.switch.average(_shortfall(done)))


def _shortfall(ages: Tally) -> Floats:
    age = ages.per_request
    return age * (age - 1) * (1 - 1 / age) ** ages.plan.warmup / ages.plan.slots
