"""Second-order forces as WAMIT's tables.

The mean drift is in `.8` (by momentum) and `.9` (by pressure). The QTFs are in `.12d` (difference) and `.12s`
(sum).
"""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from hydro.coefficients.qtf import kinds_of, with_waves_swapped
from hydro.coefficients.reference_point import move_reference_point
from hydro.coefficients.schema import modes_of
from hydro.core.arrays import Floats, Integers
from hydro.core.errors import warn
from hydro.core.rigid_body import DOFS, HORIZONTAL
from hydro.exchange.axes import in_water_axes
from hydro.exchange.wamit.scales import Scales
from hydro.exchange.wamit.second_order_tables import BY_MOMENTUM, BY_PRESSURE, QTF_KINDS
from hydro.exchange.wamit.writer import drift_table, qtf_table


def drift_tables(
    coefficients: xr.Dataset, scales: Scales, pairs: Sequence[tuple[int, int]], *, with_total: bool = True
) -> dict[str, str]:
    """Make the tables of the mean drift that the dataset has forces for, by their suffix.

    pairs: the places of the two headings of each row.
    with_total: False leaves out the `.8` of several bodies.
    """
    modes, files = modes_of(coefficients), {}
    rigid = np.flatnonzero(modes.is_rigid)

    def table(forces: Floats, chosen: Integers) -> str:
        first, second = np.transpose(pairs)
        scaled = forces / scales.drift[chosen]
        return drift_table(coefficients, pairs, chosen + 1, (scaled[:, first] + scaled[:, second]) / 2)

    if BY_MOMENTUM in coefficients and (with_total or len(modes.rigid) == 1):
        if coefficients.attrs.get("drift_method") == "momentum":
            files[".8"] = table(_total(coefficients)[..., HORIZONTAL], np.array(HORIZONTAL))
        else:
            warn(
                "No .8 file is written: that file holds the drift by the momentum method. This drift was "
                "computed by pressure integration only, as it is with solver.gap_damping."
            )
    if BY_PRESSURE in coefficients:
        files[".9"] = table(coefficients[BY_PRESSURE].values[..., rigid], rigid)
    return files


def _total(coefficients: xr.Dataset) -> Floats:
    """The drift of one body in its own axes, or the sum over several in water axes and about their origin."""
    modes, forces = modes_of(coefficients), coefficients[BY_MOMENTUM]
    if len(modes.rigid) > 1:
        alone = coefficients.drop_vars([name for name in coefficients.data_vars if name != BY_MOMENTUM])
        forces = in_water_axes(move_reference_point(alone, (0, 0, 0)))[BY_MOMENTUM]
    of_bodies = forces.values[..., modes.is_rigid].reshape(*forces.shape[:2], -1, len(DOFS))
    return np.asarray(of_bodies.sum(axis=2))


def qtf_tables(qtf: xr.Dataset, scales: Scales, pairs: Sequence[tuple[int, int]]) -> dict[str, str]:
    """Make the tables of the QTFs that the dataset has, by their suffix.

    pairs: the places of the two headings of each row. Two different ones get the mean of their forces.
    """
    files = {}
    for suffix, kind in QTF_KINDS.items():
        if kind in kinds_of(qtf):
            forces = qtf[f"{kind}_force"].values / scales.drift
            forces = (forces + with_waves_swapped(forces, kind)) / 2  # half the square stands for the whole
            first, second = np.transpose(pairs)
            files[suffix] = qtf_table(qtf, pairs, (forces[:, :, first] + forces[:, :, second]) / 2)
    return files
