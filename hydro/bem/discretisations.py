"""The two ways to lay unknowns on a hull. Each has its resolutions, and its rule for their limit."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, ClassVar

import numpy as np

from hydro.bem import wetted
from hydro.bem.convergence import Limit, last_of
from hydro.bem.pieces.meshing import curved_pieces, suits_pieces
from hydro.bem.problem import Wetted
from hydro.bem.roughness import smoothed
from hydro.bem.wetted import DEFAULT_RESOLUTION
from hydro.coefficients.setup import Setup
from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.geometry.elements import CurvedPanels
from hydro.geometry.panels import Panels
from hydro.geometry.pieces import Pieces
from hydro.meshing.curved.narrow import Surroundings, following_gaps

MAX_PANELS = 40_000
MAX_WAVES = 300  # across all the bodies and points; the Green function's table grows with them
ROUGH = 0.1  # from this tolerance on, the coarsest meshes may do

_LOWEST_ORDER, _HIGHEST_ORDER = 3, 12
_FLAT_SAFETY = 1.75  # the least that covers convergence at first order, as on a tube nearly awash
_SLOW_SAFETY = 2.5  # across knots and at a plate's edge, the error falls only as a power of the order
_LID_ERROR = 0.008  # of the value, over the resolution
_TABLE_ERROR = 3e-5  # of the value; the Green function's tables are the same at every order


@dataclass(frozen=True, eq=False)
class Discretisation(ABC):
    """All that the refinement knows of a discretisation. `wavelength` is the shortest (m, or inf).

    resolves_resonances: whether a finer mesh is worth its cost on a sharp resonance.
    is_lid_exact: whether its lid adds no error, so that it can serve at all frequencies.
    """

    setup: Setup
    wavelength: float
    name: ClassVar[str]
    resolves_resonances: ClassVar[bool]
    is_lid_exact: ClassVar[bool]

    @property
    @abstractmethod
    def resolutions(self) -> Sequence[int]: ...

    @property
    @abstractmethod
    def first_count(self) -> int:
        """How many resolutions are solved at every frequency."""

    @abstractmethod
    def panels(self, resolution: int) -> Wetted: ...

    @abstractmethod
    def extrapolate(self, resolutions: Sequence[int], values: Sequence[Any]) -> Limit:
        """The limit of the values at two or three resolutions."""

    @abstractmethod
    def hidden_error(self, resolution: int, *, lid: bool) -> float:
        """The error that no change between resolutions shows, as a share of the value."""

    @abstractmethod
    def growth(self, resolution: int) -> float:
        """Its unknowns at that resolution, over those at its second one."""

    def adapted(self, solved: Wetted, roughness: Floats, reduction: float) -> "Discretisation | None":
        """A discretisation that is finer only where the `solved` mesh is rough, if there is one.

        It should leave the share `reduction` of that mesh's error.
        """
        return None

    def survey(self) -> "Discretisation | None":
        """A discretisation that starts coarser, if the first meshes would only show where to refine."""
        return None

    def is_trusted(self, resolution: int) -> bool:
        """Whether refinement may end with that mesh."""
        return True


@dataclass(frozen=True, eq=False)
class CurvedElements(Discretisation):
    """One pattern of elements. The resolution is their order: the nodes along each side.

    trusted_from: the lowest order at which refinement may end.
    """

    pattern: CurvedPanels | Pieces
    lowest_order: int
    trusted_from: int = 0
    name = "curved elements"
    resolves_resonances = is_lid_exact = True

    @property
    def resolutions(self) -> Sequence[int]:
        return range(self.lowest_order, _HIGHEST_ORDER + 1)

    @property
    def first_count(self) -> int:
        return 2

    def panels(self, resolution: int) -> CurvedPanels | Pieces:
        return self.pattern.at_order(resolution)

    def extrapolate(self, resolutions: Sequence[int], values: Sequence[Any]) -> Limit:
        if any(body.hull.has_knots or body.plates for body in self.setup.assembly.bodies):
            return last_of(values, _SLOW_SAFETY)
        return last_of(values)

    def hidden_error(self, resolution: int, *, lid: bool) -> float:
        return math.hypot(_TABLE_ERROR, self.pattern.shape_error)

    def growth(self, resolution: int) -> float:
        return self.panels(resolution).count / self.panels(self.resolutions[1]).count

    def adapted(self, solved: Wetted, roughness: Floats, reduction: float) -> "CurvedElements | None":
        """Its first two orders differ on every element, so no error bar rests on the roughness."""
        if not isinstance(solved, CurvedPanels):
            return None
        pattern = smoothed(solved, roughness, reduction)
        return replace(self, pattern=pattern, lowest_order=solved.hull.order)

    def survey(self) -> "CurvedElements | None":
        """On sheets that were fitted to facets the first counts of nodes are a guess, and seldom enough."""
        if not self.pattern.shape_error or self.lowest_order == _LOWEST_ORDER:
            return None
        return replace(self, lowest_order=self.lowest_order - 1, trusted_from=self.lowest_order + 1)

    def is_trusted(self, resolution: int) -> bool:
        return resolution >= self.trusted_from


class FlatPanels(Discretisation):
    """Panels of constant potential, whose sides shrink as 1/resolution. Only Capytaine refines them."""

    name = "flat panels"
    resolves_resonances = is_lid_exact = False

    @property
    def resolutions(self) -> Sequence[int]:
        return (2, 3, 4, 6, 8, 12, 16, 24, 32)

    @property
    def first_count(self) -> int:
        return 2 if self.setup.solver.tolerance >= ROUGH else 3

    def panels(self, resolution: int) -> Panels:
        return self._family(resolution)

    def unrefined(self) -> Panels:
        return wetted.given_panels(self.setup.assembly, self.wavelength, DEFAULT_RESOLUTION)

    def extrapolate(self, resolutions: Sequence[int], values: Sequence[Any]) -> Limit:
        """Richardson extrapolation at second order, which panels that are graded towards the edges reach."""
        limits = [
            fine + (fine - coarse) / ((high / low) ** 2 - 1)
            for (low, coarse), (high, fine) in pairwise(zip(resolutions, values, strict=True))
        ]
        return last_of([values[1], *limits], _FLAT_SAFETY)

    def hidden_error(self, resolution: int, *, lid: bool) -> float:
        of_facets = max(body.hull.facet_error for body in self.setup.assembly.bodies)
        return float(np.hypot(_LID_ERROR * lid, of_facets)) / resolution

    def growth(self, resolution: int) -> float:
        return (resolution / self.resolutions[1]) ** 2

    @cached_property
    def _family(self) -> Callable[[int], Panels]:
        return wetted.panel_family(self.setup.assembly, self.wavelength)


def discretisation_for(setup: Setup, highest_omega: float) -> Discretisation:
    """Curved elements, or flat panels for Capytaine. `highest_omega` (rad/s) is 0 for the limits."""
    flat = flat_panels(setup, highest_omega)
    if setup.solver.engine == "capytaine":
        return flat
    nu = highest_omega**2 / setup.domain.water.gravity
    lowest_order = _LOWEST_ORDER if setup.solver.tolerance >= ROUGH else _LOWEST_ORDER + 1
    if suits_pieces(setup):
        return CurvedElements(setup, flat.wavelength, curved_pieces(setup, flat.wavelength, nu), lowest_order)
    pattern = wetted.curved_panels(setup.assembly, flat.wavelength, setup.solver.tolerance)
    pattern = following_gaps(pattern, surroundings_of(setup, pattern), nu, flat.wavelength)
    return CurvedElements(setup, flat.wavelength, pattern, lowest_order)


def surroundings_of(setup: Setup, pattern: CurvedPanels) -> Surroundings:
    """What lies near the elements: the floats, the plates, the bottom and any walls.

    A sump need not have the hull's planes of symmetry, so its walls count for every image of a point.
    """

    def wall_clearance(points: Floats) -> Floats:
        images = [points]
        for axis, plane in enumerate((pattern.mirror_x, pattern.mirror_y)):
            if plane is not None:
                images += [np.where(np.arange(3) == axis, 2 * plane - image, image) for image in images]
        return np.concatenate([setup.domain.wall_clearance(image) for image in images], axis=-1)

    floats = [mesh for floats in setup.assembly.floats for mesh in floats]
    plates = [plate for plates in setup.assembly.plates for plate in plates]
    return Surroundings(floats, setup.domain.water.depth, wall_clearance, plates)


def flat_panels(setup: Setup, highest_omega: float) -> FlatPanels:
    wavelength = setup.domain.wavelength(highest_omega) if highest_omega else math.inf
    # Even the making of a mesh with three panels to the wave may be hopeless.
    areas = [body.volume / body.draft for body in setup.assembly.bodies]
    area = max(areas) if suits_pieces(setup) else sum(areas)  # pieces are solved one by one
    if area * (3 / wavelength) ** 2 > MAX_PANELS:
        raise InputError(
            f"waves.omega: at {highest_omega:g} rad/s the waves are {wavelength:.3g} m long, and need "
            f"more panels than the limit of {MAX_PANELS:,}; lower the highest frequency."
        )
    reach = float(np.hypot(*np.ptp(wetted.bounding_box(setup.assembly)[:, :2], axis=0)))
    if reach > MAX_WAVES * wavelength:
        raise InputError(
            f"waves.omega: the bodies extend over {reach:.4g} m, which is more than {MAX_WAVES} wavelengths "
            f"of {wavelength:.3g} m. Lower the highest frequency, or solve the bodies one by one."
        )
    return FlatPanels(setup, wavelength)
