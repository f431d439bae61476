"""What a set of coefficients is for."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydro.case.case import Case
from hydro.case.domain import Domain
from hydro.case.environment import MAX_HEADINGS, Waves
from hydro.case.excitation import COMPASS_DEG
from hydro.case.solver import Solver
from hydro.coefficients.frequencies import default_frequencies, highest_natural_frequency
from hydro.core.arrays import Booleans, Floats
from hydro.core.errors import InputError
from hydro.core.modes import Modes, Transfer
from hydro.core.rigid_body import DOFS, HORIZONTAL
from hydro.statics.assembly import Assembly, assemble_bodies
from hydro.statics.body import FloatingBody
from hydro.statics.holding import holding_of

_SLOW_STEP = 0.2  # of the frequency, where the coefficients hardly change
_MOST_ADDED = 50  # frequencies
_A_RANGE = 10  # frequencies; fewer are taken as single ones


@dataclass(frozen=True, eq=False)
class Setup:
    """Bodies in a domain, at some frequencies and headings, to some accuracy.

    jobs: if given, it solves the frequencies of each mesh in place of the engine, elsewhere or from a store.
    """

    assembly: Assembly
    domain: Domain
    waves: Waves
    solver: Solver
    jobs: Callable[..., Any] | None = None

    @classmethod
    def of(cls, case: Case) -> "Setup":
        assembly = assemble_bodies(case)
        assembly.warn_if_not_as_meant()
        return cls(assembly, assembly.domain, case.waves, case.solver)

    @property
    def body(self) -> FloatingBody:
        """Refuses several bodies."""
        return self.assembly.only("this analysis")

    @cached_property
    def omega(self) -> Floats:
        """The listed frequencies (rad/s), or else a range that suits the hull and the domain."""
        listed = self.waves.omega
        bodies = self.assembly.moving or self.assembly.bodies
        return default_frequencies(bodies, self.domain) if listed is None else np.array(listed)

    @property
    def headings(self) -> Floats:
        """Of the domain's excitation (rad)."""
        return self.domain.excitation.headings(self.waves)

    @cached_property
    def is_solved(self) -> Booleans:
        """For each of the assembly's modes, whether `solver.modes` wants it."""
        keys = self.assembly.modes.keys
        if unknown := self.solver.unknown_modes(keys):
            of_one = "" if self.assembly.is_one_hull else f", or give that of one body, such as {keys[2]}"
            known = ", ".join(dict.fromkeys(key.rpartition("__")[2] for key in keys))
            raise InputError(
                f"solver.modes: there is no mode {unknown[0][:50]!r}; choose from {known}{of_one}."
            )
        return np.array(self.solver.wants(keys))

    @cached_property
    def solved_modes(self) -> Modes:
        return self.assembly.modes.only(self.is_solved) if self.solver.modes else self.assembly.modes

    @property
    def solved_point(self) -> Floats:
        """What the `solved_modes` are about. The analyses can hold only modes of the centre of gravity."""
        if self.solver.modes:
            return self.assembly.points(lambda body: body.center_of_gravity)
        return self.assembly.reference_point

    @cached_property
    def to_solved(self) -> Floats:
        """Turns a motion about the reference point into the amplitudes of the `solved_modes`."""
        return self._to_solved_point[self.is_solved]

    @property
    def unsolved(self) -> Floats | None:
        """The dataset's matrix `unsolved_modes`, or None if all are solved."""
        if self.is_solved.all():
            return None
        held = self._to_solved_point[~self.is_solved]
        return Transfer(held).along(held, 0)

    @cached_property
    def _to_solved_point(self) -> Floats:
        return self.assembly.modes.transfer(self.solved_point - self.assembly.reference_point)

    def at(self, omega: ArrayLike | None, headings_deg: ArrayLike | None = None) -> "Setup":
        """The same at other frequencies (None for the default ones), and at other headings if given."""
        headings = self.waves.headings_deg if headings_deg is None else headings_deg
        return replace(self, waves=Waves(omega=omega, headings_deg=headings))

    def without_walls(self) -> "Setup":
        return replace(self, domain=self.domain.without_walls())

    def filled_between(self, lowest: float = 0.0, highest: float = math.inf) -> "Setup":
        """With the default frequencies wherever the listed ones leave a gap in that range (rad/s)."""
        if self.waves.omega is None:
            return self
        default = self.at(None).omega
        is_gap = np.abs(default[:, None] - self.omega).min(axis=1) > 0.9 * np.gradient(default)
        return self.at(np.union1d(self.omega, default[is_gap & (default > lowest) & (default < highest)]))

    def with_resonances(self) -> "Setup":
        """With enough frequencies to find the natural ones.

        Those of held or joined bodies have no simple bound, so there a listed range is taken at its word.
        For a farm, whose frequencies are costly, so is any list.
        """
        if self.assembly.is_farm:
            return self
        if self.assembly.is_one_free_hull:
            return self.filled_between(0.0, highest_natural_frequency(self.body, self.domain))
        return self.filled_between(0.0, self.omega[-1] if len(self.omega) >= _A_RANGE else math.inf)

    def down_to(self, lowest: float) -> "Setup":
        """With frequencies from `lowest` (rad/s), if they start above it."""
        if lowest >= self.omega[0]:
            return self
        lowest = max(lowest, 1e-4)
        count = math.ceil(math.log(self.omega[0] / lowest) / _SLOW_STEP)
        return self.at(np.append(np.geomspace(lowest, self.omega[0], count, endpoint=False), self.omega))

    def up_to(self, highest: float) -> "Setup":
        """With frequencies up to `highest` (rad/s), in the last step."""
        if highest <= self.omega[-1] or len(self.omega) < 2:
            return self
        step = max(self.omega[-1] - self.omega[-2], (highest - self.omega[-1]) / _MOST_ADDED)
        more = step * np.arange(1, math.ceil((highest - self.omega[-1]) / step) + 1)
        return self.at(np.append(self.omega, (self.omega[-1] + more).round(9)))

    def with_mooring_resonances(self) -> "Setup":
        """With frequencies down to those of moorings and lines, even with an added mass of seven masses."""
        lowest, bodies = math.inf, self.assembly.bodies
        stiffnesses = np.diag(holding_of(self.assembly).mooring).reshape(-1, len(DOFS))
        for body, stiffness in zip(bodies, stiffnesses[: len(bodies)], strict=True):
            if body.inertia is not None:
                squares = (stiffness / np.diag(body.inertia))[HORIZONTAL]
                lowest = min(lowest, squares[squares > 0].min(initial=math.inf))
        return self.down_to(math.sqrt(lowest / 8))

    def round_the_compass(self) -> "Setup":
        """With a heading every 15°, besides the listed ones."""
        listed = self.waves.headings_deg
        others = [heading for heading in COMPASS_DEG if heading not in np.mod(listed, 360)]
        return (
            self
            if len(listed) + len(others) > MAX_HEADINGS
            else self.at(self.waves.omega, [*listed, *others])
        )
