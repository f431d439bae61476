"""The mean and the slow drift force in a simulation.

The pressure on the wetted hull has a part of second order of its own, from the undisturbed wave and from
still water on a hull that moves. A QTF holds that part too. So it is found here, for the linear motion, and
taken out of the QTF. The two together then give the QTF's force, and the pressure still gives all that is of
higher order. The simulated pressure has no horizontal force, so this changes heave, roll and pitch.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hydro.case.simulation import Simulation
from hydro.core.arrays import Complexes, Floats, Integers
from hydro.core.rigid_body import DOFS, HEAVE, ROTATIONS, TRANSLATIONS
from hydro.dynamics.damping import HARMONIC_EQUIVALENT, Viscous
from hydro.dynamics.drift import DriftTable
from hydro.dynamics.equation import Equation
from hydro.dynamics.frequency.response import linearised_motion
from hydro.dynamics.spectra import sea_spectrum
from hydro.dynamics.time_domain.pressure import Facets, pressure_forces, wave_series
from hydro.dynamics.time_domain.waves import Harmonics, ramped
from hydro.statics.equilibrium import own_axes
from hydro.statics.holding import holding_of

_FEW_WAVES = 8  # each has its own frequency in the table of the pressure
_STEP = 0.1  # of the draft: a motion in which the pressure is quadratic, and well above the round-off
_BATCH = 4096  # times


@dataclass(frozen=True, eq=False)
class DriftForce:
    """The force on each body, about its centre of gravity and along the water axes even if it yaws.

    gains: of the harmonics, shape (harmonic, body, column). The first column gives the body's wave. The next
        six give it times the d of `DriftTable.split`, and any others its share in each frequency of `pairs`.
    steady: the mean force of waves that are too short to be simulated.
    """

    harmonics: Harmonics
    gains: Complexes
    pairs: Complexes | None
    steady: Floats

    def __call__(self, times: Floats) -> Floats:
        """The force at those times, shape (time, rigid mode), in N and N·m."""
        squares = ramped(times, self.harmonics.ramp)[:, None] ** 2
        if len(self.harmonics.omega) == 1:  # a verdict asks thousands of times
            return squares * self._in_one_wave
        batches = np.array_split(times, len(times) // _BATCH + 1)
        return np.asarray(squares * self.steady + np.vstack([self._of_pairs(batch) for batch in batches]))

    @cached_property
    def _in_one_wave(self) -> Floats:
        return np.asarray(self.steady + self._of_pairs(np.array([self.harmonics.ramp]))[0])

    @cached_property
    def _used(self) -> tuple[Integers, Complexes]:
        """The columns that are not zero, and the gains of their real and then their imaginary parts."""
        gains = self.gains.reshape(len(self.gains), -1)
        used = np.flatnonzero(gains.any(axis=0))
        return used, np.hstack([gains[:, used], -1j * gains[:, used]])

    def _of_pairs(self, times: Floats) -> Floats:
        """The double sum, as products of single ones."""
        used, gains = self._used
        parts = self.harmonics.weighted(times, gains)
        sums = np.zeros((len(times), self.gains[0].size), np.complex128)
        sums[:, used] = parts[:, : len(used)] + 1j * parts[:, len(used) :]
        sums = sums.reshape(len(times), *self.gains.shape[1:])
        forces = np.zeros((len(times), len(self.steady) // len(DOFS), len(DOFS)))
        forces[:, : sums.shape[1]] = (sums[..., 1 : 1 + len(DOFS)] * sums[..., :1].conj()).real
        if self.pairs is not None:
            shares = sums[:, 0, 1 + len(DOFS) :]
            forces[:, 0] += np.einsum("tbm,tb->tm", np.tensordot(shares, self.pairs, 1), shares.conj()).real
        return forces.reshape(len(times), -1)


def drift_force(
    table: DriftTable, equation: Equation, harmonics: Harmonics, heading: float, steady: Floats
) -> DriftForce:
    """The force of waves towards one of the table's headings (rad). steady: along the bodies' own axes."""
    assembly = equation.assembly
    column = table.column(heading)
    assert assembly is not None and column is not None
    to_water, count = own_axes(assembly.places).T, len(assembly.bodies)
    table = table.times(to_water)
    weights, rest = table.split(harmonics.omega, column)
    columns = [np.ones((len(rest), count, 1)), rest.reshape(len(rest), -1, len(DOFS))[:, :count]]
    pairs = None
    if table.pairs is not None:
        columns.append(weights[:, None])
        pairs = table.pairs[:, :, column, : len(DOFS)]
    arriving = equation.excitation.signals(
        equation.wavenumber(harmonics.omega), np.array([heading]), assembly.places["position"][:count]
    )
    return DriftForce(harmonics, np.dstack(columns) * arriving[:, 0, :, None], pairs, steady @ to_water)


def drift_of_short_waves(
    table: DriftTable, equation: Equation, heading: float, settings: Simulation
) -> Floats:
    """The mean force of the part of a random sea that lies above the coefficients, and so has no harmonics.

    That part has little energy, but a hull reflects most of it.
    """
    if not settings.random_sea:
        return np.zeros(len(equation.modes))
    assert equation.settings.sea is not None
    spectrum = sea_spectrum(equation.settings.sea, equation.depth)
    forces = table.horizontal().in_sea(spectrum, min(spectrum.band[1], equation.omega[-1]))
    return np.asarray(settings.scale**2 * forces[table.column(heading)])


def less_the_pressure(
    table: DriftTable, equation: Equation, viscous: Viscous, harmonics: Harmonics, facets: Facets
) -> DriftTable:
    """The part of the table that the pressure on the `facets` does not give. The equation has one heading."""
    assembly = equation.assembly
    column = table.column(equation.headings[0])
    assert assembly is not None and column is not None
    omega = np.unique(harmonics.omega)
    if len(omega) > _FEW_WAVES:
        omega = np.unique(np.clip([0, *table.omega, math.inf], omega[0], omega[-1]))
    motion = _linear_motion(equation, viscous, harmonics, omega)
    if table.pairs is None:
        first = second = np.arange(len(omega))
        wanted = table.weights(omega) @ table.mean[:, column] + 0j
    else:
        first, second = np.triu_indices(len(omega))
        wanted = table.between(omega, column)[first, second]
    to_water = own_axes(assembly.places).T
    forces = _first_order_force(equation, omega, motion) @ to_water
    motion, wanted = motion @ to_water, wanted @ to_water
    for number, body in enumerate(assembly.bodies):
        if not body.is_fixed:
            own = slice(len(DOFS) * number, len(DOFS) * (number + 1))
            hull = _MovingHull(equation, facets, number, omega, motion[:, own], forces[:, own])
            wanted[:, own] -= hull.difference_force(first, second)
    wanted = wanted @ to_water.T
    pairs = None
    if table.pairs is not None:
        pairs = np.zeros((len(omega), len(omega), 1, wanted.shape[1]), complex)
        pairs[second, first, 0], pairs[first, second, 0] = wanted.conj(), wanted
    mean = np.asarray(wanted[first == second, None].real, dtype=float)
    return replace(table, omega=omega, headings=equation.headings, mean=mean, pairs=pairs)


def _linear_motion(equation: Equation, viscous: Viscous, harmonics: Harmonics, omega: Floats) -> Complexes:
    """The motion (omega, mode), with the quadratic damping that the harmonics meet together."""
    speeds = np.abs(harmonics.amplitudes) * harmonics.omega
    weights = (HARMONIC_EQUIVALENT * speeds) ** 2 if len(speeds) == 1 else 4 / np.pi * speeds**2
    every = np.clip(np.concatenate([omega, harmonics.omega]), *equation.omega[[0, -1]])
    weights = np.pad(weights, (len(omega), 0))[:, None]
    return linearised_motion(equation, viscous, every, weights, is_random=True)[: len(omega), 0]


def _first_order_force(equation: Equation, omega: Floats, motion: Complexes) -> Complexes:
    """The force of the water's pressure, shape (omega, mode). Only the translations lack the weight."""
    assert equation.assembly is not None
    rates = omega[:, None, None]
    per_motion = rates**2 * equation.added_mass(omega) + 1j * rates * equation.radiation_damping(omega)
    per_motion -= equation.stiffness - holding_of(equation.assembly).stiffness
    return np.asarray(equation.force(omega)[:, 0] + np.einsum("wfm,wm->wf", per_motion, motion))


class _MovingHull:
    """One hull in its linear `motion`, under the first-order `force`. Both are along the water axes."""

    def __init__(
        self,
        equation: Equation,
        facets: Facets,
        number: int,
        omega: Floats,
        motion: Complexes,
        force: Complexes,
    ) -> None:
        assert equation.assembly is not None
        self._facets, self._number, self._body = facets, number, equation.assembly.bodies[number]
        center = equation.assembly.places["position"][number]
        k = equation.wavenumber(omega)
        self._series = wave_series(facets, k, np.ones(len(k)), float(equation.headings[0]), equation.depth)
        self._weight_density = equation.density * equation.gravity
        # A QTF is for a hull that turns about the still water above its centre of buoyancy.
        self._arm = center - self._body.placement.to_shared(self._body.center_of_buoyancy) * [1, 1, 0]
        arriving = equation.excitation.signal(k, equation.headings, center)
        # Each row has one wave's signals, motion and force. Its real part is their value at the time zero.
        self._states = np.hstack([np.kron(np.eye(len(k)), [1, -1j]), motion / arriving, force / arriving])
        turns = np.linalg.norm(motion[:, ROTATIONS], axis=1)
        step = _STEP * min(self._body.draft, self._body.size / 10)
        self._amplitudes = step / np.maximum(np.abs(motion[:, HEAVE]) + turns * self._body.size / 2, 1.0)

    def difference_force(self, first: Integers, second: Integers) -> Complexes:
        """What the simulation gives without a drift force, as a QTF for pairs of waves by their numbers."""
        states = self._states * self._amplitudes[:, None]
        one, other = states[first], states[second]
        real = self._product(one.real, other.real) + self._product(one.imag, other.imag)
        imaginary = self._product(one.imag, other.real) - self._product(one.real, other.imag)
        sizes = self._amplitudes[first] * self._amplitudes[second]
        return np.asarray((real + 1j * imaginary) / (2 * sizes[:, None]))

    def _product(self, one: Floats, other: Floats) -> Floats:
        """The symmetric bilinear form of the force's quadratic part, by central differences."""
        together, opposed = one + other, one - other
        even = self._force(together) + self._force(-together) - self._force(opposed) - self._force(-opposed)
        return np.asarray(even / 8)

    def _force(self, states: Floats) -> Floats:
        """The force, with its moment about the place where the centre of gravity rests, as a QTF has it."""
        signals, motion, linear = np.hsplit(states, [-2 * len(DOFS), -len(DOFS)])
        shift, turn = motion[:, TRANSLATIONS], motion[:, ROTATIONS]
        swing = np.cross(turn, np.cross(turn, self._arm)) / 2
        places = np.column_stack([shift[:, 2] + swing[:, 2], turn])
        forces = np.zeros((len(states), len(DOFS)))
        forces[:, HEAVE:-1] = self._weight_density * pressure_forces(
            self._facets, self._series, self._number, signals, places
        )
        buoyancy = [0.0, 0.0, self._weight_density * self._body.volume]
        forces[:, ROTATIONS] += np.cross(shift, linear[:, TRANSLATIONS]) + np.cross(swing, buoyancy)
        return forces
