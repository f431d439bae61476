"""Linear motions and parametric stability."""

from dataclasses import replace

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from hydro.api.coefficients import coefficients_for, warn_if_corrected
from hydro.api.drift import chosen_forces, slow_drift_of
from hydro.api.pairs import TWO_CASES, coefficients_and_case, warn_if_for_another, with_loading_of
from hydro.api.sources import as_pair, as_stored
from hydro.case.case import Case
from hydro.case.motions import Motions
from hydro.coefficients.reference_point import as_point
from hydro.coefficients.schema import SUPPORT
from hydro.coefficients.setup import Setup
from hydro.core.arguments import as_flag, as_numbers, optional
from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.core.files import PathLike
from hydro.core.modes import mode_name
from hydro.dynamics.damping import viscous_damping
from hydro.dynamics.design_waves import BodyMotions, body_motions
from hydro.dynamics.equation import Equation, assembly_equation, equation_of_motion
from hydro.dynamics.frequency.response import motion_response
from hydro.dynamics.frequency.seakeeping import Seakeeping, check_motions, linear_motions
from hydro.dynamics.natural import RESTORED_MODES, NaturalFrequency, natural_frequency
from hydro.dynamics.parametric.stability import ParametricStability, parametric_thresholds
from hydro.dynamics.power import power_dataset
from hydro.dynamics.several import joint_load_dataset
from hydro.papers.beside import with_paper_factors, with_paper_readings
from hydro.report.printed.dicts import NaturalFrequencies
from hydro.statics.body import floating_body


def natural_frequencies(
    coefficients: xr.Dataset | Case | PathLike | None = None,
    case: Case | PathLike | None = None,
    *,
    coupled: bool = True,
) -> dict[str, NaturalFrequency | None]:
    r"""Find the natural frequencies of heave, roll and pitch, each with the added mass at that frequency.

    Parameters
    ----------
    coefficients
        From `solve`, `analytic_coefficients` or `load_coefficients`. A case in their place is solved first.
    case
        Gives the mooring, the held modes, a tether and the joints. Without it a hull floats freely.
    coupled
        False lets each mode move alone about the centre of gravity, as in (2.3) of paper C.

    Returns
    -------
    dict of str to NaturalFrequency or None
        By "heave", "roll" and "pitch", in upper or lower case. A mode is None if it is held, has no positive
        stiffness, or resonates outside the dataset's frequencies. With [[bodies]] the keys are as
        "pump__heave", for each body that moves. Joined bodies share their natural frequencies; see
        `other_roots` too.

    Raises
    ------
    InputError
        If the dataset lacks the inertia or the stiffness.

    Warns
    -----
    HydroWarning
        If the coefficients are for another hull, water or loading than the case's.

    Notes
    -----
    With stiffness C, inertia M and added mass A, the frequencies are the roots of

    .. math:: \det\left[C - \omega^2 \left(M + A(\omega)\right)\right] = 0

    Examples
    --------
    >>> import hydro
    >>> case = hydro.load_case("examples/reference.toml")
    >>> natural = hydro.natural_frequencies(hydro.analytic_coefficients(case))
    >>> round(natural["heave"].omega, 3)
    3.695
    """
    coupled = as_flag(coupled, "natural_frequencies: coupled")
    coefficients, case = as_pair(coefficients, case, "natural_frequencies")

    equation = equation_for(coefficients, case)
    bodies = [list(equation.modes.rigid)[number] for number in equation.parts] or [""]
    modes = (mode_name(body, mode) for body in bodies for mode in RESTORED_MODES)
    return NaturalFrequencies({mode: natural_frequency(equation, mode, coupled=coupled) for mode in modes})


def response(
    coefficients: xr.Dataset | Case | PathLike | None = None,
    case: Case | PathLike | None = None,
    *,
    omega: ArrayLike | None = None,
    point: ArrayLike | None = None,
) -> xr.DataArray:
    r"""Compute the response amplitude operators (RAOs): the complex motions in regular waves.

    Parameters
    ----------
    coefficients
        From `solve`, `analytic_coefficients` or `load_coefficients`. A case in their place is solved first.
    case
        Gives the damping, mooring, held modes, tether and joints. Quadratic damping is linearised in its
        design wave. Without a case the hull floats freely.
    omega
        Frequencies within the dataset's range (rad/s). By default they are the dataset's own, or the
        `waves.omega` of a case that comes alone.
    point
        Whose translations are given (m, water axes); each body's centre of gravity by default.

    Returns
    -------
    xarray.DataArray
        Motions (m and rad) per metre of wave amplitude, by frequency, heading and mode. The time factor is
        exp(-iωt), and the phase refers to the wave at the origin. In a sump the motions are per radian of
        tilt, and relative to the sump. Each of several bodies moves along its own axes.

    Raises
    ------
    InputError
        If a frequency is out of range, or the dataset lacks the inertia, the stiffness or the excitation.

    Warns
    -----
    HydroWarning
        If the coefficients are for another hull, water or loading than the case's.

    Notes
    -----
    The motions x follow from the excitation F. C includes the mooring, and :math:`B_v` is the viscous
    damping:

    .. math:: \left[C - \omega^2 (M + A) - i\omega (B + B_v)\right] x = F

    Examples
    --------
    In long waves the hull rises and falls with the surface.

    >>> import hydro
    >>> case = hydro.load_case("examples/reference.toml").replace({"waves.omega": [0.1, 0.2]})
    >>> rao = hydro.response(hydro.analytic_coefficients(case), omega=0.1)
    >>> round(float(abs(rao.sel(radiating_dof="Heave")).max()), 2)
    1.0
    """
    return _response("response", coefficients, case, omega, point)


def rao(
    coefficients: xr.Dataset | Case | PathLike | None = None,
    case: Case | PathLike | None = None,
    *,
    omega: ArrayLike | None = None,
    point: ArrayLike | None = None,
) -> xr.DataArray:
    """Compute the response amplitude operators. This is a second name of `response`.

    Parameters
    ----------
    coefficients, case, omega, point
        As in `response`.

    Returns
    -------
    xarray.DataArray
        Motions (m and rad) per metre of wave amplitude, by frequency, heading and mode.
    """
    return _response("rao", coefficients, case, omega, point)


def _response(
    call: str,
    coefficients: xr.Dataset | Case | PathLike | None,
    case: Case | PathLike | None,
    omega: ArrayLike | None,
    point: ArrayLike | None,
) -> xr.DataArray:
    omega = optional(as_numbers, omega, f"{call}: omega")
    point = optional(as_numbers, point, f"{call}: point")
    coefficients, case = as_pair(coefficients, case, call)
    equation = equation_for(coefficients, case)
    if isinstance(coefficients, xr.Dataset):
        warn_if_corrected(coefficients)
    wanted = frequencies_of(coefficients, equation, omega)
    about = equation.center if point is None else as_point(point, "point")
    return motion_response(equation, wanted, about)


def joint_loads(
    coefficients: xr.Dataset | Case | PathLike | None = None,
    case: Case | PathLike | None = None,
    *,
    omega: ArrayLike | None = None,
) -> xr.Dataset:
    r"""Compute the forces and moments that the joints carry, at rest and in regular waves.

    Parameters
    ----------
    coefficients
        From `solve` or `load_coefficients`. A case in their place is solved first.
    case
        With its [[bodies]] and [[joints]].
    omega
        Frequencies within the dataset's range (rad/s). By default they are the dataset's own, or the
        `waves.omega` of a case that comes alone.

    Returns
    -------
    xarray.Dataset
        The loads on each joint's first body, by `joint` and `component`. Forces are along the water axes, and
        moments are about the joint's point. `static_load` (N, N·m) acts in still water. `wave_load` is
        complex, per metre of wave amplitude or radian of tilt, with the phases of `response`.

    Raises
    ------
    InputError
        If the case has no joints, or a body that moves has no inertia.

    Notes
    -----
    A joint holds :math:`Hx = 0`. Its load is the reaction :math:`-\lambda` in the equation of `response`,
    together with the force of its own spring and damper:

    .. math:: \left[C - \omega^2 (M + A) - i\omega (B + B_v)\right] x + H^T \lambda = F
    """
    omega = optional(as_numbers, omega, "joint_loads: omega")
    coefficients, case = as_pair(coefficients, case, "joint_loads")

    joined = _case_of(coefficients, case)
    if joined is None or not joined.joints:
        raise InputError("joints: there are none; give a case that has [[bodies]] and [[joints]].")
    equation = equation_for(coefficients, case)
    wanted = frequencies_of(coefficients, equation, omega)
    return joint_load_dataset(equation, viscous_damping(equation), wanted)


def absorbed_power(
    coefficients: xr.Dataset | Case | PathLike | None = None,
    case: Case | PathLike | None = None,
    *,
    omega: ArrayLike | None = None,
) -> xr.Dataset:
    r"""Compute the mean power that the damper in each joint absorbs, as in a wave energy converter.

    Parameters
    ----------
    coefficients
        From `solve` or `load_coefficients`. A case in their place is solved first.
    case
        With its [[bodies]], and [[joints]] that have a `damping`.
    omega
        Frequencies within the dataset's range (rad/s). By default they are the dataset's own, or the
        `waves.omega` of a case that comes alone.

    Returns
    -------
    xarray.Dataset
        By frequency, heading and `joint`: `power` (W) in the regular design wave of `motions.wave_height`,
        and `unit_power` per squared metre of wave amplitude. In open water `capture_width` (m) is the length
        of crest that brings as much power. With [motions.sea], `power_in_sea` (W) is the mean in that sea at
        each heading.

    Raises
    ------
    InputError
        If no joint has a damper, or a body that moves has no inertia.

    Notes
    -----
    A damper D that opens with the complex amplitude g takes the mean of its force times its speed:

    .. math:: P = \frac{1}{2} \omega^2 D |g|^2
    """
    omega = optional(as_numbers, omega, "absorbed_power: omega")
    coefficients, case = as_pair(coefficients, case, "absorbed_power")

    case_with_dampers(coefficients, case)
    equation = equation_for(coefficients, case)
    return power_dataset(equation, viscous_damping(equation), frequencies_of(coefficients, equation, omega))


def seakeeping(
    coefficients: xr.Dataset | Case | PathLike | None = None,
    case: Case | PathLike | None = None,
    *,
    qtf: xr.Dataset | PathLike | None = None,
) -> Seakeeping:
    """Find the natural frequencies, RAOs, dynamic factors and random motions of a case.

    Parameters
    ----------
    coefficients
        The case's own, from `solve`, `analytic_coefficients` or `load_coefficients`. A case alone in their
        place is solved first.
    case
        Its [motions] gives the damping, the mooring and the waves.
    qtf
        The result of `qtf`, `mean_drift` or `load_qtf`, or its file, for the slow drift of a moored hull in
        the case's sea. By default that is the coefficients' own, or else the mean drift is solved.

    Returns
    -------
    Seakeeping
        All that `hydro motions` prints. The equation of motion is that of `response`.

    Raises
    ------
    InputError
        If the dataset lacks the inertia or the excitation, or a decay record cannot be used.

    Warns
    -----
    HydroWarning
        If the coefficients are for another hull, water or loading than the case's.
    """
    qtf = optional(as_stored, qtf, "seakeeping: qtf")
    coefficients, case = as_pair(coefficients, case, "seakeeping")

    stored, case = coefficients_and_case("seakeeping", coefficients, case)
    warn_if_corrected(stored)
    setup = Setup.of(case)
    setup.assembly.only("`seakeeping`, with its dynamic factors,")
    qtf = chosen_forces(qtf, stored, case)
    forces = _stored_or_solved(stored, case, setup)
    result = seakeeping_of(forces, setup, case.motions)
    result = with_slow_drift(result, forces, case, setup, qtf)
    warn_if_for_another(stored, case, setup)
    return result


def parametric_stability(
    coefficients: xr.Dataset | Case | PathLike | None = None, case: Case | PathLike | None = None
) -> ParametricStability:
    r"""Find the wave heights from which roll and pitch grow parametrically.

    The stiffness varies with the hull's computed motion relative to the water, and with its real shape. In
    open water the waves travel at each of the dataset's headings. In a sump they are its modes.

    Parameters
    ----------
    coefficients
        The case's own, from `solve`, `analytic_coefficients` or `load_coefficients`. A case alone in their
        place is solved first.
    case
        Its [motions] gives the damping, the mooring and the design wave.

    Returns
    -------
    ParametricStability
        The thresholds, beside the judgement of paper C's (5.8).

    Raises
    ------
    InputError
        If the dataset lacks the inertia, or neither roll nor pitch can be judged.

    Warns
    -----
    HydroWarning
        If the coefficients are for another hull, water or loading than the case's.

    Notes
    -----
    Each mode obeys the equation of `mathieu_growth_rate`. For a natural frequency :math:`\omega_0` and a wave
    that varies the stiffness C by :math:`\pm\delta C`,

    .. math:: a = \left(\frac{2\omega_0}{\omega}\right)^2, \qquad q = \frac{a}{2} \frac{\delta C}{C}
    """
    coefficients, case = as_pair(coefficients, case, "parametric_stability")
    stored, case = coefficients_and_case("parametric_stability", coefficients, case)
    warn_if_corrected(stored)
    setup = Setup.of(case)
    check_parametric(setup)
    result = parametric_stability_of(_stored_or_solved(stored, case, setup), setup, case.motions)
    warn_if_for_another(stored, case, setup)
    return result


def seakeeping_of(coefficients: xr.Dataset, setup: Setup, settings: Motions) -> Seakeeping:
    body = setup.assembly.only("`seakeeping`, with its dynamic factors,")
    equation = equation_of_motion(coefficients, settings, body)
    return with_paper_factors(linear_motions(equation, body, setup.waves), equation)


def motions_of_bodies(case: Case, setup: Setup, coefficients: xr.Dataset) -> BodyMotions:
    if setup.assembly.can_move:
        setup.assembly.require_inertia()
    equation = assembly_equation(coefficients, case.motions, setup.assembly)
    return body_motions(equation, viscous_damping(equation))


def with_slow_drift(
    result: Seakeeping, coefficients: xr.Dataset, case: Case, setup: Setup, qtf: xr.Dataset | None
) -> Seakeeping:
    slow, reason = slow_drift_of(coefficients, case, setup.assembly, qtf)
    left_out = dict(result.left_out)
    if reason:
        left_out["slow_drift"] = reason
    return replace(result, slow_drift=slow, left_out=left_out)


def parametric_stability_of(coefficients: xr.Dataset, setup: Setup, settings: Motions) -> ParametricStability:
    check_parametric(setup)
    equation = equation_of_motion(coefficients, settings, setup.body)
    result = parametric_thresholds(coefficients, equation, setup.body, setup.domain)
    return with_paper_readings(result, equation, setup.body, setup.domain)


def check_parametric(setup: Setup) -> None:
    body = setup.assembly.only("parametric stability")
    body.require_free("parametric stability")
    body.require_rigid("parametric stability")


def _stored_or_solved(stored: xr.Dataset | None, case: Case, setup: Setup) -> xr.Dataset:
    """A solve is as that of `hydro motions`: at all headings, unless the case lists its own."""
    if stored is not None:
        return stored
    check_motions(setup.body, case.motions)
    if "headings_deg" not in case.waves.model_fields_set:
        setup = setup.round_the_compass()
    return coefficients_for(case, setup)


def _case_of(coefficients: xr.Dataset | Case, case: Case | None) -> Case | None:
    """The case, whether it comes alone or after its coefficients."""
    return coefficients if isinstance(coefficients, Case) else case


def case_with_dampers(coefficients: xr.Dataset | Case, case: Case | None) -> Case:
    case = _case_of(coefficients, case)
    if case is None or not any(joint.damping for joint in case.joints):
        raise InputError(
            "joints: none has a damper; give a case with [[bodies]], and a joint with a `damping`."
        )
    return case


def frequencies_of(source: xr.Dataset | Case, equation: Equation, omega: ArrayLike | None) -> Floats:
    # The solve of a case has more frequencies than it lists, because the damping needs the natural ones.
    if omega is None and isinstance(source, Case):
        omega = source.waves.omega
    return equation.omega if omega is None else np.asarray(omega, dtype=float).ravel()


def equation_for(coefficients: xr.Dataset | Case, case: Case | None) -> Equation:
    """The equation of motion of a case alone, of coefficients alone, or of the two together."""
    if isinstance(coefficients, Case):
        if case is not None:
            raise InputError(TWO_CASES)
        case, setup = coefficients, Setup.of(coefficients)
        setup.assembly.require_inertia()
        return assembly_equation(coefficients_for(case, setup), case.motions, setup.assembly)
    if case is None:
        if "body" in coefficients.dims:
            raise InputError(
                "The coefficients are of several bodies; give their case too, for its joints and supports."
            )
        return equation_of_motion(coefficients, Motions())
    is_held = case.support or case.lines or case.forces or case.gangway or case.bank
    if case.bodies or case.modes or is_held or SUPPORT in coefficients.attrs:
        setup = Setup.of(case)
        if not setup.assembly.can_move:
            setup.assembly.require_inertia()
        return assembly_equation(coefficients_for(case, setup, coefficients), case.motions, setup.assembly)
    coefficients = with_loading_of(case, coefficients)
    # The equation takes the floating hull only for its shape, since the coefficients hold all else of it.
    mooring = case.motions.mooring
    needs_shape = (mooring and mooring.point) or case.motions.damping.estimate
    body = floating_body(case) if needs_shape else None
    equation = equation_of_motion(coefficients, case.motions, body)
    warn_if_for_another(coefficients, case)
    return equation
