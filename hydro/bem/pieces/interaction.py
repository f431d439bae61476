"""The system of equations that ties the pieces together.

Each piece's unknowns are the amplitudes a of its few patterns of incoming flow. With B_ij, the patterns that
the flows of piece j make on piece i, and the state x_j = (a_j, its plane waves, its motions),

    a_i = Σ_j B_ij·x_j.

The system holds only the real part of the Green function. Its causes are the modes, and then the real and the
imaginary part of plane waves: first the incident ones, and then those that carry the imaginary part of G.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from hydro.bem.fast.green import wave_table
from hydro.bem.pieces.scatterer import Answers, Frequency, Reading, Scatterer
from hydro.bem.problem import Problem
from hydro.core.arrays import Complexes, Floats, Inexact, Integers
from hydro.core.errors import InputError
from hydro.core.memory import memory_allowed, shortage_for_floats
from hydro.core.threads import ThreadPool
from hydro.core.waves import wavenumber
from hydro.geometry.pieces import Pieces, headings_and_places

_NEAR = 2.0  # radii of a shape: the widest gap to a piece that is near
# The candidates for samples, from the pieces of one shape: of all near ones, of all far ones, and of each.
_MOST_NEAR_NODES, _MOST_FAR_NODES, _FEWEST_NODES = 20_000, 2_000, 6
_MOST_FAR_LINKS = 1_000
_BATCH = 16  # pieces whose plane waves enter the system in one product


@dataclass(frozen=True, eq=False)
class Moving:
    """The modes that move one piece, and the shares (motion, mode) of its shape's motions in them."""

    modes: Integers
    shares: Floats


class Layout:
    """The pieces and their shapes, with all that no frequency changes.

    headings, middles: of each piece, in rad and as x + iy (m). span: at most, between two nodes (m).
    """

    def __init__(self, problem: Problem, pieces: Pieces, accuracy: float, workers: ThreadPool) -> None:
        self.problem, self.pieces, self.accuracy = problem, pieces, accuracy
        self.scatterers = [Scatterer(shape, problem.water.depth, workers) for shape in pieces.shapes]
        self.headings, origins = headings_and_places(pieces.placements)
        middles = np.array([complex(*scatterer.middle[:2]) for scatterer in self.scatterers])
        self.middles = origins + middles[pieces.kinds] * np.exp(1j * self.headings)
        widest = max(scatterer.surface.span for scatterer in self.scatterers)
        self.span = widest + math.hypot(np.ptp(self.middles.real), np.ptp(self.middles.imag))
        self.moving = self._moving_modes()
        for kind in range(len(self.scatterers)):
            self._surround(kind)

    def frequency(self, omega: float, margin: float = 0.0) -> Frequency:
        """The Green function at `omega` (rad/s; also 0 or inf), out to a `margin` (m) beyond the pieces."""
        water = self.problem.water
        nu, k, table = omega**2 / water.gravity, 0.0, None
        if 0 < omega < math.inf:
            k = float(wavenumber(omega, water.depth, water.gravity))
        if k or math.isfinite(water.depth):
            draft = max(scatterer.surface.draft for scatterer in self.scatterers)
            detail = min(scatterer.surface.span for scatterer in self.scatterers)
            table = wave_table(nu, water.depth, self.span + margin, draft, detail=detail)
        return Frequency(nu, k, water.depth, table)

    def wave_shares(self, k: float, directions: Floats) -> list[Floats]:
        """For each piece, the shares of its own plane waves in the real and imaginary part of each wave."""
        if not k:
            return [np.empty((0, 0))] * len(self.middles)
        phases = np.exp(1j * k * (self.middles[:, None] * np.exp(-1j * directions)).real)
        known: dict[tuple[int, float], Inexact] = {}
        shares = []
        for kind, heading, phase in zip(self.pieces.kinds, self.headings, phases, strict=True):
            if (kind, heading) not in known:
                known[kind, heading] = self.scatterers[kind].wave_shares(k, directions - heading).T
            shares.append(np.ascontiguousarray(known[kind, heading] * phase).view(float))
        return shares

    def _moving_modes(self) -> list[Moving]:
        problem, pieces, moving = self.problem, self.pieces, []
        points = problem.modes.of_bodies(problem.reference_point)
        for kind, placement, body in zip(pieces.kinds, pieces.placements, pieces.body_numbers, strict=True):
            scatterer = self.scatterers[kind]
            centers = placement.to_shared(scatterer.centers)
            normals = scatterer.normals @ placement.rotation.T
            speeds = np.zeros((len(centers), np.count_nonzero(problem.modes.owners == body)))
            on_hull = scatterer.on_hull
            speeds[on_hull] = problem.modes.of_body(body).normal_velocities(
                centers[on_hull], normals[on_hull], points[body], np.zeros(on_hull.sum(), dtype=np.int64)
            )
            is_moved = speeds.any(axis=0)
            modes = np.flatnonzero(problem.modes.owners == body)[is_moved]
            moving.append(Moving(modes, scatterer.spanned(speeds[:, is_moved])))
        # A later piece may have added motions to its shape.
        for piece, kind in enumerate(pieces.kinds):
            shares = moving[piece].shares
            added = self.scatterers[kind].motions.shape[1] - len(shares)
            moving[piece] = Moving(moving[piece].modes, np.pad(shares, [(0, added), (0, 0)]))
        return moving

    def _surround(self, kind: int) -> None:
        """Give a shape the nodes of all that lies round any of its pieces."""
        links, target, random = self.pieces.links, self.scatterers[kind], np.random.default_rng(0)
        points, areas = [np.empty((0, 3))], [np.empty(0)]
        for other, source in enumerate(self.scatterers):
            chosen = links.between(other, kind)
            middles = links.seen_from_target(chosen, source.middle[None])[:, 0]
            gaps = np.linalg.norm(middles - target.middle, axis=1) - source.radius - target.radius
            is_near = gaps < _NEAR * max(source.radius, target.radius)
            far = chosen[~is_near][np.argsort(gaps[~is_near], kind="stable")[:_MOST_FAR_LINKS]]
            nodes = random.permutation(np.flatnonzero(source.on_hull))
            for some, most in ((chosen[is_near], _MOST_NEAR_NODES), (far, _MOST_FAR_NODES)):
                taken = nodes[: max(most // max(len(some), 1), _FEWEST_NODES)]
                points.append(links.seen_from_target(some, source.centers[taken]).reshape(-1, 3))
                areas.append(np.tile(source.areas[taken], len(some)))
        largest = max(source.areas.sum() for source in self.scatterers)
        target.surround(np.concatenate(points), np.concatenate(areas), largest, self.accuracy)


class Interaction:
    """The solution at one frequency, for the problem's headings and for some more `directions` (rad).

    answers: of each shape. shares: as `Layout.wave_shares`.
    amplitudes: of each piece, shape (pattern, cause).
    """

    def __init__(self, layout: Layout, frequency: Frequency, directions: Floats, workers: ThreadPool) -> None:
        self.layout, self.frequency, accuracy = layout, frequency, layout.accuracy
        if len(layout.scatterers) < workers.size:
            self.answers = [Answers(shape, frequency, accuracy, workers) for shape in layout.scatterers]
        else:
            self.answers = workers.map(
                lambda shape: Answers(shape, frequency, accuracy, ThreadPool()), layout.scatterers
            )
        headings = layout.problem.headings if frequency.has_waves else np.empty(0)
        self.shares = layout.wave_shares(frequency.k, np.r_[headings, directions])
        self._mode_count, self._incident_count = len(layout.problem.modes), 2 * len(headings)
        self._incident = slice(self._mode_count, self._mode_count + self._incident_count)
        self._radiating = slice(self._incident.stop, None)
        self.amplitudes = self._solved(workers)

    def outputs(self) -> Floats:
        """For each cause, ∫ normal·φ dS of each mode, and then what all the pieces radiate into each wave."""
        outputs = np.zeros((self.amplitudes[0].shape[1],) * 2)
        radiated = []
        for piece, kind in enumerate(self.layout.pieces.kinds):
            answer, moving, share = self.answers[kind], self.layout.moving[piece], self.shares[piece]
            rows = np.vstack([answer.radiated, moving.shares.T @ answer.forces])
            made = rows[:, : answer.rank] @ self.amplitudes[piece]
            made[:, self._incident] += rows[:, answer.of_incident] @ share[:, : self._incident_count]
            made[:, self._radiating] += rows[:, answer.of_waves] @ share[:, self._incident_count :]
            made[:, moving.modes] += rows[:, answer.of_motions] @ moving.shares
            radiated.append(made[: len(share)])
            outputs[moving.modes] += made[len(share) :]
        outputs[self._mode_count :] = np.vstack(self.shares).T @ np.vstack(radiated)
        return outputs

    def undisturbed(self) -> Floats:
        """∫ normal·Ψ dS of each mode, for the real and the imaginary part Ψ of each incident wave."""
        count = self._incident_count
        forces = np.zeros((self._mode_count, count))
        layout = self.layout
        for kind, moving, share in zip(layout.pieces.kinds, layout.moving, self.shares, strict=True):
            forces[moving.modes] += moving.shares.T @ self.answers[kind].undisturbed @ share[:, :count]
        return forces

    def states(self, causes: Complexes) -> list[Complexes]:
        """The state of each piece, (cause of its `Answers`, flow), in flows of these causes (cause, flow)."""
        states = []
        for amplitudes, share, moving in zip(self.amplitudes, self.shares, self.layout.moving, strict=True):
            radiating = share[:, self._incident_count :] @ causes[self._radiating]
            incident = share[:, : self._incident_count] @ causes[self._incident]
            motions = moving.shares @ causes[moving.modes]
            states.append(np.vstack([amplitudes @ causes, radiating, incident, motions]))
        return states

    def strips(self, readings: Sequence[Reading], workers: ThreadPool) -> Iterator[tuple[int, Floats]]:
        """For each piece j its number, and B_ij of all pieces i, one below the other.

        readings: one for each shape.
        """
        pieces = self.layout.pieces
        sizes = np.array([len(reading.matrix) for reading in readings])[pieces.kinds]
        targets = np.repeat(np.arange(len(sizes)), sizes)
        within = np.arange(sizes.sum()) - (np.cumsum(sizes) - sizes)[targets]
        for kind in range(len(self.answers)):
            effects, first_rows = self._effects(kind, readings, workers)
            for piece in np.flatnonzero(pieces.kinds == kind).tolist():
                yield piece, effects[first_rows[pieces.links.of_pairs[piece]][targets] + within]

    def _solved(self, workers: ThreadPool) -> list[Floats]:
        """Assemble and solve the system. It gives the amplitudes of each piece."""
        kinds, mode_count = self.layout.pieces.kinds, self._mode_count
        starts = np.r_[0, np.cumsum([self.answers[kind].rank for kind in kinds])]
        size, cause_count = int(starts[-1]), mode_count + self.shares[0].shape[1]
        _check_memory(bytes_of_system(size, cause_count), len(kinds))
        matrix, right = np.empty((size, size), order="F"), np.zeros((size, cause_count), order="F")
        by_waves, shares = [], []
        readings = [answers.reading for answers in self.answers]
        for done, (piece, strip) in enumerate(self.strips(readings, workers), 1):
            source, moving = self.answers[kinds[piece]], self.layout.moving[piece]
            np.negative(strip[:, : source.rank], out=matrix[:, starts[piece] : starts[piece + 1]])
            right[:, moving.modes] += strip[:, source.of_motions] @ moving.shares
            incident, radiating = np.split(self.shares[piece], [self._incident_count], axis=1)
            right[:, self._incident] += strip[:, source.of_incident] @ incident
            by_waves.append(strip[:, source.of_waves])
            shares.append(radiating)
            if done % _BATCH == 0 or done == len(kinds):
                right[:, self._radiating] += (np.vstack(shares).T @ np.hstack(by_waves).T).T
                by_waves, shares = [], []
        np.fill_diagonal(matrix, 1)

        def solved(_: None) -> Floats:
            factors, pivots, _ = lapack.dgetrf(matrix, overwrite_a=True)
            return np.asarray(lapack.dgetrs(factors, pivots, right, overwrite_b=True)[0])

        (amplitudes,) = workers.map(solved, [None])  # a single job gets all the threads
        return np.split(amplitudes, starts[1:-1])

    def _effects(
        self, kind: int, readings: Sequence[Reading], workers: ThreadPool
    ) -> tuple[Floats, Integers]:
        """B of all the links from one shape, one below the other; and each link's first row.

        The last link, number -1, is from a piece to itself. Its rows are zeros.
        """
        links, source = self.layout.pieces.links, self.answers[kind]
        groups = [links.between(kind, other) for other in range(len(readings))]
        sizes = np.zeros(len(links) + 1, dtype=np.int64)
        for chosen, reading in zip(groups, readings, strict=True):
            sizes[chosen] = len(reading.matrix)
        sizes[-1] = len(readings[kind].matrix)
        first_rows, effects = np.cumsum(sizes) - sizes, np.zeros((sizes.sum(), source.double.shape[1]))

        def fill(job: tuple[Integers, Reading]) -> None:
            chosen, reading = job
            fields = source.fields(links.seen_from_source(chosen, reading.points).reshape(-1, 3))
            read = reading.matrix @ fields.reshape(len(chosen), len(reading.points), -1)
            first = first_rows[chosen[0]]
            effects[first : first + sizes[chosen].sum()] = np.concatenate(read)

        jobs = []
        for chosen, reading in zip(groups, readings, strict=True):
            step = max(source.scatterer.block_size // len(reading.points), 1)
            jobs += [(chosen[start : start + step], reading) for start in range(0, len(chosen), step)]
        workers.map(fill, jobs)
        return effects, first_rows


def bytes_of_system(unknowns: int, cause_count: int) -> float:
    return 8 * unknowns * (unknowns + 3 * cause_count)


def _check_memory(needed: float, count: int) -> None:
    if needed > (allowed := memory_allowed()):
        shortage = shortage_for_floats(count, needed, allowed)
        raise InputError(
            f"the {count} floats lie so close together that they {shortage}. "
            "A larger solver.tolerance also needs less."
        )
