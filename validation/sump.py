"""The sump: paper C against the coupled solution, and the map of sizes against solves at each width."""

import numpy as np

import hydro
from hydro.dynamics.dynamic_factor import dynamic_factors
from hydro.errors import quietly
from hydro.report.figures.sump import sizes_figure, surface_figure
from hydro.report.tables.sump import sump_tables
from hydro.studies.sump.verdict import sump_verdict
from hydro.waves import wave_frequency
from validation.common import ROOT, save_figure, table

WIDTHS = (4.0, 5.0, 6.0, 7.0, 8.0, 9.0, 10.0, 12.0, 14.0)


def third_mode_peak(case: hydro.Case, width: float) -> float:
    """The largest roll per unit tilt between the empty basin's modes of two and four half-waves."""
    low, high = wave_frequency(np.pi / width * np.array([2, 4]), case.water.depth, case.water.gravity)
    omega = np.geomspace(low, high, 150)
    changed = case.replace({"sump.width": width, "waves.omega": omega, "solver.tolerance": 0.1})
    curve = dynamic_factors(hydro.solve(changed), _with_linear_damping(changed))["roll"].computed
    return curve.peak


def _with_linear_damping(case: hydro.Case) -> hydro.Case:
    """5 % of critical at 3.5 rad/s, as a coefficient, since a narrow range holds no natural frequency."""
    statics = hydro.hydrostatics(case)
    stiffness = statics.mass * case.water.gravity * statics.gm_transverse
    return case.replace({"motions.damping": {"roll": {"linear": 2 * 0.05 * stiffness / 3.5}}})


def section() -> str:
    case = hydro.load_case(ROOT / "examples/sump.toml")
    open_case = case.replace({"sump": None})
    with quietly():
        in_sump = hydro.solve(case)
        verdict = sump_verdict(case, in_sump, hydro.analytic_coefficients(open_case), hydro.solve(open_case))
        peaks = [third_mode_peak(case, width) for width in WIDTHS]
    save_figure(surface_figure(case, in_sump), "sump-modes")
    save_figure(sizes_figure(verdict), "sump-sizes")
    low, high = verdict.sides["roll"].sizes_to_avoid.resonant_sizes(3, verdict.depth)
    waves, factors, _ = sump_tables(verdict)
    return "\n\n".join(
        [
            "## The sump",
            "`examples/sump.toml` against paper C. The method and its figures are in [the sump](sump.md).",
            *(f"{one.title}. {one.note}\n\n{table(one.header, one.rows)}" for one in (waves, factors)),
            f"The map of sizes puts the mode of three half-waves on the roll resonance at widths of {low:.1f} "
            f"to {high:.1f} m. Solving the sump at each width (tolerance 0.1) gives that mode's roll:",
            table(
                ["Width, m", *(f"{w:g}" for w in WIDTHS)],
                [["Roll per unit tilt", *(f"{p:.1f}" for p in peaks)]],
            ),
        ]
    )
