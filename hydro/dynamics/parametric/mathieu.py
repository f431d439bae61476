"""The damped Mathieu equation, x'' + 2D·x' + (a - 2q·cos 2τ)·x = 0.

With x = exp(-Dτ)·y it is the undamped equation for y, with a - D² in place of a.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from hydro.core.arguments import as_numbers
from hydro.core.arrays import Floats
from hydro.core.errors import InputError

LIMIT = 1e7  # of |a|, |q| and D²; the work grows as their square root
ROUND_OFF = 1e-12  # a growth rate up to this is zero
_TERMS = 22
_CHUNK = 2048  # points at a time, so that their Taylor coefficients stay in the cache


def mathieu_growth_rate(a: ArrayLike, q: ArrayLike, *, damping: ArrayLike = 0.0) -> Floats:
    r"""Find how fast a solution of the damped Mathieu equation grows.

    Parameters
    ----------
    a
        The mean stiffness, without unit. The three arguments broadcast against each other.
    q
        Half the amplitude of its variation.
    damping
        D, from 0 to 1000.

    Returns
    -------
    numpy.ndarray
        The largest real part of a Floquet exponent, per unit τ. The motion grows where it is positive.

    Raises
    ------
    InputError
        If a value is not finite, or if `a` or `q` is beyond ±1e7.

    Notes
    -----
    This is Mathieu's equation in its standard form, with linear damping added:

    .. math:: x'' + 2 D x' + (a - 2 q \cos 2\tau) x = 0

    Examples
    --------
    In the middle of the principal zone the rate is close to q/2.

    >>> import hydro
    >>> round(float(hydro.mathieu_growth_rate(1, 0.1)), 3)
    0.05
    """
    a = as_numbers(a, "mathieu_growth_rate: a")
    q = as_numbers(q, "mathieu_growth_rate: q")
    damping = as_numbers(damping, "mathieu_growth_rate: damping")

    given = checked(a, "a"), checked(q, "q"), checked_damping(damping)
    try:
        a, q, damping = np.broadcast_arrays(*given)
    except ValueError:
        raise InputError(
            "a, q and damping have the shapes {}, {} and {}, which do not fit together. Give arrays of one "
            "shape, or single numbers. For a chart, give a[:, None] and q.".format(*map(np.shape, given))
        ) from None
    shifted = (a - damping**2).ravel()
    q = q.ravel()
    rate = np.empty(a.size)
    for start in range(0, a.size, _CHUNK):
        part = slice(start, start + _CHUNK)
        rate[part] = _undamped_growth_rate(shifted[part], q[part])
    rate = rate.reshape(a.shape) - damping
    return np.where(np.abs(rate) <= ROUND_OFF, 0.0, rate)


def checked(value: ArrayLike, name: str, low: float = -LIMIT, high: float = LIMIT) -> Floats:
    try:
        values = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} is {value!r}; give a number.") from None
    valid = (values >= low) & (values <= high)
    if not valid.all():
        raise InputError(f"{name} is {values[~valid].flat[0]:g}; give a number from {low:g} to {high:g}.")
    return values


def checked_damping(damping: ArrayLike) -> Floats:
    return checked(damping, "damping", 0, 1e3)


def _undamped_growth_rate(a: Floats, q: Floats) -> Floats:
    """From the even and odd solutions c and s at τ = π/2: sinh²(πμ/2) is c'·s or -c·s', if positive.

    The usual cosh(πμ) = half the trace would lose half the digits at the edge of a zone.
    """
    ((c, s), (c_slope, s_slope)), log_scale = _half_period(a, q)
    product = np.maximum(c_slope * s, -c * s_slope)
    grows = product > 0
    log_sinh = np.log(np.where(grows, product, 1.0)) / 2 + log_scale
    return np.where(grows, 2 / np.pi * np.logaddexp(log_sinh, np.logaddexp(2 * log_sinh, 0) / 2), 0.0)


def _half_period(a: Floats, q: Floats) -> tuple[Floats, Floats]:
    """(value, slope) × (even, odd solution) at τ = π/2 by Taylor series, and the log of a common factor."""
    count = len(a)
    steps = math.ceil(math.pi / 2 * math.sqrt(np.max(np.abs(a) + 4 * np.abs(q)) + 16) / 1.5)
    step = math.pi / 2 / steps
    order = np.arange(_TERMS)
    cosine_sizes = (2 * step) ** order / np.cumprod(np.maximum(order, 1.0))
    a, twice_q = np.tile(a * step**2, 2), np.tile(2 * q * step**2, 2)
    series = np.zeros((_TERMS, 2 * count))
    state = np.repeat([[1.0, 0.0], [0.0, step]], count, axis=1)
    log_scale = np.zeros(count)
    for start in step * np.arange(steps):
        cosine = (cosine_sizes * np.cos(2 * start + order * np.pi / 2))[::-1].copy()
        series[:2] = state
        for k in range(_TERMS - 2):
            modulated = cosine[-k - 1 :] @ series[: k + 1]
            series[k + 2] = (twice_q * modulated - a * series[k]) / ((k + 1) * (k + 2))
        state = np.array([np.ones(_TERMS), order]) @ series
        scale = np.abs(state).reshape(4, count).max(axis=0)  # keeps a fast growth from overflowing
        state = state / np.tile(scale, 2)
        log_scale += np.log(scale)
    return (state / [[1.0], [step]]).reshape(2, 2, count), log_scale
