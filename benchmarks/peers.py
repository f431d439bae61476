"""The reference pontoon, six modes and two headings, by each solver at its best and without a lid.

`python -m benchmarks.peers SOLVER RESOLUTION DEPTH COUNT` solves in a process of its own and prints the
seconds of the solve, the peak memory (MB) and the last heave added mass (kg).
"""

import math
import os
import resource
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from hydro.case.hulls.tubes import Tubes
from hydro.geometry.mesh import Mesh
from hydro.geometry.panels import Panels
from hydro.geometry.pose import Pose

HEADINGS = np.radians([90.0, 180.0])


def reference_panels(resolution: int) -> Panels:
    hull = Tubes(count=3, radius=0.4, length=5.1, span=1.8)
    return replace(hull.panels(Pose(0.443037), resolution, math.inf), lid=Mesh())


def fast_engine(panels: Panels, depth: float):
    from hydro.bem.fast.engine import FastEngine
    from hydro.bem.problem import Problem
    from hydro.case.environment import Water

    return FastEngine(Problem(panels, Water(depth=depth), HEADINGS, np.zeros(3)))


def by_hydro(panels: Panels, depth: float, omega: list[float]) -> float:
    return fast_engine(panels, depth).solve(omega)[-1].radiation[2, 2].real


def by_capytaine(panels: Panels, depth: float, omega: list[float]) -> float:
    """Stock: its default Green function, the direct method and both planes of symmetry."""
    from hydro.bem.stock_capytaine import capytaine, stock_body

    body, solver = stock_body(panels), capytaine.BEMSolver(method="direct")
    for frequency in omega:
        common = {"body": body, "omega": frequency, "water_depth": depth}
        problems = [capytaine.RadiationProblem(radiating_dof=dof, **common) for dof in body.dofs]
        problems += [capytaine.DiffractionProblem(wave_direction=one, **common) for one in HEADINGS]
        results = [solver.solve(one, keep_details=False, _check_wavelength=False) for one in problems]
    return results[2].added_mass["Heave"]


def by_hams(panels: Panels, depth: float, omega: list[float]) -> float:
    """HAMS takes one plane of symmetry."""
    from pyhams import pyhams

    half = panels.unfolded(y=False).hull.welded()
    with tempfile.TemporaryDirectory() as folder:
        pyhams.create_hams_dirs(folder)
        pyhams.write_hydrostatic_file(folder, mass=np.eye(6))
        pyhams.write_control_file(
            folder,
            waterDepth=1.0 if math.isinf(depth) else -depth,  # pyhams turns the sign; negative is deep
            incFLim=0,
            numFreqs=len(omega),
            freqList=omega,
            numHeadings=2,
            headingList=np.degrees(HEADINGS),
            numThreads=os.cpu_count(),
        )
        Path(folder, "Input", "HullMesh.pnl").write_text(_hams_mesh(half))
        pyhams.run_hams(folder)
        return 1000 * pyhams.read_wamit1(next(Path(folder, "Output").glob("Wamit_format/*.1")))[0][2, 2, -1]


def _hams_mesh(half: Mesh) -> str:
    nodes = [f"{index} {x:.9f} {y:.9f} {z:.9f}" for index, (x, y, z) in enumerate(half.vertices, 1)]
    corners = [list(dict.fromkeys(face)) for face in (half.faces + 1).tolist()]
    faces = [" ".join(map(str, [index, len(face), *face])) for index, face in enumerate(corners, 1)]
    sizes = f"{len(faces)} {len(nodes)} 0 1"
    return "\n".join(
        ["Hull", "", "Sizes", sizes, "", "Nodes", *nodes, "End", "", "Panels", *faces, "End", ""]
    )


SOLVERS = {"hydro": by_hydro, "capytaine": by_capytaine, "hams": by_hams}

if __name__ == "__main__":
    name, resolution, depth, count = sys.argv[1:]
    if int(count) < 10:
        SOLVERS[name](reference_panels(1), float(depth), [2.0])  # loads code and tables outside the timing
    mesh, start = reference_panels(int(resolution)), time.perf_counter()
    heave = SOLVERS[name](mesh, float(depth), np.linspace(4.5, 0.5, int(count))[::-1].tolist())
    print(
        "\nresult",
        time.perf_counter() - start,
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3,
        heave,
    )
