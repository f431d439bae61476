"""Whether plates stay under water. The forces on them are those at rest, so a verdict rests on that.

At a point of a plate, the water rises or falls by up to h + r·sin θ + d·(1 - cos θ). Here h is the linear
motion of the water against the middle of the hull, r is the point's distance from there in plan, d is its
depth, and θ is the steepest simulated tilt. Short waves can do more than that, so the linear motion at the
point itself counts too.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hydro.checks.check import DOUBT, Check, Words
from hydro.core.arrays import Floats
from hydro.dynamics.exposure import Exposure
from hydro.safety.levels import Level
from hydro.safety.verdict import Assessment, Design
from hydro.statics.body import FloatingBody
from hydro.statics.plates import points_to_watch


def plate_checks(design: Design, assessment: Assessment) -> list[Check]:
    """For each hull with plates: how far the water moves (m) where it comes nearest to crossing one."""
    checks: list[Check] = []
    for number in design.calm.bodies.hulls:
        body = design.assembly.bodies[number]
        if not body.plates:
            continue
        points = points_to_watch(body.plates_in_water, body.floats_in_water)
        reaches = [_reach(body, points, *event) for event in _events(design, assessment, number)]
        if not reaches or not len(points):
            continue
        reach = np.max(reaches, axis=0)
        room = np.abs(points[:, 2])
        worst = (reach / np.maximum(room, 1e-12)).argmax()
        level: Level = "caution" if reach[worst] >= room[worst] else "note"
        checks.append(Plates(level, float(reach[worst]), float(room[worst]), body=body.name))
    return checks


def _events(design: Design, assessment: Assessment, number: int) -> Iterator[tuple[Exposure | None, float]]:
    """The linear motion and the steepest simulated tilt (degrees), in each event that the verdict counts."""
    for name, event in design.events.items():
        judged = [utilisation for utilisation in assessment.utilisations if utilisation.event.name == name]
        if not judged or event.most == "note":
            continue
        steepest = max(utilisation.inclination_deg or 0.0 for utilisation in judged)
        if event.has_exposure(design.models):
            yield event.exposure(design.models, number), steepest
        else:
            yield None, steepest


def _reach(body: FloatingBody, points: Floats, exposure: Exposure | None, steepest_deg: float) -> Floats:
    """How far the water may rise or fall at each point (m)."""
    middle = np.r_[body.center_of_buoyancy[:2], 0.0]
    linear = np.zeros(1 + len(points))
    if exposure is not None:
        immersion = exposure.immersion(body.placement.to_shared(np.vstack([middle, points])))
        linear = exposure.amplitudes(immersion).max(axis=(0, 1))
    # The deck's tilt counts from the level, so a hull with a list may turn by that much more.
    turn = min(math.radians(steepest_deg) + math.hypot(body.pose.heel, body.pose.trim), math.pi / 2)
    arms, depths = np.linalg.norm(points[:, :2] - middle[:2], axis=1), np.abs(points[:, 2])
    by_tilt = arms * math.sin(turn) + depths * (1 - math.cos(turn))
    return np.asarray(np.maximum(linear[1:], linear[0] + by_tilt))


@dataclass(frozen=True, eq=False)
class Plates(Check):
    """The water may move by `reach` at a part of a plate that has this `room` to the surface (m)."""

    reach: float
    room: float

    caution_clause = "a plate may cross the surface, where its forces are not known"
    usual_rank = DOUBT

    def words(self) -> Words:
        text = (
            "The forces on the plates are those of small motions about the position at rest. The water may "
            f"move up or down by {self.reach:.3g} m at a part of a plate that lies {self.room:.3g} m from "
            "the surface."
        )
        if self.level == "caution":
            text += (
                " So a plate may cross the surface and slam, and give less added mass and damping than is "
                "assumed. Run the case without the plates too."
            )
        return "Plates", text
