"""Checks of bodies that are held or joined."""

from collections.abc import Mapping
from dataclasses import replace

from hydro.safety.check import Check
from hydro.safety.still_water import hydrostatics_checks
from hydro.statics.assembly import Assembly
from hydro.statics.hydrostatics import Hydrostatics
from hydro.statics.rest import Equilibrium, equilibrium_of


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


def line_checks(rest: Equilibrium) -> list[Check]:
    """Of the line that is nearest to breaking, or else of the tightest."""
    if not rest.lines:
        return []
    name, line = max(
        rest.lines.items(), key=lambda pair: (round(pair[1].share or 0, 9), round(pair[1].tension, 6))
    )
    return [Check("lines", "danger" if (line.share or 0) >= 1 else "note", line.share, 1.0, (name, line))]
