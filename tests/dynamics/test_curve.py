"""The curve between a dataset's frequencies, against closed forms and against solves at those frequencies."""

import numpy as np
import pytest

import hydro
from hydro.bem.blocks import Values
from hydro.bem.refinement.sampling import fitted_to_table
from hydro.bem.scales import ErrorScales
from hydro.coefficients.rational_model import Piece
from hydro.coefficients.variables import NODE
from hydro.core.modes import Transfer
from hydro.core.rational import fit
from hydro.dynamics.curve import Curve, added_mass_curve, damping_curve, force_curve

OMEGA, FINE = np.linspace(1, 7, 25), np.linspace(1, 7, 6001)
POLES = (4.13 - 0.005j, 5.36 - 0.02j)  # the first peak is a twenty-fifth of a step wide


def resonant(omega, poles=POLES):
    """Two curves that share their poles, on a background that is not rational."""
    peaks = sum(0.1 / (omega - pole) for pole in poles)
    return np.stack([np.exp(0.7j * omega) + peaks, np.cos(omega) - 2 * peaks], axis=1)


def model(function=resonant, low=1, high=7):
    points = np.linspace(low, high, 80)
    return Piece(fit(points, function(points), np.array(1e-7)), low, high)


def miss(values, exact):
    return (np.abs(values - exact) / np.maximum(np.abs(exact), 1)).max()


def test_a_peak_between_two_frequencies_has_its_true_height_and_slope():
    curve = Curve(OMEGA, resonant(OMEGA), [model()])
    slope = (resonant(FINE + 1e-6) - resonant(FINE - 1e-6)) / 2e-6
    assert miss(Curve(OMEGA, resonant(OMEGA))(FINE), resonant(FINE)) > 0.9
    assert miss(curve(FINE), resonant(FINE)) < 1e-5 and miss(curve(FINE, derivative=1), slope) < 1e-3
    assert curve.error(FINE).max() < 1e-5 and curve(4.13).shape == curve.error(4.13).shape == (2,)
    assert all(np.abs(curve.peaks - pole.real).min() < 1e-5 for pole in POLES)


def test_the_curve_follows_a_table_that_differs_smoothly_from_the_model():
    def finer(omega):
        return resonant(omega) + 0.05 * np.sin(omega)[:, None]

    curve = Curve(OMEGA, finer(OMEGA), [model()])
    assert curve(OMEGA) == pytest.approx(finer(OMEGA), abs=1e-12)
    assert miss(curve(FINE), finer(FINE)) < 1e-3


def test_an_entry_that_a_user_replaces_loses_the_model_and_the_others_keep_it():
    table = resonant(OMEGA)
    table[:, 0] = 0.5
    curve = Curve(OMEGA, table, [model()])
    assert curve(FINE)[:, 0] == pytest.approx(0.5)
    assert miss(curve(FINE)[:, 1], resonant(FINE)[:, 1]) < 1e-5


def test_a_later_piece_takes_over_and_a_cubic_fills_what_no_piece_covers():
    coarse = model(lambda omega: resonant(omega, (4.15 - 0.005j, POLES[1])), high=6)
    curve = Curve(OMEGA, resonant(OMEGA), [coarse, model(low=3, high=5)])
    inside, beyond = FINE[(FINE > 3) & (FINE < 5)], FINE[FINE > 6]
    assert miss(curve(inside), resonant(inside)) < 1e-5
    assert curve(beyond) == pytest.approx(Curve(OMEGA, resonant(OMEGA))(beyond), abs=1e-12)
    assert curve.is_modelled.all(axis=1).tolist() == [True] * 20 + [False] * 4


def test_a_faint_damping_in_long_waves_stays_positive():
    def damping(omega):
        return (omega[:, None] / 7) ** 11 + 0j

    noisy = model(lambda omega: damping(omega) + 1e-5 * np.sin(11 * omega)[:, None])
    assert Curve(OMEGA, damping(OMEGA), [noisy])(FINE).real.min() < 0
    assert Curve(OMEGA, damping(OMEGA), [noisy], faint=0.01)(FINE).real.min() > 0


@pytest.mark.parametrize(
    ("pole", "is_kept"), [(4.13 - 0.05j, True), (4.13 - 0.001j, False), (4.13 + 0.05j, False)]
)
def test_a_fit_to_a_table_keeps_only_a_resonance_that_the_table_can_confirm(pole, is_kept):
    def values(omega):
        radiation = 1 + 0.02 / (pole - omega)[:, None, None]
        return Values(radiation, 2 * radiation, 0 * radiation, 0 * radiation)

    omega = np.linspace(3, 5, 21)
    pieces = fitted_to_table(omega, values(omega), ErrorScales(Transfer(np.eye(1)), np.ones(1)))
    assert len(pieces) == is_kept
    for piece in pieces:
        assert miss(piece.function(FINE), values(FINE).flattened()) < 1e-6


@pytest.fixture(scope="module")
def twin():
    """Two tubes in oblique waves. The water between them resonates between two of the frequencies."""
    case = hydro.Case(
        hull={"type": "tubes", "count": 2, "radius": 0.4, "length": 2.5, "span": 1.0},
        loading={"mass": 1250, "center_of_gravity": [0, 0, 0.45], "radii_of_gyration": [0.5, 0.8, 0.9]},
        waves={"omega": {"start": 0.2, "stop": 6.2, "count": 16}, "headings_deg": [30, 100]},
        solver={"tolerance": 0.1, "reference_point": [0.7, -0.4, 0.3]},
    )
    return case, hydro.solve(case)


def test_motions_between_the_frequencies_are_those_of_a_solve_there(twin):
    case, coefficients = twin
    omega = [0.35, 3.25, float(coefficients["resonance_frequency"][0]), 5.65]
    # One frequency at a time is solved without any fit.
    exact = [hydro.rao(hydro.solve(case.replace({"waves.omega": [one]})), case).values[0] for one in omega]

    def misses(dataset):
        motion = hydro.rao(dataset, case, omega=omega).values
        return np.linalg.norm(motion - exact, axis=(1, 2)) / np.linalg.norm(exact, axis=(1, 2))

    assert (misses(coefficients) < [0.003, 0.003, 0.02, 0.02]).all()
    assert (misses(coefficients.drop_dims(NODE))[[0, 2]] > [0.01, 0.1]).all()


def test_the_model_follows_the_dataset_to_a_file_another_point_and_a_selection(twin, tmp_path):
    case, coefficients = twin
    omega = np.linspace(1, 5.8, 200)
    expected = hydro.rao(coefficients, case, omega=omega).values
    hydro.save_coefficients(hydro.move_reference_point(coefficients, [-2, 1, 0.5]), tmp_path / "moved.nc")
    moved = hydro.move_reference_point(hydro.load_coefficients(tmp_path / "moved.nc"), [0.7, -0.4, 0.3])
    assert hydro.rao(moved, case, omega=omega).values == pytest.approx(expected, rel=1e-6, abs=1e-8)
    some = coefficients.isel(omega=slice(0, None, 2), wave_direction=[1])
    selected = hydro.rao(some, case, omega=omega).values
    assert np.abs(selected - expected[:, [1]]).max() < 0.01 * np.abs(expected).max()


def test_the_figures_draw_the_curves_that_the_analyses_use(twin):
    case, coefficients = twin
    resonance = float(coefficients["resonance_frequency"][0])

    def line_of(figure):
        omega, values = figure.axes[0].lines[0].get_data()
        is_drawn = np.isfinite(values)
        assert np.count_nonzero(np.abs(omega[is_drawn] - resonance) < 0.05) > 5
        return omega[is_drawn], values[is_drawn]

    heave = coefficients.sel(influenced_dof="Heave", radiating_dof="Heave")
    omega, drawn = line_of(hydro.plot.coefficients(coefficients, modes=["heave"]))
    assert drawn == pytest.approx(added_mass_curve(heave)(omega))
    assert damping_curve(heave)(omega).min() > 0
    omega, drawn = line_of(hydro.plot.excitation(coefficients, modes=["heave"]))
    force = force_curve(coefficients, coefficients["center_of_mass"].values)
    assert drawn == pytest.approx(np.abs(force(omega)[:, 0, 2]))
    omega, drawn = line_of(hydro.plot.rao(coefficients, case, modes=["heave"]))
    motion = hydro.rao(coefficients, case, omega=omega, point=coefficients["center_of_mass"].values)
    assert drawn == pytest.approx(np.abs(motion.values[:, 0, 2]))
