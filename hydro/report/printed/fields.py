"""Any result as a table of its fields, with the meaning and the unit of each."""

import dataclasses
import tomllib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from hydro.core.wording import significant
from hydro.report.text_table import TextTable

_SHOWN = 4  # entries of a list


def fields_table(result: Any) -> TextTable:
    meanings = meanings_of_fields()[type(result).__name__]
    rows = [(name, _brief(value), meanings[name]) for name, value in fields_of(result).items()]
    return TextTable(type(result).__name__, ("Field", "Value", "Meaning"), rows)


def one_line(result: Any) -> str:
    entries = (f"{name}={_brief(value, quotes=True)}" for name, value in fields_of(result).items())
    return f"{type(result).__name__}({', '.join(entries)})"


def fields_of(result: Any) -> dict[str, Any]:
    return {field.name: getattr(result, field.name) for field in dataclasses.fields(result)}


def _brief(value: Any, *, quotes: bool = False) -> str:
    if dataclasses.is_dataclass(value):
        return f"{type(value).__name__}(…)"
    if isinstance(value, np.ndarray) and value.size > _SHOWN:
        return f"<{' × '.join(map(str, value.shape))} numbers>"
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        entries = [f"{key}: {_brief(item, quotes=quotes)}" for key, item in value.items()]
        return f"{{{', '.join(_first(entries))}}}"
    if isinstance(value, list | tuple):
        entries = [_brief(item, quotes=quotes) for item in value]
        return f"[{', '.join(_first(entries))}]"
    if isinstance(value, float):
        return significant(value, 5)
    return repr(value) if quotes else str(value)


def _first(entries: list[str]) -> list[str]:
    if len(entries) <= _SHOWN:
        return entries
    return [*entries[: _SHOWN - 1], f"… {len(entries)} in all"]


@cache
def meanings_of_fields() -> dict[str, dict[str, str]]:
    """The meaning of each field, by the name of its class and then by its own."""
    return tomllib.loads(Path(__file__).with_name("meanings.toml").read_text(encoding="utf-8"))
