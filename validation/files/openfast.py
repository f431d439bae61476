"""The forces that OpenFAST's HydroDyn computes from our exports, against the datasets that were exported."""

import math
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike
from scipy.linalg import block_diag
from scipy.spatial.transform import Rotation

import hydro
from hydro.coefficients.schema import modes_of
from hydro.core.errors import quietly
from validation.common import ROOT, not_rerun, share, table
from validation.files.hydrodyn_driver import PROGRAM, HydroDyn

TITLE = "Exports in OpenFAST"
OMEGA = (2.0, 3.0)  # rad/s; the nearest solved frequencies are used
SHORT_STEP = 0.005  # s
EXPORTED_DEG = {
    "180°": [180],
    "90° and 180°, the default": [90, 180],
    "0°, 150°, 180° and -150°": [0, 150, 180, -150],
    "Every 30° from 0° to 180°": list(range(0, 181, 30)),
}
ASKED_DEG = (0, 45, 90, 180, -165)
# The variable and the modes that each file of the mean drift holds.
_DRIFT = {"8": ("drift_force", [0, 1, 5]), "9": ("drift_force_by_pressure", slice(None))}
_SETTINGS = {
    "waves": {"omega": {"start": 0.25, "stop": 9, "count": 36}, "headings_deg": [-60, 0, 30, 90]},
    "solver": {"tolerance": 0.1},
}


def box(length: float, width: float, height: float, off_centre: float = 0.0) -> dict:
    return {
        "hull": {"type": "box", "length": length, "width": width, "height": height},
        "loading": {
            "mass": 500 * length * width * height,
            "center_of_gravity": [2 * off_centre, off_centre, 0.4 * height],
            "radii_of_gyration": [0.35 * width, 0.3 * length, 0.33 * length],
        },
    }


def heeled_barge() -> xr.Dataset:
    return hydro.mean_drift(hydro.Case(**box(4, 2, 2, 0.01), **_SETTINGS))


def turned_boxes() -> xr.Dataset:
    bodies = [
        {"name": "first", **box(2, 1, 0.6, 0.01), "position": [-0.5, -1.5], "heading_deg": 20},
        {"name": "second", **box(2, 1, 0.6, -0.015), "position": [1, 1.5], "heading_deg": -50},
    ]
    return hydro.mean_drift(hydro.Case(bodies=bodies, **_SETTINGS))


def flexible_raft() -> xr.Dataset:
    sag = {"name": "Sag", "displacement": lambda points: np.outer(points[:, 0] ** 2 - 1, [0, 0, 1])}
    return hydro.solve(hydro.Case(**box(4, 2, 0.6), modes=[sag], **_SETTINGS))


def from_hydrodyns_modes(coefficients: xr.Dataset) -> tuple[np.ndarray, np.ndarray]:
    """The matrix that turns HydroDyn's motions into the dataset's, and the stiffness of the weight.

    They are written out here, so that the check shares no transformation with the export.
    """
    modes, blocks, weights = modes_of(coefficients), [], []
    for body, heading in enumerate(modes.headings or [0.0] * len(modes.rigid)):
        own = coefficients.isel(body=body, missing_dims="ignore")
        center = own["rotation_center"].values
        point = center * [1, 1, 0] if "body" in coefficients.dims else np.zeros(3)
        turn = Rotation.from_euler("z", -heading).as_matrix()
        lever = np.cross(np.eye(3), center - point).T
        blocks.append(np.block([[turn, turn @ lever], [np.zeros((3, 3)), turn]]))
        x, y, z = (own["center_of_mass"].values - point) * float(own["mass"] * own["g"])
        weights.append(block_diag(np.zeros((3, 3)), [[-z, 0, x], [0, -z, y], [0, 0, 0]]))
    flexible = len(modes) - 6 * len(blocks)
    return block_diag(*blocks, np.eye(flexible)), block_diag(*weights, np.zeros((flexible, flexible)))


def sets_of(export: hydro.Export) -> list[Path]:
    """The path of each set of tables, without its endings."""
    return [Path(file.removesuffix(".3")) for file in export.files if file.endswith(".3")]


def _holds(root: Path, heading_deg: float) -> bool:
    return bool(((np.loadtxt(f"{root}.3")[:, 1] - heading_deg) % 360 == 0).any())


def barge_all_round() -> xr.Dataset:
    """At every 15°, so that it also gives the truth between the headings that are exported."""
    waves = {"omega": [1.0, OMEGA[0], 3.0], "headings_deg": list(range(-165, 181, 15))}
    return hydro.solve(hydro.Case(**box(4, 2, 2), waves=waves, solver={"tolerance": 0.1}))


def errors_by_direction(
    all_round: xr.Dataset, exported_deg: Sequence[float], asked_deg: Sequence[float], folder: Path
) -> list[float | None]:
    """HydroDyn's largest error with any of the exported sets; None if it stops with every one."""

    def at(headings_deg: ArrayLike) -> xr.Dataset:
        return all_round.sel(wave_direction=np.radians(headings_deg), method="nearest")

    sets = sets_of(hydro.export_coefficients(at(exported_deg), folder / "hull", to="openfast"))
    errors: list[float | None] = []
    for heading in asked_deg:
        solved, misses = at(heading)["excitation_force"].sel(omega=OMEGA[0]).values, []
        for root in sets:
            try:
                force = HydroDyn(root).in_waves(OMEGA[0], heading)[0]
            except RuntimeError as stop:
                if "does not cover the wave heading" not in " ".join(str(stop).split()):
                    raise
            else:
                misses.append(_difference(force, solved, np.ones(6)))
        errors.append(max(misses, default=None))
    return errors


def _headings_table() -> str:
    all_round, rows = barge_all_round(), []
    for name, exported in EXPORTED_DEG.items():
        with tempfile.TemporaryDirectory() as folder:
            errors = errors_by_direction(all_round, exported, ASKED_DEG, Path(folder))
        rows.append([name, *("Stops" if error is None else share(error) for error in errors)])
    return table(["Solved headings", *(f"Waves at {heading}°" for heading in ASKED_DEG)], rows)


class Check:
    """The largest differences between HydroDyn's forces and one dataset, as the page defines them."""

    def __init__(self, coefficients: xr.Dataset, folder: Path, length_scale: float = 1.0) -> None:
        self._root = folder / "hull"
        export = hydro.export_coefficients(coefficients, self._root, to="openfast", length_scale=length_scale)
        self._sets = sets_of(export)
        self._transfer, self._of_weight = from_hydrodyns_modes(coefficients)
        self._rigid = 6 * coefficients.sizes.get("body", 1)
        ordered = coefficients.transpose(..., "influenced_dof", "radiating_dof")
        self._frequencies = [ordered.sel(omega=omega, method="nearest") for omega in OMEGA]
        self.has_step = "DT" in HydroDyn(self._root).settings

    def in_waves(self) -> tuple[float, float | None]:
        """Of the wave force, and of the mean drift."""
        forces, drifts = [], []
        for here in self._frequencies:
            size = self._sizes(here)
            for heading in here["wave_direction"].values:
                wave = here.sel(wave_direction=heading)
                degrees = round(math.degrees(heading), 6)
                program = HydroDyn(next(root for root in self._sets if _holds(root, degrees)))
                force, drift = program.in_waves(float(here["omega"]), degrees)
                forces.append(_difference(force, wave["excitation_force"].values @ self._transfer, size))
                if source := _DRIFT.get(program.settings.get("MnDrift")):
                    name, modes = source
                    mean = wave[name].values @ self._transfer
                    drifts.append(_difference(drift[modes], mean[modes], size[modes]))
        return max(forces), max(drifts, default=None)

    def forced(self, **changes: object) -> tuple[float, float]:
        """Of the stiffness, and of the radiation force."""
        program, stiffnesses, radiations = HydroDyn(self._root, **changes), [], []
        for here in self._frequencies:
            forces = [program.forced(mode, float(here["omega"])) for mode in range(program.size)]
            radiation, hydrostatic = np.transpose(forces, (1, 2, 0))
            sizes = np.outer(self._sizes(here), self._sizes(here))
            stiffness = self._moved(here["hydrostatic_stiffness"]) - self._of_weight
            stiffnesses.append(_difference(-hydrostatic.real, stiffness, sizes))
            # The driver doubles the velocity of a flexible mode, so only the rigid modes radiate here.
            radiations.append((np.abs(radiation - self._radiation(here)) / sizes)[:, : self._rigid].max())
        return max(stiffnesses), float(max(radiations))

    def _moved(self, matrix: xr.DataArray) -> np.ndarray:
        return self._transfer.T @ matrix.values @ self._transfer

    def _radiation(self, here: xr.Dataset) -> np.ndarray:
        omega = here["omega"]
        return self._moved(omega**2 * here["added_mass"] + 1j * omega * here["radiation_damping"])

    def _sizes(self, here: xr.Dataset) -> np.ndarray:
        """They make forces and moments comparable."""
        return np.sqrt(np.abs(np.diag(self._radiation(here))))


def _difference(found: np.ndarray, expected: np.ndarray, size: np.ndarray) -> float:
    return float(np.abs((found - expected) / size).max() / np.abs(expected / size).max())


def _row(name: str, coefficients: xr.Dataset, length_scale: float = 1.0, **changes: object) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        check = Check(coefficients, Path(folder), length_scale)
        wave_force, drift = check.in_waves()
        stiffness, radiation = check.forced(DT=SHORT_STEP, **changes)
        longest = check.forced(**changes)[1] if check.has_step else None
    exact = ("" if value is None else share(value, 3) for value in (wave_force, stiffness, drift))
    return [name, *exact, share(radiation), "" if longest is None else share(longest)]


def section() -> str:
    if not PROGRAM:
        return not_rerun("openfast", TITLE, because="hydrodyn_driver is not on the PATH")
    with quietly():
        pontoon = hydro.solve(ROOT / "examples" / "reference.toml")
        rows = [
            _row("`examples/reference.toml`", pontoon),
            _row("The same with the convolution, `RdtnMod = 1`", pontoon, RdtnMod=1),
            _row("A barge with heel and trim, at a length scale of 2", heeled_barge(), 2.0),
            _row("Two heeled boxes, turned by 20° and -50°", turned_boxes()),
            _row("A raft with a flexible mode, and so with the convolution", flexible_raft()),
        ]
        headings = _headings_table()
    radiation = f"Radiation force, step of {SHORT_STEP:g} s", "The same, longest step"
    return f"""## {TITLE}

Each dataset is [exported](simulator-tables.md#openfast), and its lines are pasted into the input files of
HydroDyn 5.0. HydroDyn's driver then holds the bodies in regular waves of each solved heading. It also moves
each mode in still water. The frequencies are those nearest to {OMEGA[0]:g} and {OMEGA[1]:g} rad/s. The table
gives the largest difference from the dataset.

{table(["Dataset", "Wave force", "Stiffness", "Mean drift", *radiation], rows)}

The radiation force is ω²A + iωB. The difference of an entry is divided by the geometric mean of its two
modes' own entries. The other columns are scaled by the same sizes, and are fractions of their largest entry.

The longest step is the `DT` that the export gives. The driver holds the velocity constant during a step, so
its error grows with the step. The radiation force from the motion of a flexible mode is not checked, because
the driver doubles that mode's velocity.

The next table asks HydroDyn for [headings](simulator-tables.md#headings) that were not all solved. The hull
is a box of 4 × 2 m, in waves of {OMEGA[0]:g} rad/s. Every exported set of files is tried. An entry is the
largest difference from a solve at that heading, as a fraction of the largest force. "Stops" means that
HydroDyn refuses the direction with every set.

{headings}
"""
