"""The equations of motion that the events of one design share."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np
import xarray as xr

from hydro.case.domain import Domain
from hydro.case.excitation import TILT
from hydro.case.motions import Motions
from hydro.coefficients.radiation_model.model import RadiationModel
from hydro.coefficients.state_space import radiation_model
from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.dynamics.damping import viscous_damping
from hydro.dynamics.equation import assembly_equation
from hydro.dynamics.exposure import design_frequencies
from hydro.dynamics.natural import RESTORED_MODES, TILTING_MODES, hull_roots, why_no_root
from hydro.dynamics.sump_events import CosineSeries
from hydro.dynamics.time_domain.forcing import Fineness, Forcing
from hydro.statics.assembly import Assembly

# The water's forces on some bodies in a domain; None where they cannot be had.
Forces = Callable[[Assembly, Domain], xr.Dataset | None]
_FINENESS = Fineness(facet_deg=18.0, per_wavelength=7)


class Model:
    """The equation of motion of some bodies in one domain.

    like: one that differs only in its waves and its damping, whose resonances and facets then serve again.
    """

    def __init__(
        self, coefficients: xr.Dataset, settings: Motions, assembly: Assembly, like: "Model | None" = None
    ) -> None:
        self.coefficients, self._like = coefficients, like
        self.equation = assembly_equation(coefficients, settings, assembly)
        self.viscous = viscous_damping(self.equation)

    @cached_property
    def radiation(self) -> RadiationModel:
        if self._like:
            return self._like.radiation
        return radiation_model(self.coefficients).transformed(self.equation.from_center)

    @cached_property
    def forcing(self) -> Forcing:
        return self._like.forcing if self._like else Forcing(self.equation, self.radiation, _FINENESS)

    @cached_property
    def natural(self) -> dict[str, float]:
        """The main natural frequency (rad/s) of each mode that has one."""
        if self._like:
            return self._like.natural
        roots = {mode: hull_roots(self.equation, mode) for mode in self.equation.modes.keys}
        return {mode: own[0].omega for mode, own in roots.items() if own}

    def require_resonances(self) -> None:
        """Refuse frequencies that end below a hull's own resonance. The water's memory is not known there."""
        for part in self.equation.each_alone().values():
            for mode in RESTORED_MODES:
                index = part.modes.index(mode)
                if index in part.free and part.impedance(part.omega).real[:, index, index].min() > 0:
                    raise InputError(why_no_root(part, mode))

    def natural_of(self, modes: tuple[str, ...]) -> list[float]:
        """The natural frequencies of those modes of every body, or else any, or else the dataset's middle."""
        own = [omega for mode, omega in self.natural.items() if mode.rpartition("__")[2] in modes]
        return own or list(self.natural.values()) or [float(np.median(self.equation.omega))]

    @cached_property
    def period(self) -> float:
        """The natural period of the slower of roll and pitch (s), by which a simulation is timed."""
        return float(f"{2 * math.pi / min(self.natural_of(TILTING_MODES)):.3g}")

    @cached_property
    def design_frequencies(self) -> Floats:
        return self._like.design_frequencies if self._like else design_frequencies(self.equation)


class Models:
    """The models of some bodies in open water and in their sump, each made when it is first needed.

    first: the first model that was made for these bodies, by the name of its domain. It is filled here.
    """

    def __init__(
        self, assembly: Assembly, settings: Motions, forces: Forces, first: dict[str, Model]
    ) -> None:
        self.assembly, self._settings, self._forces, self._first = assembly, settings, forces, first

    @cached_property
    def open_water(self) -> Model:
        if (model := self._model(self.assembly.domain.without_walls())) is None:
            raise InputError("The stored coefficients hold no waves; run without them.")
        return model

    @cached_property
    def sump(self) -> Model | None:
        """None in open water, and where the sump's own coefficients cannot be had."""
        domain = self.assembly.domain
        return self._model(domain) if TILT in domain.excitations else None

    def cosine_series(self) -> CosineSeries:
        model = self.open_water
        body = self.assembly.only("this event")
        return CosineSeries(model.equation, model.viscous, body, self.assembly.domain)

    def _model(self, domain: Domain) -> Model | None:
        self.assembly.require_inertia()
        if (coefficients := self._forces(self.assembly, domain)) is None:
            return None
        first = self._first.get(domain.name)
        like = first if first and first.coefficients is coefficients else None
        model = Model(coefficients, self._settings, self.assembly, like)
        self._first.setdefault(domain.name, model)
        return model
