"""The user's own formula for the added masses, as a model that is tested like the papers'."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from hydro.coefficients.setup import Setup
from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.core.results import Printed
from hydro.core.rigid_body import DOFS
from hydro.papers.comparison.model import Model
from hydro.papers.model import formula_coefficients

_MODES = tuple(name.lower() for name in DOFS)
_WANTED = (
    'return a dict of added masses by mode, such as {"heave": 4400.0}, or a 6 × 6 matrix. They are real '
    "numbers in kg and kg·m², about the centre of gravity"
)


@dataclass(frozen=True, repr=False)
class Deviation(Printed):
    """Where a formula's added mass of one mode lies furthest from the computed curve.

    Attributes
    ----------
    omega
        The frequency (rad/s).
    model
        The formula's added mass there, about the centre of gravity (kg or kg·m²).
    bem
        The same by boundary elements.
    bem_error
        Its ±, if it is known.
    """

    omega: float
    model: float
    bem: float
    bem_error: float | None


class Formula:
    """The user's formula. It is evaluated at once, so that a fault in it shows before any solve.

    function: the user's, with the case filled in. modes: those that it gives.
    coefficients: the papers' model with its added masses.
    """

    def __init__(self, function: Callable[..., Any], setup: Setup, *, has_frequency: bool) -> None:
        self._function = function
        self._constant = None if has_frequency else _added_masses(function(), "")
        setup = setup.without_walls().with_resonances()
        self.modes = self._at(setup.omega[0])[0]
        self.coefficients: xr.Dataset = formula_coefficients(self._matrices(setup.omega), setup)

    def deviations(self, bem: Model) -> dict[str, Deviation]:
        """The largest deviation in each mode, over all the frequencies that were solved."""
        omega, deviations = bem.equation.omega, {}
        by_formula, computed = self._matrices(omega), np.array([bem.matrix("added_mass", at) for at in omega])
        for mode in self.modes:
            index = _MODES.index(mode)
            ours, theirs = by_formula[:, index, index], computed[:, index, index]
            worst = np.abs(ours - theirs).argmax()
            errors = bem.error("added_mass", omega[worst])
            error = None if errors is None else float(errors[index, index])
            deviations[mode] = Deviation(float(omega[worst]), float(ours[worst]), float(theirs[worst]), error)
        return deviations

    def _at(self, omega: float) -> tuple[tuple[str, ...], Floats]:
        if self._constant is not None:
            return self._constant
        return _added_masses(self._function(float(omega)), f" at {omega:.4g} rad/s")

    def _matrices(self, omega: Floats) -> Floats:
        modes, matrices = zip(*map(self._at, omega), strict=True)
        if set(modes) != {self.modes}:
            raise InputError("compare: model gives other modes at some frequencies; give the same at all.")
        return np.array(matrices)


def takes_frequency(function: Callable[..., Any]) -> bool:
    """An optional second argument is a constant of the formula, unless it is named omega."""
    signature = inspect.signature(function)
    if list(signature.parameters)[1:2] != ["omega"] and _accepts(signature, 1):
        return False
    if _accepts(signature, 2):
        return True
    raise InputError(f"compare: model takes {signature}; give a function of (case) or of (case, omega).")


def _accepts(signature: inspect.Signature, count: int) -> bool:
    try:
        signature.bind(*range(count))
    except TypeError:
        return False
    return True


def _added_masses(result: Any, where: str) -> tuple[tuple[str, ...], Floats]:
    """The modes that a formula's result holds, and its matrix."""
    if not isinstance(result, Mapping) or isinstance(result, xr.Dataset):
        return _MODES, _real(result, (len(_MODES), len(_MODES)), f"its result{where}")
    by_mode = {str(mode).lower(): value for mode, value in result.items()}
    if not by_mode or len(by_mode) < len(result) or not set(by_mode) <= set(_MODES):
        raise InputError(
            f"compare: model gives the modes {list(result)}; name one or more of {', '.join(_MODES)}, each "
            "once."
        )
    masses = [_real(by_mode.get(mode, 0.0), (), f"its {mode}{where}") for mode in _MODES]
    return tuple(mode for mode in _MODES if mode in by_mode), np.diag(masses)


def _real(value: Any, shape: tuple[int, ...], what: str) -> Floats:
    try:
        numbers = np.asarray(value)
    except (TypeError, ValueError):  # rows of unequal length, or a dataset
        numbers = np.asarray(None)
    if numbers.dtype.kind not in "iuf" or numbers.shape != shape:
        kind = f"a {type(value).__name__}"
        if numbers.shape != shape and numbers.ndim:
            kind = f"an array of shape {numbers.shape}"
        raise InputError(f"compare: model: {what} is {kind}; {_WANTED}.")
    if not np.isfinite(numbers).all():
        raise InputError(f"compare: model: {what} is not finite; {_WANTED}.")
    return numbers.astype(float)
