"""Linear motions and parametric stability."""

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from hydro.case.case import Case
from hydro.case.motions import Motions
from hydro.coefficients.reference_point import as_point
from hydro.coefficients.setup import Setup
from hydro.dynamics.equation import Equation, equation_of_motion
from hydro.dynamics.frequency.response import motion_response
from hydro.dynamics.frequency.seakeeping import Seakeeping, linear_motions
from hydro.dynamics.natural import RESTORED_MODES, NaturalFrequency, natural_frequency
from hydro.dynamics.parametric.stability import ParametricStability, parametric_thresholds
from hydro.papers.beside import with_paper_factors, with_paper_readings
from hydro.statics.body import floating_body


def natural_frequencies(
    coefficients: xr.Dataset, case: Case | None = None, *, coupled: bool = True
) -> dict[str, NaturalFrequency | None]:
    """Heave, roll and pitch, each with the added mass of its own natural frequency.

    The modes are coupled as far as the case's [motions] leaves them free, and its mooring counts. With
    `coupled=False` each moves alone about the centre of gravity, as in (2.3) of paper C. A mode is None if
    it is held, has no positive stiffness, or resonates outside the dataset's frequencies.
    """
    equation = _equation(coefficients, case)
    return {mode: natural_frequency(equation, mode, coupled=coupled) for mode in RESTORED_MODES}


def response(
    coefficients: xr.Dataset,
    case: Case | None = None,
    *,
    omega: ArrayLike | None = None,
    point: ArrayLike | None = None,
) -> xr.DataArray:
    """Complex motions (m and rad) per metre of wave amplitude; in a sump, per radian of tilt.

    Solves [C - ω²(M + A) - iω(B + viscous)]·x = F with the damping, mooring and held modes of the case's
    [motions]; quadratic damping is linearised in its design wave. Time factor exp(-iωt), phase referred to
    the wave at the origin. In a sump the motions are relative to the pit.

    omega: rad/s, within the dataset's range; its own frequencies by default.
    point: whose translations are given (m, water axes); the centre of gravity by default.
    """
    equation = _equation(coefficients, case)
    wanted = equation.omega if omega is None else np.asarray(omega, dtype=float).ravel()
    return motion_response(equation, wanted, equation.center if point is None else as_point(point, "point"))


def seakeeping(coefficients: xr.Dataset, case: Case) -> Seakeeping:
    """Natural frequencies, response, dynamic factors and random motions, under the case's [motions]."""
    return seakeeping_of(coefficients, Setup.of(case), case.motions)


def parametric_stability(coefficients: xr.Dataset, case: Case) -> ParametricStability:
    """Threshold wave heights of parametric roll and pitch, beside the reading of paper C's (5.8).

    The stiffness swings with the hull's computed motion relative to the water and with its real shape.
    In open water the waves travel, at each of the dataset's headings; in a sump they are its modes.
    """
    return parametric_stability_of(coefficients, Setup.of(case), case.motions)


def seakeeping_of(coefficients: xr.Dataset, setup: Setup, settings: Motions) -> Seakeeping:
    equation = equation_of_motion(coefficients, settings, setup.body)
    return with_paper_factors(linear_motions(equation, setup.body, setup.waves.omega), equation)


def parametric_stability_of(coefficients: xr.Dataset, setup: Setup, settings: Motions) -> ParametricStability:
    equation = equation_of_motion(coefficients, settings, setup.body)
    result = parametric_thresholds(coefficients, equation, setup.body, setup.domain)
    return with_paper_readings(result, equation, setup.body, setup.domain)


def _equation(coefficients: xr.Dataset, case: Case | None) -> Equation:
    """The hull is floated only to place a mooring, since the coefficients hold all else of it."""
    if case is None:
        return equation_of_motion(coefficients, Motions())
    mooring = case.motions.mooring
    return equation_of_motion(
        coefficients, case.motions, floating_body(case) if mooring and mooring.point else None
    )
