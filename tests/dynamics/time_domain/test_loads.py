import pytest

import hydro

pytestmark = pytest.mark.filterwarnings("ignore::hydro.HydroWarning")


@pytest.fixture(scope="module")
def loaded(pontoon):
    loads = {"wind": {"moment": 3000}, "people": {"count": 2, "position": [0, -0.8, 1.8]}}
    damping = {mode: {"ratio": 0.3} for mode in ("heave", "roll", "pitch")}
    return pontoon.replace({"stability": loads, "motions.damping": damping})


@pytest.mark.parametrize(("timing", "gust"), [({}, 1), ({"loads_time": 2}, 1), ({"gust_time": 10}, 1.5)])
def test_the_loads_and_the_gust_end_at_the_heel_of_the_statics(loaded, timing, gust):
    case = loaded.replace({"simulation": {"duration": 20, "loads_towards_deg": 270, **timing}})
    history = hydro.simulate(hydro.analytic_coefficients(case), case)
    steady = (
        hydro.stability(loaded.replace({"stability.wind.moment": gust * 3000})).heeling[0].steady_heel_deg
    )
    assert float(history["roll_deg"][-1]) == pytest.approx(abs(steady), rel=2e-3)


def test_a_gust_needs_the_loads(loaded):
    with pytest.raises(hydro.InputError, match="loads_towards_deg"):
        loaded.replace({"simulation.gust_time": 3})
