"""WAMIT's results on WAMIT's own panels, and Hulme's hemisphere. The files are not part of the project."""

import csv
import warnings
from dataclasses import dataclass, field
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
import xarray as xr

import hydro
from hydro.figures import style
from validation.coefficients.wamit_motions import read_wamit_motions
from validation.common import not_rerun, percent, reference_data, save_figure, table

TARGET, MOTION_TARGET = 0.01, 0.02
PANELS_PER_WAVE = 8
QUANTITIES = {"added_mass": "A", "radiation_damping": "B", "excitation_force": "X"}

# The couplings that symmetry does not make zero, with modes counted from 0.
_ROUND = [(2, 2), *product((0, 4), repeat=2), *product((1, 3), repeat=2)]
_SHIP = [*product((0, 2, 4), repeat=2), *product((1, 3, 5), repeat=2)]


@dataclass(frozen=True)
class Run:
    """A WAMIT run: its files without suffix, and what they leave unsaid."""

    files: str
    water: dict
    couplings: list
    waterline: float = 0.0
    origin: tuple = (0.0, 0.0, 0.0)
    tables: dict = field(default_factory=dict)


RUNS = {
    "Cylinder": Run("cylinder_h3/cyl", {"depth": 3.0}, _ROUND),
    "Hemisphere": Run("hemisphere_r5_h50/sphere", {"depth": 50.0}, _ROUND, 2.0, (0.0, 0.0, -2.0)),
    "Tanker": Run(
        "tanker_246m/tanker",
        {"density": 1025.0, "gravity": 9.80665},
        _SHIP,
        tables={"loading": {"mass": 94_620_210, "center_of_gravity": [3.93, 0, 2.5]}},
    ),
}


def case_for(folder: Path, run: Run) -> hydro.Case:
    hull = {"type": "mesh", "path": folder / f"{run.files}.gdf", "waterline": run.waterline}
    solver = {"refine": False, "reference_point": run.origin}
    return hydro.Case(hull=hull, water=run.water, solver=solver, **run.tables)


@cache
def solved(folder: Path, name: str, step: int = 1) -> tuple[xr.Dataset, xr.Dataset]:
    """Ours, at every `step`-th frequency, and WAMIT's, wherever the panels resolve the waves."""
    run = RUNS[name]
    theirs = hydro.load_coefficients(
        folder / f"{run.files}.1", water=run.water, length_scale=1.0, reference_point=run.origin
    )
    case = case_for(folder, run)
    corners = hydro.panel_mesh(case).hull.corners
    longest = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max()
    theirs = theirs.isel(omega=np.flatnonzero(theirs.wavelength >= PANELS_PER_WAVE * longest))
    waves = {"omega": theirs.omega.values[::step], "headings_deg": np.degrees(theirs.wave_direction.values)}
    return hydro.solve(case.replace({"waves": waves})), theirs


def _excited(dataset: xr.Dataset) -> list[tuple[int, int]]:
    """The headings and modes, as indices, that a hull with port-starboard symmetry responds in."""
    is_oblique = np.abs(np.sin(dataset.wave_direction.values)) > 1e-6
    return [
        (at, mode) for at, oblique in enumerate(is_oblique) for mode in range(6) if oblique or mode % 2 == 0
    ]


def differences(ours: xr.Dataset, theirs: xr.Dataset, run: Run) -> dict[str, np.ndarray]:
    """For each curve, such as "B35" or "X3 at 90°", the complex difference over its peak, by frequency."""
    found, solved_at = {}, np.isin(theirs.omega, ours.omega)
    for quantity, letter in QUANTITIES.items():
        for i, j in _excited(theirs) if letter == "X" else run.couplings:
            own, expected = ours[quantity].values[:, i, j], theirs[quantity].values[:, i, j]
            heading = np.degrees(theirs.wave_direction.values)[i] if letter == "X" else None
            name = f"{letter}{i + 1}{j + 1}" if heading is None else f"X{j + 1} at {heading:.0f}°"
            found[name] = np.abs(own - expected[solved_at]) / np.abs(expected).max()
    return found


def motion_differences(folder: Path, coefficients: xr.Dataset) -> np.ndarray:
    """The tanker's complex motions against its `.4`, each over its own size: (omega, excited mode).

    The mass and extra damping are those that WAMIT was given; its mass matrix is no rigid body's.
    """
    lines = (folder / f"{RUNS['Tanker'].files}.frc").read_text(encoding="ascii").splitlines()
    mass, damping = np.loadtxt(lines[5:11]), np.loadtxt(lines[12:18])
    omega = coefficients.omega.values[:, None, None]
    impedance = (
        coefficients.hydrostatic_stiffness.values
        - omega**2 * (mass + coefficients.added_mass.values)
        - 1j * omega * (damping + coefficients.radiation_damping.values)
    )
    motions = np.linalg.solve(impedance[:, None], coefficients.excitation_force.values[..., None])[..., 0]
    expected = read_wamit_motions(folder / f"{RUNS['Tanker'].files}.4")
    expected = expected.sel(omega=coefficients.omega.values, method="nearest").values
    heading, mode = np.transpose(_excited(coefficients))
    return np.abs(motions[:, heading, mode] / expected[:, heading, mode] - 1)


def centroid_rule_shortfall(folder: Path) -> float:
    """The roll stiffness (N·m/rad) that the tanker loses if y² is taken at each panel's centroid alone."""
    case = case_for(folder, RUNS["Tanker"])
    hull = hydro.panel_mesh(case).unfolded().hull
    by_centroids = -(hull.areas * hull.normals[:, 2]) @ hull.centers[:, 1] ** 2
    statics = hydro.hydrostatics(case)
    return case.water.density * case.water.gravity * (statics.bm_transverse * statics.volume - by_centroids)


def hulme_differences(folder: Path, case: hydro.Case, radius: float, step: int = 1) -> dict[str, float]:
    """The largest difference from each column of Hulme's tables, over its peak, limits included."""
    with (folder / "hulme1982/hulme1982.csv").open(encoding="utf-8") as file:
        zero, *rows, infinite = csv.DictReader(file)
    rows = rows[::step]
    omega = np.sqrt([float(row["ka"]) * case.water.gravity / radius for row in rows])
    ours = hydro.solve(case.replace({"waves.omega": omega}))
    mass = 2 / 3 * np.pi * case.water.density * radius**3
    added = [
        ours.added_mass_zero_frequency.values,
        *ours.added_mass.values,
        ours.added_mass_infinite_frequency.values,
    ]
    damping = ours.radiation_damping.values / omega[:, None, None]
    found = {}
    for (name, mode), (letter, values, printed) in product(
        (("heave", 2), ("surge", 0)), (("A", added, [zero, *rows, infinite]), ("B", damping, rows))
    ):
        cells = [row[f"{name}_{letter}"] for row in printed]
        pairs = [
            (own[mode, mode] / mass, float(cell)) for own, cell in zip(values, cells, strict=True) if cell
        ]
        own, expected = np.transpose(pairs)
        found[f"{letter}{mode + 1}{mode + 1}"] = float(np.abs(own - expected).max() / expected.max())
    return found


def hulme_cases(folder: Path) -> dict[str, tuple[hydro.Case, float]]:
    """A hemisphere in deep water in three ways, each with its radius (m)."""
    given = case_for(folder, RUNS["Hemisphere"]).replace({"water.depth": np.inf})
    loading = {"mass": 2000 * np.pi / 3, "center_of_gravity": [0, 0, 0.5]}
    return {
        "WAMIT's mesh, its own panels": (given, 5.0),
        "WAMIT's mesh, `refine = true`": (given.replace({"solver.refine": True}), 5.0),
        '`type = "hemisphere"`': (
            hydro.Case(hull={"type": "hemisphere", "radius": 1.0}, loading=loading),
            1.0,
        ),
    }


def _percent(value: float, target: float = TARGET) -> str:
    return percent(value, target)


def _coefficient_table(folder: Path) -> str:
    rows = []
    for name, run in RUNS.items():
        ours, theirs = solved(folder, name)
        worst = {curve: values.max() for curve, values in differences(ours, theirs, run).items()}
        curves = [max((c for c in worst if c[0] == letter), key=worst.get) for letter in QUANTITIES.values()]
        band = f"{len(ours.omega)}, {ours.omega.values[0]:.2g} to {ours.omega.values[-1]:.3g}"
        water = f"{run.water['depth']:g} m" if "depth" in run.water else "deep"
        rows.append(
            [name, water, ours.attrs["panels"], band, *(f"{_percent(worst[c])} ({c})" for c in curves)]
        )
    return table(
        ["Hull", "Water", "Panels", "Frequencies, rad/s", "Added mass", "Damping", "Excitation"], rows
    )


def _figure(folder: Path) -> str:
    figure, axes = style.new_figure(3, 3, width=10)
    labels = ("Heave added mass, kg", "Heave damping, N·s/m", "Heave force, N/m")
    for (name, (quantity, label)), panel in zip(
        product(RUNS, zip(QUANTITIES, labels, strict=True)), axes, strict=True
    ):
        ours, theirs = solved(folder, name)
        at = (slice(None), 0 if quantity == "excitation_force" else 2, 2)
        panel.plot(ours.omega, np.abs(ours[quantity].values[at]), color=style.OPEN_WATER, label="hydro")
        panel.plot(
            theirs.omega, np.abs(theirs[quantity].values[at]), ".", ms=3, color=style.INK, label="WAMIT"
        )
        panel.set(xlabel="Frequency, rad/s", ylabel=label, title=name)
    style.add_legend(figure)
    return save_figure(figure, "wamit", "Heave coefficients of three hulls, against WAMIT's")


def _motions(folder: Path) -> str:
    ours, theirs = solved(folder, "Tanker")
    rows = []
    for name, coefficients in (("Our coefficients and stiffness", ours), ("WAMIT's own tables", theirs)):
        found = motion_differences(folder, coefficients)
        spread = [f"{100 * value:.2f} %" for value in np.percentile(found, [75, 90])]
        rows.append([name, _percent(np.median(found), MOTION_TARGET), *spread])
    return table(["Motions solved from", "Median", "75th percentile", "90th percentile"], rows)


def _stiffness(folder: Path) -> str:
    ours, theirs = (dataset.hydrostatic_stiffness.values[3, 3] for dataset in solved(folder, "Tanker"))
    return (
        f"Our roll stiffness differs from WAMIT's by {100 * (ours / theirs - 1):+.2f} %. Ours is exact for "
        "these panels; with the waterplane's inertia summed at the panels' centroids the difference is "
        f"{100 * abs((ours - centroid_rule_shortfall(folder)) / theirs - 1):.2f} %."
    )


def _hulme(folder: Path) -> str:
    found = {name: hulme_differences(folder, *given) for name, given in hulme_cases(folder).items()}
    rows = [[name, *map(_percent, curves.values())] for name, curves in found.items()]
    return table(["Hull", *next(iter(found.values()))], rows)


def section() -> str:
    if not (folder := reference_data()):
        return not_rerun("wamit", "WAMIT and Hulme")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", r".*(\.gdf: |There is no \[loading\])", hydro.HydroWarning)
        return _TEXT.format(
            coefficients=_coefficient_table(folder),
            figure=_figure(folder),
            motions=_motions(folder),
            stiffness=_stiffness(folder),
            hulme=_hulme(folder),
        )


_TEXT = """\
## WAMIT and Hulme

Each hull is read from WAMIT's GDF file and solved on those panels (`refine = false`), under our own lid. The
cylinder (radius 0.35 m, draft 0.63 m) and the hemisphere (radius 5 m) are WEC-Sim's BEMIO examples, run with
WAMIT 7.2; the tanker (246 m) is from Fossen's MSS toolbox, run with WAMIT 6.3.

The table gives the largest difference, phase included, as a share of that curve's peak. It covers every
curve that symmetry does not make zero, wherever the wave is eight times the longest panel side or more. That
takes in the first irregular frequencies, and for the cylinder starts at kh = 0.11. The target is 1 %.

{coefficients}

{figure}

The tanker's complex motions against WAMIT's `.4` file, in six modes and seven headings, each as a share of
its own size. The target is 2 % in the median.

{motions}

The largest shares are those of surge and pitch in beam seas, which are nearly zero.
{stiffness}

Hulme's hemisphere in deep water (J. Fluid Mech. 121, 1982, tables 1 and 2, from two transcriptions), from
ka = 0.05 to 10 and at both limits: the largest difference as a share of the curve's peak.

{hulme}
"""
