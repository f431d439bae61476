"""The linear equation of motion, [C - ω²(M + A) - iωB]·x = F, about the centre of gravity."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike
from scipy.linalg import block_diag

from hydro.case.bodies import one_body_only
from hydro.case.excitation import Excitation, directions
from hydro.case.motions import Motions
from hydro.coefficients.reference_point import move_reference_point
from hydro.coefficients.schema import (
    SUPPORT,
    excitation_of,
    has_gap_damping,
    modes_of,
    radiation_of_body,
    with_variables,
)
from hydro.coefficients.unsolved import UNSOLVED, modes_to_hold
from hydro.core.arrays import Booleans, Complexes, Floats, Integers
from hydro.core.errors import InputError
from hydro.core.modes import Modes, mode_name
from hydro.core.rigid_body import DOFS, SURGE, SWAY
from hydro.core.waves import group_velocity, wavenumber
from hydro.dynamics.curve import Curve, added_mass_curve, damping_curve, force_curve
from hydro.statics.assembly import Assembly, naming
from hydro.statics.body import GIVE_INERTIA, FloatingBody
from hydro.statics.dry import DryBody
from hydro.statics.flexible import require_modal_masses
from hydro.statics.holding import Link, holding_of
from hydro.statics.ties import free_motions

MOST_GAP_DEG = 30.0  # between headings that cover the compass
_MICHE_STEEPNESS = 0.142
_MOST_TURN = math.pi / 2  # of a coupling's phase, from one frequency to the next
_ENTRIES_AT_A_TIME = 4_000_000


@dataclass(frozen=True, eq=False)
class Equation:
    """A dataset and a case's [motions], about the centre of gravity. SI units, water axes.

    Forming it there, before any interpolation, makes every result independent of the reference point.

    center: the centre of gravity; of several bodies, a row for each.
    stiffness: buoyancy, weight, tethers, joints and `mooring`, which includes the lines and the forces.
    free: indices of the modes that are not held.
    local_force: the excitation with its phase referred to the wave at `center`; None if there is none.
    added_mass_error: as stored, about `reference_point`, because moving a bound widens it.
    gap_resonance: the lowest resonance of the water between the floats (rad/s); inf if none is known.
    constraints: rows H of what the joints, `links`, hold, H·x = 0.
    structural_damping: of the joints and the flexible modes.
    parts: of several bodies, the equation of each that moves, by its number.
    assembly: the bodies and their forces, if they are known.
    has_gap_damping: whether the coefficients hold the losses in the gaps already.
    dry_modes: how many of the last modes are those of dry bodies, which no dataset has.
    has_all_modes: whether all were solved. If not, the loads on joints and supports are unknown.
    """

    settings: Motions
    modes: Modes
    center: Floats
    inertia: Floats
    stiffness: Floats
    mooring: Floats
    free: tuple[int, ...]
    added_mass: Curve
    radiation_damping: Curve
    local_force: Curve | None
    added_mass_error: Curve | None
    reference_point: Floats
    gap_resonance: float
    headings: Floats
    excitation: Excitation
    density: float
    gravity: float
    depth: float
    constraints: Floats | None = None
    structural_damping: Floats | float = 0.0
    links: tuple[Link, ...] = ()
    parts: Mapping[int, "Equation"] = field(default_factory=dict)
    assembly: Assembly | None = None
    has_gap_damping: bool = False
    dry_modes: int = 0
    has_all_modes: bool = True

    @property
    def body(self) -> FloatingBody | None:
        """The body of an equation that has only one, if it is known."""
        if self.assembly is None or len(self.assembly.members) != 1:
            return None
        return self.assembly.bodies[0]

    def each_alone(self) -> Mapping[int, "Equation"]:
        """By the number of each hull that can move, its equation without its joints and its neighbours."""
        return self.parts if self.assembly and self.assembly.settings else {0: self}

    @property
    def from_center(self) -> Floats:
        """Turns the motions into those of the dataset: about its reference points, and without dry bodies."""
        transfer = self.modes.transfer(self.reference_point - self.center)
        return transfer[: len(self.modes) - self.dry_modes]

    @cached_property
    def basis(self) -> Floats:
        """Columns that span the possible motions, orthonormal with respect to the diagonal of the inertia."""
        free = list(self.free)
        scaled = np.eye(len(self.modes))[:, free] / np.sqrt(np.diag(self.inertia)[free])
        if self.constraints is None:
            return scaled
        return scaled @ free_motions(self.constraints @ scaled)

    @property
    def omega(self) -> Floats:
        """The dataset's frequencies."""
        return self.added_mass.omega

    def wavenumber(self, omega: ArrayLike) -> Floats:
        return wavenumber(omega, self.depth, self.gravity)

    def steepest_wave(self, omega: ArrayLike) -> Floats:
        """Height (m) at which a travelling wave breaks, by Miche: 0.142·λ·tanh(kh)."""
        k = self.wavenumber(omega)
        return np.asarray(_MICHE_STEEPNESS * 2 * np.pi / k * np.tanh(k * self.depth))

    def gaps_resonate_from(self, natural: float) -> float:
        """The frequency above a `natural` one from which the gaps, which potential flow overstates, rule."""
        return max(0.9 * self.gap_resonance, 1.2 * natural)

    def without_guesses(self, omega: Floats, natural: float) -> Floats:
        """`omega`, keeping among the gaps' resonances only the dataset's own frequencies.

        Potential flow overstates those narrow peaks, and without the solver's model a cubic can invent one.
        """
        return np.asarray(omega[(omega <= self.gaps_resonate_from(natural)) | np.isin(omega, self.omega)])

    @property
    def is_assumed(self) -> bool:
        """Whether the case leaves the design wave, or the design tilt, at its default."""
        return self.excitation.key not in self.settings.model_fields_set

    def at_headings(self, headings: Floats) -> "Equation":
        """The equation with those headings (rad) alone, if it has them all and the whole compass besides."""
        apart = np.abs(headings[:, None] - self.headings)
        if self.local_force is None or widest_gap_deg(self) > MOST_GAP_DEG or apart.min(axis=1).max() > 1e-9:
            return self
        return replace(self.with_headings(apart.argmin(axis=1)), headings=headings)

    def with_headings(self, numbers: Sequence[int] | Integers) -> "Equation":
        """The equation with only those of its headings."""
        chosen = np.asarray(numbers)
        force = self.local_force and self.local_force.mapped(lambda forces: forces[:, chosen])
        return replace(self, headings=self.headings[chosen], local_force=force)

    def in_all_directions(self) -> "Equation":
        """Shaking along any line is a sum of the two that were solved. Waves keep their headings."""
        combined = self.excitation.combinations(self.headings)
        if combined is None or self.local_force is None:
            return self
        headings, mixture = combined
        force = self.local_force.mapped(lambda forces: mixture @ forces)
        return replace(self, headings=headings, local_force=force)

    def impedance(self, omega: ArrayLike) -> Complexes:
        """C - ω²(M + A) - iωB without viscous damping, shape (..., force, motion)."""
        w = np.asarray(omega, dtype=float)[..., None, None]
        mass = self.inertia + self.added_mass(omega)
        damping = self.radiation_damping(omega) + self.structural_damping
        return np.asarray(self.stiffness - w**2 * mass - 1j * w * damping)

    @property
    def span(self) -> float:
        """The diagonal of the rectangle round the centres of several bodies in plan (m)."""
        return float(np.hypot(*np.ptp(self.center[:, :2], axis=0)))

    def is_resolved(self, omega: Floats) -> Booleans:
        """Whether each frequency is a solved one, or lies in a step that is short enough to interpolate.

        The coupling of two bodies swings as exp(ikd) with their distance d, which in a farm is fast.
        """
        if not self.modes.is_farm or len(self.omega) < 2:
            return np.ones(len(omega), dtype=bool)
        turns = np.diff(self.wavenumber(self.omega)) * self.span
        steps = np.clip(np.searchsorted(self.omega, omega) - 1, 0, len(turns) - 1)
        is_solved = np.abs(omega[:, None] / self.omega - 1).min(axis=1) < 1e-9
        return np.asarray(is_solved | (turns[steps] <= _MOST_TURN))

    def coarse_steps(self, omega: Floats) -> str | None:
        """A warning's words, if some of these frequencies are not resolved."""
        coarse = omega[~self.is_resolved(omega)]
        if not len(coarse):
            return None
        step = _MOST_TURN / self.span * float(group_velocity(self.omega[-1], self.depth, self.gravity))
        return (
            f"From {coarse.min():.2g} rad/s on, the solved frequencies are too far apart for a farm of this "
            f"size. Steps of {step:.2g} rad/s in waves.omega would be short enough."
        )

    def batches(self, omega: Floats) -> list[slice]:
        """Slices of the frequencies. A farm's matrices for all of them at once would not fit into memory."""
        step = max(_ENTRIES_AT_A_TIME // len(self.modes) ** 2, 1)
        return [slice(start, start + step) for start in range(0, max(len(omega), 1), step)]

    def impedance_times(self, omega: Floats, motion: Complexes) -> Complexes:
        """The forces of motions (omega, heading, mode), without viscous damping."""
        return np.concatenate([motion[some] @ self.impedance(omega[some]).mT for some in self.batches(omega)])

    def force(self, omega: Floats) -> Complexes:
        """F per metre of wave amplitude or radian of tilt, shape (omega, heading, mode)."""
        if self.local_force is None:
            raise InputError(
                "The coefficients hold no excitation force, so there is no response to compute; "
                "with WAMIT tables, put the .3 file beside the .1."
            )
        centers = self.modes.of_bodies(self.center)[self.modes.owners]
        arriving = self.excitation.signals(self.wavenumber(omega), self.headings, centers)
        force = self.local_force(omega) * arriving
        tilt = self.gravity * self.excitation.ground_acceleration * directions(self.headings)
        for place, turn in zip(self.modes.rigid.values(), self.modes.turns(), strict=True):
            mass = self.inertia[place.start, place.start]
            force[..., place.start + np.array([SURGE, SWAY])] += mass * tilt @ turn[:2, :2]
        return np.asarray(force)


def equation_of_motion(
    coefficients: xr.Dataset, settings: Motions, body: FloatingBody | None = None
) -> Equation:
    """The equation of one hull. Without its `body` it is free, and moored at its centre of gravity."""
    if "body" in coefficients.dims:
        raise InputError(one_body_only("this analysis"))
    if body is not None:
        if not body.can_move:
            body.require_inertia()
        return assembly_equation(coefficients, settings, Assembly((body,)))
    if SUPPORT in coefficients.attrs:
        raise InputError(f"The coefficients are of a {coefficients.attrs[SUPPORT]} hull; give its case too.")
    equation = _unheld_equation(coefficients, settings)
    mooring = equation.modes.padded(settings.mooring.stiffness) if settings.mooring else equation.mooring
    free = tuple(i for i, mode in enumerate(equation.modes.keys) if mode not in equation.settings.held)
    return _with_inertia(
        replace(equation, stiffness=equation.stiffness + mooring, mooring=mooring, free=free)
    )


def assembly_equation(coefficients: xr.Dataset, settings: Motions, assembly: Assembly) -> Equation:
    """The equation of any bodies with all that holds them. Nothing need be free.

    The inertia and the hydrostatics of those in the water are the dataset's.
    """
    for body in assembly.bodies:
        with naming(body.name):
            require_modal_masses(body)
    if assembly.settings and assembly.can_move:
        assembly.require_inertia()
    if not assembly.moving:
        massless = {"inertia_matrix": np.zeros((len(assembly.modes), len(assembly.modes)))}
        coefficients = with_variables(coefficients, massless)
    equation = _with_dry_bodies(_unheld_equation(coefficients, settings), assembly.dry)
    modes = equation.modes
    holding = holding_of(assembly)
    rigid = np.eye(len(modes))[modes.is_rigid]
    damping = np.zeros_like(equation.inertia)
    held = [rigid[:0]]
    for link in holding.links:
        opening = link.opening @ rigid
        damping += opening.T @ link.joint.damping @ opening
        held.append(link.joint.held @ opening)
    for body in assembly.bodies:
        for mode in body.flexible:
            index = modes.index(mode_name(body.name, mode.name))
            damping[index, index] += mode.damping
    is_free = np.ones(len(modes), dtype=bool)
    parts = _parts(coefficients, assembly)
    for number, own in enumerate(assembly.settings or [equation.settings]):
        held_modes = parts[number].settings.held if number in parts else own.held  # also those not solved
        is_fixed = number < len(assembly.bodies) and assembly.bodies[number].is_fixed
        is_free[list(modes.rigid.values())[number]] = [
            not is_fixed and dof.lower() not in held_modes for dof in DOFS
        ]
    free = np.flatnonzero(is_free).tolist() if assembly.can_move else []
    return _with_inertia(
        replace(
            equation,
            stiffness=equation.stiffness + rigid.T @ holding.stiffness @ rigid,
            mooring=rigid.T @ holding.mooring @ rigid,
            free=tuple(free),
            constraints=np.vstack(held) if holding.links else None,
            structural_damping=damping,
            links=holding.links,
            parts=parts,
            assembly=assembly,
        )
    )


def _parts(coefficients: xr.Dataset, assembly: Assembly) -> dict[int, Equation]:
    parts = {}
    for number, (body, settings) in enumerate(zip(assembly.bodies, assembly.settings, strict=False)):
        if body.can_move:
            with naming(body.name):
                own = radiation_of_body(coefficients, number, body.placement)
                parts[number] = assembly_equation(own, settings, assembly.alone(number))
    return parts


def _with_inertia(equation: Equation) -> Equation:
    for index in equation.free:
        if equation.inertia[index, index] <= 0:
            raise InputError(
                f"Motions need the inertia in {equation.modes.names[index]}, which the coefficients lack; "
                "give it in the case."
            )
    return equation


def _with_dry_bodies(equation: Equation, dry: Sequence[DryBody]) -> Equation:
    """The water puts no force on them."""
    if not dry:
        return equation
    more = len(DOFS) * len(dry)
    centers = [body.place["position"] for body in dry]

    def padded(curve: Curve, axes: int) -> Curve:
        widths = [(0, 0)] * (curve.values.ndim - axes) + [(0, more)] * axes
        return curve.mapped(lambda values: np.pad(values, widths))

    return replace(
        equation,
        modes=equation.modes.with_bodies({body.name: body.placement.heading for body in dry}),
        center=np.vstack([equation.center, *centers]),
        reference_point=np.vstack([equation.reference_point, *centers]),
        inertia=block_diag(equation.inertia, *(body.inertia for body in dry)),
        stiffness=np.pad(equation.stiffness, (0, more)),
        added_mass=padded(equation.added_mass, 2),
        radiation_damping=padded(equation.radiation_damping, 2),
        local_force=equation.local_force and padded(equation.local_force, 1),
        added_mass_error=equation.added_mass_error and padded(equation.added_mass_error, 2),
        dry_modes=more,
    )


def _unheld_equation(coefficients: xr.Dataset, settings: Motions) -> Equation:
    """The equation of the dataset's bodies as they would float with nothing to hold them."""
    _check_body(coefficients)
    if "omega" not in coefficients.dims:
        raise InputError("The coefficients are of one frequency; give the dataset over its whole range.")
    for name in ("added_mass", "radiation_damping"):
        if name not in coefficients:
            raise InputError(
                f"The coefficients have no {name}; give the complete dataset, as hydro.solve does."
            )
    modes = modes_of(coefficients)
    center = coefficients["center_of_mass"].values
    moved = move_reference_point(coefficients.drop_dims(["time", "state"], errors="ignore"), center)
    omega = moved["omega"].values
    errors = coefficients.get("added_mass_error")
    if "body" not in moved.dims and (unsolved := modes_to_hold(moved)):
        settings = settings.model_copy(update={"held": tuple(dict.fromkeys([*settings.held, *unsolved]))})
    return Equation(
        settings=settings,
        modes=modes,
        center=center,
        inertia=moved["inertia_matrix"].values,
        stiffness=moved["hydrostatic_stiffness"].values,
        mooring=np.zeros((len(modes), len(modes))),
        free=tuple(range(len(modes))),
        added_mass=added_mass_curve(moved),
        radiation_damping=damping_curve(moved),
        local_force=_local_force(moved),
        added_mass_error=None if errors is None else Curve(omega, errors.values),
        reference_point=coefficients["rotation_center"].values,
        gap_resonance=_gap_resonance(coefficients),
        headings=moved["wave_direction"].values if "excitation_force" in moved else np.empty(0),
        excitation=excitation_of(moved),
        density=float(moved["rho"]),
        gravity=float(moved["g"]),
        depth=float(moved["water_depth"]),
        has_gap_damping=has_gap_damping(coefficients),
        has_all_modes=UNSOLVED not in coefficients,
    )


def widest_gap_deg(equation: Equation) -> float:
    """The largest angle between neighbouring directions that the equation has forces for."""
    return equation.excitation.widest_gap_deg(equation.headings)


def _gap_resonance(coefficients: xr.Dataset) -> float:
    if "resonance_kind" not in coefficients:
        return math.inf
    in_gaps = coefficients["resonance_kind"].values == "gap"
    return float(coefficients["resonance_frequency"].values[in_gaps].min(initial=math.inf))


def _local_force(moved: xr.Dataset) -> Curve | None:
    if "excitation_force" not in moved:
        return None
    modes = modes_of(moved)
    return force_curve(moved, modes.of_bodies(moved["rotation_center"].values)[modes.owners])


def _check_body(coefficients: xr.Dataset) -> None:
    needed = ("inertia_matrix", "hydrostatic_stiffness", "center_of_mass")
    if missing := [name for name in needed if name not in coefficients]:
        raise InputError(
            f"Motions need {' and '.join(missing)}, which the coefficients lack; {GIVE_INERTIA}, and "
            "take the coefficients from that case."
        )
