"""The floating position and the initial stability."""

from dataclasses import dataclass

import numpy as np

from hydro.core.arrays import Floats
from hydro.statics.body import FloatingBody
from hydro.statics.deck import DeckEdge, deck_edge, freeboard


@dataclass(frozen=True, eq=False)
class Hydrostatics:
    """SI units; points are in hull axes. None stands where the loading or the topsides are not given.

    At the floating position:
        draft: depth of the lowest point. freeboard: height of the lowest point of the deck edge.
        heel_deg, trim_deg: right-handed, so +y rises with heel and +x sinks with trim.
        gm_at_rest: the least metacentric height about any horizontal axis.
        stiffness: 6×6, about the case's reference point; force is the row.
    On an even keel at the same displacement (initial stability; a negative GM means loll or capsize):
        bm_*: metacentric radii, paper A's r_θ and r_ψ.
        gm_*: metacentric heights, paper A's h0 and H0, less the tanks' free_surface_*.
    reserve_buoyancy: dry volume over wet volume, paper A's k.
    inertia: 3×3 about the centre of gravity.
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


def hydrostatics_of(body: FloatingBody, deck: DeckEdge) -> Hydrostatics:
    condition, rest = body.condition, body.rest
    pose, immersion = rest.pose, rest.immersion
    upright = rest if pose.heel == pose.trim == 0 else condition.afloat(np.eye(3))
    radii, heights = upright.metacentric_radii, upright.metacentric_heights
    loaded, topsides = body.loading is not None, body.hull.has_topsides
    return Hydrostatics(
        mass=condition.mass,
        volume=immersion.volume,
        draft=body.draft,
        freeboard=freeboard(deck_edge(body, deck), rest) if topsides or deck else None,
        heel_deg=float(np.degrees(pose.heel)),
        trim_deg=float(np.degrees(pose.trim)),
        capsized=body.capsized,
        waterplane_area=immersion.waterplane_area,
        center_of_buoyancy=condition.hull.rounded(immersion.to_hull(immersion.centroid)),
        center_of_gravity=condition.hull.rounded(condition.center_of_gravity) if loaded else None,
        bm_transverse=float(radii[0, 0]),
        bm_longitudinal=float(radii[1, 1]),
        gm_transverse=float(heights[0, 0]) if loaded else None,
        gm_longitudinal=float(heights[1, 1]) if loaded else None,
        gm_at_rest=rest.least_metacentric_height if loaded else None,
        free_surface_transverse=float(upright.free_surface[0, 0]),
        free_surface_longitudinal=float(upright.free_surface[1, 1]),
        reserve_buoyancy=max(condition.reserve_buoyancy, 0.0) if topsides else None,
        stiffness=body.stiffness if loaded else None,
        inertia=None if body.loading is None else body.loading.totals().inertia,
    )
