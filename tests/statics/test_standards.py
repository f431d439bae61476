"""The rules of standards, against polygons and polyhedra that are clipped here by other means."""

import math
from itertools import combinations, product

import numpy as np
import pytest
import shapely
import trimesh
from manifold3d import Manifold
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq, minimize_scalar, root
from shapely.affinity import rotate

import hydro

GRAVITY = 9.81
WIND = {"speed": 10, "area": 6, "height": 1.2}


class Prism:
    """A cross-section (y, z) that displaces `area` and heels with its -y side down, or else its +y side."""

    def __init__(self, section, area, center, side=1):
        self.section = shapely.transform(section, lambda points: points * [side, 1])
        self.area, self.center = area, shapely.Point(side * center[0], center[1])

    def wet(self, heel):
        turned = rotate(self.section, heel, origin=(0, 0), use_radians=True)
        _, low, _, high = turned.bounds

        def under(level):
            return shapely.clip_by_rect(turned, -99, -99, 99, level)

        level = brentq(lambda level: under(level).area - self.area, low, high, xtol=1e-13)
        return under(level), level

    def lever(self, heel):
        return rotate(self.center, heel, origin=(0, 0), use_radians=True).x - self.wet(heel)[0].centroid.x

    def height(self, y, z, heel):
        return y * math.sin(heel) + z * math.cos(heel) - self.wet(heel)[1]

    def heel_under(self, lever):
        return brentq(lambda heel: self.lever(heel) - lever, -0.2, self.peak)

    @property
    def peak(self):
        heels = np.radians(np.arange(1, 70))
        near = heels[np.argmax([self.lever(heel) for heel in heels])]
        bounds = near - 0.02, near + 0.02
        return minimize_scalar(lambda heel: -self.lever(heel), bounds=bounds, options={"xatol": 1e-8}).x

    @property
    def vanishing(self):
        return brentq(self.lever, self.peak, 2.2)

    def area_between(self, first, last):
        return quad(self.lever, first, last, epsabs=1e-7)[0]


def barge(center=(0, 0, 1.0), *, size=(12, 3, 1.2), draft=0.5, tables=(), **stability):
    length, width, height = size
    return hydro.Case(
        hull={"type": "box", "length": length, "width": width, "height": height},
        loading={"mass": 1000 * length * width * draft, "center_of_gravity": center},
        stability=stability,
        **dict(tables),
    )


def barge_section(y=0.0, z=1.0, side=1, draft=0.5):
    return Prism(shapely.box(-1.5, 0, 1.5, 1.2), 3 * draft, (y, z), side)


def own(*rules, **keys):
    numbered = [{"clause": str(number), "limit": 0} | rule for number, rule in enumerate(rules, 1)]
    return {"name": "own", "source": "a test", "rules": numbered} | keys


def judged(case):
    """The standards' criteria, without the search for the highest centre of gravity."""
    from hydro.safety.assessment import stability_criteria
    from hydro.statics.body import floating_body

    criteria = stability_criteria(floating_body(case), case.stability)
    return [criterion for criterion in criteria if criterion.standard]


@pytest.mark.parametrize(("y", "side"), [(0, 1), (0.08, -1), (-0.08, 1)])
def test_the_pontoon_rule_takes_the_weaker_side(y, side):
    area, _, span = judged(barge((0, y, 1.0), standards=["imo-pontoon"], wind=WIND))
    prism = barge_section(y, side=side)
    rest = prism.heel_under(0)
    assert area.value == approx(prism.area_between(rest, prism.peak), rel=1e-4)
    assert span.value == approx(math.degrees(prism.vanishing - rest), abs=1e-5)
    assert (area.standard, area.clause, area.unit, area.limit) == ("imo-pontoon", "B 2.2", "m·rad", 0.08)
    assert area.situation == span.situation == ("-y side down" if side == 1 else "+y side down")
    assert (area.passed, span.limit) == (area.value > 0.08, 20)


def test_the_area_of_the_rule_is_not_that_to_the_vanishing_angle():
    case = barge((0, 0, 1.25), standards=["imo-pontoon"], wind=WIND)
    prism = barge_section(z=1.25)
    assert prism.area_between(0, prism.peak) < 0.08 < prism.area_between(0, prism.vanishing)
    result = hydro.stability(case)
    assert [criterion.title for criterion in result.criteria if not criterion.passed] == [
        "Area to the largest lever"
    ]
    assert not result.passed


def test_two_tubes_match_two_clipped_circles():
    case = hydro.Case(
        hull={"type": "tubes", "count": 2, "radius": 0.5, "length": 12, "span": 2.4},
        loading={"mass": 8000, "center_of_gravity": [0, 0.05, 1.1]},
        stability={"standards": ["imo-pontoon"], "wind": WIND},
    )
    circles = shapely.MultiPolygon([shapely.Point(y, 0.5).buffer(0.5, 256) for y in (-1.2, 1.2)])
    prism = Prism(circles, 8 / 12, (0.05, 1.1), -1)
    area, _, span = judged(case)
    assert area.value == approx(prism.area_between(prism.heel_under(0), prism.peak), rel=3e-3)
    assert span.value == approx(math.degrees(prism.vanishing - prism.heel_under(0)), abs=0.02)


def test_a_hull_that_lies_along_y_is_judged_across_its_width():
    along_x = judged(barge((0, 0.08, 1), standards=["imo-pontoon"], wind=WIND))
    along_y = judged(barge((0.08, 0, 1), size=(3, 12, 1.2), standards=["imo-pontoon"], wind=WIND))
    assert [each.value for each in along_y] == approx([each.value for each in along_x], rel=1e-4)
    assert along_y[0].situation == "+x end down"


def test_a_square_hull_is_weakest_over_a_corner():
    """Its lever about the diagonal comes from the convex hull of the corners and edges under water."""
    from scipy.spatial import ConvexHull

    corners = np.array(list(product((-2, 2), (-2, 2), (0, 1))), dtype=float)
    edges = [(a, b) for a, b in combinations(corners, 2) if np.count_nonzero(a - b) == 1]

    def lever(heel):
        up = np.array([-math.sin(heel) / 2**0.5, -math.sin(heel) / 2**0.5, math.cos(heel)])
        outwards = np.array([math.cos(heel) / 2**0.5, math.cos(heel) / 2**0.5, math.sin(heel)])

        def under(level):
            cut = [(a, b) for a, b in edges if (a @ up - level) * (b @ up - level) < 0]
            crossings = [a + (b - a) * (level - a @ up) / ((b - a) @ up) for a, b in cut]
            return ConvexHull([*corners[corners @ up <= level], *crossings])

        heights = corners @ up
        wet = under(brentq(lambda z: under(z).volume - 6.4, heights.min() + 0.01, heights.max() - 1e-3))
        cones = wet.points[wet.simplices] - wet.points.mean(axis=0)
        center = np.average(cones.sum(axis=1) / 4, axis=0, weights=np.abs(np.linalg.det(cones)))
        return (center + wet.points.mean(axis=0) - [0, 0, 1.2]) @ outwards

    peak = minimize_scalar(lambda heel: -lever(heel), bounds=(0.1, 0.7), options={"xatol": 1e-7}).x
    area, _, span = judged(
        barge((0, 0, 1.2), size=(4, 4, 1), draft=0.4, standards=["imo-pontoon"], wind=WIND)
    )
    assert area.value == approx(quad(lever, 0, peak, epsabs=1e-6)[0], rel=2e-4)
    assert span.value == approx(math.degrees(brentq(lever, peak, 1.4)), abs=1e-3)
    side = Prism(shapely.box(-2, 0, 2, 1), 1.6, (0, 1.2))
    assert area.value < 0.9 * side.area_between(0, side.peak)
    assert area.situation in [f"down towards {degrees}°" for degrees in (45, 135, 225, 315)]


def box_in_balance(size, mass, center, moment):
    """The slopes of a wall-sided box's waterplane under a couple (N·m) that pushes towards (x, y)."""
    length, width, _ = size
    draft = mass / 1000 / length / width

    def misfit(slopes):
        shift = slopes * np.array([length, width]) ** 2 / (12 * draft)
        arm = np.array([*shift, draft / 2 + shift @ slopes / 2]) - center
        up = np.array([*-slopes, 1]) / math.hypot(*slopes, 1)
        return (arm - (arm @ up) * up)[:2] / up[2] - np.asarray(moment) / (mass * GRAVITY)

    return draft, root(misfit, [0, 0], tol=1e-12).x


def test_the_wind_of_the_pontoon_rule_is_its_own_and_takes_the_worst_direction():
    size, moment = (6, 3, 1.2), 540 * 6 * (1.2 + 0.5 / 2)
    slopes = [
        box_in_balance(size, 9000, (0, 0, 1), moment * np.array([math.cos(angle), math.sin(angle)]))[1]
        for angle in np.radians(np.arange(40, 91))
    ]
    lost = max(1 - (0.7 - slope @ [3, 1.5]) / math.hypot(*slope, 1) / 0.7 for slope in slopes)
    for speed in (5, 40):
        share = judged(barge(size=size, standards=["imo-pontoon"], wind=WIND | {"speed": speed}))[1]
        assert share.value == approx(lost, rel=2e-3)
        assert not share.is_assumed
    assert lost > 1.03 * slopes[-1][1] * 1.5 / 0.7


def test_inland_equipment_adds_all_moments_and_heel_to_trim():
    size, people = (6, 3, 1.2), {"count": 4, "position": [2, 1.2, 2]}
    freeboard, angles, bottom = judged(
        barge(size=size, standards=["inland-equipment"], wind=WIND, people=people)
    )
    center = (9000 * np.array([0, 0, 1]) + 320 * np.array([2, 1.2, 2])) / 9320
    moment = 1.6 * 250 * 6 * (1.2 + 0.5 / 2)
    winds = [moment * np.array([math.cos(angle), math.sin(angle)]) for angle in np.radians(np.arange(0, 91))]
    drafts, slopes = zip(*(box_in_balance(size, 9320, center, wind) for wind in winds), strict=True)
    sinking = np.array(slopes) @ [3, 1.5]
    normals = np.hypot(np.hypot(*np.transpose(slopes)), 1)
    assert freeboard.value == approx(((1.2 - drafts[0] - sinking) / normals).min(), abs=1e-3)
    assert bottom.value == approx(((drafts[0] - sinking) / normals).min(), abs=1e-3)
    assert angles.value == approx(np.degrees(np.arctan(slopes)).sum(axis=1).max(), abs=0.03)
    assert [each.clause for each in (freeboard, angles, bottom)] == ["17.05", "17.07", "17.07"]
    assert (freeboard.limit, angles.limit, angles.is_least) == (0.3, 10, False)


def test_less_freeboard_passes_only_with_all_of_article_17_08():
    def clauses(z):
        criteria = judged(barge((0, 0, z), draft=0.92, standards=["inland-equipment"], wind=WIND))
        return {(each.clause, each.title): each for each in criteria}

    low, prism = clauses(0.7), barge_section(z=0.7, draft=0.92)
    assert all(each.passed for each in low.values()) and ("17.05", "Residual freeboard") not in low
    assert 0.05 < low["17.08 e", "Residual freeboard"].value < 0.3
    assert low["17.08 a", "Metacentric height"].value == approx(0.46 + 9 / 12 / 0.92 - 0.7)
    largest, heeling = prism.lever(min(prism.peak, math.radians(30))), 400 * 6 * 1.66 / (33120 * GRAVITY)
    assert low["17.08 b", "Largest lever to 30°"].value == approx(largest, abs=1e-6)
    assert low["17.08 b", "Largest lever to 30°"].limit == approx(0.30 - 0.28 * 0.52)
    assert low["17.08 f", "Largest residual lever to 30°"].value == approx(largest - heeling, abs=1e-4)
    assert "17.05 is not met" in low["17.08 a", "Metacentric height"].notes[-1]

    high, prism = clauses(1.05), barge_section(z=1.05, draft=0.92)
    assert not high["17.05", "Residual freeboard"].passed and prism.vanishing < 0.52
    assert high["17.08 b", "Largest lever to 30°"].limit == approx(0.30 - 0.28 * prism.vanishing, abs=1e-5)
    residual = high["17.08 f", "Largest residual lever to 30°"]
    assert residual.limit == approx(0.20 - 0.23 * prism.vanishing, abs=1e-3) and not residual.passed


def test_lifting_slews_the_load_and_counts_its_height():
    lift = {"mass": 600, "head": [2.0, 0, 3.5]}
    heel, freeboard = judged(barge(standards=["uk-lifting"], lift=lift, wind=WIND))
    prism = barge_section(-600 * 2 / 18600, (18000 + 600 * 3.5) / 18600, draft=18.6 / 36)
    assert heel.value == approx(math.degrees(prism.heel_under(0)), abs=1e-3)
    assert (heel.limit, heel.passed, freeboard.limit) == (7, True, 0.25)
    assert 0.97 < freeboard.value / prism.height(-1.5, 1.2, prism.heel_under(0)) <= 1
    assert not judged(barge(standards=["uk-lifting"], lift=lift | {"mass": 1100}))[0].passed


def test_a_standard_for_lifting_is_not_counted_without_a_lift():
    with pytest.warns(hydro.HydroWarning, match="uk-lifting.* not checked.* lift"):
        result = hydro.stability(barge(standards=["uk-lifting"]))
    assert not any(criterion.standard for criterion in result.criteria)


def test_the_general_criteria_of_the_imo_can_be_written_down():
    rules = [
        {"quantity": "area", "to_deg": 30},
        {"quantity": "area", "to_deg": 40},
        {"quantity": "area", "from_deg": 30, "to_deg": 40},
        {"quantity": "largest_lever", "from_deg": 30},
        {"quantity": "largest_lever_angle"},
    ]
    rules = own(*(rule | {"axis": "roll"} for rule in rules), {"quantity": "gm"})
    prism = barge_section(0.05, 0.8, -1)
    rest, (thirty, forty) = prism.heel_under(0), np.radians([30, 40])
    other = barge_section(0.05, 0.8, 1)
    expected = [
        prism.area_between(rest, thirty),
        prism.area_between(rest, forty),
        prism.area_between(thirty, forty),
        prism.lever(max(thirty, prism.peak)),
        math.degrees(min(prism.peak, other.peak)),
        0.25 + 1.5 - 0.8,
    ]
    assert [each.value for each in judged(barge((0, 0.05, 0.8), standards=[rules]))] == approx(expected, 1e-4)


def test_an_area_with_a_load_on_the_hook_starts_at_its_heel():
    rule = {"quantity": "area", "loads": ["lift"], "to_deg": 40, "to_largest_lever": True, "axis": "roll"}
    case = barge(standards=[own(rule, rule | {"centered": True})], lift={"mass": 600, "head": [0, 2, 3.5]})
    height = (18000 + 600 * 3.5) / 18600
    heeled, upright = (barge_section(y, height, draft=18.6 / 36) for y in (-600 * 2 / 18600, 0))
    expected = [prism.area_between(prism.heel_under(0), prism.peak) for prism in (heeled, upright)]
    assert [each.value for each in judged(case)] == approx(expected, rel=1e-4)


def test_the_curve_of_an_open_boat_ends_where_it_takes_water(tmp_path):
    inside = Manifold.cube([11.998, 2.998, 2]).translate([-5.999, -1.499, 0.05])
    mesh = (Manifold.cube([12, 3, 1.2]).translate([-6, -1.5, 0]) - inside).to_mesh64()
    trimesh.Trimesh(mesh.vert_properties, mesh.tri_verts).export(tmp_path / "boat.obj")
    rules = own({"quantity": "range", "axis": "roll"}, {"quantity": "area", "to_deg": 40, "axis": "roll"})
    case = barge(standards=[rules, "inland-equipment"], wind=WIND | {"area": 1e-6})
    with pytest.warns(hydro.HydroWarning):
        span, area, clearance, *_ = judged(
            case.replace({"hull": {"type": "mesh", "path": tmp_path / "boat.obj"}})
        )
    prism = barge_section()
    flooding = brentq(lambda heel: prism.height(-1.499, 1.2, heel), 0, 1)
    assert (span.value, area.value) == approx((math.degrees(flooding), prism.area_between(0, flooding)), 1e-4)
    assert (clearance.clause, clearance.limit, clearance.value) == ("17.04", 0.4, approx(0.7, abs=1e-5))


def test_a_stiff_mooring_does_not_pass_a_weak_hull():
    stiff = {"motions": {"mooring": {"stiffness": [1e5, 1e5, 0, 3e5, 0, 1e5], "point": [0, 0, 1.2]}}}
    free = judged(barge((0, 0, 1.25), standards=["imo-pontoon"], wind=WIND))
    moored = judged(barge((0, 0, 1.25), standards=["imo-pontoon"], wind=WIND, tables=stiff))
    assert [each.value for each in moored] == approx([each.value for each in free], rel=1e-4)
    assert not moored[0].passed


def test_a_mooring_that_lengthens_the_arm_of_the_wind_counts():
    deep = {"motions": {"mooring": {"stiffness": [1e5, 1e5, 0, 0, 0, 1e6], "point": [0, 0, -1.2]}}}
    free, moored = (judged(barge(standards=["imo-pontoon"], wind=WIND, tables=t))[1] for t in ({}, deep))
    assert moored.value / free.value == approx((1.2 + 0.5 + 1.2) / (1.2 + 0.25), rel=0.01)


def test_the_weight_of_a_line_counts_as_a_weight_at_its_point():
    chain = {"point": [0, 0, 2.5], "length": 31, "axial_stiffness": 1e7, "diameter": 0.02}
    anchors = {"fore": [30, 0, 2], "aft": [-30, 0, 2]}
    lines = [chain | {"name": name, "anchor": at, "mass_per_length": 12} for name, at in anchors.items()]
    case = barge(standards=[own({"quantity": "range"})], tables={"lines": lines})
    hanging = -sum(line.vertical for line in hydro.equilibrium(case).lines.values()) / GRAVITY
    mass = 18000 + hanging
    prism = barge_section(z=(18000 + 2.5 * hanging) / mass, draft=mass / 36000)
    assert hanging > 300
    assert judged(case)[0].value == approx(math.degrees(prism.vanishing), abs=1e-3)


@pytest.mark.filterwarnings("ignore::hydro.HydroWarning")
def test_ropes_that_hold_up_a_capsized_hull_pass_no_rule():
    rope = {"length": 20.1, "axial_stiffness": 4e6, "mass_per_length": 0.1, "diameter": 0.01}
    lines = [
        rope | {"point": [x, y, 1.2], "anchor": [x, y + math.copysign(20, y), 0.7]}
        for x, y in product((-5, 5), (-1.5, 1.5))
    ]
    prism = barge_section(-0.45)
    assert prism.lever(prism.peak) < 0
    case = barge((0, -0.45, 1), standards=["imo-pontoon"], wind=WIND, tables={"lines": lines})
    assert 20 < hydro.hydrostatics(case).heel_deg < 80
    assert [(each.value, each.passed) for each in judged(case)] == [(None, False)] * 3


def test_a_standard_sets_the_highest_centre_of_gravity():
    def spare(z):
        prism = barge_section(z=z)
        return prism.area_between(0, prism.peak) - 0.08

    result = hydro.stability(barge((0, 0, 0.8), standards=["imo-pontoon"], wind=WIND | {"speed": 1}))
    assert -2e-3 < result.highest_center_of_gravity - brentq(spare, 0.8, 1.4, xtol=1e-5) <= 0
    assert result.passed and "imo-pontoon B 2.2" in result.limiting_criterion


@pytest.mark.filterwarnings("ignore::hydro.HydroWarning")
@pytest.mark.parametrize("center", [(0, 0.9, 1.6), (0, 0, 1.8)])
def test_a_hull_that_capsizes_or_lolls_fails(center):
    criteria = judged(barge(center, standards=["imo-pontoon", "inland-equipment"], wind=WIND))
    assert {each.standard for each in criteria if not each.passed} == {"imo-pontoon", "inland-equipment"}
    assert not criteria[0].passed
    assert not judged(barge(center, standards=[own({"quantity": "gm", "limit": 0.01})]))[0].passed


@pytest.mark.slow
def test_the_result_says_what_the_standard_does_not_cover():
    def notes(case, standard):
        return " ".join(judged(case.replace({"stability.standards": [standard]}))[0].notes)

    small, large = barge(wind=WIND), barge(size=(30, 8, 2), draft=1, wind=WIND)
    assert "24 m and more. This hull is 12 m long." in notes(small, "imo-pontoon")
    assert "24 m" not in notes(large, "imo-pontoon") and "not read in the original" in notes(
        large, "imo-pontoon"
    )
    tubes = small.replace({"hull": {"type": "tubes", "count": 3, "radius": 0.6, "length": 12, "span": 3}})
    assert "has 3 floats" in notes(tubes, "inland-equipment") and "79 %" in notes(tubes, "inland-equipment")
    assert "another freeboard" not in notes(small, "inland-equipment")
    assert "vents and hatches against 17.04" in notes(small, "inland-equipment")


def test_without_an_area_in_the_wind_the_hull_alone_catches_it_and_the_result_says_so():
    assumed = judged(barge(standards=["imo-pontoon"]))[1]
    given = judged(barge(standards=["imo-pontoon"], wind={"speed": 1, "area": 12 * 0.7, "height": 0.35}))[1]
    assert assumed.value == approx(given.value, rel=1e-6)
    assert assumed.is_assumed and "no area in the wind" in assumed.notes[-1]


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::hydro.HydroWarning")
def test_a_run_calls_a_failed_rule_a_danger_and_keeps_it_in_its_limits(
    tmp_path, without_supplement, without_pictures
):
    """Without radii of gyration nothing is judged in motion, so the rule alone sets the limits."""
    rules = own({"quantity": "gm", "limit": 0.6}, {"quantity": "freeboard", "limit": 0.6})
    cheap = {"waves": {"omega": [1.0, 2.0]}, "solver": {"tolerance": 0.5}}
    case = barge((0, 0, 1.25), size=(5, 3, 1.2), standards=[rules], tables=cheap)
    summary = hydro.run(case, tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "Danger: its metacentric height does not meet own 1" in page and "General arrangement" in page
    assert summary["limits"]["center_of_gravity_z"] == approx(0.25 + 1.5 - 0.6, abs=0.01)
    assert summary["limits"]["limited_by"]["center_of_gravity_z"] == "Metacentric height (own 1)"
