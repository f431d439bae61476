"""Checks of how far the coefficients can be trusted."""

import json
from dataclasses import dataclass

import numpy as np
import xarray as xr

from hydro.checks.check import Check, Remark, Words
from hydro.core.arrays import Booleans, Floats
from hydro.core.wording import listed, significant

# A residual's limit in tolerances: two values within the tolerance can differ by twice as much.
_ALLOWED = {"damping": 1, "symmetry": 2, "haskind": 2}
_NEAR = 0.08  # of a resonance's frequency
_MOST_RUNS = 4  # of frequencies, in one sentence
_FAULTS = {
    "damping": "The damping matrix has a negative eigenvalue",
    "symmetry": "Added mass or damping is unsymmetric",
    "haskind": "The excitation misses the Haskind relation",
}
_CAUSES = {
    "surface": "Only about {} of water lies over the hull there, and waves in such a layer are very short.",
    "bottom": "The gap to the bottom is only about {} there.",
    "wall": "The gap to a wall is only about {} there.",
    "hull": "The gap to the next float is only about {} there.",
    "resonance": "The water beside that place resonates.",
    "edge": "The water flows round a sharp edge there.",
    "waves": "The waves are short compared with the hull there.",
    "shape": "The hull's shape has much detail there.",
}


def accuracy_checks(coefficients: xr.Dataset) -> list[Check]:
    if "damping_residual" not in coefficients:
        if "added_mass_error" in coefficients:
            return []
        return [Remark("note", "Accuracy", "These coefficients come with no estimate of their error.")]
    checks: list[Check] = []
    omega = coefficients["omega"].values
    if "tolerance_met" in coefficients:
        met = coefficients["tolerance_met"].values.astype(bool)
        checks.append(Tolerance("ok" if met.all() else "caution", coefficients, met))
    else:
        met = np.ones(len(omega), dtype=bool)
        checks.append(OneMesh("note", coefficients))
    for name, allowed in _ALLOWED.items():
        residual = coefficients[f"{name}_residual"].values
        failed = residual > allowed * coefficients.attrs["tolerance"]
        if name != "damping":  # where the tolerance is known to be unmet, only negative damping is news
            failed &= met
        if failed.any():
            checks.append(Residual("caution", name, residual[failed].max(), omega, failed))
    return checks


@dataclass(frozen=True, eq=False)
class OneMesh(Check):
    coefficients: xr.Dataset

    def words(self) -> Words:
        panels = self.coefficients.attrs["panels"]
        return "Accuracy", f"One mesh of {panels:,} panels was solved, so its error is not known."


@dataclass(frozen=True, eq=False)
class Tolerance(Check):
    """Whether the tolerance is met. `met` says so for each frequency."""

    coefficients: xr.Dataset
    met: Booleans

    def words(self) -> Words:
        coefficients, unmet = self.coefficients, ~self.met
        omega, tolerance = coefficients["omega"].values, _percent(coefficients.attrs["tolerance"])
        error = _percent(coefficients["relative_error"].values.max())
        if self.met.all():
            text = (
                f"Every coefficient is within an estimated {error} of its curve's peak ({tolerance} was "
                f"asked), from {_finest(coefficients)}."
            )
        else:
            text = (
                f"The tolerance of {tolerance} is not met at {np.count_nonzero(unmet)} of {len(omega)} "
                f"frequencies ({frequency_ranges(omega, unmet)}), where the estimated error reaches {error} "
                "of a curve's peak; the error bars show it. "
                f"{_cause(coefficients)}{_remedy(coefficients, omega[unmet])}"
            )
        case = json.loads(coefficients.attrs["case"])
        if any((body["hull"] or {}).get("type") == "mesh" for body in case.get("bodies") or [case]):
            text += " The error bars do not cover the file's own faceting."
        return "Accuracy", text


@dataclass(frozen=True, eq=False)
class Residual(Check):
    """A law that the coefficients break where they have `failed`, by up to the `largest` share."""

    name: str
    largest: float
    omega: Floats
    failed: Booleans

    def words(self) -> Words:
        return "Checks of the solve", (
            f"{_FAULTS[self.name]} ({frequency_ranges(self.omega, self.failed)}), by up to "
            f"{_percent(self.largest)} of the curves' peaks. That is the mesh's error, and is left as "
            "computed."
        )


def frequency_ranges(omega: Floats, chosen: Booleans) -> str:
    """The chosen frequencies, as "4.9 to 5.2 and 5.5 rad/s". Many short runs are given as one."""
    edges = np.flatnonzero(np.diff(chosen, prepend=False, append=False)).reshape(-1, 2)
    if len(edges) > _MOST_RUNS:
        return f"in {len(edges)} runs between {omega[chosen][0]:.4g} and {omega[chosen][-1]:.4g} rad/s"
    runs = []
    for first, end in edges:
        runs.append(f"{omega[first]:.4g}")
        if end - first > 1:
            runs[-1] += f" to {omega[end - 1]:.4g}"
    return f"{listed(runs)} rad/s"


def _finest(coefficients: xr.Dataset) -> str:
    count = f"{coefficients.attrs['panels']:,}"
    if coefficients.attrs.get("discretisation") == "curved elements":
        return f"curved elements with up to {count} nodes"
    return f"meshes of up to {count} flat panels"


def _cause(coefficients: xr.Dataset) -> str:
    if "largest_error" not in coefficients.attrs:
        return ""
    record = json.loads(coefficients.attrs["largest_error"])
    x, y, z = (significant(value, 3) for value in np.round(record["point"], 3) + 0.0)
    width = record.get("width", 0.0)
    gap = f"{significant(1000 * width, 2)} mm" if width < 0.1 else f"{significant(width, 2)} m"
    cause = _CAUSES[record["cause"]].format(gap)
    hull = record["body"] or "the hull"
    return f"The error is largest on {hull} near x = {x}, y = {y}, z = {z} m (hull axes). {cause} "


def _remedy(coefficients: xr.Dataset, unmet: Floats) -> str:
    resonances = coefficients.get("resonance_frequency")
    if resonances is not None and resonances.size and unmet[0] > (1 - _NEAR) * resonances.values.min():
        losses = "sump.damping" if coefficients.attrs["domain"] == "sump" else "solver.gap_damping"
        return f"They lie among resonances, which move with the mesh; more {losses} would broaden those."
    fewer = "fewer frequencies, or for " if len(unmet) > 1 else ""
    return (
        f"Finer meshes were over the limits on work or size. Ask for {fewer}a tighter tolerance, which "
        "allows more work."
    )


def _percent(fraction: float) -> str:
    return f"{100 * fraction:.0f} %" if fraction >= 0.1 else f"{100 * fraction:.2g} %"
