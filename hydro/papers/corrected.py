"""The corrected formula: added masses of a raft of tubes at its natural frequencies.

Close tubes move the water as one plate of the raft's plan does. docs/findings.md gives the formula and its
score, and validation/papers/corrected_fit.py fits the constants.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from hydro.case.hulls.tubes import Tubes
from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.core.rigid_body import PITCH, ROLL, motion_transfer
from hydro.statics.body import FloatingBody

# c1 to c8. The last of roll is the added mass in sway over the displaced mass.
CONSTANTS: Mapping[str, Sequence[float]] = {
    "heave": (0.383, 1.093, 1.675, 2.912, 0.502, 2.302, 1.206, 2.369),
    "roll": (0.173, 0.552, 1.077, 3.351, 1.372, 1.039, 0.893, 0.234),
    "pitch": (0.379, 2.683, 1.249, 1.833, 0.454, 1.145, 0.335, 1.237),
}
# The hulls that it was fitted and scored on.
# Lengths in diameters; the radii of gyration over the breadth and the length.
RANGE = {
    "count": (2, 7),
    "gap": (0.05, 0.5),
    "draft": (0.25, 0.75),
    "length": (4, 12),
    "depth": (1.25, math.inf),
    # In shallower water the flow through the gaps often leaves heave no root near the raft's.
    "depth_in_gaps": (7, math.inf),
    "list": (0, 0.05),
    "height": (0.4, 1.5),
    "roll_radius": (0.25, 0.4),
    "pitch_radius": (0.22, 0.32),
}
_ROUND_OFF = 1e-3

Size = Any  # a number, or an array of them for the fit


@dataclass(frozen=True)
class RaftShape:
    """The sizes of a raft (m). `gap` is the least distance between two tubes; `depth` may be infinite."""

    count: Size
    diameter: Size
    gap: Size
    length: Size
    draft: Size
    depth: Size

    @classmethod
    def of(cls, body: FloatingBody) -> Self:
        """A raft that lists gets the draft of its middle."""
        if obstacle := obstacle_to_formula(body):
            raise InputError(f'{obstacle} Use the solver, or the model "papers".')
        hull = body.hull
        assert isinstance(hull, Tubes)
        diameter, depth = 2 * hull.radius, body.condition.water.depth
        gap = hull.span / (hull.count - 1) - diameter
        return cls(hull.count, diameter, gap, hull.length, hull.radius - _middle(body)[2], depth)

    @property
    def breadth(self) -> Size:
        return self.count * self.diameter + (self.count - 1) * self.gap

    @property
    def opening(self) -> Size:
        """The breadth of the water's surface between two tubes."""
        return self.diameter + self.gap - 2 * np.sqrt(self.draft * (self.diameter - self.draft))


def obstacle_to_formula(body: FloatingBody) -> str | None:
    """Why the formula cannot be evaluated at all, as the message of an error."""
    hull = body.hull
    if not isinstance(hull, Tubes) or hull.count < 2:
        kind = "a single tube" if isinstance(hull, Tubes) else "of another type"
        return (
            'hull: the corrected formula is for a raft of two or more equal tubes (type = "tubes"), and this '
            f"hull is {kind}."
        )
    if body.capsized or abs(_middle(body)[2]) >= hull.radius:
        return "loading: the corrected formula is for a raft that floats upright, and this one does not."
    return None


def plate_volume(shape: RaftShape, mode: str, constants: Sequence[float]) -> Size:
    """The added mass of a mode about the middle of the tubes' axes, over the density (m³ or m⁵)."""
    c1, c2, c3, c4, c5, c6, c7, c8 = constants
    breadth, opening, gap, draft, depth = (
        size / shape.diameter for size in (shape.breadth, shape.opening, shape.gap, shape.draft, shape.depth)
    )
    plate = c1 * shape.length * shape.breadth**2 / np.hypot(1, c2 * shape.breadth / shape.length)
    lever = {"heave": 1.0, "roll": shape.breadth**2 / 12, "pitch": shape.length**2 / 12}[mode]
    gaps = -c3 * opening + (c4 * gap - c5) / breadth
    leak = 0.0 if mode == "roll" else c8 * opening * draft
    bottom = (c6 * draft / depth - c7 / breadth - leak) / depth
    return plate * lever * np.exp(gaps + bottom)


def added_mass(body: FloatingBody) -> Floats:
    """The 6×6 matrix about the centre of gravity, in kg, kg·m and kg·m².

    It is diagonal about the middle of the tubes' axes. Sway is there for its part in roll, and yaw is that
    sway spread along the length. Surge is left out.
    """
    shape = RaftShape.of(body)
    sway = CONSTANTS["roll"][-1] * body.volume
    restored = [plate_volume(shape, mode, constants) for mode, constants in CONSTANTS.items()]
    diagonal = np.diag([0, sway, *restored, sway * shape.length**2 / 12])
    transfer = motion_transfer(_middle(body) - body.center_of_gravity)
    return np.asarray(body.condition.water.density * transfer.T @ diagonal @ transfer)


def _middle(body: FloatingBody) -> Floats:
    """The middle of the tubes' axes, in water axes."""
    assert isinstance(body.hull, Tubes)
    return body.pose.to_water([0, 0, body.hull.radius])


@dataclass(frozen=True)
class Excess:
    """A quantity of `RANGE`, its value and the limit that it passes."""

    quantity: str
    value: float
    limit: float


def outside_range(body: FloatingBody) -> list[Excess]:
    excesses = []
    for quantity, value in _quantities(body):
        low, high = RANGE[quantity]
        if not low * (1 - _ROUND_OFF) <= value <= high * (1 + _ROUND_OFF):
            excesses.append(Excess(quantity, value, low if value < low else high))
    return excesses


def _quantities(body: FloatingBody) -> Iterator[tuple[str, float]]:
    shape, pose = RaftShape.of(body), body.pose
    yield "count", shape.count
    for name in ("gap", "draft", "length", "depth"):
        yield name, getattr(shape, name) / shape.diameter
    yield "depth_in_gaps", shape.depth / shape.gap
    ends = np.abs(pose.rotation[2, :2]) @ [shape.length, shape.breadth - shape.diameter] / 2
    yield "list", ends / shape.diameter
    yield "height", pose.to_hull(body.center_of_gravity)[2] / shape.diameter
    if body.inertia is not None:
        transfer = motion_transfer(body.reference_point - body.center_of_gravity)
        radii = np.sqrt(np.diag(transfer.T @ body.inertia @ transfer) / body.mass)
        yield "roll_radius", radii[ROLL] / shape.breadth
        yield "pitch_radius", radii[PITCH] / shape.length
