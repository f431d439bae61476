"""The papers' model of the pontoon, as a dataset that every analysis takes."""

import numpy as np
import xarray as xr

from hydro.analytic import paper_b
from hydro.arrays import Complexes, Floats
from hydro.case.case import Case
from hydro.coefficients.frequencies import frequencies
from hydro.coefficients.schema import build_dataset
from hydro.rigid_body import motion_transfer
from hydro.statics.body import Body, floating_body
from hydro.waves import wavenumber


def analytic_coefficients(case: Case) -> xr.Dataset:
    """The coefficients that papers A to C assume, in the same form as `solve` gives the true ones.

    Added mass is paper B's: constant, and diagonal about the centre of gravity. Nothing is radiated, so
    damping is zero. The waves act as in paper C's (4.2): the hull is restored towards the sloping
    surface at its centre of gravity, with no horizontal force. The papers excite roll and pitch only;
    heave follows the elevation by the same rule. The model knows no walls, so a sump is ignored.
    Its stated errors are zero: the formulas are evaluated exactly, however far they are from the truth.
    """
    body = floating_body(case)
    omega = frequencies(case, body)
    offset = body.center_of_gravity - case.solver.reference_point
    to_center = motion_transfer(offset)
    added_mass = to_center.T @ paper_b.added_mass(case, body) @ to_center
    force = _surface_motion(case, body, omega) @ (body.stiffness @ motion_transfer(-offset)).T
    no_matrices = np.zeros((len(omega), 6, 6))
    return build_dataset(
        case,
        body,
        omega,
        method="analytic model",
        attrs={"domain": "open water", "excitation": "waves"},
        added_mass=no_matrices + added_mass,
        added_mass_zero_frequency=added_mass,
        added_mass_infinite_frequency=added_mass,
        radiation_damping=no_matrices,
        Froude_Krylov_force=force,
        diffraction_force=np.zeros_like(force),
        added_mass_error=no_matrices,
        radiation_damping_error=no_matrices,
        excitation_force_error=np.zeros(force.shape),
    )


def _surface_motion(case: Case, body: Body, omega: Floats) -> Complexes:
    """Heave, roll and pitch of the water surface at the centre of gravity: (omega, heading, mode)."""
    headings = np.radians(case.waves.headings_deg)
    k = wavenumber(omega, case.water.depth, case.water.gravity)[:, None]
    along_x, along_y = k * np.cos(headings), k * np.sin(headings)
    x, y, _ = body.center_of_gravity
    elevation = np.exp(1j * (along_x * x + along_y * y))
    motion = np.zeros((*elevation.shape, 6), dtype=complex)
    motion[..., 2:5] = elevation[..., None] * np.stack(
        np.broadcast_arrays(1, 1j * along_y, -1j * along_x), -1
    )
    return motion
