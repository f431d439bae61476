"""Many equilibria and simulations of the reference pontoon, side by side with release 4a65f6c."""

import shutil
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.harness import ROOT, Row, command_cost, measured, unpacked

RELEASE = "4a65f6c"
JOBS = {
    "equilibria": "1,000 equilibria, each listed by another centre of gravity",
    "minutes": "256 simulated minutes in different regular waves, on all cores",
    "drag": "The linearisation of quadratic damping, at 600 frequencies and 24 headings",
}
OFF_CENTRE = """
hull = { type = "tubes", count = 3, radius = 0.4, length = 5.1, span = 1.8, compartments = 8 }
loading = { mass = 4371.07, center_of_gravity = [0.15, 0.05, 0.7] }

[stability]
survive_flooding = true
people = { count = 2, position = [1.0, -0.8, 1.8] }
hose = { pull = 500, mass = 40, position = [-0.6, -0.9, 1.15] }
wind = { speed = 20, area = 4, height = 0.55 }
"""


def speed_ratio(ours: float, theirs: float) -> str:
    return f"{theirs / ours:.3g}× the release's speed ({ours:.3g} s against {theirs:.3g} s)"


def run() -> list[Row]:
    rows = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        release = unpacked(RELEASE, folder)
        shutil.copy(ROOT / "benchmarks" / "mechanics_jobs.py", release)
        for job, measure in JOBS.items():
            ours = float(measured("benchmarks.mechanics_jobs", job, folder / "ours.npy")[0])
            theirs = float(measured("mechanics_jobs", job, folder / "theirs.npy", package=release)[0])
            new, old = np.load(folder / "ours.npy"), np.load(folder / "theirs.npy")
            difference = np.abs(new - old).max() / np.abs(old).max()
            rows.append(
                Row(
                    measure,
                    f"{speed_ratio(ours, theirs)}; the results differ by {difference:.0e} of the largest",
                )
            )
        (folder / "case.toml").write_text(OFF_CENTRE)
        example = ROOT / "examples" / "pontoon.toml"
        for package in (ROOT, release):  # so that neither side is timed while it compiles
            command_cost("stability", example, repeats=1, package=package)
        commands = {
            "`hydro stability`, off centre, with 8 compartments in each tube": (
                2,
                "stability",
                folder / "case.toml",
            ),
            "`hydro hydrostatics examples/pontoon.toml`": (3, "hydrostatics", example),
        }
        for measure, (repeats, *arguments) in commands.items():
            costs = [
                command_cost(*arguments, repeats=repeats, package=package) for package in (ROOT, release)
            ]
            rows.append(Row(measure, speed_ratio(costs[0].seconds, costs[1].seconds)))
    return rows
