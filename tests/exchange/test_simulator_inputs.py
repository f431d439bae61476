"""What goes with the tables: input lines, and Fossen's constant matrices."""

import json
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import hydro
from hydro.coefficients.radiation_model.model import RadiationModel
from hydro.exchange.formats.openfast import largest_step

pytestmark = pytest.mark.filterwarnings("ignore::hydro.HydroWarning")
LISTED = {"loading.center_of_gravity": [0.15, 0.03, 0.6]}


def test_openfast_gets_a_finite_depth_a_step_and_its_whole_section(smooth, tmp_path):
    settings = hydro.export_coefficients(smooth, tmp_path / "hull", to="openfast").settings
    assert 0.995 < np.tanh(0.125**2 / 9.81 * settings["WtrDpth"]) < 0.999
    section = (tmp_path / "hull_openfast.txt").read_text().split("===")[2].strip().splitlines()[1:]
    values = {line.split()[1]: line.split()[0] for line in section}
    assert " ".join(values) == (  # as HydroDyn 5.0.0 reads them
        "PotMod ExctnMod ExctnDisp ExctnCutOff PtfmYMod PtfmRefY PtfmYCutOff NExctnHdg RdtnMod RdtnTMax "
        "RdtnDT NBody NBodyMod PotFile WAMITULEN PtfmRefxt PtfmRefyt PtfmRefzt PtfmRefztRot PtfmVol0 "
        "PtfmCOBxt PtfmCOByt NAddDOF"
    )
    assert (values["PotFile"], values["RdtnMod"], values["PtfmVol0"]) == ('"hull"', "2", "8")
    assert 0.5 < settings["DT"] * 30 <= 1  # the fit's fastest pole is three times the highest frequency


@pytest.mark.parametrize("decay", [1e-3, 10.0])
def test_the_stated_step_is_stable_and_not_needlessly_short(decay):
    pole = complex(-decay, 30)

    def grows(step):
        x = list(np.exp(pole * step * np.arange(4)))
        for _ in range(5000):
            predicted = x[-1] + step * pole * (55 * x[-1] - 59 * x[-2] + 37 * x[-3] - 9 * x[-4]) / 24
            x.append(x[-1] + step * pole * (9 * predicted + 19 * x[-1] - 5 * x[-2] + x[-3]) / 24)
            if abs(x[-1]) > 10:
                break
        return abs(x[-1]) > abs(x[len(x) // 2])

    a, nothing = np.array([[-decay, 30], [-30, -decay]]), np.zeros((6, 6))
    step = largest_step(RadiationModel(a, np.ones((2, 6)), np.ones((6, 2)), nothing, nothing))
    assert not grows(step) and grows(1.6 * step)


def test_both_simulators_get_the_products_of_inertia_of_a_listed_hull(make_dataset, tmp_path):
    parts = [
        {"mass": 2000, "position": place} for place in ([1, 0.5, 1], [-1, -0.5, 0], [1, 0, 0], [-1, 0, 1])
    ]
    dataset = make_dataset({"loading": {"items": [*parts]}})
    products = [-2000, 0, -1000]  # -∫xy dm, -∫xz dm and -∫yz dm about (0, 0, 0.5)
    settings = hydro.export_coefficients(dataset, tmp_path / "a", to="wecsim").settings
    assert settings["body.inertiaProducts"] == pytest.approx(products)
    assert "body(1).inertiaProducts = [-2000 0 -1000];" in (tmp_path / "a_wecSimInputFile.m").read_text()
    hydro.export_coefficients(dataset, tmp_path / "a", to="openfast")
    lines = [line.split()[:2] for line in (tmp_path / "a_openfast.txt").read_text().splitlines()]
    assert lines[-3:] == [["-2000", "PtfmXYIner"], ["-1000", "PtfmYZIner"], ["0", "PtfmXZIner"]]


@pytest.mark.parametrize("character", '"!#%\n')
def test_a_prefix_that_hydrodyn_cannot_read_is_refused_before_anything_is_written(
    smooth, tmp_path, character
):
    with pytest.raises(hydro.InputError, match="prefix"):
        hydro.export_coefficients(smooth, tmp_path / f"tube{character}12", to="openfast")
    assert not list(tmp_path.iterdir())


def test_the_bemio_script_restores_the_limit_after_it_is_overwritten(smooth, tmp_path):
    hydro.export_coefficients(smooth, tmp_path / "a", to="wecsim")
    script = (tmp_path / "a_bemio.m").read_text()
    restored = "hydro.Ainf = transpose(ncread('a.nc', 'added_mass_infinite_frequency')) / hydro.rho;"
    assert script.index("= radiationIRF(") < script.index(restored) < script.index("writeBEMIOH5")


def fossen(dataset, folder, **options):
    hydro.export_coefficients(dataset, folder / "a", to="fossen", **options)
    stated = json.loads((folder / "a.json").read_text())
    return {key: np.array(value) for key, value in stated.items()}, ElementTree.parse(folder / "a.sdf")


@pytest.fixture(scope="module")
def lopsided(make_oscillators, broad_oscillators):
    couplings = np.random.default_rng(3).normal(0, 40, (3, 6))
    further = [(2.2 + 0.5 * n, 0.3, coupling) for n, coupling in enumerate(couplings)]
    return make_oscillators(broad_oscillators + further, np.arange(1, 41) * 0.125, LISTED)


def test_the_same_motion_has_the_same_energy_and_power_in_both_axes(lopsided, tmp_path):
    model, sdf = fossen(lopsided, tmp_path, omega=2.5)
    *place, roll, pitch, yaw = map(float, sdf.find("link/pose").text.split())
    to_link = Rotation.from_euler("xyz", [roll, pitch, yaw]).inv()
    np.testing.assert_allclose(to_link.apply(np.eye(3)), np.diag([1, -1, -1]), atol=1e-12)
    np.testing.assert_allclose(to_link.apply(place), model["center_of_gravity"], atol=1e-7)
    fluid, drag, tensor = np.zeros((6, 6)), np.zeros((6, 6)), np.zeros((3, 3))
    for matrix, parent, letters in ((fluid, "fluid_added_mass", "xyzpqr"), (tensor, "inertia", "xyz")):
        for entry in sdf.find(f"link/inertial/{parent}"):
            i, j = map(letters.index, entry.tag[-2:])
            matrix[i, j] = matrix[j, i] = float(entry.text)
    for entry in sdf.find("plugin")[1:]:
        drag["xyzkmn".index(entry.tag[0]), "UVWPQR".index(entry.tag[1])] = float(entry.text)
    np.testing.assert_allclose(tensor, model["M_RB"][3:, 3:], rtol=1e-7)
    at = lopsided.sel(omega=2.5)
    for motion in np.random.default_rng(0).normal(size=(25, 6)):  # of the origin, with z up
        of_g = motion[:3] + np.cross(motion[3:], lopsided["center_of_mass"].values)
        nu = to_link.apply([of_g, motion[3:]]).ravel()
        for name, matrices in (
            ("added_mass", [model["M_A"], fluid]),
            ("radiation_damping", [model["D"], -drag]),  # Gazebo's force is +drag·ν
            ("inertia_matrix", [model["M_RB"]]),
            ("hydrostatic_stiffness", [model["G"]]),
        ):
            for matrix in matrices:
                assert nu @ matrix @ nu == pytest.approx(motion @ at[name].values @ motion, rel=1e-5)


def test_each_mode_is_taken_at_its_own_frequency_and_no_energy_is_fed_in(lopsided, tmp_path):
    model, _ = fossen(lopsided, tmp_path)
    natural = hydro.natural_frequencies(lopsided)
    assert model["omega"] == pytest.approx([0.125, 0.125, *(each.omega for each in natural.values()), 0.125])
    about_g = hydro.move_reference_point(lopsided, lopsided["center_of_mass"])
    for mode, omega in enumerate(model["omega"]):
        at = about_g[["added_mass", "radiation_damping"]].interp(omega=omega, method="cubic")
        assert model["M_A"][mode, mode] == pytest.approx(at["added_mass"][mode, mode].item(), rel=5e-3)
        assert model["D"][mode, mode] == pytest.approx(at["radiation_damping"][mode, mode].item(), rel=5e-3)
    assert np.linalg.eigvalsh(model["D"])[0] > 0


@pytest.mark.parametrize(
    ("change", "options", "cause"),
    [
        (lambda given: given, {"to": "fossen", "omega": 9}, "from 0.125 to 5 rad/s, or inf"),
        (lambda given: given, {"to": "fossen", "omega": np.nan}, "omega is nan"),
        (lambda given: given, {"to": "csv", "omega": 2}, "leave omega out"),
        (lambda given: given.isel(omega=slice(4)), {"to": "fossen"}, "lies outside.*--omega"),
        (lambda given: given.drop_vars("inertia_matrix"), {"to": "fossen"}, "radii_of_gyration"),
    ],
)
def test_a_frequency_that_cannot_be_had_is_refused(lopsided, tmp_path, change, options, cause):
    with pytest.raises(hydro.InputError, match=cause):
        hydro.export_coefficients(change(lopsided), tmp_path / "a", **options)
