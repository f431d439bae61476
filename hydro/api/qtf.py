"""The wave forces of second order."""

import math

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from hydro.api.arguments import as_case
from hydro.api.fields import at_frequencies, coefficients_in_motion, warn_if_drift_is_inexact
from hydro.bem.second_order.dataset import SIGNS, QtfSolver
from hydro.case.case import Case
from hydro.coefficients.setup import Setup
from hydro.core.arguments import as_flag, as_numbers, optional
from hydro.core.errors import warn
from hydro.core.files import PathLike

_DEFAULT_COUNT = 30  # frequencies, at most
_SHARE_WITH_SUMS = 0.55  # of the default range of `solve`, so that the sums end a little beyond it


def qtf(case: Case | PathLike, *, omega: ArrayLike | None = None, sums: bool = True) -> xr.Dataset:
    r"""Compute the quadratic transfer functions: the forces at the sum and the difference of two frequencies.

    They are for one rigid body in open water of any depth, with both waves from the same heading. The body
    moves with its damping and mooring, unless its [support] fixes it.

    Parameters
    ----------
    case
        Its [waves] gives the headings, and its [solver] the tolerance.
    omega
        Up to 100 frequencies (rad/s). By default those of [waves], or else up to 30 that suit the hull.
        With evenly spaced ones, many pairs have the same sum or difference, and share their work.
    sums
        False leaves out the sum frequencies. They need a mesh for waves that are four times as short.

    Returns
    -------
    xarray.Dataset
        What `mean_drift` gives at these frequencies, with `difference_force` and `sum_force`. Those are
        complex, by `omega`, `omega_2`, `wave_direction` and `influenced_dof`, in N and N·m per square metre
        of amplitude. Each is the sum of its parts `<name>_quadratic`, `<name>_motion` and `<name>_potential`.
        `<name>_free_surface` is the share of the last that the water's surface gives. Every one of them has
        its estimated error in `<name>_error`.

    Raises
    ------
    InputError
        If the case has a sump, gap damping, several bodies, plates or flexible modes, if the pairs are too
        many, or if the highest sum needs a mesh beyond the limits. This is found before any long work.

    Warns
    -----
    HydroWarning
        If some pairs miss the tolerance, which is a share of each mode's peak. They are False in
        `difference_tolerance_met` and `sum_tolerance_met`.

    Notes
    -----
    Let the waves at the origin have the elevation :math:`\mathrm{Re} \sum A_j e^{-i\omega_j t}`. With
    `sum_force` :math:`f^+` and `difference_force` :math:`f^-`, the force of second order is

    .. math::

        \mathrm{Re} \sum_j \sum_l \left[ A_j A_l f^+_{jl} e^{-i(\omega_j + \omega_l) t}
        + A_j \bar A_l f^-_{jl} e^{-i(\omega_j - \omega_l) t} \right]

    The diagonal of :math:`f^-` is the mean drift by pressure (Pinkster 1980). The force of the second-order
    potential follows from the waves that the body would radiate at the force's frequency (Molin 1979).

    Examples
    --------
    A pile in two waves. Kim and Yue (1990) give 1.936 and 2.656 for the potential's part over ρga.

    >>> import hydro
    >>> pile = hydro.Case(
    ...     hull={"type": "cylinder", "radius": 1, "height": 2},
    ...     support={"type": "fixed", "draft": 1},
    ...     water={"depth": 1, "density": 1000, "gravity": 9.81},
    ...     waves={"omega": [9.81**0.5, (2 * 9.81) ** 0.5], "headings_deg": [0]},
    ... )
    >>> surge = hydro.qtf(pile).sel(influenced_dof="Surge").isel(omega=0, omega_2=1)
    >>> [round(abs(surge[f"{kind}_force_potential"].item()) / 9810, 1) for kind in ("difference", "sum")]
    [1.9, 2.7]
    """
    omega = optional(as_numbers, omega, "qtf: omega")
    sums = as_flag(sums, "qtf: sums")
    case = as_case(case, "qtf: case")

    setup = Setup.of(case) if omega is None else at_frequencies(case, omega)
    if setup.waves.omega is None:
        setup = _at_default_frequencies(setup, sums)
    kinds = list(SIGNS) if sums else ["difference"]
    solver = QtfSolver(setup, kinds)
    coefficients, motion = coefficients_in_motion(case, setup)
    forces = solver.dataset(motion)
    warn_if_drift_is_inexact(setup, forces)
    for kind in kinds:
        _warn_of_unmet_pairs(forces, kind, setup.solver.tolerance)
    return coefficients.merge(forces).assign_attrs(drift_method="momentum")


def _at_default_frequencies(setup: Setup, has_sums: bool) -> Setup:
    """Choose multiples of one step, so that the sums and the differences are such multiples too."""
    default = setup.omega
    highest = default[-1] * (_SHARE_WITH_SUMS if has_sums else 1)
    step = default[1] - default[0]
    step *= math.ceil(highest / step / _DEFAULT_COUNT)
    multiples = np.arange(math.ceil(default[0] / step - 1e-9), math.floor(highest / step + 1e-9) + 1)
    return setup.at(np.round(step * multiples, 12))


def _warn_of_unmet_pairs(forces: xr.Dataset, kind: str, tolerance: float) -> None:
    first, second = np.nonzero(np.tril(~forces[f"{kind}_tolerance_met"].values))
    if len(first) == 0:
        return
    omega = forces["omega_2"].values
    if kind == "sum":
        frequencies, what = omega[first] + omega[second], "Their sums"
    else:
        frequencies, what = omega[first], "Their higher frequencies"
    span = " to ".join(dict.fromkeys(f"{end:.3g}" for end in (frequencies.min(), frequencies.max())))
    warn(
        f"The {kind} QTF misses the tolerance of {100 * tolerance:g} % for {len(first)} of "
        f"{len(omega) * (len(omega) + 1) // 2} pairs, because finer meshes would be too large or too slow. "
        f"{what} are at {span} rad/s. They are False in "
        f"{kind}_tolerance_met, and {kind}_force_error gives their errors."
    )
