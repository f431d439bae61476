"""The second-order force that HydroDyn computes from our tables in two waves, against the QTF's formula."""

import math
import shutil
import tempfile
from pathlib import Path

import numpy as np
import xarray as xr

import hydro
from hydro.coefficients.variables import PAIRS
from hydro.core.errors import quietly
from validation.common import not_rerun, reference_data, share, table
from validation.files.hydrodyn_driver import PROGRAM, HydroDyn
from validation.files.openfast import box, from_hydrodyns_modes, sets_of

TITLE = "Second-order forces in OpenFAST"
OMEGA = [1.5, 2.0, 2.75, 3.0]  # rad/s, of the QTFs
AMPLITUDES = np.array([0.5 * np.exp(0.7j), 0.3 * np.exp(-2j)])  # m, with exp(-iωt)
SWITCHES = {"difference": "DiffQTF", "sum": "SumQTF"}
_STEP = 0.05  # rad/s; HydroDyn's waves must be multiples of it
_NEGLIGIBLE = 1e-3  # of the largest force or moment; below that a mode is the noise of a symmetry's zero


def barge(headings_deg: list[float], **changes: object) -> hydro.Case:
    """It has heel and trim, and its reference point is not the origin."""
    waves = {"omega": OMEGA, "headings_deg": headings_deg}
    return hydro.Case(**(box(4, 2, 2, 0.01) | {"waves": waves, "solver": {"tolerance": 0.1}} | changes))


def made_up(coefficients: xr.Dataset) -> xr.Dataset:
    """A QTF alone, of random numbers, so that no mix-up of two entries can pass."""
    random, count = np.random.default_rng(3), coefficients.sizes["omega"]
    shape = (count, count, coefficients.sizes["wave_direction"], 6)
    first, second = random.normal(0, 1e3, (2, *shape, 2)) @ [1, 1j]
    forces = {
        "difference_force": (PAIRS, first + first.conj().swapaxes(0, 1)),
        "sum_force": (PAIRS, second + second.swapaxes(0, 1)),
    }
    alone = coefficients.drop_vars(list(coefficients.data_vars))
    return alone.assign_coords(omega_2=coefficients["omega"].values).assign(forces)


def by_formula(qtf: xr.Dataset, kind: str, omega: list[float], time: np.ndarray) -> np.ndarray:
    """At one heading, about HydroDyn's point and along the water axes; shape (time, mode)."""
    pairs = qtf[f"{kind}_force"].sel(omega=omega, omega_2=omega, method="nearest").values
    waves = AMPLITUDES * np.exp(-1j * np.outer(time, omega))
    force = np.einsum("tj,tl,jlm->tm", waves, waves if kind == "sum" else waves.conj(), pairs).real
    located = qtf.assign(center_of_mass=qtf["rotation_center"], mass=0.0)
    return force @ from_hydrodyns_modes(located)[0]


def differences(root: Path, qtf: xr.Dataset, omega: list[float], heading_deg: float) -> list[float]:
    """For each kind alone, and for both as they are exported: the largest error of a mode over its peak."""
    headings, errors = qtf["wave_direction"].values, []
    weights = [np.interp(math.radians(heading_deg), headings, row) for row in np.eye(len(headings))]
    forces = {
        f"{kind}_force": qtf[f"{kind}_force"].dot(xr.DataArray(weights, dims="wave_direction"))
        for kind in SWITCHES
    }
    here = qtf.assign(forces)
    for kinds in (["difference"], ["sum"], list(SWITCHES)):
        program = HydroDyn(root, **{switch: 0 for kind, switch in SWITCHES.items() if kind not in kinds})
        time, found = program.second_order_force(omega, AMPLITUDES, heading_deg, _STEP)
        expected = sum(by_formula(here, kind, omega, time) for kind in kinds)
        peaks = np.abs(expected).max(axis=0)
        floor = _NEGLIGIBLE * np.repeat([peaks[:3].max(), peaks[3:].max()], 3)
        errors.append(float((np.abs(found - expected) / np.maximum(peaks, floor)).max()))
    return errors


def exported(coefficients: xr.Dataset, folder: Path, **options: object) -> Path:
    """The first set of tables."""
    return sets_of(hydro.export_coefficients(coefficients, folder / "hull", to="openfast", **options))[0]


def _rows(folder: Path, volturnus: Path) -> list[list[str]]:
    rows = []

    def add(name: str, root: Path, qtf: xr.Dataset, omega: list[float], heading_deg: float) -> None:
        errors = differences(root, qtf, omega, heading_deg)
        waves = f"{omega[0]:g} and {omega[1]:g}"
        rows.append([name, waves, f"{heading_deg:g}°", *(share(error, 2) for error in errors)])

    solved = hydro.qtf(barge([0, 30]))
    root = exported(solved, folder / "solved")
    add("`hydro.qtf` of a barge with heel and trim", root, solved, [2.0, 2.75], 0)
    add("The same", root, solved, [2.0, 2.75], 30)

    coefficients = hydro.solve(barge([0, 30]))
    qtf = made_up(hydro.move_reference_point(coefficients, [1, -2, 0.5]))
    root = exported(coefficients, folder / "apart", qtf=qtf, length_scale=2.5)
    add("Random numbers about another point, at a length scale of 2.5", root, qtf, [2.0, 2.75], 30)
    add("The same, at the two ends of its frequencies", root, qtf, [1.5, 3.0], 30)
    add("The same, between its two headings", root, qtf, [2.0, 2.75], 10)

    body = {"name": "barge", **box(4, 2, 2, 0.01), "position": [3, -1], "heading_deg": 40}
    turned = hydro.solve(hydro.Case(bodies=[body], waves=barge([-30, 0]).waves, solver={"tolerance": 0.1}))
    root = exported(turned, folder / "turned", qtf=made_up(turned))
    add("Random numbers for a body that is moved, and turned by 40°", root, made_up(turned), [2.0, 2.75], -30)

    water = {"density": 1025, "gravity": 9.80665, "depth": 200}
    qtf = hydro.load_qtf(volturnus / "volturnus.12d", water=water)
    waves = {"omega": [0.25, 1.0, 2.5], "headings_deg": [0]}
    root = exported(hydro.solve(barge([0], water=water, waves=waves)), folder / "volturnus", qtf=qtf)
    add("WAMIT's QTF of VolturnUS-S, imported and exported", root, qtf, [0.6, 0.85], 0)
    for suffix in (".12d", ".12s"):
        shutil.copyfile(volturnus / f"volturnus{suffix}", f"{root}{suffix}")
    add("The same import, while HydroDyn reads WAMIT's own files", root, qtf, [0.6, 0.85], 0)
    return rows


def section() -> str:
    if not PROGRAM:
        return not_rerun("openfast_qtf", TITLE, because="hydrodyn_driver is not on the PATH")
    if (public := reference_data()) is None:
        return not_rerun("openfast_qtf", TITLE)
    with quietly(), tempfile.TemporaryDirectory() as folder:
        rows = _rows(Path(folder), public / "volturnus_qtf")
    return f"""## {TITLE}

Each QTF is [exported](simulator-tables.md#quadratic-transfer-functions), and its lines are pasted into the
input files of HydroDyn 5.0. The driver then holds the hull in two regular waves at once. They have different
phases, and amplitudes of {abs(AMPLITUDES[0]):g} and {abs(AMPLITUDES[1]):g} m. Its second-order force is
compared with [the formula](dataset.md#quadratic-transfer-functions) for the dataset, at every time step. An
entry is the largest difference in any of the six modes, as a fraction of that mode's peak. The target is 1 %.

{table(["QTF", "Waves (rad/s)", "Heading", "Differences and mean", "Sums", "Both"], rows)}

This checks the tables and the settings, and not the QTF's own accuracy. Between two headings the formula uses
a straight line, as HydroDyn does. The last row checks the import without the export.
"""
