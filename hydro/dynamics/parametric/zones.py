"""The unstable zones of the Mathieu equation, from eigenvalues and never by sampling.

On the edge of zone n a solution has period π (n even) or 2π (n odd), so it is a Fourier series in the
harmonics m of n's parity, whose coefficients obey (a - m²)·c[m] = q·(c[m-2] + c[m+2]) without damping.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy.linalg import block_diag, eigvalsh_tridiagonal
from scipy.optimize import minimize_scalar

from hydro.core.arguments import as_count, as_number
from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.core.roots import find_root
from hydro.dynamics.parametric.mathieu import LIMIT, checked, checked_damping, mathieu_growth_rate

Interval = tuple[float, float]
_MAX_ORDER = math.isqrt(int(LIMIT)) // 2


def mathieu_zone(order: int, q: float, *, damping: float = 0.0) -> Interval | None:
    """Find the edges of one unstable zone of the equation of `mathieu_growth_rate`.

    Parameters
    ----------
    order
        Zone n starts from a = n² at q = 0. Zone 1 is the principal one.
    q
        Mathieu's q; its sign does not matter.
    damping
        D, from 0 to 1000.

    Returns
    -------
    tuple of float or None
        The lowest and the highest a; None if damping closes the zone at this q.

    Raises
    ------
    InputError
        If a value is out of range.

    Notes
    -----
    Without damping the edges are the characteristic values :math:`b_n(q)` and :math:`a_n(q)`. Zone 0 reaches
    from minus infinity to :math:`a_0(q)`.

    Examples
    --------
    >>> import hydro
    >>> [round(a, 2) for a in hydro.mathieu_zone(1, 0.1)]
    [0.9, 1.1]
    """
    order = as_count(order, "mathieu_zone: order")
    q = as_number(q, "mathieu_zone: q")
    damping = as_number(damping, "mathieu_zone: damping")

    if isinstance(order, bool) or not isinstance(order, int | np.integer) or not 0 <= order <= _MAX_ORDER:
        raise InputError(f"order is {order!r}; give a whole number from 0 to {_MAX_ORDER}.")
    q = abs(float(checked(q, "q", -LIMIT / 4, LIMIT / 4)))
    damping = float(checked_damping(damping))
    high = _characteristic_value(order, q, even=True)
    low = _characteristic_value(order, q, even=False) if order else -math.inf
    if damping == 0:
        return min(low, high), max(low, high)

    def growth(a: float) -> float:
        return float(mathieu_growth_rate(a, q, damping=damping))

    if order == 0:
        return low, find_root(growth, -2 * q - 1, high + damping**2)
    return _growing_part(growth, low + damping**2, high + damping**2)


@lru_cache(maxsize=256)  # one body has the same zones in any waves
def zone_on_line(order: int, slope: float, damping_ratio: float = 0.0) -> Interval | None:
    """The a at which the line q = slope·a enters and leaves zone `order` ≥ 1; None if damping closes it.

    An oscillator with a given modulation moves along such a line as the frequency of the waves changes,
    with D = damping_ratio·√a.
    """
    shrink = 1 - damping_ratio**2
    if shrink <= 0:
        return None

    def edge(even: bool) -> float:
        def distance(a: float) -> float:
            return shrink * a - _characteristic_value(order, slope * a, even=even)

        top = 2.0 * order**2
        while distance(top) < 0:
            top *= 2
        return find_root(distance, 0, top)

    def growth(a: float) -> float:
        return float(mathieu_growth_rate(a, slope * a, damping=damping_ratio * math.sqrt(a)))

    low, high = sorted([edge(even=False), edge(even=True)])
    return (low, high) if damping_ratio == 0 else _growing_part(growth, low, high)


@lru_cache(maxsize=32768)  # a search for a limit asks again for the same body
def threshold_q(a: float, damping: float) -> float:
    """The smallest q at which the motion grows, for a > 0: where the first periodic solution appears."""
    if damping == 0 and math.isqrt(round(a)) ** 2 == a:
        return 0.0
    size = 12 + math.ceil(math.sqrt(a + damping**2))
    largest = 0.0
    for parity in (0, 1):
        squares, rate, coupling = _fourier_operators(parity, size)
        inverse_q = np.linalg.eigvals(np.linalg.solve(np.diag(a - squares) + 2 * damping * rate, coupling))
        largest = max(largest, np.abs(inverse_q[inverse_q.imag == 0]).max(initial=0))
    return 1 / float(largest) if largest else math.inf


def _harmonics(parity: int, size: int, *, even: bool) -> tuple[Floats, Floats, Floats]:
    """The harmonics of a cosine (`even`) or sine series, and the two diagonals of 2·cos 2τ among them."""
    first = parity or (0 if even else 2)
    harmonics = np.arange(first, 2.0 * size, 2)
    diagonal, beside = np.zeros(len(harmonics)), np.ones(len(harmonics) - 1)
    if first == 0:
        beside[0] = math.sqrt(2)
    elif first == 1:
        diagonal[0] = 1 if even else -1
    return harmonics, diagonal, beside


@lru_cache(maxsize=64)
def _fourier_operators(parity: int, size: int) -> tuple[Floats, Floats, Floats]:
    """m², d/dτ and 2·cos 2τ on the cosines and then the sines of one parity."""
    series = [_harmonics(parity, size, even=even) for even in (True, False)]
    cosines, sines = (harmonics for harmonics, _, _ in series)
    rate = np.zeros((len(cosines) + len(sines),) * 2)
    rate[: len(cosines), len(cosines) :] = sines * (cosines[:, None] == sines)
    couplings = (np.diag(main) + np.diag(beside, 1) + np.diag(beside, -1) for _, main, beside in series)
    return np.concatenate([cosines, sines]) ** 2, rate - rate.T, block_diag(*couplings)


def _characteristic_value(order: int, q: float, *, even: bool) -> float:
    """a_n(q) if `even`, else b_n(q). SciPy's mathieu_a and mathieu_b can return another order's value."""
    size = 20 + math.ceil(math.sqrt(order**2 + 4 * q))
    harmonics, diagonal, beside = _harmonics(order % 2, size, even=even)
    rank = int(order - harmonics[0]) // 2
    values = eigvalsh_tridiagonal(
        harmonics**2 + q * diagonal, q * beside, select="i", select_range=(rank, rank), tol=1e-15
    )
    return float(values[0])


def _growing_part(growth: Callable[[float], float], low: float, high: float) -> Interval | None:
    """Within an undamped zone the growth rate has one maximum; the damped zone is where it is positive."""
    if high <= low:
        return None
    best = minimize_scalar(lambda t: -growth(low + t * (high - low)), bounds=(0, 1), options={"xatol": 1e-8})
    middle = low + best.x * (high - low)
    if best.fun >= 0:
        return None
    # With very little damping, round-off can leave an undamped edge growing; it is then the edge.
    first, last = (end if growth(end) >= 0 else find_root(growth, middle, end) for end in (low, high))
    return float(first), float(last)
