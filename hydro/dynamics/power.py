"""The mean power that the dampers in the joints absorb.

A damper with the force D·ġ on its opening g takes ω²·gᴴ·D·g / 2 from a harmonic motion. In a random sea each
frequency adds ω²·gᴴ·D·g times the sea's variance there.
"""

import numpy as np
import xarray as xr

from hydro.core.arrays import Complexes, Floats
from hydro.dynamics.damping import Viscous
from hydro.dynamics.equation import Equation
from hydro.dynamics.frequency.random_waves import random_response, warn_if_not_covered
from hydro.dynamics.frequency.response import design_amplitude, regular_motion
from hydro.dynamics.spectra import sea_spectrum
from hydro.statics.holding import Link


def dampers_of(equation: Equation) -> list[Link]:
    return [link for link in equation.links if link.joint.has_damper]


def unit_power(equation: Equation, omega: Floats, motion: Complexes) -> Floats:
    """The power of a unit amplitude's `motion`, shape (omega, heading, damper), in W per its square."""
    powers = np.empty((*motion.shape[:2], len(dampers_of(equation))))
    rigid = motion[..., equation.modes.is_rigid]
    for number, link in enumerate(dampers_of(equation)):
        opening = link.opened_by(rigid)
        powers[..., number] = ((opening @ link.joint.damping) * opening.conj()).real.sum(axis=-1)
    return np.asarray(omega[:, None, None] ** 2 * powers / 2)


def power_of_bodies(equation: Equation, omega: Floats, motion: Complexes) -> dict[str, Floats]:
    """`unit_power`, summed for each body over the dampers of the joints that name it first."""
    names = list(equation.modes.rigid)
    powers: dict[str, Floats] = {}
    of_dampers = np.moveaxis(unit_power(equation, omega, motion), -1, 0)
    for link, power in zip(dampers_of(equation), of_dampers, strict=True):
        powers[names[link.joint.body]] = powers.get(names[link.joint.body], 0) + power
    return powers


def power_in_sea(equation: Equation, omega: Floats, variance: Floats, motion: Complexes) -> Floats:
    """The mean power, from the results of `random_response`; shape (heading, damper), in W."""
    return np.asarray(2 * np.tensordot(variance, unit_power(equation, omega, motion), 1))


def power_dataset(equation: Equation, viscous: Viscous, omega: Floats) -> xr.Dataset:
    dims, unit = ("omega", "wave_direction", "joint"), equation.excitation.unit
    per_unit = unit_power(equation, omega, regular_motion(equation, viscous, omega))
    in_design_wave = per_unit * design_amplitude(equation, omega)[:, None, None] ** 2
    variables = {
        "power": (dims, in_design_wave, {"units": "W", "long_name": "Mean power in the design wave"}),
        "unit_power": (
            dims,
            per_unit,
            {"units": f"W/{unit}^2", "long_name": "Mean power per squared amplitude"},
        ),
    }
    flux = equation.excitation.energy_flux(omega, equation.depth, equation.density, equation.gravity)
    if flux is not None:
        width = per_unit / flux[:, None, None]
        variables["capture_width"] = dims, width, {"units": "m", "long_name": "Capture width"}
    dataset = xr.Dataset(
        variables,
        coords={
            "omega": ("omega", omega, {"units": "rad/s"}),
            "wave_direction": ("wave_direction", equation.headings, {"units": "rad"}),
            "joint": [link.joint.name for link in dampers_of(equation)],
        },
    )
    if (sea := equation.settings.sea) is not None:
        spectrum = sea_spectrum(sea, equation.depth)
        fine, variance, motion = random_response(equation, viscous, spectrum)
        warn_if_not_covered(
            equation, spectrum, fine, variance, np.sqrt(unit_power(equation, fine, motion) + 0j)
        )
        power = power_in_sea(equation, fine, variance, motion)
        dataset["power_in_sea"] = dims[1:], power, {"units": "W", "long_name": "Mean power in the random sea"}
    return dataset
