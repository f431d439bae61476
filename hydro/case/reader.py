"""Reading a case file."""

import re
import tomllib
from pathlib import Path
from typing import Any

from hydro.case.case import Case
from hydro.errors import InputError
from hydro.files import PathLike, read_text
from hydro.table import TableError

MAX_MEGABYTES = 2

# Slips of typing that TOML reports only as a syntax error, each with its mend.
_SLIPS = (
    (r"=\s*[-+]?\d+,\d", "that is a decimal comma; write a decimal point"),
    (r"[“”„«»‘’]", 'those are typographic quotes; use plain ones (")'),
    (r"[−–—]\s*\d", "that is a typographic minus; use a hyphen (-)"),
    (r"[\u00a0\u202f\u200b]", "it holds a no-break or zero-width space; use a plain space"),
    (r'=\s*"[^"]*\\', "write a path with / or in single quotes"),
    (r"[=\[,]\s*[-+]?\.\d|\d\.(?!\d)", "a decimal point needs a digit on both sides"),
    (r"=\s*[-+]?[\d.]+\s*[^\W\d_eE]", "write the number alone, in SI units"),
)


def load_case(path: PathLike) -> Case:
    """Read and validate a TOML case file. Each `path` inside it is relative to that file."""
    text = read_text(path, MAX_MEGABYTES)
    try:
        values = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: {_syntax_problem(text, str(error))}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{path} is not a case file: its values are too long or nested too deep.") from None
    try:
        return Case(**_anchor_paths(values, Path(path).absolute().parent))
    except TableError as error:
        raise InputError("\n".join(f"{path}: {line}" for line in str(error).splitlines())) from None


def _anchor_paths(table: dict[str, Any], folder: Path) -> dict[str, Any]:
    anchored = dict(table)
    for key, value in table.items():
        if isinstance(value, dict):
            anchored[key] = _anchor_paths(value, folder)
        elif key == "path" and isinstance(value, str):
            anchored[key] = str(folder / value)
    return anchored


def _syntax_problem(text: str, message: str) -> str:
    place = re.search(r"at line (\d+)", message)
    if place is None:
        return f"not valid TOML: {message}. Close the last list or quote; the file may be cut short."
    line = text.split("\n")[int(place[1]) - 1].strip()[:200]
    fallback = f"not valid TOML: {message}. Write key = value, with text in quotes"
    mend = next((mend for pattern, mend in _SLIPS if re.search(pattern, line.split("#")[0])), fallback)
    return f"line {place[1]}, `{line}`: {mend}."
