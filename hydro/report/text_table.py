"""A table that is ready to print."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Self

from hydro.core.wording import significant

QUANTITIES = ("Quantity", "Value", "Unit")


class TextTable:
    """Floats get five significant digits, and None a dash. `note` says how to read the table."""

    def __init__(
        self, title: str, header: Sequence[str], rows: Iterable[Iterable[object]], note: str = ""
    ) -> None:
        self.title, self.header, self.note = title, header, note
        self.rows = [[_text(cell) for cell in row] for row in rows]

    @classmethod
    def of_columns(cls, title: str, columns: Mapping[str, Any], note: str = "", every: int = 1) -> Self:
        return cls(
            title, list(columns), zip(*(column[::every] for column in columns.values()), strict=True), note
        )


def _text(cell: object) -> str:
    return significant(cell, 5) if cell is None or isinstance(cell, float) else str(cell)
