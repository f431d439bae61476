"""Hulls from tables of offsets: their shapes against closed forms, and the ways to write a table."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from scipy.interpolate import BSpline

import hydro
from hydro.geometry.fairing import bezier_knots, control_points
from validation.hulls import drawn_offsets, offset_tables

pytestmark = pytest.mark.filterwarnings("error::hydro.HydroWarning")
EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture
def hull_of(tmp_path):
    def make(text, **keys):
        path = tmp_path / "lines.csv"
        path.write_text(text.replace(" / ", "\n"), encoding="utf-8")
        return hydro.Case(hull={"type": "offsets", "path": path, **keys}, loading=LIGHT).hull

    return make


LIGHT = {"mass": 1000, "center_of_gravity": [0, 0, 0.1]}


def volume_of(hull):
    return sum(mesh.volume for mesh in hull.floats())


def test_wigley_from_11_by_6_offsets_is_within_one_per_cent_of_its_surface(tmp_path):
    hulls = offset_tables.wigley_table(tmp_path / "wigley.csv", 0.0), offset_tables.Parabolic()
    ours, exact = (offset_tables.case_of(hull, [3.0, 6.0], 0.01) for hull in hulls)
    assert hydro.hydrostatics(ours).volume == pytest.approx(4 / 9 * 3 * 0.3 * 0.1875, rel=1e-3)
    assert max(offset_tables.static_differences(ours, exact).values()) < 2e-3
    assert max(offset_tables.coefficient_differences(ours, exact).values()) < 0.01


def test_a_chine_between_two_waterlines_is_found(tmp_path):
    differences = offset_tables.chine_differences(offset_tables.chine_table(tmp_path / "chine.csv"))
    assert max(differences.values()) < 1e-3


# One prism, 6 m long: a V bottom up to the chine at y = 1 m and z = 0.4 m, and upright sides up to 1.2 m.
PRISMS = {
    "stations down": "x,0,0.4,0.8,1.2 / 0,0,1,1,1 / 3,0,1,1,1 / 6,0,1,1,1",
    "waterlines down, from the deck": "z \\ x,0,3,6 / 1.2,1,1,1 / 0.8,1,1,1 / 0.4,1,1,1 / 0,0,0,0",
    "from the bow": "Station,Baseline,WL 0.4,WL 0.8,WL 1.2 / 6,0,1,1,1 / 3,0,1,1,1 / 0,0,1,1,1",
    "decimal commas": "Шпангоут, м;ВЛ 0;ВЛ 0,4;ВЛ 1,2 / 0;0;1,0;1,0 / 6;0;1,0;1,0",
    "a title with the unit": (
        "Boat 6 m / Half-breadths in mm / ,,, / x,0,400,1200 / 0,0,1000,1000 / 6000,0,1000,1000"
    ),
    "a unit in each label": "Offsets (cm) / x (m),z=0 mm,z=400 mm,z=1200 mm / 0,0,100,100 / 6,0,100,100",
    "numbers and distances": "Station,x (m),0 WL,0.4 WL,1.2 WL / AP,0,0,1,1 / 1,3,0,1,1 / FP,6,0,1,1",
    "two rows of headings": "Station,0,1,2 / x (m),0,3,6 / 0,0,0,0 / 0.4,1,1,1 / 1.2,1,1,1",
    "merged headings": "x (m),Waterlines (m),, / ,0,0.4,1.2 / 0,0,1,1 / 6,0,1,1 / Drawn in March",
    "spaces": "x 0 0.4 1.2 / 0 0 1 1 / 6 0 1 1",
    "named lines": (
        "x,Keel z,WL 0.2,WL 0.6,Chine y,Chine z,Deck y,Deck z / 0,0,0.5,1,1,0.4,1,1.2 / 6,0,0.5,1,1,0.4,1,1.2"
    ),
    "named lines alone": "x,Keel z,Chine y,Chine z,Deck y,Deck z / 0,0,1,0.4,1,1.2 / 6,0,1,0.4,1,1.2",
    "named lines alone, with numbered stations": (
        "Station,x (m),Keel height,Chine half-breadth,Chine height,Sheer half-breadth,Sheer height / "
        "0,0,0,1,0.4,1,1.2 / 1,3,0,1,0.4,1,1.2 / 2,6,0,1,0.4,1,1.2"
    ),
    "named lines down": "x,0,6 / Keel z,0,0 / Chine y,1,1 / Chine z,0.4,0.4 / Deck y,1,1 / Deck z,1.2,1.2",
    "a failed formula in a column that is not needed": (
        "Station,x,WL 0,WL 0.4,WL 1.2 / #REF!,0,0,1,1 / 1,3,0,1,1 / 2,6,0,1,1"
    ),
    "points with the marks first": (
        "chine,z,y,x / ,0,0,0 / yes,0.4,1,0 / ,1.2,1,0 / ,0,0,6 / yes,0.4,1,6 / ,1.2,1,6"
    ),
    "blanks under a V": "x,-0.1,0.1,0.2,0.4,0.8,1.2,1.5 / 0,-,0.25,0.5,1,1,1,- / 6,,0.25,0.5,1,1,1,",
    "points": "x,y,z / 0,0,0 / 0,1,0.4 / 0,1,1.2 / 6,0,0 / 6,1,0.4 / 6,1,1.2",
    "points by waterline": "z;x;half-breadth / 0;0;0 / 0;6;0 / 0,4;0;1 / 0,4;6;1 / 1,2;0;1 / 1,2;6;1",
    "points round to the centre": (
        "x y z / 0 0 1.2 / 0 1 1.2 / 0 1 0.4 / 0 0 0 / 6 0 1.2 / 6 1 1.2 / 6 1 0.4 / 6 0 0"
    ),
    "points with merged cells": (
        "Station,x,Height,Half breadth,Point / ,m,mm,mm, / A,0,0,0,keel / ,,400,1000,chine / "
        ",,1200,1000,deck / B,6,0,0,keel / ,,400,1000,chine / ,,1200,1000,deck"
    ),
}


@pytest.mark.parametrize("text", PRISMS.values(), ids=PRISMS)
def test_every_layout_gives_the_same_prism(hull_of, text):
    (mesh,) = hull_of(text).floats()
    assert mesh.volume == pytest.approx(6 * (0.4 + 1.6), rel=1e-9)
    assert mesh.bounds == pytest.approx(np.array([[0, -1, 0], [6, 1, 1.2]]))


def test_numbered_stations_and_waterlines_take_their_spacing_from_the_case(hull_of):
    text = "Station,WL0,WL1,WL2,WL3 / 0,0,100,100,100 / 1,0,100,100,100 / 2,0,100,100,100"
    assert volume_of(hull_of(text, unit="cm", station_spacing=3, waterline_spacing=0.4)) == pytest.approx(12)


SHAPES = {
    "a box": ("x,0,1 / 0,1,1 / 4,1,1", 8),
    "a pointed barge": ("x,0,1 / 0,1,1 / 2,1,1 / 4,1,1 / 6,0,0", 10),
    "a scow": ("x,Keel z,Keel y,0.8,1 / 0,0.6,1,1,1 / 1,0,1,1,1 / 5,0,1,1,1 / 6,0.6,1,1,1", 12 - 1.2),
    "a raked stem on a V": ("x,0,0.5,1 / 0,0,0.5,1 / 2,0,0.5,1 / 4,0,0.5,1 / 7,,,0", 4 + 1),
    "a row for the stem": ("x,0,0.5,1 / 0,0,0.5,1 / 2,0,0.5,1 / 4,0,0.5,1 / Stem,4,5.5,7", 4 + 1),
    "a raked transom": ("Station,x,y,z / T,1,1,0 / T,0,1,1 / A,4,1,0 / A,4,1,1", 7),
    "a flat that ends under a V": (
        "x,y,z / 0,1,0 / 0,1,1 / 3,0,0 / 3,1,1 / 4,0,0 / 4,1,1 / 5,0,0 / 5,1,1",
        3 * 1.5 + 2,
    ),
    "two marked chines": ("x,0,0.2,0.6,1.2 / 0,0,0.8*,1.2*,1.3 / 5,0,0.8*,1.2*,1.3", 5 * (0.16 + 0.8 + 1.5)),
}


@pytest.mark.parametrize(("text", "volume"), SHAPES.values(), ids=SHAPES)
def test_straight_shapes_are_exact_in_statics_elements_and_panels(hull_of, text, volume):
    from hydro.geometry.clipping import clip
    from hydro.geometry.pose import Pose

    hull, pose = hull_of(text), Pose(0.7, 0.1, 0.02)
    assert volume_of(hull) == pytest.approx(volume, rel=1e-6)
    immersed = clip(pose.placed(hull.floats()[0]), axis=2).volume
    elements = hull.curved_panels(pose, 20.0).at_order(6).unfolded().hull
    assert elements.volume == pytest.approx(immersed, rel=2e-3)
    assert elements.areas.min() > 0
    assert hull.panels(pose, 4, 20.0).unfolded().hull.volume == pytest.approx(immersed, rel=5e-3)


def test_the_case_may_name_the_chines_and_a_doubtful_one_gets_a_warning(hull_of):
    text = "x,0,0.2,0.6,1.2 / 0,0,0.8,1.2,1.3 / 5,0,0.8,1.2,1.3"
    assert volume_of(hull_of(text, chines=[0.2, 0.6])) == pytest.approx(12.3)
    assert volume_of(hull_of(text, chines=[])) > 12.5
    with pytest.warns(hydro.HydroWarning, match="turns by 36° at z = 0.6 m, and is made round"):
        hull_of(text).floats()


def test_a_half_spheroid_with_blanks_under_its_keel_keeps_its_volume(hull_of):
    heights, rows = np.linspace(0, 0.5, 9), []
    for x in 3 * np.sin(np.linspace(-np.pi / 2, np.pi / 2, 13)):
        squares = 0.25 * (1 - x**2 / 9) - (0.5 - heights) ** 2
        rows.append(",".join([f"{x:.4f}", *(f"{abs(s) ** 0.5:.4f}" if s > -1e-9 else "" for s in squares)]))
    hull = hull_of(" / ".join([",".join(["x", *map(str, heights)]), *rows]))
    assert volume_of(hull) == pytest.approx(2 / 3 * np.pi * 3 * 0.25, rel=0.01)


def test_no_curve_leaves_the_range_of_its_two_points():
    random = np.random.default_rng(1)
    places, values = (
        random.uniform(0.01, 1, (9, 200)).cumsum(axis=0),
        random.choice([0, 0, 0.1, 1, 1], (9, 200)),
    )
    control = control_points(places, values)
    low, high = np.minimum(values[:-1], values[1:]), np.maximum(values[:-1], values[1:])
    for inner in (control[1::3], control[2::3]):
        assert (inner >= low - 1e-12).all() and (inner <= high + 1e-12).all()


def test_the_curvature_does_not_jump_but_a_straight_run_stays_straight():
    places = np.array([0, 0.5, 1.2, 2, 2.4, 3])
    spline = BSpline(bezier_knots(places), control_points(places, np.exp(places)), 3)
    assert spline(places[1:-1] - 1e-9, nu=2) == pytest.approx(spline(places[1:-1] + 1e-9, nu=2))
    values, run = places + np.maximum(places - 2, 0) ** 2, np.linspace(0, 2, 21)
    assert BSpline(bezier_knots(places), control_points(places, values), 3)(run) == pytest.approx(run)


def test_a_blunt_hull_is_nowhere_wider_or_deeper_than_its_table(hull_of):
    text = "x,0,0.1,0.3,1 / 0,0,0,0,0 / 0.2,0.5,0.8,0.9,0.9 / 1,0.7,0.95,1,1 / 5,0.7,0.95,1,1 / 6,0,0,0.1,0.2"
    (loft,) = hull_of(text, chines=[], knuckles=[]).lofts()
    points = loft.points(np.linspace(0, loft.bays, 301)[:, None], np.linspace(0, loft.sides, 301))
    assert np.abs(points[..., 1]).max() == pytest.approx(1, abs=1e-12)
    assert points[..., 2].min() == pytest.approx(0, abs=1e-12)


def test_the_freeboard_is_measured_to_the_lowest_point_of_the_sheer():
    case = hydro.load_case(EXAMPLES / "workboat.toml")
    held = case.replace({"support": {"type": "fixed", "draft": 0.5}})
    assert hydro.hydrostatics(held).freeboard == pytest.approx(1.03 - 0.5)


def test_a_catamaran_has_twice_the_volume_and_the_inertia_of_its_two_waterplanes(tmp_path):
    hull = offset_tables.wigley_table(tmp_path / "wigley.csv", 0.0) | {"count": 2, "span": 0.9}
    statics = hydro.hydrostatics(offset_tables.case_of(hull, [3.0]))
    volume, area = 4 / 9 * 3 * 0.3 * 0.1875, 2 / 3 * 3 * 0.3
    assert statics.volume == pytest.approx(2 * volume, rel=1e-3)
    assert statics.bm_transverse == pytest.approx((4 / 105 * 3 * 0.3**3 + area * 0.45**2) / volume, rel=1e-3)


@pytest.mark.slow
def test_a_box_from_offsets_moves_as_the_box_does(hull_of, barge):
    case = barge.replace({"simulation": {"duration": 3, "initial_roll_deg": 5}})
    ours = case.replace({"hull": hull_of("x,0,2 / -2,1,1 / 2,1,1")})
    first, second = (hydro.simulate(each)["roll_deg"].values for each in (ours, case))
    assert first == pytest.approx(second, abs=0.02)


def test_stored_coefficients_follow_the_table_when_it_moves_but_not_when_it_changes(hull_of, barge, tmp_path):
    case = barge.replace({"hull": hull_of("x,0,2 / -2,1,1 / 2,1,1")})
    coefficients = hydro.solve(case)
    stored = json.loads(coefficients.attrs["case"])["hull"]
    assert stored["sha256"] == case.hull.content_hash != ""
    moved = barge.replace({"hull": stored | {"path": shutil.copy(case.hull.path, tmp_path / "moved.csv")}})
    hydro.response(coefficients, moved)
    changed = barge.replace({"hull": hull_of("x,0,2.1 / -2,1,1 / 2,1,1")})
    with pytest.warns(hydro.HydroWarning, match="not for this case: its hull.sha256"):
        hydro.response(coefficients, changed)


REFUSED = [
    (
        "x,0,1 / 0,1,1 / 4,1,1 / 2,1,1 / 6,1,1",
        {},
        "line 4: the stations are out of order, because x = 2 m follows",
    ),
    ("x,0,1 / 0,1,1 / 2,1,1 / 2,1,1", {}, "x = 2 m comes twice"),
    ("x,0,1,0.5,2 / 0,1,1,1,1 / 4,1,1,1,1", {}, "line 1: the waterlines are out of order"),
    (
        "x,y,z / 0,0,0 / 0,1,1 / 0,1,0.5 / 0,1,2 / 4,1,0 / 4,1,1",
        {},
        "line 4: the points of the station at x = 0 m",
    ),
    ("x,y,z / 0,1,0 / 0,1,1 / 4,1,0 / 4,1,1 / 2,1,0 / 2,1,1", {}, "line 6: the stations are out of order"),
    ("x,0,1 / 0,1,-1 / 4,1,1", {}, "line 2: the half-breadth -1 is negative"),
    ("x,0,1 / 0,1,2-3-4 / 4,1,1", {}, "'2-3-4' is not a length"),
    ("x,0,1 / 0,1,#REF! / 4,1,1", {}, "'#ref!' is not a length"),
    ("x,0,1 / #DIV/0!,1,1 / 2,1,1 / 4,1,1", {}, "line 2: the numbers beside or under '#div/0!'"),
    ("x,y,z / #REF!,0,0 / 0,1,1 / 4,0,0 / 4,1,1", {}, "line 2: '#ref!' is not a length"),
    ("Half-breadths in mm / x (m);0;900 / 0;800;1,017 / 4;800;950", {}, "line 3: '1,017' may have"),
    ("x;0;1 / 0;1,5;1.5 / 4;1;1", {}, "one decimal mark"),
    ("x (mm);0;500 / 0;900;900 / 800;900;900 / 1,600;900;900", {}, "or a thousands separator"),
    ("0,1,2,x / 1,1,1,0 / 2,2,2,4", {}, "'x' stands to the right"),
    ("Deck z,Deck y,Keel z,x / 1,1,0,0 / 1.1,1,0,4", {}, "'x' stands to the right"),
    ("x,0,1 / 0,1,5,1,5 / 4,1,1", {}, "With decimal commas"),
    ("x 0 1 2 / 0 1 1 / 4 1 1 1", {}, "line 2 has fewer numbers"),
    ("x,0,1000 / 0,900,900 / 4000,900,900", {}, "4000 m long.*hull.unit"),
    ("x (m),0,1 / 0,900,900 / 4,900,900", {}, "1800 m wide"),
    ("x (yd),0,1 / 0,1,1 / 4,1,1", {}, "unit of 'x \\(yd\\)' is not known"),
    ("All in mm / x,0,1 / 0,1,1 / 4,1,1", {"unit": "m"}, "another unit than hull.unit"),
    ("Station,0,0.5 / 0,1,1 / 1,1,1 / 2,1,1", {}, "give hull.station_spacing"),
    ("x,WL0,WL1,WL2 / 0,1,1,1 / 4,1,1,1", {}, "give hull.waterline_spacing"),
    ("x,0,1 / 0,1,1 / 4,1,1", {"station_spacing": 2}, "remove hull.station_spacing"),
    ("x,0,1 / AP,1,1 / 2,1,1 / 4,1,1", {}, "line 2: the numbers beside or under 'ap' have no place"),
    ("x,0,1 / 0,1,1 / 2,, / 4,1,1", {}, "after the one at x = 0 m has no breadth"),
    ("x,0,1,2 / 0,1,0,1 / 4,1,1,1", {}, "bulb"),
    ("x,0,1,Chine y / 0,1,1,1 / 4,1,1,1", {}, 'add "chine z"'),
    ("x,0,1,Keel z / 0,1,1,0.5 / 4,1,1,0", {}, "beyond its keel"),
    ("x,0,1 / 0,0,0 / 4,0,0", {}, "none of its half-breadths"),
    ("1,1,1 / 4,1,1", {}, "no row of headings"),
    ("just words", {}, "no table of numbers"),
    ("x,0,1 / 0,1,1 / 4,1,1", {"chines": [400]}, "hull.chines: the table has no waterline at z = 400 m"),
    ("x,0,1 / 0,1,1 / 4,1,1", {"count": 2, "span": 2}, "overlap or touch"),
    ("x,0,1 / 0,1,1 / 4,1,1", {"count": 2}, "hull.span: is missing"),
]


@pytest.mark.parametrize(("text", "keys", "message"), REFUSED)
def test_a_bad_table_is_refused_with_its_cause(hull_of, text, keys, message):
    with pytest.raises(hydro.InputError, match=message):
        hull_of(text, **keys).floats()


@pytest.mark.parametrize(
    ("text", "message", "volume"),
    [
        (",0,1 / 0,1,1 / 4,1,1", "its rows are taken as the stations", 8),
        (",0,4 / 0,1,1 / 1,1,1", "its columns are taken as the stations", 8),
        ("x,0,0.5,1 / 0,1,,1 / 4,1,1,1", "no half-breadth at z = 0.5 m", 8),
        ("x,0,1 / 0,1,1 / 4,1,1 / #5,1,1", "left out as comments: 4", 8),
        ("x,0,1,Area / 0,1,1,2 / 4,1,1,2", "not used: 'area'", 8),
        ("x,0,1,2 / 0,1,1,0 / 4,1,1,0", "0 right above its full breadth", 8),
        ("x,-1,0,1 / 0,,1,1 / 4,,1,1", "gets a flat bottom", 8),
    ],
)
def test_what_is_assumed_is_named(hull_of, text, message, volume):
    hull = hull_of(text)
    with pytest.warns(hydro.HydroWarning, match=message):
        assert volume_of(hull) == pytest.approx(volume)
    assert hull.notices


@pytest.mark.filterwarnings("ignore:The freeboard is measured:hydro.HydroWarning")
@pytest.mark.parametrize("seed", range(6))
def test_each_kind_of_drawn_hull_gets_curved_elements_with_its_volume(tmp_path, seed):
    from hydro.statics.body import floating_body

    body = floating_body(drawn_offsets.drawn_case(seed, tmp_path)[1])
    elements = body.hull.curved_panels(body.pose, 5.0).at_order(8).unfolded().hull
    assert elements.volume == pytest.approx(body.volume, rel=1e-3)
