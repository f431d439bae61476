"""Unions and differences of solids, against closed forms and against the same shapes made in other ways."""

import math
import pickle
from pathlib import Path

import pytest

import hydro
from hydro.case.hulls.solids import Solids
from hydro.geometry.clipping import clip
from hydro.geometry.pose import Pose
from validation.hulls import drawn_solids, solid_hulls

PI = math.pi
EXAMPLE = Path(__file__).parents[2] / "examples" / "buoy.toml"


def box(center, size, **more):
    return {"type": "box", "center": center, "size": size, **more}


def cylinder(start, end, radius, **more):
    return {"type": "cylinder", "start": start, "end": end, "radius": radius, **more}


def sphere(center, radius, **more):
    return {"type": "sphere", "center": center, "radius": radius, **more}


def hull_of(*lofts):
    class Shape(hydro.LoftedHull):
        def lofts(self):
            return list(lofts)

    return Shape()


def case_of(solids, mass, height=0.4, **hull):
    return hydro.Case(
        hull={"type": "solids", "solids": solids, **hull},
        loading={"mass": mass, "center_of_gravity": [0, 0, height]},
    )


def wetted(hull, pose):
    """The volume and the area of the curved elements."""
    elements = hull.curved_panels(pose, math.inf).unfolded().at_order(10).hull
    return elements.volume, elements.areas.sum()


BARGE = box([0, 0, 0.5], [4, 3, 1])


@pytest.mark.parametrize(
    ("solids", "draft", "volume", "area"),
    [
        # Steinmetz's solid has the volume 16/3 and the area 16.
        (
            [cylinder([-2, 0, 0], [2, 0, 0], 1), cylinder([0, -2, 0], [0, 2, 0], 1)],
            2,
            8 * PI - 16 / 3,
            20 * PI - 16,
        ),
        (
            [BARGE, cylinder([1, 0.4, -1], [1, 0.4, 2], 0.5, subtract=True)],
            0.6,
            7.2 - 0.15 * PI,
            20.4 + 0.35 * PI,
        ),
        ([box([-1, 0, 0.5], [2, 3, 1]), box([1, 0, 0.5], [2, 3, 1])], 0.6, 7.2, 20.4),
        (
            [BARGE, cylinder([1, 0, 0], [1, 0, -0.8], 0.6, end_radius=0)],
            0.6,
            7.2 + 0.096 * PI,
            20.4 + 0.24 * PI,
        ),
    ],
    ids=["cross", "moonpool", "shared face", "cone under a box"],
)
def test_statics_and_elements_have_the_closed_forms(solids, draft, volume, area):
    hull = Solids(solids=solids)
    (whole,) = hull.floats()
    assert clip(Pose(draft).placed(whole), 2).volume == pytest.approx(volume, rel=1e-4)
    assert wetted(hull, Pose(draft)) == pytest.approx((volume, area), rel=1e-4)
    coarse, fine = (hull.panels(Pose(draft), r, math.inf).unfolded().hull.volume for r in (3, 6))
    assert (4 * fine - coarse) / 3 == pytest.approx(volume, rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "seed"),
    [
        ("oblique", 9),
        ("oblique", 11),
        ("oblique", 1007),  # a cell's side touches the waterline, and keeps near it
        ("on a grid", 3),
        ("on a grid", 1000),  # flat cells without a sharp edge
        ("on a grid", 1009),  # the end of one tube is tangent to another
        ("braced", 1),
    ],
)
def test_listed_unions_have_the_volume_and_area_of_another_library(kind, seed):
    solids, pose = drawn_solids.drawn_solids(kind, seed)
    expected = drawn_solids.volume_and_area(solids, pose)
    assert wetted(Solids(solids=solids), pose) == pytest.approx(expected, rel=2e-4)


@pytest.mark.slow
def test_two_spheres_equal_their_body_of_revolution():
    assert max(solid_hulls.sphere_differences((2, 1, 0.5), [2.0], 0.002).values()) < 1e-3


def test_lofts_that_overlap_are_united():
    tubes = [hydro.Loft.revolved([(-2, 1), (2, 1)], axis=axis) for axis in ((1, 1, 0), (1, -1, 0))]
    assert [mesh.volume for mesh in hull_of(*tubes).floats()] == pytest.approx([8 * PI - 16 / 3], rel=1e-4)
    assert wetted(hull_of(*tubes), Pose(0)) == pytest.approx((4 * PI - 8 / 3, 10 * PI - 8), rel=1e-4)


@pytest.mark.parametrize("sense", [1, -1])
def test_a_closed_profile_makes_a_ring(sense):
    torus = hydro.Loft.revolved([(0, 2), (0, 3), (0, 2)][::sense], axis=(0, 0, 1), arcs_deg=[180, 180])
    assert wetted(hull_of(torus), Pose(0)) == pytest.approx((0.625 * PI**2, 2.5 * PI**2), rel=1e-4)
    square = hydro.Loft.revolved([(0, 2), (1, 2), (1, 3), (0, 3), (0, 2)][::sense], axis=(0, 0, 1))
    assert wetted(hull_of(square), Pose(0.5)) == pytest.approx((2.5 * PI, 10 * PI), rel=1e-4)


def test_solids_that_do_not_touch_are_separate_floats_in_their_order():
    solids = [box([0, 3, 0.5], [4, 1, 1]), box([0, -3, 0.5], [2, 1, 1]), box([2, 3, 0.5], [2, 1, 1])]
    assert [mesh.volume for mesh in Solids(solids=solids).floats()] == pytest.approx([5, 2])


def test_a_union_floods_as_a_whole_unless_its_solids_are_watertight():
    solids = [box([x, 0, 0.5], [3, 3, 1]) for x in (-2.5, 0, 2.5)]
    assert [each.outcome for each in hydro.stability(case_of(solids, 3000)).flooding] == ["sinks"]
    divided = case_of(solids, 3000, watertight_pieces=True)
    assert [part.volume for part in divided.hull.compartment_surfaces()[0]] == pytest.approx([9, 9, 9])
    # The middle box takes the overlaps with it, and leaves 2 × 2.5 m of the length.
    middle = hydro.stability(divided).flooding[1]
    assert middle.freeboard == pytest.approx(1 - 3 / 15, rel=1e-4)


@pytest.mark.parametrize(
    "solids",
    [
        [BARGE, cylinder([0, 0, 0.5], [0, 0, 4], 0.2)],
        [box([0, 0, 1], [4, 3, 2]), box([2, 0, 2], [3, 4, 2], subtract=True)],
    ],
    ids=["mast", "step"],
)
def test_what_stands_on_a_deck_does_not_raise_the_freeboard(solids):
    assert hydro.hydrostatics(case_of(solids, 6000)).freeboard == pytest.approx(0.5, rel=1e-4)


def test_a_top_under_water_is_no_deck_and_is_named():
    solids = [box([0, 0, 0.5], [4, 3, 1]), box([0, 0, 2], [3, 2, 2])]
    with pytest.warns(hydro.HydroWarning, match="top of the hull at z = 1 m lies under water"):
        assert hydro.hydrostatics(case_of(solids, 15000)).freeboard == pytest.approx(1.5, rel=1e-4)


@pytest.mark.parametrize(
    ("solids", "message"),
    [
        ([], "lists 0 solids"),
        ([{"type": "cone"}], r"solids\[1\].type: is 'cone'.*end_radius"),
        ([cylinder([0, 0, 0], [0, 0, 0], 1)], "same point as start"),
        ([BARGE, cylinder([0, 0, 0], [0, 0, 2], 1e-7)], "solid 2: .* almost no volume"),
        ([BARGE, cylinder([-1, 0, -0.5], [1, 0, -0.5], 0.5)], "solid 1 and solid 2 only graze"),
        ([BARGE, cylinder([0, 1, -1], [0, 1, 2], 0.5, subtract=True)], "1 and solid 2 leave only a sliver"),
        ([BARGE, box([0, 0, 0], [9, 9, 9], subtract=True)], "solid 2 is subtracted, and leaves nothing"),
        ([box([0, 0, 0], [1, 1, 1], subtract=True), BARGE], "solid 1 is subtracted, but removes nothing"),
        ([BARGE, box([1, 0, 0.5], [1, 1, 0.5], subtract=True)], "0.5 m³ around x = 1,.* is sealed"),
        ([BARGE, box([0, 0, 1], [2, 2, 1.6], subtract=True)], "open to the sky, but not to the sea"),
    ],
)
def test_faulty_solids_are_refused_with_the_cause(solids, message):
    with pytest.raises(hydro.InputError, match=message):
        hydro.hydrostatics(case_of(solids, 3000))


@pytest.mark.slow
def test_a_union_moves_in_time_as_the_box_that_it_makes():
    halves = {"type": "solids", "solids": [box([x, 0, 0.5], [2.5, 3, 1]) for x in (-0.75, 0.75)]}
    whole = {"type": "box", "length": 4, "width": 3, "height": 1}
    union, plain = (
        hydro.simulate(
            hydro.Case(
                hull=hull,
                loading={"mass": 6000, "center_of_gravity": [0, 0, 0.5], "radii_of_gyration": [1, 1.2, 1.5]},
                simulation={"duration": 4, "initial_heave": 0.1, "initial_roll_deg": 5},
                solver={"tolerance": 0.5},
            )
        )
        for hull in (halves, whole)
    )
    for name, start in (("heave", 0.1), ("roll_deg", 5)):
        assert union[name].values == pytest.approx(plain[name].values, abs=0.01 * start)


def test_the_example_floats_at_the_draft_of_its_closed_form():
    case = pickle.loads(pickle.dumps(hydro.load_case(EXAMPLE)))
    neck = math.sqrt(0.4**2 - 0.2**2)
    cap = PI * (0.4 - neck) ** 2 * (0.8 + neck) / 3
    below = 4 / 3 * PI * 0.4**3 - cap + PI * 0.04 * (1.6 - neck) + 0.4 * PI / 3 * (0.36 + 0.78 + 1.69)
    draft = 2.4 + (3800 / case.water.density - below) / (PI * 1.69)
    assert hydro.hydrostatics(case).draft == pytest.approx(draft, rel=1e-4)
