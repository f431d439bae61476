"""A hull's curved elements with its plates added.

A plate is trimmed to the water outside the hull. Its nodes crowd at its free edges, where the jump of the
potential goes as the root of the distance. Near those edges the elements of plate and hull are made smaller.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise

import numpy as np

from hydro.core.arrays import Booleans, Floats
from hydro.core.errors import InputError
from hydro.core.waves import wavenumber
from hydro.geometry.elements import CurvedPanels, Element, Elements
from hydro.geometry.plates import Plate
from hydro.geometry.solids import Interior
from hydro.geometry.space_curves import PLACES, SpaceCurve
from hydro.meshing.plates.cells import cells_of
from hydro.meshing.plates.edges import SharpEdge
from hydro.meshing.plates.joints import cut_along, halves

_TOLERANCE = 3e-6  # of the size of hull and plates together: points so near are one
_ON_A_LINE = 20  # tolerances: a side so near to the plate's outline, or to the surface, lies on it
_SLIT = 0.02  # of a plate's breadth
_AT_AN_EDGE = 2  # the grading
_STRIP = 0.3  # of a cell's length
_CLOSE = 0.1  # of a cell's length: a side so near to a free edge is graded too
_EDGE_SCALE = 0.5  # of the plate's breadth: the scale of the flow round a free edge in open water
_IN_SURFACE = 0.15  # of that scale, where the edge meets the surface
_WAVES, _WAVES_AT_EDGE, _GROWTH = 0.9, 0.4, 1.4  # the longest element: waves, and so many times its depth
_ENDS, _SIDE, _SURVEY = np.array([0.0, 1.0]), np.linspace(0, 1, 9), np.linspace(0, 1, 17)
_PROBES = np.array([0.2, 0.5, 0.8])

Planes = tuple[float | None, float | None]


def with_plates(
    pattern: CurvedPanels, plates: Sequence[Plate], interior: Interior | None, wavelength: float
) -> CurvedPanels:
    """Add plates to the elements of a hull, all in water axes.

    interior: that of the hull, or None for plates alone. wavelength: the shortest (m).
    """
    corners = [plate.facets.vertices for plate in plates]
    if interior is not None:
        corners.append(pattern.unfolded().hull.vertices)
    low, high = np.concatenate(corners).min(axis=0), np.concatenate(corners).max(axis=0)
    tolerance = _TOLERANCE * float(np.linalg.norm(high - low))
    if interior is None:
        x, y, _ = ((low + high) / 2).round(9) + 0.0
        pattern = replace(pattern, mirror_x=float(x), mirror_y=float(y))
    keeps_x, keeps_y = (
        plane is not None and _is_symmetric(plates, axis, plane, 0.1 * tolerance)
        for axis, plane in enumerate((pattern.mirror_x, pattern.mirror_y))
    )
    pattern = pattern.unfolded(x=not keeps_x, y=not keeps_y)

    hull, cells, edges = list(pattern.hull.elements), [], []
    for number, plate in enumerate(plates, 1):
        with _naming(number):
            cut = cut_along(hull, plate, tolerance)
            others = [other for other in plates if other is not plate]
            own = _wet_cells(
                plate, cut.section, others, (pattern.mirror_x, pattern.mirror_y), interior, tolerance
            )
            own_edges = _free_edges(plate, own, cut.section, tolerance)
        hull = cut.elements
        waterline = _line_in(plate, np.array([0.0, 0, 1]), 0.0)
        joints = [*cut.section, *waterline, *_crossing_lines(plate, others, tolerance)]
        cells += [part for cell in own for part in _graded(cell, own_edges, joints, tolerance)]
        edges += own_edges + _in_surface(own_edges, tolerance)
    elements = [part for element in hull + cells for part in _divided(element, edges, wavelength, tolerance)]
    return replace(pattern, hull=Elements(tuple(elements), pattern.hull.order))


@contextmanager
def _naming(number: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"hull.plates[{number}]: {error}") from None


def _is_symmetric(plates: Sequence[Plate], axis: int, plane: float, tolerance: float) -> bool:
    """Whether each plate has its image. One that lies in the plane would be its own, and does not count."""
    marks = [
        np.concatenate([patch.points(_PROBES[:, None], _ENDS).reshape(-1, 3) for patch in plate.patches])
        for plate in plates
    ]
    for own in marks:
        image = np.where(np.arange(3) == axis, 2 * plane - own, own)
        if np.abs(image - own).max() < 100 * tolerance:
            return False
        if not any(
            _has_on_edges(plate, image, tolerance) and len(other) == len(own)
            for plate, other in zip(plates, marks, strict=True)
        ):
            return False
    return True


def _has_on_edges(plate: Plate, points: Floats, tolerance: float) -> bool:
    off_edges = np.abs(plate.margins(points).min(axis=-1))
    at_center = np.linalg.norm(points - plate.center, axis=1)
    return bool(max(np.abs(plate.heights(points)).max(), np.minimum(off_edges, at_center).max()) < tolerance)


def _wet_cells(
    plate: Plate,
    section: Sequence[SpaceCurve],
    others: Sequence[Plate],
    planes: Planes,
    interior: Interior | None,
    tolerance: float,
) -> list[Element]:
    """Divide a plate into cells, and keep those in the water on the high side of the planes of symmetry."""
    # Each row is a plane: its normal towards the side that is kept, and its offset.
    rows = [[0.0, 0.0, -1.0, 0.0]]
    for axis, plane in enumerate(planes):
        if plane is not None:
            rows.append([*np.eye(3)[axis], -plane])
    limits = np.array(rows)

    def levels(points: Floats) -> Floats:
        return np.column_stack(
            [points @ limits[:, :3].T + limits[:, 3], *(other.heights(points) for other in others)]
        )

    def is_kept(points: Floats) -> Booleans:
        return np.asarray(levels(points)[:, : len(limits)].min(axis=1) > -tolerance)

    if np.abs(plate.facets.vertices[:, 2]).max() < 1e-3 * plate.size:
        raise InputError(
            "it lies in the surface of the water, where it cannot be solved. Move it down or up."
        )
    lines = [line for limit in limits for line in _line_in(plate, limit[:3], float(limit[3]))]
    lines += _crossing_lines(plate, others, tolerance)
    curves = [piece for line in lines for piece in line.split(line.crossings(levels, tolerance))]
    curves = [curve for curve in curves if is_kept(curve.at(_PROBES)).all()]
    for curve in section:
        meetings = curve.crossings(levels, tolerance)
        is_met = [
            any(line.distances(point[None])[0] < 10 * tolerance for line in lines)
            for point in curve.at(meetings)
        ]
        curves += curve.split(meetings[np.array(is_met, dtype=bool)])

    cells = [cell for patch in plate.patches for cell in cells_of(patch, curves, tolerance)]
    wet = []
    for cell in cells:
        probes = cell.points(_PROBES, _PROBES).reshape(-1, 3)
        is_wet = is_kept(probes)
        if interior is not None:
            # A plate in the plane of a flat face has the hull on one side of it.
            for side in (-2, 2):
                is_wet &= interior.layers(probes + side * tolerance * plate.normal) == 0
        if 0.2 < is_wet.mean() < 0.8 and Elements((cell,)).areas.sum() > 1e-3 * plate.facets.areas.sum():
            raise InputError(
                f"its joint with the hull cannot be followed {-probes[4, 2]:.3g} m under water. Let the "
                "plate reach further into the hull, or move it a little."
            )
        if is_wet.mean() > 0.5:
            wet.append(cell)
    return wet


def _crossing_lines(plate: Plate, others: Sequence[Plate], tolerance: float) -> list[SpaceCurve]:
    """Where other plates meet the plane of this one."""
    lines = []
    for other in others:
        for line in _line_in(plate, other.normal, -float(other.center @ other.normal)):
            pieces = line.split(line.crossings(other.margins, tolerance))
            lines += [piece for piece in pieces if other.margins(piece.at(_PROBES)).min() > -tolerance]
    return lines


def _line_in(plate: Plate, normal: Floats, offset: float) -> list[SpaceCurve]:
    """Where the plane normal·x + offset = 0 crosses a plate, if it comes near."""
    slope = normal - plate.normal * (plate.normal @ normal)
    height, steepness = plate.center @ normal + offset, float(np.linalg.norm(slope))
    if steepness < 1e-6 or abs(height) > plate.size * steepness:
        return []
    foot, along = plate.center - slope * height / steepness**2, np.cross(plate.normal, slope) / steepness
    return [SpaceCurve.straight(foot - 0.6 * plate.size * along, foot + 0.6 * plate.size * along)]


def _sides(cell: Element, places: Floats) -> Floats:
    """The points on a cell's four sides, shape (axis, end, place, xyz)."""
    return np.array([cell.points(_ENDS, places), cell.points(places, _ENDS).swapaxes(0, 1)])


def _free_edges(
    plate: Plate, cells: Sequence[Element], section: Sequence[SpaceCurve], tolerance: float
) -> list[SharpEdge]:
    """The sides of the cells that lie on the plate's outline, but neither on the hull nor in the surface."""
    outline: dict[int, list[Floats]] = {}
    gaps = []
    reach = _ON_A_LINE * tolerance
    all_sides = [points for cell in cells for points in _sides(cell, _SIDE).reshape(4, -1, 3)]
    for points in all_sides:
        off_edges = np.abs(plate.margins(points)).max(axis=0)
        length = float(np.linalg.norm(np.diff(points, axis=0), axis=1).sum())
        if off_edges.min() > reach or length < reach or points[:, 2].min() > -reach:
            continue
        gap = _gap_to_hull(points, length, section)
        if gap > 2 * tolerance:
            segments = np.stack([points[:-1], points[1:]], axis=1)
            outline.setdefault(int(off_edges.argmin()), []).append(segments)
            gaps.append((gap, length))
    if not outline:
        return []
    breadth = Elements(tuple(cells)).areas.sum() / sum(length for _, length in gaps)
    for gap, length in gaps:
        if gap < _SLIT * min(breadth, length):
            raise InputError(
                f"a slit of only {gap:.2g} m is left between its edge and the hull. Even so thin a slit "
                "changes the flow. Let the plate reach into the hull, since the part inside is cut off. Or "
                "move it clear of the hull."
            )
    return [SharpEdge(np.concatenate(sides), _EDGE_SCALE * breadth) for sides in outline.values()]


def _gap_to_hull(side: Floats, length: float, section: Sequence[SpaceCurve]) -> float:
    """How far (m) the points of a cell's side lie from the hull at most; inf if the hull is not near."""
    middle, distances = side[len(side) // 2], []
    for curve in section:
        if np.linalg.norm(curve.at(PLACES) - middle, axis=1).min() < length + curve.length:
            distances.append(curve.distances(side))
    if not distances:
        return math.inf
    return float(np.min(distances, axis=0).max())


def _in_surface(edges: Sequence[SharpEdge], tolerance: float) -> list[SharpEdge]:
    """The points where free edges leave the water, each as an edge without length."""
    points = []
    for edge in edges:
        ends = edge.segments.reshape(-1, 3)
        for end in ends[ends[:, 2] > -_ON_A_LINE * tolerance]:
            points.append(SharpEdge(np.array([[end, end]]), _IN_SURFACE * edge.scale))
    return points


def _graded(
    cell: Element, edges: Sequence[SharpEdge], joints: Sequence[SpaceCurve], tolerance: float
) -> list[Element]:
    """Crowd a cell's nodes at its free edges, and cut a strip for the wedge of water along each joint."""
    sides = _sides(cell, _PROBES)
    far = np.full(sides.shape[:-1], np.inf)
    to_edges = np.min([far, *(edge.distances(sides) for edge in edges)], axis=0)
    to_joints = np.min(
        [far, *(joint.distances(sides.reshape(-1, 3)).reshape(far.shape) for joint in joints)], axis=0
    )
    lengths = np.linalg.norm(sides[:, 1] - sides[:, 0], axis=-1)
    is_joint = (to_joints < 10 * tolerance).all(axis=-1)
    is_free = ~is_joint & ((to_edges < _CLOSE * lengths[:, None]).sum(axis=-1) >= 2)
    parts = [cell]
    for axis in (0, 1):
        cuts = np.array([_STRIP, 1 - _STRIP])[is_joint[axis]].tolist()
        if is_free[axis].all():
            cuts = [0.5]
        parts = [strip for part in parts for strip in _strips(part, axis, cuts, is_free[axis], tolerance)]
    return parts


def _strips(
    cell: Element, axis: int, cuts: Sequence[float], is_free: Booleans, tolerance: float
) -> list[Element]:
    """The cell cut at rising places along `axis`. is_free: whether its start and its end are free edges."""
    strips = [cell]
    for last, cut in pairwise([0.0, *cuts]):
        strips[-1:] = halves(strips[-1], axis, (cut - last) / (1 - last), tolerance)
    for end, power in ((0, _AT_AN_EDGE), (-1, -_AT_AN_EDGE)):
        if is_free[end]:
            strips[end] = strips[end].with_nodes(axis, grading=power, extra=1)
    return strips


def _divided(
    element: Element, edges: Sequence[SharpEdge], wavelength: float, tolerance: float
) -> list[Element]:
    """Halve an element until it suits the free edges, and if it is a plate's, the waves too."""
    efforts = []
    for axis in (0, 1):
        if axis == 0:
            points = element.points(_SURVEY, _SIDE[::2])
        else:
            points = element.points(_SIDE[::2], _SURVEY).swapaxes(0, 1)
        effort = np.zeros(len(points) - 1)
        if element.is_plate:
            effort = _wave_effort(element, points, axis, wavelength)
        effort = max([effort, *(edge.efforts(points) for edge in edges)], key=np.sum)
        efforts.append(np.r_[0, np.cumsum(effort)])
    axis = int(efforts[1][-1] > 1.001 * efforts[0][-1])
    if (total := efforts[axis][-1]) <= 1:
        return [element]
    count = math.ceil(total)
    at = float(np.interp(total * (count // 2) / count, efforts[axis] + 1e-9 * _SURVEY, _SURVEY))
    return [
        part
        for half in halves(element, axis, at, tolerance)
        for part in _divided(half, edges, wavelength, tolerance)
    ]


def _wave_effort(element: Element, points: Floats, axis: int, wavelength: float) -> Floats:
    """The share of a longest element that each step takes. Over a level plate the waves are shorter."""
    if math.isinf(wavelength):
        return np.zeros(len(points) - 1)
    depths = np.maximum(-(points[1:] + points[:-1])[..., 2] / 2, 0)
    normal = np.cross(*element.tangents(_PROBES[1:2], _PROBES[1:2]))[0, 0]
    tilt = math.hypot(*normal[:2]) / float(np.linalg.norm(normal))
    above = -float(points[..., 2].mean()) + tilt * wavelength
    waves = 2 * math.pi / float(wavenumber(math.sqrt(2 * math.pi / wavelength), above, 1.0))
    share = _WAVES if abs(element.grading[axis]) == 1 else _WAVES_AT_EDGE
    longest = share * waves + _GROWTH * depths
    return np.asarray((np.linalg.norm(np.diff(points, axis=0), axis=2) / longest).max(axis=1))
