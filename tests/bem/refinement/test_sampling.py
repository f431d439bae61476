import numpy as np
import pytest

from hydro.bem.blocks import Values
from hydro.bem.refinement.sampling import Sampler
from hydro.bem.scales import ErrorScales
from hydro.core.modes import Transfer

SCALES = ErrorScales(Transfer(np.eye(6)), np.ones(6))
OMEGA = np.linspace(1, 6, 2001)


def smooth(omega):
    rates = np.linspace(0.2, 1.5, 54).reshape(9, 6)
    return np.exp(1j * rates * omega[:, None, None]) + 2 * np.eye(9, 6)


def resonant(omega):
    values = smooth(omega)
    values[:, 2, 2] -= 0.01 / (omega - (4.321 - 0.002j))
    return values


def sampler(curves, most=100):
    return Sampler(lambda omega: Values.unflattened(curves(omega)), (1, 6), SCALES, 2e-3, most)


def test_a_resonance_far_narrower_than_the_samples_spacing_is_found():
    found = sampler(resonant).explore()
    assert len(found.points) <= 30
    assert np.abs(found.rational.poles() - (4.321 - 0.002j)).min() < 1e-4
    assert np.abs(found(OMEGA).flattened() - resonant(OMEGA)).max() < 0.02


@pytest.mark.slow
def test_a_correction_takes_fewer_solves_than_the_curves():
    def finer(omega):
        return smooth(omega) + 0.02 * np.sin(omega / 2)[:, None, None]

    coarse = sampler(smooth).explore()
    fine = sampler(finer).correct(coarse)
    assert len(fine.points) < len(coarse.points)
    assert fine(OMEGA).flattened() == pytest.approx(finer(OMEGA), abs=2e-3)


def test_noise_is_given_up_and_never_passed_off_as_a_curve():
    noise = np.random.default_rng(0)
    assert sampler(lambda omega: smooth(omega) + noise.random((len(omega), 9, 6)), 30).explore() is None


def broad(omega, pole=4.3 - 0.15j):
    values = smooth(omega)
    values[:, 2, 2] -= 0.1 / (omega - pole)
    return values


def corrected(finer):
    return sampler(finer).correct_at_poles(sampler(broad).explore(), np.array([4.3]))


@pytest.mark.parametrize("shift", [0.0005, 0.03])
def test_a_correction_follows_a_broad_pole_that_moves(shift):
    def finer(omega):
        return broad(omega, 4.3 + shift - 0.15j) + 1e-3 * np.sin(3 * omega)[:, None, None]

    fine = corrected(finer)
    misses = np.abs(fine(OMEGA).flattened() - finer(OMEGA))
    bars = np.sqrt(sum(np.abs(error.flattened()) ** 2 for error in fine.interpolation_errors(OMEGA)))
    assert misses.max() < 5e-3
    assert misses.max() < 2 * bars.max()


@pytest.mark.slow
def test_a_correction_far_under_the_accuracy_is_not_chased():
    def finer(omega):
        return broad(omega) + 2e-4 * np.sin(40 * omega[:, None, None] + np.arange(54).reshape(9, 6))

    fine = corrected(finer)
    assert len(fine.points) <= 9
    assert fine(OMEGA).flattened() == pytest.approx(finer(OMEGA), abs=2e-3)
