"""A force of the user's own, such as the controller of a wave energy converter."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hydro.core.arrays import Floats
from hydro.core.errors import InputError, warn
from hydro.core.modes import ByMode, Modes
from hydro.core.results import Printed

_ROUGH = 0.1  # of the force: by how much two estimates at one time may differ, in the mean


@dataclass(frozen=True, repr=False)
class MotionState(Printed):
    """How the bodies move at one instant. The keys are the modes, as "heave" or "front__pitch", in any case.

    Attributes
    ----------
    position
        Of each centre of gravity from rest (m), and the roll, pitch and yaw (rad), along the body's own axes.
    velocity
        In m/s, and the angular velocity about the same axes in rad/s.
    """

    position: dict[str, float]
    velocity: dict[str, float]


ForceFunction = Callable[[float, MotionState], Mapping[str, float] | ArrayLike]


class Controller:
    """Calls the user's function for the integrator, and checks what it gives."""

    def __init__(self, function: ForceFunction, modes: Modes) -> None:
        self._function, self._keys = function, modes.keys
        self._last_time = -1.0
        self._last = np.zeros(len(modes))
        self._squares, self._jumps = np.zeros((2, len(modes)))

    def __call__(self, time: float, motion: Floats, speeds: Floats) -> Floats:
        position, velocity = (
            ByMode(zip(self._keys, values.tolist(), strict=True)) for values in (motion, speeds)
        )
        force = self._as_array(self._function(time, MotionState(position, velocity)), time)
        # Each time is visited twice, with two estimates of the state. A step that is too long parts them.
        if abs(time - self._last_time) <= 1e-12 * time:
            self._squares += force**2
            self._jumps += (force - self._last) ** 2
        self._last_time, self._last = time, force
        return force

    def warn_if_rough(self, step: float) -> None:
        if (self._jumps > _ROUGH**2 * self._squares).any():
            warn(
                f"The function `force` changes too fast for the time step of {step:g} s, so this motion may "
                "be wrong, and so may a capsize. Give a shorter simulation.max_step."
            )

    def _as_array(self, given: Mapping[str, float] | ArrayLike, time: float) -> Floats:
        if isinstance(given, Mapping):
            by_key = {str(name).lower(): value for name, value in given.items()}
            if unknown := by_key.keys() - set(self._keys):
                raise InputError(
                    f"force: there is no mode {min(unknown)!r}; the modes are {', '.join(self._keys)}."
                )
            given = [by_key.get(key, 0.0) for key in self._keys]
        try:
            force = np.array(given, dtype=float)
        except (TypeError, ValueError):
            force = np.empty(0)
        if force.shape != (len(self._keys),) or not np.isfinite(force).all():
            raise InputError(
                f"force: at {time:.4g} s it gave {given!r:.80}. It must give finite numbers: a dict by the "
                f"names of the modes, or one number for each of the {len(self._keys)} modes."
            )
        return force
