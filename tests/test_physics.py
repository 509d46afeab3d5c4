from itertools import product

import numpy as np
import pytest

from qswitch_edu import physics


@pytest.fixture
def stim():
    return pytest.importorskip("stim", reason="stim is not installed on this version of Python.")


def swap_circuit(stim, users, noise=0):
    circuit = stim.Circuit()
    for i in range(users):
        circuit.append("H", [i])
        circuit.append("CX", [i, users + i])
        if noise:
            circuit.append("DEPOLARIZE1", [users + i], noise)
    for i in range(1, users):
        circuit.append("CX", [0, i])
    circuit.append("H", [0])
    return circuit


@pytest.mark.parametrize("users", [2, 3, 4])
def test_every_outcome_leaves_the_state_that_stim_finds_and_corrects_to_ghz(stim, users):
    for outcome in product((0, 1), repeat=users):
        simulator = stim.TableauSimulator()
        simulator.do(swap_circuit(stim, users))
        for qubit, bit in enumerate(outcome):
            simulator.postselect_z(qubit, desired_value=bool(bit))
        theirs = simulator.state_vector(endian="big").reshape((2,) * users + (-1,))[outcome]
        chance, ours = physics.measure(physics.to_joint_basis(physics.links(users)), outcome)
        assert chance == pytest.approx(0.5**users)
        assert physics.fidelity(ours, theirs) == pytest.approx(1, abs=1e-6)
        assert physics.fidelity(
            physics.correct(ours, outcome), physics.ghz(users)
        ) == pytest.approx(1)


@pytest.mark.parametrize("users", [2, 3, 4])
@pytest.mark.parametrize("noise", [0.05, 0.3])
def test_noisy_fidelity_matches_stim(stim, users, noise):
    circuit = swap_circuit(stim, users, noise)
    circuit.append("M", range(users))
    for i in range(users):
        circuit.append("CX" if i else "CZ", [stim.target_rec(i - users), users + i])
    for i in range(1, users):  # unmake the GHZ state, which then reads all zeros
        circuit.append("CX", [users, users + i])
    circuit.append("H", [users])
    circuit.append("M", range(users, 2 * users))
    perfect = ~circuit.compile_sampler(seed=1).sample(100_000)[:, users:].any(axis=1)
    assert physics.noisy_fidelity(users, noise) == pytest.approx(perfect.mean(), abs=0.007)


def test_a_whole_swap_has_random_outcomes_and_one_result():
    rng = np.random.default_rng(1)
    outcomes, states = zip(*(physics.swap(2, rng) for _ in range(30)))
    assert len(set(outcomes)) == 4
    assert np.abs(states) == pytest.approx(np.tile(physics.bell_pair(), (30, 1)))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: physics.links(40), "limit"),
        (lambda: physics.apply(physics.X, 2, physics.bell_pair()), "no qubit 2"),
        (lambda: physics.noisy_fidelity(2, 30), "probability"),
        (lambda: physics.measure(physics.ghz(3), (0, 1)), "cannot happen"),
        (lambda: physics.ket(np.ones(3)), "amplitudes"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_link_probability_takes_arrays():
    assert type(physics.link_probability(50)) is float
    assert physics.link_probability(np.array([0, 50, 100])) == pytest.approx([1, 0.1, 0.01])
    table = physics.link_probability([[50], [100]], attempts=[1, 2])
    assert table == pytest.approx(np.array([[0.1, 0.19], [0.01, 0.0199]]))
    for km, message in [([5, -1], "km=-1 is negative"), ([5, "far"], "km is 'far'")]:
        with pytest.raises(ValueError, match=message):
            physics.link_probability(km)
