"""Inclining tests of known pontoons. The readings come from slices, in validation/still_water/."""

import json
import tomllib
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

import hydro
from validation.still_water.inclining import BARGE, TUBES, outcomes, readings_of, shown_at

HEADER = "move;mass (t);x;y;z;heel (deg);freeboard 1 (mm);freeboard 2 (mm);freeboard 3 (mm)\n"


def assert_is(test, pontoon, tolerance=1e-4):
    assert test.mass == approx(pontoon.mass, rel=tolerance / 10)
    assert test.center_of_gravity == approx(pontoon.center, abs=tolerance)


def moves_of(pontoon, weights_in_each, gauges, floated=None):
    moves = []
    for weights in weights_in_each:
        weights = [(mass, np.array(place, dtype=float)) for mass, place in weights]
        shown = shown_at((floated or pontoon.floated)(weights), np.array(pontoon.marks), 1.5)
        move = {name: float(shown[name]) for name in gauges} | {"pendulum_length": 1.5}
        for number, (mass, place) in enumerate(weights, 1):
            move |= {
                f"{key}_{number}": value for key, value in zip(["mass", *"xyz"], [mass, *place], strict=True)
            }
        moves.append(move)
    return moves


@pytest.mark.parametrize("gauges", ["freeboards", "pendulum", "inclinometer"])
@pytest.mark.parametrize("pontoon", [BARGE, TUBES], ids=["barge with a tank", "tubes"])
def test_exact_readings_give_a_listed_and_trimmed_pontoon_back(pontoon, gauges):
    test = hydro.incline(pontoon.case(), readings_of(pontoon, gauges, None))
    assert_is(test, pontoon)
    assert test.assumed == () and test.is_consistent and test.scatter < 0.01


def test_two_weights_that_come_aboard_and_go_ashore_at_large_angles():
    a, b = (500, (1, 1.4, 1.5)), (300, (-2, 1.2, 2.5))
    loads = [[], [a], [a, b], [(500, (2.5, -1.4, 1.5)), b], [(0, (0, 0, 0)), b]]
    gauges = ["pendulum", "pendulum_x", "freeboard_1", "freeboard_3", "freeboard_4"]
    test = hydro.incline(TUBES.case(), moves_of(TUBES, loads, gauges))
    assert np.abs(test.heel_deg).max() > 8
    assert_is(test, TUBES, 3e-4)


def test_a_list_that_would_capsize_is_no_obstacle():
    wrong = replace(TUBES, listed={"mass": 8000, "center_of_gravity": [0.5, 0.4, 3.5]})
    assert_is(hydro.incline(wrong.case(), readings_of(TUBES, "freeboards", None)), TUBES)


def test_a_tank_that_the_case_forgets_shows_as_a_higher_centre():
    test = hydro.incline(replace(BARGE, tank=None).case(), readings_of(BARGE, "pendulum", None))
    assert test.center_of_gravity[2] - BARGE.center[2] == approx(1000 * 2 * 1.5**3 / 12 / 9000, rel=0.03)


@pytest.mark.slow
def test_a_taut_line_is_not_taken_for_stability():
    """A free hull drifts until its one line is vertical. That line is then a spring under its point."""
    point, stiffness, length = np.array([0.5, 1.5, 0.0]), 4e5, 20.3

    def floated(weights):
        def plane(tension):
            return BARGE.floated([*weights, (tension / 9.81, point)])

        def excess(tension):
            height = shown_at(plane(tension), point[None], 1)["freeboard_1"]
            return stiffness * ((height + 21) / length - 1) - tension

        return plane(brentq(excess, 0, 8000, xtol=1e-6))

    loads = [[(250, (0, y, 1.5))] for y in (0, 1.3, -1.3)]
    moves = moves_of(BARGE, loads, [f"freeboard_{number}" for number in (1, 2, 3, 4)], floated)
    line = {
        "point": point.tolist(),
        "anchor": [0.5, 1.5, -21],
        "length": length,
        "axial_stiffness": stiffness,
    }
    line |= {"diameter": 0.01, "mass_per_length": 1050 * np.pi * 0.01**2 / 4 + 1e-5}
    test = hydro.incline(BARGE.case().replace({"lines": [line]}), moves)
    assert_is(test, BARGE, 1e-3)
    assert test.held_by_lines > 0.1 and "Caution. Lines" in str(test)
    assert hydro.incline(BARGE.case(), moves).center_of_gravity[2] < BARGE.center[2] - 0.2


@pytest.mark.slow
def test_a_linear_mooring_has_no_load_where_the_true_pontoon_rests():
    """Its spring in heave is one at the point, as the line above."""
    point = np.array([0.0, 0.0, 1.2])
    rest = shown_at(BARGE.floated([]), point[None], 1)["freeboard_1"]

    def floated(weights):
        def excess(pull):
            plane = BARGE.floated([*weights, (pull / 9.81, point)])
            return 5e4 * (shown_at(plane, point[None], 1)["freeboard_1"] - rest) - pull

        return BARGE.floated([*weights, (brentq(excess, -3000, 3000) / 9.81, point)])

    loads = [[(250, (0, y, 1.5))] for y in (0, 1.3, -1.3)]
    moves = moves_of(BARGE, loads, [f"freeboard_{number}" for number in (1, 2, 3, 4)], floated)
    mooring = {"stiffness": [100, 100, 5e4, 0, 0, 100], "point": point.tolist()}
    assert_is(hydro.incline(BARGE.case().replace({"motions.mooring": mooring}), moves), BARGE, 2e-3)


@pytest.mark.slow
@pytest.mark.parametrize(("gauges", "scatter"), [("freeboards", 1), ("pendulum", 1), ("freeboards", 4)])
def test_the_stated_range_holds_the_truth_as_often_as_it_says(gauges, scatter):
    """Of 40 tests at 95 %, fewer than 34 hold it with a chance of 0.3 %."""
    result = outcomes(BARGE, gauges, 40, scatter)
    shares = np.abs(result["misses"]) / result["errors"]
    assert (shares <= 1).sum(axis=0).min() >= 34
    if scatter == 1:  # nor is it needlessly wide: the misses should have a deviation of 1/1.96 of it
        assert np.sqrt((shares**2).mean(axis=0)).min() > 0.33 and result["is_warned"].sum() <= 2
    else:
        assert result["is_warned"].all()


def test_a_pendulum_alone_leans_on_the_list_and_says_so():
    known = replace(TUBES, listed={"mass": 6000, "center_of_gravity": [-0.08, 0.03, 0.9]})
    test = hydro.incline(known.case(), readings_of(TUBES, "pendulum alone", None))
    assert_is(test, TUBES, 1e-3)
    assert test.assumed == ("mass", "x", "y") and test.mass_error == approx(0.098 * 6000, rel=0.1)
    assert "not measured" in str(test)


def test_one_wrong_reading_is_named():
    moves = readings_of(TUBES, "freeboards", np.random.default_rng(1))
    moves[6]["freeboard_2"] += 0.04
    test = hydro.incline(TUBES.case(), moves)
    assert not test.is_consistent and "freeboard 2 in move '7'" in " ".join(str(test).split())


@pytest.mark.parametrize(("mass", "height", "count"), [(5000, 1.2, 1), (6400, 1.0, 2), (5990, 0.9, 2)])
def test_the_printed_items_make_the_list_agree(mass, height, count, cli, tmp_path):
    listed = {"mass": mass, "position": [0, 0, height], "shape": "box", "size": [5, 3, 1]}
    text = (
        f'hull = {{ type = "tubes", count = 2, radius = 0.5, length = 6, span = 2.2 }}\n'
        f"stability.deck_edge = {json.dumps(TUBES.marks)}\n[[loading.items]]\n"
    ) + "".join(f"{key} = {json.dumps(value)}\n" for key, value in listed.items())
    moves = readings_of(TUBES, "freeboards", None)
    rows = [moves[0].keys(), *(move.values() for move in moves)]
    (tmp_path / "case.toml").write_text(text)
    (tmp_path / "test.csv").write_text("\n".join(",".join(map(str, row)) for row in rows))
    printed = cli("incline", tmp_path / "case.toml", tmp_path / "test.csv").out
    corrected = hydro.Case(**tomllib.loads(text + printed[printed.index("# For the case file") :]))
    assert len(corrected.loading.items) == 1 + count
    result = hydro.hydrostatics(corrected)
    assert_is(result, TUBES, 3e-4)
    if count == 2:
        assert result.inertia.diagonal() == approx(mass * np.array([10, 26, 34]) / 12, rel=1e-3)
    assert [
        removal.name for removal in hydro.stability(corrected).removals if "Inclining" in removal.name
    ] == []


def test_a_parts_list_takes_a_correction_but_no_other_negative_mass(tmp_path):
    path = tmp_path / "parts.csv"
    path.write_text(
        "name,mass,x,y,z,correction\nAll,900,0,0,1,\nLess,-900,0,0,1,yes\nMeasured,800,0,0,2,yes\n"
    )
    totals = hydro.Case(hull=BARGE.hull, loading={"items": path}).loading.totals()
    assert (totals.mass, totals.center_of_gravity[2]) == approx((800, 2))
    with pytest.raises(hydro.InputError, match="mass: is -5, but should be greater than 0"):
        hydro.Case(hull=BARGE.hull, loading={"items": [{"mass": -5, "position": [0, 0, 0]}]})
    with pytest.raises(hydro.InputError, match="more than the whole mass"):
        hydro.Case(
            hull=BARGE.hull, loading={"items": [{"mass": -5, "position": [0, 0, 0], "correction": True}]}
        )


def test_a_file_with_units_decimal_commas_and_blanks(tmp_path):
    lines = []
    for number, move in enumerate(readings_of(BARGE, "inclinometer", None)):
        freeboards = [f"{1000 * move[f'freeboard_{n}']:.2f}" if number == 0 else "" for n in (1, 2, 3)]
        cells = [number, "0.25", *(f"{move[key]:.4f}" for key in ("x", "y", "z", "heel_deg")), *freeboards]
        lines.append(";".join(map(str, cells)).replace(".", ","))
    (tmp_path / "test.csv").write_text(
        "Test of the barge\n\n" + HEADER + "\n".join([*lines, "Mean;0,25;0;0;1;5"])
    )
    with pytest.warns(hydro.HydroWarning, match="line 13 sums up other rows"):
        test = hydro.incline(BARGE.case(), tmp_path / "test.csv")
    assert_is(test, BARGE, 1e-3)
    assert test.measured[1][1] is None


def changed(gauges, **changes):
    moves = readings_of(BARGE, gauges, None)
    return [move | {key: change(move) for key, change in changes.items()} for move in moves]


@pytest.mark.parametrize(
    ("gauges", "changes", "message"),
    [
        (
            "pendulum",
            {"pendulum": lambda move: -move["pendulum"]},
            "must grow when the bob moves towards \\+y",
        ),
        ("freeboards", {"y": lambda move: -move["y"]}, "freeboard 1 moves against the weights"),
        ("inclinometer", {"heel_deg": lambda move: -move["heel_deg"]}, "Heel is positive when"),
        ("freeboards", {"freeboard_1": lambda move: 600}, "freeboard 1 is 600 m, which is too much"),
        ("freeboards", {"y": lambda move: 1000 * move["y"]}, "a weight stands 675 m from"),
        ("freeboards", {"mass": lambda move: 250_000}, "would sink the hull"),
        ("freeboards", {"mass": lambda move: -250}, "a mass is negative"),
        ("freeboards", {"z": lambda move: None}, "z is blank"),
        ("freeboards", {"z": lambda move: "1.5"}, "give a number"),
        ("freeboards", {"z": lambda move: np.inf}, "infinite"),
        ("freeboards", {"freeboard_5": lambda move: 0.5}, "only 4 points"),
        ("freeboards", {"ballast": lambda move: 80}, "'ballast' is not known"),
        ("freeboards", {"heel": lambda move: 1}, "the unit of 'heel' is unclear"),
        ("pendulum", {"pendulum_length": lambda move: None}, "needs one length"),
        ("pendulum", {"pendulum_length": lambda move: 2000}, "2000 m long"),
        ("pendulum alone", {"pendulum": lambda move: None}, "has no reading"),
        ("pendulum alone", {"y": lambda move: 0}, "cannot give the height"),
    ],
)
def test_bad_readings_are_refused(gauges, changes, message):
    with pytest.raises(hydro.InputError, match=message):
        hydro.incline(BARGE.case(), changed(gauges, **changes))


def test_a_test_on_the_bottom_or_with_impossible_weights_is_refused():
    moves = readings_of(BARGE, "freeboards", None)
    with pytest.raises(hydro.InputError, match=r"readings\[6\]: the pontoon reaches the bottom"):
        hydro.incline(BARGE.case().replace({"water.depth": 0.6}), moves)
    with pytest.raises(hydro.InputError, match="which cannot be"):
        hydro.incline(BARGE.case(), [move | {"mass": 4000} for move in moves])


def test_weights_that_are_lighter_than_stated_get_a_caution():
    test = hydro.incline(BARGE.case(), changed("freeboards", mass=lambda move: 350))
    assert "A lower centre is on the unsafe side" in " ".join(str(test).split())


def test_marks_at_the_wrong_height_show_as_an_unusual_mass():
    marks = [(x, y, z + 0.15) for x, y, z in BARGE.marks]
    test = hydro.incline(replace(BARGE, marks=marks).case(), readings_of(BARGE, "freeboards", None))
    assert test.mass == approx(9000 + 1050 * 18 * 0.15, rel=1e-3) and "Caution. Mass" in str(test)
