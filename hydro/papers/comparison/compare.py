"""The papers' assumptions against the boundary elements, for one case."""

from dataclasses import dataclass, field, replace

import numpy as np
import xarray as xr

from hydro.case.domain import Basin
from hydro.case.hulls.tubes import Tubes
from hydro.case.motions import Motions
from hydro.coefficients.library import Library
from hydro.coefficients.matching import with_body
from hydro.coefficients.setup import Setup
from hydro.core.errors import InputError
from hydro.core.results import Printed, keep_by_mode
from hydro.core.threads import serial_blas
from hydro.dynamics.natural import RESTORED_MODES, TILTING_MODES
from hydro.papers import paper_b
from hydro.papers.comparison.assumptions import Stage, drop_assumptions, formula_peaks
from hydro.papers.comparison.causes import Step, split_by_cause
from hydro.papers.comparison.claims import Claim, check_claims
from hydro.papers.comparison.formula import Deviation, Formula
from hydro.papers.comparison.model import SOLE_SHARE, Model
from hydro.papers.comparison.sump import SumpComparison, compare_sump
from hydro.papers.corrected import Excess, obstacle_to_formula, outside_range
from hydro.papers.model import check_modelled, corrected_coefficients, paper_coefficients
from hydro.statics.body import FloatingBody


@dataclass(frozen=True, repr=False)
class Sides(Printed):
    """One quantity by the papers and by boundary elements. A value is None where there is none.

    Attributes
    ----------
    analytic
        By the papers.
    bem
        By boundary elements, for the case as it is.
    bem_error
        Its ±.
    open_water
        In the same depth without the walls, if the case has a sump.
    open_water_error
        Its ±.
    corrected
        By the corrected formula, which knows no walls. It is for rafts of tubes, and gives no dynamic factor.
    model
        By your own formula, if `compare` was given one that has this mode.
    """

    analytic: float | None
    bem: float | None
    bem_error: float | None
    open_water: float | None
    open_water_error: float | None
    corrected: float | None = None
    model: float | None = None


@dataclass(frozen=True, repr=False)
class Comparison(Printed):
    """The papers against boundary elements.

    Attributes
    ----------
    domain
        "open water" or "sump". It says what `bem` is for.
    natural_frequency
        Of heave, roll and pitch, each alone about the centre of gravity (rad/s).
    added_mass
        Of the same modes, each at its own computed natural frequency (kg or kg·m²).
    dynamic_factor
        The peaks of roll and pitch, by the papers and with all computed forces and couplings.
    claims
        Of paper B.
    assumptions
        The papers' model, made exact one change at a time.
    causes
        Their added masses, made exact one cause at a time.
    sump
        Paper C's sump waves against the modes of the basin; None in open water.
    remarks
        Why something above is None or empty, and what limits the comparison.
    split
        The modes that resonances of the water split, so that `bem` is only the strongest of several
        frequencies. In a sump, compare the papers with `open_water` for these.
    deviations
        For each mode of your own formula, its largest deviation from `bem` over all solved frequencies.
    """

    domain: str
    natural_frequency: dict[str, Sides]
    added_mass: dict[str, Sides]
    dynamic_factor: dict[str, Sides]
    claims: tuple[Claim, ...]
    assumptions: tuple[Stage, ...]
    causes: tuple[Step, ...]
    sump: SumpComparison | None
    remarks: tuple[str, ...] = ()
    split: tuple[str, ...] = ()
    deviations: dict[str, Deviation] = field(default_factory=dict)

    def __post_init__(self) -> None:
        keep_by_mode(self, "natural_frequency", "added_mass", "dynamic_factor", "deviations")


@dataclass(frozen=True)
class Caveats:
    """What limits a comparison; the report words it as the remarks.

    missing: why a mode has no natural frequency.
    split: the modes that no one natural frequency describes.
    no_factor: why there is no dynamic factor.
    excesses: where the hull leaves the range of the corrected formula.
    beyond_formula: the modes that have no natural frequency by the user's formula.
    """

    is_other_hull: bool
    missing: list[str]
    split: list[str]
    no_factor: str | None
    has_causes: bool
    has_open_water: bool
    excesses: list[Excess]
    beyond_formula: tuple[str, ...] = ()


def check_comparable(body: FloatingBody) -> None:
    check_modelled(body)
    if body.capsized:
        raise InputError(
            "loading: the pontoon capsizes in still water, so there is nothing to compare. Move its weights "
            "down, or towards the middle."
        )


@serial_blas()
def compare_datasets(
    setup: Setup,
    settings: Motions,
    computed: xr.Dataset,
    without_walls: xr.Dataset | None,
    library: Library | None,
    formula: Formula | None = None,
) -> tuple[Comparison, Caveats]:
    """Compare the papers with the computed coefficients, and say what limits the comparison.

    library: of the further solves that split the error by cause and map other sumps; None makes none.
    """
    body = setup.body
    for_formulas = setup.without_walls().with_resonances()
    paper = Model(paper_coefficients(for_formulas), settings, body)
    if not body.loading:  # an imported file then has its own centre of gravity, or none
        computed = with_body(computed, body)
    bem = paper.like(computed)
    beside = None if without_walls is None else paper.like(without_walls)
    open_water: Model | None = bem
    sump = None
    if computed.attrs["domain"] == Basin.name:
        open_water, sump = beside, bem
    corrected, excesses = None, []
    if obstacle_to_formula(body) is None:
        corrected, excesses = paper.like(corrected_coefficients(for_formulas)), outside_range(body)
    no_factor = None
    stages: tuple[Stage, ...] = ()
    try:
        if bem.has_inertia:
            start = _paper_like(setup, open_water) if open_water else paper
            stages = drop_assumptions(start, open_water, sump)
    except InputError as error:
        no_factor = str(error)
    caveats = Caveats(
        is_other_hull=not isinstance(body.hull, Tubes),
        missing=[bem.why_none(mode) for mode, resonance in bem.resonances.items() if resonance is None],
        split=[
            mode for mode, resonance in bem.resonances.items() if resonance and resonance.share < SOLE_SHARE
        ],
        no_factor=no_factor,
        has_causes=library is not None,
        has_open_water=open_water is not None,
        excesses=excesses,
    )
    causes: tuple[Step, ...] = ()
    if library and open_water:
        causes = split_by_cause(setup, paper, open_water, sump, library)
    comparison = Comparison(
        domain=computed.attrs["domain"],
        natural_frequency={
            mode: _sides("omega", mode, paper, corrected, bem, beside) for mode in RESTORED_MODES
        },
        added_mass={
            mode: _sides("added_mass", mode, paper, corrected, bem, beside) for mode in RESTORED_MODES
        },
        dynamic_factor={mode: _peaks(mode, stages, beside is not None) for mode in TILTING_MODES},
        claims=check_claims(np.diag(paper_b.added_mass(body)), bem, beside),
        assumptions=stages,
        causes=causes,
        sump=compare_sump(setup, sump, paper, beside, library) if sump else None,
        split=tuple(caveats.split),
    )
    if formula is None:
        return comparison, caveats
    by_formula = paper.like(formula.coefficients)
    beyond = tuple(
        mode for mode in formula.modes if bem.resonances.get(mode) and not by_formula.resonances[mode]
    )
    return _with_formula(comparison, formula, by_formula, bem), replace(caveats, beyond_formula=beyond)


def _with_formula(comparison: Comparison, formula: Formula, by_formula: Model, bem: Model) -> Comparison:
    frequencies, masses = dict(comparison.natural_frequency), dict(comparison.added_mass)
    factors, modes = dict(comparison.dynamic_factor), []
    for mode, resonance in by_formula.resonances.items():
        if resonance and mode in formula.modes:
            frequencies[mode] = replace(frequencies[mode], model=resonance.omega)
            masses[mode] = replace(masses[mode], model=resonance.added_mass)
            modes.append(mode)
    # Without stages the case has no dynamic factor, and a remark says why.
    if comparison.assumptions and set(modes) & set(TILTING_MODES):
        for mode, peak in formula_peaks(by_formula, tuple(modes)).items():
            factors[mode] = replace(factors[mode], model=peak.factor if peak else None)
    return replace(
        comparison,
        natural_frequency=frequencies,
        added_mass=masses,
        dynamic_factor=factors,
        deviations=formula.deviations(bem),
    )


def _paper_like(setup: Setup, model: Model) -> Model:
    """The papers' model at the frequencies and headings of another, so that their parts can be mixed."""
    headings = np.degrees(model.equation.headings) if len(model.equation.headings) else None
    return model.like(paper_coefficients(setup.at(model.equation.omega, headings)))


def _sides(
    name: str, mode: str, paper: Model, corrected: Model | None, bem: Model, open_water: Model | None
) -> Sides:
    def read(model: Model | None) -> tuple[float | None, float | None]:
        resonance = model and model.resonances[mode]
        return getattr(resonance, name, None), getattr(resonance, f"{name}_error", None)

    return Sides(read(paper)[0], *read(bem), *read(open_water), corrected=read(corrected)[0])


def _peaks(mode: str, stages: tuple[Stage, ...], has_both: bool) -> Sides:
    def read(index: int) -> tuple[float | None, float | None]:
        peak = stages[index].dynamic_factor[mode] if stages else None
        return (peak.factor, peak.error) if peak else (None, None)

    # The stages go from the papers to the case. With a sump, open water is the last but one.
    in_open_water = read(-2) if has_both else (None, None)
    return Sides(read(0)[0], *read(-1), *in_open_water)
