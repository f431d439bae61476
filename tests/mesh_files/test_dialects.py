"""Files as other programs really write them."""

import struct
import sys

import numpy as np
import pytest

import hydro


@pytest.fixture
def wetted(make):
    return make.box(high=(2, 1, 0))[:-1]


@pytest.mark.parametrize("per_line", [3, 12])
@pytest.mark.parametrize("label", ["", " {}", "  panel {}"])
@pytest.mark.parametrize("ending", ["", "   0\n", "0   NPAND\n", "END\n"])
def test_gdf_with_panel_numbers_and_a_closing_line(make, hull_of, statics, wetted, per_line, label, ending):
    lines = make.gdf(wetted, per_line=per_line).splitlines()
    for panel in range(1, 6):
        lines[3 + panel * 12 // per_line] += label.format(panel)
    assert statics(hull_of("\n".join([*lines, ending]), "a.gdf")).volume == pytest.approx(8)


def test_gdf_with_dipole_panels(make, hull_of, wetted):
    with pytest.raises(hydro.InputError, match="1 dipole panels"):
        hull_of(make.gdf(wetted) + "1 NPAND\n" + "0 0 -1\n1 0 -1\n1 0 -2\n0 0 -2\n", "a.gdf").floats()


@pytest.mark.parametrize(
    ("gravity", "unit", "metres", "word"),
    [
        ("32.174", "ft", 0.3048, "feet"),
        ("386.1", "in", 0.0254, "inches"),
        ("9810", "mm", 1e-3, "millimetres"),
    ],
)
def test_gdf_gravity_tells_the_unit(make, hull_of, statics, wetted, gravity, unit, metres, word):
    text = make.gdf(wetted / metres).replace("9.81 ULEN", f"{gravity} ULEN")
    with pytest.raises(hydro.InputError, match=f'in {word}.*hull.unit = "{unit}"'):
        statics(hull_of(text, "a.gdf"))
    assert statics(hull_of(text, "a.gdf", unit=unit)).volume == pytest.approx(8)


def numbered(quads):
    """Points, and faces of which one is divided into triangles."""
    points, index = np.unique(quads.reshape(-1, 3), axis=0, return_inverse=True)
    *faces, (a, b, c, d) = index.reshape(-1, 4).tolist()
    return points.tolist(), [[a, b, c], *faces, [a, c, d]]


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize(
    ("real", "whole"), [("float f", "int i"), ("float64 d", "ushort H"), ("short h", "uint8 B")]
)
def test_binary_ply(make, hull_of, statics, order, real, whole):
    points, faces = numbered(make.box())
    (real, r), (whole, w) = real.split(), whole.split()
    header = ["ply", f"format binary_{'big' if order == '>' else 'little'}_endian 1.0", "comment by hand"]
    header += ["element vertex 8", "property uchar quality", *(f"property {real} {name}" for name in "xyz")]
    header += ["element face 7", f"property list uchar {whole} vertex_indices", "property uchar red"]
    header += ["element edge 1", "property int vertex1", "property int vertex2", "end_header", ""]
    body = [struct.pack(f"{order}B3{r}", 10, *map(int, point)) for point in points]
    body += [struct.pack(f"{order}B{len(face)}{w}B", len(face), *face, 255) for face in faces]
    data = b"".join(["\r\n".join(header).encode(), *body, bytes(8)])
    assert statics(hull_of(data, "a.ply")).volume == pytest.approx(8)


@pytest.mark.parametrize("program", ["Salome", "Diodore"])
def test_other_dat_files(hull_of, statics, wetted, program):
    points, faces = numbered(wetted)
    nodes = [f"{at} {x} {y} {z}" for at, (x, y, z) in enumerate(points, 1)]
    rows = [(at, len(face), " ".join(str(node + 1) for node in face)) for at, face in enumerate(faces, 1)]
    if program == "Salome":
        lines = ["8 7", *nodes, "7 102 1 2", *(f"{at} 20{size} {face}" for at, size, face in rows)]
    else:
        lines = [*nodes, "*RETURN", *(f"{at} {face}" for at, _, face in rows)]
    assert statics(hull_of("\n".join(lines), "a.dat")).volume == pytest.approx(8)


def step_cylinder(radius, height, prefix):
    """An upright cylinder on z = 0, in metres with an SI prefix."""
    return f"""ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1'); FILE_NAME('can','',(''),(''),'','',''); FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));
ENDSEC;
DATA;
#1=APPLICATION_CONTEXT(''); #2=PRODUCT_CONTEXT('',#1,''); #3=PRODUCT('can','can','',(#2));
#4=PRODUCT_DEFINITION_FORMATION('','',#3); #5=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
#6=PRODUCT_DEFINITION('','',#4,#5); #7=PRODUCT_DEFINITION_SHAPE('','',#6);
#8=SHAPE_DEFINITION_REPRESENTATION(#7,#9); #9=ADVANCED_BREP_SHAPE_REPRESENTATION('',(#14),#10);
#10=(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNIT_ASSIGNED_CONTEXT((#11,#12))
REPRESENTATION_CONTEXT('',''));
#11=(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT({prefix},.METRE.));
#12=(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.));
#14=MANIFOLD_SOLID_BREP('',#15); #15=CLOSED_SHELL('',(#60,#61,#62));
#20=DIRECTION('',(0.,0.,1.)); #21=DIRECTION('',(1.,0.,0.));
#22=CARTESIAN_POINT('',(0.,0.,0.)); #23=CARTESIAN_POINT('',(0.,0.,{height:f}));
#24=CARTESIAN_POINT('',({radius:f},0.,0.)); #25=CARTESIAN_POINT('',({radius:f},0.,{height:f}));
#26=AXIS2_PLACEMENT_3D('',#22,#20,#21); #27=AXIS2_PLACEMENT_3D('',#23,#20,#21);
#30=VERTEX_POINT('',#24); #31=VERTEX_POINT('',#25);
#32=CIRCLE('',#26,{radius:f}); #33=CIRCLE('',#27,{radius:f});
#34=EDGE_CURVE('',#30,#30,#32,.T.); #35=EDGE_CURVE('',#31,#31,#33,.T.);
#40=ORIENTED_EDGE('',*,*,#34,.F.); #41=ORIENTED_EDGE('',*,*,#35,.T.);
#42=ORIENTED_EDGE('',*,*,#34,.T.); #43=ORIENTED_EDGE('',*,*,#35,.F.);
#44=EDGE_LOOP('',(#40)); #45=EDGE_LOOP('',(#41)); #46=EDGE_LOOP('',(#42)); #47=EDGE_LOOP('',(#43));
#50=FACE_BOUND('',#44,.T.); #51=FACE_BOUND('',#45,.T.);
#52=FACE_BOUND('',#46,.T.); #53=FACE_BOUND('',#47,.T.);
#54=PLANE('',#26); #55=PLANE('',#27); #56=CYLINDRICAL_SURFACE('',#26,{radius:f});
#60=ADVANCED_FACE('',(#50),#54,.F.); #61=ADVANCED_FACE('',(#51),#55,.T.);
#62=ADVANCED_FACE('',(#52,#53),#56,.T.);
ENDSEC;
END-ISO-10303-21;
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("scale", "prefix", "unit"), [(1, "$", "m"), (1000, ".MILLI.", "m"), (1000, ".MILLI.", "mm")]
)
def test_step_in_its_own_unit(hull_of, statics, capfd, scale, prefix, unit):
    pytest.importorskip("cascadio")
    result = statics(
        hull_of(step_cylinder(1.5 * scale, 2 * scale, prefix), "a.STEP", waterline=0.5, unit=unit)
    )
    assert (result.volume, result.freeboard) == pytest.approx((np.pi * 1.5**2 * 0.5, 1.5), rel=5e-4)
    assert capfd.readouterr().out == ""


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("END-ISO-10303-21;", "", "cut short"),
        ("(#14)", "(#26)", "OpenCASCADE"),
    ],
)
def test_a_damaged_step_file(hull_of, capfd, old, new, cause):
    pytest.importorskip("cascadio")
    with pytest.raises(hydro.InputError, match=cause):
        hull_of(step_cylinder(1, 2, "$").replace(old, new), "a.stp").floats()
    assert capfd.readouterr().out == ""


@pytest.mark.slow
def test_a_fault_that_opencascade_reads_past_is_told(hull_of):
    pytest.importorskip("cascadio")
    with pytest.warns(hydro.HydroWarning, match="OpenCASCADE found faults.*Syntax"):
        hull_of(step_cylinder(1, 2, "$").replace("DATA;", "DATA; (("), "a.stp").floats()


def test_step_names_its_extra(hull_of, monkeypatch):
    monkeypatch.setitem(sys.modules, "cascadio", None)
    with pytest.raises(hydro.InputError, match=r"pontoon-hydro\[step\]"):
        hull_of(step_cylinder(1, 2, "$"), "a.stp").floats()
