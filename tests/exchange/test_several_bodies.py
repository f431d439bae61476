"""Exports of several bodies, of flexible modes and of held bodies."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.spatial.transform import Rotation

import hydro
from hydro.coefficients.schema import build_dataset, labelled
from hydro.coefficients.setup import Setup
from hydro.coefficients.state_space import radiation_model

pytestmark = pytest.mark.filterwarnings("ignore::hydro.HydroWarning")

DATA = Path(__file__).parents[1] / "data"
TABLED = ["added_mass", "radiation_damping", "excitation_force", "hydrostatic_stiffness"]
OF_BODIES = ["mass", "volume", "center_of_mass", "center_of_buoyancy"]
LIMIT = "added_mass_infinite_frequency"
ROTATIONS = np.array([0, 0, 0, 1, 1, 1])
TURNS = Rotation.from_euler("z", [[30], [30], [-90], [-90]], degrees=True).as_matrix()


def assert_same(read, expected, names=(*TABLED, *OF_BODIES)):
    for name in names:
        scale = 1e-6 * abs(expected[name]).max().item()
        xr.testing.assert_allclose(read[name], expected[name], rtol=0, atol=scale)


def stiffness_in(path):
    values = np.loadtxt(path)[:, 2]
    return values.reshape(round(len(values) ** 0.5), -1)


def motions(dataset):
    from capytaine.post_pro import rao

    return rao(dataset).transpose("omega", "wave_direction", "radiating_dof").values


@pytest.fixture(scope="module")
def bending_pair(make_bodies, bend):
    return make_bodies({"first": {"modes": [bend]}})


@pytest.fixture(scope="module")
def bending_hull(bending_pair, box, bend):
    case = box.replace({"modes": [bend], "waves.headings_deg": [-135, 0, 22.5]})
    own = bending_pair.isel(influenced_dof=slice(7), radiating_dof=slice(7))
    names = [name for name in own if name.startswith(("added", "radiation")) or name.endswith("_force")]
    setup = Setup.of(case)
    return labelled(build_dataset(setup, method="test", **{name: own[name] for name in names}), case, setup)


def test_wamit_numbers_the_modes_body_by_body_and_scales_only_the_rotations(bending_pair, tmp_path):
    export = hydro.export_coefficients(bending_pair, tmp_path / "a", to="wamit", length_scale=2.5)
    arms = 2.5 ** np.r_[ROTATIONS, 0, ROTATIONS]
    rows = np.loadtxt(tmp_path / "a.1", skiprows=13**2).reshape(3, 13, 13, 5)
    assert rows[0, 10, 6, 1:3].tolist() == [11, 7]
    added_mass = rows[..., 3] * 1000 * 2.5**3 * np.outer(arms, arms)
    np.testing.assert_allclose(added_mass, bending_pair["added_mass"], rtol=1e-7)
    force, motion = (
        np.loadtxt(tmp_path / name)[:, 5:].reshape(3, 3, 13, 2) @ [1, -1j] for name in ("a.3", "a.4")
    )
    np.testing.assert_allclose(force * 9810 * 2.5**2 * arms, bending_pair["excitation_force"], rtol=1e-7)
    np.testing.assert_allclose(motion / arms, motions(bending_pair), rtol=1e-6)
    assert stiffness_in(tmp_path / "a.hst")[6, 6] == pytest.approx(25.6 / 2.5**2)  # without the structure's
    assert [export.settings[key] for key in ("NBODY", "NEWMDS(1)")] == [2, 1]
    assert export.settings["XBODY(2)"] == pytest.approx([7, 3, 0, -90])


@pytest.mark.parametrize(
    ("name", "to", "length"),
    [
        ("pair", "wamit", 2.5),
        ("pair", "openfast", 2.5),
        ("bending_pair", "wamit", 2.5),
        ("bending_hull", "wamit", 2.5),
        ("bending_hull", "openfast", 1),
    ],
)
def test_the_tables_read_back_with_no_assumption(request, tmp_path, recwarn, name, to, length):
    dataset = request.getfixturevalue(name)
    if to == "openfast":
        dataset = dataset.isel(wave_direction=[1, 2])  # one set of files
    hydro.export_coefficients(dataset, tmp_path / "a", to=to, length_scale=length)
    recwarn.clear()
    read = hydro.load_coefficients(tmp_path / "a.1")
    assert not recwarn.list
    assert_same(hydro.move_reference_point(read, dataset["rotation_center"]), dataset)


def test_one_rigid_hull_keeps_version_1_of_the_parameters(unsymmetric, tmp_path):
    hydro.export_coefficients(unsymmetric, tmp_path / "a", to="wamit")
    new, old = (
        json.loads(path.read_text())
        for path in (tmp_path / "a.parameters.json", DATA / "tables_v1.parameters.json")
    )
    assert (new["format_version"], list(new)) == (1, list(old))


def test_files_of_format_version_2_still_open(bending_pair, tmp_path):
    """Both are of `bending_pair`, the second with a length scale of 2. Never write them again."""
    stored = hydro.load_coefficients(DATA / "coefficients_v2.nc")
    hydro.export_coefficients(bending_pair, tmp_path / "a", to="wamit", length_scale=2)
    (tmp_path / "a.parameters.json").write_bytes((DATA / "tables_v2.parameters.json").read_bytes())
    for read in (stored, hydro.load_coefficients(tmp_path / "a.1")):
        assert read["radiating_dof"].values[[5, 6, 7]].tolist() == [
            "pump__Yaw",
            "pump__Heave wave",
            "walk way__Surge",
        ]
        np.testing.assert_allclose(np.degrees(read["body_heading"]), [30, -90])
        np.testing.assert_allclose(read["center_of_mass"], [[1, -2, -0.2], [7, 3, -0.2]], atol=1e-9)
        stiffness = read["hydrostatic_stiffness"].values.diagonal()[[2, 6, 9]]
        np.testing.assert_allclose(stiffness, [9810 * 8, 9810 * 25.6 + 5e4, 9810 * 6], rtol=1e-6)


def test_a_pile_on_the_bottom_reads_back_without_heave(tmp_path, recwarn):
    pile = hydro.solve(
        hydro.Case(
            hull={"type": "cylinder", "radius": 1, "height": 6},
            support={"type": "fixed", "draft": 4},
            water={"depth": 4},
            waves={"omega": [1.0, 2.0], "headings_deg": [20]},
            solver={"tolerance": 0.5},
        )
    )
    # The solver leaves round-off in heave, and another may leave exact zeros.
    exact = pile.assign({name: pile[name].where(abs(pile[name]) > 1e-6, 0) for name in (*TABLED, LIMIT)})
    for dataset in (pile, exact):
        with pytest.warns(hydro.HydroWarning, match="No .4 file.*the hull is fixed"):
            hydro.export_coefficients(dataset, tmp_path / "a", to="wamit", length_scale=3)
        recwarn.clear()
        assert_same(hydro.load_coefficients(tmp_path / "a.1"), dataset, TABLED)
        assert not recwarn.list
    (tmp_path / "a.parameters.json").unlink()
    with pytest.warns(hydro.HydroWarning, match="no heave.*a pile on the bottom"):
        hydro.load_coefficients(tmp_path / "a.1", length_scale=3)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"first": {"support": {"type": "fixed"}}}, "the body 'pump' is fixed"),
        ({"joints": [{"type": "ball", "bodies": ["pump", "walk way"], "point": [4, 0, 1]}]}, "have joints"),
    ],
)
def test_held_or_joined_bodies_get_no_free_motions(make_bodies, tmp_path, changes, reason):
    dataset = make_bodies(changes)
    with pytest.warns(hydro.HydroWarning, match=f"No .4 file.*{reason}"):
        hydro.export_coefficients(dataset, tmp_path / "a", to="wamit")
    assert not (tmp_path / "a.4").exists()
    with pytest.warns(hydro.HydroWarning, match=f"no supports or joints.*{reason}"):
        hydro.export_coefficients(dataset, tmp_path / "b", to="wecsim")


def test_openfast_gets_each_body_about_still_water_and_without_its_weight(pair, tmp_path):
    hydro.export_coefficients(pair, tmp_path / "a", to="openfast")
    lines = [
        line.partition(" - ")[0].split() for line in (tmp_path / "a_openfast.txt").read_text().splitlines()
    ]
    values = {fields[-1]: " ".join(fields[:-1]) for fields in lines if fields}
    expected = {
        "NBody": "2",
        "NBodyMod": "1",
        "PtfmRefxt": "1.5 6.5",
        "PtfmRefzt": "0 0",
        "PtfmRefztRot": "30 -90",
    }
    expected |= {"PtfmVol0": "8 6", "PtfmCOByt": "-2 3", "NAddDOF": "0 0"}
    assert {key: values[key] for key in expected} == expected
    # The second body's x points to -y. So B is 0.25 m ahead of its point, 0.5 m to port and 0.5 m below.
    buoyancy = stiffness_in(tmp_path / "a.hst")[6:, 6:]
    np.testing.assert_allclose(buoyancy[3:5, 5], [-6 * 0.25, -6 * 0.5], rtol=1e-6)
    assert buoyancy[3, 3] == pytest.approx(3 * 2**3 / 12 + 6 * 0.5**2 - 6 * 0.5)
    assert float(values["PtfmRIner"]) == pytest.approx(6000 * 1.2**2)


def test_the_model_of_twelve_modes_is_passive_and_in_the_form_that_hydrodyn_takes(make_bodies, tmp_path):
    omega = np.arange(1, 41) * 0.2
    s, random = 1j * omega[:, None, None], np.random.default_rng(2)
    small = np.repeat([1, 1e-4], 6)  # the second body is a buoy beside a quay
    kernel = sum(
        np.outer(coupling, coupling) * s / (s**2 + 0.6 * natural * s + natural**2)
        for natural in (2.0, 3.5)
        for coupling in random.normal(0, 50, (8, 12)) * small
    )
    limit = 3000 * np.diag(small**2)
    dataset = make_bodies(
        omega=omega,
        added_mass=limit + kernel.imag / s.imag,
        radiation_damping=kernel.real,
        added_mass_infinite_frequency=limit,
    )
    dataset = hydro.with_radiation_model(dataset)
    wide = radiation_model(dataset).kernel(np.geomspace(1e-3, 1e3, 200)).real / np.outer(small, small)
    assert np.linalg.eigvalsh(wide).min() > -1e-9
    hydro.export_coefficients(dataset, tmp_path / "a", to="openfast")
    _, enabled, count, per_mode, *rows = [
        line.split("%")[0] for line in (tmp_path / "a.ss").read_text().splitlines()
    ]
    count, per_mode = int(count), list(map(int, per_mode.split()))
    assert (enabled.split(), sum(per_mode[:6]), per_mode[6:]) == (["1"] * 12, count, [0] * 6)
    a, b, c = (np.loadtxt(part) for part in (rows[:count], rows[count:-12], rows[-12:]))
    miss = (c @ np.linalg.solve(s[12] * np.eye(count) - a, b) + kernel[12]) / np.outer(small, small)
    assert abs(miss).max() < 2e-3 * abs(kernel[12]).max()


def test_a_model_of_too_many_modes_is_left_out_with_the_reason(smooth, tmp_path):
    names = [*smooth["radiating_dof"].values, *(f"Mode{number}" for number in range(7, 62))]
    large = smooth.isel(omega=slice(10)).reindex(influenced_dof=names, radiating_dof=names, fill_value=1.0)
    with pytest.warns(hydro.HydroWarning, match="no state-space model.*up to 60 modes.*have 61"):
        assert hydro.export_coefficients(large, tmp_path / "a", to="wecsim").state_space is None


def test_wecsim_gets_the_same_motions_along_the_water_axes(pair, tmp_path):
    from capytaine.io.xarray import merge_complex_values

    pair = pair.assign_coords(wave_direction=np.radians([-25, 0, 22.5]))
    settings = hydro.export_coefficients(pair, tmp_path / "a", to="wecsim").settings
    stored = merge_complex_values(xr.load_dataset(tmp_path / "a.nc"))
    own = motions(pair).reshape(3, 3, 2, 2, 3)
    shift, tilt = np.einsum("bxy,whbky->kwhbx", TURNS[::2], own)
    of_g = shift + np.cross(tilt, (pair["center_of_mass"] - pair["rotation_center"]).values)
    np.testing.assert_allclose(motions(stored), np.stack([of_g, tilt], axis=3).reshape(3, 3, 12), rtol=1e-6)
    assert (stored["body_name"], stored["radiating_dof"][6]) == ("pump+walk_way", "walk_way__Surge")
    assert settings["body(2).inertia"] == pytest.approx(6000 * np.array([1.2, 0.7, 1.3]) ** 2)
    lines = (tmp_path / "a_wecSimInputFile.m").read_text().splitlines()
    assert {"body(2) = bodyClass('hydroData/a.h5');", "body(2).mass = 6000;", "simu.b2b = 1;"} <= set(lines)
    read = hydro.load_coefficients(tmp_path / "a.nc")
    np.testing.assert_allclose(read["mass"], [8000, 6000])


def test_bemio_finds_each_bodys_modes_by_a_part_of_their_names(make_bodies, tmp_path):
    hydro.export_coefficients(make_bodies(names=("Float", "big float")), tmp_path / "a", to="wecsim")
    stored = xr.load_dataset(tmp_path / "a.nc")
    for body in stored["body_name"].item().lower().split("+"):
        assert sum(f"{body}__" in mode.lower() for mode in stored["radiating_dof"].values) == 6


def test_a_flexible_hull_goes_to_both_simulators_with_its_structure_apart(bending_hull, tmp_path):
    settings = hydro.export_coefficients(bending_hull, tmp_path / "a", to="openfast").settings
    assert (settings["NAddDOF"], settings["RdtnMod"]) == (1, 1)
    assert stiffness_in(tmp_path / "a.hst")[6, 6] == pytest.approx(25.6)
    hydro.export_coefficients(bending_hull, tmp_path / "b", to="wecsim")
    stored = xr.load_dataset(tmp_path / "b.nc")
    assert stored["radiating_dof"][6] == "Mode7"  # BEMIO would drop a name that has "heave" in it
    assert stored["hydrostatic_stiffness"].values[6, 6] == pytest.approx(9810 * 25.6)
    assert "hydro.gbm(7, 7, 1:3) = [700 30 50000];" in (tmp_path / "b_bemio.m").read_text()


def test_fossens_model_takes_one_turned_body_along_the_water_axes(pair, tmp_path):
    one = pair.isel(body=[1], influenced_dof=slice(6, None), radiating_dof=slice(6, None))
    hydro.export_coefficients(one, tmp_path / "a", to="fossen", omega=1.25)
    inertia = np.diagonal(json.loads((tmp_path / "a.json").read_text())["M_RB"])
    np.testing.assert_allclose(inertia, 6000 * np.array([1, 1, 1, 1.2, 0.7, 1.3]) ** 2)


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("pair", {"to": "fossen"}, "six rigid modes of one body.*pump, walk way"),
        ("bending_hull", {"to": "fossen"}, "six rigid modes.*Heave wave"),
        ("bending_pair", {"to": "openfast"}, "OpenFAST.*one body only.*pump__Heave wave"),
        ("bending_pair", {"to": "wecsim"}, "WEC-Sim.*one body only.*pump__Heave wave"),
        ("bending_hull", {"to": "openfast", "length_scale": 2}, "length scale of 1"),
    ],
)
def test_what_a_format_cannot_hold_is_refused_by_name(request, tmp_path, name, options, cause):
    with pytest.raises(hydro.InputError, match=cause):
        hydro.export_coefficients(request.getfixturevalue(name), tmp_path / "a", **options)
    assert list(tmp_path.iterdir()) == []


def test_csv_has_each_bodys_units_and_points(bending_pair, tmp_path):
    hydro.export_coefficients(bending_pair, tmp_path / "a", to="csv")
    units = pd.read_csv(tmp_path / "a_radiation.csv", index_col=[0, 1, 2]).loc[3.0, "walk way__Roll", :]
    assert units["added_mass_unit"].tolist()[2:8] == ["kg m", *["kg m^2"] * 3, "kg m", "kg m"]
    about = pd.read_csv(tmp_path / "a_about.csv", index_col=0)["value"]
    found = about[["walk way__mass", "walk way__center_of_mass_y", "pump__body_heading"]].astype(float)
    assert found.tolist() == pytest.approx([6000, 3, np.pi / 6])


def test_the_commands_take_several_bodies(pair, tmp_path, cli):
    hydro.save_coefficients(pair, tmp_path / "a.nc")
    for to, setting in (("wamit", "XBODY(2)"), ("openfast", "PtfmRefztRot"), ("wecsim", "body(2).mass")):
        assert setting in cli("export", tmp_path / "a.nc", "--to", to, "-o", tmp_path / to).out
    (tmp_path / "wamit.parameters.json").unlink()
    done = cli("convert", tmp_path / "wamit.1", "-o", tmp_path / "b.nc", "--reference-point", "1,2,3,4,5,6")
    assert done.code == 0
    assert hydro.load_coefficients(tmp_path / "b.nc")["rotation_center"][1].values.tolist() == [4, 5, 6]
