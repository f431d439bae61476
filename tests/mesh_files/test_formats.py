"""Every format, as real programs and people write it, gives the same box."""

import hashlib

import meshio
import numpy as np
import pytest

import hydro
from hydro.case.hulls.box import Box
from hydro.case.hulls.mesh import MeshFile
from hydro.geometry.pose import Pose
from hydro.mesh_files.write import write_mesh


def wetted_part(quads, x=0, y=0):
    """The faces below z = 0; with x or y = ±1, only those on that side of the plane of symmetry."""
    centers = quads.mean(axis=1)
    return quads[(centers[:, 2] < 0) & (x * centers[:, 0] >= 0) & (y * centers[:, 1] >= 0)]


@pytest.mark.parametrize("header", [b"", b"solid hull", b"solid hull\n facet normal".ljust(80, b"x")])
@pytest.mark.parametrize("trailer", [b"", b"\0\0", b"endsolid hull\n" * 9])
def test_binary_stl(make, hull_of, assert_is_box, header, trailer):
    hull = hull_of(make.binary_stl(make.box(), header) + trailer)
    assert_is_box(hull)
    assert hull.notices == ()


def test_upper_case_stl_and_several_solids(make, hull_of, assert_is_box):
    assert_is_box(
        hull_of((make.text_stl(make.box()[:2]) + make.text_stl(make.box()[2:])).upper(), "HULL.STL")
    )


@pytest.mark.parametrize("kind", ["stl", "gdf", "dat", "pnl", "obj", "ply"])
@pytest.mark.parametrize(("encoding", "newline"), [("utf-8-sig", "\r\n"), ("utf-16", "\n"), ("cp1251", "\r")])
def test_text_in_any_encoding(make, hull_of, statics, kind, encoding, newline):
    write = {"stl": make.text_stl, "dat": make.nemoh, "pnl": make.hams}.get(kind) or getattr(make, kind)
    text = write(make.box()).replace("Box", "Понтон").replace("hull", "корпус").replace("\n", newline)
    assert statics(hull_of(text.encode(encoding), f"hull.{kind}")).volume == pytest.approx(8)


@pytest.mark.parametrize("per_line", [1, 3, 5, 12, 1000])
def test_gdf_with_any_count_of_numbers_on_a_line(make, hull_of, assert_is_box, per_line):
    assert_is_box(hull_of(make.gdf(make.box(), per_line=per_line), "hull.gdf"))


def test_gdf_as_fortran_on_windows_writes_it(make, hull_of, assert_is_box):
    text = make.gdf(make.box()).replace("E+", "D+").replace(" ", ", ").replace("\n", "\r\n")
    assert_is_box(hull_of(text + "\x1a", "hull_0.5m.GDF"))


def test_gdf_length_scale_does_not_scale_the_hull(make, hull_of, assert_is_box):
    assert_is_box(hull_of(make.gdf(make.box()).replace("1 9.81", "2.5 9.81"), "hull.gdf"))


@pytest.mark.parametrize(("x", "y"), [(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1)])
@pytest.mark.parametrize(("write", "name"), [("gdf", "hull.gdf"), ("hams", "hull.pnl")])
def test_symmetry_flags_with_the_half_on_either_side(make, hull_of, assert_is_box, write, name, x, y):
    hull = hull_of(getattr(make, write)(wetted_part(make.box(cells=(2, 2, 2)), x, y), (abs(x), abs(y))), name)
    assert_is_box(hull)
    assert hull.notices == ()
    assert hull.given_panels(Pose(0)).copies == 4


@pytest.mark.parametrize("y", [1, -1])
def test_nemoh_symmetry_is_in_y(make, hull_of, assert_is_box, y):
    assert_is_box(hull_of(make.nemoh(wetted_part(make.box(cells=(1, 2, 2)), y=y), flag=1), "hull.mar"))


def test_hams_triangles(make, hull_of, assert_is_box):
    assert_is_box(hull_of(make.hams(make.triangles(make.box())), "hull.pnl"))


def test_symmetry_flag_on_a_whole_hull_is_refused(make, hull_of):
    with pytest.raises(hydro.InputError, match="both sides of y = 0"):
        hull_of(make.gdf(make.box(), (0, 1)), "hull.gdf").floats()


def test_obj_with_normals_colours_and_backward_indices(make, hull_of, assert_is_box):
    lines = ["# A box", "mtllib box.mtl", "o Box"]
    for quad in make.box():
        lines += [f"v {x} {y} {z} 0.5 0.5 0.5" for x, y, z in quad]
        lines += ["vt 0 0", "vn 0 0 1", "g side", "f -4/1/1 -3/1/1 \\\n -2//1 -1"]
    assert_is_box(hull_of("\n".join(lines), "hull.obj"))


def test_obj_with_concave_polygons(hull_of, statics):
    plan = [(3, 1), (1, 1), (1, 3), (0, 3), (0, 0), (3, 0)]  # an L of 5 m², which no fan from here covers
    lines = [f"v {x} {y} {z}" for z in (-1, 1) for x, y in plan] + ["f 6 5 4 3 2 1", "f 7 8 9 10 11 12"]
    lines += [f"f {i + 1} {(i + 1) % 6 + 1} {(i + 1) % 6 + 7} {i + 7}" for i in range(6)]
    hull = hull_of("\n".join(lines), "hull.obj")
    assert statics(hull).volume == pytest.approx(5)
    assert hull.panels(Pose(0), 2, np.inf).unfolded().hull.areas.sum() == pytest.approx(5 + 12)


@pytest.mark.parametrize(("name", "kind"), [("a.msh", "gmsh"), ("a.vtk", "vtk"), ("a.vtu", "vtu")])
def test_the_surface_of_a_solid_mesh(tmp_path, assert_is_box, name, kind):
    plan = [(-2, -1), (2, -1), (2, 1), (-2, 1)]
    points = np.array([(x, y, z) for z in (-1, 0.5, 1) for x, y in plan], dtype=float)
    meshio.write(tmp_path / name, meshio.Mesh(points, [("hexahedron", [range(8), range(4, 12)])]), kind)
    hull = MeshFile(path=tmp_path / name, waterline=0)
    assert_is_box(hull)
    assert hull.notices == ()


@pytest.mark.parametrize("suffix", ["gdf", "stl", "obj", "ply", "msh", "vtk", "vtu"])
def test_written_panels_are_read_back(tmp_path, capsys, assert_is_box, suffix):
    write_mesh(Box(length=4, width=2, height=2).panels(Pose(1), 2, np.inf), tmp_path / f"hull.{suffix}")
    assert capsys.readouterr() == ("", "")
    assert [path.name for path in tmp_path.iterdir()] == [f"hull.{suffix}"]
    hull = MeshFile(path=tmp_path / f"hull.{suffix}", waterline=0)
    assert_is_box(hull)
    assert hull.notices == ()


@pytest.mark.parametrize(("shift", "flags"), [(0, "1 1"), (10, "0 1")])
def test_capytaine_reads_a_written_gdf(make, hull_of, tmp_path, shift, flags):
    from hydro.bem.stock_capytaine import capytaine

    panels = hull_of(np.add(make.box(), [shift, 0, 0])).panels(Pose(0), 2, np.inf)
    write_mesh(panels, tmp_path / "out.gdf")
    assert (tmp_path / "out.gdf").read_text().split("\n")[2].startswith(flags)
    theirs = capytaine.load_mesh(tmp_path / "out.gdf").merged()
    assert theirs.nb_faces == panels.count
    assert theirs.faces_areas @ (theirs.faces_centers * theirs.faces_normals)[:, 2] == pytest.approx(8)
    assert np.average(theirs.faces_centers[:, 0], weights=theirs.faces_areas) == pytest.approx(
        shift, abs=1e-8
    )


def test_an_unknown_suffix_is_not_written(tmp_path):
    with pytest.raises(hydro.InputError, match=r"\.gdf, \.stl"):
        write_mesh(Box(length=4, width=2, height=2).floats()[0], tmp_path / "hull.step")


@pytest.mark.parametrize(("unit", "metres"), [("mm", 1e-3), ("cm", 1e-2), ("in", 0.0254), ("ft", 0.3048)])
def test_units_scale_the_file_and_not_the_waterline(make, hull_of, assert_is_box, unit, metres):
    assert_is_box(hull_of(np.add(make.box(), [0, 0, 1]) / metres, unit=unit, waterline=1.0))


@pytest.mark.parametrize("up", ["x", "y", "z", "-x", "-y", "-z"])
def test_up_turns_the_hull_without_mirroring_it(make, hull_of, up):
    hull = hull_of(make.box((1, 3, 6), (2, 5, 9)), up=up, waterline=None)
    heights = {"x": [1, 2], "y": [3, 5], "z": [6, 9]}[up[-1]]
    assert np.unique(np.abs(hull.floats()[0].vertices[:, 2])).tolist() == heights
    assert (hull.floats()[0].vertices[:, 2] < 0).all() == up.startswith("-")
    assert hull.notices == ()  # a mirror image would have had its faces reversed


def test_y_up(make, hull_of, assert_is_box):
    assert_is_box(hull_of(make.box((-2, 0, -1), (2, 3, 1)), up="y", waterline=1.0))


def test_millimetres_read_as_metres_suggest_the_unit(make, hull_of, statics):
    with pytest.raises(hydro.InputError, match=r'4000 × 2000 × 2000 m.*hull\.unit.*"mm"'):
        statics(hull_of(make.box() * 1000))
    with pytest.raises(hydro.InputError, match=r"hull\.unit"):
        statics(
            hull_of(make.box() * 100, waterline=None), loading={"mass": 8000, "center_of_gravity": [0, 0, 0]}
        )
    with pytest.raises(hydro.InputError, match=r'hull\.unit.*"m"'):
        statics(hull_of(make.box(), unit="mm"))


def test_a_waterline_in_the_files_unit_is_pointed_out(make, hull_of):
    assert "waterline is in metres" in hull_of(make.box() * 1000, unit="mm", waterline=500.0).notices[0]


def test_an_open_hull_on_its_side_suggests_up(make, hull_of, statics):
    y_up = wetted_part(make.box(cells=(1, 1, 2)))[..., [0, 2, 1]] * [1, 1, -1]
    with pytest.raises(hydro.InputError, match=r"faces \+y, correct hull\.up"):
        statics(hull_of(y_up))


def test_the_path_is_relative_to_the_case_file(make, tmp_path, cli):
    (tmp_path / "cad").mkdir()
    (tmp_path / "cad/hull.stl").write_text(make.text_stl(make.box()[:, ::-1]))
    (tmp_path / "case.toml").write_text('[hull]\ntype = "mesh"\npath = "cad/hull.stl"\nwaterline = 0\n')
    assert cli("hydrostatics", tmp_path / "case.toml", "--json").json()["volume"] == pytest.approx(8)


def test_the_content_hash_follows_the_file(make, hull_of):
    for data in (make.binary_stl(make.box()), make.binary_stl(2 * make.box())):
        assert hull_of(data).content_hash == hashlib.sha256(data).hexdigest()
