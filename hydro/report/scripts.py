"""The scripts of the report: plotly.js, the scene that it draws, and the policy that lets only those run."""

import base64
import gzip
import hashlib
import json
import math
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np

from hydro.core.arrays import Complexes, Floats, Integers
from hydro.figures.scene import Scene
from hydro.geometry.mesh import Mesh

_DIGITS = 4  # of the scene's size, and of the largest pressure


@dataclass(frozen=True)
class Scripts:
    """The scripts of one page.

    own: the page's code. library, scene: gzip in base64, or empty. allowed: the sources of its policy.
    """

    own: str
    library: str
    scene: str
    allowed: str


def scripts_for(scene: Scene | None) -> Scripts:
    own = files("hydro.report").joinpath("templates/view.js").read_text(encoding="utf-8")
    if scene is None:
        return Scripts(own, "", "", _source(own))
    library, source = _library()
    data = json.dumps(_plain(scene), separators=(",", ":"), allow_nan=False)
    return Scripts(own, library, _packed(data), f"{_source(own)} {source}")


@cache
def _library() -> tuple[str, str]:
    from plotly.offline import get_plotlyjs

    code = get_plotlyjs()
    return _packed(code), _source(code)


def _packed(text: str) -> str:
    return base64.b64encode(gzip.compress(text.encode(), compresslevel=6, mtime=0)).decode()


def _source(code: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(code.encode()).digest()).decode()}'"


def _plain(scene: Scene) -> dict[str, Any]:
    points = np.concatenate([scene.wetted.vertices, scene.dry.vertices])
    size, peak = float(np.ptp(points, axis=0).max()), float(np.abs(scene.pressure).max()) / 1000 or 1.0

    def part(mesh: Mesh, bodies: Integers) -> dict[str, Any]:
        # Neighbours share their corners, which makes a quarter as many points to move.
        rows = np.column_stack([_rounded(mesh.vertices, size), np.repeat(bodies, 4)])
        kept, numbers = np.unique(rows, axis=0, return_inverse=True)
        faces = numbers.reshape(-1, 4)
        triangles = np.concatenate([faces[:, :3], faces[:, [0, 2, 3]]])
        return {
            "points": kept[:, :3].tolist(),
            "owners": kept[:, 3].astype(int).tolist(),
            "triangles": triangles.T.tolist(),
        }

    def pair(values: Complexes, scale: float) -> Any:
        return _rounded(np.array([values.real, values.imag]), scale).tolist()

    # The frame holds the whole motion, since it would otherwise change its scale from picture to picture.
    reach = np.abs(scene.shifts).max() + size * np.abs(scene.turns).max() + np.abs(scene.elevation).max()
    low, high = points.min(axis=0) - reach, points.max(axis=0) + reach
    low[:2] = np.minimum(low[:2], [scene.water_x[0], scene.water_y[0]])
    high[:2], high[2] = np.maximum(high[:2], [scene.water_x[-1], scene.water_y[-1]]), max(high[2], reach)
    return {
        "wetted": part(scene.wetted, scene.wetted_bodies),
        "dry": part(scene.dry, scene.dry_bodies),
        "pressure": pair(np.tile(scene.pressure / 1000, 2), peak),
        "peak": peak,
        "bodies": [
            {"center": center.tolist(), "shift": pair(shift, size), "turn": pair(turn, 1.0)}
            for center, shift, turn in zip(scene.centers, scene.shifts, scene.turns, strict=True)
        ],
        "water": {
            "x": scene.water_x.tolist(),
            "y": scene.water_y.tolist(),
            "rows": [pair(row, size) for row in scene.elevation],
        },
        "ranges": np.column_stack([low, high]).tolist(),
        "period": 2 * math.pi / scene.omega,
    }


def _rounded(values: Floats, scale: float) -> Floats:
    return np.asarray(values.round(_DIGITS - math.floor(math.log10(scale))) + 0.0)
