"""The verdict's probability for a random sea, against the share of simulated storms that reach a boundary."""

import json
import math
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from scipy.stats import binomtest

import hydro
from hydro.api.analysis import analyse
from hydro.core.errors import quietly
from hydro.core.progress import task
from hydro.safety.utilisation import Probability
from validation.common import share, table
from validation.verdict.campaign_cases import write_boat

DURATION = 300.0  # s
_RAMP = 25.0  # s, before the storm


@dataclass(frozen=True)
class Storm:
    """A box of 5 × 2.4 × 1 m and 6 t in a JONSWAP sea.

    center: the height of its centre of gravity (m). damping: of heave, roll and pitch, over critical.
    height: significant (m). It is chosen so that some storms reach a boundary, and most do not.
    seeds: how many storms are counted. One with a gust takes two runs, and a rare loss takes many storms.
    """

    name: str
    center: float
    damping: float
    height: float
    peak_period: float
    depth: float = math.inf
    is_open: bool = False
    wind_moment: float = 0.0
    seeds: int = 80

    def case(self, folder: Path) -> hydro.Case:
        hull: dict[str, Any] = {"type": "box", "length": 5, "width": 2.4, "height": 1}
        if self.is_open:
            write_boat(folder / "boat.obj", 5, 2.4, 1)
            hull = {"type": "mesh", "path": folder / "boat.obj"}
        return hydro.Case(
            hull=hull,
            loading={
                "mass": 6000,
                "center_of_gravity": [0, 0, self.center],
                "radii_of_gyration": [0.85, 1.4, 1.5],
            },
            water={"depth": self.depth},
            solver={"tolerance": 0.3},
            stability={"wind": {"moment": self.wind_moment}} if self.wind_moment else {},
            motions={
                "damping": {mode: {"ratio": self.damping} for mode in ("heave", "roll", "pitch")},
                "sea": {
                    "significant_height": self.height,
                    "peak_period": self.peak_period,
                    "duration": DURATION,
                },
            },
        )


STORMS = (
    Storm("Box at resonance", 1.01, 0.02, 1.05, 4.6),
    Storm("Box near parametric roll", 1.01, 0.02, 0.34, 2.3),
    Storm("Open boat", 0.5, 0.05, 0.28, 2.6, is_open=True),
    Storm("Box in 0.9 m of water", 0.8, 0.03, 0.14, 3.2, depth=0.9),
    Storm("Box at resonance, with wind", 1.01, 0.02, 0.51, 4.6, wind_moment=2518, seeds=40),
    Storm("Box at resonance, in a lower sea", 1.01, 0.02, 0.74, 4.6, seeds=400),
    Storm("Box near parametric roll, in a lower sea", 1.01, 0.02, 0.3, 2.3, seeds=400),
    Storm("Open boat, in a lower sea", 0.5, 0.05, 0.24, 2.6, is_open=True, seeds=300),
    Storm("Stiffer box, between its resonances", 0.9, 0.03, 0.55, 3.0, seeds=300),
)


@dataclass(frozen=True)
class Comparison:
    """stated: by the verdict, for its nearest `boundary`. reached: how many of the `seeds` reach any."""

    storm: Storm
    boundary: str
    heading_deg: float
    stated: Probability
    reached: int
    seeds: int

    @property
    def counted(self) -> Probability:
        """With Clopper and Pearson's interval of 95 %."""
        interval = binomtest(self.reached, self.seeds).proportion_ci()
        return Probability(self.reached / self.seeds, interval.low, interval.high)

    @property
    def agrees(self) -> bool:
        """With wind the count tries only one time for the gust, so it is a lower bound."""
        if self.storm.wind_moment:
            return self.stated.value >= self.counted.value
        return self.stated.low <= self.counted.value <= self.stated.high


def compare(storm: Storm, seeds: int) -> Comparison:
    with quietly(), tempfile.TemporaryDirectory() as folder:
        case = storm.case(Path(folder))
        analysis, cache = analyse(case, limits=False, is_brief=True)
        assert analysis.review is not None
        (worst,) = (used for used in analysis.review.assessment.utilisations if used.probability)
        assert worst.probability is not None and worst.simulation is not None
        coefficients, heading = hydro.with_radiation_model(cache.own), worst.simulation.heading_deg
        keys = {"random_sea": True, "heading_deg": heading, "ramp": _RAMP, "duration": _RAMP + DURATION}
        if storm.wind_moment:
            keys["loads_towards_deg"] = worst.attempt.situation.towards_deg
        reached = 0
        with task(storm.name, seeds) as advance:
            for seed in range(seeds):
                reached += reaches(coefficients, case.replace({"simulation": keys | {"seed": seed}}))
                advance()
    return Comparison(storm, worst.kind, heading, worst.probability, reached, seeds)


def reaches(coefficients: xr.Dataset, case: hydro.Case) -> bool:
    """With wind the storm is run again, with the gust half a period of roll before the deepest heel."""
    history = hydro.simulate(coefficients, case)
    if case.stability.wind and not json.loads(history.attrs["boundaries"]):
        roll = hydro.natural_frequencies(coefficients, case)["roll"]
        assert roll is not None
        period = 2 * math.pi / roll.omega
        deepest = float(history["time"][np.argmax(history["inclination_deg"].values)])
        gust = max(deepest - period / 2, _RAMP)
        changes = {"simulation.gust_time": gust, "simulation.duration": gust + 4 * period}
        history = hydro.simulate(coefficients, case.replace(changes))
    return bool(json.loads(history.attrs["boundaries"]))


def _with_range(probability: Probability) -> str:
    return f"{share(probability.value)} ({share(probability.low)} to {share(probability.high)})"


def describe(comparisons: list[Comparison]) -> str:
    header = (
        *("Case", "Hs (m)", "Tp (s)", "Boundary", "Heading"),
        *("The verdict (its range)", "Storms", "Counted (95 % interval)", "Agrees"),
    )
    rows = [
        (
            *(row.storm.name, row.storm.height, row.storm.peak_period, row.boundary, f"{row.heading_deg:g}°"),
            _with_range(row.stated),
            f"{row.reached} of {row.seeds}",
            _with_range(row.counted),
            "yes" if row.agrees else "**no**",
        )
        for row in comparisons
    ]
    return f"""\
## The probability in a random sea

The verdict takes its probability from groups of waves and short storms. Here `simulate` runs whole
random storms of {DURATION / 60:g} minutes, one for each seed, at the verdict's worst heading. Those that
reach a boundary are counted. The hull is a box of 5 × 2.4 × 1 m and 6 t, with 2 to 5 % of critical damping.

Without loads, the verdict agrees if its range holds the counted share. With wind, it assumes the gust at the
worst instant. The count tries one instant, half a period of roll before the deepest heel, so there the
verdict agrees if its value is at least the counted one.

**{sum(row.agrees for row in comparisons)} of the {len(comparisons)} cases agree.**

{table(header, rows)}

The simulations are hydro's own. The rule for counting storms was set on the first seven cases. The last
two were counted after that. All the storms are short, so that they can be counted. The rarer waves that
decide a storm of three hours are not checked here.
"""


def section() -> str:
    return describe([compare(storm, storm.seeds) for storm in STORMS])
