"""Other people's files. Each volume is a closed form, or what the file's source or WAMIT states."""

import numpy as np
import pytest

import hydro
from hydro.case.hulls.mesh import MeshFile
from hydro.geometry.pose import Pose


def prism(sides, radius, height):
    return sides / 2 * radius**2 * np.sin(2 * np.pi / sides) * height


# File: the waterline, and the volume below it.
VOLUMES = {
    "meshes/meandrift_sphere.GDF": (0, 2.07293),
    "meshes/HywindSpar_Half.gdf": (0, 6.0582),
    "meshes/rm3_float.stl": (5, 1298.26),
    "meshes/oswec_base_shift.stl": (0, 48.708),
    "meshes/cylinder2.msh": (0, prism(16, 1, 0.5)),
    "meshes/cylinder4.msh": (0, prism(16, 1, 0.5)),
    "meshes/boat_200.mar": (0, 933.768),  # Capytaine 3.0.0's immersed volume
    "meshes/nemoh_cylinder.dat": (0, prism(24, 5, 10)),
    "meshes/hams_cylinder_hull.pnl": (0, 1.56491),  # likewise
    "cylinder_h3/cyl.gdf": (0, 0.241761),
    "hemisphere_r5_h50/sphere.gdf": (2, 261.364),
    "tanker_246m/tanker.gdf": (0, 92314.5),
}
SEMISUBMERSIBLES = {"deepcwind.pnl": 13_683, "volturnus.gdf": 20_148}
REFUSALS = {"meshes/fpso_highorder.gdf": "high-order", "meshes/hams_cylinder_waterplane.pnl": "no volume"}


def test_every_file_is_listed(public_data):
    files = {f"meshes/{path.name}" for path in (public_data / "meshes").iterdir() if path.suffix != ".md"}
    assert files <= {*VOLUMES, *REFUSALS}


@pytest.mark.parametrize("name", VOLUMES)
def test_volume(public_data, statics, name):
    waterline, volume = VOLUMES[name]
    hull = MeshFile(path=public_data / name, waterline=waterline)
    assert statics(hull).volume == pytest.approx(volume, rel=1e-4)
    assert hull.given_panels(Pose(waterline)).unfolded().hull.volume == pytest.approx(volume, rel=1e-4)
    assert hull.panels(Pose(waterline), 8, np.inf).unfolded().hull.volume == pytest.approx(volume, rel=3e-3)


@pytest.mark.parametrize("name", SEMISUBMERSIBLES)
def test_semisubmersibles_as_shipped(public_data, statics, name):
    hull = MeshFile(path=public_data / "semisubmersibles" / name, waterline=0)
    volumes = [statics(hull).volume, hull.given_panels(Pose(0)).unfolded().hull.volume]
    assert volumes == pytest.approx([SEMISUBMERSIBLES[name]] * 2, rel=5e-3)
    assert hull.given_panels(Pose(0)).mirror_y == 0
    assert any(notice.startswith("Covered") for notice in hull.notices)


@pytest.mark.parametrize("name", REFUSALS)
def test_refusal(public_data, statics, name):
    with pytest.raises(hydro.InputError, match=REFUSALS[name]):
        statics(MeshFile(path=public_data / name, waterline=0))


@pytest.mark.parametrize(
    ("name", "count"),
    [("cylinder_h3/cyl.gdf", 1008), ("meshes/HywindSpar_Half.gdf", 4042), ("tanker_246m/tanker.gdf", 4750)],
)
def test_panel_code_files_keep_their_panels_and_have_no_topsides(public_data, name, count):
    hull = MeshFile(path=public_data / name, waterline=0)
    assert hull.given_panels(Pose(0)).count == count
    assert not hull.has_topsides
