"""Sums over a batch of runs, in constant memory, and the interval that they support."""

from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np
from scipy.special import stdtrit

from ..contract import Policy, is_vectorised, name_of
from ..model import Ages, Floats, Ints, Switch
from ..progress import progress
from .loop import run
from .luck import every_link, every_request

STRETCHES = 16
CHUNK = 256  # slots between updates of the progress bar
BATCH_CELLS = 2**22  # runs x requests x users held at once


@dataclass(frozen=True)
class Plan:
    runs: int
    warmup: int
    slots: int

    @property
    def length(self) -> int:
        return self.warmup + self.slots


@dataclass(frozen=True, eq=False)
class Tally:
    """What the runs added up to after their warm-up. Each run is cut into the same stretches."""

    plan: Plan
    lengths: Ints  # (stretches,)
    sums: Floats  # (runs, stretches): the mean age over requests, summed over the stretch
    per_request: Floats  # (R,)
    squares: Floats  # (R,): the mean over runs of the square of each run's average
    last_age: Ages  # (R,): each request's least age, over the runs, in the final slot
    served: float  # in a slot
    used: float  # registers, in a slot

    @cached_property
    def mean(self) -> float:
        return float(self.per_request.mean())

    @cached_property
    def noise(self) -> float:
        """Student's 95% half-width, from independent runs or else from one run's stretches."""
        if self.plan.runs > 1:
            means, weights = self.sums.sum(axis=1) / self.plan.slots, np.ones(self.plan.runs)
        else:
            means, weights = self.sums[0] / self.lengths, self.lengths.astype(float)
        if len(means) < 2:
            return np.inf
        variance = weights @ (means - self.mean) ** 2 / (len(means) - 1) / weights.sum()
        return float(stdtrit(len(means) - 1, 0.975) * np.sqrt(variance))

    @cached_property
    def per_request_noise(self) -> Floats:
        """(R,): the same for each request. One run cannot give it."""
        if (runs := self.plan.runs) == 1:
            return np.full(len(self.squares), np.nan)
        variance = np.maximum(self.squares - self.per_request**2, 0) / (runs - 1)
        return stdtrit(runs - 1, 0.975) * np.sqrt(variance)

    @cached_property
    def sway(self) -> float:
        """How far the mean could move if all runs were cut at other slots.

        Runs that keep in step, as periodic ones do, share their unfinished cycle, so their spread
        cannot show it. In other runs this is smaller than the noise, unless the ages drift.
        """
        excess = np.cumsum(self.sums.mean(axis=0) - self.mean * self.lengths)
        return float(np.ptp(excess) / self.plan.slots)

    @property
    def unseen(self) -> float:
        """What failures too rare to have turned up could add, if the runs show no spread.

        An event not seen in n slots has a chance below 3/n, with 95% confidence. One failure delays
        the requests by a slot for about a gap, which is twice the mean age.
        """
        return 3 / (self.plan.runs * self.plan.slots) * 2 * self.mean

    @cached_property
    def bias(self) -> float:
        """How much starting from ages of 1 still lowers the mean.

        Exact for a request served at random, whose shortfall fades by 1 - 1/age a slot. Regular
        service forgets the start sooner.
        """
        age = self.per_request
        return float(np.mean(age * (age - 1) * (1 - 1 / age) ** self.plan.warmup) / self.plan.slots)


def tally(switch: Switch, policy: Policy, plan: Plan, seed: tuple[int, ...], reuse: bool) -> Tally:
    """Carry out a plan: in batches of runs if the policy allows, or else one run after another."""
    requests, lengths = len(switch.requests), _stretches(plan.slots)
    most = max(1, BATCH_CELLS // switch.members.size) if is_vectorised(policy) else 1
    sums, (means, squares) = np.zeros((plan.runs, len(lengths))), np.zeros((2, requests))
    last_age, served_count, used_count = np.full(requests, plan.length), 0, 0
    # Narrow ages are quicker, but only a policy that asks gets them: a learner's age**3 would wrap.
    narrow = getattr(policy, "narrow_ages", False) and plan.length * CHUNK < 2**31
    integer: Any = np.int32 if narrow else np.int64
    # Freeing one large block makes glibc keep freed memory, instead of faulting it in every slot.
    np.empty(2**24, dtype=np.uint8)
    with progress(name_of(policy), plan.runs * plan.length, "slot") as bar:
        for first in range(0, plan.runs, most):
            runs, stream = min(most, plan.runs - first), (*seed, first)
            shape = (runs, requests) if is_vectorised(policy) else (requests,)
            luck = (every_link if reuse else every_request)(switch, shape, stream)
            steps = run(switch, policy, np.ones(shape, dtype=integer), luck, stream, reuse)
            for done in range(0, plan.warmup, CHUNK):
                bar.update(runs * sum(1 for _ in islice(steps, min(CHUNK, plan.warmup - done))))
            total = np.zeros((runs, requests))
            for stretch, length in enumerate(lengths.tolist()):
                for done in range(0, length, CHUNK):
                    ages, slots = np.zeros(shape, dtype=integer), min(CHUNK, length - done)
                    for age, _, served, used, _, _ in islice(steps, slots):
                        ages += age
                        served_count += int(np.count_nonzero(served))
                        used_count += used
                    sums[first : first + runs, stretch] += ages.mean(axis=-1)
                    total += ages
                    bar.update(runs * slots)
            means += (total / plan.slots).sum(axis=0) / plan.runs
            squares += ((total / plan.slots) ** 2).sum(axis=0) / plan.runs
            last_age = np.minimum(last_age, np.atleast_2d(age).min(axis=0))
    count = plan.runs * plan.slots
    return Tally(
        plan, lengths, sums, means, squares, last_age, served_count / count, used_count / count
    )


def _stretches(slots: int) -> Ints:
    """Lengths that add up to `slots`, a little uneven so that no period divides them all."""
    k = np.arange(STRETCHES + 1)
    ends = (k + 0.3 * np.sin(k**2) * (k < STRETCHES)) / STRETCHES
    return np.diff(np.unique(np.rint(ends * slots))).astype(np.int64)
