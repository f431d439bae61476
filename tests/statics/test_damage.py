"""Compartments, foam, cubes and leak water. The expected values are those of upright walls, by hand."""

import math

import meshio
import numpy as np
import pytest
from manifold3d import Manifold
from pytest import approx
from scipy.optimize import brentq

import hydro
from hydro.statics.flooding import Flooding, in_words

pytestmark = pytest.mark.filterwarnings("ignore:.*United pieces")

BOX = {"type": "box", "length": 6, "width": 3, "height": 1}
PLAN = ["#" * 10] * 3 + ["####..####"] * 2 + ["#" * 10] * 3
CUBES = {"type": "cubes", "size": [0.5, 0.5, 0.4], "plan": PLAN}
SQUARES = [
    (-2.5 + place / 2, -2 + place / 2, 1.5 - row / 2, 2 - row / 2)
    for row, signs in enumerate(PLAN)
    for place, sign in enumerate(signs)
    if sign == "#"
]
MOONPOOL = [(-3, 3, 0.6, 1.8), (-3, 3, -1.8, -0.6), (-3, -0.6, -0.6, 0.6), (0.6, 3, -0.6, 0.6)]


def case_of(hull, mass=6000, center=(0, 0, 0.7), **stability):
    return hydro.Case(hull=hull, loading={"mass": mass, "center_of_gravity": center}, stability=stability)


def mesh_of(path, rectangles, height, *, bottoms=None):
    """Boxes that touch, each as a closed piece. STL keeps only single precision."""
    triangles = []
    for (x0, x1, y0, y1), z in zip(rectangles, bottoms or [0] * len(rectangles), strict=True):
        box = Manifold.cube((x1 - x0, y1 - y0, height)).translate((x0, y0, z)).to_mesh64()
        triangles.append(np.array(box.vert_properties)[np.array(box.tri_verts)])
    points = np.concatenate(triangles).reshape(-1, 3).astype(np.float32)
    meshio.write_points_cells(path, points, [("triangle", np.arange(len(points)).reshape(-1, 3))])
    return {"type": "mesh", "path": str(path), "up": "z"}


def waterplane(rectangles, shares, volume, center):
    """The plane z = t + a·x + b·y that floats upright walls on those rectangles, each with its share."""
    moments = np.zeros((3, 3))
    for (x0, x1, y0, y1), share in zip(rectangles, shares, strict=True):
        middle = np.array([1, (x0 + x1) / 2, (y0 + y1) / 2])
        own = np.diag([0, (x1 - x0) ** 2, (y1 - y0) ** 2]) / 12
        moments += share * (x1 - x0) * (y1 - y0) * (np.outer(middle, middle) + own)
    plane = np.zeros(3)
    for _ in range(200):
        rise = center[2] - plane @ moments @ plane / (2 * volume)
        plane = np.linalg.solve(moments, volume * np.array([1, *(center[:2] + rise * plane[1:])]))
    return plane


def assert_floats_at(flooding, plane, corners):
    heights = (np.array(corners) @ [-plane[1], -plane[2], 1] - plane[0]) / math.hypot(1, *plane[1:])
    assert flooding.freeboard == approx(heights.min(), abs=2e-6)
    assert flooding.slope_deg == approx(math.degrees(math.atan(math.hypot(*plane[1:]))), abs=1e-4)


def corners(x, y, z):
    return [(x, y, z), (x, -y, z), (-x, y, z), (-x, -y, z)]


@pytest.mark.parametrize("permeability", [1, 0.6, 0.05])
def test_a_corner_compartment_loses_its_permeable_share(permeability):
    hull = BOX | {"bulkheads": {"x": [2], "y": [0.5]}, "permeability": permeability}
    center = np.array([-0.1, 0.03, 0.7])
    floodings = hydro.stability(case_of(hull, center=center.tolist())).flooding
    assert [each.position[:2].tolist() for each in floodings] == [
        [-0.5, -0.5],
        [-0.5, 1],
        [2.5, -0.5],
        [2.5, 1],
    ]
    plane = waterplane([(-3, 3, -1.5, 1.5), (2, 3, 0.5, 1.5)], [1, -permeability], 6, center)
    assert_floats_at(floodings[3], plane, corners(3, 1.5, 1))
    assert floodings[3].reserve_buoyancy == approx((18 - permeability) / 6 - 1)


def test_a_tube_full_of_foam_floats_on_the_rest_of_its_circle():
    hull = {"type": "tubes", "count": 3, "radius": 0.5, "length": 4, "span": 2.4, "permeability": 0.3}
    middle = hydro.stability(case_of(hull, 3000, (0, 0, 0.8))).flooding[1]
    angle = brentq(lambda angle: 2.7 * 4 * 0.25 * (angle - math.sin(angle)) / 2 - 3, 0, 2 * math.pi)
    assert middle.freeboard == approx(0.5 + 0.5 * math.cos(angle / 2), abs=1e-4)


def test_one_float_with_foam_survives():
    result = hydro.stability(case_of(BOX | {"permeability": 0.25}, survive_flooding=True))
    assert result.passed and result.flooding[0].freeboard == approx(1 - 6 / (0.75 * 18))
    assert not hydro.stability(case_of(BOX | {"permeability": 0.7}, survive_flooding=True)).passed


def test_planes_divide_any_shape():
    ball = case_of({"type": "sphere", "radius": 1, "bulkheads": {"z": [0.5]}}, 2000, (0, 0, 0.3))
    cap = math.pi * 0.5**2 * (3 - 0.5) / 3
    volumes = [2 * (each.reserve_buoyancy + 1) for each in hydro.stability(ball).flooding]
    assert volumes == approx([4 * math.pi / 3 - cap, cap], rel=1e-3)


@pytest.mark.parametrize("name", ["moonpool.obj", "moonpool.stl"])
def test_a_mesh_has_bulkheads_and_its_moonpool_parts_two_compartments(name, tmp_path):
    hull = mesh_of(tmp_path / name, MOONPOOL, 1) | {"bulkheads": {"x": [-0.6, 0.6]}}
    floodings = hydro.stability(case_of(hull, 9000, (0, 0, 0.95))).flooding
    assert [each.position[:2].round(5).tolist() for each in floodings] == [
        [-1.8, 0],
        [0, -1.2],
        [0, 1.2],
        [1.8, 0],
    ]
    plane = waterplane([*MOONPOOL, (-0.6, 0.6, 0.6, 1.8)], [1, 1, 1, 1, -1], 9, np.array([0, 0, 0.95]))
    assert_floats_at(floodings[2], plane, corners(3, 1.8, 1))


@pytest.mark.slow
def test_each_of_76_cubes_floods_by_itself(tmp_path):
    center = np.array([0.2, -0.1, 0.75])
    result = hydro.stability(case_of(CUBES, 2600, center.tolist(), survive_flooding=True))
    assert result.passed and [each.compartment for each in result.flooding] == list(range(1, 77))
    for number, flooding in enumerate(result.flooding):
        plane = waterplane(SQUARES, np.arange(76) != number, 2.6, center)
        assert_floats_at(flooding, plane, corners(2.5, 2, 0.4))
    pieces = mesh_of(tmp_path / "cubes.obj", SQUARES, 0.4)
    assert len(hydro.stability(case_of(pieces, 2600, center.tolist())).flooding) == 1
    floodings = hydro.stability(case_of(pieces | {"watertight_pieces": True}, 2600, center.tolist())).flooding
    assert sorted(each.freeboard for each in floodings) == approx(
        sorted(each.freeboard for each in result.flooding)
    )


def test_two_rafts_in_two_layers_are_numbered_as_the_plan_is_read():
    hull = CUBES | {"plan": "\n  # # #\n  . . .\n  # # .\n", "layers": 2}
    floodings = hydro.stability(case_of(hull, 300, (-0.1, 0.1, 0.3))).flooding
    places = {each.compartment: each.position.tolist() for each in floodings}
    assert [places[1], places[5], places[6]] == [[-0.5, 0.5, 0.6], [0, -0.5, 0.6], [-0.5, 0.5, 0.2]]
    steel = [{"shape": "hull", "wall_thickness": 0.007, "density": 950}]
    mass = hydro.Case(hull=hull, loading={"items": steel}).loading.totals().mass
    assert mass == approx(10 * 950 * (0.1 - 0.486**2 * 0.386))


@pytest.mark.slow
def test_a_full_raft_of_cubes_has_the_forces_and_the_motion_of_a_box():
    tables = {
        "loading": {"mass": 1500, "center_of_gravity": [0, 0, 0.4], "radii_of_gyration": [0.6, 0.9, 1]},
        "waves": {"omega": {"start": 0.5, "stop": 8, "count": 12}},
        "solver": {"tolerance": 0.5},
        "simulation": {"duration": 2, "initial_roll_deg": 5},
    }
    raft = hydro.Case(hull={"type": "cubes", "size": [0.5, 0.5, 0.4], "count": [6, 4], "layers": 2}, **tables)
    box = hydro.Case(hull={"type": "box", "length": 3, "width": 2, "height": 0.8}, **tables)
    ours, theirs = hydro.solve(raft), hydro.solve(box)
    for name in ("added_mass", "radiation_damping", "excitation_force"):
        assert float(abs(ours[name] - theirs[name]).max()) < 0.02 * float(abs(theirs[name]).max())
    roll = hydro.simulate(ours, raft)["roll_deg"].values
    assert roll.min() < -1 and roll == approx(hydro.simulate(theirs, box)["roll_deg"].values, abs=0.1)


@pytest.mark.parametrize(
    ("hull", "message"),
    [
        (CUBES | {"plan": ["##", "#"]}, "row 2 has 1 places"),
        (CUBES | {"plan": ["#x"]}, "row 1 has 'x'"),
        (CUBES | {"plan": ["#.", ".#"]}, "only at a corner"),
        (CUBES | {"plan": [".."]}, "has no cube"),
        (CUBES | {"plan": []}, "has no cube"),
        (CUBES | {"count": [2, 2]}, "give either plan"),
        (CUBES | {"layers": 100}, "7600 cubes"),
        (CUBES | {"compartments": 2}, "one compartment already"),
        (CUBES | {"bulkheads": {"x": [0]}}, "one compartment already"),
        (BOX | {"bulkheads": {"x": [1500]}}, "plane at 1500 m goes through no float"),
        (BOX | {"bulkheads": {"z": [1]}}, "goes through no float"),
        (BOX | {"permeability": 95}, "for 95 % give 0.95"),
        ({"type": "sphere", "radius": 2, "compartments": 2}, "divide this shape by planes"),
    ],
)
def test_bad_compartments_are_refused(hull, message):
    with pytest.raises(hydro.InputError, match=message):
        hydro.hydrostatics(case_of(hull))


def test_air_between_the_pieces_of_a_mesh_is_not_taken_for_watertight(tmp_path):
    ring = [(-3, 3, 1.4, 1.5), (-3, 3, -1.5, -1.4), (-3, -2.9, -1.4, 1.4), (2.9, 3, -1.4, 1.4)]
    plates = [(-3, 3, -1.5, 1.5)] * 2
    hull = mesh_of(tmp_path / "plates.obj", ring + plates, 0.4, bottoms=[0.3] * 4 + [0, 0.6])
    with pytest.raises(hydro.InputError, match="lie in none of its pieces"):
        hydro.hydrostatics(case_of(hull | {"watertight_pieces": True}))


def test_flooded_parts_are_named_together():
    def named(*parts, **keys):
        floodings = [
            Flooding(n, np.zeros(3), "sinks", -1, compartment=c, body=b, **keys) for n, c, b in parts
        ]
        return in_words(floodings, " or ")

    assert named((1, None, "pump"), (3, None, "pump")) == "float 1 or 3 of pump"
    assert named((1, None, "pump"), (2, None, "walk")) == "float 1 of pump, or float 2 of walk"
    assert named((2, 1, ""), (2, 4, ""), part="compartment") == "compartment 1 or 4 of float 2"
    assert (
        named(*((1, c, "") for c in range(1, 21)), part="cube") == "cube 1, 2, 3, 4, 5, 6 or any of 14 more"
    )


@pytest.mark.parametrize("permeability", [1, 0.8])
def test_leak_water_lists_a_box_to_its_limit_of_heel(permeability):
    """Both waterplanes stay between upright walls. The water in the side tank runs to the low side too."""
    hull = BOX | {"height": 1.5, "bulkheads": {"y": [-0.5, 0.7]}, "permeability": permeability}
    leak = hydro.stability(case_of(hull, 9000, max_heel_deg=6, leak_water=True)).leak
    slope = math.tan(math.radians(6))

    def moment(volume, breadth=0.8, arm=1.1):
        def lever(volume, area, inertia):  # times the volume
            return inertia * slope + slope * (volume**2 / area + inertia * slope**2) / 2

        inside = lever(volume, permeability * 6 * breadth, permeability * 6 * breadth**3 / 12)
        return lever(9 + volume, 18, 6 * 27 / 12) - 9 * 0.7 * slope - inside - arm * volume

    exact = brentq(moment, 0.1, 3)
    assert 0.995 * exact <= leak.volume <= exact
    assert (leak.compartment, leak.criterion) == ("compartment 3 of float 1", "Heel, at rest")
    assert leak.fill == approx(leak.volume / (permeability * 6 * 0.8 * 1.5))


def test_a_film_of_water_has_the_whole_free_surface_although_more_water_would_pass():
    hull = BOX | {"height": 2, "bulkheads": {"x": [-1, 1]}}
    # GM is 1/6 + 2.25 - 0.7 = 1.717 m when dry, and a film in a third of the length takes 0.75 m of it.
    assert hydro.stability(case_of(hull, min_gm=0.97, leak_water=True)).leak.volume == 0
    assert hydro.stability(case_of(hull, min_gm=0.9, leak_water=True)).leak.volume > 0


@pytest.mark.slow
def test_leak_water_in_a_tube_uses_up_its_reserve():
    hull = {"type": "tubes", "count": 1, "radius": 0.5, "length": 6, "permeability": 0.5}
    leak = hydro.stability(
        case_of(hull, 500 * math.pi * 1.5, (0, 0, 0.1), min_reserve_buoyancy=0.8, leak_water=True)
    ).leak
    assert leak.volume == approx(math.pi * 1.5 * (1 / 1.8 - 0.5), rel=0.006)
    assert leak.criterion.startswith("Reserve buoyancy")


def test_leak_water_is_none_or_zero_at_the_two_ends():
    raft = {"type": "cubes", "size": [1, 1, 0.5], "count": [4, 3]}
    assert hydro.stability(case_of(raft, 1500, leak_water=True)).leak.volume is None
    failing = hydro.stability(case_of(raft, 1500, min_freeboard=0.45, leak_water=True)).leak
    assert (failing.volume, failing.compartment, failing.criterion) == (0, "", "Freeboard, at rest")
    assert hydro.stability(case_of(raft, 1500)).leak is None


def test_each_loading_condition_has_its_own_leak_water(cli, tmp_path):
    """At the least freeboard the box displaces 9 t."""
    path = tmp_path / "case.toml"
    path.write_text(
        'hull = { type = "box", length = 6, width = 3, height = 1, permeability = 0.2 }\n'
        "loading = { mass = 6000, center_of_gravity = [0, 0, 0.5] }\n"
        "stability = { min_freeboard = 0.5, leak_water = true }\n"
        'conditions = [{ name = "laden", items = [{ mass = 2000, position = [0, 0, 1] }] }]'
    )
    result = cli("stability", path, "--json").json()
    assert [each["leak"]["volume"] for each in result["conditions"]] == approx([3, 1], rel=0.006)
    assert sum("litres in float 1 fail a criterion" in each["text"] for each in result["findings"]) == 2
