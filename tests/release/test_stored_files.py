"""What users stored with a release opens whole. Each file here was written by one; never write it again."""

import json
import lzma

import numpy as np
import pytest
import xarray as xr

import hydro
from hydro.coefficients.netcdf import read_netcdf
from hydro.core.plain import to_plain
from tests.release.commands import DATA

CASES = DATA / "cases_v1"
AS_READ = json.loads((DATA / "cases_v1_as_read.json").read_bytes())

pytestmark = pytest.mark.filterwarnings("ignore::hydro.HydroWarning")


def unpacked(name, folder):
    path = folder / name
    path.write_bytes(lzma.decompress((DATA / f"{name}.xz").read_bytes()))
    return path


def leaves(value, path=""):
    if isinstance(value, dict):
        for key, item in value.items():
            yield from leaves(item, f"{path}.{key}")
    elif isinstance(value, list | tuple):
        for place, item in enumerate(value):
            yield from leaves(item, f"{path}.{place}")
    else:
        yield path, value


@pytest.mark.parametrize("name", AS_READ)
def test_a_case_file_is_read_as_the_release_read_it(name):
    old, new = dict(leaves(AS_READ[name])), dict(leaves(to_plain(hydro.load_case(CASES / name).model_dump())))
    assert {key: new.get(key) for key in old} == old


@pytest.mark.parametrize("name", ["coefficients_v1.nc", "coefficients_v2.nc", "sweep_v1.nc"])
def test_a_dataset_keeps_every_variable(name):
    load = hydro.load_sweep if name.startswith("sweep") else hydro.load_coefficients
    raw, read = xr.load_dataset(DATA / name), load(DATA / name)
    for key, variable in raw.drop_vars("complex", errors="ignore").variables.items():
        values = variable.values
        if "complex" in variable.dims:
            values = variable.isel(complex=0).values + 1j * variable.isel(complex=1).values
        np.testing.assert_array_equal(read[key].values, values, err_msg=key)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "case", "drifts"),
    [("run_box_v1.nc", "box.toml", [1.88177]), ("run_bodies_v2.nc", "bodies.toml", [37.4312, 19.5273])],
)
def test_the_groups_of_a_runs_file_still_serve_its_report(name, case, drifts, tmp_path, without_pictures):
    """The drift forces (N) are those that the release reported when it wrote the file."""
    summary = hydro.run(CASES / case, tmp_path / "again", coefficients=unpacked(name, tmp_path), limits=False)
    assert summary["omitted"] == {}
    assert [load["drift"] for load in summary["mean_loads"]] == pytest.approx(drifts, rel=1e-4)
    assert (tmp_path / "again" / "hull.vtu").exists()


def test_fields_of_version_1_still_open():
    hull, field = read_netcdf(DATA / "field_hull_v1.nc"), read_netcdf(DATA / "field_v1.nc")
    assert hull.field_format_version == field.field_format_version == 1
    assert float(hull["area"].sum()) == pytest.approx(4 * 2 + 2 * (4 + 2))
    assert float(abs(field["pressure"]).max()) == pytest.approx(9216.2, abs=0.1)


def test_fossens_json_is_written_as_version_1_was(tmp_path):
    hydro.export_coefficients(unpacked("run_box_v1.nc", tmp_path), tmp_path / "box", to="fossen", omega=2)
    old, new = (json.loads(path.read_bytes()) for path in (DATA / "fossen_v1.json", tmp_path / "box.json"))
    old, new = dict(leaves(old)), dict(leaves(new))
    for key, value in old.items():
        assert new[key] == (pytest.approx(value, rel=1e-6) if isinstance(value, float) else value), key
