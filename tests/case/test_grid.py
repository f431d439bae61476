"""A grid is the same as its bodies, joints and lines written out."""

import numpy as np
import pytest

import hydro
from hydro.case.case import laid_out
from hydro.case.devices import devices_of
from hydro.coefficients.setup import Setup

FLOAT = {
    "hull": {"type": "box", "length": 2, "width": 2, "height": 0.6},
    "loading": {"mass": 1000, "center_of_gravity": [0, 0, 0.3], "radii_of_gyration": [0.6, 0.6, 0.8]},
}
GRID = {"counts": [3, 2], "spacing": [2.5, 4]}
LINE = {"length": 5.1, "axial_stiffness": 1e5, "mass_per_length": 1, "diameter": 0.01}


def field(grid=GRID, **tables):
    return hydro.Case(bodies=[{"name": "panel", "position": [1, 2], "grid": grid, **FLOAT}], **tables)


def test_the_copies_have_their_names_and_places():
    rest = hydro.equilibrium(field(GRID | {"stagger": 0.4}))
    places = {name: (at.x, at.y) for name, at in rest.positions.items()}
    assert list(places)[:4] == ["panel 1-1", "panel 2-1", "panel 3-1", "panel 1-2"]
    assert places["panel 3-1"] == pytest.approx((6, 2))
    assert places["panel 2-2"] == pytest.approx((4.5, 6))
    assert hydro.hydrostatics(field(), body="panel 3-2").draft == pytest.approx(0.25)


def test_a_joint_to_the_next_is_repeated_between_neighbours():
    hinge = {"type": "hinge", "bodies": ["panel"], "point": [2.25, 2, 0.3], "axis": [0, 1, 0], "to_next": "x"}
    joints = laid_out(field(joints=[hinge])).joints
    assert len(joints) == 4
    assert (joints[-1].name, joints[-1].bodies) == ("hinge 1 2-2", ("panel 2-2", "panel 3-2"))
    assert joints[-1].point == pytest.approx((4.75, 6, 0.3))


def test_each_copy_gets_its_lines_and_a_named_copy_gets_its_own_force():
    lines = [{"point": [0, side, 0], "anchor": [1, 2 + 4 * side, -4], **LINE} for side in (-1, 1)]
    weight = {"body": "panel 2-1", "point": [0, 0, 0.6], "force": [0, 0, -3924]}
    grid = {"counts": [2, 1], "spacing": [10, 10]}
    rest = hydro.equilibrium(field(grid, lines=lines, forces=[weight]))
    alone = hydro.equilibrium(field(None, lines=lines))
    assert rest.tensions["line 2 1-1"] == pytest.approx(alone.tensions["line 2"], rel=1e-6)
    assert rest.positions["panel 1-1"].z - rest.positions["panel 2-1"].z == pytest.approx(0.1, rel=0.02)


def test_the_grid_can_be_changed_by_its_key():
    assert len(laid_out(field().replace({"bodies.1.grid.counts": [4, 4]})).bodies) == 16


BALL = {"type": "ball", "point": [0, 0, 0]}


@pytest.mark.parametrize(
    ("grid", "tables", "message"),
    [
        ({"counts": [30, 30], "spacing": [3, 3]}, {}, "900 bodies, and the limit is 500"),
        (
            {"counts": [10**9, 10**9], "spacing": [3, 3]},
            {"joints": [BALL | {"bodies": ["panel"]}]},
            "limit is 500",
        ),
        (GRID, {"joints": [BALL | {"bodies": ["panel", "panel 1-1"]}]}, "do not lie in the same grid"),
        (GRID, {"joints": [BALL | {"bodies": ["panel 4-1"]}]}, "no body named 'panel 4-1'"),
        (None, {"joints": [BALL | {"bodies": ["panel"], "to_next": "x"}]}, "has no `grid`"),
        (GRID | {"stagger": 0.5}, {"joints": [BALL | {"bodies": ["panel"], "to_next": "y"}]}, "staggered"),
        (GRID, {"simulation": {"body": "panel"}}, "give one copy"),
    ],
)
def test_a_wrong_grid_is_refused(grid, tables, message):
    with pytest.raises(hydro.InputError, match=message):
        field(grid, **tables)


def test_copies_that_overlap_are_named():
    with pytest.raises(hydro.InputError, match="'panel 1-1' and 'panel 2-1' overlap"):
        hydro.equilibrium(field({"counts": [2, 1], "spacing": [1.5, 4]}))


@pytest.mark.slow
def test_a_hinged_row_moves_as_the_same_bodies_written_out():
    tables = {"waves": {"omega": [2.0], "headings_deg": [30]}, "solver": {"tolerance": 0.5}}
    hinge = {"type": "hinge", "point": [2.25, 2, 0.3], "axis": [0, 1, 0]}
    grid = {"counts": [2, 1], "spacing": [2.5, 4]}
    short = field(grid, joints=[hinge | {"bodies": ["panel"], "to_next": "x"}], **tables)
    bodies = [{"name": name, "position": [x, 2], **FLOAT} for name, x in (("a", 1), ("b", 3.5))]
    long = hydro.Case(bodies=bodies, joints=[hinge | {"bodies": ["a", "b"]}], **tables)
    first, second = (hydro.response(hydro.solve(case), case).values for case in (short, long))
    np.testing.assert_allclose(first, second, atol=1e-9)


@pytest.mark.parametrize(("stored", "typed"), [("bou\u00e9e", "boue\u0301e"), ("boue\u0301e", "bou\u00e9e")])
def test_a_copy_is_found_however_the_accents_of_its_name_are_stored(stored, typed):
    case = hydro.Case(
        bodies=[{"name": stored, "grid": {"counts": [2, 1], "spacing": [3, 3]}, **FLOAT}],
        joints=[{"type": "spring", "bodies": [f"{typed} 1-1"], "point": [0, 0, 0], "stiffness": 100}],
        forces=[{"body": f"{typed} 2-1", "point": [0, 0, 0], "force": [0, 0, -10]}],
        solver={"modes": [f"{typed} 2-1__Heave", "surge"]},
    )
    assert (case.joints[0].bodies, case.forces[0].body) == ((f"{stored} 1-1",), f"{stored} 2-1")
    assert np.flatnonzero(Setup.of(case).is_solved).tolist() == [0, 6, 8]
    assert ["heave" in device.bodies[0].held for device, _ in devices_of(case)] == [True, False]
