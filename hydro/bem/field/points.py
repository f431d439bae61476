"""Pressure and velocity at points in the water."""

import numpy as np

from hydro.bem.discretisations import MAX_WAVES
from hydro.bem.field.flow import Flow
from hydro.bem.field.green import LEAST_ANGLE, GreenFunction, green_integrals, water_angles
from hydro.bem.wetted import bounding_box
from hydro.coefficients.setup import Setup
from hydro.core.arrays import Booleans, Complexes, Floats, Integers
from hydro.core.errors import InputError
from hydro.geometry.panels import nearest
from hydro.geometry.solids import Interior
from hydro.geometry.topology import position

MAX_POINTS = 1_000_000
MAX_VALUES = 10_000_000  # points times frequencies times headings
MAX_WAVES_DOWN = 10  # from the surface to the lowest point; the Green function's table grows with them

_ON_HULL = 2e-4  # of a body's size; the facets of the statics lie about so far from the true surface
_STEP = 0.01  # of the least draft, or of 1/k


def check_count(setup: Setup, count: int) -> None:
    values = count * len(setup.omega) * len(setup.headings)
    if not 0 < count <= MAX_POINTS or values > MAX_VALUES:
        raise InputError(
            f"points: {count:,} points at these frequencies and headings make {values:,} values. Give from 1 "
            f"to {MAX_POINTS:,} points, and at most {MAX_VALUES:,} values at a time."
        )


def check_points(setup: Setup, points: Floats) -> None:
    """Refuse points (n, xyz) that are too many, too far, or not in the water."""
    check_count(setup, len(points))
    domain, inside = setup.domain, body_at(setup, points)
    is_beyond_wall = domain.wall_clearance(points).min(axis=1) < -1e-9
    is_on_plate = _near_plates(setup, points, _ON_HULL) >= 0
    places = {
        "above still water; give a z of 0 or less": points[:, 2] > 0,
        f"below the bottom at z = {-domain.water.depth:g} m": points[:, 2] < -domain.water.depth,
        "beyond a wall of the sump; points are in water axes": is_beyond_wall,
        "on a plate, whose two sides have different pressures; move it to one side": is_on_plate,
    }
    for number, body in enumerate(setup.assembly.bodies):
        name = f"the body {body.name!r}" if body.name else "the hull"
        places[f"inside {name}, where there is no water; leave such points out"] = inside == number
    for where, is_there in places.items():
        if is_there.any():
            first, count = int(is_there.argmax()), is_there.sum()
            more = f" That holds for {count:,} points." if count > 1 else ""
            raise InputError(f"points: number {first + 1}, at {position(points[first])}, is {where}.{more}")
    wavelength = domain.wavelength(setup.omega[-1])
    x, y, _ = np.ptp(np.concatenate([points, bounding_box(setup.assembly)]), axis=0)
    if np.hypot(x, y) > MAX_WAVES * wavelength or -points[:, 2].min() > MAX_WAVES_DOWN * wavelength:
        raise InputError(
            f"points: they are too far away for waves of {wavelength:.3g} m. Keep them and the bodies "
            f"within {MAX_WAVES} wavelengths of each other, and within {MAX_WAVES_DOWN} of the surface."
        )


def body_at(setup: Setup, points: Floats, margin: float = -_ON_HULL) -> Integers:
    """The number of the body that each point is inside of, or -1.

    margin: by how much of its size a body is taken to be larger. By default a point on it is outside, but
        one on a plate is inside.
    """
    numbers = _near_plates(setup, points, abs(margin))
    steps = np.vstack([np.eye(3), -np.eye(3)])
    for number, (body, floats) in enumerate(zip(setup.assembly.bodies, setup.assembly.floats, strict=True)):
        reach = abs(margin) * body.condition.hull.size
        for mesh in floats:
            is_in_box = (points > mesh.bounds[0] - reach) & (points < mesh.bounds[1] + reach)
            near = np.flatnonzero(is_in_box.all(axis=1))
            if not len(near):
                continue
            around = (points[near] + reach * steps[:, None]).reshape(-1, 3)
            # Still water and the bottom close a hull, but are no part of it.
            around[:, 2] = around[:, 2].clip(reach / 2 - setup.domain.water.depth, -reach / 2)
            is_inside = Interior(mesh).layers(around).reshape(len(steps), -1) != 0
            is_in_body = is_inside.all(axis=0) if margin < 0 else is_inside.any(axis=0)
            numbers[near[is_in_body]] = number
    return numbers


def _near_plates(setup: Setup, points: Floats, share: float, distance: float = 0.0) -> Integers:
    """The body with a plate within a `share` of its size plus a `distance` (m) of each point, or -1."""
    numbers = np.full(len(points), -1)
    for number, plates in enumerate(setup.assembly.plates):
        for plate in plates:
            numbers[plate.distances(points) < share * plate.size + distance] = number
    return numbers


def pressure_at(flow: Flow, points: Floats) -> Complexes:
    """The whole dynamic pressure, shape (omega, point, heading)."""
    points = _off_the_hull(flow, points)
    pressure, is_wet = _flowing(flow, flow.medium.green(flow.surface, flow.omega, points), points)
    if not is_wet.all():
        raise InputError(
            f"points: {position(points[is_wet.argmin()])} is inside the smooth surface that the solver fits "
            "to the faces of the hull; move it a little into the water."
        )
    return np.asarray(pressure + flow.medium.at_rest(points))


def velocity_at(flow: Flow, points: Floats) -> Complexes:
    """∇p/(iωρ) by second-order differences, one-sided at a boundary; shape (omega, point, heading, xyz)."""
    setup, domain, points = flow.setup, flow.setup.domain, _off_the_hull(flow, points)
    step = _STEP * min(
        domain.wavelength(setup.omega[-1]) / (2 * np.pi),
        *(body.draft for body in setup.assembly.bodies),
        *(plate.size / 2 for plates in setup.assembly.plates for plate in plates),
    )
    is_near = _near_plates(setup, points, 0.0, 2 * step) >= 0
    if is_near.any():
        raise InputError(
            f"points: {position(points[is_near.argmax()])} is too near a plate to find the velocity. Move "
            f"the point {2 * step:.2g} m away from the plate, or leave the velocity out."
        )
    box = np.array([points.min(axis=0) - 2 * step, points.max(axis=0) + 2 * step])
    corners = np.stack(np.meshgrid(*box.T), axis=-1).reshape(-1, 3)
    corners[:, 2] = corners[:, 2].clip(-domain.water.depth, 0)
    green = flow.medium.green(flow.surface, flow.omega, corners)

    def probe(places: Floats) -> tuple[Complexes, Booleans]:
        is_wet = (places[:, 2] <= 0) & (places[:, 2] >= -domain.water.depth)
        is_wet &= domain.wall_clearance(places).min(axis=1) >= -1e-9
        values = np.zeros((len(flow.omega), len(places), len(setup.headings)), dtype=complex)
        values[:, is_wet], is_wet[is_wet.copy()] = _flowing(flow, green, places[is_wet])
        return values, is_wet

    slopes = []
    for shift in step * np.eye(3):
        ahead, has_ahead = probe(points + shift)
        behind, has_behind = probe(points - shift)
        slope, edge = (ahead - behind) / (2 * step), ~(has_ahead & has_behind)
        side = np.where(has_ahead[edge], 1, -1)[:, None]
        further, has_further = probe(points[edge] + 2 * side * shift)
        has_room = has_further & (has_ahead | has_behind)[edge]
        if not has_room.all():
            raise InputError(
                f"points: at {position(points[edge][has_room.argmin()])} the water is too narrow to find its "
                f"velocity. Move the point {2 * step:.2g} m into the water, or leave the velocity out."
            )
        nearer = np.where(side > 0, ahead[:, edge], behind[:, edge])
        slope[:, edge] = side * (4 * nearer - 3 * probe(points[edge])[0] - further) / (2 * step)
        slopes.append(slope)
    gradient = np.stack(slopes, axis=-1)
    return np.asarray(gradient / (1j * domain.water.density * flow.omega[:, None, None, None]))


def _off_the_hull(flow: Flow, points: Floats) -> Floats:
    """A point on a hull may fall on either side of its elements, so it is taken a hair's breadth outside."""
    moved, near = points.copy(), np.flatnonzero(body_at(flow.setup, points, 5 * _ON_HULL) >= 0)
    for shift in flow.surface.detail * _ON_HULL * np.array([0.03, 0.3, 3]):
        if len(near):
            near = near[water_angles(flow.surface, moved[near]) < 0.95 * 4 * np.pi]
            moved[near] = points[near] + shift * flow.hull.normals[nearest(flow.hull.centers, points[near])]
            moved[:, 2] = moved[:, 2].clip(-flow.setup.domain.water.depth, 0)
    return moved


def _flowing(flow: Flow, green: GreenFunction, points: Floats) -> tuple[Complexes, Booleans]:
    """The pressure whose gradient moves the water, and whether each point is in the water."""
    integrals, angles = green_integrals(flow.surface, green, flow.strengths, points)
    incident = np.array([flow.medium.incident(omega, points) for omega in flow.omega])
    scattered = integrals / np.maximum(angles, LEAST_ANGLE)[:, None]
    return incident + scattered + flow.offsets[:, None], angles > LEAST_ANGLE
