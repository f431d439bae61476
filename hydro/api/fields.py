"""The flow round the bodies: wave fields, hull pressures, Kochin functions and mean drift."""

import re
from dataclasses import replace
from functools import partial

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from hydro.api.arguments import as_case
from hydro.api.coefficients import coefficients_for, solve_case
from hydro.bem.field import datasets
from hydro.bem.field.flow import MotionOf
from hydro.bem.field.points import check_points
from hydro.case.case import Case
from hydro.case.environment import MAX_HEADINGS
from hydro.checks.accuracy import frequency_ranges
from hydro.coefficients.schema import build_dataset
from hydro.coefficients.setup import Setup
from hydro.core.arguments import as_flag, as_numbers, optional
from hydro.core.errors import InputError, quietly, warn
from hydro.core.files import PathLike
from hydro.core.rigid_body import DOFS, HORIZONTAL
from hydro.core.table import TableError
from hydro.core.wording import significant
from hydro.dynamics.damping import viscous_damping
from hydro.dynamics.equation import assembly_equation
from hydro.dynamics.frequency.response import motion_under


def wave_field(
    case: Case | PathLike, omega: ArrayLike, points: ArrayLike, *, velocity: bool = True
) -> xr.Dataset:
    r"""Compute the elevation, the pressure and the velocity at points in the water.

    The field is the total one: the incident wave, what the bodies scatter, and what their motions radiate.
    A body lies still only if its [support] fixes it.

    Parameters
    ----------
    case
        Its [waves] gives the headings, and its [solver] the tolerance.
    omega
        One frequency or several (rad/s).
    points
        Rows of (x, y) on the surface, or of (x, y, z) with z ≤ 0, in m and water axes. They may lie in a gap,
        on a hull or on a wall.
    velocity
        False leaves the velocity out, which is most of the work.

    Returns
    -------
    xarray.Dataset
        By `omega`, `wave_direction` and `point`: `pressure` (Pa) without its hydrostatic part, `velocity`
        (m/s), and for points on the surface `elevation` (m). They are complex, with the time factor
        exp(-iωt), and per metre of wave amplitude. In a sump they are per radian of tilt, and relative to the
        sump. `pressure_error` and `elevation_error` are the estimated errors.

    Raises
    ------
    InputError
        If a point is not in the water, the points are too many, or a body that moves has no inertia.

    Warns
    -----
    HydroWarning
        If some frequencies miss the tolerance, which is a share of the incident amplitude here.

    Notes
    -----
    Green's identity gives the pressure p from its values on the hulls. Then

    .. math:: \eta = \frac{p}{\rho g}, \qquad u = \frac{\nabla p}{i \omega \rho}

    Examples
    --------
    The waves run up the front of a pile.

    >>> import hydro
    >>> pile = hydro.Case(
    ...     hull={"type": "cylinder", "radius": 1, "height": 6},
    ...     support={"type": "fixed", "draft": 4},
    ...     water={"depth": 4},
    ...     waves={"headings_deg": [0]},
    ... )
    >>> field = hydro.wave_field(pile, 3.13, [[-1, 0]])
    >>> round(abs(field["elevation"].item()), 2)
    1.71
    """
    omega = as_numbers(omega, "wave_field: omega")
    points = as_numbers(points, "wave_field: points")
    velocity = as_flag(velocity, "wave_field: velocity")
    case = as_case(case, "wave_field: case")

    places = np.atleast_2d(np.asarray(points, dtype=float))
    if places.ndim != 2 or places.shape[1] not in (2, 3) or not np.isfinite(places).all():
        raise InputError(
            f"points: they have the shape {np.shape(points)}; give rows of two or three finite numbers, in m."
        )
    setup = at_frequencies(case, omega)
    check_points(setup, np.pad(places, ((0, 0), (0, 3 - places.shape[1]))))
    field = datasets.field_dataset(setup, motion_of(case, setup), places, has_velocity=velocity)
    warn_if_unmet(field, "field")
    return field


def hull_pressure(case: Case | PathLike, omega: ArrayLike) -> xr.Dataset:
    r"""Compute the pressure of the waves on the wetted surface of every body.

    Parameters
    ----------
    case
        Its [waves] gives the headings. A body moves unless its [support] fixes it.
    omega
        One frequency or several (rad/s).

    Returns
    -------
    xarray.Dataset
        `pressure` (Pa) by `omega`, `wave_direction` and `panel`, in the conventions of `wave_field`. Each
        panel has its `center`, `normal`, `area`, `corners` and `body_number`. `motion` is that of the bodies
        about their reference points. The pressure leaves out the change of depth as a hull moves.

    Raises
    ------
    InputError
        If a body that moves has no inertia.

    Notes
    -----
    With the normals n into the water, the pressures add up to the force of the waves on the moving hull:

    .. math:: -\sum p \, n \, \Delta S = F + (\omega^2 A + i \omega B) \, x
    """
    omega = as_numbers(omega, "hull_pressure: omega")
    case = as_case(case, "hull_pressure: case")

    setup = at_frequencies(case, omega)
    pressure = datasets.pressure_dataset(setup, motion_of(case, setup))
    warn_if_unmet(pressure, "pressure on the hull")
    return pressure


def kochin(case: Case | PathLike, omega: ArrayLike, theta: ArrayLike | None = None) -> xr.Dataset:
    r"""Compute the Kochin functions, which give the waves far from the bodies in each direction.

    Parameters
    ----------
    case
        In open water. Its [waves] gives the headings.
    omega
        One frequency or several (rad/s).
    theta
        Directions from +x towards +y (rad); by default every 5°.

    Returns
    -------
    xarray.Dataset
        `kochin_radiation` per unit motion of each mode, and `kochin_diffraction` per metre of wave amplitude
        for the bodies held still, each with its estimated error. Names and signs are Capytaine's.

    Raises
    ------
    InputError
        If the case has a sump.

    Notes
    -----
    For a potential φ, normals into the water and :math:`\psi = Z(z) \exp(-ik(x \cos\theta + y \sin\theta))`
    with the waves' profile Z(0) = 1 (Wehausen and Laitone 1960, section 19),

    .. math:: H(\theta) = \frac{1}{4\pi} \int (\psi \, \partial_n \phi - \phi \, \partial_n \psi) \, dS
    """
    omega = as_numbers(omega, "kochin: omega")
    theta = optional(as_numbers, theta, "kochin: theta")
    case = as_case(case, "kochin: case")

    angles = datasets.THETA if theta is None else np.asarray(theta, dtype=float).ravel()
    if not 0 < len(angles) <= 10 * MAX_HEADINGS or not np.isfinite(angles).all():
        raise InputError(f"theta: give from 1 to {10 * MAX_HEADINGS} finite directions, in radians.")
    functions = datasets.kochin_dataset(at_frequencies(case, omega), angles)
    warn_if_unmet(functions, "Kochin function")
    return functions


def mean_drift(case: Case | PathLike) -> xr.Dataset:
    r"""Compute the steady force of regular waves on each body, by two independent methods.

    Parameters
    ----------
    case
        In open water. A body moves with its damping, mooring and joints, unless its [support] fixes it.

    Returns
    -------
    xarray.Dataset
        The coefficients of `solve`, with `drift_force` by `omega`, `wave_direction` and `influenced_dof`, in
        N and N·m per square metre of wave amplitude. Its surge, sway and yaw come from the balance of
        momentum, and the rest from the pressure. `drift_force_by_pressure` has all six by that second
        method. Each has its estimated error in `<name>_error`. With `solver.gap_damping` both are by
        pressure.

    Raises
    ------
    InputError
        If the case has a sump or flexible modes, or a body that moves has no inertia.

    Warns
    -----
    HydroWarning
        If the tolerance is missed, or the two methods differ by more than their errors explain.

    Notes
    -----
    One fixed body in deep water, whose scattered wave far away is
    :math:`\sqrt{2 / \pi k R} \, f(\theta) \, e^{i(kR - \pi/4)}`, feels the force (Maruo 1960)

    .. math:: F = \frac{\rho g}{2 \pi k} \int |f|^2 \, (e_\beta - e_\theta) \, d\theta
    """
    case = as_case(case, "mean_drift: case")
    return drift_of(case, Setup.of(case))


def drift_of(case: Case, setup: Setup) -> xr.Dataset:
    datasets.check_drift(setup)
    coefficients, motion = coefficients_in_motion(case, setup)
    drift = datasets.drift_dataset(setup, motion)
    warn_if_drift_is_inexact(setup, drift)
    if "tolerance_met" in drift:  # the coefficients have one of their own
        drift = drift.rename_vars(tolerance_met="drift_tolerance_met")
    variables = {name: array.variable for name, array in drift.data_vars.items()}
    return coefficients.assign(variables).assign_attrs(drift_method=drift.attrs["drift_method"])


def coefficients_in_motion(case: Case, setup: Setup) -> tuple[xr.Dataset, MotionOf | None]:
    """The coefficients at the setup's frequencies, and how the bodies move."""
    if setup.assembly.can_move:
        setup.assembly.require_inertia()
    if _needs_natural_frequencies(case):
        coefficients = coefficients_for(case, setup)
    else:
        coefficients = solve_case(case, setup)
    motion = motion_of(case, setup, coefficients)
    if coefficients.sizes["omega"] > len(setup.omega):
        model = [name for name in coefficients.data_vars if str(name).startswith("state_space")]
        coefficients = coefficients.drop_vars(model).drop_dims("time", errors="ignore").sel(omega=setup.omega)
    return coefficients, motion


def at_frequencies(case: Case, omega: ArrayLike) -> Setup:
    try:
        return Setup.of(case).at(np.asarray(omega, dtype=float).ravel())
    except TableError as error:
        raise InputError(str(error)) from None


def motion_of(case: Case, setup: Setup, coefficients: xr.Dataset | None = None) -> MotionOf | None:
    """How the bodies answer to the forces of a mesh; None if all are fixed."""
    assembly = setup.assembly
    if not assembly.can_move:
        return None
    try:
        assembly.require_inertia()
    except InputError as error:
        raise InputError(f'{error} Or hold it still, with [support] and type = "fixed".') from None
    if coefficients is None and _needs_natural_frequencies(case):
        # Only to turn damping ratios into coefficients, for which the coarsest meshes are ample.
        solver = setup.solver.model_copy(update={"tolerance": 0.5})
        with quietly():
            coefficients = coefficients_for(case, replace(setup, waves=case.waves, solver=solver))
    if coefficients is None:  # each mesh brings its own forces
        nothing = np.zeros((len(setup.omega), len(assembly.modes), len(assembly.modes)))
        coefficients = build_dataset(
            setup,
            method="bodies alone",
            added_mass=nothing,
            radiation_damping=nothing,
            unsolved_modes=setup.unsolved,
        )
    equation = assembly_equation(coefficients, case.motions, assembly)
    return partial(motion_under, replace(equation, headings=setup.headings), viscous_damping(equation))


def _needs_natural_frequencies(case: Case) -> bool:
    """Whether any damping is given in a form that is turned into coefficients at a natural frequency."""
    tables = (case.motions.damping, *(body.damping for body in case.bodies))
    return any(
        table.estimate or any(mode.ratio or mode.path for mode in table.given.values()) for table in tables
    )


def warn_if_unmet(result: xr.Dataset, what: str) -> None:
    """Warn of any frequencies at which the result misses the tolerance."""
    if "tolerance_met" not in result:
        return
    unmet = ~result["tolerance_met"].values.astype(bool)
    if unmet.any():
        warn(
            f"The {what} misses the tolerance of {100 * result.attrs['tolerance']:g} % at "
            f"{frequency_ranges(result['omega'].values, unmet)}, because finer meshes would be too large or "
            "too slow. Ask for fewer frequencies at a time, or for a tighter tolerance, which allows more "
            "work."
        )


def warn_if_drift_is_inexact(setup: Setup, drift: xr.Dataset) -> None:
    """Warn of any frequencies at which the two methods disagree, or the tolerance is missed."""
    by_momentum, by_pressure = drift["drift_force"].values, drift["drift_force_by_pressure"].values
    errors = sum(drift[name].values for name in drift.data_vars if re.fullmatch("drift.*_error", str(name)))
    scales, miss = datasets.drift_scales(setup, by_momentum), np.abs(by_momentum - by_pressure)
    is_unexplained = miss > np.maximum(errors, setup.solver.tolerance * scales)
    is_horizontal = np.isin(np.arange(miss.shape[-1]) % len(DOFS), HORIZONTAL)
    differs = is_unexplained[..., is_horizontal].any(axis=(1, 2))
    if differs.any():
        percent = significant(100 * (miss / scales).max(), 2)
        warn(
            f"The two methods for the drift differ by up to {percent} % of its peak "
            f"({frequency_ranges(setup.omega, differs)}). Pressure integration converges slowly at sharp "
            "edges and on flat panels, so trust surge, sway and yaw more than the other modes."
        )
    warn_if_unmet(drift, "drift")
