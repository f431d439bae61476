"""The slow motions of moored bodies in a random sea, and the largest tensions of their lines.

The mean drift moves the bodies to an offset, and the equation of motion is linearised there. The slow force
has the spectrum (Pinkster 1975)

    S_F(Δ) = 8·∫ S(ω)·S(ω + Δ)·|Q(ω + Δ, ω)|² dω.

The largest value of a quantity counts its slow and its fast motion together, as `extremes` does.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hydro.core.arrays import Complexes, Floats
from hydro.core.errors import quietly
from hydro.core.results import Printed, keep_by_mode
from hydro.dynamics.curve import clustered, subdivided
from hydro.dynamics.damping import Viscous
from hydro.dynamics.drift import DriftTable, held_part, is_horizontal
from hydro.dynamics.equation import Equation
from hydro.dynamics.frequency.extremes import EXPECTED_CROSSINGS, rare_parts
from hydro.dynamics.frequency.offsets import Mooring, Offset
from hydro.dynamics.frequency.response import linearised_motion
from hydro.dynamics.spectra import WELL_COVERED, Spectrum

_BANDS = 160  # of the sea. The work on each largest value grows as their cube
_ROUND_A_PEAK = np.geomspace(3e-5, 0.5, 50)
_DRAG_STEPS, _DRAG_TOLERANCE = 30, 0.01
_GAUSSIAN_DRAG = math.sqrt(8 / math.pi)  # times a speed's deviation, it takes the same mean power as |v|
_USUAL_PEAK = 5.0  # deviations; it only ranks the headings
_STIFFENED = 1.5  # times the rise of a tension that its stiffness at the mean offset would give
_STILL = 1e-6  # of the largest motion: what round-off leaves in a mode that symmetry keeps still


@dataclass(frozen=True, repr=False)
class SlowMotion(Printed):
    """One mode of a centre of gravity, at the heading where it goes furthest. It is in m or degrees.

    Attributes
    ----------
    heading_deg
        Where the waves travel to.
    mean
        The steady offset from rest.
    deviation
        The standard deviation of the slow motion.
    largest
        The expected largest offset from rest in the sea's duration, by the mean and the slow motion. It has
        the sign of the mean.
    largest_with_waves
        The same with the motion at the waves' own frequencies.
    period
        Between zero up-crossings of the slow motion (s).
    damping_ratio
        Of the slow motion, as a fraction of critical. Its deviation goes as one over the root of this.
    """

    heading_deg: float
    mean: float
    deviation: float
    largest: float
    largest_with_waves: float
    period: float
    damping_ratio: float


@dataclass(frozen=True, repr=False)
class LineTension(Printed):
    """The tension (N) at the more loaded end of one line, at the heading where it is largest.

    Attributes
    ----------
    heading_deg
        Where the waves travel to.
    at_rest
        In still water.
    mean
        Under the mean drift.
    largest
        The expected largest in the sea's duration, with the slow motion and that at the waves' frequencies.
    breaking_load
        None if the case gives none.
    is_snatched
        Whether the line stiffens markedly on the way to its largest tension. Such lines pass energy from one
        motion to another, so the true tension may be some times as large. Simulate it.
    """

    heading_deg: float
    at_rest: float
    mean: float
    largest: float
    breaking_load: float | None
    is_snatched: bool


@dataclass(frozen=True, repr=False)
class SlowDrift(Printed):
    """What the drift force of the sea does to moored bodies, without the loads of [stability].

    The slow motions depend strongly on the damping of surge, sway and yaw, which is seldom known well.

    Attributes
    ----------
    method
        "Newman's approximation", or "the full QTF".
    duration
        The time in which the largest values are expected (s).
    motions
        By mode, such as "surge" or "front__yaw_deg". Modes that stay still are left out. Heave, roll and
        pitch are given only with a full QTF.
    tensions
        By the name of each line.
    not_held
        The modes that nothing resists. Their part of the force is left out.
    covered
        The fraction of the sea's variance within the frequencies of the drift force. Shorter waves get its
        last value.
    """

    method: str
    duration: float
    motions: dict[str, SlowMotion]
    tensions: dict[str, LineTension]
    not_held: tuple[str, ...]
    covered: float

    def __post_init__(self) -> None:
        keep_by_mode(self, "motions")


class DriftingSea:
    """The second-order force of one sea on some bodies, from each heading that both tables have."""

    def __init__(
        self, equation: Equation, viscous: Viscous, table: DriftTable, spectrum: Spectrum, duration: float
    ) -> None:
        self.equation, self.viscous, self.spectrum, self.duration = equation, viscous, spectrum, duration
        # Newman's approximation is for slow motions, and those of heave, roll and pitch are not.
        self.table, self.not_held = held_part(table.horizontal() if table.pairs is None else table, equation)
        columns = {own: self.table.column(heading) for own, heading in enumerate(equation.headings)}
        self.columns = {own: column for own, column in columns.items() if column is not None}
        self.means = self.table.in_sea(spectrum)
        self.omega, self.amplitudes = self._bands()
        self.step = float(self.omega[1] - self.omega[0])
        self._forces: dict[int, tuple[Complexes, Complexes]] = {}

    def forces(self, heading: int) -> tuple[Complexes, Complexes]:
        """Each pair's force for waves at the origin, shape (band, band, mode); and S_F at each difference."""
        if heading not in self._forces:
            equation, modes = self.equation, self.equation.modes
            centers = modes.of_bodies(equation.center)[modes.owners]
            k = equation.wavenumber(self.omega)
            along = equation.headings[[heading]]
            waves = self.amplitudes[:, None] * equation.excitation.signals(k, along, centers)[:, 0]
            pairs = self.table.between(self.omega, self.columns[heading]) * waves[:, None] * waves.conj()
            diagonals = (pairs.diagonal(-apart) for apart in range(len(self.omega)))
            spectra = np.array([2 / self.step * diagonal @ diagonal.conj().T for diagonal in diagonals])
            self._forces = {heading: (pairs, spectra)}  # one at a time, since the pairs are large
        return self._forces[heading]

    def _bands(self) -> tuple[Floats, Floats]:
        """Equal ones, up to where the waves no longer add to the slow force; and their amplitudes."""
        spectrum = self.spectrum
        pushes = np.abs(self.table.mean[..., ~self.equation.modes.is_rotation])
        sizes = spectrum.values * (self.table.weights(spectrum.omega) @ pushes.max(axis=(1, 2)))
        squares = np.cumsum(sizes**2 * np.gradient(spectrum.omega))
        low, high = spectrum.holding(WELL_COVERED)
        high = max(high, spectrum.omega[np.searchsorted(squares, 0.995 * squares[-1])])
        edges = np.linspace(low, high, _BANDS + 1)
        variances = [spectrum.share_within(edges[band : band + 2]) for band in range(_BANDS)]
        return (edges[1:] + edges[:-1]) / 2, np.sqrt(2 * spectrum.variance * np.array(variances))


class Swings:
    """The random motions about the mean offset, in the sea from one of the equation's headings.

    slow, fast: the covariances of the motions at the differences of the frequencies, and at the frequencies.
    """

    def __init__(self, sea: DriftingSea, mooring: Mooring, heading: int) -> None:
        self._sea, self._heading = sea, heading
        self.offset = mooring.balanced(sea.means[sea.columns[heading]])
        self._equation = at_offset(sea.equation, self.offset, heading)
        natural = natural_frequencies(self._equation)
        known = self._equation.omega
        self._omega = clustered(
            np.union1d(subdivided(known, 100), np.clip(sea.omega, *known[[0, -1]])),
            natural,
            _ROUND_A_PEAK[::2],
        )
        variances = sea.spectrum.density(self._omega) * _widths(self._omega)
        weights = (_GAUSSIAN_DRAG**2 * variances * self._omega**2)[:, None]
        with quietly():  # of a farm's coarse frequencies, which its motions have told of
            self._motion = linearised_motion(
                self._equation, sea.viscous, self._omega, weights, is_random=True
            )[:, 0]
        self.fast, self._fast_speeds = (
            ((self._motion.T * variances * self._omega**power) @ self._motion.conj()).real for power in (0, 2)
        )
        self.slow, self._slow_speeds, self._damping = self._slow_motion(natural)

    @property
    def heading_deg(self) -> float:
        return float(np.degrees(self._equation.headings[0]).round(9))

    def roughly_largest(self, gradient: Floats) -> Floats:
        """As `largest`, at a usual number of deviations. It is quick, and serves to rank the headings."""
        slow = _USUAL_PEAK * math.sqrt(abs(gradient @ self.slow @ gradient))
        fast = _USUAL_PEAK * math.sqrt(abs(gradient @ self.fast @ gradient))
        whole = math.hypot(slow, fast) or 1.0
        return self._swung(gradient, slow**2 / whole, fast**2 / whole)

    def largest(self, gradient: Floats, crossings: float, *, with_waves: bool = True) -> Floats:
        """The shift at which a quantity with that gradient is as large as it gets so often in the storm."""
        sea = self._sea
        slow_variance = abs(float(gradient @ self.slow @ gradient))
        fast_variance = abs(float(gradient @ self.fast @ gradient))
        apart = np.subtract.outer(np.arange(len(sea.omega)), np.arange(len(sea.omega)))
        responses = (gradient @ self._band_compliance)[np.abs(apart)]
        responses[apart < 0] = responses[apart < 0].conj()
        quadratic = np.einsum("jlm,jlm->lj", sea.forces(self._heading)[0], responses)
        quadratic = (quadratic + quadratic.conj().T) / 2
        linear = sea.amplitudes * np.interp(sea.omega, self._omega, self._motion @ gradient, 0, 0).conj()
        # The finer frequencies give the variances. What the bands miss of the slow one is from the many
        # groups of waves that came long before, so it is Gaussian.
        resolved = float(np.linalg.norm(quadratic)) ** 2
        if resolved > slow_variance:
            quadratic *= math.sqrt(slow_variance / resolved)
        if not with_waves:
            fast_variance = 0.0
        linear *= math.sqrt(2 * fast_variance) / (np.linalg.norm(linear) or 1.0)
        omega = math.sqrt(abs(gradient @ self._slow_speeds @ gradient) / (slow_variance or 1.0))
        rate = crossings / sea.duration
        rest = max(slow_variance - resolved, 0.0)
        return self._swung(gradient, *rare_parts(sea.omega, quadratic, linear, rate, rest, omega))

    def of_mode(self, mode: int) -> SlowMotion:
        equation, mean = self._equation, self.offset.shift
        gradient = np.eye(len(mean))[mode] * math.copysign(1, mean[mode])
        unit = math.degrees(1) if equation.modes.is_rotation[mode] else 1.0
        shape = self.slow[mode] / math.sqrt(self.slow[mode, mode])
        there, back = (self.offset.swung(side * shape, 0 * shape, 0.0)[mode] for side in (1, -1))
        omega = math.sqrt(self._slow_speeds[mode, mode] / self.slow[mode, mode])
        damping = self._damping_matrix(np.array([omega]), self._damping)[0]
        critical = 2 * math.sqrt(
            abs(shape @ self.offset.stiffness @ shape) * (shape @ self.offset.mass @ shape)
        )
        return SlowMotion(
            heading_deg=self.heading_deg,
            mean=unit * float(mean[mode]),
            deviation=unit * float(there - back) / 2,
            largest=unit * float(self.largest(gradient, EXPECTED_CROSSINGS, with_waves=False)[mode]),
            largest_with_waves=unit * float(self.largest(gradient, EXPECTED_CROSSINGS)[mode]),
            period=2 * math.pi / omega,
            damping_ratio=float(shape @ damping @ shape / max(critical, 1e-300)),
        )

    def _swung(self, gradient: Floats, of_slow: float, of_fast: float) -> Floats:
        """The most probable shift in which the slow and the fast motion add so much to a quantity."""
        slow, fast = self.slow @ gradient, self.fast @ gradient
        slow_variance, fast_variance = float(gradient @ slow) or 1.0, float(gradient @ fast) or 1.0
        omega = math.sqrt(abs(gradient @ self._fast_speeds @ gradient / fast_variance))
        return self.offset.swung(slow * of_slow / slow_variance, fast * of_fast / fast_variance, omega)

    def _slow_motion(self, natural: Floats) -> tuple[Floats, Floats, Floats]:
        """The covariances of the motions and of their speeds, and the linear damping of each mode.

        A resonance without any damping grows only for as long as the storm lasts. Its mean square is then
        that of a damping of the mass over the duration.
        """
        sea, viscous = self._sea, self._sea.viscous
        spectra = sea.forces(self._heading)[1]
        steps = sea.step * np.arange(len(sea.omega))
        lowest = np.geomspace(math.pi / sea.duration, sea.step, 20)
        omega = clustered(np.union1d(lowest, steps[1:]), natural, _ROUND_A_PEAK)
        index = np.minimum((omega / sea.step).astype(int), len(steps) - 2)
        share = (omega / sea.step - index)[:, None, None]
        forces = ((1 - share) * spectra[index] + share * spectra[index + 1]) * _widths(omega)[:, None, None]
        least = viscous.linear + np.diag(self.offset.mass) / sea.duration
        speeds = np.sqrt(np.diag(self._fast_speeds)) + 1e-12
        undamped = self._impedance(omega)
        for _ in range(_DRAG_STEPS):
            damping = least + _GAUSSIAN_DRAG * viscous.quadratic * speeds
            compliance = self._compliance(omega, undamped, damping)
            parts = (compliance @ forces @ compliance.conj().mT).real
            covariance = parts.sum(axis=0)
            of_speeds = np.tensordot(omega**2, parts, 1)
            felt = np.sqrt(np.abs(np.diag(self._fast_speeds + of_speeds))) + 1e-12
            change = _GAUSSIAN_DRAG * viscous.quadratic * np.abs(felt - speeds)
            if (change <= _DRAG_TOLERANCE * damping).all():
                break
            speeds = np.cbrt(speeds * felt**2)  # exact at once for a resonance that the drag alone damps
        return covariance, of_speeds, damping

    @cached_property
    def _band_compliance(self) -> Complexes:
        """The compliance at each difference of two bands. A narrower resonance is widened to one band."""
        sea = self._sea
        omega = np.maximum(sea.step * np.arange(len(sea.omega)), 1e-3 * sea.step)
        damping = np.maximum(self._damping, sea.step * np.diag(self.offset.mass))
        compliance = self._compliance(omega, self._impedance(omega), damping)
        # The bands cannot tell a motion that is slower than their width from a steady one.
        compliance[0] = self._compliance(omega[1:2] / 2, self._impedance(omega[1:2] / 2), damping)[0].real
        return compliance

    def _damping_matrix(self, omega: Floats, damping: Floats) -> Floats:
        """Motions that are slower than the coefficients reach are taken to radiate no waves."""
        equation = self._equation
        radiation = equation.radiation_damping(np.clip(omega, *equation.omega[[0, -1]]))
        radiation = radiation * (omega >= equation.omega[0])[:, None, None]
        return np.asarray(radiation + equation.structural_damping + np.diag(damping))

    def _impedance(self, omega: Floats) -> Complexes:
        """The impedance in the equation's `basis`, without viscous damping."""
        equation, rates = self._equation, omega[:, None, None]
        mass = equation.inertia + equation.added_mass(np.clip(omega, *equation.omega[[0, -1]]))
        damping = self._damping_matrix(omega, np.zeros(len(equation.modes)))
        return np.asarray(
            equation.basis.T @ (equation.stiffness - rates**2 * mass - 1j * rates * damping) @ equation.basis
        )

    def _compliance(self, omega: Floats, impedance: Complexes, damping: Floats) -> Complexes:
        basis = self._equation.basis
        whole = impedance - 1j * omega[:, None, None] * (basis.T * damping @ basis)
        return np.asarray(basis @ np.linalg.inv(whole) @ basis.T)


def at_offset(equation: Equation, offset: Offset, heading: int) -> Equation:
    """The equation with the stiffness at that offset, and with only that one of its headings."""
    return replace(equation.with_headings([heading]), stiffness=offset.stiffness)


def natural_frequencies(equation: Equation) -> Floats:
    """The frequencies of all its motions that have a stiffness, each with the added mass there."""
    basis, count = equation.basis, equation.basis.shape[1]
    stiffness = basis.T @ equation.stiffness @ basis
    omega = np.zeros(count)
    for _ in range(4):
        added_mass = equation.added_mass(np.clip(omega, *equation.omega[[0, -1]]))
        mass = basis.T @ (equation.inertia + added_mass) @ basis
        squares = np.sort(np.linalg.eigvals(np.linalg.solve(mass, stiffness)).real, axis=1)
        omega = np.sqrt(np.maximum(squares.diagonal(), 0))
    return omega[omega > 0]


def slow_drift(
    equation: Equation, viscous: Viscous, table: DriftTable, spectrum: Spectrum, duration: float
) -> SlowDrift:
    """Each result is for its worst heading, of those that the table and the equation share."""
    sea = DriftingSea(equation, viscous, table, spectrum, duration)
    mooring = Mooring(equation)
    modes = equation.modes
    swings = [Swings(sea, mooring, heading) for heading in sea.columns]
    # Turns and shifts compare by their kinetic energy.
    variances = np.array([np.diag(swing.slow) for swing in swings])
    slow = np.sqrt(np.abs(variances * np.diag(equation.inertia)))
    moves = slow > _STILL * slow.max()
    is_given = is_horizontal(len(modes)) | (table.pairs is not None)
    is_given &= moves.any(axis=0) & ~np.isin(modes.keys, sea.not_held)
    offsets = np.array([swing.offset.shift for swing in swings])
    furthest = np.abs(offsets) + _USUAL_PEAK * np.sqrt(np.abs(variances))
    motions = {}
    for mode in np.flatnonzero(is_given):
        name = modes.keys[mode] + ("_deg" if modes.is_rotation[mode] else "")
        motions[name] = swings[_first_largest(furthest[:, mode] * moves[:, mode])].of_mode(int(mode))
    covered = min(spectrum.share_within(table.omega), 1.0)
    return SlowDrift(
        table.method, duration, motions, _tensions(mooring, swings), tuple(sea.not_held), covered
    )


def _tensions(mooring: Mooring, swings: list[Swings]) -> dict[str, LineTension]:
    if not mooring.lines:
        return {}
    at_rest = mooring.tensions(np.zeros(len(mooring.equation.modes)))
    tensions = {}
    for number, line in enumerate(mooring.lines):
        gradients = [swing.offset.tension_gradients[number] for swing in swings]
        rough = []
        for swing, gradient in zip(swings, gradients, strict=True):
            rough.append(mooring.tensions(swing.roughly_largest(gradient))[number])
        worst = _first_largest(np.array(rough))
        gradient, offset = gradients[worst], swings[worst].offset.shift
        furthest = swings[worst].largest(gradient, EXPECTED_CROSSINGS)
        mean, largest = (float(mooring.tensions(shift)[number]) for shift in (offset, furthest))
        tensions[line.name] = LineTension(
            heading_deg=swings[worst].heading_deg,
            at_rest=float(at_rest[number]),
            mean=mean,
            largest=largest,
            breaking_load=line.breaking_load if math.isfinite(line.breaking_load) else None,
            is_snatched=bool(largest - mean > _STIFFENED * gradient @ (furthest - offset) + 0.01 * mean),
        )
    return tensions


def _first_largest(values: Floats) -> int:
    """Mirror images tie, and the first is taken."""
    return int(np.argmax(values >= (1 - 1e-4) * values.max()))


def _widths(omega: Floats) -> Floats:
    """The weights of the trapezoidal rule."""
    steps = np.diff(omega, prepend=omega[0], append=omega[-1])
    return np.asarray((steps[1:] + steps[:-1]) / 2)
