"""Reading a TOML file that a person typed."""

import re
import tomllib
from typing import Any

from hydro.core.errors import InputError
from hydro.core.files import PathLike, read_text

MAX_MEGABYTES = 2

# Slips of typing that TOML reports only as a syntax error, each with how to fix it.
_SLIPS = (
    (r"^```", "that line was copied with the text, and is no part of a case; delete it"),
    (r"=\s*\[[^\]]*;", "separate the values with commas, and write decimals with a point"),
    (r"=\s*[-+]?\d+,\d", "that is a decimal comma or a comma between thousands; write 1234.5"),
    (r"=\s*[-+]?\d+\s\d", "write the number without spaces"),
    (r"[“”„«»‘’]", 'those are typographic quotes; use plain ones (")'),
    (r"[−–—]\s*\d", "that is a typographic minus; use a hyphen (-)"),
    (r"[\u00a0\u202f\u200b]", "it holds a no-break or zero-width space; use a plain space"),
    (r'=\s*"[^"]*\\', "write a path with / or in single quotes"),
    (r"[=\[,]\s*[-+]?\.\d|\d\.(?!\d)", "a decimal point needs a digit on both sides"),
    (r"=\s*[-+]?[\d.]+\s*[^\W\d_eE]", "write the number alone, in SI units"),
    (r"(?i)=\s*[-+]?nan\b", "that is not a number; give a finite one"),
    (r"=\s*(True|TRUE|False|FALSE|Inf|INF|Infinity)\b", "write true, false and inf in lower case"),
    (r"^[^=\"']*[^\x00-\x7f]", "the key holds a letter that is not Latin; type it again"),
    (r"=\s*$", "the value is missing; add it or remove the line"),
)


def read_toml(path: PathLike, kind: str) -> tuple[str, dict[str, Any]]:
    """Read a file's text and its values. `kind` says what the file should be, for a message."""
    text = read_text(path, MAX_MEGABYTES)
    try:
        return text, tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: {_syntax_problem(text, str(error))}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{path} is not a {kind}: its values are too long or nested too deep.") from None


def _syntax_problem(text: str, message: str) -> str:
    place = re.search(r"at line (\d+)", message)
    if place is None:
        return f"not valid TOML: {message}. Close the last list or quote; the end of the file may be missing."
    line = text.split("\n")[int(place[1]) - 1].strip()[:200]
    fallback = f"not valid TOML: {message}. Write key = value, with text in quotes"
    if message.startswith(("Cannot overwrite", "Cannot declare", "Duplicate")):
        fallback = "it is given twice; keep one"
    advice = next((advice for pattern, advice in _SLIPS if re.search(pattern, line.split("#")[0])), fallback)
    return f"line {place[1]}, `{line}`: {advice}."
