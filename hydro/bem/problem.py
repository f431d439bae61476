"""What an engine is asked, and what it answers."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Protocol

from hydro.bem.roughness import Roughness
from hydro.case.environment import Water
from hydro.core.arrays import Complexes, Floats
from hydro.core.modes import Modes
from hydro.geometry.elements import CurvedPanels
from hydro.geometry.panels import Panels
from hydro.geometry.pieces import Pieces

AnyPanels = Panels | CurvedPanels
Wetted = AnyPanels | Pieces


@dataclass(frozen=True, eq=False)
class Problem:
    """One mesh in its water. Headings are in radians; each body's reference point is in water axes.

    resolves_edges: whether the velocity at sharp edges is wanted, and not only the forces of first order.
    """

    wetted: Wetted
    water: Water
    headings: Floats
    reference_point: Floats
    gap_damping: float = 0.0
    modes: Modes = field(default_factory=Modes)
    resolves_edges: bool = False

    @property
    def panels(self) -> AnyPanels:
        """As one mesh, for a dense matrix."""
        return as_one_mesh(self.wetted)


@dataclass(frozen=True, eq=False)
class Solution:
    """One frequency, in SI units with the time factor exp(-iωt).

    radiation: A + iB/ω, shape (force, motion).
    froude_krylov, diffraction: per metre of wave amplitude, shape (heading, force).
    haskind: the diffraction force found from the radiation potentials instead, as a check.
    roughness: of the flows on curved elements.
    wave_height: the highest wave at the hull that a mode makes, over the mode's own amplitude, if known.
    """

    omega: float
    radiation: Complexes
    froude_krylov: Complexes
    diffraction: Complexes
    haskind: Complexes
    roughness: Roughness | None = None
    wave_height: float | None = None


class Engine(Protocol):
    """Built from a `Problem`; it does the frequency-independent work once."""

    def solve(self, omegas: Sequence[float]) -> list[Solution]:
        """One solution for each finite, positive frequency (rad/s)."""

    def added_mass_limit(self, omega: float) -> Floats:
        """The added mass at `omega` = inf, or at 0 in deep water."""


def as_one_mesh(wetted: Wetted) -> AnyPanels:
    return wetted.unfolded() if isinstance(wetted, Pieces) else wetted


def shapes_of(wetted: Wetted) -> Sequence[AnyPanels]:
    """The meshes that each get a dense matrix: the whole one, or one for each kind of piece."""
    return wetted.shapes if isinstance(wetted, Pieces) else [wetted]


def flat(panels: AnyPanels) -> Panels:
    """The panels themselves, or facets that follow the curved elements."""
    return panels if isinstance(panels, Panels) else panels.facets()
