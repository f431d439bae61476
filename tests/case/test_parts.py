"""The parts list as a spreadsheet saves it, and the mass of a tube's wall."""

import math
import warnings
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hydro
from hydro.case.loading import Loading

TABLES = Path(__file__).parents[1] / "data" / "tables"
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
    "units in cells": "name;count;mass;x;y;z\nPump;1 pc;1,8 t;50 cm;0;0,9\nDrum;4x;50kg;-2 m;1;400 mm",
    "line breaks": 'name,count,"mass\n(kg)",x,y,z,note\n"P,\nwet",1,1800,.5,0,.9,"a\nb"\nDrum,4,50,-2,1,.4,',
    "bill of materials": "name;unit;qty;mass (kg/pc);x;y;z\nPump;pcs;1;1800;0.5;0;0.9\nPipe;m;4;50;-2;1;0.4",
    "columns of units": "name;qty;mass;unit;x;y;z;unit\nPump;1;1.8;t;500;0;900;mm\nDrum;4;50;kg;-2;1;0.4;m",
    "total on top": "name,count,mass,x,y,z\nTotal,,2000,,,\nPump,,1800,0.5,0,0.9\nDrum,4,50,-2,1,0.4",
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


@pytest.mark.filterwarnings("error::hydro.HydroWarning")
@pytest.mark.parametrize(
    ("name", "mass"),
    [
        ("subtotal-hull", 2200),
        ("lightship", 1500),
        ("ru-total-mass", 1500),
        ("hash-name-short", 1500),
        ("count-words", 2000),
        ("unit-column", 2000),
    ],
)
def test_ordinary_lists_give_their_true_mass(name, mass):
    assert Loading(items=TABLES / f"{name}.csv").totals().mass == mass


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ((TABLES / "total-zero.csv").read_text(), "line 3: the total mass is not the count times the mass"),
        ("name;mass;unit;x;y;z\nA;1;t;0;0;0\nB;5;kN;0;0;0", "line 3: the unit 'kn' is not known"),
        ("name;mass (kg);unit;x;y;z\nA;1;t;0;0;0", "line 2: the unit 't' differs"),
        ("name;qty;unit;mass;x;y;z\nA;2;t;1;0;0;0", "may be the unit of the count or of another column"),
        ("name;mass (ton);x;y;z\nA;1;0;0;0", "is not known; give it in kg, t, g or lb"),
        ("name;mass kg (t);x;y;z\nA;1;0;0;0", "is not known"),
        ("name;mass;x;y;z\nA;5 m;0;0;0", "'5 m' under 'mass'"),
        ("name;mass;x;y;z\nA;1,800 kg;0;0;0", "'1,800' may be a decimal"),
    ],
)
def test_a_unit_or_a_total_that_is_unclear_is_refused(load, text, cause):
    with pytest.raises(hydro.InputError, match=cause):
        load(text)


FLOATS = "Left;500;0;1;0.2\nRight;500;0;-1;0.2\n"


@pytest.mark.parametrize(
    ("rows", "mass", "notice"),
    [
        (FLOATS + "Deck;1000;0;0;0.9", 2000, r"just above them together: line 4 \('Deck'\)"),
        (FLOATS + "Yhteensä;1000;0;0;0.2", 2000, "just above them together: line 4"),
        ("Hull;1000;0;0;0.2\n" + FLOATS, 2000, "just under them together: line 2"),
        ("Lightship;1000;0;0;0.2\n" + FLOATS, 1000, "line 2 .* total of the parts under it"),
        (FLOATS + "Hull total;1000;0;0;0.4", 1000, "line 4 .* left out. But its position"),
        (FLOATS + "Pump total;700;0;0;1", 1700, "named like totals.*line 4"),
        (FLOATS + "# Old pump;700;0;0;1", 1000, "left out as comments: 4"),
        (FLOATS + "#A frame;700;0;0;1;", 1700, "counted as parts: 4"),
    ],
)
def test_a_row_that_may_be_a_total_or_a_comment_is_named(load, rows, mass, notice):
    with pytest.warns(hydro.HydroWarning, match=notice):
        assert load(f"name;mass;x;y;z;note\n{rows}").loading.totals().mass == mass


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("name;mass;x;y;z;on board\nDrum;50;0;0;1;no", "text under 'on board' is not used"),
        ("name;mass;x;y;z;note\nDrum;50;0;0;1;2 pcs", "numbers under 'note' are not used"),
        ("no.;name;mass;x;y;z\n7;Drum;50;0;0;1", "numbers under 'no.' are not used"),
        ("name;mass;unit;x;y;z\nDrum;50;kN;0;0;1", "text under 'unit' is not used"),
        ("All masses in tonnes\nname;mass;x;y;z\nDrum;50;0;0;1", "line 1 names the unit tonnes"),
        ("name;mass;x;y;z\n# positions in mm\nDrum;50;0;0;1", "line 2 names the unit mm"),
        ("Anchor;20;0;0;1\nname;mass;x;y;z\nDrum;50;0;0;1", "above the header, and are left out: 1"),
    ],
)
def test_a_column_or_a_title_that_is_not_used_is_named(load, text, notice):
    with pytest.warns(hydro.HydroWarning, match=notice):
        assert load(text).loading.totals().mass == 50


@pytest.mark.filterwarnings("error::hydro.HydroWarning")
def test_a_lightship_that_sums_nothing_is_a_part(load):
    assert load("name;mass;x;y;z\nLightship;1500;0;0;0.3\nFuel;200;0;0;1").loading.totals().mass == 1700


@pytest.mark.filterwarnings("ignore::hydro.HydroWarning")
@pytest.mark.parametrize("name", ["Deadweight anchor", "Lightweight deck", "Общая рама", "Pump total"])
def test_equal_parts_with_the_word_of_a_total_in_their_name_all_count(load, name):
    rows = f"{name} 1;500;0;0;0.2\n{name} 2;500;0;0;0.2"
    assert load(f"name;mass;x;y;z\n{rows}").loading.totals().mass == 1000


def test_ditto_marks_do_not_swallow_a_row(load):
    with pytest.warns(hydro.HydroWarning, match="left out: 3 .*, 4"):
        load('name;mass;x;y;z\nDrum;50;0;0;1\n";60;1;0;1\n";70;2;0;1')


@pytest.mark.parametrize("count", [5001, 350_000])
def test_too_long_a_list_is_refused_before_its_end_is_read(load, count):
    faulty_end = "\nb;?;0;0;0" * (count > 20_000)
    with pytest.raises(hydro.InputError, match="more parts than the limit of 5000"):
        load("name;mass;x;y;z" + "\na;1;0;0;0" * count + faulty_end)


@pytest.mark.slow
def test_a_warning_reaches_the_command_line_and_the_report(
    load, barge, cli, tmp_path, without_pictures, without_supplement, without_half_damping
):
    rows = "Left;2000;1;0.5;0.3\nRight;2000;-1;-0.5;0.3\nDeck;4000;0;0;0.35"
    with pytest.warns(hydro.HydroWarning, match="'Deck'"):
        loading = load(f"name;mass;x;y;z\n{rows}").loading
    assert "Warning: " in (error := cli("hydrostatics", tmp_path / "case.toml").err) and "'Deck'" in error
    case = barge.replace({"loading": loading, "solver.cross_check": False, "motions.wave_height": 0.02})
    # A changed item must keep the warning.
    with warnings.catch_warnings(action="ignore"):
        summary = hydro.run(case.replace({"loading.items.1.name": "Port"}), tmp_path / "out", limits=False)
    assert any("'Deck'" in warning for warning in summary["warnings"])
    assert "weigh as much as the rows" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


MASSES = {"kg": 1, "кг": 1, "t": 1000, "tonnes": 1000, "т": 1000, "g": 0.001, "lb": 0.45359237}
LENGTHS = {"m": 1, "м": 1, "cm": 0.01, "mm": 0.001, "мм": 0.001, "ft": 0.3048, "in": 0.0254}
PART = st.tuples(
    st.integers(1, 9), st.integers(1, 5000), *[st.integers(-300, 300).map(lambda cm: cm / 100)] * 3
)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::hydro.HydroWarning")
@settings(derandomize=True, deadline=None, max_examples=200)
@given(
    groups=st.lists(st.lists(PART, min_size=1, max_size=4), min_size=1, max_size=3),
    units=st.tuples(st.sampled_from(list(MASSES)), *[st.sampled_from(list(LENGTHS))] * 3),
    style=st.sampled_from(["{} ({})", "{} [{}]", "{}_{}", "{} in {}", "{}/{}", "row", "cells"]),
    marks=st.sampled_from([";.", ";,", "\t.", "\t,", ",.", "|,"]),
    subtotal=st.sampled_from([None, "Subtotal", "Hull total", "Итого по разделу", "Zwischensumme"]),
    total=st.sampled_from([None, "TOTAL", "Lightship", "Общая масса", "Grand total:"]),
    order=st.permutations(range(6)),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_a_list_reads_back_the_same_however_it_is_written(
    tmp_path_factory, groups, units, style, marks, subtotal, total, order, encoding
):
    delimiter, decimal = marks
    sizes = [MASSES[units[0]], *(LENGTHS[unit] for unit in units[1:])]

    def row(name, count, *values):
        cells = [
            f"{value / size:.9f}".replace(".", decimal) for value, size in zip(values, sizes, strict=True)
        ]
        if style == "cells":
            cells = [f"{cell} {unit}" for cell, unit in zip(cells, units, strict=True)]
        return [name, str(count), *cells]

    def summed(parts):
        table = np.array(parts)
        masses = table[:, 0] * table[:, 1]
        return masses.sum(), *np.average(table[:, 2:], axis=0, weights=masses)

    names = ["mass", "x", "y", "z"]
    rows = [["name", "qty", *(map(style.format, names, units) if "{" in style else names)]]
    if style == "row":
        rows.append(["", "", *units])
    for group in groups:
        rows += [row(f"#{number} pump", *part) for number, part in enumerate(group, 1)]
        if subtotal:
            rows.append(row(subtotal, "", *summed(group)))
    parts = [part for group in groups for part in group]
    if total:
        rows.append(row(total, "", *summed(parts)))
    path = tmp_path_factory.getbasetemp() / "written.csv"
    path.write_text("\n".join(delimiter.join(cells[i] for i in order) for cells in rows), encoding=encoding)
    read = [(item.count, item.mass, *item.position) for item in Loading(items=path).items]
    np.testing.assert_allclose(read, parts, atol=1e-6)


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
