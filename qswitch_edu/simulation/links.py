"""Links whose p changes from slot to slot: reading them, and finding how slowly they change."""

from collections.abc import Callable, Iterable, Iterator
from itertools import count, islice
from typing import Any

import numpy as np
from numpy.random import Generator

from ..display.phrases import as_typed
from ..model import Floats, Switch
from ..scheduling.protocol import fresh_copy, name_of

Links = Callable[[Switch, Generator], Iterable[Any]]

LOOK_AHEAD = 250_000  # slots
BLOCK = 25  # slots that are averaged into one point


def p_by_slot(links: Links, switch: Switch, rng: Generator) -> Iterator[Floats]:
    """(N,) for each slot of one run."""
    name = name_of(links)
    values = None
    for slot in count(1):
        try:
            values = values or iter(fresh_copy(links)(switch, rng))
            given = next(values)
        except StopIteration:
            raise ValueError(
                f"In slot {slot}, links={name} had ended. It must yield for ever: "
                "put its yield inside `while True:`."
            ) from None
        except Exception as error:
            error.add_note(f"This happened in links={name}, in slot {slot}.")
            raise
        yield _checked_p(given, len(switch.p), name, slot)


def swing_time(links: Links | None, switch: Switch, seed: int) -> float:
    """How many slots the links take to even out, from running them alone. Steady links take none.

    Follow the mean time since each user's last LLE, which feels a long outage as an age does. Add
    up its excess over its own average. The range of that sum, divided by the usual size of the
    excess, is half the period of a regular pattern, and many times the length of a random spell.
    """
    if links is None:
        return 0
    chance = np.maximum(_look_ahead(links, switch, seed), 1e-9)
    no_lle = (1 - chance) ** BLOCK
    wait = (1 - no_lle) / chance
    for block in range(1, len(wait)):
        wait[block] += no_lle[block] * wait[block - 1]
    excess = wait[1:] / wait[1:].mean(axis=0) - 1
    usual = np.maximum(abs(excess).mean(axis=0), 0.01)  # a smaller ripple does not matter
    return float(BLOCK * (np.ptp(excess.cumsum(axis=0), axis=0) / usual).max())


def _look_ahead(links: Links, switch: Switch, seed: int) -> Floats:
    """(blocks, N): the mean p in each block of one long run. This refuses links that runs share.

    A twin run has the same random numbers, and takes one slot for each block of the first. It must
    meet the same values. If both draw on one iterator, it meets later ones.
    """
    run, twin = (
        p_by_slot(fresh_copy(links, same_draws=True), switch, np.random.default_rng([4, seed]))
        for _ in range(2)
    )
    blocks = np.empty((LOOK_AHEAD // BLOCK, len(switch.p)))
    first_slots: list[Floats] = []
    for block in range(len(blocks)):
        values = list(islice(run, BLOCK))
        blocks[block] = sum(values) / BLOCK
        if len(first_slots) < len(blocks):
            first_slots += values
        if (next(twin) != first_slots[block]).any():
            raise ValueError(
                f"links={name_of(links)} gave two runs different values in slot {block + 1:,}, "
                "though both had the same rng. So the runs share an iterator, or some other "
                "state. Make it inside the function, as in `lambda switch, rng: "
                "itertools.cycle(measured)`, and draw random numbers only from rng."
            )
    return blocks


def _checked_p(given: Any, users: int, name: str, slot: int) -> Floats:
    try:
        p = np.array(given, dtype=float)
    except (TypeError, ValueError):
        p = np.empty(0)
    if p.shape != (users,):
        advice = f"Yield one number for each of the {users} users."
    elif not all(0 <= chance <= 1 for chance in p.tolist()):
        advice = "Keep every p from 0 to 1."
    else:
        return p
    raise ValueError(f"In slot {slot}, links={name} gave {as_typed(given)}. {advice}")
