"""hydro.plot: what the figures show, where they draw, and what they refuse."""

import inspect
import pickle
import subprocess
import sys

import numpy as np
import pytest
import xarray as xr
from matplotlib.figure import Figure

import hydro
from hydro import plot
from hydro.coefficients.netcdf import write_netcdf
from hydro.coefficients.rational_model import Piece, model_variables
from hydro.coefficients.schema import with_variables
from hydro.core.rational import fit


@pytest.fixture(scope="module")
def case(barge):
    return barge.replace({"waves.omega": np.linspace(1, 4, 31), "motions.damping.roll": {"ratio": 0.01}})


@pytest.fixture(scope="module")
def solved(case):
    return hydro.solve(case)


def titles(figure):
    return [panel.get_title("left").split()[0] for panel in figure.axes]


def lines(panel):
    return {line.get_label(): line.get_xydata() for line in panel.lines}


def test_importing_hydro_loads_no_plotting():
    code = "import sys, hydro; print('matplotlib' in sys.modules, 'plot' in dir(hydro))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["False", "True"]


def test_the_hull_is_drawn_where_a_box_floats(barge):
    figure = plot.hull(barge)
    section, drawn = figure.axes[0], lines(figure.axes[0])
    # Draft 1 m, KB = 0.5 m, BM = 2²/12 m, and KG = 0.5 m.
    assert [drawn[name][0, 1] for name in "BGM"] == pytest.approx([-0.5, -0.5, -0.5 + 1 / 3])
    assert (drawn["Draft"][1, 1], drawn["Freeboard"][1, 1]) == pytest.approx((-1, 1))
    assert section.patches[-1].get_path().get_extents().extents == pytest.approx([-1, -1, 1, 1], abs=1e-3)
    assert "M\nGM 0.333 m" in [text.get_text() for text in section.texts]
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_a_listed_hull_leans_to_its_load_and_a_far_metacentre_leaves_the_scale(barge):
    section = plot.hull(barge.replace({"loading.center_of_gravity": [0, 0.05, 0.5]})).axes[0]
    corners = section.patches[-1].get_path().vertices
    assert corners[corners[:, 1].argmin(), 0] < 0  # seen from astern, +y is on the left
    assert lines(section)["G"][0, 0] == pytest.approx(lines(section)["B"][0, 0], abs=1e-6)
    raft = plot.hull(barge.replace({"hull.width": 20, "hull.length": 20})).axes[0]
    assert lines(raft)["M"][0, 1] < raft.get_ylim()[1]
    assert any("off the scale" in text.get_text() for text in raft.texts)


def test_nothing_is_drawn_that_is_zero_by_symmetry(solved, case):
    assert titles(plot.rao(solved, case, headings_deg=180)) == ["Heave", "Pitch", "Surge"]
    figure = plot.excitation(solved)
    assert titles(figure) == ["Surge", "Roll", "Sway", "Pitch", "Heave"]
    assert list(lines(figure.axes[1])) == ["Open water, towards 90°"]
    assert figure.legends[0].get_title().get_text().endswith("yaw")
    assert "Nothing to draw" in plot.rao(solved, modes="yaw").axes[0].texts[0].get_text()


def test_a_sharp_roll_is_drawn_to_its_peak_and_in_degrees(solved, case):
    def peak(**frequencies):
        return np.degrees(abs(hydro.rao(solved, case, **frequencies).sel(radiating_dof="Roll")).max().item())

    drawn = lines(plot.rao(solved, case, modes="ROLL").axes[0])["Heading 90°"][:, 1].max()
    assert drawn == pytest.approx(peak(omega=np.linspace(1, 4, 6001)), rel=0.005)
    assert drawn != pytest.approx(peak(), rel=0.005)  # the dataset's own frequencies would not have passed


def test_the_motion_through_a_gap_resonance_is_that_of_a_dense_dataset(reference):
    """A resonance in closed form, a tenth of a step wide, under a damping that is not linear."""

    def with_resonance(count):
        case = reference.replace(
            {"waves.omega": np.linspace(2, 7, count), "motions.damping.heave": {"quadratic": 300}}
        )
        found = hydro.analytic_coefficients(case).copy(deep=True)
        pole = 1 / (5.53 - 0.005j - found["omega"].values)
        found["added_mass"].values[:, 2, 2] += 900 * pole.real
        found["radiation_damping"].values[:, 2, 2] += 2000 + 900 * pole.imag * found["omega"].values
        found["excitation_force"].values[:, :, 2] *= 1 + 0.2 * pole[:, None]
        listed = {"resonance_frequency": [5.53], "resonance_kind": ["gap"], "resonance_dof": ["Heave"]}
        return found.assign({name: ("resonance", value) for name, value in listed.items()}), case

    def with_its_model(found):
        """As a solve stores it, but fitted to the table alone."""
        omega, force = found["omega"].values, found["excitation_force"].values
        radiation = found["added_mass"].values + 1j * found["radiation_damping"].values / omega[:, None, None]
        table = np.concatenate([radiation, force], axis=1)
        function = fit(omega, table, 1e-6 * np.abs(table).max(axis=0).clip(1))
        model = [Piece(function, omega[0], omega[-1])]
        return with_variables(
            found, model_variables(model, omega, lambda _, rows: (rows[:, :6], rows[:, 6:]))
        )

    coarse, case = with_resonance(51)
    omega, drawn = lines(plot.rao(with_its_model(coarse), case, modes="heave").axes[0])["Heading 90°"].T
    true = abs(hydro.rao(*with_resonance(2001)).sel(radiating_dof="Heave")[:, 0])
    assert np.interp(true["omega"], omega, drawn) == pytest.approx(true.values, rel=0.03, abs=0.01)


def test_results_paths_and_selections_give_the_same_curve(solved, case, tmp_path):
    hydro.save_coefficients(solved, path := tmp_path / "barge.nc")
    rao = hydro.rao(solved, case)
    one = rao.sel(radiating_dof="Pitch", wave_direction=np.pi)
    for given in ((path, case), (rao,), (one,), (hydro.seakeeping(solved, case),)):
        omega, drawn = lines(plot.rao(*given, modes="Pitch").axes[0])["Heading 180°"].T
        assert drawn[np.isin(omega, rao["omega"])] == pytest.approx(np.degrees(abs(one.values)))
    mass, damping = plot.coefficients({"File": path}, modes="heave").axes
    for panel, name in ((mass, "added_mass"), (damping, "radiation_damping")):
        omega, drawn = lines(panel)["File"].T
        assert drawn[np.isin(omega, solved["omega"])] == pytest.approx(solved[name].values[:, 2, 2])


@pytest.mark.slow
def test_it_draws_in_a_users_axes_or_figure_and_nowhere_else(solved, case):
    figure, parametric = Figure(), hydro.parametric_stability(solved, case)
    axes = figure.subplots(4)
    assert plot.excitation(solved, modes="heave", ax=axes[0]) is figure
    plot.mathieu(parametric, modes="Roll", ax=axes[1])
    plot.thresholds(parametric, modes="roll", ax=axes[2])
    assert [bool(each.get_legend()) for each in axes] == [True, True, True, False]
    assert not figure.legends and len(figure.axes) == 4
    whole = Figure(figsize=(9, 9))
    assert plot.mesh(case, resolution=2, figure=whole.subfigures(2)[0]) is whole
    assert len(whole.axes) == 2 and tuple(whole.get_size_inches()) == (9, 9)


def test_a_history_shows_only_what_moves(tmp_path):
    time = np.linspace(0, 5, 20)
    curves = {"roll_deg": 1e-5 * time, "pitch_deg": np.sin(time), "heave": np.cos(time)}
    history = xr.Dataset({k: ("time", v, {"long_name": k}) for k, v in curves.items()}, {"time": time})
    write_netcdf(history, path := tmp_path / "history.nc")
    assert [list(lines(panel)) for panel in plot.simulation(path).axes] == [["pitch_deg"], ["heave"]]
    assert [list(lines(panel)) for panel in plot.simulation(history, modes="Heave").axes] == [["heave"]]
    with pytest.raises(hydro.InputError, match=r"holds something else; give the result of hydro\.mean_drift"):
        plot.drift(path)


def test_a_field_from_its_case_and_from_shuffled_points_is_the_same(barge):
    x, y = np.meshgrid(np.linspace(3, 6, 4), np.linspace(1, 3, 3))
    points = np.random.default_rng(0).permutation(np.c_[x.ravel(), y.ravel()])
    figures = (
        plot.wave_field(barge, 2, headings_deg=90, extent=[3, 6, 1, 3], count=4),
        plot.wave_field(hydro.wave_field(barge, 2, points, velocity=False), headings_deg=90),
    )
    first, second = (np.asarray(each.axes[0].collections[0].get_array()) for each in figures)
    assert first.shape == (3, 4) and first == pytest.approx(second, abs=0.01)


@pytest.mark.parametrize("name", plot.__all__)
def test_every_argument_refuses_a_wrong_kind_by_its_name(name, barge):
    call = getattr(plot, name)
    first, *_ = parameters = inspect.signature(call).parameters
    for key in parameters:
        with pytest.raises(hydro.InputError, match=rf"^plot\.{name}: {key} is .*; give "):
            call(**{first: barge, **({"omega": 1.0} if name == "pressure" else {}), key: object()})
    assert pickle.loads(pickle.dumps(call)) is call


def test_what_cannot_be_drawn_is_refused_with_the_remedy(solved, case):
    used = Figure()
    ax = used.subplots()
    for call, words in [
        (lambda: plot.rao(solved, modes="rol"), "no 'rol' .* choose from Surge"),
        (lambda: plot.rao(solved, headings_deg=45), "choose from 90, 180"),
        (lambda: plot.rao(solved, ax=ax), "several panels"),
        (lambda: plot.rao(solved, figure=used), "has axes already"),
        (lambda: plot.rao(abs(hydro.rao(solved))), "not the complex result"),
        (lambda: plot.plan(case, ax=ax, figure=Figure()), "give one of them"),
        (lambda: plot.hull(case, body="pump"), "leave it out"),
        (lambda: plot.mathieu(solved), "case: is missing"),
        (lambda: plot.heeling(case), "needs people"),
        (lambda: plot.sump_modes(solved, case), "sump: is missing"),
        (lambda: plot.sump_sizes(case), "sump: is missing"),
        (lambda: plot.wave_field(case), "omega: is missing"),
        (lambda: plot.coefficients({"a": 3}), "entry 'a'"),
        (lambda: plot.coefficients(solved.isel(omega=0)), "one omega is selected"),
        (
            lambda: plot.excitation({"a": solved, "b": hydro.move_reference_point(solved, [0, 0, 1])}),
            "differ",
        ),
    ]:
        with pytest.raises(hydro.InputError, match=words):
            call()


def test_the_pressure_on_a_held_box_in_a_long_wave_is_that_of_its_crest(barge):
    held = barge.replace({"support": {"type": "fixed"}, "motions.wave_height": 0.4})
    assert plot.pressure(held, 0.3).axes[-1].get_ylim()[1] == pytest.approx(9.81 * 0.2, rel=0.03)
