import math

import numpy as np
import pytest

import hydro
from hydro.papers.paper_e import berthing_added_mass
from validation.coefficients.reference import TABLE
from validation.common import ROOT

pytestmark = pytest.mark.filterwarnings("error::hydro.HydroWarning", "ignore:The pontoon capsizes")

PATH = ROOT / "examples/reference.toml"
REFERENCE = hydro.load_case(PATH)
BOX = {"type": "box", "length": 5, "width": 2, "height": 1}


def corrected(changes=None):
    return hydro.analytic_coefficients(REFERENCE.replace(changes or {}), model="corrected")


def frequencies(dataset, **options):
    return np.array([each.omega for each in hydro.natural_frequencies(dataset, **options).values()])


@pytest.fixture(scope="module")
def dataset():
    return corrected()


@pytest.fixture(scope="module")
def stored(dataset, tmp_path_factory):
    path = tmp_path_factory.mktemp("corrected") / "formula.nc"
    hydro.save_coefficients(dataset, path)
    return path


def test_heave_is_within_5_per_cent_of_the_independent_solution(dataset):
    omega = hydro.natural_frequencies(dataset)["heave"].omega
    added = np.interp(omega, TABLE["deep"]["omega"], TABLE["deep"]["A33"])
    assert omega == pytest.approx(math.sqrt(9810 * 12.168946 / (4371.07 + added)), rel=0.05)


def test_it_names_itself_and_claims_no_exactness(dataset):
    assert dataset.attrs["method"] == "corrected formula"
    assert hydro.natural_frequencies(dataset)["roll"].error is None
    papers = hydro.analytic_coefficients(REFERENCE)
    assert papers.identical(hydro.analytic_coefficients(REFERENCE, model="papers"))
    assert papers.attrs["method"] == "analytic model"


def test_frequencies_follow_froudes_law_at_any_density_and_reference_point():
    radii = np.array(REFERENCE.loading.radii_of_gyration)
    larger = {
        "hull.radius": 1.6,
        "hull.length": 20.4,
        "hull.span": 7.2,
        "loading.mass": 64 * 1.025 * REFERENCE.loading.mass,
        "loading.center_of_gravity": [0, 0, 4 * 0.5896],
        "loading.radii_of_gyration": (4 * radii).tolist(),
        "water.density": 1025,
        "water.depth": 6.0,
        "solver.reference_point": [1, -2, 3],
    }
    expected = frequencies(corrected({"water.depth": 1.5})) / 2
    assert frequencies(corrected(larger)) == pytest.approx(expected, rel=1e-5)


def test_the_waters_inertia_does_not_move_with_the_centre_of_gravity(dataset):
    higher = corrected({"loading.center_of_gravity": [0, 0, 1.15]})
    assert higher.added_mass.values[0] == pytest.approx(dataset.added_mass.values[0], abs=1e-3)
    assert frequencies(higher)[1] > 1.002 * frequencies(higher, coupled=False)[1]  # free sway lightens roll


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"hull.span": 3.2}, r"the gap is 1 diameters \(at most 0.5\)"),
        ({"hull.count": 8, "hull.span": 6.3}, r"number of tubes is 8 \(at most 7\)"),
        ({"loading.mass": 1000}, r"the draft is 0.18\d diameters \(at least 0.25\)"),
        ({"hull.length": 10.4}, r"the length is 13 diameters \(at most 12\)"),
        ({"water.depth": 0.8}, r"the depth is 1 diameters \(at least 1.25\)"),
        ({"water.depth": 1.5, "hull.span": 2.2}, r"the depth is 5 times the gap \(at least 7\)"),
        ({"loading.center_of_gravity": [0, 0.1, 0.59]}, "heel and trim"),
        ({"loading.center_of_gravity": [0, 0, 1.28]}, r"is 1.6 diameters above the keel"),
        ({"loading.radii_of_gyration": [1.3, 1.3, 1.5]}, "in roll is 0.5 of the breadth"),
        ({"loading.radii_of_gyration": [0.75, 1.02, 1.2]}, "in pitch is 0.2 of the length"),
        ({"water.depth": 2, "sump": {"length": 12, "width": 8}}, "ignores the sump's walls"),
    ],
)
def test_it_warns_outside_its_range(changes, words):
    with pytest.warns(hydro.HydroWarning, match=words):
        corrected(changes | {"waves.omega": [1.0]})


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"hull": BOX}, "raft of two or more equal tubes.*of another type"),
        ({"hull.count": 1, "loading.mass": 1500, "loading.center_of_gravity": [0, 0, 0.2]}, "a single tube"),
        ({"loading.center_of_gravity": [0, 0, 3]}, "floats upright"),
    ],
)
def test_other_hulls_are_refused(changes, words):
    with pytest.raises(hydro.InputError, match=words):
        corrected(changes)


def test_a_wrong_name_is_refused(cli):
    with pytest.raises(hydro.InputError, match="'Corected'; give 'papers' or 'corrected'"):
        hydro.analytic_coefficients(REFERENCE, model="Corected")
    assert cli("motions", PATH, "--model", "").code == 2


def test_it_is_saved_and_exported(dataset, stored, tmp_path):
    assert hydro.load_coefficients(stored).identical(dataset)
    with (
        pytest.warns(hydro.HydroWarning, match="no heading between 90° and 180°"),
        pytest.warns(hydro.HydroWarning, match="export is of the corrected formula"),
    ):
        hydro.export_coefficients(stored, tmp_path / "raft", to="wamit")
    with pytest.warns(hydro.HydroWarning, match="heave damping is 0"):
        again = hydro.load_coefficients(tmp_path / "raft.1")
    assert again.added_mass.values == pytest.approx(dataset.added_mass.values, rel=1e-5, abs=1e-3)


def test_no_verdict_rests_on_it(dataset, stored, tmp_path):
    for call in (
        lambda: hydro.run(REFERENCE, tmp_path, coefficients=stored),
        lambda: hydro.run(REFERENCE, tmp_path, coefficients=dataset),
        lambda: hydro.simulate(dataset, REFERENCE),
        lambda: hydro.compare(REFERENCE, dataset),
        lambda: berthing_added_mass(dataset, "Sway", 4371),
    ):
        with pytest.raises(hydro.InputError, match="corrected formula"):
            call()
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("call", [hydro.response, hydro.seakeeping, hydro.parametric_stability])
def test_motions_from_it_come_with_a_warning(call, dataset):
    with pytest.raises(hydro.HydroWarning, match="do not show that the pontoon is safe"):
        call(dataset, REFERENCE)


@pytest.mark.slow
def test_the_commands_take_it_and_pass_nothing(cli, dataset, stored, tmp_path):
    calm = tmp_path / "calm.toml"
    calm.write_text(
        PATH.read_text(encoding="utf-8")
        + "\n[motions]\nwave_height = 0.01\n[motions.damping]\n"
        + "roll = { ratio = 0.2 }\npitch = { ratio = 0.2 }\n"
    )
    papers = cli("motions", calm, "--analytic").out
    assert "a margin of" in papers and "3.695" in papers
    motions = cli("motions", calm, "--analytic", "--model", "corrected", "--json").json()
    assert motions["natural_frequency"]["heave"]["omega"] == pytest.approx(frequencies(dataset)[0])
    assert [each["topic"] for each in motions["findings"]] == ["Safety is not judged", "Natural frequencies"]
    mathieu = cli("mathieu", calm, "--coefficients", stored, "--json").json()
    assert [each["level"] for each in mathieu["findings"]] == ["caution"]
    assert cli("motions", calm, "--model", "corrected", "--coefficients", stored).code == 2
