"""All the tuning: ways to pick requests and to flip coins, for a batch of runs at once.

It is here so that the policies and the loop can read like their definitions. Each tuned function
is followed by a plain one, named `plain_...`. Read that first: the tests hold the two equal.

Weights and masks have shape (runs, R). Ties go to the earlier request.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from .model import Floats, Ints, Mask, State, Switch

Weights = NDArray[Any]

MAX_KNAPSACK = 2_000_000  # table entries for one run: registers x (requests that fit, by size)


class TooLargeToPack(ValueError):
    """A knapsack is over its limit."""


def draw(odds: Mapping[int, float] | Sequence[float] | Floats, rng: Generator, runs: int) -> Ints:
    """For each run, a key of `odds` (or a position, if it is a list), using one random number."""
    pairs = odds.items() if hasattr(odds, "items") else enumerate(odds)
    keys, ends, total = _end_to_end(tuple(pairs))
    return keys[ends.searchsorted(rng.random(runs) * total, "right")]


@lru_cache(maxsize=16)
def _end_to_end(odds: tuple[tuple[int, float], ...]) -> tuple[Ints, Floats, Floats]:
    keys, chances = zip(*odds, strict=True)
    ends = np.cumsum(chances)
    return np.array(keys), ends, np.array(ends[-1])  # an array multiplies sooner than a number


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


def _into_sort_keys(weight: Floats) -> tuple[Ints, Ints]:
    """Whole numbers in the order of these weights, (runs, items), and a mask of their last bits.

    Floats that are not negative sort like their bit patterns. Writing the position into the last
    few bits breaks ties, and lets a plain sort do the work of a stable argsort, which is slower.
    The numbers are written over the weights.
    """
    bits, order = _last_bits(weight.shape[1])
    keys = weight.view(np.int64)
    keys |= bits
    keys -= order
    return keys, bits


@lru_cache(maxsize=64)
def _last_bits(items: int) -> tuple[Ints, Ints]:
    bits = np.array((1 << items.bit_length()) - 1, dtype=np.int64)
    return bits, np.arange(items, dtype=np.int64)[np.newaxis]


def top(weight: Weights, count: int) -> Ints:
    """(count, runs): the positions of the largest weights, largest first. None may be negative."""
    keys, bits = _into_sort_keys(np.array(weight, dtype=np.float64))
    keys.sort()
    # `take` and `put` want the machine's own indices, which in a browser have 32 bits.
    return (~keys.T[::-1][:count] & bits).astype(np.intp, copy=False)


def plain_top(weight: Sequence[float], among: Iterable[int], count: int) -> list[int]:
    return sorted(among, key=lambda r: -weight[r])[:count]


def heaviest_of_size(switch: Switch, size: Ints, weight: Weights, per: Floats) -> Mask:
    """In each run, as many requests of that run's size as fit, by largest weight / per.

    The division waits until here, so that only the size that was drawn pays for it.
    """
    positions, scale, first_taken = _rows_by_size(switch, per.tobytes())
    runs = len(weight)
    width = positions.shape[1]
    cells = positions.take(size, 0)
    lightest_taken = first_taken.take(size)
    if runs > 1:  # `take` reads an array as one long row
        cells += np.arange(0, weight.size, weight.shape[1])[:, None]
        lightest_taken += np.arange(0, runs * width, width)
    ratio = weight.take(cells).astype(np.float64)
    ratio *= scale.take(size, 0)
    keys, _ = _into_sort_keys(ratio)
    ranked = keys.copy()
    ranked.sort()
    chosen = np.zeros(weight.size, bool)
    chosen[cells] = keys >= ranked.take(lightest_taken)[:, None]
    return chosen.reshape(weight.shape)


@lru_cache(maxsize=16)
def _rows_by_size(switch: Switch, per: bytes) -> tuple[Ints, Floats, Ints]:
    """Row k is for size k. It has that size's requests, padded with others; 1 / per for each, or 0
    for the padding; and where those that fit begin, once the row is sorted."""
    sizes = np.arange(switch.sizes[-1] + 1)[:, None]
    width = max(map(len, switch.classes.values()))
    positions = np.argsort(switch.size != sizes, kind="stable")[:, :width].copy()
    fit = np.array([switch.capacity.get(k, 0) for k in range(len(sizes))], dtype=np.intp)
    return positions, (switch.size[positions] == sizes) / np.frombuffer(per)[positions], width - fit


def plain_heaviest_of_size(switch: Switch, size: int, ratio: Sequence[float]) -> list[int]:
    return plain_top(ratio, switch.classes[size], switch.capacity[size])


def registers_used(switch: Switch, scheduled: Weights) -> Weights:
    """For each run. NumPy multiplies floats far sooner than integers, and these sums are exact."""
    return scheduled.astype(np.float32).dot(_float_sizes(switch))


@lru_cache(maxsize=16)
def _float_sizes(switch: Switch) -> Weights:
    return switch.size.astype(np.float32)


def plain_registers_used(switch: Switch, scheduled: Iterable[int]) -> int:
    return sum(len(switch.requests[r]) for r in scheduled)


def _columns(group: Ints) -> slice | Ints:
    """A slice where a class's requests are adjacent, as they usually are: it copies nothing."""
    first, last = group.item(0), group.item(-1)
    return slice(first, last + 1) if last - first == len(group) - 1 else group


def heaviest_of_each(switch: Switch, wanted: Mask, weight: Weights) -> Mask:
    """The heaviest request of each size that `wanted`, of shape (runs, sizes), asks for."""
    chosen = np.zeros(weight.shape, dtype=bool)
    runs = np.arange(len(weight))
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
        group.take(top(weight[:, _columns(group)], switch.capacity[k]))
        for k, group in switch.classes.items()
    ]


def fill_in_order(switch: Switch, weight: Weights) -> Mask:
    """Go through the requests, heaviest first, and take each one that still fits."""
    runs = np.arange(len(weight))
    candidates = np.sort(np.concatenate(_shortlists(switch, weight)), axis=0)
    queue = candidates[top(weight[runs, candidates].T, len(candidates)), runs]
    chosen = np.zeros(weight.shape, dtype=bool)
    free = np.full(len(weight), switch.usable)
    for request in queue:
        size = switch.size[request]
        chosen[runs, request] = fits = size <= free
        free -= size * fits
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
        raise TooLargeToPack(
            f"Packing {memory:,} registers needs a table of {entries:,} entries, over the limit "
            f"of {MAX_KNAPSACK:,}. Use less memory or fewer requests."
        )
    runs = np.arange(worth[0].shape[1])
    tables = [np.zeros((memory + 1, len(runs)))]  # [m, run]: the best total in m registers
    for size, total in zip(sizes[:-1], worth, strict=False):
        before = tables[-1]
        after = tables[-1].copy()
        for n in range(1, len(total)):
            used = n * size
            np.maximum(after[used:], before[: memory + 1 - used] + total[n], out=after[used:])
        tables.append(after)
    counts = []
    free = np.full(len(runs), memory)
    for size, total, before in zip(sizes[::-1], worth[::-1], tables[::-1], strict=True):
        left = free - size * np.arange(len(total))[:, None]
        options = before[np.maximum(left, 0), runs] + total
        options[left < 0] = -1
        counts.append(options.argmax(axis=0))
        free -= size * counts[-1]
    return counts[::-1]


def knapsack(switch: Switch, weight: Weights) -> Mask:
    """The requests of greatest total weight that fit. Within a size, the best n are the top n.

    Parameters
    ----------
    switch : the `Switch` whose memory is to be filled.
    weight : what each request is worth, of shape (R,) or (runs, R). None may be negative. The
        result is a mask of the same shape.

    >>> from qswitch_edu.scheduling import knapsack
    >>> knapsack(qs.scenarios.three_users(memory=4), np.array([3, 1, 3, 5])).tolist()
    [True, False, True, False]
    """
    weight = np.asarray(weight)
    if weight.ndim not in (1, 2) or weight.shape[-1] != len(switch.requests):
        raise ValueError(
            f"weight has shape {weight.shape}, but the switch has {len(switch.requests)} requests. "
            "Give one weight for each request, or a row of them for each run."
        )
    if weight.ndim == 1:
        return knapsack(switch, weight[np.newaxis])[0]
    if switch.memory >= switch.size.sum():
        return np.ones(weight.shape, dtype=bool)
    rows = np.arange(len(weight)) * weight.shape[1]
    shortlists = [rows + shortlist for shortlist in _shortlists(switch, weight)]
    nothing = np.zeros((1, len(weight)))
    worth = [np.concatenate([nothing, weight.take(best)]).cumsum(axis=0) for best in shortlists]
    chosen = np.zeros(weight.shape, dtype=bool)
    for shortlist, n in zip(
        shortlists, best_counts(switch.sizes, worth, switch.memory), strict=True
    ):
        chosen.reshape(-1)[shortlist] = np.arange(len(shortlist))[:, None] < n
    return chosen


def plain_knapsack(switch: Switch, weight: Sequence[float]) -> list[int]:
    best: list[list[int]] = [[] for _ in range(switch.usable + 1)]  # for each number of registers
    for r, size in enumerate(switch.size):
        for room in range(switch.usable, size - 1, -1):
            options = best[room], [*best[room - size], r]
            best[room] = max(options, key=lambda chosen: sum(weight[i] for i in chosen))
    return best[-1]


def flips(rng: Generator, probability: Floats) -> Iterator[Mask]:
    """For each slot, an array that is true in each place with that place's probability.

    A random number's first byte settles the comparison 255 times in 256, so the rest of the number
    is drawn only on a tie.
    """
    slots = max(1, 2**17 // probability.size)  # several at a time, so that small batches are cheap
    first = np.minimum(np.floor(probability * 256), 255).ravel()
    limit = np.tile(first.astype(np.uint8), slots)
    rest = probability.ravel() * 256 - first
    while True:
        byte = rng.bit_generator.random_raw(len(limit) // 8 + 1).view(np.uint8)[: len(limit)]
        works = byte < limit
        ties = (byte == limit).nonzero()[0]
        works[ties] = rng.random(len(ties)) < rest[ties % len(rest)]
        yield from works.reshape(slots, *probability.shape)


def plain_flips(rng: Generator, probability: Floats) -> Iterator[Mask]:
    """The same law as `flips`, but other numbers."""
    while True:
        yield rng.random(probability.shape) < probability


def links_by_user(rng: Generator, p: Floats) -> Iterator[Mask]:
    """`flips` for p of shape (..., R, N), laid out in memory user by user.

    NumPy keeps that layout in all that is computed from them, and then never has to loop over just
    a few users at a time. `nothing_held` and `counting_rule` keep to it too.
    """
    return (np.moveaxis(works, 0, -1) for works in flips(rng, np.moveaxis(p, -1, 0)))


def nothing_held(shape: tuple[int, ...], dtype: Any) -> Ints:
    """Zeros of shape (..., R, N)."""
    return np.moveaxis(np.zeros((shape[-1], *shape[:-1]), dtype), 0, -1)


def counting_rule(switch: Switch, state: State, linked: Mask) -> Mask:
    """Its plain twin is the model's `own_links`."""
    return linked.view(np.uint8).sum(axis=-1, dtype=np.uint8) == switch.size.astype(np.uint8)
