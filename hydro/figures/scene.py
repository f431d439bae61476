"""The hull in its worst wave, coloured by its pressure: the scene of the 3D view, and its still picture."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import CenteredNorm, to_rgba
from matplotlib.figure import Figure
from mpl_toolkits.mplot3d.art3d import Poly3DCollection
from scipy.spatial.transform import Rotation

from hydro.core.arrays import Complexes, Floats, Integers
from hydro.core.rigid_body import DOFS
from hydro.core.waves import wavenumber
from hydro.figures.style import Target, new_figure
from hydro.geometry.clipping import clip
from hydro.geometry.mesh import Mesh
from hydro.statics.assembly import Assembly

_FACET_DEG = 12.0
_WATER_POINTS = 33
_WATER_MARGIN = 0.2  # of the bodies' size

_DRY = "#b9bfc8"


@dataclass(frozen=True, eq=False)
class Scene:
    """In water axes. A complex amplitude a is Re(a·exp(-i·phase)) at a phase, and 0 is the worst moment.

    wetted, dry: the hull's panels below and above still water, with the number of each one's body.
    pressure: on the wetted panels (Pa), less the hydrostatic part.
    centers, shifts, turns: of each body, shape (body, xyz), in m and rad.
    water_x, water_y, elevation: the undisturbed wave, shape (y, x); still water in a sump.
    """

    wetted: Mesh
    wetted_bodies: Integers
    dry: Mesh
    dry_bodies: Integers
    pressure: Complexes
    centers: Floats
    shifts: Complexes
    turns: Complexes
    water_x: Floats
    water_y: Floats
    elevation: Complexes
    omega: float
    heading_deg: float
    amplitude: float
    is_shaken: bool
    has_plates: bool = False


def scene_of(assembly: Assembly, pressure: xr.Dataset, wave: complex) -> Scene:
    """The scene of `hull_pressure` for one frequency and heading, in a `wave` of that complex amplitude."""
    omega, heading, modes = pressure["omega"].item(), pressure["wave_direction"].item(), assembly.modes
    motion = wave * pressure["motion"].values[0, 0][modes.is_rigid].reshape(-1, 2, len(DOFS) // 2)
    shifts, turns = (motion @ modes.turns().mT).swapaxes(0, 1)
    corners = pressure["corners"].values
    wetted = Mesh(corners.reshape(-1, 3), np.arange(corners.size // 3).reshape(-1, 4))
    tops = [_above_water(assembly, number) for number in range(len(assembly.bodies))]
    dry_corners = np.concatenate(tops)
    dry = Mesh(dry_corners.reshape(-1, 3), np.arange(dry_corners.size // 3).reshape(-1, 4))

    low, high = wetted.bounds[:, :2]
    margin = _WATER_MARGIN * (high - low).max()
    x, y = np.linspace(low - margin, high + margin, _WATER_POINTS).T
    water, is_shaken = assembly.bodies[0].condition.water, pressure["pressure"].attrs["units"] == "Pa/rad"
    k = float(wavenumber(omega, water.depth, water.gravity))
    elevation = wave * np.exp(1j * k * (x * math.cos(heading) + y[:, None] * math.sin(heading)))
    return Scene(
        wetted=wetted,
        wetted_bodies=pressure["body_number"].values,
        dry=dry,
        dry_bodies=np.repeat(np.arange(len(tops)), [len(top) for top in tops]),
        pressure=wave * pressure["pressure"].values[0, 0],
        centers=modes.of_bodies(assembly.reference_point),
        shifts=shifts,
        turns=turns,
        water_x=x,
        water_y=y,
        elevation=elevation * (not is_shaken),
        omega=omega,
        heading_deg=math.degrees(heading),
        amplitude=abs(wave),
        is_shaken=is_shaken,
        has_plates="is_plate" in pressure,
    )


def _above_water(assembly: Assembly, number: int) -> Floats:
    body = assembly.bodies[number]
    if not body.hull.has_topsides:
        return np.empty((0, 4, 3))
    top = clip(body.coarse_surface(_FACET_DEG).mirrored(2), axis=2).mirrored(2)
    return body.placement.to_shared(top.corners)


def scene_caption(scene: Scene) -> str:
    period = f"a period of {2 * math.pi / scene.omega:.3g} s"
    if scene.is_shaken:
        cause = f"The sump is shaken by {math.degrees(scene.amplitude):.3g}° with {period}"
        water = "The water is drawn at rest."
    else:
        cause = f"The wave is {2 * scene.amplitude:.3g} m high, with {period}"
        water = "The water is drawn without the waves that the hull makes."
    if scene.has_plates:
        water = f"On a plate it is the difference between the two sides. {water}"
    return (
        f"{cause}, at a heading of {scene.heading_deg:g}°. The motion is to scale, by linear theory. The "
        f"colour is the pressure of the moving water, without the hydrostatic part. {water}"
    )


def pressure_figure(scene: Scene, *, into: Target = None) -> Figure:
    """The hull from below, where the pressure is."""
    figure, (panel,) = new_figure(height=3.6, into=into, subplot_kw={"projection": "3d"})
    axes: Any = panel
    scale = ScalarMappable(CenteredNorm(0, np.abs(scene.pressure).max() / 1000), colormaps["RdBu_r"])
    corners = np.concatenate(
        [
            _moved(scene, scene.wetted.corners, scene.wetted_bodies),
            _moved(scene, scene.dry.corners, scene.dry_bodies),
        ]
    )
    colors = np.concatenate(
        [scale.to_rgba(scene.pressure.real / 1000), np.tile(to_rgba(_DRY), (len(scene.dry), 1))]
    )
    axes.add_collection3d(
        Poly3DCollection(
            corners, facecolors=colors, edgecolors=colors, linewidths=0.2, rasterized=True, clip_on=False
        )
    )
    low, high = corners.min(axis=(0, 1)), corners.max(axis=(0, 1))
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), zlim=(low[2], high[2]), proj_type="ortho")
    axes.set_box_aspect(tuple(high - low), zoom=1.5 - 0.6 * (high - low)[2] / (high - low).max())
    axes.view_init(-25, -55)
    axes.set_axis_off()
    figure.colorbar(scale, ax=axes, label="Pressure (kPa)", shrink=0.8, pad=0.15)
    return figure


def _moved(scene: Scene, corners: Floats, bodies: Integers) -> Floats:
    turns, centers = Rotation.from_rotvec(scene.turns.real).as_matrix()[bodies], scene.centers[bodies, None]
    return np.asarray((corners - centers) @ turns.mT + centers + scene.shifts.real[bodies, None])
