"""Finding out, from one long run, whether a policy learns or changes. See docs/method.md."""

import numpy as np

from ..model import Floats
from .diagnosis import Diagnosis
from .measures import measure
from .totals import Plan, Totals

BLOCKS = 40
SHORTEST_BLOCK = 100  # slots
CLEAR = 5.5  # standard errors, by which early blocks must differ from late ones
SLIGHT = 0.005  # a relative change that does not matter
WELL_PAST = 3  # a warm-up lasts this many times as long, since learning fades out of sight


def watching_plan(warmup: int, budget: int) -> Plan:
    """One run, in blocks that are long enough to be nearly independent if this warm-up will do."""
    slots = BLOCKS * max(SHORTEST_BLOCK, warmup)
    room = budget // 4
    return Plan(1, min(warmup, room // 2), max(1, min(slots, room // 2)), BLOCKS)


def last_change(totals: Totals) -> int:
    """The slot by which the run's last change was over, or 0 if it had none."""
    means = totals.by_stretch[measure(totals.switch).field][0] / totals.lengths
    levels = np.log1p(means)  # one long wait then looks less like a change
    steady_from = 0
    while early := _early_blocks(levels[steady_from:]):
        steady_from += early
    return totals.plan.warmup + int(totals.lengths[:steady_from].sum()) if steady_from else 0


def diagnose_change(totals: Totals, change: int) -> Diagnosis | None:
    """None if the warm-up went past this change."""
    if totals.plan.warmup >= change:
        return None
    problem = (
        f"The policy learns or changes until about slot {change:,}, so a warm-up of "
        f"{totals.plan.warmup:,} slots is too short. Give warmup={WELL_PAST * change} or more, "
        "and a budget that allows it."
    )
    return Diagnosis(np.inf, problem, final=True)


def _early_blocks(levels: Floats) -> int:
    """How many blocks come before the clearest change of level, or 0 if there is no clear one.

    The noise is judged from the steps between neighbours, which a change hardly affects.
    """
    blocks = len(levels)
    if blocks < BLOCKS // 4:  # too few to judge the noise
        return 0
    early = np.arange(1, blocks)
    late = blocks - early
    sums = levels.cumsum()[:-1]
    change = abs(sums / early - (levels.sum() - sums) / late)
    steps = np.diff(levels) ** 2
    variance = np.maximum(steps.sum() - steps, 1e-12) / (2 * (blocks - 2))  # less the step itself
    clearness = (change > SLIGHT) * change / np.sqrt(variance * (1 / early + 1 / late))
    return int(early[clearness.argmax()]) if clearness.max() > CLEAR else 0
