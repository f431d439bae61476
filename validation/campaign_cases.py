"""Pontoons drawn at random, with loads and waves that bring them near the edge."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

import hydro
from hydro.coefficients.matching import with_body
from hydro.geometry.pose import Pose
from hydro.statics.body import floating_body

Tables = dict[str, Any]
# A box capsizes most suddenly once its deck is under water, so boxes are half of the hulls.
KINDS = ("box",) * 15 + ("tubes", "tubes", "frame") * 5


class Family:
    """One hull at one floating position, so that one solve serves all its loadings.

    In a sump its modes depend on the loading too, so there only the loads and the stirring change.
    """

    def __init__(self, seed: int, number: int) -> None:
        self._random = np.random.default_rng([seed, number])
        self.kind, self.in_sump = KINDS[number % len(KINDS)], number % 5 == 4
        uniform, hull = self._random.uniform, self._hull(number)
        probe = hydro.Case(hull=hull, loading={"mass": 500, "center_of_gravity": [0, 0, 0]})
        condition = floating_body(probe).condition
        self._length, self._breadth, self._depth = np.ptp(condition.hull.points, axis=0).tolist()
        self._mass = 1000 * condition.hull.volume * uniform(0.3, 0.68)
        self.is_listed = bool(uniform() < 0.35)
        heel, trim = np.radians([uniform(-5, 5), uniform(-1, 1) * (uniform() < 0.5)]) * self.is_listed
        self._afloat = replace(condition, mass=self._mass).afloat(Pose(0.0, heel, trim).rotation)
        depth = (
            self._depth + self._breadth * uniform(0.6, 1.5) if self.in_sump or uniform() < 0.4 else math.inf
        )
        tables: Tables = {"hull": hull, "water": {"depth": depth}, "solver": {"tolerance": 0.5}}
        if self.in_sump:
            length, width = self._length * uniform(2, 3.2), self._length * uniform(1.6, 2.4)
            position = (
                [length * uniform(-0.1, 0.1), width * uniform(-0.1, 0.1)] if uniform() < 0.5 else [0, 0]
            )
            tables["sump"] = {
                "length": length,
                "width": width,
                "position": position,
                "damping": uniform(0.02, 0.04),
            }
        self.first = hydro.Case(loading=self._loading(), **tables)

    def case(self, in_waves: xr.Dataset, own: xr.Dataset, *, estimates_damping: bool = False) -> hydro.Case:
        """Another loading, with loads and waves scaled to what its righting lever and its RAOs suggest."""
        uniform = self._random.uniform
        damping: Tables = {mode: {"ratio": uniform(0.02, 0.1)} for mode in ("heave", "roll", "pitch")}
        damping = {"estimate": True} if estimates_damping else damping
        changes = {"motions.damping": damping} | ({} if self.in_sump else {"loading": self._loading()})
        case = self.first.replace(changes)
        body, lever = floating_body(case), hydro.righting_lever(case, heel_deg=[0])
        weaker = min(lever, lever.negative_side, key=lambda side: side.max_gz)
        moment = weaker.max_gz * body.condition.weight
        stability: Tables = {"min_reserve_buoyancy": 0}
        wind, people = uniform(0, 0.55) * (uniform() < 0.7), uniform(0, 0.3) * (uniform() < 0.5)
        if wind:
            stability["wind"] = {"moment": wind * moment}
        if people:
            rail = [
                self._length * uniform(-0.3, 0.3),
                0.4 * self._breadth * self._random.choice([-1, 1]),
                self._depth + 1,
            ]
            mass = min(people * moment / (9.81 * 0.4 * self._breadth), 0.15 * self._mass)
            stability["people"] = {
                "count": math.ceil(mass / 80),
                "mass": mass / math.ceil(mass / 80),
                "position": rail,
            }
        left = math.radians(abs((weaker.max_gz_angle_deg or 0) - (weaker.equilibrium_deg or 0))) * (
            1 - 0.7 * (wind + people)
        )

        def amplitude(coefficients: xr.Dataset, least: float, most: float) -> float:
            """That which rolls it by a part of the angle that is left."""
            loaded = with_body(coefficients, body)
            natural = hydro.natural_frequencies(loaded, case)["roll"]
            rao = hydro.response(loaded, case).sel(
                radiating_dof="Roll", omega=slice(natural and 1.2 * natural.omega)
            )
            return math.exp(uniform(math.log(least), math.log(most))) * left / float(np.abs(rao).max())

        motions: Tables = {"motions.wave_height": 2 * amplitude(in_waves, 0.2, 0.9 if self.in_sump else 1.8)}
        if self.in_sump and uniform() < 0.5:
            motions["motions.tilt_deg"] = math.degrees(amplitude(own, 0.2, 2))
        elif self.in_sump:
            burst = {"frequency": uniform(0.2, 0.6), "duration": uniform(3, 12)}
            motions["motions.ground"] = {"acceleration": 9.81 * amplitude(own, 0.7, 7), **burst}
        return case.replace({"stability": stability, **motions})

    def _hull(self, number: int) -> Tables:
        uniform = self._random.uniform
        radius, length = uniform(0.25, 0.5), uniform(3.5, 6.5)
        if self.kind == "box":
            width = uniform(1.8, 3.2)
            return {"type": "box", "length": length, "width": width, "height": width * uniform(0.25, 0.6)}
        if self.kind == "frame":
            return {"type": "frame", "radius": radius, "length": length, "width": length * uniform(0.45, 0.9)}
        count = 2 + KINDS[: number % len(KINDS)].count("tubes") % 5
        span = (count - 1) * radius * (uniform(3, 6) if count == 2 else uniform(2.2, 3.2))
        return {"type": "tubes", "count": count, "radius": radius, "length": length, "span": span}

    def _loading(self) -> Tables:
        """Straight above the centre of buoyancy, so that the floating position stays."""
        uniform, immersion = self._random.uniform, self._afloat.immersion
        radius = float(np.linalg.eigvalsh(self._afloat.metacentric_radii)[0])
        rise = min(radius * uniform(0.25, 0.88), uniform(1.2, 2.5))
        center = immersion.to_hull(immersion.centroid + np.array([0, 0, rise]))
        across, along = self._breadth * uniform(0.27, 0.38), self._length * uniform(0.24, 0.3)
        radii = [
            math.hypot(across, 0.3 * rise),
            math.hypot(along, 0.3 * rise),
            math.hypot(across, along) * 0.95,
        ]
        return {
            "mass": self._mass,
            "center_of_gravity": (center.round(12) + 0.0).tolist(),
            "radii_of_gyration": radii,
        }
