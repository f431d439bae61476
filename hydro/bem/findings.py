"""What a solve has to say of its own accuracy, in plain words."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr

from hydro.arrays import Booleans, Floats
from hydro.digits import with_error
from hydro.finding import Finding, listed

_NEAR = 0.08  # of a resonance's frequency
_LISTED = 4


def accuracy_findings(coefficients: xr.Dataset) -> list[Finding]:
    """Whether the tolerance is met and the checks hold, and which gap resonances there are."""
    if "damping_residual" not in coefficients:
        if "added_mass_error" in coefficients:
            return []
        return [Finding("note", "Accuracy", "These coefficients come with no estimate of their error.")]
    return [_accuracy(coefficients), *_failed_checks(coefficients), *_resonances(coefficients)]


def resonances_of(coefficients: xr.Dataset) -> list[dict[str, Any]]:
    """Each one's frequency and its error (rad/s), kind and the hull's mode that it acts on most."""
    columns = {
        name: coefficients.get(f"resonance_{name}")
        for name in ("frequency", "frequency_error", "kind", "dof")
    }
    return [
        {name: None if column is None else column[row].item() for name, column in columns.items()}
        for row in range(coefficients.sizes.get("resonance", 0))
    ]


def solve_summary(coefficients: xr.Dataset) -> dict[str, Any]:
    """What `hydro solve --json` prints. What an unrefined solve does not know is None."""
    omega, met = coefficients["omega"].values, coefficients.get("tolerance_met")
    return {
        "frequencies": len(omega),
        "panels": coefficients.attrs["panels"],
        "meshes": json.loads(coefficients.attrs["meshes"]),
        "tolerance": coefficients.attrs["tolerance"],
        "tolerance_met": None if met is None else bool(met.all()),
        "omega_beyond_tolerance": None if met is None else omega[~met.values.astype(bool)],
        "largest_error": None if met is None else float(coefficients["relative_error"].max()),
        "convergence_order": coefficients.attrs.get("convergence_order"),
        "residuals": {
            name: float(coefficients[f"{name}_residual"].max()) for name in ("symmetry", "damping", "haskind")
        },
        "resonances": resonances_of(coefficients),
    }


def frequency_ranges(omega: Floats, chosen: Booleans) -> str:
    """As "4.9 to 5.2 and 5.5 rad/s"; many short runs are given as one."""
    edges = np.flatnonzero(np.diff(chosen, prepend=False, append=False)).reshape(-1, 2)
    if len(edges) > _LISTED:
        return f"in {len(edges)} runs between {omega[chosen][0]:.4g} and {omega[chosen][-1]:.4g} rad/s"
    runs = [f"{omega[a]:.4g}" + (f" to {omega[b - 1]:.4g}" if b - a > 1 else "") for a, b in edges]
    return f"{listed(runs)} rad/s"


def _accuracy(coefficients: xr.Dataset) -> Finding:
    if "tolerance_met" not in coefficients:
        text = f"One mesh of {coefficients.attrs['panels']:,} panels was solved, so its error is not known."
        return Finding("note", "Accuracy", text)
    omega, met = coefficients["omega"].values, coefficients["tolerance_met"].values.astype(bool)
    errors, tolerance = coefficients["relative_error"].values, _percent(coefficients.attrs["tolerance"])
    from_file = json.loads(coefficients.attrs["case"])["hull"].get("type") == "mesh"
    scope = " The error bars cover the panelling, not the file's own faceting." if from_file else ""
    if met.all():
        text = (
            f"Every coefficient is within an estimated {_percent(errors.max())} of its curve's peak "
            f"({tolerance} was asked), from meshes of up to {coefficients.attrs['panels']:,} panels."
        )
        return Finding("ok", "Accuracy", text + scope)
    text = (
        f"The tolerance of {tolerance} is not met at {np.count_nonzero(~met)} of {len(omega)} frequencies "
        f"({frequency_ranges(omega, ~met)}), where the estimated error reaches {_percent(errors.max())} of "
        f"a curve's peak; the error bars show it. {_remedy(coefficients, omega[~met])}"
    )
    return Finding("caution", "Accuracy", text + scope)


def _remedy(coefficients: xr.Dataset, unmet: Floats) -> str:
    places = [resonance["frequency"] for resonance in resonances_of(coefficients)]
    if places and unmet[0] > (1 - _NEAR) * min(places):
        losses = "sump.damping" if coefficients.attrs["domain"] == "sump" else "solver.gap_damping"
        return f"They lie among resonances, which move with the mesh; more {losses} would broaden those."
    return (
        "Finer meshes were over the limits on work or size; ask for fewer frequencies or a tighter tolerance."
    )


def _failed_checks(coefficients: xr.Dataset) -> Iterator[Finding]:
    """Misses beyond the tolerance, where that was not already said to be unmet. Negative damping always."""
    omega, tolerance = coefficients["omega"].values, coefficients.attrs["tolerance"]
    trusted = coefficients["tolerance_met"].values.astype(bool) if "tolerance_met" in coefficients else True
    # Two values within the tolerance can differ by twice as much.
    for name, fault, allowed, where in (
        ("damping", "The damping matrix has a negative eigenvalue", tolerance, True),
        ("symmetry", "Added mass or damping is unsymmetric", 2 * tolerance, trusted),
        ("haskind", "The excitation misses the Haskind relation", 2 * tolerance, trusted),
    ):
        residual = coefficients[f"{name}_residual"].values
        if (failed := (residual > allowed) & where).any():
            text = (
                f"{fault} ({frequency_ranges(omega, failed)}), by up to {_percent(residual[failed].max())} "
                "of the curves' peaks. That is the mesh's error, and is left as computed."
            )
            yield Finding("caution", "Checks of the solve", text)


def _resonances(coefficients: xr.Dataset) -> Iterator[Finding]:
    if "resonance_frequency_error" not in coefficients:
        return
    gaps = coefficients.isel(resonance=coefficients["resonance_kind"].values == "gap")
    columns = (gaps[f"resonance_{name}"].values for name in ("frequency", "frequency_error", "dof"))
    named = [
        f"{with_error(at, error)} rad/s ({dof.lower()})" for at, error, dof in zip(*columns, strict=True)
    ]
    if named:
        more = [f"{len(named) - _LISTED} higher frequencies"] if len(named) > _LISTED + 1 else named[_LISTED:]
        is_damped = json.loads(coefficients.attrs["case"])["solver"]["gap_damping"] > 0
        text = (
            f"The water between the floats resonates at {listed(named[:_LISTED] + more)}. Negative added "
            "mass beside a resonance is physical"
        ) + ("." if is_damped else ", but without gap damping its peak is far too high.")
        yield Finding("note", "Gap resonance", text)


def _percent(fraction: float) -> str:
    return f"{100 * fraction:.0f} %" if fraction >= 0.1 else f"{100 * fraction:.2g} %"
