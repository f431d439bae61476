"""All that holds the bodies, linearised where they rest.

Matrices are for the six rigid modes of every member, about its centre of gravity and along its own axes.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hydro.core.arrays import Complexes, Floats
from hydro.mechanics.connections import Connection
from hydro.mechanics.system import System
from hydro.statics.assembly import Assembly
from hydro.statics.equilibrium import own_axes
from hydro.statics.ties import is_joint


@dataclass(frozen=True, eq=False)
class Link:
    """A joint at rest. opening: ∂g/∂q. load: on its first body (N and N·m)."""

    joint: Connection
    opening: Floats
    load: Floats

    def opened_by(self, motion: Complexes) -> Complexes:
        """The joint's opening in motions (..., rigid mode). Only those of its own bodies count."""
        own = self.opening.any(axis=0)
        return np.asarray(motion[..., own] @ self.opening[:, own].T)


@dataclass(frozen=True, eq=False)
class Holding:
    """stiffness: of every tie. mooring: the part of it from the moorings, the lines and the forces."""

    stiffness: Floats
    mooring: Floats
    links: tuple[Link, ...]


@lru_cache(maxsize=32)  # each set of coefficients asks for it
def holding_of(assembly: Assembly) -> Holding:
    frames, axes, ties = assembly.frames, own_axes(assembly.places), System(assembly.all_ties)

    def stiffness_of(system: System, carried: Floats | None = None) -> Floats:
        if not system.forces:
            return np.zeros_like(axes)
        stiffness = axes.T @ system.at(frames, carried).stiffness @ axes
        return np.where(np.abs(stiffness) < 1e-13 * np.abs(stiffness).max(), 0.0, stiffness)

    links = []
    if assembly.carried is not None:
        slopes = ties.opening_slopes(frames)
        for joint, slope, load in zip(ties.of_kind(Connection), slopes, assembly.carried, strict=True):
            if is_joint(joint):
                links.append(Link(joint, (slope @ axes).round(12), -load))
    moored = System(tie for tie in ties.forces if getattr(tie, "name", "") and tie not in assembly.joints)
    return Holding(stiffness_of(ties, assembly.carried), stiffness_of(moored), tuple(links))
