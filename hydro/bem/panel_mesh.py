"""The panels of a case, for looking at or for another solver."""

import math
from numbers import Integral

from hydro.case.case import Case
from hydro.coefficients.frequencies import frequencies
from hydro.errors import InputError
from hydro.geometry.panels import Panels
from hydro.statics.body import floating_body
from hydro.waves import wavenumber

MAX_RESOLUTION = 64


def panel_mesh(case: Case, *, resolution: int = 4) -> Panels:
    """The wetted panels and lid of a case at its floating position, in water axes (m).

    Panel sides shrink as 1/`resolution` and suit the case's shortest wave. A mesh file with
    `solver.refine = false` gives its own panels at any resolution.
    """
    if not isinstance(resolution, Integral) or not 1 <= resolution <= MAX_RESOLUTION:
        raise InputError(f"resolution is {resolution!r}; give a whole number from 1 to {MAX_RESOLUTION}.")
    body = floating_body(case)
    if not case.solver.refine and hasattr(case.hull, "given_panels"):
        given: Panels = case.hull.given_panels(body.pose)
        return given
    highest = wavenumber(frequencies(case, body)[-1], case.water.depth, case.water.gravity)
    return case.hull.panels(body.pose, int(resolution), 2 * math.pi / float(highest))
