"""The engine for many separate pieces in open water.

As in the fast engine, the imaginary part of the Green function is a sum of plane waves. Woodbury's identity
adds them to the interaction of the real part, without any compression.
"""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TypeVar

import numpy as np
from scipy.linalg import block_diag

from hydro.bem.blocks import Values, diagonals
from hydro.bem.fast.engine import memory_needed as memory_of_shape
from hydro.bem.fast.green import radiating_strength
from hydro.bem.fast.surface import Boundary
from hydro.bem.fast.waves import last_bessel_order
from hydro.bem.pieces.flows import PiecesPotentials, WholeSurface
from hydro.bem.pieces.interaction import Interaction, Layout, bytes_of_system
from hydro.bem.problem import Problem, Solution
from hydro.core.arrays import Complexes, Floats
from hydro.core.errors import ConvergenceError
from hydro.core.threads import ThreadPool, thread_pool
from hydro.geometry.pieces import Pieces

_ERROR_OF_PATTERNS = 0.5  # times the accuracy; set against the dense solver
_USUAL_RANK, _USUAL_SKELETON, _USUAL_WAVES = 18, 50, 200  # for estimates of the time and the memory
_SIDE_BY_SIDE = 200  # pieces; whole frequencies of fewer run side by side

Result = TypeVar("Result")


def memory_needed(pieces: Pieces, mode_count: int) -> float:
    """Bytes, if the pieces have the usual number of patterns. The engine checks again when it knows them."""
    unknowns, rows = _USUAL_RANK * len(pieces.kinds), _USUAL_RANK * len(pieces.links)
    of_shapes = sum(map(memory_of_shape, pieces.shapes))
    return of_shapes + bytes_of_system(unknowns, mode_count + _USUAL_WAVES) + 8 * rows * 2 * _USUAL_RANK


def work_of_links(pieces: Pieces, mode_count: int, growth: float = 1.0) -> float:
    """The cost of one frequency besides that of the shapes, in the units of a dense matrix's entries."""
    nodes = growth * np.array([shape.count for shape in pieces.shapes])[pieces.links.source_kinds].sum()
    unknowns = _USUAL_RANK * len(pieces.kinds)
    return float(_USUAL_SKELETON * nodes + unknowns**2 * (unknowns + 3 * (mode_count + _USUAL_WAVES)) / 2000)


class PiecesEngine:
    """Patterns whose effect is less than the share `accuracy` of a piece's own flow are left out."""

    def __init__(self, problem: Problem, pieces: Pieces, accuracy: float) -> None:
        self._problem, self._accuracy = problem, accuracy
        with thread_pool() as workers:
            self._layout = Layout(problem, pieces, accuracy, workers)

    @property
    def surface(self) -> Boundary:
        """The boundary of all the pieces together, for the fields."""
        return self._whole.boundary

    def solve(self, omegas: Sequence[float]) -> list[Solution]:
        return self._at_each(lambda omega, workers: self._solve(omega, workers)[0], omegas)

    def potentials(self, omegas: Sequence[float]) -> list[PiecesPotentials]:
        solved = self._at_each(self._solve, omegas)
        return [PiecesPotentials(*parts, self._whole) for parts in solved]

    def added_mass_limit(self, omega: float) -> Floats:
        water = self._problem.water
        if omega == 0 and math.isfinite(water.depth):
            raise ValueError("In finite depth the added mass has no limit at zero frequency.")
        frequency = self._layout.frequency(omega)
        with thread_pool() as workers:
            return -water.density * Interaction(self._layout, frequency, np.empty(0), workers).outputs()

    def hidden_errors(self, omega: Floats, values: Values) -> list[Values]:
        """The error of the patterns that are left out. Two meshes may leave out the same ones."""
        own = diagonals(values.radiation)[:, None]
        mass, damping = (np.sqrt(np.abs(part * part.mT)) for part in (own, own.imag))
        none = np.zeros_like(values.excitation)
        return [
            _ERROR_OF_PATTERNS * self._accuracy * Values(mass + 1j * damping, values.excitation, none, none)
        ]

    @cached_property
    def _whole(self) -> WholeSurface:
        return WholeSurface(self._layout)

    def _at_each(self, job: Callable[[float, ThreadPool], Result], omegas: Sequence[float]) -> list[Result]:
        with thread_pool() as workers:
            return workers.map_or_share(job, omegas, side_by_side=len(self._layout.moving) < _SIDE_BY_SIDE)

    def _solve(self, omega: float, workers: ThreadPool) -> tuple[Solution, Interaction, Complexes]:
        """The forces, the interaction, and its causes (cause, flow) for each mode and then each heading."""
        problem, water, frequency = self._problem, self._problem.water, self._layout.frequency(omega)
        count = math.ceil((last_bessel_order(frequency.k * self._layout.span) + 6) / 2)
        interaction = Interaction(self._layout, frequency, np.pi * np.arange(count) / count, workers)
        outputs = interaction.outputs()
        if not np.isfinite(outputs).all():
            raise ConvergenceError(
                f"The equations are singular at {omega:g} rad/s; move that frequency a little."
            )

        mode_count, heading_count = len(problem.modes), len(problem.headings)
        modes, incident = slice(mode_count), slice(mode_count, mode_count + 2 * heading_count)
        driving, radiating = slice(incident.stop), slice(incident.stop, None)
        pressure = water.density * water.gravity * np.kron(np.eye(heading_count), [[1], [1j]])
        direct = np.hstack([outputs[:, modes], outputs[:, incident] @ pressure])
        strength = radiating_strength(frequency.k, frequency.nu, water.depth) / count
        coupling = np.eye(2 * count) / (1j * strength) - outputs[radiating, radiating]
        radiated = np.linalg.solve(coupling, direct[radiating])
        totals = np.asarray(direct[driving] + outputs[driving, radiating] @ radiated, dtype=complex)

        froude_krylov = -(interaction.undisturbed() @ pressure).T
        diffraction = -totals[modes, mode_count:].T
        haskind = pressure.T @ totals[incident, modes] - froude_krylov
        solution = Solution(omega, -water.density * totals[modes, modes], froude_krylov, diffraction, haskind)
        causes = np.vstack([block_diag(np.eye(mode_count), pressure), radiated])
        return solution, interaction, causes
