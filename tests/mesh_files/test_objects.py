"""A mesh of Capytaine or meshio as a hull. It is the 4 × 2 × 2 m box at 1 m draft, in fresh water."""

import json
import pickle
import subprocess
import sys

import meshio
import numpy as np
import pytest

import hydro
from hydro.bem.stock_capytaine import capytaine as cpt
from hydro.coefficients.matching import completed
from hydro.coefficients.setup import Setup

LOADING = {"mass": 8000, "center_of_gravity": [0, 0, -0.5], "radii_of_gyration": [0.7, 1.1, 1.2]}
QUICK = {"waves": {"omega": [1.0, 2.0]}, "solver": {"refine": False}}


def box_mesh(size=(4, 2, 2), **options):
    return cpt.mesh_parallelepiped(size, resolution=(4, 2, 2), **options)


def as_meshio(mesh, scale=1.0, order=slice(None)):
    return meshio.Mesh(mesh.vertices * scale, [("quad", mesh.faces[:, order])])


def assert_is_the_box(case):
    statics = hydro.hydrostatics(case)
    assert (statics.volume, statics.draft) == pytest.approx((8, 1))


@pytest.mark.filterwarnings("error::hydro.HydroWarning")
def test_a_capytaine_mesh_has_still_water_at_zero():
    for mesh in (box_mesh(), box_mesh().immersed_part(), box_mesh(reflection_symmetry=True)):
        assert_is_the_box(hydro.Case(hull=mesh))
    assert_is_the_box(hydro.Case(hull={"mesh": box_mesh(center=(0, 0, 1)), "waterline": 1}))


def test_a_meshio_mesh_takes_the_keys_and_the_repairs_of_a_file():
    given = as_meshio(box_mesh(), 1000, slice(None, None, -1))
    case = hydro.Case(hull={"type": "mesh", "mesh": given, "unit": "mm", "up": "y"}, loading=LOADING)
    given.points[:] = 0
    with pytest.warns(hydro.HydroWarning, match="the meshio mesh: Reversed 40 of 40 faces"):
        assert_is_the_box(case)
    with pytest.raises(hydro.InputError, match="loading: is missing"):
        hydro.Case(hull=as_meshio(box_mesh()))


def test_what_cannot_be_a_hull_is_refused_by_its_key():
    points = meshio.Mesh(np.eye(3), [("vertex", [[0]])])
    for hull, message in [
        (cpt.FloatingBody(box_mesh()), "hull.mesh: is a Capytaine body"),
        ({"mesh": "box.stl"}, "hull.mesh: is a str; .*`path`"),
        (points, "hull.mesh: it holds no faces"),
        (box_mesh((4000, 2000, 2000)), "hull.mesh: .*set hull.unit"),
        (box_mesh(missing_sides={"left"}), "hull.mesh: the Capytaine mesh has a hole below the waterline"),
        (hydro.Case(hull=box_mesh()).model_dump()["hull"], "only the checksum"),
    ]:
        with pytest.raises(hydro.InputError, match=message):
            hydro.hydrostatics(hydro.Case(hull=hull, loading=LOADING))


def test_the_hull_survives_changes_and_travel_and_is_stored_as_a_digest():
    case = hydro.Case(hull=box_mesh(), loading=LOADING)
    rebuilt = case.replace({"hull": type(case.hull)(**dict(case.hull))})
    for same in (rebuilt, pickle.loads(pickle.dumps(case)), case.replace({"hull.unit": "m"})):
        assert same == case
        assert_is_the_box(same)
    assert case.replace({"hull.mesh": box_mesh((4, 3, 2))}) != case
    stored = json.loads(case.model_dump_json())["hull"]
    assert stored == case.model_dump()["hull"]
    assert stored["mesh"].startswith("sha256:") and len(stored["mesh"]) == len("sha256:") + 64
    assert not any(isinstance(value, list | dict) for value in stored.values())


def test_stored_coefficients_match_their_own_mesh_only(tmp_path):
    case = hydro.Case(hull=box_mesh(), loading=LOADING, **QUICK)
    hydro.save_coefficients(hydro.solve(case), path := tmp_path / "box.nc")
    again = hydro.Case(hull=box_mesh(), loading=LOADING, **QUICK)
    assert completed(hydro.load_coefficients(path), Setup.of(again), path)["volume"] == pytest.approx(8)
    finer = again.replace({"hull": cpt.mesh_parallelepiped((4, 2, 2), resolution=(6, 2, 2))})
    with pytest.raises(hydro.InputError, match=r"its hull\.mesh is sha256"):
        hydro.run(finer, tmp_path, coefficients=path)


def test_each_of_several_bodies_may_be_a_mesh_object():
    second = {
        "name": "b",
        "hull": {"mesh": as_meshio(box_mesh((4, 1, 2))), "waterline": 0},
        "position": [0, 9],
    }
    fixed = {"support": {"type": "fixed"}}
    case = hydro.Case(bodies=[{"name": "a", "hull": box_mesh()} | fixed, second | fixed], **QUICK)
    assert hydro.solve(case)["volume"].values == pytest.approx([8, 4])


@pytest.mark.slow
def test_other_hulls_import_neither_library():
    code = (
        "import sys, hydro; hydro.hydrostatics('meshes/box.toml');"
        "hydro.hydrostatics('examples/pontoon.toml');"
        "assert not {'capytaine', 'meshio'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True, cwd=hydro.__path__[0] + "/..")
