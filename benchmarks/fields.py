"""The time and the memory of a wave field are measured for two numbers of points."""

import math
import tempfile
from pathlib import Path

from benchmarks.harness import ROOT, Row, command_cost

_COUNTS = 101, 319  # a square grid of about 10,000 and 100,000 points in the water


def run() -> list[Row]:
    rows, case = [], ROOT / "examples" / "reference.toml"
    with tempfile.TemporaryDirectory() as folder:
        for flag, what in (
            ("--no-velocity", "the elevation"),
            ("--velocity", "the elevation and the velocity"),
        ):
            options = "--omega", 3, "--extent", "-12,12,-12,12", flag, "-o", Path(folder, "field")
            few, many = (command_cost("field", case, *options, "--count", n, repeats=2) for n in _COUNTS)
            time, memory = (math.log10(b / a) for a, b in zip(few, many, strict=True))
            result = (
                f"{few.seconds:.1f} s / {many.seconds:.1f} s, growing as points^{time:.2f}; "
                f"{few.megabytes:.0f} MB / {many.megabytes:.0f} MB, growing as points^{memory:.2f}"
            )
            measure = f"`hydro field` on 10,000 / 100,000 points, one frequency: {what}"
            rows.append(Row(measure, result))
    return rows
