"""The comparison with the papers in plain words."""

import math
from itertools import pairwise

from hydro.digits import significant, with_error
from hydro.finding import Finding
from hydro.studies.comparison.causes import Step
from hydro.studies.comparison.claims import Claim
from hydro.studies.comparison.compare import Comparison, Sides


def comparison_findings(result: Comparison) -> list[Finding]:
    where = "in the sump" if result.domain == "sump" else "in open water"
    texts = {
        "Paper B's added masses": _added_masses(result.added_mass, where),
        "The papers' natural frequencies": _frequencies(result.natural_frequency),
        "Why they differ": _chief_cause(result.causes),
        "Paper B's claims": _claims(result.claims),
        "Paper C's dynamic factor": _dynamic_factors(result.dynamic_factor, result.domain),
    }
    return [Finding("note", topic, text) for topic, text in texts.items() if text]


def _listed(parts: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def _added_masses(sides: dict[str, Sides], where: str) -> str:
    ratios = [
        f"{side.bem / side.analytic:.2f} times the paper's in {mode}"
        for mode, side in sides.items()
        if side.bem is not None and side.analytic
    ]
    if not ratios:
        return ""
    ratios[1:] = [ratio.replace(" times the paper's", "") for ratio in ratios[1:]]
    return f"At the natural frequencies {where}, the computed added mass is {_listed(ratios)}."


def _frequencies(sides: dict[str, Sides]) -> str:
    parts = [
        f"{side.analytic:.4g} against {with_error(side.bem, side.bem_error)} rad/s in {mode} "
        f"({100 * (side.analytic / side.bem - 1):+.0f} %)"
        for mode, side in sides.items()
        if side.bem and side.analytic
    ]
    return f"Against the computed ones, each mode alone: {_listed(parts)}." if parts else ""


def _chief_cause(steps: tuple[Step, ...]) -> str:
    changes = [
        (after.added_mass - before.added_mass, step.cause)
        for earlier, step in pairwise(steps)
        if (before := earlier.modes["heave"]) and (after := step.modes["heave"])
    ]
    if not changes:
        return ""
    change, cause = max(changes, key=lambda each: abs(each[0]))
    verb = "adds" if change > 0 else "takes away"
    return f"In heave the largest step is “{cause.lower()}”, which {verb} {significant(abs(change), 3)} kg."


def _claims(claims: tuple[Claim, ...]) -> str:
    verdicts: dict[str, set[str]] = {}
    for claim in claims:
        if claim.bem is not None:
            verdicts.setdefault(claim.statement, set()).add(claim.bem.verdict)
    if not verdicts:
        return ""
    holding = [f"“{statement}”" for statement, found in verdicts.items() if found == {"holds"}]
    failing = sum("fails" in found for found in verdicts.values())
    text = f"Of its {len(verdicts)} claims, {failing} {'fails' if failing == 1 else 'fail'} for this hull."
    return f"{text} Borne out: {_listed(holding)}." if holding else text


def _dynamic_factors(sides: dict[str, Sides], domain: str) -> str:
    def peak(factor: float, error: float | None = None) -> str:
        if math.isinf(factor):
            return "no bound"
        return significant(factor, 3) if error is None else with_error(factor, error)

    parts = [
        f"{peak(side.analytic)} against {peak(side.bem, side.bem_error)} in {mode}"
        for mode, side in sides.items()
        if side.analytic and side.bem
    ]
    computed = "the computed one per unit tilt of the sump" if domain == "sump" else "the computed one"
    return f"Its peak, against {computed}: {_listed(parts)}." if parts else ""
