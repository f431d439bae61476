"""WAMIT's tables of second-order forces."""

import re
import warnings
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import hydro

pytestmark = pytest.mark.filterwarnings("ignore::hydro.HydroWarning")
STORED = Path(__file__).parents[1] / "data" / "exchange" / "two-waves.12d"
STATED = {"water": {"density": 1000, "gravity": 10}, "length_scale": 2, "reference_point": [0, 0, 0]}
PERIODS = ("25.133", "20.944", "17.952")  # of 0.25, 0.3 and 0.35 rad/s


def value(first, second, heading, mode):
    """Hermitian, and different in every entry."""
    return complex(mode + first + second + heading / 10, mode * (first - second))


def row(first, second, heading, mode, other=None):
    force, other = value(first, second, heading, mode), heading if other is None else other
    numbers = abs(force), np.angle(force, deg=True), force.real, force.imag
    return f"{PERIODS[first]} {PERIODS[second]} {heading} {other} {mode} " + " ".join(
        f"{x:.5E}" for x in numbers
    )


def rows(keeps=lambda first, second: first >= second, modes=range(1, 7)):
    pairs = [(first, second) for second in range(3) for first in range(3) if keeps(first, second)]
    return [row(*pair, heading, mode) for pair in pairs for heading in (0, 45) for mode in modes]


def load(folder, lines, name="a.12d", **options):
    (folder / name).write_text("\n".join(lines) + "\n", encoding="utf-8")
    return hydro.load_qtf(folder / name, **STATED | options)


EXPECTED = np.reshape(
    [value(i, j, 45 * heading, mode + 1) for i, j, heading, mode in np.ndindex(3, 3, 2, 6)], (3, 3, 2, 6)
).conj() * np.repeat([2e4, 4e4], 3)


@pytest.mark.parametrize(
    "lines",
    [
        rows(),
        rows(lambda first, second: first <= second),
        rows(lambda first, second: True),
        [" WAMIT Numeric Output -- Filename  a.12d   10-Jan-2014  20:31:37", *rows()],
        np.random.default_rng(0).permutation(rows()).tolist(),
        rows() + rows()[:7],
        [line.replace(" 20.944 ", " 20.94395 ") for line in rows()],
    ],
    ids=["lower", "upper", "square", "header", "shuffled", "repeated", "digits"],
)
def test_every_layout_gives_the_same_qtf(tmp_path, lines):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        qtf = load(tmp_path, lines)
    assert qtf["difference_force"].values == pytest.approx(EXPECTED)
    assert qtf["omega"].values == pytest.approx([0.25, 0.3, 0.35], rel=2e-5)
    assert np.array_equal(qtf["omega"], qtf["omega_2"])


def test_what_is_left_out_is_told(tmp_path):
    with pytest.warns(hydro.HydroWarning, match="has no sway, roll, yaw"):
        found = load(tmp_path, rows(modes=(1, 3, 5)))["difference_force"]
    assert found.values == pytest.approx(EXPECTED * [1, 0, 1, 0, 1, 0])
    with pytest.warns(hydro.HydroWarning, match="1 of its 73 rows are for waves from two different headings"):
        found = load(tmp_path, [row(1, 0, 0, 1, other=90), *rows()])["difference_force"]
    assert found.values == pytest.approx(EXPECTED)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (rows()[:-1], "no mode 6 for the periods 17.952 and 17.952 at the heading 45"),
        (rows()[:-12], "no row for the periods 17.952 and 17.952"),
        (rows()[:20] + rows()[21:], "no mode 3 for the periods 20.944 and 25.133"),
        ([*rows()[:-1], rows()[-1][:-24]], "line 72: 7 numbers"),
        (rows(lambda first, second: first == second), "only some pairs"),
        ([*rows(), "25.133 25.133 0 0 1 5 0 5 0"], "a second time"),
        ([*rows(), "20.944 17.952 0 0 1 50 0 50 0"], "not symmetric"),
        ([*rows(), "25.133 25.133 0 0 1 5 90 5 0"], "line 73: modulus and phase"),
        ([*rows(), "-1 25.133 0 0 1 5 0 5 0"], "positive period"),
        (rows(modes=range(1, 13)), "one rigid body"),
        ([row(0, 0, 0, 1, other=90)], "only pairs of waves from two different headings"),
        (["w1[rad/s] w2[rad/s] beta1 beta2 DOF MOD PHASE Re Im", *rows()], "--first-column omega"),
        (["25.133 0 0 1 5 0 5 0"], "another kind of table"),
    ],
)
def test_a_damaged_table_is_refused(tmp_path, lines, message):
    with pytest.raises(hydro.InputError, match=message):
        load(tmp_path, lines)


def test_the_drift_joins_both_methods_and_skips_the_moments_in_moving_axes(tmp_path):
    def lines(modes, factor):
        return [
            f"{period} 0 0 {mode} {factor * abs(mode)} 180 {-factor * abs(mode)} 0"
            for period in PERIODS
            for mode in modes
        ]

    with pytest.warns(hydro.HydroWarning, match="zeros in heave, roll and pitch are not results"):
        alone = load(tmp_path, lines([1, 2, 6], 1), "a.8")
    both = load(tmp_path, lines([1, 2, 3, 4, 5, 6], 3) + lines([-4, -5, -6], 7), "a.9")
    scales = np.repeat([-2e4, -4e4], 3)
    assert (alone["drift_force"].values / scales == [1, 2, 0, 0, 0, 6]).all()
    assert (both["drift_force"].values / scales == [1, 2, 9, 12, 15, 6]).all()
    assert (both["drift_force_by_pressure"].values / scales == [3, 6, 9, 12, 15, 18]).all()
    assert both["omega"].values.tolist() == [0.25, 0.3, 0.35]
    assert hydro.plot.drift(alone).axes


@pytest.mark.parametrize("to", ["wamit", "openfast"])
def test_tables_beside_a_dot_1_come_with_it(make_dataset, with_qtf, tmp_path, to, recwarn):
    given = with_qtf(make_dataset({"waves.headings_deg": [0, 30]}))
    hydro.export_coefficients(given, tmp_path / "a", to=to, length_scale=3)
    recwarn.clear()
    for found in (hydro.load_coefficients(tmp_path / "a.1"), hydro.load_qtf(tmp_path / "a.12s")):
        moved = hydro.move_reference_point(found, given["rotation_center"].values)
        assert moved["omega_2"].values.tolist() == [0.5, 1.25, 3.0]
        for name in ("sum_force", "difference_force"):
            assert moved[name].values == pytest.approx(given[name].values, abs=0.01)
    assert not [each for each in recwarn if ".12" in str(each.message)]


def test_tables_that_do_not_fit_a_dot_1_are_named_and_convert_alone(unsymmetric, with_qtf, tmp_path, cli):
    qtf = with_qtf(unsymmetric.isel(omega=[0, 2]))
    hydro.export_coefficients(unsymmetric, tmp_path / "a", to="wamit", qtf=qtf)
    (tmp_path / "a.9").write_text("1 2 3\n", encoding="utf-8")
    with pytest.warns(hydro.HydroWarning) as told:
        assert "sum_force" not in hydro.load_coefficients(tmp_path / "a.1")
    texts = " ".join(str(each.message) for each in told)
    assert re.search(r"a\.12d is left out, because it has other periods.*load_qtf.*a\.9 is left out", texts)
    with pytest.raises(hydro.InputError, match="load_qtf"):
        hydro.load_coefficients(tmp_path / "a.12d")
    assert not cli("convert", tmp_path / "a.12d", "-o", tmp_path / "b.nc").code
    xr.testing.assert_allclose(hydro.load_qtf(tmp_path / "b.nc")["sum_force"], qtf["sum_force"], rtol=1e-6)


def test_the_phase_that_wamit_gives_a_tiny_drift_is_no_damage(tmp_path):
    found = load(tmp_path, [f"125.66 0 0 {mode} 1.2E-17 90 -1.2E-17 0" for mode in (1, 2, 6)], "a.8")
    assert found["drift_force"].values[0, 0, 0] / 2e4 == pytest.approx(-1.2e-17, rel=1e-6, abs=0)


def test_a_stored_export_still_opens():
    qtf = hydro.load_qtf(STORED)
    assert (float(qtf["water_depth"]), qtf["rotation_center"].values.tolist()) == (20, [0, 0, 0])
    assert qtf["difference_force"].values[1, 0, 0] == pytest.approx(
        (300 - 400j) * np.array([1, 0, 2, 0, 3, 0])
    )


def test_the_diagonal_of_wamits_qtf_is_the_mean_drift_of_its_listing(public_data):
    folder = public_data / "volturnus_qtf"
    qtf = hydro.load_qtf(folder / "volturnus.12d", water={"density": 1025, "gravity": 9.80665, "depth": 200})
    listing = (folder / "volturnus_2nd.out").read_text(encoding="latin-1")
    found = re.findall(r"(?s)DRIFT FORCES \(Pressure Integration\).*?\n +1 +(\S+) +(\S+)", listing)
    modulus, phase = np.array(found, dtype=float).T
    surge = qtf["difference_force"].values[:, :, 0, 0].diagonal() / (1025 * 9.80665)
    assert surge == pytest.approx(modulus * np.cos(np.radians(phase)), abs=1e-3 * modulus.max())
    assert qtf["omega"].values == pytest.approx(np.linspace(0.25, 2.5, 46), rel=1e-12)
    assert "sum_force" in qtf
