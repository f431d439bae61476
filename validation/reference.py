"""The reference pontoon against values that this package did not compute."""

import json
import re
from functools import cache

import numpy as np
import xarray as xr

import hydro
from hydro.api.statics import hydrostatics, righting_lever
from validation.common import ROOT, table

# Aij, Bij: added mass and damping about the waterline amidships. Xi_h: [re, im] excitation at heading h.
TABLE = json.loads((ROOT / "validation/data/pontoon.json").read_text(encoding="utf-8"))
WATERS = {
    "deep": ("Deep water", {}),
    "depth_3": ("3 m of water", {"water.depth": 3.0}),
    "sump_12x8x2": (
        "Sump, 12 × 8 × 2 m",
        {"water.depth": 2.0, "sump": {"length": 12, "width": 8, "damping": 0}},
    ),
}
EXACT_LEVERS = {5: 0.11312, 10: 0.21710, 20: 0.35950, 30: 0.34703, 45: 0.23917, 60: 0.09972, 90: -0.18960}


def case_for(water: str) -> hydro.Case:
    changes = WATERS[water][1] | {"waves.omega": TABLE[water]["omega"]}
    return hydro.load_case(ROOT / "examples/reference.toml").replace(changes)


@cache
def solved(water: str) -> xr.Dataset:
    return hydro.solve(case_for(water))


def curve(dataset: xr.Dataset, name: str) -> np.ndarray:
    """The dataset's values of one of the table's curves."""
    if force := re.fullmatch(r"X(\d)_(\d+)", name):
        waves = dataset.excitation_force.sel(wave_direction=np.radians(int(force[2])))
        return waves.values[:, int(force[1]) - 1]
    matrix = dataset["added_mass" if name[0] == "A" else "radiation_damping"].values
    i, j = int(name[1]) - 1, int(name[2]) - 1
    return (matrix[:, i, j] + matrix[:, j, i]) / 2


def differences(dataset: xr.Dataset, water: str) -> dict[str, float]:
    """For each curve, the largest difference from the table, phase included, over the table's peak."""
    found = {}
    for name, values in TABLE[water].items():
        if name != "omega":
            expected = np.array(values) @ [1, 1j] if name[0] == "X" else np.array(values)
            found[name] = float(np.abs(curve(dataset, name) - expected).max() / np.abs(expected).max())
    return found


def statics() -> list[tuple[str, float, float]]:
    """Each quantity with its exact value, from circular segments, and ours."""
    case = case_for("deep")
    rest, levers = hydrostatics(case), righting_lever(case, heel_deg=list(EXACT_LEVERS))
    return [
        ("Draft, m", 0.443037, rest.draft),
        ("Waterplane area, m²", 12.168946, rest.waterplane_area),
        ("KB, m", 0.253240, rest.center_of_buoyancy[2]),
        ("BM transverse, m", 1.650106, rest.bm_transverse),
        ("BM longitudinal, m", 6.034264, rest.bm_longitudinal),
        ("GM transverse, m", 1.313746, rest.gm_transverse),
        ("Reserve buoyancy", 0.759436, rest.reserve_buoyancy),
        *(
            (f"GZ at {heel}°, m", gz, ours)
            for (heel, gz), ours in zip(EXACT_LEVERS.items(), levers.gz, strict=True)
        ),
        ("Largest GZ, m", 0.36826, levers.max_gz),
        ("Vanishing angle, degrees", 70.24, levers.vanishing_angle_deg),
    ]


def _worst(water: str) -> list[str]:
    found = differences(solved(water), water)
    names = [max((n for n in found if n[0] == kind), key=found.get, default=None) for kind in "ABX"]
    return [WATERS[water][0], *(f"{100 * found[name]:.2f} % ({name})" if name else "–" for name in names)]


def section() -> str:
    rows = [(name, str(exact), f"{ours:.7g}") for name, exact, ours in statics()]
    return f"""\
## The reference pontoon

Three tubes of 0.4 m radius and 5.1 m length carry 4371.07 kg (`examples/reference.toml`). The exact statics
come from circular segments.

{table(("Quantity", "Exact", "Ours"), rows)}

The coefficients in `validation/data/pontoon.json` are from Capytaine 3.0.0's direct method at five
frequencies. In open water they are extrapolated from 3456 and 6144 panels, and good to about 0.5 % of each
curve's peak. In the lossless sump they are from 3456 panels with meshed walls, and good to about 2 %. The
table has our largest difference at the default tolerance, as a share of the named curve's peak.

{table(("Water", "Added mass", "Damping", "Excitation, with phase"), map(_worst, WATERS))}

In 3 m of water the reference values carry the error of Capytaine's default fit of the finite-depth Green
function, which reaches about 2 % of the peak in heave at 3.5 and 4 rad/s.
"""
