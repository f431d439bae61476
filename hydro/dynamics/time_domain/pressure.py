"""The pressure of the undisturbed water on the real hull, as far as it is wet at each instant.

The pressure over ρg is called the head. It is found at the corners of the hull's triangles, and is linear on
each of them. In a wave of elevation η it is

    head = (η - z)·[1 + s·Σ aᵣ(x)·Gᵣ(d)],   d = s·(η - z),   s = h / (h + η).

So Wheeler's stretching maps the real column of water onto the still one, and the head at the surface is
exactly zero. One wave has one term, with a = η and G = (D - 1)/d, where D is the decay of its pressure with
the depth d. Many waves have that term for their mean decay, and need only a few more. η, each a and each G
are short Chebyshev series, so that the processor can work on eight corners at a time, in single precision.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander
from numpy.typing import NDArray
from scipy.special import jv

from hydro.core.arrays import Complexes, Floats, Integers
from hydro.core.compiled import inner_loop, kernel
from hydro.core.rigid_body import DOFS
from hydro.core.vectors import Matrix, Vector, dot, plus, rotation_by, scaled, turned, turned_back
from hydro.geometry.mesh import Mesh

Singles = NDArray[np.float32]
Indices = NDArray[np.uint32]  # without a sign, so that no lookup has to test for one

PLANE = 3  # the signals of water without waves: its height over the body's place, and its two slopes

_TERMS = 4  # of a series, in one pass over the corners
_CHUNK = 512  # corners, whose rows stay in the processor's first cache
_WORD = 8  # corners, whose wetness is compared at once. Each body has a multiple of this
_MOST_TERMS = 200
_ACCURACY = 5e-4  # of each series, as a share of the wave's amplitude
_LEAST_FACTOR = 0.5  # no wave that can exist takes more than half of gravity away
_DRY_TROUGH = 1e-3  # of the depth: no water is left under such a trough, so nothing is stretched further


class Skins(NamedTuple):
    """The closed surfaces of some bodies, one after another.

    Points are from each body's centre of gravity, along the water axes at rest (m).

    points: shape (xyz, corner). weights: the force and the moment of a unit head at each corner.
    triangles: their corners. areas: their outward vector areas.
    around, around_starts: the triangles at each corner, one corner after another.
    starts: for each body and after the last, its first corner and its first triangle.
    heights: of each centre of gravity above still water.
    follow: the surge and sway (rows) that go with a unit of roll and of pitch. A wave's pressure is taken
        at that place, so that a slow drift does not shift the wave's phase.
    """

    points: Singles
    weights: Singles
    triangles: Indices
    areas: Singles
    around: Indices
    around_starts: Indices
    starts: Integers
    heights: Floats
    follow: Floats


NO_SKINS = Skins(
    np.empty((0, 0), np.float32),
    np.empty((0, 0), np.float32),
    np.empty((0, 0), np.uint32),
    np.empty((0, 0), np.float32),
    np.empty(0, np.uint32),
    np.empty(0, np.uint32),
    np.zeros((1, 2), np.int64),
    np.empty(0),
    np.empty((0, 2, 2)),
)


class WaveSeries(NamedTuple):
    """Long-crested waves that travel along a horizontal unit vector.

    across: the series of each a, of which the first is η, per unit of each signal; shape (signal, r, term).
        The signals are the real and imaginary parts of each wave's elevation at a body's centre of gravity.
        The series run from -`reach` to `reach` (m).
    down: the series of each G, in the variable `stretch`·d / (d + `depth_scale`), which runs from 0 to 2.
    per_depth: one over the water's depth (1/m).
    """

    along_x: float
    along_y: float
    reach: float
    depth_scale: float
    stretch: float
    per_depth: float
    across: Floats
    down: Floats


STILL = WaveSeries(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, np.empty((0, 0, 0)), np.empty((0, 0)))


class Scratch(NamedTuple):
    """The waterline hardly moves from one instant to the next, so the triangles that it cuts are remembered.

    wet: whether each corner is wet, and whether it was (rows). words: the same memory, in eights.
    cut: the corners of each cut triangle, with the odd one out first, and then its number. Each body's list
        starts at its first triangle, and has the length in `cut_counts`.
    slots: where each triangle is in that list, or -1.
    """

    rows: Singles
    series: Floats
    heads: Singles
    wet: NDArray[np.uint8]
    words: NDArray[np.uint64]
    cut: Indices
    cut_counts: Integers
    slots: Integers


def skins_of(surfaces: Sequence[Mesh], centers: Floats, follow: Floats) -> Skins:
    """surfaces: in water axes at rest. centers: of gravity."""
    points, faces, starts = [], [], [(0, 0)]
    for surface, center in zip(surfaces, centers, strict=True):
        spare = -len(surface.vertices) % _WORD
        points.append(np.pad(surface.vertices - center, ((0, spare), (0, 0))))
        faces.append(surface.triangle_faces + starts[-1][0])
        starts.append((starts[-1][0] + len(points[-1]), starts[-1][1] + len(faces[-1])))
    vertices, triangles = np.vstack(points), np.vstack(faces)
    corners = vertices[triangles]
    areas = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])[:, None] / 2
    arms = (corners + corners.sum(axis=1, keepdims=True)) / 12
    shares = -np.dstack([np.broadcast_to(areas / 3, corners.shape), np.cross(arms, areas)]).reshape(
        -1, len(DOFS)
    )
    weights = [np.bincount(triangles.ravel(), share, len(vertices)) for share in shares.T]
    return Skins(
        points=np.ascontiguousarray(vertices.T, dtype=np.float32),
        weights=np.array(weights, dtype=np.float32),
        triangles=np.ascontiguousarray(triangles, dtype=np.uint32),
        areas=np.ascontiguousarray(areas[:, 0], dtype=np.float32),
        around=(np.argsort(triangles.ravel(), kind="stable") // 3).astype(np.uint32),
        around_starts=np.append(0, np.bincount(triangles.ravel(), minlength=len(vertices)).cumsum()).astype(
            np.uint32
        ),
        starts=np.array(starts, dtype=np.int64),
        heights=centers[:, 2].copy(),
        follow=np.ascontiguousarray(follow, dtype=float),
    )


def wave_series(skins: Skins, k: Floats, amplitudes: Floats, heading: float, depth: float) -> WaveSeries:
    """For waves of those wavenumbers (1/m). Their `amplitudes` say how closely each must be followed."""
    along, points = np.array([math.cos(heading), math.sin(heading)]), skins.points
    # A hull that rolls in oblique waves may turn any of its breadth and length along them.
    reach = float(np.hypot(np.abs(along) @ np.abs(points[:2]), points[2]).max() + np.abs(skins.follow).max())
    shares = amplitudes / (np.linalg.norm(amplitudes) or 1.0)
    # Twice the hull's reach, because a crest may stand high over it.
    deepest = min(2 * float(np.linalg.norm(points, axis=0).max() + np.abs(skins.heights).max()), depth)
    scale = min(2 / float(np.average(k, weights=shares + 1e-300)), 10 * deepest)
    stretch = 2 * (deepest + scale) / deepest
    mixture, down = _decays(k, shares, depth, scale, stretch)
    # exp(ikx) = Σ iⁿ·2Jₙ(k·reach)·Tₙ(x / reach), with half the first term.
    orders = np.arange(min(math.ceil(1.2 * k.max() * reach) + 12, _MOST_TERMS))
    phases = 2 * 1j**orders * jv(orders, k[:, None] * reach) / np.where(orders, 1, 2)
    phases = phases[:, : _terms_for(shares @ np.abs(phases))]
    phases = np.pad(phases, ((0, 0), (0, -phases.shape[1] % _TERMS)))
    series = mixture[..., None] * phases[:, None]
    across = np.stack([series.real, -series.imag], axis=1).reshape(2 * len(k), *series.shape[1:])
    return WaveSeries(float(along[0]), float(along[1]), reach, scale, stretch, 1 / depth, across, down)


def _decays(k: Floats, shares: Floats, depth: float, scale: float, stretch: float) -> tuple[Floats, Floats]:
    """Each wave's G as a mixture (wave, r) of a few series (r, term)."""
    nodes = chebpts1(8 * _TERMS)
    depths = scale * (nodes + 1) / (stretch - nodes - 1)
    kd, twice_kh = np.outer(k, depths), 2 * depth * k[:, None]
    slopes = (np.expm1(-kd) - np.exp(kd - twice_kh) * np.expm1(-kd)) / ((1 + np.exp(-twice_kh)) * depths)
    lever = np.maximum(depths, scale / 10)  # an error in G counts by the depth
    mean = np.average(slopes * lever, axis=0, weights=shares**2 + 1e-300)
    _, sizes, others = np.linalg.svd(shares[:, None] * (slopes * lever - mean), full_matrices=False)
    others = others[sizes > _ACCURACY]
    mixture = np.column_stack([np.ones(len(k)), (slopes * lever - mean) @ others.T])
    shapes = np.vstack([mean, others])
    for terms in range(_TERMS, len(nodes) + 1, _TERMS):
        design = chebvander(nodes, terms - 1) * lever[:, None]
        down = np.linalg.lstsq(design, shapes.T, rcond=None)[0].T
        if (shares @ np.abs(mixture @ (down @ design.T - shapes))).max() < _ACCURACY:
            break
    return mixture, np.ascontiguousarray(down)


def _terms_for(sizes: Floats) -> int:
    """How many terms leave out less than the accuracy."""
    return max(int((np.cumsum(sizes[::-1]) > _ACCURACY).sum()), 2)


def scratch_for(skins: Skins, waves: WaveSeries) -> Scratch:
    corners, triangles = skins.starts[-1]
    wet = np.zeros((2, corners), np.uint8)
    return Scratch(
        rows=np.empty((7, _CHUNK + _WORD), np.float32),
        series=np.empty(waves.across.shape[1:]),
        heads=np.empty(corners, np.float32),
        wet=wet,
        words=wet.view(np.uint64),
        cut=np.empty((triangles, 4), np.uint32),
        cut_counts=np.zeros(len(skins.heights), np.int64),
        slots=np.full(triangles, -1, np.int64),
    )


def pressure_forces(skins: Skins, waves: WaveSeries, body: int, signals: Floats, motion: Floats) -> Floats:
    """`pressure_on` a body at one heave and rotation vector, for each row of its `signals`."""
    return _for_each(skins, waves, body, np.ascontiguousarray(signals), motion, scratch_for(skins, waves))


def linear_forces(skins: Skins, waves: WaveSeries, body: int, steps: Floats) -> Floats:
    """At rest, the change of `pressure_on` with each signal, shape (force, signal). The `steps` are small."""
    forces = pressure_forces(skins, waves, body, np.vstack([np.diag(steps), -np.diag(steps)]), np.zeros(4))
    return np.asarray((forces[: len(steps)] - forces[len(steps) :]).T / (2 * steps))


def wave_forces(skins: Skins, waves: WaveSeries, body: int, step: float) -> Complexes:
    """The same per metre of each wave, shape (force, wave)."""
    parts = linear_forces(skins, waves, body, np.full(len(waves.across), step))
    return np.asarray(parts[:, ::2] - 1j * parts[:, 1::2])


@kernel
def _for_each(
    skins: Skins, waves: WaveSeries, body: int, signals: Floats, motion: Floats, scratch: Scratch
) -> Floats:
    forces, rotation = np.empty((len(signals), 3)), rotation_by((motion[1], motion[2], motion[3]))
    for row in range(len(signals)):
        lift, moment = pressure_on(skins, waves, body, signals[row], 0, motion[0], rotation, scratch)
        forces[row, 0], forces[row, 1], forces[row, 2] = lift, moment[0], moment[1]
    return forces


@inner_loop
def pressure_on(
    skins: Skins,
    waves: WaveSeries,
    body: int,
    signal: Floats,
    first: int,
    heave: float,
    rotation: Matrix,
    scratch: Scratch,
) -> tuple[float, Vector]:
    """The lift and the horizontal moment over ρg, on a body that has risen and turned from its rest.

    first: where the body's own signals start. The water keeps its direction to the hull, if that yaws.
    """
    start, end = skins.starts[body, 0], skins.starts[body + 1, 0]
    up, follow, series = rotation[2], skins.follow[body], scratch.series
    roll, pitch = math.atan2(up[1], up[2]), math.atan2(-up[0], math.sqrt(up[1] ** 2 + up[2] ** 2))
    cos, sin, level = math.cos(roll), math.sin(roll), -skins.heights[body] - heave
    along_x, along_y = (math.cos(pitch), -up[0] * sin, -up[0] * cos), (0.0, cos, -sin)
    if len(waves.across):
        along = scaled(1 / waves.reach, plus(scaled(waves.along_x, along_x), scaled(waves.along_y, along_y)))
        shift = waves.along_x * (follow[0, 0] * roll + follow[0, 1] * pitch)
        shift += waves.along_y * (follow[1, 0] * roll + follow[1, 1] * pitch)
        for r in range(series.shape[0]):
            for term in range(series.shape[1]):
                series[r, term] = 0.0
                for column in range(len(waves.across)):
                    series[r, term] += signal[first + column] * waves.across[column, r, term]
        for chunk in range(start, end, _CHUNK):
            heads = scratch.heads[chunk : min(chunk + _CHUNK, end)]
            _project(skins.points, chunk, scaled(-1.0, up), level, heads)
            _project(skins.points, chunk, along, shift / waves.reach, scratch.rows[0, : len(heads)])
            _add_waves(waves, series, heads, scratch.rows)
    else:
        slope = plus(scaled(signal[first + 1], along_x), scaled(signal[first + 2], along_y))
        _project(
            skins.points,
            start,
            plus(slope, scaled(-1.0, up)),
            level + signal[first],
            scratch.heads[start:end],
        )
    _follow_waterline(skins, body, scratch)
    force, moment = _pressed(skins, body, scratch)
    surge, sway = dot(along_x, force), dot(along_y, force)
    on_roll, on_pitch = follow[0, 0] * surge + follow[1, 0] * sway, follow[0, 1] * surge + follow[1, 1] * sway
    x, y, _ = turned(rotation, plus(moment, turned_back((along_x, along_y, up), (on_roll, on_pitch, 0.0))))
    return dot(up, force), (x, y, 0.0)


@inner_loop
def _project(points: Singles, start: int, direction: Vector, offset: float, out: Singles) -> None:
    a, b, c = np.float32(direction[0]), np.float32(direction[1]), np.float32(direction[2])
    x, y, z, constant = points[0, start:], points[1, start:], points[2, start:], np.float32(offset)
    for i in range(len(out)):
        out[i] = a * x[i] + b * y[i] + c * z[i] + constant


@inner_loop
def _add_waves(waves: WaveSeries, series: Floats, heads: Singles, rows: Singles) -> None:
    """Turn the heads of still water into those of the waves. The first of the `rows` has x / reach."""
    places, depths, stretches, sums = rows[0], rows[1], rows[2], rows[3]
    values, decays, spare, count = rows[4], rows[5], rows[6], len(heads)
    zero, one, dry = np.float32(0), np.float32(1), np.float32(_DRY_TROUGH)
    per_depth, scale = np.float32(waves.per_depth), np.float32(waves.depth_scale)
    _chebyshev(series[0], places, count, values, spare)
    for i in range(count):
        heads[i] += values[i]
        stretches[i] = max(one + values[i] * per_depth, dry)
    for i in range(count):
        depth = max(heads[i], zero)
        depths[i] = min(np.float32(waves.stretch) * depth / (depth + scale * stretches[i]) - one, one)
    _chebyshev(waves.down[0], depths, count, sums, spare)
    for i in range(count):
        sums[i] *= values[i]
    for r in range(1, len(waves.down)):
        _chebyshev(series[r], places, count, values, spare)
        _chebyshev(waves.down[r], depths, count, decays, spare)
        for i in range(count):
            sums[i] += values[i] * decays[i]
    for i in range(count):
        heads[i] *= max(one + sums[i] / stretches[i], np.float32(_LEAST_FACTOR))


@inner_loop
def _chebyshev(terms: Floats, places: Singles, count: int, out: Singles, before: Singles) -> None:
    """Clenshaw's recurrence, a few terms in each pass."""
    for low in range(len(terms) - _TERMS, -1, -_TERMS):
        a, b = np.float32(terms[low + 3]), np.float32(terms[low + 2])
        c, d = np.float32(terms[low + 1]), np.float32(terms[low])
        last = np.float32(2 if low else 1)
        if low == len(terms) - _TERMS:
            for i in range(count):
                twice = places[i] + places[i]
                second = b + twice * a
                third = c + twice * second - a
                out[i], before[i] = d + last * places[i] * third - second, third
            continue
        for i in range(count):
            twice = places[i] + places[i]
            first = a + twice * out[i] - before[i]
            second = b + twice * first - out[i]
            third = c + twice * second - first
            out[i], before[i] = d + last * places[i] * third - second, third


@inner_loop
def _follow_waterline(skins: Skins, body: int, scratch: Scratch) -> None:
    """Bring the list of cut triangles up to date, round each corner that has become wet or dry."""
    start, end, first = skins.starts[body, 0], skins.starts[body + 1, 0], skins.starts[body, 1]
    heads, own, is_wet, was_wet = (
        scratch.heads[start:end],
        scratch.wet[0, start:end],
        scratch.wet[0],
        scratch.wet[1],
    )
    words, cut, slots, last = scratch.words, scratch.cut, scratch.slots, first + scratch.cut_counts[body] - 1
    for i in range(len(heads)):
        own[i] = heads[i] > np.float32(0)
    for word in range(np.uint64(start // _WORD), np.uint64(end // _WORD)):
        if words[0, word] == words[1, word]:
            continue
        for corner in range(word * np.uint64(_WORD), (word + np.uint64(1)) * np.uint64(_WORD)):
            if is_wet[corner] == was_wet[corner]:
                continue
            for entry in range(skins.around_starts[corner], skins.around_starts[corner + np.uint64(1)]):
                t = skins.around[entry]
                a, b, c, slot = skins.triangles[t, 0], skins.triangles[t, 1], skins.triangles[t, 2], slots[t]
                if is_wet[a] == is_wet[c] and is_wet[a] != is_wet[b]:
                    a, b = b, a
                elif is_wet[a] == is_wet[b]:
                    a, c = c, a
                if is_wet[a] != is_wet[b]:
                    if slot < 0:
                        last += 1
                        slot = slots[t] = last
                    cut[slot, 0], cut[slot, 1], cut[slot, 2], cut[slot, 3] = a, b, c, t
                elif slot >= 0:  # the last of the list takes its place
                    for column in range(4):
                        cut[slot, column] = cut[last, column]
                    slots[cut[last, 3]], slots[t], last = slot, -1, last - 1
        words[1, word] = words[0, word]
    scratch.cut_counts[body] = last + 1 - first


@inner_loop
def _pressed(skins: Skins, body: int, scratch: Scratch) -> tuple[Vector, Vector]:
    """The force and the moment of the heads where they are positive.

    The corners' weights give that for all the triangles that are wholly wet or dry. The others are mended.
    """
    start, end, first = skins.starts[body, 0], skins.starts[body + 1, 0], skins.starts[body, 1]
    weights, heads, own, zero = skins.weights, scratch.heads, scratch.heads[start:end], np.float32(0)
    w0, w1, w2 = weights[0, start:], weights[1, start:], weights[2, start:]
    w3, w4, w5 = weights[3, start:], weights[4, start:], weights[5, start:]
    fx = fy = fz = mx = my = mz = zero
    for i in range(len(own)):
        head = max(own[i], zero)
        fx, fy, fz = fx + head * w0[i], fy + head * w1[i], fz + head * w2[i]
        mx, my, mz = mx + head * w3[i], my + head * w4[i], mz + head * w5[i]
    x, y, z, areas, cut = skins.points[0], skins.points[1], skins.points[2], skins.areas, scratch.cut
    for slot in range(np.uint64(first), np.uint64(first + scratch.cut_counts[body])):
        a, b, c, t = cut[slot, 0], cut[slot, 1], cut[slot, 2], cut[slot, 3]
        # The tip at the odd corner is all that is wet, or else all that is dry.
        to_b, to_c = heads[a] / (heads[a] - heads[b]), heads[a] / (heads[a] - heads[c])
        size, tip = abs(heads[a]) * np.float32(1 / 12), to_b * to_c
        at_a = size * (tip * (np.float32(4) - to_b - to_c) - np.float32(2))
        at_b, at_c = size * (tip * to_b - np.float32(1)), size * (tip * to_c - np.float32(1))
        px, py = at_a * x[a] + at_b * x[b] + at_c * x[c], at_a * y[a] + at_b * y[b] + at_c * y[c]
        pz, mean = at_a * z[a] + at_b * z[b] + at_c * z[c], at_a + at_b + at_c
        ax, ay, az = areas[t, 0], areas[t, 1], areas[t, 2]
        fx, fy, fz = fx - mean * ax, fy - mean * ay, fz - mean * az
        mx, my, mz = mx - py * az + pz * ay, my - pz * ax + px * az, mz - px * ay + py * ax
    return (np.float64(fx), np.float64(fy), np.float64(fz)), (np.float64(mx), np.float64(my), np.float64(mz))
