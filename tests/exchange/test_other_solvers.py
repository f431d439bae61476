"""NEMOH's and AQWA's results, written here as those programs lay them out."""

import contextlib
import shutil
from pathlib import Path

import numpy as np
import pytest

import hydro
from hydro.exchange.nemoh import stated_centers

DATA = Path(__file__).parents[1] / "data" / "exchange"
POINT = [0.5, 0.2, -0.1]
NAMES = ("added_mass", "radiation_damping", "excitation_force", "hydrostatic_stiffness")


@pytest.fixture(scope="module")
def truth(make_dataset):
    return make_dataset({"water.depth": 30.0, "waves.headings_deg": [30, 75, 120]})


def force_at(dataset, name, x, y):
    """With its phase referred to the wave at (x, y), which is exp(ik(x cos β + y sin β))."""
    beta = dataset["wave_direction"]
    return dataset[name] / np.exp(1j * dataset["wavenumber"] * (x * np.cos(beta) + y * np.sin(beta)))


def assert_same(read, truth, names=NAMES):
    read = hydro.move_reference_point(read, truth["rotation_center"])
    np.testing.assert_allclose(read["omega"], truth["omega"], rtol=1e-6)
    np.testing.assert_allclose(read["wave_direction"], truth["wave_direction"])
    for name in names:
        np.testing.assert_allclose(read[name], truth[name], atol=3e-4 * abs(truth[name]).max().item())


def write_nemoh(folder, truth, column="w (rad/s)", order=range(6)):
    moved, order = hydro.move_reference_point(truth, POINT), list(order)
    omega = truth["omega"].values
    first = {"w (rad/s)": omega, "f (Hz)": omega / (2 * np.pi), "T (s)": 2 * np.pi / omega}[column]
    axes = ["1. 0. 0.", "0. 1. 0.", "0. 0. 1."]
    modes = [f"{1 + i // 3} {axes[i % 3]} {'0.5 0.2 -0.1' if i > 2 else '0. 0. 0.'}\t! mode" for i in order]
    setup = ["--- Environment ---", "1000.0 ! RHO", "9.81 ! G", "30. ! DEPTH", "3.\t-2. ! XEFF YEFF", "---"]
    setup += [
        "1 ! bodies",
        "--- Body 1 ---",
        "mesh\\box.dat",
        "40 10",
        *[str(len(modes)), *modes] * 2,
        "0",
        "---",
    ]
    (folder / "Nemoh.cal").write_text("\n".join([*setup, "1 3 0.5 3.0", "3 30. 120.", "--- Post ---\n"]))

    def tecplot(name, titles, pairs):
        lines = [f'VARIABLES="{column}"', *['"A   1   1" "B   1   1"'] * 6]
        for title, zone in zip(titles, pairs, strict=True):
            lines.append(f'Zone t="{title}",I=     3,F=POINT')
            lines += [
                "".join(f" {value:14.7E}" for value in (x, *row[order].ravel()))
                for x, row in zip(first, zone, strict=True)
            ]
        (folder / "results" / name).write_text("\n".join(lines) + "\n")

    (folder / "results").mkdir()
    both = np.stack([moved["added_mass"], moved["radiation_damping"]], axis=-1)
    titles = [f"Motion of body    1 in DoF   {i + 1}" for i in range(len(order))]
    tecplot("RadiationCoefficients.tec", titles, [both[:, :, motion] for motion in order])
    for file, name in (("ExcitationForce.tec", "excitation_force"), ("FKForce.tec", "Froude_Krylov_force")):
        force = force_at(moved, name, 3, -2).values.swapaxes(0, 1)
        titles = [f"Diffraction force - beta = {beta:7.3f} deg" for beta in (30, 75, 120)]
        tecplot(file, titles, np.stack([abs(force), np.angle(force)], axis=-1))
    (folder / "Mesh").mkdir()
    (folder / "Mesh" / "Hydrostatics.dat").write_text(
        " XF =   0.000 - XG =   0.000\n YF =   0.000 - YG =   0.000\n ZF =  -0.500 - ZG =  -0.200\n"
        " Displacement =  0.8000000E+01\n Waterplane area =  0.8000000E+01\n"
    )
    np.savetxt(folder / "Mesh" / "KH.dat", 9810 * np.diag([0, 0, 8, 8 / 3 - 2.4, 32 / 3 - 2.4, 0]))


@pytest.mark.parametrize(
    ("given", "column", "order"),
    [
        (".", "w (rad/s)", range(6)),
        ("Nemoh.cal", "f (Hz)", [2, 0, 4, 1, 5, 3]),
        ("results/ExcitationForce.tec", "T (s)", range(6)),
    ],
)
def test_nemohs_results_come_back_entry_for_entry(truth, tmp_path, given, column, order):
    write_nemoh(tmp_path, truth, column, order)
    with pytest.warns(hydro.HydroWarning, match="C45, is unknown"):
        read = hydro.load_coefficients(tmp_path / given)
    assert_same(read, truth, (*NAMES, "diffraction_force", "volume", "center_of_buoyancy"))
    assert (read["water_depth"], read["rotation_center"].values.tolist()) == (30, POINT)


def edit(path, change):
    path.write_text(change(path.read_text()))


@pytest.mark.parametrize(
    ("file", "change", "cause"),
    [
        ("Nemoh.cal", lambda text: text.replace("1 ! bodies", "501 ! bodies"), "501 bodies"),
        ("Nemoh.cal", lambda text: text.replace("0.5 0.2 -0.1", "0 0 0", 1), "about one point"),
        ("Nemoh.cal", lambda text: text.replace("30. 120.", "0. 90."), "other wave directions"),
        ("Nemoh.cal", lambda text: text[:200], "Nemoh.cal"),
        ("results/RadiationCoefficients.tec", lambda text: text[:-196], "whole zones"),
        ("results/ExcitationForce.tec", lambda text: text[:-5], "cut short"),
        ("Nemoh.cal", lambda text: text.replace("9.81", "9,81"), "line 3: NEMOH takes no decimal comma"),
        ("Mesh/KH.dat", lambda text: "0 0 78,480 0 0 0\n" + text.partition("\n")[2], "comma inside a number"),
        ("Mesh/KH.dat", lambda text: text[:-9], "cut short"),
        ("results/FKForce.tec", lambda text: text.replace("1.2500000E+00", "1.3E+00"), "other frequencies"),
    ],
)
def test_a_faulty_nemoh_run_is_refused(truth, tmp_path, file, change, cause):
    write_nemoh(tmp_path, truth)
    edit(tmp_path / file, change)
    with pytest.raises(hydro.InputError, match=cause):
        hydro.load_coefficients(tmp_path)


def test_nemohs_stiffness_for_other_water_is_left_out(truth, tmp_path):
    write_nemoh(tmp_path, truth)
    edit(tmp_path / "Nemoh.cal", lambda text: text.replace("1000.0", "1025.0"))
    with pytest.warns(hydro.HydroWarning, match="KH.dat is not used"):
        assert "hydrostatic_stiffness" not in hydro.load_coefficients(tmp_path)


def test_nemohs_hydrostatics_cut_anywhere_never_give_another_number(truth, tmp_path):
    write_nemoh(tmp_path, truth)
    path = tmp_path / "Mesh" / "Hydrostatics.dat"
    text, whole = path.read_text(), stated_centers(path.parent, 1)
    accepted = []
    for end in range(1, len(text)):
        path.write_text(text[:end])
        with contextlib.suppress(hydro.InputError):
            np.testing.assert_equal(stated_centers(path.parent, 1), whole)
            accepted.append(text[:end].strip())
    assert {cut.split()[-1] for cut in accepted} == {"0.8000000E+01"}


@pytest.mark.filterwarnings("ignore::hydro.HydroWarning")
def test_nemohs_run_of_some_modes_keeps_their_entries(truth, tmp_path):
    write_nemoh(tmp_path, truth, order=[4, 2])
    read, moved = hydro.load_coefficients(tmp_path), hydro.move_reference_point(truth, POINT)
    solved = {"influenced_dof": [2, 4], "radiating_dof": [2, 4]}
    for name in NAMES[:3]:
        np.testing.assert_allclose(read.isel(solved)[name], moved.isel(solved)[name], rtol=1e-5)
    assert read["unsolved_modes"].values.diagonal().tolist() == [1, 1, 0, 1, 0, 1]


def write_many_bodies(folder, count, added_mass):
    """With NEMOH's format (80(X,E14.7)), which goes on in a new line after 80 numbers."""
    modes = [f"{1 + mode // 3} {' '.join(map(str, np.eye(3)[mode % 3]))} 0 0 0" for mode in range(6)]
    body = ["---", "b.dat", "8 5", "6", *modes, "6", *modes, "0"]
    setup = ["---", "1000", "9.81", "0", "0 0", "---", str(count), *body * count, "---", "2 1 2", "0 0 0"]
    (folder / "Nemoh.cal").write_text("\n".join(setup) + "\n")
    lines = ['VARIABLES="w (rad/s)"']
    for forces in added_mass.T:
        lines.append('Zone t="Motion",I=     2,F=POINT')
        for omega in (1, 2):
            row = [f" {value:14.7E}" for value in (omega, *np.column_stack([forces, forces / 10]).ravel())]
            lines += ["".join(row[start : start + 80]) for start in range(0, len(row), 80)]
    (folder / "RadiationCoefficients.tec").write_text("\n".join(lines) + "\n")
    return lines


@pytest.mark.parametrize("count", [7, 14])
def test_nemohs_rows_that_go_on_in_further_lines(tmp_path, count):
    added_mass = np.random.default_rng(2).uniform(0, 100, (6 * count, 6 * count)) + 1000 * np.eye(6 * count)
    lines = write_many_bodies(tmp_path, count, added_mass)
    read = hydro.load_coefficients(tmp_path)
    np.testing.assert_allclose(read["added_mass"], [added_mass] * 2, rtol=1e-7)
    np.testing.assert_allclose(read["radiation_damping"], [added_mass / 10] * 2, rtol=1e-7)
    for lost in (2, 3, 5, len(lines) - 1):
        (tmp_path / "RadiationCoefficients.tec").write_text("\n".join(np.delete(lines, lost)) + "\n")
        with pytest.raises(hydro.InputError, match="cut short"):
            hydro.load_coefficients(tmp_path)


# A 6 × 2 m waterplane that is turned by 30°: -ρg·∫xy dA = -ρg·(36 - 4)·sin 30°·cos 30°.
TURNED_C45 = -9810 * 32 * np.sqrt(3) / 4


@pytest.mark.filterwarnings("ignore::hydro.HydroWarning")
@pytest.mark.parametrize("has_loading", [True, False])
def test_the_case_supplies_the_stiffness_that_nemoh_leaves_out(tmp_path, cli, has_loading):
    case = Path(shutil.copy(DATA / "turned.toml", tmp_path))
    shutil.copy(DATA / "turned.obj", tmp_path)
    if not has_loading:
        case.write_text('hull = { type = "mesh", path = "turned.obj", up = "z", unit = "m", waterline = 0 }')
    assert cli("convert", DATA / "nemoh-turned", "--case", case, "-o", tmp_path / "a.nc").code == 0
    read = hydro.load_coefficients(tmp_path / "a.nc")
    assert read["hydrostatic_stiffness"].values[[3, 4], [4, 3]] == pytest.approx([TURNED_C45] * 2, rel=1e-4)
    assert "unknown" not in read.attrs


@pytest.mark.filterwarnings("ignore::hydro.HydroWarning")
def test_an_unknown_stiffness_stays_marked_and_is_not_exported(tmp_path):
    hydro.save_coefficients(hydro.load_coefficients(DATA / "nemoh-turned"), tmp_path / "a.nc")
    with pytest.warns(hydro.HydroWarning, match="C45, is unknown"):
        read = hydro.load_coefficients(tmp_path / "a.nc")
    for to in ("openfast", "fossen"):
        with pytest.raises(hydro.InputError, match=r"C45.*--case"):
            hydro.export_coefficients(read, tmp_path / "b", to=to)
    with pytest.warns(hydro.HydroWarning, match="No .hst file"):
        hydro.export_coefficients(read, tmp_path / "b", to="wamit")


def test_nemohs_zero_is_right_for_a_symmetric_hull(make_oscillators, broad_oscillators, tmp_path):
    changes = {"water.depth": 30.0, "waves.headings_deg": [30, 75, 120]}
    write_nemoh(tmp_path, make_oscillators(broad_oscillators, np.array([0.5, 1.25, 3]), changes))
    assert "unknown" not in hydro.load_coefficients(tmp_path).attrs


def write_aqwa(path, truth, general="  1  30.000  1000.000  9.810  0  0", unit=1):
    moved = hydro.move_reference_point(truth, POINT)

    def record(indices, rows):
        lines = ["".join(f"{value:12.4E}" for value in row) for row in rows]
        return f"{indices:11}" + ("\n" + 11 * " ").join(lines)

    lines = ["* FILE VERSION NO 5", "*", "  1  3   3    30.00000    75.00000   120.00000"]
    lines += [
        "".join(f"{omega:12.7f}" for omega in truth["omega"].values),
        "GENERAL",
        general,
        "COG",
        record("  1", [POINT]),
    ]
    for title, name in (("MASS", "inertia_matrix"), ("HYDSTIFFNESS", "hydrostatic_stiffness")):
        lines += [title, record("  1", moved[name].values / unit)]
    for title, name in (("ADDEDMASS", "added_mass"), ("DAMPING", "radiation_damping")):
        lines += [title, *(record(f"  1  1{n:4}", at / unit) for n, at in enumerate(moved[name].values, 1))]
    lines.append("FORCERAO")
    for heading, forces in enumerate(force_at(moved, "excitation_force", 0.5, 0.2).values.swapaxes(0, 1), 1):
        for n, force in enumerate(forces, 1):
            lines.append(record(f"  1{heading:3}{n:4}", [abs(force) / unit, np.angle(force, deg=True)]))
    path.write_text("\n".join(lines) + "\n")
    return path


@pytest.mark.parametrize(
    "form", [{}, {"general": "  30.000  1000.000  9.810  1"}, {"general": "30 1.0 9.81 0", "unit": 1000}]
)
def test_aqwas_results_come_back_in_old_and_new_layouts_and_in_tonnes(truth, tmp_path, cli, form):
    assert cli("convert", write_aqwa(tmp_path / "a.AH1", truth, **form), "-o", tmp_path / "a.nc").code == 0
    read = hydro.load_coefficients(tmp_path / "a.nc")
    assert_same(read, truth, (*NAMES, "inertia_matrix", "mass", "rho", "water_depth"))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda text: text.replace("9.810", "32.174"), "not in metres"),
        (lambda text: text.replace("COG\n", "COG\n  2  0  0  0\n"), "2 bodies"),
        (lambda text: text[: text.index("FORCERAO")], "has no FORCERAO"),
        (lambda text: text[:-84], "FORCERAO is not complete"),
        (lambda text: text.replace("  1  1   2", "  1  1   3", 1), "ADDEDMASS is not complete and in order"),
        (lambda text: text.replace("E+03", "E+O3", 1), r"line \d+: .* only numbers"),
    ],
)
def test_a_faulty_aqwa_file_is_refused(truth, tmp_path, change, cause):
    edit(write_aqwa(tmp_path / "a.AH1", truth), change)
    with pytest.raises(hydro.InputError, match=cause):
        hydro.load_coefficients(tmp_path / "a.AH1")


@pytest.mark.parametrize("program", ["wamit", "nemoh", "aqwa", "capytaine"])
@pytest.mark.filterwarnings("ignore::hydro.HydroWarning")
def test_every_importer_puts_its_results_to_the_tests_of_plausibility(make_dataset, tmp_path, program):
    def load(dataset, folder):
        folder.mkdir()
        if program == "nemoh":
            write_nemoh(folder, dataset)
            return hydro.load_coefficients(folder)
        if program == "aqwa":
            return hydro.load_coefficients(write_aqwa(folder / "a.AH1", dataset))
        to = "wamit" if program == "wamit" else "wecsim"  # WEC-Sim's file is laid out as Capytaine's
        return hydro.load_coefficients(hydro.export_coefficients(dataset, folder / "a", to=to).files[0])

    sound = make_dataset(
        {"water.depth": 30.0, "waves.headings_deg": [30, 75, 120], "waves.omega": [0.02, 1.25, 3]}
    )
    spoilt = sound.copy(deep=True)
    spoilt["added_mass"][0, 2, 2] = -6e8
    with pytest.raises(hydro.InputError, match=r"added mass in \w+ is -.* at 0.02 rad/s"):
        load(spoilt, tmp_path / "mass")
    spoilt = sound.copy(deep=True)
    spoilt["radiation_damping"][1, 1, 1] = -4000
    with pytest.warns(hydro.HydroWarning, match=r"damping in sway.* is negative at 1.25 rad/s"):
        load(spoilt, tmp_path / "damping")


def test_aqwas_listing_leads_to_the_file_beside_it(truth, tmp_path):
    (tmp_path / "a.LIS").write_text("listing")
    with pytest.raises(hydro.InputError, match="option AHD1"):
        hydro.load_coefficients(tmp_path / "a.LIS")
    write_aqwa(tmp_path / "a.AH1", truth)
    assert_same(hydro.load_coefficients(tmp_path / "a.LIS"), truth)


def tables(folder, smooth, markers, first=lambda omega: 2 * np.pi / omega):
    """A .1 file whose limits, at zero and at infinite frequency, have these markers."""
    limits = (smooth["added_mass"].values[0], smooth["added_mass_infinite_frequency"].values)
    entries = list(np.ndindex(6, 6))
    rows = [
        f"{marker} {i + 1} {j + 1} {limit[i, j] / 1000:.6e}"
        for marker, limit in zip(markers, limits, strict=True)
        for i, j in (entries if marker is not None else ())
    ]
    for at in (smooth.isel(omega=n) for n in range(0, 80, 2)):
        a, b = at["added_mass"].values / 1000, (at["radiation_damping"] / at["omega"]).values / 1000
        rows += [
            f"{first(float(at['omega']))} {i + 1} {j + 1} {a[i, j]:.6e} {b[i, j]:.6e}" for i, j in entries
        ]
    (folder / "a.1").write_text("\n".join(rows) + "\n")
    return folder / "a.1"


@pytest.mark.filterwarnings("ignore:.*is read with:hydro.HydroWarning")
@pytest.mark.parametrize(("markers", "kind"), [((0, -1), None), ((0, -1), "period"), ((None, -1), None)])
def test_swapped_limits_are_named_and_read_rightly(smooth, tmp_path, markers, kind):
    with pytest.warns(hydro.HydroWarning, match="swapped, as Capytaine 2.3.1"):
        read = hydro.load_coefficients(tables(tmp_path, smooth, markers), first_column=kind)
    assert (read["omega"][0], read["added_mass_infinite_frequency"][0, 0]) == (0.125, pytest.approx(2000))


@pytest.mark.filterwarnings("ignore:.*is read with:hydro.HydroWarning")
def test_the_curves_tell_swapped_limits_from_a_column_of_frequencies(smooth, tmp_path):
    with pytest.raises(hydro.InputError, match="holds no omega"):
        hydro.load_coefficients(tables(tmp_path, smooth, (0, -1)), first_column="omega")
    with pytest.raises(hydro.InputError, match="holds no periods"):
        hydro.load_coefficients(tables(tmp_path, smooth, (0, -1), first=float))
    only_zero = hydro.load_coefficients(tables(tmp_path, smooth, (-1, None)))
    assert "added_mass_infinite_frequency" not in only_zero
