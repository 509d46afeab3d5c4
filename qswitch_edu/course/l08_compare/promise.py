"""The judge of lesson 08's challenge: a promised average age, on good links and with a weak one."""

import numpy as np

from ...model import Switch
from ...scenarios import five_users
from ...theory import optimal_mma
from ...theory.bounds import best_threshold, threshold_age, threshold_share
from ..checking.exercises import Answer
from ..checking.failure_messages import given
from ..checking.targets import Runs, valid_policy
from ..checking.verdicts import FallsShort

GOOD = "with the paper's links"
WEAK = "with user 5's p at 0.2"
PROMISED = {GOOD: 8, WEAK: 22.5}
PRECISION = 0.03


def switches() -> dict[str, Switch]:
    good = five_users(memory=9)
    return {GOOD: good, WEAK: good.replace(p=[*good.p[:4], 0.2])}


def broken_promises(runs: Runs) -> list[str]:
    return [name for name, age in PROMISED.items() if runs.missed({name: age})]


def judge_promise(answer: Answer, solution: Answer) -> str:
    """Both scores, beside MMA's and the bound. It raises FallsShort if either is too high."""
    runs = Runs(valid_policy(answer), switches(), precision=PRECISION)
    broken = broken_promises(runs)
    lines = []
    for name, switch in runs.switches.items():
        mark, outcome = ("✕", "breaks") if name in broken else ("✓", "keeps")
        lines += [
            "",
            f"{mark} Your average age {name} is {runs.score(name)}.",
            f"That {outcome} the promise of {PROMISED[name]}.",
            f"MMA has {optimal_mma(switch).age:.2f}, and the lower bound is {bound(switch):.2f}.",
        ]
        if name in broken:
            lines += [*runs.faults(name), given({"switch": switch})]
    if broken:
        raise FallsShort("\n".join([*lines, ""]), "Your policy still opens in the sandbox.")
    return "\n".join(lines)


def bound(switch: Switch) -> float:
    """Lesson 09's bound, with one price for every register.

    On these two switches it equals `lower_bound`, whose SciPy a check must do without.
    """
    price = np.geomspace(1, 1000, 1000)
    price_of_a_try = np.outer(price, switch.size)
    s = switch.success
    threshold = best_threshold(s, price_of_a_try)
    cost = threshold_age(s, threshold) + price_of_a_try * threshold_share(s, threshold)
    return float(np.max(cost.sum(axis=1) - price * switch.memory) / len(s))
