"""Checking a case's [simulation], before any long work."""

import math

import numpy as np

from hydro.case.domain import Domain
from hydro.case.excitation import Excitation
from hydro.case.motions import Motions
from hydro.case.simulation import Simulation
from hydro.case.solver import Solver
from hydro.case.stability import Stability
from hydro.coefficients.setup import Setup
from hydro.core.errors import InputError
from hydro.dynamics.spectra import sea_excitation
from hydro.dynamics.time_domain.waves import ramp_time
from hydro.statics.assembly import Assembly, naming

_LOAD_OF_KEY = {
    "gust_time": "wind",
    "people_position": "people",
    "hose_towards_deg": "hose",
    "slew_deg": "lift",
    "drop_time": "lift",
}


def disturbed_body(assembly: Assembly, settings: Simulation) -> int:
    """The number of the body that is released and loaded."""
    names = [body.name for body in assembly.bodies]
    if settings.body is None:
        return next((number for number, body in enumerate(assembly.bodies) if not body.is_fixed), 0)
    if settings.body not in names or assembly.bodies[names.index(settings.body)].is_fixed:
        raise InputError(f"simulation.body: {settings.body!r} is dry or fixed; name a body that floats.")
    return names.index(settings.body)


def check_simulation(
    assembly: Assembly,
    motions: Motions,
    settings: Simulation,
    stability: Stability,
    excitation: Excitation,
    *,
    has_force: bool,
) -> None:
    """Refuse what cannot be simulated, whatever the coefficients. has_force: whether the user gives one."""
    for body in assembly.moving:
        with naming(body.name):
            if not body.is_fixed:
                body.require_whole("a simulation")
            if body.capsized:
                raise InputError(
                    "loading: the pontoon capsizes in still water; lower its centre of gravity first."
                )
    assembly.require_inertia()
    number = disturbed_body(assembly, settings)
    held = (assembly.settings or [motions])[number].held
    keys = ("initial_heave", "initial_roll_deg", "initial_pitch_deg", "heeling_moment")
    values = (*settings.release, settings.heeling_moment)
    if has_force and settings.is_undisturbed:
        values = (0, 0, 0, 0)
    for key, value, mode in zip(keys, values, ("heave", "roll", "pitch", "roll"), strict=True):
        if value and assembly.bodies[number].is_fixed:
            raise InputError(f"simulation.{key}: the hull is fixed; give waves in its place.")
        if value and mode in held:
            where = "motions.held" if assembly.is_one_hull else f"the body {assembly.bodies[number].name!r}"
            raise InputError(f"simulation.{key}: {where} holds {mode}; free it, or disturb another mode.")
    has_loads = stability.people or stability.hose or stability.wind or stability.lift
    if settings.loads_towards_deg is not None and not has_loads:
        raise InputError(
            "simulation.loads_towards_deg: [stability] has no people, hose or wind, and no lift; add one."
        )
    _check_loads(settings, stability)
    if settings.ground and (motions.ground is None or not excitation.ground_acceleration):
        raise InputError("simulation.ground: this needs [motions.ground], and the coefficients of its sump.")
    if settings.wave_period:
        ramp_time(settings, settings.wave_period)
    if settings.random_sea or settings.group:
        if motions.sea is None:
            key = "group" if settings.group else "random_sea"
            raise InputError(f"simulation.{key}: there is no [motions.sea] to describe it; add one.")
        if sea_excitation(motions.sea) is not excitation:
            raise InputError(f"motions.sea: {excitation.sea_needs}, or a spectrum in such units.")


def _check_loads(settings: Simulation, stability: Stability) -> None:
    needs: list[tuple[str, str]] = [("loads", name) for name in settings.loads or ()]
    for key, name in _LOAD_OF_KEY.items():
        if getattr(settings, key) is not None:
            needs.append((key, name))
    for key, name in needs:
        if getattr(stability, name) is None:
            raise InputError(f"simulation.{key}: [stability] has no {name}; add it.")
        if settings.loads and name not in settings.loads:
            raise InputError(f"simulation.{key}: simulation.loads leaves out the {name}; add it there.")
    if stability.lift and abs(math.remainder(settings.slew_deg or 0.0, 360)) > stability.lift.slew_deg:
        raise InputError(
            f"simulation.slew_deg: the davit slews by at most {stability.lift.slew_deg:g}° to either side; "
            "give less, or raise stability.lift.slew_deg."
        )


def with_simulated_waves(setup: Setup, settings: Simulation) -> Setup:
    """What to solve: with the simulation's heading, and frequencies enough for the water's memory."""
    omega = setup.at(None).omega
    if len(setup.omega) >= len(omega) / 2:
        omega = setup.omega
    if settings.wave_period:
        wave = 2 * math.pi / settings.wave_period
        step = omega[-1] - omega[-2]
        if wave > 3 * omega[-1]:
            raise InputError(
                f"simulation.wave_period: waves of {settings.wave_period:g} s are far too short to move this "
                f"hull or to be solved; give {2 * math.pi / (3 * omega[-1]):.2g} s or more."
            )
        beyond = omega[-1] + step * np.arange(1, math.ceil((wave - omega[-1]) / step) + 1)
        omega = np.concatenate([[wave] if wave < omega[0] else [], omega, beyond])
    return setup.at(omega, [settings.heading_deg])


def check_losses(domain: Domain, solver: Solver) -> None:
    if domain.sloshing_damping == solver.gap_damping == 0:
        raise InputError(
            "sump.damping: without damping, the sloshing never stops and cannot be simulated; give a value "
            "above 0, such as 0.01."
        )
