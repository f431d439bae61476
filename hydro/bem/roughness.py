"""Where on the curved elements a solution is not yet smooth, and the elements that would mend that.

Along each direction of an element, the last Legendre term of the potential is what the order below lacks.
Its energy, ρ·n·∫(term)² dS over the element's length, is about the added mass that the lower order misses.
Unlike the change between two orders, it cannot vanish because errors of two places cancel.
"""

import math
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy import sparse

from hydro.core.arrays import Booleans, Floats, Inexact, Integers
from hydro.geometry.elements import CurvedPanels, Element, Elements, gauss_rule
from hydro.geometry.panels import Panels

_AT_EDGE = 5.0  # the error at a sharp edge is about so many times the last term's energy
_FAINT = 1e-3  # of the strongest mode's energy: a weaker flow, as of a sphere that turns, is round-off
_GAIN = 0.3  # what one more node leaves of the error in its direction
_MOST_RAISED = 4  # nodes at a time
_MOST_NODES = 10  # along one side; beyond that two elements converge faster than one
_NODES_OF_HALF = 0.65  # of those that the whole element would have needed
_CUT_FROM_EDGE = 0.3  # of an element's length


@dataclass(frozen=True, eq=False)
class Roughness:
    """The energy of the last terms, as a share of the whole flow's.

    of_modes: for each mode, over all elements. of_elements: shape (element, direction), of all the flows.
    """

    of_modes: Floats
    of_elements: Floats


class LastTerms:
    """Measures the `Roughness` of flows on one surface. is_rotation: for each mode."""

    def __init__(self, hull: Elements, is_rotation: Booleans) -> None:
        self._areas, self._element_count = hull.areas, len(hull.elements)
        size = float(np.ptp(hull.centers, axis=0).max())
        self._arms = np.where(is_rotation, size / 2, 1.0)
        lines, weights, sides, start, line_count = [], [], [], 0, 0
        for number, (element, counts) in enumerate(zip(hull.elements, hull.counts.tolist(), strict=True)):
            areas = self._areas[start : start + counts[0] * counts[1]].reshape(counts)
            for axis, place in enumerate(np.indices(counts)[::-1]):
                factor = counts[axis] / element.lengths[axis]
                if abs(element.grading[axis]) > 1:
                    factor *= _AT_EDGE
                term = np.expand_dims(_last_term(counts[axis]), 1 - axis)
                weights.append(term * np.sqrt(factor * areas.sum(axis=axis, keepdims=True)))
                lines.append((line_count + place.ravel(), start + np.arange(areas.size)))
                sides += [2 * number + axis] * counts[1 - axis]
                line_count += counts[1 - axis]
            start += areas.size
        entries = np.concatenate([part.ravel() for part in weights])
        self._terms = sparse.csr_array((entries, tuple(np.hstack(lines))), shape=(line_count, start))
        self._sides = np.array(sides)

    def roughness(self, sources: Inexact, potentials: Inexact) -> Roughness:
        """From σ and φ of the shape (class, node, flow). The first flows are those of the modes."""
        nodes, modes = slice(len(self._areas)), slice(len(self._arms))
        sizes = [np.sqrt((np.abs(part[:, nodes]) ** 2).sum(axis=0)) for part in (sources, potentials)]
        energies = self._areas @ (sizes[0] * sizes[1])
        strongest = (energies[modes] / self._arms**2).max() * self._arms**2
        energies[modes] = np.maximum(energies[modes], _FAINT * strongest)
        others = energies[modes.stop :]
        np.maximum(others, _FAINT * others.max(initial=0), out=others)
        squares = sum(np.abs(self._terms @ part[nodes]) ** 2 for part in potentials)
        shares = squares / np.maximum(energies, np.finfo(float).tiny)
        # Many headings must not outweigh the modes.
        of_lines = shares[:, modes].sum(axis=1) + shares[:, modes.stop :].max(axis=1, initial=0)
        of_elements = np.bincount(self._sides, of_lines, 2 * self._element_count).astype(float)
        return Roughness(shares[:, modes].sum(axis=0), of_elements.reshape(-1, 2))


def last_terms(panels: Panels | CurvedPanels, is_rotation: Booleans) -> LastTerms | None:
    """What measures the roughness on these panels; None for flat ones, which have one term only."""
    return LastTerms(panels.hull, is_rotation) if isinstance(panels, CurvedPanels) else None


@cache
def _last_term(count: int) -> Floats:
    """The weights of the nodes in the last orthonormal Legendre term. A constant is not rough."""
    nodes, weights = gauss_rule(count)
    if count == 1:
        return np.zeros(1)
    return np.asarray(weights * legvander(2 * nodes - 1, count - 1)[:, -1] * math.sqrt(2 * count - 1))


def smoothed(panels: CurvedPanels, of_elements: Floats, reduction: float) -> CurvedPanels:
    """The pattern whose next order should have that share of the roughness, with the fewest nodes.

    An element that is smooth enough has as many nodes at that next order as it has now.
    """
    hull = panels.hull
    raises = _raises(of_elements, hull.counts, reduction)
    pieces = [
        _with_counts(element, counts, hull.order + 1)
        for element, counts in zip(hull.elements, (hull.counts + raises).tolist(), strict=True)
    ]
    return panels.with_pieces(pieces)


def _raises(roughness: Floats, counts: Integers, reduction: float) -> Integers:
    """How many more nodes each direction gets. Those that gain most for each new node come first."""
    gains = roughness[..., None] * (1 - _GAIN) * _GAIN ** np.arange(_MOST_RAISED)
    ranked = np.argsort(-(gains / counts[:, ::-1, None]).ravel(), kind="stable")
    # What the largest raise leaves must not draw nodes to all the smooth elements.
    wanted = (1 - reduction) * gains.sum()
    taken = ranked[: np.searchsorted(np.cumsum(gains.ravel()[ranked]), wanted) + 1]
    return np.bincount(taken // _MOST_RAISED, minlength=counts.size).reshape(counts.shape)


def _with_counts(element: Element, counts: list[int], order: int) -> list[Element]:
    """The element with so many nodes at that order, or pieces that do as well."""
    pieces, extra = [element], []
    for axis, count in enumerate(counts):
        if count > _MOST_NODES:
            share = 0.5
            if abs(element.grading[axis]) > 1:
                share = _CUT_FROM_EDGE if element.grading[axis] > 0 else 1 - _CUT_FROM_EDGE
            pieces = [half for piece in pieces for half in piece.divided(axis, share)]
            count = math.ceil(_NODES_OF_HALF * count)
        extra.append(max(count, 2) - order)
    return [replace(piece, extra=(extra[0], extra[1])) for piece in pieces]
