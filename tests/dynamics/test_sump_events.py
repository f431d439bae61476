"""A rock and a blast in a sump, with a float too small to disturb the water."""

from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import hydro
from hydro.case.domain import domain_of
from hydro.case.motions import Ground, Rockfall
from hydro.dynamics.damping import viscous_damping
from hydro.dynamics.equation import equation_of_motion
from hydro.dynamics.sloshing import GroundMotion, ground_motion, read_acceleration
from hydro.dynamics.sump_events import CosineSeries, check_rockfall, shaken_exposure
from hydro.statics.body import floating_body

pytestmark = pytest.mark.filterwarnings("ignore::hydro.HydroWarning")

SIDES, DEPTH, DAMPING, PLACE = np.array([12.0, 8.0]), 2.0, 0.04, np.array([-2.0, 1.0])
CASE = hydro.Case(
    hull={"type": "box", "length": 0.5, "width": 0.4, "height": 0.2},
    loading={"mass": 16, "center_of_gravity": [0, 0, 0.06], "radii_of_gyration": [0.12, 0.15, 0.2]},
    water={"depth": DEPTH},
    sump={"length": 12, "width": 8, "damping": DAMPING, "position": PLACE.tolist(), "angle_deg": 30},
    waves={"omega": {"start": 0.3, "stop": 5, "count": 48}, "headings_deg": list(range(0, 360, 15))},
    solver={"tolerance": 0.5},
)


def equation_for(case, coefficients):
    equation = equation_of_motion(coefficients, case.motions, floating_body(case))
    return equation, viscous_damping(equation)


@pytest.fixture(scope="module")
def series():
    case = CASE.replace({"sump": None})
    return CosineSeries(*equation_for(case, hydro.solve(case)), floating_body(CASE), domain_of(CASE))


def test_a_rock_raises_the_empty_basins_cosine_series_and_leaves_the_level_higher(series):
    """Each mode obeys η' = ω²φ + source, φ' = -η, and both decay at the rate ζω."""
    rock = Rockfall(volume=3, position=[4, -2.5], duration=3)
    k = np.pi * np.array(list(np.ndindex(14, 10))) / SIDES
    size = np.hypot(*k.T)
    omega = np.sqrt(9.81 * size * np.tanh(size * DEPTH))
    at_rock, at_hull = (np.cos(k * (place + SIDES / 2)).prod(axis=1) for place in (rock.position, PLACE))
    shares = (
        3
        / SIDES.prod()
        * at_rock
        * 2.0 ** (k > 0).sum(axis=1)
        * np.sinc(k * 3 ** (1 / 3) / 2 / np.pi).prod(1)
    )

    shares = np.where(omega < 5, shares, 0)  # as far as the coefficients reach

    def rate(time, state):
        rise, potential = state.reshape(2, -1)
        flow = 2 / 3 * np.sin(np.pi * min(time / 3, 1)) ** 2
        decay = DAMPING * omega
        return np.append(omega**2 * potential + shares * flow - decay * rise, -rise - decay * potential)

    found = series.rockfall(rock)
    times = series._times(rock.duration)
    expected = at_hull @ solve_ivp(rate, (0, times[-1]), np.zeros(280), t_eval=times, rtol=1e-6).y[:140]
    water, heave = found.water(np.zeros((1, 3)))[:, 0, 0], found.motion[:, 0, 2]
    assert water == pytest.approx(expected, abs=0.01 * expected.max())
    assert heave == pytest.approx(expected, abs=0.04 * expected.max())
    assert heave[times > times[-1] - 12].mean() == pytest.approx(3 / 96, rel=0.02)


@pytest.fixture(scope="module")
def solved_sump():
    fine = CASE.replace({"waves": {"omega": {"start": 0.1, "stop": 4, "count": 160}}})
    return fine, hydro.solve(fine)


@pytest.mark.slow
def test_a_burst_moves_the_float_alike_by_the_series_the_sumps_own_solve_and_the_simulation(
    series, solved_sump
):
    burst = {"acceleration": 0.1, "frequency": 0.25, "duration": 8}
    ground = ground_motion(Ground(**burst), 9.81)
    fine, coefficients = solved_sump
    solved, summed = (
        shaken_exposure(*equation_for(fine, coefficients), ground, domain_of(CASE)),
        series.ground(ground),
    )
    for mode in (2, 3, 4):
        ours, theirs = (each.extreme(each.motion[..., [mode]]).amplitude for each in (summed, solved))
        assert ours == pytest.approx(theirs, rel=0.1)
    assert np.abs(solved.tilts).max() < 0.15 * np.abs(solved.motion[..., 3:5]).max()
    simulation = {"ground": True, "ground_time": 1, "heading_deg": 90, "duration": 30}
    history = hydro.simulate(coefficients, fine.replace({"motions.ground": burst, "simulation": simulation}))
    across = summed.motion[:, summed.heading_deg.tolist().index(90), 3]
    assert float(abs(history["roll_deg"]).max()) == pytest.approx(np.degrees(np.abs(across).max()), rel=0.1)


def test_the_transform_of_a_triangle_and_of_a_block_are_their_closed_forms():
    omega, time = np.array([0.01, 0.7, 3.0, 40.0]), np.array([0.0, 2.0, 4.0])
    triangle = GroundMotion(time, np.array([0, 0.3, 0]), 1).transform(omega)
    assert triangle == pytest.approx(0.6 * np.sinc(omega / np.pi) ** 2 * np.exp(2j * omega))
    block = GroundMotion(time, np.full(3, 0.3), 1).transform(omega)
    assert block == pytest.approx(1.2 * np.sinc(2 * omega / np.pi) * np.exp(2j * omega))


def test_a_record_of_three_points_moves_the_float_as_the_same_triangle_of_many(series):
    few = ground_motion(Ground(path=Path(__file__).parents[1] / "data/tables/ground-triangle.csv"), 9.81)
    time = np.linspace(0, 4, 401)
    many = GroundMotion(time, 0.3 / 9.81 * (1 - np.abs(time - 2) / 2), 1)
    np.testing.assert_allclose(series.ground(few).motion, series.ground(many).motion, atol=1e-9)


def test_a_burst_has_the_transform_of_its_sine():
    burst = ground_motion(Ground(acceleration=0.981, frequency=2, duration=5), 9.81)
    assert burst.transform(np.array([4 * np.pi])) == pytest.approx([0.1j * 5 / 2])


@pytest.mark.parametrize("tilt", [(0, 0.03, 0), (0.02, 0.03, -0.01)])
def test_a_record_is_straight_between_its_points_on_every_route(series, solved_sump, tilt):
    """The empty basin's modes along its length obey η' = ω²(φ + share·tilt) and φ' = -η, and both decay."""
    ground = GroundMotion(np.array([0.0, 2.0, 4.0]), np.array(tilt, dtype=float), 1)
    k = np.pi * np.arange(1, 14, 2) / SIDES[0]
    omega = np.sqrt(9.81 * k * np.tanh(k * DEPTH))
    k, omega = k[omega < 5], omega[omega < 5]

    def rate(time, state):
        rise, potential = state.reshape(2, -1)
        force = -4 / (SIDES[0] * k**2) * ground(time)
        decay = DAMPING * omega
        return np.append(omega**2 * potential - decay * rise, force - rise - decay * potential)

    times = series._times(4.0)
    rises = solve_ivp(rate, (0, times[-1]), np.zeros(2 * len(k)), t_eval=times, rtol=1e-8, atol=1e-11).y
    expected = np.cos(k * (PLACE[0] + SIDES[0] / 2)) @ rises[: len(k)]
    summed = series.ground(ground)
    water = summed.water(np.zeros((1, 3)))[:, summed.heading_deg.tolist().index(150), 0]
    assert -water == pytest.approx(expected, abs=1e-4 * np.abs(expected).max())
    solved = shaken_exposure(*equation_for(*solved_sump), ground, domain_of(CASE))
    ours, theirs = (route.extreme(route.motion[..., [2]]).amplitude for route in (summed, solved))
    assert ours == pytest.approx(theirs, rel=0.1)


def test_a_short_pulse_among_long_steps_is_not_stepped_over(tmp_path):
    rows = "0;0\n1;0\n2;0\n2.05;1\n2.1;0\n3;0\n4;0\n5;0"
    (tmp_path / "blast.csv").write_text(f"time (s);acceleration (m/s2)\n{rows}")
    assert ground_motion(Ground(path=tmp_path / "blast.csv"), 9.81).highest == pytest.approx(np.pi)


@pytest.mark.parametrize(
    ("rock", "words"),
    [
        ({"volume": 1, "position": [-2.15, 0.9]}, "position: the rock lands on the pontoon"),
        ({"volume": 200, "position": [4, -2]}, "volume: .* holds 192 m³"),
    ],
)
def test_a_rock_on_the_pontoon_or_larger_than_the_sump_is_refused_before_the_solve(tmp_path, rock, words):
    with pytest.raises(hydro.InputError, match=words):
        hydro.run(CASE.replace({"motions.rockfall": rock | {"duration": 1}}), tmp_path)


def test_a_rock_that_may_graze_the_pontoon_is_named():
    with pytest.warns(hydro.HydroWarning, match="2 m across.*may hit the pontoon"):
        check_rockfall(Rockfall(volume=8, position=[-1, 1], duration=1), floating_body(CASE), domain_of(CASE))


@pytest.mark.parametrize(
    ("text", "largest"),
    [
        ("time (s),acceleration (m/s2)\n5,0\n5.1,0.5\n5.2,-0.2\n5.3,0\n", 0.5),
        ("t [ms];acc [g]\n0;0\n100;0,05\n200;-0,02\n300;0\n", 0.4903),
        ("Время, с;Ускорение, см/с2\n0;0\n0,1;50\n0,2;-20\n0,3;0\n", 0.5),
    ],
)
def test_a_record_is_read_in_the_units_of_its_header(tmp_path, text, largest):
    (tmp_path / "blast.csv").write_text(text, encoding="utf-8")
    time, acceleration = read_acceleration(tmp_path / "blast.csv")
    assert time == pytest.approx([0, 0.1, 0.2, 0.3]) and acceleration.max() == pytest.approx(
        largest, rel=1e-3
    )


@pytest.mark.parametrize(
    ("header", "words"), [("time,acceleration", "name the unit"), ("time,acceleration (g)", "check the unit")]
)
def test_a_record_with_a_doubtful_unit_is_refused(tmp_path, header, words):
    (tmp_path / "blast.csv").write_text(f"{header}\n0,0\n0.1,50\n0.2,-20\n0.3,0\n")
    with pytest.raises(hydro.InputError, match=words):
        read_acceleration(tmp_path / "blast.csv")
