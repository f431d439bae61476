"""Paper D's closed forms against the general method, on its two platforms."""

import math
from dataclasses import dataclass

import numpy as np
from matplotlib.figure import Figure
from shapely import Polygon, box

import hydro
from hydro.api.statics import righting_lever
from hydro.figures import style
from hydro.safety.criteria import WIND
from hydro.statics.righting import RightingLever
from validation.common import ROOT, save_figure, table
from validation.papers import paper_d_formulas as formulas
from validation.papers.verdicts import MISPRINTED, WRONG, Check, number, trend, verdict_table

PLATFORMS = ("platform-2m.toml", "platform-1.5m.toml")
HEELS = np.arange(0, 90, 0.5)
SCHEMES = {"wall-sided": "а", "bilge out": "б", "bilge out and deck edge in": "в", "deck edge in": "г"}


@dataclass(frozen=True)
class Platform:
    case: hydro.Case
    draft: float
    schemes: np.ndarray
    closed_form: np.ndarray
    general: RightingLever


def platform(name: str) -> Platform:
    case = hydro.load_case(ROOT / "examples" / name)
    hull, loading = case.hull, case.loading
    draft = loading.mass / (case.water.density * hull.length * hull.width)
    section, heels = (hull.width, hull.height, draft), np.radians(HEELS)
    return Platform(
        case,
        draft,
        schemes=np.array([formulas.floating_section(*section, heel).scheme for heel in heels]),
        closed_form=np.array(
            [formulas.righting_lever(*section, loading.center_of_gravity[2], h) for h in heels]
        ),
        general=righting_lever(case, heel_deg=HEELS, free_trim=False),
    )


def clipped_section(width: float, height: float, draft: float, heel: float, pivot: float = 0.0) -> Polygon:
    """The section below the waterline (3), by a library's polygon clipping."""
    ends = [(x, draft + math.tan(heel) * (x - pivot)) for x in (-width, width)]
    floor = min(0, *(y for _, y in ends)) - 1
    return box(-width / 2, 0, width / 2, height) & Polygon([*ends, (width, floor), (-width, floor)])


def checks(platforms: list[Platform]) -> list[Check]:
    schemes = np.concatenate([p.schemes for p in platforms])
    differences = np.concatenate([np.abs(p.closed_form - p.general.gz) for p in platforms])
    found = []
    for scheme, letter in SCHEMES.items():
        worst = differences[schemes == scheme].max()
        ours = "the general method, to 1e-9 m" if worst < 1e-9 else f"{worst:.2g} m from the general method"
        claim = f"Lever (2) in scheme {letter}, {scheme}" + (", split at b" if letter == "г" else "")
        found.append(trend(claim, "table 1", ours, worst < 1e-9, WRONG))
    # One heeled section, 10 m by 1.5 m at a draft of 0.9 m, proves both misprints.
    as_printed = 10 * 0.9 + 10 * 1.5
    area = clipped_section(10, 1.5, 0.9, math.radians(9)).area
    deck_edge = math.degrees(math.atan2(1.5 - 0.9, 5 - 1))
    return [
        *found,
        number(
            "Wet area in scheme г at 9°, with the printed limits, m²", f"{as_printed:.2f}", area, MISPRINTED
        ),
        number(
            "Deck-edge angle (6) for Y_f = 1 m, degrees", f"{math.degrees(math.atan(0.6 / 6)):.2f}", deck_edge
        ),
    ]


def lever_figure(platforms: list[Platform]) -> Figure:
    figure, axes = style.new_figure(1, 2, sharey=True, height=3.6)
    for panel, p in zip(axes, platforms, strict=True):
        for scheme, colour in zip(SCHEMES, style.SERIES, strict=False):
            if (inside := p.schemes == scheme).any():
                panel.plot(
                    HEELS[inside],
                    p.closed_form[inside],
                    color=colour,
                    lw=5,
                    alpha=0.6,
                    label=scheme.capitalize(),
                )
        panel.plot(HEELS, p.general.gz, color=style.INK, linewidth=1, label="General method")
        panel.axhline(0, color=style.NEUTRAL, linewidth=0.8)
        panel.set_xlabel("Heel (degrees)")
        panel.set_title(f"Height {p.case.hull.height:g} m, draft {p.draft:g} m", fontsize=10)
    axes[0].set_ylabel("Righting lever (m)")
    style.add_legend(figure, columns=3)
    return figure


def _summary(p: Platform) -> tuple[object, ...]:
    wind = next(criterion for criterion in hydro.stability(p.case).criteria if criterion.name == WIND)
    curve = p.general
    lever = f"{curve.max_gz:.3f} m at {curve.max_gz_angle_deg:.1f}°"
    moments = f"{wind.value / 1e3:.0f} against {wind.limit / 1e3:.0f} kN·m"
    return (
        p.case.name,
        f"{p.case.loading.mass / 1e3:g} t",
        lever,
        f"{curve.vanishing_angle_deg:.1f}°",
        moments,
    )


def section() -> str:
    platforms = [platform(name) for name in PLATFORMS]
    header = ("Platform", "Assumed mass", "Largest lever", "Vanishes at", "Wind criterion (1)")
    return f"""\
## Paper D: a box at large heel

Our copy of the paper lacks the figures with its drafts and curves, so we cannot check them. The
loadings here are assumed, in `examples/{PLATFORMS[0]}` and `examples/{PLATFORMS[1]}`, so that
all four schemes of its table 1 occur. The general method is `hydro gz`, at every half degree up to 90°.

{verdict_table(checks(platforms))}

The last two rows are for a section of 10 × 1.5 m at a draft of 0.9 m. Scheme г runs both of its integrals
over the whole breadth, which wets more than the whole section. They must be split at b. The waterline (3)
meets the deck edge at tan θ = (H - T)/(B/2 - Y_f). The paper prints B/2 + Y_f, which is the same if Y_f = 0.

{table(header, map(_summary, platforms))}

{save_figure(lever_figure(platforms), "paper-d-platforms", "Righting levers of the two platforms")}
"""
