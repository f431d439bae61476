"""What a run adds to its analyses: the mean drift, the pressures in the worst wave, and Capytaine's check."""

import threading
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import xarray as xr

from hydro.api.cache import CoefficientCache
from hydro.api.drift import has_slow_drift, resonances_and_top, slow_drift_with
from hydro.api.fields import motion_of
from hydro.bem.field import datasets
from hydro.case.case import Case
from hydro.case.excitation import WAVES
from hydro.coefficients.library import NotStoredError
from hydro.coefficients.schema import excitation_of
from hydro.coefficients.setup import Setup
from hydro.core.arrays import Floats, with_ties
from hydro.core.errors import ConvergenceError, InputError, attempt, quietly
from hydro.core.progress import task
from hydro.core.rigid_body import ROLL
from hydro.dynamics.curve import subdivided
from hydro.dynamics.damping import viscous_damping
from hydro.dynamics.design_waves import largest_of, mean_loads
from hydro.dynamics.drift import DriftTable, drift_table
from hydro.dynamics.equation import Equation, assembly_equation
from hydro.dynamics.frequency.response import design_amplitude, regular_motion
from hydro.report.analysis import Supplement

_CROSS_CHECK = "The check by Capytaine"
_DRIFT_STEPS = 14  # frequencies, besides the natural ones
_SEARCH_STEPS = 400  # frequencies among which the worst wave is sought
_TOLERANCE = 0.1  # these are for a report's three digits and its picture
_SAME_MOTION = 1e-5  # of the largest at each frequency; another machine's round-off is far less


def add_cross_check(supplement: Supplement, setup: Setup, cache: CoefficientCache) -> None:
    """Let Capytaine solve a few of the frequencies and headings that the report draws."""

    def solve() -> xr.Dataset:
        from hydro.bem.cross_check import capytaine_points

        return capytaine_points(setup.without_walls(), cache.as_listed(cache.open_water))

    with task(_CROSS_CHECK, 1) as advance:
        if any(setup.assembly.plates):
            supplement.omitted[_CROSS_CHECK] = "It cannot solve plates without thickness."
        elif setup.assembly.is_farm:
            supplement.omitted[_CROSS_CHECK] = "Capytaine would take too long for so many bodies."
        elif setup.solver.modes:
            supplement.omitted[_CROSS_CHECK] = "It is for all modes, and solver.modes names only some."
        else:
            with quietly(), attempt(supplement.omitted, _CROSS_CHECK):
                supplement.checked = cache.open_water
                key = ["cross-check", setup.assembly.reference_point]
                supplement.cross_check = cache.library.get(key, solve)
        advance()


class RunDrift:
    """The horizontal mean drift of a run's bodies in open water. It is solved when it is first needed."""

    def __init__(self, case: Case, setup: Setup, cache: CoefficientCache) -> None:
        self._case, self._setup, self._cache = case, _rough(setup).without_walls(), cache
        self._lock = threading.Lock()

    def __call__(self) -> DriftTable:
        return drift_table(self.dataset, self.equation).horizontal()

    @cached_property
    def equation(self) -> Equation:
        return _equation(self._case, self._setup, self._cache.open_water)

    @property
    def dataset(self) -> xr.Dataset:
        with self._lock:
            solved = self._solved
        if isinstance(solved, Exception):
            raise solved
        return solved

    @cached_property
    def _solved(self) -> xr.Dataset | InputError | ConvergenceError:
        """The dataset, or the reason why there is none. That is kept, since each design asks again."""
        try:
            with quietly():  # the analyses have given these warnings already
                datasets.check_drift(self._setup, is_horizontal=True)
                return _drift(self._case, self._setup, self._cache, self.equation)
        except (InputError, ConvergenceError) as error:
            if isinstance(error, NotStoredError) and "drift_force" in self._cache.open_water:
                return self._cache.open_water
            return error


def add_drift_and_pressure(
    supplement: Supplement, case: Case, setup: Setup, cache: CoefficientCache, drift: RunDrift
) -> None:
    """Add the drift, and the pressures in the worst wave. The verdict stands if any is omitted."""
    omitted = supplement.omitted
    if setup.assembly.is_farm:
        omitted["The mean drift"] = "It takes long for a farm; `hydro drift` computes it."
        omitted["hull.vtu"] = "It is very large for a farm; hydro.hull_pressure has the pressures."
        return
    with task("Drift and pressures", 1) as advance, quietly():  # the analyses have given these warnings
        with attempt(omitted, "The mean drift"):
            supplement.drift = drift.dataset
            omega, headings = supplement.drift["omega"].values, supplement.drift["wave_direction"].values
            forces = supplement.drift["drift_force"].values
            supplement.mean_loads = mean_loads(drift.equation, case.stability, omega, headings, forces)
        with attempt(omitted, "The slow drift"):
            if supplement.drift is not None and has_slow_drift(drift.equation):
                supplement.slow_drift = slow_drift_with(drift.equation, drift())
        with attempt(omitted, "hull.vtu"):
            if excitation_of(cache.own) is WAVES:
                rough, equation = _rough(setup).without_walls(), drift.equation
            else:
                rough, equation = _rough(setup), _equation(case, setup, cache.own)
            supplement.pressure = _worst_pressure(case, rough, cache, equation)
        advance()


def _rough(setup: Setup) -> Setup:
    tolerance = max(setup.solver.tolerance, _TOLERANCE)
    return replace(setup, solver=setup.solver.model_copy(update={"tolerance": tolerance, "engine": "fast"}))


def _equation(case: Case, setup: Setup, coefficients: xr.Dataset) -> Equation:
    if setup.assembly.can_move:
        setup.assembly.require_inertia()
    return assembly_equation(coefficients, case.motions, setup.assembly)


def _drift(case: Case, setup: Setup, cache: CoefficientCache, equation: Equation) -> xr.Dataset:
    """Solve at the natural frequencies, where the peaks are, and in even steps up to the gap resonances."""
    natural, top = resonances_and_top(equation)
    steps = np.linspace(max(equation.omega[0], top / 4), top, _DRIFT_STEPS)
    omega = np.unique([float(f"{frequency:.4g}") for frequency in (*steps, *natural)])
    setup = setup.at(omega).round_the_compass()

    def solve() -> xr.Dataset:
        return datasets.drift_dataset(setup, motion_of(case, setup, cache.open_water), is_horizontal=True)

    return _stored_or_solved(["drift", omega], solve, case, cache, equation, omega)


def _worst_pressure(case: Case, setup: Setup, cache: CoefficientCache, equation: Equation) -> xr.Dataset:
    """The pressures at the largest roll of any body; if none rolls, at the largest horizontal force."""
    omega, places = subdivided(equation.omega, _SEARCH_STEPS), list(equation.modes.rigid.values())
    rolls = [place.start + ROLL for place in places if place.start + ROLL in equation.free]
    if rolls:
        curves = regular_motion(equation, viscous_damping(equation), omega)[..., rolls]
    else:
        curves = equation.force(omega)[..., [place.start + axis for place in places for axis in (0, 1)]]
    worst = largest_of(equation, omega, np.abs(curves).max(axis=-1))
    column = int(np.abs(np.degrees(equation.headings) - worst.heading_deg).argmin())
    leading = max(
        curves[np.searchsorted(omega, worst.omega), column], key=lambda value: float(with_ties(abs(value)))
    )
    wave = float(design_amplitude(equation, worst.omega)) * np.exp(-1j * np.angle(leading))
    setup = setup.at([worst.omega], [worst.heading_deg])

    def solve() -> xr.Dataset:
        pressure = datasets.pressure_dataset(setup, motion_of(case, setup, cache.own))
        return pressure.sel(wave_direction=[equation.headings[column]], method="nearest")

    worst_pressure = _stored_or_solved(
        ["pressure", worst.omega, worst.heading_deg], solve, case, cache, equation, setup.omega
    )
    return worst_pressure.assign_attrs(wave=[wave.real, wave.imag])


def _stored_or_solved(
    key: list[Any],
    solve: Callable[[], xr.Dataset],
    case: Case,
    cache: CoefficientCache,
    equation: Equation,
    omega: Floats,
) -> xr.Dataset:
    """A stored result serves only bodies that move alike, whatever it is that makes them move so."""
    if cache.is_stored_for(case):
        earlier = cache.library.find([*key, *_earlier_key(equation)])
        if earlier is not None:
            return earlier
    motions = regular_motion(equation, viscous_damping(equation), omega)
    place = np.stack([motions.real, motions.imag])
    within = np.broadcast_to(_SAME_MOTION * np.abs(motions).max(axis=(1, 2), keepdims=True), place.shape)
    return cache.library.get(
        [*key, equation.headings, equation.modes.names], solve, place.ravel(), within.ravel()
    )


def _earlier_key(equation: Equation) -> list[Any]:
    """The key of release 0.2. Other matrices have the same norms, so it serves only its own case."""
    viscous, settings = viscous_damping(equation), equation.settings
    matrices = (
        equation.stiffness,
        equation.inertia,
        equation.basis @ equation.basis.T,
        equation.structural_damping,
    )
    sizes = [float(f"{np.linalg.norm(array):.6g}") for array in (*matrices, equation.reference_point)]
    return [
        *sizes,
        [f"{damping:.5g}" for damping in (*viscous.linear, *viscous.quadratic)],
        settings.wave_height,
        settings.tilt_deg,
    ]
