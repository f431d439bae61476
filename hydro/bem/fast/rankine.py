"""Integrals of 1/r and its normal derivative over panels and elements: the part that no frequency changes."""

import math
from collections.abc import Callable
from functools import partial
from itertools import product

import numpy as np

from hydro.bem.fast.plates import add_near, with_slopes
from hydro.bem.fast.surface import Boundary, Kernel
from hydro.core.arrays import Floats, Inexact
from hydro.core.compiled import compiled

# Beyond this many panel radii a panel acts by its area and second moments. The area alone would leave an
# error that jumps from mesh to mesh, and spoil the extrapolation.
_NEAR = 7.0

Image = tuple[int, float, float]  # (a, b, weight): the source as seen from the height a·z + b


def rankine_kernel(surface: Boundary, depth: float, source: float, reflection: float) -> Kernel:
    """The source and its image in the bottom times `source`, and those in the surface times `reflection`."""
    images = [(1, 0.0, source), (-1, 0.0, reflection), *_in_bottom(depth, source, reflection)]
    return _of_images(surface, images)


def pointwise_kernel(surface: Boundary, depth: float, reflection: float) -> Kernel:
    """`rankine_kernel` with each panel or node as its centre times its area, for points off the surface."""
    images = np.array([(1, 0.0, 1), (-1, 0.0, reflection), *_in_bottom(depth, 1, reflection)], dtype=float)
    panels = np.vstack([surface.point_panels, np.zeros((7, surface.size))])
    return with_slopes(partial(_add, images, panels, np.empty((0, 4, 7)), 0))


def bottom_kernel(surface: Boundary, depth: float) -> Kernel:
    """What the bottom adds to a source and its image in the surface."""
    return _of_images(surface, _in_bottom(depth, 1, 1))


def foot_angles(surface: Boundary, points: Floats) -> Floats:
    """∫∂G/∂n, of a source and its image in the surface, over the part that the bottom closes."""
    if surface.foot is None:
        return np.zeros(len(points))
    seen_from = np.ascontiguousarray(surface.images(points).reshape(-1, 3))
    sums = np.zeros((2, len(seen_from), surface.foot.size))
    rankine_kernel(surface.foot, math.inf, 1, 1)(seen_from, sums)
    return np.asarray(sums[1].reshape(surface.copies, len(points), -1).sum(axis=(0, 2)))


def _in_bottom(depth: float, source: float, reflection: float) -> list[Image]:
    if math.isinf(depth):
        return []
    return [
        (-1, -2 * depth, source),
        (1, 2 * depth, reflection),
        (1, -2 * depth, reflection),
        (-1, -4 * depth, reflection),
    ]


def _of_images(surface: Boundary, images: list[Image]) -> Kernel:
    images = [image for image in images if image[2]]
    flat = with_slopes(_flat_kernel(surface, np.array(images, dtype=float).reshape(-1, 3)))

    def add(points: Inexact, sums: Floats) -> None:
        flat(points, sums)
        for arrays, (sign, shift, weight) in product(surface.curved, images):
            seen_from = points * [1, 1, sign] + [0, 0, shift]
            add_near(arrays, surface.point_panels, seen_from, float(weight), False, sums)

    return add


def _flat_kernel(surface: Boundary, images: Floats) -> Callable[[Floats, Floats], None]:
    mesh, part = surface.flat, surface.flat_part
    corners, centers, normals = mesh.flat_corners, mesh.centers, mesh.normals
    sides = np.roll(corners, -1, axis=1) - corners
    lengths = np.linalg.norm(sides, axis=2, keepdims=True)
    outward = np.cross(sides, normals[:, None]) / np.where(lengths > 0, lengths, 1)
    reach = _NEAR * np.linalg.norm(corners - centers[:, None], axis=2).max(axis=1)
    # A lid panel is integrated only over itself, as in Capytaine: its strength vanishes in the limit.
    moments = _second_moments(corners - centers[:, None], normals)
    lid = slice(surface.lid.start - part.start, surface.lid.stop - part.start)
    reach[lid], moments[:, lid] = 1e-7 * reach[lid], 0
    panels = np.vstack([surface.point_panels[:, part], reach**2, moments])
    outlines = np.concatenate([corners, outward, lengths], axis=2)
    return partial(_add, images, panels, outlines, part.start)


def _second_moments(corners: Floats, normals: Floats) -> Floats:
    """∫ of xx, yy, zz, xy, xz and yz over each panel, about its centroid."""
    following = np.roll(corners, -1, axis=1)
    areas = np.einsum("pcx,px->pc", np.cross(corners, following), normals) / 2
    matrix = sum(
        np.einsum("pc,pcx,pcy->xyp", areas / 12, v, v) for v in (corners, following, corners + following)
    )
    return np.asarray(matrix)[[0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]]


@compiled(nogil=True, fastmath=True, error_model="numpy")
def _add(images: Floats, panels: Floats, outlines: Floats, first: int, points: Floats, sums: Floats) -> None:
    """Add the integrals over flat panels: by their moments where they are far, and else exactly.

    panels: the rows are the centre (0 to 2), the normal (3 to 5), the area (6), the squared distance within
        which a panel is near (7), and the `_second_moments` (8 to 13).
    outlines: for each corner its place, and the outward normal and the length of the side that it starts.
    """
    count = panels.shape[1]
    near = np.empty(count, dtype=np.bool_)
    for i in range(len(points)):
        single, double = sums[0, i, first:], sums[1, i, first:]
        for image in range(len(images)):
            x, y, z = points[i, 0], points[i, 1], images[image, 0] * points[i, 2] + images[image, 1]
            weight = images[image, 2]
            near_count = 0
            for j in range(count):
                dx, dy, dz = x - panels[0, j], y - panels[1, j], z - panels[2, j]
                squared = dx * dx + dy * dy + dz * dz
                near[j] = squared <= panels[7, j]
                near_count += near[j]
                inverse = 1 / math.sqrt(max(squared, panels[7, j]))
                along = dx * (dx * panels[8, j] + 2 * (dy * panels[11, j] + dz * panels[12, j]))
                along += dy * (dy * panels[9, j] + 2 * dz * panels[13, j]) + dz * dz * panels[10, j]
                along *= inverse**4
                spread = (panels[8, j] + panels[9, j] + panels[10, j]) * inverse**2
                far = 0.0 if near[j] else weight * inverse
                single[j] += far * (panels[6, j] + 1.5 * along - 0.5 * spread)
                height = dx * panels[3, j] + dy * panels[4, j] + dz * panels[5, j]
                double[j] += far * height * inverse**2 * (panels[6, j] + 7.5 * along - 1.5 * spread)
            if near_count == 0:
                continue
            for j in range(count):
                if near[j]:
                    dx, dy, dz = x - panels[0, j], y - panels[1, j], z - panels[2, j]
                    height = dx * panels[3, j] + dy * panels[4, j] + dz * panels[5, j]
                    in_plane = height * height < 1e-22 * panels[7, j]
                    source, angle = _exact(x, y, z, 0.0 if in_plane else height, outlines, j)
                    single[j] += weight * source
                    double[j] += weight * angle


@compiled(nogil=True, fastmath=True, error_model="numpy", inline="always")
def _exact(x: float, y: float, z: float, height: float, outlines: Floats, j: int) -> tuple[float, float]:
    """∫dS/r over panel `j`, and its solid angle (zero in its plane), as sums over its sides.

    Each side subtends, with the foot of the point, a triangle whose solid angle is that of Van Oosterom
    and Strackee (1983); the half angles add up as the argument of a complex product.
    """
    lift = abs(height)
    logs, real, imaginary = 0.0, 1.0, 0.0
    ax, ay, az = outlines[j, 3, 0] - x, outlines[j, 3, 1] - y, outlines[j, 3, 2] - z
    a = math.sqrt(ax * ax + ay * ay + az * az)
    for corner in range(4):
        side = (corner + 3) % 4
        bx, by, bz = outlines[j, corner, 0] - x, outlines[j, corner, 1] - y, outlines[j, corner, 2] - z
        b = math.sqrt(bx * bx + by * by + bz * bz)
        length = outlines[j, side, 6]
        inside = ax * outlines[j, side, 3] + ay * outlines[j, side, 4] + az * outlines[j, side, 5]
        if length > 0 and a + b > length:
            logs += inside * math.log((a + b + length) / (a + b - length))
            cosine, sine = a * b + ax * bx + ay * by + az * bz + lift * (a + b), inside * length
            real, imaginary = real * cosine - imaginary * sine, real * sine + imaginary * cosine
        ax, ay, az, a = bx, by, bz, b
    if lift == 0:
        return logs, 0.0
    angle = 2 * math.atan2(abs(imaginary), real)
    return logs - lift * angle, math.copysign(angle, height)
