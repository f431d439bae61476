"""How near the drift of the waves brings a moored hull to a wall or a bank, and its lines to their strength.

The simulations have the drift force too, but they last for some tens of waves. A soft mooring takes longer to
reach its offset, and its slow motion builds up over a whole storm. So those are found here, from the offset
under the loads and the mean drift, and from the swings about it.
"""

import math
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial

import numpy as np

from hydro.core.arrays import Complexes, Floats, Records, with_ties
from hydro.dynamics.drift import DriftTable, held_part, moored_bodies, with_full_reflection
from hydro.dynamics.frequency.extremes import crossings_for
from hydro.dynamics.frequency.offsets import Mooring, Offset
from hydro.dynamics.frequency.response import regular_motion
from hydro.dynamics.frequency.slow_drift import DriftingSea, Swings, at_offset
from hydro.safety.calm_water import CalmWater
from hydro.safety.events import Event, RandomSea, Wave
from hydro.safety.models import Model
from hydro.safety.policy import MOST_PROBABILITY, RAISED
from hydro.safety.utilisation import Attempt, Key, Utilisation
from hydro.statics.boundaries import BROKEN_LINE, Boundary
from hydro.statics.situations import Situation
from hydro.statics.steady import LoadedBodies

_SLACK = 1e-4  # 1/s²: the stiffness, over the inertia, that ranks the forces on a slack mooring


def feels_drift(bodies: LoadedBodies) -> bool:
    """Whether the drift can bring a moored hull to a boundary, or heel it in its lines."""
    moored = moored_bodies(bodies.assembly)
    has_room = any(boundary.depends_on_place and boundary.number in moored for boundary in bodies.boundaries)
    return bool(moored) and (has_room or bool(bodies.lines))


def drift_for_attempts(table: DriftTable, model: Model) -> DriftTable:
    """The drift on the safe side in short waves, and without the part that nothing resists."""
    return held_part(with_full_reflection(table, model.equation), model.equation)[0]


def drift_utilisations(calm: CalmWater, event: Event, model: Model, table: DriftTable) -> list[Utilisation]:
    """The utilisation of each line and each clearance, in waves that are `RAISED` as the simulated ones are.

    table: it has all the model's headings.
    """
    waves = _InSea(event, model, table) if isinstance(event, RandomSea) else _InWaves(event, model, table)
    sides, lines = _sides_of(calm.bodies), calm.bodies.lines
    keys = [(BROKEN_LINE, line.name) for line in lines] + [side.key for side in sides]
    rooms = [None] * len(lines) + [side.room for side in sides]
    watched = [number for number, line in enumerate(lines) if math.isfinite(line.breaking_load)]
    watched += range(len(lines), len(keys))
    if not watched:
        return []
    gauge_in = cache(partial(_Gauge, calm.bodies, model, sides))
    outcomes = calm.outcomes
    attempts: dict[Attempt, list[int]] = {}
    in_calm = np.column_stack([outcomes.line_shares, *(side.used(outcomes.places) for side in sides)])
    for number in watched:
        situation = outcomes.situations[with_ties(in_calm[:, number]).argmax()]
        for wave in waves.worst_for(*gauge_in(situation).sensitivities(number)):
            attempts.setdefault(Attempt(situation, wave), []).append(number)
    worst: dict[Key, Utilisation] = {}
    for attempt, numbers in attempts.items():
        loads = calm.bodies.loads.in_words(attempt.situation)
        for number, used in waves.used(gauge_in(attempt.situation), attempt.wave, numbers).items():
            if (key := keys[number]) not in worst or used > worst[key].used + 1e-6:  # mirror images tie
                worst[key] = Utilisation(event, *key, used, rooms[number], attempt, loads, is_by_drift=True)
    return list(worst.values())


@dataclass(frozen=True, eq=False)
class _Side:
    """One plane of a boundary with one half of the hull, since either end may be the first to touch."""

    key: Key
    room: float
    boundary: Boundary

    def used(self, places: Records) -> Floats:
        return 1 - self.boundary.clearance(places) / self.room


def _sides_of(bodies: LoadedBodies) -> list[_Side]:
    sides, assembly = [], bodies.assembly
    for boundary in bodies.boundaries:
        room = float(boundary.clearance(bodies.rest.places)[0])
        # A boundary without room has failed its criterion already.
        if not boundary.depends_on_place or boundary.number not in moored_bodies(assembly) or room <= 0:
            continue
        key, frame = (boundary.kind, assembly.bodies[boundary.number].name), assembly.frames[boundary.number]
        arms = (boundary.in_waves - frame["pivot"]) @ frame["rotation"].T
        for plane, (x, y, _) in enumerate(boundary.normals):
            is_left = arms @ [-y, x, 0] > 0
            own = replace(boundary, normals=boundary.normals[[plane]], offsets=boundary.offsets[[plane]])
            for half in (is_left, ~is_left):
                if (x or y) and half.any():
                    sides.append(_Side(key, room, replace(own, points=boundary.in_waves[half])))
    return sides


class _Gauge:
    """The utilisations of the lines and then of the sides, at any shift from a situation's steady places."""

    def __init__(self, bodies: LoadedBodies, model: Model, sides: list[_Side], situation: Situation) -> None:
        self.mooring = Mooring(model.equation, bodies.outcomes([situation]).places[0])
        self._sides, self._lines = sides, self.mooring.lines

    def __call__(self, number: int, shift: Floats) -> float:
        if number < len(self._lines):
            return float(self.mooring.tensions(shift)[number] / self._lines[number].breaking_load)
        return float(self._sides[number - len(self._lines)].used(self.mooring.places(shift)[None])[0])

    def gradient(self, number: int, offset: Offset) -> Floats:
        """The direction in which a utilisation rises, at that offset."""
        if number < len(self._lines):
            return np.asarray(offset.tension_gradients[number])
        return offset.gradients(partial(self, number))

    def sensitivities(self, number: int) -> tuple[Floats, Floats]:
        """How a steady force in each mode raises a utilisation, and how a motion does; in any scale."""
        basis = self.mooring.equation.basis
        gradient = self.gradient(number, self._at_rest)
        stiffness = basis.T @ self._at_rest.stiffness @ basis + _SLACK * np.eye(basis.shape[1])
        return basis @ np.linalg.solve(stiffness.T, gradient @ basis), gradient

    @cached_property
    def _at_rest(self) -> Offset:
        return self.mooring.balanced(np.zeros(len(self.mooring.equation.modes)))


class _Waves:
    """Travelling waves, with their drift force at each of the model's headings."""

    def __init__(self, model: Model, table: DriftTable) -> None:
        self.model, self.table, known = model, table, model.equation.omega
        self.columns = [int(table.column(heading) or 0) for heading in model.equation.headings]
        self.omega = np.union1d(known[known <= table.omega[-1]], np.clip(table.omega, known[0], known[-1]))

    def heading_deg(self, number: int) -> float:
        return round(math.degrees(self.model.equation.headings[number]) % 360, 6)

    def number_of(self, wave: Wave) -> int:
        """The number of the model's heading that is nearest to the wave's."""
        return int(np.cos(self.model.equation.headings - math.radians(wave.heading_deg)).argmax())


class _InWaves(_Waves):
    def __init__(self, event: Event, model: Model, table: DriftTable) -> None:
        super().__init__(model, table)
        self._event = event
        self._periods = [float(f"{2 * math.pi / omega:.4g}") for omega in self.omega]
        self._squares = np.array([self._amplitude(period) for period in self._periods])[:, None] ** 2

    def worst_for(self, of_force: Floats, of_motion: Floats) -> list[Wave]:
        """The wave that pushes a quantity most. The simulations find the one that swings it most."""
        pushes = self.table.weights(self.omega) @ (self.table.mean[:, self.columns] @ of_force)
        row, column = divmod(int(with_ties(pushes * self._squares).argmax()), pushes.shape[1])
        return [Wave(self.heading_deg(column), self._periods[row])]

    def used(self, gauge: _Gauge, wave: Wave, numbers: list[int]) -> dict[int, float]:
        if not wave.period or not (amplitude := self._amplitude(wave.period)):
            return {}
        omega = np.array([2 * math.pi / wave.period])
        heading = self.number_of(wave)
        drift = self.table.weights(omega)[0] @ self.table.mean[:, self.columns[heading]]
        offset = gauge.mooring.balanced(amplitude**2 * drift)
        equation = at_offset(self.model.equation, offset, heading)
        used = {}
        per_metre = regular_motion(equation, self.model.viscous, omega, np.array([[amplitude]]))[0, 0]
        motion = amplitude * per_metre
        for number in numbers:
            crest = (motion * np.exp(-1j * np.angle(motion @ gauge.gradient(number, offset)))).real
            used[number] = gauge(number, offset.swung(0 * crest, crest, float(omega[0])))
        return used

    def _amplitude(self, period: float) -> float:
        """The amplitude of the simulated wave (m); zero if the event has none of that period."""
        keys = self._event.keys(Wave(0.0, period), self.model, 0.0)
        return float(keys["scale"] * self._event.settings.wave_height / 2) if keys else 0.0


class _InSea(_Waves):
    def __init__(self, event: RandomSea, model: Model, table: DriftTable) -> None:
        super().__init__(model, table)
        raised = replace(event.spectrum, values=RAISED**2 * event.spectrum.values)
        self._sea = DriftingSea(model.equation, model.viscous, table, raised, event.duration)
        self._period = event.peak_period

    @cached_property
    def _motion(self) -> Complexes:
        return regular_motion(self.model.equation, self.model.viscous, self.omega)

    def worst_for(self, of_force: Floats, of_motion: Floats) -> list[Wave]:
        """The seas from the heading that pushes a quantity most, and from the one that swings it most."""
        densities = self._sea.spectrum.density(self.omega)[:, None]
        swings = np.trapezoid(np.abs(self._motion @ of_motion) ** 2 * densities, self.omega, axis=0)
        effects = self._sea.means[self.columns] @ of_force, swings
        headings = dict.fromkeys(int(with_ties(effect).argmax()) for effect in effects)
        return [Wave(self.heading_deg(heading), self._period) for heading in headings]

    def used(self, gauge: _Gauge, wave: Wave, numbers: list[int]) -> dict[int, float]:
        """The utilisations that come with the highest probability that is allowed."""
        swings = Swings(self._sea, gauge.mooring, self.number_of(wave))
        used = {}
        for number in numbers:
            largest = swings.largest(gauge.gradient(number, swings.offset), crossings_for(MOST_PROBABILITY))
            used[number] = gauge(number, largest)
        return used
