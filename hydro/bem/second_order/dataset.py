"""The QTF of one body: what is refused, its refinement to the tolerance, and its labelled variables."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from hydro.bem.field.control import INNER_RADIUS
from hydro.bem.field.datasets import drift_scales, drift_variables, require_open_water, with_error
from hydro.bem.field.flow import MotionOf, meshes_up_to
from hydro.bem.problem import Wetted, as_one_mesh
from hydro.bem.refinement.measurement import Measured, Measurement
from hydro.bem.refinement.sequence import MeshSequence
from hydro.bem.second_order.pairs import DRIFT, RESULTS, WHOLE, Pairs, PairsOnMesh, memory_needed
from hydro.coefficients.setup import Setup
from hydro.coefficients.variables import DRIFT_UNITS, PAIRS
from hydro.core.arrays import Booleans, Floats, Inexact
from hydro.core.errors import InputError
from hydro.core.memory import memory_allowed
from hydro.core.threads import serial_blas
from hydro.geometry.elements import CurvedPanels
from hydro.meshing.free_surface import Disc, triangles_around

MAX_FREQUENCIES = 100  # which make 5,050 pairs of each kind
MAX_PAIRS = 100_000  # of each kind, over all the headings

SIGNS = {"difference": -1, "sum": 1}
_CLOSEST = 1e-4  # of the frequency; the surface integral of two waves reaches as far as their group is long
# Each force may be off by these shares of the largest relative error of its pair, and of all pairs. They were
# set against far higher orders, and validation/second_order/qtf.py tests them on other cases.
_OF_PAIR, _OF_ALL = 0.3, 0.1
_GAP_CAVEAT = (
    "Nothing damps the water in this hull's gaps. Where a wave or a force has the frequency of a gap "
    "resonance, the QTF is far too large."
)
_PARTS = {
    "quadratic": "of the squared velocity and the waterline",
    "motion": "of the hull's motion in the first-order pressure",
    "potential": "of the second-order potential",
    "free_surface": "of the free-surface integral, which is a share of the potential's part",
}


class QtfSolver:
    """The QTF of one body. It refuses what it cannot do when it is made, before any long work.

    inner_radius: of the circle beyond which the waves are Fourier series, over the hull's radius.
    """

    def __init__(self, setup: Setup, kinds: Sequence[str], inner_radius: float = INNER_RADIUS) -> None:
        _check_case(setup)
        _check_frequencies(setup)
        self._setup, self._kinds = setup, kinds
        self._pairs = Pairs.of(setup.omega, [SIGNS[kind] for kind in kinds])
        highest = max(self._pairs.combined.max(), setup.omega[-1])
        try:
            self._sequence = meshes_up_to(setup, highest)
            self._cover_surface(self._sequence, inner_radius)
        except InputError as error:
            if "sum" not in kinds:
                raise
            raise InputError(
                f"waves.omega: the sum frequencies reach {highest:g} rad/s, and cannot be resolved: "
                f"{str(error).removeprefix('waves.omega: ')} If you need only the slow drift, leave the sums "
                "out, with sums=False or --no-sums."
            ) from None

    @serial_blas()
    def dataset(self, motion_of: MotionOf | None) -> xr.Dataset:
        """Refine the forces, and label them. A `motion_of` of None holds the body still."""
        pairs = self._pairs

        def forces(panels: Wetted, chosen: Booleans) -> Inexact:
            mesh, some = _curved(panels), pairs.subset(chosen)
            return PairsOnMesh(self._setup, motion_of, mesh, self._disc, self._triangles, some).forces()

        def solves(chosen: Booleans) -> int:
            return pairs.subset(chosen).work()

        study = Measurement(pairs.combined, forces, self._scales, solves, self._fits, self._widened)
        return self._labelled(study.refined(self._sequence))

    def _cover_surface(self, sequence: MeshSequence, inner_radius: float) -> None:
        mesh = _curved(sequence.panels(sequence.discretisation.resolutions[1]))
        self._disc = Disc.around(mesh, inner_radius)
        incident = self._setup.domain.wavelength(self._setup.omega[-1])
        self._triangles = triangles_around(mesh, self._disc, sequence.discretisation.wavelength, incident)
        if not self._fits(mesh):
            needed = memory_needed(self._setup, mesh, self._triangles)
            raise InputError(
                f"the hull and the water's surface need {needed / 1e9:.1f} GB of memory, and the limit on "
                f"this machine is {memory_allowed() / 1e9:.1f} GB. Lower the highest frequency, or give "
                "fewer frequencies or headings."
            )

    def _fits(self, panels: Wetted) -> bool:
        return memory_needed(self._setup, _curved(panels), self._triangles) <= memory_allowed()

    def _scales(self, forces: Inexact) -> Floats:
        """The whole of each kind, and the mean drift, are each judged against their own peaks."""
        scales = np.full(forces.shape, np.inf)
        for kind in self._kinds:
            rows = self._pairs.sign == SIGNS[kind]
            scales[rows, WHOLE] = drift_scales(self._setup, forces[rows, WHOLE])
        scales[self._pairs.combined == 0, DRIFT] = drift_scales(self._setup, forces[:, DRIFT])
        return scales

    def _widened(self, forces: Inexact, errors: Floats) -> Floats:
        """Widen the errors, because among so many forces a few change by almost nothing by chance."""
        scales = self._scales(forces)[:, WHOLE]
        worst = (errors[:, WHOLE] / scales).max(axis=(1, 2))
        common = np.hypot(_OF_PAIR * worst, _OF_ALL * min(worst.max(), self._setup.solver.tolerance))
        return np.asarray(np.hypot(errors, (common[:, None, None] * scales)[:, None]))

    def _labelled(self, forces: Measured) -> xr.Dataset:
        assert forces.error is not None
        is_steady = self._pairs.combined == 0
        steady = [values[is_steady][:, [DRIFT, WHOLE]] for values in (forces.value, forces.error)]
        variables: dict[str, Any] = drift_variables(Measured(steady[0], steady[1], forces.is_met[is_steady]))
        met = {"units": "1", "long_name": "Whether the tolerance is met"}
        variables["drift_tolerance_met"] = ("omega", forces.is_met[is_steady], met)
        for kind in self._kinds:
            value, error = self._square(forces.value, kind), self._square(forces.error, kind)
            name, words = f"{kind}_force", f"Force at the {kind} of two frequencies"
            variables |= with_error(name, PAIRS, value[:, :, WHOLE], error[:, :, WHOLE], DRIFT_UNITS, words)
            for part, meaning in _PARTS.items():
                place = np.s_[:, :, RESULTS.index(part)]
                long_name = f"{words}: the part {meaning}"
                variables |= with_error(
                    f"{name}_{part}", PAIRS, value[place], error[place], DRIFT_UNITS, long_name
                )
            if self._sequence.has_gaps:
                variables[name][2]["comment"] = _GAP_CAVEAT
            variables[f"{kind}_tolerance_met"] = (PAIRS[:2], self._square(forces.is_met, kind), met)
        second = {"units": "rad/s", "long_name": "Angular frequency of the second wave"}
        return xr.Dataset(variables, {"omega_2": ("omega_2", self._setup.omega, second)})

    def _square(self, values: Any, kind: str) -> Any:
        """Spread the pairs of one kind over both orders of their waves."""
        pairs = self._pairs
        rows = pairs.sign == SIGNS[kind]
        square = np.empty((len(pairs.omega), len(pairs.omega), *values.shape[1:]), dtype=values.dtype)
        square[pairs.first[rows], pairs.second[rows]] = values[rows]
        is_conjugate = kind == "difference" and np.iscomplexobj(values)
        square[pairs.second[rows], pairs.first[rows]] = values[rows].conj() if is_conjugate else values[rows]
        return square


def _curved(panels: Wetted) -> CurvedPanels:
    mesh = as_one_mesh(panels)
    assert isinstance(mesh, CurvedPanels)
    return mesh


def _check_case(setup: Setup) -> None:
    require_open_water(setup, "a QTF")
    if len(setup.assembly.bodies) > 1:
        raise InputError(
            "bodies: a QTF is computed for one body alone. Give a case with one [hull]. `hydro drift` gives "
            "the mean drift of several bodies."
        )
    setup.body.require_rigid("a QTF")
    if setup.body.plates:
        raise InputError(
            "hull.plates: a QTF is not known for plates, because the pressure lacks the suction at their "
            "edges. Give the plates a thickness, as boxes or cylinders of a hull of solids."
        )
    solver = setup.solver
    if solver.gap_damping > 0:
        raise InputError(
            "solver.gap_damping: the damped surface in a gap has no theory of second order. Set it to 0 "
            "for a QTF."
        )
    if not solver.refine or solver.engine != "fast":
        raise InputError(
            'solver: a QTF needs the velocities on curved elements. Set refine = true, and engine = "fast".'
        )
    if solver.modes:
        raise InputError(
            "solver.modes: a QTF needs the waves that all six modes radiate. Remove this key. To hold some "
            "modes still, use motions.held."
        )


def _check_frequencies(setup: Setup) -> None:
    omega, headings = setup.omega, len(setup.headings)
    pairs = len(omega) * (len(omega) + 1) // 2
    if len(omega) > MAX_FREQUENCIES or pairs * headings > MAX_PAIRS:
        raise InputError(
            f"waves: {len(omega)} frequencies at {headings} headings make {pairs * headings:,} pairs of "
            f"waves. A QTF takes at most {MAX_FREQUENCIES} frequencies, and {MAX_PAIRS:,} pairs over all "
            "headings. Give it fewer of its own, with omega= or --omega."
        )
    is_close = np.diff(omega) < _CLOSEST * omega[1:]
    if is_close.any():
        low, high = omega[is_close.argmax() :][:2]
        raise InputError(
            f"waves.omega: {low:.8g} and {high:.8g} rad/s are too close for a QTF. Keep them at least "
            f"{100 * _CLOSEST:g} % apart."
        )
