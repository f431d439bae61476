"""Motion in time."""

import json

import xarray as xr

from hydro.case.case import Case
from hydro.case.domain import domain_of
from hydro.case.excitation import TILT, Excitation
from hydro.coefficients.schema import excitation_of
from hydro.core.plain import to_plain
from hydro.dynamics.equation import equation_of_motion
from hydro.dynamics.time_domain.preparation import check_losses, check_simulation
from hydro.dynamics.time_domain.simulate import simulate_body
from hydro.report.findings.simulation import disturbance
from hydro.statics.afloat import require_topsides
from hydro.statics.body import FloatingBody, floating_body


def simulate(coefficients: xr.Dataset, case: Case) -> xr.Dataset:
    """The motion in time under the case's [simulation], with the damping and mooring of its [motions].

    Integrates Cummins' equation with a state-space model of the radiation force, and with buoyancy from
    the real hull at any angle. Added mass, radiation and wave forces stay those of the hull at rest.

    The result has `surge`, `sway`, `heave` (m), `roll_deg`, `pitch_deg` and `yaw_deg` of the centre of
    gravity from rest, `inclination_deg` of the deck, and with waves `elevation` (in a sump `tilt_deg`),
    against `time` (s). A capsize ends the run and sets the attribute `capsize_time`.
    """
    require_topsides(case.hull, "a simulation")
    return history_of(coefficients, case, floating_body(case))


def history_of(coefficients: xr.Dataset, case: Case, body: FloatingBody) -> xr.Dataset:
    excitation = excitation_of(coefficients)
    check_simulated(case, body, excitation)
    equation = equation_of_motion(coefficients, case.motions, body)
    history = simulate_body(coefficients, equation, body, domain_of(case), case.simulation)
    return history.assign_attrs(
        name=case.name,
        case=json.dumps(to_plain(case.model_dump()), ensure_ascii=False),
        disturbance=disturbance(case.simulation, case.motions, excitation),
    )


def check_simulated(case: Case, body: FloatingBody, excitation: Excitation) -> None:
    """Refuse, before a solve, what cannot be simulated with coefficients of that excitation."""
    check_simulation(body, case.motions, case.simulation, excitation)
    if excitation is TILT:
        check_losses(domain_of(case), case.solver)
