"""Joints and springs, between two bodies or between a body and the shore.

A connection's opening g is the shift and the turn of its first body against its second. Its six directions
are the water axes at the time of fastening, and they turn with the second body. The connection carries

    μ = K·g + D·ġ + Hᵀλ,

where H·g = 0 is what it holds and λ are the reactions. The bodies feel -(∂g/∂q)ᵀμ.
"""

from dataclasses import dataclass, field, replace
from typing import ClassVar

import numpy as np

from hydro.core.arrays import Floats, Record, Records
from hydro.core.compiled import inner
from hydro.core.rigid_body import ROLL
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
    rotation_vector,
    scaled,
    transposed,
    turn_rate,
    turned,
    turned_back,
    vector,
    vector_at,
)
from hydro.geometry.pose import Placement
from hydro.mechanics.frames import MODES, SHORE, BodyFrame, arm_to, frame_of, moved

Pair = tuple[Vector, Vector]  # a shift and a turn, or a force and a moment
STILL: Pair = (ZERO, ZERO)

_STEP = 1e-5  # rad, of the differences that give how the directions turn


def _nothing() -> Floats:
    return np.zeros((MODES, MODES))


@dataclass(frozen=True, eq=False)
class Connection:
    """point, other_point: where it is fastened to `body` and to `other` (m, their hull axes).

    rotation, other_rotation: of those two at the time of fastening.
    held: the rows H. stiffness, damping: K and D.
    """

    name: str
    body: int
    other: int
    point: Floats
    other_point: Floats
    rotation: Floats
    other_rotation: Floats
    held: Floats = field(default_factory=lambda: np.zeros((0, MODES)))
    stiffness: Floats = field(default_factory=_nothing)
    damping: Floats = field(default_factory=_nothing)

    row: ClassVar[np.dtype[np.void]] = np.dtype(
        [("body", int), ("other", int), ("point", float, 3), ("other_point", float, 3)]
        + [(name, float, (3, 3)) for name in ("rotation", "other_rotation")]
        + [(name, float, (MODES, MODES)) for name in ("held_rows", "stiffness", "damping")]
        + [("held_count", int), ("has_damper", int)]
    )

    @classmethod
    def fastened(
        cls, name: str, frames: Records, body: int, other: int, point: Floats, **law: Floats
    ) -> "Connection":
        """Unloaded, with the bodies where they are now. point: in water axes."""
        points = [point, point]
        rotations = [np.eye(3), np.eye(3)]
        for side, end in enumerate((body, other)):
            if end != SHORE:
                rotations[side] = frames["rotation"][end].copy()
                points[side] = (point - frames["position"][end]) @ rotations[side] + frames["pivot"][end]
        return cls(name, body, other, points[0], points[1], rotations[0], rotations[1], **law)

    def seen_from(self, axes: Placement) -> "Connection":
        """The same connection to the shore in other water axes."""
        rotation = self.other_rotation @ axes.rotation
        return replace(self, other_point=axes.to_own(self.other_point), other_rotation=rotation)

    @property
    def held_count(self) -> int:
        return len(self.held)

    @property
    def has_damper(self) -> bool:
        return bool(self.damping.any())

    @property
    def held_rows(self) -> Floats:
        return np.pad(self.held, ((0, MODES - len(self.held)), (0, 0)))


@inner
def _geometry(joint: Record, first: BodyFrame, second: BodyFrame) -> tuple[Pair, Pair, Matrix]:
    """The opening; the arms from both pivots to the first body's point; and the turn of the second body."""
    arm = arm_to(first, vector(joint.point))
    other_arm = minus(plus(first.position, arm), second.position)
    turn = product(first.rotation, transposed(matrix(joint.rotation)))
    axes = product(second.rotation, transposed(matrix(joint.other_rotation)))
    shift = turned_back(axes, minus(other_arm, arm_to(second, vector(joint.other_point))))
    return (shift, rotation_vector(product(transposed(axes), turn))), (arm, other_arm), axes


@inner
def opening_of(joint: Record, frames: Records) -> Pair:
    return _geometry(joint, frame_of(frames, joint.body), frame_of(frames, joint.other))[0]


@inner
def _speeds_of(speeds: Floats, body: int) -> Pair:
    if body == SHORE:
        return STILL
    return vector_at(speeds, MODES * body), vector_at(speeds, MODES * body + 3)


@inner
def opening_rate(joint: Record, frames: Records, speeds: Floats, ahead: float) -> Pair:
    """ġ at the bodies' `speeds`, after they have kept those speeds for a time `ahead` (s)."""
    own, other = _speeds_of(speeds, joint.body), _speeds_of(speeds, joint.other)
    first = moved(frame_of(frames, joint.body), scaled(ahead, own[0]), scaled(ahead, own[1]))
    second = moved(frame_of(frames, joint.other), scaled(ahead, other[0]), scaled(ahead, other[1]))
    return _rate(joint, first, second, (own, other))


@inner
def _rate(joint: Record, first: BodyFrame, second: BodyFrame, speeds: tuple[Pair, Pair]) -> Pair:
    (speed, spin), (other_speed, other_spin) = speeds
    (_, turn), (arm, other_arm), axes = _geometry(joint, first, second)
    sliding = minus(plus(speed, cross(spin, arm)), plus(other_speed, cross(other_spin, other_arm)))
    return turned_back(axes, sliding), turn_rate(turn, turned_back(axes, minus(spin, other_spin)))


@inner
def _carried(joint: Record, first: BodyFrame, second: BodyFrame, load: Pair) -> tuple[Pair, Pair]:
    """(∂g/∂q)ᵀμ on each of the two bodies, for μ = `load`."""
    (_, turn), (arm, other_arm), axes = _geometry(joint, first, second)
    force, moment = turned(axes, load[0]), turned(axes, turn_rate(scaled(-1.0, turn), load[1]))
    on_other = scaled(-1.0, force), scaled(-1.0, plus(cross(other_arm, force), moment))
    return (force, plus(cross(arm, force), moment)), on_other


@inner
def add_carried(joint: Record, frames: Records, load: Pair, factor: float, forces: Floats) -> None:
    """Add `factor` times (∂g/∂q)ᵀμ. With a row of H as the `load`, that is the gradient of what it holds."""
    on_bodies = _carried(joint, frame_of(frames, joint.body), frame_of(frames, joint.other), load)
    for side, body in enumerate((joint.body, joint.other)):
        if body != SHORE:
            accumulate(forces, MODES * body, scaled(factor, on_bodies[side][0]))
            accumulate(forces, MODES * body + 3, scaled(factor, on_bodies[side][1]))


@inner
def row_of(square: Floats, i: int) -> Pair:
    return (square[i, 0], square[i, 1], square[i, 2]), (square[i, 3], square[i, 4], square[i, 5])


@inner
def pair_dot(a: Pair, b: Pair) -> float:
    return dot(a[0], b[0]) + dot(a[1], b[1])


@inner
def times(square: Floats, pair: Pair) -> Pair:
    """A 6×6 matrix times six numbers."""
    force = (
        pair_dot(row_of(square, 0), pair),
        pair_dot(row_of(square, 1), pair),
        pair_dot(row_of(square, 2), pair),
    )
    moment = (
        pair_dot(row_of(square, 3), pair),
        pair_dot(row_of(square, 4), pair),
        pair_dot(row_of(square, 5), pair),
    )
    return force, moment


@inner
def add_elastic(joint: Record, frames: Records, forces: Floats, load: Floats) -> float:
    """The force of the spring. `load` becomes K·g."""
    opening = opening_of(joint, frames)
    elastic = times(joint.stiffness, opening)
    for i in range(3):
        load[i], load[3 + i] = elastic[0][i], elastic[1][i]
    add_carried(joint, frames, elastic, -1.0, forces)
    return pair_dot(opening, elastic) / 2


@inner
def _bodies_at(other: int) -> int:
    """How many bodies a connection to `other` joins."""
    return 1 if other == SHORE else 2


@inner
def add_stiffness(joint: Record, frames: Records, load: Floats, stiffness: Floats) -> None:
    """Add the stiffness of the spring, and that which the `load` μ gives as it is carried round."""
    carried, ends = (vector_at(load, 0), vector_at(load, 3)), (joint.body, joint.other)
    first, second = frame_of(frames, joint.body), frame_of(frames, joint.other)
    for side in range(_bodies_at(joint.other)):
        for mode in range(MODES):
            unit = (IDENTITY[mode], ZERO) if mode < ROLL else (ZERO, IDENTITY[mode - ROLL])
            rate = _rate(joint, first, second, (unit, STILL) if side == 0 else (STILL, unit))
            column = MODES * ends[side] + mode
            _add_to_column(
                stiffness, column, ends, 1.0, _carried(joint, first, second, times(joint.stiffness, rate))
            )
            for step in (_STEP, -_STEP):
                shift, turn = scaled(step, unit[0]), scaled(step, unit[1])
                if side == 0:
                    on_bodies = _carried(joint, moved(first, shift, turn), second, carried)
                else:
                    on_bodies = _carried(joint, first, moved(second, shift, turn), carried)
                _add_to_column(stiffness, column, ends, 0.5 / step, on_bodies)


@inner
def _add_to_column(
    stiffness: Floats, column: int, ends: tuple[int, int], factor: float, loads: tuple[Pair, Pair]
) -> None:
    for side in range(_bodies_at(ends[1])):
        for mode in range(MODES):
            stiffness[MODES * ends[side] + mode, column] += factor * loads[side][mode // 3][mode % 3]


@inner
def fill_constraints(joints: Records, frames: Records, gradients: Floats, misfits: Floats) -> None:
    """For all that the joints hold, H·∂g/∂q as the rows of `gradients`, and H·g."""
    row = 0
    for number in range(len(joints)):
        joint = joints[number]
        if joint.held_count:
            opening = opening_of(joint, frames)
            for own in range(joint.held_count):
                for column in range(gradients.shape[1]):
                    gradients[row, column] = 0.0
                add_carried(joint, frames, row_of(joint.held_rows, own), 1.0, gradients[row])
                misfits[row] = pair_dot(row_of(joint.held_rows, own), opening)
                row += 1


@inner
def add_reactions(joints: Records, reactions: Floats, loads: Floats) -> None:
    """Add Hᵀλ to the load of each joint."""
    row = 0
    for number in range(len(joints)):
        joint = joints[number]
        for own in range(joint.held_count):
            for mode in range(MODES):
                loads[number, mode] += joint.held_rows[own, mode] * reactions[row]
            row += 1
