"""Entanglement swapping on state vectors, and what fibre and waiting do to an LLE.

A state of n qubits is a vector of 2^n amplitudes; qubit 0 is the leftmost bit of the index. With
k users, qubits 0 to k-1 are at the switch, and qubit k+i is the partner of qubit i, at user i+1.

The switch measures its qubits jointly in the GHZ basis, which for two is the Bell basis: CNOTs
from qubit 0 to the others, a Hadamard on qubit 0, then each qubit is read. On outcome m, user 1
applies Z if m[0] is 1, and every other user i+1 applies X if m[i] is 1.
"""

from collections.abc import Sequence
from functools import cache, reduce
from itertools import product
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from .display.phrases import as_typed
from .model import Floats
from .model.relaxations import checked_coherence
from .model.values import as_list, finite_number, whole_number
from .model.wider import ghz_fidelity

MAX_USERS = 6

X = np.array([[0.0, 1.0], [1.0, 0.0]])
Z = np.array([[1.0, 0.0], [0.0, -1.0]])
H = (X + Z) / np.sqrt(2)
ERRORS = (np.eye(2), X, Z, X @ Z)  # X @ Z is the Y gate, up to a phase that nothing can detect


def ghz(users: int) -> Floats:
    """(|0...0> + |1...1>) / sqrt(2).

    Parameters
    ----------
    users : how many qubits, one for each user, from 2 to 6.

    >>> ket(ghz(3))
    '0.707|000> + 0.707|111>'
    """
    state = np.zeros(2 ** _users(users))
    state[[0, -1]] = np.sqrt(0.5)
    return state


def bell_pair() -> Floats:
    """(|00> + |11>) / sqrt(2): what one link delivers.

    >>> bell_pair().round(3).tolist()
    [0.707, 0.0, 0.0, 0.707]
    """
    return ghz(2)


def links(users: int) -> Floats:
    """One Bell pair between the switch and each user.

    Parameters
    ----------
    users : how many users, from 2 to 6.

    >>> qubits(links(2))
    4
    """
    return np.eye(2 ** _users(users)).reshape(-1) / np.sqrt(2**users)


def apply(gate: Floats, qubit: int, state: Floats) -> Floats:
    """The state after a one-qubit gate.

    Parameters
    ----------
    gate : a 2 by 2 matrix, such as X, Z or H.
    qubit : the qubit that it acts on, counted from 0.
    state : a vector of 2^n amplitudes.

    >>> ket(apply(X, 1, bell_pair()))
    '0.707|01> + 0.707|10>'
    """
    _check_qubit(qubit, state)
    return (gate @ np.reshape(state, (2**qubit, 2, -1))).reshape(-1)


def cnot(control: int, target: int, state: Floats) -> Floats:
    """The state after flipping `target` wherever `control` is 1.

    Parameters
    ----------
    control : the qubit that decides, counted from 0.
    target : the qubit that may be flipped.
    state : a vector of 2^n amplitudes.

    >>> ket(cnot(0, 1, bell_pair()))
    '0.707|00> + 0.707|10>'
    """
    _check_qubit(control, state)
    if control == target:
        raise ValueError(f"control and target are both qubit {control}. Give two different qubits.")
    is_one = np.arange(len(state)) >> (qubits(state) - 1 - control) & 1
    return np.where(is_one, apply(X, target, state), state)


def to_joint_basis(state: Floats) -> Floats:
    """The switch's gates, after which reading its qubits one by one is the joint measurement.

    Parameters
    ----------
    state : the switch's qubits and then the users', as `links` gives them.

    >>> round(measure(to_joint_basis(links(2)), (0, 1))[0], 3)
    0.25
    """
    for target in range(1, qubits(state) // 2):
        state = cnot(0, target, state)
    return apply(H, 0, state)


def measure(state: Floats, outcome: Sequence[int]) -> tuple[float, Floats]:
    """The probability that the first qubits read `outcome`, and the state then left on the others.

    Parameters
    ----------
    state : a vector of 2^n amplitudes.
    outcome : a 0 or a 1 for each qubit that is read, from qubit 0 on.

    >>> probability, left = measure(bell_pair(), [1])
    >>> round(probability, 3), ket(left)
    (0.5, '1.000|1>')
    """
    bits = _bits(outcome)
    if len(bits) >= qubits(state):
        raise ValueError(
            f"outcome has {len(bits)} bits. Read fewer than all {qubits(state)} qubits."
        )
    rest = np.reshape(state, (2,) * len(bits) + (-1,))[bits]
    chance = float(np.vdot(rest, rest).real)
    if chance < 1e-24:
        raise ValueError(f"Outcome {bits} cannot happen in this state. Choose another.")
    return chance, rest / np.sqrt(chance)


def correct(state: Floats, outcome: Sequence[int]) -> Floats:
    """The users' state after each has applied the correction that `outcome` calls for.

    Parameters
    ----------
    state : the users' qubits, as `measure` leaves them.
    outcome : the bit, 0 or 1, that each of the switch's qubits read.

    >>> ket(correct(apply(X, 1, bell_pair()), outcome=(0, 1)))
    '0.707|00> + 0.707|11>'
    """
    for user, bit in enumerate(_bits(outcome)):
        if bit:
            state = apply(X if user else Z, user, state)
    return state


def swap(users: int, rng: Generator) -> tuple[tuple[int, ...], Floats]:
    """A whole swap on perfect links: the random outcome, and the users' corrected state.

    Parameters
    ----------
    users : how many users, from 2 to 6.
    rng : a NumPy random generator, which draws the outcome.

    >>> outcome, state = swap(2, np.random.default_rng(1))
    >>> ket(state)
    '0.707|00> + 0.707|11>'
    """
    state = to_joint_basis(links(users))
    outcomes = list(product((0, 1), repeat=users))
    outcome = outcomes[rng.choice(len(outcomes), p=[measure(state, m)[0] for m in outcomes])]
    return outcome, correct(measure(state, outcome)[1], outcome)


def fidelity(state: Floats, target: Floats) -> float:
    """The squared overlap: 1 for the same state, 0 for one that can be told apart for certain.

    Parameters
    ----------
    state : a vector of 2^n amplitudes.
    target : the state that was wanted, with as many qubits.

    >>> round(fidelity(apply(Z, 0, bell_pair()), bell_pair()), 3)
    0.0
    """
    if qubits(state) != qubits(target):
        raise ValueError("The two states have different numbers of qubits. Compare like with like.")
    return float(abs(np.vdot(target, state)) ** 2)


def noisy_fidelity(users: int, noise: float) -> float:
    """The swap's mean fidelity if each link suffers X, Z or both, with probability noise/3 each.

    Parameters
    ----------
    users : how many users, from 2 to 6.
    noise : the probability that a link suffers an error.

    >>> round(noisy_fidelity(2, noise=0.1), 3)
    0.813
    """
    if not 0 <= finite_number("noise", noise) <= 1:
        raise ValueError(f"noise={noise} is a probability. Give from 0 to 1.")
    chances = reduce(np.kron, [np.array([1 - noise, *[noise / 3] * 3])] * _users(users))
    return float(chances @ _fidelity_by_error(users))


@cache
def _fidelity_by_error(users: int) -> Floats:
    """Errors on users' qubits do not touch the switch's, so any one outcome stands for all."""
    results = []
    outcome = (0,) * users
    for errors in product(ERRORS, repeat=users):
        state = links(users)
        for user, error in enumerate(errors):
            state = apply(error, users + user, state)
        results.append(fidelity(measure(to_joint_basis(state), outcome)[1], ghz(users)))
    return np.array(results)


def faded_fidelity(waited: Sequence[float], coherence: float) -> float:
    """The fidelity of a served request whose qubits had to wait.

    After a slots, a qubit is intact with probability exp(-a / coherence), or else maximally mixed.

    Parameters
    ----------
    waited : the slots that each user's qubit waited.
    coherence : the coherence time, in slots.

    >>> round(faded_fidelity([3, 0], coherence=20), 3)
    0.896
    """
    slots = [finite_number("An entry of waited", a) for a in as_list("waited", waited, "[3, 0]")]
    if len(slots) < 2 or min(slots) < 0:
        raise ValueError(
            f"waited is {as_typed(waited)}. Give 0 or more slots for each of two or more users."
        )
    return float(ghz_fidelity(np.array(slots), checked_coherence(coherence)))


def link_probability(km: ArrayLike, attempts: ArrayLike = 1, loss: ArrayLike = 0.2) -> Any:
    """p for a fibre: at least one of a slot's attempts gets through. Arrays give an array.

    Parameters
    ----------
    km : the fibre's length, in kilometres.
    attempts : how many photons are sent in a slot.
    loss : the fibre's loss, in dB per km.

    >>> round(link_probability(50), 3), round(link_probability(50, attempts=3), 3)
    (0.1, 0.271)
    >>> link_probability([0, 50, 100]).round(3).tolist()
    [1.0, 0.1, 0.01]
    """
    p = np.vectorize(_one_link_probability, otypes=[float])(km, attempts, loss)
    return p if p.ndim else float(p)


def _one_link_probability(km: float, attempts: int, loss: float) -> float:
    for name, value in ("km", km), ("loss", loss):
        if finite_number(name, value) < 0:
            raise ValueError(f"{name}={as_typed(value)} is negative. Give 0 or more.")
    tries = whole_number("attempts", attempts)
    through = 10 ** (-loss * km / 10)
    # This is 1 - (1 - through)^tries, in a form that keeps its digits when `through` is tiny.
    return 1.0 if through == 1 else float(-np.expm1(tries * np.log1p(-through)))


def qubits(state: Floats) -> int:
    """How many qubits a state has.

    Parameters
    ----------
    state : a vector of 2^n amplitudes.

    >>> qubits(ghz(3))
    3
    """
    count = np.size(state).bit_length() - 1
    if count < 1 or np.shape(state) != (2**count,):
        raise ValueError(
            f"A state needs 2, 4, 8, ... amplitudes in a row, not shape {np.shape(state)}."
        )
    return count


def ket(state: Floats) -> str:
    """A state as text, such as "0.707|00> + 0.707|11>".

    Parameters
    ----------
    state : a vector of 2^n amplitudes.

    >>> ket(bell_pair())
    '0.707|00> + 0.707|11>'
    """
    terms = [f"{a:+.3f}|{i:0{qubits(state)}b}>" for i, a in enumerate(state) if abs(a) > 1e-9]
    return " ".join(terms).removeprefix("+").replace(" +", " + ").replace(" -", " - ")


def _users(users: int) -> int:
    if whole_number("users", users, least=2) > MAX_USERS:
        raise ValueError(f"users={users} is over the limit of {MAX_USERS} for state vectors.")
    return users


def _check_qubit(qubit: int, state: Floats) -> None:
    if whole_number("qubit", qubit, least=0) >= qubits(state):
        raise ValueError(f"There is no qubit {qubit}. This state has 0 to {qubits(state) - 1}.")


def _bits(outcome: Sequence[int]) -> tuple[int, ...]:
    bits = as_list("outcome", outcome, "(0, 1)")
    if any(bit not in (0, 1) for bit in bits):
        raise ValueError(f"outcome is {as_typed(outcome)}. Give a 0 or a 1 for each qubit read.")
    return tuple(map(int, bits))
