"""The coefficients that a run rests on: the case's own, and those of the pontoon with one thing changed."""

import json
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import xarray as xr

from hydro.api.coefficients import OWN_KEY, coefficients_for, refuse_corrected, solve_case
from hydro.case.case import Case, laid_out
from hydro.case.domain import Domain
from hydro.case.environment import Waves
from hydro.case.excitation import TILT, WAVES
from hydro.coefficients.library import Library, NotStoredError, key_of, place_of
from hydro.coefficients.matching import with_bodies
from hydro.coefficients.netcdf import write_netcdf
from hydro.coefficients.schema import excitation_of
from hydro.coefficients.setup import Setup
from hydro.coefficients.state_space import stored_model, with_radiation_model
from hydro.coefficients.unsolved import require_all_modes
from hydro.core.arrays import Floats
from hydro.core.errors import ConvergenceError, InputError, quietly, warn
from hydro.core.files import PathLike
from hydro.core.plain import to_plain
from hydro.dynamics.spectra import WELL_COVERED, sea_spectrum
from hydro.report.coefficients import accuracy_warnings
from hydro.statics.assembly import Assembly

_STAND_IN = "stands_in_for_sump"  # an attribute of open water's coefficients; its value is the reason
_ROUGH_TOLERANCE, _EXACT_TOLERANCE = 0.5, 0.2  # of a changed pontoon: in a search, and to confirm its result
_BELOW_SLOSHING = 0.95  # of the first sloshing frequency; a solve reaches at least so far down
_MOST_EXTENDED = 1.5  # times the highest frequency, for a short sea. That takes five times the panels
_ALIKE = 1e-3  # of the size, and in radians: positions that share a solve, within its tolerance
_SAME = 1e-7  # likewise: positions that differ by round-off only
_SHARED_DRAFT = 0.1  # a damping can change by over five times the share by which the draft does
_NOT_OF_MOTIONS = {"name", "waves", "solver", "stability", "simulation", "conditions", "ice", "report"}


class CoefficientCache:
    """Solves each set of coefficients once. With `stored` coefficients it takes those, and solves nothing.

    own: the case's coefficients, at every frequency and heading that the verdict needs.
    sump_failure: why they are for open water although the case has a sump; else None.
    has_borrowed: whether the forces of another floating position had to serve, for want of a solve.
    lacks_hulls: whether the forces on another hull were asked for, and could not be given.
    """

    def __init__(self, case: Case, setup: Setup, stored: PathLike | xr.Dataset | None) -> None:
        self._case, self._setup = case, setup
        self.has_borrowed = self.lacks_hulls = False
        # The forces at each floating position so far, by whether they are in the sump.
        self._positions: dict[bool, list[tuple[Floats, xr.Dataset]]] = {}
        # Each dataset and its copy with a model, by the first one's id, which stays unique while it is kept.
        self._modelled: dict[int, tuple[xr.Dataset, xr.Dataset]] = {}
        if stored is None:
            self.library = Library()
            self.own = self.library.add(OWN_KEY, self._solve_own())
        else:
            self.library = Library(may_solve=False)
            if not isinstance(stored, xr.Dataset):
                self.library = Library.read(stored)
            self.own = self._adopted(stored)
            refuse_corrected(self.own, "A verdict")
            if setup.unsolved is None:  # otherwise no verdict is tried
                require_all_modes(self.own, "A verdict")
        self.sump_failure: str | None = self.own.attrs.get(_STAND_IN) if case.sump else None

    def as_listed(self, coefficients: xr.Dataset, *, frequencies: bool = False) -> xr.Dataset:
        """Drop the headings, and if asked the frequencies, that were only added for the verdict."""
        if self.library.find(OWN_KEY) is None:
            return coefficients
        wanted = {"wave_direction": excitation_of(coefficients).headings(self._setup.waves)}
        if frequencies:
            wanted["omega"] = self._setup.omega
        available = {
            name: listed for name, listed in wanted.items() if np.isin(listed, coefficients[name]).all()
        }
        return coefficients.sel(available)

    def is_stored_for(self, case: Case) -> bool:
        """Whether the run that wrote the stored file had the same bodies, loads and damping as `case`."""
        whole = self.library.find(OWN_KEY)
        if self.library.may_solve or whole is None:
            return False
        stored = json.loads(whole.attrs["case"])
        stored = {table: values for table, values in stored.items() if table not in _NOT_OF_MOTIONS}
        # A later release has more keys, which may differ only if the case leaves them at their defaults.
        case = laid_out(case)
        not_default = to_plain(case.model_dump(exclude=_NOT_OF_MOTIONS, exclude_defaults=True))
        return _is_part(stored, to_plain(case.model_dump())) and _is_part(not_default, stored)

    def save(self, path: PathLike) -> None:
        """Write the coefficients that were asked for, and in groups of the same file all that was solved."""
        write_netcdf(self.as_listed(self.own, frequencies=True), path, groups=self.library.groups())

    @cached_property
    def open_water(self) -> xr.Dataset:
        """The coefficients of the same bodies without the walls."""
        if excitation_of(self.own) is WAVES:
            return self.own
        setup = self._for_verdict(self._setup.without_walls())
        if setup.assembly.is_one_free_hull:
            return self._get(setup)
        coefficients = self.library.get("open water", partial(solve_case, self._open_case(), setup))
        return with_bodies(coefficients, setup.assembly)

    def forces(self, assembly: Assembly, domain: Domain, *, is_exact: bool) -> xr.Dataset | None:
        """The water's forces on the case's bodies or on changed ones; None for a sump that is not solved.

        Rough forces on the same hulls are those of the nearest floating position that has been asked for.
        """
        base, is_sump = self._setup.assembly, domain.excitation is TILT
        if is_sump and excitation_of(self.own) is not TILT:
            return None
        own = self._own_in(domain)
        if assembly.bodies is base.bodies:
            return own
        place, is_same_hull = place_of(assembly), _hulls(assembly) == _hulls(base)
        known = self._positions.setdefault(is_sump, [(place_of(base), _without_coupled_modes(own))])
        nearest_place, nearest = min(known, key=lambda pair: float(np.abs(pair[0] - place).max()))
        if is_same_hull and (not is_exact or np.abs(nearest_place - place).max() <= _ALIKE):
            return with_bodies(nearest, assembly)
        tolerance = max(self._setup.solver.tolerance, _EXACT_TOLERANCE if is_exact else _ROUGH_TOLERANCE)
        solver = self._setup.solver.model_copy(update={"tolerance": tolerance, "engine": "fast"})
        waves = Waves() if base.is_one_hull else self._setup.waves
        try:
            setup = self._for_verdict(Setup(assembly, domain, waves, solver))
            solved_there = self._with_model(self._get(setup, is_exact))
        except NotStoredError:
            if not is_same_hull:
                self.lacks_hulls = True
                raise
            self.has_borrowed = True
            return with_bodies(nearest, assembly)
        if is_same_hull:
            known.append((place, _without_coupled_modes(solved_there)))
        return solved_there

    def forces_in_condition(self, assembly: Assembly, domain: Domain) -> xr.Dataset | None:
        """As `forces`, for a loading condition: to the case's own tolerance, and at any water level.

        It shares a solve that differs by less than the case's own error bars, and never borrows another.
        """
        is_sump, base = domain.excitation is TILT, self._setup.assembly
        if is_sump and excitation_of(self.own) is not TILT:
            return None
        body = assembly.bodies[0]
        error = float(self.own["relative_error"].max()) if "relative_error" in self.own else 0.0
        shift = max(_SHARED_DRAFT * min(error, self._setup.solver.tolerance) * body.draft, _SAME * body.size)
        within = shift / body.size * np.array([1, 2, 2])  # a tilt moves the ends by half the size
        is_near = (np.abs(place_of(assembly) - place_of(base)) <= within).all()
        if is_near and _hulls(assembly) == _hulls(base) and _is_same_water(domain, base.domain, shift):
            own = self._own_in(domain)
            return with_bodies(_without_coupled_modes(own), assembly)
        setup = self._for_verdict(Setup(assembly, domain, Waves(), self._setup.solver))
        return self._with_model(self._get(setup, within=within))

    def _own_in(self, domain: Domain) -> xr.Dataset:
        """The coefficients of the case's own bodies, in its sump or in open water, with their model."""
        return self._with_model(self.own if domain.excitation is TILT else self.open_water)

    def _with_model(self, coefficients: xr.Dataset) -> xr.Dataset:
        """Add the model of the water's memory, which all loadings share. Its users report a failure."""
        if stored_model(coefficients) is not None:
            return coefficients
        if id(coefficients) not in self._modelled:
            modelled = coefficients
            with suppress(InputError, ConvergenceError), quietly():
                modelled = with_radiation_model(coefficients)
            self._modelled[id(coefficients)] = coefficients, modelled
        return self._modelled[id(coefficients)][1]

    def _get(self, setup: Setup, is_exact: bool = True, within: Floats | float = _SAME) -> xr.Dataset:
        """Take a solve of a position `within` that distance from the library, or else make it."""
        from hydro.bem.solve import solve_setup

        loading = None
        if setup.domain.excitation is TILT:  # the modes of pontoon and sump depend on the loading too
            loading = []
            for body in setup.assembly.bodies:
                loading += [body.center_of_gravity, np.diag(body.stiffness)]
        key, place = [key_of(setup), is_exact, loading], place_of(setup.assembly)
        return with_bodies(self.library.get(key, partial(solve_setup, setup), place, within), setup.assembly)

    def _for_verdict(self, setup: Setup) -> Setup:
        """Add the frequencies and the headings that a verdict needs to those that the case lists."""
        setup = setup.filled_between() if setup.assembly.is_one_free_hull else setup.with_resonances()
        sloshing = replace(self._setup.domain, water=setup.domain.water).first_sloshing_frequency
        setup = setup.with_mooring_resonances().down_to(_BELOW_SLOSHING * sloshing)
        if (sea := self._case.motions.sea) is not None:
            spectrum = sea_spectrum(sea, setup.domain.water.depth)
            if spectrum.excitation is setup.domain.excitation:
                low, high = spectrum.holding(WELL_COVERED + 0.01)
                setup = setup.down_to(low).up_to(min(high, _MOST_EXTENDED * setup.omega[-1]))
        return setup.round_the_compass() if setup.domain.excitation is WAVES else setup

    def _solve_own(self) -> xr.Dataset:
        """Solve the case. If its sump cannot be solved, open water stands in."""
        try:
            return solve_case(self._case, self._for_verdict(self._setup))
        except InputError as error:
            if self._case.sump is None:
                raise
            stand_in = solve_case(self._open_case(), self._for_verdict(self._setup.without_walls()))
            return stand_in.assign_attrs({_STAND_IN: str(error)})

    def _adopted(self, stored: PathLike | xr.Dataset) -> xr.Dataset:
        """Check the stored coefficients against the case. The library serves only if it goes with them."""
        whole = self.library.find(OWN_KEY)
        if whole is not None and _STAND_IN in whole.attrs and self._case.sump:
            own = coefficients_for(self._open_case(), self._setup.without_walls(), stored)
        else:
            own = coefficients_for(self._case, self._setup, stored)
        if whole is None or not own["omega"].equals(whole["omega"]):
            self.library = Library(may_solve=False)
            return own
        for text in accuracy_warnings(own):
            warn(text)
        return own

    def _open_case(self) -> Case:
        return self._case.model_copy(update={"sump": None})


def _without_coupled_modes(coefficients: xr.Dataset) -> xr.Dataset:
    """Drop the modes of pontoon and sump together, which hold for one loading only."""
    return coefficients.drop_dims("coupled_mode", errors="ignore")


def _hulls(assembly: Assembly) -> list[dict[str, Any]]:
    return [body.hull.wetted_keys() for body in assembly.bodies]


def _is_same_water(domain: Domain, own: Domain, shift: float) -> bool:
    """Whether the water is as deep, and any walls are within `shift` (m) of where they were."""
    if domain.water != own.water or domain.excitation is not TILT:
        return domain.water == own.water
    points = domain.sides.max() / 2 * np.eye(3)
    return bool(np.abs(domain.from_water(points) - own.from_water(points)).max() <= shift)


def _is_part(part: Any, whole: Any) -> bool:
    """Whether `whole` has every key of `part` with the same value, at every depth."""
    if isinstance(part, dict) and isinstance(whole, dict):
        return all(key in whole and _is_part(value, whole[key]) for key, value in part.items())
    if isinstance(part, list) and isinstance(whole, list):
        return len(part) == len(whole) and all(map(_is_part, part, whole))
    return bool(part == whole)
