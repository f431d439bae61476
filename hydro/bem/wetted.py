"""The wetted surface of all the bodies together, as curved elements or as flat panels."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from numbers import Integral
from typing import TypeVar

import numpy as np

from hydro.coefficients.setup import Setup
from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.geometry.clipping import clip
from hydro.geometry.elements import CurvedPanels, Element, Elements
from hydro.geometry.mesh import join
from hydro.geometry.panels import Panels
from hydro.geometry.solids import Interior
from hydro.meshing.curved.assembly import folded_elements, with_lid_and_gaps
from hydro.meshing.lid import with_lids
from hydro.meshing.symmetry import folded
from hydro.statics.assembly import Assembly, naming
from hydro.statics.body import FloatingBody

DEFAULT_RESOLUTION, MAX_RESOLUTION = 4, 64  # of flat panels that are not refined
_MOST_AREA_MISSED = 1e-3  # as a share of the wetted surface

PanelsOfAKind = TypeVar("PanelsOfAKind", Panels, CurvedPanels)


def curved_panels(assembly: Assembly, wavelength: float, tolerance: float) -> CurvedPanels:
    """The curved elements for waves down to `wavelength` (m), and a solve to that `tolerance`."""
    patterns = [own_pattern(body, wavelength, tolerance) for body in assembly.bodies]
    if assembly.is_one_hull:
        return _standing(patterns[0], assembly)
    parts = tuple(
        Elements(tuple(element.moved(*_turn_and_shift(body)) for element in pattern.unfolded().hull.elements))
        for body, pattern in zip(assembly.bodies, patterns, strict=True)
    )
    whole = replace(_folded([element for part in parts for element in part.elements]), bodies=parts)
    whole = replace(whole, shape_error=max(pattern.shape_error for pattern in patterns))
    return _standing(with_lid_and_gaps(whole, wavelength), assembly)


def own_pattern(body: FloatingBody, wavelength: float, tolerance: float) -> CurvedPanels:
    """The curved elements of one body with its plates, in its own water axes."""
    with naming(body.name):
        return _with_plates(_own_elements(body, wavelength, tolerance), body, wavelength)


def _own_elements(body: FloatingBody, wavelength: float, tolerance: float) -> CurvedPanels:
    """Lay elements on the hull's exact surface if it has one, and else on the facets of its floats."""
    pattern = body.hull.curved_panels(body.pose, wavelength)
    if pattern is not None and (not body.hull.has_volume or _is_whole(pattern, body)):
        return pattern
    from hydro.meshing.curved.facets import curved_surface

    body.hull.check_afloat(body.pose)
    return curved_surface(body.hull.floats(), body.pose, wavelength, tolerance, is_standing=body.is_standing)


def panel_family(assembly: Assembly, wavelength: float) -> Callable[[int], Panels]:
    """The flat panels at each resolution."""
    refuse_plates(assembly)
    families = []
    for body in assembly.bodies:
        with naming(body.name):
            families.append(body.hull.panel_family(body.pose, wavelength))

    def panels_at(resolution: int) -> Panels:
        return _joined(assembly, [family(resolution) for family in families], wavelength, resolution)

    return panels_at


def given_panels(assembly: Assembly, wavelength: float, resolution: int) -> Panels:
    """A mesh file's own panels, and those of that resolution for any other hull."""
    refuse_plates(assembly)
    parts = [
        body.hull.given_panels(body.pose) or body.hull.panels(body.pose, resolution, wavelength)
        for body in assembly.bodies
    ]
    return _joined(assembly, parts, wavelength, 1)


def panels_of(setup: Setup, resolution: int = DEFAULT_RESOLUTION) -> Panels:
    """The wetted panels and lid, for the shortest wave; unrefined, a mesh file's own at any resolution."""
    if not isinstance(resolution, Integral) or not 1 <= resolution <= MAX_RESOLUTION:
        raise InputError(f"resolution is {resolution!r}; give a whole number from 1 to {MAX_RESOLUTION}.")
    wavelength = setup.domain.wavelength(setup.omega[-1])
    if setup.solver.refine:
        return panel_family(setup.assembly, wavelength)(int(resolution))
    return given_panels(setup.assembly, wavelength, int(resolution))


def refuse_plates(assembly: Assembly) -> None:
    for body in assembly.bodies:
        if body.plates:
            with naming(body.name):
                raise InputError(
                    "hull.plates: flat panels would leave the plates out, so only curved elements can solve "
                    "them. This rules out solver.refine = false, Capytaine and a panel mesh."
                )


def bounding_box(assembly: Assembly) -> Floats:
    """The least and the greatest x, y and z (m, water axes) of all the floats, shape (2, 3)."""
    corners = np.concatenate([mesh.bounds for floats in assembly.floats for mesh in floats])
    return np.array([corners.min(axis=0), corners.max(axis=0)])


def _with_plates(pattern: CurvedPanels, body: FloatingBody, wavelength: float) -> CurvedPanels:
    if not body.plates:
        return pattern
    from hydro.meshing.plates.pattern import with_plates

    interior = Interior(join(body.floats_in_water)) if body.hull.has_volume else None
    return with_plates(pattern, body.plates_in_water, interior, wavelength)


def _folded(elements: list[Element]) -> CurvedPanels:
    """Keep one side of each plane of symmetry. A plane in which a plate lies is not used."""
    panels = folded_elements(elements)
    planes = [panels.mirror_x, panels.mirror_y]
    for element in elements:
        if element.is_plate:
            reach = np.abs(element.grid - [plane or 0.0 for plane in (*planes, 0.0)]).max(axis=(0, 1))
            least = 1e-4 * np.ptp(element.grid, axis=(0, 1)).max()
            planes = [None if off < least else plane for off, plane in zip(reach, planes, strict=False)]
    if planes == [panels.mirror_x, panels.mirror_y]:
        return panels
    for axis, plane in enumerate(planes):
        if plane is not None:
            elements = [element for element in elements if element.grid[..., axis].mean() > plane]
    return CurvedPanels(Elements(tuple(elements)), mirror_x=planes[0], mirror_y=planes[1])


def _joined(assembly: Assembly, of_bodies: Sequence[Panels], wavelength: float, divisions: int) -> Panels:
    if assembly.is_one_hull:
        return _standing(of_bodies[0], assembly)
    # A file of a hull that stands on the bottom may have no foot, so the closed floats check the lid.
    closed = None
    if any(body.is_standing for body in assembly.bodies):
        closed = join(clip(mesh, axis=2) for floats in assembly.floats for mesh in floats)
    parts = tuple(
        panels.unfolded().hull.moved(*_turn_and_shift(body))
        for body, panels in zip(assembly.bodies, of_bodies, strict=True)
    )
    whole = replace(folded(join(parts)), bodies=parts)
    return _standing(with_lids(whole, wavelength=wavelength, divisions=divisions, closed=closed), assembly)


def _is_whole(pattern: CurvedPanels, body: FloatingBody) -> bool:
    """Whether the elements hold the displaced volume. If not, some of the wetted surface was missed."""
    hull = pattern.at_order(6).hull
    return bool(
        abs(hull.volume - body.volume / pattern.copies) <= _MOST_AREA_MISSED * body.draft * hull.areas.sum()
    )


def _turn_and_shift(body: FloatingBody) -> tuple[Floats, Floats]:
    return body.placement.rotation, body.placement.to_shared(np.zeros(3))


def _standing(panels: PanelsOfAKind, assembly: Assembly) -> PanelsOfAKind:
    depths = [body.condition.water.depth for body in assembly.bodies if body.is_standing]
    return panels.standing(depths[0]) if depths else panels
