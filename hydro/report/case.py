"""The case as it was understood, defaults included."""

from collections.abc import Iterator
from pathlib import PurePath
from typing import Any

import numpy as np

from hydro.case.case import Case
from hydro.case.lines import names_of
from hydro.case.loading import Item
from hydro.core.arrays import Floats
from hydro.core.wording import fixed, significant
from hydro.report.text_table import TextTable, in_thousands

_LONGEST_LIST = 12
_NOT_AT_REST = {"waves", "solver", "simulation", "report", "conditions", "lines"}  # or shown elsewhere


def case_table(case: Case) -> TextTable:
    tables = _tables(case)
    if "simulation" not in case.model_fields_set:
        del tables["simulation"]
    return _settings_table(tables)


def static_tables(case: Case) -> list[TextTable]:
    """All that acts in still water, for the case as given."""
    tables: dict[str, Any] = {}
    for name, table in _tables(case).items():
        if name == "stability":
            tables[name] = {key: value for key, value in table.items() if not isinstance(value, dict)}
            tables |= {f"{name}.{key}": load for key, load in table.items() if isinstance(load, dict)}
        elif name not in _NOT_AT_REST:
            tables[name] = table
    tables["motions"] = case.motions.model_dump(include={"mooring"})
    return [table for table in (_settings_table(tables), parts_table(case), _lines_table(case)) if table.rows]


def changes_in_words(case: Case, name: str) -> str:
    """What the loading condition of that name changes."""
    condition = next((condition for condition in case.conditions if condition.name == name), None)
    if condition is None or condition.changes_nothing:
        return "This is the case as the inputs give it."
    changes = {
        "Without": "; ".join(condition.without),
        "Added": "; ".join(_added(item) for item in condition.items),
        "Filled to": "; ".join(f"{part} {100 * fill:g} %" for part, fill in condition.fill.items()),
    }
    if condition.ice:
        changes["Ice"] = f"{condition.ice:g} m thick"
    if condition.water_level:
        changes["Water level"] = f"{condition.water_level:+g} m"
    changes["Loads and limits"] = "; ".join(_entries(condition.model_dump()["stability"]))
    if condition.stability.get("standards") == []:
        changes["Standards"] = "none"
    return " ".join(f"{label}: {text}." for label, text in changes.items() if text)


def parts_table(case: Case) -> TextTable:
    """The list of parts, with the numbers that they have in the drawing."""
    header, rows = ["No.", "Part", "Pieces", "Mass in all (kg)", "x (m)", "y (m)", "z (m)", "Shape (m)"], []
    if case.loading and case.loading.parts:
        for number, item in enumerate(case.loading.parts, 1):
            count = item.count or len(item.places())
            rows.append([number, item.name, count, *_mass_and_center(*_whole(item)), _shape(item)])
        name = "Total" if case.loading.mass is None else "Total, with [loading]"
        totals = case.loading.totals()
        rows.append(["", name, "", *_mass_and_center(totals.mass, totals.center_of_gravity), ""])
    return TextTable("Parts", header, rows, "The centre of each part is in hull axes.")


def _tables(case: Case) -> dict[str, Any]:
    parts = {"items", "items_on_top"}
    return case.model_dump(
        exclude={"name": True, "loading": parts, "bodies": {"__all__": {"loading": parts}}}
    )


def _settings_table(tables: dict[str, Any]) -> TextTable:
    rows = []
    for name, given in tables.items():
        if isinstance(given, tuple):
            rows += [[f"[[{name}]]", "; ".join(_entries(table))] for table in given if table]
        elif given:
            rows.append([f"[{name}]", "; ".join(_entries(given))])
    return TextTable("Settings", ["Table", "Keys"], [row for row in rows if row[1]], "SI units.")


def _lines_table(case: Case) -> TextTable:
    header = [
        "Line",
        "On the hull (m)",
        "Anchor (m)",
        "Length (m)",
        "EA (kN)",
        "Mass (kg/m)",
        "Diameter (m)",
        "Breaks at (kN)",
    ]
    rows = []
    for name, line in zip(names_of(case.lines, "line"), case.lines, strict=True):
        strength = in_thousands(line.breaking_load)
        sizes = line.length, line.axial_stiffness / 1000, line.mass_per_length, line.diameter, strength
        rows.append([name, _text(line.point), _text(line.anchor), *sizes])
    return TextTable("Lines", header, rows, "The anchors are in water axes, with z up from still water.")


def _whole(item: Item) -> tuple[float, Floats]:
    masses, places = zip(*item.places(), strict=True)
    return sum(masses), np.mean(places, axis=0)


def _mass_and_center(mass: float, center: Floats) -> list[str]:
    return [fixed(mass, 1), *(fixed(coordinate, 3) for coordinate in center)]


def _added(item: Item) -> str:
    if item.shape == "hull":
        return f"{item.name or 'plates'}, {_shape(item)}"
    mass, *center = _mass_and_center(*_whole(item))
    return f"{item.name or 'a part'}, {mass} kg at [{', '.join(center)}] m"


def _shape(item: Item) -> str:
    words: list[str] = []
    if item.shape != "point":
        words.append(item.shape)
    if item.size is not None:
        words.append(" × ".join(f"{side:.4g}" for side in item.size))
    if item.radius is not None:
        words.append(f"Ø{2 * item.radius:.4g} × {item.length:.4g} along {item.axis}")
    text = " ".join(words)
    if item.wall_thickness is not None:
        text += f", wall {item.wall_thickness:g}"
    if item.solidity != 1:
        text = f"{text}, solidity {item.solidity:g}".lstrip(", ")
    return text


def _entries(table: dict[str, Any]) -> Iterator[str]:
    for key, value in table.items():
        # A report is passed on, and where its files lay is no business of its readers.
        if key == "path" and value:
            value = PurePath(value).name
        elif key == "standards":
            value = [rules["name"] for rules in value]
        text = _text(value)
        if text:
            yield f"{key} = {text}"


def _text(value: Any) -> str:
    """A setting as it is shown. It is empty for what is not set."""
    if value is None:
        return ""
    if isinstance(value, dict):
        entries = ", ".join(_entries(value))
        return f"{{{entries}}}" if entries else ""
    if isinstance(value, list | tuple):
        texts = [_text(item) for item in value]
        if len(texts) > _LONGEST_LIST and not isinstance(value[0], dict):
            texts = [texts[0], f"… {len(texts) - 2} more …", texts[-1]]
        return f"[{', '.join(texts)}]" if texts else ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return significant(value, 7)
    return str(value)
