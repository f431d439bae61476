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
from numpy.polynomial.chebyshev import cheb2poly, chebpts1, chebvander
from numpy.typing import NDArray
from scipy.special import jv

from hydro.core.arrays import Complexes, Floats, Integers
from hydro.core.compiled import inner_loop, kernel
from hydro.core.rigid_body import DOFS
from hydro.core.vectors import Matrix, Vector, dot, minus, plus, rotation_by, scaled, turned, turned_back
from hydro.geometry.mesh import Mesh

Singles = NDArray[np.float32]
Indices = NDArray[np.uint32]  # without a sign, so that no lookup has to test for one
Cubic = tuple[np.float32, np.float32, np.float32, np.float32]  # from the lowest power
Linear = tuple[Vector, float]  # a function of the place: its gradient, and its value at the origin

PLANE = 3  # the signals of water without waves: its height over the body's place, and its two slopes

_TERMS = 4  # of a series, in one pass over the corners
_ACROSS_POWERS, _DOWN_POWERS = 12, 8  # more powers than these would cancel too much in single precision
_CHUNK = 512  # corners, whose rows stay in the processor's first cache
_WORD = 8  # corners, whose wetness is compared at once. Each body has a multiple of this
_SHAPE = 12  # numbers of a triangle: its corners and its vector area
_MOST_TERMS = 200
_ACCURACY = 5e-4  # of each series, as a share of the wave's amplitude
_LEAST_FACTOR = 0.5  # no wave that can exist takes more than half of gravity away
_DRY_TROUGH = 1e-3  # of the depth: no water is left under such a trough, so nothing is stretched further


class Facets(NamedTuple):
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


NO_FACETS = Facets(
    points=np.empty((0, 0), np.float32),
    weights=np.empty((0, 0), np.float32),
    triangles=np.empty((0, 0), np.uint32),
    areas=np.empty((0, 0), np.float32),
    around=np.empty(0, np.uint32),
    around_starts=np.empty(0, np.uint32),
    starts=np.zeros((1, 2), np.int64),
    heights=np.empty(0),
    follow=np.empty((0, 2, 2)),
)


class WaveSeries(NamedTuple):
    """Long-crested waves that travel along a horizontal unit vector.

    across: the series of each a, of which the first is η, per unit of each signal; shape (signal, r, term).
        The signals are the real and imaginary parts of each wave's elevation at a body's centre of gravity.
        The series run from -`reach` to `reach` (m).
    down: the series of each G, in the variable `stretch`·d / (d + `depth_scale`), which runs from 0 to 2.
    per_depth: one over the water's depth (1/m).
    across_powers, down_powers: the same series as polynomials, if there is one r and the series are short.
        They take fewer passes over the corners. Otherwise they are empty.
    """

    along_x: float
    along_y: float
    reach: float
    depth_scale: float
    stretch: float
    per_depth: float
    across: Floats
    down: Floats
    across_powers: Floats
    down_powers: Singles


STILL = WaveSeries(
    along_x=0.0,
    along_y=0.0,
    reach=0.0,
    depth_scale=0.0,
    stretch=0.0,
    per_depth=0.0,
    across=np.empty((0, 0, 0)),
    down=np.empty((0, 0)),
    across_powers=np.empty((0, 0)),
    down_powers=np.empty(0, np.float32),
)

# From Chebyshev's terms (rows) to powers.
_TO_POWERS = np.array(
    [np.pad(cheb2poly(term), (0, _ACROSS_POWERS - 1 - n)) for n, term in enumerate(np.eye(_ACROSS_POWERS))]
)
_NODES = chebpts1(8 * _TERMS)
_AT_NODES = chebvander(_NODES, len(_NODES) - 1)


class Scratch(NamedTuple):
    """The waterline hardly moves from one instant to the next, so the triangles that it cuts are remembered.

    wet: whether each corner is wet, and whether it was (rows). words: the same memory, in eights.
    cut: the corners of each cut triangle, with the odd one out first, and then its number. Each body's list
        starts at its first triangle, and has the length in `cut_counts`.
    shapes: for that list, the three corners and the vector area, in rows that can be read in eights.
    slots: where each triangle is in that list, or -1.
    """

    rows: Singles
    series: Floats
    heads: Singles
    wet: NDArray[np.uint8]
    words: NDArray[np.uint64]
    cut: Indices
    cut_counts: Integers
    shapes: Singles
    slots: Integers


def facets_of(surfaces: Sequence[Mesh], centers: Floats, follow: Floats) -> Facets:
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
    loads = np.dstack([np.broadcast_to(areas / 3, corners.shape), np.cross(arms, areas)])
    shares = -loads.reshape(-1, len(DOFS))
    triangles_at = np.bincount(triangles.ravel(), minlength=len(vertices))
    weights = [np.bincount(triangles.ravel(), share, len(vertices)) for share in shares.T]
    return Facets(
        points=_aligned(vertices.T),
        weights=_aligned(np.array(weights, dtype=float)),
        triangles=np.ascontiguousarray(triangles, dtype=np.uint32),
        areas=np.ascontiguousarray(areas[:, 0], dtype=np.float32),
        around=(np.argsort(triangles.ravel(), kind="stable") // 3).astype(np.uint32),
        around_starts=np.append(0, triangles_at.cumsum()).astype(np.uint32),
        starts=np.array(starts, dtype=np.int64),
        heights=centers[:, 2].copy(),
        follow=np.ascontiguousarray(follow, dtype=float),
    )


def _aligned(values: Floats | Singles) -> Singles:
    """A copy in which no eight corners lie across two lines of the processor's cache."""
    space = np.empty(values.size + _WORD, np.float32)
    first = -(space.ctypes.data // space.itemsize) % _WORD
    copy = space[first : first + values.size].reshape(values.shape)
    copy[...] = values
    return copy


def wave_series(facets: Facets, k: Floats, amplitudes: Floats, heading: float, depth: float) -> WaveSeries:
    """For waves of those wavenumbers (1/m). Their `amplitudes` say how closely each must be followed."""
    along = np.array([math.cos(heading), math.sin(heading)])
    points = facets.points
    # A hull that rolls in oblique waves may turn any of its breadth and length along them.
    reach = float(np.hypot(np.abs(along) @ np.abs(points[:2]), points[2]).max() + np.abs(facets.follow).max())
    shares = amplitudes / (np.linalg.norm(amplitudes) or 1.0)
    # Twice the hull's reach, because a crest may stand high over it.
    deepest = min(2 * float(np.linalg.norm(points, axis=0).max() + np.abs(facets.heights).max()), depth)
    scale = min(2 / float(_mean(k, shares)), 10 * deepest)
    stretch = 2 * (deepest + scale) / deepest
    mixture, down = _decays(k, shares, depth, scale, stretch)
    # exp(ikx) = Σ iⁿ·2Jₙ(k·reach)·Tₙ(x / reach), with half the first term.
    orders = np.arange(min(math.ceil(1.2 * k.max() * reach) + 12, _MOST_TERMS))
    phases = 2 * 1j**orders * jv(orders, k[:, None] * reach) / np.where(orders, 1, 2)
    phases = phases[:, : _terms_for(shares @ np.abs(phases))]
    phases = np.hstack([phases, np.zeros((len(k), -phases.shape[1] % _TERMS))])
    series = mixture[..., None] * phases[:, None]
    across = np.stack([series.real, -series.imag], axis=1).reshape(2 * len(k), *series.shape[1:])
    powers = STILL.across_powers, STILL.down_powers
    if len(down) == 1 and across.shape[2] <= _ACROSS_POWERS and down.shape[1] <= _DOWN_POWERS:
        of_down = down[0] @ _TO_POWERS[: down.shape[1], :_DOWN_POWERS]
        powers = across[:, 0] @ _TO_POWERS[: across.shape[2]], of_down.astype(np.float32)
    return WaveSeries(
        float(along[0]), float(along[1]), reach, scale, stretch, 1 / depth, across, down, *powers
    )


def _decays(k: Floats, shares: Floats, depth: float, scale: float, stretch: float) -> tuple[Floats, Floats]:
    """Each wave's G as a mixture (wave, r) of a few series (r, term)."""
    depths = scale * (_NODES + 1) / (stretch - _NODES - 1)
    kd = np.outer(k, depths)
    twice_kh = 2 * depth * k[:, None]
    slopes = (np.expm1(-kd) - np.exp(kd - twice_kh) * np.expm1(-kd)) / ((1 + np.exp(-twice_kh)) * depths)
    lever = np.maximum(depths, scale / 10)  # an error in G counts by the depth
    mean = _mean(slopes * lever, shares**2)
    _, sizes, others = np.linalg.svd(shares[:, None] * (slopes * lever - mean), full_matrices=False)
    others = others[sizes > _ACCURACY]
    mixture = np.column_stack([np.ones(len(k)), (slopes * lever - mean) @ others.T])
    shapes = np.vstack([mean, others])
    for terms in range(_TERMS, len(_NODES) + 1, _TERMS):
        design = _AT_NODES[:, :terms] * lever[:, None]
        down = np.linalg.lstsq(design, shapes.T, rcond=None)[0].T
        if (shares @ np.abs(mixture @ (down @ design.T - shapes))).max() < _ACCURACY:
            break
    return mixture, np.ascontiguousarray(down)


def _mean(rows: Floats, weights: Floats) -> Floats:
    """The weights may all be zero."""
    weights = weights + 1e-300
    return np.asarray(weights / weights.sum() @ rows)


def _terms_for(sizes: Floats) -> int:
    """How many terms leave out less than the accuracy."""
    return max(int((np.cumsum(sizes[::-1]) > _ACCURACY).sum()), 2)


def scratch_for(facets: Facets, waves: WaveSeries) -> Scratch:
    corners, triangles = facets.starts[-1]
    wet = np.zeros((2, corners), np.uint8)
    return Scratch(
        rows=_aligned(np.zeros((7, _CHUNK + _WORD), np.float32)),
        series=np.empty(waves.across.shape[1:]),
        heads=_aligned(np.zeros(corners, np.float32)),
        wet=wet,
        words=wet.view(np.uint64),
        cut=np.empty((triangles, 4), np.uint32),
        cut_counts=np.zeros(len(facets.heights), np.int64),
        shapes=np.empty((_SHAPE, triangles), np.float32),
        slots=np.full(triangles, -1, np.int64),
    )


def pressure_forces(facets: Facets, waves: WaveSeries, body: int, signals: Floats, motion: Floats) -> Floats:
    """`pressure_on` a body for each row of its `signals`. motion: a heave and a rotation vector, or rows."""
    motions = np.broadcast_to(motion, (len(signals), 4)).copy()
    return _for_each(facets, waves, body, np.ascontiguousarray(signals), motions, scratch_for(facets, waves))


def linear_forces(facets: Facets, waves: WaveSeries, body: int, steps: Floats) -> Floats:
    """At rest, the change of `pressure_on` with each signal, shape (force, signal). The `steps` are small."""
    forces = pressure_forces(facets, waves, body, np.vstack([np.diag(steps), -np.diag(steps)]), np.zeros(4))
    return np.asarray((forces[: len(steps)] - forces[len(steps) :]).T / (2 * steps))


def wave_forces(facets: Facets, waves: WaveSeries, body: int, step: float) -> Complexes:
    """The same per metre of each wave, shape (force, wave)."""
    parts = linear_forces(facets, waves, body, np.full(len(waves.across), step))
    return np.asarray(parts[:, ::2] - 1j * parts[:, 1::2])


@kernel
def _for_each(
    facets: Facets, waves: WaveSeries, body: int, signals: Floats, motions: Floats, scratch: Scratch
) -> Floats:
    forces = np.empty((len(signals), 3))
    for row in range(len(signals)):
        rotation = rotation_by((motions[row, 1], motions[row, 2], motions[row, 3]))
        lift, moment = pressure_on(facets, waves, body, signals[row], 0, motions[row, 0], rotation, scratch)
        forces[row, 0], forces[row, 1], forces[row, 2] = lift, moment[0], moment[1]
    return forces


@inner_loop
def pressure_on(
    facets: Facets,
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
    start, end = facets.starts[body, 0], facets.starts[body + 1, 0]
    up, follow, series = rotation[2], facets.follow[body], scratch.series
    level, upright = -facets.heights[body] - heave, math.sqrt(up[1] ** 2 + up[2] ** 2)
    cos, sin = (up[2] / upright, up[1] / upright) if upright > 0 else (1.0, 0.0)
    along_x, along_y = (upright, -up[0] * sin, -up[0] * cos), (0.0, cos, -sin)
    if len(waves.across):
        along = scaled(1 / waves.reach, plus(scaled(waves.along_x, along_x), scaled(waves.along_y, along_y)))
        roll, pitch = math.atan2(sin, cos), math.atan2(-up[0], upright)
        shift = waves.along_x * (follow[0, 0] * roll + follow[0, 1] * pitch)
        shift += waves.along_y * (follow[1, 0] * roll + follow[1, 1] * pitch)
        places, depths = (along, shift / waves.reach), (scaled(-1.0, up), level)
        if len(waves.down_powers):
            _heads_by_powers(
                facets.points,
                start,
                waves,
                signal[first:],
                places,
                depths,
                scratch.heads[start:end],
                scratch.rows,
            )
        else:
            _mix(waves.across, signal[first:], series)
            for chunk in range(start, end, _CHUNK):
                heads = scratch.heads[chunk : min(chunk + _CHUNK, end)]
                _project(facets.points, chunk, depths, heads)
                _project(facets.points, chunk, places, scratch.rows[0, : len(heads)])
                _add_waves(waves, series, heads, scratch.rows)
    else:
        slope = plus(scaled(signal[first + 1], along_x), scaled(signal[first + 2], along_y))
        depths = (minus(slope, up), level + signal[first])
        _project(facets.points, start, depths, scratch.heads[start:end])
    _follow_waterline(facets, body, scratch)
    force, moment = _pressed(facets, body, scratch)
    surge, sway = dot(along_x, force), dot(along_y, force)
    on_roll, on_pitch = follow[0, 0] * surge + follow[1, 0] * sway, follow[0, 1] * surge + follow[1, 1] * sway
    x, y, _ = turned(rotation, plus(moment, turned_back((along_x, along_y, up), (on_roll, on_pitch, 0.0))))
    return dot(up, force), (x, y, 0.0)


@inner_loop
def _project(points: Singles, start: int, function: Linear, out: Singles) -> None:
    x, y, z = points[0, start:], points[1, start:], points[2, start:]
    for i in range(len(out)):
        out[i] = _linear(function, x[i], y[i], z[i])


@inner_loop
def _linear(function: Linear, x: np.float32, y: np.float32, z: np.float32) -> np.float32:
    (a, b, c), constant = function
    return np.float32(constant) + np.float32(a) * x + np.float32(b) * y + np.float32(c) * z


@inner_loop
def _heads_by_powers(
    points: Singles,
    start: int,
    waves: WaveSeries,
    signal: Floats,
    places: Linear,
    depths: Linear,
    heads: Singles,
    rows: Singles,
) -> None:
    """What `_add_waves` gives, for short series. In one loop the processor would wait on each corner."""
    across, down = waves.across_powers, waves.down_powers
    low, middle, high = _cubic(across, signal, 0), _cubic(across, signal, 4), _cubic(across, signal, 8)
    near, far = (down[0], down[1], down[2], down[3]), (down[4], down[5], down[6], down[7])
    per_depth = np.float32(waves.per_depth)
    scale = np.float32(waves.depth_scale)
    stretch = np.float32(waves.stretch)
    zero, one = np.float32(0), np.float32(1)
    elevations, deeps = rows[0], rows[1]
    for chunk in range(0, len(heads), _CHUNK):
        x, y, z = points[0, start + chunk :], points[1, start + chunk :], points[2, start + chunk :]
        own = heads[chunk : chunk + _CHUNK]
        for i in range(len(own)):
            place = _linear(places, x[i], y[i], z[i])
            own[i], deeps[i] = _linear(depths, x[i], y[i], z[i]), place
        for i in range(len(own)):
            place = deeps[i]
            fourth = (place * place) * (place * place)
            elevations[i] = _at(low, place) + fourth * (_at(middle, place) + fourth * _at(high, place))
        if per_depth == 0:  # deep water is not stretched
            for i in range(len(own)):
                head = own[i] + elevations[i]
                own[i], deeps[i] = head, min(stretch * max(head, zero) / (max(head, zero) + scale) - one, one)
        else:
            for i in range(len(own)):
                elevation, head = elevations[i], own[i] + elevations[i]
                column, depth = max(one + elevation * per_depth, np.float32(_DRY_TROUGH)), max(head, zero)
                own[i], elevations[i] = head, elevation / column
                deeps[i] = min(stretch * depth / (depth + scale * column) - one, one)
        for i in range(len(own)):
            deep = deeps[i]
            decay = _at(near, deep) + (deep * deep) * (deep * deep) * _at(far, deep)
            own[i] *= max(one + decay * elevations[i], np.float32(_LEAST_FACTOR))


@inner_loop
def _cubic(powers: Floats, signal: Floats, first: int) -> Cubic:
    """Four powers of the elevation."""
    a = b = c = d = 0.0
    for row in range(len(powers)):
        a, b = a + signal[row] * powers[row, first], b + signal[row] * powers[row, first + 1]
        c, d = c + signal[row] * powers[row, first + 2], d + signal[row] * powers[row, first + 3]
    return np.float32(a), np.float32(b), np.float32(c), np.float32(d)


@inner_loop
def _at(cubic: Cubic, x: np.float32) -> np.float32:
    return cubic[0] + x * (cubic[1] + x * (cubic[2] + x * cubic[3]))


@inner_loop
def _mix(across: Floats, signal: Floats, series: Floats) -> None:
    """The `series` of each a at one instant."""
    for r in range(series.shape[0]):
        for low in range(0, series.shape[1], _TERMS):
            a = b = c = d = 0.0
            for row in range(len(across)):
                share, terms = signal[row], across[row, r, low:]
                a = a + share * terms[0]
                b = b + share * terms[1]
                c = c + share * terms[2]
                d = d + share * terms[3]
            series[r, low], series[r, low + 1], series[r, low + 2], series[r, low + 3] = a, b, c, d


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
def _follow_waterline(facets: Facets, body: int, scratch: Scratch) -> None:
    """Bring the list of cut triangles up to date, round each corner that has become wet or dry."""
    start, end, first = facets.starts[body, 0], facets.starts[body + 1, 0], facets.starts[body, 1]
    heads = scratch.heads[start:end]
    own = scratch.wet[0, start:end]
    is_wet = scratch.wet[0]
    was_wet = scratch.wet[1]
    words, cut, slots, last = scratch.words, scratch.cut, scratch.slots, first + scratch.cut_counts[body] - 1
    points, shapes = facets.points, scratch.shapes
    for i in range(len(heads)):
        own[i] = heads[i] > np.float32(0)
    for word in range(np.uint64(start // _WORD), np.uint64(end // _WORD)):
        if words[0, word] == words[1, word]:
            continue
        for corner in range(word * np.uint64(_WORD), (word + np.uint64(1)) * np.uint64(_WORD)):
            if is_wet[corner] == was_wet[corner]:
                continue
            for entry in range(facets.around_starts[corner], facets.around_starts[corner + np.uint64(1)]):
                t = facets.around[entry]
                a, b, c, slot = (
                    facets.triangles[t, 0],
                    facets.triangles[t, 1],
                    facets.triangles[t, 2],
                    slots[t],
                )
                if is_wet[a] == is_wet[c] and is_wet[a] != is_wet[b]:
                    a, b = b, a
                elif is_wet[a] == is_wet[b]:
                    a, c = c, a
                if is_wet[a] != is_wet[b]:
                    if slot < 0:
                        last += 1
                        slot = slots[t] = last
                    cut[slot, 0], cut[slot, 1], cut[slot, 2], cut[slot, 3] = a, b, c, t
                    for axis in range(3):
                        shapes[axis, slot], shapes[3 + axis, slot] = points[axis, a], points[axis, b]
                        shapes[6 + axis, slot], shapes[9 + axis, slot] = (
                            points[axis, c],
                            facets.areas[t, axis],
                        )
                elif slot >= 0:  # the last of the list takes its place
                    for column in range(4):
                        cut[slot, column] = cut[last, column]
                    for row in range(len(shapes)):
                        shapes[row, slot] = shapes[row, last]
                    slots[cut[last, 3]], slots[t], last = slot, -1, last - 1
        words[1, word] = words[0, word]
    scratch.cut_counts[body] = last + 1 - first


@inner_loop
def _pressed(facets: Facets, body: int, scratch: Scratch) -> tuple[Vector, Vector]:
    """The force and the moment of the heads where they are positive.

    The corners' weights give that for all the triangles that are wholly wet or dry. The others are mended.
    """
    start, end, first = facets.starts[body, 0], facets.starts[body + 1, 0], facets.starts[body, 1]
    weights, heads, own, zero = facets.weights, scratch.heads, scratch.heads[start:end], np.float32(0)
    w0, w1, w2 = weights[0, start:], weights[1, start:], weights[2, start:]
    w3, w4, w5 = weights[3, start:], weights[4, start:], weights[5, start:]
    fx = fy = fz = mx = my = mz = zero
    for i in range(len(own)):
        head = max(own[i], zero)
        fx, fy, fz = fx + head * w0[i], fy + head * w1[i], fz + head * w2[i]
        mx, my, mz = mx + head * w3[i], my + head * w4[i], mz + head * w5[i]
    force, moment = _doubles(fx, fy, fz), _doubles(mx, my, mz)
    last, cut, rows = first + scratch.cut_counts[body], scratch.cut, scratch.rows
    for chunk in range(first, last, _CHUNK):
        count, corners = min(last - chunk, _CHUNK), cut[chunk:]
        for i in range(count):
            rows[0, i], rows[1, i], rows[2, i] = (
                heads[corners[i, 0]],
                heads[corners[i, 1]],
                heads[corners[i, 2]],
            )
        more_force, more_moment = _mended(scratch.shapes, chunk, count, rows)
        force, moment = plus(force, more_force), plus(moment, more_moment)
    return force, moment


@inner_loop
def _mended(shapes: Singles, first: int, count: int, heads: Singles) -> tuple[Vector, Vector]:
    """What the weights miss of some cut triangles. heads: at their three corners (rows)."""
    fx = fy = fz = mx = my = mz = np.float32(0)
    for i in range(count):
        slot, a, b, c = np.uint64(first + i), heads[0, i], heads[1, i], heads[2, i]
        # The tip at the odd corner is all that is wet, or else all that is dry.
        to_b, to_c = a / (a - b), a / (a - c)
        size, tip = abs(a) * np.float32(1 / 12), to_b * to_c
        at_a = size * (tip * (np.float32(4) - to_b - to_c) - np.float32(2))
        at_b, at_c = size * (tip * to_b - np.float32(1)), size * (tip * to_c - np.float32(1))
        px = at_a * shapes[0, slot] + at_b * shapes[3, slot] + at_c * shapes[6, slot]
        py = at_a * shapes[1, slot] + at_b * shapes[4, slot] + at_c * shapes[7, slot]
        pz = at_a * shapes[2, slot] + at_b * shapes[5, slot] + at_c * shapes[8, slot]
        mean, ax, ay, az = at_a + at_b + at_c, shapes[9, slot], shapes[10, slot], shapes[11, slot]
        fx, fy, fz = fx - mean * ax, fy - mean * ay, fz - mean * az
        mx, my, mz = mx - py * az + pz * ay, my - pz * ax + px * az, mz - px * ay + py * ax
    return _doubles(fx, fy, fz), _doubles(mx, my, mz)


@inner_loop
def _doubles(x: np.float32, y: np.float32, z: np.float32) -> Vector:
    return np.float64(x), np.float64(y), np.float64(z)
