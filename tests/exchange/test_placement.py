"""Another solver's coefficients must be of this hull, in this place and direction."""

import numpy as np
import pytest

import hydro
from hydro.api.coefficients import adopted
from hydro.coefficients.setup import Setup

pytestmark = pytest.mark.filterwarnings("ignore:.*(tolerance|simulator|state-space):hydro.HydroWarning")
HYDROSTATICS = ["hydrostatic_stiffness", "center_of_buoyancy", "volume"]


def tubes(x=0.0, y=0.0, heading=0.0, **tables):
    across = 0.9 * np.array([-np.sin(np.radians(heading)), np.cos(np.radians(heading))])
    listed = [
        {
            "radius": 0.4,
            "length": 4,
            "center": [*([x, y] + side * across).tolist(), 0.4],
            "heading_deg": heading,
        }
        for side in (-1, 1)
    ]
    return hydro.Case(
        hull={"type": "free_tubes", "tubes": listed},
        loading={"mass": 2000, "center_of_gravity": [x, y, 0.5], **tables},
        waves={"omega": [1.5], "headings_deg": [20, 90]},
        solver={"tolerance": 0.5},
    )


@pytest.fixture(scope="module")
def foreign():
    solved = hydro.solve(tubes(heading=30))
    del solved.attrs["case"]
    return solved


def use(stored, case):
    return adopted(stored, case, Setup.of(case), "file")


@pytest.mark.slow
@pytest.mark.filterwarnings("error:.*this case:hydro.HydroWarning")
def test_the_same_hull_is_taken_about_any_point_and_with_any_loading(foreign):
    case = tubes(heading=30, tanks=[{"size": [2, 0.5, 0.4]}])
    for stored in (foreign, foreign.drop_vars(HYDROSTATICS)):
        taken = use(hydro.move_reference_point(stored, [3, -1, 0.5]), case)
        np.testing.assert_allclose(taken["added_mass"], foreign["added_mass"], atol=1e-6)


@pytest.mark.parametrize(
    ("case", "dropped", "cause"),
    [
        ({"x": 0.3, "heading": 30}, [], "centre of buoyancy is at"),
        (
            {"y": 0.3, "heading": 30},
            ["center_of_buoyancy"],
            r"waterplane's centre .* the case's at \(0, 0.3\)",
        ),
        ({"heading": 120}, [], "is turned"),
        ({"heading": -30}, [], "is turned"),
        ({"heading": 120}, HYDROSTATICS, "added mass differs"),
        ({"x": 2.0, "heading": 30}, HYDROSTATICS, "added mass differs"),
    ],
)
def test_another_place_or_direction_is_refused(foreign, case, dropped, cause):
    with pytest.raises(hydro.InputError, match=cause):
        use(foreign.drop_vars(dropped), tubes(**case))


def test_forces_of_the_opposite_time_factor_are_warned_of(foreign):
    with pytest.warns(hydro.HydroWarning, match="wave force differs"):
        use(foreign.assign(excitation_force=foreign["excitation_force"].conj()), tubes(heading=30))


@pytest.fixture(scope="module")
def unloaded(box, tmp_path_factory):
    """The box as a mesh file with a waterline and no loading."""
    import trimesh

    path = tmp_path_factory.mktemp("unloaded") / "box.stl"
    trimesh.creation.box((4, 2, 2)).export(path)
    hull = {"type": "mesh", "path": path, "waterline": 0}
    case = hydro.Case(hull=hull, waves={"omega": [1.0]}, solver={"tolerance": 0.5})
    with pytest.warns(hydro.HydroWarning, match=r"no \[loading\]"):
        return case, hydro.solve(case)


@pytest.mark.filterwarnings("ignore::hydro.HydroWarning")
@pytest.mark.parametrize("to", ["wamit", "openfast", "wecsim", "csv", "fossen"])
def test_an_assumed_centre_of_gravity_is_said_at_export(unloaded, tmp_path, to):
    with pytest.warns(hydro.HydroWarning, match="centre of gravity in this export is assumed"):
        files = hydro.export_coefficients(
            unloaded[1], tmp_path / "a", to=to, omega=1.0 if to == "fossen" else None
        ).files
    if to not in ("csv", "fossen"):
        assert hydro.load_coefficients(files[0]).attrs["assumed"] == "center_of_mass"


def test_the_mark_is_found_in_an_older_file_and_goes_with_a_real_loading(unloaded, tmp_path):
    case, solved = unloaded
    older = solved.copy()
    assert older.attrs.pop("assumed") == "center_of_mass"
    hydro.save_coefficients(older, tmp_path / "a.nc")
    read = hydro.load_coefficients(tmp_path / "a.nc")
    assert "assumed" in read.attrs
    loaded = case.replace({"loading": {"mass": 8000, "center_of_gravity": [0, 0, -0.4]}})
    assert "assumed" not in use(read, loaded).attrs
