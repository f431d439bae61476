"""The range of water level that the lines, the bottom and the gangway allow."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from itertools import count

from hydro.case.stability import Stability
from hydro.core.errors import ConvergenceError, InputError
from hydro.core.results import Printed
from hydro.safety import criteria as names
from hydro.safety.calm_water import CalmWater, Suspects
from hydro.statics.afloat import AgroundError
from hydro.statics.boundaries import BOTTOM, DECK
from hydro.statics.grounding import Grounded, Grounding
from hydro.statics.situations import AT_REST
from hydro.statics.steady import LoadedBodies

# These set a limit in any case. Any other criterion does only if the pontoon passes it to begin with.
_OF_THE_LEVEL = (names.LINES, names.BOTTOM_CLEARANCE, names.WALL_CLEARANCE, names.TRAVEL, names.GANGWAY_SLOPE)
NO_POSITION = "Afloat"
_PER_METRE = 100  # levels are whole centimetres
_FIRST_STEP, _GROWTH = 25, 0.4  # centimetres, and the share of the way so far
_FURTHEST = 100_000  # centimetres
_PROBES = (10, 25, 50, 75, 100, 150, 200, 300, 400, 600, 800)  # to each side, if the case's level fails
_MOST_FALLS, _ROWS = 200, 8  # levels at which a grounded hull is settled, about; and those that are kept
_MOST_ROUNDS = 3  # of a search in the worst situations alone


@dataclass(frozen=True, repr=False)
class LevelLimit(Printed):
    """One end of a range of water level.

    Attributes
    ----------
    level
        Above the level of the case (m), to 0.01 m and on the safe side. Infinite if nothing limits it.
    criterion
        The name of the one that fails beyond that level. It is "Afloat" if the pontoon has no position there.
    situation
        In which it fails, or why the pontoon has no position.
    condition
        The loading condition that sets the limit.
    """

    level: float
    criterion: str = ""
    situation: str = ""
    condition: str = ""


@dataclass(frozen=True, eq=False, repr=False)
class WaterLevels(Printed):
    """The range of water level in which the pontoon passes, in still water and under all its loads.

    Attributes
    ----------
    lowest
        Its lower end; None if no level was found that passes.
    highest
        Its upper end, likewise.
    conditions
        By the name of each loading condition, its own two ends. None for one that passes at no level, which
        the range leaves out.
    failing_anyway
        The criteria that fail even where the lines, the bottom and the gangway pass. They set no limit.
    unchecked_lines
        The names of those without a breaking load.
    grounding
        On a bank: the hull as given at the level where it first touches, and then as the water falls further.
    grounded_limit
        The level down to which the grounded hull keeps its limits on heel and freeboard, and stays upright.
    """

    lowest: LevelLimit | None
    highest: LevelLimit | None
    conditions: dict[str, tuple[LevelLimit, LevelLimit] | None] = field(default_factory=dict)
    failing_anyway: tuple[str, ...] = ()
    unchecked_lines: tuple[str, ...] = ()
    grounding: tuple[Grounded, ...] = ()
    grounded_limit: LevelLimit | None = None


class LevelSearch:
    """The search in one loading condition. at_level: its bodies at rest, in water that much higher (m)."""

    def __init__(self, at_level: Callable[[float], LoadedBodies]) -> None:
        self._at_level = at_level
        self._suspects = Suspects()
        self.failing_anyway: tuple[str, ...] = ()
        self._bodies: dict[int, LoadedBodies | LevelLimit] = {}

    def range(self) -> tuple[LevelLimit, LevelLimit] | None:
        """Search outwards from the case's level, or else from the nearest level that passes."""
        for start in (0, *(side * probe for probe in _PROBES for side in (1, -1))):
            if isinstance(bodies := self._floated(start), LevelLimit):
                continue
            has_suspects = start != 0 and bool(self._suspects.situations)
            if has_suspects and _fails_by_level(CalmWater(bodies, only=self._suspects)):
                continue
            calm = CalmWater(bodies)
            self._suspects |= calm.suspects
            if not _fails_by_level(calm):
                self.failing_anyway = tuple(
                    criterion.name for criterion in calm.criteria if not criterion.passed
                )
                return self._limit(start, -1), self._limit(start, 1)
        return None

    def _limit(self, start: int, side: int) -> LevelLimit:
        """Search in the worst situations so far. All the others then check the result, or join those."""
        safe = start
        beyond = start + side * _FIRST_STEP
        while (failure := self._failure(beyond, self._suspects)) is None:
            if abs(beyond) > _FURTHEST:
                return LevelLimit(side * math.inf)
            safe = beyond
            beyond = beyond + side * max(_FIRST_STEP, round(_GROWTH * abs(beyond - start)))
        for rounds in count():
            only = self._suspects if rounds < _MOST_ROUNDS else None
            while abs(beyond - safe) > 1:
                middle = (safe + beyond) // 2
                if (nearer := self._failure(middle, only)) is None:
                    safe = middle
                else:
                    beyond, failure = middle, nearer
            if safe == start or only is None or (nearer := self._failure(safe, None)) is None:
                break
            safe, beyond, failure = start, safe, nearer
        return replace(failure, level=safe / _PER_METRE)

    def _failure(self, level: int, only: Suspects | None) -> LevelLimit | None:
        if isinstance(bodies := self._floated(level), LevelLimit):
            return bodies
        calm = CalmWater(bodies, only=only)
        try:
            failed = [criterion for criterion in calm.criteria if not criterion.passed]
            failed = [criterion for criterion in failed if criterion.name not in self.failing_anyway]
            if only is None:
                self._suspects |= calm.suspects
        except ConvergenceError as error:
            return LevelLimit(level / _PER_METRE, NO_POSITION, str(error))
        if not failed:
            return None
        first = min(failed, key=lambda criterion: criterion.name not in _OF_THE_LEVEL)
        if first.value is None:
            return LevelLimit(level / _PER_METRE, NO_POSITION, f"It capsizes or sinks ({first.situation}).")
        return LevelLimit(level / _PER_METRE, first.name, first.situation)

    def _floated(self, level: int) -> LoadedBodies | LevelLimit:
        if level not in self._bodies:
            try:
                self._bodies[level] = self._at_level(level / _PER_METRE)
            except AgroundError:
                self._bodies[level] = LevelLimit(level / _PER_METRE, names.BOTTOM_CLEARANCE, AT_REST)
            except (InputError, ConvergenceError) as error:
                self._bodies[level] = LevelLimit(level / _PER_METRE, NO_POSITION, str(error))
        return self._bodies[level]


def free_range(calm: CalmWater, level: float) -> tuple[LevelLimit, LevelLimit] | None:
    """The range of a hull without lines or a hinged gangway. Another level changes only the gap under it."""
    criteria = {criterion.name: criterion for criterion in calm.criteria}
    wall, bottom = criteria.get(names.WALL_CLEARANCE), criteria.get(names.BOTTOM_CLEARANCE)
    if calm.outcomes.is_lost.any() or (wall is not None and not wall.passed):
        return None
    if bottom is None or bottom.value is None:
        return LevelLimit(-math.inf), LevelLimit(math.inf)
    lowest = math.ceil((level - bottom.value) * _PER_METRE + 1e-6) / _PER_METRE
    return LevelLimit(lowest, bottom.name, bottom.situation), LevelLimit(math.inf)


def common_range(ranges: Mapping[str, tuple[LevelLimit, LevelLimit] | None]) -> WaterLevels:
    """The range that all the conditions share, apart from those that have none."""
    named = dict(ranges)
    for name, ends in ranges.items():
        if ends is not None:
            named[name] = replace(ends[0], condition=name), replace(ends[1], condition=name)
    lowest = max((ends[0] for ends in named.values() if ends), key=lambda end: end.level, default=None)
    highest = min((ends[1] for ends in named.values() if ends), key=lambda end: end.level, default=None)
    if lowest is None or highest is None or lowest.level > highest.level:
        return WaterLevels(None, None, named)
    return WaterLevels(lowest, highest, named)


def grounded_range(touches_at: float, calm: CalmWater) -> tuple[tuple[Grounded, ...], LevelLimit]:
    """Some positions of a hull from the level at which it touches until it lies dry, and its lowest level."""
    body = calm.bodies.assembly.bodies[0]
    deck = calm.boundary(DECK, 0).points
    grounding = Grounding(body, calm.boundary(BOTTOM, 0), deck, touches_at)
    first, last = math.floor(touches_at * _PER_METRE), math.floor(grounding.dry_at * _PER_METRE)
    step = max((first - last) // _MOST_FALLS, 1)
    positions = grounding.at(
        [touches_at, *(level / _PER_METRE for level in range(first, last - step, -step))]
    )
    limit = LevelLimit(-math.inf)
    safe = touches_at
    for position in positions:
        if criterion := _fails_aground(position, calm.limits):
            limit = LevelLimit(math.ceil(safe * _PER_METRE - 1e-6) / _PER_METRE, criterion, "aground")
            break
        safe = position.level
    every = math.ceil(len(positions) / _ROWS)
    return (*positions[:-1:every], positions[-1]), limit


def _fails_aground(position: Grounded, limits: Stability) -> str:
    """The name of the criterion that fails there; empty if none does."""
    if position.capsized:
        return NO_POSITION
    if position.line_share > 1:
        return names.LINES
    if position.slope_deg > (limits.max_heel_deg or math.inf):
        return names.HEEL
    if position.freeboard < limits.min_freeboard:
        return names.FREEBOARD
    return ""


def _fails_by_level(calm: CalmWater) -> bool:
    if calm.outcomes.is_lost.any():
        return True
    return any(not criterion.passed for criterion in calm.criteria if criterion.name in _OF_THE_LEVEL)
