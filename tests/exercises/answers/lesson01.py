import qswitch_edu as qs
from qswitch_edu.physics import X, Z, apply


def corrected(state, z, xs):
    for qubit, bit in enumerate(xs):
        state = apply(X, qubit, state) if bit else state
    return apply(Z, 1, state) if z else state


ANSWERS = {
    "chances": (lambda state: [a * a for a in state], [0.36, 0.64], {"Square them": abs}),
    "fix_pair": (
        lambda state, m: corrected(state, m[0], [m[1], 0]),
        qs.physics.bell_pair(),
        {
            "crossed": lambda state, m: corrected(state, m[1], [m[0], 0]),
            "keep it": lambda state, m: state,
            "outcome alone": lambda state, m: qs.physics.ghz(2),
            "not `elif`": lambda state, m: corrected(state, m[0] > m[1], [m[1], 0]),
        },
    ),
    "fix_group": (
        lambda state, m: corrected(state, m[0], [0, *m[1:]]),
        qs.physics.ghz(3),
        {
            "Not every user": lambda state, m: corrected(state, m[0], [0, m[1]]),
            "Start the loop": lambda state, m: corrected(state, m[0], m),
        },
    ),
    "pair_fidelity": (
        lambda e: 1 - 2 * e + 4 * e * e / 3,
        0.52,
        {"also cancel": lambda e: (1 - e) ** 2},
    ),
}
HARMLESS = {}
