"""The deck edge, and its height above the water."""

import numpy as np

from hydro.arrays import Floats
from hydro.case.case import Case
from hydro.errors import warn
from hydro.statics.afloat import is_from_file
from hydro.statics.condition import State


def deck_edge(case: Case) -> Floats:
    """The case's own points (hull axes), or else the highest of each float: a deck lies on its tubes."""
    if case.stability.deck_edge is not None:
        return np.array(case.stability.deck_edge)
    floats = [mesh.corners.reshape(-1, 3) for mesh in case.hull.floats()]
    tops = np.concatenate([p[p[:, 2] >= p[:, 2].max() - 1e-6 * np.ptp(p[:, 2])] for p in floats])
    covered = np.ptp(tops, axis=0) / np.ptp(np.concatenate(floats), axis=0)
    if is_from_file(case) and covered[:2].min() < 0.4:
        warn(
            "The freeboard is measured to the highest points of the mesh, which do not outline a deck; "
            "give the corners of the deck as stability.deck_edge."
        )
    return tops


def freeboard(deck: Floats, state: State) -> float:
    """Height (m) of the lowest point of the deck edge; negative under water."""
    return float((deck @ state.immersion.rotation[2]).min() - state.immersion.sinkage)
