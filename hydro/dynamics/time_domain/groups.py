"""One rare group of waves out of a random sea.

The sea is η = Re Σ σᵢ·zᵢ·exp(-iωᵢt), where σᵢ² is the variance of a band and each zᵢ has two standard normal
parts. The most probable sea in which the weighted mean ∫s(t)·η(t) dt is β standard deviations high has
zᵢ ∝ σᵢ·ŝ(ωᵢ) and |z| = β. It comes once in exp(β²/2) waves. Here s is a free swing that is run backwards:

    s(t) = exp(t/τ)·cos φ(t)  for t ≤ 0,   φ' = ω·(1 - chirp·exp(2t/τ))

That is the wave which drives a resonance best. With the chirp it follows a hull that softens as it heels.
"""

import math

import numpy as np

from hydro.case.simulation import WaveGroup
from hydro.core.arrays import Complexes, Floats
from hydro.core.errors import InputError
from hydro.dynamics.spectra import Spectrum

_MOST_HARMONICS = 20_000


def group_harmonics(spectrum: Spectrum, known: Floats, group: WaveGroup) -> tuple[Floats, Complexes]:
    """Within the `known` frequencies (rad/s). The group comes again after twice its time."""
    low, high = np.clip(spectrum.band, known[0], known[-1])
    step, carrier, rise = math.pi / group.time, 2 * math.pi / group.period, group.waves * group.period
    bands = np.arange(math.ceil(low / step), math.floor(high / step) + 1)
    if not 0 < len(bands) <= _MOST_HARMONICS:
        raise InputError(
            f"simulation.group.time: the group would have {len(bands)} harmonics within the coefficients' "
            "frequencies. Give a time of some tens of wave periods."
        )
    count = 2 ** math.ceil(math.log2(4 * max(high, carrier) / step))
    times = -2 * group.time * np.arange(count) / count
    phases = carrier * (times - group.chirp * rise / 2 * np.expm1(2 * times / rise))
    weights = np.exp(times / rise) * np.cos(phases + math.radians(group.phase_deg))
    omega = step * bands
    deviations = np.sqrt(spectrum.density(omega) * step)
    normals = deviations * np.fft.fft(weights)[bands]
    normals *= group.deviations / (np.linalg.norm(normals) or 1.0)
    return omega, deviations * normals * np.exp(1j * omega * group.time)


def deviations_for(probability: float, waves: float) -> float:
    """The β of a group that comes with that probability among so many waves, by Rice's formula."""
    return math.sqrt(2 * math.log(max(waves / -math.log1p(-probability), math.e)))


def probability_of(deviations: float, waves: float) -> float:
    """The reverse of `deviations_for`."""
    return -math.expm1(-waves * math.exp(-(deviations**2) / 2))
