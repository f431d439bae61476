"""Files that are cut short, empty, mislabelled, too large or damaged at random."""

import os
import tempfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hydro
from hydro.case.hulls.box import Box
from hydro.case.hulls.mesh import MeshFile
from hydro.mesh_files import read
from hydro.mesh_files.write import write_mesh

OWN_PARSERS = ["text.stl", "binary.stl", "a.gdf", "a.dat", "a.pnl", "a.obj"]
NAMES = [*OWN_PARSERS, "text.ply", "binary.ply", "a.msh", "a.vtk", "a.vtu"]


@pytest.fixture(scope="module")
def samples(make, tmp_path_factory):
    """The bytes of a sound file of each kind; the hull encloses 16 m³."""
    writers = [make.text_stl, make.binary_stl, make.gdf, make.nemoh, make.hams, make.obj, make.ply]
    files = {name: write(make.box()) for name, write in zip(NAMES, writers, strict=False)}
    for name in NAMES[len(writers) :]:
        path = tmp_path_factory.mktemp("samples") / name
        write_mesh(Box(length=4, width=2, height=2).floats()[0], path)
        files[name] = path.read_bytes()
    return {name: data.encode() if isinstance(data, str) else data for name, data in files.items()}


def enclosed(name, data):
    """The volume of the file's hull, sunk so that any hole shows; None if it is refused."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, name).write_bytes(data)
        try:
            return hydro.hydrostatics(
                hydro.Case(hull=MeshFile(path=Path(folder, name), waterline=3.0))
            ).volume
        except hydro.InputError as error:
            assert len(str(error)) < 600
            return None


@pytest.mark.parametrize("name", NAMES)
def test_a_file_cut_anywhere_is_refused_or_whole(samples, name):
    data = samples[name]
    assert enclosed(name, data) == pytest.approx(16)
    for length in {*range(0, len(data), len(data) // 60), *range(len(data) - 12, len(data))}:
        assert enclosed(name, data[:length]) in (None, pytest.approx(16)), length


@pytest.mark.parametrize("name", [name for name in NAMES if name != "a.obj"])  # OBJ has no count or end
def test_a_file_cut_short_is_called_so(samples, hull_of, name):
    with pytest.raises(hydro.InputError, match=f"{name}: .*cut short"):
        hull_of(samples[name][: len(samples[name]) * 3 // 4], name).floats()


@pytest.mark.parametrize("name", NAMES)
def test_a_mislabelled_file_is_named_for_what_it_is(samples, hull_of, name):
    suffix = Path(name).suffix
    for other in {Path(other).suffix for other in NAMES} - {suffix}:
        with pytest.raises(hydro.InputError, match=f"content is that of a {suffix} file, not {other}"):
            hull_of(samples[name], f"hull{other}").floats()


@pytest.mark.parametrize(
    ("content", "name", "cause"),
    [
        (b"", "a.stl", "is empty"),
        (b" \n\n", "a.gdf", "cut short"),
        (b"solid a\nendsolid a\n", "a.stl", "holds no faces"),
        (bytes(84), "a.stl", "holds no faces"),
        (bytes(80) + b"\xff" * 104, "a.stl", "announces 4294967295 triangles"),
        (b"t\n1 9.81\n0 0\n1e15\n1 2 3", "a.gdf", "announces 1000000000000000 panels"),
        (b"t\n1 9.81\n0 1\n6 -11\n3\n", "a.gdf", "high-order"),
        (b"ply\nformat ascii 1.0\nelement vertex 999999999999\nend_header\n", "a.ply", "announces"),
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:0\n", "a.stl", "Git LFS"),
        (b"<!DOCTYPE html><html>Not found</html>", "a.obj", "web page"),
        (b"PK\x03\x04" + bytes(200), "a.stl", "archive"),
        (b"ISO-10303-21;\nHEADER;", "a.stl", r"that of a \.step file"),
        (b"time,heave\n0,0.1\n", "a.dat", "line 1 is 'time,heave'"),
        (b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n", "a.obj", "no volume"),
        (b"v 0 0 0\nv 1 0 0\nv 0 1 1\nf 1 2 3\n", "a.obj", "no volume"),
        (b"v 0 0 0\nf 1 2 3\n", "a.obj", "not among the 1 listed"),
        (b"x", "a.sldprt", "no suffix of a mesh format"),
    ],
)
def test_the_cause_is_named(hull_of, content, name, cause):
    with pytest.raises(hydro.InputError, match=cause):
        hull_of(content, name).floats()


@pytest.mark.parametrize("name", ["text.stl", "a.gdf", "a.dat", "a.pnl", "a.obj"])
def test_decimal_commas_are_refused(samples, hull_of, name):
    with pytest.raises(hydro.InputError, match="comma"):
        hull_of(samples[name].replace(b".0", b",0"), name).floats()


def test_coordinates_that_are_not_numbers(make, hull_of):
    faces = make.box()
    faces[1, 2, 0] = np.nan
    with pytest.raises(hydro.InputError, match="NaN"):
        hull_of(make.binary_stl(faces)).floats()
    with pytest.raises(hydro.InputError, match="line 11 is 'NAN"):
        hull_of(make.gdf(faces), "a.gdf").floats()


def test_an_oversized_file_is_refused_unread(hull_of):
    hull = hull_of(b"solid")
    os.truncate(hull.path, 2 * 10**9)  # sparse, so it costs no disk
    with pytest.raises(hydro.InputError, match=r"2000.0 MB, over the limit"):
        hull.floats()


def test_too_many_faces_are_refused(make, hull_of, monkeypatch):
    monkeypatch.setattr(read, "MAX_FACES", 10)
    with pytest.raises(hydro.InputError, match="12 faces, over the limit of 10"):
        hull_of(make.box()).floats()


def test_a_missing_file_exits_with_2(tmp_path, cli):
    (tmp_path / "case.toml").write_text('[hull]\ntype = "mesh"\npath = "gone.stl"\nwaterline = 0\n')
    result = cli("hydrostatics", tmp_path / "case.toml")
    assert result.code == 2
    assert "hull.path" in result.err
    assert "gone.stl: no such file" in result.err


_TOKENS = [
    b"",
    b"\n",
    b" ",
    b"0",
    b"-",
    b"9",
    b",",
    b"nan",
    b"1e999",
    b"1e-320",
    b"99999999999999999999",
    b"\0",
]
_EDITS = st.tuples(st.floats(0, 1), st.integers(0, 30), st.sampled_from(_TOKENS) | st.binary(max_size=4))


@pytest.mark.slow
@pytest.mark.parametrize("name", [*OWN_PARSERS, "text.ply"])
@settings(max_examples=80)
@given(edits=st.lists(_EDITS, min_size=1, max_size=3))
def test_random_damage_gives_a_hull_or_a_message(samples, name, edits):
    data = samples[name]
    for place, length, insert in edits:
        at = int(place * len(data))
        data = data[:at] + insert + data[at + length % 4 ** (length % 4) :]
    volume = enclosed(name, data)
    assert volume is None or 0 < volume < np.inf


@settings(max_examples=60)
@given(
    name=st.sampled_from(NAMES),
    data=st.binary(max_size=300) | st.text("0123 .-\nvf", max_size=300).map(str.encode),
)
def test_noise_is_refused(name, data):
    assert enclosed(name, data) is None


@settings(max_examples=40)
@given(seed=st.integers(0, 2**32), kind=st.sampled_from(["gdf", "nemoh", "hams", "obj", "text_stl"]))
def test_the_order_and_direction_of_faces_do_not_matter(make, seed, kind):
    random = np.random.default_rng(seed)
    faces = random.permutation(make.box(cells=random.integers(1, 4, 3)))
    faces = np.array([np.roll(face, random.integers(4), axis=0)[:: random.choice([1, -1])] for face in faces])
    suffix = {"nemoh": "dat", "hams": "pnl", "text_stl": "stl"}.get(kind, kind)
    assert enclosed(f"a.{suffix}", getattr(make, kind)(faces).encode()) == pytest.approx(16)
