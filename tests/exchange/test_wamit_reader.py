"""WAMIT tables as real files vary, and as they get damaged."""

import re
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

import hydro
from validation.coefficients.wamit_motions import read_wamit_motions

pytestmark = pytest.mark.filterwarnings("ignore::hydro.HydroWarning")

DATA = Path(__file__).parents[1] / "data"
TABLES = ("a.1", "a.3", "a.hst")
COMPARED = ["added_mass", "radiation_damping", "excitation_force", "hydrostatic_stiffness"]
LIMITS = ["added_mass_zero_frequency", "added_mass_infinite_frequency"]


@pytest.fixture(scope="module")
def texts(unsymmetric, tmp_path_factory):
    folder = tmp_path_factory.mktemp("tables")
    hydro.export_coefficients(unsymmetric, folder / "a", to="wamit")
    return {name: (folder / name).read_text() for name in TABLES}


@pytest.fixture(scope="module")
def load(texts, tmp_path_factory):
    """Load the tables after `change(text)` of those named; None removes one."""
    folder = tmp_path_factory.mktemp("changed")

    def run(change, names=TABLES, **options):
        for name, text in texts.items():
            content = change(text) if name in names else text
            (folder / name).unlink(missing_ok=True)
            if content is not None:
                (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return hydro.load_coefficients(folder / "a.1", **options)

    return run


def assert_same(read, expected, names=(*COMPARED, *LIMITS, "omega", "wave_direction"), rtol=1e-6):
    for name in names:
        np.testing.assert_allclose(read[name], expected[name], rtol=rtol, atol=1e-6, err_msg=name)


def each_row(change):
    return lambda text: "".join(f"{row}\n" for line in text.splitlines() if (row := change(line.split())))


def without(unwanted):
    return each_row(lambda fields: None if unwanted(fields) else " ".join(fields))


def test_values_of_a_table_typed_by_hand(tmp_path):
    rows = [f"3.14159265 {mode} {mode} 1 0.5" for mode in range(1, 7)]
    (tmp_path / "a.1").write_text("\n".join([*rows, "3.14159265 2 4 3 0", "3.14159265 4 2 -1 0"]))
    (tmp_path / "a.3").write_text("3.14159265 90 4 2 90 0 2")
    (tmp_path / "a.HST").write_text("3 3 2\n4 4 1\n4 6 5\n5 5 1")
    read = hydro.load_coefficients(tmp_path / "a", water={"density": 1025, "gravity": 10}, length_scale=2)
    assert read["omega"].item() == pytest.approx(2)
    assert read["added_mass"].values[0, [0, 1, 3, 3], [0, 3, 1, 3]] == pytest.approx(
        1025 * np.array([8, 48, -16, 32])
    )
    assert read["radiation_damping"].values[0, 2, 2] == pytest.approx(0.5 * 1025 * 2 * 8)
    assert read["excitation_force"].values[0, 0] == pytest.approx([0, 0, 0, -2j * 10_250 * 8, 0, 0])
    assert read["hydrostatic_stiffness"].values[[2, 3, 5], [2, 5, 3]] == pytest.approx([82_000, 820_000, 0])


VARIATIONS = {
    "header": lambda text: " WAMIT Numeric Output -- Filename  a.1     06-Dec-2016  11:59:40\n" + text,
    "title and column names": lambda text: "3D barge, run 2\n\nPER I J A B\n-----\n" + text,
    "comments and blank lines": lambda text: text.replace("\n", "  ! note\n\n# more\n"),
    "rows reversed": lambda text: "\n".join(text.splitlines()[::-1]) + "\n",
    "no last line feed": str.rstrip,
    "CRLF and Ctrl-Z": lambda text: text.replace("\n", "\r\n") + "\x1a",
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "D exponents": lambda text: text.replace("E", "D"),
    "a word processor's signs": lambda text: text.replace(" -", "\u00a0\u2212"),
    "run together": lambda text: re.sub(r"(E[-+]\d\d) +-", r"\1-", text),
    "exponent without its E": lambda text: re.sub(r"E([-+])(\d\d)", r"\g<1>0\2", text),
    "commas": each_row(",".join),
    "semicolons and decimal commas": each_row(lambda fields: ";".join(fields).replace(".", ",")),
    "tabs and plain numbers": each_row(lambda fields: "\t".join(repr(float(field)) for field in fields)),
    "zeros left out": without(lambda fields: len(fields) == 3 and abs(float(fields[2])) < 1e-12),
    "the same run twice": lambda text: text + text,
}


@pytest.mark.parametrize("variation", VARIATIONS)
def test_files_that_vary_give_the_same_coefficients(load, unsymmetric, variation):
    assert_same(load(VARIATIONS[variation]), unsymmetric)


@pytest.mark.parametrize("to", ["wamit", "openfast"])
def test_an_export_reads_back_with_no_assumption(make_dataset, tmp_path, recwarn, to):
    water = {"density": 1025.0, "gravity": 9.8, "depth": 7.0}
    point = [0.5, 0, -0.3] if to == "wamit" else [0, 0, 0]
    changes = {"water": water, "solver.reference_point": point, "waves.headings_deg": [0, 22.5]}
    dataset = make_dataset(changes, added_mass_zero_frequency=None)
    hydro.export_coefficients(dataset, tmp_path / "a", to=to, length_scale=3)
    recwarn.clear()
    read = hydro.load_coefficients(tmp_path / "a.hst")
    assert_same(read, dataset, [*COMPARED, "rho", "g", "water_depth", "rotation_center", "mass"])
    assert "added_mass_zero_frequency" not in read
    assert read["omega"].values.tolist() == [0.5, 1.25, 3]
    assert not recwarn.list


def test_parameters_of_format_version_1_still_open_and_newer_ones_do_not(texts, unsymmetric, tmp_path):
    for name in TABLES:
        (tmp_path / name).write_text(texts[name])
    parameters = Path(shutil.copy(DATA / "tables_v1.parameters.json", tmp_path / "a.parameters.json"))
    read = hydro.load_coefficients(tmp_path / "a.1")
    assert read["added_mass"].values[0, 0, 0] == pytest.approx(
        2**3 * unsymmetric["added_mass"].values[0, 0, 0]
    )
    parameters.write_text('{"format_version": 3}')
    with pytest.raises(hydro.InputError, match=r"format version 3.*upgrade"):
        hydro.load_coefficients(tmp_path / "a.1")


def test_what_is_assumed_is_said(load):
    with pytest.warns(hydro.HydroWarning, match=r"length scale of 1 m.*1000 kg/m³.*deep water"):
        load(str)


def test_wamits_listing_or_mesh_gives_the_parameters(texts, unsymmetric, tmp_path):
    (tmp_path / "a.1").write_text(texts["a.1"])
    (tmp_path / "a.GDF").write_text("a mesh\n 2.0 9.80665  ULEN GRAV\n")
    read = hydro.load_coefficients(tmp_path / "a.1")
    assert read["added_mass"].values[0, 0, 0] == pytest.approx(8 * unsymmetric["added_mass"].values[0, 0, 0])
    assert read["g"] == 9.80665
    (tmp_path / "a.out").write_text(
        " Gravity:     9.81000                Length scale:        1.00000\n Water depth:        50.00000\n"
        " XBODY =    0.0000 YBODY =    0.0000 ZBODY =   -2.0000 PHIBODY =   0.0\n"
    )
    read = hydro.load_coefficients(tmp_path / "a.1")
    assert (read["water_depth"], read["rotation_center"].values.tolist()) == (50, [0, 0, -2])


@pytest.mark.parametrize(
    "change",
    [
        str.upper,
        *(partial(re.sub, *pair) for pair in ((r"\.", ","), (" +", "\t"), (" ", "\u00a0"), ("-", "\u2212"))),
    ],
)
def test_a_listing_or_mesh_that_went_through_an_editor_gives_the_same_parameters(texts, tmp_path, change):
    (tmp_path / "a.1").write_text(texts["a.1"])
    (tmp_path / "a.gdf").write_text(change("a mesh\n 2.5 9.80665  ULEN GRAV\n"), encoding="utf-8")
    assert hydro.load_coefficients(tmp_path / "a.1")["g"] == 9.80665
    listing = (
        " Gravity: 9.81  Length scale: 1.0\n Water depth: 30.5\n XBODY = 0.5 YBODY = 0.0 ZBODY = -2.25\n"
    )
    (tmp_path / "a.out").write_text(change(listing), encoding="utf-8")
    read = hydro.load_coefficients(tmp_path / "a.1")
    assert (read["g"], read["water_depth"], *read["rotation_center"].values) == (9.81, 30.5, 0.5, 0, -2.25)


@pytest.mark.parametrize(
    ("kind", "of_omega"), [("omega", lambda omega: omega), ("deep_wavenumber", lambda omega: omega**2 / 9.81)]
)
def test_hams_first_columns_are_noticed_and_read_when_named(load, unsymmetric, kind, of_omega):
    def as_hams(fields):
        period = float(fields[0])
        return " ".join([str(of_omega(2 * np.pi / period) if period > 0 else -1 - period), *fields[1:]])

    with pytest.raises(hydro.InputError, match=r"no periods.*--first-column"):
        load(each_row(as_hams), TABLES[:2])
    assert_same(load(each_row(as_hams), TABLES[:2], first_column=kind), unsymmetric)


def test_the_column_of_a_table_named_as_hams_does_is_not_assumed_in_silence(texts, tmp_path):
    (tmp_path / "AmssDamp.1").write_text(texts["a.1"])
    with pytest.warns(hydro.HydroWarning, match="read with periods in its first column"):
        hydro.load_coefficients(tmp_path / "AmssDamp.1")


def with_phases_times(factor):
    return each_row(lambda fields: " ".join([*fields[:4], f"{float(fields[4]) * factor:.6e}", *fields[5:]]))


@pytest.mark.parametrize(("factor", "unit"), [(180 / np.pi, "degrees twice"), (np.pi / 180, "in radians")])
def test_phases_in_another_unit_are_passed_over_and_damage_among_them_is_not(load, unsymmetric, factor, unit):
    with pytest.warns(hydro.HydroWarning, match=unit):
        assert_same(load(with_phases_times(factor), ["a.3"]), unsymmetric)

    def damaged(text):
        rows = with_phases_times(factor)(text).splitlines()
        rows[8] = " ".join([*rows[8].split()[:-1], "7.0"])
        return "\n".join(rows) + "\n"

    with pytest.raises(hydro.InputError, match=r"line 9: .* damaged"):
        load(damaged, ["a.3"])


def test_a_table_as_hams_mrel_writes_it():
    with pytest.warns(hydro.HydroWarning, match="as HAMS-MREL writes it"):
        read = hydro.load_coefficients(DATA / "exchange" / "phase-twice.1")
    assert read["excitation_force"].values[0, 0, 2] == pytest.approx(9810 * (6.323628 - 0.2097765j))


def test_one_triangle_is_mirrored_with_a_notice(load, unsymmetric):
    with pytest.warns(hydro.HydroWarning, match="one triangle"):
        read = load(without(lambda fields: fields[1] > fields[2]), ["a.1"])
    assert read["added_mass"].values[0, 3, 1] == pytest.approx(unsymmetric["added_mass"].values[0, 1, 3])


@pytest.mark.parametrize("name", ["a.1", "a.3"])
def test_a_line_lost_from_the_middle_is_warned_of(load, name):
    with pytest.warns(hydro.HydroWarning, match=r"period 5\.02.*lost no lines"):
        load(without(lambda fields: fields[0].startswith("5.02") and fields[2] == "4" != fields[1]), [name])


def test_a_radiation_table_alone_gives_added_mass_and_damping(load, unsymmetric, tmp_path):
    read = load(lambda text: None, TABLES[1:])
    assert_same(read, unsymmetric, COMPARED[:2])
    hydro.save_coefficients(read, tmp_path / "a.nc")
    xr.testing.assert_identical(hydro.load_coefficients(tmp_path / "a.nc"), read)


def first_lines(count):
    return lambda text: "".join(text.splitlines(keepends=True)[:count])


@pytest.mark.parametrize(
    ("name", "change", "cause"),
    [
        ("a.1", lambda text: "", "is empty"),
        ("a.1", lambda text: "a header alone\n", "no rows of numbers"),
        ("a.1", lambda text: b"\x00\x01\x02\x00\x00" * 99, "binary"),
        ("a.1", lambda text: ("Понтон\n" + text).encode("cp1251"), "line 1: the encoding"),
        ("a.1", first_lines(72), "only the limits"),
        ("a.1", first_lines(72 + 36), "other periods"),
        ("a.1", first_lines(-1), "stops early"),
        ("a.1", lambda text: text[:-2], "inside a number"),
        ("a.1", lambda text: re.sub(r"\S+\n$", "NaN\n", text), "line 180: 'NaN' is not a finite number"),
        ("a.1", lambda text: re.sub(r"\S+\n$", "*******\n", text), "line 180: .* not a finite number"),
        ("a.1", lambda text: text + "2.0 3001 7 1 1\n", "line 181: a mode above 3000"),
        ("a.hst", lambda text: text + "7 7 1\n", "line 37: a mode above 6"),
        ("a.1", lambda text: text + "0 3 3 99\n", "another value"),
        ("a.1", without(lambda fields: fields[1:3] == ["2", "2"]), "no sway"),
        (
            "a.1",
            without(lambda fields: fields[:3] == ["5.0265482E+00", "3", "3"]),
            "no entry 3 3 at period 5.02",
        ),
        ("a.1", lambda text: "".join(f"{period} 3 3 1 1\n" for period in range(1, 6000)), "over the limit"),
        ("a.1", lambda text: "10 0 1 1 0 1 0\n", "kind of table"),
        ("a.3", lambda text: "10 1 1 1 0\n", "kind of table"),
        ("a.3", lambda text: re.sub(r"\S+", "#DIV/0!", text, count=1), "line 1: 'NaN' is not a finite"),
        ("a.hst", lambda text: re.sub(r"\S+\n$", "-1.#IND\n", text), "line 36: 'NaN' is not a finite"),
        ("a.hst", lambda text: re.sub(r"\S+\n$", "78,480\n", text), "line 36: .* comma inside a number"),
        ("a.3", first_lines(-6), "no heading 270"),
        ("a.3", first_lines(-1), "stops early"),
        ("a.3", lambda text: "10 0 1 1 45 0 1\n", "disagree"),
        ("a.hst", first_lines(30), "only 30 entries"),
    ],
)
def test_a_damaged_or_mislabelled_table_is_named_with_the_cause(load, name, change, cause):
    with pytest.raises(hydro.InputError, match=cause) as refusal:
        load(change, [name])
    assert name in str(refusal.value)


def test_an_oversized_table_is_refused_unread(tmp_path):
    with (tmp_path / "a.1").open("wb") as file:
        file.truncate(300_000_000)
    with pytest.raises(hydro.InputError, match="over the limit of 200 MB"):
        hydro.load_coefficients(tmp_path / "a.1")


@settings(max_examples=200)
@given(name=st.sampled_from(TABLES), lost=st.integers(2, 100) | st.integers(2, 9000))
def test_a_table_cut_short_anywhere_is_refused(load, name, lost):
    with pytest.raises(hydro.InputError):
        load(lambda text: text[:-lost], [name])


SPLICES = st.binary(max_size=6) | st.text("0123456789+-.,;eEdD \n\t#_", max_size=12).map(str.encode)


@pytest.mark.slow
@pytest.mark.filterwarnings("error::RuntimeWarning")
@settings(max_examples=300)
@given(name=st.sampled_from(TABLES), share=st.floats(0, 1), lost=st.integers(0, 60), splice=SPLICES)
def test_any_corruption_gives_a_refusal_or_finite_coefficients(load, name, share, lost, splice):
    def corrupt(text):
        start = int(share * len(text))
        return text[:start].encode() + splice + text[start + lost :].encode()

    try:
        read = load(corrupt, [name])
    except hydro.InputError as refusal:
        assert name in str(refusal)
    else:
        assert all(np.isfinite(variable).all() for variable in read.data_vars.values())


def test_wamits_own_cylinder_has_our_conventions(public_data):
    """In long waves heave force tends to the heave stiffness at phase 0, and surge force has phase -90°."""
    read = hydro.load_coefficients(public_data / "cylinder_h3" / "cyl.1", water={"depth": 3})
    surge, _, heave, *_ = read["excitation_force"].values[0, 0]
    np.testing.assert_allclose(read["omega"], np.arange(1, 106) * 0.2, rtol=1e-4)
    assert heave == pytest.approx(9810 * np.pi * 0.35**2, rel=0.01)
    assert np.angle(surge, deg=True) == pytest.approx(-90, abs=0.01)
    parts = read["Froude_Krylov_force"] + read["diffraction_force"]
    np.testing.assert_allclose(parts, read["excitation_force"], atol=0.1)


def test_wamits_own_tanker_comes_out_as_it_went_in(public_data, tmp_path):
    original = public_data / "tanker_246m" / "tanker.1"
    read = hydro.load_coefficients(original, water={"density": 1025})
    assert read["hydrostatic_stiffness"].values[[3, 5], [5, 3]] == pytest.approx(
        [374.61 * 1025 * 9.80665, 0], rel=1e-4
    )
    hydro.export_coefficients(read, tmp_path / "a", to="wamit")
    ours, theirs = (np.loadtxt(path) for path in (tmp_path / "a.3", original.with_suffix(".3")))
    ours, theirs = (rows[np.lexsort(rows.T[2::-1])][:, [0, 1, 2, 3, 5, 6]] for rows in (ours, theirs))
    np.testing.assert_allclose(ours, theirs, rtol=1e-5)
    heave = read_wamit_motions(original.with_suffix(".4")).sel(radiating_dof="Heave")
    np.testing.assert_allclose(heave.isel(omega=0), 1, atol=0.01)


def test_frequencies_in_wamits_cylinder_are_noticed_from_the_forces_alone(public_data, tmp_path):
    for suffix in (".1", ".3"):
        rows = [
            line.split()
            for line in (public_data / "cylinder_h3" / f"cyl{suffix}").read_text().splitlines()[1:]
        ]
        lines = [" ".join([str(2 * np.pi / float(row[0])), *row[1:]]) for row in rows if float(row[0]) > 0]
        (tmp_path / {".1": "AmssDamp.1", ".3": "ExcForce.3"}[suffix]).write_text("\n".join(lines))
    with pytest.raises(hydro.InputError, match="no periods"):
        hydro.load_coefficients(tmp_path / "AmssDamp.1")


@pytest.mark.parametrize(
    ("table", "options", "noticed"),
    [
        ("cylinder_h3/cyl.1", {"water": {"depth": 3}}, False),
        ("cylinder_h3/cyl.1", {}, True),
        ("tanker_246m/tanker.1", {}, False),
        ("tanker_246m/tanker.1", {"length_scale": 2}, True),
        ("tanker_246m/tanker.1", {"first_column": "wavelength"}, True),
    ],
)
def test_wrong_parameters_show_in_the_haskind_relation(public_data, recwarn, table, options, noticed):
    hydro.load_coefficients(public_data / table, **options)
    assert any("heave force implies" in str(warning.message) for warning in recwarn) == noticed


RUN_HAMS = """
import sys
from pyhams import pyhams
pyhams.write_hydrostatic_file(".")
waves = {"numFreqs": -2, "minFreq": 0.5, "dFreq": 1.5, "numHeadings": -1}
pyhams.write_control_file(".", oFType=int(sys.argv[1]), numThreads=1, **waves)
pyhams.run_hams(".")
"""


@pytest.mark.parametrize(("output_type", "kind"), [("2", "wavenumber"), ("5", "wavelength")])
def test_tables_that_hams_itself_writes(public_data, tmp_path, output_type, kind):
    from pyhams.pyhams import create_hams_dirs

    create_hams_dirs(str(tmp_path))
    shutil.copy(public_data / "meshes" / "hams_cylinder_hull.pnl", tmp_path / "Input" / "HullMesh.pnl")
    subprocess.run(
        [sys.executable, "-c", RUN_HAMS, output_type], cwd=tmp_path, check=True, capture_output=True
    )
    folder = tmp_path / "Output" / "Wamit_format"
    (folder / "Buoy.hst").unlink()
    read = hydro.load_coefficients(folder / "Buoy.1", water={"gravity": 9.80665})  # by its ControlFile.in
    (tmp_path / "Input" / "ControlFile.in").unlink()
    named = hydro.load_coefficients(folder / "Buoy.1", water={"gravity": 9.80665}, first_column=kind)
    xr.testing.assert_identical(read, named)
    np.testing.assert_allclose(read["omega"], [0.5, 2], rtol=1e-5)
    assert read["added_mass_zero_frequency"][0, 0] == pytest.approx(
        read["added_mass"].values[0, 0, 0], rel=0.02
    )
    assert np.angle(read["excitation_force"].values[0, 0, 0], deg=True) == pytest.approx(-90, abs=2)
