"""Bodies that are moved away from a steady position, with their lines as they are and all else linear."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hydro.core.arrays import Floats, Integers, Records
from hydro.core.errors import ConvergenceError
from hydro.core.rigid_body import DOFS, ROTATIONS, TRANSLATIONS
from hydro.core.roots import find_root
from hydro.core.vectors import rotation_by
from hydro.dynamics.equation import Equation
from hydro.mechanics.equilibrium import frames_of
from hydro.mechanics.lines import Catenary
from hydro.mechanics.system import Linearised, System
from hydro.statics.equilibrium import own_axes

_MOST_STEPS, _MOST_HALVINGS = 400, 40
_BALANCE = 1e-5  # of the force
_LEAST_STIFFNESS = 1e-7  # times g and the inertia, so that a step along a slack line has an end
_LONGEST_TURN = 0.1  # rad in one step
_NUDGE = 1e-4  # m or rad
_FARTHEST = 4.0  # times the linear swing, for a mooring that goes slack


class Mooring:
    """The bodies of an equation about `places` at which they are balanced. Shifts are in its modes."""

    def __init__(self, equation: Equation, places: Records | None = None) -> None:
        assembly = equation.assembly
        assert assembly is not None
        self.equation = equation
        self.lines = assembly.system.of_kind(Catenary)
        self._system = System(assembly.system.restraints)
        self._axes = own_axes(assembly.places)
        self._places = assembly.places if places is None else places
        self._frames = frames_of(self._places)
        self._others = equation.stiffness - self._in_modes(self._system.at(assembly.frames).stiffness)
        self._start = self._system.at(self._frames)

    def places(self, shift: Floats) -> Records:
        """A `PLACE` for each body."""
        places = self._places.copy()
        frames = self._moved(shift)
        places["yaw"], places["rotation"], places["position"] = 0.0, frames["rotation"], frames["position"]
        return places

    def tensions(self, shift: Floats) -> Floats:
        """The tension of each line, at its more loaded end (N)."""
        return np.asarray(self._lines_at(shift).pulls["largest"])

    def slack_lines(self, shift: Floats) -> Integers:
        """The numbers of the lines that do not pull in plan."""
        return np.flatnonzero(self._lines_at(shift).pulls["horizontal"] == 0)

    def away_from_anchor(self, number: int, shift: Floats) -> Floats:
        """How far a unit of each mode takes the end of that line from its anchor, in plan."""
        line = self.lines[number]
        gradient = np.zeros((len(self._frames), len(DOFS)))
        frame = self._moved(shift)[line.body]
        arm = frame["rotation"] @ (line.point - frame["pivot"])
        away = (frame["position"] + arm - line.anchor) * [1, 1, 0]
        away /= np.linalg.norm(away) or 1.0
        gradient[line.body] = *away, *np.cross(arm, away)
        return np.asarray(gradient.ravel() @ self._axes)

    def balanced(self, force: Floats) -> "Offset":
        """The offset under a steady force, by Newton's method with steps that lower the energy."""
        basis = self.equation.basis
        shift = np.zeros(len(force))
        scale = float(np.linalg.norm(force @ basis))
        lines = self._start
        pull = force - self._start.forces @ self._axes

        def energy(shift: Floats, lines: Linearised) -> float:
            return float(lines.energy + shift @ self._others @ shift / 2 - pull @ shift)

        for _ in range(_MOST_STEPS):
            stiffness = self._others + self._in_modes(lines.stiffness)
            left = (pull + lines.forces @ self._axes - self._others @ shift) @ basis
            if np.linalg.norm(left) <= _BALANCE * scale:
                return Offset(self, shift, stiffness)
            squares, shapes = np.linalg.eigh(basis.T @ (stiffness + stiffness.T) @ basis / 2)
            squares = np.maximum(np.abs(squares), _LEAST_STIFFNESS * self.equation.gravity)
            step = basis @ shapes @ (left @ shapes / squares)
            if not self._system.forces:
                return Offset(self, step, stiffness)
            step /= max(np.abs(step[self.equation.modes.is_rotation]).max() / _LONGEST_TURN, 1)
            before = energy(shift, lines)
            for _ in range(_MOST_HALVINGS):
                if energy(shift + step, trial := self._lines_at(shift + step)) < before:
                    break
                step /= 2
            else:  # only round-off is left to gain
                return Offset(self, shift, stiffness)
            shift, lines = shift + step, trial
        raise ConvergenceError("The lines find no balance with the mean drift force; check their lengths.")

    def reach(self, start: Floats, swing: Floats, energy: float, stiffness: Floats) -> Floats:
        """Where a `swing` from `start` ends, that has that `energy` (J) on lines of the linear `stiffness`.

        A line that becomes taut stops the swing sooner, and one that goes slack lets it go further.
        """
        if not self._system.forces or energy <= 0:
            return start + swing
        lines = self._lines_at(start)
        slope = float(lines.forces @ self._axes @ swing)
        linear = float(swing @ (stiffness - self._others) @ swing) / 2

        def left(share: float) -> float:
            stored = self._lines_at(start + share * swing).energy - lines.energy + share * slope
            return float(energy * (1 - share**2) - stored + linear * share**2)

        end = 1.0
        while left(end) > 0:
            if end >= _FARTHEST:
                return start + end * swing
            end *= math.sqrt(2)
        return np.asarray(start + find_root(left, 0, end, tolerance=1e-5) * swing)

    def _lines_at(self, shift: Floats) -> Linearised:
        return self._system.at(self._moved(shift))

    def _moved(self, shift: Floats) -> Records:
        frames = self._frames.copy()
        shifts = (self._axes @ shift).reshape(-1, len(DOFS))
        frames["position"] += shifts[:, TRANSLATIONS]
        for frame, turn in zip(frames, shifts[:, ROTATIONS].tolist(), strict=True):
            frame["rotation"] = np.array(rotation_by(tuple(turn))) @ frame["rotation"]
        return frames

    def _in_modes(self, stiffness: Floats) -> Floats:
        return np.asarray(self._axes.T @ stiffness @ self._axes)


@dataclass(frozen=True, eq=False)
class Offset:
    """The `shift` of the bodies under a steady force, and their whole `stiffness` there."""

    mooring: Mooring
    shift: Floats
    stiffness: Floats

    def gradients(self, values: Callable[[Floats], Floats | float]) -> Floats:
        """The gradients of a function of the shift, shape (..., mode)."""
        nudges = _NUDGE * np.eye(len(self.shift))
        changes = [values(self.shift + nudge) - values(self.shift - nudge) for nudge in nudges]
        return np.asarray(np.array(changes).T / (2 * _NUDGE))

    @cached_property
    def tension_gradients(self) -> Floats:
        """A row for each line. A slack one has none in plan, so it gets the way in which it becomes taut."""
        gradients = self.gradients(self.mooring.tensions)
        for number in self.mooring.slack_lines(self.shift):
            gradients[number] = self.mooring.away_from_anchor(int(number), self.shift)
        return gradients

    @cached_property
    def mass(self) -> Floats:
        """The mass matrix, with the added mass of slow motions."""
        equation = self.mooring.equation
        return np.asarray(equation.inertia + equation.added_mass.values[0])

    def swung(self, slow: Floats, fast: Floats, omega: float) -> Floats:
        """The shift after a `slow` linear swing, and on top of it a `fast` one of that frequency (rad/s)."""
        end = self.mooring.reach(self.shift, slow, float(slow @ self.stiffness @ slow) / 2, self.stiffness)
        energy = max(float(fast @ self.stiffness @ fast), omega**2 * float(fast @ self.mass @ fast)) / 2
        return self.mooring.reach(end, fast, energy, self.stiffness)
