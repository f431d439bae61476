"""The rare values of a response that is linear and quadratic in a Gaussian sea.

With a standard complex normal number z for each band of the sea, the response is

    y = zᴴ·Λ·z + Re(βᴴ·z).

In the eigenvectors of Λ it is a sum of independent terms (Kac and Siegert's form), so that

    K(s) = ln E[exp(s·y)] = Σ [-ln(1 - s·λ) + s²·|β|² / (4·(1 - s·λ))].

Its tail is exponential, and far longer than a Gaussian one. Rice's rate of crossings of the level y = K'(s)
follows by the saddlepoint method (Machado and Rychlik, "Wave statistics in nonlinear random sea"):

    ν = exp(K - s·y)·√(V / K'') / 2π,

where V is the variance of dy/dt among the seas that are weighted by exp(s·y).
"""

import math

import numpy as np

from hydro.core.arrays import Complexes, Floats
from hydro.core.roots import find_root

# The expected largest of many rare peaks is the level that is crossed exp(-γ) times, with Euler's γ.
EXPECTED_CROSSINGS = math.exp(-np.euler_gamma)


def crossings_for(probability: float) -> float:
    """The mean number of crossings of a level that is reached with that probability."""
    return -math.log1p(-probability)


def rare_parts(
    omega: Floats,
    quadratic: Complexes,
    linear: Complexes,
    rate: float,
    rest: float = 0.0,
    rest_omega: float = 0.0,
) -> tuple[float, float]:
    """The level above the mean that is crossed upwards at that `rate` (1/s), as the sum of two parts.

    omega: of the bands. quadratic: Λ, which is Hermitian. linear: β.
    rest: the variance of an independent Gaussian term of the frequency `rest_omega`. It counts as quadratic.
    The parts are the means of the quadratic and the linear term when the level is reached.
    """
    size = math.hypot(np.linalg.norm(quadratic), np.linalg.norm(linear) / math.sqrt(2), math.sqrt(rest))
    if size == 0:
        return 0.0, 0.0
    rest /= size**2
    values, vectors = np.linalg.eigh(quadratic / size)
    beta, turning = vectors.conj().T @ linear / size, vectors.conj().T * omega @ vectors
    changing = 1j * turning * (values - values[:, None])
    powers = np.abs(changing) ** 2
    spin = 1j * turning @ beta

    def at(s: float) -> tuple[float, float, float]:
        """The logarithm of the rate over the one that is wanted, and the two parts."""
        variances = 1 / (1 - s * values)
        means = s * beta * variances / 2
        slow = values @ (variances - 1 + np.abs(means) ** 2)
        fast = np.vdot(beta, means).real
        exponent = np.log(variances).sum() + s * fast / 2 - s * (values.sum() + slow + fast)
        spread = (values * variances) @ (values * variances) + np.abs(beta) ** 2 @ variances**3 / 2
        speed = variances @ powers @ variances + variances @ np.abs(2 * changing @ means + spin) ** 2 / 2
        slow, exponent = slow + s * rest, exponent - s**2 * rest / 2
        spread, speed = spread + rest, speed + rest * rest_omega**2
        return exponent + math.log((speed + 1e-300) / spread) / 2 - math.log(2 * math.pi * rate), slow, fast

    # In a storm of very few slow cycles no level is rare. One standard deviation then stands for the largest.
    last = (1 - 1e-6) / max(values[-1], 1e-3)
    s = first = min(1.0, last / 2)
    if at(first)[0] > 0:
        s = last if at(last)[0] > 0 else find_root(lambda s: at(s)[0], first, last, tolerance=1e-6 * first)
    _, slow, fast = at(s)
    return size * float(slow), size * float(fast)
