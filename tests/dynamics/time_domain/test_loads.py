import pytest

import hydro

pytestmark = pytest.mark.filterwarnings("ignore::hydro.HydroWarning")


@pytest.fixture(scope="module")
def loaded(pontoon):
    loads = {"wind": {"moment": 3000}, "people": {"count": 2, "position": [0, -0.8, 1.8]}}
    damping = {mode: {"ratio": 0.3} for mode in ("heave", "roll", "pitch")}
    return pontoon.replace({"stability": loads, "motions.damping": damping})


@pytest.fixture(scope="module")
def steady_heels(loaded):
    """By the factor on the wind's moment."""
    cases = {gust: loaded.replace({"stability.wind.moment": gust * 3000}) for gust in (1, 1.5)}
    return {gust: hydro.stability(case).heeling[0].steady_heel_deg for gust, case in cases.items()}


@pytest.mark.parametrize(("timing", "gust"), [({}, 1), ({"loads_time": 2}, 1), ({"gust_time": 10}, 1.5)])
def test_the_loads_and_the_gust_end_at_the_heel_of_the_statics(loaded, steady_heels, timing, gust):
    case = loaded.replace({"simulation": {"duration": 20, "loads_towards_deg": 270, **timing}})
    history = hydro.simulate(hydro.analytic_coefficients(case), case)
    assert float(history["roll_deg"][-1]) == pytest.approx(abs(steady_heels[gust]), rel=2e-3)


def test_a_gust_needs_the_loads(loaded):
    with pytest.raises(hydro.InputError, match="loads_towards_deg"):
        loaded.replace({"simulation.gust_time": 3})


@pytest.fixture(scope="module")
def lifting(pontoon):
    simulation = {"duration": 40, "loads_towards_deg": 0, "slew_deg": -90, "ramp": 16, "drop_time": 25}
    lift = {"mass": 150, "head": [1.5, 0, 2.5]}
    return pontoon.replace({"stability.lift": lift, "simulation": simulation})


def test_after_the_loss_of_a_lifted_load_the_hull_moves_as_if_it_were_released(lifting):
    """The release is of a case without any lift, so the load's inertia must have left with it."""
    damped = lifting.replace({"motions.damping": {mode: {"ratio": 0.1} for mode in ("heave", "roll")}})
    coefficients = hydro.analytic_coefficients(damped)
    history = hydro.simulate(coefficients, damped)
    mass, (x, y, z) = damped.loading.totals().mass, damped.loading.totals().center_of_gravity
    center = [(mass * own + 150 * head) / (mass + 150) for own, head in ((x, 0), (y, -1.5), (z, 2.5))]
    heel = hydro.hydrostatics(damped.replace({"loading": {"mass": mass + 150, "center_of_gravity": center}}))
    before = history.sel(time=25, method="nearest")
    assert float(before["roll_deg"]) == pytest.approx(heel.heel_deg, rel=2e-3)
    release = {"duration": 15, "initial_roll_deg": heel.heel_deg, "initial_heave": float(before["heave"])}
    free = hydro.simulate(coefficients, damped.replace({"stability.lift": None, "simulation": release}))
    after = history["roll_deg"].interp(time=25 + free["time"].values).values
    assert after == pytest.approx(free["roll_deg"].values, abs=0.02 * heel.heel_deg)
    assert "the loss of the lifted load at 25 s" in history.attrs["disturbance"]


@pytest.mark.slow
def test_a_line_that_has_broken_stays_broken_when_the_load_is_lost(lifting):
    rope = {"length": 10, "axial_stiffness": 4e4, "mass_per_length": 0.05, "diameter": 0.005}
    weak = rope | {"name": "weak", "point": [0, 0.9, 0.8], "anchor": [0, 10.9, 0.8], "breaking_load": 300}
    strong = rope | {"point": [0, 0.9, 0.8], "anchor": [0, 11, 0.8]}
    case = lifting.replace({"lines": [weak, strong], "stability.wind": {"speed": 20, "area": 4, "height": 1}})
    case = case.replace({"simulation.loads_towards_deg": 270})
    below_gap_resonances = {"waves.omega": {"start": 0.3, "stop": 4.2, "count": 14}, "solver.tolerance": 0.5}
    history = hydro.simulate(hydro.solve(case.replace(below_gap_resonances)), case)
    assert (
        history["weak__tension"].max() > 250 and history["weak__tension"].sel(time=slice(20, 40)).max() == 0
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"simulation.drop_time": 5}, "build up until 16 s"),
        ({"simulation.loads_time": 30}, "before the load is lifted"),
        ({"stability.lift.slew_deg": 45}, "slews by at most 45°"),
        ({"stability": {"wind": {"moment": 100}}}, "has no lift"),
    ],
)
def test_a_lift_that_cannot_be_simulated_is_refused(lifting, change, message):
    with pytest.raises(hydro.InputError, match=message):
        hydro.simulate(hydro.analytic_coefficients(lifting), lifting.replace(change))
