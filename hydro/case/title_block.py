"""The table [report]."""

import datetime
from typing import Annotated, Any

from pydantic import Field, field_validator

from hydro.core.table import Table

Line = Annotated[str, Field(max_length=200)]


class TitleBlock(Table):
    """The table [report]: the head of the stability calculation. What is left out is a blank to fill in.

    Attributes
    ----------
    project
        The site or the job.
    document
        The number of the calculation.
    revision
        Of that document.
    date
        Of that revision; by default the day on which the page is written.
    prepared_by
        A name for the signature block.
    checked_by
        Likewise.
    approved_by
        Likewise.
    """

    project: Line = ""
    document: Line = ""
    revision: Line = ""
    date: Line = ""
    prepared_by: Line = ""
    checked_by: Line = ""
    approved_by: Line = ""

    _hints = dict.fromkeys(("author", "engineer", "by"), "give prepared_by.")

    @field_validator("document", "revision", "date", mode="before")
    @classmethod
    def _as_text(cls, value: Any) -> Any:
        """TOML reads a date or a whole number that has no quotes."""
        if isinstance(value, datetime.date) or type(value) is int:
            return str(value)
        return value
