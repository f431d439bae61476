"""The reference pontoon, six modes and two headings, by each solver at its best and without a lid.

Each gives A + iB/ω of each mode on itself, shape (frequency, mode).

`python -m benchmarks.peers SOLVER RESOLUTION DEPTH COUNT` solves in a process of its own and prints the
seconds of the solve and the last heave added mass (kg).
"""

import math
import os
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.harness import measured
from hydro.case.hulls.tubes import Tubes
from hydro.geometry.mesh import Mesh
from hydro.geometry.panels import Panels
from hydro.geometry.pose import Pose

HEADINGS = np.radians([90.0, 180.0])
HULL, DRAFT = Tubes(count=3, radius=0.4, length=5.1, span=1.8), 0.443037


class Timing(NamedTuple):
    seconds: float
    megabytes: float
    heave: float


def in_own_process(solver: str, resolution: int, depth: float, count: int) -> Timing:
    printed, cost = measured("benchmarks.peers", solver, resolution, depth, count)
    seconds, heave = map(float, printed.rpartition("result ")[2].splitlines()[0].split())
    return Timing(seconds, cost.megabytes, heave)


def reference_panels(resolution: int) -> Panels:
    return replace(HULL.panels(Pose(DRAFT), resolution, math.inf), lid=Mesh())


def fast_engine(panels: Panels, depth: float):
    from hydro.bem.fast.engine import FastEngine
    from hydro.bem.problem import Problem
    from hydro.case.environment import Water

    return FastEngine(Problem(panels, Water(depth=depth), HEADINGS, np.zeros(3)))


def by_hydro(panels: Panels, depth: float, omega: list[float]) -> np.ndarray:
    solutions = fast_engine(replace(panels, lid=Mesh()), depth).solve(omega)
    return np.array([each.radiation.diagonal() for each in solutions])


def by_capytaine(panels: Panels, depth: float, omega: list[float]) -> np.ndarray:
    """Stock: its default Green function, the direct method and both planes of symmetry."""
    from hydro.bem.stock_capytaine import capytaine, stock_body

    body, solver, rows = stock_body(panels), capytaine.BEMSolver(method="direct"), []
    for frequency in omega:
        common = {"body": body, "omega": frequency, "water_depth": depth}
        problems = [capytaine.RadiationProblem(radiating_dof=dof, **common) for dof in body.dofs]
        problems += [capytaine.DiffractionProblem(wave_direction=one, **common) for one in HEADINGS]
        results = [solver.solve(one, keep_details=False, _check_wavelength=False) for one in problems]
        rows.append([each.forces[dof] / frequency**2 for each, dof in zip(results, body.dofs, strict=False)])
    return np.array(rows)


def by_hams(panels: Panels, depth: float, omega: list[float]) -> np.ndarray:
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
        mass, damping, _ = pyhams.read_wamit1(next(Path(folder, "Output").glob("Wamit_format/*.1")))
        return 1000 * (mass + 1j * damping).diagonal()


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
    heave = SOLVERS[name](mesh, float(depth), np.linspace(4.5, 0.5, int(count))[::-1].tolist())[-1, 2].real
    print("\nresult", time.perf_counter() - start, heave)
