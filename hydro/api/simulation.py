"""Motion in time."""

import json
from collections.abc import Callable
from functools import partial

import xarray as xr

from hydro.api.coefficients import coefficients_for, refuse_corrected
from hydro.api.drift import Qtf, check_drift_keys, chosen_forces, drift_in_time
from hydro.api.pairs import coefficients_and_case, warn_if_for_another
from hydro.api.sources import as_pair, as_stored
from hydro.case.case import Case, forces_of
from hydro.case.domain import domain_of
from hydro.case.excitation import TILT, Excitation
from hydro.coefficients.schema import SUPPORT, excitation_of
from hydro.coefficients.setup import Setup
from hydro.coefficients.unsolved import require_all_modes
from hydro.core.arguments import check_function, optional
from hydro.core.errors import InputError
from hydro.core.files import PathLike
from hydro.core.plain import to_plain
from hydro.dynamics.drift import DriftTable
from hydro.dynamics.equation import assembly_equation
from hydro.dynamics.time_domain.control import ForceFunction
from hydro.dynamics.time_domain.preparation import check_losses, check_simulation, with_simulated_waves
from hydro.dynamics.time_domain.simulate import simulate_bodies
from hydro.report.simulation import disturbance
from hydro.statics.afloat import require_topsides
from hydro.statics.assembly import Assembly, assemble_bodies


def simulate(
    coefficients: xr.Dataset | Case | PathLike | None = None,
    case: Case | PathLike | None = None,
    *,
    force: ForceFunction | None = None,
    qtf: xr.Dataset | PathLike | None = None,
) -> xr.Dataset:
    r"""Compute the motion of one hull or of several bodies in time, up to a capsize.

    The pressure of still water and of the undisturbed wave acts on the real hull, as far as it is wet at each
    instant. Added mass, radiation and the scattered wave stay those of the hull at rest. A moored hull
    also feels the mean and the slow drift force, for which the mean drift is solved if none is given.

    Parameters
    ----------
    coefficients
        The case's own, over frequencies that cover its natural ones and its waves. A case alone in their
        place is solved first.
    case
        Its [simulation] gives the disturbance, and its [motions] the damping. Its lines, forces, moorings
        and joints act in full.
    force
        A force of your own, such as a controller: a function of the time (s) and a `MotionState`. It returns
        a dict from the names of modes to a force (N) or a moment (N·m), about each centre of gravity and
        along the body's own axes. It is called four times in each step, and the time never goes back.
    qtf
        The result of `qtf`, `mean_drift` or `load_qtf`, or its file. Its difference frequencies give the
        drift force. By default they are the coefficients' own, if those have any.

    Returns
    -------
    xarray.Dataset
        Against `time` (s): `surge`, `sway` and `heave` (m) of the centre of gravity from rest; `roll_deg`,
        `pitch_deg` and `yaw_deg`, right-handed; `inclination_deg` of the deck; and with waves `elevation`
        (m), or in a sump `tilt_deg`. A capsize ends the run and sets the attribute `capsize_time`.
        With [[bodies]] the names are as `front__pitch_deg`. A line adds `<name>__tension` (N). A joint adds
        its load, `<name>__Fx` to `<name>__Mz` (N, N·m), and `<name>__power` (W) if it has a damper. The
        attribute `boundaries` lists each capsize, opening, bottom, wall and broken line that the run reaches,
        as JSON. The attribute `drift` says how the drift force acts, or why it does not. If it acts, the
        history has it as `drift_Fx`, `drift_Fy` (N) and `drift_Mz` (N·m), along the water axes.

    Raises
    ------
    InputError
        If the hull has no topsides, or the coefficients do not suit the disturbance or are those of the
        corrected formula. If a drift force is asked for, and is not known for these waves.
    ConvergenceError
        If the integration fails.

    Warns
    -----
    HydroWarning
        If the coefficients are for another hull, water or loading than the case's. If a moored hull has to
        go without its drift force.

    Notes
    -----
    This is Cummins' equation. The model of `with_radiation_model` stands for the convolution:

    .. math:: (M + A_\infty) \ddot x + \int_0^t K(t - \tau) \, \dot x(\tau) \, d\tau = F(x, \dot x, t)
    """
    optional(check_function, force, "simulate: force")
    qtf = optional(as_stored, qtf, "simulate: qtf")
    coefficients, case = as_pair(coefficients, case, "simulate")

    stored, case = coefficients_and_case("simulate", coefficients, case)
    if case.hull is not None and case.support is None:
        require_topsides(case.hull, "a simulation")
    if stored is None:
        return simulate_case(case, None, force, qtf)
    is_plain = not (case.bodies or case.support or case.modes or case.lines or forces_of(case) or case.bank)
    if not is_plain or SUPPORT in stored.attrs:
        return simulate_case(case, stored, force, qtf)
    history = history_of(stored, case, assemble_bodies(case), force, chosen_forces(qtf, stored, case))
    warn_if_for_another(stored, case)
    return history


def simulate_case(
    case: Case, stored: PathLike | xr.Dataset | None, force: ForceFunction | None = None, qtf: Qtf = None
) -> xr.Dataset:
    """Simulate with the `stored` coefficients, or else with a solve that suits the simulation."""
    setup, qtf = Setup.of(case), chosen_forces(qtf, stored, case)
    if stored is None:
        _check(case, setup.assembly, setup.domain.excitation, force)
        check_drift_keys(case, setup.domain.excitation, qtf)
        setup = with_simulated_waves(setup, case.simulation)
    return history_of(coefficients_for(case, setup, stored), case, setup.assembly, force, qtf)


def history_of(
    coefficients: xr.Dataset,
    case: Case,
    assembly: Assembly,
    force: ForceFunction | None = None,
    qtf: xr.Dataset | None = None,
    drift_of_run: Callable[[], DriftTable] | None = None,
) -> xr.Dataset:
    refuse_corrected(coefficients, "A simulation")
    if assembly.is_one_hull and "body" in coefficients.dims:
        raise InputError(
            "The coefficients are of several bodies, and the case has one hull; solve this case."
        )
    if assembly.joints or any(body.support for body in assembly.bodies):
        require_all_modes(coefficients, "The load on a support or a joint")
    excitation = excitation_of(coefficients)
    _check(case, assembly, excitation, force)
    check_drift_keys(case, excitation, qtf)
    equation = assembly_equation(coefficients, case.motions, assembly)
    if equation.settings.held != case.motions.held:  # the coefficients hold the modes that they lack
        _check(case.model_copy(update={"motions": equation.settings}), assembly, excitation, force)
    drift_of = partial(drift_in_time, coefficients, equation, case, qtf, drift_of_run)
    history = simulate_bodies(coefficients, equation, case.simulation, case.stability, force, drift_of)
    return history.assign_attrs(
        name=case.name,
        case=json.dumps(to_plain(case.model_dump()), ensure_ascii=False),
        disturbance=disturbance(case.simulation, case.motions, excitation, has_force=force is not None),
    )


def _check(case: Case, assembly: Assembly, excitation: Excitation, force: ForceFunction | None) -> None:
    """Refuse, before a solve, what cannot be simulated with coefficients of that excitation."""
    check_simulation(
        assembly, case.motions, case.simulation, case.stability, excitation, has_force=force is not None
    )
    if excitation is TILT:
        check_losses(domain_of(case), case.solver)
