"""Several bodies, lines and joints in time."""

import json
import math

import numpy as np
import pytest
import trimesh
import xarray as xr
from scipy.integrate import solve_ivp
from scipy.spatial.transform import Rotation

import hydro
from hydro.dynamics.time_domain.history import outcome
from hydro.figures.simulation import simulation_figure
from validation.common import ROOT, harmonic
from validation.motions import bodies_in_time
from validation.motions.bodies_in_time import box

pytestmark = pytest.mark.filterwarnings("ignore::hydro.HydroWarning")
G = 9.81


@pytest.fixture(scope="module")
def hinged():
    case = bodies_in_time.hinged_floats()
    return case, hydro.with_radiation_model(hydro.solve(case))


@pytest.mark.slow
def test_hinged_floats_follow_their_rao_their_loads_and_their_power(hinged):
    misses = bodies_in_time.misses_in_small_waves(*hinged, omega=2.7)
    assert max(misses.values()) < 0.02, misses


@pytest.mark.slow
def test_the_mean_power_in_a_random_sea_is_that_of_the_frequency_domain(hinged):
    of_record, of_spectrum = bodies_in_time.misses_in_a_sea(*hinged, duration=900, seed=0)
    assert abs(of_record) < 0.02
    assert abs(of_spectrum) < 0.15  # a record's own energy scatters by some 5 %


@pytest.mark.parametrize("scene", ["tumbling", "hinge", "ball", "slider"])
def test_energy_holds_and_joints_stay_closed_without_damping(scene):
    result = bodies_in_time.undamped(scene)
    assert result.largest_angle_deg > (90 if scene == "tumbling" else 15)
    assert result.energy_change < 0.005 and result.joint_drift < 1e-6


def test_a_spin_about_the_middle_axis_flips_as_eulers_equations_say():
    """A body under water, with its centre of gravity at that of its buoyancy, feels no moment at all."""
    radii = np.array([0.4, 0.6, 0.7])
    case = hydro.Case(
        hull={"type": "box", "length": 2, "width": 1, "height": 1},
        loading={"mass": 2000, "center_of_gravity": [0, 0, 0.5], "radii_of_gyration": radii.tolist()},
        support={"type": "tethered", "draft": 9},
        simulation={"duration": 6, "capsize_angle_deg": 170, "max_step": 0.01},
    )
    inertia, kick = 2000 * radii**2, np.array([300.0, 900, 200])

    def rates(time, state):
        turn, spin = Rotation.from_quat(state[:4]), state[4:]
        moment = turn.inv().apply(kick * math.exp(-(time**2)))
        x, y, z, w = state[:4]
        turning = np.array([[w, -z, y], [z, w, -x], [-y, x, w], [-x, -y, -z]]) @ spin / 2
        return [*turning, *(moment - np.cross(spin, inertia * spin)) / inertia]

    def force(time, _):
        return dict(zip(("roll", "pitch", "yaw"), kick * math.exp(-(time**2)), strict=True))

    history = hydro.simulate(bodies_in_time.without_water_forces(case), case, force=force)
    time = history["time"].values[:-1]
    expected = solve_ivp(rates, (0, 6), [0, 0, 0, 1, 0, 0, 0], t_eval=time, rtol=1e-10, atol=1e-12).y[:4].T
    angles = history[["roll_deg", "pitch_deg", "yaw_deg"]].to_array().values.T[:-1]
    misses = (
        Rotation.from_euler("xyz", angles, degrees=True) * Rotation.from_quat(expected).inv()
    ).magnitude()
    assert misses.max() < 1e-5 and history["inclination_deg"].max() > 100


def test_a_force_of_ones_own_can_be_the_damper_of_a_hinge(hinged):
    case, coefficients = hinged
    case = case.replace(
        {"simulation": {"duration": 20, "wave_period": 2.3, "heading_deg": 150, "drift": "none"}}
    )
    times = []

    def damper(time, state):
        times.append(time)
        moment = -case.joints[0].damping * (state.velocity["front__Pitch"] - state.velocity["back__pitch"])
        return {"front__pitch": moment, "back__pitch": -moment}

    expected = hydro.simulate(coefficients, case)["front__pitch_deg"]
    undamped = case.replace({"joints.1.damping": 0, "simulation.max_step": float(expected["time"][1])})
    controlled = hydro.simulate(coefficients, undamped, force=damper)["front__pitch_deg"]
    assert controlled.values == pytest.approx(expected.values, abs=2e-3 * float(expected.max()))
    assert np.diff(times).min() > -1e-12


@pytest.mark.parametrize(
    ("force", "words"),
    [
        (5, "give a function"),
        (lambda *_: {"heve": 1}, "no mode 'heve'"),
        (lambda *_: [1, 2], "each of the 6 modes"),
        (lambda *_: {"heave": math.nan}, "must give finite numbers"),
    ],
)
def test_a_faulty_force_is_refused(pontoon, force, words):
    with pytest.raises(hydro.InputError, match=words):
        hydro.simulate(hydro.analytic_coefficients(pontoon), pontoon, force=force)


def test_a_force_that_is_too_stiff_for_the_step_is_warned_of(pontoon):
    case = pontoon.replace({"simulation": {"duration": 2, "initial_roll_deg": 1}})

    def brake(_, state):
        return {"roll": -1e6 * state.velocity["roll"]}

    with pytest.warns(hydro.HydroWarning, match="changes too fast"):
        hydro.simulate(hydro.analytic_coefficients(case), case, force=brake)
    history = hydro.simulate(
        hydro.analytic_coefficients(case), case.replace({"simulation.max_step": 0.002}), force=brake
    )
    stiffness = 4371.07 * G * hydro.hydrostatics(case).gm_transverse
    assert float(history["roll_deg"][-1]) == pytest.approx(math.exp(-2 * stiffness / 1e6), rel=2e-3)


def moored(**tables):
    """Two taut ropes across the beam."""
    ropes = [
        {"name": name, "point": [0, 0.75 * side, 0.9], "anchor": [0, 10.75 * side, 0.5], "length": 9.95}
        | {"axial_stiffness": 1e5, "mass_per_length": 0.1, "diameter": 0.01}
        for name, side in (("north", 1), ("south", -1))
    ]
    body = box("")
    return hydro.Case(hull=body["hull"], loading=body["loading"], lines=ropes, **tables)


def test_a_moored_hull_ends_at_the_heel_and_the_tension_of_the_statics():
    damping = {mode: {"linear": 3000} for mode in ("sway", "heave", "roll")}
    case = moored(
        stability={"wind": {"speed": 12, "area": 6, "height": 1.0, "gust_factor": 1}},
        motions={"damping": damping},
        simulation={"duration": 30, "loads_towards_deg": 270},
    ).replace({"lines.1.breaking_load": 1e4})
    history, (heeling,) = (
        hydro.simulate(bodies_in_time.without_water_forces(case), case),
        hydro.stability(case).heeling,
    )
    assert float(history["roll_deg"][-1]) == pytest.approx(abs(heeling.steady_heel_deg), rel=1e-4)
    assert float(history["north__tension"][-1]) == pytest.approx(1e4 * heeling.line_share, rel=1e-3)


def test_a_slack_rope_snatches_a_drifting_hull_and_breaks():
    """The force works over the slack s and the stretch x, so k·x²/2 = F·(s + x)."""
    rope = {
        "name": "rope",
        "point": [0, 0, 0.4],
        "anchor": [0, 10, 0],
        "length": 10.5,
        "axial_stiffness": 1.05e5,
    }
    case = moored(simulation={"duration": 3}).replace(
        {"lines": [rope | {"mass_per_length": 0, "diameter": 0}]}
    )
    coefficients, peak = (
        bodies_in_time.without_water_forces(case),
        500 * (1 + math.sqrt(1 + 2 * 1e4 * 0.5 / 500)),
    )

    def run(breaking_load):
        changed = case.replace({"lines.1.breaking_load": breaking_load})
        return hydro.simulate(coefficients, changed, force=lambda *_: {"sway": -500})

    assert float(run(1e4)["rope__tension"].max()) == pytest.approx(peak, rel=3e-3)
    broken = run(0.9 * peak)
    (boundary,) = outcome(broken).boundaries
    assert (boundary.kind, boundary.part) == ("a broken line", "rope")
    assert math.sqrt(2 * 0.5 * 1800 / 500) < boundary.time < 2.7 and broken["rope__tension"][-1] == 0
    assert broken["sway"][-1] < -0.9


@pytest.mark.slow
def test_a_moored_hull_follows_its_rao():
    waves = {"omega": np.linspace(0.5, 7, 40), "headings_deg": [60]}
    damping = {mode: {"linear": 600} for mode in ("surge", "sway", "roll", "yaw")}
    case = moored(waves=waves, solver={"tolerance": 0.5}, motions={"wave_height": 0.004, "damping": damping})
    coefficients = hydro.solve(case)
    settings = {"duration": 60, "wave_period": 2.4, "heading_deg": 60, "ramp": 24}
    steady = hydro.simulate(coefficients, case.replace({"simulation": settings})).sel(time=slice(48, None))
    motions = steady[["surge", "sway", "heave", "roll_deg", "pitch_deg", "yaw_deg"]].to_array().values.T
    found = (
        harmonic(steady["time"].values, motions * np.repeat([1, np.pi / 180], 3), 2 * np.pi / 2.4, 2) / 0.002
    )
    expected = hydro.response(coefficients, case, omega=2 * np.pi / 2.4).values.ravel()
    assert found == pytest.approx(expected, abs=0.02 * np.abs(expected).max())
    slack = case.replace({"lines.1.length": 11, "lines.2.length": 11, "waves.omega": [2 * np.pi / 2.4]})
    assert (
        abs(
            hydro.response(hydro.solve(slack), slack, omega=2 * np.pi / 2.4).values.ravel()[1] / expected[1]
            - 1
        )
        > 0.2
    )


def test_water_that_reaches_an_opening_is_reported(tmp_path):
    """An open box with 0.6 m of freeboard and 0.75 m of half beam dips its rim at about 40°."""
    outside, inside = trimesh.creation.box([3, 1.5, 1]), trimesh.creation.box([2.9, 1.4, 1])
    outside.difference(inside.apply_translation([0, 0, 0.05])).apply_translation([0, 0, 0.5]).export(
        tmp_path / "boat.obj"
    )
    case = hydro.Case(
        hull={"type": "mesh", "path": tmp_path / "boat.obj", "up": "z"}, loading=box("")["loading"]
    )
    dips_at = hydro.righting_lever(case.replace({"stability.deck_edge": [[0, -0.7, 1]]})).deck_edge_angle_deg

    def reached(angle):
        released = case.replace({"simulation": {"duration": 0.2, "initial_roll_deg": angle}})
        return json.loads(hydro.simulate(bodies_in_time.without_water_forces(case), released).boundaries)

    assert (reached(dips_at - 0.5), reached(dips_at + 0.5)) == (
        [],
        [{"kind": "an opening", "part": "", "time": 0}],
    )


def test_a_release_that_the_joints_forbid_is_refused():
    hinge = {"type": "hinge", "bodies": ["a"], "point": [1.5, 0, 0], "axis": [0, 1, 0]}
    case = hydro.Case(bodies=[box("a")], joints=[hinge], simulation={"initial_roll_deg": 3})
    with pytest.raises(hydro.InputError, match="joints do not let a start"):
        hydro.simulate(bodies_in_time.without_water_forces(case), case)


def test_two_hinges_on_one_axis_move_as_one_at_large_angles():
    hinge = {"type": "hinge", "bodies": ["a", "b"], "axis": [0, 1, 0]}
    case = hydro.Case(
        bodies=[box("a"), box("b", (3.5, 0))],
        joints=[hinge | {"point": [1.75, 0, 0.3]}],
        simulation={"duration": 5, "initial_pitch_deg": 20, "initial_roll_deg": 15},
    )
    twice = case.replace({"joints": [hinge | {"point": [1.75, y, 0.3]} for y in (-0.5, 0.5)]})
    one, two = (hydro.simulate(bodies_in_time.without_water_forces(case), each) for each in (case, twice))
    assert two["b__roll_deg"].values == pytest.approx(one["b__roll_deg"].values, abs=2e-3)
    both = (two["hinge 1__Fz"] + two["hinge 2__Fz"]).values
    assert both == pytest.approx(one["hinge 1__Fz"].values, abs=1e-3 * np.abs(both).max())


def test_a_history_of_version_2_still_opens():
    history = xr.load_dataset(ROOT / "tests/data/history_v2.nc")
    result = outcome(history)
    assert (history.format_version, result.capsized) == (2, False)
    assert result.largest["front__pitch_deg"] == pytest.approx(5)
    assert simulation_figure(history).axes[-1].get_ylabel() == "Power (kW)"
