"""From coefficients and a floating body to a history of motion."""

import math

import numpy as np
import xarray as xr

from hydro.case.domain import Domain
from hydro.case.excitation import TILT, Excitation
from hydro.case.simulation import Simulation
from hydro.coefficients.radiation_model.model import RadiationModel
from hydro.coefficients.state_space import GOOD_FIT, describe_fit, radiation_model
from hydro.core.arrays import Floats
from hydro.core.errors import InputError, warn
from hydro.core.rigid_body import RESTORED, ROTATIONS, TILTS, TRANSLATIONS, motion_transfer
from hydro.dynamics.damping import viscous_damping
from hydro.dynamics.equation import Equation
from hydro.dynamics.time_domain.contact import first_contact
from hydro.dynamics.time_domain.cummins import Cummins, Run, integrate
from hydro.dynamics.time_domain.forcing import forcing
from hydro.dynamics.time_domain.history import MOTIONS, build_history
from hydro.dynamics.time_domain.restoring import Restoring
from hydro.dynamics.time_domain.waves import harmonics
from hydro.statics.body import FloatingBody

_SAMPLES_PER_PERIOD = 40
_MAX_SAMPLES = 2_000_000
_SAME_HULL = 0.02  # how far the dataset's stiffness may lie from the case's


def simulate_body(
    coefficients: xr.Dataset, equation: Equation, body: FloatingBody, domain: Domain, settings: Simulation
) -> xr.Dataset:
    """The motion in time, by Cummins' equation with buoyancy from the real hull at any angle."""
    restoring = Restoring(body)
    _check_same_pontoon(equation, restoring)
    start, waves = _start(equation, restoring, settings), harmonics(equation, settings)
    to_reference = motion_transfer(equation.reference_point - equation.center)
    model = radiation_model(coefficients)
    radiation = model.transformed(to_reference)
    driving = forcing(equation, radiation, restoring, waves, settings.heading_deg)
    cummins = Cummins(equation, radiation, viscous_damping(equation), restoring, driving, settings)
    times = _times(settings.duration, max(cummins.highest_frequency, waves.omega.max(initial=0)))
    run = integrate(cummins, start, times, math.radians(settings.capsize_angle_deg))

    attrs: dict[str, str | float] = {
        "capsize_angle_deg": settings.capsize_angle_deg,
        "coefficients": coefficients.attrs.get("method", "unknown"),
        "radiation_fit_error": _felt_error(equation, model, run),
    }
    if run.capsized:
        attrs["capsize_time"] = float(run.time[-1])
    if contact := first_contact(domain, restoring, run):
        attrs["contact"], attrs["contact_time"] = contact
    return build_history(run.time, _curves(cummins, run, equation.excitation), attrs)


def _check_same_pontoon(equation: Equation, restoring: Restoring) -> None:
    """Inertia comes from the dataset and restoring from the case, so they must describe one pontoon."""
    stored = np.diag(equation.stiffness - equation.mooring)[RESTORED]
    own = np.diag(restoring.linear_terms()[0])
    slack = _SAME_HULL * np.abs(own) + 1e-6 * own[0] * np.array([1, restoring.size**2, restoring.size**2])
    if (differs := np.abs(stored - own) > slack).any():
        index = int(differs.argmax())
        raise InputError(
            f"The coefficients are for another hull or loading: their {('heave', 'roll', 'pitch')[index]} "
            f"stiffness is {stored[index]:.5g}, and the case's {own[index]:.5g} (SI); solve this case."
        )


def _start(equation: Equation, restoring: Restoring, settings: Simulation) -> Floats:
    heave, *angles = settings.release
    roll, pitch = np.radians(angles)
    if (inclination := math.degrees(restoring.inclination(roll, pitch))) >= settings.capsize_angle_deg:
        raise InputError(
            f"simulation.capsize_angle_deg: the deck starts at {inclination:.4g}°, which is beyond "
            f"{settings.capsize_angle_deg:g}° already; start it flatter, or raise that limit."
        )
    if (roll or pitch) and "heave" not in equation.settings.held:
        heave += restoring.floating_heave(roll, pitch)
    return np.array([0, 0, heave, roll, pitch, 0])


def _times(duration: float, highest_frequency: float) -> Floats:
    """Round steps, close enough that the samples miss no peak by more than 0.3 %."""
    period = 2 * math.pi / max(highest_frequency, 1e-9)
    longest = min(period, duration) / _SAMPLES_PER_PERIOD
    decade = 10.0 ** math.floor(math.log10(longest))
    step = max(factor * decade for factor in (1, 2, 2.5, 5) if factor * decade <= longest * (1 + 1e-9))
    count = math.ceil(duration / step - 1e-9)
    if count > _MAX_SAMPLES:
        raise InputError(
            f"simulation.duration: {duration:g} s of motion with periods down to {period:.2g} s is over the "
            f"limit of {_MAX_SAMPLES:,} samples. Shorten it, or hold a stiffly moored mode with motions.held."
        )
    return np.append(step * np.arange(count), duration)


def _felt_error(equation: Equation, radiation: RadiationModel, run: Run) -> float:
    """The radiation model's misfit, averaged over the spectrum of the run's kinetic energy."""
    speeds = np.diff(run.motion, axis=0) / np.diff(run.time)[:, None]
    energy = np.abs(np.fft.rfft(speeds, axis=0)) ** 2 @ np.diag(equation.inertia)
    if not energy.any() or not radiation.errors.any():
        return 0.0
    omega = 2 * np.pi * np.fft.rfftfreq(len(speeds), run.time[1])
    error = float(np.average(np.interp(omega, equation.omega, radiation.errors), weights=energy))
    if error > GOOD_FIT:
        fit = describe_fit(radiation, equation.omega)
        warn(f"{fit} In this motion the misfit averages {100 * error:.0f} %.")
    return error


def _curves(cummins: Cummins, run: Run, excitation: Excitation) -> dict[str, Floats]:
    curves = dict(
        zip(MOTIONS, (*run.motion[:, TRANSLATIONS].T, *np.degrees(run.motion[:, ROTATIONS]).T), strict=True)
    )
    curves["inclination_deg"] = np.degrees(
        [cummins.restoring.inclination(*pair) for pair in run.motion[:, TILTS]]
    )
    if len(cummins.forcing.harmonics.omega):
        signal = np.array([cummins.forcing(time)[0] for time in run.time])
        curves |= {"tilt_deg": np.degrees(signal)} if excitation is TILT else {"elevation": signal}
    return curves
