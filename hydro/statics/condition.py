"""A hull with its weights and what is tied to it, and the levers that act on it at any inclination."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hydro.case.environment import Water
from hydro.case.hulls.box import Box
from hydro.case.loading import Tank
from hydro.core.arrays import Booleans, Floats, Records
from hydro.core.errors import ConvergenceError
from hydro.core.rigid_body import DOFS, HEAVE, HORIZONTAL, PITCH, ROLL, YAW, turn_about_z
from hydro.geometry.immersion import Immersion, Solid
from hydro.geometry.pose import Placement, Pose
from hydro.mechanics.buoyancy import Buoyancy, Liquid
from hydro.mechanics.equilibrium import BALANCED, OVERTURNED, PLACE, SUNK, Rests, Settling, search_for, settle
from hydro.mechanics.lines import Catenary
from hydro.mechanics.loads import PointForce
from hydro.mechanics.system import Force, System
from hydro.statics.ties import Grip, grip_of

MOST_TILT = math.radians(2)  # in one step of a search; short, so that no step leaps a range of stability


def liquid_in(tank: Tank, water: Water) -> Liquid:
    length, width, height = tank.size
    inside = Solid(Box(length=length, width=width, height=height).floats()[0].triangles)
    upright_center = np.array([0, 0, (tank.fill - 1) * height / 2])
    return Liquid(inside, tank.density * water.gravity, tank.fill * inside.volume, upright_center)


@dataclass(frozen=True, eq=False)
class State:
    """The hull at one inclination. Its own water axes; pairs are for rotations about x and y.

    place: a `PLACE`. energy: the potential of all the forces (J). pulls: a `PULL` for each line.
    is_lost: whether no draft carries it, or no trim balances its loads.
    """

    condition: "Condition"
    place: np.void
    energy: float
    pulls: Records
    is_lost: bool = False

    @cached_property
    def rotation(self) -> Floats:
        return np.array(self.place["rotation"])

    @cached_property
    def sinkage(self) -> float:
        return float(self.rotation[2] @ self.place["pivot"] - self.place["position"][2])

    @cached_property
    def immersion(self) -> Immersion:
        return self.condition.hull.immersed(self.rotation, self.sinkage)

    @cached_property
    def _liquids(self) -> tuple[Floats, Floats]:
        shift, free_surface = np.zeros(3), np.zeros((2, 2))
        for liquid in self.condition.liquids:
            own_shift, own_surface = liquid.moments(self.rotation)
            shift, free_surface = shift + own_shift, free_surface + own_surface
        return shift / self.condition.weight, free_surface / self.condition.weight

    @property
    def center_of_gravity(self) -> Floats:
        """The centre of gravity, with the liquids where they have run to."""
        return np.asarray(self.immersion.to_water(self.condition.center_of_gravity) + self._liquids[0])

    @property
    def free_surface(self) -> Floats:
        """The 2×2 loss of metacentric height (m)."""
        return self._liquids[1]

    @property
    def levers(self) -> Floats:
        """Righting levers (m): the moments against a positive rotation, over the displacement."""
        return np.asarray(self.place["moments"] / -self.condition.displacement)

    @property
    def metacentric_radii(self) -> Floats:
        return self.immersion.waterplane_inertia / self.immersion.volume

    @property
    def metacentric_heights(self) -> Floats:
        """The 2×2 derivative of the levers (m per radian), while the hull finds its draft and its offset."""
        return np.asarray(self.place["stiffness"] / self.condition.displacement)

    @property
    def least_metacentric_height(self) -> float:
        """The metacentric height about the weakest horizontal axis (m)."""
        heights = self.metacentric_heights
        return float(np.linalg.eigvalsh((heights + heights.T) / 2)[0])

    @property
    def slope_deg(self) -> float:
        """The angle between the hull's z axis and the vertical."""
        x, y, z = self.rotation[2]
        return math.degrees(math.atan2(math.hypot(x, y), z))

    @property
    def pose(self) -> Pose:
        return pose_with_vertical(self.rotation[2], self.sinkage)

    def to_shared(self, points: Floats) -> Floats:
        """From hull axes to the water axes that the hull's ties are given in."""
        rotation = turn_about_z(self.place["yaw"]) @ self.rotation
        return np.asarray((points - self.place["pivot"]) @ rotation.T + self.place["position"])

    def most_loaded_line(self) -> tuple[float, str]:
        """The largest tension in any line as a share of its breaking load, and that line's name."""
        lines = self.condition.system.of_kind(Catenary)
        shares = self.pulls["largest"] / [line.breaking_load for line in lines]
        return float(shares.max()), lines[int(shares.round(9).argmax())].name


def pose_with_vertical(up: Floats, sinkage: float = 0.0) -> Pose:
    """The pose in which the hull's direction `up` points at the sky."""
    heel, trim = np.arctan2(up[1] + 0.0, up[2]), np.arctan2(-up[0], np.hypot(up[1], up[2]))
    return Pose(float(sinkage), float(heel), float(trim) + 0.0)


def place_of(pose: Pose, placement: Placement, pivot: Floats) -> Records:
    """A `PLACE` without any axis."""
    place = np.zeros((), PLACE)
    place["rotation"], place["yaw"], place["pivot"] = pose.rotation, placement.heading, pivot
    place["position"] = placement.to_shared(pose.to_water(pivot))
    return place


def pose_of(place: np.void, level: float) -> tuple[Pose, Placement]:
    """The reverse of `place_of`. A tilt under `level` (rad) counts as none."""
    up = np.where(np.abs(place["rotation"][2]) < level, 0.0, place["rotation"][2])
    tilt = pose_with_vertical(up).rotation
    cos, sin, _ = (place["rotation"] @ tilt.T)[:, 0]
    heading = float(place["yaw"]) + math.atan2(sin, cos)
    x, y, z = place["position"] - turn_about_z(heading) @ tilt @ place["pivot"]
    return pose_with_vertical(up, -z), Placement(float(x), float(y), heading)


@dataclass(frozen=True, eq=False)
class Condition:
    """A loading condition: the buoyant `hull`, a mass (kg) and its centre (m, hull axes).

    ties: the other forces on it, such as lines, a mooring or a tether.
    pull: how much of its buoyancy at rest the weight does not take (N).
    """

    hull: Solid
    water: Water
    mass: float
    center_of_gravity: Floats
    liquids: tuple[Liquid, ...] = ()
    ties: tuple[Force, ...] = ()
    pull: float = 0.0

    @property
    def weight(self) -> float:
        return self.mass * self.water.gravity

    @cached_property
    def displacement(self) -> float:
        """The buoyancy at rest (N). Levers are moments over this."""
        return self.weight + self.pull

    @property
    def reserve_buoyancy(self) -> float:
        """Dry volume over wet volume, paper A's k."""
        return self.hull.volume * self.water.density / (self.mass + self.pull / self.water.gravity) - 1

    @property
    def sinks(self) -> bool:
        return self.reserve_buoyancy < 1e-9

    @cached_property
    def lever_tolerance(self) -> float:
        """A lever (m) below this is round-off."""
        own = 1e-10 * self.hull.size + 1e-14 * float(np.abs(self.center_of_gravity).max())
        stiffness = sum(line.axial_stiffness for line in self.system.of_kind(Catenary))
        return own + 1e-13 * self.hull.size * stiffness / self.displacement

    @cached_property
    def hydrostatic_forces(self) -> tuple[Force, ...]:
        """Its weight, its buoyancy and its liquids."""
        buoyancy = Buoyancy(self.hull, self.water.density * self.water.gravity)
        return PointForce.weight(self.weight, self.center_of_gravity), buoyancy, *self.liquids

    @cached_property
    def system(self) -> System:
        return System(self.hydrostatic_forces + self.ties)

    @cached_property
    def grip(self) -> Grip | None:
        """What takes a horizontal load, if the water does not."""
        return grip_of(self.ties)

    @property
    def has_line_strengths(self) -> bool:
        return any(math.isfinite(line.breaking_load) for line in self.system.of_kind(Catenary))

    def with_weight(self, mass: float, position: Floats) -> "Condition":
        center = (self.mass * self.center_of_gravity + mass * position) / (self.mass + mass)
        return replace(self, mass=self.mass + mass, center_of_gravity=center)

    def free(self, *tilts: int) -> Booleans:
        """The coordinates that find their balance: heave, the given `tilts`, and those it is tied in."""
        free = np.zeros(len(DOFS), dtype=bool)
        free[[HEAVE, *tilts]] = True
        if self.grip is not None:
            free[HORIZONTAL] = True
            has_given_force = any(isinstance(tie, PointForce) and tie.name for tie in self.ties)
            free[YAW] = self.grip.holds_yaw or has_given_force
        return free

    def search(self, most_tilt: float = MOST_TILT, *, seeks_stable: bool = False) -> Settling:
        tolerance = self.lever_tolerance / self.hull.size
        return search_for(self.system, self.hull.size, self.displacement, tolerance, most_tilt, seeks_stable)

    def start(self, rotations: Floats) -> Records:
        """Places (situation, 1) at the `rotations`, roughly afloat."""
        places = np.zeros((len(rotations), 1), PLACE)
        places["pivot"] = self.center_of_gravity
        places["position"][:, 0, :2] = (rotations @ self.center_of_gravity)[:, :2]
        places["position"][:, 0, 2] = rotations[:, 2] @ (self.center_of_gravity - self.hull.center)
        places["rotation"][:, 0] = rotations
        return places

    def settled(self, places: Records, free: Booleans, search: Settling) -> list[State]:
        """The state that each of the `places` comes to, when its `free` coordinates are balanced."""
        rests = settle(self.system.tables, places, free, search)
        states = []
        for index, (status, _, energy) in enumerate(rests.outcomes.tolist()):
            states.append(State(self, places[index, 0], energy, rests.pulls[index], status != BALANCED))
            if status not in (BALANCED, SUNK, OVERTURNED):
                raise _unbalanced(states[-1], free)
        return states

    def reloaded(
        self, masses: Floats, centers: Floats, places: Records, free: Booleans, search: Settling
    ) -> Rests:
        """`settled` for many loadings: other masses (kg) and centres of gravity, one for each place."""
        point_forces = self.system.tables.point_forces[None].repeat(len(places), axis=0)
        point_forces["point"][:, 0], point_forces["force"][:, 0, 2] = centers, -self.water.gravity * masses
        rests = settle(self.system.tables, places, free, search, point_forces)
        unbalanced = np.flatnonzero(rests.outcomes["status"] != BALANCED)
        if len(unbalanced):
            index = unbalanced[0]
            raise _unbalanced(State(self, places[index, 0], 0.0, rests.pulls[index]), free)
        return rests

    def afloat(self, rotation: Floats) -> State:
        """The hull held at an inclination, and free to sink."""
        return self.settled(self.start(rotation[None]), self.free(), self.search())[0]

    def held(self, pose: Pose) -> State:
        """The hull held at a pose, whatever it displaces there."""
        places = place_of(pose, Placement(), self.center_of_gravity).reshape(1, 1)
        return self.settled(places, self.free() & (np.arange(len(DOFS)) != HEAVE), self.search())[0]

    def draft(self, state: State) -> float:
        """Depth (m) of the hull's lowest point."""
        return float(state.sinkage - (self.hull.points @ state.rotation[2]).min())


def _unbalanced(state: State, free: Booleans) -> ConvergenceError:
    lever = np.abs(state.levers[free[[ROLL, PITCH]]]).max(initial=0)
    remains = f"a lever of {lever:.3g} m remains at a slope of {state.slope_deg:.2f}°"
    if free[ROLL]:
        return ConvergenceError(f"No floating position was found: {remains}. Check that the hull is closed.")
    if free[PITCH]:
        return ConvergenceError(
            f"No trim balances the hull: {remains}. Use fixed trim, or check that the hull is closed."
        )
    return ConvergenceError(
        f"No waterline carries the hull at a slope of {state.slope_deg:.2f}°. Check that the hull is closed, "
        "and that its lines or its mooring hold it against every force."
    )
