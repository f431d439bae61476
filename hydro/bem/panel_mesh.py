"""The panels of a case, for looking at or for another solver."""

from numbers import Integral

from hydro.coefficients.setup import Setup
from hydro.core.errors import InputError
from hydro.geometry.panels import Panels

DEFAULT_RESOLUTION, MAX_RESOLUTION = 4, 64


def panels_of(setup: Setup, resolution: int = DEFAULT_RESOLUTION) -> Panels:
    """The wetted panels and lid, for the shortest wave; unrefined, a mesh file's own at any resolution."""
    if not isinstance(resolution, Integral) or not 1 <= resolution <= MAX_RESOLUTION:
        raise InputError(f"resolution is {resolution!r}; give a whole number from 1 to {MAX_RESOLUTION}.")
    hull, pose = setup.body.hull, setup.body.pose
    given = None if setup.solver.refine else hull.given_panels(pose)
    return given or hull.panels(pose, int(resolution), setup.domain.wavelength(setup.omega[-1]))
