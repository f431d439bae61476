"""Hulls as plain arrays of corners, and files of them, made without the code under test."""

import itertools
import warnings
from types import SimpleNamespace

import numpy as np
import pytest

import hydro
from hydro.case.hulls.mesh import MeshFile
from hydro.geometry.pose import Pose


def box(low=(-2, -1, -1), high=(2, 1, 1), cells=(1, 1, 1), levels=None):
    """Outward quadrilaterals. By default the 4 × 2 × 2 m box that displaces 8 m³ at z = 0."""
    lines = [np.linspace(a, b, n + 1) for a, b, n in zip(low, high, cells, strict=True)]
    lines[2] = lines[2] if levels is None else np.array(levels, dtype=float)
    quads = []
    for axis, end in itertools.product(range(3), (0, -1)):
        u, v = lines[axis - 2], lines[axis - 1]
        for (u0, u1), (v0, v1) in itertools.product(itertools.pairwise(u), itertools.pairwise(v)):
            quad = [(lines[axis][end], *uv) for uv in ((u0, v0), (u1, v0), (u1, v1), (u0, v1))]
            quads.append(np.roll(quad if end else quad[::-1], axis, axis=1))
    return np.array(quads)


def triangles(quads):
    return quads[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3, 3)


def tube(radius=0.4, length=5.1, center=(0, 0, 0), sides=48, ends=True):
    """As CAD gives it: slivers from end to end, and a fan on each end."""
    angle = 2 * np.pi * (np.arange(sides + 1) % sides) / sides
    ring = radius * np.stack([0 * angle, np.cos(angle), np.sin(angle)], axis=1)
    half = np.array([length / 2, 0, 0])
    aft, fore = ring - half, ring + half
    faces = [triangles(np.stack([aft[:-1], aft[1:], fore[1:], fore[:-1]], axis=1))]
    if ends:
        middle = np.tile(half, (sides, 1))
        faces += [np.stack([middle, fore[:-1], fore[1:]], 1), np.stack([-middle, aft[1:], aft[:-1]], 1)]
    return np.concatenate(faces) + center


def binary_stl(faces, header=b""):
    faces = triangles(faces) if faces.shape[1] == 4 else faces
    records = np.zeros(len(faces), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    records["corners"] = faces
    return header.ljust(80) + len(faces).to_bytes(4, "little") + records.tobytes()


def text_stl(faces):
    lines = ["solid outer hull"]
    for face in triangles(faces) if faces.shape[1] == 4 else faces:
        vertices = [f"   vertex {x:.16e} {y:.16e} {z:.16e}" for x, y, z in face]
        lines += [" facet normal 0 0 0", "  outer loop", *vertices, "  endloop", " endfacet"]
    return "\n".join([*lines, "endsolid outer hull", ""])


def gdf(quads, flags=(0, 0), per_line=3):
    numbers = [f"{value:.15E}" for value in quads.ravel()]
    rows = [" ".join(numbers[at : at + per_line]) for at in range(0, len(numbers), per_line)]
    return "\n".join(["Box", "1 9.81 ULEN GRAV", "{} {} ISX ISY".format(*flags), str(len(quads)), *rows, ""])


def _numbered(quads):
    points, index = np.unique(quads.reshape(-1, 3), axis=0, return_inverse=True)
    return [f"{x} {y} {z}" for x, y, z in points], index.reshape(len(quads), -1)


def nemoh(quads, flag=0):
    points, faces = _numbered(quads)
    nodes = [f"{at} {point}" for at, point in enumerate(points, 1)]
    panels = [" ".join(map(str, face + 1)) for face in faces]
    return "\n".join([f"2 {flag}", *nodes, "0 0. 0. 0.", *panels, "0 0 0 0", ""])


def hams(faces, flags=(0, 0)):
    points, faces = _numbered(faces)
    lines = ["  ---Hull Mesh File---", "", "# Number of Panels, Nodes, X-Symmetry and Y-Symmetry"]
    lines += [
        f"{len(faces)} {len(points)} {flags[0]} {flags[1]}",
        "",
        "#Start Definition of Node Coordinates",
    ]
    lines += [f"{at} {point}" for at, point in enumerate(points, 1)]
    lines += ["#End Definition of Node Coordinates", "", "#Start Definition of Node Relations"]
    lines += [f"{at} {len(face)} {' '.join(map(str, face + 1))}" for at, face in enumerate(faces, 1)]
    return "\n".join([*lines, "#End Definition of Node Relations", "  ---End Hull Mesh File---", ""])


def obj(faces):
    points, faces = _numbered(faces)
    return "".join([f"v {p}\n" for p in points] + [f"f {' '.join(map(str, f + 1))}\n" for f in faces])


def ply(faces):
    points, faces = _numbered(faces)
    lines = ["ply", "format ascii 1.0", f"element vertex {len(points)}"]
    lines += [f"property float {name}" for name in "xyz"]
    lines += [f"element face {len(faces)}", "property list uchar int vertex_index", "end_header", *points]
    return "\n".join([*lines, *(f"{len(face)} {' '.join(map(str, face))}" for face in faces), ""])


@pytest.fixture(scope="session")
def make():
    """The functions above."""
    makers = (box, triangles, tube, binary_stl, text_stl, gdf, nemoh, hams, obj, ply)
    return SimpleNamespace(**{maker.__name__: maker for maker in makers})


@pytest.fixture
def hull_of(tmp_path):
    """A `MeshFile` of faces (saved as text STL), text or bytes, floating at z = 0 unless told otherwise."""

    def save(content, name="hull.stl", **keys):
        content = text_stl(content) if isinstance(content, np.ndarray) else content
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return MeshFile(path=tmp_path / name, **{"waterline": 0.0, **keys})

    return save


@pytest.fixture(scope="session")
def statics():
    return lambda hull, **tables: hydro.hydrostatics(hydro.Case(hull=hull, **tables))


@pytest.fixture(scope="session")
def assert_is_box(statics):
    """The closed forms of the 4 × 2 m box at 1 m draft, from statics and from both kinds of panels."""

    def check(hull):
        result, pose = statics(hull), Pose(hull.waterline)
        assert (result.volume, result.waterplane_area, result.bm_transverse) == pytest.approx((8, 8, 1 / 3))
        for panels in (hull.panels(pose, 2, np.inf).unfolded(), hull.given_panels(pose).unfolded()):
            assert panels.hull.volume == pytest.approx(8)
            assert panels.hull.areas.sum() == pytest.approx(20)
            assert panels.lid.areas.sum() == pytest.approx(8)

    return check


@pytest.fixture(autouse=True)
def _quiet_notices():
    """Tests read `MeshFile.notices`; one of them checks that these are warnings too."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", hydro.HydroWarning)
        warnings.simplefilter("error", RuntimeWarning)
        yield
