"""From coefficients and a floating body to a history of motion."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import xarray as xr
from scipy.spatial.transform import Rotation

from hydro.case.simulation import Simulation
from hydro.case.stability import Stability
from hydro.coefficients.radiation_model.model import RadiationModel
from hydro.coefficients.state_space import GOOD_FIT, describe_fit, radiation_model
from hydro.core.arrays import Booleans, Floats, Records
from hydro.core.errors import InputError, warn
from hydro.core.modes import RIGID
from hydro.core.progress import task
from hydro.core.rigid_body import (
    HEAVE,
    PITCH,
    RESTORED,
    ROLL,
    YAW,
    motion_transfer,
    stiffness_of_lift,
)
from hydro.dynamics.damping import Viscous, viscous_damping
from hydro.dynamics.drift import DriftTable
from hydro.dynamics.equation import Equation
from hydro.dynamics.sloshing import ground_motion
from hydro.dynamics.time_domain.boundaries import boundaries_reached
from hydro.dynamics.time_domain.control import Controller, ForceFunction
from hydro.dynamics.time_domain.cummins import SNATCH_STEP, Cummins, Drive, Run
from hydro.dynamics.time_domain.drift import DriftForce, drift_force, drift_of_short_waves, less_the_pressure
from hydro.dynamics.time_domain.forcing import Fineness, Forcing, drifting, loaded, with_one_heading
from hydro.dynamics.time_domain.history import build_history
from hydro.dynamics.time_domain.preparation import disturbed_body
from hydro.dynamics.time_domain.pressure import Facets
from hydro.dynamics.time_domain.state import FORCES
from hydro.dynamics.time_domain.waves import Harmonics, harmonics, ramped
from hydro.mechanics.equilibrium import frames_of
from hydro.statics.assembly import Assembly
from hydro.statics.body import FloatingBody
from hydro.statics.equilibrium import displaced
from hydro.statics.holding import holding_of
from hydro.statics.loads import Load
from hydro.statics.situations import HOSE, LIFT, PEOPLE, WIND, CaseLoads, Situation

FINENESS = Fineness(facet_deg=3.0, per_wavelength=16)

_SAMPLES_PER_PERIOD = 40
_MAX_SAMPLES = 2_000_000
_SAME_HULL = 0.02  # how far the dataset's stiffness may lie from the case's
_NOTABLE_YAW = math.radians(15)


def simulate_bodies(
    coefficients: xr.Dataset,
    equation: Equation,
    settings: Simulation,
    stability: Stability,
    force: ForceFunction | None,
    drift_of: Callable[[], tuple[DriftTable | None, str]],
) -> xr.Dataset:
    """The motion in time, by Cummins' equation with the pressure on the real hulls at any angle.

    drift_of: gives the drift force and its words. It may solve, so it is called after all the checks.
    """
    assembly = equation.assembly
    assert assembly is not None
    for number, alone in equation.each_alone().items():
        _check_same_pontoon(alone, assembly.bodies[number])
    controller = None if force is None else Controller(force, equation.modes)
    model = radiation_model(coefficients)
    waves = harmonics(equation, settings)
    radiation = model.transformed(equation.from_center)
    number = disturbed_body(assembly, settings)
    viscous = viscous_damping(equation)
    towards = math.radians(settings.loads_towards_deg or 0.0)
    stages = [
        Cummins(equation, radiation, viscous, load, towards, number)
        for load in _loads(settings, stability, assembly.bodies[number])
    ]
    cummins = stages[-1]  # the lighter one, which moves faster
    ground = ground_motion(equation.settings.ground, equation.gravity) if settings.ground else None
    highest = max(cummins.frequencies.max(), waves.omega.max(initial=0), ground.highest if ground else 0)
    times = sample_times(settings, highest, cummins.snatch)
    steps = _with_events(
        times, [settings.heeling_time, settings.loads_time, settings.gust_time, settings.drop_time]
    )

    def signal(harmonic: Harmonics, times: Floats) -> Floats:
        if ground is None:
            return harmonic(times)
        return harmonic(times) + settings.scale * ground(times - settings.ground_time)

    forcing = Forcing(equation, radiation, FINENESS)
    is_driven = bool(len(waves.omega) or ground)
    if not is_driven:
        drive = forcing.still_water()
    elif equation.excitation.travels:
        drive = forcing.waves(waves, settings.heading_deg)
    else:
        drive = forcing.shaking(cummins, partial(signal, waves), settings.heading_deg, steps)
    ramp = settings.ramp if settings.ramp is not None else waves.ramp or settings.duration / 4
    if settings.drop_time is not None and settings.loads_time is None and settings.drop_time < ramp:
        raise InputError(
            f"simulation.drop_time: the loads build up until {ramp:.3g} s, which is after the loss; "
            "give a later time, or a shorter ramp."
        )
    roll = list(equation.modes.rigid.values())[number].start + ROLL
    start = _start(cummins, number, settings, has_force=force is not None)
    table, drift_words = drift_of() if is_driven else (None, "")
    if table is not None:
        whole, added = _drift_forces(table, equation, viscous, waves, drive.facets, settings)
        drive = drifting(drive, added)
    with task("Simulating", 1) as advance:
        with_loads = _with_loads(drive, settings, stability, ramp, roll)
        run = _run(stages, with_loads, start, steps, settings, controller)
        advance()
    if controller is not None:
        controller.warn_if_rough(times[1])
    arriving = None
    if is_driven:
        k = equation.wavenumber(waves.omega)
        heading = np.radians([settings.heading_deg])
        phases = equation.excitation.signal(k, heading, assembly.places["position"][number])[:, 0]
        arriving = signal(replace(waves, amplitudes=waves.amplitudes * phases), run.time)
        _warn_of_yaw(run)
    drift = None if table is None else whole(run.time)
    history = build_history(run, arriving, boundaries_reached(run, drive), drift)
    if drift_words:
        history.attrs["drift"] = drift_words
    history = history.isel(time=np.append(np.isin(run.time[:-1], times), True))
    return history.assign_attrs(
        capsize_angle_deg=settings.capsize_angle_deg,
        coefficients=coefficients.attrs.get("method", "unknown"),
        radiation_fit_error=_felt_error(equation, model, run, times[1]),
    )


def _drift_forces(
    table: DriftTable,
    equation: Equation,
    viscous: Viscous,
    waves: Harmonics,
    facets: Facets,
    settings: Simulation,
) -> tuple[DriftForce, DriftForce]:
    """The whole force, and the part of it that the pressure on the hulls does not give."""
    heading = math.radians(settings.heading_deg)
    steady = drift_of_short_waves(table, equation, heading, settings)
    whole = drift_force(table, equation, waves, heading, steady)
    if not table.has_vertical:
        return whole, whole
    rest = less_the_pressure(table, with_one_heading(equation, heading), viscous, waves, facets)
    return whole, drift_force(rest, equation, waves, heading, steady)


def _run(
    stages: list[Cummins],
    drive: Drive,
    start: Floats,
    steps: Floats,
    settings: Simulation,
    controller: Controller | None,
) -> Run:
    """A lifted load that is lost takes its inertia with it, so the run goes on with another equation."""
    capsize_angle = math.radians(settings.capsize_angle_deg)
    if settings.drop_time is None:
        return stages[0].run(drive, start, steps, capsize_angle, controller)
    drop = max(int(np.abs(steps[:-1] - settings.drop_time).argmin()), 1)
    run = stages[0].run(drive, start, steps[: drop + 1], capsize_angle, controller)
    if run.capsized:
        return run
    broken = [name for name, _ in run.breaks()]
    return run.followed_by(stages[1].run(drive, run.state, steps[drop:], capsize_angle, controller, broken))


def _loads(settings: Simulation, stability: Stability, body: FloatingBody) -> list[Load | None]:
    """The loads that the run starts with, and then those that are left if the lifted load is lost."""
    if settings.loads_towards_deg is None:
        return [None]
    loads = CaseLoads(stability, body)
    situation = _situation(settings, loads)
    if settings.drop_time is None:
        return [loads.load_of(situation)]
    return [loads.load_of(situation), loads.load_of(replace(situation, drops=True))]


def _situation(settings: Simulation, loads: CaseLoads) -> Situation:
    acting, towards = settings.loads or loads.given, settings.loads_towards_deg or 0.0
    people = (settings.people_position or loads.rails[0]) if PEOPLE in acting else None
    turn = 0.0 if settings.hose_towards_deg is None else settings.hose_towards_deg - towards
    slew = (settings.slew_deg or 0.0) if LIFT in acting else None
    return Situation(people, HOSE in acting, WIND in acting, towards, turn, slew_deg=slew)


def _with_events(times: Floats, events: list[float | None]) -> Floats:
    """A load that comes suddenly must come at the start of a step."""
    return np.union1d(times, [at for at in events if at and np.abs(times - at).min() > 1e-12 * times[-1]])


def _with_loads(drive: Drive, settings: Simulation, stability: Stability, ramp: float, roll: int) -> Drive:
    gust = stability.wind.gust_factor if stability.wind else 1.0

    def loads(times: Floats) -> Floats:
        if settings.loads_time is None:
            return ramped(times, ramp)
        return np.where(times >= settings.loads_time, 1.0, 0.0)

    def wind(times: Floats) -> Floats:
        if settings.gust_time is None:
            return loads(times)
        return np.where(times >= settings.gust_time, gust, loads(times))

    def signals(times: Floats) -> Floats:
        values = drive.signals(times)
        values[:, FORCES + roll] += settings.heeling_moment * (times >= settings.heeling_time)
        return values

    return loaded(replace(drive, signals=signals), loads, wind)


def _check_same_pontoon(equation: Equation, body: FloatingBody) -> None:
    """Inertia comes from the dataset and restoring from the case, so they must describe one pontoon."""
    assert equation.assembly is not None
    if body.is_fixed:
        return
    stored = np.diag(equation.stiffness[RIGID, RIGID] - holding_of(equation.assembly).stiffness)[RESTORED]
    central = motion_transfer(body.reference_point - body.center_of_gravity)
    size = body.condition.hull.size
    lift = stiffness_of_lift(body.condition.pull, body.reference_point - body.center_of_gravity)
    own = np.diag(central.T @ body.stiffness @ central + lift)[RESTORED]
    round_off = 1e-6 * max(own[0], body.condition.weight / size) * np.array([1, size**2, size**2])
    slack = _SAME_HULL * np.abs(own) + round_off
    if (differs := np.abs(stored - own) > slack).any():
        index = int(differs.argmax())
        raise InputError(
            f"The coefficients are for another hull or loading: their {('heave', 'roll', 'pitch')[index]} "
            f"stiffness is {stored[index]:.5g}, and the case's {own[index]:.5g} (SI); solve this case."
        )


def _start(cummins: Cummins, number: int, settings: Simulation, *, has_force: bool) -> Floats:
    """The body is turned and finds its draft, and then it is lifted. Bodies joined to it go along."""
    assembly, modes, free = cummins.assembly, cummins.equation.modes, cummins.equation.free
    heave, roll_deg, pitch_deg = settings.release
    if has_force and settings.is_undisturbed:
        heave = roll_deg = pitch_deg = 0.0
    places = assembly.places.copy()
    can_move = np.isin(np.arange(len(modes)), free)[modes.is_rigid].reshape(len(places), -1)
    # The others keep their place, unless a joint takes them along.
    goes = np.array([other in assembly.joined_to(number) for other in range(len(places))])
    turn = Rotation.from_euler("xy", [roll_deg, pitch_deg], degrees=True)
    places["rotation"][number] = turn.as_matrix() @ places["rotation"][number]
    inclination = math.degrees(math.acos(min(places["rotation"][number][2, 2], 1.0)))
    if inclination >= settings.capsize_angle_deg:
        raise InputError(
            f"simulation.capsize_angle_deg: the deck starts at {inclination:.4g}°, which is beyond "
            f"{settings.capsize_angle_deg:g}° already; give smaller initial angles, or raise that limit."
        )
    follows = can_move & goes[:, None]
    if len(assembly.joined_to(number)) == 1:
        follows[number] &= np.arange(follows.shape[1]) == HEAVE
    follows[number, [ROLL, PITCH, YAW]] = False
    if roll_deg or pitch_deg:
        places = _held_at(assembly, number, places, follows)
    if heave:
        places["position"][number, 2] += heave
        follows[number, HEAVE] = False
        places = _held_at(assembly, number, places, follows)
    frames = frames_of(places)
    shifts = np.zeros(len(modes))
    turns = Rotation.from_matrix(frames["rotation"] @ assembly.frames["rotation"].mT).as_rotvec()
    shifts[modes.is_rigid] = np.hstack([frames["position"] - assembly.frames["position"], turns]).ravel()
    return cummins.at_rest(shifts)


def _held_at(assembly: Assembly, number: int, places: Records, follows: Booleans) -> Records:
    body = assembly.bodies[number]
    moved = displaced(assembly.system, places, follows.ravel(), body.size, body.condition.displacement)
    if moved is None:
        raise InputError(
            f"simulation: the joints do not let {body.name or 'the hull'} start at that heave, roll and "
            "pitch. Release it in a way that they allow, or give waves or loads. Without any of those it "
            "would be rolled by 5°."
        )
    return moved


def _warn_of_yaw(run: Run) -> None:
    for name, own in run.cummins.equation.modes.rigid.items():
        yaw = np.abs(run.motion[:, own.start + YAW][run.inclination.max(axis=1) < math.pi / 4]).max(initial=0)
        if yaw > _NOTABLE_YAW:
            subject = f"The body {name!r}" if name else "The hull"
            warn(
                f"{subject} yaws by {math.degrees(yaw):.0f}°. The "
                "waves keep the direction to it that they have at rest, so this run does not show its "
                "motion at the new heading."
            )


def sample_times(settings: Simulation, highest_frequency: float, snatch: float) -> Floats:
    """Round steps, close enough that the samples miss no peak by more than 0.3 %, nor a line's by 2 %."""
    duration = settings.duration
    period = 2 * math.pi / max(highest_frequency, 1e-9)
    longest = min(
        min(period, duration) / _SAMPLES_PER_PERIOD,
        SNATCH_STEP / max(snatch, 1e-9),
        settings.max_step or math.inf,
    )
    decade = 10.0 ** math.floor(math.log10(longest))
    step = max(factor * decade for factor in (1, 2, 2.5, 5) if factor * decade <= longest * (1 + 1e-9))
    count = math.ceil(duration / step - 1e-9)
    if count > _MAX_SAMPLES:
        raise InputError(
            f"simulation.duration: {duration:g} s in steps of {step:.2g} s is over the "
            f"limit of {_MAX_SAMPLES:,} samples. Shorten it. Stiff springs and lines need short steps, so a "
            "held mode or a joint may serve better."
        )
    return np.append(step * np.arange(count), duration)


def _felt_error(equation: Equation, radiation: RadiationModel, run: Run, step: float) -> float:
    """The radiation model's misfit, averaged over the spectrum of the run's kinetic energy."""
    speeds = np.diff(run.motion, axis=0) / np.diff(run.time)[:, None]
    energy = np.abs(np.fft.rfft(speeds, axis=0)) ** 2 @ np.diag(equation.inertia)
    if not energy.any() or not radiation.errors.any():
        return 0.0
    omega = 2 * np.pi * np.fft.rfftfreq(len(speeds), step)
    error = float(np.average(np.interp(omega, equation.omega, radiation.errors), weights=energy))
    if error > GOOD_FIT:
        fit = describe_fit(radiation, equation.omega)
        warn(f"{fit} In this motion the average difference is {100 * error:.0f} %.")
    return error
