"""The deck edge, and its height above the water."""

from collections.abc import Sequence

import numpy as np

from hydro.core.arrays import Floats
from hydro.core.errors import warn
from hydro.statics.body import FloatingBody
from hydro.statics.condition import State

DeckEdge = Sequence[Sequence[float]] | None  # as a case gives it


def deck_edge(body: FloatingBody, given: DeckEdge) -> Floats:
    """The given points (hull axes), or else the highest of each float: a deck lies on its tubes.

    The rim of an open hull always counts, with whatever is level with it.
    """
    rim = body.hull.openings
    if given is not None:
        return np.concatenate([given, rim])
    floats = [mesh.corners.reshape(-1, 3) for mesh in body.floats]
    tops = _tops(body)
    if len(sunk := body.hull.ledges[body.hull.ledges[:, 2] <= body.upright.sinkage]):
        warn(
            f"A top of the hull at z = {sunk[:, 2].max():.4g} m lies under water at rest, so it does not "
            "count as the deck edge. To say where the deck is, give its corners as stability.deck_edge."
        )
    if len(rim):
        points = np.concatenate(floats)
        return np.concatenate([tops, rim, points[np.isin(points[:, 2], rim[:, 2])]])
    covered = np.ptp(tops, axis=0) / np.ptp(np.concatenate(floats), axis=0)
    if body.hull.source_path and covered[:2].min() < 0.4:
        warn(
            "The freeboard is measured to the highest points of the mesh, which do not outline a deck; "
            "give the corners of the deck as stability.deck_edge."
        )
    return tops


def tops_beside(body: FloatingBody, given: Sequence[Sequence[float]]) -> Floats:
    """The tops of the floats, which may go under while a raised or a smaller deck stays dry.

    What stands above that deck is a superstructure. A float that lies under water when upright is meant to.
    """
    tops = _tops(body)
    deck = np.array(given)
    tolerance = 1e-6 * body.size
    tops = tops[(tops[:, 2] <= deck[:, 2].max() + tolerance) & (tops[:, 2] > body.upright.sinkage)]
    if all(np.abs(deck - top).max(axis=1).min() <= tolerance for top in tops):
        return np.zeros((0, 3))
    return np.asarray(tops)


def _tops(body: FloatingBody) -> Floats:
    if len(sheer := body.hull.deck_edge):
        return sheer
    floats = [mesh.corners.reshape(-1, 3) for mesh in body.floats]
    tops = []
    for points in floats:
        heights = points[:, 2]
        tops.append(points[heights >= heights.max() - 1e-6 * np.ptp(heights)])
    ledges = body.hull.ledges
    return np.concatenate([*tops, ledges[ledges[:, 2] > body.upright.sinkage]])


def freeboard(deck: Floats, state: State) -> float:
    """Height (m) of the lowest point of the deck edge; negative under water."""
    return float((deck @ state.rotation[2]).min() - state.sinkage)
