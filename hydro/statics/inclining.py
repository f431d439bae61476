"""A loading condition heeled about one axis at constant displacement."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal

import numpy as np

from hydro.core.arrays import Floats
from hydro.core.errors import ConvergenceError
from hydro.core.rigid_body import PITCH, turn_about_z
from hydro.geometry.pose import Pose
from hydro.mechanics.equilibrium import PLACE
from hydro.mechanics.loads import PointForce
from hydro.statics.condition import Condition, State, pose_with_vertical
from hydro.statics.equilibrium import come_to_rest, has_capsized
from hydro.statics.scan import STEP_DEG, Curve, first_zero, peak, settle, stations

Axis = Literal["roll", "pitch"]

# The hull is first turned so that the chosen axis lies along x; "heel" and "trim" then serve for both.
AXIS_DEG: dict[Axis, float] = {"roll": 0.0, "pitch": 90.0}
_MAX_TRIM_STEP = math.radians(5)
_MOST_TRIM = 2 * math.pi  # a heeling couple across the axis can turn the hull over and over


def along_x(axis: Axis | float) -> Floats:
    """The turn that lays an axis along x. It is given by its name, or by its angle from x (degrees)."""
    return turn_about_z(-math.radians(_degrees(axis)))


class Inclining:
    """The states of a condition against heel (radians), each found once and whatever was asked before.

    Fixed trim is `trim`, by default the balance at zero heel. Free trim is the balance that is reached
    from there; a symmetric hull thus keeps its symmetry, even where that balance is unstable. A hull
    with lines or a mooring also finds its offset and its yaw at each heel.
    """

    def __init__(
        self, condition: Condition, axis: Axis | float, *, free_trim: bool = True, trim: float | None = None
    ) -> None:
        self.condition = condition
        self.axis_deg = _degrees(axis)
        self._turn = along_x(axis)
        self._search = condition.search(_MAX_TRIM_STEP)._replace(most_turn=_MOST_TRIM)
        self._free = condition.free(PITCH) if free_trim else condition.free()
        self._found: dict[float, tuple[float, State]] = {}
        self._thrusts = [force for force in condition.system.of_kind(PointForce) if force.turns_with_hull]
        self._work = {0.0: 0.0}
        tilt = Pose(0.0, 0.0, trim or 0.0).rotation @ self._turn
        yaw = math.radians(self.axis_deg)
        places = condition.start((turn_about_z(yaw) @ tilt)[None])
        places["rotation"], places["yaw"] = tilt, yaw
        free = condition.free(PITCH) if trim is None else condition.free()
        (self._first,) = condition.settled(places, free, self._search)
        self._first_trim = (trim or 0.0) + float(self._first.place["moved"][PITCH])

    @staticmethod
    @lru_cache(maxsize=64)  # many checks ask for the same curve
    def from_rest(condition: Condition, axis: Axis | float) -> "Inclining":
        """Free trim, from the trim at which the hull comes to rest, be it an angle of loll."""
        rest = come_to_rest(condition)
        turned = pose_with_vertical(along_x(axis) @ rest.rotation[2])
        return Inclining(condition, axis, trim=0.0 if has_capsized(turned) else turned.trim)

    @property
    def trim_at_rest(self) -> float:
        """The trim from which every other one is reached."""
        return self._first_trim

    def state(self, heel: float) -> State:
        return self._solved(heel)[1]

    def trim(self, heel: float) -> float:
        """The rotation about the horizontal axis across the chosen one, right-handed about the hull's."""
        trim, _ = self._solved(heel)
        return -trim if self.axis_deg == AXIS_DEG["pitch"] else trim

    def lever(self, heel: float) -> float:
        """GZ (m): positive if it rights a positive heel."""
        return float(self.state(heel).place["moments"][0]) / -self.condition.displacement

    def energy(self, heel: float) -> float:
        """The work from zero heel over the displacement (m·rad), which is exactly ∫GZ·cos(trim) d(heel)."""
        potential = self.state(heel).energy - self.state(0.0).energy
        return (potential - self._work_of_thrusts(heel)) / self.condition.displacement

    def holds_trim(self, heel: float) -> bool:
        """False if the hull would tip over about the other axis here, or has done so, or sinks."""
        trim, state = self._solved(heel)
        limit = -1e-4 * self.condition.hull.size  # a round float is neutral, give or take its facets
        is_stiff = state.place["stiffness"][1, 1] > limit * self.condition.displacement
        return bool(is_stiff and abs(trim - self._first_trim) < math.pi / 4 and not state.is_lost)

    def range_end(self, lever: Curve, start: float, side: int) -> float:
        """How far the hull can be heeled from `start` towards `side` and still come back.

        That is to where the restoring `lever` vanishes, or a line breaks, or the hull would tip the other
        way, or 90°.
        """
        reach = start
        for heel in stations(start, side * math.pi / 2)[1:]:
            if not self.holds_trim(heel):
                break
            reach = heel
            if side * lever(heel) <= 0:
                break
        tried = [start]

        def restoring(heel: float) -> float:
            tried.append(heel)
            return side * lever(heel)

        try:
            vanishing = first_zero(restoring, start, reach)
        except ConvergenceError:
            # The lever jumps where the hull tips into another trim, and at that very heel no trim balances.
            before = [heel for heel in tried if side * heel < side * tried[-1] and side * lever(heel) > 0]
            vanishing = max(before, key=lambda heel: side * heel, default=start)
        return self.while_lines_hold(start, reach if vanishing is None else vanishing)

    def while_lines_hold(self, start: float, end: float) -> float:
        """The first heel from `start` at which a line reaches its breaking load, or else `end`."""
        if not self.condition.has_line_strengths:
            return end
        breaking = first_zero(lambda heel: 1 - self.state(heel).most_loaded_line()[0], start, end)
        return end if breaking is None else breaking

    def peak(self, side: int) -> float | None:
        """The heel towards `side` (+1 or -1) at which the lever is largest; None if the hull capsizes."""
        rest = settle(self.lever, 0.0, side, self.condition.lever_tolerance)
        if rest is None:
            return None
        return peak(lambda heel: side * self.lever(heel), rest, self.range_end(self.lever, rest, side))

    def prepare(self, heels: Sequence[float]) -> None:
        """Find the states at many heels in one batch."""
        heels = [heel for heel in heels if heel not in self._found]
        places = np.empty((len(heels), 1), PLACE)
        trims = []
        for index, heel in enumerate(heels):
            trim, near = self._start(heel)
            places[index, 0] = near.place
            places["rotation"][index, 0] = Pose(0.0, heel, trim).rotation @ self._turn
            trims.append(trim)
        states = self.condition.settled(places, self._free, self._search)
        for heel, trim, state in zip(heels, trims, states, strict=True):
            self._found[heel] = trim + float(state.place["moved"][PITCH]), state

    def _start(self, heel: float) -> tuple[float, State]:
        """The trim and the state from which a heel is sought. A station nearby saves most steps."""
        station = math.radians(STEP_DEG * round(math.degrees(heel) / STEP_DEG))
        if station in (0.0, heel) or not self.holds_trim(station):
            return self._first_trim, self._first
        return self._solved(station)

    def _solved(self, heel: float) -> tuple[float, State]:
        if heel not in self._found:
            self.prepare([heel])
        return self._found[heel]

    def _work_of_thrusts(self, heel: float) -> float:
        """A force that turns with the hull has no potential. Its work (J) is summed along the stations."""
        if not self._thrusts:
            return 0.0
        if heel not in self._work:
            steps = math.ceil(abs(math.degrees(heel)) / STEP_DEG - 1e-9) - 1
            before = math.copysign(math.radians(STEP_DEG * max(steps, 0)), heel)
            start = self.state(before)
            end = self.state(heel)
            work = self._work_of_thrusts(before)
            for thrust in self._thrusts:
                ends = np.array([thrust.point, thrust.point + thrust.force])
                (first, first_tip), (last, last_tip) = start.to_shared(ends), end.to_shared(ends)
                work += float((first_tip - first + last_tip - last) @ (last - first)) / 2
            self._work[heel] = work
        return self._work[heel]


def _degrees(axis: Axis | float) -> float:
    return AXIS_DEG[axis] if isinstance(axis, str) else axis
