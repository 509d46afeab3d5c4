"""The pictures of the tour, which is lesson 00. One small switch grows from scene to scene.

Each shows only the parts that the text has explained. A seed is chosen so that the run on screen
ranks the policies as the long run does.
"""

from collections.abc import Sequence
from functools import cache
from importlib.util import find_spec
from itertools import compress
from math import ceil
from typing import Any

import numpy as np
from numpy.random import Generator

from ...display.phrases import as_typed, in_words
from ...model import Ages, Switch
from ...plots.palette import POLICIES
from ...policies import mma, smw, ssr
from ...scenarios import five_users
from ...scheduling.answers import ALTERS_AGES
from ...scheduling.protocol import Policy, described, fresh_copy, name_of
from ...simulation import Trace, estimate, record
from ...theory import optimal_mma, optimal_ssr
from ...tuning import plain_fill_in_order
from ...widgets import Explorer, Game, Live, Stepper, explorer, game, slider, stepper
from ...widgets.live import lesson_figure
from ...widgets.long_run import leaders
from ...widgets.tracebacks import crash_report
from ..checking import Verdict

TWO_LABS = Switch(p=[0.9, 0.8, 0.5], q=0.9, memory=2, requests=[(1, 3)])
PAIRS = TWO_LABS.replace(requests=[(1, 2), (1, 3), (2, 3)])
ALL_FOUR = PAIRS.replace(memory=4, requests=[*PAIRS.requests, (1, 2, 3)])
THE_THREE = ssr, smw, mma
MEMORIES = range(5, 33)  # of the paper's figure


class BadPriority(ValueError):
    """A priority that is not a number for each request."""


@described("The best links")
def best_links(switch: Switch, age: Ages, rng: Generator) -> list[int]:
    return [int(switch.success.argmax())]


def fill(switch: Switch, priority: Sequence[float]) -> list[int]:
    """Go through the requests from the highest priority down, and take each one that still fits."""
    count = len(switch.requests)
    try:
        numbers = np.asarray(priority)
    except ValueError:  # rows of different lengths
        numbers = np.array(None)
    if numbers.shape != (count,) or numbers.dtype.kind not in "iuf" or np.isnan(numbers).any():
        raise BadPriority(
            f"priority is {as_typed(priority)}, but it needs a number for each of the {count} "
            f"requests, as age has. Try -age, or rng.random({count})."
        )
    return plain_fill_in_order(switch, numbers.astype(float).tolist())


def runs(switch: Switch, policies: Sequence[Policy], slots: int = 24, seed: int = 1) -> list[Trace]:
    return [record(switch, fresh_copy(x, same_draws=True), slots, seed) for x in policies]


def two_labs() -> Stepper:
    view = stepper(runs(TWO_LABS, [best_links], 20, seed=4), parts=["switch", "sentence"])
    return view.add_class("qs-opening")  # Run All then ends here, and not on the last answer


def an_age() -> Stepper:
    parts = ["switch", "ages", "sentence"]
    return stepper(runs(TWO_LABS, [best_links], 20, seed=4), slot=9, parts=parts)


def you_schedule() -> Game:
    parts = ["switch", "ages", "sentence", "so far"]
    return game(PAIRS, rivals=[], slots=12, seed=19, layout="rows", parts=parts)


def always_the_best() -> Stepper:
    parts = ["switch", "ages", "sentence", "so far"]
    return stepper(runs(PAIRS, [best_links], 40, seed=19), parts=parts)


def roll_a_die() -> Stepper:
    parts = ["switch", "sentence", "name", "why", "so far"]
    return stepper(runs(PAIRS, [ssr], 30, seed=19), slot=22, parts=parts)


def look_first() -> Stepper:
    parts = ["ages", "sentence", "long run"]
    return stepper(runs(PAIRS, [ssr, smw], 30, seed=23), slot=26, parts=parts)


def one_size() -> Stepper:
    parts = ["switch", "ages", "sentence", "name", "die"]
    return stepper(runs(ALL_FOUR, [smw]), slot=7, parts=parts)


def one_of_each() -> Stepper:
    parts = ["memory", "ages", "sentence", "long run"]
    return stepper(runs(ALL_FOUR, [smw, mma]), slot=21, parts=parts)


def more_memory() -> Stepper:
    choices = {f"{m} registers": runs(ALL_FOUR.replace(memory=m), THE_THREE) for m in (3, 4, 5, 6)}
    return stepper(choices, slot=21, choice="4 registers", parts=["memory", "ages", "long run"])


def all_three() -> Stepper:
    """For the site's front page and the README. It has no averages, which scene 9 asks about."""
    return stepper(runs(ALL_FOUR.replace(memory=5), THE_THREE), slot=8, parts=["memory", "ages"])


def five_labs() -> Stepper:
    parts = ["switch", "bars", "sentence", "name"]
    return stepper(runs(five_users(8), [smw], 60, seed=67), slot=12, parts=parts)


def take_hold() -> Explorer:
    parts = ["switch", "ages", "name", "die", "so far"]
    return explorer(ALL_FOUR, smw, slots=14, seed=5, parts=parts, slot=7)


def race(policy: Policy) -> Stepper | Verdict:
    """This is a visitor's first code, so a slip in it gets one line and no traceback."""
    policies, slots = [policy, *THE_THREE], 80
    switches = {f"{m} registers": ALL_FOUR.replace(memory=m) for m in (4, 5)}
    try:
        choices = {name: runs(switch, policies, slots) for name, switch in switches.items()}
    except Exception as error:  # noqa: BLE001
        return Verdict("failed", f"✕ {_in_one_line(error)}")
    return stepper(choices, slot=slots, layout="rows", parts=["ages", "so far"])


def _in_one_line(error: Exception) -> str:
    if isinstance(error, BadPriority):
        return str(error)
    places = [line for line in crash_report(error).splitlines() if line.startswith("In ")]
    cause = str(error).partition("\n")[0]
    if ALTERS_AGES in getattr(error, "__notes__", []):
        cause = ALTERS_AGES
    elif "truth value of an array" in cause or "converted to Python scalars" in cause:
        cause = "This needs a single number, but age has a number for each request."
    return f"{places[-1]} → {cause}" if places else cause


@cache
def paper_ages() -> dict[str, list[float]]:
    """Each policy's average age on the paper's switch, for each of `MEMORIES`."""
    switches = [five_users(memory) for memory in MEMORIES]
    # SMW has no formula. Its age changes only when one more request of some size fits.
    distinct = {tuple(switch.capacity.values()): switch for switch in switches}
    simulated = {fit: _smw_age(switch) for fit, switch in distinct.items()}
    return {
        name_of(ssr): [optimal_ssr(switch).age for switch in switches],
        name_of(smw): [simulated[tuple(switch.capacity.values())] for switch in switches],
        name_of(mma): [optimal_mma(switch).age for switch in switches],
    }


def _smw_age(switch: Switch) -> float:
    if sum(switch.capacity.values()) == len(switch.requests):  # it has no choice left to make
        return optimal_ssr(switch).age
    wait = ceil(optimal_ssr(switch).policy.ages(switch).max())  # of the slowest request, at most
    return estimate(switch, smw, seed=1, runs=128, warmup=4 * wait, slots=5 * wait).mean


def paper_figure() -> Live | None:
    """The paper's Fig. 2, with a slider for the memory. It alone needs matplotlib."""
    if not find_spec("matplotlib"):
        print("This figure needs matplotlib, which is not installed.")
        return None
    from ...plots.easel import keep_legend

    curves, ticks = paper_ages(), [5, 7, 10, 15, 20, 30]
    ages = {m: {name: curve[i] for name, curve in curves.items()} for i, m in enumerate(MEMORIES)}
    best = {m: list(compress(now, leaders(list(now.values())))) for m, now in ages.items()}

    def draw(ax: Any, memory: int) -> str:
        lines = []
        for (name, curve), dashes in zip(curves.items(), [":", "-", "--"], strict=True):
            style = {"color": POLICIES[name], "lw": 2.5}
            lines += ax.step(MEMORIES, curve, dashes, where="mid", **style)
            ax.plot(memory, ages[memory][name], "o", ms=9, **style)
        stops = 32, 1.13 * curves[name_of(mma)][-1]
        ax.text(*stops, "MMA stops improving at 14", color=POLICIES["MMA"], ha="right", size=12)
        ax.axvspan(memory - 0.5, memory + 0.5, color="grey", alpha=0.18, lw=0)
        keep_legend(ax, lines, list(curves))
        ax.set(xlabel="registers", ylabel="average age (log scale)", yscale="log")
        ax.set_yticks(ticks, map(str, ticks))
        ax.set(xlim=(4.4, 32.6), ylim=(5, 36))
        ax.minorticks_off()
        verb = "is best" if len(best[memory]) == 1 else "are about level"
        values = ", ".join(f"{name} {age:.1f}" for name, age in ages[memory].items())
        return f"With {memory} registers, {in_words(best[memory])} {verb}. Average ages: {values}."

    return lesson_figure(draw, height=3.2, memory=slider("registers", 5, MEMORIES[0], MEMORIES[-1]))
