"""`hydro export` and `hydro convert`."""

import numpy as np
import pytest

import hydro

BOX = """
[hull]
type = "box"
length = 4
width = 2
height = 2
[loading]
mass = 8000
center_of_gravity = [0, 0, 0.8]
"""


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
