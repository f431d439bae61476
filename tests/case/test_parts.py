"""The parts list as a spreadsheet saves it, and the mass of a tube's wall."""

import math

import numpy as np
import pytest

import hydro
from hydro.case.loading import Loading

CASE = 'hull = { type = "box", length = 6, width = 3, height = 1 }\nloading.items = "lists/parts.csv"\n'
# 1800 kg at (0.5, 0, 0.9) and 4 × 50 kg at (-2, 1, 0.4), saved in many ways.
FORMS = {
    "plain": "name,count,mass,x,y,z\nPump,,1800,0.5,0,0.9\nDrum,4,50,-2,1,0.4",
    "spreadsheet": "Weights, rev. B;;;;;\n;;;;;\nQty;Part;Weight, kg;X [mm];Y [mm];Z [mm];Note\n"
    "1;Pump;1 800;500;0;900;\n;;;;;;\n4;Drum;50,0;−2000;1000;400;full\n5;Total;2000;250;100;850;",
    "russian": "Наименование;Кол-во;Масса, т;Х, м;У, м;Z, м\nНасос;1;1,8;0,5;0;0,9\nБочка;4;0,05;-2;1;0,4\n"
    "Итого;;2;;;",
    "units below": "Item\tqty\tmass\tLCG\tTCG\tVCG\n\t\t(kg)\t(cm)\t(cm)\t(cm)\nPump\t1\t1800\t50\t0\t90\n"
    "Drum\t4\t50\t-200\t100\t40",
    "totals only": 'name,count,total_mass_kg,x_m,y_m,z_m\n"Pump, wet",1,1800,.5,0,.9\nDrum,4,200,-2,1,.4',
}


@pytest.fixture
def load(tmp_path):
    def run(text, encoding="utf-8"):
        (tmp_path / "lists").mkdir(exist_ok=True)
        (tmp_path / "lists" / "parts.csv").write_bytes(text.replace("\n", "\r\n").encode(encoding))
        (tmp_path / "case.toml").write_text(CASE)
        return hydro.load_case(tmp_path / "case.toml")

    return run


@pytest.mark.filterwarnings("error::hydro.HydroWarning")
@pytest.mark.parametrize(
    ("form", "encoding"),
    [*((form, "utf-8-sig") for form in FORMS), ("russian", "cp1251"), ("plain", "utf-16")],
)
def test_every_way_of_saving_gives_the_same_weight(load, form, encoding):
    totals = load(FORMS[form], encoding).loading.totals()
    assert (totals.mass, *totals.center_of_gravity) == pytest.approx((2000, 0.25, 0.1, 0.85))


def test_shapes_have_their_columns_and_a_part_can_be_changed(load):
    case = load(
        "name;mass;x;y;z;shape;size x;size y;size z;diameter (mm);length;axis;wall thickness (mm);closed\n"
        "Deck;300;0;0;1;Box;6;3;;;;;;\nPipe;;0;0;2;tube;;;;200;2;Z;10;no"
    )
    deck, pipe = case.loading.items
    assert (deck.size, pipe.radius, pipe.axis) == ((6, 3, 0), 0.1, "z")
    steel = 7850 * math.pi * (0.1**2 - 0.09**2) * 2
    assert case.replace({"loading.items.1.mass": 400}).loading.totals().mass == pytest.approx(400 + steel)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("Pump;1800;0;;1", "line 2: y is blank"),
        ("Pump;;0;0;1", "line 2: mass: is missing"),
        ("Pump;-5;0;0;1", "line 2: mass: is -5"),
        ("Pump;18OO;0;0;1", "line 2: '18OO' under 'mass'"),
        ("Pump;1,800;0;0;1", "'1,800' may be a decimal or a number of thousands"),
        ("Pump;1.800;0;0;0,9", "'1.800' may be a decimal"),
        ("Pump;1800;0;0;1;5", "line 2 has more cells"),
        ("Pump;1800;0;0;1\nTotal;2500;0;0;1", "line 3: 'Total' is not the sum"),
        ("", "lists no parts"),
    ],
)
def test_a_faulty_row_is_refused_with_its_line(load, rows, cause):
    with pytest.raises(hydro.InputError, match=f"parts.csv.*{cause}"):
        load(f"name;mass;x;y;z\n{rows}")


@pytest.mark.parametrize(
    ("header", "cause"),
    [
        ("name,weight (kN),x,y,z", "the unit of 'weight \\(kn\\)' is not known"),
        ("mass,weight,x,y,z", "could each be meant"),
        ("name,mass,x,y,height", "no header names"),
    ],
)
def test_an_unclear_header_is_refused(load, header, cause):
    with pytest.raises(hydro.InputError, match=cause):
        load(f"{header}\n1,1800,0,0,1")


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("name,stueck,mass,x,y,z\nDrum,4,50,0,0,1", "numbers under 'stueck' are not used"),
        ("name,mass,x,y,z\nWinch,,,,\nDrum,50,0,0,1", "left out: 2"),
        ("name,mass (kg),x,y,z\n,kg,m,m,m\nDrum,20,0,0,1\nLid,30,0,0,1\n,50,0,0,1", "line 5 has no name"),
    ],
)
def test_nothing_is_left_out_in_silence(load, text, notice):
    with pytest.warns(hydro.HydroWarning, match=notice):
        assert load(text).loading.totals().mass == 50


def tube(**keys):
    return {"shape": "tube", "position": [0, 0, 0.4], "diameter": 0.8, "length": 5.1} | keys


def test_an_open_tube_has_the_handbooks_mass_and_inertia():
    totals = Loading(items=[tube(wall_thickness=0.008, axis="y")]).totals()
    squares = 0.4**2 + 0.392**2
    assert totals.mass == pytest.approx(7850 * math.pi * 0.792 * 0.008 * 5.1)
    across = totals.mass * (3 * squares + 5.1**2) / 12
    np.testing.assert_allclose(
        totals.inertia, np.diag([across, totals.mass * squares / 2, across]), atol=1e-9
    )


def test_a_closed_tube_is_its_wall_and_two_plates():
    plate = {"shape": "cylinder", "radius": 0.38, "length": 0.02, "mass": 950 * math.pi * 0.38**2 * 0.02}
    plates = plate | {"positions": [[-2.54, 0, 0.4], [2.54, 0, 0.4]]}
    apart = Loading(items=[tube(wall_thickness=0.02, density=950), plates]).totals()
    whole = Loading(items=[tube(wall_thickness=0.02, density=950, closed=True)]).totals()
    assert whole.mass == pytest.approx(apart.mass)
    np.testing.assert_allclose(whole.inertia, apart.inertia, atol=1e-9)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"wall_thickness": 8}, "not millimetres"),
        ({"wall_thickness": 0.008, "density": 7.85}, "density: is 7.85"),
        ({"wall_thickness": 0.008, "shape": "cylinder"}, "belongs to a tube"),
        ({"wall_thickness": 0.008, "mass": 9, "density": 950}, "density: is not used"),
        ({"mass": 9, "closed": True}, "wall_thickness: is missing"),
    ],
)
def test_a_wall_that_cannot_be_meant_is_refused(keys, cause):
    with pytest.raises(hydro.InputError, match=cause):
        Loading(items=[tube(**keys)])
