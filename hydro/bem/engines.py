"""Which engine solves a case, how large a mesh it may be given, and how long that takes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, Any, cast

from hydro.bem.blocks import Values
from hydro.bem.convergence import Extrapolate
from hydro.bem.discretisations import MAX_PANELS, flat_panels
from hydro.bem.problem import Engine, Problem, Wetted, shapes_of
from hydro.case.domain import Basin
from hydro.coefficients.setup import Setup
from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.core.memory import memory_allowed, shortage_for_floats
from hydro.geometry.elements import CurvedPanels
from hydro.geometry.panels import Panels
from hydro.geometry.pieces import Pieces, Shape

if TYPE_CHECKING:
    from hydro.bem.field.media import Medium

ENTRIES_PER_SECOND = 2.7e7  # of `work_of`, on one core of a laptop
_SETUP_SOLVES = 4  # the integrals that all frequencies share cost as much as so many of them
_SUMP_SOLVES = 14  # a sump's engine costs as much as so many frequencies, however many it then gives
# Of the tolerance: the accuracy of the interaction of pieces at order 4, and what each order leaves of that.
_PIECES_ACCURACY, _PIECES_GAIN = 0.02, 0.4


@dataclass(frozen=True)
class Method:
    """An engine, not yet given a mesh.

    memory_needed: peak bytes for a mesh.
    work: the cost of one frequency as `work_of` gives it, for a mesh with so many times the unknowns.
    fixed_solves: if any number of frequencies costs as much as so many, each is solved, not interpolated.
    as_solved: a mesh with the planes of symmetry that the engine can use.
    resonances: the dataset's variables from the rule for the limit and the last engines, if the engine finds
        the water's resonances itself. Otherwise they are the poles of the rational fit.
    hidden_errors: of an engine's values at some frequencies, the deviations that no finer mesh reduces.
    """

    build: Callable[[Problem], Engine]
    memory_needed: Callable[[Any], float]
    work: Callable[[Any, float], float]
    fixed_solves: int | None = None
    as_solved: Callable[[Any], Wetted] = lambda panels: panels
    resonances: Callable[[Extrapolate | None, Sequence[Any]], dict[str, Any]] | None = None
    hidden_errors: Callable[[Any, Floats, Values], list[Values]] | None = None

    def seconds(self, panels: Wetted, frequencies: int) -> float:
        """About how long a mesh takes on one core."""
        return seconds_of(self.work(self.as_solved(panels), 1.0), self.fixed_solves or frequencies)

    def obstacle(self, panels: Wetted) -> str | None:
        """Why this mesh cannot be solved, in words, or None if it can."""
        needed, allowed = self.memory_needed(panels), memory_allowed()
        largest = max(shape.count for shape in shapes_of(panels))
        if largest <= MAX_PANELS and needed <= allowed:
            return None
        if isinstance(panels, Pieces) and largest <= MAX_PANELS:
            count = len(panels.kinds)
            return f"its {count} floats {shortage_for_floats(count, needed, allowed)}"
        return (
            f"{panels.count:,} panels need {needed / 1e9:.1f} GB of memory, and the limits are "
            f"{MAX_PANELS:,} panels and, on this machine, {allowed / 1e9:.1f} GB"
        )


def method_for(setup: Setup, highest_omega: float, panels: Wetted | None = None) -> Method:
    """The case's engine, for frequencies up to `highest_omega` (rad/s). Only that one is imported.

    panels: any of its meshes, if they may be in pieces.
    """
    domain, solver = setup.domain, setup.solver
    work = partial(work_of, gap_damping=solver.gap_damping)
    if isinstance(panels, Pieces):
        return method_of_pieces(len(setup.solved_modes), partial(_accuracy_of_pieces, solver.tolerance))
    if isinstance(domain, Basin):
        if solver.modes:
            raise InputError("solver.modes: the natural modes of a sump need all the modes; remove this key.")
        if solver.engine == "capytaine":
            raise InputError('solver.engine: Capytaine has no sump walls; use engine = "fast".')
        from hydro.bem.sump.engine import Plan, SumpEngine
        from hydro.bem.sump.variables import sump_variables

        plan = Plan.of(domain, highest_omega, solver.tolerance)
        memory = partial(plan.memory_needed, gap_damping=solver.gap_damping)
        return Method(
            build=partial(SumpEngine, plan=plan),
            memory_needed=memory,
            work=work,
            fixed_solves=_SUMP_SOLVES,
            as_solved=plan.basin.shared_symmetry,
            resonances=partial(sump_variables, setup.assembly),
            hidden_errors=SumpEngine.hidden_errors,
        )
    if solver.engine == "capytaine":
        if solver.gap_damping > 0:
            raise InputError('solver.engine: Capytaine has no gap damping; use engine = "fast".')
        from hydro.bem import capytaine_engine

        return Method(capytaine_engine.CapytaineEngine, capytaine_engine.memory_needed, work)
    from hydro.bem.fast import engine

    return Method(engine.FastEngine, partial(engine.memory_needed, gap_damping=solver.gap_damping), work)


def method_of_pieces(mode_count: int, accuracy_of: Callable[[Pieces], float]) -> Method:
    """The engine for separate pieces.

    accuracy_of: for a mesh, the share of a piece's own flow to which their interaction is compressed.
    """
    from hydro.bem.pieces import engine

    def work(pieces: Pieces, growth: float) -> float:
        of_shapes = sum(work_of(shape, growth) for shape in pieces.shapes)
        return of_shapes + engine.work_of_links(pieces, mode_count, growth)

    def build(problem: Problem) -> Engine:
        pieces = cast(Pieces, problem.wetted)
        return engine.PiecesEngine(problem, pieces, accuracy_of(pieces))

    memory = partial(engine.memory_needed, mode_count=mode_count)
    return Method(build, memory, work, hidden_errors=engine.PiecesEngine.hidden_errors)


def _accuracy_of_pieces(tolerance: float, pieces: Pieces) -> float:
    """The accuracy gets finer with the order, so that the change between two orders includes its error."""
    order = min(shape.hull.order for shape in pieces.shapes if isinstance(shape, CurvedPanels))
    return max(_PIECES_ACCURACY * min(tolerance, 0.1) * _PIECES_GAIN ** (order - 4), 1e-6)


def medium_for(setup: Setup, deepest: float = 0.0) -> "Medium":
    """What solves the fields of a setup, for points down to `deepest` (m)."""
    domain = setup.domain
    if setup.solver.engine == "capytaine":
        raise InputError('solver.engine: pressures, fields and drift need engine = "fast".')
    if isinstance(domain, Basin):
        from hydro.bem.sump.engine import Plan
        from hydro.bem.sump.medium import ClosedWater

        plan = Plan.of(domain, setup.omega[-1], setup.solver.tolerance)
        deepest = max(deepest, *(body.deepest for body in setup.assembly.bodies))
        return ClosedWater(plan, setup.headings, deepest)
    from hydro.bem.field.media import OpenWater

    def engine_for(problem: Problem) -> Any:
        return method_for(setup, setup.omega[-1], problem.wetted).build(problem)

    return OpenWater(domain.water, setup.headings, engine_for)


def problem_for(setup: Setup, panels: Wetted, reference_point: Floats) -> Problem:
    """What an engine is to solve on these panels. Any that face inwards would give plausible nonsense."""
    is_closed = not any(body.is_standing for body in setup.assembly.bodies)
    for shape in shapes_of(panels):
        hull = shape.hull
        volumes = (hull.centers[:, 2] * hull.normals[:, 2] * hull.areas)[~hull.on_plates]
        if is_closed and len(volumes) and volumes.sum() <= 0:
            raise InputError(
                "the hull's panels face inwards; order their corners anticlockwise, as seen from the water."
            )
    water, damping = setup.domain.water, setup.solver.gap_damping
    if damping and panels.has_gaps and _has_plate_at_surface(setup):
        raise InputError(
            "solver.gap_damping: it cannot be used with a plate that reaches the surface of the water. Set "
            "it to 0, or let the plate end under water."
        )
    return Problem(panels, water, setup.headings, reference_point, damping, setup.solved_modes)


def _has_plate_at_surface(setup: Setup) -> bool:
    for plate in chain(*setup.assembly.plates):
        low, high = plate.facets.bounds[:, 2]
        if low < 0 <= high + 1e-6 * plate.size:
            return True
    return False


def unrefined_panels(setup: Setup, method: Method) -> Panels:
    """The one mesh of a case with solver.refine = false."""
    panels = flat_panels(setup, setup.omega[-1]).unrefined()
    if obstacle := method.obstacle(panels):
        raise InputError(f"solver.refine: {obstacle}; set refine = true, which makes its own panels.")
    return panels


def work_of(panels: Shape, growth: float = 1.0, gap_damping: float = 0.0) -> float:
    """The cost of one frequency, in matrix entries: their assembly, then their factorisation.

    growth: for a mesh with so many times the unknowns of `panels`.
    """
    unknowns, factorisation = len(panels.hull) + len(panels.lid), 1
    if gap_damping > 0:  # the matrices are then complex
        unknowns, factorisation = unknowns + len(panels.gaps), 4
    size = growth * unknowns
    return panels.copies * size**2 * (1 + factorisation * size / 2000)


def seconds_of(work: float, solves: int) -> float:
    """About how long so many frequencies of that work take on one core, with their set-up."""
    return (solves + _SETUP_SOLVES) * work / ENTRIES_PER_SECOND
