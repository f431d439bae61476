"""The range of water level, and the hull aground."""

import math

from hydro.checks.water_levels import water_level_checks
from hydro.core.wording import rounded
from hydro.report.finding import Finding, worded
from hydro.report.text_table import TextTable
from hydro.safety.water_levels import LevelLimit, WaterLevels


def water_level_findings(result: WaterLevels) -> list[Finding]:
    return worded(water_level_checks(result))


def water_level_tables(result: WaterLevels) -> list[TextTable]:
    ranges = []
    for name, ends in result.conditions.items():
        ranges.append([name, None, "", None, ""] if ends is None else [name, *_end(ends[0]), *_end(ends[1])])
    header = ["Condition", "Lowest (m)", "Limited by", "Highest (m)", "Limited by"]
    note = "Levels count upwards from that of the case. A dash: no level was found that passes."
    aground = [
        [
            rounded(position.level, 2),
            *(rounded(angle, 1) for angle in (position.heel_deg, position.trim_deg)),
            rounded(position.freeboard, 3),
            rounded(position.reaction / 1000, 1),
        ]
        for position in result.grounding
        if not position.capsized
    ]
    columns = ["Level (m)", "Heel (°)", "Trim (°)", "Freeboard (m)", "On the bottom (kN)"]
    return [
        TextTable("Range of water level", header, ranges, note),
        TextTable("Aground, as the water falls", columns, aground, "As given, and without loads."),
    ]


def _end(limit: LevelLimit) -> list[object]:
    return ["any", ""] if math.isinf(limit.level) else [f"{limit.level:+.2f}", limit.criterion]
