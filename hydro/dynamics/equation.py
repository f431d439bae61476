"""The linear equation of motion, [C - ω²(M + A) - iωB]·x = F, about the centre of gravity."""

import math
from dataclasses import dataclass

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from hydro.arrays import Complexes, Floats
from hydro.case.case import Case
from hydro.case.motions import Motions
from hydro.coefficients.reference_point import move_reference_point
from hydro.dynamics.curve import Curve
from hydro.errors import InputError
from hydro.rigid_body import DOFS, motion_transfer
from hydro.statics.body import floating_body
from hydro.waves import wavenumber

MODES = tuple(dof.lower() for dof in DOFS)


@dataclass(frozen=True, eq=False)
class Equation:
    """A dataset and a case's [motions], about the centre of gravity. SI units, water axes.

    Forming it there, before any interpolation, makes every result independent of the reference point.

    center: the centre of gravity.
    stiffness: buoyancy, weight and `mooring`.
    free: indices of the modes that are not held.
    tilted: the excitation is the shaking of a sump, per radian of tilt, and not waves.
    local_force: the excitation with its phase referred to the wave at `center`; None if there is none.
    added_mass_error: as stored, about `reference_point`, because moving a bound widens it.
    gap_resonance: the lowest resonance of the water between the floats (rad/s); inf if none is known.
    """

    settings: Motions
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
    tilted: bool
    density: float
    gravity: float
    depth: float

    @property
    def omega(self) -> Floats:
        """The dataset's frequencies."""
        return self.added_mass.omega

    def wavenumber(self, omega: ArrayLike) -> Floats:
        return wavenumber(omega, self.depth, self.gravity)

    def gaps_resonate_from(self, natural: float) -> float:
        """The frequency above a `natural` one from which the gaps, which potential flow overstates, rule."""
        return max(0.9 * self.gap_resonance, 1.2 * natural)

    def without_guesses(self, omega: Floats, natural: float) -> Floats:
        """`omega`, keeping among the gaps' resonances only the dataset's own frequencies.

        Those peaks are often narrower than a step, and interpolating across one can invent a resonance.
        """
        return np.asarray(omega[(omega <= self.gaps_resonate_from(natural)) | np.isin(omega, self.omega)])

    def impedance(self, omega: ArrayLike) -> Complexes:
        """C - ω²(M + A) - iωB without viscous damping, shape (..., 6, 6)."""
        w = np.asarray(omega, dtype=float)[..., None, None]
        mass = self.inertia + self.added_mass(omega)
        return np.asarray(self.stiffness - w**2 * mass - 1j * w * self.radiation_damping(omega))

    def force(self, omega: Floats) -> Complexes:
        """F per metre of wave amplitude or radian of tilt, shape (omega, heading, 6)."""
        if self.local_force is None:
            raise InputError(
                "The coefficients hold no excitation force, so there is no response to compute; "
                "with WAMIT tables, put the .3 file beside the .1."
            )
        if self.tilted:
            weight = self.inertia[0, 0] * self.gravity * directions(self.headings)
            return np.asarray(self.local_force(omega) + np.pad(weight, ((0, 0), (0, 4))))
        incident = incident_wave(self.wavenumber(omega), self.headings, self.center)
        return np.asarray(self.local_force(omega) * incident[..., None])


def equation_of_motion(coefficients: xr.Dataset, case: Case | None = None) -> Equation:
    """Inertia and hydrostatics are the dataset's; the case adds only its [motions]."""
    _check_body(coefficients)
    settings = Motions() if case is None else case.motions
    center = coefficients["center_of_mass"].values
    moved = move_reference_point(coefficients, center)
    omega = moved["omega"].values
    mooring = np.zeros((6, 6)) if case is None else _mooring_stiffness(case)
    errors = coefficients.get("added_mass_error")
    return Equation(
        settings=settings,
        center=center,
        inertia=moved["inertia_matrix"].values,
        stiffness=moved["hydrostatic_stiffness"].values + mooring,
        mooring=mooring,
        free=tuple(index for index, mode in enumerate(MODES) if mode not in settings.held),
        added_mass=Curve(omega, moved["added_mass"].values),
        radiation_damping=Curve(omega, moved["radiation_damping"].values),
        local_force=_local_force(moved),
        added_mass_error=None if errors is None else Curve(omega, errors.values),
        reference_point=coefficients["rotation_center"].values,
        gap_resonance=_gap_resonance(coefficients),
        headings=moved["wave_direction"].values if "excitation_force" in moved else np.empty(0),
        tilted=moved.attrs.get("excitation") == "tilt",
        density=float(moved["rho"]),
        gravity=float(moved["g"]),
        depth=float(moved["water_depth"]),
    )


def directions(headings: Floats) -> Floats:
    """Horizontal unit vectors, shape (heading, xy)."""
    return np.column_stack([np.cos(headings), np.sin(headings)])


def incident_wave(k: Floats, headings: Floats, point: Floats) -> Complexes:
    """Elevation at `point` of waves of unit amplitude, shape (wavenumber, heading)."""
    return np.asarray(np.exp(1j * np.outer(k, directions(headings) @ point[:2])))


def offset_from_center(case: Case, point: ArrayLike | None) -> Floats:
    """From the centre of gravity to a point of the hull, which is given in hull axes; in water axes."""
    if point is None:
        return np.zeros(3)
    body = floating_body(case)
    return body.pose.to_water(point) - body.center_of_gravity


def _mooring_stiffness(case: Case) -> Floats:
    mooring = case.motions.mooring
    if mooring is None:
        return np.zeros((6, 6))
    transfer = motion_transfer(offset_from_center(case, mooring.point))
    return np.asarray(transfer.T @ np.array(mooring.stiffness) @ transfer)


def _gap_resonance(coefficients: xr.Dataset) -> float:
    if "resonance_kind" not in coefficients:
        return math.inf
    in_gaps = coefficients["resonance_kind"].values == "gap"
    return float(coefficients["resonance_frequency"].values[in_gaps].min(initial=math.inf))


def _local_force(moved: xr.Dataset) -> Curve | None:
    if "excitation_force" not in moved:
        return None
    force = moved["excitation_force"].values
    if moved.attrs.get("excitation") != "tilt":
        k, headings, center = (moved[n].values for n in ("wavenumber", "wave_direction", "rotation_center"))
        force = force / incident_wave(k, headings, center)[..., None]
    return Curve(moved["omega"].values, force)


def check_inertia_given(case: Case) -> None:
    """Refuse, before a solve, a case whose motions cannot be computed."""
    if floating_body(case).inertia is None:
        raise InputError(f"loading: motions need the inertia; {_GIVE_INERTIA}.")


_GIVE_INERTIA = "add radii_of_gyration to [loading], or list its items"


def _check_body(coefficients: xr.Dataset) -> None:
    needed = ("inertia_matrix", "hydrostatic_stiffness", "center_of_mass")
    if missing := [name for name in needed if name not in coefficients]:
        raise InputError(
            f"Motions need {' and '.join(missing)}, which the coefficients lack; {_GIVE_INERTIA}, and "
            "take the coefficients from that case."
        )
