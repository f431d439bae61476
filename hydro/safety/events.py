"""The events that move a pontoon, and how far each counts in its verdict."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import xarray as xr

from hydro.case.domain import Basin, Domain
from hydro.case.excitation import TILT, WAVES
from hydro.case.motions import Motions
from hydro.core.errors import InputError
from hydro.dynamics.damping import Viscous, viscous_damping
from hydro.dynamics.equation import Equation, equation_of_motion
from hydro.dynamics.exposure import Exposure, design_frequencies, random_exposure, regular_exposure
from hydro.dynamics.sloshing import GroundMotion, ground_motion
from hydro.dynamics.spectra import Spectrum, sea_spectrum
from hydro.dynamics.sump_events import CosineSeries, shaken_exposure
from hydro.safety.check import Level
from hydro.statics.body import FloatingBody

# The water's forces on a body in a domain; None where they cannot be had.
Forces = Callable[[FloatingBody, Domain], xr.Dataset | None]

WAVE, SEA, SHAKING, GROUND, ROCKFALL = "wave", "sea", "shaking", "ground", "rockfall"


@dataclass(frozen=True, eq=False)
class Event:
    """name: which it is. `settings` holds its size, which for the wind's sea depends on the `depth` too.

    most: the gravest level that it can give. A load that the case does not give raises no alarm, except the
        design wave where nothing else would move the pontoon.
    """

    name: str
    settings: Motions
    depth: float
    is_assumed: bool = False
    most: Level = "danger"


@dataclass(frozen=True, eq=False)
class Seaway:
    """A body's equation of motion in one domain, with the dataset that it comes from."""

    coefficients: xr.Dataset
    equation: Equation
    viscous: Viscous


def events_of(settings: Motions, domain: Domain) -> dict[str, Event]:
    is_open, given = domain.excitation is WAVES, settings.model_fields_set
    depth = domain.water.depth
    counts = WAVES.key in given or (is_open and settings.sea is None)
    found = [Event(WAVE, settings, depth, WAVES.key not in given, "danger" if counts else "caution")]
    found += [Event(name, settings, depth) for name in (SEA, GROUND, ROCKFALL) if getattr(settings, name)]
    if not is_open:
        found.append(
            Event(SHAKING, settings, depth, TILT.key not in given, "danger" if TILT.key in given else "note")
        )
    return {event.name: event for event in found}


class Exposures:
    """The linear motion of a body in each event. Waves in a sump act on it as they do in open water."""

    def __init__(self, body: FloatingBody, domain: Domain, settings: Motions, forces: Forces) -> None:
        self._body, self._domain, self._settings, self._forces = body, domain, settings, forces
        self.of = cache(self._exposure)

    @cached_property
    def open_water(self) -> Seaway:
        if (found := self._seaway(self._domain.without_walls())) is None:
            raise InputError("The stored coefficients hold no waves; run without them.")
        return found

    @cached_property
    def sump(self) -> Seaway | None:
        """None in open water, and where the sump's own coefficients cannot be had."""
        return self._seaway(self._domain) if self._domain.excitation is TILT else None

    @property
    def lowest_wave(self) -> float:
        """No wave is slower than a basin's first sloshing mode (rad/s)."""
        return self._domain.first_sloshing_frequency if self._domain.excitation is TILT else 0.0

    def seaway(self, event: str) -> Seaway | None:
        """The equation that simulates the event; None if there is none."""
        if event == WAVE or (event == SEA and self.spectrum.excitation is WAVES):
            return self.open_water
        return None if event == ROCKFALL else self.sump

    @cached_property
    def spectrum(self) -> Spectrum:
        assert self._settings.sea is not None
        return sea_spectrum(self._settings.sea, self._domain.water.depth)

    @cached_property
    def ground(self) -> GroundMotion:
        return ground_motion(self._settings.ground, self._domain.water.gravity)

    def _exposure(self, event: str) -> Exposure:
        settings, seaway, basin = self._settings, self.seaway(event), self._domain
        if event == SEA and settings.sea is not None:
            if seaway is None:
                raise InputError("Random shaking needs a sump and its own coefficients.")
            return random_exposure(seaway.equation, seaway.viscous, self.spectrum, settings.sea.duration)
        if seaway is not None and event in (WAVE, SHAKING):
            omega = design_frequencies(seaway.equation, self.lowest_wave if event == WAVE else 0.0)
            return regular_exposure(seaway.equation, seaway.viscous, omega)
        assert isinstance(basin, Basin)
        if seaway is not None:
            return shaken_exposure(seaway.equation, seaway.viscous, self.ground, basin)
        series = CosineSeries(self.open_water.equation, self.open_water.viscous, self._body, basin)
        if event == ROCKFALL and settings.rockfall is not None:
            return series.rockfall(settings.rockfall)
        return (
            series.ground(self.ground) if event == GROUND else series.shaking(math.radians(settings.tilt_deg))
        )

    def _seaway(self, domain: Domain) -> Seaway | None:
        self._body.require_inertia()
        if (coefficients := self._forces(self._body, domain)) is None:
            return None
        equation = equation_of_motion(coefficients, self._settings, self._body)
        return Seaway(coefficients, equation, viscous_damping(equation))
