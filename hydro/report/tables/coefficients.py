"""The resonances of the water that a solve found."""

from typing import Any

import xarray as xr

from hydro.digits import with_error
from hydro.report.tables.text_table import TextTable

_LISTED = 12


def resonances_of(coefficients: xr.Dataset) -> list[dict[str, Any]]:
    """Each one's frequency and its error (rad/s), kind and the hull's mode that it acts on most."""
    names = ("frequency", "frequency_error", "kind", "dof")
    return [
        {
            name: coefficients[key].values[row].item()
            if (key := f"resonance_{name}") in coefficients
            else None
            for name in names
        }
        for row in range(coefficients.sizes.get("resonance", 0))
    ]


def resonance_table(coefficients: xr.Dataset) -> TextTable:
    found = sorted(resonances_of(coefficients), key=lambda each: each["frequency"])
    sloshing = [each for each in found if each["kind"] == "sloshing"]
    rows = [
        [with_error(each["frequency"], each["frequency_error"]), each["kind"], each["dof"].lower()]
        for each in found
        if each not in sloshing[_LISTED:]
    ]
    note = "With the hull held still. Gap: the water between the floats. Sloshing: that of the whole sump."
    if len(sloshing) > _LISTED:
        note += f" summary.json lists {len(sloshing) - _LISTED} higher sloshing modes too."
    return TextTable("Resonances of the water", ["Frequency (rad/s)", "Kind", "Acts most on"], rows, note)
