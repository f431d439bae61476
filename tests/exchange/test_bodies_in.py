"""Other solvers' results for several bodies, and for generalised modes."""

import shutil

import numpy as np
import pytest
import xarray as xr

import hydro
from hydro.bem.stock_capytaine import green_function

pytestmark = pytest.mark.filterwarnings("ignore::hydro.HydroWarning")

DOFS = ["Surge", "Sway", "Heave", "Roll", "Pitch", "Yaw"]
TABLED = ("added_mass", "radiation_damping", "excitation_force", "hydrostatic_stiffness")
CONTROL = """Two boxes
 25.         HBOT
 1  1        IRAD, IDIFF
 3           NPER
 12.57 5.027
 2.094
 3           NBETA
 -135 0 22.5
 2           NBODY
 meshes\\Pump.GDF
 1.5, -2.25, -.3, 30.   XBODY(1-4)
 1 1 1 1 1 1
 walk-way.gdf  ! the second
 6.5 3.25 0.4D0 -90
 1 1 1 1 1 1
"""


def assert_same(read, truth, names=TABLED, share=1e-6):
    for name in names:
        np.testing.assert_allclose(
            read[name], truth[name], atol=share * abs(truth[name]).max().item(), err_msg=name
        )


def test_wamits_two_bodies_are_read_with_their_places_and_masses(public_data, tmp_path):
    original = public_data / "rm3_two_bodies" / "rm3.1"
    read = hydro.load_coefficients(original, water={"density": 1025})
    assert read["body"].values.tolist() == ["float", "spar"]
    assert read["rotation_center"].values.tolist() == [[0, 0, -0.72], [0, 0, -21.29]]
    np.testing.assert_allclose(read["mass"], [1025 * 725.833, 1025 * 886.687])
    np.testing.assert_allclose(read["center_of_buoyancy"][:, 2], [-0.72 - 0.572734, -21.29 + 5.686012])
    assert read["added_mass_zero_frequency"].loc["float__Surge", "spar__Pitch"] == pytest.approx(
        1025 * 25.54058
    )
    assert read["hydrostatic_stiffness"].loc["spar__Heave", "spar__Heave"] == pytest.approx(
        1025 * 9.81 * 28.23846
    )
    hydro.export_coefficients(read, tmp_path / "a", to="wamit")
    ours, theirs = np.loadtxt(tmp_path / "a.3"), np.loadtxt(original.with_suffix(".3"), skiprows=1)
    np.testing.assert_allclose(ours[:, [0, 1, 2, 5, 6]], theirs[:, [0, 1, 2, 5, 6]], rtol=1e-6)


def tables(dataset, folder, length=1, **beside):
    """As WAMIT leaves them: without this package's parameters, and with these files."""
    hydro.export_coefficients(dataset, folder / "a", to="wamit", length_scale=length)
    (folder / "a.parameters.json").unlink()
    for suffix, text in beside.items():
        (folder / f"a.{suffix}").write_text(text)
    return folder / "a.1"


def test_the_control_file_gives_turned_bodies_and_the_first_mesh_the_length_scale(pair, tmp_path):
    (tmp_path / "Pump.GDF").write_text("a mesh\n 2.5 9.81\n")
    read = hydro.load_coefficients(tables(pair, tmp_path, 2.5, pot=CONTROL))
    assert (read["body"].values.tolist(), read["water_depth"]) == (["Pump", "walk_way"], 25)
    assert_same(read, pair, (*TABLED, "rotation_center", "body_heading"))


def test_the_listing_gives_the_centres_in_each_bodys_own_axes(pair, tmp_path):
    listing = " Gravity:  9.81000   Length scale:  1.00000\n Water depth:  infinite\n"
    for place, volume, x, y in (
        ("1.5 -2.25 -0.3 30", 8, -0.308013, 0.466506),
        ("6.5 3.25 0.4 -90", 6, 0.25, 0.5),
    ):
        z = float(place.split()[2])
        listing += " XBODY = {} YBODY = {} ZBODY = {} PHIBODY = {}\n".format(*place.split())
        listing += f" Volumes (VOLX,VOLY,VOLZ): {volume} {volume} {volume}\n"
        listing += f" Center of Buoyancy (Xb,Yb,Zb): {x} {y} {-0.5 - z}\n"
        listing += f" Center of Gravity  (Xg,Yg,Zg): {x} {y} {-0.2 - z}\n"
    read = hydro.load_coefficients(tables(pair, tmp_path, out=listing))
    assert_same(read, pair, ("volume", "center_of_mass", "center_of_buoyancy", "rotation_center"))
    assert "mass" not in read


def test_newmds_says_which_body_has_the_generalised_modes(make_bodies, bend, tmp_path):
    table = tables(make_bodies({"first": {"modes": [bend]}}), tmp_path, pot=CONTROL)
    with pytest.raises(hydro.InputError, match=r"13 modes.*explain 12.*NEWMDS"):
        hydro.load_coefficients(table)
    (tmp_path / "a.cfg").write_text("! NEWMDS(2)=4\n IRR=1\n NEWMDS(1) = 1\n")
    modes = hydro.load_coefficients(table)["radiating_dof"].values
    assert modes[5:8].tolist() == ["Pump__Yaw", "Pump__Mode7", "walk_way__Surge"]


def test_twelve_modes_are_two_bodies_with_a_warning_unless_the_run_has_one(pair, tmp_path):
    with pytest.warns(hydro.HydroWarning, match="12 modes, which are taken to be those of 2 bodies"):
        read = hydro.load_coefficients(tables(pair, tmp_path))
    assert read["body"].values.tolist() == ["body1", "body2"]
    one = CONTROL[: CONTROL.index(" walk")].replace(" 2      ", " 1      ").replace("30.", "0")
    assert hydro.load_coefficients(tables(pair, tmp_path, pot=one))["radiating_dof"][-1] == "Mode12"


@pytest.mark.parametrize(
    ("control", "options", "cause"),
    [
        (CONTROL.replace(" 2      ", " 3      "), {}, r"a\.pot does not give NBODY"),
        (CONTROL.replace(" -90", ""), {}, "four numbers of XBODY"),
        (CONTROL.replace(" 2      ", " 3      ") + "c.gdf\n0 9 0 0\n", {}, "no c__surge"),
        (CONTROL, {"reference_point": np.zeros((3, 3))}, "3 rows.*each of the 2 bodies"),
    ],
)
def test_files_and_options_that_do_not_fit_the_tables_are_refused(pair, tmp_path, control, options, cause):
    with pytest.raises(hydro.InputError, match=cause):
        hydro.load_coefficients(tables(pair, tmp_path, pot=control), **options)


@pytest.fixture(scope="module")
def by_capytaine():
    """`by_capytaine(bulges)`: two coarse boxes whose names and modes are not in order."""
    import capytaine as cpt

    def body(name, x, length, bulges):
        mesh = cpt.mesh_parallelepiped((length, 1, 2), center=(x, 1, 0), resolution=(2, 2, 2)).immersed_part()
        dofs = {"bulge": mesh.faces_normals * 1.0} if bulges else {}
        dofs |= reversed(cpt.rigid_body_dofs(rotation_center=(x + 0.2, 1, -0.1)).items())
        return cpt.FloatingBody(mesh, dofs=dofs, center_of_mass=(x, 1, -0.2), name=name)

    def solve(bulges):
        both = body("pump", 0, 2, bulges) + body("buoy", 4, 1, bulges=False)
        matrix = xr.Dataset(
            coords={"omega": [2.0], "wave_direction": [0.5], "radiating_dof": list(both.dofs)}
        )
        solver = cpt.BEMSolver(green_function=green_function())
        return solver.fill_dataset(matrix, both, progress_bar=False, hydrostatics=not bulges)

    return solve


@pytest.mark.parametrize("further", [[], ["pump__bulge"]])
def test_capytaines_bodies_and_modes_keep_their_labels(by_capytaine, tmp_path, further):
    import capytaine as cpt

    solved = by_capytaine(bool(further))
    cpt.export_dataset(tmp_path / "a.nc", solved.sortby("body"))
    read = hydro.load_coefficients(tmp_path / "a.nc")
    modes = [*(f"pump__{dof}" for dof in DOFS), *further, *(f"buoy__{dof}" for dof in DOFS)]
    assert read["radiating_dof"].values.tolist() == modes
    assert_same(read, solved.sel(influenced_dof=modes, radiating_dof=modes), TABLED[: 3 if further else 4], 0)
    assert read["rotation_center"].values.tolist() == [[0.2, 1, -0.1], [4.2, 1, -0.1]]
    if not further:
        np.testing.assert_allclose([read["mass"] / 1000, read["volume"]], [[2, 1], [2, 1]])
    cpt.export_dataset(tmp_path / "a.nc", solved.sel(radiating_dof=modes[:-1]))
    with pytest.warns(hydro.HydroWarning, match="not solved for buoy__yaw"):
        hydro.load_coefficients(tmp_path / "a.nc")


@pytest.fixture(scope="module")
def straight(pair):
    """NEMOH and AQWA do not turn a body's axes. The numbers are arbitrary, so the labels alone change."""
    return pair.assign_coords(body_heading=0 * pair["body_heading"]).isel(wave_direction=[0, 2])


def test_nemohs_two_bodies_come_back_entry_for_entry(straight, tmp_path):
    order = [*range(6), 8, 6, 7, 11, 10, 9]
    lines = ["1000.", "9.81", "0.", "0. 0.", "2 ! bodies"]
    for body, (mesh, point) in enumerate(
        zip(("Mesh/pump.dat", "mesh\\quay.dat"), straight["rotation_center"].values, strict=True)
    ):
        modes = [
            " ".join(map(str, [1 + mode % 6 // 3, *np.eye(3)[mode % 3], *point]))
            for mode in order[6 * body : 6 * body + 6]
        ]
        lines += ["--- Body ---", mesh, "40 10", "6", *modes, "6", *modes, "1", "a remark"]
    (tmp_path / "Nemoh.cal").write_text("\n".join([*lines, "3 0.5 3.0", "2 -135 22.5\n"]))
    both = np.stack([straight["added_mass"], straight["radiation_damping"]], axis=-1)
    force = straight["excitation_force"].values.swapaxes(0, 1)
    for name, zones in (
        ("RadiationCoefficients", [both[:, :, motion] for motion in order]),
        ("ExcitationForce", np.stack([abs(force), np.angle(force)], axis=-1)),
    ):
        with (tmp_path / f"{name}.tec").open("w") as file:
            file.write('VARIABLES="w (rad/s)"\n')
            for zone in zones:
                rows = np.c_[straight["omega"], zone[:, order].reshape(3, -1)]
                np.savetxt(file, rows, header='Zone t="a",I= 3,F=POINT', comments="")
    (mesh := tmp_path / "Mesh").mkdir()
    for number, (x, volume) in enumerate(((1, 8), (7, 6))):
        centers = f"XF = {x} - XG = {x}\nYF = 0 - YG = 0\nZF = -0.5 - ZG = -0.2\nDisplacement = {volume}\n"
        (mesh / f"Hydrostatics_{number}.dat").write_text(centers)
        np.savetxt(mesh / f"KH_{number}.dat", np.diag([0, 0, 9810 * volume, 0, 0, 0]))
    read = hydro.load_coefficients(tmp_path)
    assert read["body"].values.tolist() == ["pump", "quay"]
    assert_same(read, straight, (*TABLED[:3], "rotation_center", "mass"))
    assert read["hydrostatic_stiffness"].values[8, 10] == pytest.approx(-9810 * 6 * (7 - 6.5))
    shutil.copy(mesh / "Hydrostatics_0.dat", mesh / "Hydrostatics_1.dat")
    with pytest.warns(hydro.HydroWarning, match="all the bodies together"):
        assert "volume" not in hydro.load_coefficients(tmp_path)


@pytest.mark.parametrize("interact", [True, False])
def test_aqwas_two_bodies_come_back_with_one_wave_phase(straight, tmp_path, recwarn, interact):
    def record(indices, rows):
        return "".join(f"{index + 1:3}" for index in indices) + "\n".join(
            "".join(f"{value:16.7E}" for value in row) for row in rows
        )

    truth, own = straight.assign_coords(water_depth=1000.0), (slice(6), slice(6, 12))
    points = truth["rotation_center"].values
    lines = [f"  {body}  2   3  -135.0  22.5\n  0.5  1.25  3.0" for body in (1, 2)]
    lines += ["GENERAL", *(record([body], [[1000, 1000, 9.81, 0, 0]]) for body in (0, 1))]
    lines += ["COG", *(record([body], [points[body]]) for body in (0, 1))]
    for title, name in (("MASS", "inertia_matrix"), ("HYDSTIFFNESS", "hydrostatic_stiffness")):
        lines += [title, *(record([body], truth[name].values[own[body], own[body]]) for body in (0, 1))]
    for title, name in (("ADDEDMASS", "added_mass"), ("DAMPING", "radiation_damping")):
        indices = [(i, j, n) for i, j, n in np.ndindex(2, 2, 3) if interact or i == j]
        lines += [title, *(record((i, j, n), truth[name].values[n, own[i], own[j]]) for i, j, n in indices)]
    lines.append("FORCERAO")
    for body, heading, n in np.ndindex(2, 2, 3):
        beta, k = truth["wave_direction"].values[heading], truth["wavenumber"].values[n]
        wave = np.exp(1j * k * (points[body, :2] @ [np.cos(beta), np.sin(beta)]))
        force = truth["excitation_force"].values[n, heading, own[body]] / wave
        lines.append(record((body, heading, n), [abs(force), np.angle(force, deg=True)]))
    (tmp_path / "a.AH1").write_text("\n".join(lines) + "\n")
    read = hydro.load_coefficients(tmp_path / "a.AH1")
    coupled = np.kron(np.eye(2) + interact * (1 - np.eye(2)), np.ones((6, 6)))
    assert_same(read, truth.assign({name: truth[name] * coupled for name in TABLED[:2]}), (*TABLED, "mass"))
    assert any("without interaction" in str(warning.message) for warning in recwarn) != interact
