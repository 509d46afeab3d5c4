"""The processor time of what a user calls, today and at an earlier commit.

Each commit runs in its own Python, and the two take turns. A call's time is its best turn.
"""

import itertools
import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import numpy as np

import qswitch_edu as qs
from qswitch_edu.course import the_course
from qswitch_edu.scenarios import five_users, seven_users, three_labs

from .releases import ROOT, checked_out

BEFORE = "cde76a4"
MOST_TURNS = 30
ENOUGH = 4  # seconds of one call on both sides, after which it gets no third turn
SHORT = {"warmup": 100, "slots": 1900}  # so that both commits make the same runs
THREE = qs.ssr, qs.smw, qs.mma


def random_switch(users, requests, memory):
    """Requests of two to four users, in no order, on uneven links."""
    rng = np.random.default_rng(users)
    groups = [x for size in (2, 3, 4) for x in itertools.combinations(range(1, users + 1), size)]
    chosen = [groups[i] for i in rng.permutation(len(groups))[:requests]]
    return qs.Switch(rng.uniform(0.7, 1, users), 0.9, memory, chosen)


SMALL = random_switch(users=4, requests=6, memory=5)
DOZEN = random_switch(users=6, requests=12, memory=12)
LARGE = random_switch(users=9, requests=120, memory=24)


def oldest(switch, age, rng):
    return [age.argmax()]


def oldest_that_fit(switch, age, rng):
    order = np.argsort(-age)
    return order[switch.size[order].cumsum() <= switch.memory]


class Oldest:
    """An object might remember, so its runs are made one after another."""

    def __call__(self, switch, age, rng):
        return [age.argmax()]


# Each of these prepares a call, and returns it to be timed.


def record(switch, policy):
    return partial(qs.record, switch, policy, 1000, seed=1)


def what_if(switch):
    trace = qs.record(switch, qs.smw, 200, seed=1)
    return hasattr(trace, "what_if") and partial(trace.what_if, 5, schedule=[0])


def stepper(switch):
    traces = [qs.record(switch, policy, 200, seed=1) for policy in THREE]
    return partial(qs.widgets.stepper, traces)


def last_move(switch):
    game = qs.widgets.game(switch)
    for _ in range(game.slots - 1):
        game.play([0])
    return partial(game.play, [0])


def new_drill(switch, policy):
    return qs.widgets.drill(switch, policy).new_run


def save(switch, suffix):
    view = stepper(switch)()

    def call():
        with tempfile.TemporaryDirectory() as folder:
            view.save(Path(folder, f"run.{suffix}"), slots=2)

    return call


def estimate(switch, policy, **options):
    return partial(qs.estimate, switch, policy, seed=1, **options)


def check(exercise):
    return partial(exercise.check, exercise.reference)


CALLS = {
    "record, SMW, five users": partial(record, five_users(), qs.smw),
    "estimate, plain, three labs": partial(estimate, three_labs(), oldest),
    "estimate, plain, 2,000 slots": partial(estimate, three_labs(), oldest, **SHORT),
    "estimate, plain object, 2,000 slots": partial(estimate, three_labs(), Oldest(), **SHORT),
    "estimate, SMW, 1,024 runs of 120 requests": partial(
        estimate, seven_users(7), qs.smw, runs=1024, slots=600, warmup=500
    ),
}
for size, switch, drilled in ("small", SMALL, SMALL), ("large", LARGE, DOZEN):
    CALLS |= {
        f"record, SMW, {size}": partial(record, switch, qs.smw),
        f"record, Whittle, {size}": partial(record, switch, qs.whittle),
        f"record, plain, {size}": partial(record, switch, oldest_that_fit),
        f"what_if, {size}": partial(what_if, switch),
        f"stepper, {size}": partial(stepper, switch),
        f"game's move, {size}": partial(last_move, switch),
        f"new drill, SMW, {size}": partial(new_drill, drilled, qs.smw),
        f"new drill, Whittle, {size}": partial(new_drill, drilled, qs.whittle),
        f"save as html, {size}": partial(save, switch, "html"),
        f"save as png, {size}": partial(save, switch, "png"),
        f"save as gif, {size}": partial(save, switch, "gif"),
        f"estimate, plain, {size}": partial(estimate, switch, oldest_that_fit),
    }
CHECKS = {f"check {name}": partial(check, one) for name, one in the_course().exercises.items()}


def serve():
    """For each name that comes in, print its call's seconds, or nan if this commit lacks it."""
    for name in sys.stdin:
        prepare = (CALLS | CHECKS).get(name.strip())
        call = prepare and prepare()
        start = time.process_time()
        if call:
            call()
        print(time.process_time() - start if call else np.nan, flush=True)


@contextmanager
def timer(folder):
    """A function from a call's name to its seconds, with the package that is in this folder."""
    command = [sys.executable, "-c", f"from {__spec__.name} import serve; serve()"]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}  # an idle thread's time would count
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=folder, env=environment, **pipes) as python:

        def seconds(name):
            print(name, file=python.stdin, flush=True)
            return float(python.stdout.readline())

        yield seconds


def compared(name, timers):
    """Print the call's best seconds at each commit, and return them."""
    turns = []
    while len(turns) < 2 or (len(turns) < MOST_TURNS and np.nansum(turns) < ENOUGH):
        turns.append([seconds(name) for seconds in timers])
    return reported(name, *np.min(turns, axis=0))


def reported(name, before, now):
    gain = "new" if np.isnan(before) else f"{before / now:.2f} times as quick as {BEFORE}"
    print(f"{name}: {1000 * now:,.1f} ms, {gain}", flush=True)
    return before, now


def main():
    with checked_out(BEFORE) as folder:
        shutil.copytree(Path(__file__).parent, folder / "tests/benchmarks", dirs_exist_ok=True)
        with timer(folder) as before, timer(ROOT) as now:
            for name in CALLS:
                compared(name, [before, now])
            # A learner meets a check's first call, which may have more to work out than later ones.
            checks = [reported(name, before(name), now(name)) for name in CHECKS]
    reported("the median check", *np.nanmedian(checks, axis=0))
    reported("the slowest check", *np.nanmax(checks, axis=0))


if __name__ == "__main__":
    main()
