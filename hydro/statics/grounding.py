"""How a hull lies when it has touched the bottom and the water falls further.

The point that touches first does not slide. Each point that touches is pushed straight up, and is never
pulled down. The hull is free in heave, heel and trim. With the stiffness K and the forces F that are left, a
step d of those is the solution of

    minimise ½·dᵀK·d - Fᵀd,   such that   clearance + G·d ≥ 0 at every point

The multipliers of that problem are the forces of the bottom. It is solved as a problem of least distance,
by non-negative least squares.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hydro.core.arrays import Floats, Records
from hydro.core.errors import ConvergenceError
from hydro.core.results import Printed
from hydro.core.rigid_body import HEAVE, RESTORED
from hydro.mechanics.frames import FRAME
from hydro.mechanics.restraint import Restraint
from hydro.mechanics.system import System
from hydro.statics.body import FloatingBody
from hydro.statics.boundaries import Boundary
from hydro.statics.condition import MOST_TILT, pose_with_vertical

_MOST_STEPS = 2000
_TOLERANCE = 1e-8  # of a step, in radians and in sizes of the hull
_SOFTEST = 1e-3  # the scaled stiffness that stands in where nothing restores the hull


@dataclass(frozen=True, repr=False)
class Grounded(Printed):
    """The hull on the bottom at one level of the water, without the loads of [stability].

    Attributes
    ----------
    level
        Of the water, above that of the case (m).
    heel_deg
        About x; the +y side rises with a positive heel.
    trim_deg
        About y; the +x end sinks with a positive trim.
    slope_deg
        Of the deck, from heel and trim together.
    freeboard
        Of the deck edge (m); negative under water.
    reaction
        The weight that the bottom carries (N).
    line_share
        The largest tension in any line, over its breaking load.
    capsized
        Whether it has tipped over. The other fields are then for the hull on its side.
    """

    level: float
    heel_deg: float
    trim_deg: float
    slope_deg: float
    freeboard: float
    reaction: float
    line_share: float
    capsized: bool


class Grounding:
    """The positions of a single hull that just touches its `bottom` at the water `level` (m).

    deck: the points of its edge (m, hull axes).
    """

    def __init__(self, body: FloatingBody, bottom: Boundary, deck: Floats, level: float) -> None:
        self._body, self._bottom, self._deck, self._touches_at = body, bottom, deck, level
        gaps = (body.pose.to_water(bottom.points) @ bottom.normals.T + bottom.offsets).min(axis=1)
        pivot = bottom.points[gaps <= gaps.min() + 1e-9 * body.size].mean(axis=0)
        self._start = np.zeros(1, FRAME)
        self._start["rotation"], self._start["pivot"] = body.pose.rotation, pivot
        self._start["position"] = body.pose.to_water(pivot)

    @property
    def dry_at(self) -> float:
        """The level (m) at which the water has left the bottom under all of the hull."""
        places = self._body.pose.to_water(self._bottom.points)
        gaps = (places @ self._bottom.normals.T + self._bottom.offsets).min(axis=1)
        return self._touches_at + float((places[:, 2] - gaps).min())

    def at(self, levels: Sequence[float]) -> list[Grounded]:
        """The water falls through these levels in turn, until the hull capsizes."""
        frames = self._start.copy()
        positions = []
        last = self._touches_at
        for level in levels:
            frames["position"][0, 2] += last - level
            reaction, share = self._settle(frames, self._touches_at - level)
            last = level
            up = frames["rotation"][0, 2]
            pose = pose_with_vertical(up)
            slope = math.atan2(math.hypot(*up[:2]), up[2])
            angles = (np.degrees([pose.heel, pose.trim, slope]).round(6) + 0.0).tolist()
            freeboard = float(((self._deck - frames["pivot"][0]) @ up).min() + frames["position"][0, 2])
            positions.append(
                Grounded(level, angles[0], angles[1], angles[2], freeboard, reaction, share, bool(up[2] <= 0))
            )
            if positions[-1].capsized:
                break
        return positions

    def _settle(self, frames: Records, fall: float) -> tuple[float, float]:
        """Move the frame to its rest, in axes that have followed the water down.

        Returns the reaction (N), and the largest share of a line's breaking load.
        """
        from scipy.spatial.transform import Rotation

        body = self._body
        bottom = self._bottom
        rise = np.array([0.0, 0.0, fall])
        system = System(
            force.in_lower_water(fall) if isinstance(force, Restraint) else force for force in body.forces
        )
        units = np.array([body.size, 1.0, 1.0])
        weight = body.condition.displacement
        most, last = MOST_TILT, np.zeros(3)
        for _ in range(_MOST_STEPS):
            arms = (bottom.points - frames["pivot"][0]) @ frames["rotation"][0].T
            gaps = ((arms + frames["position"][0] - rise) @ bottom.normals.T + bottom.offsets).min(axis=1)
            lifts = np.column_stack([np.full(len(arms), body.size), arms[:, 1], -arms[:, 0]])
            state = system.at(frames)
            forces = state.forces[RESTORED] * units / (weight * body.size)
            stiffness = state.stiffness[RESTORED, RESTORED] * np.outer(units, units)
            step, reaction = _step(
                stiffness / (weight * body.size), forces, gaps / body.size, lifts / body.size
            )
            if np.abs(step).max() < _TOLERANCE or frames["rotation"][0, 2, 2] <= 0:
                shares = state.pulls["largest"] / system.tables.lines["breaking_load"]
                return reaction * weight, float(shares.max(initial=0))
            most = min(1.2 * most, MOST_TILT)
            if step @ last < 0:  # it has overshot
                most = float(np.abs(last).max()) / 2
            last = step * min(most / np.abs(step).max(), 1.0)
            frames["position"][0, HEAVE] += last[0] * body.size
            frames["rotation"][0] = Rotation.from_rotvec([*last[1:], 0]).as_matrix() @ frames["rotation"][0]
        raise ConvergenceError(
            f"it found no rest on the bottom, after the water had fallen by {fall:.3g} m more."
        )


def _step(stiffness: Floats, forces: Floats, gaps: Floats, lifts: Floats) -> tuple[Floats, float]:
    """The step of the module's problem, and the sum of its multipliers. `lifts` is G."""
    from scipy.optimize import nnls

    values, vectors = np.linalg.eigh((stiffness + stiffness.T) / 2)
    root = vectors / np.sqrt(np.maximum(values, _SOFTEST))  # root·rootᵀ is the inverse of the stiffness
    free = root @ root.T @ forces
    rows = np.vstack([(lifts @ root).T, -(gaps + lifts @ free)])
    shares, _ = nnls(rows, np.array([0.0, 0.0, 0.0, 1.0]))
    reactions = shares / (1 - rows[3] @ shares)
    return free + root @ rows[:3] @ reactions, float(reactions.sum())
