"""A hull made of lofts: the base of every parametric shape."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Annotated, Any, ClassVar

from pydantic import Field, model_validator

from hydro.case.hulls.hull import MAX_COMPARTMENTS, Hull
from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.core.table import Count
from hydro.geometry.booleans import Operand, are_apart, coarsely_combined, combined, ledges_of
from hydro.geometry.clipping import GRAZING, clip
from hydro.geometry.elements import CurvedPanels
from hydro.geometry.lofts.faceting import faceted
from hydro.geometry.lofts.loft import Loft, afloat
from hydro.geometry.lofts.revolution import Revolution
from hydro.geometry.mesh import Mesh, join
from hydro.geometry.panels import Panels
from hydro.geometry.pose import Pose
from hydro.geometry.solids import check_apart
from hydro.geometry.topology import position
from hydro.mesh_files.wells import sea_level_for, with_wells_dry
from hydro.meshing.lofts.panelling import Pattern, lost_waterline
from hydro.meshing.symmetry import folded

MAX_PANELS = 2_000_000
CLEAR_GAP = 1.001  # floats must lie further apart than where they touch, by this factor


class LoftedHull(Hull):
    """The base class of a parametric hull.

    A subclass lists its dimensions (m) as annotated fields and defines `lofts`. Statics, panels, symmetry
    and error bars follow from that. An instance is given to `Case` as its ``hull``.

    Parameters
    ----------
    type : str
        The shape's name in stored results. It is the name of the class, unless the class sets it.
    bulkheads : dict, optional
        Watertight planes through the hull: lists of their ``x``, ``y`` and ``z`` (m, hull axes).
    permeability : float
        The share of a flooded compartment that water fills; 1 by default, and less with foam.
    plates : list of dict, optional
        Plates without thickness, as `hull.plates` in a case file.

    Examples
    --------
    >>> import hydro
    >>> class Spar(hydro.LoftedHull):
    ...     radius: float
    ...
    ...     def lofts(self):
    ...         return [hydro.Loft.revolved([(0, self.radius), (6, self.radius)], axis=(0, 0, 1))]
    >>> case = hydro.Case(hull=Spar(radius=1), loading={"mass": 12566, "center_of_gravity": [0, 0, 1]})
    >>> print(f"{hydro.hydrostatics(case).draft:.2f} m")
    4.00 m
    """

    # By how much curved elements may miss lofts that are splines, as a share of the draft.
    _roughness: ClassVar[float] = 0.0
    # False for a shape that keeps its lofts apart itself.
    _unites_lofts: ClassVar[bool] = True

    @model_validator(mode="before")
    @classmethod
    def _name_shape(cls, values: dict[str, Any]) -> dict[str, Any]:
        if cls.model_fields["type"].default:
            return values
        return {"type": cls.__name__, **values}

    @abstractmethod
    def lofts(self) -> Sequence[Loft]:
        """The surface of each float in hull axes.

        Returns
        -------
        sequence of Loft
            In metres, with z up. Lofts that overlap or share a face are united into one float.
        """

    def _checked_lofts(self) -> Sequence[Loft]:
        lofts = self.lofts()
        if not (isinstance(lofts, Sequence) and lofts and all(isinstance(loft, Loft) for loft in lofts)):
            raise InputError(f"{type(self).__name__}.lofts() must return a list of one Loft or more.")
        return lofts

    def _united(self) -> tuple[Operand, ...]:
        """The lofts, if their faces must be trimmed. Plain lofts that lie apart are meshed each by itself."""
        if not self._unites_lofts:
            return ()
        lofts = self._checked_lofts()
        has_ring = any(isinstance(loft.surface, Revolution) and loft.surface.has_hole for loft in lofts)
        if len(lofts) == 1 and not has_ring:
            return ()
        operands = tuple(Operand.of(loft, f"loft {number}") for number, loft in enumerate(lofts, start=1))
        if has_ring or not are_apart(operands):
            return operands
        return ()

    @property
    def ledges(self) -> Floats:
        if operands := self._united():
            return ledges_of(operands)
        return super().ledges

    def floats(self) -> tuple[Mesh, ...]:
        if operands := self._united():
            return combined(operands)
        return tuple(map(faceted, self.lofts()))

    def coarse_floats(self, facet_deg: float) -> tuple[Mesh, ...]:
        if operands := self._united():
            return coarsely_combined(operands, facet_deg)
        return tuple(faceted(loft, facet_deg) for loft in self.lofts())

    def displacing(self, volume: float) -> Hull:
        if operands := self._united():
            _check_no_well(combined(operands), sea_level_for(combined(operands), volume))
        return self

    def held_at(self, waterline: float, *, is_standing: bool) -> Hull:
        if operands := self._united():
            _check_no_well(combined(operands), waterline)
        return self

    def panel_family(self, pose: Pose, wavelength: float) -> Callable[[int], Panels]:
        if operands := self._united():
            return _trimmed_family(operands, pose, wavelength)
        return self._lofted_family(pose, wavelength)

    def _lofted_family(self, pose: Pose, wavelength: float) -> Callable[[int], Panels]:
        from hydro.meshing.lid import with_lids  # the statics do without its library

        immersed = clip(pose.placed(join(self.floats())), axis=2)
        if len(immersed) == 0:
            raise InputError(
                "the hull is completely above the water, so it has no panels; check the loading."
            )
        grazing = -GRAZING * immersed.vertices[:, 2].min()
        patterns = [Pattern(afloat(loft, pose), wavelength, grazing) for loft in self.lofts()]

        def panels(resolution: int) -> Panels:
            _check_count(sum(pattern.cells for pattern in patterns), resolution, wavelength)
            hull = join(pattern.mesh(resolution) for pattern in patterns)
            # Chords cut off a little volume; a larger miss means that some wetted surface was not found.
            if len(hull) == 0 or abs(hull.volume / immersed.volume - 1) > 0.01 + 0.5 / resolution**2:
                raise lost_waterline()
            return with_lids(folded(hull), wavelength=wavelength, divisions=resolution)

        return panels

    def curved_panels(self, pose: Pose, wavelength: float) -> CurvedPanels | None:
        from hydro.meshing.curved.lofts import curved_lofts
        from hydro.meshing.trimmed.surface import trimmed_surface

        if operands := self._united():
            return trimmed_surface(operands, pose).curved_panels(wavelength)
        return curved_lofts([afloat(loft, pose) for loft in self.lofts()], wavelength, self._roughness)


def _trimmed_family(operands: tuple[Operand, ...], pose: Pose, wavelength: float) -> Callable[[int], Panels]:
    from hydro.meshing.trimmed.surface import trimmed_surface

    surface = trimmed_surface(operands, pose)
    pattern = surface.cell_counts(wavelength)
    cells = surface.copies * sum(along * across for _, (along, across) in pattern)

    def panels(resolution: int) -> Panels:
        _check_count(cells, resolution, wavelength)
        return surface.flat_panels(pattern, resolution, wavelength)

    return panels


def _check_count(cells: int, resolution: int, wavelength: float) -> None:
    if (count := cells * resolution**2) > MAX_PANELS:
        raise InputError(
            f"the hull needs {count:,} panels at resolution {resolution} for waves of {wavelength:.3g} m, "
            f"over the limit of {MAX_PANELS:,}; lower the highest frequency or the resolution."
        )


def _check_no_well(floats: tuple[Mesh, ...], sea_level: float) -> None:
    """Every result would take a hollow as full of water up to the sea's level, which a dry one is not."""
    _, wells = with_wells_dry(floats, sea_level)
    if wells:
        well = wells[0]
        raise InputError(
            f"hull: the hollow of {well.volume:.3g} m³ under {position(well.rim.mean(axis=0))} is open to "
            "the sky, but not to the sea. For a moonpool, cut it through the bottom. For a dry hold, make "
            "the hull solid there, or give it as an open boat in a mesh file."
        )


class DividedHull(LoftedHull):
    """A parametric hull whose floats may have bulkheads across them."""

    compartments: Annotated[Count, Field(le=MAX_COMPARTMENTS)] = 1

    # Its floats are numbered and divided one by one, so two that meet are a mistake.
    _unites_lofts = False

    def floats(self) -> tuple[Mesh, ...]:
        meshes = super().floats()
        check_apart(meshes)
        return meshes

    def watertight_parts(self) -> tuple[tuple[Mesh, ...], ...]:
        def part(loft: Loft, index: int) -> Mesh:
            return faceted(
                replace(loft, surface=lambda u, v: loft.surface((index + u) / self.compartments, v))
            )

        parts = []
        for loft in self.float_lofts():
            parts.append(tuple(part(loft, index) for index in range(self.compartments)))
        return tuple(parts)

    def float_lofts(self) -> Sequence[Loft]:
        """One loft for each float, even where `lofts` joins several."""
        return self.lofts()
