"""Which triangles meet which. Plain numpy: scipy takes too long to import for statics."""

import numpy as np

from hydro.core.arrays import Booleans, Floats, Integers


def components(count: int, first: Integers, second: Integers) -> Integers:
    """For each of `count` nodes, the lowest node that the links from `first` to `second` join it to."""
    root = np.arange(count)
    while len(first):
        np.minimum.at(root, np.maximum(first, second), np.minimum(first, second))
        while not np.array_equal(higher := root[root], root):
            root = higher
        first, second = root[first], root[second]
        first, second = first[first != second], second[first != second]
    return root


def groups(labels: Integers) -> list[Integers]:
    """The indices that have each label, by rising label."""
    if not len(labels):
        return []
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1)


def sides(triangles: Integers) -> tuple[Integers, Integers]:
    """The start and end vertex of every side; side 3t + k runs from corner k of triangle t to the next."""
    return triangles.ravel(), triangles[:, [1, 2, 0]].ravel()


def edge_keys(triangles: Integers) -> Integers:
    """For every side a number that it shares with the other sides between the same two vertices."""
    return pair_keys(*sides(triangles))


def pair_keys(start: Integers, end: Integers) -> Integers:
    """Pack two vertex numbers into one, whatever their order. `pairs_of` unpacks them."""
    return np.asarray(np.minimum(start, end) << 32 | np.maximum(start, end))


def pairs_of(keys: Integers) -> tuple[Integers, Integers]:
    """The lower and the higher vertex of each key."""
    low, high = np.divmod(keys, 1 << 32)
    return low, high


def neighbours(triangles: Integers) -> tuple[Integers, Integers]:
    """The pairs of sides that make an edge between exactly two triangles."""
    keys = edge_keys(triangles)
    order = np.argsort(keys)
    same = np.concatenate([[False], np.diff(keys[order]) == 0, [False]])
    first = np.flatnonzero(same[1:-1] & ~same[:-2] & ~same[2:])
    return order[first], order[first + 1]


def is_border(triangles: Integers) -> Booleans:
    """Whether each side is the only one on its edge."""
    return np.asarray(_uses(triangles) == 1)


def is_tangled(triangles: Integers) -> Booleans:
    """Whether each triangle has an edge at which more than two meet."""
    return np.asarray((_uses(triangles) > 2).reshape(-1, 3).any(axis=1))


def _uses(triangles: Integers) -> Integers:
    _, edge, uses = np.unique(edge_keys(triangles), return_inverse=True, return_counts=True)
    return np.asarray(uses[edge])


def vector_areas(corners: Floats) -> Floats:
    """Area times normal, of triangles given as (triangle, corner, xyz)."""
    return np.asarray(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2)


def widths(corners: Floats) -> Floats:
    """Each triangle's height over its longest side."""
    longest = np.linalg.norm(corners - corners[:, [1, 2, 0]], axis=2).max(axis=1)
    return np.asarray(2 * np.linalg.norm(vector_areas(corners), axis=1) / np.maximum(longest, 1e-300))


def position(point: Floats) -> str:
    """A point in hull axes, for a message."""
    parts = [f"{name} = {round(value, 4) + 0.0:g}" for name, value in zip("xyz", point, strict=True)]
    return f"{', '.join(parts)} m"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def unit(vectors: Floats) -> Floats:
    """Vectors scaled to length 1; a null vector stays null."""
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300))
