"""A hull with lines, forces or a mooring, in still water."""

import math

import numpy as np
import pytest
from scipy.integrate import simpson
from scipy.optimize import brentq

import hydro
from validation.still_water import mooring_lines

G = 9.81
BOX = {
    "hull": {"type": "box", "length": 5, "width": 2.4, "height": 1.4},
    "loading": {"mass": 6000, "center_of_gravity": [0, 0, 0.4], "radii_of_gyration": [0.85, 1.4, 1.5]},
}
WEIGHT, BM, GM = 6000 * G, 2.4**2 / 12 / 0.5, 0.25 + 2.4**2 / 12 / 0.5 - 0.4
ROPE = {"axial_stiffness": 4e5, "mass_per_length": 0.3, "diameter": 0.015, "breaking_load": 5e4}
WIND = {"speed": 20, "area": 12, "height": 0.5}
WIND_FORCE = 0.5 * 1.225 * 1.2 * 12 * 20**2


def righting_moment(heel):
    """Of the box while its sides are walls."""
    return WEIGHT * math.sin(heel) * (GM + BM / 2 * math.tan(heel) ** 2)


def height_of(z, heel):
    """Above the water, of a point on the box's middle line."""
    return (z - 0.5) * math.cos(heel)


def spread(length=20.2, z=1.4, turn_deg=0.0, **keys):
    """Four ropes from the corners to the bank."""
    turn = np.exp(1j * math.radians(turn_deg))
    lines = []
    for x, y in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
        anchor = complex(14.5 * x, 17.2 * y) * turn
        lines.append(
            ROPE
            | {"point": [2.5 * x, 1.2 * y, z], "anchor": [anchor.real, anchor.imag, 2], "length": length}
            | keys
        )
    return lines


def test_the_oc3_spar_has_the_published_tensions_and_stiffness():
    rest = hydro.equilibrium(mooring_lines.oc3_spar())
    for name, (ours, theirs) in mooring_lines.against_moorpy(rest).items():
        assert ours == pytest.approx(theirs, rel=0.005), name


def test_a_mooring_takes_the_pull_of_a_hose_at_its_own_height():
    """The statics once gave no heel here, as the water took the pull at half the draft."""
    mooring = {"stiffness": [2e4, 2e4, 0, 0, 0, 1e5], "point": [0, 0, 1.2]}
    case = hydro.Case(
        **BOX, stability={"hose": {"pull": 1e4, "position": [0, 0, 0.25]}}, motions={"mooring": mooring}
    )
    (heeling,) = hydro.stability(case).heeling
    heel = brentq(lambda heel: righting_moment(heel) - 9500 * math.cos(heel), 0, 0.39)
    assert (abs(heeling.moment), abs(heeling.steady_heel_deg)) == pytest.approx((9500, math.degrees(heel)))


@pytest.mark.parametrize("yaw", [0, 1e5])
@pytest.mark.parametrize("z", [0.0, 0.25, 1.2])
def test_the_wind_acts_at_its_height_above_the_mooring(assess, z, yaw):
    mooring = {"stiffness": [2e4, 2e4, 0, 0, 0, yaw], "point": [0, 0, z]}
    (heeling,) = assess(hydro.Case(**BOX, stability={"wind": WIND}, motions={"mooring": mooring})).heeling

    def surplus(heel):
        return righting_moment(heel) - WIND_FORCE * (0.75 + height_of(0.25, heel) - height_of(z, heel))

    assert abs(heeling.moment) == pytest.approx(WIND_FORCE * abs(1 - z))
    assert abs(heeling.steady_heel_deg) == pytest.approx(
        abs(math.degrees(brentq(surplus, -0.3, 0.3))), rel=1e-6
    )


def test_the_water_takes_what_the_mooring_does_not():
    free = hydro.Case(**BOX, stability={"wind": WIND})
    along_x = free.replace({"motions.mooring": {"stiffness": [2e4, 0, 0, 0, 0, 0], "point": [0, 0, 0]}})
    (expected,), (heeling,) = hydro.stability(free).heeling, hydro.stability(along_x).heeling
    assert (heeling.axis, heeling.steady_heel_deg) == ("roll", pytest.approx(expected.steady_heel_deg))
    assert heeling.area_ratio == pytest.approx(expected.area_ratio, rel=1e-4)


@pytest.mark.slow
def test_a_wind_that_is_only_a_moment_is_warned_of_on_a_mooring():
    with pytest.warns(hydro.HydroWarning, match="its force is not known"):
        hydro.stability(hydro.Case(**BOX, lines=spread(), stability={"wind": {"moment": 500}}))


def test_a_vertical_force_is_a_weight():
    place = [0.7, -0.3, 1.4]
    pushed = hydro.Case(**BOX, forces=[{"point": place, "force": [0, 0, -500 * G]}])
    items = [{"mass": 6000, "position": [0, 0, 0.4]}, {"mass": 500, "position": place}]
    laden = hydro.Case(hull=BOX["hull"], loading={"items": items})
    ours, theirs = hydro.hydrostatics(pushed), hydro.hydrostatics(laden)
    for name in ("draft", "heel_deg", "trim_deg", "gm_transverse", "gm_at_rest", "reserve_buoyancy"):
        assert getattr(ours, name) == pytest.approx(getattr(theirs, name), rel=1e-7), name
    ours, theirs = hydro.righting_lever(pushed), hydro.righting_lever(laden)
    assert (ours.max_gz, ours.area) == pytest.approx((theirs.max_gz, theirs.area), rel=1e-6)


@pytest.mark.parametrize("towards_deg", [0, 70, 170])
def test_a_hull_on_one_rope_swings_until_the_rope_is_in_line_with_the_force(towards_deg):
    along = np.array([math.cos(math.radians(towards_deg)), math.sin(math.radians(towards_deg))])
    rope = {"point": [-2.5, 0, 0.5], "anchor": [-22, 0, 0], "length": 20, "mass_per_length": 0, "diameter": 0}
    force = {"point": [0, 0, 0.5], "force": [*(4000 * along), 0]}
    rest = hydro.equilibrium(hydro.Case(**BOX, lines=[ROPE | rope], forces=[force]))
    hull = rest.positions["hull"]
    assert [hull.x, hull.y] == pytest.approx([-22, 0] + (20.2 + 2.5) * along, abs=1e-5)
    assert (hull.heading_deg, rest.tensions["line 1"], rest.lines["line 1"].share) == pytest.approx(
        (towards_deg, 4000, 0.08), abs=1e-4
    )
    assert rest.stable


@pytest.mark.parametrize(("thrust", "x"), [(400, 0.0), (-2000, 0.0), (400, 0.01)])
def test_a_thrust_that_turns_with_the_hull_comes_to_rest_against_its_rope(thrust, x):
    """The stiffness is unsymmetric here, and its symmetric part is not positive."""
    lines = [
        ROPE | {"name": name, "point": [0, 1.2 * side, 1], "anchor": [0, 21.2 * side, 0.5], "length": 20.1}
        for name, side in (("north", 1), ("south", -1))
    ]
    force = {"point": [x, 0, 1], "force": [0, thrust, 0], "turns_with_hull": True}
    rest = hydro.equilibrium(hydro.Case(**BOX, lines=lines, forces=[force]))
    assert rest.stable
    assert rest.tensions["south"] - rest.tensions["north"] == pytest.approx(thrust, rel=0.01)


def test_turning_the_whole_site_changes_nothing():
    """Off centre, with an oblique force, a thrust and one rope that is shorter."""

    def rest(heading_deg):
        lines = spread(turn_deg=heading_deg)
        lines[0]["length"] = 19.6
        push = 3000 * np.exp(1j * math.radians(25 + heading_deg))
        forces = [
            {"point": [1, 0.5, 2], "force": [push.real, push.imag, -800]},
            {"point": [-1, 0.2, 0], "force": [900, 300, 0], "turns_with_hull": True},
        ]
        body = BOX | {"name": "hull", "heading_deg": heading_deg}
        bodies = {"bodies": [body]} if heading_deg else BOX
        return hydro.equilibrium(hydro.Case(**bodies, lines=lines, forces=forces))

    one, turned = rest(0), rest(115)
    first, second = one.positions["hull"], turned.positions["hull"]
    assert complex(second.x, second.y) == pytest.approx(
        complex(first.x, first.y) * np.exp(1j * math.radians(115))
    )
    assert (second.heel_deg, second.trim_deg, second.heading_deg - 115) == pytest.approx(
        (first.heel_deg, first.trim_deg, first.heading_deg)
    )
    assert abs(first.heading_deg) > 0.1
    assert turned.tensions == pytest.approx(one.tensions, rel=1e-6)
    assert turned.stiffness == pytest.approx(one.stiffness, abs=1e-5 * np.abs(one.stiffness).max())


def test_a_tendon_adds_its_pull_to_the_righting_lever():
    """It is so long and soft that it is a weight at the keel."""
    tendon = {"point": [0, 0, 0], "anchor": [0, 0, -11000.6], "length": 1e4, "axial_stiffness": 1200 * G * 10}
    case = hydro.Case(**BOX, lines=[tendon | {"mass_per_length": 0, "diameter": 0}])
    heel, gm = math.radians(15), 0.3 + 0.8 - 0.4 * 6000 / 7200
    lever = hydro.righting_lever(case, heel_deg=[15])
    assert hydro.hydrostatics(case).draft == pytest.approx(0.6, rel=1e-4)
    assert (lever.gm, lever.gz[0]) == pytest.approx(
        (gm, math.sin(heel) * (gm + 0.4 * math.tan(heel) ** 2)), rel=1e-4
    )


@pytest.mark.parametrize("axis", ["roll", "pitch"])
def test_the_dynamic_lever_is_the_area_under_the_curve_with_lines_and_a_thrust(axis):
    thrust = {"point": [-1, 0.2, 0], "force": [1500, 2500, 400], "turns_with_hull": True}
    case = hydro.Case(**BOX, lines=spread(length=19.9), forces=[thrust])
    curve = hydro.righting_lever(case, heel_deg=np.linspace(0, 20, 81), axis=axis)
    area = simpson(curve.gz * np.cos(np.radians(curve.trim_deg)), x=np.radians(curve.heel_deg))
    assert curve.dynamic_lever[-1] == pytest.approx(area, rel=1e-3)
    free = hydro.righting_lever(hydro.Case(**BOX), heel_deg=[20], axis=axis)
    assert abs(curve.gz[-1] / free.gz[0] - 1) > 0.005


@pytest.mark.slow
def test_a_line_that_the_gust_would_break_fails_the_criteria(assess):
    """Beam ropes, of which one takes the whole wind."""
    ropes = [
        ROPE | {"name": name, "point": [0, 1.2 * side, 0.5], "anchor": [0, 21 * side, 0], "length": 20}
        | {"mass_per_length": 0, "diameter": 0, "breaking_load": 4500}
        for name, side in (("north", 1), ("south", -1))
    ]  # fmt: skip
    criteria = {
        each.name: each
        for each in assess(hydro.Case(**BOX, lines=ropes[:1], stability={"wind": WIND})).criteria
    }
    strength = criteria["Line strength"]
    assert (strength.value, strength.passed) == (pytest.approx(1.5 * WIND_FORCE / 4500, rel=1e-3), False)
    assert strength.situation == "north, wind, in the gust"


def test_the_range_of_stability_ends_where_a_line_breaks(assess):
    """Two level ropes without weight hold the deck's edges. Each edge swings inwards as the hull heels."""
    ropes = [
        ROPE | {"name": name, "point": [0, 1.2 * side, 0.5], "anchor": [0, 1001.2 * side, 0], "length": 1000}
        | {"axial_stiffness": 1e7, "mass_per_length": 0, "diameter": 0, "breaking_load": 400}
        for name, side in (("north", 1), ("south", -1))
    ]  # fmt: skip
    breaks_deg = math.degrees(math.acos(1 - 400 / 1e7 * 1000 / 1.2))
    case = hydro.Case(**BOX, lines=ropes)
    with pytest.warns(hydro.HydroWarning, match="would break at -?15°"):
        lever = hydro.righting_lever(case)
    assert lever.vanishing_angle_deg == pytest.approx(breaks_deg, rel=2e-3)
    assert lever.negative_side.vanishing_angle_deg == pytest.approx(-breaks_deg, rel=2e-3)
    people = {"people": {"count": 4, "position": [0, 1.2, 2.4]}}
    strong = [rope | {"breaking_load": 1e6} for rope in ropes]
    ratios = [
        assess(hydro.Case(**BOX, lines=lines, stability=people)).heeling[0].area_ratio
        for lines in (ropes, strong)
    ]
    assert ratios[0] < ratios[1] / 10


def test_lines_move_the_hull_within_its_sump():
    rope = ROPE | {"point": [2.5, 0, 1], "anchor": [12, 0, 1], "length": 8}
    back = rope | {"point": [-2.5, 0, 1], "anchor": [-12, 0, 1], "length": 11}
    case = hydro.Case(**BOX, lines=[rope, back], water={"depth": 3}, sump={"length": 7, "width": 6})
    with pytest.raises(hydro.InputError, match="touches or crosses a wall"):
        hydro.equilibrium(case)
    assert hydro.equilibrium(case.replace({"sump.length": 9})).positions["hull"].x == pytest.approx(
        1.5, abs=0.05
    )


def test_a_negative_spring_is_taken_while_the_hull_stays_stable():
    def with_spring(roll):
        return hydro.Case(**BOX, motions={"mooring": {"stiffness": [0, 0, 0, roll, 0, 0]}})

    assert hydro.hydrostatics(with_spring(-0.5 * WEIGHT * GM)).gm_transverse == pytest.approx(GM / 2)
    with pytest.raises(hydro.InputError, match=r"mooring.stiffness: its negative stiffness.*in roll"):
        hydro.hydrostatics(with_spring(-1.1 * WEIGHT * GM))


LINE = ROPE | {"name": "north", "point": [2.5, 1.2, 1], "anchor": [20, 8, 2], "length": 21}


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"lines": [LINE | {"length": 12}]}, "'north' cannot reach its anchor"),
        (
            {"lines": [LINE | {"anchor": [20, 8, -4]}], "water": {"depth": 3}},
            "'north' is 4 m deep, under the bottom",
        ),
        (
            {"forces": [{"name": "thrust", "point": [0, 0, 0], "force": [0, 50, 0]}]},
            "nothing holds.*'thrust'",
        ),
        (
            {"forces": [{"name": "lid", "point": [0, 0, 0], "force": [0, 0, -2e5]}]},
            "sinks or falls under the force 'lid'",
        ),
        (
            {
                "forces": [{"name": "side", "point": [0, 0, 0], "force": [0, 50, 0]}],
                "motions": {"mooring": {"stiffness": [1e4, 0, 0, 0, 0, 1e4]}},
            },
            "nothing holds.*'side'",
        ),
        ({"lines": [LINE | {"name": None}] * 1001}, "1001 lines, and the limit is 1000"),
        ({"forces": [{"point": [0, 0, 0], "force": [0, 0, 1]}] * 1001}, "1001 forces, and the limit is 1000"),
        ({"lines": [LINE, LINE]}, "'north' is used twice"),
        ({"lines": [LINE | {"point": [2500, 1200, 1000]}]}, r"lines\[1\].point: reaches"),
        ({"lines": [LINE | {"axial_stiffness": 400}]}, "give EA in newtons"),
        ({"lines": [LINE | {"diameter": 20}]}, r"lines\[1\].diameter"),
        ({"lines": [LINE | {"body": "pump"}]}, "the case has one hull"),
        ({"lines": [LINE], "motions": {"held": ["sway"]}}, "unless its body can move"),
        ({"lines": [LINE], "support": {"type": "fixed"}}, "its body is fixed"),
    ],
)
def test_what_cannot_hold_is_refused_by_its_name(tables, words):
    with pytest.raises(hydro.InputError, match=words):
        hydro.equilibrium(hydro.Case(**BOX, **tables))


def test_the_command_prints_the_tensions(cli, examples):
    shown, result = (cli("hydrostatics", examples / "station.toml", *more) for more in ([], ["--json"]))
    tensions = hydro.equilibrium(hydro.load_case(examples / "station.toml")).tensions
    assert result.json()["equilibrium"]["tensions"] == pytest.approx(tensions)
    assert "Tensions at rest" in shown.out and "of its breaking load" in " ".join(shown.out.split())
