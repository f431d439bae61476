"""The whole flow on one mesh, with the bodies moving in it, and its refinement."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress

import numpy as np

from hydro.bem.blocks import Values
from hydro.bem.discretisations import Discretisation, discretisation_for
from hydro.bem.engines import medium_for, method_for, problem_for, unrefined_panels
from hydro.bem.fast.surface import Boundary
from hydro.bem.field.media import AnyPotentials, Medium
from hydro.bem.problem import Wetted
from hydro.bem.refinement.irregular import BARE_UP_TO, lid_needed_from
from hydro.bem.refinement.measurement import Measured, Measurement
from hydro.bem.refinement.sequence import MeshSequence
from hydro.coefficients.setup import Setup
from hydro.core.arrays import Booleans, Complexes, Floats, Inexact, Integers
from hydro.core.modes import Transfer
from hydro.core.progress import task
from hydro.core.threads import serial_blas
from hydro.geometry.calculus import Calculus, calculus_on
from hydro.geometry.elements import CurvedPanels, Elements
from hydro.geometry.mesh import Mesh
from hydro.geometry.panels import Panels, nearest

# From frequencies, A + iB/ω and the excitation to the motions (omega, heading, mode), all about the bodies'
# reference points.
MotionOf = Callable[[Floats, Complexes, Complexes], Complexes]

_VALUES_AT_A_TIME = 3_000_000  # on the panels


@dataclass(frozen=True, eq=False)
class Flow:
    """The flow on one mesh at some frequencies. Pressures are in Pa per unit amplitude of the excitation.

    motion: of the bodies, shape (omega, heading, mode).
    """

    setup: Setup
    medium: Medium
    panels: Panels | CurvedPanels
    surface: Boundary
    potentials: Sequence[AnyPotentials]
    motion: Complexes

    @property
    def omega(self) -> Floats:
        return np.array([potentials.omega for potentials in self.potentials])

    @cached_property
    def hull(self) -> Mesh | Elements:
        """The whole wetted surface."""
        return self.panels.unfolded().hull

    @cached_property
    def calculus(self) -> Calculus:
        return calculus_on(self.hull)

    @cached_property
    def places(self) -> tuple[Integers, Integers]:
        """The image and the panel, in `surface`, of each of the hull's panels."""
        own = self.surface.centers[:, self.surface.hull]
        return np.divmod(nearest(own.reshape(-1, 3), self.hull.centers), own.shape[1])

    @cached_property
    def weights(self) -> Complexes:
        """How much of each cause a heading's pressure holds, shape (omega, cause, heading)."""
        setup, headings = self.setup, self.motion.shape[1]
        radiated = (
            setup.domain.water.density * self.omega[:, None, None] ** 2 * (setup.to_solved @ self.motion.mT)
        )
        incident = np.broadcast_to(np.eye(headings), (len(radiated), headings, headings))
        return np.concatenate([radiated, incident], axis=1)

    @cached_property
    def strengths(self) -> Complexes:
        """The sources and dipoles of the bodies' own pressure, shape (omega, 2, image, panel, heading)."""
        pairs = zip(self.potentials, self.weights, strict=True)
        return np.array([potentials.strengths(self.surface, weights) for potentials, weights in pairs])

    @cached_property
    def offsets(self) -> Complexes:
        """The pressure that is the same everywhere, as of a basin's mean level; shape (omega, heading)."""
        pairs = zip(self.potentials, self.weights, strict=True)
        return np.array([potentials.offsets @ weights for potentials, weights in pairs])

    def subset(self, chosen: Booleans) -> "Flow":
        """The flow at some of its frequencies."""
        return replace(self, potentials=list(compress(self.potentials, chosen)), motion=self.motion[chosen])

    def hull_pressure(self) -> Complexes:
        """The whole dynamic pressure, shape (omega, panel of `hull`, heading)."""
        incident = np.array([self.surface.whole(solved.incident)[self.places] for solved in self.potentials])
        return np.asarray(incident + self.strengths[:, 1, *self.places] + self.offsets[:, None])


Measure = Callable[[Flow], Inexact]  # gives the shape (omega, ...)


@serial_blas()
def refined(
    setup: Setup,
    motion_of: MotionOf | None,
    measure: Measure,
    scale_of: Callable[[Inexact], Floats | float],
    *,
    deepest: float = 0.0,
    keep: Callable[[Flow], None] = lambda flow: None,
    is_one_mesh: bool = False,
    resolves_edges: bool = False,
    discretisation: Discretisation | None = None,
) -> Measured:
    """Solve finer and finer meshes, until the measure's error is within the tolerance of its scale.

    motion_of: None holds the bodies still.
    deepest: the depth (m) of the lowest field point.
    keep: is given every flow, coarse to fine.
    is_one_mesh: solves all the frequencies on each mesh, and not only those that still need it.
    resolves_edges: as in `Problem`.
    discretisation: that of the setup, if the caller has made it already.
    """
    omega, medium = setup.omega, medium_for(setup, deepest)

    def measured(panels: Wetted, chosen: Booleans) -> Inexact:
        problem = replace(problem_for(setup, panels, setup.solved_point), resolves_edges=resolves_edges)
        whole = problem.panels
        step = max(_VALUES_AT_A_TIME // (panels.count * (len(problem.modes) + len(problem.headings))), 1)
        count = int(chosen.sum())
        seconds = method_for(setup, omega[-1], panels).seconds(panels, count)
        with task(f"Flow on {panels.count:,} {panels.counted}", count, seconds=seconds) as advance:
            surface, solve = medium.solver(problem)
            parts = []
            for start in range(0, count, step):
                potentials = solve(omega[chosen][start : start + step].tolist())
                motion = motion_in(setup, surface, potentials, motion_of)
                flow = Flow(setup, medium, whole, surface, potentials, motion)
                parts.append(measure(flow))
                keep(flow)
                for _ in potentials:
                    advance()
        return np.concatenate(parts)

    if not setup.solver.refine:
        panels = unrefined_panels(setup, method_for(setup, omega[-1]))
        everywhere = np.ones(len(omega), dtype=bool)
        return Measured(measured(panels, everywhere), None, everywhere)
    study = Measurement(omega, measured, scale_of, is_one_mesh=is_one_mesh)
    return study.refined(meshes_up_to(setup, omega[-1], discretisation))


def meshes_up_to(setup: Setup, omega: float, discretisation: Discretisation | None = None) -> MeshSequence:
    """The meshes for all frequencies up to `omega`, with a lid if the highest needs one."""
    discretisation = discretisation or discretisation_for(setup, omega)
    return MeshSequence(discretisation, omega, lid=omega > BARE_UP_TO * lid_needed_from(setup))


def motion_in(
    setup: Setup, surface: Boundary, potentials: Sequence[AnyPotentials], motion_of: MotionOf | None
) -> Complexes:
    """The motion of the bodies in these potentials, shape (omega, heading, mode)."""
    values = Values.of([solved.solution(surface, setup.domain.water.density) for solved in potentials])
    to_all_modes = Transfer(setup.to_solved)
    excitation = to_all_modes.along(values.excitation, -1)
    if motion_of is None:
        return np.zeros_like(excitation)
    radiation = to_all_modes.along(to_all_modes.along(values.radiation, -1), -2)
    return motion_of(np.array([solved.omega for solved in potentials]), radiation, excitation)
