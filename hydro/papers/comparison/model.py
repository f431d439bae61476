"""One dataset as the papers see a pontoon: about the centre of gravity, each mode alone."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import xarray as xr

from hydro.case.motions import Motions
from hydro.coefficients.reference_point import move_reference_point
from hydro.coefficients.schema import with_variables
from hydro.core.arrays import Floats
from hydro.core.results import Printed
from hydro.core.rigid_body import DOFS
from hydro.dynamics.curve import Curve
from hydro.dynamics.equation import equation_of_motion
from hydro.dynamics.natural import RESTORED_MODES, find_roots, natural_frequency, why_no_root
from hydro.statics.body import FloatingBody

SOLE_SHARE = 0.6


@dataclass(frozen=True, repr=False)
class ModeResonance(Printed):
    """The natural frequency of one mode, and its added mass there.

    Attributes
    ----------
    omega
        In rad/s.
    omega_error
        Its ±, if it is known.
    added_mass
        In kg or kg·m².
    added_mass_error
        Its ±, if it is known.
    share
        Roughly, the part of a free decay that goes on at `omega`. Below 0.6 the mode is bound
        up with a resonance of the water, and no one frequency describes it.
    """

    omega: float
    omega_error: float | None
    added_mass: float
    added_mass_error: float | None
    share: float


class Model:
    def __init__(self, coefficients: xr.Dataset, settings: Motions, body: FloatingBody) -> None:
        self.coefficients, self._settings, self._body = coefficients, settings, body
        self.has_inertia = "inertia_matrix" in coefficients
        self._central = move_reference_point(coefficients, coefficients["center_of_mass"].values)
        if not self.has_inertia:
            # Heave alone needs only the mass; `resonances` leaves out the modes that need the rest.
            mass = float(coefficients["mass"]) * np.eye(len(DOFS))
            coefficients = with_variables(self._central, {"inertia_matrix": mass})
        self.equation = equation_of_motion(coefficients, settings, body)

    def like(self, coefficients: xr.Dataset) -> "Model":
        """Other coefficients for the same body, damping and mooring."""
        return Model(coefficients, self._settings, self._body)

    @cached_property
    def resonances(self) -> dict[str, ModeResonance | None]:
        known = RESTORED_MODES if self.has_inertia else ("heave",)
        return {mode: self._resonance(mode) if mode in known else None for mode in RESTORED_MODES}

    def why_none(self, mode: str) -> str:
        if self.has_inertia or mode == "heave":
            return why_no_root(self.equation, mode)
        return "Roll and pitch need the inertia; add radii_of_gyration to [loading], or list its items."

    def matrix(self, name: str, omega: float) -> Floats:
        """The added mass or radiation damping about the centre of gravity at `omega`."""
        return self._curve(name)(omega)

    def error(self, name: str, omega: float, omega_error: float | None = None) -> Floats | None:
        """A variable's ± there, from the mesh, the interpolation and that of `omega`; None if unknown."""
        if f"{name}_error" not in self._central:
            return None
        values = self._curve(name)
        errors = Curve(self.equation.omega, self._central[f"{name}_error"].values)
        moved = np.abs(values(omega, derivative=1)) * (omega_error or 0)
        return np.asarray(errors(omega) + values.error(omega) + moved)

    def _curve(self, name: str) -> Curve:
        curve = self.equation.local_force if name == "excitation_force" else getattr(self.equation, name)
        assert isinstance(curve, Curve)
        return curve

    def _resonance(self, mode: str) -> ModeResonance | None:
        natural = natural_frequency(self.equation, mode, coupled=False)
        if natural is None:
            return None
        index = self.equation.modes.index(mode)
        errors = self.error("added_mass", natural.omega, natural.error)
        error = None if errors is None else float(errors[index, index])
        share = min(find_roots(self.equation, mode, coupled=False)[0].share, 1.0)
        return ModeResonance(natural.omega, natural.error, natural.added_mass, error, share)
