"""High-order GDF files that are written here, against closed forms and generated hulls."""

import numpy as np
import pytest

import hydro
from hydro.bem.wetted import curved_panels
from hydro.coefficients.setup import Setup
from hydro.core.errors import collected_warnings
from hydro.geometry.clipping import clip
from hydro.geometry.pose import Pose
from validation.hulls import offset_tables, spline_hulls
from validation.hulls.spline_hulls import fitted_patch, patch_text, write_gdf

LINE = [-1, -1, 1, 1]


def flat(quads):
    """Bilinear patches for outward quadrilaterals."""
    return [patch_text(LINE, LINE, quad[[[0, 1], [3, 2]]]) for quad in np.asarray(quads, dtype=float)]


def under(quads, level):
    return quads[quads[..., 2].min(axis=1) < level]


@pytest.fixture
def spline_hull(tmp_path):
    def save(patches, planes="", **keys):
        hull = write_gdf(tmp_path / "hull.gdf", patches, planes) | {"waterline": 0.0} | keys
        return hydro.Case(hull=hull).hull

    return save


def elements_of(hull, pose, wavelength=20.0):
    """They must lie on the B-splines, so a warning of facets fails."""
    hull.floats()
    with collected_warnings() as warnings:
        panels = hull.curved_panels(pose, wavelength)
    assert not [warning for warning in warnings if "facets" in str(warning)]
    return panels.at_order(6).unfolded().hull


def boxes(make):
    whole = make.box()
    quarter = make.box(low=(0, 0, -1))
    quarter = quarter[(quarter[..., 0].max(axis=1) > 0) & (quarter[..., 1].max(axis=1) > 0)]
    ring = [(-2, -1), (-2, 1), (2, 1), (2, -1), (-2, -1)]
    walls = np.array([[(x, y, -1), (x, y, 1)] for x, y in ring])
    ends = whole[np.ptp(whole[..., 2], axis=1) == 0]
    finer = make.box(cells=(3, 2, 1))
    wetted = make.box(high=(2, 1, 0))
    return {
        "whole": (flat(whole), "", {}),
        "a quarter": (flat(quarter), "xy", {}),
        "a quarter without flags": (flat(quarter), "", {"mirror": "xy"}),
        "some patches face inwards": (flat([*whole[:3], *whole[3:, ::-1]]), "", {}),
        "creases within a patch": ([patch_text([0, 0, 1, 2, 3, 4, 4], LINE, walls), *flat(ends)], "", {}),
        "short sides along long ones": (
            flat([*whole[:4], *finer[np.ptp(finer[..., 2], axis=1) == 0]]),
            "",
            {},
        ),
        "in millimetres, with y up": (flat(1000 * whole[..., [0, 2, 1]]), "", {"unit": "mm", "up": "y"}),
        "no topsides": (flat(under(wetted, 0)), "", {}),
        "a lid": (flat(wetted), "", {}),
        "no deck": (flat(under(whole, 1)), "", {}),
        "a bulkhead": (flat([*whole, whole[0] * [0, 1, 1]]), "", {}),
    }


@pytest.mark.slow
def test_every_way_to_give_a_box_has_its_closed_forms(make, spline_hull, statics):
    for name, (patches, planes, keys) in boxes(make).items():
        hull = spline_hull(patches, planes, **keys)
        result, elements = statics(hull), elements_of(hull, Pose(0))
        values = result.volume, result.waterplane_area, result.bm_transverse
        assert values == pytest.approx((8, 8, 1 / 3)), name
        assert (elements.volume, elements.areas.sum()) == pytest.approx((8, 20), rel=1e-4), name
        assert any("lid" in notice for notice in hull.notices) == (name == "a lid")


def test_a_hemisphere_with_a_pole_has_its_closed_forms(tmp_path, statics):
    hull = hydro.Case(hull=spline_hulls.hemisphere_file(tmp_path / "a.gdf", 2.0) | {"waterline": 0}).hull
    result, elements = statics(hull), elements_of(hull, Pose(0))
    assert not hull.notices
    assert (result.volume, result.waterplane_area) == pytest.approx((16 / 3 * np.pi, 4 * np.pi), rel=3e-4)
    assert (elements.volume, elements.areas.sum()) == pytest.approx((16 / 3 * np.pi, 8 * np.pi), rel=3e-5)


def test_knots_need_not_repeat_at_the_ends(spline_hull, statics):
    """A closed quadratic spline on a square: the square less 1/6, by Archimedes' area of a parabola."""
    square = np.array([(1, 1), (1, -1), (-1, -1), (-1, 1), (1, 1), (1, -1)])
    rings = [np.c_[square * scale, np.full(6, z)] for scale, z in ((0, -1), (1, -1), (1, 1), (0, 1))]
    hull = spline_hull([patch_text(range(9), [0, 0, 1, 2, 3, 3], np.stack(rings, axis=1))])
    assert statics(hull).volume == pytest.approx(4 * 5 / 6, rel=3e-4)
    assert elements_of(hull, Pose(0)).volume == pytest.approx(4 * 5 / 6, rel=1e-4)


def spheroid(u, v):
    """Half of one with the radii 3, 1 and 1 m, with its poles on the x axis."""
    ring = np.sin(np.pi * u)
    return -3 * np.cos(np.pi * u), ring * np.sin(np.pi * v), -ring * np.cos(np.pi * v)


@pytest.mark.slow
@pytest.mark.parametrize("pose", [Pose(-0.4), Pose(0.3, 0.3, 0.0), Pose(-0.2, 0.2, 0.1), Pose(1.5)], ids=str)
def test_patches_are_cut_at_any_waterline(spline_hull, pose):
    hull = spline_hull([fitted_patch(spheroid, (25, 25))], "y")
    # Stretched to a sphere, the part under water is a cap.
    normal = pose.rotation[2] * [3, 1, 1]
    height = min(1 - pose.to_water(np.zeros(3))[2] / np.linalg.norm(normal), 2)
    volume = np.pi * height**2 * (3 - height)
    assert clip(pose.placed(hull.floats()[0]), axis=2).volume == pytest.approx(volume, rel=1e-3)
    assert elements_of(hull, pose).volume == pytest.approx(volume, rel=2e-4)


@pytest.mark.slow
def test_wigley_from_one_patch_has_the_coefficients_of_the_generated_hull(tmp_path):
    hulls = spline_hulls.wigley_file(tmp_path / "wigley.gdf"), offset_tables.Parabolic()
    ours, exact = (offset_tables.case_of(hull, [3.0, 6.0], 0.01) for hull in hulls)
    assert not ours.hull.notices
    assert hydro.hydrostatics(ours).volume == pytest.approx(4 / 9 * 3 * 0.3 * 0.1875, rel=3e-4)
    assert max(offset_tables.coefficient_differences(ours, exact).values()) < 0.005


@pytest.mark.slow
def test_a_closed_box_of_patches_moves_as_the_box_does(make, tmp_path, barge):
    case = barge.replace({"simulation": {"duration": 3, "initial_roll_deg": 5}})
    ours = case.replace({"hull": write_gdf(tmp_path / "box.gdf", flat(make.box((-2, -1, 0), (2, 1, 2))))})
    first, second = (hydro.simulate(each)["roll_deg"].values for each in (ours, case))
    assert first == pytest.approx(second, abs=0.02)


def test_patches_that_overlap_are_solved_on_facets_with_a_warning(make, spline_hull):
    hull = spline_hull(flat([*make.box(high=(0.5, 1, 1)), *make.box((0, -0.5, -0.5), (2, 0.5, 1))]))
    case = hydro.Case(hull=hull, support={"type": "fixed"})
    with pytest.warns(hydro.HydroWarning, match="fine facets of its B-splines, because the patch near"):
        panels = curved_panels(Setup.of(case).assembly, 20.0, 0.01)
    assert panels.at_order(6).unfolded().hull.volume == pytest.approx(5 + 0.75, rel=1e-3)


HEAD = "title\n1 9.81\n0 0\n"
PATCH = "1 1\n2 2\n-1 -1 1 1\n-1 -1 1 1\n0 0 -1\n1 0 -1\n0 1 -1\n1 1 -1\n"
REFUSED = [
    ("6 -11\n3\n30 150 20\n", "IGDEF = -11, so it holds only the dimensions.*ILOWGDF"),
    ("0 2\n3\nhull.ms2\n", "only names a MultiSurf model"),
    ("2 1\n" + PATCH, "announces 2 patches and holds 1"),
    ("1 1\n" + 2 * PATCH, "more numbers follow them on line 13"),
    ("1 1\n" + PATCH[:-7], "ends within the 2 × 2 control points of patch 1"),
    ("1 1\n" + PATCH.replace("2 2", "1 2"), "the orders from 2"),
    ("1 1\n" + PATCH.replace("-1 -1 1 1", "1 1 -1 -1", 1), "knots in u of patch 1.*do not rise"),
    ("1 1\n" + PATCH.replace("-1 -1 1 1", "-1 -1 0 1 1", 1), "line 7 has more numbers"),
    ("1 1\n" + PATCH.replace("1 0 -1", "1 nan -1"), "patch 1|line 10"),
    ("1 1\nNPATCH_DIPOLE = 1\n" + PATCH, "line 5 names dipole patches"),
    ("1 1\n" + PATCH, "no volume"),
]


@pytest.mark.parametrize(("text", "message"), REFUSED)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, statics, text, message):
    (tmp_path / "bad.gdf").write_text(HEAD + text, encoding="utf-8")
    with pytest.raises(hydro.InputError, match=message):
        statics({"type": "mesh", "path": tmp_path / "bad.gdf", "waterline": 0})


def test_a_missing_patch_is_refused(make, spline_hull, statics):
    with pytest.raises(hydro.InputError, match="hole"):
        statics(spline_hull(flat(np.delete(make.box(cells=(3, 3, 1)), 16, axis=0))))


@pytest.mark.slow
def test_volturnus_meets_the_tolerance_and_wamit(public_data):
    path = public_data / spline_hulls.VOLTURNUS
    omega, theirs = spline_hulls.wamit_output(path.with_suffix(".out"))
    ours = hydro.solve(spline_hulls.volturnus(path, omega[[7]]))
    assert ours.tolerance_met.all()
    assert float(ours.volume) == pytest.approx(20206.5, rel=1e-4)
    assert np.diag(ours.added_mass[0]) == pytest.approx(np.diag(theirs["added_mass"][7]), rel=0.01)
