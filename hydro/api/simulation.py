"""Motion in time."""

import json

import xarray as xr

from hydro.api.coefficients import coefficients_for, refuse_corrected
from hydro.api.pairs import pair_of, warn_if_for_another
from hydro.case.case import Case, only_hull
from hydro.case.domain import domain_of
from hydro.case.excitation import TILT, Excitation
from hydro.coefficients.schema import excitation_of
from hydro.coefficients.setup import Setup
from hydro.core.files import PathLike
from hydro.core.plain import to_plain
from hydro.dynamics.equation import equation_of_motion
from hydro.dynamics.time_domain.preparation import check_losses, check_simulation, with_simulated_waves
from hydro.dynamics.time_domain.simulate import simulate_body
from hydro.report.findings.simulation import disturbance
from hydro.statics.afloat import require_topsides
from hydro.statics.body import FloatingBody, floating_body


def simulate(coefficients: xr.Dataset | Case, case: Case | None = None) -> xr.Dataset:
    r"""Compute the motion in time, up to capsize.

    The pressure of still water and of the undisturbed wave acts on the real hull, as far as it is wet at each
    instant. Added mass, radiation and the scattered wave stay those of the hull at rest.

    Parameters
    ----------
    coefficients
        The case's own, over frequencies that cover its natural ones and its waves. A case alone in their
        place is solved first.
    case
        Its [simulation] gives the disturbance, and its [motions] the damping and the mooring.

    Returns
    -------
    xarray.Dataset
        Against `time` (s): `surge`, `sway` and `heave` (m) of the centre of gravity from rest; `roll_deg`,
        `pitch_deg` and `yaw_deg`, right-handed; `inclination_deg` of the deck; and with waves `elevation`
        (m), or in a sump `tilt_deg`. A capsize ends the run and sets the attribute `capsize_time`.

    Raises
    ------
    InputError
        If the hull has no topsides, or the coefficients do not suit the disturbance or are those of the
        corrected formula.
    ConvergenceError
        If the integration fails.

    Warns
    -----
    HydroWarning
        If the coefficients are for another hull, water or loading than the case's.

    Notes
    -----
    This is Cummins' equation. The model of `with_radiation_model` stands for the convolution:

    .. math:: (M + A_\infty) \ddot x + \int_0^t K(t - \tau) \, \dot x(\tau) \, d\tau = F(x, \dot x, t)
    """
    given, case = pair_of("simulate", coefficients, case)
    require_topsides(only_hull(case, "a simulation"), "a simulation")
    if given is None:
        return simulate_case(case, None)
    history = history_of(given, case, floating_body(case))
    warn_if_for_another(given, case)
    return history


def simulate_case(case: Case, stored: PathLike | None) -> xr.Dataset:
    """With the `stored` coefficients, or else with a solve that suits the simulation."""
    setup = Setup.of(case)
    setup.assembly.only("a simulation").require_free("a simulation")
    if stored is None:
        check_simulated(case, setup.body, setup.domain.excitation)
        setup = with_simulated_waves(setup, case.simulation)
    return history_of(coefficients_for(case, setup, stored), case, setup.body)


def history_of(coefficients: xr.Dataset, case: Case, body: FloatingBody) -> xr.Dataset:
    refuse_corrected(coefficients, "A simulation")
    excitation = excitation_of(coefficients)
    check_simulated(case, body, excitation)
    equation = equation_of_motion(coefficients, case.motions, body)
    if equation.settings.held != case.motions.held:  # the coefficients hold the modes that they lack
        check_simulation(body, equation.settings, case.simulation, case.stability, excitation)
    history = simulate_body(coefficients, equation, body, domain_of(case), case.simulation, case.stability)
    return history.assign_attrs(
        name=case.name,
        case=json.dumps(to_plain(case.model_dump()), ensure_ascii=False),
        disturbance=disturbance(case.simulation, case.motions, excitation),
    )


def check_simulated(case: Case, body: FloatingBody, excitation: Excitation) -> None:
    """Refuse, before a solve, what cannot be simulated with coefficients of that excitation."""
    check_simulation(body, case.motions, case.simulation, case.stability, excitation)
    if excitation is TILT:
        check_losses(domain_of(case), case.solver)
