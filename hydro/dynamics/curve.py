"""A coefficient between the frequencies of its dataset. The analyses and the figures all read this one curve.

    curve(ω) = model(ω) + cubic through (table - model)

The model is the solver's own rational function, which knows the resonances between the frequencies. The cubic
adds what the model lacks, such as the change on a finer mesh, so the curve passes through every value of the
table. Where there is no model, the cubic stands alone. It preserves the table's shape, so a sharp resonance
neither rings nor turns a damping negative.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray
from scipy.interpolate import CubicSpline, PchipInterpolator

from hydro.coefficients.rational_model import Piece, piece_of_each_step, stored_pieces
from hydro.coefficients.schema import excitation_of
from hydro.core.arrays import Booleans, Complexes, Floats, Integers
from hydro.core.errors import InputError
from hydro.core.rational import Rational
from hydro.core.waves import wavenumber

# A model that misses an entry of the table by this share is not of that entry: a user has changed it.
_MOST_MISS = 0.25
# In long waves a damping falls below the model's own error, which could make it negative.
_FAINT_DAMPING = 0.01
_SLOPE_STEP = 1e-7  # of the frequency; far less than the width of any resonance

Part = Callable[[Floats, Complexes], NDArray[Any]]


def _whole(omega: Floats, values: Complexes) -> Complexes:
    return values


def _added_mass(omega: Floats, radiation: Complexes) -> Floats:
    return radiation.real


def _damping(omega: Floats, radiation: Complexes) -> Floats:
    return np.asarray((radiation.imag.T * omega).T)


@dataclass(frozen=True, eq=False)
class Curve:
    """Real or complex values along a first axis of frequency. It never extrapolates.

    model: the solver's rational functions. part: takes this coefficient from their values.
    faint: in long waves the cubic stands alone, until an entry has grown to this share of its usual size.
    """

    omega: Floats
    values: NDArray[Any]
    model: Sequence[Piece] = ()
    part: Part = _whole
    faint: float = 0.0

    def __call__(self, omega: ArrayLike, derivative: int = 0) -> NDArray[Any]:
        """The values at `omega`, or with `derivative=1` their slopes."""
        omega = self._inside(omega)
        points = omega.ravel()
        steps = self._steps(points)
        values = self._cubic(points, derivative)
        for stretch in self._stretches:
            if len(rows := stretch.rows_of(steps)):
                modelled = stretch(points[rows], derivative)
                values[rows] = np.where(stretch.holds_at(steps[rows]), modelled, values[rows])
        return values.reshape(omega.shape + self.values.shape[1:])

    def error(self, omega: ArrayLike) -> Floats:
        """An estimate of the interpolation error: the distance from the cubic to another kind of cubic."""
        omega = self._inside(omega)
        points = omega.ravel()
        steps = self._steps(points)
        errors = self._cubic_error(points)
        for stretch in self._stretches:
            if len(rows := stretch.rows_of(steps)):
                of_rest = stretch.rest.error(points[rows])
                errors[rows] = np.where(stretch.holds_at(steps[rows]), of_rest, errors[rows])
        return errors.reshape(omega.shape + self.values.shape[1:])

    def mapped(self, linear: Callable[[NDArray[Any]], NDArray[Any]]) -> "Curve":
        """The curve of a real, linear function of the values, such as a choice of headings."""
        model = [piece.mapped(linear) for piece in self.model]
        return replace(self, values=linear(self.values), model=model)

    def up_to(self, highest: float) -> "Curve":
        """The curve without the frequencies above `highest` (rad/s)."""
        is_kept = self.omega <= highest
        return replace(self, omega=self.omega[is_kept], values=self.values[is_kept])

    @property
    def is_modelled(self) -> Booleans:
        """Whether the model gives the curve in each step, shape (omega - 1, ...)."""
        is_modelled = np.zeros(self.values[1:].shape, dtype=bool)
        for stretch in self._stretches:
            is_modelled[stretch.first : stretch.first + len(stretch.holds)] = stretch.holds
        return is_modelled

    @property
    def peaks(self) -> Floats:
        """The frequencies of the model's poles. A resonance there may be much narrower than a step."""
        peaks = [np.empty(0)]
        for stretch in self._stretches:
            places = stretch.function.poles().real
            peaks.append(places[(places > stretch.rest.omega[0]) & (places < stretch.rest.omega[-1])])
        return np.concatenate(peaks)

    @cached_property
    def _stretches(self) -> list["_Stretch"]:
        if not self.model or len(self.omega) == 1:
            return []
        sizes = np.abs(self.values)
        is_faint = np.logical_and.accumulate(sizes < self.faint * np.quantile(sizes, 0.75, axis=0), axis=0)
        numbers = piece_of_each_step(self.model, self.omega)
        stretches = []
        for steps in np.split(np.arange(len(numbers)), np.flatnonzero(np.diff(numbers)) + 1):
            first, ends = int(steps[0]), slice(steps[0], steps[-1] + 2)
            if numbers[first] < 0:
                continue
            function, omega = self.model[numbers[first]].function, self.omega[ends]
            rest = self.values[ends] - self.part(omega, function(omega))
            fits = np.abs(rest).sum(axis=0) < _MOST_MISS * sizes[ends].sum(axis=0)
            holds = fits & ~is_faint[steps + 1]
            stretches.append(_Stretch(first, function, self.part, Curve(omega, rest), holds))
        return stretches

    def _steps(self, points: Floats) -> Integers:
        return np.searchsorted(self.omega[1:-1], points, side="right")

    def _cubic(self, points: Floats, derivative: int = 0) -> NDArray[Any]:
        if len(self.omega) == 1:
            return np.repeat(self.values, len(points), axis=0)
        parts = self._shape_preserving(points, derivative)
        if np.iscomplexobj(self.values):
            return np.asarray(parts[..., 0] + 1j * parts[..., 1])
        return np.asarray(parts[..., 0])

    def _cubic_error(self, points: Floats) -> Floats:
        if len(self.omega) >= 4:
            return np.asarray(np.abs(self._cubic(points) - self._spline(points)))
        # So few values show no shape: one that varies at all may vary in proportion to the frequency.
        distance = np.abs(points[:, None] - self.omega).min(axis=-1) / points
        size = np.abs(self.values).max(axis=0) * (self.values != self.values[0]).any(axis=0)
        return np.asarray(np.multiply.outer(distance, size))

    @cached_property
    def _shape_preserving(self) -> PchipInterpolator:
        parts = [self.values.real, self.values.imag] if np.iscomplexobj(self.values) else [self.values]
        return PchipInterpolator(self.omega, np.stack(parts, axis=-1))

    @cached_property
    def _spline(self) -> CubicSpline:
        return CubicSpline(self.omega, self.values)

    def _inside(self, omega: ArrayLike) -> Floats:
        omega = np.asarray(omega, dtype=float)
        low, high = self.omega[0], self.omega[-1]
        inside = (omega >= low * (1 - 1e-12)) & (omega <= high * (1 + 1e-12))
        if not inside.all():
            raise InputError(
                f"{omega[~inside].flat[0]:g} rad/s is outside the coefficients' range of {low:g} to "
                f"{high:g} rad/s; solve with a wider waves.omega."
            )
        return omega


@dataclass(frozen=True, eq=False)
class _Stretch:
    """Steps in a row, from the step `first`, that share one piece of the model.

    rest: the table less that piece. holds: whether the piece serves each entry in each step.
    """

    first: int
    function: Rational
    part: Part
    rest: Curve
    holds: Booleans

    def __call__(self, points: Floats, derivative: int) -> NDArray[Any]:
        if derivative == 0:
            return np.asarray(self._model(points) + self.rest._cubic(points))
        step = _SLOPE_STEP * self.rest.omega[-1]
        slope = (self._model(points + step) - self._model(points - step)) / (2 * step)
        return np.asarray(slope + self.rest._cubic(points, derivative))

    def rows_of(self, steps: Integers) -> Integers:
        return np.flatnonzero((steps >= self.first) & (steps < self.first + len(self.holds)))

    def holds_at(self, steps: Integers) -> Booleans:
        return self.holds[steps - self.first]

    def _model(self, points: Floats) -> NDArray[Any]:
        return self.part(points, self.function(points))


def added_mass_curve(coefficients: xr.Dataset) -> Curve:
    model = stored_pieces(coefficients, "rational_radiation")
    return Curve(coefficients["omega"].values, coefficients["added_mass"].values, model, _added_mass)


def damping_curve(coefficients: xr.Dataset) -> Curve:
    model = stored_pieces(coefficients, "rational_radiation")
    omega, damping = coefficients["omega"].values, coefficients["radiation_damping"].values
    return Curve(omega, damping, model, _damping, _FAINT_DAMPING)


def force_curve(coefficients: xr.Dataset, centers: Floats) -> Curve:
    """The excitation, with its phase referred to the wave at `centers`, so that it varies slowly.

    centers: a point of the body (m, water axes), or a row for each mode.
    """
    excitation = excitation_of(coefficients)
    headings = coefficients["wave_direction"].values
    depth, gravity = float(coefficients["water_depth"]), float(coefficients["g"])

    def to_local_phase(omega: Floats) -> Complexes:
        return 1 / excitation.signals(wavenumber(omega, depth, gravity), headings, np.atleast_2d(centers))

    omega = coefficients["omega"].values
    model = stored_pieces(coefficients, "rational_excitation_force", to_local_phase)
    return Curve(omega, coefficients["excitation_force"].values * to_local_phase(omega), model)


def subdivided(omega: Floats, count: int) -> Floats:
    """The same frequencies with each step split evenly, to give `count` or more in all."""
    steps = len(omega) - 1
    if steps == 0:
        return omega
    parts = -(-count // steps)
    return np.asarray(np.interp(np.arange(steps * parts + 1) / parts, np.arange(len(omega)), omega))


def clustered(omega: Floats, centers: ArrayLike, distances: Floats) -> Floats:
    """`omega` and, within its range, the points at each relative distance on both sides of each centre."""
    extra = np.outer(np.asarray(centers), 1 + np.concatenate([-distances, distances])).ravel()
    return np.union1d(omega, extra[(extra > omega[0]) & (extra < omega[-1])])
