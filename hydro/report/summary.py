"""The contents of summary.json: every figure of the report, without the curves of the motions."""

import math
from typing import Any

import numpy as np
import xarray as xr

from hydro.checks.review import Review
from hydro.core.plain import to_plain
from hydro.core.version import __version__
from hydro.dynamics.design_waves import BodyMotions
from hydro.dynamics.time_domain.history import outcome
from hydro.report.analysis import Analysis, BodiesAnalysis, JudgedCondition, Supplement
from hydro.report.coefficients import checks_by_capytaine, resonances_of
from hydro.report.headline import governing_condition
from hydro.report.verdict import Verdict
from hydro.safety.utilisation import Utilisation
from hydro.statics.rest import equilibrium_of

FORMAT_VERSION = 1

_PARTS = (
    "criteria", "limits", "remedies", "hydrostatics", "righting_lever", "stability", "comparison", "motions",
    "parametric", "parametric_in_waves", "simulation", "bodies", "body_motions",
)  # fmt: skip
_CURVES = {"levers", "response", "thresholds"}
_FACTOR_CURVE = {"omega", "wavelength", "factor", "phase_deg"}


def summary_of(analysis: Analysis | BodiesAnalysis, verdict: Verdict) -> dict[str, Any]:
    """Each part has the keys that its own command prints with --json, or is null with a `left_out`."""
    assembly = analysis.setup.assembly
    own_parts = _of_free_hull(analysis) if isinstance(analysis, Analysis) else _of_bodies(analysis)
    simulation = None if analysis.history is None else outcome(analysis.history)
    equilibrium = equilibrium_of(assembly) if assembly.is_tied else None
    summary = {
        "format_version": FORMAT_VERSION,
        "name": analysis.case.name,
        "verdict": {"level": verdict.level, "headline": verdict.headline},
        "findings": [*verdict.safety, *verdict.advice, *verdict.papers, *verdict.accuracy],
        "left_out": analysis.left_out,
        "not_checked": verdict.not_checked,
        "warnings": analysis.warnings,
        "coefficients": _about(analysis.own_coefficients),
        **dict.fromkeys(_PARTS),
        **own_parts,
        "criteria": analysis.review and analysis.review.assessment.criteria,
        "utilisations": _utilisations(analysis.review),
        "conditions": [_condition(analysis, condition) for condition in analysis.conditions],
        "governing": governing_condition(analysis) or None,
        "limits": analysis.limits,
        "remedies": analysis.remedies,
        "simulation": simulation,
        "equilibrium": equilibrium,
        **supplement_summary(analysis.supplement),
        "case": analysis.case.model_dump(),
        "version": __version__,
    }
    return dict(to_plain(summary))


def _condition(analysis: Analysis | BodiesAnalysis, condition: JudgedCondition) -> dict[str, Any]:
    """Its criteria in still water are under "stability". The limits and the remedies are the first one's."""
    return {
        "name": condition.name,
        "level": condition.level,
        "utilisations": _utilisations(condition.review),
        "has_limits": analysis.limits is not None and condition is analysis.conditions[0],
    }


def _utilisations(review: Review | None) -> list[dict[str, Any]]:
    if review is None:
        return []
    return [_utilisation(utilisation) for utilisation in review.assessment.utilisations]


def _utilisation(utilisation: Utilisation) -> dict[str, Any]:
    wave, keys = utilisation.attempt.wave, utilisation.simulation
    return {
        "event": utilisation.event.name,
        "boundary": utilisation.kind,
        "part": utilisation.part,
        "used": utilisation.used,
        "level": utilisation.level,
        "situation": utilisation.loads,
        "heading_deg": None if math.isnan(wave.heading_deg) else wave.heading_deg,
        "period": wave.period,
        "probability": utilisation.probability,
        "simulation": keys and keys.model_dump(exclude_defaults=True),
    }


def _of_free_hull(analysis: Analysis) -> dict[str, Any]:
    stability = _without_curves(to_plain(analysis.stability))
    return {
        "hydrostatics": analysis.hydrostatics,
        "righting_lever": analysis.righting_lever,
        "stability": stability,
        "comparison": analysis.comparison,
        "motions": _without_curves(to_plain(analysis.own_motions)),
        "parametric": _without_curves(to_plain(analysis.parametric)),
        "parametric_in_waves": _without_curves(to_plain(analysis.parametric_in_waves)),
    }


def _of_bodies(analysis: BodiesAnalysis) -> dict[str, Any]:
    return {
        "hydrostatics": analysis.hydrostatics.get(""),
        "bodies": None if "" in analysis.hydrostatics else analysis.hydrostatics,
        "body_motions": analysis.motions and without_response(analysis.motions),
        **_interaction(analysis.interaction),
    }


def _interaction(result: xr.Dataset | None) -> dict[str, Any]:
    """A farm's interaction, as arrays by frequency and heading."""
    if result is None:
        return {}
    waves = {"omega": result["omega"].values, "headings_deg": np.degrees(result["wave_direction"].values)}
    return {"interaction": waves | {str(name): values.values for name, values in result.data_vars.items()}}


def without_response(motions: BodyMotions) -> dict[str, Any]:
    return {key: value for key, value in vars(motions).items() if key not in ("omega", "equation")}


def _about(coefficients: xr.Dataset) -> dict[str, Any]:
    about = {key: coefficients.attrs.get(key) for key in ("method", "domain", "panels", "tolerance")}
    met = coefficients.get("tolerance_met")
    return about | {
        "omega_range": coefficients["omega"].values[[0, -1]],
        "tolerance_met": None if met is None else bool(met.all()),
        "resonances": resonances_of(coefficients),
    }


def _without_curves(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    dropped = _CURVES
    if "peak" in value:
        dropped = _CURVES | _FACTOR_CURVE
    return {key: _without_curves(item) for key, item in value.items() if key not in dropped}


def supplement_summary(supplement: Supplement) -> dict[str, Any]:
    checks = [
        {"level": check.level, "difference": check.worst.difference, "explained": check.worst.explained}
        for check in checks_by_capytaine(supplement)
    ]
    return {
        "mean_loads": supplement.mean_loads,
        "slow_drift": supplement.slow_drift,
        "cross_check": checks[0] if checks else None,
        "omitted": supplement.omitted,
    }
