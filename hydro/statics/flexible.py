"""A hull's flexible modes in water axes, with their stiffness and their mass."""

import math
from functools import lru_cache

import numpy as np

from hydro.case.bodies import FlexibleMode
from hydro.case.loading import Loading
from hydro.core.arrays import Floats
from hydro.core.errors import InputError, warn
from hydro.core.modes import RIGID
from hydro.core.rigid_body import DOFS, motion_transfer, rise_at
from hydro.geometry.clipping import clip
from hydro.geometry.elements import gauss_rule
from hydro.geometry.mesh import join
from hydro.geometry.topology import vector_areas
from hydro.statics.body import FloatingBody, central_inertia

_POINTS = 12  # each way on a facet, which may be as long as the hull
_ALONG_HULL = 24  # points at which a mass is sampled over the hull's whole length
# A coupling mass under this share of the two modal masses' geometric mean is taken for none.
_ORTHOGONAL = 0.1
_GROSS = 0.5  # such a share that rough radii of gyration cannot explain


def displacement(body: FloatingBody, mode: FlexibleMode, points: Floats) -> Floats:
    """The mode's displacement at points (n, xyz), in the water axes that all bodies share."""
    moved = np.asarray(mode.displacement(body.pose.to_hull(body.placement.to_own(points))))
    if moved.shape != points.shape or moved.dtype.kind not in "fiu" or not np.isfinite(moved).all():
        raise InputError(
            f"modes: the displacement of {mode.name} must give one finite, real (x, y, z) for each point. "
            f"For points of shape {points.shape} it gave {moved.dtype} values of shape {moved.shape}."
        )
    return np.asarray(moved @ (body.placement.rotation @ body.pose.rotation).T)


def whole_stiffness(body: FloatingBody) -> Floats:
    """The stiffness of all modes. A flexible one has the structure's, and ρg·∫wᵢwⱼ dA of its rise w."""
    if not body.flexible:
        return body.stiffness
    triangles = clip(join(body.floats_in_water), axis=2).triangles
    nodes, weights = gauss_rule(_POINTS)
    if body.is_standing:  # no water presses on its base
        triangles = triangles[triangles[..., 2].max(axis=1) > -body.draft * (1 - 1e-9)]
    along, across = np.repeat(nodes, _POINTS), np.tile(nodes, _POINTS)
    shares = np.stack([1 - along, along * (1 - across), along * across], axis=1)
    points = (shares @ triangles).reshape(-1, 3) * [1, 1, 0]
    areas = -2 * np.outer(vector_areas(triangles)[:, 2], np.outer(weights * nodes, weights)).ravel()
    rigid = rise_at(np.eye(len(DOFS)), (points - body.reference_point)[:, :2])
    rises = np.vstack(
        [rigid, *(displacement(body, mode, body.placement.to_shared(points))[:, 2] for mode in body.flexible)]
    )
    water = body.condition.water
    stiffness = water.density * water.gravity * (rises * areas) @ rises.T
    stiffness[RIGID, RIGID] = body.stiffness
    return np.asarray(stiffness + np.diag([0.0] * len(DOFS) + [mode.stiffness for mode in body.flexible]))


def whole_inertia(body: FloatingBody) -> Floats | None:
    """The inertia of all modes, or None if a part is not known. A fixed hull's rigid part may be zero."""
    if not body.flexible:
        return body.inertia
    if (body.inertia is None and not body.is_fixed) or _why_no_masses(body):
        return None
    inertia = _modal_masses(body)
    transfer = np.eye(len(inertia))
    rotation = np.kron(np.eye(2), body.pose.rotation)
    transfer[RIGID, RIGID] = rotation.T @ motion_transfer(body.center_of_gravity - body.reference_point)
    inertia = transfer.T @ inertia @ transfer
    if body.inertia is None:
        inertia[RIGID], inertia[:, RIGID] = 0.0, 0.0
    else:
        inertia[RIGID, RIGID] = body.inertia
    return inertia


def require_modal_masses(body: FloatingBody) -> None:
    if reason := _why_no_masses(body):
        raise InputError(f"modes: {reason}")


def _names(body: FloatingBody) -> list[str]:
    return [*DOFS, *(mode.name for mode in body.flexible)]


def _modal_masses(body: FloatingBody) -> Floats:
    """The masses about the centre of gravity, along the hull axes. Given values overrule the items'."""
    keys = [name.lower() for name in _names(body)]
    masses, is_given = np.zeros((len(keys), len(keys))), np.zeros((len(keys), len(keys)), dtype=bool)
    if any(mode.mass is None for mode in body.flexible):
        assert body.loading is not None
        points, weights = _mass_points(body.loading, body.condition.hull.size)
        shapes = _shapes(body, points)
        masses = (shapes * np.repeat(weights, 3)) @ shapes.T
    elif body.loading is not None and (totals := body.loading.totals()).inertia is not None:
        masses[RIGID, RIGID] = central_inertia(totals.mass, totals.inertia, np.eye(3))
    for row, mode in enumerate(body.flexible, len(DOFS)):
        masses[row, row] = mode.mass or masses[row, row]
        for name, value in (mode.coupling_mass or {}).items():
            column = keys.index(name.lower())
            if is_given[row, column] and masses[row, column] != value:
                raise InputError(
                    f"modes: the coupling mass of {mode.name} and {name} is given twice, as {value:g} and as "
                    f"{masses[row, column]:g}; give it once."
                )
            masses[row, column] = masses[column, row] = value
            is_given[column, row] = True
    return masses


@lru_cache(maxsize=32)  # so that its warning is given once
def _why_no_masses(body: FloatingBody) -> str | None:
    for mode in body.flexible:
        if mode.mass is None and not (body.loading and body.loading.mass is None):
            return (
                f"motions need the modal mass of {mode.name}; give its `mass`, or list the loading's items."
            )
    if not body.flexible:
        return None
    masses = _modal_masses(body)
    first = len(DOFS) if body.is_fixed or body.inertia is None else 0
    masses, sizes = masses[first:, first:], np.sqrt(np.diag(masses)[first:]) + 1e-300
    if np.linalg.eigvalsh(masses / np.outer(sizes, sizes))[0] < 1e-9:
        return (
            "the mass matrix of the modes is not positive definite, so some motion would have no mass. Check "
            "each `coupling_mass`, and that no mode is a sum of others. Items need a `shape` to bend with a "
            "mode."
        )
    if first or any(mode.mass is None for mode in body.flexible):
        return None
    return _why_not_orthogonal(body)


def _why_not_orthogonal(body: FloatingBody) -> str | None:
    """A mode without a `coupling_mass` is taken as orthogonal to all the others. That is tested here.

    The loading gives the moments of the mass up to the second. An even spread with those moments shows the
    likely coupling. The mode is refused only if no spread within the hull's bounds can be orthogonal.
    """
    from scipy.optimize import nnls  # the other statics do without it

    assert body.loading is not None
    totals, corners = body.loading.totals(), body.condition.hull.points
    assert totals.inertia is not None
    low, high = corners.min(axis=0), corners.max(axis=0)
    points, even = _box_points((low + high) / 2, high - low, body.condition.hull.size)
    arms = points - totals.center_of_gravity
    scale = body.condition.hull.size / 4
    second = (np.trace(totals.inertia) / 2 * np.eye(3) - totals.inertia) / (totals.mass * scale**2)
    rows, columns = np.triu_indices(3)
    moments = np.vstack([np.ones(len(arms)), arms.T / scale, (arms[:, rows] * arms[:, columns]).T / scale**2])
    wanted = np.concatenate([[1.0, 0, 0, 0], second[rows, columns]])
    shift = np.linalg.lstsq((moments * even) @ moments.T, wanted - moments @ even, rcond=None)[0]
    shapes = _shapes(body, points).reshape(len(_names(body)), -1, 3)
    shapes /= np.sqrt(np.einsum("mpx,p->m", shapes**2, even))[:, None, None] + 1e-300
    weighted = shapes * (even * (1 + shift @ moments))[:, None]
    couplings = np.abs(weighted.reshape(len(shapes), -1) @ shapes.reshape(len(shapes), -1).T)
    is_stated = np.array([False] * len(DOFS) + [mode.coupling_mass is not None for mode in body.flexible])
    couplings = np.tril(couplings, -1) * ~(is_stated | is_stated[:, None])
    couplings[RIGID] = 0.0
    row, column = np.unravel_index(couplings.argmax(), couplings.shape)
    if couplings[row, column] < _ORTHOGONAL:
        return None
    mode, other = _names(body)[row], _names(body)[column]
    advice = (
        f"Give its `coupling_mass` with {other}, or leave out its `mass` and list the loading's items. If "
        "it is orthogonal all the same, give coupling_mass = {}."
    )
    orthogonal = np.vstack([moments, (shapes[row] * shapes[column]).sum(axis=1)])
    is_impossible = nnls(orthogonal, np.append(wanted, 0.0))[1] > nnls(moments, wanted)[1] + _ORTHOGONAL
    if is_impossible and couplings[row, column] > _GROSS:
        reason = f"with this loading, {mode} cannot be orthogonal to {other}, so its `mass` is not enough."
        return f"{reason} {advice}"
    warn(
        f"The mode {mode} is taken as orthogonal to {other}. With an even spread of the mass it would not "
        f"be, and the motions may then be far off. {advice}"
    )
    return None


def _shapes(body: FloatingBody, points: Floats) -> Floats:
    """The displacements of every mode at `points`, in hull axes, shape (mode, point × xyz)."""
    arms = points - body.condition.center_of_gravity
    rotation = body.placement.rotation @ body.pose.rotation
    shifts = [np.broadcast_to(axis, points.shape) for axis in np.eye(3)]
    turns = [np.cross(axis, arms) for axis in np.eye(3)]
    in_water = body.placement.to_shared(body.pose.to_water(points))
    flexible = [displacement(body, mode, in_water) @ rotation for mode in body.flexible]
    return np.array([*shifts, *turns, *flexible]).reshape(len(_names(body)), -1)


def _mass_points(loading: Loading, hull_size: float) -> tuple[Floats, Floats]:
    """Points and their masses (kg). Each item is taken as the solid box that has its inertia."""
    points, masses = [], []
    for item in loading.parts:
        for mass, center in item.places():
            own, shares = _box_points(np.array(center), np.sqrt(12 * item.spread()), hull_size)
            points.append(own)
            masses.append(mass * shares)
    return np.concatenate(points), np.concatenate(masses)


def _box_points(center: Floats, sides: Floats, hull_size: float) -> tuple[Floats, Floats]:
    """Gauss's points in a box, and the share of its volume that each stands for."""
    rules = []
    for side in sides:
        count = 2 + math.ceil(_ALONG_HULL * min(side / hull_size, 1))
        rules.append(gauss_rule(count if side else 1))
    nodes = np.stack(np.meshgrid(*(nodes for nodes, _ in rules), indexing="ij"), axis=-1).reshape(-1, 3)
    shares = np.einsum("i,j,k->ijk", *(weights for _, weights in rules)).ravel()
    return center + sides * (nodes - 0.5), shares
