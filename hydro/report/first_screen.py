"""What the report opens with, beside the verdict and its margins."""

import math
from dataclasses import dataclass
from functools import partial

from hydro.core.wording import listed
from hydro.figures.arrangement import arrangement_figure
from hydro.figures.plans import plan_figure
from hydro.report.analysis import Analysis, BodiesAnalysis
from hydro.report.blocks import Picture
from hydro.report.headline import governing_condition
from hydro.report.limits import limit_rows, limits_note, scope_of_limits
from hydro.report.verdict import Verdict


@dataclass(frozen=True)
class FirstScreen:
    """The texts and the drawing that stand beside the margins.

    sentence, remarks: the first sentence of the verdict's headline, and the rest.
    limits: the name, the value and what fails beyond it, for each; None where no limit is ever sought.
    """

    description: str
    sentence: str
    remarks: str
    drawing: Picture
    limits: list[tuple[str, str, str]] | None
    limits_note: str
    changes: list[str]


def first_screen(analysis: Analysis | BodiesAnalysis, verdict: Verdict) -> FirstScreen:
    sentence, remarks = _first_sentence(verdict.headline, governing_condition(analysis))
    start = _description(analysis), sentence, remarks, _drawing(analysis)
    if isinstance(analysis, BodiesAnalysis) and analysis.review is None:
        return FirstScreen(*start, None, "", [])
    if analysis.limits is None:
        note = "They are not known."
        if analysis.review is not None and "Limits" not in analysis.left_out:
            note = "They were not searched. Run without --no-limits to find them."
        return FirstScreen(*start, [], note, [_without_remedy(verdict, was_sought=False)])
    changes = [advice.text for advice in verdict.advice if advice.topic == "Remedy"]
    note = f"{scope_of_limits(analysis)} Each is for one load at a time. {limits_note(analysis)}".strip()
    return FirstScreen(
        *start, limit_rows(analysis.limits), note, changes or [_without_remedy(verdict, was_sought=True)]
    )


def _first_sentence(headline: str, condition: str) -> tuple[str, str]:
    """The first sentence and the rest. A full stop in the condition's name, as in "No. 2", is no end."""
    masked = headline
    if ". " in condition:
        masked = headline.replace(condition, "_" * len(condition))
    end = masked.find(". ")
    if end < 0:
        return headline, ""
    return headline[: end + 1], headline[end + 2 :]


def _without_remedy(verdict: Verdict, *, was_sought: bool) -> str:
    if verdict.level == "danger":
        return "No remedy was found." if was_sought else "No remedy was searched."
    text = "No change is needed for the checks that were made."
    if verdict.level != "ok":
        text += " Read the cautions."
    return text


def _description(analysis: Analysis | BodiesAnalysis) -> str:
    sump, depth = analysis.case.sump, analysis.case.water.depth
    if sump is not None:
        water = f"a sump of {sump.length:g} × {sump.width:g} m, {depth:g} m deep"
    elif math.isinf(depth):
        water = "deep water"
    else:
        water = f"open water {depth:g} m deep"
    method = analysis.own_coefficients.attrs.get("method", "another solver")
    assembly = analysis.setup.assembly
    first = assembly.bodies[0]
    if assembly.is_farm:
        what = f"{len(assembly.members)} bodies"
    elif not assembly.is_one_hull:
        what = f"The bodies {listed([body.name for body in assembly.members])}"
    elif first.support:
        what = f"A {first.support} hull"
    else:
        what = f"{first.mass:.6g} kg"
    text = f"{what} in {water}. Coefficients: {method}."
    if analysis.conditions:
        text += f" The drawing and the curves are for {analysis.conditions[0].name!r}."
    return text


def _drawing(analysis: Analysis | BodiesAnalysis) -> Picture:
    assembly, statics = analysis.setup.assembly, analysis.hydrostatics
    if not assembly.is_one_hull:
        return Picture(
            partial(plan_figure, assembly), "Plan", "To scale, in water axes. Fixed bodies are grey."
        )
    if isinstance(statics, dict):
        statics = statics[""]
    figure = partial(arrangement_figure, assembly.bodies[0], statics, analysis.setup.domain)
    return Picture(figure, "Section and plan", "To scale.")
