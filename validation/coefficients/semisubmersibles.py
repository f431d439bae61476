"""Two floating wind platforms as their owners ship them. The files are not part of the project."""

import warnings
from itertools import product
from pathlib import Path

import numpy as np
import xarray as xr

import hydro
from hydro.figures import style
from validation.common import not_rerun, percent, reference_data, save_figure, table

TARGET, VOLUME_TARGET = 0.03, 0.005
WATER = {"depth": 200.0, "density": 1025.0, "gravity": 9.80665}
OMEGA = np.linspace(0.2, 1.4, 7)
# The mesh, and the volume (m³) that comes with it.
HULLS = {"DeepCwind": ("deepcwind.pnl", 13_683), "VolturnUS-S": ("volturnus.gdf", 20_148)}
COUPLINGS = [*((mode, mode) for mode in range(6)), (0, 4), (1, 3)]
QUANTITIES = {"added_mass": "A", "radiation_damping": "B"}
PANELLINGS = {False: "its own", True: "refined"}


def wamit_table(mesh: Path) -> xr.Dataset:
    dataset = hydro.load_coefficients(
        mesh.with_suffix(".1"), water=WATER, length_scale=1.0, reference_point=(0, 0, 0)
    )
    return dataset.sel(omega=slice(0.99 * OMEGA[0], 1.01 * OMEGA[-1]))


def case_for(mesh: Path, theirs: xr.Dataset, refine: bool) -> hydro.Case:
    return hydro.Case(
        hull={"type": "mesh", "path": mesh, "waterline": 0.0},
        water=WATER,
        waves={"omega": theirs.omega.sel(omega=OMEGA, method="nearest").values},
        solver={"refine": refine},
    )


def differences(ours: xr.Dataset, theirs: xr.Dataset, quantity: str) -> dict[str, float]:
    """For each curve, such as "B33", its largest difference over the peak of WAMIT's, with its sign."""
    found = {}
    for i, j in COUPLINGS:
        expected = theirs[quantity][:, i, j]
        gap = ours[quantity].values[:, i, j] - expected.sel(omega=ours.omega, method="nearest").values
        found[f"{QUANTITIES[quantity]}{i + 1}{j + 1}"] = max(gap, key=abs) / float(np.abs(expected).max())
    return found


def _estimate(ours: xr.Dataset, theirs: xr.Dataset) -> str:
    errors, peaks = (
        np.abs(d).max("omega").values for d in (ours.radiation_damping_error, theirs.radiation_damping)
    )
    return f"{100 * max(errors[at] / peaks[at] for at in COUPLINGS):.1f} %"


def _figure(solved: dict, tables: dict) -> str:
    curves = [
        ("added_mass", 2, "Heave added mass, kg"),
        ("radiation_damping", 0, "Surge damping, N·s/m"),
        ("radiation_damping", 2, "Heave damping, N·s/m"),
    ]
    figure, axes = style.new_figure(2, 3, width=10)
    for (name, (quantity, mode, label)), panel in zip(product(HULLS, curves), axes, strict=True):
        panel.plot(tables[name].omega, tables[name][quantity][:, mode, mode], color=style.INK, label="WAMIT")
        for refine, marker in ((False, "o"), (True, "x")):
            ours = solved[name, refine]
            text = f"hydro, {PANELLINGS[refine]} panels"
            panel.plot(
                ours.omega,
                ours[quantity][:, mode, mode],
                marker,
                mfc="none",
                color=style.OPEN_WATER,
                label=text,
            )
        panel.set(xlabel="Frequency, rad/s", ylabel=label, title=name)
    style.add_legend(figure)
    return save_figure(figure, "semisubmersibles", "Coefficients of two semi-submersibles, against WAMIT's")


def section() -> str:
    if not (data := reference_data()):
        return not_rerun("semisubmersibles", "Two semi-submersibles")
    folder = data / "semisubmersibles"
    tables, solved, rows = {}, {}, []
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", r".*(\.(gdf|pnl): |There is no \[loading\])", hydro.HydroWarning)
        for (name, (file, stated)), refine in product(HULLS.items(), PANELLINGS):
            theirs = tables[name] = wamit_table(folder / file)
            case = case_for(folder / file, theirs, refine)
            ours = solved[name, refine] = hydro.solve(case)
            volume = hydro.hydrostatics(case).volume
            row = [name, f"{ours.attrs['panels']}, {PANELLINGS[refine]}"]
            row.append(f"{volume:.0f}, {percent(abs(volume / stated - 1), VOLUME_TARGET)}")
            for quantity in QUANTITIES:
                found = differences(ours, theirs, quantity)
                worst = max(found, key=lambda curve: abs(found[curve]))
                row.append(f"{percent(abs(found[worst]), TARGET)} ({worst})")
            rows.append([*row, _estimate(ours, theirs) if refine else "none"])
    header = [
        "Hull",
        "Panels",
        "Volume, m³, and its difference",
        "Added mass",
        "Damping",
        "Estimated error of damping",
    ]
    return _TEXT.format(table=table(header, rows), figure=_figure(solved, tables))


_TEXT = """\
## Two semi-submersibles

Both meshes are read as their owners ship them: DeepCwind from HAMS's tests, and VolturnUS-S from the IEA
15 MW reference turbine. WAMIT's tables come from RAFT's examples and from that turbine, for 200 m of water.

The table gives the largest difference at seven frequencies from 0.2 to 1.4 rad/s, as a share of the peak of
WAMIT's curve in that range. It covers the six modes, surge with pitch, and sway with roll. The targets are
0.5 % for the volume and 3 % for the coefficients.

{table}

{figure}

- **DeepCwind's table is from another, finer mesh.** In the shipped mesh the outer columns have 20 sides,
  and so 1.6 % less section than a circle. The lower braces have three sides. A difference over 3 % occurs
  only in the damping on the file's own panels.
- **DeepCwind's volume** is compared with 13,683 m³, the sum of z·dA over the open panels. That sum leaks
  through the cracks between the patches. The table has the volume of the closed surface.
- **VolturnUS-S's table is from these very panels**, and so holds their discretisation error. Its added
  mass is higher than the refined one by 1 to 3 %.
- **The refined solves are on curved elements**, so their counts of panels are counts of nodes.
"""
