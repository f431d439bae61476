"""The second-order forces of pairs of waves, on one mesh."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from hydro.bem.engines import medium_for, problem_for
from hydro.bem.fast import engine
from hydro.bem.field.control import ControlSurface, squared_velocity, with_exact_turning
from hydro.bem.field.far import momentum_drift
from hydro.bem.field.flow import Flow, MotionOf, motion_in
from hydro.bem.field.media import AnyPotentials
from hydro.bem.field.near import flows_on_bodies, quadratic_forces
from hydro.bem.second_order.annuli import Annuli
from hydro.bem.second_order.interpolation import Flows, interpolated
from hydro.bem.second_order.potential import SecondOrderPotential, Wave
from hydro.coefficients.setup import Setup
from hydro.core.arrays import Booleans, Complexes, Floats, Integers
from hydro.core.progress import task
from hydro.core.rigid_body import DOFS, HORIZONTAL
from hydro.core.threads import thread_pool
from hydro.geometry.elements import CurvedPanels
from hydro.meshing.curved_triangles import Triangles
from hydro.meshing.free_surface import Disc

# What is found for each pair. The last is the mean drift, with its horizontal modes by momentum.
RESULTS = ("whole", "quadratic", "motion", "potential", "free_surface", "drift")
WHOLE, QUADRATIC, MOTION, POTENTIAL, FREE_SURFACE, DRIFT = range(len(RESULTS))

_SAME = 1e-9  # of the highest frequency: two that are nearer than this are solved as one
_BATCH = 8  # frequencies at a time
# Of the tolerance: the accuracy of the flows between frequencies at order 4, and what each order leaves of
# that. So the change between two orders includes this error.
_ACCURACY, _GAIN = 1.0, 0.6
_USUAL_SAMPLES = 50  # frequencies, at most, at which the flows are evaluated
_SAMPLE_WORK = 4  # of evaluating a flow, in solves
# For each pair of a sampled point and a node; and for each wave at a point of the disc, and of the hull.
_KEPT_BYTES, _DISC_BYTES, _HULL_BYTES = 12, 150, 400


@dataclass(frozen=True, eq=False)
class Pairs:
    """Pairs of the frequencies `omega`.

    first, second: the places of the higher one and of the lower one. sign: 1 for a sum, -1 for a difference.
    """

    omega: Floats
    first: Integers
    second: Integers
    sign: Integers

    @classmethod
    def of(cls, omega: Floats, signs: Sequence[int]) -> "Pairs":
        first, second = np.tril_indices(len(omega))
        kinds = len(signs)
        return cls(omega, np.tile(first, kinds), np.tile(second, kinds), np.repeat(signs, len(first)))

    def __len__(self) -> int:
        return len(self.sign)

    @property
    def combined(self) -> Floats:
        """The frequency of each pair's force."""
        return np.asarray(self.omega[self.first] + self.sign * self.omega[self.second])

    def subset(self, chosen: Booleans) -> "Pairs":
        """The chosen pairs, with only the frequencies that they use."""
        used, places = np.unique([self.first[chosen], self.second[chosen]], return_inverse=True)
        first, second = places.reshape(2, -1)
        return Pairs(self.omega[used], first, second, self.sign[chosen])

    def frequencies(self) -> tuple[Floats, Integers]:
        """The frequencies of the waves and of their forces, rising; and the place of each pair's force.

        A steady force has the place -1.
        """
        frequencies = np.concatenate([self.omega, self.combined])
        order = np.argsort(frequencies, kind="stable")
        groups = np.empty(len(order), dtype=int)
        groups[order] = np.cumsum(np.diff(frequencies[order], prepend=0) > _SAME * self.omega[-1]) - 1
        # The first of a group is the waves' own frequency, if it has one.
        distinct = frequencies[np.unique(groups, return_index=True)[1]]
        return distinct[distinct > 0], groups[len(self.omega) :]

    def work(self) -> int:
        """The work of all the pairs, as a number of solves of one frequency."""
        count = min(len(self.frequencies()[0]), _USUAL_SAMPLES)
        return max(count, len(self.omega)) + _SAMPLE_WORK * count


class PairsOnMesh:
    """Solves the first-order flows once, and then gives the forces. No `motion_of` holds the body still."""

    def __init__(
        self,
        setup: Setup,
        motion_of: MotionOf | None,
        panels: CurvedPanels,
        disc: Disc,
        triangles: Triangles,
        pairs: Pairs,
    ) -> None:
        self._pairs, self._water = pairs, setup.domain.water
        self._frequencies, self._places = pairs.frequencies()
        medium, order, water = medium_for(setup), panels.hull.order, self._water
        surface, self._solve = medium.solver(problem_for(setup, panels, setup.solved_point))
        potentials = self._solve(pairs.omega.tolist())
        motion = motion_in(setup, surface, potentials, motion_of)
        self._flow = Flow(setup, medium, panels, surface, potentials, motion)
        ((self._body, on_hull),) = flows_on_bodies(self._flow)
        self._on_hull = with_exact_turning(self._body, on_hull, water.density)

        self._control = ControlSurface(self._flow, self._body, disc, triangles, self._frequencies[-1])
        self._potential = SecondOrderPotential(self._flow, self._control)
        self._annuli = Annuli(surface, water, disc, order, self._frequencies[0])
        self._accuracy = _ACCURACY * min(setup.solver.tolerance, 0.03) * _GAIN ** (order - 4)
        # What makes the flows of the modes and of the headings alike in size.
        lever = disc.reach + float(np.linalg.norm(self._body.pivot - self._body.reference_point))
        of_waves = np.full(len(setup.headings), surface.draft / (water.density * water.gravity))
        self._scales = np.r_[np.repeat([1, 1 / lever], 3), of_waves]

    def forces(self) -> Complexes:
        """The forces about the reference point, shape (pair, result, heading, mode)."""
        pairs, frequencies, headings = self._pairs, self._frequencies, len(self._flow.setup.headings)
        forces = np.zeros((len(pairs), len(RESULTS), headings, len(DOFS)), dtype=complex)
        is_low = frequencies <= pairs.omega[-1]
        with task(f"Pairs of waves on {self._flow.panels.count:,} nodes", len(frequencies)) as advance:
            low = interpolated(partial(self._sampled, headings), frequencies[is_low], self._accuracy)
            waves = self._waves(low)
            self._add_quadratic(forces, waves)
            by_sign = {1: waves, -1: [wave.conjugate() for wave in waves]}
            high = interpolated(partial(self._sampled, 0), frequencies[~is_low], self._accuracy)
            for flows, places in ((low, np.flatnonzero(is_low)), (high, np.flatnonzero(~is_low))):
                for start in range(0, len(places), _BATCH):
                    batch = places[start : start + _BATCH]
                    self._add_potential(forces, by_sign, flows, batch[np.isin(batch, self._places)])
                    for _ in batch:
                        advance()
        forces[:, WHOLE] = forces[:, QUADRATIC] + forces[:, MOTION] + forces[:, POTENTIAL]
        return forces

    def _sampled(self, headings: int, omega: Floats) -> Complexes:
        """The flows of the modes and of so many headings, shape (omega, flow, value).

        The values are the strengths on the hull, and then the potentials at the nodes round it.
        """
        solved = dict(zip(self._pairs.omega, self._flow.potentials, strict=True))
        missing = [frequency for frequency in omega.tolist() if frequency not in solved]
        solved |= dict(zip(missing, self._solve(missing), strict=True))
        scales = self._scales[: len(DOFS) + headings]

        def sample(potentials: AnyPotentials) -> Complexes:
            weights = np.eye(len(potentials.offsets), len(scales)) * scales
            strengths = potentials.strengths(self._flow.surface, weights)
            near = self._control.probe.potentials(potentials.omega, strengths)
            return np.hstack([strengths.reshape(-1, len(scales)).T, near.reshape(len(scales), -1)])

        with thread_pool() as workers:
            return np.array(workers.map(sample, [solved[frequency] for frequency in omega.tolist()]))

    def _split(self, flows: Complexes) -> tuple[Complexes, Complexes]:
        """Split flows into their strengths (2, image, node, flow) and potentials (flow, image, node)."""
        surface = self._flow.surface
        strengths, near = np.split(flows, [2 * surface.copies * surface.size], axis=1)
        copies, count = surface.copies, len(flows)
        return strengths.T.reshape(2, copies, -1, count), near.reshape(count, copies, -1)

    def _waves(self, flows: Flows) -> list[Wave]:
        flow, omega = self._flow, self._pairs.omega

        def wave(place: tuple[int, Complexes]) -> Wave:
            index, causes = place
            to_potential = 1 / (1j * omega[index] * self._water.density)
            near = self._split((to_potential * flow.weights[index].T / self._scales) @ causes)[1]
            outer = self._annuli.field(float(omega[index]), to_potential * flow.strengths[index])
            return self._potential.wave(self._on_hull.map(lambda values: values[index]), near, outer)

        waves = []
        for start in range(0, len(omega), _BATCH):
            causes = flows(omega[start : start + _BATCH])
            with thread_pool() as workers:
                waves += workers.map(wave, enumerate(causes, start))
        return waves

    def _add_potential(
        self, forces: Complexes, waves: dict[int, list[Wave]], flows: Flows, places: Integers
    ) -> None:
        """Add the potential's part to the pairs whose forces have the frequencies at those places.

        waves: by the sign of a pair.
        """
        pairs = self._pairs

        def add(job: tuple[int, Complexes]) -> None:
            place, causes = job
            strengths, near = self._split(causes[: len(DOFS)] / self._scales[: len(DOFS), None])
            outer = self._annuli.field(float(self._frequencies[place]), strengths)
            chi = self._potential.assisting(strengths[1, *self._flow.places].T, near, outer)
            for row in np.flatnonzero(self._places == place):
                first, second = waves[1][pairs.first[row]], waves[pairs.sign[row]][pairs.second[row]]
                of_hull, of_surface = self._potential.forces(first, second, chi)
                forces[row, POTENTIAL], forces[row, FREE_SURFACE] = of_hull + of_surface, of_surface

        if len(places):
            jobs = zip(places.tolist(), flows(self._frequencies[places]), strict=True)
            with thread_pool() as workers:
                workers.map(add, jobs)

    def _add_quadratic(self, forces: Complexes, waves: Sequence[Wave]) -> None:
        """The parts that the first-order flow gives by itself."""
        pairs, body = self._pairs, self._control.body

        def fluxes_at(heading: int) -> Complexes:
            gradients = np.array([wave.gradients[heading] for wave in waves])
            return self._control.fluxes(gradients, np.concatenate([gradients, gradients.conj()]))

        with thread_pool() as workers:
            fluxes = np.stack(workers.map(fluxes_at, range(forces.shape[2])), axis=2)
        on_hull = self._on_hull._replace(line_pressure=np.array([wave.hull.line_pressure for wave in waves]))
        rows = on_hull.map(lambda values: values[:, None])
        columns = on_hull.map(lambda values: values[None])
        of_sums, of_differences = np.split(fluxes, 2, axis=1)
        for sign, others, flux in ((1, columns, of_sums), (-1, columns.conjugate(), of_differences)):
            squared = squared_velocity(rows, others, flux)
            parts = np.array(quadratic_forces(body, rows, others, squared, self._water))
            chosen = pairs.sign == sign
            first, second = pairs.first[chosen], pairs.second[chosen]
            swapped = parts[:, second, first] if sign > 0 else parts[:, second, first].conj()
            both = body.about_reference_point(parts[:, first, second] + swapped) / 4
            forces[chosen, QUADRATIC], forces[chosen, MOTION] = both
        is_steady = pairs.combined == 0
        if is_steady.any():
            drift = forces[is_steady, QUADRATIC] + forces[is_steady, MOTION]
            drift[..., HORIZONTAL] = momentum_drift(self._flow)[pairs.first[is_steady], :, 0]
            forces[is_steady, DRIFT] = drift


def memory_needed(setup: Setup, panels: CurvedPanels, triangles: Triangles) -> float:
    """Bytes: the engine's matrices, the integrals kept for the surface, and the flows at all frequencies."""
    nodes, points = triangles.counts(panels.hull.order)
    size, headings = len(panels.hull) + len(panels.lid), len(setup.headings)
    kept = _KEPT_BYTES * panels.copies * nodes * size
    samples = 2 * 16 * _USUAL_SAMPLES * (len(DOFS) + headings) * panels.copies * (nodes + 2 * size)
    of_one_wave = _DISC_BYTES * panels.copies * points + _HULL_BYTES * panels.count
    return engine.memory_needed(panels) + kept + samples + len(setup.omega) * headings * of_one_wave
