"""The closed formulas, the papers' and the corrected one, as datasets that the analyses take."""

from typing import Any, Literal

import numpy as np
import xarray as xr

from hydro.coefficients.schema import FORMULAS, build_dataset, with_variables
from hydro.coefficients.setup import Setup
from hydro.core.arrays import Complexes, Floats
from hydro.core.errors import InputError
from hydro.core.rigid_body import DOFS, RESTORED, motion_transfer
from hydro.core.waves import wavenumber
from hydro.papers import corrected, paper_b
from hydro.statics.body import FloatingBody

ModelName = Literal["papers", "corrected"]


def paper_coefficients(setup: Setup) -> xr.Dataset:
    """The coefficients that papers A to C assume. The model knows no walls."""
    setup, body = setup.without_walls(), setup.assembly.only("the papers' model")
    check_modelled(body)
    no_matrices = np.zeros((len(setup.omega), len(DOFS), len(DOFS)))
    return _with_constant(
        paper_b.added_mass(body),
        setup,
        "papers",
        added_mass_error=no_matrices,
        radiation_damping_error=no_matrices,
        excitation_force_error=np.zeros((len(setup.omega), len(setup.headings), len(DOFS))),
    )


def corrected_coefficients(setup: Setup) -> xr.Dataset:
    """The papers' model with the corrected added masses. It states no errors, since a zero would mislead."""
    body = setup.assembly.only("the corrected formula")
    check_modelled(body, "the corrected formula")
    return _with_constant(corrected.added_mass(body), setup.without_walls(), "corrected")


def formula_coefficients(central_added_mass: Floats, setup: Setup) -> xr.Dataset:
    """The papers' model with other added masses, shape (omega, 6, 6), about the centre of gravity."""
    to_center = motion_transfer(setup.body.center_of_gravity - setup.body.reference_point)
    papers = _with_constant(central_added_mass[0], setup, "papers")
    papers = papers.drop_vars(["added_mass_zero_frequency", "added_mass_infinite_frequency"])
    return with_variables(papers, {"added_mass": to_center.T @ central_added_mass @ to_center})


def model_of(coefficients: xr.Dataset) -> str | None:
    """The name of the closed formula that made the dataset, if one did."""
    for name, method in FORMULAS.items():
        if coefficients.attrs.get("method") == method:
            return name
    return None


def _with_constant(central_added_mass: Floats, setup: Setup, model: ModelName, **errors: Any) -> xr.Dataset:
    body = setup.body
    offset = body.center_of_gravity - body.reference_point
    to_center = motion_transfer(offset)
    added_mass = to_center.T @ central_added_mass @ to_center
    force = _surface_motion(setup) @ (body.stiffness @ motion_transfer(-offset)).T
    no_matrices = np.zeros((len(setup.omega), *added_mass.shape))
    return build_dataset(
        setup,
        method=FORMULAS[model],
        added_mass=no_matrices + added_mass,
        added_mass_zero_frequency=added_mass,
        added_mass_infinite_frequency=added_mass,
        radiation_damping=no_matrices,
        Froude_Krylov_force=force,
        diffraction_force=np.zeros_like(force),
        **errors,
    )


def check_modelled(body: FloatingBody, what: str = "the papers' model") -> None:
    body.require_free(what)
    body.require_rigid(what)
    if body.plates:
        raise InputError(f"hull.plates: {what} is for a hull without plates, and would leave them out.")


def _surface_motion(setup: Setup) -> Complexes:
    """Heave, roll and pitch of the water surface at the centre of gravity: (omega, heading, mode)."""
    headings, water = setup.headings, setup.domain.water
    k = wavenumber(setup.omega, water.depth, water.gravity)[:, None]
    along_x, along_y = k * np.cos(headings), k * np.sin(headings)
    x, y, _ = setup.body.center_of_gravity
    elevation = np.exp(1j * (along_x * x + along_y * y))
    motion = np.zeros((*elevation.shape, len(DOFS)), dtype=complex)
    per_elevation = np.stack(np.broadcast_arrays(1, 1j * along_y, -1j * along_x), axis=-1)
    motion[..., RESTORED] = elevation[..., None] * per_elevation
    return motion
