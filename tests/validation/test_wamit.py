"""The cheap part of the comparison with WAMIT and Hulme."""

import numpy as np
import pytest

from validation.coefficients import wamit

pytestmark = pytest.mark.filterwarnings("ignore::hydro.HydroWarning")


@pytest.mark.parametrize(
    ("name", "step"),
    [("Cylinder", 4), ("Hemisphere", 15), pytest.param("Tanker", 31, marks=pytest.mark.slow)],
)
def test_coefficients_on_wamits_own_panels(public_data, name, step):
    ours, theirs = wamit.solved(public_data, name, step)
    found = {
        curve: values.max() for curve, values in wamit.differences(ours, theirs, wamit.RUNS[name]).items()
    }
    assert {curve: value for curve, value in found.items() if not value < wamit.TARGET} == {}


def test_the_cylinder_is_compared_from_shallow_water_through_its_irregular_frequencies(public_data):
    ours, _ = wamit.solved(public_data, "Cylinder", 4)
    assert 3 * ours.wavenumber.values[0] == pytest.approx(0.11, abs=0.005)
    assert 0.35 * ours.wavenumber.values[-1] > 3.832  # the first zero of J1: surge's irregular frequency


@pytest.mark.slow
def test_the_tankers_stiffness_and_motions(public_data):
    ours, theirs = wamit.solved(public_data, "Tanker", 31)
    own, expected = (dataset.hydrostatic_stiffness.values.diagonal()[2:5] for dataset in (ours, theirs))
    assert own - [0, wamit.centroid_rule_shortfall(public_data), 0] == pytest.approx(expected, rel=5e-4)
    assert np.median(wamit.motion_differences(public_data, ours)) < wamit.MOTION_TARGET


@pytest.mark.slow
def test_hulmes_hemisphere_from_wamits_mesh(public_data):
    case, radius = next(iter(wamit.hulme_cases(public_data).values()))
    assert max(wamit.hulme_differences(public_data, case, radius, step=6).values()) < wamit.TARGET
