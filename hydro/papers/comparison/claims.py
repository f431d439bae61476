"""Each claim of paper B (Cherdantsev and Cherdantsev 2014), against computed coefficients."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from hydro.core.arrays import Floats
from hydro.core.results import Printed
from hydro.core.rigid_body import HEAVE, SURGE
from hydro.papers.comparison.model import Model

ClaimVerdict = Literal["holds", "fails", "undecided"]

MASS_TOLERANCE = 0.1  # of the paper's added mass: some 2.5 % of a natural frequency
DAMPING_TOLERANCE = 0.01  # of critical
_UNITS = {"added_mass": ("kg", "kg·m", "kg·m²"), "radiation_damping": ("N·s/m", "N·s", "N·m·s")}
_ROUND_OFF = 1e-6  # of an entry that symmetry makes zero
_SLOW = 1 / 3  # of the natural frequency: where the added mass is looked at a second time


@dataclass(frozen=True, repr=False)
class Reading(Printed):
    """A computed coefficient about the centre of gravity, against a claim.

    Attributes
    ----------
    omega
        Where it is read (rad/s).
    value
        In the claim's unit.
    error
        Its ±, if it is known.
    deviation
        Its distance from the claim, as a fraction of the paper's added masses of the two modes (ρV for
        surge), or of critical damping.
    verdict
        It "holds" within 10 % of the added mass or 1 % of critical damping. It is "undecided" if the error
        bar spans that limit.
    """

    omega: float
    value: float
    error: float | None
    deviation: float
    verdict: ClaimVerdict


@dataclass(frozen=True, repr=False)
class Claim(Printed):
    """What paper B says of one quantity, and what is computed.

    Attributes
    ----------
    statement
        The claim in words.
    quantity
        The coefficient that tests it.
    unit
        Of the values.
    analytic
        The paper's value.
    bem
        By boundary elements, for the case as it is.
    open_water
        The same without the walls, if the case has a sump.
    """

    statement: str
    quantity: str
    unit: str
    analytic: float
    bem: Reading | None
    open_water: Reading | None


class _Statement(NamedTuple):
    """Modes count from 1, as in the paper. `mode` is the one whose natural frequency it is read at."""

    statement: str
    row: int
    column: int
    mode: str
    variable: str = "added_mass"
    is_change: bool = False


_ENTRIES = (
    _Statement("M33 = ρV (34)", 3, 3, "heave"),
    _Statement("M22 = ρV (34)", 2, 2, "roll"),
    _Statement("M44 = ρ∫(y² + z²)dV (36)", 4, 4, "roll"),
    _Statement("M55 = ρ∫x²dV (37)", 5, 5, "pitch"),
    _Statement("M66 = ρ∫x²dV (37)", 6, 6, "pitch"),
    _Statement("M1k = 0 (37)", 1, 1, "pitch"),
    _Statement("M1k = 0 (37)", 1, 5, "pitch"),
    _Statement("The matrix is diagonal (38)", 2, 4, "roll"),
    _Statement("Heave, roll and pitch are independent (42)", 3, 4, "heave"),
    _Statement("Heave, roll and pitch are independent (42)", 3, 5, "heave"),
    _Statement("Heave, roll and pitch are independent (42)", 4, 5, "roll"),
    _Statement("Frequency does not matter", 3, 3, "heave", is_change=True),
    _Statement("Frequency does not matter", 4, 4, "roll", is_change=True),
    _Statement("Frequency does not matter", 5, 5, "pitch", is_change=True),
    _Statement("The water does not damp", 3, 3, "heave", "radiation_damping"),
    _Statement("The water does not damp", 4, 4, "roll", "radiation_damping"),
    _Statement("The water does not damp", 5, 5, "pitch", "radiation_damping"),
)


def check_claims(paper: Floats, bem: Model, open_water: Model | None) -> tuple[Claim, ...]:
    """Test each claim. `paper` is the diagonal of the paper's added mass.

    Each entry is read at the natural frequency that it bears on; a coupling, where it is largest up to there.
    """
    return tuple(
        Claim(
            statement=entry.statement,
            quantity=_quantity(entry),
            unit=_UNITS[entry.variable][(entry.row > 3) + (entry.column > 3)],
            analytic=_claimed(entry, paper),
            bem=_reading(entry, paper, bem),
            open_water=_reading(entry, paper, open_water) if open_water else None,
        )
        for entry in _ENTRIES
    )


def _quantity(entry: _Statement) -> str:
    name = f"{'A' if entry.variable == 'added_mass' else 'B'}{entry.row}{entry.column}"
    return f"{name}(ω/3) − {name}(ω)" if entry.is_change else name


def _claimed(entry: _Statement, paper: Floats) -> float:
    is_mass = entry.variable == "added_mass" and entry.row == entry.column and not entry.is_change
    return float(paper[entry.row - 1]) if is_mass else 0.0


def _reading(entry: _Statement, paper: Floats, model: Model) -> Reading | None:
    is_damping = entry.variable == "radiation_damping"
    # An added mass can be read at heave's frequency instead; critical damping needs the mode's own.
    resonance = model.resonances[entry.mode]
    if resonance is None and not is_damping:
        resonance = model.resonances["heave"]
    if resonance is None or (entry.is_change and _SLOW * resonance.omega < model.equation.omega[0]):
        return None
    omega, place = resonance.omega, (entry.row - 1, entry.column - 1)
    if entry.row != entry.column:
        omega = _where_largest(model, place, omega)
    terms = [(_SLOW * omega, 1), (omega, -1)] if entry.is_change else [(omega, 1)]
    value = sum(sign * float(model.matrix(entry.variable, at)[place]) for at, sign in terms)
    errors = [model.error(entry.variable, at, resonance.omega_error) for at, _ in terms]
    error = None
    if errors[0] is not None:
        error = sum(float(matrix[place]) for matrix in errors if matrix is not None)
    if is_damping:
        scale, tolerance = 2 * model.equation.stiffness[place] / omega, DAMPING_TOLERANCE
    else:
        sizes = np.where(paper > 0, paper, paper[HEAVE])
        scale, tolerance = math.sqrt(sizes[place[0]] * sizes[place[1]]), MASS_TOLERANCE
    if abs(value) < _ROUND_OFF * scale:
        value = 0.0
    deviation = float((value - _claimed(entry, paper)) / scale)
    return Reading(omega, value, error, deviation, _verdict(abs(deviation) - tolerance, (error or 0) / scale))


def _where_largest(model: Model, place: tuple[int, int], highest: float) -> float:
    """The frequency up to `highest` at which a coupling is largest. At another it may vanish by chance."""
    omega = np.append(model.equation.omega[model.equation.omega < highest], highest)
    sizes = np.abs(model.equation.added_mass(omega)[:, place[0], place[1]])
    is_round_off = sizes.max() < _ROUND_OFF * model.equation.inertia[SURGE, SURGE]
    return highest if is_round_off else float(omega[sizes.argmax()])


def _verdict(excess: float, uncertainty: float) -> ClaimVerdict:
    if abs(excess) < uncertainty:
        return "undecided"
    return "fails" if excess > 0 else "holds"
