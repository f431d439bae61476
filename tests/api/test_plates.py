"""Every analysis either counts a case's plates or refuses them."""

import math
import re

import numpy as np
import pytest

import hydro
from hydro.checks.plates import Plates
from hydro.checks.review import review_of
from hydro.coefficients.matching import with_bodies
from hydro.coefficients.setup import Setup
from hydro.safety.verdict import Design
from hydro.statics.plates import points_to_watch
from validation.hulls.drawn_plates import alone, disc, held, quadrilateral, strip

PLATE = disc([0, 0, 0], 1.0)
DRAFT = 1.5


def buoy(*plates, **keys):
    return {
        "hull": {"type": "cylinder", "radius": 0.6, "height": 2.6, "plates": list(plates)},
        "loading": {
            "mass": 1000 * math.pi * 0.6**2 * DRAFT,
            "center_of_gravity": [0, 0, 0.4],
            "radii_of_gyration": [0.8, 0.8, 0.5],
        },
    } | keys


def case_of(keys, omega=(2.0,), tolerance=0.05):
    waves = {"omega": list(omega), "headings_deg": [150]}
    return hydro.Case(**{"waves": waves, "solver": {"tolerance": tolerance}} | keys)


def heave(dataset, name="added_mass", mode="Heave"):
    return dataset[name].sel(influenced_dof=mode, radiating_dof=mode).values


def test_plates_change_no_hydrostatics():
    fitted, bare = (hydro.hydrostatics(case_of(buoy(*p))) for p in ([disc([0.3, 0, 0.2], 1.2)], []))
    for name in ("volume", "draft", "gm_transverse", "waterplane_area"):
        assert getattr(fitted, name) == getattr(bare, name)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (buoy(disc([0, 0, 1], 0.3)), r"plates\[1\]: it lies wholly inside"),
        (buoy(disc([0, 0, 0], 1000)), "looks like millimetres"),
        (buoy(disc([0, 0, -0.6], 1), water={"depth": 2}), "plate 1 reaches 2.1 m under water"),
        (buoy(disc([0, 0, 0], 2), water={"depth": 3}, sump={"length": 6, "width": 3}), "wall"),
        (buoy(PLATE, disc([0.5, 0, 0], 1)), "plates 1 and 2 overlap"),
        (buoy(disc([0, 0, 0], 1, inner_radius=1)), "leaves no ring"),
        (buoy(disc([0, 0, 0], 1, normal=[0, 0, 0])), "has no length"),
        (buoy({"center": [0, 0, 0], "radius": 1}), "give one of disc, quadrilateral"),
        (buoy(quadrilateral([0, 0, 0], [1, 1, 0], [1, 0, 0], [0, 1, 0])), "do not go round"),
        (buoy(quadrilateral([0, 0, 0], [1, 0, 0], [1, 1, 0.2], [0, 1, 0])), "must be flat"),
        (buoy() | {"hull": alone(PLATE)}, "plates alone do not float"),
    ],
)
def test_a_faulty_plate_is_refused(keys, message):
    with pytest.raises(hydro.InputError, match=message):
        hydro.hydrostatics(case_of(keys))


def test_a_dry_plate_gets_a_warning():
    with pytest.warns(hydro.HydroWarning, match="Plate 1 is above the water"):
        hydro.hydrostatics(case_of(buoy(disc([0, 0, 2], 1))))


@pytest.mark.parametrize(
    "call",
    [
        lambda case: hydro.solve(case.replace({"solver.engine": "capytaine"})),
        lambda case: hydro.solve(case.replace({"solver.refine": False})),
        hydro.panel_mesh,
        hydro.analytic_coefficients,
        hydro.compare,
        hydro.mean_drift,
    ],
    ids=["capytaine", "one mesh", "panels", "formulas", "compare", "drift by pressure"],
)
def test_what_cannot_count_plates_refuses_them(call):
    with pytest.raises(hydro.InputError, match=r"hull\.plates: "):
        call(case_of(buoy(PLATE)))


@pytest.mark.filterwarnings("ignore:From about")
def test_coefficients_of_the_bare_hull_never_pass_in_silence(tmp_path):
    bare, case = hydro.solve(case_of(buoy())), case_of(buoy(PLATE))
    with pytest.warns(hydro.HydroWarning, match="not for this case: its hull.plates"):
        hydro.response(bare, case)
    with pytest.raises(hydro.InputError, match=r"hull\.plates"):
        hydro.run(case, tmp_path, coefficients=bare)


def test_a_plate_is_the_first_to_reach_the_bottom():
    statics = hydro.stability(case_of(buoy(disc([0, 0, -0.3], 1), water={"depth": 2})))
    (clearance,) = (each for each in statics.criteria if "bottom" in each.name.lower())
    assert clearance.value == pytest.approx(2 - DRAFT - 0.3, abs=2e-3)


def test_a_plate_must_not_touch_another_body():
    bodies = [buoy(PLATE, name="a"), buoy(name="b", position=[1.5, 0])]
    bodies[0]["hull"]["plates"] = [disc([0, 0, 0.5], 1)]
    with pytest.raises(hydro.InputError, match="overlap or touch"):
        hydro.solve(case_of({"bodies": bodies}))


@pytest.mark.slow
def test_a_body_far_from_another_has_its_own_coefficients_in_its_own_axes():
    keys = buoy(strip(0.2, 1.1, (-0.3, -0.2), (0.4, -0.4)))
    bodies = [keys | {"name": "a", "position": [3, 1], "heading_deg": 40}, buoy(name="b", position=[60, 9])]
    pair, single = (hydro.solve(case_of(each, [1.0])) for each in ({"bodies": bodies}, keys))
    expected = single["added_mass"].values[0]
    assert pair["added_mass"].values[0, :6, :6] == pytest.approx(expected, abs=2e-3 * expected.max())


@pytest.mark.slow
def test_a_deep_disc_in_a_sump_has_its_closed_form():
    keys = held(alone(disc([0.5, 0.2, 0], 0.25)), 3, 6) | {"sump": {"length": 7, "width": 6}}
    dataset = hydro.solve(case_of(keys, [1.0], 0.01))
    assert heave(dataset) == pytest.approx(8000 / 3 * 0.25**3, rel=2e-3)


@pytest.mark.slow
def test_a_plate_under_a_hull_feels_the_return_flow_of_a_sump():
    keys = buoy(disc([0, 0, -2], 0.4), water={"depth": 6})
    sump = {"sump": {"length": 9, "width": 8}}
    fitted, bare = (hydro.solve(case_of(keys | hull | sump, [1.0])) for hull in ({}, buoy()))
    open_water = [heave(hydro.solve(case_of(keys | hull, [1.0]))) for hull in ({}, buoy())]
    # The water that the hull displaces rises all over the basin, at a speed that is zero on the bottom.
    upflow, disc_mass = math.pi * 0.6**2 / (9 * 8) * (6 - 3.5) / 6, 8000 / 3 * 0.4**3
    by_the_walls = heave(fitted) - heave(bare) - (open_water[0] - open_water[1])
    assert by_the_walls == pytest.approx(2 * upflow * disc_mass, rel=0.1)


def test_no_water_flows_through_a_held_plate():
    normal = np.array([2, -1, 2]) / 3
    case = case_of(held(alone(disc([0.4, 0.2, 0], 0.6, normal=normal.tolist())), 1.5), tolerance=0.01)
    center = np.array([0.4, 0.2, -1.5 + 0.6 * math.sqrt(5) / 3])
    field = hydro.wave_field(case, 2.0, [center + 0.03 * normal, center - 0.03 * normal, [9, 9, center[2]]])
    front, back, far = np.abs(field["velocity"].squeeze().transpose("point", ...).values @ normal)
    # On the axis of a disc in a stream, the speed is 4z/πa of the stream's.
    assert (front + back) / 2 / far == pytest.approx(4 * 0.03 / (math.pi * 0.6), rel=0.15)
    with pytest.raises(hydro.InputError, match="plate"):
        hydro.wave_field(case, 2.0, [center])


@pytest.fixture(scope="module")
def fitted():
    damping = {mode: {"ratio": 0.1} for mode in ("heave", "roll", "pitch")}
    keys = buoy(PLATE, motions={"wave_height": 0.02, "damping": damping})
    case = case_of(keys, np.linspace(0.4, 6, 29), 0.1)
    return case, hydro.solve(case)


@pytest.mark.slow
def test_a_simulation_has_the_heave_of_the_frequency_domain(fitted):
    case, coefficients = fitted
    simulation = {"wave_period": math.pi, "heading_deg": 150, "duration": 70}
    history = hydro.simulate(coefficients, case.replace({"simulation": simulation}))
    expected = 0.01 * abs(hydro.response(coefficients, case, omega=[2.0]).sel(radiating_dof="Heave")).item()
    assert np.ptp(history["heave"].sel(time=slice(60, None)).values) / 2 == pytest.approx(expected, rel=0.03)


def test_a_flexible_mode_moves_the_plates_too():
    lift = {"name": "Lift", "displacement": lambda points: 0 * points + [0, 0, 1], "mass": 1, "stiffness": 1}
    dataset = hydro.solve(case_of(buoy(PLATE, modes=[lift])))
    assert heave(dataset, mode="Lift") == pytest.approx(heave(dataset), rel=1e-6)


def plate_check(case, coefficients):
    assembly = Setup.of(case).assembly
    design = Design.of(
        assembly, case.stability, case.motions, lambda bodies, _: with_bodies(coefficients, bodies)
    )
    (check,) = (each for each in review_of(design, varies_damping=False).checks() if isinstance(each, Plates))
    return check


def test_a_deep_plate_is_a_note_in_the_verdict(fitted):
    check = plate_check(*fitted)
    assert (check.level, check.room) == ("note", pytest.approx(DRAFT, rel=1e-3))


@pytest.mark.slow
def test_a_plate_that_a_trough_uncovers_is_a_caution_though_the_hull_cannot_tilt():
    motions = {"wave_height": 0.3, "held": ["roll", "pitch"], "damping": {"heave": {"ratio": 0.2}}}
    case = case_of(buoy(disc([0, 0, DRAFT - 0.15], 0.75), motions=motions), np.linspace(0.4, 6, 29), 0.1)
    check = plate_check(case, hydro.solve(case))
    assert (check.level, check.room) == ("caution", pytest.approx(0.15, abs=2e-3))


def test_only_the_lowest_point_of_a_fin_through_the_surface_is_watched():
    fin = quadrilateral([0, 0, 0.2], [1.2, 0, 0.8], [1.2, 0, 2], [0, 0, 2])
    body = Setup.of(case_of(buoy(fin))).body
    ((x, _, z),) = points_to_watch(body.plates_in_water, body.floats_in_water)
    assert x > 0.59 and z == pytest.approx(0.5 - DRAFT, abs=0.15)  # where its lower edge leaves the hull


def test_the_eddies_of_a_long_plate_take_the_power_of_its_drag_coefficient():
    """Graham (1980) has 8·KC^(-1/3) for a plate. This one hangs deep under a small float."""
    from hydro.bem.slip import slip_on
    from hydro.dynamics.losses import plate_eddies

    length, breadth, omega, amplitude = 6.0, 0.2, 2.0, 0.03
    body = Setup.of(case_of(buoy(strip(-3, 3, (-0.1, -5), (0.1, -5))))).body
    speed = omega * amplitude
    drag = 8 * (2 * math.pi * amplitude / breadth) ** (-1 / 3)
    expected = 4 / (3 * math.pi) * 1000 / 2 * drag * length * breadth * speed**3
    power = plate_eddies(slip_on(body, omega, omega), omega, 1000, speed * np.eye(6)[2])
    assert power == pytest.approx(expected, rel=0.05)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:From about")
def test_a_run_says_what_it_leaves_out_and_what_its_limits_assume(
    fitted, tmp_path, without_pictures, without_half_damping
):
    hydro.run(fitted[0], tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    for words in ("formulas know no plates", "cannot solve plates", "no plate crosses the surface"):
        assert words in page
    assert b"is_plate" in (tmp_path / "hull.vtu").read_bytes()


@pytest.mark.slow
def test_a_body_may_be_plates_alone():
    deep = {"name": "b", "position": [3, 1], "hull": alone(disc([0, 0, 0], 0.5))}
    bodies = [buoy(name="a"), deep | {"support": {"type": "fixed", "draft": 20}}]
    dataset = hydro.solve(case_of({"bodies": bodies}, tolerance=0.01))
    assert heave(dataset, mode="b__Heave") == pytest.approx(8000 / 3 * 0.5**3, rel=1e-3)


@pytest.mark.slow
def test_the_report_on_several_bodies_words_its_checks(
    tmp_path, without_pictures, without_half_damping, without_supplement
):
    damping = {mode: {"ratio": 0.15} for mode in ("heave", "roll", "pitch")}
    bodies = [buoy(name="a", damping=damping), buoy(PLATE, name="b", position=[4, 0], damping=damping)]
    case = case_of({"bodies": bodies, "motions": {"wave_height": 0.05}}, np.linspace(0.5, 5, 16), 0.3)
    hydro.run(case, tmp_path, limits=False)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert page.count("<strong>Plates of b.</strong>") == 1
    links = set(re.findall(r'href="#(finding-\d+)"', page))
    assert links and links <= set(re.findall(r'id="(finding-\d+)"', page))
