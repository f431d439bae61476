"""The report as one HTML file that loads nothing."""

import math

from hydro.core.errors import quietly
from hydro.core.progress import task
from hydro.core.threads import serial_blas
from hydro.core.version import __version__
from hydro.figures.scene import scene_of
from hydro.report.analysis import Analysis, BodiesAnalysis
from hydro.report.first_screen import first_screen
from hydro.report.markup import image_source as _image_source
from hydro.report.markup import page_environment
from hydro.report.scripts import scripts_for
from hydro.report.sections import sections_of_bodies, sections_of_hull
from hydro.report.verdict import Verdict


@serial_blas()
def render_page(analysis: Analysis | BodiesAnalysis, verdict: Verdict) -> str:
    """The whole report as HTML. Only the page's own script is marked as safe."""
    environment = page_environment(_image_source, verdict.safety)
    environment.filters["share"] = _share
    with task("Drawing", 1) as advance, quietly():  # the analysis has given every warning already
        pressure = analysis.supplement.pressure
        scene = None
        if pressure is not None:
            scene = scene_of(analysis.setup.assembly, pressure, complex(*pressure.attrs["wave"]))
        if isinstance(analysis, Analysis):
            sections = sections_of_hull(analysis, verdict, scene)
        else:
            sections = sections_of_bodies(analysis, verdict, scene)
        page = environment.get_template("report.html").render(
            analysis=analysis,
            verdict=verdict,
            first=first_screen(analysis, verdict),
            sections=sections,
            scripts=scripts_for(scene),
            version=__version__,
        )
        advance()
    return page


def _share(used: float) -> str:
    """A percentage, rounded down so that 100 % always fails. Far beyond that it would mean nothing."""
    return "" if used >= 10 else f"{math.floor(100 * used)} %"
