"""Our results with the names, the dimensions and the coordinates of Capytaine's datasets."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from hydro.bem.fill.matrix import FREQUENCIES
from hydro.bem.stock_capytaine import capytaine
from hydro.core.arrays import Complexes, Floats
from hydro.core.errors import warn

_DEFAULTS = {"g": 9.81, "rho": 1000.0, "water_depth": np.inf}  # Capytaine's
_OF_TIME = {"omega", "freq", "period"}  # the water does not change how these forms follow from each other


@dataclass(frozen=True, eq=False)
class Answer:
    """One frequency at unit density, with the time factor exp(-iωt).

    radiation: A + iB/ω, shape (influenced dof, radiating dof).
    froude_krylov, diffraction: shape (heading, dof).
    kochin: shape (cause, theta), for the dofs and then for the headings.
    """

    radiation: Complexes
    froude_krylov: Complexes
    diffraction: Complexes
    kochin: Complexes


class Grid:
    """The coordinates of a checked test matrix.

    form: the name of the frequency's dimension.
    waves: a problem of Capytaine's without a body, for each g, depth and frequency. It knows all the forms.
    """

    def __init__(self, matrix: xr.Dataset) -> None:
        self.matrix = matrix
        self.form = next((name for name in FREQUENCIES if name in matrix), "omega")
        self.coords = {name: self.values(name, [default]) for name, default in _DEFAULTS.items()}
        self.coords[self.form] = self.values(self.form, [1.0])
        self.headings, self.theta = self.values("wave_direction", [0.0]), self.values("theta", [])
        self.shape = tuple(len(self.coords[name]) for name in self.dims)
        self.waves = [
            capytaine.bem.problems_and_results.LinearPotentialFlowProblem(
                g=gravity, water_depth=depth, **{self.form: frequency}
            )
            for gravity, depth, frequency in product(*(self.coords[name] for name in self.dims))
        ]

    @property
    def dims(self) -> tuple[str, str, str]:
        return "g", "water_depth", self.form

    def values(self, name: str, default: list[float]) -> Floats:
        return np.asarray(self.matrix[name].values if name in self.matrix else default, dtype=float)

    def of_waves(self, form: str) -> xr.DataArray:
        values = np.reshape([float(getattr(wave, form)) for wave in self.waves], self.shape)
        return xr.DataArray(values, dims=self.dims)


def labelled(grid: Grid, body: Any, answers: list[Answer], contents: Mapping[str, bool]) -> xr.Dataset:
    """Capytaine's dataset, from an answer for each of the grid's waves.

    contents: the keywords of Capytaine's `assemble_dataset`.
    """
    dataset = _forces(grid, body, answers)
    for form in FREQUENCIES:
        if contents[form] and form != grid.form:
            values = grid.of_waves(form)
            if (form in _OF_TIME) == (grid.form in _OF_TIME):
                values = values.isel(g=0, water_depth=0)
            dataset.coords[form] = values
    dataset = dataset.squeeze([name for name in _DEFAULTS if dataset.sizes[name] == 1])
    dataset.coords["forward_speed"] = 0.0
    if contents["mesh"]:
        dataset.coords["nb_faces"] = body.mesh.nb_faces
        dataset.coords["quadrature_method"] = body.mesh.quadrature_method
    dataset = _with_rotation_centers(dataset, body)
    if contents["hydrostatics"]:
        dataset = _with_hydrostatics(dataset, body)
    for name, attrs in capytaine.io.xarray.VARIABLES_ATTRIBUTES.items():
        if name in dataset.variables:
            dataset[name].attrs.update(attrs)
    return dataset


def _forces(grid: Grid, body: Any, answers: list[Answer]) -> xr.Dataset:
    dofs, matrix = list(body.dofs), grid.matrix
    dataset = xr.Dataset(coords=grid.coords | {"influenced_dof": pd.CategoricalIndex(dofs, categories=dofs)})

    def stacked(values: list[Complexes], *dims: str) -> xr.DataArray:
        return xr.DataArray(np.reshape(values, (*grid.shape, *values[0].shape)), dims=(*grid.dims, *dims))

    def at_each_density(values: xr.DataArray) -> xr.DataArray:
        return values.expand_dims(rho=grid.coords["rho"], axis=1).copy()

    def of_water(values: xr.DataArray) -> xr.DataArray:
        return at_each_density(values) * dataset["rho"]

    if "radiating_dof" in matrix:
        chosen = np.flatnonzero(np.isin(dofs, matrix["radiating_dof"].values))
        names = [dofs[index] for index in chosen]
        dataset.coords["radiating_dof"] = pd.CategoricalIndex(names, categories=names)
        radiation = stacked(
            [answer.radiation[:, chosen] for answer in answers], "influenced_dof", "radiating_dof"
        )
        omega = grid.of_waves("omega")
        dataset["added_mass"] = of_water(radiation.real)
        has_waves = (omega > 0) & np.isfinite(omega)
        dataset["radiation_damping"] = of_water((radiation.imag * omega).where(has_waves, 0))
        if len(grid.theta):
            kochin = [answer.kochin[chosen] for answer in answers]
            dataset["kochin_radiation"] = at_each_density(stacked(kochin, "radiating_dof", "theta"))
    if "wave_direction" in matrix:
        dims = "wave_direction", "influenced_dof"
        dataset["diffraction_force"] = of_water(stacked([answer.diffraction for answer in answers], *dims))
        dataset["Froude_Krylov_force"] = of_water(
            stacked([answer.froude_krylov for answer in answers], *dims)
        )
        dataset["excitation_force"] = dataset["Froude_Krylov_force"] + dataset["diffraction_force"]
        if len(grid.theta):
            kochin = [answer.kochin[len(dofs) :] for answer in answers]
            dataset["kochin_diffraction"] = at_each_density(stacked(kochin, "wave_direction", "theta"))
    dataset.coords["wave_direction"] = grid.headings if "wave_direction" in matrix else 0.0
    if len(grid.theta):
        dataset.coords["theta"] = grid.theta
    return dataset


def _with_rotation_centers(dataset: xr.Dataset, body: Any) -> xr.Dataset:
    centers = np.array([part.rotation_center for part in body.bodies])
    if np.isnan(centers).all():
        return dataset
    coords = {"body": [part.name for part in body.bodies], "space_coordinate": ["x", "y", "z"]}
    array = xr.DataArray(centers, coords)
    if len(centers) == 1:
        array = array.squeeze("body")
    return dataset.assign_coords(rotation_center=array)


def _with_hydrostatics(dataset: xr.Dataset, body: Any) -> xr.Dataset:
    radiating = dataset["radiating_dof"].values.astype(str) if "radiating_dof" in dataset else None
    try:
        hydrostatics = capytaine.io.xarray.compute_hydrostatics_dataset(
            body, rho=dataset["rho"].values, g=dataset["g"].values, only_dofs=radiating
        )
    except Exception as error:  # Capytaine raises many kinds, and goes on without them too
        warn(
            f"Capytaine could not compute the hydrostatics ({error}). Most often the body has no "
            "center_of_mass. Pass hydrostatics=False if you do not need them."
        )
        return dataset
    for dim in ("radiating_dof", "influenced_dof"):
        if dim in dataset.coords:
            hydrostatics.coords[dim] = dataset[dim].to_index()
    return xr.merge([dataset, hydrostatics], compat="no_conflicts", join="outer")
