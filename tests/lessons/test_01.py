import pytest

import qswitch_edu as qs

approx = pytest.approx


def test_a_pairs_fidelity_is_a_half_at_noise_032():
    assert qs.physics.noisy_fidelity(2, (3 - 3**0.5) / 4) == approx(0.5)
