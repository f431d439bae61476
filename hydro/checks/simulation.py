"""Checks of the simulation that a case asks for."""

from dataclasses import dataclass

from hydro.checks.check import Check, Remark, Words
from hydro.dynamics.time_domain.boundaries import BoundaryReached
from hydro.dynamics.time_domain.history import SimulationOutcome
from hydro.safety.levels import Level
from hydro.statics.boundaries import BOTTOM, BROKEN_LINE, CAPSIZE, LANDING, OPENING, WALL

_NEAR_CAPSIZE = 0.5  # of the angle at which a simulation ends


def simulation_checks(result: SimulationOutcome) -> list[Check]:
    checks: list[Check] = [Simulated(_level_of(result), result)]
    for boundary in result.boundaries:
        if boundary.kind in (BOTTOM, WALL):
            checks.append(SimulatedBoundary("caution", boundary))
        elif boundary.kind != CAPSIZE:
            checks.append(SimulatedBoundary("danger", boundary))
    if result.drift:
        checks.append(Remark("note", "Drift in the simulation", result.drift))
    return checks


def _level_of(result: SimulationOutcome) -> Level:
    if result.capsized:
        return "danger"
    if result.growing or result.inclination_deg > _NEAR_CAPSIZE * result.capsize_angle_deg:
        return "caution"
    return "ok"


@dataclass(frozen=True, eq=False)
class Simulated(Check):
    result: SimulationOutcome

    danger_clause = "it capsizes in your simulation"
    caution_clause = "your simulation comes near a capsize"

    def words(self) -> Words:
        result = self.result
        is_one = "inclination_deg" in result.largest
        if result.capsized:
            name = next(boundary.part for boundary in result.boundaries if boundary.kind == CAPSIZE)
            subject = f"the body {name!r}" if name else "the pontoon"
            text = (
                f"{subject} capsizes: its deck passes {result.capsize_angle_deg:g}° after "
                f"{result.capsize_time:.1f} s."
            )
        elif is_one:
            text = (
                f"the pontoon does not capsize in {result.duration:g} s; its deck inclines by up to "
                f"{self.result.inclination_deg:.1f}°."
            )
        else:
            text = (
                f"no body capsizes in {result.duration:g} s; the decks incline by up to "
                f"{self.result.inclination_deg:.1f}°."
            )
        if result.growing and not result.capsized:
            text += " That comes near the end, so simulate for longer."
        return "Motion in time", f"With {result.disturbance}, {text}"


@dataclass(frozen=True, eq=False)
class SimulatedBoundary(Check):
    boundary: BoundaryReached

    caution_clause = "it strikes in your simulation"

    def words(self) -> Words:
        boundary = self.boundary
        subject = f"the body {boundary.part!r}" if boundary.part else "the hull"
        when = f"after {boundary.time:.1f} s"
        if boundary.kind == BROKEN_LINE:
            return "A line breaks", f"The line {boundary.part!r} breaks {when}. The run goes on without it."
        if boundary.kind == LANDING:
            return (
                "The gangway",
                f"The gangway rolls off its landing {when}. The run goes on as if it stayed.",
            )
        if boundary.kind == OPENING:
            return (
                "Water gets in",
                f"An opening of {subject} goes under water {when}. The run goes on as if it stayed dry.",
            )
        return "Motion in time", f"T{subject[1:]} meets {boundary.kind} {when}; the simulation ignores that."
