"""How much water may collect in one compartment before a criterion of the intact pontoon fails.

The water is an added weight with a free surface, in the compartment's true shape. In foam it fills only the
permeability's share of the space, so it stands higher and acts as a lighter liquid.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from hydro.core.arrays import Floats
from hydro.core.progress import task
from hydro.core.results import Printed
from hydro.geometry.facets import simplified
from hydro.geometry.immersion import Solid
from hydro.mechanics.buoyancy import Liquid
from hydro.safety.calm_water import CalmWater, Suspects
from hydro.safety.criteria import RESERVE
from hydro.statics.afloat import buoyant_solid
from hydro.statics.condition import Condition
from hydro.statics.flooding import Damage, in_words

_FILM = 1e-3  # of a compartment. So little water, or so little air, still has the whole free surface
# More water is not always worse, because it is ballast too. So the search climbs in steps: this share of the
# compartment, or this share of the displacement if that is more.
_STEP_OF_COMPARTMENT, _STEP_OF_DISPLACEMENT = 1 / 8, 0.05
_TOLERANCE = 0.005  # of the volume
# Of a round compartment, and of the hull during a bisection. That changes a volume by under 0.1 %.
_FACET_DEG = 8.0


@dataclass(frozen=True, eq=False, repr=False)
class Leak(Printed):
    """The most water that any one compartment may hold, with every criterion but flooding still passed.

    Attributes
    ----------
    volume
        Of that water (m³), to 0.5 % and on the safe side. None if every compartment may be full.
    criterion
        The one that fails with more water, and its situation; empty if none does.
    compartment
        The one that may hold the least, in words. Empty if a criterion fails without any water, or never.
    position
        The centre of that compartment (m, hull axes).
    fill
        The volume as a share of all that this compartment can hold.
    """

    volume: float | None
    criterion: str = ""
    compartment: str = ""
    position: Floats | None = None
    fill: float | None = None


def leak_limit(calm: CalmWater) -> Leak:
    """The most water that any compartment of one hull may hold."""
    settings = calm.limits.model_copy(update={"survive_flooding": False})
    intact = CalmWater(calm.bodies.under(settings), calm.resolution)
    if cause := _failure(intact):
        return Leak(0.0, cause)
    hull = calm.bodies.assembly.bodies[0].hull
    least = Leak(None)
    if hull.floodable_share == 0:
        return least
    coarse = buoyant_solid(hull.coarse_floats(_FACET_DEG))
    fillings = [_Filling(intact, coarse, damage, hull.floodable_share) for _, damage in calm.bodies.damages]
    # The one that tilts the pontoon most is often the worst, and the others then need fewer steps.
    probe = min(filling.capacity for filling in fillings) * _STEP_OF_COMPARTMENT
    fillings.sort(key=lambda filling: round(filling.uprightness(probe), 9))
    with task("Filling each compartment", len(fillings)) as advance:
        for filling in fillings:
            least = filling.limit_under(least.volume) or least
            advance()
            if least.volume == 0:
                break
    return least


def with_water(condition: Condition, inside: Solid, volume: float, permeability: float) -> Condition:
    """The condition with that `volume` (m³) of the water outside in a compartment."""
    water = condition.water
    liquid = Liquid(inside, permeability * water.density * water.gravity, volume / permeability, np.zeros(3))
    center = inside.rounded(liquid.moments(np.eye(3))[0] / (liquid.weight_density * liquid.volume))
    laden = condition.with_weight(water.density * volume, inside.center + center)
    return replace(laden, liquids=(*laden.liquids, replace(liquid, upright_center=center)))


class _Filling:
    """One compartment of an `intact` pontoon, whose hull with fewer facets is `coarse`.

    capacity: the most water that it holds (m³).
    """

    def __init__(self, intact: CalmWater, coarse: Solid, damage: Damage, permeability: float) -> None:
        self._intact, self._sunk, self._permeability = intact, damage.sunk, permeability
        self._coarse = coarse
        self._inside = Solid(simplified(damage.compartment, _FACET_DEG).triangles)
        self.capacity = permeability * self._inside.volume

    def uprightness(self, volume: float) -> float:
        """The cosine of the deck's slope at rest."""
        return float(self._with(volume, None).bodies.rest.places["rotation"][0, 0, 2, 2])

    def limit_under(self, most: float | None) -> Leak | None:
        """The most that this compartment may hold; None if it passes with up to the volume `most` (m³)."""
        film, safe = _FILM * self.capacity, 0.0
        top = min(self.capacity - film, most or math.inf)
        if film < top and (cause := _failure(self._with(film, Suspects()))):
            return self._leak(0.0, cause)
        condition = self._intact.bodies.conditions[0]
        displaced = condition.mass / condition.water.density
        step = max(_STEP_OF_COMPARTMENT * self.capacity, _STEP_OF_DISPLACEMENT * displaced)
        for volume in np.linspace(0, top, math.ceil(top / step) + 1)[1:].tolist():
            if _failure(calm := self._with(volume, None)):
                return self._bisected(safe, volume, calm)
            safe = volume
        return None

    def _bisected(self, lowest: float, failing: float, failed: CalmWater) -> Leak:
        """Bisect in the worst situations so far. All the others then check the result, or join those."""
        suspects = self._intact.suspects
        while cause := _failure(failed):
            if not failed.bodies.conditions[0].sinks:
                suspects |= failed.suspects
            safe = lowest
            while failing - safe > _TOLERANCE * failing and failing > _FILM * self.capacity:
                middle = (safe + failing) / 2
                if failure := _failure(self._with(middle, suspects)):
                    failing, cause = middle, failure
                else:
                    safe = middle
            leak = self._leak(safe, cause)
            if safe == lowest:
                break
            failing = safe
            failed = self._with(safe, None)
        return leak

    def _with(self, volume: float, only: Suspects | None) -> CalmWater:
        bodies = self._intact.bodies
        condition = with_water(bodies.conditions[0], self._inside, volume, self._permeability)
        if only is not None and only.situations:
            condition = replace(condition, hull=self._coarse)
        return CalmWater(replace(bodies, conditions=(condition,)), self._intact.resolution, only)

    def _leak(self, volume: float, cause: str) -> Leak:
        return Leak(volume, cause, in_words([self._sunk]), self._sunk.position, volume / self.capacity)


def _failure(calm: CalmWater) -> str:
    """The first criterion that fails, and its situation."""
    if calm.bodies.conditions[0].sinks:
        return f"{RESERVE}, upright"
    for criterion in calm.criteria:
        if not criterion.passed:
            cause = f"{criterion.name}, {criterion.situation}"
            return f"{cause}: it capsizes or sinks" if criterion.value is None else cause
    return ""
