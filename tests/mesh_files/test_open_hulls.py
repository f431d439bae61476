"""Water reaches only what is connected to the sea below the waterline."""

import numpy as np
import pytest
from manifold3d import Manifold

import hydro
from hydro.geometry.pose import Pose

LOADING = {"mass": 600, "center_of_gravity": [0, 0, 0.3]}


def block(low, high):
    return Manifold.cube(np.subtract(high, low)).translate(low)


def faces(solid):
    mesh = solid.to_mesh64()
    return np.array(mesh.vert_properties)[np.array(mesh.tri_verts)]


def punt():
    """4 × 2 × 0.8 m, with walls of 50 mm."""
    return block((-2, -1, 0), (2, 1, 0.8)) - block((-1.95, -0.95, 0.05), (1.95, 0.95, 1))


FITTINGS = {
    "bare": lambda: punt(),
    "a bulkhead": lambda: punt() + block((0.5, -1, 0.01), (0.55, 1, 0.5)),
    "a thwart": lambda: punt() + block((0.5, -0.97, 0.5), (0.8, 0.97, 0.55)),
    "a mast": lambda: punt() + block((0.5, 0, 0.01), (0.6, 0.1, 12)),
    "a loose cargo": lambda: punt() + block((0.5, 0, 0.06), (1, 0.5, 0.4)),
    "a hanging pump": lambda: (
        punt() + block((0, -1, 0.79), (0.2, 1, 0.9)) + block((0, 0, 0.06), (0.1, 0.3, 0.85))
    ),
}


@pytest.mark.parametrize("fitting", FITTINGS)
def test_an_open_boat_floats_dry(hull_of, statics, fitting):
    hull = hull_of(faces(FITTINGS[fitting]()), waterline=None)
    result = statics(hull, loading=LOADING)
    assert (result.draft, result.freeboard) == pytest.approx((0.075, 0.725))
    assert result.gm_transverse == pytest.approx(0.075 / 2 + 2**2 / 12 / 0.075 - 0.3)
    assert hull.openings[:, 2] == pytest.approx(0.8)
    assert np.abs(hull.openings[:, :2]).max(axis=0) == pytest.approx([1.95, 0.95])
    for panels in (hull.given_panels(Pose(0.075)), hull.panels(Pose(0.075), 2, np.inf)):
        assert panels.unfolded().hull.areas.sum() == pytest.approx(8 + 12 * 0.075)


def test_the_rim_is_the_deck_edge(hull_of):
    case = hydro.Case(hull=hull_of(faces(punt()), waterline=None), loading=LOADING | {"mass": 4800})
    assert hydro.righting_lever(case).deck_edge_angle_deg == pytest.approx(np.degrees(np.arctan(0.2)))


def test_a_notch_in_the_transom_is_where_it_floods(hull_of, statics):
    hull = hull_of(faces(punt() - block((-3, 0.1, 0.5), (-1, 0.6, 1))), waterline=None)
    assert statics(hull, loading=LOADING).freeboard == pytest.approx(0.425)
    assert statics(hull, loading=LOADING, stability={"deck_edge": [[0, 0, 1]]}).freeboard == pytest.approx(
        0.425
    )
    with pytest.raises(hydro.InputError, match=r"swamped.*x = -1\.95"):
        statics(hull, loading={"mass": 3500, "center_of_gravity": [-0.15, 0, 0.3]})
    with pytest.raises(hydro.InputError, match="sinks"):
        statics(hull, loading=LOADING | {"mass": 5000})


def test_two_open_boats_under_one_arch(hull_of, statics):
    arch = block((0, -1.05, 0.7), (0.1, 1.05, 2)) - block((-1, -1, 0), (1, 1, 1.9))
    pair = punt().translate((0, 2, 0)) + punt().translate((0, -2, 0)) + arch
    assert statics(hull_of(faces(pair), waterline=None), loading=LOADING).draft == pytest.approx(0.0375)


def test_a_hole_in_the_bottom_lets_the_sea_in(hull_of, statics):
    hull = hull_of(faces(punt() - block((0, 0, -1), (0.5, 0.5, 1))), waterline=0.4)
    assert statics(hull).volume == pytest.approx(8 * 0.4 - 3.9 * 1.9 * 0.35 - 0.25 * 0.05)
    assert hull.openings.shape == (0, 3)


@pytest.mark.parametrize("keys", [{"waterline": 8.0}, {"waterline": None}])
def test_a_tray_under_water_is_full_of_it(hull_of, statics, keys):
    hull = hull_of(faces(punt() + block((-0.5, -0.5, 0.01), (0.5, 0.5, 10))), **keys)
    volume = 8 * 0.8 - 3.9 * 1.9 * 0.75 + 7.95
    loading = (
        {} if keys["waterline"] else {"loading": {"mass": 1000 * volume, "center_of_gravity": [0, 0, 0]}}
    )
    with pytest.warns(hydro.HydroWarning, match="Water fills a recess"):
        result = statics(hull, **loading)
    assert (result.draft, result.volume, result.freeboard) == pytest.approx((8, volume, 2))


def test_the_loading_decides_whether_a_tray_is_under_water(hull_of, statics):
    hull = hull_of(faces(punt() + block((-0.5, -0.5, 0.01), (0.5, 0.5, 10))), waterline=None)
    for mass, draft in ((600, 0.075), (8792.5, 8), (600, 0.075)):
        assert statics(hull, loading={"mass": mass, "center_of_gravity": [0, 0, 0]}).draft == pytest.approx(
            draft
        )


def test_closed_hulls_have_no_openings(make, hull_of):
    assert hull_of(make.tube()).openings.shape == (0, 3)
    box = hydro.Case(hull={"type": "box", "length": 4, "width": 2, "height": 1}, loading=LOADING).hull
    assert box.openings.shape == (0, 3)
