"""The sump: paper C against the coupled solution, and the map of sizes against solves at each width."""

import numpy as np
import xarray as xr

import hydro
from hydro.coefficients.library import Library
from hydro.coefficients.setup import Setup
from hydro.core.errors import quietly
from hydro.figures.papers import sizes_figure, surface_figure
from hydro.papers.comparison.model import Model
from hydro.papers.comparison.sump import SumpComparison, compare_sump
from hydro.report.sump import sump_tables
from validation.accuracy.error_bars import errors_of
from validation.common import ROOT, save_figure, table

DAMPED = "Roll damping of 5 %"


def map_rows(case: hydro.Case, verdicts: dict[str, SumpComparison]) -> list[list[str]]:
    """The map's peak of roll at every other width, and that of a refined solve there."""
    sizes = verdicts[DAMPED].sides["roll"].sizes_to_avoid.size[::2]
    waves = {"waves.omega": np.geomspace(0.8, 4.5, 350), "solver.tolerance": 0.05}
    solved = [hydro.solve(case.replace(waves | {"sump.width": width})) for width in sizes]
    rows = [["Width, m", *(f"{width:.1f}" for width in sizes)]]
    for name, verdict in verdicts.items():
        settings = case if name == DAMPED else case.replace({"motions.damping": {}})
        peaks = [
            hydro.seakeeping(dataset, settings).dynamic_factor["roll"].computed.peak for dataset in solved
        ]
        by_map = verdict.sides["roll"].sizes_to_avoid.peak_factor[1, ::2]
        rows += [[f"{name}: map", *(f"{x:.0f}" for x in by_map)], ["refined", *(f"{x:.0f}" for x in peaks)]]
    return rows


def compared(case: hydro.Case, *datasets: xr.Dataset) -> SumpComparison:
    setup = Setup.of(case)
    return compare_sump(setup, *(Model(dataset, case.motions, setup.body) for dataset in datasets), Library())


def section() -> str:
    case = hydro.load_case(ROOT / "examples/sump.toml")
    open_case = case.replace({"sump": None})
    with quietly():
        in_sump = hydro.solve(case)
        sources = hydro.analytic_coefficients(open_case), hydro.solve(open_case)
        verdict = compared(case, in_sump, *sources)
        undamped = compared(case.replace({"motions.damping": {}}), in_sump, *sources)
        widths, *by_width = map_rows(case, {DAMPED: verdict, "No viscous damping": undamped})
        bars = errors_of(case.replace({"waves.omega": np.linspace(0.5, 4.5, 100)}), checked=95)
    save_figure(surface_figure(Setup.of(case), in_sump), "sump-modes")
    save_figure(sizes_figure(undamped), "sump-sizes")
    waves, factors, _ = sump_tables(verdict)
    return "\n\n".join(
        [
            "## The sump",
            "[The solve in a sump](sump.md) is compared with paper C, for `examples/sump.toml`.",
            *(f"{one.title}. {one.note}\n\n{table(one.header, one.rows)}" for one in (waves, factors)),
            "The map of sizes is solved on one coarse mesh. This table compares its largest roll per unit "
            "tilt with that of a refined solve.",
            table(widths, by_width),
            f"Up to 4.5 rad/s the error bars hold {100 * bars.covered:.0f} % of the differences from a solve "
            f"three orders higher, with another split of the Green function.\n"
            f"The median of stated over true error is {bars.padding:.1f}, and the "
            f"worst error is {100 * bars.true.max():.2g} % of a curve's peak.",
        ]
    )
