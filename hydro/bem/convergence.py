"""The error of the last of a sequence of approximations."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hydro.core.arrays import Floats

# Roache's factor, and a share set against far higher orders. validation/accuracy/error_bars.py tests them.
_SAFETY, _EARLIER = 1.25, 0.1
_COMMON = 0.15  # of the largest relative error; set in the same way


@dataclass(frozen=True, eq=False)
class Limit:
    """What a sequence of meshes converges to.

    deviations: signed arrays shaped like the value, whose root sum of squares is the error. Unlike bounds
        they move to another reference point without growing.
    """

    value: NDArray[Any]
    deviations: list[NDArray[Any]]

    @property
    def error(self) -> Floats:
        return root_sum_square([np.abs(deviation) for deviation in self.deviations])


Extrapolate = Callable[..., Limit]  # a discretisation's own `extrapolate`


def last_of(values: Sequence[Any], safety: float = _SAFETY) -> Limit:
    """The last value. Its error is the last change times a factor of safety, as in Roache's index.

    Two values can agree by chance. So the change counts again as if it were along the value itself, which
    gives a real part the change of the imaginary part too, and a little of the change before it counts.
    """
    value, change = np.asarray(values[-1]), np.asarray(values[-1] - values[-2])
    earlier = np.asarray(values[-2] - values[-3]) if len(values) > 2 else 0 * change
    along_value = np.abs(change) * np.sign(value)
    return Limit(value, [safety * part for part in (change, along_value, _EARLIER * earlier)])


def common_error(errors: Floats, peaks: Floats) -> Floats:
    """The share of its value that any coefficient may be off by, from those of matrices (..., i, j).

    All coefficients come from one mesh, and among hundreds of them a few change by almost nothing by chance.
    """
    return np.asarray(_COMMON * (errors / peaks).max(axis=(-2, -1), keepdims=True))


def observed_order(resolutions: Sequence[int], values: Sequence[NDArray[Any]]) -> float | None:
    """The power of the spacing by which three meshes' values converge, or None if they show none."""
    a, b, c = resolutions
    first, second = np.abs(values[1] - values[0]), np.abs(values[2] - values[1])
    changing = first > 1e-3 * first.max()
    if not changing.any():
        return None
    shrinkage = np.median(second[changing] / first[changing])

    orders = np.geomspace(30, 0.1, 10_000)
    expected = (b**-orders - c**-orders) / (a**-orders - b**-orders)
    if not expected[0] < shrinkage < expected[-1]:
        return None
    return float(np.interp(shrinkage, expected, orders))


def root_sum_square(parts: Sequence[Floats]) -> Floats:
    return np.asarray(np.sqrt(sum(part**2 for part in parts)))
