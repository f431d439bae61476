"""What to enter in another program, beside the files of an export."""

import re
from collections.abc import Mapping

from hydro.exchange.formats import FORMAT_NAMES, format_named
from hydro.report.text_table import TextTable


def settings_table(settings: Mapping[str, float | list[float]]) -> TextTable:
    rows = [(name, _in_full(value), _unit(name)) for name, value in settings.items()]
    return TextTable("Settings that go with these files", ["name", "value", "unit"], rows)


def _unit(name: str) -> str:
    """A setting that no format gives a unit is a count or a choice."""
    for export_format in map(format_named, FORMAT_NAMES):
        for pattern, unit in export_format.units.items():
            if re.fullmatch(pattern, name):
                return unit
    return ""


def _in_full(value: float | list[float]) -> str:
    """The value with more digits than a table's five, since it is typed into another program."""
    numbers = value if isinstance(value, list) else [value]
    return " ".join(f"{number + 0.0:.8g}" for number in numbers)
