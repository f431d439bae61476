import numpy as np
import pytest

from hydro.core.rational import fit

POLES = np.array([2 - 0.01j, 3.3 - 0.2j, -1 + 1j])
RESIDUES = np.array([[1, 2j, 0, 0.5], [0, 1, 0, -3], [4, 1, 0, 1j]])


def curves(z):
    return 1 / (np.asarray(z)[:, None] - POLES) @ RESIDUES + [1, 0, 0, 2]


@pytest.fixture(scope="module")
def fitted():
    # Six samples: a single curve with three poles would need seven.
    points = np.linspace(1, 4, 6)
    return fit(points, curves(points), np.array(1e-10))


def test_shared_poles_and_residues_are_recovered(fitted):
    poles = np.array([min(fitted.poles(), key=lambda found: abs(found - pole)) for pole in POLES])
    assert poles == pytest.approx(POLES, abs=1e-9)
    assert fitted.residues(poles) == pytest.approx(RESIDUES, abs=1e-8)


def test_it_holds_on_nodes_between_them_and_at_complex_arguments(fitted):
    points = np.array([*fitted.nodes, 2.0, 2.5 + 0.3j, 1.9 - 0.1j])
    assert fitted(points) == pytest.approx(curves(points), abs=1e-6)


def test_noise_within_the_allowance_adds_no_poles():
    points = np.linspace(1, 4, 40)
    noise = 1e-6 * np.random.default_rng(0).standard_normal((40, 4))
    assert len(fit(points, curves(points) + noise, np.array(1e-3)).poles()) == 3
