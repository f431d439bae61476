"""OBJ files. meshio fails on normals, textures and indices that count backwards."""

import re
from collections import defaultdict

from hydro.core.files import decode_leniently
from hydro.geometry.mesh import Mesh
from hydro.mesh_files.cells import polygon_mesh
from hydro.mesh_files.numbers import content_lines, number_rows, unexpected


def read_obj(data: bytes) -> Mesh:
    vertices, faces = [], defaultdict(list)
    for number, line in content_lines(decode_leniently(data).replace("\\\n", " ")):
        key, *words = line.split() or [""]
        if key == "v":
            # A weight or a colour may follow; three decimal commas would also make six numbers.
            vertices.append((number, " ".join(words[:3])))
        elif key == "f":
            indices = [word.partition("/")[0] for word in words]
            if len(indices) < 3 or not all(re.fullmatch(r"-?[1-9][0-9]{0,9}", index) for index in indices):
                raise unexpected((number, line), "the numbers of three or more vertices, counted from 1")
            faces[len(indices)].append([i + len(vertices) if i < 0 else i - 1 for i in map(int, indices)])
    points = number_rows(vertices, 3, "the x, y and z of a vertex")
    return polygon_mesh(points, [faces[size] for size in sorted(faces)])
