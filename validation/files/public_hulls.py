"""Every hull file of several public projects, read, floated and panelled."""

import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import hydro
from hydro.core.errors import quietly
from hydro.core.wording import listed
from hydro.mesh_files.read import PANEL_CODES, read_mesh
from validation.common import not_rerun, public_projects, table

TITLE = "Public hull files"
PROJECTS = ("BEMRosetta", "capytaine", "HAMS", "meshmagick", "MSS", "Nemoh", "WEC-Sim")
OWN_PANELS, NEW_PANELS = 0.005, 0.03  # by how much their volume may differ from that of the statics
_SUFFIXES = (".gdf", ".pnl", ".mar", ".stl", ".obj", ".ply", ".msh")
_NEMOH_MESH = re.compile(rb"\s*2\s+[01]\s*\n\s*1\s")  # most .dat files hold results
PASSES = "Passes"
_ADVICE = {
    "mirror": (r'mirror = "(\w+)"', "Holds a part of a hull, and passes with the message's `mirror`"),
    "unit": (r'hull.unit .* such as "(\w+)"', "Is not in metres, and passes with the message's `unit`"),
}
_REFUSALS = {
    "high-order": "Refused: a high-order GDF file, which holds no panels",
    "no volume": "Refused: a flat lid, which is no hull",
    "close the holes": "Refused: the wetted surface has holes, or its parts overlap",
}


def hull_files(folder: Path) -> Iterator[Path]:
    """Copies of a file count once."""
    seen = set()
    for path in sorted(path for name in PROJECTS for path in (folder / name).rglob("*.*") if path.is_file()):
        suffix = path.suffix.lower()
        is_candidate = suffix in (*_SUFFIXES, ".dat") and path.stat().st_size < 4 * 2**20
        if is_candidate and (content := path.read_bytes()) not in seen:
            seen.add(content)
            if suffix != ".dat" or _NEMOH_MESH.match(content):
                yield path


def _waterline(path: Path) -> float:
    heights = read_mesh(path).vertices[:, 2]
    if path.suffix.lower() in PANEL_CODES and heights.min() < 0:
        return 0.0
    return float(heights.min() + heights.max()) / 2


def floated(path: Path, **keys: str) -> tuple[hydro.Case, dict[str, str]]:
    """A file's case, and the keys that the messages asked for. Raises InputError if it is refused."""
    try:
        case = hydro.Case(
            hull={"type": "mesh", "path": path, "waterline": _waterline(path), "up": "z", **keys}
        )
        hydro.hydrostatics(case)
    except hydro.InputError as error:
        for key, (pattern, _) in _ADVICE.items():
            if key not in keys and (advised := re.search(pattern, str(error))):
                return floated(path, **keys, **{key: advised[1]})
        raise
    return case, keys


def refusal(error: hydro.InputError) -> str:
    return next((text for words, text in _REFUSALS.items() if words in str(error)), "Refused otherwise")


def outcome(path: Path) -> str:
    try:
        case, keys = floated(path)
        volume = hydro.hydrostatics(case).volume
        own, new = (
            hydro.panel_mesh(case.replace({"solver.refine": refine, "waves.omega": [0.1]}), resolution=8)
            for refine in (False, True)
        )
    except hydro.InputError as error:
        return refusal(error)
    for panels, allowed in ((own, OWN_PANELS), (new, NEW_PANELS)):
        if abs(panels.unfolded().hull.volume / volume - 1) > allowed:
            return "**The volumes differ**"
    return _ADVICE[next(iter(keys))][1] if keys else PASSES


def section() -> str:
    if not (folder := public_projects()):
        return not_rerun("public_hulls", TITLE, because="HYDRO_PUBLIC_PROJECTS is not set")
    with quietly():
        outcomes = {path: outcome(path) for path in hull_files(folder)}
    for path, found in outcomes.items():
        if found != PASSES:
            print(f"{path}: {found}", file=sys.stderr)
    return f"""## {TITLE}

These are all {len(outcomes)} different GDF, HAMS, NEMOH, STL, OBJ, PLY and Gmsh files under 4 MB in the
repositories of {listed(list(PROJECTS))}.
A file passes if hydro gets three things from it: the statics, the file's own panels, and new panels. The
volume of its own panels must agree with the statics within {100 * OWN_PANELS:g} %, and that of the new panels
within {100 * NEW_PANELS:g} %. The files are not solved.

{table(["Outcome", "Files"], Counter(outcomes.values()).most_common())}

The waterline is at z = 0 in the files of panel codes, and at half the height in the others. Many of these
files were at hand while the repairs were written, so new files may fail more often.
"""
