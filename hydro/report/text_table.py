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


def pass_or_fail(passed: bool) -> str:
    """The cell for a result. A failure is in capitals, so that it stands out."""
    return "passed" if passed else "FAILED"


def in_thousands(value: float | None) -> float | None:
    """Newtons as kN, or watts as kW. A value that is not known stays so."""
    if value is None:
        return None
    return value / 1000


def _text(cell: object) -> str:
    if cell is None or isinstance(cell, float):
        return significant(cell, 5)
    return str(cell)
