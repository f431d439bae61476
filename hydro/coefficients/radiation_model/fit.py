"""Fitting the radiation model to a dataset's added mass and damping."""

from dataclasses import astuple, replace
from typing import TypeVar

import numpy as np
import xarray as xr
from scipy.linalg import block_diag

from hydro.coefficients.radiation_model.curves import Curves, curves_of
from hydro.coefficients.radiation_model.model import RadiationModel
from hydro.coefficients.radiation_model.passivity import BROAD_POLE, passive_residues
from hydro.coefficients.radiation_model.poles import Samples, find_poles, free_misfit, realization
from hydro.coefficients.reference_point import move_reference_point
from hydro.coefficients.schema import modes_of
from hydro.core.arrays import Complexes, Floats, Integers
from hydro.core.errors import InputError

MIN_FREQUENCIES = 10
_MAX_FREQUENCIES = 800  # more are thinned for the fit, and all count in its error
_MAX_ORDER = {False: 40, True: 200}  # poles of one group of modes, in open water and in a sump
_MAX_MODES = {False: 60, True: 18}  # the work grows as the cube of modes times poles
_TOLERANCE = 2e-3
_ROUGH_SHARE = 0.1  # of the solver's estimated error; the rest is smooth in frequency, and can be fitted
_UNCOUPLED = 1e-3
_SPARE_POLES = np.array([-0.75 + 1.3j, -1, -0.07, -0.015])  # two at each end of the range
_CLEARLY = 2  # the factor in misfit that is worth more states

Matrices = TypeVar("Matrices", Floats, Complexes)


def fit_radiation_model(coefficients: xr.Dataset) -> RadiationModel:
    """Fit each group of coupled modes by itself, with the dataset's own A∞ where it has one."""
    added_mass = coefficients["added_mass"].values
    is_constant = np.allclose(added_mass, added_mass[0], rtol=1e-12)
    if is_constant and not coefficients["radiation_damping"].values.any():
        return replace(RadiationModel.without_memory(added_mass[0]), errors=np.zeros(len(added_mass)))
    if obstacle := obstacle_to_fit(coefficients):
        raise InputError(obstacle)
    # About the middle of a hull, its symmetry uncouples the modes.
    point = coefficients["rotation_center"].values
    buoyancy = coefficients.get("center_of_buoyancy")
    middle = point if buoyancy is None else buoyancy.values * [1, 1, 0]
    centred = _fit(move_reference_point(coefficients, middle))
    model = centred.transformed(modes_of(coefficients).transfer(middle - point))
    return replace(model, errors=_errors(model, curves_of(coefficients)))


def obstacle_to_fit(coefficients: xr.Dataset) -> str | None:
    """Why no model can be fitted, in words, or None if one can."""
    omega = coefficients["omega"].values
    if len(omega) < MIN_FREQUENCIES:
        return (
            f"A time-domain model needs {MIN_FREQUENCIES} frequencies or more, and these coefficients have "
            f"{len(omega)}; solve again without waves.omega, for a range that suits the hull."
        )
    count, in_sump = coefficients.sizes["radiating_dof"], coefficients.attrs.get("domain") == "sump"
    if count > _MAX_MODES[in_sump]:
        return (
            f"A time-domain model takes up to {_MAX_MODES[in_sump]} modes{' in a sump' * in_sump}, and these "
            f"coefficients have {count}; solve for fewer bodies or modes, or work from the damping curves."
        )
    inertial = np.abs(omega[:, None, None] * coefficients["added_mass"].values).max()
    if np.abs(coefficients["radiation_damping"].values).max() < 1e-9 * inertial:
        return (
            "These coefficients have no damping, so the sloshing would never stop. No stable time-domain "
            "model fits them; solve again with sump.damping above 0, such as 0.01."
        )
    return None


def _fit(coefficients: xr.Dataset) -> RadiationModel:
    curves = curves_of(coefficients)
    limit = coefficients.get("added_mass_infinite_frequency")
    in_sump = coefficients.attrs.get("domain") == "sump"
    powers = ((1,) if limit is None else ()) + ((-1,) if in_sump else ())
    max_order = min(_MAX_ORDER[in_sump], 2 * len(curves.omega) // 3)
    known = np.zeros(curves.kernel.shape[1:]) if limit is None else _symmetric(limit.values)
    parts = [RadiationModel.without_memory(known)]
    parts += [_fit_group(curves, modes, powers, max_order) for modes in _coupled_groups(curves)]
    a, b, c, mass, stiffness, _ = zip(*map(astuple, parts), strict=True)
    return RadiationModel(block_diag(*a), np.vstack(b), np.hstack(c), np.sum(mass, 0), np.sum(stiffness, 0))


def _coupled_groups(curves: Curves) -> list[Integers]:
    """Symmetry leaves up to four: surge with pitch, sway with roll, heave, and yaw."""
    strong = np.abs(curves.kernel) > _UNCOUPLED * _geometric_means(curves.size[0])
    count = len(curves.active)
    linked = (strong | strong.mT | np.eye(count, dtype=bool)).any(axis=0)
    reach = np.linalg.matrix_power(linked & np.outer(curves.active, curves.active), count)
    return [np.flatnonzero(row) for row in np.unique(reach[curves.active], axis=0)[::-1]]


def _fit_group(curves: Curves, modes: Integers, powers: tuple[int, ...], max_order: int) -> RadiationModel:
    rows = np.unique(np.linspace(0, len(curves.omega) - 1, _MAX_FREQUENCIES).round().astype(int))
    top, count, units = curves.omega[-1], len(modes), _geometric_means(curves.usual[modes])
    scaled = (curves.impedance if 1 in powers else curves.kernel)[np.ix_(rows, modes, modes)] / units
    omega, weights = curves.omega[rows] / top, _weights(curves, rows, modes, scaled)
    # Every pole of a passive matrix shows on its diagonal.
    diagonal = [Samples(omega, scaled[:, own, own, None], weights[own], powers) for own in range(count)]
    poles = find_poles(diagonal, _TOLERANCE, max_order)
    shared = np.exp(np.log(weights).mean(axis=0))
    samples = Samples(omega, _symmetric(scaled).reshape(len(rows), -1), shared, powers)
    poles, residues, constants = _passive_fit(samples, poles, count)
    a, b = realization(np.append(poles, BROAD_POLE))
    select, nothing = np.eye(len(curves.active))[modes], np.zeros(curves.kernel.shape[1:])
    of_power = dict(zip(powers, select.T @ (constants * units) @ select, strict=True))
    return RadiationModel(
        a=np.kron(np.eye(count), a) * top,
        b=np.kron(select, b[:, None]) * top,
        c=select.T @ (residues * units).transpose(1, 2, 0).reshape(count, -1),
        added_mass=of_power.get(1, nothing) / top,
        stiffness=of_power.get(-1, nothing) * top,
    )


def _passive_fit(samples: Samples, poles: Complexes, count: int) -> tuple[Complexes, Floats, Floats]:
    """The poles, with spare ones where that helps; their residues; and the matrices of the powers.

    The poles were chosen for the range alone. Outside it the damping must stay positive, and vanish at zero
    frequency. A few poles cannot do that without bending the curves inside the range.
    """

    def fitted(poles: Complexes) -> tuple[float, tuple[Complexes, Floats, Floats]]:
        residues, constants = passive_residues(samples, poles, count)
        unknowns = np.concatenate([residues, constants]).reshape(-1, count**2)
        misfit = samples.design(np.append(poles, BROAD_POLE)) @ unknowns - samples.target
        return float(np.abs(misfit).max()), (poles, residues, constants)

    misfit, fit = fitted(poles)
    if misfit < _CLEARLY * max(_TOLERANCE, free_misfit(samples, poles).max()):
        return fit
    wider_misfit, wider = fitted(np.append(poles, _SPARE_POLES))
    return wider if _CLEARLY * wider_misfit < misfit else fit


def _weights(curves: Curves, rows: Integers, modes: Integers, scaled: Complexes) -> Floats:
    """For each mode: errors count against the local size, so that a tall resonance drowns nothing."""
    usual = curves.usual[modes]
    size = curves.size[:, rows][..., modes] / usual
    stated = curves.stated_error[:, rows][..., modes, modes] / usual
    noise = np.maximum(_evident_noise(scaled)[..., None], _ROUGH_SHARE * stated)
    return 1 / np.maximum(size, noise / _TOLERANCE).reshape(-1, len(modes)).T


def _evident_noise(matrices: Complexes) -> Floats:
    """Asymmetry and negative damping are errors of the data, which the fit should not chase."""
    noise = np.abs(_parts(matrices - _symmetric(matrices))).max(axis=(2, 3))
    return np.asarray(np.maximum(noise, -np.linalg.eigvalsh(_symmetric(matrices).real)[:, 0]))


def _errors(model: RadiationModel, curves: Curves) -> Floats:
    s = 1j * curves.omega[:, None, None]
    fitted = model.kernel(curves.omega) + s * model.added_mass + model.stiffness / s
    size = _geometric_means(np.where(curves.active, curves.size, np.inf))
    return np.asarray((np.abs(_parts(fitted - curves.impedance)) / size).max(axis=(0, 2, 3)))


def _parts(matrices: Complexes) -> Floats:
    return np.stack([matrices.real, matrices.imag])


def _symmetric(matrices: Matrices) -> Matrices:
    return np.asarray((matrices + matrices.swapaxes(-1, -2)) / 2)


def _geometric_means(values: Floats) -> Floats:
    return np.sqrt(values[..., :, None] * values[..., None, :])
