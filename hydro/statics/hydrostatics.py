"""The floating position and the initial stability."""

from dataclasses import dataclass, field

import numpy as np

from hydro.core.arrays import Floats
from hydro.core.results import Printed
from hydro.statics.body import FloatingBody
from hydro.statics.condition import State
from hydro.statics.deck import DeckEdge, deck_edge, freeboard

_DIAGONALS = np.array([[1, 1], [1, -1], [-1, -1], [-1, 1]])


@dataclass(frozen=True, eq=False, repr=False)
class Hydrostatics(Printed):
    """The floating position and the initial stability.

    Points are in hull axes. A value is None if it needs a loading or topsides that the case does not give.
    The metacentric radii and heights are for an even keel at the same displacement. A negative height means
    that the hull lolls or capsizes. The heights count a tether, and the lines and the mooring of a single
    hull.

    Attributes
    ----------
    mass
        Of everything afloat (kg).
    volume
        Displaced (m³).
    draft
        Depth of the lowest point (m). With a heel or a trim it is more than `mean_draft`.
    freeboard
        Height of the lowest point of the deck edge above the water (m).
    heel_deg
        About x; the +y side rises with a positive heel.
    trim_deg
        About y; the +x end sinks with a positive trim.
    capsized
        Whether it capsizes in still water.
    waterplane_area
        At the floating position (m²).
    center_of_buoyancy
        At the floating position (m).
    center_of_gravity
        Of the loading (m).
    bm_transverse
        Metacentric radius for roll (m), paper A's r_θ.
    bm_longitudinal
        Metacentric radius for pitch (m), paper A's r_ψ.
    gm_transverse
        Metacentric height for roll (m): paper A's h0, less the free-surface loss.
    gm_longitudinal
        Metacentric height for pitch (m): paper A's H0, less the free-surface loss.
    gm_at_rest
        The least metacentric height about any horizontal axis, at the floating position (m).
    free_surface_transverse
        The tanks' loss of metacentric height for roll (m).
    free_surface_longitudinal
        The tanks' loss of metacentric height for pitch (m).
    reserve_buoyancy
        Dry volume over wet volume, paper A's k.
    stiffness
        6×6, about the case's reference point (N/m, N and N·m per radian). The force is the row.
    inertia
        3×3, about the centre of gravity (kg·m²).
    support
        "fixed" or "tethered"; None if the hull floats freely. A fixed hull has no metacentric heights.
    pretension
        Of the tether (N), positive if it pulls down.
    mean_draft
        From the level of the keel up to the water, along the hull's z axis in the middle of its plan (m). It
        is the mean of draft marks at the four corners. None if the hull has capsized.
    corners
        Shape (corner, 3): the outermost points of the deck edge towards (+x, +y), (+x, -y), (-x, -y) and
        (-x, +y) (m). A `stability.deck_edge` of up to four points is kept as it is.
    corner_freeboards
        The height of each of those above the water (m).
    tanks_without_weight
        The liquid (kg) in each tank that has no position. It is not added to the loading.
    """

    mass: float
    volume: float
    draft: float
    freeboard: float | None
    heel_deg: float
    trim_deg: float
    capsized: bool
    waterplane_area: float
    center_of_buoyancy: Floats
    center_of_gravity: Floats | None
    bm_transverse: float
    bm_longitudinal: float
    gm_transverse: float | None
    gm_longitudinal: float | None
    gm_at_rest: float | None
    free_surface_transverse: float
    free_surface_longitudinal: float
    reserve_buoyancy: float | None
    stiffness: Floats | None
    inertia: Floats | None
    support: str | None = None
    pretension: float | None = None
    mean_draft: float | None = None
    corners: Floats | None = None
    corner_freeboards: Floats | None = None
    tanks_without_weight: dict[str, float] = field(default_factory=dict)


def hydrostatics_of(body: FloatingBody, deck: DeckEdge) -> Hydrostatics:
    condition, rest = body.condition, body.rest
    pose, immersion = rest.pose, rest.immersion
    upright = body.upright
    radii, heights = upright.metacentric_radii, upright.metacentric_heights
    loaded = body.loading is not None
    topsides = body.hull.has_topsides
    floats = loaded and not body.is_fixed
    edge = corners = None
    if topsides or deck:
        edge = deck_edge(body, deck)
        corners = condition.hull.rounded(corners_of(np.array(deck, dtype=float) if deck else edge))
    return Hydrostatics(
        mass=condition.mass,
        volume=immersion.volume,
        draft=body.draft,
        freeboard=None if edge is None else freeboard(edge, rest),
        heel_deg=float(np.degrees(pose.heel)),
        trim_deg=float(np.degrees(pose.trim)),
        capsized=body.capsized,
        waterplane_area=immersion.waterplane_area,
        center_of_buoyancy=condition.hull.rounded(immersion.to_hull(immersion.centroid)),
        center_of_gravity=condition.hull.rounded(condition.center_of_gravity) if loaded else None,
        bm_transverse=float(radii[0, 0]),
        bm_longitudinal=float(radii[1, 1]),
        gm_transverse=float(heights[0, 0]) if floats else None,
        gm_longitudinal=float(heights[1, 1]) if floats else None,
        gm_at_rest=rest.least_metacentric_height if floats else None,
        free_surface_transverse=float(upright.free_surface[0, 0]),
        free_surface_longitudinal=float(upright.free_surface[1, 1]),
        reserve_buoyancy=max(condition.reserve_buoyancy, 0.0) if topsides and not body.support else None,
        stiffness=body.stiffness if loaded else None,
        inertia=None if body.loading is None else body.loading.totals().inertia,
        support=body.support or None,
        pretension=float(-body.tether.force[2]) if body.tether else None,
        mean_draft=None if body.capsized else mean_draft(rest),
        corners=corners,
        corner_freeboards=None if corners is None else pose.to_water(corners)[:, 2],
        tanks_without_weight=body.tanks_without_weight,
    )


def mean_draft(state: State) -> float:
    hull, up = state.condition.hull, state.rotation[2]
    keel = np.array([*hull.center[:2], hull.points[:, 2].min()])
    return float((state.sinkage - up @ keel) / up[2])


def corners_of(edge: Floats) -> Floats:
    """The points that reach furthest along the diagonals of the plan. A single tube has only two."""
    if len(edge) <= len(_DIAGONALS):
        return edge
    sides = np.ptp(edge[:, :2], axis=0)
    plan = edge[:, :2] / np.maximum(sides, 1e-3 * sides.max() + 1e-9)
    furthest = (plan @ _DIAGONALS.T).round(6).argmax(axis=0)
    return edge[list(dict.fromkeys(furthest.tolist()))]
