"""Pontoons that pass each simple check. The expected figures were computed outside this package."""

import meshio
import pytest
from manifold3d import Manifold

import hydro
from hydro.checks.motions import Resonance
from hydro.coefficients.matching import with_body
from hydro.statics.body import floating_body

pytestmark = pytest.mark.filterwarnings("ignore::hydro.HydroWarning")

HEIGHT = "loading.center_of_gravity.3"


def simulated(case, coefficients, **simulation):
    return hydro.simulate(
        with_body(coefficients, floating_body(case)), case.replace({"simulation": simulation})
    )


@pytest.mark.slow
def test_parametric_roll_in_beam_seas_is_a_danger(tubes, solved_tubes, judge):
    case = tubes.replace({HEIGHT: 1.35})
    found = judge(case, solved_tubes)
    assert found.level == found.findings["Capsize in waves"].level == "danger"
    assert found.analysis.parametric.roll.principal.height == pytest.approx(0.077, rel=0.05)
    assert "assumed" in found.findings["Parametric roll"].text
    roll = simulated(case, solved_tubes, duration=60, wave_period=1.45)["roll_deg"]
    assert abs(roll).max() > found.analysis.own_motions.max_gz_angle_deg["roll"]


@pytest.mark.slow
def test_a_parametric_roll_that_stays_small_is_a_caution_and_is_not_called_safe(tubes, solved_tubes, judge):
    case = tubes.replace({HEIGHT: 1.35, "motions.wave_height": 0.082})
    found = judge(case, solved_tubes)
    assert not found.analysis.parametric.stable
    assert found.level == "caution" and "gives only the onset" in found.findings["Parametric roll"].text
    assert found.findings["Capsize in waves"].level != "danger" and found.headline.startswith("Caution")
    assert abs(simulated(case, solved_tubes, duration=100, wave_period=1.45)["roll_deg"]).max() < 10


@pytest.mark.usefixtures("without_thresholds")
def test_wind_and_waves_that_each_pass_are_a_danger_together(tubes, solved_tubes, judge):
    wind = {"moment": 4400, "gust_factor": 1}
    case = tubes.replace({HEIGHT: 1.2, "stability.wind": wind, "motions.wave_height": 0.2})
    found = judge(case, solved_tubes)
    assert found.analysis.stability.passed and found.checks(Resonance)[0].level != "danger"
    assert found.findings["Capsize in waves"].level == "danger"
    assert found.analysis.stability.heeling[0].steady_heel_deg == pytest.approx(9.1, abs=0.1)
    sudden = {"wave_period": 2.7, "heeling_moment": 4400, "heeling_time": 16.3}
    assert "capsize_time" in simulated(case, solved_tubes, duration=40, **sudden).attrs


@pytest.mark.slow
def test_mirror_images_get_the_same_verdict_whatever_headings_are_listed(tubes, judge):
    listed = tubes.replace({"waves.headings_deg": [90], "stability.wind": {"moment": 3000}})
    port, starboard = (judge(listed.replace({"loading.center_of_gravity": [0, y, 0.9]})) for y in (0.1, -0.1))
    assert port.headline == starboard.headline
    for found in (port, starboard):
        assert found.analysis.own_motions.dynamic_factor["roll"].computed.largest_angle_deg == pytest.approx(
            14.9, abs=0.3
        )
        assert found.analysis.own_motions.natural_frequency["roll"].omega == pytest.approx(2.8, abs=0.15)
    for key, utilisation in port.used.items():
        assert utilisation.used == pytest.approx(starboard.used[key].used, rel=5e-3)


@pytest.mark.usefixtures("without_thresholds")
@pytest.mark.slow
def test_the_deck_edge_is_judged_against_the_wave(tubes, judge):
    found = judge(tubes.replace({"loading.mass": 5900, "motions.wave_height": 0.28}))
    deck = found.used["wave", "the deck edge"]
    assert deck.used * deck.room > 0.29 and deck.room == pytest.approx(0.227, abs=1e-3)
    assert "water comes on deck" in found.findings["Deck edge in waves"].text
    assert not found.headline.startswith("Safe")


@pytest.mark.parametrize("stiffness", [2000, 5000])
@pytest.mark.usefixtures("without_thresholds")
def test_a_moorings_resonance_is_found_and_its_damping_asked_for(tubes, solved_tubes, judge, stiffness):
    mooring = {"stiffness": [stiffness, stiffness, 0, 0, 0, 5000], "point": [0, 0, 0.8]}
    found = judge(tubes.replace({"motions.mooring": mooring}), solved_tubes)
    sway = found.analysis.own_motions.mooring_resonance["sway"].omega
    added = solved_tubes.added_mass.sel(radiating_dof="Sway", influenced_dof="Sway").interp(omega=sway)
    assert sway == pytest.approx((stiffness / (4371.07 + float(added))) ** 0.5, rel=0.02)
    assert "motions.damping.sway" in found.findings["Mooring resonances"].text
    roll = found.analysis.own_motions.dynamic_factor["roll"].computed
    assert (roll.peak_omega, roll.largest_angle_omega) == pytest.approx((sway, sway), rel=0.01)


@pytest.mark.slow
@pytest.mark.usefixtures("without_thresholds")
def test_the_winds_sea_follows_the_fetch_law_of_jonswap(tubes, solved_tubes, judge):
    case = tubes.replace({"motions.sea": {"wind_speed": 20, "fetch": 900}})
    found, fetch = judge(case, solved_tubes), 9.81 * 900 / 20**2
    height = found.analysis.own_motions.random.significant_height
    assert height == pytest.approx(0.0016 * fetch**0.5 * 20**2 / 9.81, rel=0.02)
    assert any("the wind's sea" in each.text for each in found.findings.values())


@pytest.mark.usefixtures("without_thresholds")
@pytest.mark.slow
def test_an_open_boat_is_lost_where_a_closed_one_only_gets_wet(tmp_path, judge):
    shell = Manifold.cube((4, 2, 0.6)) - Manifold.cube((3.9, 1.9, 0.6)).translate((0.05, 0.05, 0.05))
    shell = shell.translate((-2, -1, 0)).to_mesh64()
    meshio.write_points_cells(tmp_path / "punt.stl", shell.vert_properties, [("triangle", shell.tri_verts)])
    closed = hydro.Case(
        hull={"type": "box", "length": 4, "width": 2, "height": 0.6},
        loading={"mass": 3200, "center_of_gravity": [0, 0, 0.3], "radii_of_gyration": [0.6, 1.1, 1.2]},
        motions={"wave_height": 0.25, "damping": {"roll": {"ratio": 0.1}}},
        solver={"tolerance": 0.5},
    )
    boat = judge(closed.replace({"hull": {"type": "mesh", "path": str(tmp_path / "punt.stl")}}))
    assert boat.findings["Downflooding in waves"].level == "danger"
    assert judge(closed).findings["Deck edge in waves"].level == "caution"


@pytest.mark.slow
@pytest.mark.usefixtures("without_thresholds")
def test_a_box_that_stiffens_as_it_heels_gets_the_gust_at_its_heeled_resonance(judge):
    ratios = {"heave": 0.067, "roll": 0.037, "pitch": 0.094}
    case = hydro.Case(
        hull={"type": "box", "length": 5.597, "width": 2.883, "height": 1.537},
        loading={"mass": 11583, "center_of_gravity": [0, 0, 0.688], "radii_of_gyration": [1.1, 1.67, 1.89]},
        stability={"wind": {"moment": 26125}},
        motions={"wave_height": 0.158, "damping": {mode: {"ratio": each} for mode, each in ratios.items()}},
        solver={"tolerance": 0.5},
    )
    found = judge(case)
    assert found.findings["Capsize in waves"].level == "danger"
    gusts = ({"gust_time": 50 + step / 2, "duration": 65} for step in range(6))
    runs = (
        simulated(case, found.analysis.own_coefficients, wave_period=2.95, loads_towards_deg=270, **gust)
        for gust in gusts
    )
    assert any("capsize_time" in run.attrs for run in runs)


@pytest.mark.usefixtures("without_thresholds")
@pytest.mark.slow
def test_a_parametric_roll_is_simulated_with_the_loads_though_pitch_is_the_larger_motion(judge):
    ratios = {"heave": 0.024, "roll": 0.075, "pitch": 0.049}
    case = hydro.Case(
        hull={"type": "box", "length": 4.104, "width": 2.178, "height": 1.154},
        loading={"mass": 3399, "center_of_gravity": [0, 0, 1.083], "radii_of_gyration": [0.673, 1.24, 1.29]},
        water={"depth": 3.76},
        waves={"headings_deg": [270]},
        stability={
            "wind": {"moment": 990},
            "people": {"count": 1, "mass": 17.5, "position": [0.2, -0.87, 2.15]},
        },
        motions={"wave_height": 0.186, "damping": {mode: {"ratio": each} for mode, each in ratios.items()}},
        solver={"tolerance": 0.5},
    )
    found = judge(case)
    assert found.findings["Capsize in waves"].level == "danger"
    gusts = ({"gust_time": 90 + step / 2, "duration": 115} for step in range(8))
    waves = {"wave_period": 2.05, "heading_deg": 270, "loads_towards_deg": 270}
    assert any(
        "capsize_time" in simulated(case, found.analysis.own_coefficients, **waves, **gust).attrs
        for gust in gusts
    )


@pytest.mark.usefixtures("without_thresholds")
@pytest.mark.slow
def test_the_range_of_a_probability_holds_the_share_of_long_storms_that_capsize(judge):
    """The validation counted 10 of 400 storms. Groups of waves alone give 0.1 %, and at most 1.5 %."""
    case = hydro.Case(
        hull={"type": "box", "length": 5, "width": 2.4, "height": 1},
        loading={"mass": 6000, "center_of_gravity": [0, 0, 1.01], "radii_of_gyration": [0.85, 1.4, 1.5]},
        solver={"tolerance": 0.3},
        motions={
            "damping": {mode: {"ratio": 0.02} for mode in ("heave", "roll", "pitch")},
            "sea": {"significant_height": 0.74, "peak_period": 4.6, "duration": 300},
        },
    )
    probability = judge(case).used["sea", "capsize"].probability
    assert probability.low < 10 / 400 < probability.high
