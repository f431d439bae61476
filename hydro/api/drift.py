"""Where the drift force of a simulation or of the slow motions comes from, and the words that say so."""

import json
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import xarray as xr

from hydro.case.case import Case, laid_out
from hydro.case.excitation import Excitation
from hydro.coefficients.netcdf import is_netcdf
from hydro.coefficients.qtf import check_qtf, has_second_order
from hydro.coefficients.schema import is_imported
from hydro.coefficients.setup import Setup
from hydro.core.arrays import Floats
from hydro.core.errors import ConvergenceError, InputError, quietly, warn
from hydro.core.files import PathLike
from hydro.core.modes import mode_words
from hydro.core.plain import to_plain
from hydro.core.wording import listed
from hydro.dynamics.damping import viscous_damping
from hydro.dynamics.drift import DriftTable, drift_table, held_part, loose_motions, moored_bodies
from hydro.dynamics.equation import Equation, assembly_equation
from hydro.dynamics.frequency.response import motion_under
from hydro.dynamics.frequency.slow_drift import SlowDrift, slow_drift
from hydro.dynamics.natural import singular_frequencies
from hydro.dynamics.spectra import WELL_COVERED, Spectrum, sea_excitation, sea_spectrum
from hydro.exchange.qtf import given_qtf, load_qtf
from hydro.papers.model import model_of
from hydro.statics.assembly import Assembly

Qtf = xr.Dataset | PathLike | None

_STEPS = 24  # frequencies for a random sea, besides those round each resonance
_ROUND_A_PEAK = (0.95, 1.0, 1.05)
# The pressure method would take minutes for less. That of momentum is then far more exact than this.
_ONE_WAVE_TOLERANCE, _SEA_TOLERANCE = 0.03, 0.1
_LEAST_COVERED = 0.5  # of a sea's variance, by a table that the user gives
# The tables of a case, and the keys of its [motions], that decide how the bodies move.
_TABLES_OF_MOTION = ("loading", "lines", "forces", "joints", "bodies")
_KEYS_OF_MOTION = ("mooring", "damping", "held")
_LEFT_OUT = "The drift force is left out"
_NEEDS_PAIRS = (
    'simulation.drift: "qtf" needs a difference_force; give the result of `hydro qtf` with --qtf, '
    'or choose "newman".'
)


def drift_in_time(
    coefficients: xr.Dataset,
    equation: Equation,
    case: Case,
    qtf: Qtf = None,
    of_run: Callable[[], DriftTable] | None = None,
) -> tuple[DriftTable | None, str]:
    """The table for the waves of the case's [simulation], if they get one; and what was done, in words.

    of_run: gives the mean drift that a run has, in place of a solve.
    """
    settings = case.simulation
    is_asked = settings.drift != "auto" or qtf is not None
    if reason := _why_no_drift(coefficients, equation, settings.drift, is_asked):
        return None, f"{_LEFT_OUT}, {reason}"
    spectrum = None
    if settings.random_sea or settings.group:
        assert case.motions.sea is not None
        spectrum = sea_spectrum(case.motions.sea, equation.depth)
    try:
        table = _table_in_time(coefficients, equation, case, qtf, spectrum, of_run)
    except (InputError, ConvergenceError) as error:
        if is_asked:
            raise
        words = f"{_LEFT_OUT}, so the offsets and the tensions may be too low. {error}"
        warn(words)
        return None, words
    if is_asked:
        return table, _in_words(table, [], drifts_away=bool(loose_motions(equation).size))
    table, loose = held_part(table, equation)
    return table, _in_words(table, loose, drifts_away=False)


def _why_no_drift(coefficients: xr.Dataset, equation: Equation, choice: str, is_asked: bool) -> str | None:
    """The end of a sentence that says why a simulation gets no drift force; None if it gets one."""
    assert equation.assembly is not None
    if choice == "none":
        return 'as simulation.drift = "none" asks.'
    if not equation.excitation.has_drift:
        return "because it is not known for the sloshing of a sump."
    if is_asked or moored_bodies(equation.assembly):
        return None
    advice = 'To apply it, give simulation.drift = "newman".'
    if loose_motions(equation).size:
        return f"because nothing holds the hull against it. {advice}"
    if not has_second_order(coefficients):
        return f"because no hull is moored. {advice}"
    return None


def _table_in_time(
    coefficients: xr.Dataset,
    equation: Equation,
    case: Case,
    qtf: Qtf,
    spectrum: Spectrum | None,
    of_run: Callable[[], DriftTable] | None,
) -> DriftTable:
    """The stored drift force if there is one, else that of the run, and else a solve."""
    settings = case.simulation
    regular = [2 * math.pi / settings.wave_period] if settings.wave_period else []
    heading = math.radians(settings.heading_deg)
    if qtf is not None or has_second_order(coefficients):
        table = _stored_table(qtf, coefficients, equation, uses_pairs=settings.drift != "newman")
        _check_covers(table, [heading], regular, spectrum)
        if settings.drift == "qtf" and table.pairs is None:
            raise InputError(_NEEDS_PAIRS)
        return table
    if settings.drift == "qtf":
        raise InputError(_NEEDS_PAIRS)
    if settings.drift == "auto" and (source := _foreign_source(coefficients)):
        raise InputError(
            f'{source} Give a QTF, or simulation.drift = "newman" to solve for the mean drift of the '
            "case's hull."
        )
    if of_run is None:
        return _solved_table(case, equation, np.array([heading]), regular, spectrum)
    table = of_run()
    _check_covers(table, [heading], [], None)
    return table


def has_slow_drift(equation: Equation) -> bool:
    """Whether a random sea of travelling waves meets a moored hull."""
    sea, assembly = equation.settings.sea, equation.assembly
    if sea is None or assembly is None or not equation.excitation.has_drift:
        return False
    return sea_excitation(sea).has_drift and bool(moored_bodies(assembly)) and bool(equation.free)


def slow_drift_of(
    coefficients: xr.Dataset, case: Case, assembly: Assembly, qtf: xr.Dataset | None = None
) -> tuple[SlowDrift | None, str]:
    """The slow drift in the case's sea; or why it is left out, which is empty if there is no use for it."""
    if qtf is None and (case.motions.sea is None or not moored_bodies(assembly)):
        return None, ""
    equation = assembly_equation(coefficients, case.motions, assembly)
    if not has_slow_drift(equation):
        if qtf is not None:
            raise InputError(
                "A QTF gives the slow motions of a moored hull in random waves of open water; give the case "
                "a [motions.sea], and lines or a mooring."
            )
        return None, ""
    assert case.motions.sea is not None
    spectrum = sea_spectrum(case.motions.sea, equation.depth)
    try:
        if qtf is not None or has_second_order(coefficients):
            table = _stored_table(qtf, coefficients, equation)
            shared = [heading for heading in equation.headings if table.column(heading) is not None]
            _check_covers(table, shared or list(equation.headings), [], spectrum)
            if len(shared) < len(equation.headings):
                warn(
                    f"The slow drift is for the {len(shared)} of {len(equation.headings)} headings that the "
                    "QTF has. Another heading may be worse."
                )
        elif source := _foreign_source(coefficients):
            raise InputError(f"It needs the mean drift. {source} Give a QTF.")
        elif assembly.is_farm:
            raise InputError("The mean drift takes long for a farm; `hydro drift` computes it.")
        else:
            table = _solved_table(case, equation, equation.headings, [], spectrum, is_horizontal=True)
        return slow_drift_with(equation, table), ""
    except (InputError, ConvergenceError) as error:
        if qtf is not None:
            raise
        return None, f"The slow drift is left out. {error}"


def slow_drift_with(equation: Equation, table: DriftTable) -> SlowDrift:
    """The slow drift under that force, for an equation that `has_slow_drift`."""
    sea = equation.settings.sea
    assert sea is not None
    spectrum = sea_spectrum(sea, equation.depth)
    covered = spectrum.share_within(equation.omega)
    if covered < _LEAST_COVERED and not spectrum.is_ripple(equation.omega):
        raise InputError(
            f"The coefficients cover only {covered:.0%} of the sea; solve with a wider waves.omega."
        )
    return slow_drift(equation, viscous_damping(equation), table, spectrum, sea.duration)


def check_drift_keys(case: Case, excitation: Excitation, qtf: Qtf) -> None:
    """Refuse, before a solve, a drift force that is asked for and cannot act."""
    settings = case.simulation
    if qtf is not None and settings.drift == "none":
        raise InputError('simulation.drift: it is "none", and a QTF is given; leave out one of the two.')
    if qtf is not None and not settings.has_waves:
        raise InputError("A QTF is given, and [simulation] has no waves; give wave_period or random_sea.")
    is_asked = qtf is not None or settings.drift in ("newman", "qtf")
    if is_asked and settings.has_waves and not excitation.has_drift:
        raise InputError(
            "simulation.drift: the drift force is known for open water only; leave out [sump], or this key "
            "and any QTF."
        )


def _stored_table(
    qtf: Qtf, coefficients: xr.Dataset, equation: Equation, *, uses_pairs: bool = True
) -> DriftTable:
    """The drift force of `qtf`, or else the coefficients' own."""
    forces = given_qtf(qtf, coefficients)
    assert forces is not None
    return drift_table(forces, equation, uses_pairs=uses_pairs)


def chosen_forces(qtf: Qtf, stored: Qtf, case: Case) -> xr.Dataset | None:
    """The dataset that `qtf` stands for. It warns if that, or else a `stored` drift, is of other motions."""
    if qtf is not None:
        if not isinstance(qtf, xr.Dataset):
            qtf = load_qtf(qtf)
        check_qtf(qtf, "The QTF")
        _warn_if_for_other_motions(qtf, case)
    elif isinstance(stored, xr.Dataset):
        _warn_if_for_other_motions(stored, case)
    elif stored is not None and Path(stored).is_file() and is_netcdf(Path(stored)):
        with suppress(InputError), quietly():  # it has no drift, or its faults are told as it is loaded
            stored = load_qtf(stored)
        if isinstance(stored, xr.Dataset):
            _warn_if_for_other_motions(stored, case)
    return qtf


def _warn_if_for_other_motions(forces: xr.Dataset, case: Case) -> None:
    """The drift depends on how the bodies move, which their coefficients do not."""
    if not has_second_order(forces) or "case" not in forces.attrs:
        return
    made_for, tables = json.loads(forces.attrs["case"]), to_plain(laid_out(case).model_dump())
    changed = [key for key in _TABLES_OF_MOTION if made_for.get(key, tables[key]) != tables[key]]
    for key in _KEYS_OF_MOTION:
        if made_for["motions"].get(key, tables["motions"][key]) != tables["motions"][key]:
            changed.append(f"motions.{key}")
    if changed:
        warn(
            f"The stored drift force is for a case with other values of {listed(changed)}. It is used as it "
            "is. If the hull now moves otherwise in waves, compute it again."
        )


def _foreign_source(coefficients: xr.Dataset) -> str | None:
    """A sentence if the coefficients are not of this solver, whose drift would not go with them."""
    if model_of(coefficients):
        return "The coefficients are those of a formula, which has none."
    if is_imported(coefficients):
        return "The imported coefficients have none."
    return None


def _check_covers(
    table: DriftTable, headings: list[float], regular: list[float], sea: Spectrum | None
) -> None:
    """Refuse a table that lacks those headings (rad) or frequencies, or most of the sea."""
    for heading in headings:
        if table.column(heading) is None:
            known = ", ".join(f"{degrees:g}" for degrees in np.degrees(table.headings))
            raise InputError(
                f"The drift force is known for waves towards {known}°, and not towards "
                f"{math.degrees(heading):g}°; compute it with that heading in waves.headings_deg."
            )
    low, high = table.omega[[0, -1]]
    known = f"The drift force is known from {low:.4g} to {high:.4g} rad/s"
    for omega in regular:
        if not low * (1 - 1e-4) <= omega <= high * (1 + 1e-4):
            raise InputError(f"{known}, and the wave has {omega:.4g} rad/s; compute it for that frequency.")
    if sea is not None and (covered := sea.share_within(table.omega)) < WELL_COVERED:
        words = f"{known}, which holds {covered:.0%} of the sea's energy."
        if covered < _LEAST_COVERED:
            raise InputError(f"{words} Compute it for more frequencies.")
        warn(f"{words} Shorter waves get its last value, and in longer ones it falls to zero.")


def _solved_table(
    case: Case,
    equation: Equation,
    headings: Floats,
    regular: list[float],
    sea: Spectrum | None,
    *,
    is_horizontal: bool = False,
) -> DriftTable:
    """The mean drift at the frequencies of `regular` waves, and at those that the `sea` needs."""
    from hydro.api.fields import warn_if_unmet  # the solver's libraries take a second to load
    from hydro.bem.field.datasets import drift_dataset

    assembly = equation.assembly
    assert assembly is not None
    if sea is None:
        omega, tolerance = np.unique(regular), _ONE_WAVE_TOLERANCE
    else:
        omega, tolerance = np.unique([*regular, *_frequencies_for(sea, equation)]), _SEA_TOLERANCE
    tolerance = max(case.solver.tolerance, tolerance)
    solver = case.solver.model_copy(update={"tolerance": tolerance, "engine": "fast"})
    setup = Setup(assembly, assembly.domain.without_walls(), case.waves, solver)
    setup = setup.at(omega, np.degrees(headings))
    equation = replace(equation, reference_point=assembly.reference_point)
    motion_of = partial(motion_under, replace(equation, headings=setup.headings), viscous_damping(equation))
    is_horizontal = is_horizontal or any(assembly.plates) or assembly.is_farm or not solver.refine
    drift = drift_dataset(setup, motion_of if assembly.can_move else None, is_horizontal=is_horizontal)
    warn_if_unmet(drift, "drift")
    table = drift_table(drift, equation)
    return table.horizontal() if is_horizontal else table


def resonances_and_top(equation: Equation) -> tuple[Floats, float]:
    """The natural frequencies, where the drift has its peaks; and that from which the gaps resonate."""
    natural = np.array(singular_frequencies(equation, equation.basis) if equation.free else [])
    natural = natural[natural < equation.gaps_resonate_from(natural.min(initial=np.inf))]
    return natural, min(equation.omega[-1], equation.gaps_resonate_from(natural.max(initial=0)))


def _frequencies_for(sea: Spectrum, equation: Equation) -> Floats:
    natural, top = resonances_and_top(equation)
    top = min(top, sea.band[1])
    low = min(sea.band[0], top / 2)
    omega = np.append(np.linspace(low, top, _STEPS), np.outer(natural, _ROUND_A_PEAK))
    return np.unique([float(f"{frequency:.3g}") for frequency in omega[(omega >= low) & (omega <= top)]])


def _in_words(table: DriftTable, loose: list[str], *, drifts_away: bool) -> str:
    modes = "all modes" if table.has_vertical else "surge, sway and yaw"
    words = f"The mean and the slow drift force act in {modes}, by {table.method}."
    if loose:
        names = listed([mode_words(mode) for mode in loose])
        words += f" Nothing resists {names}, so that part of the force is left out."
    if drifts_away:
        words += " The hull is free to drift or turn away, but it meets the waves as it does at rest."
    return f"{words} No force at the sums of the frequencies is added."
