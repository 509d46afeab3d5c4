"""Seeded runs whose every detail was released. Only released names are used here."""

import hashlib

import numpy as np

import qswitch_edu as qs


def cases():
    five, scenarios = qs.scenarios.five_users(8), qs.scenarios
    switches = {
        "five": five,
        "seven": scenarios.seven_users(7, 32),
        "alike": five.replace(p=[0.5] * 5, q=1, memory=7),
        "sparse": scenarios.example("sparse"),
        "variant": scenarios.variant(five, "Ada"),
    }
    Module = qs.policies.Module
    split = qs.policies.modular([Module(3, qs.smw, [2]), Module(5, qs.mma, [3, 4, 5])])
    runs = [(name, policy) for name in switches for policy in qs.policies.BUILT_IN]
    for name, policy in [*runs, ("five", split)]:
        for reuse in False, True:
            yield f"{name}, {policy.label}, reuse={reuse}", switches[name], policy, reuse


def wider_cases():
    """Importance, qubits that last, and queues, which were first released in 3a27048."""
    scenarios = qs.scenarios
    switches = {name: scenarios.example(name) for name in ("important", "lasting", "queues")}
    switches["all three"] = switches["lasting"].replace(importance={(1, 2): 5}, arrivals=0.03)
    switches["personal"] = scenarios.personal("s1024", "plum harbour 71")
    for name, switch in switches.items():
        for policy in qs.policies.built_in_for(switch):
            for reuse in [False] if switch.lifetime > 1 else [False, True]:
                yield f"{name}, {policy.label}, reuse={reuse}", switch, policy, reuse


def fingerprint(switch, policy, reuse):
    trace = qs.record(switch, policy, 100, seed=67, reuse=reuse)
    arrays = trace.age, trace.scheduled, trace.linked, trace.rescued, trace.served
    if switch.lifetime > 1:
        arrays += (trace.held,)
    if switch.arrivals is not None:
        arrays += trace.backlog, trace.arrived
    return hashlib.sha256(b"".join(np.asarray(x, "<i4").tobytes() for x in arrays)).hexdigest()[:16]
