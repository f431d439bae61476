"""`hydro export` and `hydro convert`."""

from pathlib import Path

import numpy as np
import pytest

import hydro
from hydro.coefficients.setup import Setup

BOX = """
[hull]
type = "box"
length = 4
width = 2
height = 2
[loading]
mass = 8000
center_of_gravity = [0, 0, 0.8]
radii_of_gyration = [0.7, 1.2, 1.3]
"""
SOLVED_BOX = Path(__file__).parents[1] / "data" / "coefficients_v1.nc"


@pytest.fixture
def stored(unsymmetric, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    hydro.save_coefficients(unsymmetric, "box.nc")
    return tmp_path / "box.nc"


def test_export_prints_what_openfast_must_be_told(cli, stored):
    result = cli("export", stored, "--to", "openfast", "-o", "tables/box", "--length-scale", 2)
    rows = [line.split() for line in result.out.splitlines()]
    assert result.code == 0
    for row in (
        ["WAMITULEN", "2", "m"],
        ["PtfmVol0", "8", "m³"],
        ["PtfmCOBxt", "0", "m"],
        ["PtfmCOByt", "0", "m"],
    ):
        assert row in rows
    assert "time-domain simulator" in result.err


def test_export_as_json_lists_its_files(cli, stored):
    printed = cli("export", stored, "--to", "wamit", "-o", "a", "--json").json()
    assert printed["files"] == ["a.1", "a.3", "a.hst", "a.4", "a.parameters.json"]
    assert printed["settings"]["HBOT"] == "inf"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("export box.nc --to wecsim -o box", "came from"),
        ("export box.nc --to wamit -o tables/", "is a folder"),
        ("export box.nc --to wamit -o box.nc/a", "cannot be written"),
        ("export box.nc --to wamit -o a --length-scale 0", "length scale"),
        ("export box.nc --to wamit -o a --length-scale nan", "length scale"),
        ("export box.nc --to csv -o a --length-scale 2", "no length scale"),
        ("export box.nc --to aqwa -o a", "openfast"),
        ("export lost.nc --to csv -o a", "no such file"),
        ("convert box.nc -o box.nc", "the file to convert"),
        ("convert box.nc -o a.nc --length-scale 2", "for tables only"),
        ("convert box.nc -o a.nc --reference-point 0,0,1", "states that it is about"),
        ("convert box.nc -o a.nc --density -1", "density"),
        ("convert box.nc -o a.nc --depth 3 --case box.toml", "leave one out"),
    ],
)
def test_bad_input_exits_with_2_and_writes_nothing(cli, stored, arguments, cause):
    before = stored.read_bytes()
    result = cli(*arguments.split())
    assert (result.code, result.out) == (2, "")
    assert cause in result.err
    assert [path.read_bytes() for path in stored.parent.iterdir()] == [before]


def test_water_that_a_file_states_is_kept_with_a_notice(cli, stored):
    assert "--depth is not used" in cli("convert", stored, "-o", "a.nc", "--depth", 3).err
    assert hydro.load_coefficients("a.nc")["water_depth"] == np.inf


def test_bare_tables_reach_openfast_through_convert_and_a_case(cli, stored, unsymmetric):
    cli("export", stored, "--to", "wamit", "-o", "a", "--length-scale", 2)
    stored.with_name("a.parameters.json").unlink()
    stored.with_name("box.toml").write_text(BOX)
    assert "hydro convert" in cli("export", "a.1", "--to", "openfast", "-o", "b").err
    assert "length scale" in cli("convert", "a.1", "-o", "a.nc", "--case", "box.toml").err
    assert cli("convert", "a.1", "-o", "a.nc", "--case", "box.toml", "--length-scale", 2).code == 0
    np.testing.assert_allclose(
        hydro.load_coefficients("a.nc")["added_mass"], unsymmetric["added_mass"], rtol=1e-6
    )
    assert cli("export", "a.nc", "--to", "openfast", "-o", "b").code == 0


def test_long_waves_push_at_plus_90_degrees_and_lift_the_box_with_them(cli, tmp_path):
    cli("export", SOLVED_BOX, "--to", "wamit", "-o", tmp_path / "a")
    force, motion = (np.loadtxt(tmp_path / name)[:6, 3:5] for name in ("a.3", "a.4"))
    assert force[0, 1] == pytest.approx(90, abs=0.5)
    assert motion[2] == pytest.approx([1, 0], abs=0.01)


@pytest.mark.filterwarnings("ignore::hydro.HydroWarning")
@pytest.mark.parametrize(("to", "name"), [("wamit", "a.1"), ("openfast", "a.1"), ("wecsim", "a.nc")])
def test_the_analyses_give_the_same_response_from_every_export(cli, tmp_path, to, name):
    from hydro.api.coefficients import coefficients_for

    (tmp_path / "box.toml").write_text(BOX)
    case = hydro.load_case(tmp_path / "box.toml")
    cli("export", SOLVED_BOX, "--to", to, "-o", tmp_path / "a")
    direct, exported = (
        hydro.response(coefficients_for(case, Setup.of(case), path), case)
        for path in (SOLVED_BOX, tmp_path / name)
    )
    np.testing.assert_allclose(exported, direct, rtol=1e-4, atol=1e-6)
