"""What the analyses need to know of a force that ties one point of a body to something fixed."""

from abc import ABC, abstractmethod
from dataclasses import KW_ONLY, dataclass
from typing import ClassVar, Self

import numpy as np

from hydro.core.arrays import Floats
from hydro.geometry.pose import Placement


@dataclass(frozen=True, eq=False)
class Restraint(ABC):
    """A force on a `point` of a body (m, hull axes) that changes as the point moves, and that may go slack.

    A standard's curves keep its pull constant, the slow drift follows its whole law, and a simulation takes
    steps that are short enough for its greatest stiffness.
    """

    name: str
    point: Floats
    _: KW_ONLY
    body: int = 0

    row: ClassVar[np.dtype[np.void]]  # of its table for compiled code

    @property
    @abstractmethod
    def greatest_stiffness(self) -> float:
        """Its elastic stiffness when it is taut, in its stiffest direction (N/m)."""

    @abstractmethod
    def seen_from(self, axes: Placement) -> Self:
        """The same restraint in other water axes."""

    @abstractmethod
    def in_lower_water(self, fall: float) -> Self:
        """The same restraint in water axes that have followed the water down by `fall` (m)."""
