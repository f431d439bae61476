"""Public calls take what is sensible in place of an argument, and name any other kind."""

import inspect
import pickle
import warnings
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import hydro
from hydro.sweeps.designs import Designs

REFERENCE = Path(__file__).parents[1] / "examples" / "reference.toml"
CALLS = [name for name in hydro.__all__ if inspect.isfunction(getattr(hydro, name))]


@pytest.fixture(scope="module")
def dataset(reference):
    return hydro.analytic_coefficients(reference)


@pytest.mark.parametrize("name", CALLS)
def test_every_argument_of_every_call_refuses_a_wrong_kind_by_its_name(name, reference, dataset, tmp_path):
    call = getattr(hydro, name)
    parameters = inspect.signature(call).parameters
    right = {"case": reference, "coefficients": dataset, "vary": {}, "to": "csv", "mesh": hydro.Mesh()}
    right |= dict.fromkeys(("path", "folder", "prefix", "readings"), tmp_path / "out")
    if name == "fill_dataset":
        from hydro.bem.stock_capytaine import capytaine

        right |= {"test_matrix": xr.Dataset(), "body": capytaine.FloatingBody()}
    needed = {key: right.get(key, 1) for key, one in parameters.items() if one.default is one.empty}
    for key in parameters:
        for wrong in (object(), [1, [2]], 1j, xr.DataArray(["heel"])):
            with pytest.raises(hydro.InputError, match=f"^{name}: {key} is .*; give "):
                call(**needed | {key: wrong})
    assert not list(tmp_path.iterdir())


def test_paths_stand_for_cases_and_coefficients(reference, dataset, tmp_path):
    assert hydro.hydrostatics(str(REFERENCE)).volume == pytest.approx(4.37107)
    hydro.save_coefficients(dataset, tmp_path / "pontoon.nc")
    xr.testing.assert_equal(
        hydro.response(tmp_path / "pontoon.nc", REFERENCE), hydro.response(dataset, reference)
    )


def test_a_case_alone_is_solved_for_its_natural_frequencies(barge):
    moored = barge.replace({"motions.mooring.stiffness": [0, 0, 40_000, 0, 0, 0]})
    heave = hydro.natural_frequencies(moored)["heave"]
    assert heave.omega**2 * (8000 + heave.added_mass) == pytest.approx(78_480 + 40_000, rel=1e-3)


def test_the_raos_of_a_case_alone_are_at_the_frequencies_that_it_lists(barge):
    rao = hydro.rao(barge.replace({"waves.omega": [2.0, 0.2]}))
    assert rao["omega"].values.tolist() == [0.2, 2.0]
    assert abs(rao.sel(omega=0.2, radiating_dof="Heave")).values == pytest.approx(1, abs=0.01)


def test_a_run_refuses_the_dataset_of_another_hull(barge, dataset, tmp_path):
    with pytest.raises(hydro.InputError, match="The dataset is not for this case"):
        hydro.run(barge, tmp_path, coefficients=dataset)


def test_swapped_arguments_texts_for_numbers_and_none_are_named(reference, dataset):
    with pytest.raises(hydro.InputError, match=r"swapped.*hydro\.seakeeping\(coefficients, case\)"):
        hydro.seakeeping(reference, dataset)
    for other in (xr.Dataset({"heel": 1}), hydro.load_sweep(Path(__file__).parent / "data" / "sweep_v1.nc")):
        with pytest.raises(hydro.InputError, match=r"is a Dataset that .* one design"):
            hydro.response(other)
    with pytest.raises(hydro.InputError, match="whole range"):
        hydro.natural_frequencies(dataset.isel(omega=0))
    with pytest.raises(hydro.InputError, match="give a dict"):
        reference.replace("hull.radius")
    with pytest.raises(hydro.InputError, match="mass is '4000'; give a number"):
        hydro.size_tubes(mass="4000", radius=0.4, count=3)
    with pytest.raises(hydro.InputError, match="drafts is None"):
        hydro.hydrostatic_table(reference, None)


def test_numbers_of_numpy_and_xarray_are_numbers():
    deep = hydro.sump_wave_frequency(xr.DataArray([np.pi]), xr.DataArray(100.0), np.float32(9))
    assert deep == pytest.approx(hydro.sump_wave_frequency([np.pi], 100, 9.0))


def test_a_call_can_be_sent_to_another_process():
    for call in (hydro.solve, hydro.rao):
        assert pickle.loads(pickle.dumps(call)) is call


def test_wrong_files_shapes_and_selections_are_named(reference, dataset, tmp_path):
    for call, message in (
        (lambda: hydro.Case("a.toml"), "load_case"),
        (lambda: hydro.response("a.nc", "a.nc"), "response: case is 'a.nc'; give a hydro.Case"),
        (lambda: hydro.rao(REFERENCE, "a.nc"), "swapped"),
        (lambda: hydro.run(tmp_path, reference), "swapped"),
        (lambda: hydro.compare(dataset, reference), r"swapped.*hydro\.compare\(case, coefficients\)"),
        (lambda: hydro.save_coefficients(tmp_path / "a.nc", dataset), "path is a Dataset, .* swapped"),
        (lambda: hydro.response(), "response: coefficients is None; give "),
        (lambda: hydro.hydrostatics(tmp_path / "a.toml"), "hydrostatics: case: .* no such file"),
        (lambda: hydro.seakeeping(dataset), "seakeeping: case is missing"),
        (lambda: hydro.simulate(reference, reference), "Two cases"),
        (lambda: hydro.mathieu_growth_rate([1, 2], [1, 2, 3]), r"shapes \(2,\), \(3,\) and \(\)"),
        (lambda: hydro.response(dataset.sel(radiating_dof="Heave")), "only some of the modes"),
        (lambda: hydro.response(dataset.isel(omega=[])), "no frequencies"),
        (lambda: hydro.response(dataset.drop_vars("added_mass")), "no added_mass"),
    ):
        with pytest.raises(hydro.InputError, match=message):
            call()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::hydro.HydroWarning")
def test_a_case_alone_is_solved_for_every_analysis(barge):
    case = barge.replace(
        {"simulation.duration": 1, "waves.headings_deg": [90], "motions.damping.roll.ratio": 0.05}
    )
    heave = hydro.seakeeping(case=case).natural_frequency["Heave"]
    assert heave.omega**2 * (8000 + heave.added_mass) == pytest.approx(78_480, rel=1e-3)
    assert hydro.parametric_stability(case).modes["Roll"].damping_ratio >= 0.05
    assert float(hydro.simulate(case)["roll_deg"][0]) == pytest.approx(5)


@pytest.mark.parametrize(
    ("change", "difference"),
    [
        ({"hull.span": 2.4}, "hull.span is 1.8"),
        ({"water.density": 1025}, "water.density is 1000"),
        ({"loading.mass": 4000}, "displaced volume"),
        ({"loading.center_of_gravity.3": 0.9}, "stiffness in roll"),
        ({"loading.radii_of_gyration.2": 2}, "inertia in pitch"),
        ({"loading.mass": 1e5}, "sinks"),
    ],
)
def test_a_dataset_of_another_case_is_used_with_a_warning(reference, dataset, change, difference):
    with pytest.warns(hydro.HydroWarning, match=f"not for this case: .*{difference}"):
        found = hydro.natural_frequencies(dataset, reference.replace(change))
    assert found == hydro.natural_frequencies(dataset, reference)


@pytest.mark.parametrize("call", ["response", "seakeeping"])
def test_each_analysis_warns_of_another_hull(reference, dataset, call):
    with pytest.warns(hydro.HydroWarning, match="not for this case"):
        getattr(hydro, call)(dataset, reference.replace({"hull.span": 1.9}))


def test_other_motions_and_an_edited_inertia_are_no_mismatch(reference, dataset):
    heavier = dataset.assign(inertia_matrix=2 * dataset["inertia_matrix"])
    with warnings.catch_warnings():
        warnings.simplefilter("error", hydro.HydroWarning)
        for change in ({"motions.held": ["sway"]}, {"solver.tolerance": 0.3}):
            found = hydro.natural_frequencies(heavier, reference.replace(change))
    # The papers' added mass in heave is the mass, so twice the mass makes the sum 3/2 as large.
    ratio = found["heave"].omega / hydro.natural_frequencies(dataset)["heave"].omega
    assert ratio == pytest.approx((2 / 3) ** 0.5)


def test_modes_are_named_in_either_case(reference, dataset, cli):
    lower = reference.replace({"motions": {"held": ["sway"], "damping": {"roll": {"ratio": 0.1}}}})
    upper = reference.replace({"motions": {"held": ["Sway"], "damping": {"ROLL": {"ratio": 0.1}}}})
    assert upper == lower
    assert lower.replace({"motions.damping.Roll.ratio": 0.2}).motions.damping.roll.ratio == 0.2
    assert (
        Designs.checked(lower, {"motions.damping.Roll.ratio": [0.2]})[(0,)].motions.damping.roll.ratio == 0.2
    )
    with pytest.raises(hydro.InputError, match="Roll: is the same key as roll"):
        reference.replace({"motions.damping": {"roll": {"ratio": 0.1}, "Roll": {"ratio": 0.2}}})

    found = hydro.natural_frequencies(dataset)
    assert list(found) == ["heave", "roll", "pitch"]
    assert found["Roll"] is found.get("ROLL") is found["roll"] and "Roll" in found
    assert "Yaw" not in found and found.get("Yaw", 1) == 1
    with pytest.raises(KeyError, match="Yaw"):
        found["Yaw"]

    assert hydro.cross_curves(reference, [1000], heel_deg=[10], axis="Pitch").axis == "pitch"
    assert cli("gz", REFERENCE, "--axis", "Pitch", "--heel", "5", "--json").json()["axis"] == "pitch"
    record = REFERENCE.with_name("roll-decay.csv")
    assert hydro.fit_decay(record, mode="Roll") == hydro.fit_decay(record)
