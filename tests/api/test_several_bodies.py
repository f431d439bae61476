"""The coefficients of several bodies."""

import meshio
import numpy as np
import pytest
import xarray as xr

import hydro
from hydro.api.analysis import analyse
from validation.many_bodies.bodies import two_cylinder_misses

pytestmark = pytest.mark.filterwarnings("ignore::hydro.HydroWarning")
WAVES = {"omega": [1.5, 3.0], "headings_deg": [70]}


@pytest.mark.slow
def test_two_cylinders_meet_the_eigenfunction_solution(public_data):
    assert two_cylinder_misses(public_data).max() < 1e-3


@pytest.fixture(scope="module")
def askew(box):
    return hydro.Case(
        bodies=[box("a", (0.3, -1)), box("b", (1, 1.6), heading_deg=25)],
        waves=WAVES,
        solver={"tolerance": 0.5},
    )


@pytest.fixture(scope="module")
def solved(askew):
    return hydro.solve(askew)


@pytest.mark.slow
def test_each_body_acts_on_the_other_as_the_other_on_it(solved):
    assert list(solved.radiating_dof.values[[0, 11]]) == ["a__Surge", "b__Yaw"]
    for name in ("added_mass", "radiation_damping"):
        there, back = solved[name].values[:, :6, 6:], solved[name].values[:, 6:, :6].mT
        assert there == pytest.approx(back, abs=0.005 * np.abs(there).max())
    assert solved.haskind_residual.max() < 0.01


@pytest.mark.slow
def test_capytaine_agrees_on_the_same_panels(askew, monkeypatch):
    monkeypatch.setattr("hydro.bem.discretisations.DEFAULT_RESOLUTION", 2)
    case = askew.replace({"solver.refine": False, "waves.omega": [2.0]})
    ours, theirs = hydro.solve(case), hydro.solve(case.replace({"solver.engine": "capytaine"}))
    for name in ("added_mass", "radiation_damping", "excitation_force"):
        assert ours[name].values == pytest.approx(
            theirs[name].values, abs=0.003 * np.abs(theirs[name].values).max()
        )


@pytest.mark.slow
def test_bodies_far_apart_are_each_as_if_alone(box):
    """The far one is turned, so its modes and the waves that it meets are turned too."""
    rest = {
        "waves": {"omega": [1.5], "headings_deg": [20, 110]},
        "solver": {"tolerance": 0.5, "gap_damping": 0.05},
    }
    both = hydro.solve(hydro.Case(bodies=[box("a"), box("b", (3000, 0), heading_deg=90)], **rest))
    alone = hydro.solve(hydro.Case(hull=box("a")["hull"], loading=box("a")["loading"], **rest))
    for name in ("added_mass", "radiation_damping"):
        for own in (slice(6), slice(6, 12)):
            assert both[name].values[:, own, own] == pytest.approx(
                alone[name].values, abs=0.002 * float(alone[name].max())
            )
    phase = np.exp(1j * 1.5**2 / 9.81 * 3000 * np.cos(np.radians(110)))
    expected = phase * alone.excitation_force.values[0, 0]
    assert both.excitation_force.values[0, 1, 6:] == pytest.approx(
        expected, abs=0.005 * np.abs(expected).max()
    )


@pytest.mark.slow
def test_a_sump_treats_two_bodies_as_it_does_two_floats():
    rest = {
        "water": {"depth": 1.5},
        "sump": {"length": 6, "width": 5, "damping": 0.03},
        "waves": {"omega": [1.2, 2.5]},
        "solver": {"tolerance": 0.5},
    }
    tube, fixed = {"type": "tubes", "count": 1, "radius": 0.4, "length": 2.4}, {"type": "fixed", "draft": 0.4}
    one = hydro.solve(hydro.Case(hull=tube | {"count": 2, "span": 1.4}, support=fixed, **rest))
    bodies = [
        {"name": name, "hull": tube, "support": fixed, "position": [0, y]}
        for name, y in (("a", -0.7), ("b", 0.7))
    ]
    two = hydro.move_reference_point(hydro.solve(hydro.Case(bodies=bodies, **rest)), [0, 0, 0])
    together = np.vstack([np.eye(6)] * 2)
    assert together.T @ two.added_mass.values @ together == pytest.approx(
        one.added_mass.values, abs=1e-3 * float(one.added_mass.max())
    )
    assert two.excitation_force.values @ together == pytest.approx(
        one.excitation_force.values, abs=1e-3 * float(abs(one.excitation_force).max())
    )


@pytest.mark.slow
def test_moving_the_reference_points_equals_solving_about_them(askew, solved):
    other = hydro.solve(askew.replace({"solver.reference_point": [0.5, -0.2, 0.3]}))
    moved = hydro.move_reference_point(solved, other.rotation_center)
    cos, sin = np.cos(np.radians(25)), np.sin(np.radians(25))
    assert other.rotation_center.values[1] == pytest.approx(
        [1 + 0.5 * cos + 0.2 * sin, 1.6 + 0.5 * sin - 0.2 * cos, 0.3]
    )
    for name in ("added_mass", "excitation_force", "hydrostatic_stiffness", "inertia_matrix"):
        assert moved[name].values == pytest.approx(
            other[name].values, abs=1e-6 * np.abs(other[name].values).max()
        )


def test_a_stored_dataset_serves_its_own_case_only(askew, solved, tmp_path):
    hydro.save_coefficients(solved, path := tmp_path / "two.nc")
    xr.testing.assert_equal(hydro.response(path, askew), hydro.response(solved, askew))
    for changes, words in (
        ({"bodies.2.position": [1, 2]}, "body 'b'.*elsewhere"),
        ({"bodies.2.heading_deg": 20}, "another heading"),
        ({"bodies.1.hull.width": 1.4}, r"bodies\[1\].hull.width"),
        ({"bodies": askew.bodies[:1]}, "it has the bodies a, b"),
    ):
        with pytest.raises(hydro.InputError, match=words):
            hydro.response(solved, askew.replace(changes))
    with pytest.raises(hydro.InputError, match="give their case too"):
        hydro.response(solved)


def test_a_flexible_mode_has_the_waterplanes_stiffness(barge):
    """Its rise x² - L²/12 has no share in heave."""
    mode = {"name": "Sag", "displacement": lambda p: np.outer(p[:, 0] ** 2 - 4 / 3, [0, 0, 1]), "mass": 100.0}
    case = barge.replace({"modes": [mode], "waves": {"omega": [0.3], "headings_deg": [0]}})
    dataset = hydro.solve(case)
    assert dataset.hydrostatic_stiffness.values[6] == pytest.approx(
        [0] * 6 + [9810 * 2 * 4**5 / 180], abs=1e-3
    )
    assert hydro.response(dataset, case).sel(radiating_dof="Heave").item() == pytest.approx(1, abs=0.01)
    with pytest.raises(hydro.InputError, match="modal mass of Sag"):
        hydro.response(case.replace({"modes.1.mass": None}))
    with pytest.raises(hydro.InputError, match=r"displacement of Sag.*shape"):
        hydro.solve(case.replace({"modes.1.displacement": lambda p: p[:, 0]}))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"bodies.2.position": [0.5, 0]}, "'a' and 'b' overlap or touch"),
        ({"bodies.2.name": "A"}, "is used twice"),
        ({"bodies.2.name": "x__y"}, r"bodies\[2\].name"),
        ({"bodies.2.loading.mass": 9000}, "body 'b': loading: the pontoon sinks"),
        ({"bodies.2.hull.length": -1}, r"bodies\[2\].hull.length"),
        ({"bodies.2.position": [9e4, 0]}, "more than 300 wavelengths"),
        (
            {"joints": [{"type": "ball", "bodies": ["a", "c"], "point": [0, 0, 0]}]},
            "no body named 'c'; the bodies are a, b",
        ),
        ({"joints": [{"type": "hinge", "bodies": ["a", "b"], "point": [0, 0, 0]}]}, r"joints\[1\].axis"),
        ({"joints": [{"type": "ball", "bodies": ["a", "b"], "point": [0, 400, 0]}]}, "give it in metres"),
        ({"motions.damping.roll.ratio": 0.05}, "inside each body"),
        ({"water.depth": 2, "sump": {"length": 9, "width": 5}}, "body 'b': sump.width"),
    ],
)
def test_bad_bodies_are_named(askew, changes, words):
    with pytest.raises(hydro.InputError, match=words):
        hydro.solve(askew.replace(changes))


def test_too_many_bodies_are_refused(box):
    with pytest.raises(hydro.InputError, match="501 bodies, and the limit is 500"):
        hydro.Case(bodies=[box(f"n{number}", (4 * number, 0)) for number in range(501)])


@pytest.mark.parametrize("name", ["stability", "righting_lever", "compare", "analytic_coefficients"])
def test_an_analysis_of_one_body_says_so(askew, name):
    with pytest.raises(hydro.InputError, match="is for one body only"):
        getattr(hydro, name)(askew)


@pytest.mark.slow
def test_the_warning_of_a_spectrum_is_kept_for_the_report(box, tmp_path):
    (tmp_path / "sea.csv").write_text("f (Hz);S\n0.1;0\n0.2;0.01\n0.3;0")
    case = hydro.Case(
        bodies=[box("a", (0, -3)), box("b", (0, 3))],
        waves={"omega": np.linspace(0.5, 2, 10)},
        motions={"sea": {"path": tmp_path / "sea.csv"}},
        solver={"tolerance": 0.5},
    )
    analysis, _ = analyse(case, limits=False, is_brief=True)
    assert any("'s' names no known unit" in warning for warning in analysis.warnings)


@pytest.mark.slow
def test_a_run_of_several_bodies_gives_the_same_report_from_its_own_file(box, tmp_path, without_pictures):
    """With the whole search for its limits."""
    quay = box("quay", (0, 2.2), support={"type": "fixed", "draft": 0.7}, loading=None)
    case = hydro.Case(
        bodies=[box("boat", mooring={"stiffness": [9000, 9000, 0, 0, 0, 9000]}), quay],
        waves={"omega": np.linspace(0.8, 2.6, 10)},
        solver={"tolerance": 0.5, "cross_check": False},
    )
    first = hydro.run(case, tmp_path)
    again = hydro.run(case, tmp_path / "again", coefficients=tmp_path / "coefficients.nc")
    assert first == again
    assert first["verdict"]["level"] == "caution" and first["limits"]["payload"] > 0
    assert "solve with a wider waves.omega" in "".join(first["left_out"].values())
    assert list(first["body_motions"]["supports"]) == ["quay"]
    assert [load["mooring"] is None for load in first["mean_loads"]] == [False, True]
    assert set(meshio.read(tmp_path / "again/hull.vtu").cell_data["body_number"][0]) == {0, 1}
