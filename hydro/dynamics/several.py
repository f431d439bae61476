"""The natural modes of bodies together, and the loads in their joints."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from hydro.core.arrays import Complexes, Floats
from hydro.core.errors import InputError, warn
from hydro.core.rigid_body import DOFS
from hydro.dynamics.damping import HARMONIC_EQUIVALENT, Viscous
from hydro.dynamics.equation import Equation
from hydro.dynamics.frequency.response import design_amplitude, regular_motion
from hydro.dynamics.natural import frequency_error, root_at, rough_roots, shapes_at, singular_frequencies

COMPONENTS = ("Fx", "Fy", "Fz", "Mx", "My", "Mz")
LOADS_NEED_ALL_MODES = (
    "The load on a support or a joint needs all six modes of each body, and only some were solved. Solve "
    "again with all six."
)

_LEADING = 0.1  # of a natural mode's kinetic energy


@dataclass(frozen=True)
class NaturalMode:
    """omega, error: rad/s. damping_ratio: by radiation, the joints and linear viscous damping.

    shares: of the kinetic energy, for each mode that has a tenth or more; the largest first.
    """

    omega: float
    error: float | None
    damping_ratio: float
    shares: dict[str, float]


def natural_modes(equation: Equation, viscous: Viscous) -> list[NaturalMode]:
    """The natural modes within the dataset's frequencies that the bodies have a visible part in, rising."""
    if equation.modes.is_farm:
        return _rough_modes(equation, viscous)
    modes: list[NaturalMode] = []
    inertias = np.diag(equation.inertia)
    structural = np.broadcast_to(equation.structural_damping, equation.inertia.shape)
    for omega in sorted(singular_frequencies(equation, equation.basis)):
        if modes and omega < modes[-1].omega * (1 + 1e-5):  # roots that fall together are one mode
            continue
        energy = inertias * (shapes_at(equation, equation.basis, omega) ** 2).sum(axis=1)
        leading = np.argsort(-energy)[: len(DOFS)]
        roots = (root_at(equation, equation.basis, index, omega) for index in leading)
        if (root := next(filter(None, roots), None)) is None:
            continue
        losses = root.shape @ structural @ root.shape
        ratio = root.damping_ratio(viscous.linear) + losses / (2 * omega * root.inertia)
        shares = _shares(equation, np.sqrt(energy / np.maximum(inertias, 1e-300)))
        error = frequency_error(equation, root, next(iter(shares)))
        modes.append(NaturalMode(omega, error, float(ratio), shares))
    return modes


def _rough_modes(equation: Equation, viscous: Viscous) -> list[NaturalMode]:
    """The natural modes of a farm, without an estimate of their errors."""
    modes = []
    structural = np.broadcast_to(equation.structural_damping, equation.inertia.shape)
    for omega, shape, inertia, radiation in rough_roots(equation):
        if inertia > 0:  # otherwise it is a resonance of the water alone
            damping = radiation + viscous.linear @ shape**2 + shape @ structural @ shape
            ratio = float(damping / (2 * omega * inertia))
            modes.append(NaturalMode(omega, None, ratio, _shares(equation, shape)))
    return sorted(modes, key=lambda mode: mode.omega)


def _shares(equation: Equation, shape: Floats) -> dict[str, float]:
    energy = np.diag(equation.inertia) * shape**2
    energy /= energy.sum()
    order = np.argsort(-energy.round(6), kind="stable")
    return {
        equation.modes.names[i]: float(energy[i]) for i in order if i == order[0] or energy[i] >= _LEADING
    }


def loads_in_joints(equation: Equation, viscous: Viscous, omega: Floats, motion: Complexes) -> Complexes:
    """The load on each joint's first body, per unit amplitude, shape (omega, heading, joint, direction).

    What the joints hold is what the equation of motion leaves over. Joints that hold the same thing twice
    share it by least squares. motion: the `regular_motion`.
    """
    assert equation.constraints is not None
    if not equation.has_all_modes:
        raise InputError(LOADS_NEED_ALL_MODES)
    free = list(equation.free)
    w = omega[:, None, None]
    speed = HARMONIC_EQUIVALENT * w * design_amplitude(equation, omega)[:, None, None] * np.abs(motion)
    left = equation.force(omega) - equation.impedance_times(omega, motion)
    left += 1j * w * (viscous.linear + viscous.quadratic * speed) * motion
    rows = equation.constraints[:, free]
    inverse = np.linalg.pinv(rows, 1e-7)
    if len(rows) > len(free) - equation.basis.shape[1]:
        warn(
            "Some joints hold a motion that other joints hold already, as two hinges on one axis do. How "
            "they share that load depends on the structure; here it is shared as evenly as possible."
        )
    reactions = np.split(
        left[..., free] @ inverse, np.cumsum([len(link.joint.held) for link in equation.links])[:-1], axis=-1
    )
    loads = []
    rigid = motion[..., equation.modes.is_rigid]
    for link, reaction in zip(equation.links, reactions, strict=True):
        opening = link.opened_by(rigid)
        spring = opening @ link.joint.stiffness
        damper = 1j * w * opening @ link.joint.damping
        loads.append(-(reaction @ link.joint.held + spring - damper))
    return np.stack(loads, axis=2)


def joint_load_dataset(equation: Equation, viscous: Viscous, omega: Floats) -> xr.Dataset:
    unit, dims = equation.excitation.unit, ("omega", "wave_direction", "joint", "component")
    return xr.Dataset(
        {
            "static_load": (dims[2:], [link.load for link in equation.links], {"units": "N, N m"}),
            "wave_load": (
                dims,
                loads_in_joints(equation, viscous, omega, regular_motion(equation, viscous, omega)),
                {"units": f"N/{unit}, N m/{unit}"},
            ),
        },
        coords={
            "omega": ("omega", omega, {"units": "rad/s"}),
            "wave_direction": ("wave_direction", equation.headings, {"units": "rad"}),
            "joint": [link.joint.name for link in equation.links],
            "component": list(COMPONENTS),
        },
    )
