"""Lines through resonances are true, against closed forms; where they cannot be, there are only points."""

import numpy as np
import pytest
from matplotlib.figure import Figure

from hydro.coefficients.rational_model import Piece
from hydro.core.rational import fit
from hydro.dynamics.curve import Curve
from hydro.figures.smooth import UNRESOLVED, curve_trace

OMEGA = np.linspace(1, 7, 61)


def resonant(omega, poles=(4.03 - 0.005j, 5.26 - 0.02j)):
    """The first peak is a tenth of a step wide, and the background is not rational."""
    return (np.exp(0.7j * omega) + sum(0.1 / (omega - pole) for pole in poles))[:, None]


def test_a_peak_between_two_samples_gets_its_true_height_and_place():
    model = [Piece(fit(OMEGA, resonant(OMEGA), np.array(1e-5)), 1, 7)]
    found = curve_trace(Curve(OMEGA, resonant(OMEGA), model), [4.03])
    fine = np.linspace(1, 7, 60_001)
    assert np.abs(resonant(OMEGA)).max() < 5 and found.is_drawn.all()
    assert np.abs(found.values).max() == pytest.approx(np.abs(resonant(fine)).max(), rel=0.02)
    drawn = np.interp(fine, found.omega, found.values[:, 0])
    assert (np.abs(drawn - resonant(fine)[:, 0]) <= 0.03 * np.maximum(np.abs(drawn), 1)).all()


@pytest.mark.parametrize("seed", range(5))
def test_noise_makes_no_peak(seed):
    values = np.exp(0.7j * OMEGA)[:, None] * (1 + 0.03 * np.random.default_rng(seed).normal(size=(61, 1)))
    assert np.nanmax(np.abs(curve_trace(Curve(OMEGA, values)).values)) < 1.2 * np.abs(values).max()


def test_a_known_resonance_that_the_samples_miss_has_no_line_across_it():
    values = resonant(OMEGA, ())
    found = curve_trace(Curve(OMEGA, values), [4.03])
    assert found.omega[:-1][~found.is_drawn[:, 0]] == pytest.approx([4.0])


@pytest.mark.parametrize("omega", [OMEGA, OMEGA[::30], OMEGA[:1]])
def test_what_is_not_resolved_is_points_and_says_so(omega):
    found, panel = curve_trace(Curve(omega, resonant(omega))), Figure().subplots()
    found.draw(panel, found.omega, np.abs(found.values[:, 0]), color="k")
    line, points, key = panel.lines
    x = line.get_xdata()
    assert not ((x[:-1] <= 4.03) & (x[1:] >= 4.03)).any()
    assert key.get_label() == UNRESOLVED and np.isin(points.get_xdata(), omega).all()
    assert omega[np.abs(omega - 4).argmin()] in points.get_xdata()
