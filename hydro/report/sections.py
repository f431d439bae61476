"""The order of the sections that follow the first screen. Each topic gives its own blocks."""

from collections.abc import Iterator
from functools import partial

from hydro.core.modes import FEW_BODIES
from hydro.figures.scene import Scene, pressure_figure, scene_caption
from hydro.report.analysis import Analysis, BodiesAnalysis
from hydro.report.assembly import body_coefficient_blocks, body_motion_blocks, criteria_blocks
from hydro.report.blocks import (
    Block,
    Findings,
    Picture,
    Section,
    TurningView,
    findings_blocks,
    fold,
    sections_of,
)
from hydro.report.case import case_table, parts_table
from hydro.report.coefficients import coefficient_blocks, mesh_block
from hydro.report.comparison import comparison_blocks
from hydro.report.conditions_in_motion import condition_blocks
from hydro.report.damping import damping_tables
from hydro.report.drift import drift_blocks
from hydro.report.finding import OPEN_WATER, SUMP
from hydro.report.motions import (
    dynamic_factor_blocks,
    natural_frequency_table,
    random_tables,
    response_picture,
)
from hydro.report.parametric import parametric_blocks
from hydro.report.simulation import simulation_blocks
from hydro.report.statics import equilibrium_tables, hydrostatics_table, stability_blocks
from hydro.report.sump import sump_blocks
from hydro.report.verdict import Verdict
from hydro.statics.rest import equilibrium_of


def sections_of_hull(analysis: Analysis, verdict: Verdict, scene: Scene | None) -> list[Section]:
    """The list of what was left out says why a section is missing."""
    is_lost = analysis.hydrostatics.capsized
    in_still_water = [finding for finding in verdict.safety if is_lost or finding in verdict.in_still_water]
    in_motion = [finding for finding in verdict.safety if finding not in in_still_water]
    motions = []
    if not is_lost:
        motions = [*findings_blocks(in_motion), *view_blocks(scene), *_motion_blocks(analysis)]
    return sections_of(
        ("conditions", "Loading conditions", list(condition_blocks(analysis))),
        ("stability", "Stability", [*findings_blocks(in_still_water), *stability_blocks(analysis)]),
        ("motions", "Motions", motions),
        ("papers", "Comparison with the papers", comparison_blocks(analysis, verdict.papers)),
        ("coefficients", "Coefficients", coefficient_blocks(analysis, verdict.accuracy)),
        (
            "case",
            "The case",
            [fold("All inputs", [case_table(analysis.case), parts_table(analysis.case)])],
        ),
    )


def view_blocks(scene: Scene | None) -> Iterator[Block]:
    if scene is not None:
        title = "The hull in its worst shaking" if scene.is_shaken else "The hull in its worst wave"
        yield TurningView(Picture(partial(pressure_figure, scene), title, scene_caption(scene)))


def _motion_blocks(analysis: Analysis) -> Iterator[Block]:
    in_waves, shaken = analysis.motions.get(OPEN_WATER), analysis.motions.get(SUMP)
    source = OPEN_WATER if in_waves else SUMP
    if source in analysis.motions:
        main = analysis.motions[source]
        yield natural_frequency_table(main)
        yield response_picture(analysis, source)
        yield fold("Viscous damping", damping_tables(main))
        yield fold("Dynamic factor", dynamic_factor_blocks(analysis))
        yield fold(
            "Random motions",
            [table for result in (in_waves, shaken) if result for table in random_tables(result)],
        )
    yield fold("Parametric roll and pitch", parametric_blocks(analysis))
    yield fold("The sump", sump_blocks(analysis, shaken if in_waves else None))
    yield from simulation_blocks(analysis.history)
    yield fold("Mean drift", drift_blocks(analysis.supplement))


def sections_of_bodies(analysis: BodiesAnalysis, verdict: Verdict, scene: Scene | None) -> list[Section]:
    assembly, shown = analysis.setup.assembly, analysis.hydrostatics
    at_rest: list[Block] = []
    if assembly.is_tied:
        at_rest += equilibrium_tables(equilibrium_of(assembly))
    if assembly.is_farm:
        different = [assembly.bodies[first].name for first in sorted(set(assembly.first_equal_bodies))]
        shown = {name: shown[name] for name in different[:FEW_BODIES]}
        at_rest = [fold("Positions and loads at rest", at_rest)]
    statics: list[Block] = [hydrostatics_table(result, name) for name, result in shown.items()]
    if len(shown) < len(analysis.hydrostatics):
        statics.append("Of bodies that float alike, only the first is shown. summary.json has them all.")
    coefficients: list[Block] = [
        Findings(verdict.accuracy),
        fold("Added mass, damping and excitation", body_coefficient_blocks(analysis)),
    ]
    if not assembly.is_farm:
        coefficients.append(fold("The panels", [mesh_block(analysis)]))
    # Without margins and without a verdict, the first screen lists the findings.
    findings = verdict.safety if verdict.margins or analysis.review is not None else []
    at_rest = [
        *findings_blocks([finding for finding in findings if finding in verdict.in_still_water]),
        *at_rest,
    ]
    in_motion = findings_blocks([finding for finding in findings if finding not in verdict.in_still_water])
    return sections_of(
        ("stability", "At rest", [*at_rest, *criteria_blocks(analysis), fold("Hydrostatics", statics)]),
        ("motions", "Motions and loads", [*in_motion, *view_blocks(scene), *body_motion_blocks(analysis)]),
        ("coefficients", "Coefficients", coefficients),
        ("case", "The case", [fold("All inputs", [case_table(analysis.case)])]),
    )
