"""What a worker does for one design: float it, solve it, and find its natural frequencies."""

from dataclasses import astuple
from typing import Any

import numpy as np
import xarray as xr

from hydro.case.case import Case, only_hull
from hydro.case.motions import Motions
from hydro.coefficients.matching import with_body
from hydro.coefficients.schema import labelled
from hydro.coefficients.setup import Setup
from hydro.coefficients.variables import FORCE, MASS_UNITS, NODE, POINT, RADIATION
from hydro.core.errors import InputError, warn
from hydro.core.plain import to_plain
from hydro.dynamics.equation import equation_of_motion
from hydro.dynamics.natural import RESTORED_MODES, natural_frequency, why_no_root
from hydro.statics.body import FloatingBody, floating_body
from hydro.statics.hydrostatics import hydrostatics_of
from hydro.sweeps.criteria import worst_criteria
from hydro.sweeps.file import VARYING_COORDINATES

# Resonances and state-space models differ in size from design to design, so they have no place in a grid.
_SHARED_DIMENSIONS = {*RADIATION, *FORCE, *POINT}
_NATURAL = {
    "natural_frequency": ("omega", "rad/s", "Natural frequency, modes coupled as far as they are free"),
    "natural_frequency_error": ("error", "rad/s", "Natural frequency: estimated absolute error"),
    "natural_added_mass": ("added_mass", MASS_UNITS, "Added mass about G at the natural frequency"),
    "natural_damping_ratio": ("damping_ratio", "1", "Radiation damping over critical, at that frequency"),
}


def float_design(case: Case, expected_file: str) -> dict[str, Any]:
    """The floating position, the hydrostatics and the criteria, as plain values."""
    _check_file(case, expected_file)
    body = Setup.of(case).body
    try:
        criteria = worst_criteria(case, body)
    except InputError as error:
        warn(f"No criteria: {error}")
        criteria = ()
    pose = [body.pose.sinkage, body.pose.heel, body.pose.trim]
    if case.sump:
        pose += astuple(body.offset)
    return {
        "pose": pose,
        "hydrostatics": to_plain(hydrostatics_of(body, case.stability.deck_edge)),
        "criteria": to_plain(criteria),
    }


def solve_design(case: Case, expected_file: str) -> xr.Dataset:
    """The coefficients, in steps fine enough for natural frequencies between the listed ones."""
    from hydro.bem.solve import solve_setup

    _check_file(case, expected_file)
    setup = Setup.of(case)
    setup = setup.filled_between(setup.omega[0], setup.omega[-1])
    solved = labelled(solve_setup(setup), case, setup)
    model = [name for name in solved.data_vars if str(name).startswith("state_space")]
    return solved.drop_vars(model).drop_dims(
        set(solved.dims) - _SHARED_DIMENSIONS - {"resonance", NODE}, errors="ignore"
    )


def load_design(case: Case, expected_file: str, solved: xr.Dataset) -> xr.Dataset:
    """A solve, which may be another design's, with this one's loading and natural frequencies."""
    _check_file(case, expected_file)
    body = floating_body(case)
    loaded = with_body(solved.drop_dims("resonance", errors="ignore"), body)
    panels = xr.Variable((), loaded.attrs["panels"], {"units": "1", "long_name": "Panels of the finest mesh"})
    design = loaded.assign(_natural_frequencies(loaded, case.motions, body) | {"panels": panels})
    design = design.drop_dims(NODE, errors="ignore")  # each design has another number of nodes
    return design.sel(omega=list(case.waves.omega or ())).reset_coords(VARYING_COORDINATES)


def _natural_frequencies(
    coefficients: xr.Dataset, settings: Motions, body: FloatingBody
) -> dict[str, xr.Variable]:
    try:
        equation = equation_of_motion(coefficients, settings, body)
    except InputError as error:
        warn(f"No natural frequencies: {error}")
        return {}
    naturals = [natural_frequency(equation, mode) for mode in RESTORED_MODES]
    for mode, natural in zip(RESTORED_MODES, naturals, strict=True):
        if natural is None:
            warn(why_no_root(equation, mode))
    return {
        name: xr.Variable(
            "mode",
            np.array([natural and getattr(natural, field) for natural in naturals], dtype=float),
            {"units": units, "long_name": long_name},
        )
        for name, (field, units, long_name) in _NATURAL.items()
    }


def _check_file(case: Case, expected: str) -> None:
    if only_hull(case, "a sweep").content_hash != expected:
        raise InputError(
            "hull.path: the mesh file has changed since the sweep began, or a worker sees another file "
            "there; put the same one on every machine and run the sweep again."
        )
