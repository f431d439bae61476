"""What sets a hull moving: waves that travel past it, or the shaking of its basin."""

import math
from typing import Literal

import numpy as np

from hydro.case.environment import Waves
from hydro.case.motions import Motions
from hydro.core.arrays import Complexes, Floats
from hydro.core.waves import group_velocity

COMPASS_DEG = tuple(15.0 * step for step in range(24))


def directions(headings: Floats) -> Floats:
    """Horizontal unit vectors, shape (heading, xy)."""
    return np.column_stack([np.cos(headings), np.sin(headings)])


class Excitation:
    """Travelling waves.

    unit: of the amplitude.
    key: of [motions], that gives the design amplitude.
    ground_acceleration: the share of g by which a unit amplitude accelerates the axes of the motions.
    travels: whether it passes the hull, or else makes the water slosh. The two have different equations.
    has_drift: whether it pushes a hull with a mean force.
    sea_needs: for a message, what [motions.sea] must give to describe it.
    """

    name: Literal["waves", "tilt"] = "waves"
    unit, key, ground_acceleration = "m", "wave_height", 0.0
    travels, has_drift = True, True
    sea_needs = "waves need significant_height"

    def headings(self, waves: Waves) -> Floats:
        """The directions (rad) that coefficients are solved for."""
        return np.radians(waves.headings_deg)

    def known_headings_deg(self, solved: Floats) -> Floats:
        """The directions whose forces follow from those of the `solved` ones (rad)."""
        return np.degrees(solved)

    def widest_gap_deg(self, solved: Floats) -> float:
        """The largest angle between neighbouring directions whose forces are known."""
        headings = np.sort(np.degrees(solved) % 360)
        return float(np.diff(headings, append=headings[:1] + 360).max(initial=0).round(6) or 360.0)

    def combinations(self, solved: Floats) -> tuple[Floats, Floats] | None:
        """Other headings (rad) whose forces are sums of the `solved` ones, and the matrix of those sums."""
        return None

    def signal(self, k: Floats, headings: Floats, point: Floats) -> Complexes:
        """A unit amplitude as it arrives at `point`, shape (wavenumber, heading)."""
        return np.asarray(np.exp(1j * np.outer(k, directions(headings) @ point[:2])))

    def signals(self, k: Floats, headings: Floats, points: Floats) -> Complexes:
        """The `signal` at many points, shape (wavenumber, heading, point)."""
        distinct, which = np.unique(points, axis=0, return_inverse=True)
        return np.stack([self.signal(k, headings, point) for point in distinct], axis=-1)[..., which.ravel()]

    def slope(self, k: Floats) -> Complexes:
        """The water's slope along the heading, over the signal."""
        return np.asarray(1j * k)

    def amplitude(self, settings: Motions) -> float:
        """As the case gives it."""
        return settings.wave_height / 2

    def highest_amplitude(self, steepest: Floats) -> Floats:
        """The largest that can exist, where the highest travelling wave is `steepest` (m)."""
        return steepest / 2

    def design_amplitude(self, settings: Motions, steepest: Floats) -> Floats:
        """The case's amplitude, as far as it can exist."""
        return np.asarray(np.minimum(self.amplitude(settings), self.highest_amplitude(steepest)))

    def energy_flux(self, omega: Floats, depth: float, density: float, gravity: float) -> Floats | None:
        """The power that a unit amplitude brings to each metre of breadth (W/m³); None if it has none."""
        return density * gravity * group_velocity(omega, depth, gravity) / 2


class Tilt(Excitation):
    """The sump's horizontal acceleration over g. Any direction is a sum of the two that are solved."""

    name, unit, key, ground_acceleration = "tilt", "rad", "tilt_deg", 1.0
    travels, has_drift = False, False
    sea_needs = "a sump needs significant_tilt_deg"

    def headings(self, waves: Waves) -> Floats:
        return np.array([0.0, np.pi / 2])

    def known_headings_deg(self, solved: Floats) -> Floats:
        return np.array(COMPASS_DEG)

    def widest_gap_deg(self, solved: Floats) -> float:
        return 0.0

    def combinations(self, solved: Floats) -> tuple[Floats, Floats]:
        headings = np.radians([heading for heading in COMPASS_DEG if heading < 180])
        return headings, directions(headings) @ directions(solved).T

    def signal(self, k: Floats, headings: Floats, point: Floats) -> Complexes:
        return np.ones((np.size(k), len(headings)), dtype=complex)

    def slope(self, k: Floats) -> Complexes:
        return np.ones(np.shape(k), dtype=complex)

    def amplitude(self, settings: Motions) -> float:
        return math.radians(settings.tilt_deg)

    def highest_amplitude(self, steepest: Floats) -> Floats:
        return np.full(np.shape(steepest), math.inf)

    def energy_flux(self, omega: Floats, depth: float, density: float, gravity: float) -> None:
        return None


WAVES, TILT = Excitation(), Tilt()
EXCITATIONS: dict[str, Excitation] = {WAVES.name: WAVES, TILT.name: TILT}
