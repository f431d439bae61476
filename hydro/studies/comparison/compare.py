"""The papers' assumptions against the boundary elements, for one case."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import xarray as xr

from hydro.analytic import paper_b
from hydro.analytic.model import analytic_coefficients
from hydro.case.case import Case
from hydro.dynamics.dynamic_factor import ROTATIONS
from hydro.dynamics.natural import RESTORED_MODES
from hydro.errors import InputError
from hydro.finding import listed
from hydro.geometry.shapes.tubes import Tubes
from hydro.statics.body import floating_body
from hydro.statics.equilibrium import has_capsized
from hydro.studies.comparison.assumptions import Peak, Stage, drop_assumptions
from hydro.studies.comparison.causes import Step, split_by_cause
from hydro.studies.comparison.claims import Claim, check_claims
from hydro.studies.comparison.model import SOLE_SHARE, Model
from hydro.studies.source import coefficients_for, completed, with_body, with_resonances
from hydro.studies.sump.verdict import SumpVerdict, sump_verdict


@dataclass(frozen=True)
class Sides:
    """One quantity by the papers and by boundary elements, with its ±; None where there is none.

    `bem` is for the case as it is. If that has a sump, `open_water` is for the same depth without walls.
    """

    analytic: float | None
    bem: float | None
    bem_error: float | None
    open_water: float | None
    open_water_error: float | None


@dataclass(frozen=True)
class Comparison:
    """domain: "open water" or "sump"; it says what `bem` is for.

    natural_frequency (rad/s), added_mass (kg, kg·m²): of heave, roll and pitch, each mode alone about the
        centre of gravity, at its own computed natural frequency.
    dynamic_factor: the peaks of roll and pitch, by the papers and with all computed forces and couplings.
    claims: of paper B.
    assumptions: the papers' model made exact one change at a time.
    causes: their added masses made exact one cause at a time.
    sump: paper C's sump waves against the modes of the basin, and the sizes to avoid; None in open water.
    remarks: why something above is None or empty, and what limits the comparison.
    """

    domain: str
    natural_frequency: dict[str, Sides]
    added_mass: dict[str, Sides]
    dynamic_factor: dict[str, Sides]
    claims: tuple[Claim, ...]
    assumptions: tuple[Stage, ...]
    causes: tuple[Step, ...]
    sump: SumpVerdict | None
    remarks: tuple[str, ...]


def compare(case: Case, coefficients: xr.Dataset | None = None, *, causes: bool = True) -> Comparison:
    """Test the added masses of paper B, and what follows from them in paper C, against boundary elements.

    coefficients: the case's own, if they are solved already.
    causes: split the error by cause, which takes further solves: one tube, deep water, no walls.
    """
    check_comparable(case)
    computed = (
        coefficients_for(case) if coefficients is None else completed(coefficients, case, "The dataset")
    )
    without_walls = open_water_coefficients(case) if case.sump and (causes or coefficients is None) else None
    return compare_datasets(case, computed, without_walls, causes=causes)


def check_comparable(case: Case) -> None:
    if has_capsized(floating_body(case).pose):
        raise InputError("loading: the pontoon capsizes in still water; lower or centre its weights first.")


def open_water_coefficients(case: Case) -> xr.Dataset:
    """Of the same hull in the same depth, without the walls of its sump."""
    return coefficients_for(case.replace({"sump": None}))


def compare_datasets(
    case: Case, computed: xr.Dataset, without_walls: xr.Dataset | None, *, causes: bool
) -> Comparison:
    body = floating_body(case)
    paper = Model(analytic_coefficients(with_resonances(case.replace({"sump": None}), body)), case)
    # Without a loading an imported file keeps its own centre of gravity, or none; both sides need the same.
    bem = Model(computed if case.loading else with_body(computed, case, body), case)
    beside = None if without_walls is None else Model(without_walls, case)
    open_water, sump = (beside, bem) if computed.attrs["domain"] == "sump" else (bem, None)
    remarks = list(_remarks(case, bem))
    stages: tuple[Stage, ...] = ()
    try:
        if bem.has_inertia:
            stages = drop_assumptions(_paper_like(case, open_water) or paper, open_water, sump)
    except InputError as error:
        remarks.append(f"There is no dynamic factor: {error}")
    if not causes:
        wanted = "The split of the error by cause" + (
            "" if open_water else ", like open water beside the sump,"
        )
        remarks.append(f"{wanted} needs further solves, which were not asked for.")
    return Comparison(
        domain=computed.attrs["domain"],
        natural_frequency={mode: _sides("omega", mode, paper, bem, beside) for mode in RESTORED_MODES},
        added_mass={mode: _sides("added_mass", mode, paper, bem, beside) for mode in RESTORED_MODES},
        dynamic_factor={mode: _peaks(mode, stages, beside is not None) for mode in ROTATIONS},
        claims=check_claims(np.diag(paper_b.added_mass(case, body)), bem, beside),
        assumptions=stages,
        causes=split_by_cause(case, paper, open_water, sump) if causes and open_water else (),
        sump=sump_verdict(case, computed, paper.coefficients, without_walls) if sump else None,
        remarks=tuple(dict.fromkeys(remarks)),
    )


def _remarks(case: Case, bem: Model) -> Iterator[str]:
    if not isinstance(case.hull, Tubes):
        yield "Paper B is about equal tubes side by side; its formulas are applied here to another hull."
    yield from (bem.why_none(mode) for mode, found in bem.resonances.items() if found is None)
    if split := [mode for mode, found in bem.resonances.items() if found and found.share < SOLE_SHARE]:
        yield (
            f"No one natural frequency describes {listed(split)}, because the water resonates nearby; the "
            "strongest is given."
        )


def _paper_like(case: Case, model: Model | None) -> Model | None:
    """The papers' model at the frequencies and headings of another, so that their parts can be mixed."""
    if model is None:
        return None
    waves = {"omega": model.equation.omega, "headings_deg": np.degrees(model.equation.headings)}
    changes = {f"waves.{key}": values for key, values in waves.items() if len(values)}
    return Model(analytic_coefficients(case.replace(changes)), case)


def _sides(field: str, mode: str, paper: Model, bem: Model, open_water: Model | None) -> Sides:
    def read(model: Model | None, name: str) -> float | None:
        return getattr(model and model.resonances[mode], name, None)

    error = f"{field}_error"
    analytic = read(paper, field)
    return Sides(
        analytic, read(bem, field), read(bem, error), read(open_water, field), read(open_water, error)
    )


def _peaks(mode: str, stages: tuple[Stage, ...], has_both: bool) -> Sides:
    peaks: list[Peak | None] = [stage.dynamic_factor[mode] for stage in stages] or [None, None]
    paper, bem, open_water = peaks[0], peaks[-1], peaks[-2] if has_both else None
    return Sides(
        paper.factor if paper else None,
        *((bem.factor, bem.error) if bem else (None, None)),
        *((open_water.factor, open_water.error) if open_water else (None, None)),
    )
