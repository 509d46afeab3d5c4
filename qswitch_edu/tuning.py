"""Ways to pick requests, for a batch of runs at once.

Weights and masks have shape (runs, R). Ties go to the earlier request. This is where the tuning
lives, so that the policies can read like their definitions. Each tuned function is followed by a
plain one for a single run, named `plain_...`. Read that first: the tests hold the two equal.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from .model import Floats, Ints, Mask, Switch
from .model.validation import MAX_REQUESTS

Weights = NDArray[Any]

FEW = 3  # up to here, striking out the largest again and again beats sorting
TILT = 1 - np.arange(MAX_REQUESTS) * 2.0**-48
MAX_KNAPSACK = 2_000_000  # table entries for one run: registers x (requests that fit, by size)


def draw(odds: Mapping[int, float] | Sequence[float] | Floats, rng: Generator, runs: int) -> Ints:
    """For each run, a key of `odds` (or a position, if it is a list), using one random number."""
    keyed = isinstance(odds, Mapping)
    ends = np.array(list(odds.values()) if isinstance(odds, Mapping) else odds).cumsum()
    point = rng.random(runs) * ends[-1]
    if len(ends) <= 16:  # counting is then several times quicker than a binary search
        drawn = (ends[:-1, None] <= point).sum(axis=0, dtype=np.uint8).astype(np.int64)
    else:
        drawn = ends.searchsorted(point, side="right")
    return np.array(list(odds)).take(drawn) if keyed else drawn


def plain_draw(odds: Sequence[float], point: float) -> int:
    """Lay the odds end to end, and see which one the random `point`, from 0 to 1, falls in."""
    return sum(end <= point for end in accumulate(odds))


class Comb:
    """Systematic sampling: from one group, sum(marginals) items, each with its own marginal.

    Lay the marginals end to end, and take the items under a comb with teeth 1 apart, dropped at a
    random offset. Lengths are whole numbers of tiny units, so rounding cannot change the count.
    """

    UNIT = np.int64(2**40)  # NumPy's default integer has only 32 bits in a browser

    def __init__(self, marginals: Floats, groups: Sequence[Ints]) -> None:
        counts = np.array([round(marginals[group].sum()) for group in groups])
        self.items = np.concatenate(groups)
        self.ends = np.concatenate([self._lengths(marginals[group]) for group in groups]).cumsum()
        # A group with fewer teeth than another repeats its last, so that all fit in one table.
        teeth = np.minimum(np.arange(counts.max()), counts[:, None] - 1)
        self.teeth = self.UNIT * (teeth + (counts.cumsum() - counts)[:, None])

    def sample(self, group: Ints, rng: Generator) -> Mask:
        """For each run, a sample from the group with that number."""
        teeth = self.teeth[group] + (rng.random((len(group), 1)) * self.UNIT).astype(np.int64)
        picked = np.zeros((len(group), len(self.items)), dtype=bool)
        picked[
            np.arange(len(group))[:, None], self.items[self.ends.searchsorted(teeth, "right")]
        ] = True
        return picked

    def _lengths(self, marginals: Floats) -> Ints:
        length = np.rint(marginals * self.UNIT).astype(np.int64)
        missing = round(marginals.sum()) * self.UNIT - length.sum()
        while missing:  # the item with most room takes up the slack; a 0 or a 1 has least
            room = (
                np.where(length > 0, self.UNIT - length, 0) if missing > 0 else length % self.UNIT
            )
            item = room.argmax()
            change = np.sign(missing) * min(abs(missing), room[item] or self.UNIT)
            length[item] += change
            missing -= change
        return length


def plain_comb(marginals: Sequence[float], offset: float) -> list[int]:
    return [plain_draw(marginals, offset + tooth) for tooth in range(round(sum(marginals)))]


def top(weight: Weights, count: int) -> Ints:
    """(count, runs): the positions of the largest weights, largest first. None may be negative.

    `weight` has shape (items, runs) here, as NumPy is quickest along a long last axis. Non-negative
    floats sort like their bit patterns. Writing the position into the last few bits breaks ties,
    and lets a plain sort do the work of a stable argsort, which is several times slower.
    """
    bits = (1 << len(weight).bit_length()) - 1
    keys = np.asarray(weight, dtype=np.float64).view(np.int64) | bits
    keys -= np.arange(len(weight))[:, None]
    if count == 1:
        return ~keys.max(axis=0, keepdims=True) & bits
    keys.sort(axis=0)
    return ~keys[: -count - 1 : -1] & bits


def plain_top(weight: Sequence[float], among: Iterable[int], count: int) -> list[int]:
    return sorted(among, key=lambda r: -weight[r])[:count]


def _columns(group: Ints) -> slice | Ints:
    """A slice where a class's requests are adjacent, as they usually are: it copies nothing."""
    first, last = group.item(0), group.item(-1)
    return slice(first, last + 1) if last - first == len(group) - 1 else group


@lru_cache(maxsize=16)
def _classes(switch: Switch) -> list[tuple[int, int, bool, slice | Ints]]:
    """For each size: the size, how many fit, whether that is all of them, and their columns."""
    fit = switch.capacity
    return [(k, fit[k], fit[k] == len(c), _columns(c)) for k, c in switch.classes.items()]


def heaviest_of_size(switch: Switch, size: Ints, weight: Weights, per: Floats) -> Mask:
    """In each run, as many requests of that run's size as fit, by largest weight / per.

    The division waits until here, so that only the size that was drawn pays for it. Each request's
    ratio is lowered by a hair for each one before it. That breaks ties, so the heaviest are just
    those at or above the nth largest, and no order has to be worked out.
    """
    chosen = np.zeros(weight.shape, dtype=bool)
    scale = (TILT[: len(per)] / per)[:, None]
    for k, count, everything, columns in _classes(switch):
        if not len(runs := (size == k).nonzero()[0]):
            continue
        cells = (runs if isinstance(columns, slice) else runs[:, None], columns)
        if everything:
            chosen[cells] = True
            continue
        ratio = np.multiply(weight[cells].T, scale[columns], order="C" if count <= FEW else "F")
        best = ratio >= _nth_largest(ratio, count)
        if np.count_nonzero(best) != count * len(runs):  # a tie is left, as between zeros
            best[:] = False
            best[top(ratio, count), np.arange(len(runs))] = True
        chosen[cells] = best.T
    return chosen


def plain_heaviest_of_size(switch: Switch, size: int, ratio: Sequence[float]) -> list[int]:
    return plain_top(ratio, switch.classes[size], switch.capacity[size])


def _nth_largest(weight: Floats, n: int) -> Floats:
    """For each column. Ties may make it come out too low."""
    if n > FEW:
        return np.sort(weight, axis=0)[-n]
    for _ in range(n - 1):
        weight = weight * (weight < weight.max(axis=0))
    return weight.max(axis=0)


def age_type(policy: Callable[..., Any], largest: int) -> type:
    """32-bit ages make large batches quicker, if the `largest` sum of them fits.

    Only a policy marked `narrow_ages` gets them, because a learner's age**3 would overflow.
    """
    return np.int32 if getattr(policy, "narrow_ages", False) and largest < 2**31 else np.int64


def registers_used(switch: Switch, scheduled: Weights) -> Weights:
    """For each run. NumPy multiplies floats far sooner than integers, and these sums are exact."""
    return scheduled.astype(np.float32) @ switch.size.astype(np.float32)


def plain_registers_used(switch: Switch, scheduled: Iterable[int]) -> int:
    return sum(len(switch.requests[r]) for r in scheduled)


def heaviest_of_each(switch: Switch, wanted: Mask, weight: Weights) -> Mask:
    """The heaviest request of each size that `wanted`, of shape (runs, sizes), asks for."""
    chosen, runs = np.zeros(weight.shape, dtype=bool), np.arange(len(weight))
    for column, group in enumerate(switch.classes.values()):
        chosen[runs, group[weight[:, _columns(group)].argmax(axis=1)]] = wanted[:, column]
    return chosen


def plain_heaviest_of_each(
    switch: Switch, sizes: Iterable[int], weight: Sequence[float]
) -> list[int]:
    return [plain_top(weight, switch.classes[size], 1)[0] for size in sizes]


def _shortlists(switch: Switch, weight: Weights) -> list[Ints]:
    """For each size, shape (as many as could fit, runs): its heaviest requests, in order."""
    return [
        group.take(top(weight.T[_columns(group)], switch.capacity[k]))
        for k, group in switch.classes.items()
    ]


def fill_in_order(switch: Switch, weight: Weights) -> Mask:
    """Go through the requests, heaviest first, and take each one that still fits."""
    runs = np.arange(len(weight))
    listed = np.sort(np.vstack(_shortlists(switch, weight)), axis=0)
    queue = listed[top(weight[runs, listed], len(listed)), runs]
    chosen, free = np.zeros(weight.shape, dtype=bool), np.full(len(weight), switch.usable)
    for request in queue:
        chosen[runs, request] = fits = switch.size[request] <= free
        free -= switch.size[request] * fits
        if free.max() < switch.sizes[0]:
            break
    return chosen


def plain_fill_in_order(switch: Switch, weight: Sequence[float]) -> list[int]:
    chosen: list[int] = []
    for r in plain_top(weight, range(len(weight)), len(weight)):
        if plain_registers_used(switch, [*chosen, r]) <= switch.memory:
            chosen.append(r)
    return chosen


def best_counts(sizes: Sequence[int], worth: Sequence[Floats], memory: int) -> list[Ints]:
    """How many of each size to pack for the greatest total: a knapsack, by dynamic programming.

    worth[j], of shape (n + 1, runs), is what 0, 1, ... n requests of sizes[j] are worth together.
    """
    if (entries := memory * sum(map(len, worth))) > MAX_KNAPSACK:
        raise ValueError(
            f"Packing {memory:,} registers needs a table of {entries:,} entries, over the limit "
            f"of {MAX_KNAPSACK:,}. Use less memory or fewer requests."
        )
    runs = np.arange(worth[0].shape[1])
    tables = [np.zeros((memory + 1, len(runs)))]  # [m, run]: the best total in m registers
    for size, total in zip(sizes[:-1], worth, strict=False):
        before, after = tables[-1], tables[-1].copy()
        for n in range(1, len(total)):
            used = n * size
            np.maximum(after[used:], before[: memory + 1 - used] + total[n], out=after[used:])
        tables.append(after)
    counts, free = [], np.full(len(runs), memory)
    for size, total, before in zip(sizes[::-1], worth[::-1], tables[::-1], strict=True):
        left = free - size * np.arange(len(total))[:, None]
        counts.append(np.where(left >= 0, before[left.clip(0), runs] + total, -1).argmax(axis=0))
        free -= size * counts[-1]
    return counts[::-1]


def knapsack(switch: Switch, weight: Weights) -> Mask:
    """The requests of greatest total weight that fit. Within a size, the best n are the top n.

    >>> import numpy as np
    >>> from qswitch_edu.scheduling import knapsack
    >>> knapsack(qs.scenarios.three_users(memory=4), np.array([[3, 1, 3, 5]])).tolist()
    [[True, False, True, False]]
    """
    if switch.memory >= switch.size.sum():
        return np.ones(weight.shape, dtype=bool)
    rows = np.arange(len(weight)) * weight.shape[1]
    shortlists = [rows + listed for listed in _shortlists(switch, weight)]
    nothing = np.zeros((1, len(weight)))
    worth = [np.vstack([nothing, weight.take(listed)]).cumsum(axis=0) for listed in shortlists]
    chosen = np.zeros(weight.shape, dtype=bool)
    for listed, n in zip(shortlists, best_counts(switch.sizes, worth, switch.memory), strict=True):
        chosen.reshape(-1)[listed] = np.arange(len(listed))[:, None] < n
    return chosen


def plain_knapsack(switch: Switch, weight: Sequence[float]) -> list[int]:
    best: list[list[int]] = [[] for _ in range(switch.usable + 1)]  # for each number of registers
    for r, size in enumerate(switch.size):
        for room in range(switch.usable, size - 1, -1):
            options = best[room], [*best[room - size], r]
            best[room] = max(options, key=lambda chosen: sum(weight[i] for i in chosen))
    return best[-1]
