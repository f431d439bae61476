import numpy as np
import pytest

import hydro
from hydro import HydroWarning, InputError
from hydro.case.excitation import TILT, WAVES
from hydro.coefficients.schema import with_variables
from hydro.dynamics.damping import viscous_damping
from hydro.dynamics.equation import equation_of_motion
from hydro.dynamics.frequency.random_waves import random_motions
from hydro.dynamics.spectra import Spectrum, jonswap, read_spectrum, wind_sea

DAMPED = {mode: {"ratio": 0.05} for mode in ("heave", "roll", "pitch")}


def statistics(coefficients, case, damping, spectrum, offset=(0, 0, 0)):
    equation = equation_of_motion(coefficients, case.replace({"motions.damping": damping}).motions)
    return random_motions(equation, viscous_damping(equation), spectrum, 3600, np.array(offset))


def test_jonswap_meets_its_published_forms():
    omega, peak = np.linspace(1.5, 12, 50), np.pi
    pierson_moskowitz = 5 / 16 * 0.3**2 * peak**4 / omega**5 * np.exp(-1.25 * (peak / omega) ** 4)
    assert jonswap(0.3, 2, 1, WAVES).density(omega) == pytest.approx(pierson_moskowitz, rel=2e-3, abs=1e-8)
    peaked = jonswap(0.3, 2, 3.3, WAVES)
    zero_crossing = (
        2 * np.pi * np.sqrt(peaked.variance / np.trapezoid(peaked.values * peaked.omega**2, peaked.omega))
    )
    assert 4 * np.sqrt(peaked.variance) == pytest.approx(0.3)
    assert 2 / zero_crossing == pytest.approx(1.286, abs=0.002)


def test_the_winds_sea_in_shallow_water_is_that_of_young_and_verhagen():
    assert wind_sea(25, 1e4, np.inf) == wind_sea(25, 1e4, 15) == pytest.approx((1.28, 3.93), rel=3e-3)
    assert wind_sea(25, 1e4, 2)[0] == pytest.approx(0.80, abs=0.005)
    # Over an endless fetch, their limits of energy and frequency are 1.06e-3·δ^1.3 and 0.20·δ^-0.375.
    deepness, (height, period) = 9.81 * 2 / 25**2, wind_sea(25, 1e6, 2)
    assert (9.81 * height / 4 / 25**2) ** 2 == pytest.approx(1.06e-3 * deepness**1.3, rel=0.02)
    assert 25 / (9.81 * period) == pytest.approx(0.20 * deepness**-0.375, rel=0.01)


@pytest.mark.parametrize(("speed", "fetch"), [(25, 1e4), (20, 100), (5, 1e5)])
def test_the_winds_sea_grows_with_the_depth_without_a_jump(speed, fetch):
    seas = np.array([wind_sea(speed, fetch, depth) for depth in np.geomspace(0.05, 200, 800)])
    growth = np.diff(np.log(seas), axis=0)
    assert growth.min() >= 0 and growth.max() < 0.01


def test_the_random_motions_take_the_winds_sea_in_the_waters_depth(reference_case, paper_model):
    sea = {"wind_speed": 25, "fetch": 1e4}
    case = reference_case.replace({"water.depth": 2, "motions": {"sea": sea, "damping": DAMPED}})
    result = hydro.seakeeping(paper_model.assign_coords(water_depth=2.0), case)
    assert result.random.significant_height == pytest.approx(0.80, abs=0.005)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("omega (rad/s),S (m2 s/rad)", lambda w, s: f"{w},{s}"),
        ("Buoy 4\nf, Hz;S(f), m²/Hz", lambda w, s: f"{w / 2 / np.pi};{s * 2 * np.pi}".replace(".", ",")),
        ("frequency [Hz]\tdensity [cm^2 s]", lambda w, s: f"{w / 2 / np.pi}\t{s * 2e4 * np.pi}"),
        ("period (s),density (m2/Hz)", lambda w, s: f"{2 * np.pi / w},{s * 2 * np.pi}"),
    ],
)
def test_a_spectrum_is_the_same_in_any_units(tmp_path, header, row):
    omega, density = [1.0, 2.0, 3.0, 5.0], [0.0, 0.004, 0.001, 0.0]
    (tmp_path / "sea.csv").write_text("\n".join([header, *map(row, omega, density)]), encoding="utf-8")
    spectrum = read_spectrum(tmp_path / "sea.csv")
    assert spectrum.density([0.5, 1.5, 2, 4, 9]) == pytest.approx([0, 0.002, 0.004, 0.0005, 0])
    assert spectrum.excitation == WAVES


def test_a_spectrum_in_degrees_is_one_of_tilt(tmp_path):
    (tmp_path / "sea.csv").write_text("f (Hz),PSD (deg2/Hz)\n0,0\n1,4\n2,0")
    spectrum = read_spectrum(tmp_path / "sea.csv")
    assert (spectrum.excitation, spectrum.variance) == (TILT, pytest.approx(np.radians(2) ** 2))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("frequency,density\n1,0\n2,1\n3,0", "Hz or rad/s"),
        ("period,density\n1,0\n2,1\n3,0", "m2/Hz or in"),
        ("f Hz,S (yd2/Hz)\n1,0\n2,1\n3,0", "is not known"),
        ("f Hz,S\n1,0\n2,-1\n3,0", "never negative"),
        ("f Hz,S\n-1,0\n2,1\n3,0", "positive values"),
    ],
)
def test_an_unclear_spectrum_is_refused(tmp_path, text, words):
    (tmp_path / "sea.csv").write_text(text)
    with pytest.raises(InputError, match=words):
        read_spectrum(tmp_path / "sea.csv")


@pytest.mark.parametrize(("ratio", "quadratic"), [(0.001, 0), (0.02, 0), (0, 300)])
def test_white_noise_gives_the_classical_variance(reference_case, paper_model, ratio, quadratic):
    stiffness, level = paper_model["hydrostatic_stiffness"].values[2, 2], 1e-4
    natural = np.sqrt(stiffness / (2 * 4371.07))
    white = Spectrum(paper_model["omega"].values[[0, -1]], np.full(2, level), WAVES)
    damping = DAMPED | {"heave": {"ratio": ratio, "quadratic": quadratic}}
    heave = statistics(paper_model, reference_case, damping, white).headings[0].motions["heave"]
    deviation = heave.significant / 2
    ratio += np.sqrt(8 / np.pi) * quadratic * natural * deviation / (2 * stiffness / natural)
    assert deviation**2 == pytest.approx(np.pi * level * natural / (4 * ratio), rel=5e-3)
    assert heave.period == pytest.approx(2 * np.pi / natural, rel=0.02)
    assert heave.largest == pytest.approx(deviation * np.sqrt(2 * np.log(3600 / heave.period)))


def test_one_frequency_gives_the_acceleration_of_a_regular_wave(reference_case, solved_reference):
    line, offset = Spectrum(np.array([2.999, 3, 3.001]), np.array([0, 5.0, 0]), WAVES), (1.0, 0.7, 0.9)
    found = statistics(solved_reference, reference_case, {}, line, offset).headings[0]
    point = solved_reference["center_of_mass"].values + offset
    _, sway, heave, roll, _, _ = hydro.response(solved_reference, omega=3, point=point).values[0, 0]
    significant = 2 * np.sqrt(0.005)
    assert found.acceleration["z"].significant == pytest.approx(significant * 9 * abs(heave), rel=1e-3)
    assert found.acceleration["felt_y"].significant == pytest.approx(
        significant * abs(9.81 * roll - 9 * sway), rel=1e-3
    )
    assert found.motions["roll_deg"].significant == pytest.approx(
        significant * np.degrees(abs(roll)), rel=1e-3
    )


def test_in_a_long_swell_gravity_stays_normal_to_the_deck(reference_case, solved_reference):
    found = statistics(
        solved_reference, reference_case, {}, Spectrum(np.array([0.4, 0.6]), np.ones(2), WAVES)
    )
    for heading, axis in zip(found.headings, "yx", strict=True):
        assert (
            heading.acceleration[f"felt_{axis}"].significant < 0.04 * heading.acceleration[axis].significant
        )


def test_a_slowly_shaken_pit_is_not_felt_along_the_deck(reference_case, paper_model):
    stiffness, weight = paper_model["hydrostatic_stiffness"].values, 4371.07 * 9.81
    force = np.broadcast_to([0, -weight, 0, stiffness[3, 3], 0, 0], (paper_model.sizes["omega"], 1, 6))
    shaken = paper_model.isel(wave_direction=[0]).assign_attrs(excitation="tilt")
    shaken = with_variables(shaken, {"excitation_force": force})
    found = statistics(shaken, reference_case, DAMPED, Spectrum(np.array([0.1, 0.2]), np.full(2, 1e-3), TILT))
    acceleration = found.headings[0].acceleration
    assert acceleration["y"].significant == pytest.approx(9.81 * 2 * 0.01, rel=0.03)
    assert acceleration["felt_y"].significant < 0.01 * acceleration["y"].significant


def test_a_sea_that_the_coefficients_cannot_answer_is_left_out_with_the_reason(reference_case, paper_model):
    sea = {"significant_height": 0.2, "peak_period": 2.0}
    for coefficients, motions, words in (
        (paper_model, {"sea": sea}, "no damping at its resonance"),
        (paper_model, {"sea": sea | {"peak_period": 0.5}, "damping": DAMPED}, "wider waves.omega"),
        (paper_model, {"sea": sea | {"duration": 3}, "damping": DAMPED}, "give it in seconds"),
        (
            paper_model.assign_attrs(excitation="tilt"),
            {"sea": sea, "damping": DAMPED},
            "significant_tilt_deg",
        ),
    ):
        with pytest.warns(HydroWarning, match=words):
            result = hydro.seakeeping(coefficients, reference_case.replace({"motions": motions}))
        assert result.random is None
        assert words in result.left_out["random"]


def test_a_spectrum_cut_short_is_flagged(reference_case, solved_reference):
    with pytest.warns(HydroWarning, match="may be too low"):
        statistics(solved_reference.sel(omega=slice(0, 3.5)), reference_case, {}, jonswap(0.2, 2.2, 1, WAVES))
