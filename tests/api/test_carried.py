"""Bodies that their joints carry: flaps, rings on spars and gangways. Also springs that are negative."""

import math

import numpy as np
import pytest
import trimesh

import hydro

G = 9.81
FLAP = {
    "name": "flap",
    "hull": {"type": "box", "length": 0.4, "width": 3, "height": 2.4},
    "loading": {"mass": 800, "center_of_gravity": [0, 0, 1.2], "radii_of_gyration": [1.1, 0.7, 0.87]},
}
HINGE = {"type": "hinge", "bodies": ["flap"], "point": [0, 0, -1.7], "axis": [0, 1, 0], "damping": 2000}


def flap(body, hinge=HINGE, depth=2.3):
    waves = {"omega": [0.8, 1.2, 2.0], "headings_deg": [0]}
    return hydro.Case(
        bodies=[FLAP | body], joints=[hinge], water={"depth": depth}, waves=waves, solver={"tolerance": 0.1}
    )


def pitch_of_a_flap(coefficients, hinge_z):
    """One oscillator about the hinge, with its stiffness in closed form."""
    about = hydro.move_reference_point(coefficients, [0, 0, hinge_z]).sel(
        radiating_dof="flap__Pitch", influenced_dof="flap__Pitch"
    )
    stiffness = 1000 * G * (3 * 0.4**3 / 12 + 2.4 * (-1 - hinge_z)) - 800 * G * (-0.8 - hinge_z)
    omega, inertia = about["omega"], 800 * (0.7**2 + (0.8 + hinge_z) ** 2) + about["added_mass"]
    impedance = stiffness - omega**2 * inertia - 1j * omega * (about["radiation_damping"] + 2000)
    return (about["excitation_force"] / impedance).values.ravel()


def test_a_hinge_holds_a_buoyant_flap_down():
    case = flap({"draft": 2})
    coefficients = hydro.solve(case)
    pitch = hydro.response(coefficients, case).sel(radiating_dof="flap__Pitch").values.ravel()
    assert pitch == pytest.approx(pitch_of_a_flap(coefficients, -1.7), rel=1e-6)
    assert np.abs(pitch) == pytest.approx([6.352, 3.898, 1.203], rel=2e-3)
    assert hydro.equilibrium(case).joint_loads["hinge 1"] == pytest.approx([0, 0, -15_696, 0, 0, 0], abs=1e-6)


def test_a_tether_that_takes_a_hinges_load_is_warned_of():
    with pytest.warns(hydro.HydroWarning, match="tether carries 15696 N, and hinge 1 carries none"):
        hydro.equilibrium(flap({"support": {"type": "tethered", "draft": 2}}))


def test_a_flap_stands_on_the_bottom():
    case = flap({"draft": 2}, HINGE | {"point": [0, 0, -2]}, depth=2)
    coefficients = hydro.solve(case)
    pitch = hydro.response(coefficients, case).sel(radiating_dof="flap__Pitch").values.ravel()
    assert pitch == pytest.approx(pitch_of_a_flap(coefficients, -2), rel=1e-6)
    assert (
        np.abs(coefficients["excitation_force"].sel(influenced_dof="flap__Heave")).max() < 1e-6
    )  # no water under it
    with pytest.raises(hydro.InputError, match="does not stay there"):
        hydro.equilibrium(case.replace({"bodies.1.loading.center_of_gravity": [0.1, 0, 1.2]}))


def test_a_flap_that_is_too_heavy_is_unstable():
    heavy = flap({"draft": 2}).replace({"bodies.1.loading.mass": 2300})
    assert (hydro.equilibrium(heavy).stable, hydro.equilibrium(heavy).unstable_mode) == (
        False,
        "pitch of flap",
    )


def test_a_spring_may_be_negative_while_the_flap_stays_up():
    stiffness = 1000 * G * (3 * 0.4**3 / 12 + 2.4 * 0.7) - 800 * G * 0.9
    assert hydro.equilibrium(flap({"draft": 2}, HINGE | {"stiffness": -0.99 * stiffness})).stable
    with pytest.raises(hydro.InputError, match="hinge 1: its negative stiffness"):
        hydro.equilibrium(flap({"draft": 2}, HINGE | {"stiffness": -1.01 * stiffness}))


@pytest.mark.slow
def test_a_ring_slides_along_a_spar(tmp_path):
    """Heave stands alone by symmetry. Capytaine 3.0.0 gives 1.028 and 1.195 for it."""
    trimesh.creation.annulus(0.7, 1.4, 1, sections=48).apply_translation([0, 0, 0.5]).export(
        tmp_path / "ring.stl"
    )
    ring = {"mass": 2300, "center_of_gravity": [0, 0, 0.4], "radii_of_gyration": [0.85, 0.85, 1.1]}
    spar = {"mass": 2356.2, "center_of_gravity": [0, 0, 1], "radii_of_gyration": [1, 1, 0.35]}
    slider = {
        "type": "slider",
        "bodies": ["ring", "spar"],
        "point": [0, 0, 0],
        "axis": [0, 0, 1],
        "damping": 3000,
    }
    case = hydro.Case(
        bodies=[
            {
                "name": "ring",
                "hull": {"type": "mesh", "path": tmp_path / "ring.stl", "up": "z"},
                "loading": ring,
            },
            {"name": "spar", "hull": {"type": "cylinder", "radius": 0.5, "height": 4}, "loading": spar},
        ],
        joints=[slider],
        waves={"omega": [1.5], "headings_deg": [30]},
        solver={"tolerance": 0.5},
    )
    coefficients = hydro.solve(case)
    motion = hydro.response(coefficients, case, point=[0, 0, 0]).values[0, 0]
    assert np.delete(motion[:6], 2) == pytest.approx(np.delete(motion[6:], 2), abs=1e-7)
    heaves = {dim: ["ring__Heave", "spar__Heave"] for dim in ("radiating_dof", "influenced_dof")}
    own = coefficients.sel(heaves).isel(omega=0, wave_direction=0)
    damping = own["radiation_damping"].values + 3000 * np.array([[1, -1], [-1, 1]])
    impedance = own["hydrostatic_stiffness"].values - 1.5**2 * (
        np.diag([2300, 2356.2]) + own["added_mass"].values
    )
    expected = np.linalg.solve(impedance - 1.5j * damping, own["excitation_force"].values)
    assert motion[[2, 8]] == pytest.approx(expected, rel=1e-5)
    power = hydro.absorbed_power(coefficients, case)
    assert power["power"].item() == pytest.approx(
        3000 * abs(1.5 * 0.1 * (expected[0] - expected[1])) ** 2 / 2, rel=1e-4
    )
    assert power["capture_width"].item() == pytest.approx(
        power["unit_power"].item() / (1000 * G**2 / (4 * 1.5))
    )


@pytest.fixture(scope="module")
def with_gangway(box):
    """6 m long and level. It is hinged to the bank, and lies on a roller over the box's middle."""
    loading = {"mass": 400, "center_of_gravity": [0, 0, 0.6], "radii_of_gyration": [0.3, 3**0.5, 1.76]}
    roller = {
        "type": "spring",
        "name": "roller",
        "bodies": ["gangway", "a"],
        "point": [0, 0, 0.6],
        "axis": [0, 0, 1],
    }
    return hydro.Case(
        bodies=[
            {"name": "gangway", "loading": loading, "position": [3, 0]},
            box("a", mooring={"stiffness": [5e3, 5e3, 0, 0, 0, 5e3]}),
        ],
        joints=[
            {"type": "hinge", "name": "bank", "bodies": ["gangway"], "point": [6, 0, 0.6], "axis": [0, 1, 0]},
            roller | {"stiffness": 1e9},
        ],
        waves={"omega": [1.5, 3.0], "headings_deg": [90]},
        solver={"tolerance": 0.5},
    )


def test_a_gangway_puts_half_its_weight_and_a_third_of_its_mass_on_the_deck(with_gangway):
    rest = hydro.equilibrium(with_gangway)
    sinkage = 200 / 4500
    assert rest.positions["a"].z == pytest.approx(-0.4 - sinkage, rel=1e-4)
    assert rest.positions["gangway"].trim_deg == pytest.approx(-math.degrees(sinkage / 6), rel=1e-3)
    assert rest.joint_loads["bank"][2] == pytest.approx(200 * G, rel=1e-4)
    coefficients = hydro.solve(with_gangway)
    assert coefficients["body"].values.tolist() == ["a"]
    own = coefficients.sel(radiating_dof="a__Heave", influenced_dof="a__Heave").squeeze()
    omega = own["omega"]
    impedance = (
        9810 * 4.5 - omega**2 * (1800 + 400 / 3 + own["added_mass"]) - 1j * omega * own["radiation_damping"]
    )
    motion = hydro.response(coefficients, with_gangway).squeeze()
    assert motion.sel(radiating_dof="a__Heave").values == pytest.approx(
        (own["excitation_force"] / impedance).values, rel=1e-3
    )
    assert motion.sel(radiating_dof="gangway__Heave").values == pytest.approx(
        motion.sel(radiating_dof="a__Heave").values / 2, rel=1e-3
    )


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::hydro.HydroWarning")
def test_every_analysis_takes_a_dry_body(with_gangway, tmp_path, without_pictures):
    case = with_gangway.replace({"solver.cross_check": False, "waves.omega": np.linspace(1, 4.5, 12)})
    summary = hydro.run(case, tmp_path, limits=False)
    assert "gangway__Pitch" in summary["body_motions"]["largest"]
    assert set(summary["equilibrium"]["positions"]) == {"a", "gangway"}
    assert "very stiff" in summary["left_out"]["Loads and waves together"]
    assert summary["utilisations"] and (tmp_path / "hull.vtu").exists()
    assert hydro.mean_drift(with_gangway)["drift_force"].sel(influenced_dof="a__Sway").min() > 0


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"joints": []}, "Nothing carries the body 'gangway'"),
        ({"joints.2.stiffness": 1}, "'gangway': it has no hull, so it must stay dry"),
        ({"bodies.1.draft": 1}, "does not belong to a dry body"),
        ({"bodies.1.loading": None}, r"bodies\[1\].hull: is missing"),
        ({"bodies.2.draft": 0.5, "joints.2.bodies": ["gangway"]}, "no joint and no line"),
        ({"bodies.2.draft": 0.5, "bodies.2.support": {"type": "fixed"}}, "together with a support"),
        ({"joints.1.type": "slider", "joints.1.axis": None}, "axis: is missing"),
    ],
)
def test_a_body_that_nothing_carries_is_refused(with_gangway, changes, words):
    with pytest.raises(hydro.InputError, match=words):
        hydro.equilibrium(with_gangway.replace(changes))


def test_a_buoy_under_water_hangs_on_its_line(box):
    line = {"point": [0, 0, 0], "anchor": [0, 0, -10], "length": 7, "axial_stiffness": 1e6}
    case = hydro.Case(
        bodies=[box("a", draft=3)], lines=[line | {"mass_per_length": 0, "diameter": 0}], water={"depth": 10}
    )
    rest = hydro.equilibrium(case)
    assert (rest.tensions["line 1"], rest.positions["a"].z) == pytest.approx(
        (2700 * G, -3 + 7 * 2700 * G / 1e6)
    )


def test_a_body_under_water_that_is_top_heavy_has_a_negative_gm(cli, tmp_path):
    (tmp_path / "case.toml").write_text(
        'hull = { type = "box", length = 2, width = 1, height = 1 }\n'
        "loading = { mass = 2000, center_of_gravity = [0, 0, 0.7] }\n"
        'support = { type = "tethered", draft = 3 }\n'
    )
    case = hydro.load_case(tmp_path / "case.toml")
    assert hydro.hydrostatics(case).gm_transverse == pytest.approx(-0.2)
    assert "DANGER. Stability at rest" in cli("hydrostatics", tmp_path / "case.toml").out
    with pytest.warns(hydro.HydroWarning, match="position of rest is unstable"):
        hydro.panel_mesh(case)


@pytest.mark.filterwarnings("error::hydro.HydroWarning")
def test_two_unstable_hulls_that_are_joined_into_a_stable_one_get_no_warning(box):
    bodies = [box(name, (0, y), center=(0, 0, 0.9)) for name, y in (("a", -1), ("b", 1))]
    case = hydro.Case(bodies=bodies, joints=[{"type": "rigid", "bodies": ["a", "b"]}])
    assert hydro.hydrostatics(case, body="a").gm_transverse < 0 and hydro.equilibrium(case).stable
    hydro.panel_mesh(case)
