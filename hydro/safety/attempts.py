"""One attempt to bring a pontoon to a boundary, by simulation.

An attempt is a [simulation] table, so `hydro simulate` can show it again. The waves and the steady loads
build up from rest. The gust then comes at the deepest swing against it, which is its worst instant. In an
attempt without a gust, the lifted load is lost in that way, or else all the loads come.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

import numpy as np
from scipy.spatial.transform import Rotation

from hydro.case.simulation import Simulation
from hydro.core.arrays import Floats, Record
from hydro.core.compiled import inner, kernel
from hydro.core.errors import InputError
from hydro.core.rigid_body import PITCH, ROLL, ROTATIONS, SURGE, SWAY, YAW
from hydro.dynamics.drift import DriftTable, moored_bodies
from hydro.dynamics.sloshing import ground_motion
from hydro.dynamics.time_domain.boundaries import Watch
from hydro.dynamics.time_domain.cummins import SNATCH_STEP, Cummins, Drive, Run
from hydro.dynamics.time_domain.forcing import loaded
from hydro.dynamics.time_domain.waves import ramped
from hydro.safety.events import Event, Wave
from hydro.safety.models import Model
from hydro.safety.policy import AT_THE_RIDGE
from hydro.safety.utilisation import Attempt, Key
from hydro.statics.boundaries import BROKEN_LINE, CAPSIZE, DECK, Boundary
from hydro.statics.landscape import RAYS
from hydro.statics.situations import Situation
from hydro.statics.steady import LoadedBodies

_STEP = 0.45  # rad of the fastest motion; the method's own damping ratio is then under 2e-4
_RAMP = 4  # natural periods, in which the waves and the steady loads build up
_LEG = 4  # natural periods. A run goes on in such legs, until its motion no longer grows
_MOST_LEGS = 16
_LONG_LEG = 4  # times half a leg, in an event that has an end. One leg is run again for the sudden change

_MOST_STEPS = 2000  # in a natural period
# For a parametric motion to grow from. Each key of [simulation] has its mode and its degrees.
_NUDGES = {"initial_roll_deg": (ROLL, 0.5), "initial_pitch_deg": (PITCH, 0.1)}
_RISING, _GROWING = 0.002, 1.03  # of the utilisation, and of the part of the motion that does not repeat


@dataclass(frozen=True, eq=False)
class Result:
    """used: the largest utilisation of each boundary. inclination_deg: of any deck, against the water.
    lasted: the time (s) for which the event acted in full, before any sudden change.
    """

    attempt: Attempt
    used: dict[Key, float]
    inclination_deg: float
    simulation: Simulation
    lasted: float

    @property
    def is_loss(self) -> bool:
        return any(used >= 1 for (kind, _), used in self.used.items() if kind != DECK)


@dataclass(frozen=True, eq=False)
class _Leg:
    """curves: the utilisations (time, boundary). used: their peaks. tilts: as from `Watch.over`."""

    start: Floats
    run: Run
    curves: Floats
    used: Floats
    tilts: Floats


class Simulator:
    """Makes the attempts of one event. Threads may share it. drift: that of its waves, if they have one."""

    def __init__(
        self, bodies: LoadedBodies, event: Event, model: Model, drift: DriftTable | None = None
    ) -> None:
        self._bodies, self._event, self._model, self._drift = bodies, event, model, drift
        assembly, equation = bodies.assembly, model.equation
        model.require_resonances()
        _ = model.forcing  # it is made once, before the threads share it

        # A boundary that is reached at rest has failed its criterion, and would end each run at once.
        rooms = {boundary: float(boundary.clearance(bodies.rest.places)[0]) for boundary in bodies.boundaries}
        rooms = {boundary: room for boundary, room in rooms.items() if room > 0 or boundary.kind == DECK}
        self._watch = Watch(assembly, list(rooms))
        self._ramp = round(_RAMP * model.period, 3)
        names = [body.name for body in assembly.bodies]
        self.keys: list[Key] = [(CAPSIZE, names[number]) for number in bodies.hulls]
        self.keys += [(boundary.kind, names[boundary.number]) for boundary in rooms]
        self.keys += [(BROKEN_LINE, line.name) for line in bodies.lines]
        self._rooms = np.array(list(rooms.values()))
        self._breaking_loads = np.array([line.breaking_load for line in bodies.lines])
        self._is_loss = np.array([kind != DECK for kind, _ in self.keys])
        # A cache round a method would keep all these arrays until the next collection of garbage.
        self._cummins = cache(partial(_cummins_of, bodies, model))
        self._wells = cache(partial(_wells_of, bodies))
        self._drives: dict[tuple[Wave, float], Drive] = {}
        starts = [own.start for own in equation.modes.rigid.values()]
        loose = adrift(bodies)
        loose_keys = [(boundary.kind, names[boundary.number]) for boundary in loose]
        self._is_drifted_to = np.array([key in loose_keys for key in self.keys])
        self._drifting: set[int] = set()  # the first mode of each hull whose drift is taken out
        for boundary in loose:
            if event.excitation.has_drift and assembly.grip_on(boundary.number) is None:
                self._drifting.add(starts[boundary.number])
        self._spinning: list[int] = []  # the yaw of each hull that nothing keeps at its heading
        self._nudges: dict[str, tuple[int, float]] = {}  # by key of [simulation], the mode and its degrees
        if assembly.joints:  # a joint may forbid the nudges, but it also couples the modes
            return
        for number in bodies.hulls:
            grip = assembly.grip_on(number)
            if grip is None or not grip.holds_yaw:
                self._spinning.append(starts[number] + YAW)
        for key, (mode, degrees) in _NUDGES.items():
            if starts[bodies.number] + mode in equation.free:
                self._nudges[key] = starts[bodies.number] + mode, degrees

    def room_of(self, key: Key) -> float | None:
        """The clearance at rest (m), for a boundary that has one."""
        index = self.keys.index(key) - len(self._bodies.hulls)
        return float(self._rooms[index]) if 0 <= index < len(self._rooms) else None

    def result(self, attempt: Attempt, scale: float = 1.0) -> Result | None:
        """Simulate the attempt, `scale` times as large. None if the event has no such form."""
        if (keys := self._event.keys(attempt.wave, self._model, self._ramp)) is None:
            return None
        keys |= {"heading_deg": attempt.wave.heading_deg, "ramp": self._ramp, "scale": scale * keys["scale"]}
        if self._drift is None and self._event.excitation.has_drift and moored_bodies(self._bodies.assembly):
            keys["drift"] = "none"
        situation = attempt.situation
        drive = self._drive(attempt.wave, scale)
        cummins = self._cummins(situation.steady)
        shifts = np.zeros(len(self._model.equation.modes))
        for key, (mode, degrees) in self._nudges.items():
            shifts[mode] = math.radians(degrees)
            keys[key] = degrees
        remaining = self._cummins(situation.remaining)
        step, count = self._steps(remaining, attempt.wave, keys)
        if "random_sea" in keys:
            end = keys["duration"] + 2 * self._model.period  # a late gust makes it last longer
            drive = self._event.water.for_a_storm(drive, np.arange(0, end, step))
        gently: Callable[[Floats], Floats]
        if situation.starts_loaded:
            first = situation.steady
            gently = partial(ramped, ramp=self._ramp)
        else:
            first, gently = Situation(), np.zeros_like
        half = self._half_leg(step, count)
        building = loaded(drive, gently, gently)
        before = partial(self._leg, cummins, building, first, half)
        start = cummins.at_rest(cummins.to_water @ shifts)
        legs = self._legs(before, start, 0, step, count, keys.get("duration"))
        lasted = max(float(legs[-1].run.time[-1]) - self._ramp, self._model.period)
        if situation.loads and not self._is_lost(legs[-1]):
            index, state = self._onset(legs, building, attempt, first, step)
            keys[_time_key(situation)] = round(index * step, 3)
            gust = self._bodies.loads.gust_factor if situation.in_gust else 1.0
            wind = partial(np.full_like, fill_value=gust)
            after = partial(self._leg, remaining, loaded(drive, np.ones_like, wind), situation, half)
            end = keys.get("duration")
            if end:
                end = max(end, index * step + self._model.period)
            legs += self._legs(after, state, index, step, count, end)
        elif not situation.starts_loaded:
            situation = first
        used = np.max([leg.used for leg in legs], axis=0)
        if attempt.wave.is_long:  # by its end the hull may spin, and the equation then says little of a heel
            used *= self._is_drifted_to
        steepest = max(float(np.hypot(*leg.tilts.T).max()) for leg in legs)
        keys["duration"] = float(math.ceil(max(leg.run.time[-1] for leg in legs) + self._ramp))
        table = Simulation.model_construct(**keys, **self._load_keys(situation))
        by_key = dict(zip(self.keys, used.tolist(), strict=True))
        return Result(attempt, by_key, math.degrees(steepest), table, lasted)

    def _legs(
        self,
        leg: Callable[[Floats, Floats], _Leg],
        state: Floats,
        first: int,
        step: float,
        count: int,
        end: float | None,
    ) -> list[_Leg]:
        """Run from the step `first` to the `end` (s). Without an end, run until the motion no longer grows.

        count: the steps in a wave's period.
        """
        legs: list[_Leg] = []
        half = self._half_leg(step, count)
        if end is not None:
            final = math.ceil(end / step)
            # A group's deepest swing comes just after the start of the short last leg.
            for last in [*sorted(range(final - 2 * half, first, -_LONG_LEG * half)), final]:
                legs.append(leg(state, step * np.arange(first, last + 1.0)))
                if self._is_lost(legs[-1]):
                    break
                state, first = legs[-1].run.state, last
            return legs
        while len(legs) < _MOST_LEGS:
            building_up = math.ceil(self._ramp / step) if first == 0 else 0
            last = first + 2 * half + max(count, building_up)
            legs.append(leg(state, step * np.arange(first, last + 1.0)))
            if self._is_lost(legs[-1]) or not self._is_growing(legs[-1], half, count):
                break
            state = self._without_spin(legs[-1].run, count)
            first = last
        return legs

    def _without_spin(self, run: Run, count: int) -> Floats:
        """The last state, less the mean rate of yaw over its last `count` steps.

        Nothing resists the slow yaw of a free hull, so it would spin ever faster. The simulation holds only
        for a steady heading, and the other headings have attempts of their own.
        """
        state = run.state.copy()
        modes = len(self._model.equation.modes)
        for yaw in self._spinning:
            turn = run.motion[-1, yaw] - run.motion[-1 - count, yaw]
            state[modes + yaw] -= turn / (run.time[-1] - run.time[-1 - count])
        return state

    def _half_leg(self, step: float, count: int) -> int:
        """The steps in half a leg, which make whole periods of the waves."""
        return count * max(round(_LEG / 2 * self._model.period / (count * step)), 1)

    def _is_growing(self, leg: _Leg, half: int, count: int) -> bool:
        """Compare the leg's two halves. A parametric motion shows first as a part that does not repeat."""
        used = leg.curves[-2 * half :, self._is_loss].reshape(2, half, -1).max(axis=1)
        changes = leg.tilts[-2 * half :] - leg.tilts[-2 * half - count : -count]
        earlier, later = (changes**2).reshape(2, -1).sum(axis=1)
        return bool((used[1] > used[0] + _RISING).any() or later > _GROWING * earlier)

    def _leg(
        self, cummins: Cummins, drive: Drive, situation: Situation, half: int, start: Floats, times: Floats
    ) -> _Leg:
        run = cummins.run(drive, start, times, math.pi / 2)
        clearances, tilts = self._watch.over(self._without_drift(run, half), drive)
        hulls = self._bodies.hulls
        wells = self._wells(situation)
        at_rest = self._wells(Situation())
        used = np.empty((len(run.time), len(self.keys)))
        for column, number in enumerate(hulls):
            _fill_capsize(tilts[:, number], wells[number], at_rest[number], used[:, column])
        lines = len(hulls) + len(self._rooms)
        used[:, len(hulls) : lines] = 1 - clearances / np.maximum(self._rooms, 1e-9)
        used[:, lines:] = run.largest_tensions / self._breaking_loads
        peaks = _peaks(used)
        if run.capsized:
            peaks[int(run.inclination[-1, hulls].argmax())] = 1.0
        return _Leg(start, run, used, peaks, tilts)

    def _without_drift(self, run: Run, window: int) -> Run:
        """A hull that nothing holds gets no drift force in travelling waves, so only its swings count."""
        if not self._drifting:
            return run
        shifts = run.shifts.copy()
        for first in self._drifting:
            own = shifts[:, first : first + YAW + 1]
            own[:, [SURGE, SWAY]] -= _running_mean(own[:, [SURGE, SWAY]], window)
            slow_yaw = _running_mean(run.motion[:, [first + YAW]], window)
            back = Rotation.from_rotvec(slow_yaw * [0, 0, -1]) * Rotation.from_rotvec(own[:, ROTATIONS])
            own[:, ROTATIONS] = back.as_rotvec()
        return replace(run, shifts=shifts)

    def _is_lost(self, leg: _Leg) -> bool:
        return bool((leg.used[self._is_loss] >= 1).any())

    def _onset(
        self,
        legs: list[_Leg],
        drive: Drive,
        attempt: Attempt,
        first: Situation,
        step: float,
    ) -> tuple[int, Floats]:
        """The step at which the sudden change comes, and the state there."""
        number = self._bodies.number
        change = self._wells(attempt.situation)[number]["tilt"] - self._wells(first)[number]["tilt"]
        against = np.concatenate([-leg.tilts[:-1, number] @ change for leg in legs])
        earliest = min(math.ceil(self._ramp / step), len(against) - 1)
        index = earliest + int(against[earliest:].argmax()) + round(attempt.lag * self._model.period / step)
        index = max(index, earliest)
        own = next(leg for leg in reversed(legs) if round(leg.run.time[0] / step) < index)
        times = step * np.arange(round(own.run.time[0] / step), index + 1)
        return index, own.run.cummins.run(drive, own.start, times, math.pi / 2).state

    def _steps(self, cummins: Cummins, wave: Wave, keys: dict[str, Any]) -> tuple[float, int]:
        """The step (s), and how many make a period of the waves."""
        period = wave.period or self._model.period
        fastest = float(cummins.frequencies.max())
        fastest = max(fastest, self._event.water.fastest(self._model, period, has_end="duration" in keys))
        if "ground" in keys:
            ground = ground_motion(self._event.settings.ground, self._model.equation.gravity)
            fastest = max(fastest, ground.highest)
        on_lines = period * cummins.snatch * _STEP / SNATCH_STEP
        count = math.ceil(max(2 * math.pi, period * fastest, on_lines) / _STEP)
        if count * self._model.period / period > _MOST_STEPS:
            raise InputError(
                f"Its motion needs steps of {period / count:.2g} s, which is too short for hundreds of runs. "
                "A spring or a line may be very stiff; a joint or a held mode may serve better."
            )
        return period / count, count

    def _drive(self, wave: Wave, scale: float) -> Drive:
        if (wave, scale) not in self._drives:
            self._drives[wave, scale] = self._drive_of(wave, scale)
        return self._drives[wave, scale]

    def _drive_of(self, wave: Wave, scale: float) -> Drive:
        keys = self._event.keys(wave, self._model, self._ramp)
        assert keys is not None
        scaled = {"duration": math.inf, **keys, "scale": scale * keys["scale"]}
        table = Simulation.model_construct(**scaled, ramp=self._ramp)

        def unloaded() -> tuple[Cummins, float]:
            cummins = self._cummins(Situation())
            return cummins, self._steps(cummins, wave, keys)[0]

        return self._event.water.drive(self._model, table, wave.heading_deg, self._drift, unloaded)

    def _load_keys(self, situation: Situation) -> dict[str, Any]:
        loads = self._bodies.loads
        keys: dict[str, Any] = {}
        if situation.loads:
            keys["loads_towards_deg"] = round(situation.towards_deg, 2)
        if situation.loads and situation.loads != loads.given:
            keys["loads"] = situation.loads
        if situation.people is not None and situation.people != loads.rails[0]:
            keys["people_position"] = situation.people
        if situation.hose_turn_deg:
            keys["hose_towards_deg"] = round((situation.towards_deg + situation.hose_turn_deg) % 360, 2)
        if loads.davit and situation.slew_deg:
            keys["slew_deg"] = loads.davit.within_reach(round(situation.slew_deg, 2))
        return keys


def _cummins_of(bodies: LoadedBodies, model: Model, situation: Situation) -> Cummins:
    load = bodies.loads.load_of(situation)
    towards = math.radians(situation.towards_deg)
    return Cummins(model.equation, model.radiation, model.viscous, load, towards, bodies.number)


def _wells_of(bodies: LoadedBodies, situation: Situation) -> Record:
    return bodies.outcomes([situation]).wells[0]


def _time_key(situation: Situation) -> str:
    """The key of [simulation] that gives the time of its sudden change."""
    if situation.in_gust:
        return "gust_time"
    return "drop_time" if situation.drops else "loads_time"


def adrift(bodies: LoadedBodies) -> list[Boundary]:
    """The walls and banks of the hulls that nothing keeps at both their place and their heading."""
    boundaries = []
    for boundary in bodies.boundaries:
        body, grip = bodies.assembly.bodies[boundary.number], bodies.assembly.grip_on(boundary.number)
        is_held = {"surge", "sway", "yaw"} <= set(body.site.held)
        # The trace counts the directions in plan that the grip holds, and both are needed.
        is_moored = grip is not None and grip.holds_yaw and np.trace(grip.directions) > 1.5
        if boundary.depends_on_place and not is_held and not is_moored:
            boundaries.append(boundary)
    return boundaries


def _running_mean(columns: Floats, window: int) -> Floats:
    window = min(window, len(columns))
    sums = np.vstack([np.zeros(columns.shape[1]), columns.cumsum(axis=0)])
    means = (sums[window:] - sums[:-window]) / window
    return np.pad(means, ((window // 2, (window - 1) // 2), (0, 0)), mode="edge")


@kernel
def _fill_capsize(tilts: Floats, well: Record, at_rest: Record, used: Floats) -> None:
    """The share of the way from rest to the ridge. Only a true capsize reaches 1."""
    x, y = well.tilt[0], well.tilt[1]
    for row in range(len(tilts)):
        swing_x, swing_y = tilts[row, 0] - x, tilts[row, 1] - y
        swing, direction = math.hypot(swing_x, swing_y), math.atan2(swing_y, swing_x)
        rim = _rim_towards(well, direction)
        heeled = max(
            (x - at_rest.tilt[0]) * math.cos(direction) + (y - at_rest.tilt[1]) * math.sin(direction), 0.0
        )
        if swing <= rim:
            used[row] = AT_THE_RIDGE * (heeled + swing) / (heeled + rim)
        else:
            used[row] = AT_THE_RIDGE + (1 - AT_THE_RIDGE) * (swing - rim) / math.pi


@inner
def _rim_towards(well: Record, direction: float) -> float:
    """The rim is straight between the rays. For a hull that only its joints keep upright, 90° stands in."""
    if well.barrier == 0:
        return math.pi / 2
    place = direction % (2 * math.pi) * RAYS / (2 * math.pi)
    ray, share = int(place), place - int(place)
    return float(1 / ((1 - share) / well.rim[ray % RAYS] + share / well.rim[(ray + 1) % RAYS]))


@kernel
def _peaks(curves: Floats) -> Floats:
    """The largest value of each column, with a parabola through each crest. Only a sample can reach 1."""
    peaks = np.empty(curves.shape[1])
    for column in range(len(peaks)):
        peak = between = max(curves[0, column], curves[-1, column])
        for row in range(1, len(curves) - 1):
            earlier, now, later = curves[row - 1, column], curves[row, column], curves[row + 1, column]
            if earlier < now >= later:
                peak = max(peak, now)
                between = max(between, now + (later - earlier) ** 2 / (8 * (2 * now - earlier - later)))
        peaks[column] = max(peak, min(between, 0.999))
    return peaks
