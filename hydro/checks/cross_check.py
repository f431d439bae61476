"""Our coefficients against the points that Capytaine solved on its own."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from hydro.checks.check import Check, Words
from hydro.core.errors import InputError
from hydro.core.wording import listed, significant

_QUANTITIES = {"added_mass": "added mass", "radiation_damping": "damping", "excitation_force": "excitation"}


@dataclass(frozen=True)
class Discrepancy:
    """One entry of one coefficient. `difference` and `explained` are shares of its scale.

    modes: that of the force, and that of the motion if it is another.
    """

    name: str
    modes: tuple[str, ...]
    omega: float
    difference: float
    explained: float


def cross_checks(coefficients: xr.Dataset, points: xr.Dataset) -> list["CrossCheck"]:
    """One check. It shows the largest difference, or the one furthest beyond what is explained."""
    ours = _at_points(coefficients, points)
    compared = [_compared(ours, points, name) for name in _QUANTITIES if name in points and name in ours]
    largest, excesses = zip(*compared, strict=True)
    excess = max(excesses, key=lambda entry: entry.difference - entry.explained)
    if excess.difference > excess.explained:
        return [CrossCheck("caution", points, excess)]
    return [CrossCheck("ok", points, max(largest, key=lambda entry: entry.difference))]


def _at_points(coefficients: xr.Dataset, points: xr.Dataset) -> xr.Dataset:
    names = [name for name in _QUANTITIES if name in points and name in coefficients]
    dims = {dim for name in names for dim in points[name].dims}
    try:
        return coefficients.sel({dim: points[dim].values for dim in dims})
    except KeyError:
        raise InputError(
            "Capytaine's points are for other frequencies, headings or modes than the coefficients; solve "
            "them again."
        ) from None


def _compared(ours: xr.Dataset, points: xr.Dataset, name: str) -> tuple[Discrepancy, Discrepancy]:
    """The largest difference, and the one that exceeds its allowance by most."""
    theirs, scale = points[name], points[f"{name}_scale"]
    differences = (abs(theirs - ours[name]) / scale).values
    explained = ((points[f"{name}_allowance"] + ours.get(f"{name}_error", 0.0)) / scale).values

    def entry(flat: np.intp) -> Discrepancy:
        place = np.unravel_index(flat, differences.shape)
        at = theirs[place]
        modes = dict.fromkeys(str(at[dim].item()) for dim in theirs.dims if str(dim).endswith("_dof"))
        return Discrepancy(
            name, tuple(modes), float(at["omega"]), float(differences[place]), float(explained[place])
        )

    return entry(differences.argmax()), entry((differences - explained).argmax())


@dataclass(frozen=True, eq=False)
class CrossCheck(Check):
    points: xr.Dataset
    worst: Discrepancy

    def words(self) -> Words:
        worst = self.worst
        omega = listed([significant(omega, 3) for omega in self.points["omega"].values])
        solved = (
            f"Capytaine solved {omega} rad/s in open water, on {self.points.attrs['coarse_panels']:,} and "
            f"{self.points.attrs['panels']:,} flat panels."
        )
        modes = " from ".join(map(_mode, worst.modes))
        where = f"{_QUANTITIES[worst.name]}, {modes}, at {significant(worst.omega, 3)} rad/s"
        difference, explained = (
            f"{significant(100 * share, 2)} %" for share in (worst.difference, worst.explained)
        )
        causes, left_out = "its coarse panels and our own error", ""
        if self.points.attrs["gap_damping_left_out"]:
            causes = "its coarse panels, our own error and the gap damping"
            left_out = (
                " Capytaine has no gap damping, so only added mass and excitation in long waves are compared."
            )
        if self.level == "ok":
            result = (
                f"The largest difference is {difference} of the mode's size ({where}); "
                f"{causes} explain {explained}."
            )
        else:
            result = (
                f"It differs by {difference} of the mode's size ({where}), but {causes} explain only "
                f'{explained}. Look at the mesh, and compare a solve with solver.engine = "capytaine".'
            )
        return "Check by Capytaine", f"{solved} {result}{left_out}"


def _mode(name: str) -> str:
    body, _, mode = name.rpartition("__")
    return f"{mode.lower()} of {body}" if body else mode.lower()
