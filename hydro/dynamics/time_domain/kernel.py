"""The compiled inner loops of the simulation: the pressure on the wetted hull, and the steps in time.

A verdict tries millions of steps, which neither NumPy's cost per call nor SciPy's integrators can bear.
Vectors are tuples, so that nothing is allocated in a step.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hydro.core.arrays import Floats
from hydro.core.compiled import compiled
from hydro.core.rigid_body import DOFS, HEAVE, PITCH, ROLL, SURGE, SWAY

_inner_loop = compiled(nogil=True, fastmath=True, error_model="numpy")

MODES = len(DOFS)
# The columns of the signals that drive a run. From WAVES on come the real and imaginary part of each wave.
TILT, LOADS, WIND, HEAD, SLOPE_X, SLOPE_Y, FORCES = range(7)
WAVES = FORCES + MODES
LEVELS = 24

_STABLE_STEP = 2.0  # times the fastest rate; the method is stable up to about 2.6
_DRY_TROUGH = 1e-3  # of the depth: no water is left under such a trough, so nothing is stretched further

Indices = NDArray[np.uint32]  # without a sign, so that no lookup has to test for one
Vector = tuple[float, float, float]


class Skin(NamedTuple):
    """A closed surface (m): points, the triangles' corners, and their outward vector areas."""

    points: Floats
    triangles: Indices
    areas: Floats


class PressureTable(NamedTuple):
    """The pressure over ρg of long-crested waves that travel along a horizontal unit vector.

    heads: per unit of each wave's column of the signals, shape (column, place × level). The places lie
        `spacing` apart from -`reach` to `reach` (m). Level i lies `deepest`·(i / (LEVELS - 1))² under the
        surface.
    wavenumber: the typical one (1/m), which gives the pressure's curvature between two levels.
    per_depth: one over the water's depth (1/m).
    """

    along_x: float
    along_y: float
    reach: float
    spacing: float
    deepest: float
    wavenumber: float
    per_depth: float
    heads: Floats


class Afloat(NamedTuple):
    """A hull in SI units. Points are from its centre of gravity, along the water axes at rest.

    height: of the centre of gravity above still water.
    follow: the surge and sway (rows) that go with a unit of roll and of pitch. A wave's pressure is taken
        at that place, so that a slow drift does not shift the wave's phase.
    tanks: the corners of each tank, shape (tank, corner, xyz); `tank` is the skin of any one.
    liquids: for each tank the liquid's volume, its weight per volume, and its first moment when upright.
    """

    skin: Skin
    height: float
    weight_density: float
    follow: Floats
    tanks: Floats
    tank: Indices
    tank_areas: Floats
    liquids: Floats


class Dynamics(NamedTuple):
    """The rest of the equation of motion.

    starts, columns, values: the linear terms of the state's rate, as a compressed sparse matrix.
    mobility: the inverse of the inertia.
    tilt_input: how a sump's tilt drives the states.
    weight, weight_moment: of people and hose (N), and times their place (N·m).
    pull: a horizontal force times its arm (N·m). It acts along `towards`, as the wind's moment does.
    fastest: the largest rate of the linear terms (1/s).
    """

    starts: Indices
    columns: Indices
    values: Floats
    mobility: Floats
    quadratic: Floats
    tilt_input: Floats
    weight: float
    weight_moment: Vector
    pull: Vector
    wind: float
    towards: Vector
    deck_normal: Vector
    fastest: float


@_inner_loop
def _rotation(roll: float, pitch: float) -> tuple[Vector, Vector, Vector]:
    ch, sh, ct, st = math.cos(roll), math.sin(roll), math.cos(pitch), math.sin(pitch)
    return (ct, st * sh, st * ch), (0.0, ch, -sh), (-st, ct * sh, ct * ch)


@_inner_loop
def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@_inner_loop
def _turned(rotation: tuple[Vector, Vector, Vector], a: Vector) -> Vector:
    return _dot(rotation[0], a), _dot(rotation[1], a), _dot(rotation[2], a)


@_inner_loop
def _pressed(points: Floats, triangles: Indices, areas: Floats, heads: Floats) -> tuple[Vector, Vector]:
    """Force and moment of a pressure that is linear on each triangle, and acts where it is positive."""
    fx = fy = fz = mx = my = mz = 0.0
    for t in range(len(triangles)):
        a, b, c = triangles[t, 0], triangles[t, 1], triangles[t, 2]
        ha, hb, hc = heads[a], heads[b], heads[c]
        wet = (ha > 0) + (hb > 0) + (hc > 0)
        if wet == 0:
            continue
        mean = wa = wb = wc = 0.0  # the mean pressure, and each corner's weight in its moment
        if wet > 1:
            total = ha + hb + hc
            mean, wa, wb, wc = total / 3, (ha + total) / 12, (hb + total) / 12, (hc + total) / 12
        if wet < 3:
            # The tip at the odd corner is all that is wet, or else it is taken from the whole.
            if (hb > 0) == (wet == 1):
                a, b, ha, hb, wa, wb = b, a, hb, ha, wb, wa
            elif (hc > 0) == (wet == 1):
                a, c, ha, hc, wa, wc = c, a, hc, ha, wc, wa
            to_b, to_c = ha / (ha - hb), ha / (ha - hc)
            tip = abs(ha) * to_b * to_c / 12
            mean += 4 * tip
            wa, wb, wc = wa + tip * (4 - to_b - to_c), wb + tip * to_b, wc + tip * to_c
        x = wa * points[a, 0] + wb * points[b, 0] + wc * points[c, 0]
        y = wa * points[a, 1] + wb * points[b, 1] + wc * points[c, 1]
        z = wa * points[a, 2] + wb * points[b, 2] + wc * points[c, 2]
        ax, ay, az = areas[t, 0], areas[t, 1], areas[t, 2]
        fx, fy, fz = fx - mean * ax, fy - mean * ay, fz - mean * az
        mx, my, mz = mx - y * az + z * ay, my - z * ax + x * az, mz - x * ay + y * ax
    return (fx, fy, fz), (mx, my, mz)


@_inner_loop
def _wave_heads(waves: PressureTable, signal: Floats, along: Floats, z: Floats, table: Floats) -> None:
    """Turn the heights `z` into pressures over ρg, which are negative above the water.

    Wheeler's stretching maps the real column of water, from the bottom -h to the surface η, onto the still
    one: z' = (z - η)·h / (h + η). So the pressure at the surface is exactly zero.
    """
    table[:] = 0.0
    for column in range(len(waves.heads)):
        amplitude, unit = signal[WAVES + column], waves.heads[column]
        for i in range(len(table)):
            table[i] += amplitude * unit[i]
    reach, per_metre, last = waves.reach, 1 / waves.spacing, len(table) // LEVELS - 1.000001
    squares = (LEVELS - 1) ** 2 / waves.deepest
    bend = (waves.wavenumber / squares) ** 2 / 2
    for i in range(len(z)):
        place = min(max((along[i] + reach) * per_metre, 0.0), last)
        before, share = np.uint64(place) * np.uint64(LEVELS), place - int(place)
        after, one = before + np.uint64(LEVELS), np.uint64(1)
        elevation = table[before] + share * (table[after] - table[before])
        stretched = squares / max(1 + elevation * waves.per_depth, _DRY_TROUGH)
        square = min(max(elevation - z[i], 0.0) * stretched, (LEVELS - 1.000001) ** 2)
        level = np.uint64(math.sqrt(square))
        before, after = before + level, after + level
        upper = table[before] + share * (table[after] - table[before])
        lower = table[before + one] + share * (table[after + one] - table[before + one])
        if z[i] >= elevation:
            z[i] = (elevation - z[i]) * max(1 - (upper - lower) * stretched, 0.5)
        else:
            gap, under = 2 * float(level) + 1, square - float(level) ** 2
            z[i] = (upper + (lower - upper) * under / gap) * (1 - bend * under * (gap - under)) - z[i]


@_inner_loop
def liquid_moment(
    corners: Floats, triangles: Indices, areas: Floats, up: Vector, volume: float, heads: Floats
) -> Vector:
    """The moment about a tank's centre of its liquid's weight, over its weight per volume."""
    reach = 0.0
    for i in range(len(corners)):
        reach = max(reach, _dot(up, (corners[i, 0], corners[i, 1], corners[i, 2])))
    low, high, at_low, at_high, level = -reach, reach, -volume, 0.0, reach
    for step in range(60):
        for i in range(len(corners)):
            heads[i] = level - _dot(up, (corners[i, 0], corners[i, 1], corners[i, 2]))
        force, (x, y, z) = _pressed(corners, triangles, areas, heads)
        excess = _dot(up, force) - volume
        if abs(excess) < 1e-10 * volume:
            break
        if step == 0:
            at_high = excess
        elif (excess > 0) == (at_high > 0):  # the Illinois form of false position
            high, at_high, at_low = level, excess, at_low / 2
        else:
            low, at_low, high, at_high = high, at_high, level, excess
        level = (low * at_high - high * at_low) / (at_high - at_low)
    return -x, -y, -z


@_inner_loop
def workspace(hull: Afloat, waves: PressureTable) -> Floats:
    return np.empty(2 * len(hull.skin.points) + hull.tanks.shape[1] + waves.heads.shape[1])


@_inner_loop
def responses(hull: Afloat, waves: PressureTable, signals: Floats, position: Floats) -> Floats:
    """`buoyancy` at one heave, roll and pitch for each row of `signals`."""
    forces, work = np.empty((len(signals), 3)), workspace(hull, waves)
    for row in range(len(signals)):
        forces[row] = buoyancy(hull, waves, signals[row], position[0], position[1], position[2], work)
    return forces


@_inner_loop
def buoyancy(
    hull: Afloat, waves: PressureTable, signal: Floats, heave: float, roll: float, pitch: float, work: Floats
) -> Vector:
    """What the water's pressure and the tanks do to heave (N), roll and pitch (N·m).

    work: from `workspace`.
    """
    rotation, points, follow = _rotation(roll, pitch), hull.skin.points, hull.follow
    surge, sway = follow[0, 0] * roll + follow[0, 1] * pitch, follow[1, 0] * roll + follow[1, 1] * pitch
    count, height, along_x, along_y = len(points), hull.height + heave, waves.along_x, waves.along_y
    head, slope_x, slope_y = signal[HEAD], signal[SLOPE_X], signal[SLOPE_Y]
    has_waves = len(waves.heads) > 0
    for i in range(count):
        x, y, z = _turned(rotation, (points[i, 0], points[i, 1], points[i, 2]))
        work[i] = z + height if has_waves else head + slope_x * x + slope_y * y - z - height
        work[count + i] = (x + surge) * along_x + (y + sway) * along_y
    if has_waves:
        table = work[len(work) - waves.heads.shape[1] :]
        _wave_heads(waves, signal, work[count : 2 * count], work[:count], table)
    force, moment = _pressed(points, hull.skin.triangles, hull.skin.areas, work)
    (fx, fy, fz), (_, about_y, _) = _turned(rotation, force), _turned(rotation, moment)
    weight = hull.weight_density
    on_roll = weight * (moment[0] + follow[0, 0] * fx + follow[1, 0] * fy)
    on_pitch = weight * (about_y + follow[0, 1] * fx + follow[1, 1] * fy)
    for i in range(len(hull.liquids)):
        volume, density, x, y, z = hull.liquids[i]
        moment = liquid_moment(hull.tanks[i], hull.tank, hull.tank_areas[i], rotation[2], volume, work)
        x, y, _ = _turned(rotation, (x, y, z))
        on_roll += density * (moment[0] + y * rotation[0][0])
        on_pitch += density * (_dot(rotation[1], moment) - x)
    return weight * fz, on_roll, on_pitch


@_inner_loop
def rate_of(dynamics: Dynamics, pressure: Vector, signal: Floats, state: Floats, rate: Floats) -> None:
    """Fill `rate` for a state of six motions, their speeds, and the water's states, given its `buoyancy`."""
    starts, columns, values, tilt_input = (
        dynamics.starts,
        dynamics.columns,
        dynamics.values,
        dynamics.tilt_input,
    )
    for row in range(len(state)):
        total = tilt_input[row] * signal[TILT]
        for entry in range(starts[row], starts[row + 1]):
            total += values[entry] * state[columns[entry]]
        rate[row] = total
    lift, on_roll, on_pitch = pressure
    rotation, loads = _rotation(state[ROLL], state[PITCH]), signal[LOADS]
    x, y, _ = _turned(rotation, dynamics.weight_moment)
    couple = loads * _dot(rotation[2], dynamics.pull) + signal[WIND] * dynamics.wind
    for mode in range(MODES):
        speed = state[MODES + mode]
        force = signal[FORCES + mode] - dynamics.quadratic[mode] * speed * abs(speed)
        if mode == HEAVE:
            force += lift - loads * dynamics.weight
        elif mode == ROLL:
            force += on_roll - (loads * y + couple * dynamics.towards[SWAY]) * rotation[0][0]
        elif mode == PITCH:
            force += on_pitch + loads * x + couple * dynamics.towards[SURGE]
        for row in range(MODES):
            rate[MODES + row] += dynamics.mobility[row, mode] * force


@_inner_loop
def march(
    dynamics: Dynamics,
    hull: Afloat,
    waves: PressureTable,
    signals: Floats,
    steps: Floats,
    state: Floats,
    observed: Floats,
    least_upright: float,
) -> Floats:
    """Advance `state` by the Runge-Kutta-Nyström method; return `observed`·state after each step.

    signals: at the start, the middle and the end of each step, shape (step, 3, column).
    least_upright: the cosine of the deck's inclination at which the run ends early.
    """
    size, record = len(state), np.empty((len(steps), len(observed)))
    work, halfway, pressure = workspace(hull, waves), np.empty(MODES), (0.0, 0.0, 0.0)
    signal, rate, trial, total = np.empty(signals.shape[2]), np.zeros(size), np.empty(size), np.empty(size)
    for index in range(len(steps)):
        fastest = dynamics.fastest
        for mode in range(MODES):
            drag = dynamics.quadratic[mode] * dynamics.mobility[mode, mode]
            speed = abs(state[MODES + mode]) + steps[index] * abs(rate[MODES + mode])
            fastest = max(fastest, 4 * drag * speed)
        parts = max(math.ceil(steps[index] * fastest / _STABLE_STEP), 1)
        step = steps[index] / parts
        for part in range(parts):
            for stage, (ahead, weight) in enumerate(((0.0, 1.0), (0.5, 2.0), (0.5, 2.0), (1.0, 1.0))):
                t = (part + ahead) / parts
                for column in range(len(signal)):
                    start, middle, end = (
                        signals[index, 0, column],
                        signals[index, 1, column],
                        signals[index, 2, column],
                    )
                    signal[column] = (1 - 2 * t) * (start * (1 - t) - end * t) + 4 * t * (1 - t) * middle
                for i in range(size):
                    trial[i] = state[i] + ahead * step * rate[i]
                if stage in (1, 2):  # both at one place, so that one sum of the pressure serves
                    for mode in range(MODES):
                        if stage == 1:
                            halfway[mode] = trial[mode] + step * step / 8 * rate[MODES + mode]
                        trial[mode] = halfway[mode]
                if stage != 2:
                    pressure = buoyancy(hull, waves, signal, trial[HEAVE], trial[ROLL], trial[PITCH], work)
                rate_of(dynamics, pressure, signal, trial, rate)
                for i in range(size):
                    total[i] = weight * rate[i] + (total[i] if stage else 0.0)
            for i in range(size):
                state[i] += step * total[i] / 6
        for row in range(len(observed)):
            value = 0.0
            for i in range(size):
                value += observed[row, i] * state[i]
            record[index, row] = value
        if _dot(_rotation(state[ROLL], state[PITCH])[2], dynamics.deck_normal) < least_upright:
            return record[: index + 1]
    return record
