"""Where the bodies are, and how a force on one of them is counted.

Each body has six coordinates: the shift of its pivot and a small turn about it, both along the water axes.
A law adds to `forces`, which holds each body's force and its moment about the pivot. If `stiffness` is not
empty, the law adds -∂forces/∂coordinates to it as well. It returns its potential energy (J).
"""

from typing import NamedTuple

import numpy as np

from hydro.core.arrays import Floats, Record, Records
from hydro.core.compiled import inner
from hydro.core.rigid_body import DOFS
from hydro.core.vectors import (
    IDENTITY,
    ZERO,
    Matrix,
    Vector,
    accumulate,
    cross,
    dot,
    matrix,
    minus,
    plus,
    product,
    put,
    rotation_by,
    turned,
    vector,
)

MODES = len(DOFS)
SHORE = -1  # in place of a body's number

FRAME = np.dtype([("rotation", float, (3, 3)), ("position", float, 3), ("pivot", float, 3)])


class BodyFrame(NamedTuple):
    """rotation: from hull axes to water axes. The `pivot` (hull axes) lies at `position` (water axes)."""

    rotation: Matrix
    position: Vector
    pivot: Vector


@inner
def frame_of(frames: Records, body: int) -> BodyFrame:
    if body == SHORE:
        return BodyFrame(IDENTITY, ZERO, ZERO)
    row = frames[body]
    return BodyFrame(matrix(row.rotation), vector(row.position), vector(row.pivot))


@inner
def set_frame(row: Record, rotation: Matrix, position: Vector) -> None:
    for i in range(3):
        for j in range(3):
            row.rotation[i, j] = rotation[i][j]
    put(row.position, 0, position)


@inner
def moved(frame: BodyFrame, shift: Vector, turn: Vector) -> BodyFrame:
    return BodyFrame(product(rotation_by(turn), frame.rotation), plus(frame.position, shift), frame.pivot)


@inner
def arm_to(frame: BodyFrame, point: Vector) -> Vector:
    """From the pivot to a `point` that is given in hull axes, along the water axes."""
    return turned(frame.rotation, minus(point, frame.pivot))


@inner
def add_force(forces: Floats, stiffness: Floats, body: int, arm: Vector, force: Vector) -> None:
    """A force that keeps its direction, while its `arm` turns with the body."""
    first = MODES * body
    accumulate(forces, first, force)
    accumulate(forces, first + 3, cross(arm, force))
    if len(stiffness):
        for i in range(3):
            stiffness[first + 3 + i, first + 3 + i] += dot(arm, force)
            for j in range(3):
                stiffness[first + 3 + i, first + 3 + j] -= arm[i] * force[j]


@inner
def add_spring(stiffness: Floats, body: int, arm: Vector, pushes: Vector, feels: Vector) -> None:
    """A spring at `arm`, whose force falls by `pushes` for each metre that it moves along `feels`."""
    rows, columns, first = (*pushes, *cross(arm, pushes)), (*feels, *cross(arm, feels)), MODES * body
    for i in range(MODES):
        for j in range(MODES):
            stiffness[first + i, first + j] += rows[i] * columns[j]
