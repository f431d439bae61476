"""The flows on all the nodes of many pieces, and the mean forces between the pieces.

A flow is spread over the nodes only when it is known how the bodies move. All the modes of all the bodies
on all the nodes would not fit into memory.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import cho_solve

from hydro.bem.fast.surface import Boundary
from hydro.bem.fast.waves import travelling_waves
from hydro.bem.pieces.interaction import Interaction, Layout
from hydro.bem.pieces.scatterer import Answers, Reading, Samples, skeleton_of
from hydro.bem.problem import Solution
from hydro.core.arrays import Complexes, Floats, Inexact
from hydro.core.threads import thread_pool
from hydro.geometry.panels import nearest

_STEP = 0.02  # of the least distance to another piece, or of 1/k
_FINEST = 1e-5  # accuracy; a closer fit needs sources so strong that they magnify the error of quadrature
_RING = 3.0  # radii of a shape: sample sources at this distance give the waves that arrive from afar


class WholeSurface:
    """All the pieces as one boundary, which has the hulls of all of them before the lids."""

    def __init__(self, layout: Layout) -> None:
        self.boundary = Boundary(layout.pieces.unfolded(), with_gaps=False)
        self._kinds, self._rows = layout.pieces.kinds, []
        for shape, scatterer in zip(layout.pieces.shapes, layout.scatterers, strict=True):
            whole = shape.unfolded()
            self._rows.append([nearest(scatterer.centers, part.centers) for part in (whole.hull, whole.lid)])

    def gathered(self, of_pieces: list[Complexes]) -> Complexes:
        """Join the values (node, ...) on each piece into those on the whole boundary."""
        pairs = list(zip(self._kinds, of_pieces, strict=True))
        return np.concatenate([values[self._rows[kind][part]] for part in (0, 1) for kind, values in pairs])


@dataclass(frozen=True, eq=False)
class PiecesPotentials:
    """The solution at one frequency, which the fields read as they read `Potentials`.

    causes: those of the interaction in the flow of each mode and each heading.
    """

    forces: Solution
    interaction: Interaction
    causes: Complexes
    whole: WholeSurface

    @property
    def omega(self) -> float:
        return self.forces.omega

    @property
    def mode_count(self) -> int:
        return len(self.forces.radiation)

    @property
    def offsets(self) -> Floats:
        return np.zeros(self.causes.shape[1])

    @property
    def incident(self) -> Inexact:
        """The incident pressure, shape (image, node, heading)."""
        surface, problem = self.whole.boundary, self.interaction.layout.problem
        water, k = problem.water, self.interaction.frequency.k
        values, _ = travelling_waves(surface.centers, surface.normals, k, problem.headings, water.depth)
        return surface.as_load(water.density * water.gravity * values)

    def solution(self, surface: Boundary, density: float) -> Solution:
        return self.forces

    def strengths(self, surface: Boundary, weights: Inexact) -> Inexact:
        """As in `Potentials`, for flows that hold the `weights` (cause, flow); (2, image, node, flow)."""
        answers = [self.interaction.answers[kind] for kind in self.interaction.layout.pieces.kinds]
        pairs = list(zip(answers, self.interaction.states(self.causes @ weights), strict=True))
        single = self.whole.gathered([answer.single @ state for answer, state in pairs])
        double = self.whole.gathered([answer.double @ state for answer, state in pairs])
        return np.array([single, double])[:, None]

    def pulls(self, weights: Complexes, centers: Floats) -> Floats:
        """Re B(∇q*) as in `field/far.py`, for the real part of G from all other pieces; (flow, body, 3).

        On a piece, q is a sum of the fields of sample sources. To move the piece in those is to move the
        samples the other way, in the piece's own field.
        """
        interaction, layout = self.interaction, self.interaction.layout
        states = interaction.states(self.causes @ weights)
        with thread_pool() as workers:
            readings, slopes = zip(*map(self._slopes, interaction.answers), strict=True)
            arriving = sum(strip @ states[piece] for piece, strip in interaction.strips(readings, workers))
        sizes = [len(readings[kind].matrix) for kind in layout.pieces.kinds]
        pulls = np.zeros((weights.shape[1], len(centers), 3))
        for piece, values in enumerate(np.split(arriving, np.cumsum(sizes)[:-1])):
            own_slopes = slopes[layout.pieces.kinds[piece]] @ states[piece]
            along, across, moment = (own_slopes * values.conj()).real.sum(axis=1)
            body = layout.pieces.body_numbers[piece]
            force = (along + 1j * across) * np.exp(1j * layout.headings[piece])
            arm = layout.middles[piece] - complex(*centers[body, :2])
            moment = moment + (arm.conjugate() * force).imag
            pulls[:, body] += np.column_stack([force.real, force.imag, moment])
        return pulls / (4 * np.pi)

    def _slopes(self, answers: Answers) -> tuple[Reading, Floats]:
        """A skeleton, and B(∇v) of the field v that is 1 at one node of it; shape (3, node, cause)."""
        scatterer, frequency = answers.scatterer, self.interaction.frequency
        count, distance = scatterer.direction_count(frequency.k), _RING * scatterer.radius
        angles = 2 * np.pi * np.arange(count) / count
        circle = np.column_stack([np.cos(angles), np.sin(angles), np.zeros(count)])
        ring = distance * circle + scatterer.middle
        ring[:, 2] = scatterer.centers[scatterer.on_hull, 2].max()
        from_afar = Samples(ring, np.full(count, scatterer.areas.sum() / count), np.full(count, distance))
        samples = scatterer.samples.joined(from_afar)
        wider = self.interaction.layout.frequency(self.omega, margin=2 * distance)
        fields = scatterer.source_fields(scatterer.by_nodes(wider, samples.points))
        weights = samples.weights(scatterer.radius, frequency.k)
        accuracy = max(self.interaction.layout.accuracy, _FINEST)
        spanning, nodes = skeleton_of(fields * weights, scatterer.norms, accuracy)
        sources = cho_solve((spanning[nodes], True), fields[nodes] * weights**2)

        step = _STEP * min(samples.distances.min(), 1 / frequency.k)
        arms, turn = (samples.points - scatterer.middle)[:, :2] @ [1, 1j], step / scatterer.radius
        slopes = []
        for shift, angle, width in ((step, 0, step), (1j * step, 0, step), (0, turn, turn)):
            sides = []
            for sign in (-1, 1):
                plan = arms * np.exp(1j * sign * angle) + sign * shift + complex(*scatterer.middle[:2])
                moved = np.column_stack([plan.real, plan.imag, samples.points[:, 2]])
                single, double = scatterer.integrals(wider, moved)
                sides.append(single @ answers.single + double @ answers.double)
            slopes.append(sources @ (sides[0] - sides[1]) / (2 * width))
        return Reading(scatterer.targets[nodes], np.eye(len(nodes))), np.array(slopes)
