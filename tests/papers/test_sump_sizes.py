import numpy as np
import pytest

import hydro
from hydro.coefficients.setup import Setup
from hydro.dynamics.equation import equation_of_motion
from hydro.papers.comparison.sump_sizes import TrialSumps, _ranges_above

CASE = hydro.Case(
    hull={"type": "box", "length": 2, "width": 1.5, "height": 1},
    loading={"mass": 900, "center_of_gravity": [0, 0, 0.3], "radii_of_gyration": [0.5, 0.6, 0.7]},
    water={"depth": 1.5},
    sump={"length": 6, "width": 4, "damping": 0.02},
    waves={"omega": {"start": 1, "stop": 5, "count": 300}},
    solver={"tolerance": 0.1},
    motions={"damping": {"roll": {"linear": 40}}},
)


@pytest.fixture(scope="module")
def trials():
    return TrialSumps(
        Setup.of(CASE), equation_of_motion(hydro.analytic_coefficients(CASE), CASE.motions), highest=5.0
    )


@pytest.mark.parametrize("mode", ["roll", "pitch"])
def test_in_a_large_sump_the_hull_follows_the_first_mode(trials, mode):
    coarse = 0.976  # of the moment: the share of the waterplane's inertia that this mesh's centroids see
    assert trials.peak_factor(mode, 20.0, 6.0, 1.5) == pytest.approx(coarse * 2 / (np.pi * 0.02), rel=0.03)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::hydro.HydroWarning")
def test_a_point_of_the_map_is_the_peak_of_that_sump(trials):
    solved = hydro.seakeeping(hydro.solve(CASE), CASE).dynamic_factor["roll"].computed.peak
    assert trials.peak_factor("roll", 4.0, 6.0, 1.5) == pytest.approx(solved, rel=0.05)


def test_ranges_end_where_the_peak_crosses_the_limit():
    found = _ranges_above(np.array([2.0, 4, 6, 8]), np.array([30.0, 10, 30, 10]), 20)
    assert np.array(found) == pytest.approx(np.array([[2, 3], [5, 7]]), abs=0.01)
