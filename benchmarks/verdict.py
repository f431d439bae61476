"""`hydro run` on the example of release 4a65f6c, side by side with that release."""

import os
import subprocess
import tempfile
from pathlib import Path
from unittest.mock import patch

from benchmarks.harness import ROOT, Row, command_cost, unpacked
from benchmarks.mechanics import RELEASE, speed_ratio


def run() -> list[Row]:
    rows = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        release, example = unpacked(RELEASE, folder), folder / "pontoon.toml"
        shown = ["git", "show", f"{RELEASE}:examples/pontoon.toml"]
        example.write_bytes(subprocess.run(shown, cwd=ROOT, check=True, capture_output=True).stdout)
        quick = ("run", example, "-o", folder / "results", "--no-limits")
        with patch.dict(os.environ, NUMBA_CACHE_DIR=str(folder / "compiled")):
            first = command_cost(*quick, repeats=1)
            small = ROOT / "tests" / "data" / "cases_v1" / "box.toml"  # so that the release has compiled too
            command_cost("run", small, *quick[2:], repeats=1, package=release)
            for measure, arguments in {"With the limits": quick[:-1], "With `--no-limits`": quick}.items():
                ours, theirs = (command_cost(*arguments, repeats=1, package=each) for each in (ROOT, release))
                rows.append(Row(measure, speed_ratio(ours.seconds, theirs.seconds)))
                rows.append(
                    Row("Its peak memory", f"{ours.megabytes:.0f} MB against {theirs.megabytes:.0f} MB")
                )
    return [*rows, Row("The first run after an installation, with `--no-limits`", f"{first.seconds:.0f} s")]
