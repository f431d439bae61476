"""A set of WAMIT tables as a dataset."""

from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from hydro.case.environment import Water
from hydro.coefficients.schema import ASSUMED, assemble
from hydro.coefficients.unsolved import UNSOLVED, unsolved_matrix
from hydro.core.arrays import Booleans, Floats
from hydro.core.errors import InputError, warn
from hydro.core.modes import Modes
from hydro.exchange.points import stiffness_of_weight
from hydro.exchange.wamit.first_column import (
    FirstColumn,
    check_direction,
    frequencies_of,
    limits_by_frequency,
)
from hydro.exchange.wamit.parameters import OF_A_BODY, Parameters, beside, exported_parameters
from hydro.exchange.wamit.run_files import hams_first_column, run_parameters
from hydro.exchange.wamit.scales import INFINITE_FREQUENCY, ZERO_FREQUENCY, Scales, settled_scales
from hydro.exchange.wamit.second_order_reader import with_second_order
from hydro.exchange.wamit.tables import (
    RadiationTable,
    WaveTable,
    are_printed_alike,
    highest_mode,
    radiation_rows,
    read_radiation,
    read_stiffness,
    read_waves,
)

SUFFIXES = (".1", ".2", ".3", ".4", ".hst")
_HAMS_NAMES = {".1": "AmssDamp.1", ".3": "ExcForce.3", ".hst": "Hydrostat.hst"}
_FORCES = {"excitation_force": (".3", ".2"), "Froude_Krylov_force": (".3fk",), "diffraction_force": (".3sc",)}


def read_wamit(
    path: Path,
    water: Water | None,
    length_scale: float | None,
    reference_point: ArrayLike | None,
    first_column: FirstColumn | None,
) -> xr.Dataset:
    """Read the `.1` file of the set that `path` belongs to, and the other tables that are there."""
    main = path if path.suffix == ".1" else _sibling(path, ".1")
    if main is None:
        raise InputError(f"{path} has no {path.stem}.1 beside it; put the tables of one run in one folder.")
    rows, exported = radiation_rows(main), exported_parameters(main)
    is_own = exported is not None
    stated = exported or run_parameters(main, highest_mode(rows))
    radiation = read_radiation(rows, stated.modes, is_own=is_own)
    forces = _read_forces(main, radiation, stated.modes)
    scales, point = settled_scales(main, stated, water, length_scale, reference_point, "load_coefficients")
    if first_column is None and not is_own:
        first_column = hams_first_column(main)
    omega = frequencies_of(main, radiation.column, first_column or "period", scales.water)
    is_falling = first_column in (None, "period", "wavelength")
    check_direction(main, radiation, forces.get("excitation_force"), is_falling, first_column)
    if first_column is None and main.name in (_HAMS_NAMES[".1"], "Buoy.1") and not is_own:
        warn(
            f"{main} is read with periods in its first column, but HAMS can write other quantities there. "
            "Say what it holds, as in `hydro convert --first-column period`."
        )
    # This package's own tables are known to be marked rightly, and their zero may be a stand-in.
    if is_own and is_falling:
        limits = radiation.limits
    else:
        limits = limits_by_frequency(main, radiation, is_falling)
    variables: dict[str, Any] = {
        "added_mass": radiation.added_mass * scales.mass,
        "radiation_damping": radiation.damping * scales.mass * omega[:, None, None],
        **{name: table.values * scales.force for name, table in forces.items()},
        **_limits(limits, scales, stated),
        **_body(main, scales, stated, point, radiation.is_solved),
        UNSOLVED: unsolved_matrix(radiation.is_solved),
    }
    headings = np.empty(0)
    if forces:
        headings = np.radians(next(iter(forces.values())).headings_deg)
    attrs = {"name": main.stem, "method": "WAMIT tables", "source": main.name, ASSUMED: stated.assumed}
    coefficients = assemble(scales.water, point, omega, headings, variables, attrs, scales.modes)
    coefficients = with_second_order(coefficients, main, radiation.column, scales, is_own=is_own)
    if not is_own and scales.length != 1 and not scales.modes.is_rigid.all():
        warn(
            f"{main}: with a length scale of {scales.length:g} m, the generalised modes are scaled as "
            "translations. Check that their shapes were given without a unit."
        )
    return coefficients


def _sibling(path: Path, suffix: str) -> Path | None:
    if path.name in _HAMS_NAMES.values() and suffix in _HAMS_NAMES:
        path = path.with_name(_HAMS_NAMES[suffix])
    return beside(path, suffix)


def _read_forces(main: Path, radiation: RadiationTable, modes: Modes) -> dict[str, WaveTable]:
    forces: dict[str, WaveTable] = {}
    for name, suffixes in _FORCES.items():
        path = next(filter(None, (_sibling(main, suffix) for suffix in suffixes)), None)
        if path is None:
            continue
        table = forces[name] = read_waves(path, modes)
        if not are_printed_alike(table.column, radiation.column):
            raise InputError(
                f"{path} has other periods ({len(table.column)}) than {main.name} ({len(radiation.column)}). "
                "One file is cut short or from another run; copy both again."
            )
        if not are_printed_alike(table.headings_deg, next(iter(forces.values())).headings_deg):
            raise InputError(
                f"{path} has other headings than the tables beside it; give the files of one run."
            )
    return forces


def _limits(limits: dict[float, Floats], scales: Scales, stated: Parameters) -> dict[str, Floats]:
    names = {INFINITE_FREQUENCY: "added_mass_infinite_frequency"}
    if not stated.zero_frequency_is_stand_in:
        names[ZERO_FREQUENCY] = "added_mass_zero_frequency"
    return {names[marker]: limit * scales.mass for marker, limit in limits.items() if marker in names}


def _body(
    main: Path, scales: Scales, stated: Parameters, point: Floats, is_solved: Booleans
) -> dict[str, Any]:
    """Gather the masses, volumes, centres and stiffness, as far as the files state them for every body."""
    modes, water = scales.modes, scales.water
    rows = [body.model_dump() for body in stated.each_body]
    for row in rows:
        if row["mass"] and stated.density:
            row["mass"] *= water.density / stated.density
        elif row["floats_freely"] and row["volume"]:
            row["mass"] = water.density * row["volume"]
    is_one_hull = "" in modes.rigid
    known: dict[str, Any] = {}
    for name in OF_A_BODY:
        values = [row[name] for row in rows]
        if all(values):
            known[name] = values[0] if is_one_hull else values
    if (path := _sibling(main, ".hst")) is None:
        return known
    stiffness = read_stiffness(path, modes, is_solved) * scales.stiffness
    further = np.flatnonzero(~modes.is_rigid)
    stiffness[further, further] += [mode.stiffness for body in stated.each_body for mode in body.modes]
    if not stated.stiffness_includes_weight and {"mass", "center_of_mass"} <= set(known):
        weights = np.multiply(known["mass"], water.gravity)
        stiffness += stiffness_of_weight(modes, weights, known["center_of_mass"] - point)
    return known | {"hydrostatic_stiffness": stiffness}
