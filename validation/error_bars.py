"""Are the error bars honest? Stated errors against the distance from far finer meshes, and from Hulme."""

import csv
import os
import sys
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import xarray as xr

import hydro
from hydro.bem.engines import problem_for
from hydro.bem.fast.engine import FastEngine
from hydro.bem.problem import Solution
from hydro.coefficients.setup import Setup
from hydro.core.errors import quietly
from hydro.core.waves import wavenumber
from hydro.geometry.mesh import Mesh
from hydro.report import style
from hydro.statics.body import floating_body
from validation.__main__ import PAGE, split_page
from validation.common import save_figure, table

LEAST_COVERED, MOST_PADDED = 0.9, 5
NAMES = ("added_mass", "radiation_damping", "excitation_force")


@dataclass(frozen=True)
class Trial:
    """A solve at 57 frequencies over `span`, checked at `checked` of them against two fine resolutions.

    The fine meshes have a lid above `lid_from` (rad/s). `tuned`: the weights of the estimate were set on it.
    """

    hull: dict
    mass: float
    span: tuple[float, float]
    fine: tuple[int, int]
    depth: float = np.inf
    tolerance: float = 0.01
    lid_from: float = np.inf
    checked: int = 6
    tuned: bool = False


def _tubes(count: int, span: float = 0.0) -> dict:
    return {"type": "tubes", "count": count, "radius": 0.4, "length": 5.1, "span": span}


def _box(length: float, width: float) -> dict:
    return {"type": "box", "length": length, "width": width, "height": 2}


TRIALS = {
    "Reference pontoon, 3 m": Trial(_tubes(3, 1.8), 4371.07, (0.5, 4.2), (8, 12), 3.0, tuned=True),
    "The same on its gap resonances": Trial(
        _tubes(3, 1.8), 4371.07, (4.8, 5.7), (8, 12), checked=8, tuned=True
    ),
    "Twin tubes, 2 m": Trial(_tubes(2, 1.4), 2000, (0.5, 3.8), (10, 14), 2.0, 0.02),
    "One tube, nearly awash": Trial(_tubes(1), 2330, (0.5, 5.0), (12, 16), tolerance=0.09, tuned=True),
    "Box 4 × 2 m, past its irregular frequency": Trial(
        _box(4, 2), 8000, (0.5, 5.0), (12, 16), tolerance=0.02, lid_from=3.9, tuned=True
    ),
    "Barge 8 × 3 m, 2.5 m": Trial(_box(8, 3), 16000, (0.4, 3.2), (12, 16), 2.5, 0.02),
}


def case_for(trial: Trial) -> hydro.Case:
    return hydro.Case(
        hull=trial.hull,
        loading={"mass": trial.mass, "center_of_gravity": [0, 0, 0.3]},
        water={"depth": trial.depth},
        waves={"omega": np.linspace(*trial.span, 57), "headings_deg": [90, 135, 180]},
        solver={"tolerance": trial.tolerance},
    )


def coefficients_of(solutions: list[Solution]) -> list[np.ndarray]:
    """A, B and X over the frequencies."""
    rows = [
        (s.radiation.real, s.omega * s.radiation.imag, s.froude_krylov + s.diffraction) for s in solutions
    ]
    return [np.array(column) for column in zip(*rows, strict=True)]


def fine_values(trial: Trial, omega: np.ndarray) -> list[np.ndarray]:
    """A, B and X with each frequency solved on both fine meshes, extrapolated at second order."""
    case = case_for(trial)
    pose, wavelength = floating_body(case).pose, 2 * np.pi / wavenumber(trial.span[1], trial.depth, 9.81)
    by_mesh = []
    for resolution in trial.fine:
        lidded = case.hull.panels(pose, resolution, float(wavelength))
        solutions = []
        for panels, chosen in (
            (replace(lidded, lid=Mesh()), omega <= trial.lid_from),
            (lidded, omega > trial.lid_from),
        ):
            if chosen.any():
                solutions += FastEngine(problem_for(Setup.of(case), panels, np.zeros(3))).solve(omega[chosen])
        by_mesh.append(coefficients_of(solutions))
    ratio = (trial.fine[1] / trial.fine[0]) ** 2
    return [fine + (fine - coarse) / (ratio - 1) for coarse, fine in zip(*by_mesh, strict=True)]


def errors_of(trial: Trial) -> tuple[xr.Dataset, np.ndarray, np.ndarray]:
    """The dataset, and the stated and true errors over each curve's peak, for all that does not vanish."""
    with quietly():
        dataset = hydro.solve(case_for(trial))
    # The ends are always solved; these rows are interpolated.
    ours = dataset.isel(omega=np.linspace(3, 54, trial.checked).round().astype(int))
    stated, true = [], []
    for name, expected in zip(NAMES, fine_values(trial, ours.omega.values), strict=True):
        peaks = np.abs(expected).max(axis=0)
        live = peaks > 1e-6 * peaks.max()
        stated.append(ours[f"{name}_error"].values[:, live] / peaks[live])
        true.append(np.abs(ours[name].values - expected)[:, live] / peaks[live])
    return dataset, np.hstack(stated).ravel(), np.hstack(true).ravel()


def hulme_errors(folder: Path) -> tuple[xr.Dataset, np.ndarray, np.ndarray]:
    """The same against Hulme's tables, where the stated error exceeds their rounding to four decimals."""
    with (folder / "hulme1982/hulme1982.csv").open(encoding="utf-8") as file:
        _, *rows, _ = csv.DictReader(file)
    mass, omega = 2000 * np.pi / 3, np.sqrt([9.81 * float(row["ka"]) for row in rows])
    loading = {"mass": mass, "center_of_gravity": [0, 0, 0.5]}
    dataset = hydro.solve(
        hydro.Case(hull={"type": "hemisphere", "radius": 1.0}, loading=loading, waves={"omega": omega})
    )
    stated, true = [], []
    for dof in ("Heave", "Surge"):
        mode = dataset.sel(influenced_dof=dof, radiating_dof=dof)
        for letter, name, unit in (("A", NAMES[0], mass), ("B", NAMES[1], mass * omega)):
            printed = np.array([float(row[f"{dof.lower()}_{letter}"] or "nan") for row in rows])
            error = mode[f"{name}_error"].values / unit
            known = np.isfinite(printed) & (error > 5e-5)
            stated.append(error[known] / np.nanmax(printed))
            true.append(np.abs(mode[name].values / unit - printed)[known] / np.nanmax(printed))
    return dataset, np.hstack(stated), np.hstack(true)


def honesty(stated: np.ndarray, true: np.ndarray) -> tuple[float, float]:
    """The share of points inside their bars, and the median of stated over true error."""
    return float(np.mean(true <= stated)), float(np.median(stated / true))


def _row(name: str, tuned: bool, dataset: xr.Dataset, stated: np.ndarray, true: np.ndarray) -> list:
    (covered, padding), order = honesty(stated, true), dataset.attrs.get("convergence_order")
    return [
        name + (" †" if tuned else ""),
        f"{100 * dataset.attrs['tolerance']:g} %",
        dataset.attrs["panels"],
        "none" if order is None else f"{order:.1f}",
        len(true),
        f"{100 * covered:.0f} %" + (" **miss**" if covered < LEAST_COVERED else ""),
        f"{padding:.1f}" + (" **miss**" if padding >= MOST_PADDED else ""),
        f"{100 * true.max():.2g} %",
    ]


def _figure(results: dict) -> str:
    figure, (axes,) = style.new_figure(height=5.5)
    for (name, (_, stated, true)), color in zip(results.items(), (*style.SERIES, style.INK), strict=True):
        axes.loglog(100 * true, 100 * stated, ".", markersize=3, color=color, label=name)
    ends = np.array([1e-4, 200])
    axes.plot(ends, ends, color=style.INK, linewidth=1, label="Stated = true")
    axes.plot(ends, MOST_PADDED * ends, "--", color=style.NEUTRAL, linewidth=1, label="Stated = 5 × true")
    axes.set(xlim=ends, ylim=ends, xlabel="True error, % of peak", ylabel="Stated error, % of peak")
    style.add_legend(figure, columns=2)
    return save_figure(figure, "error_bars", "Stated against true error")


def section() -> str:
    if not os.environ.get("HYDRO_REFERENCE_DATA"):
        print("HYDRO_REFERENCE_DATA is not set, so the error bars are not rerun.", file=sys.stderr)
        written = split_page(PAGE.read_text(encoding="utf-8")) if PAGE.exists() else {}
        return written.get("error_bars", "## Error bars\n\nNot run: HYDRO_REFERENCE_DATA is not set.")
    results = {name: errors_of(trial) for name, trial in TRIALS.items()}
    results["Hulme's hemisphere"] = hulme_errors(Path(os.environ["HYDRO_REFERENCE_DATA"]))
    rows = [_row(name, name not in TRIALS or TRIALS[name].tuned, *found) for name, found in results.items()]
    covered, padding = honesty(*(np.hstack([found[part] for found in results.values()]) for part in (1, 2)))
    header = (
        "Hull",
        "Tolerance",
        "Panels",
        "Order",
        "Points",
        "Inside the bar",
        "Stated / true",
        "Worst error",
    )
    return f"""\
## Error bars

Each hull is solved at 57 frequencies and three headings. At six to eight interpolated frequencies, every
coefficient that does not vanish by symmetry is compared with direct solves on two finer meshes (the
finest has over 12,000 panels), extrapolated. The hemisphere is compared with Hulme's tables, from
`HYDRO_REFERENCE_DATA`. The targets are 90 % of points inside the bar and a median of stated over true error
under 5. Over all points they are {100 * covered:.0f} % and {padding:.1f}.

{table(header, rows)}

Order is that of the first three meshes. The worst true error is a share of its curve's peak. † marks hulls on
which the weights of the [estimate](accuracy.md) were set; the other rows were only checked.

{_figure(results)}
"""
