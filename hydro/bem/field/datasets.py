"""Fields, pressures, Kochin functions and drift, each refined to the tolerance and labelled."""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from hydro.bem.discretisations import discretisation_for
from hydro.bem.field.control import DriftByFlux
from hydro.bem.field.far import kochin_functions, momentum_drift
from hydro.bem.field.flow import Flow, Measure, MotionOf, refined
from hydro.bem.field.near import pressure_drift
from hydro.bem.field.points import pressure_at, velocity_at
from hydro.bem.refinement.measurement import Measured
from hydro.coefficients.setup import Setup
from hydro.coefficients.variables import DRIFT_UNITS, FORCE
from hydro.core.arrays import Complexes, Floats, Inexact
from hydro.core.errors import InputError
from hydro.core.rigid_body import DOFS, HORIZONTAL
from hydro.core.version import __version__
from hydro.geometry.calculus import cells_of

FORMAT_VERSION = 1
THETA = np.radians(np.arange(0.0, 360, 5))

_CONVENTIONS = (
    "SI units. Water axes: z up from still water. Time factor exp(-i omega t). wave_direction is where the "
    "waves travel to, and their phase refers to the origin. Pressures leave out the hydrostatic part."
)
_WAVES, _XYZ = ("omega", "wave_direction"), "space_coordinate"
# Of the force ρg·a²·B/2 that reflects all the waves: a drift below this is judged against it, not its peak.
_WEAK_DRIFT = 0.05


def field_dataset(
    setup: Setup, motion_of: MotionOf | None, points: Floats, *, has_velocity: bool
) -> xr.Dataset:
    """The wave field at points (n, xy) of the surface, or (n, xyz) in the water."""
    places = np.pad(points, ((0, 0), (0, 3 - points.shape[1])))
    water, unit = setup.domain.water, setup.domain.excitation.unit
    specific_weight = water.density * water.gravity
    # A tilt raises the water at the walls by about the basin's size.
    least = specific_weight * (1.0 if unit == "m" else setup.domain.sides.min() / 2)
    flows: list[Flow] = []
    measured = refined(
        setup,
        motion_of,
        lambda flow: pressure_at(flow, places),
        lambda pressure: np.maximum(np.abs(pressure), least),
        deepest=-places[:, 2].min(),
        keep=flows.append if has_velocity else lambda flow: None,
    )
    dims, pressure = (*_WAVES, "point"), measured.value.mT
    error = None if measured.error is None else measured.error.mT
    variables = with_error("pressure", dims, pressure, error, f"Pa/{unit}", "Total dynamic pressure")
    if points.shape[1] == 2:
        elevation = pressure / specific_weight
        elevation_error = None if error is None else error / specific_weight
        variables |= with_error("elevation", dims, elevation, elevation_error, f"m/{unit}", "Total elevation")
    if has_velocity:
        velocity = _finest_velocity(setup, flows, places)
        variables["velocity"] = _variable((*dims, _XYZ), velocity, f"m/s/{unit}", "Velocity of the water")
    coords = {name: ("point", column, {"units": "m"}) for name, column in zip("xyz", places.T, strict=True)}
    return _labelled(setup, measured, variables, coords)


def _finest_velocity(setup: Setup, flows: list[Flow], points: Floats) -> Complexes:
    """The velocity (omega, heading, point, xyz), each frequency from the last of the flows that has it."""
    velocity = np.empty((len(setup.omega), len(setup.headings), len(points), 3), dtype=complex)
    is_known = np.zeros(len(setup.omega), dtype=bool)
    for flow in reversed(flows):
        rows = np.searchsorted(setup.omega, flow.omega)
        is_new = ~is_known[rows]
        if is_new.any():
            velocity[rows[is_new]] = velocity_at(flow.subset(is_new), points).swapaxes(1, 2)
            is_known[rows] = True
    return velocity


def pressure_dataset(setup: Setup, motion_of: MotionOf | None) -> xr.Dataset:
    """The pressure on the first mesh whose force and mean pressure on each body meet the tolerance."""
    modes = setup.assembly.modes
    flows: list[Flow] = []

    def means(flow: Flow) -> Inexact:
        """The r.m.s. pressure on each body, and then the three components of its force per area."""
        hull, pressure = flow.hull, flow.hull_pressure()
        areas = (flow.panels.owners(hull.centers) == np.arange(len(modes.rigid))[:, None]) * hull.areas
        shares = areas / areas.sum(axis=1, keepdims=True)
        forces = [(shares * component) @ pressure for component in hull.normals.T]
        return np.stack([np.sqrt(shares @ np.abs(pressure) ** 2), *forces], axis=1)

    measured = refined(
        setup, motion_of, means, lambda value: np.abs(value[:, :1]), keep=flows.append, is_one_mesh=True
    )
    finest = [flow for flow in flows if flow.panels is flows[-1].panels]
    hull, unit = finest[0].hull, setup.domain.excitation.unit
    pressure = np.concatenate([flow.hull_pressure() for flow in finest]).mT
    motion = np.concatenate([flow.motion for flow in finest])
    owners = finest[0].panels.owners(hull.centers)
    variables = {
        "pressure": _variable((*_WAVES, "panel"), pressure, f"Pa/{unit}", "Total dynamic pressure"),
        "motion": _variable(
            (*_WAVES, "radiating_dof"), motion, f"m/{unit}, rad/{unit}", "Motion about the reference point"
        ),
        "center": _variable(("panel", _XYZ), hull.centers, "m", "Where the pressure is"),
        "normal": _variable(("panel", _XYZ), hull.normals, "1", "Out of the hull"),
        "area": _variable(("panel",), hull.areas, "m^2", "Weight in an integral over the hull"),
        "corners": _variable(("panel", "corner", _XYZ), cells_of(hull), "m", "Anticlockwise from the water"),
        "body_number": ("panel", owners, {"long_name": "Place among the bodies, from 0"}),
    }
    if hull.on_plates.any():
        meaning = "On a plate, the pressure is that on the normal's side less that on the other side"
        variables["is_plate"] = ("panel", hull.on_plates, {"long_name": meaning})
    return _labelled(setup, measured, variables, {"radiating_dof": list(modes.names)})


def kochin_dataset(setup: Setup, theta: Floats) -> xr.Dataset:
    water, modes = setup.domain.water, setup.assembly.modes
    require_open_water(setup, "a Kochin function")

    def functions(flow: Flow) -> Inexact:
        values = np.array(
            [kochin_functions(flow.surface, solved, water, theta) for solved in flow.potentials]
        )
        radiated, scattered = np.split(values, [len(setup.solved_modes)], axis=1)
        return np.concatenate([setup.to_solved.T @ radiated, scattered], axis=1)

    def peaks(values: Inexact) -> Floats:
        """A mode that makes no waves is judged against the others."""
        sizes = np.abs(values).max(axis=2, keepdims=True)
        return np.asarray(np.maximum(sizes, 0.01 * sizes.max(axis=1, keepdims=True)))

    measured = refined(setup, None, functions, peaks)
    variables: dict[str, Any] = {}
    parts = (
        ("radiation", "radiating_dof", slice(len(modes))),
        ("diffraction", "wave_direction", slice(len(modes), None)),
    )
    for name, dim, part in parts:
        dims, values = ("omega", dim, "theta"), measured.value[:, part]
        error = None if measured.error is None else measured.error[:, part]
        variables |= with_error(f"kochin_{name}", dims, values, error, "m^2/s", f"Kochin function of {name}")
    coords = {"theta": ("theta", theta, {"units": "rad"}), "radiating_dof": list(modes.names)}
    return _labelled(setup, measured, variables, coords)


def drift_dataset(setup: Setup, motion_of: MotionOf | None, *, is_horizontal: bool = False) -> xr.Dataset:
    """The mean drift by momentum and by pressure.

    With gap damping the waves lose momentum to the water too, so the pressure alone gives the force.

    is_horizontal: saves the slower method where it can, and leaves all that it would give at zero.
    """
    check_drift(setup, is_horizontal=is_horizontal)
    assembly, has_momentum = setup.assembly, setup.solver.gap_damping == 0
    by_pressure: Measure = pressure_drift
    discretisation = None
    if not is_horizontal and has_momentum and assembly.is_one_hull and setup.solver.refine:
        discretisation = discretisation_for(setup, setup.omega[-1])
        by_flux = DriftByFlux(setup)
        if by_flux.suits(discretisation):
            by_pressure = by_flux

    def forces(flow: Flow) -> Floats:
        """Shape (omega, method, heading, mode)."""
        both = np.zeros((len(flow.omega), 2, len(setup.headings), len(assembly.bodies), len(DOFS)))
        if not (is_horizontal and has_momentum):
            both[:] = by_pressure(flow)[:, None]
        if has_momentum:
            both[:, 0][..., HORIZONTAL] = momentum_drift(flow)
        along = both.reshape(*both.shape[:-1], 2, 3) @ assembly.modes.turns()
        return np.asarray(along).reshape(*both.shape[:3], -1)

    def scales(value: Inexact) -> Floats:
        return drift_scales(setup, value[:, 0])

    is_on_hull = by_pressure is pressure_drift and not (is_horizontal and has_momentum)
    measured = refined(
        setup, motion_of, forces, scales, resolves_edges=is_on_hull, discretisation=discretisation
    )
    drift = _labelled(
        setup, measured, drift_variables(measured), {"influenced_dof": list(assembly.modes.names)}
    )
    return drift.assign_attrs(drift_method="momentum" if has_momentum else "pressure")


def drift_variables(forces: Measured) -> dict[str, Any]:
    """Label forces (omega, method, heading, mode), of which the second method is the pressure alone."""
    variables: dict[str, Any] = {}
    methods = {"drift_force": "", "drift_force_by_pressure": " by pressure integration"}
    for method, (name, words) in enumerate(methods.items()):
        error = None if forces.error is None else forces.error[:, method]
        value = forces.value[:, method].real
        variables |= with_error(name, FORCE, value, error, DRIFT_UNITS, f"Mean drift force{words}")
    return variables


def drift_scales(setup: Setup, forces: Inexact) -> Floats:
    """For each mode, what errors of the forces (omega, heading, mode) are measured against."""
    scales, water = [], setup.domain.water
    for body, place in zip(setup.assembly.bodies, setup.assembly.modes.rigid.values(), strict=True):
        breadth = float(np.ptp(body.vertices[:, :2], axis=0).min())
        peaks = np.abs(forces[..., place]).max(axis=(0, 1))
        force = max(peaks[:2].max(), _WEAK_DRIFT * water.density * water.gravity * breadth / 2)
        scales.append(np.maximum(peaks, force * np.repeat([1, body.condition.hull.size / 4], 3)))
    return np.concatenate(scales)


def check_drift(setup: Setup, *, is_horizontal: bool = False) -> None:
    require_open_water(setup, "mean drift")
    for body in setup.assembly.bodies:
        body.require_rigid("mean drift")
    if any(setup.assembly.plates) and not (is_horizontal and setup.solver.gap_damping == 0):
        raise InputError(
            "hull.plates: the mean drift by pressure is not known for plates, because it lacks the suction "
            "at their edges. `hydro run` gives the horizontal drift by momentum, if solver.gap_damping is 0."
        )


def require_open_water(setup: Setup, what: str) -> None:
    if np.isfinite(setup.domain.sides).any():
        raise InputError(
            f"sump: {what} needs waves that travel away, and a closed basin has none; leave [sump] out."
        )


def with_error(
    name: str, dims: tuple[str, ...], values: Inexact, error: Floats | None, units: str, long_name: str
) -> dict[str, Any]:
    """A variable, and beside it `<name>_error` if the error is known."""
    variables = {name: _variable(dims, values, units, long_name)}
    if error is not None:
        variables[f"{name}_error"] = _variable(dims, error, units, f"{long_name}: estimated absolute error")
    return variables


def _variable(dims: tuple[str, ...], values: ArrayLike, units: str, long_name: str) -> tuple[Any, ...]:
    return dims, values, {"units": units, "long_name": long_name}


def _labelled(
    setup: Setup, measured: Measured, variables: dict[str, Any], coords: dict[str, Any]
) -> xr.Dataset:
    if measured.error is not None:
        variables["tolerance_met"] = _variable(
            ("omega",), measured.is_met, "1", "Whether the tolerance is met"
        )
    waves = {
        "omega": ("omega", setup.omega, {"units": "rad/s"}),
        "wave_direction": ("wave_direction", setup.headings, {"units": "rad"}),
    }
    attrs = {
        "conventions": _CONVENTIONS,
        "excitation": setup.domain.excitation.name,
        "tolerance": setup.solver.tolerance,
        "field_format_version": FORMAT_VERSION,
        "version": __version__,
    }
    dataset = xr.Dataset(variables, waves | coords, attrs)
    return dataset.assign_coords({_XYZ: list("xyz")}) if _XYZ in dataset.dims else dataset
