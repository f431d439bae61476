"""The verdict on the sump in plain words."""

from hydro.digits import significant
from hydro.finding import Finding
from hydro.studies.sump.verdict import Side, SumpVerdict

_HIGHEST_MODE = 3  # shaking gives mode n only 1/n of the first one's slope, and the higher ranges overlap


def sump_size_findings(verdict: SumpVerdict) -> list[Finding]:
    """Whether a side of the sump puts a sloshing mode on the pontoon's resonance."""
    findings = []
    for mode, side in verdict.sides.items():
        if (sizes := side.sizes_to_avoid) is None:
            continue
        bands = {n: sizes.resonant_sizes(n, verdict.depth) for n in range(1, _HIGHEST_MODE + 1, 2)}
        n, (low, high) = min(
            bands.items(), key=lambda band: max(band[1][0] - side.size, side.size - band[1][1])
        )
        margin = max(low - side.size, side.size - high)
        where = "lies within" if margin <= 0 else f"is {margin:.2g} m clear of"
        text = (
            f"The {side.name} of {side.size:g} m {where} the range of {low:.3g} to {high:.3g} m in which the "
            f"sloshing mode of {n} half-wave{'s' * (n > 1)} meets the pontoon's {mode} resonance."
        )
        findings.append(Finding("caution" if margin <= 0 else "ok", f"Sump {side.name}", text))
    return findings


def sump_paper_findings(verdict: SumpVerdict) -> list[Finding]:
    return [
        Finding("note", f"Paper C's sump wave, {mode}", _against_paper(mode, side))
        for mode, side in verdict.sides.items()
    ]


def _against_paper(mode: str, side: Side) -> str:
    first, second = side.sloshing_frequencies[:2]
    text = (
        f"Along the {side.name} the paper has a wave of {side.paper_frequency:.3f} rad/s, which is no mode "
        f"of the basin: the first two are {first:.3f} and {second:.3f} rad/s."
    )
    if side.paper_factor is None or side.peak_factor is None:
        return text
    return (
        f"{text} It gives {mode} a dynamic factor of {significant(side.paper_factor, 3)}; when the pit is "
        f"shaken, {mode} per unit tilt peaks at {significant(side.peak_factor, 3)}, "
        f"at {side.peak_frequency:.3f} rad/s."
    )
