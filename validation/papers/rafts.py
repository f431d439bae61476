"""Rafts of tubes for the studies of docs/findings.md, and their quick solves.

Each solve is kept in build/rafts, so a study resumes if it is stopped. Delete that folder to solve again.
"""

import itertools
import math
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

import hydro
from hydro.bem.discretisations import discretisation_for
from hydro.bem.refinement.curves import solve_curves
from hydro.bem.refinement.irregular import BARE_UP_TO, lid_needed_from
from hydro.bem.refinement.sequence import MeshSequence
from hydro.case.motions import Motions
from hydro.coefficients.matching import with_body
from hydro.coefficients.schema import build_dataset
from hydro.coefficients.setup import Setup
from hydro.core.errors import quietly
from hydro.core.files import write_text
from hydro.dynamics.equation import equation_of_motion
from hydro.dynamics.natural import RESTORED_MODES, find_roots
from hydro.statics.body import floating_body
from validation.common import ROOT

CACHE = ROOT / "build/rafts"
DENSITY = 1000.0
ORDER = 3  # the solver's lowest; each study checks a sample of its hulls against a full solve
_TOO_MUCH = 1.3
BAND = (0.2, 1.45)  # of paper B's heave frequency

# The map, in diameters. The reference pontoon has a gap of 0.125, a draft of 0.55 and a length of 6.4.
COUNTS = (1, 2, 3, 4, 5, 6, 7)
GAPS = (0.125, 0.25, 0.5, 1.0, 2.0)
DRAFTS = (0.3, 0.5, 0.7)  # paper A's least reserve of buoyancy allows 0.72
LENGTHS = (4.0, 6.4, 10.0)
DEPTHS = (1.25, 2.5, math.inf)  # finite ones at the middle length only


class Raft(NamedTuple):
    """A hull and its loading. The diameter is in metres, and the other lengths are in diameters.

    height: of the centre of gravity above the keel; paper A's by default.
    roll_radius, pitch_radius: of gyration, over the breadth and the length; the reference pontoon's.
    """

    count: int
    gap: float
    draft: float
    length: float
    depth: float
    diameter: float = 0.8
    height: float = 0.737
    roll_radius: float = 0.29
    pitch_radius: float = 0.255

    @property
    def breadth(self) -> float:
        return self.count + (self.count - 1) * self.gap

    @property
    def section(self) -> float:
        """The immersed area of one tube."""
        angle = 2 * math.acos(1 - 2 * self.draft)
        return (angle - math.sin(angle)) / 8

    @property
    def waterline(self) -> float:
        """The breadth of one tube at the surface."""
        return 2 * math.sqrt(self.draft * (1 - self.draft))

    def case(self) -> hydro.Case:
        size = self.diameter
        radii = self.roll_radius * self.breadth * size, self.pitch_radius * self.length * size
        by_paper = math.sqrt(9.81 * self.waterline / (2 * self.section * size))
        return hydro.Case(
            hull={
                "type": "tubes",
                "count": self.count,
                "radius": size / 2,
                "length": self.length * size,
                "span": (self.breadth - 1) * size,
            },
            loading={
                "mass": DENSITY * self.count * self.section * self.length * size**3,
                "center_of_gravity": [0, 0, self.height * size],
                "radii_of_gyration": [*radii, math.hypot(*radii)],
            },
            water={"depth": self.depth * size},
            waves={"omega": by_paper * np.linspace(*BAND, 201), "headings_deg": [90]},
        )


def mapped_rafts() -> list[Raft]:
    """The hulls of the map. A single tube would capsize with paper A's centre of gravity."""
    return [
        Raft(count, gap, draft, length, depth) if count > 1 else Raft(1, 0, draft, length, depth, height=0.25)
        for gap, count, draft, length, depth in itertools.product(GAPS, COUNTS, DRAFTS, LENGTHS, DEPTHS)
        if (count > 1 or gap == GAPS[0]) and (length == LENGTHS[1] or depth == math.inf)
    ]


def drawn_rafts(number: int, seed: int) -> list[Raft]:
    """Hulls from all over the range of the corrected formula, each with a loading that is stable."""
    rafts = []
    for random in np.random.default_rng(seed).spawn(number):
        raft = Raft(
            count=int(random.integers(2, 8)),
            gap=round(random.uniform(0.05, 0.5), 3),
            draft=round(random.uniform(0.25, 0.75), 3),
            length=round(random.uniform(4, 12), 2),
            depth=math.inf if random.random() < 1 / 3 else round(1 / random.uniform(0.1, 0.8), 2),
            diameter=round(random.uniform(0.4, 2), 2),
        )
        rafts.append(loaded(raft, random))
    return rafts


def loaded(raft: Raft, random: np.random.Generator) -> Raft:
    """With a centre of gravity from 0.4 to 1.5 diameters up, but at most 0.8 of the way to a metacentre."""
    spacing, width = 1 + raft.gap, raft.waterline
    across = width * (width**2 + (raft.count**2 - 1) * spacing**2) / 12
    buoyancy = 0.5 - width**3 / (12 * raft.section)
    metacenter = buoyancy + min(across, width * raft.length**2 / 12) / raft.section
    return raft._replace(
        height=round(random.uniform(0.4, min(1.5, 0.8 * metacenter)), 3),
        roll_radius=round(random.uniform(0.25, 0.4), 3),
        pitch_radius=round(random.uniform(0.22, 0.32), 3),
    )


def quick_solve(raft: Raft) -> xr.Dataset:
    """Added mass and damping by the solver's coarsest curved elements, with no error estimate."""
    setup = Setup.of(raft.case().replace({"solver.tolerance": 0.5}))
    omega, path = setup.omega, CACHE / f"{_name(raft)}.npy"
    if not path.exists():
        lid = omega[-1] > BARE_UP_TO * lid_needed_from(setup)
        sequence = MeshSequence(discretisation_for(setup, omega[-1]), omega[-1], lid=lid)
        values = sequence.for_case(omega, solve_curves(sequence, ORDER, omega, None).values)
        CACHE.mkdir(parents=True, exist_ok=True)
        np.save(path.with_suffix(".part.npy"), values.radiation)
        path.with_suffix(".part.npy").replace(path)
    radiation = np.load(path)
    return build_dataset(
        setup,
        method="boundary elements",
        added_mass=radiation.real,
        radiation_damping=omega[:, None, None] * radiation.imag,
    )


def full_solve(raft: Raft, tolerance: float = 0.5) -> xr.Dataset:
    """What `hydro.solve` gives."""
    path = CACHE / f"{_name(raft)}_{tolerance:g}.nc"
    if not path.exists():
        CACHE.mkdir(parents=True, exist_ok=True)
        with quietly():  # sharp gap resonances miss the tolerance
            hydro.save_coefficients(hydro.solve(raft.case().replace({"solver.tolerance": tolerance})), path)
    return with_body(hydro.load_coefficients(path), floating_body(raft.case()))


def sufficient_solve(raft: Raft, *, also_coupled: bool = True) -> xr.Dataset:
    """The quick solve, unless two roots claim more than the whole decay.

    Shares come from the slope of the added mass, which the quick solve has only roughly among the gap
    resonances.
    """
    quick = quick_solve(raft)
    equation = equation_of_motion(quick, Motions())
    for mode, coupled in itertools.product(RESTORED_MODES, {False, also_coupled}):
        if sum(root.share for root in find_roots(equation, mode, coupled=coupled)[:2]) > _TOO_MUCH:
            return full_solve(raft)
    return quick


def _name(raft: Raft) -> str:
    """Of what the water's forces depend on."""
    return "_".join(f"{value:g}" for value in raft[:6])


def resonances(raft: Raft, coefficients: xr.Dataset, *, also_coupled: bool = True) -> Iterator[dict]:
    """A row for each mode. `omega` is its strongest root when it moves alone about the centre of gravity.

    share: of that root in a free decay. lowest_omega: the lowest root. coupled_omega: with all modes free.
    """
    equation = equation_of_motion(coefficients, Motions())
    for mode in RESTORED_MODES if raft.count > 1 else ("heave", "pitch"):
        index = equation.modes.index(mode)
        alone = find_roots(equation, mode, coupled=False)
        coupled = find_roots(equation, mode) if also_coupled else []
        if not alone or (also_coupled and not coupled):
            raise hydro.ConvergenceError(f"{raft} has no natural frequency of {mode} in the solved band.")
        yield raft._asdict() | {
            "mode": mode,
            "mass": equation.inertia[0, 0],
            "stiffness": equation.stiffness[index, index],
            "inertia": equation.inertia[index, index],
            "omega": alone[0].omega,
            "added_mass": equation.added_mass(alone[0].omega)[index, index],
            "share": min(alone[0].share, 1.0),
            "lowest_omega": min(root.omega for root in alone),
            **({"coupled_omega": coupled[0].omega} if also_coupled else {}),
        }


def by_hull(results: pd.DataFrame) -> pd.DataFrame:
    """Of each hull, the `worst` of its modes' `miss`, and whether each has one natural frequency."""
    modes = results.assign(worst=results.miss.abs()).groupby(list(Raft._fields), sort=False)
    return modes.agg(worst=("worst", "max"), is_sole=("is_sole", "all")).reset_index()


def rafts_of(results: pd.DataFrame) -> list[Raft]:
    return [Raft(*row) for row in results[list(Raft._fields)].drop_duplicates().itertuples(index=False)]


def store(rows: Iterable[dict], path: Path) -> None:
    write_text(path, pd.DataFrame(rows).to_csv(index=False, float_format="%.6g", lineterminator="\n"))
