"""A solve: its accuracy, its meshes and resonances, the check by Capytaine, and its curves."""

import json
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import xarray as xr

from hydro.checks.accuracy import accuracy_checks
from hydro.checks.cross_check import CrossCheck, cross_checks
from hydro.coefficients.schema import has_gap_damping
from hydro.core.errors import InputError
from hydro.core.wording import listed, with_error
from hydro.report.blocks import Block, Findings, Picture, fold
from hydro.report.finding import PAPERS, Finding, worded
from hydro.report.text_table import TextTable

if TYPE_CHECKING:
    from hydro.report.analysis import Analysis, BodiesAnalysis, Supplement

_LISTED = 4  # gap resonances, in one sentence
_LISTED_MODES = 12  # of sloshing, in the table


def accuracy_findings(coefficients: xr.Dataset) -> list[Finding]:
    """Whether the tolerance is met and the checks hold, and which gap resonances there are."""
    return [*worded(accuracy_checks(coefficients)), *_resonances(coefficients)]


def accuracy_warnings(coefficients: xr.Dataset) -> list[str]:
    return [finding.text for finding in accuracy_findings(coefficients) if finding.level == "caution"]


def resonances_of(coefficients: xr.Dataset) -> list[dict[str, Any]]:
    """Each one's frequency and its error (rad/s), kind and the hull's mode that it acts on most."""
    resonances = []
    for row in range(coefficients.sizes.get("resonance", 0)):
        resonance: dict[str, Any] = dict.fromkeys(("frequency", "frequency_error", "kind", "dof"))
        for name in resonance:
            if f"resonance_{name}" in coefficients:
                resonance[name] = coefficients[f"resonance_{name}"][row].item()
        resonances.append(resonance)
    return resonances


def solve_summary(coefficients: xr.Dataset) -> dict[str, Any]:
    """What `hydro solve --json` prints. What an unrefined solve does not know is None."""
    omega = coefficients["omega"].values
    is_met = beyond_tolerance = largest_error = None
    if "tolerance_met" in coefficients:
        met = coefficients["tolerance_met"]
        is_met = bool(met.all())
        beyond_tolerance = omega[~met.values.astype(bool)]
        largest_error = float(coefficients["relative_error"].max())
    return {
        "frequencies": len(omega),
        "panels": coefficients.attrs["panels"],
        "discretisation": coefficients.attrs.get("discretisation", "flat panels"),
        "meshes": json.loads(coefficients.attrs["meshes"]),
        "tolerance": coefficients.attrs["tolerance"],
        "tolerance_met": is_met,
        "omega_beyond_tolerance": beyond_tolerance,
        "largest_error": largest_error,
        "convergence_order": coefficients.attrs.get("convergence_order"),
        "residuals": {
            name: float(coefficients[f"{name}_residual"].max()) for name in ("symmetry", "damping", "haskind")
        },
        "resonances": resonances_of(coefficients),
    }


def _resonances(coefficients: xr.Dataset) -> Iterator[Finding]:
    named = [
        f"{with_error(resonance['frequency'], resonance['frequency_error'])} rad/s "
        f"({resonance['dof'].lower()})"
        for resonance in resonances_of(coefficients)
        if resonance["kind"] == "gap" and resonance["frequency_error"] is not None
    ]
    if not named:
        return
    if len(named) > _LISTED + 1:
        named = [*named[:_LISTED], f"{len(named) - _LISTED} higher frequencies"]
    text = (
        f"The water between the floats resonates at {listed(named)}. Negative added mass beside a resonance "
        "is physical"
    )
    if not has_gap_damping(coefficients):
        text += ", but without gap damping its peak is far too high"
    yield Finding("note", "Gap resonance", f"{text}.")


def cross_check_findings(coefficients: xr.Dataset, points: xr.Dataset) -> list[Finding]:
    return worded(cross_checks(coefficients, points))


def checks_by_capytaine(supplement: "Supplement") -> list[CrossCheck]:
    if supplement.cross_check is None or supplement.checked is None:
        return []
    return cross_checks(supplement.checked, supplement.cross_check)


def findings_by_capytaine(supplement: "Supplement") -> list[Finding]:
    return worded(checks_by_capytaine(supplement))


def resonance_table(coefficients: xr.Dataset) -> TextTable:
    resonances = sorted(resonances_of(coefficients), key=lambda resonance: resonance["frequency"])
    sloshing = [resonance for resonance in resonances if resonance["kind"] == "sloshing"]
    rows = [
        [
            with_error(resonance["frequency"], resonance["frequency_error"]),
            resonance["kind"],
            resonance["dof"].lower(),
        ]
        for resonance in resonances
        if resonance not in sloshing[_LISTED_MODES:]
    ]
    note = "With the hull held still. Gap: the water between the floats. Sloshing: that of the whole sump."
    if len(sloshing) > _LISTED_MODES:
        note += f" summary.json lists {len(sloshing) - _LISTED_MODES} higher sloshing modes too."
    return TextTable("Resonances of the water", ["Frequency (rad/s)", "Kind", "Acts most on"], rows, note)


def mesh_table(summary: dict[str, Any]) -> TextTable:
    rows = [(mesh["panels"], mesh["lid_panels"], mesh["frequencies"]) for mesh in summary["meshes"]]
    title = f"Wrote {summary['output']}: {summary['frequencies']} frequencies, from these meshes"
    unknowns = "Wetted panels"
    if summary["discretisation"] == "curved elements":
        unknowns = "Nodes of curved elements"
    return TextTable(title, [unknowns, "Lid panels", "Frequencies solved"], rows)


def coefficient_blocks(analysis: "Analysis", findings: list[Finding]) -> Iterator[Block]:
    yield Findings(findings)
    yield fold("Added mass, damping and excitation", _coefficient_curves(analysis))
    yield fold("The panels", [mesh_block(analysis)])


def _coefficient_curves(analysis: "Analysis") -> Iterator[Block]:
    from hydro.figures.coefficients import coefficients_figure, excitation_figure

    own = analysis.own_coefficients
    point = ", ".join(f"{value + 0.0:g}" for value in own["rotation_center"].values)
    caption = f"Rotations are about ({point}) m, with z up from still water."
    if "added_mass_error" in own:
        caption += " Bands are the estimated errors."
    caption += " Sharp peaks may run off the scale."
    points = analysis.supplement.cross_check
    figure = partial(coefficients_figure, analysis.coefficients, points)
    yield Picture(figure, "Added mass and damping", caption)
    if "excitation_force" in own:
        # The papers' wave moment grows without bound in short waves; the dynamic factor shows its effect.
        alike = {
            source: dataset
            for source, dataset in analysis.coefficients.items()
            if source != PAPERS and dataset.attrs["excitation"] == own.attrs["excitation"]
        }
        unit = "metre of wave amplitude"
        if own.attrs["excitation"] == "tilt":
            unit, points = "radian of the sump's tilt", None  # Capytaine's points are for waves
        caption = f"On the hull held still, per {unit}."
        yield Picture(partial(excitation_figure, alike, points), "Excitation", caption)
    yield resonance_table(own)


def mesh_block(analysis: "Analysis | BodiesAnalysis") -> Block:
    from hydro.figures.mesh import mesh_figure

    if any(analysis.setup.assembly.plates):
        return "A hull with plates is solved on curved elements only, so it has no flat panels to draw."
    caption = "The wetted hull, and the lid inside it that removes irregular frequencies."
    if analysis.own_coefficients.attrs.get("discretisation") == "curved elements":
        caption += " It is drawn with flat panels. The solve took curved elements on the smooth surface."
    elif analysis.case.solver.refine:
        caption += " A solve takes several meshes of this pattern and extrapolates."
    try:
        return Picture(mesh_figure(analysis.setup), "Panel mesh", caption)
    except InputError as error:  # stored coefficients can be for a hull that is beyond the mesher
        return f"The mesh cannot be drawn: {error}"
