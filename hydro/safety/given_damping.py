"""Whether the case gives far more viscous damping than the hull's shape explains."""

from dataclasses import dataclass

from hydro.core.errors import ConvergenceError, InputError
from hydro.dynamics.damping import HARMONIC_EQUIVALENT, viscous_damping
from hydro.dynamics.damping_estimate import estimate_damping
from hydro.dynamics.equation import Equation
from hydro.dynamics.natural import TILTING_MODES, hull_roots
from hydro.safety.check import Check

GIVEN_DAMPING, NOT_COMPARED = "given_damping", "given_damping_not_compared"


@dataclass(frozen=True)
class ExcessDamping:
    """The given and the estimated damping of one mode, as fractions of critical at the same amplitude."""

    mode: str
    given: float
    estimated: float


def given_damping_checks(equation: Equation) -> list[Check]:
    """A note if roll or pitch has more than the estimate's range allows. A decay test is not doubted."""
    settings = equation.settings.damping
    modes = [mode for mode in TILTING_MODES if mode in settings.given and settings.given[mode].path is None]
    if not modes or not settings.factor:
        return []
    try:
        _, estimates = estimate_damping(equation, ())
    except (InputError, ConvergenceError) as error:
        return [Check(NOT_COMPARED, "note", worst_case=str(error))]
    viscous, excesses = viscous_damping(equation), []
    for mode in filter(estimates.__contains__, modes):
        estimate, index = estimates[mode], equation.modes.index(mode)
        speed = estimate.omega * estimate.amplitude
        equivalent = viscous.linear[index] + HARMONIC_EQUIVALENT * speed * viscous.quadratic[index]
        given = float(equivalent / (2 * estimate.omega * hull_roots(equation, mode)[0].inertia))
        # The factor scales what the case uses, and not what the shape explains.
        if given > estimate.high / settings.factor:
            excesses.append(ExcessDamping(mode, given, estimate.ratio / settings.factor))
    return [Check(GIVEN_DAMPING, "note", worst_case=tuple(excesses))] if excesses else []
