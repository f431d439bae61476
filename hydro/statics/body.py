"""A hull afloat: what every analysis takes in place of the case."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass, field, replace
from functools import cached_property

import numpy as np

from hydro.case.bodies import FlexibleMode
from hydro.case.case import Case, only_hull
from hydro.case.domain import Domain, domain_of
from hydro.case.hulls.hull import Hull
from hydro.case.lengths import check_lengths
from hydro.case.loading import Loading
from hydro.case.motions import Mooring
from hydro.case.shore import Bank, Gangway
from hydro.core.arrays import Floats, Records
from hydro.core.errors import InputError, warn
from hydro.core.rigid_body import DOFS, HORIZONTAL, RESTORED, ROTATIONS, motion_transfer
from hydro.core.table import Point
from hydro.geometry.mesh import Mesh, join
from hydro.geometry.plates import Plate
from hydro.geometry.pose import Placement, Pose
from hydro.mechanics.equilibrium import frames_of
from hydro.mechanics.loads import PointForce
from hydro.mechanics.system import Force, System, Tie
from hydro.statics.afloat import (
    axes_hint,
    check_bottom,
    check_level,
    check_walls,
    require_topsides,
    solve_equilibrium,
)
from hydro.statics.condition import Condition, State, place_of, pose_of
from hydro.statics.equilibrium import LEVEL, Member, has_capsized, settle_together
from hydro.statics.held import evident_support, held_in_place, stands, tether_of
from hydro.statics.outlines import outlines_of
from hydro.statics.plates import check_plate_depths, check_plates, plate_outlines
from hydro.statics.shore import Landing, bottom_planes
from hydro.statics.ties import points_on, ties_of

GIVE_INERTIA = "add radii_of_gyration to [loading], or list its items"

_NOTABLE_YAW = math.radians(1)


@dataclass(frozen=True, eq=False)
class Site:
    """The water of one hull and what ties it there, in the case's own water axes.

    ties: its lines and its forces. held: the modes that `motions.held` names.
    gangway: one that rests on this hull. Its weight is among the forces.
    """

    domain: Domain
    ties: tuple[Tie, ...] = ()
    mooring: Mooring | None = None
    held: tuple[str, ...] = ()
    bank: Bank | None = None
    gangway: Gangway | None = None


@dataclass(frozen=True, eq=False)
class FloatingBody:
    """A loaded hull at its floating position, or where it is held. SI units, its own water axes.

    floats: the surface of each, in hull axes.
    reference_point: of the rotations, and so of `stiffness` and `inertia`.
    name, placement: among several bodies.
    offset: how far its lines and forces have moved a single hull. Its water axes have followed it there.
    support: "fixed" or "tethered"; empty if it has no support.
    is_carried: whether it was assembled at a given draft, where its joints and lines carry it.
    unstable: of a single hull with ties, the leading mode of a motion that grows in still water.
    """

    hull: Hull
    floats: tuple[Mesh, ...]
    loading: Loading | None
    rest: State
    site: Site
    reference_point: Floats = field(default_factory=lambda: np.zeros(3))
    flexible: tuple[FlexibleMode, ...] = ()
    name: str = ""
    placement: Placement = field(default_factory=Placement)
    offset: Placement = field(default_factory=Placement)
    support: str = ""
    tether: PointForce | None = None
    is_carried: bool = False
    unstable: str | None = None

    @property
    def condition(self) -> Condition:
        return self.rest.condition

    @cached_property
    def domain(self) -> Domain:
        return self.site.domain.around(self.offset)

    @cached_property
    def bottom(self) -> tuple[Floats, Floats]:
        """Its planes, as from `bottom_planes`."""
        return bottom_planes(self.site.domain.water, self.site.bank, self.offset)

    @cached_property
    def landing(self) -> Landing | None:
        """The landing of its gangway, if the case gives the hinge."""
        if (gangway := self.site.gangway) is None or gangway.hinge is None:
            return None
        return Landing.of(gangway, self.placement.to_shared(self.pose.to_water(gangway.point)), self.offset)

    @property
    def depth_under(self) -> float:
        """The depth of the water under its centre of buoyancy (m)."""
        normals, offsets = self.bottom
        middle = self.placement.to_shared(self.center_of_buoyancy * [1, 1, 0])
        return float((normals @ middle + offsets).min(initial=math.inf))

    def bottom_clearance(self, points: Floats) -> float:
        """The least height (m) of some points (hull axes) above the bottom and the bank, at rest."""
        normals, offsets = self.bottom
        heights = self.placement.to_shared(self.pose.to_water(points)) @ normals.T + offsets
        return float(heights.min(initial=math.inf))

    @property
    def is_fixed(self) -> bool:
        return self.support == "fixed"

    @property
    def can_move(self) -> bool:
        """A fixed hull may still bend."""
        return not self.is_fixed or bool(self.flexible)

    @property
    def is_standing(self) -> bool:
        return (self.is_fixed or self.is_carried) and stands(self.draft, self.condition.water)

    @cached_property
    def place(self) -> Records:
        """A `PLACE` whose pivot is the centre of gravity, with the liquids as they lie at rest."""
        return place_of(self.pose, self.placement, self.pose.to_hull(self.center_of_gravity))

    @property
    def forces(self) -> tuple[Force, ...]:
        """The forces that it has by itself."""
        return self.condition.system.forces

    def member(self) -> Member:
        """The body as the search for the rest of an assembly takes it."""
        condition = self.condition
        moves = np.zeros(len(DOFS), dtype=bool)
        if not self.is_fixed:
            moves[HORIZONTAL] = True
            moves[RESTORED] = self.loading is not None and self.hull.has_topsides
        floats = bool(moves.all()) and not (self.support or self.is_carried or condition.sinks)
        weight = max(condition.weight, condition.displacement)
        tested = np.array([dof.lower() not in self.site.held for dof in DOFS])
        tested &= self.loading is not None and not self.is_fixed
        return Member(
            name=self.name,
            place=self.place,
            forces=self.forces,
            size=condition.hull.size,
            weight=weight,
            floats=floats,
            is_carried=self.is_carried,
            moves=moves,
            tested=tested,
            mooring=self.site.mooring,
        )

    def moved_to(self, place: np.void, level: float) -> "FloatingBody":
        """level: the tilt (rad) that counts as none."""
        if not has_moved(place, self.place):
            return self
        pose, placement = pose_of(place, level)
        water = self.condition.water
        volume = self.condition.hull.immersed(pose.rotation, pose.sinkage).volume
        buoyancy = water.density * water.gravity * volume
        condition = replace(self.condition, pull=buoyancy - self.condition.weight)
        return replace(self, rest=condition.held(pose), placement=placement)

    @cached_property
    def pose(self) -> Pose:
        return self.rest.pose

    @cached_property
    def upright(self) -> State:
        """Its state on an even keel at the same displacement, or at rest if it finds no draft itself."""
        is_level = self.pose.heel == self.pose.trim == 0
        if is_level or self.is_carried or self.support:
            return self.rest
        # One of several bodies floats by its own mass, without what its joints and lines put on it.
        condition = replace(self.condition, pull=0.0) if self.name else self.condition
        return condition.afloat(np.eye(3))

    @property
    def capsized(self) -> bool:
        return has_capsized(self.pose)

    @property
    def mass(self) -> float:
        return self.condition.mass

    @property
    def size(self) -> float:
        """The diagonal of the box round the hull."""
        return self.condition.hull.size

    @property
    def volume(self) -> float:
        return self.rest.immersion.volume

    @cached_property
    def draft(self) -> float:
        """The depth of the lowest point of its floats."""
        return self.condition.draft(self.rest)

    @property
    def deepest(self) -> float:
        """The depth of the lowest point of its floats and its plates."""
        return max([self.draft, *(-float(plate.facets.bounds[0, 2]) for plate in self.plates_in_water)])

    @property
    def tanks_without_weight(self) -> dict[str, float]:
        return {} if self.loading is None else self.loading.tanks_without_weight

    @property
    def center_of_gravity(self) -> Floats:
        return self.rest.center_of_gravity

    @property
    def center_of_buoyancy(self) -> Floats:
        return self.rest.immersion.centroid

    @cached_property
    def floats_in_water(self) -> tuple[Mesh, ...]:
        return tuple(map(self.pose.placed, self.floats))

    @cached_property
    def plates(self) -> tuple[Plate, ...]:
        """The plates, which have no thickness, in hull axes."""
        return self.hull.plate_shapes()

    @cached_property
    def plates_in_water(self) -> tuple[Plate, ...]:
        return tuple(plate.posed(self.pose) for plate in self.plates)

    def coarse_surface(self, facet_deg: float) -> Mesh:
        """All the floats, with facets that each span about `facet_deg` of a curve."""
        mesh = join(self.hull.coarse_floats(facet_deg))
        return Mesh(self.pose.to_water(mesh.vertices), mesh.faces)

    @cached_property
    def vertices(self) -> Floats:
        """The vertices of all the floats, in water axes."""
        return np.concatenate([mesh.vertices for mesh in self.floats_in_water])

    @cached_property
    def stiffness(self) -> Floats:
        """The rigid modes' stiffness by buoyancy and weight, less the free surfaces. The force is the row."""
        place = place_of(self.pose, Placement(), self.pose.to_hull(self.reference_point))
        stiffness = System(self.condition.hydrostatic_forces).at(frames_of(place[None])).stiffness
        return np.where(np.abs(stiffness) < 1e-12 * np.abs(stiffness).max(), 0.0, stiffness)

    @cached_property
    def inertia(self) -> Floats | None:
        """The inertia of the rigid modes, or None if the loading gives no radii of gyration."""
        if self.loading is None or (totals := self.loading.totals()).inertia is None:
            return None
        central = central_inertia(totals.mass, totals.inertia, self.rest.rotation)
        transfer = motion_transfer(self.center_of_gravity - self.reference_point)
        return transfer.T @ central @ transfer

    def offset_of(self, point: Floats | tuple[float, ...] | None) -> Floats:
        """The arm from the centre of gravity to a `point` given in hull axes; zero for None."""
        return np.zeros(3) if point is None else self.pose.to_water(point) - self.center_of_gravity

    def require_inertia(self) -> None:
        if not self.can_move:
            raise InputError(
                "support: the hull is fixed, so it has no motions; use `hydro solve` for the wave forces "
                "on it."
            )
        if self.inertia is None and not self.is_fixed:
            raise InputError(f"loading: motions need the inertia; {GIVE_INERTIA}.")

    def require_free(self, what: str) -> None:
        if self.support:
            raise InputError(
                f"support: {what} is for a hull that floats freely, and this one is {self.support}."
            )

    def require_rigid(self, what: str) -> None:
        if self.flexible:
            raise InputError(f"modes: {what} is for a rigid hull; leave the flexible modes out.")

    def require_whole(self, what: str) -> None:
        """Refuse a hull whose topsides or whose loading are not known."""
        require_topsides(self.hull, what)
        if self.loading is None:
            raise InputError(f"loading: is missing, and {what} needs it; give mass and center_of_gravity.")

    def require_large_angles(self, what: str) -> None:
        """Refuse a body that cannot be heeled to any angle, as `what` needs."""
        self.require_free(what)
        self.require_whole(what)
        if self.condition.sinks:
            raise InputError(
                f"hull.waterline: the hull is fully submerged, and {what} needs one that floats."
            )

    def warn_if_not_as_meant(self, *, is_alone: bool) -> None:
        """For results that do not show by themselves which position they are for.

        is_alone: whether its own metacentric height decides how it floats.
        """
        if abs(self.offset.heading) > _NOTABLE_YAW:
            warn(
                f"The lines and forces turn the hull by {math.degrees(self.offset.heading):.1f}° at rest. "
                "The directions of waves and loads count from its x axis as it lies there."
            )
        if self.site.bank is not None:
            warn(level_bottom_is_assumed(self.site.domain.water.depth, self.depth_under))
        if self.loading is None and not self.is_fixed:
            warn(
                "There is no [loading], so the stiffness takes the centre of gravity to lie in the "
                "waterplane."
            )
        elif self.capsized:
            hint = axes_hint(self.hull)
            warn(f"The pontoon capsizes in still water; the results are for the capsized position.{hint}")
        elif is_alone and not self.support and self.condition.afloat(np.eye(3)).least_metacentric_height < 0:
            warn(
                "The metacentric height is negative, so the pontoon does not float upright. The results are "
                f"for a heel of {math.degrees(self.pose.heel):.1f}° and a trim of "
                f"{math.degrees(self.pose.trim):.1f}°."
            )


def level_bottom_is_assumed(depth: float, under_the_hull: float) -> str:
    """What the solver does with a bank. Both are depths of the water (m)."""
    bottom = "deep water" if math.isinf(depth) else f"a level bottom at {depth:g} m"
    return (
        f"The waves and the water's forces are solved for {bottom}, without the bank. Under the middle of "
        f"the hull the water is {under_the_hull:.3g} m deep. A bank raises the waves, and reflects them."
    )


def central_inertia(mass: float, inertia: Floats, rotation: Floats) -> Floats:
    """6×6, about the centre of gravity, of a body that is turned by `rotation`."""
    matrix = mass * np.eye(len(DOFS))
    matrix[ROTATIONS, ROTATIONS] = rotation @ inertia @ rotation.T
    return matrix


def has_moved(place: np.void, start: Records) -> bool:
    """Whether it is by more than round-off, which would cost the solver the symmetry of the bodies."""
    return any(np.abs(place[name] - start[name]).max() > 1e-10 for name in ("rotation", "position", "yaw"))


def floating_body(case: Case, what: str = "this analysis") -> FloatingBody:
    """The case's one hull at rest. Refuses a case of several bodies, which `what` cannot take."""
    only_hull(case, what)
    ties = ties_of(case, [""])
    site = Site(domain_of(case), ties, case.motions.mooring, case.motions.held, case.bank, case.gangway)
    return _tied(assembled_body(case, site, points_on(case, ""), stays_upright=bool(ties)))


def assembled_body(
    case: Case, site: Site, tied: Mapping[str, Point], *, stays_upright: bool, draft: float | None = None
) -> FloatingBody:
    """The case's one hull before anything is tied to it. tied: as from `points_on`."""
    if case.loading is not None and case.loading.follows_hull:  # a copy of a case may have another hull
        case = case.model_copy(update={"loading": case.loading.on(case.hull)})
    water, loading, mooring = case.water, case.loading, case.motions.mooring
    hull = _as_loaded(only_hull(case, "this analysis"), loading, site.domain)
    floats = hull.floats()
    check_lengths(case, floats, tied)
    hull.check_compartments()
    check_plates(hull, floats)
    support, tether = case.support, None
    if support is None and draft is None and not tied:
        support = evident_support(hull, floats, loading, mooring, water)
    if draft is not None:
        hull, rest = held_in_place(hull, floats, loading, water, draft, "draft")
    elif support and (support.draft or hull.given_waterline is not None):
        hull, rest = held_in_place(hull, floats, loading, water, support.draft, "support.draft")
    else:
        rest = solve_equilibrium(hull, floats, loading, water, stays_upright and not support)
        if loading is not None and (support or not tied):
            check_level(hull, rest, np.zeros(len(DOFS)))
    if support and support.type == "tethered":
        tether = tether_of(rest, support.point or (mooring.point if mooring else None))
        rest = replace(rest.condition, ties=(tether,)).held(rest.pose)
    return FloatingBody(
        hull=hull,
        floats=hull.floats() if hull.source_path else floats,
        loading=loading,
        rest=rest,
        site=site,
        reference_point=np.array(case.solver.reference_point),
        flexible=case.modes,
        support=support.type if support else "",
        tether=tether,
        is_carried=draft is not None,
    )


def _as_loaded(hull: Hull, loading: Loading | None, domain: Domain) -> Hull:
    return hull if loading is None else hull.displacing(loading.totals().mass / domain.water.density)


def float_hull(hull: Hull, loading: Loading, site: Site) -> FloatingBody:
    """One that sinks, lies aground or touches a wall raises `InputError`."""
    loading = loading.on(hull)
    hull = _as_loaded(hull, loading, site.domain)
    floats = hull.floats()
    rest = solve_equilibrium(hull, floats, loading, site.domain.water, bool(site.ties))
    if not site.ties:
        check_level(hull, rest, np.zeros(len(DOFS)))
    return _tied(FloatingBody(hull, floats, loading, rest, site))


def _tied(body: FloatingBody) -> FloatingBody:
    """A single hull, settled with its site's ties. They become part of its condition."""
    site = body.site
    if site.ties or site.mooring or body.tether:
        settled = settle_together([body.member()], (), site.ties)
        body = body.moved_to(settled.places[0], LEVEL)
        check_tied_level(body, site.ties)
        x, y, heading = (round(value, 9) + 0.0 for value in astuple(body.placement))
        offset = Placement(x, y, heading)
        ties = (*body.condition.ties, *(tie.seen_from(offset) for tie in settled.ties))
        rest = replace(body.condition, ties=ties).held(body.pose)
        body = replace(body, rest=rest, placement=Placement(), offset=offset, unstable=settled.unstable)
    check_room(body, body.domain)
    return body


def check_tied_level(body: FloatingBody, ties: Sequence[Tie]) -> None:
    """`check_level` for a body that floats, once it has settled with its own lines and forces."""
    if ties and body.loading is not None and not body.support:
        forces = System(replace(tie, body=0) for tie in ties).at(frames_of(body.place[None])).forces
        forces[ROTATIONS] = forces[ROTATIONS] @ body.placement.rotation
        check_level(body.hull, body.rest, forces)


def check_room(body: FloatingBody, domain: Domain) -> None:
    """Refuse a body that is not sound at its rest, or that touches the bottom or a wall."""
    body.hull.check_afloat(body.pose)
    if not body.is_standing:
        check_bottom(body.hull, domain.water, body.draft)
    check_plate_depths(body.plates_in_water, domain.water, is_standing=body.is_standing)
    points = np.vstack([body.condition.hull.points, *(plate.facets.vertices for plate in body.plates)])
    check_walls(domain, body.placement.to_shared(body.pose.to_water(points)))
    if len(body.bottom[1]) and not body.is_fixed and not body.is_standing and not body.capsized:
        _warn_if_aground(body)
    landing = body.landing
    if landing is not None and landing.gangway.travel is None and abs(landing.roll) > body.size:
        raise InputError(
            f"gangway: its foot would lie {abs(landing.roll):.3g} m from its `point`, which is off the "
            "hull. Check its length, and that its hinge is in water axes."
        )


def _warn_if_aground(body: FloatingBody) -> None:
    """It may lie on the bank, or on a part. The criteria judge that, and other results must not hide it."""
    clearances = [(body.bottom_clearance(body.condition.hull.points), "The hull")]
    for part in outlines_of(body.loading):
        clearances.append((body.bottom_clearance(part.corners), f"The part {part.name!r}"))
    for plate in plate_outlines(body.plates):
        clearances.append((body.bottom_clearance(plate.corners), plate.name.capitalize()))
    clearance, subject = min(clearances, key=lambda pair: round(pair[0], 9))
    if clearance < 0:
        warn(
            f"{subject} would be {-clearance:.3g} m into the bottom at rest, so the pontoon is aground. The "
            "results are for a pontoon that floats free."
        )
