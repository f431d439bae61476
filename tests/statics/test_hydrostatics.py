from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.linalg import eigvals
from scipy.optimize import fsolve
from scipy.spatial.transform import Rotation

import hydro
from hydro.checks.at_rest import hydrostatics_checks
from hydro.coefficients.setup import Setup
from hydro.geometry.pose import Placement, Pose
from hydro.mechanics.equilibrium import PLACE, frames_of
from hydro.report.finding import worded
from hydro.statics.body import floating_body
from hydro.statics.condition import place_of


def words(result):
    return " ".join(finding.text for finding in worded(hydrostatics_checks(result)))


def test_reference_pontoon_matches_the_circular_segments(reference):
    result = hydro.hydrostatics(reference)
    assert result.volume == approx(4.37107, rel=1e-10)
    assert result.draft == approx(0.443037, rel=1e-4)
    assert result.freeboard == approx(0.8 - 0.443037, abs=1e-4)
    assert result.waterplane_area == approx(12.168946, rel=1e-4)
    assert result.center_of_buoyancy == approx([0, 0, 0.253240], rel=1e-4)
    assert result.bm_transverse == approx(1.650106, rel=1e-4)
    assert result.bm_longitudinal == approx(6.034264, rel=1e-4)
    assert result.gm_transverse == approx(1.313746, rel=1e-4)
    assert result.reserve_buoyancy == approx(0.759436, rel=1e-4)
    assert (result.heel_deg, result.trim_deg) == (0, 0)


def test_example_is_the_papers_mass_and_floats_level(examples):
    result = hydro.hydrostatics(hydro.load_case(examples / "pontoon.toml"))
    assert result.mass == approx(4371.07, abs=1e-9)
    assert (result.heel_deg, result.trim_deg) == (0, 0)


def test_box_stiffness(box):
    result = hydro.hydrostatics(box())
    assert (result.volume, result.bm_transverse, result.bm_longitudinal) == approx((8, 1 / 3, 4 / 3))
    weight = 8000 * 9.81
    expected = np.diag([0, 0, 78_480, weight * (5 / 6 - 0.6), weight * (11 / 6 - 0.6), 0])
    np.testing.assert_allclose(result.stiffness, expected, rtol=1e-12)


@given(st.floats(-0.1, 0.1), st.floats(-0.04, 0.04), st.floats(0.1, 0.6))
@settings(max_examples=25)
def test_list_and_trim_of_a_wall_sided_box(box, x, y, z):
    def buoyancy(slopes):
        shift = slopes * [4**2 / 12, 2**2 / 12]
        return np.array([*shift, 0.5 + shift @ slopes / 2])

    def imbalance(slopes):
        arm = np.array([x, y, z]) - buoyancy(slopes)
        return arm[:2] + slopes * arm[2]

    slopes = fsolve(imbalance, [0, 0], full_output=True)[0]
    result = hydro.hydrostatics(box((x, y, z)))
    assert result.center_of_buoyancy == approx(buoyancy(slopes), abs=2e-6)
    assert np.radians(result.heel_deg) == approx(-np.arctan(slopes[1]), abs=2e-6)
    assert np.radians(result.trim_deg) == approx(np.arctan(slopes[0] / np.hypot(1, slopes[1])), abs=2e-6)


@pytest.mark.parametrize("gm", [-1e-4, -0.01, -0.1])
def test_negative_gm_gives_the_angle_of_loll_in_words(box, gm):
    result = hydro.hydrostatics(box((0, 0, 5 / 6 - gm)))
    loll = np.arctan(np.sqrt(-2 * gm * 3))
    assert result.gm_transverse == approx(gm)
    assert result.heel_deg == approx(np.degrees(loll), abs=1e-3)
    assert result.gm_at_rest == approx(-2 * gm / np.cos(loll), rel=1e-4)
    assert f"lolls with {np.degrees(loll):.1f}° of heel" in words(result)


def test_a_box_that_is_weak_along_its_length_lolls_in_trim(box):
    result = hydro.hydrostatics(box((0, 0, 5 / 6 + 0.01), size=(2, 4, 2)))
    assert (result.heel_deg, result.trim_deg) == approx((0, np.degrees(np.arctan(np.sqrt(0.06)))))


def test_a_top_heavy_pontoon_capsizes_and_says_so(reference):
    case = reference.replace({"loading.center_of_gravity": [0, 0, 2.5]})
    result = hydro.hydrostatics(case)
    assert result.capsized and abs(result.heel_deg) == approx(180)
    assert "capsizes in still water" in words(result)
    with pytest.warns(hydro.HydroWarning, match="capsizes"):
        Setup.of(case)


def test_stiffness_is_the_derivative_of_the_forces_on_a_listed_hull(reference):
    point = np.array([0.7, -0.4, 0.3])
    changes = {"loading.center_of_gravity": [0.2, 0.1, 0.6], "solver.reference_point": point}
    case = reference.replace(changes | {"loading.tanks": [{"size": [2, 1, 0.5]}]})
    condition, rest = floating_body(case).condition, floating_body(case).rest

    def tilted(rotation, sinkage):
        place = np.zeros((), PLACE)
        place["rotation"], place["position"] = rotation, (0, 0, -sinkage)
        return place

    def forces(motion):
        turn = Rotation.from_rotvec(motion[3:]).as_matrix()
        origin = turn @ (rest.pose.to_water([0, 0, 0]) - point) + point + motion[:3]
        state = replace(rest, place=tilted(turn @ rest.pose.rotation, -origin[2]))
        lift, weight = np.array([0, 0, 9810 * state.immersion.volume]), np.array([0, 0, -condition.weight])
        arms = np.array([state.immersion.centroid, state.center_of_gravity]) + origin * [1, 1, 0]
        return np.concatenate([lift + weight, np.cross(arms - point - motion[:3], [lift, weight]).sum(0)])

    derivative = np.transpose([forces(-step) - forces(step) for step in 1e-6 * np.eye(6)]) / 2e-6
    assert abs(derivative[3, 4]) > 1000
    np.testing.assert_allclose(floating_body(case).stiffness, derivative, atol=0.5)


def test_the_reference_point_changes_no_natural_frequency(examples):
    case = hydro.load_case(examples / "pontoon.toml").replace({"loading.items.5.position": [1, 0.4, 1.2]})
    bodies = [floating_body(case.replace({"solver.reference_point": p})) for p in ([0, 0, 0], [3, -2, 5])]
    first, moved = (np.sort(eigvals(body.stiffness, body.inertia).real)[3:] for body in bodies)
    assert first.min() > 1
    assert moved == approx(first, rel=1e-8)


def test_inertia_turns_with_the_hull(box):
    points = np.array([[1, 0, 0.2], [-1, 0.3, 0.5], [0.2, -0.5, 0.9], [0, 0.1, 0.1]])
    items = [{"mass": 2000, "position": point.tolist()} for point in points]
    body = floating_body(box(solver={"reference_point": [1, 2, 3]}).replace({"loading": {"items": items}}))
    motion = np.array([0.3, -0.2, 0.5, 0.7, 0.4, -0.6])
    speeds = motion[:3] + np.cross(motion[3:], body.pose.to_water(points) - [1, 2, 3])
    assert abs(body.pose.heel) > 0.01
    assert motion @ body.inertia @ motion == approx(2000 * np.sum(speeds**2))


def test_free_surface_loss_is_the_tanks_second_moment(box):
    tanks = [{"size": [1.5, 1.2, 1], "density": 850}, {"size": [1, 1, 1], "fill": 1}]
    result = hydro.hydrostatics(box(tanks=tanks))
    assert result.free_surface_transverse == approx(850 * 1.5 * 1.2**3 / 12 / 8000)
    assert result.free_surface_longitudinal == approx(850 * 1.2 * 1.5**3 / 12 / 8000)
    assert result.gm_transverse == approx(5 / 6 - 0.6 - result.free_surface_transverse)


def test_restoring_force_wet_dry_and_submerged(box):
    condition = floating_body(box()).condition
    weight = 8000 * 9.81

    def restoring(pose):
        place = place_of(pose, Placement(), condition.center_of_gravity)
        forces = condition.system.at(frames_of(place[None])).forces
        return forces[2], forces[3:5]

    for sinkage, lift, lever in ((-5, -weight, 0), (5, weight, 2 * 0.4 * np.sin(0.3))):
        force, moments = restoring(Pose(sinkage, 0.3))
        assert (force, *moments) == approx((lift, -weight * lever, 0), abs=1e-6)
    force, moments = restoring(Pose(np.cos(0.3), 0.3))
    lever = np.sin(0.3) * (5 / 6 - 0.6 + np.tan(0.3) ** 2 / 6)
    assert (force, *moments) == approx((0, -weight * lever, 0), abs=1e-6)


def test_hydrostatic_table_of_a_box(box):
    drafts = np.array([0.25, 1, 2])
    table = hydro.hydrostatic_table(box(), drafts)
    assert table.mass == approx(8000 * drafts)
    assert table.waterplane_area == approx(8)
    assert table.km_transverse == approx(drafts / 2 + 4 / (12 * drafts))
    assert table.km_longitudinal == approx(drafts / 2 + 16 / (12 * drafts))
    with pytest.raises(hydro.InputError, match=r"drafts holds 2\.5"):
        hydro.hydrostatic_table(box(), [1, 2.5])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"loading.mass": 16_250}, "sinks.* 250 kg more than the 16000 kg"),
        ({"loading.mass": 16_000}, "fully submerged"),
        ({"loading.mass": 0.8}, "almost no draft"),
        ({"water.depth": 0.9}, r"water\.depth: .*aground"),
        ({"water.depth": 1}, "aground"),
        ({"water.depth": 1.1, "loading.center_of_gravity": [0, 0.05, 0.6]}, "aground"),
        ({"water.depth": 3, "sump": {"length": 4, "width": 8}}, r"sump\.length: .*touches"),
        ({"water.depth": 3, "sump": {"length": 9, "width": 8, "position": [0, -3.1]}}, r"sump\.width"),
        ({"water.depth": 3, "sump": {"length": 9, "width": 3, "angle_deg": 90}}, r"sump\.width"),
    ],
)
def test_refusals(box, changes, message):
    with pytest.raises(hydro.InputError, match=message):
        floating_body(box().replace(changes))


def test_a_turned_hull_may_lie_close_to_the_wall(box):
    sump = {"length": 2.02, "width": 4.02, "angle_deg": 90}
    assert floating_body(box(water={"depth": 1.01}, sump=sump)).draft == approx(1)


def test_a_mass_in_tonnes_is_questioned(box):
    with pytest.warns(hydro.HydroWarning, match="mass in kg"):
        hydro.hydrostatics(box((0, 0, 0.1)).replace({"loading.mass": 8}))


def test_a_listed_box_keeps_its_mean_draft_and_gives_each_corner_its_freeboard(box):
    result = hydro.hydrostatics(box((0.1, 0.03, 0.6)))
    assert result.mean_draft == approx(1) and result.draft > 1.1
    assert result.corners.tolist() == [[2, 1, 2], [2, -1, 2], [-2, -1, 2], [-2, 1, 2]]
    # Between upright walls the water stands at z = 1 + a·x + b·y, and B lies on the vertical through G.
    a = b = 0.0
    for _ in range(100):
        rise = 0.6 - (0.5 + (a * a * 4 / 3 + b * b / 3) / 2)
        a, b = 0.1 / (4 / 3 - rise), 0.03 / (1 / 3 - rise)
    heights = (1 - result.corners[:, :2] @ [a, b]) / np.sqrt(1 + a * a + b * b)
    assert result.corner_freeboards == approx(heights)
    assert result.freeboard == approx(heights[0])


def test_the_corners_are_those_of_the_given_deck_or_the_ends_of_the_outer_tubes(box, reference):
    result = hydro.hydrostatics(box(stability={"deck_edge": [[3, 0, 2.5], [-1, 1, 2.2]]}))
    assert result.corner_freeboards == approx([1.5, 1.2])
    hull = reference.hull
    corner = [hull.length / 2, hull.span / 2, 2 * hull.radius]
    assert np.abs(hydro.hydrostatics(reference).corners) == approx(np.array([corner] * 4), abs=1e-4)
