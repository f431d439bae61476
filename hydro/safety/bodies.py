"""Checks of bodies that are held or joined."""

import math
from collections.abc import Mapping
from dataclasses import replace

from hydro.dynamics.design_waves import BodyMotions
from hydro.safety.check import Check
from hydro.safety.still_water import hydrostatics_checks
from hydro.statics.assembly import Assembly
from hydro.statics.hydrostatics import Hydrostatics
from hydro.statics.rest import Equilibrium, equilibrium_of

_LARGE_DEG = 15.0  # linear theory does not hold beyond this angle
_LIGHTLY_DAMPED = 0.005  # of the critical damping


def body_checks(assembly: Assembly, results: Mapping[str, Hydrostatics]) -> list[Check]:
    """At rest.

    The metacentric height of a body that is joined or tied says nothing by itself. The stability of the whole
    takes its place.
    """
    checks = []
    for number, (name, result) in enumerate(results.items()):
        for check in hydrostatics_checks(result):
            if check.code != "initial_stability" or result.capsized or assembly.floats_by_itself(number):
                checks.append(replace(check, body=name))
    if assembly.unstable:
        checks.append(Check("unstable", "danger", worst_case=assembly.unstable))
    return checks + line_checks(equilibrium_of(assembly))


def body_motion_checks(result: BodyMotions) -> list[Check]:
    """By linear theory."""
    checks = []
    if result.unstable:
        checks.append(Check("unstable", "danger", worst_case=result.unstable))
    tilts = {name: largest for name, largest in result.largest.items() if name.endswith(("Roll", "Pitch"))}
    if tilts:
        name = max(tilts, key=lambda name: tilts[name].amplitude)
        angle = math.degrees(tilts[name].amplitude)
        checks.append(
            Check(
                "largest_tilt", "caution" if angle > _LARGE_DEG else "note", angle, _LARGE_DEG, result, name
            )
        )
    for mode in result.natural_modes:
        if mode.damping_ratio < _LIGHTLY_DAMPED:
            checks.append(Check("lightly_damped", "caution", mode.damping_ratio, _LIGHTLY_DAMPED, mode))
    return checks


def line_checks(rest: Equilibrium) -> list[Check]:
    """Of the line that is nearest to breaking, or else of the tightest."""
    if not rest.lines:
        return []
    name, line = max(
        rest.lines.items(), key=lambda pair: (round(pair[1].share or 0, 9), round(pair[1].tension, 6))
    )
    return [Check("lines", "danger" if (line.share or 0) >= 1 else "note", line.share, 1.0, (name, line))]
