"""Simulation speed, as ratios to plain Python loops that are timed in the same run."""

import random
import subprocess
import sys
import time
import tracemalloc
import warnings

import numpy as np

import qswitch_edu as qs
from qswitch_edu.scenarios import five_users, seven_users


def plain_loop(switch, choose, slots):
    """The model in lists and `random`, as a student would first write it. It must stay untuned."""
    p, q, requests = switch.p.tolist(), dict(switch.q), list(switch.requests)
    rng, ages, total = random.Random(0), [1] * len(requests), 0
    for _ in range(slots):
        total += sum(ages)
        chosen = choose(ages, rng)
        ages = [h + 1 for h in ages]
        for r in chosen:
            users = requests[r]
            if all(rng.random() < p[i - 1] for i in users) and rng.random() < q[len(users)]:
                ages[r] = 1
    return total / slots / len(ages)


def plain_smw(switch):
    best, capacity = qs.theory.optimal_ssr(switch), dict(switch.capacity)
    groups = {k: group.tolist() for k, group in switch.classes.items()}
    sizes, odds, mu = list(best.mu0), list(best.mu0.values()), best.mu.tolist()

    def choose(ages, rng):
        size = rng.choices(sizes, odds)[0]
        return sorted(groups[size], key=lambda r: -ages[r] / mu[r])[: capacity[size]]

    return choose


def plain_whittle(switch):
    pack, success = plain_knapsack(switch), switch.success.tolist()
    return lambda ages, rng: pack([h + s * h * (h - 1) / 2 for s, h in zip(success, ages)])


def plain_knapsack(switch):
    groups = {k: group.tolist() for k, group in switch.classes.items()}
    capacity, memory = dict(switch.capacity), switch.memory

    def pack(worth):
        table = {0: (0.0, [])}
        for size, group in groups.items():
            order = sorted(group, key=lambda r: -worth[r])[: capacity[size]]
            grown = dict(table)
            for used, (total, chosen) in table.items():
                for n, r in enumerate(order, 1):
                    total += worth[r]
                    if used + n * size <= memory and total > grown.get(used + n * size, (-1,))[0]:
                        grown[used + n * size] = (total, chosen + order[:n])
            table = grown
        return max(table.values())[1]

    return pack


def by_hand(switch, policy, slots):
    """The shortest loop that a learner could put around their own policy."""
    rng, age, total = np.random.default_rng(0), np.ones(len(switch.requests), dtype=int), 0
    for _ in range(slots):
        total += age.sum()
        chosen = policy(switch, age, rng)
        age = age + 1
        for r in chosen:
            if rng.random() < switch.success[r]:
                age[r] = 1
    return total / slots / len(age)


def seconds(function, *args, **options):
    start = time.perf_counter()
    function(*args, **options)
    return time.perf_counter() - start


def simulate(switch, policy, slots, runs):
    return seconds(qs.estimate, switch, policy, seed=1, slots=slots, runs=runs, warmup=0)


def batched():
    for policy, plain in (qs.smw, plain_smw), (qs.whittle, plain_whittle):
        for switch in five_users(5), five_users(8), five_users(20), seven_users(7):
            pairs = [
                (
                    seconds(plain_loop, switch, plain(switch), 10_000),
                    simulate(switch, policy, 500, 1024),
                )
                for _ in range(5)
            ]
            slow, fast = np.min(pairs, axis=0) / [10_000, 500 * 1024]
            size = f"{len(switch.requests)} requests, M = {switch.memory}"
            print(f"{policy.label}, {size}: {slow / fast:.0f} times the plain loop")


def sweeps():
    """The paper's two sweeps at their default precision, which takes only 128 runs at a time."""
    for switches in [*map(five_users, range(5, 33))], [*map(seven_users, range(2, 8))]:
        start = time.perf_counter()
        results = [row[0] for row in qs.sweep(switches, [qs.smw], seed=1).estimates]
        took, plain = time.perf_counter() - start, 0
        for result in results:
            slot = seconds(plain_loop, result.switch, plain_smw(result.switch), 3000) / 3000
            plain += slot * result.runs * (result.warmup + result.slots)
        print(f"SMW sweep of {len(switches)} switches: {plain / took:.0f} times the plain loop")


def learners():
    def oldest(switch, age, rng):
        return [age.argmax()]

    def pairs_first(switch, age, rng):
        return np.argsort(-age[:10])[:4]

    for policy in oldest, pairs_first:
        switch = five_users(8)
        pairs = [
            (seconds(by_hand, switch, policy, 8000), simulate(switch, policy, 500, 16))
            for _ in range(15)
        ]
        hand, engine = np.min(pairs, axis=0)
        print(f"Plain policy {policy.__name__}: {engine / hand:.1f} times the cost of a hand loop")


def peak_memory(switch, policy, slots):
    tracemalloc.start()
    simulate(switch, policy, slots, 256)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def scaling():
    usual = seven_users(7)
    requests = qs.Switch([0.9] * 11, 0.9, 20).requests[:1200]
    large = qs.Switch([0.9] * 11, 0.9, 20, requests)
    cases = {"usual": (usual, 1000), "10 x requests": (large, 1000), "10 x slots": (usual, 10_000)}
    for policy in qs.smw, qs.whittle:
        measured = {}
        for name, (switch, slots) in cases.items():
            took = min(simulate(switch, policy, slots, 256) for _ in range(2))
            measured[name] = np.array([took, peak_memory(switch, policy, slots)])
            time_ratio, memory_ratio = measured[name] / measured["usual"]
            print(
                f"{policy.label}, {name}: time x {time_ratio:.1f}, peak memory x {memory_ratio:.2f}"
            )


def bound():
    times = [seconds(qs.theory.lower_bound, seven_users(7, memory)) for memory in range(7, 61)]
    print(f"Lower bound, 120 requests, M = 7 to 60: at most {max(times):.2f} s")


def start_up():
    def python(*arguments):
        return seconds(subprocess.run, [sys.executable, *arguments], stdout=subprocess.DEVNULL)

    pairs = [
        (python("-c", "import qswitch_edu"), python("-m", "qswitch_edu", "--help"))
        for _ in range(7)
    ]
    importing, helping = np.min(pairs, axis=0)
    print(f"--help takes {helping / importing:.2f} times as long as the import")


if __name__ == "__main__":
    warnings.simplefilter("ignore", qs.ConvergenceWarning)  # these runs have no warm-up
    for part in batched, sweeps, learners, scaling, bound, start_up:
        part()
