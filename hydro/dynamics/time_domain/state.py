"""The arrays of a run in time, and what their rows and columns mean.

The state holds, in this order:

- the motion in each mode. For a body that is the shift of its centre of gravity and its rotation vector, both
  from rest and along the water axes;
- the speed in each mode, with the angular velocity along the same axes;
- the slow yaw of each body;
- the states of the water's memory, which `memory` keeps and advances during a run.

The water's linear forces hold for a hull at its heading of rest. So they act along axes that follow its slow
yaw. Axes that followed every swing would add a part of the drift force, which has its own signals.
"""

from typing import NamedTuple

import numpy as np

from hydro.core.arrays import Floats, Integers, Records
from hydro.core.compiled import inner
from hydro.core.rigid_body import ROLL
from hydro.core.vectors import (
    Matrix,
    Vector,
)
from hydro.dynamics.time_domain.pressure import Facets, Indices, Scratch, WaveSeries
from hydro.mechanics.frames import MODES

# The columns of the signals that drive a run. After the force in each mode come those of each hull's water,
# and last any drift force in each rigid mode, along the water axes.
GROUND_TILT, LOADS, WIND, FORCES = range(4)
PER_JOINT = MODES + 1  # columns of the record: its load, and the power of its damper

# Vectors and matrices are along the water axes at rest, and about the centre of gravity.
BODY = np.dtype(
    [
        ("first", int),  # mode
        ("mass", float),
        ("moment", float, 3),  # of the mass, which people aboard give it
        ("inertia", float, (3, 3)),
        ("rotation", float, (3, 3)),
        ("position", float, 3),
        ("pivot", float, 3),
        ("heading", float),
        ("bow", float, 2),  # the cosine and sine of the heading
        ("follows_in", float),  # the time (s) in which the slow yaw follows the yaw
        ("can_capsize", int),
    ]
)
CLOCK = np.dtype(
    [(name, int) for name in ("index", "part", "parts", "stage", "is_begun")]
    + [
        ("is_guided", int),  # this step, or at the first stage the last one
        ("step", float),
        ("guide_step", float),  # the length of the step that gave the `MISSED`, or 0
        ("memory_step", float),  # the length that the memory is set for
        ("time", float),
    ]
)


class Dynamics(NamedTuple):
    """The equation of motion, apart from the forces of `mechanics`. Modes are along each body's slow axes.

    free: the modes that can move. mass: all but that of the rigid bodies.
    starts, columns, values: a compressed sparse matrix. From the motions and the speeds, it gives the
        linear forces.
    inverse_mass: its diagonal at rest, which is the acceleration of each mode under its own unit force.
    independent: the combinations of what the joints hold that hold nothing twice.
    fastest: the largest rate (1/s).
    """

    bodies: Records
    free: Integers
    mass: Floats
    starts: Indices
    columns: Indices
    values: Floats
    quadratic: Floats
    inverse_mass: Floats
    independent: Floats
    fastest: float


class WetFacets(NamedTuple):
    """Without any facets, the hulls have the buoyancy of still water. `scratch` belongs to one run."""

    facets: Facets
    waves: WaveSeries
    scratch: Scratch


class Work(NamedTuple):
    """The arrays of one run. It can be paused at any stage, for a `control` force to be set.

    states: rows for the state without the memory. modal: rows with a number for each mode.
    rigid: the same for each rigid mode. held: the same for each thing that the joints hold.
    """

    clock: Records
    states: Floats
    modal: Floats
    rigid: Floats
    held: Floats
    signal: Floats
    frames: Records
    turns: Floats  # of each body from rest, and the cosine and sine of its slow heading
    pulls: Records
    peaks: Floats  # the largest tension of each line since the last row of the record
    loads: Floats
    factors: Floats  # of the mass matrix
    raw_gradients: Floats
    gradients: Floats
    responses: Floats  # the accelerations that a unit of each reaction gives
    schur: Floats
    unused: Floats


# The rows of `Work.states`, `Work.modal`, `Work.rigid` and `Work.held`.
STATE, TRIAL, RATE, TOTAL, PLACED, LINEAR = 0, 1, 2, 3, 4, 5
CONTROL, STATIC, FORCE, SOLVED, MISSED = range(5)
PUSHES, SPEEDS, SUMMED = range(3)
MISFITS, REACTIONS = range(2)
SLOW_COSINE, SLOW_SINE = 9, 10  # the columns of `Work.turns` that follow its 3×3 matrix


@inner
def vector_in(rows: Floats, row: int, first: int) -> Vector:
    return rows[row, first], rows[row, first + 1], rows[row, first + 2]


@inner
def put_vector(rows: Floats, row: int, first: int, a: Vector) -> None:
    rows[row, first], rows[row, first + 1], rows[row, first + 2] = a


@inner
def turn_of(turns: Floats, body: int) -> Matrix:
    return vector_in(turns, body, 0), vector_in(turns, body, 3), vector_in(turns, body, 6)


@inner
def slow_axes(turns: Floats, body: int) -> Matrix:
    """The turn from a body's slow axes to the water axes."""
    cos, sin = turns[body, SLOW_COSINE], turns[body, SLOW_SINE]
    return (cos, -sin, 0.0), (sin, cos, 0.0), (0.0, 0.0, 1.0)


@inner
def turn_modes(bodies: Records, turns: Floats, rows: Floats, row: int, offset: int, to_water: bool) -> None:
    """Turn the rigid modes in a row from the water axes to the slow ones, or back."""
    for number in range(len(bodies)):
        cos, sin = turns[number, SLOW_COSINE], turns[number, SLOW_SINE]
        if not to_water:
            sin = -sin
        for part in (0, ROLL):
            first = offset + bodies[number].first + part
            x, y = rows[row, first], rows[row, first + 1]
            rows[row, first], rows[row, first + 1] = cos * x - sin * y, sin * x + cos * y
