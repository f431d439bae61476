"""The search for the lightest design that passes in all its loading conditions.

Each range is cut into round steps. For each combination of the listed choices, a coarse grid of those steps
is tried from the lightest design upwards, until one passes. Ever finer grids about that one then look for a
lighter one. Nothing assumes that a larger hull is safer.

Most designs fail in a situation in which an earlier one failed, and those few are tried first. The design
that is returned has had the whole assessment.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from hydro.case.case import Case, only_hull
from hydro.case.conditions import cases_by_condition, condition_names
from hydro.core.errors import ConvergenceError, InputError, quietly
from hydro.core.progress import task
from hydro.core.results import Printed
from hydro.safety.assessment import calm_water_of, governing_criterion, not_assessed, safety_of
from hydro.safety.calm_water import CalmWater, Suspects
from hydro.safety.criteria import Criterion
from hydro.statics.afloat import require_topsides
from hydro.statics.body import floating_body
from hydro.statics.situations import Place, Situation
from hydro.statics.steady import Outcomes
from hydro.sweeps.designs import Designs, Index, current_value
from hydro.sweeps.moving import extent_of, moved_points

MAX_RANGES, MAX_CHOICES = 4, 200
_LEAST_STEPS = 100  # in a range. A step is 1, 2 or 5 times a power of ten, so there are up to 250
_COARSE = {0: 1, 1: 17, 2: 7, 3: 5, 4: 4}  # values of each range on the first grid, by the number of ranges
_SAME_MASS = 1e-9  # of the mass


@dataclass(frozen=True, repr=False)
class LightestHull(Printed):
    """The lightest design that was found to pass every criterion in still water, in every condition.

    If none passes, the fields are those of the heaviest design that was tried.

    Attributes
    ----------
    passed
        Whether any design passes.
    values
        Of the varied keys.
    changes
        Those values and any points that were moved, by dotted key. `case.replace(changes)` is that design.
    mass
        Of everything afloat, in the case as given (kg).
    governing
        The name of the loading condition that comes nearest to failing, or fails worst.
    criterion
        The one in which it does so.
    steps
        For each range, the step to which it was searched.
    at_an_end
        The ranges whose value is at one of their ends. A wider range may hold a lighter design.
    growth
        How far the hull's ends, its sides and its top lie beyond those of the case (m), along x, y and z.
    moves_parts
        Whether the parts and the loads were moved with the hull.
    tried
        The number of designs that were assessed.
    """

    passed: bool
    values: dict[str, float]
    changes: dict[str, Any]
    mass: float
    governing: str
    criterion: Criterion
    steps: dict[str, float]
    at_an_end: tuple[str, ...]
    growth: tuple[float, float, float]
    moves_parts: bool
    tried: int


def find_lightest(
    case: Case,
    ranges: Mapping[str, Sequence[float]],
    choices: Mapping[str, Iterable[float]],
    moves_parts: bool,
) -> LightestHull:
    _check_case(case)
    designs, steps = _designs(case, ranges, choices)
    combinations = list(np.ndindex(designs.shape[len(steps) :]))
    search = _Search(designs, len(steps), moves_parts)
    with quietly(), task("Trying designs") as advance:  # the warnings are not those of the result
        best = search.lightest(combinations, advance)
        return search.result(best, steps)


def _check_case(case: Case) -> None:
    require_topsides(only_hull(case, "sizing"), "sizing")
    if case.loading is None or case.support is not None or case.modes:
        raise InputError("Sizing is for one rigid hull that floats freely, with a [loading].")


def _designs(
    case: Case, ranges: Mapping[str, Sequence[float]], choices: Mapping[str, Iterable[float]]
) -> tuple[Designs, dict[str, float]]:
    """All designs, with the ranges as their first keys, and the step of each range.

    A range of a count becomes a list of choices.
    """
    if not ranges and not choices:
        raise InputError('Nothing is varied; give a range, such as {"hull.length": (5, 9)}.')
    stepped, listed, steps = {}, dict(choices), {}
    for key, ends in ranges.items():
        low, high = _checked_ends(key, ends)
        if key in choices:
            raise InputError(f"{key} has both a range and choices; give one of the two.")
        if isinstance(current_value(case, key), int):
            listed[key] = range(math.ceil(low), min(math.floor(high), math.ceil(low) + MAX_CHOICES) + 1)
            continue
        steps[key] = _round_step((high - low) / _LEAST_STEPS)
        between = np.arange(math.floor(low / steps[key] + 1e-6) + 1, math.ceil(high / steps[key] - 1e-6))
        stepped[key] = [low, *(between * steps[key]).tolist(), high]
    designs = Designs.checked(case, stepped | listed, most=math.inf)
    if len(steps) > MAX_RANGES or math.prod(designs.shape[len(steps) :]) > MAX_CHOICES:
        raise InputError(
            f"Sizing takes {MAX_RANGES} ranges and {MAX_CHOICES} combinations of choices at most."
        )
    return designs, steps


def _checked_ends(key: str, ends: Any) -> tuple[float, float]:
    try:
        low, high = np.asarray(ends, dtype=float).tolist()
        if -math.inf < low < high < math.inf:
            return low, high
    except (TypeError, ValueError):
        pass
    raise InputError(f"{key}: a range is two finite numbers, with the lower one first, such as 5 and 9.")


def _round_step(largest: float) -> float:
    """The largest step of 1, 2 or 5 times a power of ten that does not exceed `largest`."""
    power = 10.0 ** math.floor(math.log10(largest) + 1e-9)
    digit = max(digit for digit in (1, 2, 5) if digit * power <= largest * (1 + 1e-6))
    return float(f"{digit * power:.1g}")


class _Steady(CalmWater):
    """The suspects without their sudden changes. What fails here fails with them too."""

    def _narrowed(self) -> Outcomes:
        assert self._only is not None
        steady = [Situation(), *(situation.steady for situation in self._only.situations)]
        return self.bodies.outcomes_without_wells(self._possible(steady))


class _Search:
    """An index has a place in each of the first `ranges` keys, and then in each list of choices."""

    def __init__(self, designs: Designs, ranges: int, moves_parts: bool) -> None:
        self._designs, self._case, self._moves_parts = designs, designs.case, moves_parts
        self._sizes, self._extent = designs.shape[:ranges], extent_of(designs.case)
        self._as_given = designs.case.replace({"conditions": ()})  # it is quicker to change
        self._masses: dict[Index, float] = {}
        self._failed: set[Index] = set()
        self._passed: dict[Index, dict[str, tuple[Criterion, ...]]] = {}
        self._tried: set[Index] = set()
        self._suspects: dict[str, Suspects] = {}  # by condition, the last to fail first
        self._swinging: set[str] = set()  # the conditions that have failed by a swing alone
        self._refusal = ""

    def lightest(self, combinations: list[Index], advance: Callable[[], None]) -> Index | None:
        self._advance, best = advance, None
        count = _COARSE[len(self._sizes)]
        axes = [
            sorted({*np.linspace(0, size - 1, count).round().astype(int).tolist()}) for size in self._sizes
        ]
        stride = math.ceil((max(self._sizes, default=1) - 1) / max(count - 1, 1))  # of the coarse grid
        grids = [self._by_mass(place + choice for place in product(*axes)) for choice in combinations]
        self._check_masses_differ()
        for grid in sorted(filter(None, grids), key=lambda grid: self._rank(grid[0])):
            if best is not None and self._rank(grid[0]) >= self._rank(best):
                break
            # The suspects name compartments by their number, which another choice may not have.
            self._suspects = {name: replace(known, damages=()) for name, known in self._suspects.items()}
            start = next((index for index in grid if self._may_pass(index) and self._passes(index)), None)
            if start is not None:
                refined = self._refined(start, stride)
                best = refined if best is None else min(best, refined, key=self._rank)
        return best

    def result(self, best: Index | None, steps: dict[str, float]) -> LightestHull:
        index = best if best is not None else max(self._tried, key=self._rank)
        criteria = self._passed.get(index)
        if not criteria:
            criteria = {name: self._assessed(case, None)[0] for name, case in self._conditions(index).items()}
        governing = min(criteria, key=lambda name: sorted(map(safety_of, criteria[name])))
        changes = self._changes(index, self._case)
        beyond = (extent_of(self._case.replace(changes)) - self._extent) * [[-1], [1]]
        x, y, z = (np.array([*beyond.max(axis=0)[:2], beyond[1, 2]]).round(6) + 0.0).tolist()
        places = zip(steps, index, self._sizes, strict=False)
        return LightestHull(
            passed=best is not None,
            values={
                key: values[at] for (key, values), at in zip(self._designs.values.items(), index, strict=True)
            },
            changes=changes,
            mass=self._mass(index),
            governing=governing,
            criterion=governing_criterion(criteria[governing]),
            steps=steps,
            at_an_end=tuple(key for key, place, size in places if place in (0, size - 1)),
            growth=(x, y, z),
            moves_parts=self._moves_parts,
            tried=len(self._tried),
        )

    def _check_masses_differ(self) -> None:
        masses = [mass for mass in self._masses.values() if math.isfinite(mass)]
        if not masses:
            raise InputError(f"No design in these ranges is valid. One was refused thus: {self._refusal}")
        if len(masses) > 1 and np.ptp(masses) <= _SAME_MASS * masses[0]:
            advice = 'List the plates of the hull as one item, { shape = "hull", wall_thickness = 0.006 }.'
            if self._case.loading is not None and self._case.loading.follows_hull:
                advice = "Also vary a size that changes the mass of the hull, such as its length."
            raise InputError(f"All these designs have the same mass, so none is the lightest. {advice}")

    def _refined(self, start: Index, stride: int) -> Index:
        """Walk from a design that passes to ever lighter neighbours, in ever finer steps.

        If the last fails the whole assessment, it adds to the suspects, and the walk is made again.
        """
        while True:
            path, step = [start], stride
            while step > 1:
                step = math.ceil(step / 2)
                while (lighter := self._lighter_that_may_pass(path[-1], step)) is not None:
                    path.append(lighter)
            if self._passes(path[-1]):
                return path[-1]

    def _lighter_that_may_pass(self, index: Index, step: int) -> Index | None:
        """The lightest neighbour that is lighter than this design and survives the suspects."""
        reach = 2 if len(self._sizes) <= 3 else 1
        axes = [
            {min(max(place + move * step, 0), size - 1) for move in range(-reach, reach + 1)}
            for place, size in zip(index, self._sizes, strict=False)
        ]
        for other in self._by_mass(place + index[len(axes) :] for place in product(*axes)):
            if self._mass(other) < self._mass(index) * (1 - _SAME_MASS) and self._may_pass(other):
                return other
        return None

    def _by_mass(self, indices: Iterable[Index]) -> list[Index]:
        """The valid designs among these, the lightest first."""
        valid = [index for index in indices if index not in self._failed and math.isfinite(self._mass(index))]
        return sorted(valid, key=self._rank)

    def _rank(self, index: Index) -> tuple[float, Index]:
        """Of equal masses, the earlier values come first. Round-off must not decide between them."""
        return float(f"{self._mass(index):.8g}"), index

    def _mass(self, index: Index) -> float:
        """The mass of a design. It is infinite if that cannot be built, as when its tubes overlap."""
        if index not in self._masses:
            try:
                changes = self._designs.changes(index)
                case = self._case if any(key.startswith("conditions.") for key in changes) else self._as_given
                loading = case.replace(changes).loading
                assert loading is not None
                self._masses[index] = loading.totals().mass
            except InputError as error:
                self._masses[index], self._refusal = math.inf, str(error)
        return self._masses[index]

    def _changes(self, index: Index, case: Case) -> dict[str, Any]:
        changes = self._designs.changes(index)
        if not self._moves_parts:
            return changes
        changed = case.replace(changes)
        return changes | moved_points(changed, self._extent, extent_of(changed))

    def _conditions(self, index: Index) -> dict[str, Case]:
        return cases_by_condition(self._case.replace(self._changes(index, self._case)))

    def _may_pass(self, index: Index) -> bool:
        """Whether a design survives the situations that have been the worst so far."""
        if index not in self._tried:
            self._tried.add(index)
            self._advance()
        cases = self._conditions(index)
        for name in dict.fromkeys([*self._suspects, *condition_names(self._case)]):
            suspects = self._suspects.get(name, Suspects())
            if not self._survives(cases[name], suspects, with_swings=name in self._swinging):
                self._suspects = {name: suspects} | self._suspects
                self._failed.add(index)
                return False
        return True

    def _passes(self, index: Index) -> bool:
        """Make the whole assessment, up to the first condition that fails."""
        if index in self._passed:
            return True
        cases, criteria = self._conditions(index), {}
        for name in dict.fromkeys([*self._suspects, *cases]):
            criteria[name], calm = self._assessed(cases[name], None)
            if calm is not None:
                self._suspects[name] = self._suspects.get(name, Suspects()) | calm.suspects
            if not all(criterion.passed for criterion in criteria[name]):
                if calm is not None and self._survives(cases[name], self._suspects[name], with_swings=False):
                    self._swinging.add(name)
                self._failed.add(index)
                return False
        self._passed[index] = {name: criteria[name] for name in cases}
        return True

    def _survives(self, case: Case, suspects: Suspects, *, with_swings: bool) -> bool:
        """The steady positions come first, because the swings take most of the time."""
        kinds: list[type[CalmWater]] = [_Steady]
        if with_swings:
            kinds.append(CalmWater)
        for kind in kinds:
            if not all(criterion.passed for criterion in self._assessed(case, suspects, kind)[0]):
                return False
        return True

    def _assessed(
        self, case: Case, only: Suspects | None, kind: type[CalmWater] = CalmWater
    ) -> tuple[tuple[Criterion, ...], CalmWater | None]:
        body = None
        try:
            body = floating_body(case)
            settings = case.stability
            if only is not None and not only.rules:  # without a lead, a standard would be judged in full
                settings = settings.model_copy(update={"standards": ()})
            calm = calm_water_of(body, settings)
            if only is not None:
                calm = kind(calm.bodies, only=_at_rails(only, calm.bodies.loads.rails))
            return calm.criteria, calm
        except (InputError, ConvergenceError) as error:
            if body is not None and isinstance(error, InputError):  # it floats, so its loads are wrong
                raise
            (failure,) = not_assessed("", error).criteria
            return (replace(failure, situation=str(error)),), None


def _at_rails(suspects: Suspects, rails: list[Place]) -> Suspects:
    """The people of another design stood at its own rails."""

    def moved(situation: Situation) -> Situation:
        if situation.people is None:
            return situation
        return replace(situation, people=min(rails, key=partial(math.dist, situation.people)))

    rules = tuple(replace(lead, situation=moved(lead.situation)) for lead in suspects.rules)
    return replace(suspects, situations=tuple(map(moved, suspects.situations)), rules=rules)
