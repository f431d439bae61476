"""Ewald's split of the basin's Green function into two sums that both converge fast.

    G = Σ_images G_short + 4π Σ_modes w(k)·Ψ(x)Ψ(ξ)/(ν_k - ν)

The window w is 1 for the waves up to the highest frequency and falls smoothly to 0 beyond. G_short is
the open-water function less those waves. Within a short range it becomes the function of infinite
frequency, which needs computing only once and decays as exp(-πr/2h).
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import erfc, k0, k1

from hydro.bem.fast.green import LongWaves
from hydro.bem.sump.basin import BasinGeometry
from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.core.waves import wavenumber

MAX_MODES = 20_000
MAX_IMAGES = 2_000

# From the middle of the window's edge, in its widths. It is within 1e-5 of 1 at the waves, since what it
# leaves of them reaches every image. Its end cuts off 5e-4 of the short modes, which hardly touch a hull.
_TO_WAVES, _TO_END = 3.1, 2.3
_NEGLIGIBLE = 2e-4  # of the added mass: the most that the far images may add and be left out


@dataclass(frozen=True)
class Split:
    """Where the Green function is split, for one basin and one range of frequencies.

    short_range: m, of G_short's dependence on frequency.
    highest, top: the highest ν = ω²/g that is served, and the highest that is solved.
    accuracy: of the sum over the images, as a share of the added mass.
    """

    short_range: float
    highest: float
    top: float
    top_wavenumber: float
    accuracy: float = _NEGLIGIBLE

    @property
    def resonant_wavenumber(self) -> float:
        """The modes up to this wavenumber (1/m) vary fast with frequency, and the others slowly."""
        return 1.3 * self.top_wavenumber

    @property
    def window(self) -> LongWaves:
        width = 6 / self.short_range
        middle = 1.1 * self.top_wavenumber + _TO_WAVES * width

        def share(k: Floats) -> Floats:
            return np.asarray(erfc((k - middle) / width) / 2)

        return LongWaves(share, middle + _TO_END * width, width)

    def mode_count(self, basin: BasinGeometry) -> float:
        """About how many modes the window lets through (Weyl's law)."""
        end = self.window.end
        return float((end**2 * basin.area + 2 * end * basin.sides.sum()) / (4 * math.pi))


def checked_split(basin: BasinGeometry, omega: float, gravity: float, damping: float) -> Split:
    """The split up to `omega` (rad/s), unless the basin is too large for that."""

    def up_to(highest: float) -> Split:
        nu = highest**2 / gravity
        # Damping moves ν off the real axis, where the fit along that axis needs room to hold.
        top = nu * (1 + 2 * damping)
        top_wavenumber = float(wavenumber(math.sqrt(top), basin.depth, 1.0))
        return Split(0.55 * math.sqrt(basin.area), nu, top, top_wavenumber)

    if (count := up_to(omega).mode_count(basin)) <= MAX_MODES:
        return up_to(omega)
    lower = (float(f"{omega * 0.97**step:.3g}") for step in range(1, 400))
    allowed = next(
        (frequency for frequency in lower if up_to(frequency).mode_count(basin) <= MAX_MODES), None
    )
    fix = f"Keep waves.omega below {allowed:g} rad/s, or remove" if allowed else "Remove"
    raise InputError(
        f"sump: the basin is too large for the method. Up to {omega:.3g} rad/s it needs about {count:,.0f} "
        f"sloshing modes, and the limit is {MAX_MODES:,}. {fix} [sump]. With damping, a basin of this size "
        "behaves like open water."
    )


def wall_range(basin: BasinGeometry, span: float, accuracy: float = _NEGLIGIBLE) -> float:
    """The distance (m) beyond which all images together no longer matter at infinite frequency.

    There G ≈ (4/h)·κ²zζ·K0(κr) with κ = π/2h, and the hull is a dipole of no more than span³/8.
    """
    kappa = math.pi / (2 * basin.depth)
    r = np.linspace(1, 14, 131) / kappa
    images = 2 * k0(kappa * r) + 2 * np.pi * r * k1(kappa * r) / (kappa * basin.area)
    effect = 4 / basin.depth * kappa**2 * images * min(span**3, 8 * span**2 * basin.depth) / (32 * np.pi)
    reach = float(r[np.count_nonzero(effect[:-1] > _NEGLIGIBLE)])
    count = math.pi * reach**2 / basin.area + 2 * reach / basin.sides.min()
    if count > MAX_IMAGES:
        raise InputError(
            f"sump: the basin is too deep and narrow for the method. It needs about {count:,.0f} mirror "
            f"images of the hull in the walls, and the limit is {MAX_IMAGES:,}. Give a smaller water.depth, "
            "or a shorter basin."
        )
    return max(reach, float(r[np.count_nonzero(effect[:-1] > accuracy)]))
