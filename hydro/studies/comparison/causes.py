"""Why paper B's added masses are off: from its formula to the case, one cause at a time."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from hydro.arrays import Floats
from hydro.bem.solve import solve
from hydro.case.case import Case
from hydro.coefficients.frequencies import frequencies
from hydro.coefficients.reference_point import move_reference_point
from hydro.coefficients.schema import build_dataset
from hydro.errors import quietly
from hydro.geometry.shapes.tubes import Tubes
from hydro.statics.body import Body, floating_body
from hydro.statics.immersion import Solid
from hydro.studies.comparison.model import Model, Resonance
from hydro.studies.source import with_resonances

FORMULA, INFINITE, FINITE = "Paper's formula", "One tube, infinite frequency", "Finite frequency"
WHOLE, NEIGHBOURS, BOTTOM, WALLS = "The hull, infinite frequency", "Neighbouring tubes", "Bottom", "Walls"

_LIMIT = "added_mass_infinite_frequency"
_SUMMED = [name + end for name in ("added_mass", "radiation_damping", _LIMIT) for end in ("", "_error")]
_WINDOW = np.array([0.75, 1.2])  # about the natural frequencies known, where those of a step are sought first
_WINDOW_STEPS = 40


@dataclass(frozen=True)
class Step:
    """Each mode alone about the centre of gravity, with `cause` taken into account and those before it."""

    cause: str
    modes: dict[str, Resonance | None]


def split_by_cause(case: Case, paper: Model, open_water: Model, sump: Model | None) -> tuple[Step, ...]:
    """The steps that the case has: a single hull has no neighbours, and deep water no bottom.

    "One tube" is the sum of the tubes, each as if it floated alone. The order decides how much of their
    joint effect falls to each cause.
    """
    with quietly():  # the ± of each step says how exact it is
        steps = [(FORMULA, paper), *_open_water_steps(case, open_water), *([(WALLS, sump)] if sump else [])]
    return tuple(Step(cause, model.resonances) for cause, model in steps)


def _open_water_steps(case: Case, open_water: Model) -> Iterator[tuple[str, Model]]:
    body = floating_body(case)
    deep_case = with_resonances(case.replace({"sump": None, "water.depth": math.inf}), body)
    is_deep = math.isinf(case.water.depth)
    deep = open_water if is_deep else _near_resonances(deep_case, solve, open_water)
    tubes = _tubes_alone(deep_case, body)
    alone = _near_resonances(deep_case, lambda case: _summed(case, body, tubes), deep) if tubes else deep
    if _LIMIT in alone.coefficients:
        is_tube = bool(tubes) or (isinstance(case.hull, Tubes) and case.hull.count == 1)
        yield INFINITE if is_tube else WHOLE, _at_infinite_frequency(deep_case, body, alone.coefficients)
    yield FINITE, alone
    if tubes:
        yield NEIGHBOURS, deep
    if not is_deep:
        yield BOTTOM, open_water


def _near_resonances(case: Case, coefficients: Callable[[Case], xr.Dataset], known: Model) -> Model:
    """Only the natural frequencies are wanted, and a narrow range spares the costly gap resonances."""
    found = {mode: resonance.omega for mode, resonance in known.resonances.items() if resonance}
    if found:
        low, high = _WINDOW * (min(found.values()), max(found.values()))
        narrow = case.replace({"waves.omega": np.linspace(low, high, _WINDOW_STEPS)})
        model = Model(coefficients(narrow), case)
        if all(model.resonances[mode] for mode in found):
            return model
    return Model(coefficients(case), case)


def _tubes_alone(case: Case, body: Body) -> list[tuple[dict[str, object], Floats]]:
    """For each tube: the changes that make it a case by itself, and the shift (m) to its true place.

    Empty if the hull is not several tubes that each pierce the surface.
    """
    hull, pose = case.hull, body.pose
    if not isinstance(hull, Tubes) or hull.count == 1:
        return []
    tubes: list[tuple[dict[str, object], Floats]] = []
    for y, surface in zip(hull.axes, hull.floats(), strict=True):
        solid = Solid(surface.triangles)
        wet = solid.immersed(pose.rotation, pose.sinkage)
        if not 0.01 < wet.volume / solid.volume < 0.99:
            return []
        center = pose.to_water([0, y, hull.radius])
        # A round tube is the same at any heel, and loaded at its centre of buoyancy it keeps its trim.
        upright = replace(pose, heel=0.0, sinkage=hull.radius * math.cos(pose.trim) - center[2])
        shift = center - upright.to_water([0, 0, hull.radius])
        x, _, z = np.round(upright.to_hull(wet.centroid - shift), 7) + 0.0
        loading = {"mass": float(f"{case.water.density * wet.volume:.9g}"), "center_of_gravity": [x, 0.0, z]}
        tubes.append(({"hull.count": 1, "loading": loading}, shift))
    return tubes


def _summed(case: Case, body: Body, tubes: list[tuple[dict[str, object], Floats]]) -> xr.Dataset:
    """The radiation coefficients of tubes that do not feel one another."""
    plain = case.replace({"waves.omega": frequencies(case, body), "solver.reference_point": [0, 0, 0]})
    solved: dict[Case, xr.Dataset] = {}
    parts = []
    for changes, shift in tubes:
        single = plain.replace(changes)
        if single not in solved:
            solved[single] = solve(single)
        parts.append(move_reference_point(solved[single], case.solver.reference_point - shift))
    totals = {name: sum(part[name].values for part in parts) for name in _SUMMED if name in parts[0]}
    return build_dataset(case, body, parts[0]["omega"].values, method="tubes alone", attrs=None, **totals)


def _at_infinite_frequency(case: Case, body: Body, coefficients: xr.Dataset) -> Model:
    omega = frequencies(case, body)
    none = np.zeros((len(omega), 6, 6))
    moved = move_reference_point(coefficients, case.solver.reference_point)
    constant = build_dataset(
        case,
        body,
        omega,
        method="infinite-frequency limit",
        added_mass=none + moved[_LIMIT].values,
        added_mass_error=none + moved[f"{_LIMIT}_error"].values if f"{_LIMIT}_error" in moved else None,
        radiation_damping=none,
    )
    return Model(constant, case)
