"""Why paper B's added masses are off: from its formula to the case, one cause at a time."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import xarray as xr

from hydro.bem.solve import solve_setup
from hydro.case.domain import Domain
from hydro.case.hulls.tubes import Tubes
from hydro.case.loading import Loading
from hydro.coefficients.library import Library, key_of, place_of
from hydro.coefficients.matching import with_body
from hydro.coefficients.reference_point import move_reference_point
from hydro.coefficients.schema import build_dataset
from hydro.coefficients.setup import Setup
from hydro.core.arrays import Floats
from hydro.core.errors import quietly
from hydro.core.results import Printed, keep_by_mode
from hydro.geometry.immersion import Solid
from hydro.papers.comparison.model import Model, ModeResonance
from hydro.statics.assembly import Assembly
from hydro.statics.body import FloatingBody, Site, float_hull

FORMULA, INFINITE, FINITE = "Paper's formula", "One tube, infinite frequency", "Finite frequency"
WHOLE, NEIGHBOURS, BOTTOM, WALLS = "The hull, infinite frequency", "Neighbouring tubes", "Bottom", "Walls"

_LIMIT = "added_mass_infinite_frequency"
_SUMMED = [name + end for name in ("added_mass", "radiation_damping", _LIMIT) for end in ("", "_error")]
_WINDOW = np.array([0.75, 1.2])  # about the natural frequencies known, where those of a step are sought first
_WINDOW_STEPS = 40

Solve = Callable[[Setup], xr.Dataset]


@dataclass(frozen=True, repr=False)
class Step(Printed):
    """The added masses with one more cause taken into account.

    Attributes
    ----------
    cause
        What is added, on top of all causes before it.
    modes
        Heave, roll and pitch, each alone about the centre of gravity.
    """

    cause: str
    modes: dict[str, ModeResonance | None]

    def __post_init__(self) -> None:
        keep_by_mode(self, "modes")


def split_by_cause(
    setup: Setup, paper: Model, open_water: Model, sump: Model | None, library: Library
) -> tuple[Step, ...]:
    """The steps that the case has: a single hull has no neighbours, and deep water no bottom.

    "One tube" is the sum of the tubes, each as if it floated alone. The order decides how much of their
    joint effect falls to each cause.
    """
    with quietly():  # the ± of each step says how exact it is
        steps = [(FORMULA, paper), *_open_water_steps(setup, open_water, partial(_solved, library))]
    if sump:
        steps.append((WALLS, sump))
    return tuple(Step(cause, model.resonances) for cause, model in steps)


def _solved(library: Library, setup: Setup) -> xr.Dataset:
    solve = partial(solve_setup, setup, with_model=False)
    solved = library.get([key_of(setup), setup.omega], solve, place_of(setup.assembly), within=1e-7)
    return with_body(solved, setup.body)


def _open_water_steps(setup: Setup, open_water: Model, solve: Solve) -> Iterator[tuple[str, Model]]:
    hull, water = setup.body.hull, setup.domain.water
    in_deep = replace(setup, domain=Domain(water.model_copy(update={"depth": math.inf}))).with_resonances()
    is_deep = math.isinf(water.depth)
    deep = open_water if is_deep else _near_resonances(in_deep, solve, open_water)
    tubes = _tubes_alone(setup.body)
    alone = deep
    if tubes:
        alone = _near_resonances(in_deep, partial(_summed, tubes=tubes, solve=solve), deep)
    if _LIMIT in alone.coefficients:
        is_tube = bool(tubes) or (isinstance(hull, Tubes) and hull.count == 1)
        cause = INFINITE if is_tube else WHOLE
        yield cause, alone.like(_at_infinite_frequency(in_deep, alone.coefficients))
    yield FINITE, alone
    if tubes:
        yield NEIGHBOURS, deep
    if not is_deep:
        yield BOTTOM, open_water


def _near_resonances(setup: Setup, coefficients: Solve, known: Model) -> Model:
    """Only the natural frequencies are wanted, and a narrow range spares the costly gap resonances."""
    frequencies = {mode: resonance.omega for mode, resonance in known.resonances.items() if resonance}
    if frequencies:
        low, high = _WINDOW * (min(frequencies.values()), max(frequencies.values()))
        model = known.like(coefficients(setup.at(np.linspace(low, high, _WINDOW_STEPS))))
        if all(model.resonances[mode] for mode in frequencies):
            return model
    return known.like(coefficients(setup))


def _tubes_alone(body: FloatingBody) -> list[tuple[Loading, Floats]]:
    """For each tube: the loading that floats it alone as it lies here, and the shift (m) to its true place.

    Empty if the hull is not several tubes that each pierce the surface.
    """
    hull, pose = body.hull, body.pose
    if not isinstance(hull, Tubes) or hull.count == 1:
        return []
    tubes: list[tuple[Loading, Floats]] = []
    for y, surface in zip(hull.axes, body.floats, strict=True):
        solid = Solid(surface.triangles)
        wet = solid.immersed(pose.rotation, pose.sinkage)
        if not 0.01 < wet.volume / solid.volume < 0.99:
            return []
        center = pose.to_water([0, y, hull.radius])
        # A round tube is the same at any heel, and loaded at its centre of buoyancy it keeps its trim.
        upright = replace(pose, heel=0.0, sinkage=hull.radius * math.cos(pose.trim) - center[2])
        shift = center - upright.to_water([0, 0, hull.radius])
        x, _, z = np.round(upright.to_hull(wet.centroid - shift), 7) + 0.0
        mass = float(f"{body.condition.water.density * wet.volume:.9g}")
        tubes.append((Loading(mass=mass, center_of_gravity=[x, 0.0, z]), shift))
    return tubes


def _summed(setup: Setup, tubes: list[tuple[Loading, Floats]], solve: Solve) -> xr.Dataset:
    """The radiation coefficients of tubes that do not feel one another."""
    tube = setup.body.hull.model_copy(update={"count": 1})
    solved = {}
    for loading in dict(tubes):  # tubes that lie alike share a solve
        alone = Assembly((float_hull(tube, loading, Site(setup.domain)),))
        solved[loading] = solve(replace(setup.at(setup.omega), assembly=alone))
    point = setup.body.reference_point
    parts = [move_reference_point(solved[loading], point - shift) for loading, shift in tubes]
    totals = {name: sum(part[name].values for part in parts) for name in _SUMMED if name in parts[0]}
    return build_dataset(setup, method="tubes alone", attrs=None, **totals)


def _at_infinite_frequency(setup: Setup, coefficients: xr.Dataset) -> xr.Dataset:
    moved = move_reference_point(coefficients, setup.body.reference_point)
    zeros = np.zeros((len(setup.omega), *moved[_LIMIT].shape))
    error = None
    if f"{_LIMIT}_error" in moved:
        error = zeros + moved[f"{_LIMIT}_error"].values
    return build_dataset(
        setup,
        method="infinite-frequency limit",
        added_mass=zeros + moved[_LIMIT].values,
        added_mass_error=error,
        radiation_damping=zeros,
    )
