"""Hulls from high-order GDF files: VolturnUS-S against WAMIT, and files of shapes that are known exactly."""

import re
import tempfile
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from scipy.interpolate import make_interp_spline

import hydro
from validation.coefficients.semisubmersibles import COUPLINGS, WATER
from validation.common import not_rerun, percent, reference_data, table
from validation.experiments.wigley_waves import DRAFT, LENGTH
from validation.hulls.offset_tables import (
    BEAM,
    OMEGA,
    Parabolic,
    case_of,
    coefficient_differences,
    static_differences,
)

TITLE = "High-order GDF files"
TARGET, EXACT_TARGET = 0.02, 0.005
VOLTURNUS = "volturnus_qtf/volturnus_2nd.gdf"
HIGHEST = 1.51  # rad/s

Surface = Callable[[np.ndarray, np.ndarray], tuple]


def patch_text(knots_u: Sequence[float], knots_v: Sequence[float], control: np.ndarray) -> str:
    """One patch as WAMIT reads it. control: shape (along u, along v, xyz); u × v points into the hull."""
    counts = np.shape(control)[:2]
    orders = len(knots_u) - counts[0], len(knots_v) - counts[1]
    rows = [
        np.subtract(counts, orders) + 1,
        orders,
        knots_u,
        knots_v,
        *np.concatenate(np.swapaxes(control, 0, 1)),
    ]
    return "\n".join(" ".join(f"{value:.9g}" for value in row) for row in rows)


def fitted_patch(surface: Surface, counts: tuple[int, int], degree: int = 3) -> str:
    """The B-spline through an even grid of a surface's points (x, y, z), with u and v from 0 to 1."""
    u, v = (np.linspace(0, 1, count) for count in counts)
    points = np.stack(np.broadcast_arrays(*surface(u[:, None], v)), axis=-1)
    along = make_interp_spline(u, points, k=min(degree, len(u) - 1))
    across = make_interp_spline(v, along.c.swapaxes(0, 1), k=min(degree, len(v) - 1))
    return patch_text(2 * along.t - 1, 2 * across.t - 1, across.c.swapaxes(0, 1))


def write_gdf(path: Path, patches: Sequence[str], planes: str = "") -> dict:
    """Write the file, and return the table [hull] for it. planes: those of symmetry, such as "xy"."""
    flags = f"{int('x' in planes)} {int('y' in planes)}  ISX ISY"
    lines = [path.stem, "1.0 9.80665  ULEN GRAV", flags, f"{len(patches)} 1  NPATCH IGDEF", *patches]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return {"type": "mesh", "path": path}


def wigley_file(path: Path) -> dict:
    """A quarter of Wigley's hull. It is a polynomial, so one quadratic patch holds it exactly."""

    def surface(u: np.ndarray, v: np.ndarray) -> tuple:
        return LENGTH / 2 * u, BEAM / 2 * (1 - u**2) * (1 - (1 - v) ** 2), DRAFT * v

    return write_gdf(path, [fitted_patch(surface, (3, 3))], "xy")


def hemisphere_file(path: Path, radius: float) -> dict:
    """A quarter of it under z = 0, as one cubic patch with a side that has shrunk to the pole."""

    def surface(u: np.ndarray, v: np.ndarray) -> tuple:
        around, down = np.pi / 2 * u, np.pi / 2 * v
        ring = radius * np.cos(down)
        return ring * np.cos(around), ring * np.sin(around), -radius * np.sin(down)

    return write_gdf(path, [fitted_patch(surface, (12, 12))], "xy")


def wamit_output(path: Path) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """The frequencies of an .out file with ULEN = 1, and its first-order tables in SI units."""
    blocks = re.split(r"Wave period \(sec\) = ", path.read_text(encoding="utf-8"))[1:]
    omega = np.array([2 * np.pi / float(block.split()[0]) for block in blocks])
    radiation, force = np.zeros((2, len(omega), 6, 6)), np.zeros((len(omega), 6))
    for index, block in enumerate(blocks):
        coefficients = block.partition("HASKIND")[0]
        for i, j, *values in re.findall(r"^ +(\d) +(\d) +(\S+) +(\S+)$", coefficients, re.MULTILINE):
            radiation[:, index, int(i) - 1, int(j) - 1] = np.array(values, dtype=float)
        forces = block.partition("DIFFRACTION EXCITING")[2].partition("RESPONSE")[0]
        force[index] = np.array(re.findall(r"^ +\d +(\S+) +\S+$", forces, re.MULTILINE), dtype=float)
    return omega, {
        "added_mass": WATER["density"] * radiation[0],
        "radiation_damping": WATER["density"] * omega[:, None, None] * radiation[1],
        "excitation_force": WATER["density"] * WATER["gravity"] * force,
    }


def volturnus(path: Path, omega: np.ndarray) -> hydro.Case:
    return hydro.Case(
        hull={"type": "mesh", "path": path, "waterline": 0.0},
        support={"type": "fixed"},
        water=WATER,
        waves={"omega": omega, "headings_deg": [0]},
        solver={"reference_point": [0, 0, 0]},
    )


def _volturnus_rows(path: Path) -> tuple[list[list[str]], dict]:
    omega, theirs = wamit_output(path.with_suffix(".out"))
    is_used = omega < HIGHEST
    case = volturnus(path, omega[is_used])
    ours, rows = hydro.solve(case), []
    for name, label in (("added_mass", "A"), ("radiation_damping", "B"), ("excitation_force", "X")):
        values, errors, curves = ours[name].values, ours[f"{name}_error"].values, COUPLINGS
        if name == "excitation_force":
            values, errors, curves = np.abs(values[:, 0]), errors[:, 0], [(0,), (2,), (4,)]
        differences, bars = {}, []
        for curve in curves:
            expected = theirs[name][is_used][:, *curve]
            peak = np.abs(expected).max()
            key = label + "".join(str(mode + 1) for mode in curve)
            differences[key] = np.abs(values[:, *curve] - expected).max() / peak
            bars.append(errors[:, *curve].max() / peak)
        worst = max(differences, key=differences.get)
        words = name.replace("_", " ").capitalize()
        rows.append([words, f"{percent(differences[worst], TARGET)} ({worst})", percent(max(bars), 0.01)])
    statics = hydro.hydrostatics(case)
    return rows, {"count": is_used.sum(), "volume": statics.volume, "area": statics.waterplane_area}


def _exact_rows() -> list[list[str]]:
    with tempfile.TemporaryDirectory() as folder:
        pairs = {
            "Wigley": (wigley_file(Path(folder, "wigley.gdf")), Parabolic()),
            "Hemisphere": (
                hemisphere_file(Path(folder, "hemisphere.gdf"), DRAFT),
                {"type": "sphere", "radius": DRAFT},
            ),
        }
        rows = []
        for name, hulls in pairs.items():
            # About its centre a hemisphere has no moments to compare.
            point = {"solver.reference_point": [0.05, 0.1, -0.1]}
            cases = [case_of(hull, OMEGA).replace(point) for hull in hulls]
            differences = max(static_differences(*cases).values()), *coefficient_differences(*cases).values()
            rows.append([name, *(percent(value, EXACT_TARGET) for value in differences)])
    return rows


def section() -> str:
    if not (folder := reference_data()):
        return not_rerun("spline_hulls", TITLE)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", r".*(a lid is not|There is no \[loading\])", hydro.HydroWarning)
        rows, figures = _volturnus_rows(folder / VOLTURNUS)
        exact = _exact_rows()
    return _TEXT.format(
        volturnus=table(["Quantity", "Largest difference from WAMIT", "Largest error bar"], rows),
        exact=table(["Hull", "Statics", "Added mass", "Damping", "Wave force"], exact),
        **figures,
    )


_TEXT = """\
## High-order GDF files

VolturnUS-S is read from [its 64 B-spline patches](hulls.md#a-hull-from-wamits-b-splines), and solved at the
default tolerance of 1 %. The file and WAMIT's results for it come from the IEA 15 MW reference turbine. WAMIT
used its high-order method on the same patches, in 200 m of water.

The table covers {count} frequencies from 0.25 to 1.5 rad/s. It has the six modes, surge with pitch, sway with
roll, and the size of the forces in waves from 0°. Each figure is a share of the peak of WAMIT's curve. The
target is 2 %.

{volturnus}

The volume is {volume:.1f} m³, and WAMIT's three values run from 20206.3 to 20207.2 m³. The waterplane has
{area:.2f} m², against WAMIT's 446.70 m².

Two more files hold a quarter of a known shape as one patch. Each is compared with that shape as a generated
hull, in the same way as [the tables of offsets](#tables-of-offsets). The target is 0.5 %.

{exact}
"""
