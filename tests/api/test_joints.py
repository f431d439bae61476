"""Joined bodies: where they settle, how they move, and what the joints carry."""

import numpy as np
import pytest

import hydro

pytestmark = pytest.mark.filterwarnings("ignore::hydro.HydroWarning")
ROUGH = {"waves": {"omega": np.linspace(1.5, 4.4, 24), "headings_deg": [60]}, "solver": {"tolerance": 0.5}}
HINGE = {"type": "hinge", "bodies": ["a", "b"], "point": [1.75, 0, 0], "axis": [0, 1, 0]}


@pytest.mark.slow
def test_three_linked_tubes_are_the_one_pontoon():
    """Each tube would capsize alone. Their weights are off centre, so the links carry loads at rest."""
    axes, offsets = {"l": -0.9, "m": 0.0, "r": 0.9}, (0.1, 0.1, 0.05)
    tube = {"type": "tubes", "count": 1, "radius": 0.4, "length": 5.1}

    def part(y):
        return {"mass": 1457, "position": [0, y, 0.59], "shape": "box", "size": [4, 0.5, 0.5]}

    places = list(zip(axes.items(), offsets, strict=True))
    one = hydro.Case(
        hull=tube | {"count": 3, "span": 1.8},
        loading={"items": [part(y + e) for (_, y), e in places]},
        **ROUGH,
    )
    three = hydro.Case(
        bodies=[
            {"name": n, "hull": tube, "loading": {"items": [part(e)]}, "position": [0, y]}
            for (n, y), e in places
        ],
        joints=[{"type": "rigid", "bodies": [name, "m"]} for name in "lr"],
        **ROUGH,
    )
    assert hydro.hydrostatics(three, body="r").heel_deg == pytest.approx(
        hydro.hydrostatics(one).heel_deg, rel=1e-6
    )
    whole, linked = hydro.solve(one), hydro.solve(three)
    found = hydro.natural_frequencies(linked, three)
    for mode, expected in hydro.natural_frequencies(whole, one).items():
        assert found[f"m__{mode}"].omega == pytest.approx(expected.omega, rel=1e-3)
    center = linked.center_of_mass.mean("body").values
    ours = hydro.response(linked, three, omega=[2, 3.3], point=center).values[..., 6:12]
    assert np.abs(ours) == pytest.approx(np.abs(hydro.response(whole, one, omega=[2, 3.3]).values), rel=3e-3)


@pytest.fixture(scope="module")
def hinged(box):
    return hydro.Case(bodies=[box("a"), box("b", (3.5, 0))], joints=[HINGE], **ROUGH)


@pytest.fixture(scope="module")
def solved(hinged):
    return hydro.solve(hinged)


@pytest.mark.slow
def test_a_hinge_takes_its_share_of_an_off_centre_weight(hinged):
    """Two wall-sided boxes on springs of heave and pitch, with the same rise at the hinge."""
    case = hinged.replace({"bodies.1.loading.center_of_gravity": [0.02, 0, 0.4], "waves.omega": [2.0]})
    heave, pitch = 9810 * 4.5, 1800 * 9.81 * (0.2 + 3**2 / 12 / 0.4 - 0.4)
    force = 1800 * 9.81 * 0.02 * 1.75 / pitch / (2 / heave + 2 * 1.75**2 / pitch)
    load = hydro.joint_loads(hydro.solve(case), case).static_load.values[0]
    assert load[2] == pytest.approx(force, rel=2e-3)
    assert np.degrees(force * 1.75 / pitch) == pytest.approx(
        -hydro.hydrostatics(case, body="b").trim_deg, rel=2e-3
    )


@pytest.mark.slow
def test_a_hinge_holds_all_but_its_own_turn(hinged, solved):
    at_hinge = hydro.response(solved, hinged, point=HINGE["point"]).values
    opening = np.abs(at_hinge[..., :6] - at_hinge[..., 6:]).max(axis=(0, 1))
    assert np.delete(opening, 4).max() < 1e-7 < 0.1 < opening[4]
    load = hydro.joint_loads(solved, hinged).wave_load
    assert abs(load.sel(component="My")).max() < 1e-6 * abs(load).max()
    swapped = hydro.joint_loads(solved, hinged.replace({"joints.1.bodies": ["b", "a"]})).wave_load
    assert swapped.values == pytest.approx(-load.values, abs=1e-6 * float(abs(load).max()))


@pytest.mark.parametrize("bodies", [["a", "b"], ["b"]])
def test_stiff_springs_carry_what_a_ball_joint_does(hinged, solved, bodies):
    """A spring's load is its stiffness times its stretch, and a ball's comes from the equation of motion."""
    ball = {"type": "ball", "bodies": bodies, "point": [1.75, 0.4, 0.3]}
    damping = {"bodies.2.damping": {"roll": {"ratio": 0.05}, "sway": {"quadratic": 900}}}
    held, sprung = (
        hydro.joint_loads(solved, hinged.replace({"joints": [joint]} | damping)).wave_load.values
        for joint in (ball, ball | {"type": "spring", "stiffness": 1e10})
    )
    assert sprung == pytest.approx(held, abs=1e-3 * np.abs(held).max())


def test_a_stiff_hinge_is_a_rigid_joint(hinged, solved):
    rigid = {"type": "rigid", "bodies": ["a", "b"], "point": HINGE["point"]}
    first, second = (
        hydro.joint_loads(solved, hinged.replace({"joints": [joint]})).wave_load.values
        for joint in (rigid, HINGE | {"stiffness": 1e11, "damping": 100.0})
    )
    assert second == pytest.approx(first, abs=1e-3 * np.abs(first).max())


def test_two_hinges_on_one_axis_move_as_one_and_say_that_they_share(hinged, solved):
    twice = hinged.replace({"joints": [HINGE | {"point": [1.75, y, 0]} for y in (-0.5, 0.5)]})
    assert hydro.response(solved, twice).values == pytest.approx(
        hydro.response(solved, hinged).values, abs=1e-6
    )
    with pytest.warns(hydro.HydroWarning, match="shared as evenly"):
        shared = hydro.joint_loads(solved, twice).wave_load.sum("joint").values[..., :3]
    assert shared == pytest.approx(hydro.joint_loads(solved, hinged).wave_load.values[:, :, 0, :3], rel=1e-5)


@pytest.mark.slow
def test_turning_the_whole_case_changes_no_motion(box, hinged, solved):
    turned = hydro.Case(
        bodies=[box("a", heading_deg=90), box("b", (0, 3.5), heading_deg=90)],
        joints=[HINGE | {"point": [0, 1.75, 0], "axis": [-1, 0, 0]}],
        **ROUGH,
    ).replace({"waves": {"omega": [1.5, 4.4], "headings_deg": [150]}})
    expected = hydro.response(solved, hinged, omega=[1.5, 4.4]).values
    assert hydro.response(hydro.solve(turned), turned).values == pytest.approx(expected, abs=2e-3)


def test_joined_bodies_that_would_capsize_are_a_danger(hinged, solved, tmp_path, monkeypatch):
    monkeypatch.setattr("hydro.report.page._image_source", lambda figure: "data:,")
    high = hinged.replace({f"bodies.{number}.loading.center_of_gravity": [0, 0, 0.9] for number in (1, 2)})
    summary = hydro.run(
        high.replace({"solver.cross_check": False}), tmp_path, coefficients=solved, limits=False
    )
    assert summary["verdict"]["headline"].startswith("Danger: its position of rest is unstable")
    assert summary["body_motions"]["unstable"] == "a__Roll"
