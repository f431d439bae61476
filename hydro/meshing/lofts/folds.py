"""The angles (rad) by which a loft bends at its edges."""

import numpy as np

from hydro.core.arrays import Floats
from hydro.geometry.lofts.curves import angles, lengths
from hydro.geometry.lofts.loft import Loft

_BESIDE = np.array([[-1e-4], [0], [1e-4]])


def fold_at_section(loft: Loft, u: float) -> float:
    """The fold where a bay ends. An end plate counts as square to the float."""
    v = np.linspace(0, loft.sides, 8 * loft.sides + 1)
    if u in (0, loft.bays) and not loft.is_endless:
        has_plate = lengths(loft.points(u, v)) > 1e-9 * loft.size
        return np.pi / 2 if has_plate else 0.0
    return _fold(loft.points((u + _BESIDE) % loft.bays, v))


def fold_at_side(loft: Loft, v: int) -> float:
    """The fold where a side ends."""
    if loft.is_ring or (v in (0, loft.sides) and not loft.has_closed_sections):
        return 0.0
    return _fold(loft.points(np.linspace(0, loft.bays, 8 * loft.bays + 1), (v + _BESIDE) % loft.sides))


def _fold(lines: Floats) -> float:
    """The largest angle between the steps from lines of points just before, on and just after an edge."""
    before, after = np.diff(lines, axis=0)
    return float(angles(before, after).max())
