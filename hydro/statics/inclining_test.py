"""The mass and the centre of gravity that best explain the readings of an inclining test.

For each move the pontoon is floated with its test weights, its liquids and its lines, at any heel and trim.
That gives what each gauge should show. The unknowns u are the mass, its centre, and each pendulum's zero.
They minimise rᵀ·C⁻¹·r over the misses r of all readings, where

    C = diag(σ²) + Σ g·gᵀ

σ is the error of one reading. Each g is what one shared error does to all of them: that of the weights, of
one place of a weight, of the water's density, of a freeboard's mark or an inclinometer's zero, or of a
pendulum's length. With J = ∂r/∂u, the covariance of the unknowns is (Jᵀ·C⁻¹·J)⁻¹. If the readings scatter
more than C allows, the errors of the results grow in proportion.
"""

import math
from dataclasses import dataclass, replace
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from hydro.case.loading import Loading
from hydro.case.readings import FREEBOARD, HEEL, PENDULUM, TRIM, Gauge, Readings
from hydro.core.arrays import Booleans, Floats, Records
from hydro.core.errors import ConvergenceError, InputError, quietly
from hydro.core.results import Printed
from hydro.core.rigid_body import PITCH, ROLL
from hydro.core.table import Number, Table
from hydro.statics.assembly import Assembly
from hydro.statics.body import FloatingBody, float_hull
from hydro.statics.boundaries import boundaries_of
from hydro.statics.condition import Condition

UNKNOWNS = ("mass", "x", "y", "z")
CONFIDENCE = 0.95
_CHANCE = 0.01  # readings whose scatter is less likely than this do not fit together
# The standard deviation of what the readings cannot give, so that it is taken from the list. That of the mass
# is a share of it, and those of x and y are shares of the hull's length and width.
LISTED_MASS_ERROR, LISTED_PLACE_ERROR = 0.05, 0.01
_PENDULUM_LENGTH_ERROR = 0.002  # of the length
_STEP = 1e-5  # of the mass and of the hull's size, for derivatives
_ROUNDS = 2  # of the fit. The second takes the covariance from the result of the first
_STEEPEST = math.radians(30)  # a steeper reading has the wrong unit
_AGAINST = -0.8  # the correlation of a gauge with the weights, below which its sign is wrong
_NAME = "Inclining test"

_Length = Annotated[Number, Field(gt=0, lt=0.5)]
_Share = Annotated[Number, Field(ge=0, le=0.2)]


class Accuracy(Table):
    """The standard deviations of what is measured, as `hydro.incline` describes them."""

    freeboard_error: _Length
    pendulum_error: _Length
    angle_error_deg: Annotated[Number, Field(gt=0, le=5)]
    weight_error: _Share
    place_error: Annotated[Number, Field(ge=0, lt=0.5)]
    density_error: _Share

    def of(self, gauge: Gauge) -> float:
        errors = {FREEBOARD: self.freeboard_error, PENDULUM: self.pendulum_error}
        return errors.get(gauge.kind, math.radians(self.angle_error_deg))


@dataclass(frozen=True, eq=False, repr=False)
class IncliningTest(Printed):
    """What an inclining test gives. It is for the pontoon as the case has it, without the test weights.

    Each error is half the range that holds the true value with a probability of 95 %.

    Attributes
    ----------
    mass
        In kg, with the liquid in the tanks.
    mass_error
        In kg.
    center_of_gravity
        In m, hull axes.
    center_of_gravity_error
        Of its x, y and z (m).
    gm
        The least metacentric height on an even keel (m), with the free surfaces and the lines.
    gm_error
        In m.
    listed_mass
        Of the case's loading (kg).
    listed_center_of_gravity
        Of the case's loading (m, hull axes).
    corrections
        The items to add to the loading so that it agrees with the test, each as a dict of its keys. There are
        two if no single part on board could do that.
    assumed
        Those of "mass", "x" and "y" that the readings do not give. They lean on the case's loading.
    scatter
        That of the readings about the fit, over what their stated errors allow. Above 1, the errors of the
        results grow with it. None if there are no more readings than unknowns.
    is_consistent
        False if chance would give so much scatter in fewer than 1 of 100 tests.
    held_by_lines
        The share of the stiffness that lines and other forces gave, about the axis where it is largest.
    moves
        The name of each move.
    gauges
        The name of each gauge, with its unit.
    points
        Where each freeboard was taken to be read (m, hull axes), by the name of its gauge.
    measured
        For each move, the reading of each gauge in m or degrees; None where it was not read.
    fitted
        The same as the results give them, shape (move, gauge).
    heel_deg
        In each move, as the results give it.
    trim_deg
        In each move, as the results give it.
    worst_reading
        The move and the gauge, by their indices, of the reading that fits worst.
    """

    mass: float
    mass_error: float
    center_of_gravity: Floats
    center_of_gravity_error: Floats
    gm: float
    gm_error: float
    listed_mass: float
    listed_center_of_gravity: Floats
    corrections: tuple[dict[str, Any], ...]
    assumed: tuple[str, ...]
    scatter: float | None
    is_consistent: bool
    held_by_lines: float
    moves: tuple[str, ...]
    gauges: tuple[str, ...]
    points: dict[str, Floats]
    measured: list[list[float | None]]
    fitted: Floats
    heel_deg: Floats
    trim_deg: Floats
    worst_reading: tuple[int, int]


def evaluate_test(
    body: FloatingBody, points: Floats, readings: Readings, accuracy: Accuracy
) -> IncliningTest:
    """points: where the freeboards were read, in the order of their numbers (m, hull axes)."""
    from scipy import stats

    _check_sizes(body, points, readings)
    fit = _Fit(body, _Gauges(readings, points), accuracy)
    for _ in range(_ROUNDS):
        fit.improve()
    fit.check_result()
    covariance = fit.covariance()
    unknowns = fit.unknowns
    scatter, freedom = fit.scatter()
    is_consistent = scatter is None or bool(stats.chi2(freedom).sf(freedom * scatter**2) > _CHANCE)
    # If the stated errors are plainly too small, only the scatter is left, and that is itself uncertain.
    distribution = stats.norm if is_consistent else stats.t(freedom)
    factor = float(distribution.ppf((1 + CONFIDENCE) / 2)) * max(scatter or 0.0, 1.0)
    errors = factor * np.sqrt(covariance.diagonal())
    gm, slopes = fit.metacentric_height()
    listed = body.condition
    places = fit.places(unknowns)
    up = places["rotation"][:, 2]
    in_degrees = [gauge.kind in (HEEL, TRIM) for gauge in readings.gauges]
    units = np.where(in_degrees, math.degrees(1), 1.0)
    fitted = fit.shown(unknowns)
    misses = np.nan_to_num(np.abs(fitted - readings.values) / fit.deviations)
    move, gauge = np.unravel_index(misses.argmax(), misses.shape)
    gm_deviation = math.sqrt(slopes @ covariance[: len(UNKNOWNS), : len(UNKNOWNS)] @ slopes)
    return IncliningTest(
        mass=float(unknowns[0]),
        mass_error=float(errors[0]),
        center_of_gravity=unknowns[1:4],
        center_of_gravity_error=errors[1:4],
        gm=gm,
        gm_error=factor * gm_deviation,
        listed_mass=listed.mass,
        listed_center_of_gravity=listed.hull.rounded(listed.center_of_gravity),
        corrections=corrections_to(listed, float(unknowns[0]), unknowns[1:4]),
        assumed=tuple(name for name, is_so in zip(UNKNOWNS, fit.is_assumed, strict=False) if is_so),
        scatter=scatter,
        is_consistent=is_consistent,
        held_by_lines=fit.held_by_lines(),
        moves=readings.moves,
        gauges=tuple(map(_heading_of, readings.gauges)),
        points={gauge.name: points[gauge.number - 1] for gauge in readings.gauges if gauge.kind == FREEBOARD},
        measured=np.where(np.isnan(readings.values), np.array(None), readings.values * units).tolist(),
        fitted=fitted * units,
        heel_deg=np.degrees(_heel(up)),
        trim_deg=np.degrees(_trim(up)),
        worst_reading=(int(move), int(gauge)),
    )


def _heading_of(gauge: Gauge) -> str:
    unit = "°" if gauge.kind in (HEEL, TRIM) else "m"
    return f"{gauge.name} ({unit})"


def corrections_to(listed: Condition, mass: float, center: Floats) -> tuple[dict[str, Any], ...]:
    """One item, if a forgotten part on board could explain the test.

    Otherwise one item takes the listed mass away and another adds the measured one, each at its own centre.
    That keeps the list's inertia, which a small mass far away would not.
    """
    hull = listed.hull
    added = mass - listed.mass
    low, high = hull.points.min(axis=0), hull.points.max(axis=0) + np.array([0, 0, hull.size / 2])
    moment = mass * center - listed.mass * listed.center_of_gravity
    if added > 0 and (added * low <= moment).all() and (moment <= added * high).all():
        pieces = {_NAME: (added, moment / added)}
    else:
        pieces = {
            f"{_NAME}, less the list": (-listed.mass, listed.center_of_gravity),
            f"{_NAME}, as measured": (mass, center),
        }
    items = []
    for name, (piece, place) in pieces.items():
        if round(piece, 2):
            position = (place.round(4) + 0.0).tolist()
            items.append({"name": name, "mass": round(piece, 2), "position": position, "correction": True})
    return tuple(items)


@dataclass(frozen=True, eq=False)
class _Gauges:
    readings: Readings
    points: Floats

    def at(self, places: Records) -> Floats:
        """What they show (move, gauge) at a `PLACE` for each move. A pendulum's zero is on the z axis."""
        up, columns = places["rotation"][:, 2], []
        for gauge in self.readings.gauges:
            if gauge.kind == FREEBOARD:
                arms = self.points[gauge.number - 1] - places["pivot"]
                columns.append(np.einsum("mx,mx->m", up, arms) + places["position"][:, 2])
            elif gauge.kind == PENDULUM:
                columns.append(-gauge.length * up[:, gauge.axis] / up[:, 2])
            elif gauge.kind == HEEL:
                columns.append(_heel(up))
            else:
                columns.append(_trim(up))
        return np.array(columns).T


class _Fit:
    """unknowns: the mass (kg), the x, y and z of its centre, and the zero of each pendulum (m).

    is_assumed: for the first three, whether the list's value counts as one more reading.
    """

    def __init__(self, body: FloatingBody, gauges: _Gauges, accuracy: Accuracy) -> None:
        self._body, self._gauges, self._accuracy = body, gauges, accuracy
        self._readings = readings = gauges.readings
        self._condition = condition = body.condition
        self._is_read = ~np.isnan(readings.values)
        self._pendulums = [index for index, gauge in enumerate(readings.gauges) if gauge.kind == PENDULUM]
        self._listed = np.array([condition.mass, *condition.center_of_gravity[:2]])
        sides = np.ptp(condition.hull.points, axis=0)
        self._listed_errors = np.array([LISTED_MASS_ERROR * condition.mass, *LISTED_PLACE_ERROR * sides[:2]])
        self._units = np.array([condition.mass, *[condition.hull.size] * (3 + len(self._pendulums))])
        self.deviations = np.array([accuracy.of(gauge) for gauge in readings.gauges])
        self.unknowns = self._first_guess()
        self._check_signs()
        self._linearise()
        self.is_assumed: Booleans = np.zeros(len(self._listed), dtype=bool)
        self._check_determined()

    def places(self, unknowns: Floats, weights: float = 1.0) -> Records:
        """A `PLACE` for each move. weights: a factor on the test weights."""
        condition = self._loaded(unknowns)
        masses = weights * self._readings.masses
        whole = unknowns[0] + masses.sum(axis=1)
        moments = unknowns[0] * unknowns[1:4] + np.einsum("mw,mwx->mx", masses, self._readings.positions)
        places = condition.start(np.eye(3)[None].repeat(len(whole), axis=0))
        search = condition.search(seeks_stable=True)._replace(most_turn=math.pi / 2)
        rests = condition.reloaded(
            whole, moments / whole[:, None], places, condition.free(ROLL, PITCH), search
        )
        return np.asarray(rests.places[:, 0])

    def shown(self, unknowns: Floats, weights: float = 1.0) -> Floats:
        shown = self._gauges.at(self.places(unknowns, weights))
        shown[:, self._pendulums] += unknowns[len(UNKNOWNS) :]
        return shown

    def improve(self) -> None:
        """The best unknowns for the covariance as it is, and then the covariance for those."""
        from scipy.optimize import least_squares

        whitening = self._whitening()

        def misses(scaled: Floats) -> Floats:
            try:
                return np.asarray(whitening @ self._misses(scaled * self._units))
            except (ConvergenceError, InputError):  # it sinks or capsizes, so the search takes a shorter step
                return np.full(len(whitening), np.nan)

        def slopes(scaled: Floats) -> Floats:
            return np.asarray(
                whitening @ self._with_assumed(self._slopes_at(scaled * self._units)) * self._units
            )

        lowest = np.array([1e-3, *[-np.inf] * (len(self._units) - 1)])
        start = self.unknowns / self._units
        best = least_squares(misses, start, slopes, (lowest, np.inf), x_scale=0.1, ftol=1e-6, xtol=1e-7)
        if not best.success:
            raise ConvergenceError(
                "No mass and centre of gravity fit these readings; check them, and the hull."
            )
        self.unknowns = best.x * self._units
        self._linearise()

    def covariance(self) -> Floats:
        """The covariance of the unknowns, for the errors as they are stated."""
        slopes = self._whitening() @ self._with_assumed(self._slopes) * self._units
        return np.asarray(np.linalg.inv(slopes.T @ slopes) * np.outer(self._units, self._units))

    def scatter(self) -> tuple[float | None, int]:
        """The root of χ² over its degrees of freedom, and those."""
        misses = self._whitening() @ self._misses(self.unknowns)
        freedom = len(misses) - len(self.unknowns)
        if freedom <= 0:
            return None, freedom
        return math.sqrt(misses @ misses / freedom), freedom

    def metacentric_height(self) -> tuple[float, Floats]:
        """The least GM without the test weights, and its slopes against the mass and the centre."""
        steps = -_STEP * np.diag(self._units)[: len(UNKNOWNS)]
        own, *others = (
            self._loaded(self.unknowns + step).afloat(np.eye(3)).least_metacentric_height
            for step in (0, *steps)
        )
        return own, (np.array(others) - own) / steps.diagonal()

    def held_by_lines(self) -> float:
        tied = self._loaded(self.unknowns)
        if not tied.ties:
            return 0.0
        # Its weight takes the place of their pull, so that the hull keeps its draft.
        free = replace(tied, mass=tied.displacement / tied.water.gravity, ties=(), pull=0.0)
        without, whole = (hull.afloat(np.eye(3)).metacentric_heights.diagonal() for hull in (free, tied))
        return float(np.abs(1 - without / whole).max())

    def check_result(self) -> None:
        """Refuse what no pontoon can be, and a test in which this one did not float freely."""
        hull = self._condition.hull
        mass, *center = self.unknowns[: len(UNKNOWNS)]
        if np.abs(center - hull.center).max() > 2 * hull.size:
            raise InputError(
                f"These readings would need {mass:.4g} kg with its centre at z = {center[2]:.3g} m, which "
                "cannot be. Check that they are for this hull, and check their units and the weights."
            )
        places = self.places(self.unknowns)[:, None]
        for boundary in boundaries_of(Assembly((self._body,))):
            clearances = boundary.clearance(places)
            if clearances.min() < 0:
                raise InputError(
                    f"{self._readings.places[clearances.argmin()]}: the pontoon reaches {boundary.kind} in "
                    "this move, so it does not float freely. Use lighter weights, or a place with more room."
                )

    def _loaded(self, unknowns: Floats) -> Condition:
        """A tied hull is settled anew, because a linear mooring has no load wherever the hull rests."""
        body = self._body
        mass, *center = unknowns[: len(UNKNOWNS)].tolist()
        if not self._condition.ties or body.loading is None:
            return replace(self._condition, mass=mass, center_of_gravity=np.array(center))
        tanks = [tank.model_copy(update={"position": None}) for tank in body.loading.tanks]
        with quietly():
            loading = Loading(mass=mass, center_of_gravity=center, tanks=tanks)
            return float_hull(body.hull, loading, body.site).condition

    def _first_guess(self) -> Floats:
        """Level, and stiff enough to carry every move. The list itself may capsize, if it is far out."""
        condition = self._condition
        masses = self._readings.masses.sum(axis=1)
        room = condition.hull.volume * condition.water.density - masses.max()
        if room <= 0:
            raise InputError(
                f"The test weights of {masses.max():.6g} kg would sink the hull; give them in kg."
            )
        mass = min(condition.mass, 0.8 * room)
        upright = replace(condition, mass=mass, ties=(), pull=0.0).afloat(np.eye(3)).immersion
        x, y, z = upright.to_hull(upright.centroid)
        unknowns = np.array(
            [mass, x, y, min(z, condition.center_of_gravity[2]), *[0.0] * len(self._pendulums)]
        )
        try:
            misses = self.shown(unknowns) - self._readings.values
        except ConvergenceError:
            raise InputError(
                "The test weights would capsize this hull, even with a low centre of gravity. Give their "
                "masses in kg, and their places in metres and in hull axes."
            ) from None
        unknowns[len(UNKNOWNS) :] = -np.nanmean(misses[:, self._pendulums], axis=0)
        return unknowns

    def _check_signs(self) -> None:
        shown = self.shown(self.unknowns)
        for index, gauge in enumerate(self._readings.gauges):
            pair = np.array([shown[:, index], self._readings.values[:, index]])[:, self._is_read[:, index]]
            if pair.std(axis=1).min() > 2 * self.deviations[index] and np.corrcoef(pair)[0, 1] < _AGAINST:
                raise InputError(f"{gauge.name} moves against the weights. {self._convention(gauge)}")

    def _convention(self, gauge: Gauge) -> str:
        if gauge.kind == FREEBOARD:
            x, y, _ = self._gauges.points[gauge.number - 1]
            advice = "check the order of the points, and the signs of the weights' places"
            return f"It is taken at x = {x:g} m, y = {y:g} m; {advice}."
        if gauge.kind == PENDULUM:
            return f"Its reading must grow when the bob moves towards +{'xy'[gauge.axis]}."
        return "Heel is positive when the +y side rises, and trim when the +x end sinks."

    def _check_determined(self) -> None:
        """What the readings leave less certain than a list is, is taken from the list too."""
        slopes = self._whitening() @ self._slopes * self._units
        # A trace of knowledge keeps what is not measured at all finite, and huge.
        deviations = np.sqrt(np.linalg.inv(slopes.T @ slopes + 1e-4 * np.eye(len(self._units))).diagonal())
        self.is_assumed = (deviations * self._units)[: len(self._listed)] > self._listed_errors
        slopes = self._whitening() @ self._with_assumed(self._slopes) * self._units
        if np.linalg.inv(slopes.T @ slopes + 1e-4 * np.eye(len(self._units)))[3, 3] > 1:
            raise InputError(
                "These readings cannot give the height of the centre of gravity. Move the weights across the "
                "hull until it heels by 2° or more, and read that heel in each move."
            )

    def _misses(self, unknowns: Floats) -> Floats:
        misses = (self.shown(unknowns) - self._readings.values)[self._is_read]
        return np.concatenate([misses, (unknowns[: len(self._listed)] - self._listed)[self.is_assumed]])

    def _with_assumed(self, slopes: Floats) -> Floats:
        return np.vstack([slopes, np.eye(len(self._listed), len(self._units))[self.is_assumed]])

    def _slopes_at(self, unknowns: Floats) -> Floats:
        """J, shape (reading, unknown)."""
        shown = self.shown(unknowns)
        steps = -_STEP * self._units
        changes = [
            (self.shown(unknowns + step) - shown)[self._is_read] for step in np.diag(steps)[: len(UNKNOWNS)]
        ]
        zeros = [self._of_gauge(index, 1.0) for index in self._pendulums]
        return np.column_stack([*(np.array(changes).T / steps[: len(UNKNOWNS)]).T, *zeros])

    def _of_gauge(self, index: int, values: Floats | float) -> Floats:
        """For each reading: those `values` if it is of that gauge, and otherwise zero."""
        table = np.zeros(self._is_read.shape)
        table[:, index] = values
        return np.asarray(table[self._is_read])

    def _linearise(self) -> None:
        """J and the vectors g of the shared errors, at the unknowns as they are."""
        accuracy, readings, unknowns = self._accuracy, self._readings, self.unknowns
        self._slopes, shown = self._slopes_at(unknowns), self.shown(unknowns)
        heavier = (self.shown(unknowns, 1 + _STEP) - shown)[self._is_read] / _STEP
        denser = -heavier - unknowns[0] * self._slopes[:, 0]  # that is as if all masses were smaller
        shared = [accuracy.weight_error * heavier, accuracy.density_error * denser]
        for index, gauge in enumerate(readings.gauges):
            if gauge.kind == PENDULUM:
                swing = shown[:, index] - shown[:, index].mean()
                shared.append(self._of_gauge(index, _PENDULUM_LENGTH_ERROR * swing))
            else:
                shared.append(self._of_gauge(index, self.deviations[index]))
        # A misplaced weight acts as a shift of the whole centre, in each move in which it stands there.
        moves = np.nonzero(self._is_read)[0]
        for masses, positions in zip(readings.masses.T, readings.positions.transpose(1, 0, 2), strict=True):
            for position in np.unique(positions[masses > 0], axis=0):
                shares = np.where((positions == position).all(axis=1), masses, 0.0) / unknowns[0]
                shared += list(accuracy.place_error * shares[moves] * self._slopes[:, 1:4].T)
        self._shared = np.array(shared).T

    def _whitening(self) -> Floats:
        """The matrix that makes the misses independent, and of unit size."""
        own = np.broadcast_to(self.deviations, self._is_read.shape)[self._is_read]
        covariance = np.diag(np.concatenate([own, self._listed_errors[self.is_assumed]]) ** 2)
        covariance[: len(own), : len(own)] += self._shared @ self._shared.T
        return np.linalg.inv(np.linalg.cholesky(covariance))


def _heel(up: Floats) -> Floats:
    return np.asarray(np.arctan2(up[:, 1], up[:, 2]))


def _trim(up: Floats) -> Floats:
    return np.asarray(np.arcsin(-up[:, 0]))


def _check_sizes(body: FloatingBody, points: Floats, readings: Readings) -> None:
    """A number without its unit is in metres, and one that was meant in millimetres is far too large."""
    hull, advice = body.condition.hull, "Give the unit in the column's heading."
    limits = []
    for gauge in readings.gauges:
        if gauge.kind == FREEBOARD and gauge.number > len(points):
            raise InputError(
                f"There is a {gauge.name}, but the deck edge has only {len(points)} points. List the points "
                "where the freeboards were read as stability.deck_edge."
            )
        if gauge.kind == FREEBOARD:
            limits.append(points[gauge.number - 1, 2] - hull.points[:, 2].min() + hull.size / 2)
        elif gauge.kind == PENDULUM:
            limits.append(gauge.length)
        else:
            limits.append(_STEEPEST)
    for index, where in enumerate(readings.places):
        for gauge, value, limit in zip(readings.gauges, readings.values[index], limits, strict=True):
            if abs(value) > limit:
                shown = f"{math.degrees(value):g}°" if gauge.kind in (HEEL, TRIM) else f"{value:g} m"
                raise InputError(f"{where}: {gauge.name} is {shown}, which is too much. {advice}")
        reach = np.abs(readings.positions[index] - hull.center)[readings.masses[index] > 0].max(initial=0)
        if reach > 2 * hull.size:
            raise InputError(f"{where}: a weight stands {reach:.4g} m from the middle of the hull. {advice}")
