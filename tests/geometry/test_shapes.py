"""The built-in shapes against closed forms, and the dimensions that they refuse."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hydro
from hydro.case.hulls.tubes import Tubes
from hydro.geometry.clipping import clip
from hydro.geometry.mesh import join

PI = math.pi
TUBES = {"type": "tubes", "count": 3, "radius": 0.4, "length": 5.1, "span": 1.8}
FRAME = {"type": "frame", "radius": 0.4, "length": 5.0, "width": 3.0}


def case(hull, mass=1000.0, center=(0, 0, 0)):
    return hydro.Case(hull=hull, loading={"mass": mass, "center_of_gravity": center})


def free(*tubes):
    keys = ("radius", "length", "center", "heading_deg")
    return {"type": "free_tubes", "tubes": [dict(zip(keys, tube, strict=False)) for tube in tubes]}


def segment(radius, draft):
    """Area and chord of a circle's wet part."""
    angle = math.acos(1 - draft / radius)
    return radius**2 * (angle - math.sin(2 * angle) / 2), 2 * radius * math.sin(angle)


@pytest.mark.parametrize(
    ("hull", "floats", "volume", "height"),
    [
        (TUBES, 3, 3 * PI * 0.16 * 5.1, 0.8),
        (FRAME, 4, 16 * PI * 0.16, 0.8),
        ({"type": "box", "length": 4, "width": 2, "height": 1.5}, 1, 12, 1.5),
        ({"type": "cylinder", "radius": 2, "height": 3}, 1, 12 * PI, 3),
        ({"type": "hemisphere", "radius": 2}, 1, (16 / 3 + 8) * PI, 4),
        ({"type": "hemisphere", "radius": 1, "height": 1}, 1, 2 / 3 * PI, 1),
        ({"type": "sphere", "diameter": 3}, 1, 4.5 * PI, 3),
        (free((0.5, 4, (0, 0, 0.5), 30), (0.2, 2, (0, 1, 0.5), 30)), 2, 1.08 * PI, 1),
    ],
)
def test_floats_are_closed_and_have_the_true_volume_from_keel_to_top(hull, floats, volume, height):
    meshes = case(hull).hull.floats()
    assert [len(mesh.open_edges) for mesh in meshes] == [0] * floats
    assert sum(mesh.volume for mesh in meshes) == pytest.approx(volume, rel=1e-5)
    z = join(meshes).vertices[:, 2]
    assert (z.min(), z.max()) == pytest.approx((0, height), abs=1e-12)


@pytest.mark.slow
@settings(max_examples=40)
@given(st.integers(1, 6), st.floats(0.05, 3), st.floats(2, 40), st.floats(2.1, 6), st.floats(0.3, 1.7))
def test_any_count_of_tubes_has_the_statics_of_circular_segments(count, radius, slender, pitch, immersion):
    length, draft = slender * radius, immersion * radius
    hull = Tubes(count=count, radius=radius, length=length, span=pitch * radius * (count - 1))
    wet = clip(join(hull.floats()), axis=2, plane=draft)
    area, chord = segment(radius, draft)
    below = -wet.areas * wet.normals[:, 2]
    assert below.sum() == pytest.approx(count * chord * length, rel=1e-4)
    assert below @ (draft - wet.centers[:, 2]) == pytest.approx(count * area * length, rel=1e-4)
    spread = (pitch * radius) ** 2 * (count**2 - 1) / 12 + chord**2 / 12
    assert below @ wet.centers[:, 1] ** 2 / below.sum() == pytest.approx(spread, rel=3e-4)


def test_frame_has_the_waterplane_of_a_hollow_rectangle():
    area, chord = segment(0.4, 0.5)
    result = hydro.hydrostatics(case(FRAME, 1000 * 16 * area))
    inertia = ((5 + chord) * (3 + chord) ** 3 - (5 - chord) * (3 - chord) ** 3) / 12
    assert result.draft == pytest.approx(0.5, rel=1e-4)
    assert result.waterplane_area == pytest.approx(16 * chord, rel=1e-4)
    assert result.bm_transverse == pytest.approx(inertia / (16 * area), rel=1e-4)


def test_hemisphere_floats_at_its_rim_with_the_metacentre_at_its_centre():
    result = hydro.hydrostatics(case({"type": "hemisphere", "radius": 2}, 1000 * 16 / 3 * PI))
    assert (result.draft, result.center_of_buoyancy[2]) == pytest.approx((2, 1.25), rel=1e-4)
    assert result.gm_transverse == pytest.approx(2, rel=1e-4)


@pytest.mark.parametrize("draft", [0.3, 1.3, 2.0, 3.1, 3.8])
def test_a_sphere_has_the_statics_of_a_cap_and_its_metacentre_at_its_centre(draft):
    volume = PI * draft**2 * (2 - draft / 3)
    result = hydro.hydrostatics(case({"type": "sphere", "radius": 2}, 1000 * volume, (0, 0, 0.5)))
    assert result.draft == pytest.approx(draft, abs=4e-4)
    assert result.waterplane_area == pytest.approx(PI * draft * (4 - draft), abs=4e-4 * 4 * PI)
    assert result.center_of_buoyancy[2] == pytest.approx(2 - 0.75 * (4 - draft) ** 2 / (6 - draft), abs=4e-4)
    assert result.gm_transverse == pytest.approx(1.5, rel=1e-3)


def test_free_tubes_turned_a_quarter_swap_roll_and_pitch():
    turned = free(*[(0.4, 5.1, (x, 0, 0.4), 90) for x in (-0.9, 0, 0.9)])
    result = hydro.hydrostatics(case(turned, 4371.07, (0, 0, 0.5896)))
    assert (result.bm_longitudinal, result.bm_transverse) == pytest.approx((1.650106, 6.034264), rel=1e-4)


def test_a_radius_in_metres_with_a_length_in_millimetres_is_caught():
    with pytest.raises(hydro.InputError, match=r"almost no volume.*metres"):
        hydro.hydrostatics(case(TUBES | {"radius": 0.05, "length": 5100}))


def test_tubes_may_cross_at_different_heights_or_nest_diagonally():
    crossing = free((0.3, 4, (0, 0, 0.3)), (0.3, 4, (0, 0, 0.91), 90), (0.3, 1, (1, 0.45, 0.75)))
    assert len(case(crossing).hull.floats()) == 3


@pytest.mark.parametrize(
    ("hull", "message"),
    [
        (TUBES | {"span": 1.4}, r"hull.span: is 1.4 m.*overlap.*more than 1.6 m"),
        (TUBES | {"span": 1.6}, "hull.span.*touch"),
        ({key: TUBES[key] for key in TUBES if key != "span"}, "hull.span: is missing"),
        (TUBES | {"radius": -0.4}, "hull.radius"),
        (TUBES | {"length": np.nan}, "hull.length.*finite"),
        (TUBES | {"count": 0}, "hull.count"),
        (TUBES | {"count": 2.5}, "hull.count"),
        (TUBES | {"count": 10**6}, "hull.count.*50"),
        (TUBES | {"radious": 1}, "did you mean 'radius'"),
        ({"type": "box", "length": 4, "width": 0, "height": 2}, "hull.width"),
        (FRAME | {"width": 0.8}, "hull.width.*overlap"),
        ({"type": "hemisphere", "radius": 1, "height": 0.5}, "hull.height.*at least the radius"),
        ({"type": "sphere", "diameter": -1}, "hull.diameter"),
        (free(), "hull.tubes: lists 0"),
        (free((0.3, 4, (0, 0, 0.3)), (-1, 4, (0, 2, 0.3))), r"hull.tubes\[2\].radius"),
        (free((0.3, 4, (0, 0, 0.3)), (0.3, 4, (0, 0, 0.8), 90)), "1 and 2 overlap"),
        (free((0.3, 4, (0, 0, 0.3)), (0.3, 4, (4, 0, 0.3))), "1 and 2 overlap or touch"),
        (free((1, 9, (0, 0, 1)), (1, 9, (0, 3, 1)), (0.1, 1, (0, 3, 1))), "2 and 3 overlap"),
    ],
)
def test_impossible_dimensions_are_named(hull, message):
    with pytest.raises(hydro.InputError, match=message):
        case(hull)
