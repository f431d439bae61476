"""The events that move a pontoon. Each knows its linear motion, and the simulations that may be its worst."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from hydro.case.domain import Domain
from hydro.case.excitation import TILT, WAVES, Excitation
from hydro.case.motions import Motions
from hydro.case.simulation import WaveGroup
from hydro.core.errors import InputError
from hydro.core.rigid_body import TILTS
from hydro.dynamics.exposure import Exposure, random_exposure, regular_exposure
from hydro.dynamics.natural import RESTORED_MODES
from hydro.dynamics.sloshing import GroundMotion, ground_motion
from hydro.dynamics.spectra import Spectrum, sea_spectrum
from hydro.dynamics.sump_events import shaken_exposure
from hydro.dynamics.time_domain.groups import deviations_for
from hydro.safety.levels import Level
from hydro.safety.models import Model, Models
from hydro.safety.policy import (
    DRIFT_PERIODS,
    FASTEST_WAVE,
    MOST_PROBABILITY,
    RAISED,
    SLOWEST_WAVE,
    STORM_PERIODS,
    STORMS,
    SURE_LOSSES,
)
from hydro.safety.water_motion import SLOSHING, TRAVELLING_WAVES, WaterMotion, water_motion

WAVE, SEA, SHAKING, GROUND, ROCKFALL = "wave", "sea", "shaking", "ground", "rockfall"
_RESONANCES = 3  # the most that a sump is shaken at
_LEAST_PEAK = 0.25  # the least height of such a resonance, over that of the highest
_FEWEST_WAVES, _MOST_WAVES, _MOST_CHIRP = 0.3, 40, 0.6  # of a group
_LEAST_DENSITY = 0.01  # of a spectrum's peak, for a group of that period to be tried
_LONGEST_SHAKING = 300.0  # s


@dataclass(frozen=True)
class Wave:
    """One form that an event can take. `waves`, `chirp` and `phase_deg` are those of a `WaveGroup`.

    seed: if given, it is a whole random storm and no group.
    is_long: whether it lasts until a free hull has had time to drift. Only the drift then counts.
    """

    heading_deg: float
    period: float | None = None
    waves: float = 3.0
    chirp: float = 0.0
    phase_deg: float = 0.0
    seed: int | None = None
    is_long: bool = False


@dataclass(frozen=True, eq=False)
class Event(ABC):
    """Something that moves the water, such as waves, shaking or a rock.

    settings: they hold its size.
    most: the gravest level that it can give. A load that the case does not give raises no alarm, except the
        design wave where nothing else would move the pontoon.
    """

    settings: Motions
    domain: Domain
    is_assumed: bool = False
    most: Level = "danger"

    name: ClassVar[str]

    @classmethod
    def of(cls, settings: Motions, domain: Domain) -> Self | None:
        """The event of a case; None if it has none of this kind. Most have a table of their name."""
        return cls(settings, domain) if getattr(settings, cls.name) else None

    @property
    def water(self) -> WaterMotion:
        return SLOSHING

    @property
    def excitation(self) -> Excitation:
        return self.water.excitation

    def model(self, models: Models) -> Model | None:
        """The equation that simulates it; None if there is none."""
        return self.water.model(models)

    def has_exposure(self, models: Models) -> bool:
        """Whether to ask for its linear motion. Without a model nothing else could judge it."""
        return self.water.is_linear_motion_known(models.assembly) or self.model(models) is None

    @abstractmethod
    def exposure(self, models: Models, number: int) -> Exposure:
        """The linear motion of the body with that number."""

    def periods(self, model: Model, exposure: Exposure | None, ratio: float) -> Sequence[float | None]:
        """The periods to try first (s). ratio: between neighbours, where they are scanned."""
        return [None]

    def keys(self, wave: Wave, model: Model, ramp: float) -> dict[str, Any] | None:
        """The keys of [simulation] for that form of it, if it has one. Without a duration it never ends."""
        return None

    def variations(self, wave: Wave, step: float) -> list[list[Wave]]:
        """The waves a `step` to both sides, in each way that it varies besides its heading and its period."""
        return []

    def lengthened(self, wave: Wave) -> list[Wave]:
        """The forms of it that go on long enough to carry a free hull to a wall."""
        return []


class RegularWaves(Event):
    name = WAVE

    @classmethod
    def of(cls, settings: Motions, domain: Domain) -> Self:
        """Every case has a design wave. One that is assumed counts if nothing else would move the pontoon."""
        is_given = WAVES.key in settings.model_fields_set
        is_only_event = domain.excitations == (WAVES,) and settings.sea is None
        return cls(settings, domain, not is_given, "danger" if is_given or is_only_event else "caution")

    @property
    def water(self) -> WaterMotion:
        return TRAVELLING_WAVES

    def exposure(self, models: Models, number: int) -> Exposure:
        model = models.open_water
        omega = model.design_frequencies
        slowest = min(self.domain.slowest_wave, omega[-1])
        return regular_exposure(model.equation, model.viscous, omega[omega >= slowest], number)

    def periods(self, model: Model, exposure: Exposure | None, ratio: float) -> Sequence[float]:
        periods = _scanned(model, ratio)
        return [period for period in periods if 2 * math.pi / period >= self.domain.slowest_wave]

    def keys(self, wave: Wave, model: Model, ramp: float) -> dict[str, Any] | None:
        omega = 2 * math.pi / (wave.period or math.inf)
        known = model.equation.omega
        slowest = min(self.domain.slowest_wave, 0.99 * known[-1])
        if not max(known[0], slowest) <= omega <= known[-1]:
            return None
        steepest = 0.999 * float(model.equation.steepest_wave(omega)) / self.settings.wave_height
        return {"wave_period": wave.period, "scale": float(f"{min(RAISED, steepest):.4g}")}


class RandomSea(Event):
    """Waves or shaking. It is simulated by groups whose probability is the highest that is allowed.

    One group cannot show a parametric motion, which grows over many waves. Short storms do. They are raised
    until they would show a sea of that probability, whose logarithm goes with one over the height squared.
    """

    name = SEA

    @cached_property
    def spectrum(self) -> Spectrum:
        assert self.settings.sea is not None
        return sea_spectrum(self.settings.sea, self.domain.water.depth)

    @property
    def water(self) -> WaterMotion:
        return water_motion(self.spectrum.excitation)

    @property
    def peak_period(self) -> float:
        return round(2 * math.pi / float(self.spectrum.omega[self.spectrum.values.argmax()]), 3)

    @property
    def duration(self) -> float:
        assert self.settings.sea is not None
        return self.settings.sea.duration

    def model(self, models: Models) -> Model:
        if (model := self.water.model(models)) is None:
            raise InputError("Random shaking needs a sump and its own coefficients.")
        return model

    def exposure(self, models: Models, number: int) -> Exposure:
        model = self.model(models)
        exposure = random_exposure(model.equation, model.viscous, self.spectrum, self.duration, number)
        return replace(exposure, probability=MOST_PROBABILITY)

    def periods(self, model: Model, exposure: Exposure | None, ratio: float) -> Sequence[float]:
        if not self.excitation.travels:
            return _resonances(model, exposure)
        least = _LEAST_DENSITY * self.spectrum.values.max()
        # A group is twice as wide in frequency as the start of a regular wave.
        scanned = _scanned(model, ratio**2)
        periods = [period for period in scanned if self.spectrum.density(2 * math.pi / period) > least]
        return sorted({*periods, model.period, self.peak_period})

    def keys(self, wave: Wave, model: Model, ramp: float) -> dict[str, Any] | None:
        assert wave.period is not None
        is_beyond_coefficients = self.spectrum.band[0] >= 0.9 * model.equation.omega[-1]
        if is_beyond_coefficients or not _FEWEST_WAVES <= wave.waves <= _MOST_WAVES:
            return None
        if wave.is_long:
            duration = round(ramp + min(_drift_time(wave, model), self.duration), 3)
            return {"random_sea": True, "seed": wave.seed, "scale": RAISED, "duration": duration}
        if wave.seed is not None:
            rarity = deviations_for(MOST_PROBABILITY, self.duration / model.period)
            scale = max(rarity / math.sqrt(2 * math.log(STORMS * STORM_PERIODS / SURE_LOSSES)), RAISED)
            duration = round(ramp + STORM_PERIODS * model.period, 3)
            return {"random_sea": True, "seed": wave.seed, "scale": round(scale, 3), "duration": duration}
        # A group has grown from a twentieth of its height when its time comes.
        growing = model.period * math.ceil(3 * wave.waves * wave.period / model.period)
        time = max(ramp + 2 * model.period, growing)
        group = WaveGroup(
            period=wave.period,
            deviations=round(deviations_for(MOST_PROBABILITY, self.duration / wave.period), 3),
            time=round(time, 3),
            waves=wave.waves,
            chirp=wave.chirp,
            phase_deg=wave.phase_deg,
        )
        return {"group": group, "scale": RAISED, "duration": round(time + 3 * model.period, 3)}

    def variations(self, wave: Wave, step: float) -> list[list[Wave]]:
        sides = (step, -step)
        chirps = (round(wave.chirp + 0.2 * side, 4) for side in sides)
        return [
            [replace(wave, waves=round(wave.waves * 2**side, 3)) for side in sides],
            [replace(wave, chirp=chirp) for chirp in chirps if abs(chirp) <= _MOST_CHIRP],
            [replace(wave, phase_deg=(wave.phase_deg + 90 * side) % 360) for side in sides],
        ]

    def lengthened(self, wave: Wave) -> list[Wave]:
        if self.excitation.has_drift:  # the statistics of that force judge how far it carries the hull
            return []
        return [Wave(wave.heading_deg, self.peak_period, seed=seed, is_long=True) for seed in range(2)]


class SteadyShaking(Event):
    name = SHAKING

    @classmethod
    def of(cls, settings: Motions, domain: Domain) -> Self | None:
        """Every sump is shaken. Shaking that is only assumed gives a note."""
        if TILT not in domain.excitations:
            return None
        is_given = TILT.key in settings.model_fields_set
        return cls(settings, domain, not is_given, "danger" if is_given else "note")

    def exposure(self, models: Models, number: int) -> Exposure:
        if (model := models.sump) is None:
            return models.cosine_series().shaking(math.radians(self.settings.tilt_deg))
        return regular_exposure(model.equation, model.viscous, model.design_frequencies, number)

    def periods(self, model: Model, exposure: Exposure | None, ratio: float) -> Sequence[float]:
        return _resonances(model, exposure)

    def keys(self, wave: Wave, model: Model, ramp: float) -> dict[str, Any] | None:
        omega = 2 * math.pi / (wave.period or math.inf)
        known = model.equation.omega
        if not known[0] <= omega <= known[-1]:
            return None
        if wave.is_long:
            lasts = _drift_time(wave, model)
        else:
            builds_up = 4 / max(
                self.domain.sloshing_damping * omega, 1e-9
            )  # to within 2 % of its steady size
            lasts = min(builds_up, _LONGEST_SHAKING)
        return {"wave_period": wave.period, "scale": RAISED, "duration": round(ramp + lasts)}

    def lengthened(self, wave: Wave) -> list[Wave]:
        return [replace(wave, is_long=True)]


class GroundShaking(Event):
    name = GROUND

    @cached_property
    def motion(self) -> GroundMotion:
        return ground_motion(self.settings.ground, self.domain.water.gravity)

    def exposure(self, models: Models, number: int) -> Exposure:
        if (model := models.sump) is None:
            return models.cosine_series().ground(self.motion)
        return shaken_exposure(model.equation, model.viscous, self.motion, self.domain)

    def keys(self, wave: Wave, model: Model, ramp: float) -> dict[str, Any]:
        duration = round(ramp + self.motion.time[-1] + 20 * model.period)
        return {"ground": True, "ground_time": ramp, "scale": RAISED, "duration": duration}


class FallingRock(Event):
    name = ROCKFALL

    def model(self, models: Models) -> None:
        return None

    def exposure(self, models: Models, number: int) -> Exposure:
        assert self.settings.rockfall is not None
        return models.cosine_series().rockfall(self.settings.rockfall)


def events_of(settings: Motions, domain: Domain) -> dict[str, Event]:
    """The events of a case, by their names."""
    events: dict[str, Event] = {}
    for kind in (RegularWaves, RandomSea, GroundShaking, FallingRock, SteadyShaking):
        if (event := kind.of(settings, domain)) is not None:
            events[event.name] = event
    return events


def _drift_time(wave: Wave, model: Model) -> float:
    return DRIFT_PERIODS * max(wave.period or 0.0, model.period)


def _scanned(model: Model, ratio: float) -> list[float]:
    """Periods (s) in even ratios, of which one is the model's own. Those of a mooring come on top."""
    restored = model.natural_of(RESTORED_MODES)
    known = model.equation.omega
    low, high = max(SLOWEST_WAVE * min(restored), known[0]), min(FASTEST_WAVE * max(restored), known[-1])
    first, last = (math.log(2 * math.pi / omega / model.period, ratio) for omega in (high, low))
    periods = [model.period * ratio**step for step in range(math.ceil(first), math.floor(last) + 1)]
    periods += [2 * math.pi / omega for omega in model.natural.values() if omega < low]
    return [float(f"{period:.4g}") for period in periods]


def _resonances(model: Model, exposure: Exposure | None) -> list[float]:
    """The periods (s) of the strongest peaks of a shaking, against the water's slope or the horizon."""
    from scipy.signal import find_peaks

    if exposure is None or exposure.omega is None:
        return [model.period]
    tilts = np.abs([exposure.tilts, exposure.motion[..., TILTS]]).max(axis=(0, 2, 3))
    peaks = find_peaks(np.pad(tilts, 1), prominence=_LEAST_PEAK * tilts.max())[0] - 1
    strongest = exposure.omega[peaks[np.argsort(-tilts[peaks])[:_RESONANCES]]]
    return [float(f"{2 * math.pi / omega:.5g}") for omega in strongest] or [model.period]
