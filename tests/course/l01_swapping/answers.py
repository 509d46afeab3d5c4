import numpy as np

import qswitch_edu as qs
from qswitch_edu.physics import X, Z, apply


def corrected(state, z, xs):
    for qubit, bit in enumerate(xs):
        state = apply(X, qubit, state) if bit else state
    return apply(Z, 1, state) if z else state


def drops_the_result(state, outcome):
    if outcome[0]:
        apply(Z, 0, state)
    if outcome[1]:
        apply(X, 1, state)
    return state


def compares_with_lists(state, outcome):
    if outcome in ([1, 0], [1, 1]):
        state = apply(Z, 0, state)
    if outcome in ([0, 1], [1, 1]):
        state = apply(X, 1, state)
    return state


def returns_early(state, outcome):
    if outcome[0]:
        return apply(Z, 0, state)
    if outcome[1]:
        return apply(X, 1, state)
    return state


def cancel_on_state_vectors(errors):
    state = ghz = np.zeros(2 ** len(errors))
    ghz[[0, -1]] = 0.5**0.5
    for qubit, error in enumerate(errors):
        for gate in error.replace("none", ""):
            state = apply({"X": X, "Z": Z}[gate], qubit, state)
    return qs.physics.fidelity(state, ghz) > 0.5


ANSWERS = {
    "chances": (lambda state: [a * a for a in state], [0.36, 0.64], {"Square them": abs}),
    "fix_pair": (
        lambda state, m: corrected(state, m[0], [m[1], 0]),
        qs.physics.bell_pair(),
        {
            "crossed": lambda state, m: corrected(state, m[1], [m[0], 0]),
            "unchanged": lambda state, m: state,
            "keep it": drops_the_result,
            "compare a list with a tuple": compares_with_lists,
            "only the Z": returns_early,
            "outcome alone": lambda state, m: qs.physics.ghz(2),
            "only the X": lambda state, m: corrected(state, m[0] > m[1], [m[1], 0]),
        },
    ),
    "fix_group": (
        lambda state, m: corrected(state, m[0], [0, *m[1:]]),
        qs.physics.ghz(3),
        {
            "Not every user": lambda state, m: corrected(state, m[0], [0, m[1]]),
            "for Z only": lambda state, m: corrected(state, m[0], m),
        },
    ),
    "pair_fidelity": (
        lambda e: 1 - 2 * e + 4 * e * e / 3,
        0.52,
        {"also cancel": lambda e: (1 - e) ** 2},
    ),
    "errors_cancel": (
        cancel_on_state_vectors,
        True,
        {
            "two users only": lambda errors: all(error == errors[0] for error in errors),
            "any two X": lambda errors: not any("".join(errors).count(g) % 2 for g in "XZ"),
        },
    ),
}
HARMLESS = {
    # Z on any one qubit changes the sign between the two terms.
    "fix_pair": ["state = physics.apply(physics.Z, 1, state)"],
    "fix_group": ["state = physics.apply(physics.Z, 1, state)"],
    # X hits nobody or everybody just when it spares everybody or nobody.
    "errors_cancel": ["flips = sum(('X' not in error for error in errors))"],
}
