"""Every number and trend that paper C prints."""

import math

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from hydro.core.waves import wave_frequency, wavenumber
from hydro.dynamics.parametric.mathieu import mathieu_growth_rate
from hydro.dynamics.parametric.zones import mathieu_zone
from hydro.papers import paper_c
from validation.common import save_figure
from validation.papers import paper_c_curves as curves
from validation.papers.parts_list import DECK, SHEET, STEEL, design
from validation.papers.verdicts import MISPRINTED, UNDETERMINED, WRONG, Check, number, trend, verdict_table

SUMP_LENGTH, SUMP_WIDTH, SUMP_DEPTH = 12.0, 8.0, 2.0
ROLL_SLOPE = 0.03 * math.pi  # α0
PITCH_SLOPE = 0.02 * math.pi  # β0


def parts_checks() -> list[Check]:
    return [
        number("Three tubes of 782.69 kg", "2348.07", 3 * 782.69),
        number("Six end plates of 31 kg", "186", 6 * 31),
        number("One deck of 179 kg in all, per piece", "1", 179 / 1),
        number("Ten posts of 7.6 kg", "76", 10 * 7.6),
        number("Four rails of 12.25 kg", "49", 4 * 12.25),
    ]


def _peak_radius(mode: int) -> float:
    def slowness(radius: float) -> float:
        return -design(radius, 5.1, 2.4).frequencies[mode]

    return minimize_scalar(slowness, bounds=curves.RADII[[0, -1]], options={"xatol": 1e-4}).x


def _crossing_span() -> float:
    def lead(span: float) -> float:
        _, roll, pitch = design(0.4, 5.1, span).frequencies
        return roll - pitch

    return brentq(lead, *curves.SPANS[[0, -1]], xtol=1e-4)


def _shape(claim: str, printed: str, ours: str, holds: bool) -> Check:
    """A trend that depends on the heights and added masses, which the paper does not give."""
    return trend(claim, printed, ours, bool(holds), UNDETERMINED)


def _changes(frequencies: np.ndarray) -> str:
    return ", ".join(
        f"{100 * change:+.0f} %" for change in np.atleast_1d(frequencies[-1] / frequencies[0] - 1)
    )


def frequency_checks() -> list[Check]:
    by_radius, by_length, by_span = sweeps = curves.frequency_sweeps()
    bend = np.diff(by_radius, 2, axis=0)
    rises = by_length[-1] - by_length[0]
    lead = np.concatenate([by_radius, by_length]) @ [0, -1, 1]
    roll_lowest = np.mean(np.concatenate(sweeps).argmin(axis=1) == 1)
    flat = by_span[:, [0, 2]]
    return [
        _shape(
            "Fig. 3: the three curves against R",
            "concave",
            f"at {100 * np.mean(bend < 0):.0f} % of the points",
            (bend < 0).all(),
        ),
        _shape(
            "Fig. 3: heave against R",
            "rises",
            _changes(by_radius[:, 0]),
            (np.diff(by_radius[:, 0]) > 0).all(),
        ),
        number("Fig. 3: roll peaks at R, m", "0.475", _peak_radius(1), UNDETERMINED, within=0.0125),
        number("Fig. 3: pitch peaks at R, m", "0.5", _peak_radius(2), UNDETERMINED, within=0.0125),
        _shape(
            "Fig. 4: heave, roll, pitch against L",
            "all rise",
            _changes(by_length),
            (np.diff(by_length, axis=0) > 0).all(),
        ),
        _shape(
            "Fig. 4: their rises, rad/s",
            "nearly equal",
            ", ".join(f"{rise:.2f}" for rise in rises),
            np.ptp(rises) < 0.2 * rises.mean(),
        ),
        _shape(
            "Figs. 3 and 4: pitch over roll",
            "always above",
            f"by {lead.min():.2f} rad/s or more",
            lead.min() > 0,
        ),
        _shape(
            "Fig. 5: roll against d",
            "rises much",
            _changes(by_span[:, 1]),
            (np.diff(by_span[:, 1]) > 0).all(),
        ),
        _shape(
            "Fig. 5: heave, pitch against d",
            "fall a little",
            _changes(flat),
            (np.diff(flat, axis=0) < 0).all() and (flat[-1] > 0.95 * flat[0]).all(),
        ),
        number("Fig. 5: roll meets pitch at d, m", "3", _crossing_span(), UNDETERMINED, within=0.05),
        _shape(
            "Roll is the slowest mode",
            "nearly always",
            f"in {100 * roll_lowest:.0f} % of the designs",
            roll_lowest > 0.8,
        ),
    ]


def wave_checks() -> list[Check]:
    across, along = ROLL_SLOPE / 0.02, PITCH_SLOPE / 0.02  # n·d2 and m·d2, as δ0 = 0.02·d2
    at_walls = [abs(math.cos(side * across / 2) - math.sin(side * across / 2)) for side in (-1, 1)]
    printed = float(paper_c.sump_wave_frequency(SUMP_WIDTH, SUMP_DEPTH))
    modes = wave_frequency(np.arange(1, 4) * np.pi / SUMP_WIDTH, SUMP_DEPTH, 9.81)
    waves = curves.wave_frequencies()
    spread = np.ptp(waves, axis=0) / waves[-1]
    short = curves.WAVELENGTHS <= 1.5
    falls = (np.diff(waves) < 0).all() and (np.diff(waves, 2) > 0).all()
    return [
        number("Wave slope 0.03π, degrees", "5.4", math.degrees(ROLL_SLOPE)),
        number("Wave slope 0.02π, degrees", "3.6", math.degrees(PITCH_SLOPE)),
        number("Sump length over width, from (3.13) and (3.14)", "1.5", across / along),
        trend(
            "Flow of (3.4) and (3.6) through the two walls, per n",
            "0 and 0, by (3.2)",
            "{:.2f} and {:.2f}".format(*at_walls),
            max(at_walls) < 1e-9,
            WRONG,
        ),
        trend(
            "Sloshing across 8 m at a depth of 2 m, rad/s",
            f"{printed:.3f}, by (3.15)",
            ", ".join(f"{mode:.3f}" for mode in modes),
            np.abs(modes / printed - 1).min() < 0.01,
            WRONG,
        ),
        trend("Fig. 6: frequency against wavelength", "falls, convex", _changes(waves[0]), falls, WRONG),
        trend(
            "Fig. 6: depth, up to λ/d = 1.5",
            "has no effect",
            f"{100 * spread[short].max():.2f} % at most",
            spread[short].max() < 0.01,
            WRONG,
        ),
        trend(
            "Fig. 6: deeper water, for longer waves",
            "is faster",
            f"by up to {100 * spread.max():.0f} %",
            (np.diff(waves[:, ~short], axis=0) > 0).all(),
            WRONG,
        ),
    ]


def resonance_checks() -> list[Check]:
    factors = curves.dynamic_factors()
    peaks = factors.max(axis=1)
    roll = [design(radius, 5.1, 2.4).frequencies[1] for radius in curves.RESONANT_RADII]
    resonant = 2 * np.pi / wavenumber(roll, 3.0, 9.81) / 2.4
    low, high = curves.ROLL_WAVELENGTHS[factors[1] >= 2][[0, -1]]
    return [
        number("Fig. 8: resonance at λ/d, for R = 0.375 m", "2.5", resonant[1], UNDETERMINED, within=0.05),
        _shape(
            "Fig. 8: resonant λ/d, as R grows",
            "falls",
            ", ".join(f"{x:.2f}" for x in resonant),
            (np.diff(resonant) < 0).all(),
        ),
        _shape(
            "Fig. 8: peak K_d, as R grows",
            "rises",
            ", ".join(f"{peak:.1f}" for peak in peaks),
            (np.diff(peaks) > 0).all(),
        ),
        _shape(
            "Fig. 8: dangerous λ/d",
            "2.35 to 2.75",
            f"K_d ≥ 2 from {low:.2f} to {high:.2f}",
            max(abs(low - 2.35), abs(high - 2.75)) <= 0.05,
        ),
    ]


def _zone(claim: str, printed: str, order: int, q: float, within: float) -> Check:
    """Reproduced if both ends of the true zone lie `within` those printed."""
    ends = [float(end) for end in printed.split(" to ")]
    low, high = mathieu_zone(order, q)
    holds = max(abs(low - ends[0]), abs(high - ends[-1])) <= within
    return trend(claim, printed, f"{low:.5f} to {high:.5f}", holds, WRONG)


def _zones_crossed(slope: float) -> int:
    """How many of the first three zones the line q = slope·a passes through."""
    inside = [
        brentq(lambda a, n=n: np.mean(mathieu_zone(n, slope * a)) - a, n**2 / 2, n**2 * 1.5)
        for n in (1, 2, 3)
    ]
    return sum(bool(mathieu_growth_rate(a, slope * a) > 0) for a in inside)


def mathieu_checks() -> list[Check]:
    roll_slope, pitch_slope = curves.mathieu_slopes()
    heave, roll, _ = design(0.35, 5.1, 2.4).frequencies
    a, q = map(float, paper_c.mathieu_parameters(roll, heave, 2 * roll_slope))
    return [
        number("Fig. 9: q of roll at a = 9", "0.54", 9 * roll_slope, UNDETERMINED),
        number("Fig. 9: q of pitch at a = 9", "0.232", 9 * pitch_slope, UNDETERMINED),
        number("q of roll at a = 4, on the line through (9, 0.54)", "0.227", 4 * curves.PRINTED_SLOPES[0]),
        number("q of roll at a = 9.155, on that line", "0.553", 9.155 * curves.PRINTED_SLOPES[0], MISPRINTED),
        _zone("Unstable a at q = 0.227", "4", 2, 0.227, within=0.05),
        _zone("Unstable a at q = 0.232", "9", 3, 0.232, within=0.05),
        _zone("Unstable a at q = 0.54", "9 to 9.155", 3, 0.54, within=0.05),
        *(
            trend(
                f"Zones that {mode} crosses up to a = 10", str(count), str(crossed), crossed == count, WRONG
            )
            for mode, count, crossed in zip(
                ("roll", "pitch"), (2, 1), map(_zones_crossed, curves.PRINTED_SLOPES), strict=True
            )
        ),
        _shape(
            "Roll, while heaving freely in still water",
            "stable",
            f"a = {a:.2f}, q = {q:.2f}",
            mathieu_growth_rate(a, q) <= 0,
        ),
    ]


def checks() -> list[Check]:
    return parts_checks() + frequency_checks() + wave_checks() + resonance_checks() + mathieu_checks()


def section() -> str:
    _, roll, pitch = design(0.35, 5.1, 2.4).frequencies
    widths, lengths = (
        ", ".join(f"{paper_c.critical_sump_size(mode, a, SUMP_DEPTH):.2f}" for a in (1, 4, 9))
        for mode in (roll, pitch)
    )
    return f"""\
## Paper C: motions in the sump

The paper gives masses, but no heights, inertias, added masses or damping. Ours are the heights and sizes
assumed in `examples/pontoon.toml`, and paper B's added masses. A value that the paper reads from a graph
counts as reproduced within 0.0125 m for a radius, and within 0.05 for a span, for λ/d and for a.

### Parts and natural frequencies

Sheet of {1000 * SHEET:g} mm at {STEEL:g} kg/m³ and a deck of {DECK:g} kg/m² are inferred from its table of
parts. They give the masses at other sizes.

{verdict_table(parts_checks() + frequency_checks())}

{save_figure(curves.frequency_figure(), "paper-c-frequencies", "Figures 3, 4 and 5 redrawn")}

### Waves and forced roll

Figure 6 is redrawn for depths of 2, 3 and 4 m. Figure 8 has one resistance N for all radii, which gives
the middle one the example's 5 % of critical damping.

{verdict_table(wave_checks() + resonance_checks())}

The paper's modes are wrong, because their flow through a wall is n·(cos ny - sin ny). That cannot be zero at
both walls, y = ±d/2. The sine and the cosine must be separate modes, with n = sπ/d.

{save_figure(curves.wave_figure(), "paper-c-waves", "Figures 6 and 8 redrawn")}

### Parametric roll and pitch

The pontoon has R = 0.35 m, d = 2.4 m and L = 5.1 m, and A0 = B0 = 0.2 m. By (5.8) q is proportional to a,
so the printed points of roll must lie on one line through the origin.

{verdict_table(mathieu_checks())}

The zones are eigenvalues of the Fourier recurrence. The paper leaves out the principal zone at a = 1,
which is by far the widest. It prints no critical sump sizes. For this pontoon in 2 m of water, (5.9) at
a = 1, 4 and 9 gives widths of {widths} m and lengths of {lengths} m.

{save_figure(curves.mathieu_figure(), "paper-c-mathieu", "Figure 9 redrawn")}
"""
