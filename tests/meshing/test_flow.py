"""The panels in use: what a solver finds on them."""

import math
from dataclasses import replace

import numpy as np
import pytest

from hydro import Loft, LoftedHull
from hydro.bem.fast.engine import FastEngine
from hydro.bem.problem import Problem
from hydro.case.environment import Water
from hydro.case.hulls.tubes import Tubes
from hydro.geometry.mesh import Mesh
from hydro.geometry.pose import Pose


class Sphere(LoftedHull):
    axis: tuple[float, float, float]

    def lofts(self):
        return [Loft.revolved([(-1, 0), (1, 0)], axis=self.axis, arcs_deg=[180])]


def heave(panels, omegas):
    engine = FastEngine(Problem(panels, Water(), np.zeros(1), np.zeros(3)))
    return np.array([solution.radiation[2, 2] for solution in engine.solve(omegas)])


@pytest.mark.parametrize(
    ("axis", "heel", "trim"),
    [((0, 0, 1), 0, 0), ((0, 0, 1), 0.3, 0.2), ((1, 0, 0), 0.3, 0.0), ((1, 0, 0), 0, 0.4)],
)
def test_a_sphere_has_hulmes_coefficients_however_it_is_turned(axis, heel, trim):
    meshes = (Sphere(axis=axis).panels(Pose(0, heel, trim), resolution, math.inf) for resolution in (3, 4))
    coarse, fine = (heave(panels, [math.sqrt(9.81)])[0] / (2000 * math.pi / 3) for panels in meshes)
    # Hulme (1982), heave at ka = 1.
    assert (16 * fine - 9 * coarse) / 7 == pytest.approx(0.4284 + 0.2484j, abs=0.003)


def test_a_tube_nearly_awash_converges_in_spite_of_its_beaches():
    tube = Tubes(count=1, radius=0.4, length=5.1)
    coarse, fine = (
        heave(tube.panels(Pose(0.776), resolution, math.inf), [2.0, 3.0]) for resolution in (3, 5)
    )
    assert coarse == pytest.approx(fine, rel=0.05)


def test_lid_removes_the_irregular_frequency_of_a_tube_deeper_than_its_axis():
    panels = Tubes(count=1, radius=0.4, length=2).panels(Pose(0.55), 4, 1.0)
    omegas = np.linspace(6, 8, 41)
    with_lid, without = heave(panels, omegas), heave(replace(panels, lid=Mesh()), omegas)
    assert (with_lid.imag > 0).all()
    assert np.abs(np.diff(with_lid, 2)).max() < 1e-3 * np.abs(with_lid).max()
    assert np.abs(np.diff(without, 2)).max() > 2e-2 * np.abs(with_lid).max()
