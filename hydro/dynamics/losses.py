"""The power that viscosity takes from an oscillating hull, from the potential flow along it.

Friction. A laminar Stokes layer takes ρ·√(νω/2)·|u|²/2 from each square metre, where the water slides at the
amplitude u (Stokes 1851).

Eddies. At small amplitudes they stay at the edge that sheds them, and depend only on the flow near it
(Graham 1980; Downie, Bearman and Graham 1988). If that flow is K·r^(λ - 1), an eddy has the size
ℓ = (K/ω)^(1/(2 - λ)), and each metre of edge takes c·ρ·ω³·ℓ⁴. The factors c are those that give the drag
coefficients of three long cylinders at low Keulegan-Carpenter number KC: a plate and a square (Faltinsen
1990, chapter 7), and a circle (Bearman and Russell 1996).
"""

import math
from dataclasses import astuple, dataclass

import numpy as np

from hydro.bem.slip import Slip
from hydro.core.arrays import Floats
from hydro.geometry.edges import SHARP

VISCOSITY = 1.0e-6  # m²/s, at 20 °C; colder water damps more

_DRAG_POWER = 2 / (3 * math.pi)  # the mean power of a drag, over ρ·C_D·D·U³
# A plate has C_D = 8·KC^(-1/3), and two edges with K = U·√D/2.
_PLATE = _DRAG_POWER * 8 * (2 * math.pi) ** (-1 / 3) / (2 * 0.5 ** (8 / 3))
# A square has C_D = 3, and four edges with K³ = 0.2782·D·U³, by its conformal map.
_RIGHT_ANGLE = _DRAG_POWER * 3 / (4 * 0.2782)
# A circle has C_D = 0.08·KC, and u = 2U·sin θ. This c is for each radian that the surface turns.
_ROUND = _DRAG_POWER * 0.08 * 2 * math.pi / (12 * math.pi)
# At KC = 10 that reaches 0.8, a smooth tube's largest (DNV-RP-C205). This is u/(ω·radius) there, as a mean
# that is weighted by u³.
_ROUND_UP_TO = 2 * 10 / math.pi * 9 * math.pi / 32


@dataclass(frozen=True)
class Losses:
    """The mean power (W), by its cause.

    round_drag: by eddies on round surfaces, such as tubes. edge_drag: at sharp edges.
    gaps: all three, on the surfaces that face a gap. The others leave those surfaces out.
    """

    friction: float
    round_drag: float
    edge_drag: float
    gaps: float

    @property
    def total(self) -> float:
        return float(sum(astuple(self)))


def friction(slip: Slip, omega: float, density: float, speeds: Floats) -> Floats:
    """The mean power on each panel (W). `speeds` are the amplitudes of the modes' velocities."""
    squared = (np.abs(slip.velocity @ speeds) ** 2).sum(axis=1)
    return np.asarray(density * math.sqrt(VISCOSITY * omega / 2) * squared / 2 * slip.surface.hull.areas)


def eddies(slip: Slip, omega: float, density: float, speeds: Floats) -> Floats:
    """The mean power at each edge (W). Grooves shed nothing."""
    edges = slip.surface.edges
    strengths = np.abs(slip.strengths @ speeds)
    turns = np.maximum(edges.turns, 0)
    widths = edges.distances.sum(axis=0)
    sizes = (strengths / omega) ** (1 / (2 - slip.surface.powers))
    sharp = _RIGHT_ANGLE * (turns / (math.pi / 2)) ** math.log2(_PLATE / _RIGHT_ANGLE) * omega**3 * sizes**4
    powers = slip.surface.powers
    speed = strengths * (edges.distances**powers).sum(axis=0) / (powers * widths)
    smooth = _ROUND * speed**3 * np.minimum(speed * turns / omega, _ROUND_UP_TO * widths)
    return np.asarray(density * edges.lengths * np.where(turns >= SHARP, sharp, smooth))


def plate_eddies(slip: Slip, omega: float, density: float, speeds: Floats) -> float:
    """The mean power at the free edges of all plates (W)."""
    if slip.plate_edges is None:
        return 0.0
    sizes = (np.abs(slip.plate_edges.strengths @ speeds) / omega) ** (2 / 3)
    return float(density * _PLATE * omega**3 * slip.plate_edges.lengths @ sizes**4)


def losses(slip: Slip, omega: float, density: float, speeds: Floats) -> Losses:
    surface = slip.surface
    on_panels, at_edges = (law(slip, omega, density, speeds) for law in (friction, eddies))
    is_sharp = surface.edges.turns >= SHARP
    in_gap = surface.faces_gap[surface.edges.panels]
    # The rim of a tube's end is no part of a gap, though one of its two faces may be.
    looks_aside = np.abs(surface.hull.normals[surface.edges.panels, 2]) < 1 - 1e-6
    is_gap = in_gap.any(axis=0) & (in_gap | ~looks_aside).all(axis=0)
    return Losses(
        friction=float(on_panels[~surface.faces_gap].sum()),
        round_drag=float(at_edges[~is_sharp & ~is_gap].sum()),
        edge_drag=float(at_edges[is_sharp & ~is_gap].sum()) + plate_eddies(slip, omega, density, speeds),
        gaps=float(on_panels[surface.faces_gap].sum() + at_edges[is_gap].sum()),
    )
