"""Weights that the case does not state: a tank's liquid, and the plates of the hull."""

import math
import pickle

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

import hydro
from hydro.api.analysis import _reassembled
from hydro.safety.limits import Reloaded

BOX = {"type": "box", "length": 5, "width": 2.5, "height": 0.8}
SLURRY = {"name": "Slurry", "size": [1.25, 1, 1.1], "fill": 0.9, "density": 1300}
TUBES = {"type": "tubes", "count": 2, "diameter": 1.016, "length": 7, "span": 2.8}
STEEL = {"name": "Floats", "shape": "hull", "wall_thickness": 0.006}
REST = {"name": "All else", "mass": 4000, "position": [0, 0, 1.4], "shape": "box", "size": [5, 3, 1]}


def with_tank(**tank):
    loading = {"mass": 4000, "center_of_gravity": [0, 0, 0.7], "radii_of_gyration": [0.8, 1.4, 1.5]}
    return hydro.Case(hull=BOX, loading=loading | {"tanks": [SLURRY | tank]})


def steel_of(hull, **item):
    return hydro.Case(hull=hull, loading={"items": [STEEL | item]}).loading.totals()


def tubes_mass(length):
    return 2 * 7850 * math.pi * (0.508**2 * length - 0.502**2 * (length - 0.012))


@pytest.mark.parametrize("command", ["hydrostatics", "stability"])
def test_a_tank_without_a_position_weighs_nothing_and_the_output_says_so(command, cli, tmp_path):
    path = tmp_path / "tank.toml"
    path.write_text(
        'hull = { type = "box", length = 5, width = 2.5, height = 0.8 }\n[loading]\nmass = 4000\n'
        'center_of_gravity = [0, 0, 0.7]\ntanks = [{ name = "Slurry", size = [1.25, 1, 1.1], fill = 0.9, '
        "density = 1300 }]"
    )
    assert hydro.hydrostatics(hydro.load_case(path)).mass == 4000
    assert "'Slurry' (1609 kg) is not added to the mass" in " ".join(cli(command, path).out.split())


def test_a_tank_with_a_position_carries_its_liquid_on_its_floor():
    result = hydro.hydrostatics(with_tank(position=[0, 0, 1.35]))
    liquid, height = 1300 * 1.25 * 0.99, 0.8 + 0.99 / 2
    mass = 4000 + liquid
    kg, draft = (4000 * 0.7 + liquid * height) / mass, mass / 12500
    assert (result.mass, result.center_of_gravity[2]) == approx((mass, kg))
    assert result.gm_transverse == approx(draft / 2 + 2.5**2 / 12 / draft - kg - 1300 * 1.25 / 12 / mass)
    apart = 4000 * liquid / mass * (height - 0.7) ** 2
    assert result.inertia[0, 0] == approx(4000 * 0.8**2 + liquid * (1 + 0.99**2) / 12 + apart)
    assert result.inertia[2, 2] == approx(4000 * 1.5**2 + liquid * (1 + 1.25**2) / 12)
    assert result.tanks_without_weight == {}


def test_an_empty_tank_adds_nothing_and_a_full_one_may_outweigh_the_rest():
    assert hydro.hydrostatics(with_tank(position=[1, 1, 1], fill=0)).mass == 4000
    full = hydro.hydrostatics(with_tank(position=[0, 0, 0.4], size=[4, 2, 0.5], fill=1))
    assert (full.mass, full.free_surface_transverse) == approx((9200, 0))


def test_the_plates_of_a_box_are_the_box_less_its_hollow():
    def solid(length, width, height):
        squares = np.square([length, width, height])
        return 950 * length * width * height * np.array([1, *(squares.sum() - squares) / 12])

    totals = steel_of(BOX, wall_thickness=0.04, density=950)
    assert [totals.mass, *totals.inertia.diagonal()] == approx(solid(5, 2.5, 0.8) - solid(4.92, 2.42, 0.72))
    assert totals.center_of_gravity.tolist() == [0, 0, 0.4]


def test_the_plates_of_round_hulls_and_their_bulkheads():
    assert steel_of(TUBES).mass == approx(tubes_mass(7), rel=1e-4)
    plate = 7850 * 0.006 * math.pi * 0.508**2
    assert steel_of(TUBES | {"compartments": 3}).mass == approx(tubes_mass(7) + 4 * plate, rel=1e-4)
    ball = steel_of({"type": "sphere", "radius": 1}, wall_thickness=0.05)
    assert ball.mass == approx(7850 * 4 / 3 * math.pi * (1 - 0.95**3), rel=1e-3)
    assert ball.inertia[0, 0] == approx(7850 * 8 / 15 * math.pi * (1 - 0.95**5), rel=1e-3)
    frame = steel_of({"type": "frame", "radius": 0.508, "length": 5, "width": 4})
    assert frame.mass == approx(7850 * math.pi * (0.508**2 - 0.502**2) * 18 + 4 * 2**0.5 * plate, rel=1e-3)


def test_an_oblique_tube_has_its_product_of_inertia():
    def tube(heading_deg):
        tubes = [{"radius": 0.4, "length": 5, "center": [1, 2, 0.4], "heading_deg": heading_deg}]
        return steel_of({"type": "free_tubes", "tubes": tubes})

    along, across, _ = tube(0).inertia.diagonal()
    assert tube(45).inertia[0, 1] == approx((along - across) / 2)
    assert tube(45).center_of_gravity == approx([1, 2, 0.4])


@pytest.mark.parametrize("length", [6, 9])
def test_the_steel_follows_a_changed_hull(length):
    case = hydro.Case(hull=TUBES, loading={"items": [STEEL, REST]})
    mass = approx(4000 + tubes_mass(length), rel=1e-4)
    assert hydro.hydrostatics(pickle.loads(pickle.dumps(case.replace({"hull.length": length})))).mass == mass
    longer = case.hull.model_copy(update={"length": length})
    assert _reassembled(case, "", longer, Reloaded.of(case.loading, rise=0.1)).bodies[0].mass == mass
    several = hydro.Case(bodies=[{"name": "a", "hull": TUBES, "loading": case.loading}])
    assert hydro.hydrostatics(several.replace({"bodies.1.hull.length": length}), body="a").mass == mass


@pytest.mark.slow
def test_a_sweep_gives_longer_tubes_more_steel(tmp_path):
    case = hydro.Case(hull=TUBES, loading={"items": [STEEL, REST]})
    designs = hydro.sweep(case, {"hull.length": [6, 9]}, tmp_path / "s.nc", workers=1, statics_only=True)
    assert designs["mass"].values == approx([4000 + tubes_mass(6), 4000 + tubes_mass(9)], rel=1e-4)


def test_a_parts_list_may_name_the_hull(tmp_path):
    path = tmp_path / "parts.csv"
    path.write_text("name,mass,x,y,z,shape,wall thickness (mm)\nFloats,,,,,hull,6\nPump,900,0,0,1.4,,\n")
    case = hydro.Case(hull=TUBES, loading={"items": path})
    assert case.loading.totals().mass == approx(900 + tubes_mass(7), rel=1e-4)


@pytest.mark.parametrize(
    ("item", "message"),
    [
        ({"wall_thickness": 6}, "metres, not millimetres"),
        ({"wall_thickness": None}, "wall_thickness: is missing"),
        ({"mass": 500}, "mass: follows from the hull"),
        ({"position": [0, 0, 1]}, "position: follows from the hull"),
    ],
)
def test_plates_that_make_no_sense_are_refused(item, message):
    with pytest.raises(hydro.InputError, match=message):
        steel_of(TUBES, **item)


def test_the_lightest_hull_carries_its_own_steel():
    """The least length keeps 30 % of reserve, with the steel of that length."""
    rest = {"mass": 4000, "position": [0, 0, 0.6]}
    case = hydro.Case(hull=TUBES, loading={"items": [STEEL, rest]})
    least = brentq(
        lambda length: 2000 * math.pi * 0.508**2 * length - 1.3 * (4000 + tubes_mass(length)), 3, 9
    )
    lengths = [round(least + step, 2) for step in (-0.2, -0.02, 0.02, 0.2)]
    lightest = hydro.lightest_hull(case, choices={"hull.length": lengths})
    assert lightest.mass == approx(4000 + tubes_mass(lengths[2]), rel=1e-4)
