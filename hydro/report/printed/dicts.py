"""The dicts that public calls return. They are dicts in every way, and print as tables."""

from collections.abc import Mapping
from typing import Any

from hydro.core.modes import ByMode, is_rigid_mode
from hydro.dynamics.natural import NaturalFrequency
from hydro.report.motions import frequencies_table
from hydro.report.printed.layout import html_of, table_html, text_of
from hydro.report.text_table import TextTable

_DASH = "A dash: the mode is held, has no positive stiffness, or resonates outside the frequencies."


class NaturalFrequencies(ByMode[NaturalFrequency | None]):
    def __repr__(self) -> str:
        return text_of(self._tables())

    def _repr_html_(self) -> str:
        return html_of(self._tables())

    def _tables(self) -> list[TextTable]:
        note = _DASH if None in self.values() else ""
        return [frequencies_table(self, note)]


class Summary(dict[str, Any]):
    """The contents of summary.json. It prints as the `conclusion` of its run, which is never shortened."""

    def __init__(self, contents: Mapping[str, Any] | Any = (), conclusion: TextTable | None = None) -> None:
        super().__init__({key: _by_mode(entry) for key, entry in dict(contents).items()})
        self.conclusion = conclusion or TextTable("", ("", ""), [])

    def __repr__(self) -> str:
        from hydro.report.terminal import lines_of

        title = text_of([TextTable(self.conclusion.title, (), [])])
        return "\n".join([title, *lines_of(self.conclusion), "", text_of([self._keys()])])

    def _repr_html_(self) -> str:
        return table_html(self.conclusion) + table_html(self._keys())

    def _keys(self) -> TextTable:
        return TextTable("", (), [], f"Keys: {', '.join(map(str, self))}.")


def _by_mode(entry: Any) -> Any:
    """A part of a summary, in which every dict of modes takes their names in either case."""
    if isinstance(entry, list):
        return [_by_mode(item) for item in entry]
    if not isinstance(entry, dict):
        return entry
    items = {key: _by_mode(item) for key, item in entry.items()}
    has_modes = any(is_rigid_mode(str(key).removesuffix("_deg")) for key in items)
    return ByMode(items) if has_modes else items
