"""Lesson 11: qubits that last."""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from ...model import Ages, Floats, Ints, Mask, State, Switch
from ...scheduling.protocol import Policy, described, vectorised
from ...theory import whittle_index
from ...tuning import knapsack
from ...widgets import Question
from ..checking.exercises import Answer, exercise
from ..checking.judges import Case, matching
from ..own_switch import History, Roll, Rolls, oldest
from ..own_switch import as_trace as as_trace
from ..simulators import slips
from ..simulators.judge import by_turns, same_history, some_run
from .judges import judge_weights

three_times_as_far = Question(
    "With 15 km of fibre to each user, a request of four users gets all its LLEs once in about 16 "
    "slots. Now every fibre is three times as long. It gets them once in how many slots?",
    {
        "About 50": "That would be in proportion to the distance. But each further 15 km halves "
        "every p, and so multiplies the wait by 16. The answer is about 4,000.",
        "About 250": "That is the wait at 30 km. Another 15 km halves all four p again, which "
        "gives about 4,000.",
        "About 4,000": "Each 15 km halves all four p, and so multiplies the wait by 16. Three such "
        "lengths give 16 × 16 × 16.",
    },
    right="About 4,000",
)

one_more_slot = Question(
    "With a lifetime of 1, our pair's mean gap is about 28 slots. Now an LLE can wait for just one "
    "more slot. What is the mean gap?",
    {
        "About 27": "The gain is far more than one slot. Every lone LLE gets a second chance "
        "of a partner, and lone LLEs are common. The gap falls to about 14.",
        "About 14": "A lone LLE is eight times as common as two at once, and each now gets a "
        "second chance of a partner. We work out the number next.",
        "About 6": "Even LLEs that never expired would give about 8. With one extra slot, most "
        "lone LLEs still expire, and the gap is about 14.",
    },
    right="About 14",
)

slower_fading = Question(
    "You buy a memory with twice the coherence time, and leave the cutoff at 4 slots. What happens "
    "to the pair's average age?",
    {
        "It halves": "The same LLEs are made, kept and swapped as before, so the age does not "
        "move. Only the fidelity rises. To lower the age, you must also raise the cutoff.",
        "It falls a little": "In our model a faded qubit does not make the swap fail. It spoils "
        "the result unnoticed. So the fidelity rises, and the age does not move.",
        "It stays the same": "The cutoff decides which LLEs are swapped, and the coherence time "
        "decides only how good they are. But you can now afford a longer cutoff.",
    },
    right="It stays the same",
)

who_gains_most = Question(
    "With a lifetime of 1, SMW has the lowest age of the paper's three policies on this switch. "
    "Which has the lowest with a lifetime of 8?",
    {
        "SSR": "SSR draws a new schedule in every slot, so it throws most waiting LLEs away. It "
        "gains least. MMA stays with a request until it is served, and wins.",
        "Still SMW": "SMW draws a new size in every slot, and loses its LLEs whenever the size "
        "changes. MMA stays with a request until it is served, and wins.",
        "MMA": "Here MMA stays with the oldest pair and the oldest triple until they are served. "
        "So it never takes the registers from an LLE that is waiting.",
    },
    right="MMA",
)


@exercise(
    matching(
        [([50, 50],), ([0, 15, 35],), ([0, 0],), ([60] * 4,)],
        {
            "That uses only the first fibre. Each user has a length of their own.": (
                lambda km: fibre_v([km[0]] * len(km))
            ),
            "You add the users' p. All the LLEs must be made, so multiply them.": (
                lambda km: sum(fibre_v([d]) for d in km)
            ),
            "The exponent is ten times too large. It is -0.2 * d / 10, which is -d / 50.": (
                lambda km: fibre_v(km) ** 10
            ),
            "That is 1 / v, the mean wait. Return the probability.": lambda km: 1 / fibre_v(km),
        },
        generate=lambda rng, size: (rng.integers(1, 40, 2 + size // 3).tolist(),),
    ),
    "A fibre of length d has p = 10 ** (-d / 50). Start with v = 1, and multiply by each user's p.",
)
def fibre_v(km: Sequence[float]) -> float:
    """The probability that all the LLEs are made in one slot."""
    v = 1.0
    for d in km:
        v *= 10 ** (-d / 50)
    return v


def _pair(lifetime: int) -> Switch:
    return Switch([0.5, 0.5], 0.9, 2, lifetime=lifetime)


def _randoms(*made: str) -> list[Rolls]:
    """For one pair. In each slot, "1" and "2" are the LLEs that work, and "x" spoils the swap."""
    run_randoms = list[Rolls]()
    for slot in made:
        one, two = (0.25 if user in slot else 0.75 for user in "12")
        run_randoms.append([{1: one, 2: two, "swap": 0.95 if "x" in slot else 0.15}])
    return run_randoms


def _interrupted() -> Case:
    """{1,2} makes one LLE, is left out for a slot, and then makes the other."""
    switch = Switch([0.5] * 3, 0.9, 2, [(1, 2), (1, 3)], lifetime=3)
    fails: Roll = {1: 0.75, 3: 0.75, "swap": 0.15}
    return switch, by_turns, [[*slot_randoms, fails] for slot_randoms in _randoms("1", "", "2", "")]


@exercise(
    same_history(
        [
            (_pair(2), oldest, _randoms("1", "2", "")),
            (_pair(2), oldest, _randoms("1", "", "2", "")),
            (_pair(2), oldest, _randoms("1", "1", "2", "")),
            (_pair(3), oldest, _randoms("1", "2x", "2", "")),
            (_pair(120), oldest, _randoms("1", *[""] * 118, "2", "")),
            _interrupted(),
        ],
        slips.OF_SIMULATE_WAITING,
        generate=lambda rng, size: some_run(rng, size, lifetime=int(rng.integers(1, 6))),
    ),
    "Give each request a dict, from a user to the slot in which that user's LLE was made.",
    "Once the schedule is known, drop the LLEs of the other requests, and those that were made "
    "`switch.lifetime` or more slots ago. Then try only the LLEs that are missing.",
    "A request whose dict has all its users tries its swap. Empty the dict, even if that fails.",
)
def simulate_waiting(switch: Switch, policy: Answer, run_randoms: Sequence[Rolls]) -> History:
    """The list of ages as each slot begins, when LLEs can wait."""
    age, history = [1] * len(switch.requests), []
    held: dict[int, dict[int, int]] = {}  # by request, the slot in which each user's LLE was made
    for t, slot_randoms in enumerate(run_randoms):
        history.append(age)
        schedule = policy(switch, age, None)
        age = [old + 1 for old in age]
        held = {r: held.get(r, {}) for r in schedule}
        for r in schedule:
            request = switch.requests[r]
            fresh = {user: t for user in request if slot_randoms[r][user] < switch.p[user - 1]}
            held[r] = fresh | {u: made for u, made in held[r].items() if t - made < switch.lifetime}
            if len(held[r]) == len(request):
                held[r] = {}
                if slot_randoms[r]["swap"] < switch.q[len(request)]:
                    age[r] = 1
    return history


def _gap(p: float, q: float, visits: float) -> float:
    """The mean gap, from a round's mean number of slots that begin with an LLE in hand."""
    return (1 + visits) / (q * (p**2 + p * visits))


def _reach(p: float, lifetime: int) -> Floats:
    return 2 * p * (1 - p) ** np.arange(1, lifetime)


@exercise(
    matching(
        [(0.2, 0.9, 2), (0.2, 0.9, 1), (0.2, 0.9, 4), (0.2, 0.9, 100)],
        {
            "q is missing. A swap can fail, and then the pair starts again.": (
                lambda p, q, lifetime: pair_gap(p, 1, lifetime)
            ),
            "Your LLE waits one slot too long. The last state is lifetime - 1.": (
                lambda p, q, lifetime: pair_gap(p, q, lifetime + 1)
            ),
            "Either user can be first, so exactly one LLE has probability 2 * p * (1 - p).": (
                lambda p, q, lifetime: _gap(p, q, _reach(p, lifetime).sum() / 2)
            ),
            "That is the gap for a lifetime of 2. Add a term for each further state.": (
                lambda p, q, lifetime: pair_gap(p, q, 2)
            ),
        },
        generate=lambda rng, size: (*rng.uniform([0.1, 0.5], 0.9).round(2).tolist(), size),
    ),
    "A round reaches state 1 with probability 2 * p * (1 - p). It reaches each later state only if "
    "the partner fails once more. The last state is lifetime - 1.",
    "Start with length = 1 and swap = p**2. Each state adds its probability of being reached to "
    "the length, and p times that to the probability of a swap.",
)
def pair_gap(p: float, q: float, lifetime: int) -> float:
    """The mean gap of a pair that is always scheduled."""
    length, swap = 1.0, p**2
    for n in range(1, lifetime):
        reached = 2 * p * (1 - p) ** n
        length += reached
        swap += reached * p
    return length / (q * swap)


def _faded(lifetime: int, coherence: float) -> Floats:
    return (1 + 3 * np.exp(-np.arange(lifetime) / coherence)) / 4


def _swaps(p: float, lifetime: int) -> Floats:
    return p * np.r_[p, _reach(p, lifetime)]


@exercise(
    matching(
        [(0.2, 2, 20), (0.2, 1, 20), (0.2, 4, 20), (0.2, 100, 10)],
        {
            "That is the worst pair's fidelity. Average over all the waits, from 0 up.": (
                lambda p, lifetime, coherence: _faded(lifetime, coherence)[-1]
            ),
            "The waits are not equally likely. Weight each by the probability of its swap.": (
                lambda p, lifetime, coherence: _faded(lifetime, coherence).mean()
            ),
            "Only some rounds end in a swap. Divide by the total probability of a swap.": (
                lambda p, lifetime, coherence: _swaps(p, lifetime) @ _faded(lifetime, coherence)
            ),
            "That is the mean of eta. A scrambled pair still has fidelity 1/4.": (
                lambda *args: (4 * mean_fidelity(*args) - 1) / 3
            ),
            "Your LLE waits one slot too long. The longest wait is lifetime - 1.": (
                lambda p, lifetime, coherence: mean_fidelity(p, lifetime + 1, coherence)
            ),
        },
        generate=lambda rng, size: (round(rng.uniform(0.1, 0.9), 2), size, 3 * size + 2),
    ),
    "List the ways in which a round can end in a swap. The wait is 0 with probability p**2. It is "
    "n if the round reaches state n, as in pair_gap, and the partner then succeeds.",
    "For n from 1 to lifetime - 1, that probability is 2 * p * (1 - p)**n * p. Take the mean of "
    "the fidelities with these weights. np.average(values, weights=...) divides by their total.",
)
def mean_fidelity(p: float, lifetime: int, coherence: float) -> float:
    """The mean fidelity of the pairs that are served."""
    n = np.arange(lifetime)
    swap = np.where(n == 0, p * p, 2 * p * (1 - p) ** n * p)
    fidelity = (1 + 3 * np.exp(-n / coherence)) / 4
    return np.average(fidelity, weights=swap)


@exercise(
    judge_weights,
    "`(held > 0).any(axis=1)` marks the requests that hold an LLE. Give each of them a bonus.",
    "Dropping a triple can make room for two pairs. So even the largest index is too small a "
    "bonus. What is the most that all the other requests could be worth together?",
    "Add `index.sum()` to the index of each request that holds an LLE.",
)
def loyal_weights(index: Floats, held: Ints) -> Floats:
    """Weights with which the knapsack keeps every request that holds an LLE."""
    holding = (held > 0).any(axis=1)
    return index + holding * index.sum()


def loyal(weigh: Answer) -> Policy:
    """Whittle's policy, with the weights `weigh(index, held)`. For speed, it is vectorised."""

    @described("Loyal")
    @vectorised
    def policy(switch: Switch, age: Ages, rng: Generator, state: State) -> Mask:
        runs = zip(whittle_index(switch.success, age), state.held.astype(int), strict=True)
        return knapsack(switch, np.array([weigh(*run) for run in runs], dtype=float))

    return policy
