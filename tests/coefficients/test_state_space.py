"""The radiation model, against closed forms and by routes that share nothing with the fit."""

import numpy as np
import pytest
import xarray as xr
from scipy import linalg

import hydro
from hydro.coefficients.state_space import describe_fit, describe_ringing, radiation_model

OMEGA = np.arange(1, 101) * 0.075
SUMP = {"water.depth": 2.0, "sump": {"length": 12, "width": 8}}


def impedance(model, omega):
    """B + iωA straight from the matrices."""
    poles, shapes = linalg.eig(model.a)
    memory = (model.c @ shapes) / (1j * omega[:, None, None] - poles) @ linalg.solve(shapes, model.b)
    return (
        memory + 1j * omega[:, None, None] * model.added_mass + model.stiffness / (1j * omega[:, None, None])
    )


def impedance_of(dataset):
    return (dataset["radiation_damping"] + 1j * dataset["omega"] * dataset["added_mass"]).values


def assert_stable_and_passive(model):
    """The damping matrix turns indefinite only at a zero of K(s) + Kᵀ(-s): look between all of those."""
    count = len(model.a)
    assert linalg.eigvals(model.a).real.max() < 0
    scale = np.sqrt(np.diag(model.c @ model.b))
    active = scale > 0
    b, c = model.b[:, active] / scale[active], model.c[active] / scale[active, None]
    system = np.block([[linalg.block_diag(model.a, -model.a.T), np.vstack([b, -c.T])], [c, b.T, 0 * c @ b]])
    zeros = linalg.eigvals(system, np.diag([1.0] * 2 * count + [0.0] * active.sum()))
    marks = np.unique(np.abs(zeros[np.isfinite(zeros)].imag))
    omega = np.concatenate([(marks[1:] + marks[:-1]) / 2, np.geomspace(1e-4, 1e3, 200)])
    damping = impedance(model, omega[(omega > 0) & (omega < 1e4)]).real[:, active][:, :, active]
    assert np.linalg.eigvalsh(damping / np.outer(scale[active], scale[active])).min() > 0
    for matrix in (model.added_mass, model.stiffness):
        assert linalg.eigvalsh(matrix).min() >= -1e-9 * np.abs(matrix).max()


def test_the_impulse_response_of_known_oscillators(smooth, broad_oscillators):
    dataset = hydro.with_radiation_model(smooth)
    time, expected = dataset["time"].values[:, None, None], 0
    for natural, ratio, coupling in broad_oscillators:
        decay, ringing = ratio * natural, natural * np.sqrt(1 - ratio**2)
        shape = np.exp(-decay * time) * (np.cos(ringing * time) - decay / ringing * np.sin(ringing * time))
        expected = expected + np.outer(coupling, coupling) * shape
    np.testing.assert_allclose(dataset["impulse_response"], expected, atol=5e-3 * expected.max())
    assert np.abs(expected[-1]).max() < 5e-3 * expected.max()
    assert describe_ringing(dataset) is None


def test_the_model_is_stored_and_used_again(smooth, tmp_path):
    dataset = hydro.with_radiation_model(smooth)
    hydro.save_coefficients(dataset, tmp_path / "a.nc")
    read = hydro.load_coefficients(tmp_path / "a.nc")
    xr.testing.assert_identical(read, dataset)
    xr.testing.assert_identical(hydro.with_radiation_model(smooth), dataset)
    np.testing.assert_array_equal(radiation_model(read.isel(omega=[0])).c, dataset["state_space_c"])


def test_sharp_resonances_are_found_between_the_frequencies(make_oscillators, broad_oscillators):
    """Peaks a tenth of a step wide, and hundreds of times as high as the rest of the curve."""
    sharp = [(5.06, 7e-4, [0, 0, 150, 0, 0, 0]), (5.51, 7e-4, [5, 0, 0, 0, 200, 0])]
    dataset = hydro.with_radiation_model(make_oscillators(broad_oscillators + sharp, OMEGA))
    model, between = radiation_model(dataset), np.array([1.0, 3.0, 5.06, 5.51])
    truth = impedance_of(make_oscillators(broad_oscillators + sharp, between))
    own = np.arange(6)
    np.testing.assert_allclose(impedance(model, between)[:, own, own], truth[:, own, own], rtol=0.02)
    assert model.error < 0.005
    assert "still oscillates" in describe_ringing(dataset)
    assert_stable_and_passive(model)


def test_data_that_feed_energy_in_get_a_passive_model_and_an_honest_error(
    make_oscillators, broad_oscillators
):
    dataset = make_oscillators([*broad_oscillators, (6.0, -0.004, [0, 8, 0, 15, 0, 0])], OMEGA)
    model, given = radiation_model(dataset), impedance_of(dataset)
    assert_stable_and_passive(model)
    kernel = given[:, 3, 3] - 1j * OMEGA * dataset["added_mass_infinite_frequency"].values[3, 3]
    yardstick = np.maximum(np.abs(kernel), np.median(np.abs(kernel)))
    misfit = np.abs((impedance(model, OMEGA) - given)[:, 3, 3].real) / yardstick
    assert misfit.max() > 0.3
    assert (model.errors >= 0.999 * misfit).all()
    assert model.errors[OMEGA < 4].max() < 0.01
    assert "% at 6 rad/s" in describe_fit(model, OMEGA)


@pytest.mark.parametrize("seed", range(3))
def test_noisy_data_with_every_mode_coupled(make_oscillators, seed):
    random = np.random.default_rng(seed)
    oscillators = [
        (random.uniform(2, 5), random.uniform(0.1, 0.4), random.normal(0, 60, 6)) for _ in range(5)
    ]
    dataset = make_oscillators(oscillators, OMEGA)
    for name in ("added_mass", "radiation_damping"):
        dataset[name] = dataset[name] * random.normal(1, 0.003, dataset[name].shape)
    model = radiation_model(dataset)
    assert_stable_and_passive(model)
    assert model.error < 0.02


def test_even_random_numbers_get_a_passive_model(make_dataset):
    model = radiation_model(make_dataset({"waves.omega": OMEGA[::9]}))
    assert_stable_and_passive(model)
    assert model.error > 0.1


def test_a_large_added_mass_that_is_slightly_off_does_not_spoil_the_damping(smooth):
    """A∞ is 1 % too great, which no passive model can make up for."""
    heavy = 1e5 * np.eye(6)
    dataset = smooth.assign(
        added_mass=smooth["added_mass"] + heavy,
        added_mass_infinite_frequency=smooth["added_mass_infinite_frequency"] + 1.01 * heavy,
    )
    damping = smooth["radiation_damping"].values.diagonal(0, 1, 2)
    fitted = impedance(radiation_model(dataset), smooth["omega"].values).real.diagonal(0, 1, 2)
    assert (np.abs(fitted - damping) < 0.02 * damping.max(axis=0)).all()


@pytest.mark.parametrize(("depth", "top"), [(np.inf, 4.5), (6.0, 6.2)])
def test_a_range_that_ends_while_the_damping_is_still_large(depth, top):
    """The few poles that follow such a curve cannot also keep the damping positive outside its range."""
    dataset = hydro.solve(
        hydro.Case(
            hull={"type": "hemisphere", "radius": 1},
            loading={"mass": 2094, "center_of_gravity": [0, 0, 0.5]},
            water={"depth": depth},
            waves={"omega": np.linspace(0.3, top, 60)},
        )
    )
    model, given = radiation_model(dataset), impedance_of(dataset)[:, 2, 2]
    misfit = impedance(model, dataset["omega"].values)[:, 2, 2] - given
    assert given.real[-1] > 0.1 * given.real.max()
    assert np.abs(misfit).max() < 0.005 * given.real.max()
    assert_stable_and_passive(model.transformed(np.eye(6)[:, :3]))  # its rotations make no waves


def test_the_infinite_frequency_added_mass_is_found_where_it_is_not_given(smooth):
    model = radiation_model(smooth.drop_vars("added_mass_infinite_frequency"))
    np.testing.assert_allclose(model.added_mass, smooth["added_mass_infinite_frequency"], atol=10)
    assert_stable_and_passive(model)


def sloshing(ratio):
    """The lowest modes of a basin 12 × 8 × 2 m, each coupled to the hull's modes of its own symmetry."""
    random = np.random.default_rng(0)
    modes = {(0, 0): [2], (1, 0): [0, 4], (0, 1): [1, 3], (1, 1): [5]}
    for m, n in np.ndindex(7, 5):
        k, coupling = np.pi * np.hypot(m / 12, n / 8), np.zeros(6)
        coupling[modes[m % 2, n % 2]] = random.normal(0, 40, len(modes[m % 2, n % 2]))
        if k > 0:
            yield np.sqrt(9.81 * k * np.tanh(2 * k)), ratio, coupling


def test_a_damped_sump_with_its_level_rise(make_oscillators):
    level_rise = np.diag([0, 0, 9810 * 8**2 / (96 - 8), 0, 0, 0])
    omega = np.geomspace(0.5, 5.5, 300)
    model = radiation_model(make_oscillators(list(sloshing(0.01)), omega, SUMP, level_rise))
    assert model.error < 0.01
    np.testing.assert_allclose(model.stiffness, level_rise, atol=0.005 * level_rise.max())
    assert_stable_and_passive(model)


def test_a_lossless_sump_and_a_short_list_are_refused(make_oscillators, unsymmetric):
    with pytest.raises(hydro.InputError, match=r"sump\.damping above 0"):
        radiation_model(make_oscillators(list(sloshing(0)), OMEGA, SUMP))
    with pytest.raises(hydro.InputError, match="10 frequencies or more"):
        radiation_model(unsymmetric)


def test_constant_added_mass_needs_no_states(box):
    dataset = hydro.analytic_coefficients(box)
    model = radiation_model(dataset)
    assert (len(model.a), model.error) == (0, 0)
    np.testing.assert_array_equal(model.added_mass, dataset["added_mass"][0])


@pytest.mark.filterwarnings("ignore::hydro.HydroWarning")
def test_wamits_cylinder_meets_the_cosine_transform_of_its_damping(public_data):
    """K(t) = 2/π·∫B·cos ωt dω; at t = 0 the damping beyond the table's end counts too."""
    dataset = hydro.with_radiation_model(hydro.load_coefficients(public_data / "cylinder_h3" / "cyl.1"))
    omega, time = dataset["omega"].values, dataset["time"].values[:, None]
    expected = (
        2 / np.pi * np.trapezoid(dataset["radiation_damping"].values[:, 0, 0] * np.cos(omega * time), omega)
    )
    later = (time[:, 0] > 0.05) & (time[:, 0] < 5)
    np.testing.assert_allclose(
        dataset["impulse_response"][later, 0, 0], expected[later], atol=0.05 * expected[0]
    )
    assert dataset["state_space_error"].max() < 0.02
    assert_stable_and_passive(radiation_model(dataset))


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::hydro.HydroWarning")
def test_wamits_tanker_is_fitted_wherever_its_panels_resolve_the_waves(public_data):
    dataset = hydro.load_coefficients(public_data / "tanker_246m" / "tanker.1")
    model = radiation_model(dataset)
    assert model.errors[dataset["wavelength"].values > 20].max() < 0.02
    assert_stable_and_passive(model)
