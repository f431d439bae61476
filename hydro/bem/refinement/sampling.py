"""One mesh's curves from few solves: each new frequency goes where the rational fit is most uncertain."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hydro.bem.blocks import Sizes, Values
from hydro.bem.refinement.poles import sharp_poles
from hydro.bem.scales import ErrorScales
from hydro.coefficients.rational_model import Piece
from hydro.core.arrays import Complexes, Floats, Integers
from hydro.core.rational import Rational, fit

_FIRST_SAMPLES = 8
_FIRST_CORRECTIONS = 6
_CANDIDATES = 600
_NO_RANGE = 1.001  # highest over lowest frequency: too close to choose among
_ON_A_POLE = 0.02  # of the frequency: half the width of the narrowest pole that counts as broad
# Times the accuracy, for a fit through half the points. At second order it misses four times as much.
_FROM_HALF = 2.0
_JITTER = 3e-5  # of the engines' tables from one frequency to the next; a closer fit would follow it
_TABLE_STEPS, _TABLE_FLANK = 24, 6  # steps that share a fit, and its further samples on each side
_MOST_NODES = 0.75  # of a fit's samples; the others test it
_TABLE_ACCURACIES = (2e-4, 2e-3, 1e-2)  # of each curve's peak; crowded resonances allow only the last
_NARROWEST = 0.1  # of a step: half the width of the narrowest resonance that a table can show


@dataclass(frozen=True, eq=False)
class Interpolant:
    """A rational function, on top of a coarser mesh's curves if `base` is given.

    previous: the fit before the last two solves, or one through half of them all.
    points: the solved frequencies (rad/s), in the order chosen. samples: what was fitted there, flattened.
    """

    rational: Rational
    previous: Rational
    points: Floats
    samples: Complexes
    base: "Interpolant | None" = None

    def __call__(self, omega: Floats) -> Values:
        values = Values.unflattened(self.rational(omega))
        if self.base is not None:
            values += self.base(omega)
        return values

    def interpolation_errors(self, omega: Floats) -> list[Values]:
        """Deviations: the last change of the fit, and its usual miss of the samples that are no nodes."""
        miss = (self.rational(self.points) - self.samples)[~np.isin(self.points, self.rational.nodes)]
        if not len(miss):  # all are nodes, so the fit before is the one that left some out
            miss = (self.previous(self.points) - self.samples)[~np.isin(self.points, self.previous.nodes)]
        usual = np.median(np.abs(miss.real), axis=0) + 1j * np.median(np.abs(miss.imag), axis=0)
        between = ~np.isin(omega, self.rational.nodes)[:, None, None]
        own = map(Values.unflattened, (self.rational(omega) - self.previous(omega), usual))
        inherited = [] if self.base is None else self.base.interpolation_errors(omega)
        return [deviation * between for deviation in (*own, *inherited)]

    def peaks(self, scales: ErrorScales) -> Sizes:
        even = np.linspace(self.points.min(), self.points.max(), 100)
        return scales.peaks(even, self(even))


@dataclass(frozen=True, eq=False)
class Sampler:
    """Interpolates what `evaluate` solves, over `span` (rad/s), to `accuracy` (of each curve's peak).

    Each method gives None if `most` solves are not enough.
    """

    evaluate: Callable[[Floats], Values]
    span: tuple[float, float]
    scales: ErrorScales
    accuracy: float
    most: int

    def explore(self) -> Interpolant | None:
        """Start from no knowledge. It needs two agreements in a row, lest it step over a resonance."""
        return self._converge(self._spread(_FIRST_SAMPLES), agreements=2)

    def follow(self, guide: Interpolant) -> Interpolant | None:
        """Start from the frequencies that were chosen first on a coarser mesh."""
        inside = guide.points[(guide.points > self.span[0]) & (guide.points < self.span[1])]
        if len(inside) < _FIRST_SAMPLES:
            return self._converge(self._spread(_FIRST_SAMPLES))
        count = len(inside) * 3 // 8 * 2  # three quarters of them, and even for two cores
        return self._converge(np.concatenate([self.span, inside[:count]]))

    def correct(self, base: Interpolant) -> Interpolant | None:
        """Fit a correction to a coarser mesh's curves, which takes fewer solves if no pole is near."""
        count = 2 if is_short(*self.span) else _FIRST_CORRECTIONS
        return self._converge(self._spread(count), base=base)

    def correct_at_poles(self, base: Interpolant, places: Floats) -> Interpolant | None:
        """Fit such a correction with broad poles at `places` (rad/s). It peaks there, so they are solved."""
        points = self._spread(_FIRST_CORRECTIONS)
        for place in places[(places > self.span[0]) & (places < self.span[1])]:
            if np.abs(points / place - 1).min() > _ON_A_POLE:
                points = np.append(points, place)
        return self._converge(points, base=base, may_be_small=True)

    def _spread(self, count: int) -> Floats:
        """Chebyshev's points, with the exact ends."""
        return np.interp(-np.cos(np.linspace(0, np.pi, count)), [-1, 1], self.span)

    def _converge(
        self,
        points: Floats,
        *,
        base: Interpolant | None = None,
        agreements: int = 1,
        may_be_small: bool = False,
    ) -> Interpolant | None:
        """Solve the `points`, and then two more at a time, until so many fits in a row agree.

        may_be_small: a fit with poles would chase the noise of a small correction, so try one without.
        """

        def sample(omega: Floats) -> Complexes:
            values = self.evaluate(omega)
            if base is not None:
                values -= base(omega)
            return values.flattened()

        if self.span[1] < _NO_RANGE * self.span[0]:
            return None
        samples = sample(points)
        peaks = base.peaks(self.scales) if base else self.scales.peaks(points, Values.unflattened(samples))
        rational = self._fit(points, samples, peaks)
        agreed = 0
        while len(points) + 2 <= self.most:
            candidates = self._candidates(rational, points)
            added = _most_uncertain(rational, candidates, points)
            points, samples = np.concatenate([points, added]), np.concatenate([samples, sample(added)])
            previous, rational = rational, self._fit(points, samples, peaks, rational)
            curves = Interpolant(rational, previous, points, samples, base)
            if base is None:
                peaks = curves.peaks(self.scales)
            values = np.concatenate([rational(candidates), samples[-2:]])
            tested = np.concatenate([candidates, added])
            change = np.abs(values - previous(tested)) / _fit_scales(tested, values, peaks)
            agreed = agreed + 1 if change.max() <= self.accuracy else 0
            if agreed == agreements:
                return curves
            if may_be_small:
                curves = _without_poles(points, samples, base)
                values = curves.rational(tested)
                change = np.abs(values - curves.previous(tested)) / _fit_scales(tested, values, peaks)
                if change.max() <= _FROM_HALF * self.accuracy:
                    return curves
        return None

    def _fit(
        self, points: Floats, samples: Complexes, peaks: Sizes, start: Rational | None = None
    ) -> Rational:
        allowed = max(self.accuracy / 10, _JITTER) * _fit_scales(points, samples, peaks)
        return fit(points, samples, allowed, self.span if start is None else start.nodes)

    def _candidates(self, rational: Rational, solved: Floats) -> Floats:
        """Frequencies that could be solved next: an even grid, a geometric one, and the poles."""
        low, high = self.span
        poles = rational.poles().real
        grids = np.linspace(low, high, _CANDIDATES), np.geomspace(low, high, _CANDIDATES // 10)
        candidates = np.concatenate([*grids, poles[(poles > low) & (poles < high)]])
        return np.asarray(candidates[np.abs(candidates[:, None] / solved - 1).min(axis=1) > 1e-6])


def _without_poles(points: Floats, samples: Complexes, base: Interpolant | None) -> Interpolant:
    """Floater and Hormann's (2007) blend of straight lines through all the samples, and through half."""

    def through(chosen: Integers) -> Rational:
        inverse = 1 / np.diff(points[chosen])
        weights = (-1) ** np.arange(len(chosen)) * (np.r_[0, inverse] + np.r_[inverse, 0])
        return Rational(points[chosen], samples[chosen], weights.astype(complex))

    rising = np.argsort(points)
    return Interpolant(through(rising), through(np.r_[rising[:-1:2], rising[-1]]), points, samples, base)


def fitted_to_table(omega: Floats, values: Values, scales: ErrorScales) -> tuple[Piece, ...]:
    """Rational functions for an engine that has solved every frequency, as a sump's does.

    No further solve tests them. So a fit is kept only if it also gives the samples that are no nodes, and if
    it has no peak that the samples are too far apart to confirm.
    """
    samples, peaks = values.flattened(), scales.peaks(omega, values)
    sizes = _fit_scales(omega, samples, peaks)
    pieces = []
    for first in range(0, len(omega) - 1, _TABLE_STEPS):
        own = omega[first : first + _TABLE_STEPS + 1]
        near = slice(max(first - _TABLE_FLANK, 0), first + _TABLE_STEPS + _TABLE_FLANK + 1)
        for accuracy in _TABLE_ACCURACIES:
            function = fit(omega[near], samples[near], accuracy * sizes[near])
            is_tested = len(function.nodes) <= _MOST_NODES * len(omega[near])
            if is_tested and not _has_unseen_peak(function, own, peaks):
                pieces.append(Piece(function, own[0], own[-1]))
                break
    return tuple(pieces)


def _has_unseen_peak(function: Rational, omega: Floats, peaks: Sizes) -> bool:
    """Whether it has a resonance among `omega` that grows in time, or that is far narrower than its step."""
    poles = np.array([pole.location for pole in sharp_poles(function, omega, peaks.added_mass)])
    poles = poles[(poles.real > omega[0]) & (poles.real < omega[-1])]
    steps = np.diff(omega)[np.searchsorted(omega, poles.real) - 1]
    return bool((-poles.imag < _NARROWEST * steps).any())


def is_short(low: float, high: float) -> bool:
    """Whether the correction between two meshes is nearly a straight line over these frequencies."""
    return high < 1.15 * low


def _fit_scales(omega: Floats, flat: Complexes, peaks: Sizes) -> Floats:
    """On a resonance the pole's place matters, not the value, whose error grows as its height squared."""

    def flattened(choose: np.ufunc) -> Floats:
        """A + iB/ω takes the peak of A or that of B/ω."""
        radiation = choose(peaks.added_mass, peaks.damping / omega[:, None, None])
        force = np.tile(peaks.excitation, (len(omega), 1, 1)).astype(complex)
        return Values(radiation, force, force, force).flattened().real

    return np.asarray(flattened(np.minimum) * np.maximum(1, np.abs(flat) / flattened(np.maximum)) ** 2)


def _most_uncertain(rational: Rational, candidates: Floats, solved: Floats) -> Floats:
    """The two candidates, one for each core, at which the fit is most uncertain."""

    def distance(points: Floats) -> Floats:
        return np.asarray(np.abs(candidates[:, None] - points).min(axis=1))

    error = 1 / np.abs(rational.denominator(candidates) * distance(rational.nodes))
    first = candidates[np.argmax(error * distance(solved))]
    second = candidates[np.argmax(error * distance(np.append(solved, first)) * np.abs(candidates - first))]
    return np.array([first, second])
