import os
import subprocess
import sys

import pytest
from pytest import approx

BOX = """name = "Понтон"
hull = {{ type = "box", length = 4, width = 2, height = 2 }}
loading = {{ mass = {mass}, center_of_gravity = [0, 0, {height}] }}
stability = {{ wind = {{ moment = 1000 }} }}
"""


@pytest.fixture
def case_file(tmp_path):
    def write(mass=8000, height=0.6):
        path = tmp_path / "box.toml"
        path.write_text(BOX.format(mass=mass, height=height), encoding="utf-8")
        return path

    return write


def test_hydrostatics(cli, case_file):
    result = cli("hydrostatics", case_file(), "--drafts", "0.5,1.5", "--json").json()
    expected = {"volume": 8, "draft": 1, "waterplane_area": 8, "reserve_buoyancy": 1, "heel_deg": 0}
    expected |= {"bm_transverse": 1 / 3, "bm_longitudinal": 4 / 3, "trim_deg": 0}
    expected |= {"gm_transverse": 7 / 30, "gm_longitudinal": 37 / 30}
    assert {key: result[key] for key in expected} == approx(expected)
    assert result["center_of_buoyancy"] == approx([0, 0, 0.5])
    assert result["table"]["mass"] == approx([4000, 12_000])
    assert "0.23333" in cli("hydrostatics", case_file(), "--drafts", "0.5").out


def test_gz(cli, case_file):
    result = cli("gz", case_file(), "--heel", "-90,45", "--cross-curves", "8000", "--json").json()
    assert result["heel_deg"] == [-90, 45]
    assert result["gz"] == approx([-0.4, 0.4 / 2**0.5])
    assert result["vanishing_angle_deg"] == approx(180)
    assert result["cross_curves"]["kn"][0] == approx([-1, 1 / 2**0.5])
    assert (
        "fixed heel" in cli("gz", case_file(), "--axis", "pitch", "--fixed-trim", "--cross-curves", "90").out
    )


@pytest.mark.parametrize("command", ["hydrostatics", "gz", "stability"])
@pytest.mark.parametrize("height", [0.9, 1.7])
def test_an_unsafe_pontoon_is_a_result(cli, case_file, command, height):
    result = cli(command, case_file(height=height))
    assert result.code == 0 and "DANGER" in result.out


@pytest.mark.parametrize("command", ["hydrostatics", "gz", "stability"])
def test_a_pontoon_that_sinks_is_bad_input(cli, case_file, command):
    result = cli(command, case_file(mass=17_000), "--json")
    assert (result.code, result.out) == (2, "")
    assert "box.toml: loading: the pontoon sinks" in result.err


@pytest.mark.parametrize("options", [("--heel", "5;10"), ("--heel", "200"), ("--figure", "curve.docx")])
def test_bad_options(cli, case_file, options):
    result = cli("gz", case_file(), *options)
    assert (result.code, result.out) == (2, "") and options[1] in result.err


@pytest.mark.parametrize("command", ["gz", "stability"])
@pytest.mark.parametrize("height", [0.6, 1.7])
def test_figures(cli, case_file, tmp_path, command, height):
    assert cli(command, case_file(height=height), "--figure", tmp_path / "levers.svg").code == 0
    assert "Heel (°)" in (tmp_path / "levers.svg").read_text(encoding="utf-8")


@pytest.mark.slow
def test_the_example_passes_its_criteria(cli, examples):
    result = cli("stability", examples / "pontoon.toml")
    assert "All 8 criteria are passed" in result.out
    assert "not a classification society" in " ".join(result.out.split())


@pytest.mark.slow
def test_statics_import_no_heavy_library_and_print_in_any_locale(case_file):
    script = f"""
import contextlib, sys
from hydro.cli.app import main
for command in ("hydrostatics", "gz", "stability"):
    with contextlib.suppress(SystemExit):
        main([command, {str(case_file())!r}])
print(sorted({{"xarray", "matplotlib", "capytaine", "trimesh"}} & set(sys.modules)))
"""
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, env=environment, check=True)
    assert done.stdout.decode().count("Понтон") == 3
    assert done.stdout.splitlines()[-1] == b"[]"
