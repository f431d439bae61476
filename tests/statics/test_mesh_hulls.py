import pytest
from pytest import approx

import hydro
from hydro.checks.at_rest import hydrostatics_checks
from hydro.coefficients.setup import Setup
from hydro.report.finding import worded

SIDES = ["1 3 4 2", "1 2 6 5", "2 4 8 6", "4 3 7 8", "3 1 5 7"]
TOP = "5 6 8 7"


@pytest.fixture
def mesh_case(tmp_path):
    """A 4 × 2 m box in a mesh file: closed and 2 m high, or open at 1 m if it is only `wetted`."""

    def build(*, wetted=False, shift=(0, 0, 0), scale=1, waterline=None, **loading):
        corners = [(x, y, z) for z in (0, 1 if wetted else 2) for y in (-1, 1) for x in (-2, 2)]
        lines = [
            "v " + " ".join(str(scale * (c + s)) for c, s in zip(p, shift, strict=True)) for p in corners
        ]
        path = tmp_path / "box.obj"
        path.write_text("\n".join(lines + [f"f {face}" for face in SIDES + [TOP] * (not wetted)]) + "\n")
        return hydro.Case(
            hull={"type": "mesh", "path": path, "waterline": waterline}, loading=loading or None
        )

    return build


@pytest.mark.parametrize("shift", [(10, 20, 0), (-5000, 9000, 300)])
def test_moving_hull_and_centre_of_gravity_changes_nothing(mesh_case, box, shift):
    x, y, z = shift
    case = mesh_case(shift=shift, mass=8000, center_of_gravity=[x, y, z + 0.6])
    result = hydro.hydrostatics(case)
    assert (result.gm_transverse, result.gm_longitudinal) == approx((5 / 6 - 0.6, 11 / 6 - 0.6))
    assert (result.draft, result.heel_deg, result.trim_deg) == (approx(1), 0, 0)
    assert result.center_of_buoyancy == approx([x, y, z + 0.5])
    moved, centred = (hydro.righting_lever(each, heel_deg=[-130, 20, 75]) for each in (case, box()))
    assert moved.gz == approx(centred.gz, abs=1e-8)
    assert hydro.cross_curves(case, 8000).kn == approx(hydro.cross_curves(box(), 8000).kn)


@pytest.mark.parametrize("wetted", [False, True])
def test_a_waterline_stands_in_for_the_loading(mesh_case, wetted):
    case = mesh_case(wetted=wetted, waterline=1)
    result = hydro.hydrostatics(case)
    assert (result.mass, result.waterplane_area, result.bm_transverse) == approx((8000, 8, 1 / 3))
    assert result.gm_transverse is None
    assert result.reserve_buoyancy == (None if wetted else approx(1))
    with pytest.warns(hydro.HydroWarning, match="centre of gravity to lie in the waterplane"):
        body = Setup.of(case).body
    assert (body.stiffness[2, 2], body.stiffness[3, 3]) == approx((78_480, 78_480 * (5 / 6 - 1)))
    with pytest.raises(hydro.InputError, match="topsides" if wetted else "loading: is missing"):
        hydro.righting_lever(case)


@pytest.mark.parametrize("waterline", [1, None])
def test_a_wetted_mesh_has_initial_stability_and_no_more(mesh_case, waterline):
    case = mesh_case(wetted=True, waterline=waterline, mass=8000, center_of_gravity=[0, 0, 0.6])
    result = hydro.hydrostatics(case)
    assert (result.gm_transverse, result.freeboard) == (approx(5 / 6 - 0.6), None)
    for analysis in (hydro.righting_lever, hydro.stability, lambda case: hydro.cross_curves(case, 100)):
        with pytest.raises(hydro.InputError, match="needs the topsides"):
            analysis(case)
    with pytest.raises(hydro.InputError, match="topsides"):
        hydro.hydrostatics(case.replace({"loading.mass": 9000}))


def test_a_wetted_mesh_is_not_heeled(mesh_case):
    case = mesh_case(wetted=True, waterline=1, mass=8000, center_of_gravity=[0, 0.05, 0.6])
    with pytest.warns(hydro.HydroWarning, match="not above the centre of buoyancy"):
        assert hydro.hydrostatics(case).heel_deg == 0
    with pytest.raises(hydro.InputError, match="needs the topsides"):
        hydro.hydrostatics(case.replace({"hull.waterline": None}))


def test_the_loading_overrules_the_waterline_with_a_warning(mesh_case):
    with pytest.warns(hydro.HydroWarning, match=r"0\.25 m away from hull\.waterline"):
        result = hydro.hydrostatics(mesh_case(waterline=1, mass=10_000, center_of_gravity=[0, 0, 0.6]))
    assert result.draft == approx(1.25)


def test_a_fully_submerged_hull_is_said_to_be(mesh_case):
    case = mesh_case(waterline=3, mass=16_000, center_of_gravity=[0, 0, 0.6])
    result = hydro.hydrostatics(case)
    assert (result.volume, result.waterplane_area, result.gm_transverse) == approx((16, 0, 0.4))
    assert "fully submerged" in worded(hydrostatics_checks(result))[0].text
    with pytest.raises(hydro.InputError, match="fully submerged"):
        hydro.righting_lever(case)


def test_a_dry_hull_is_refused(mesh_case):
    with pytest.raises(hydro.InputError, match=r"hull\.waterline: at 0 m the hull is dry"):
        hydro.hydrostatics(mesh_case(waterline=0))


@pytest.mark.parametrize("scale", [100, 0.01])
def test_a_wrong_unit_is_suggested(mesh_case, scale):
    with pytest.raises(hydro.InputError, match=r"hull\.unit"):
        hydro.hydrostatics(mesh_case(scale=scale, mass=8000, center_of_gravity=[0, 0, 0.6]))
