from itertools import product

import numpy as np

from ..mistakes import by_the_library


def slot_by_slot(arrived, works, same_slot=False):
    jobs = 0
    yield jobs
    for new, success in zip(arrived, works, strict=True):
        jobs += new - bool(success and (jobs or same_slot and new))
        yield jobs


def tightest_group(a, s, places):
    shares = sorted(a / s, reverse=True)
    return max(sum(shares[:n]) / min(n, places) for n in range(1, len(shares) + 1))


def by_total(weight):
    def pick(schedules, s, backlog):
        totals = [sum(weight(s[r], backlog[r]) for r in schedule) for schedule in schedules]
        return tuple(schedules[np.argsort(totals, kind="stable")[-1]])  # the last of any ties

    return pick


def best_so_far(schedules, s, backlog):
    best, most = None, 0
    for schedule in schedules:
        if (total := (s * backlog)[schedule].sum()) > most:
            best, most = schedule, total
    return best


def over_outcomes(backlog, a, s, chosen, floor=0):
    total = 0
    for r, new, works in product(range(len(a)), (0, 1), (0, 1)):
        after = max(backlog[r] - works * (r in chosen), floor) + new
        probability = (a[r] if new else 1 - a[r]) * (s[r] if works else 1 - s[r])
        total += probability * (after**2 - backlog[r] ** 2) / 2
    return total


ANSWERS = {
    "simulate_queues": (by_the_library("backlog"), [[0]], {}),
    "queue_lengths": (
        slot_by_slot,
        [0, 1, 2, 1, 0],
        {"Serve first": lambda *args: slot_by_slot(*args, same_slot=True)},
    ),
    "load_of": (tightest_group, 0.9, {"two places": lambda a, s, places: sum(a / s / places)}),
    "heaviest": (
        by_total(lambda s, jobs: s * jobs),
        [0],
        {"divide by s": by_total(lambda s, jobs: jobs / s), "still None": best_so_far},
    ),
    "queue_drift": (
        over_outcomes,
        -1.0,
        {"empty queue": lambda *args: over_outcomes(*args, floor=-1)},
    ),
}
HARMLESS = {
    "simulate_queues": [  # a random number never equals a probability
        "linked = all((slot_randoms[r][user] <= switch.p[user - 1] for user in request))",
        "if backlog[r] and linked and (slot_randoms[r]['swap'] <= switch.q[len(request)]):",
        "backlog = [jobs + int(randoms['job']) "
        "for jobs, randoms in zip(backlog, slot_randoms, strict=False)]",
    ],
}
