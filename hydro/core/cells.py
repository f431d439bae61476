"""The lines, cells and numbers of a table, as spreadsheets, loggers and people save it."""

import csv
import re
import unicodedata

from hydro.core.files import PathLike, read_text

DELIMITERS = (";", "\t", ",", "|", " ")
NO_VALUE = ("", "-", "nan", "na", "n/a", "#n/a", "null", "none")
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?")


def lines_of(path: PathLike, max_megabytes: float) -> list[str]:
    """With plain signs in place of typographic ones."""
    text = read_text(path, max_megabytes, code_pages=True).replace("º", "°").replace("\ufeff", "")
    return unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-").split("\n")


def cells_of(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return re.split(r"(?<!,)\s+(?![\s(\[])", line.strip())
    if '"' in line and len(line) < csv.field_size_limit():
        return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
    return [cell.strip() for cell in line.split(delimiter)]


def plain_number(cell: str) -> float | None:
    """With either decimal mark, and with spaces or apostrophes between thousands."""
    bare = re.sub(r"(?<=\d)[ '’](?=\d{3})", "", cell.lstrip("'"))
    return float(bare.replace(",", ".")) if _NUMBER.fullmatch(bare) else None


def has_word(heading: str, pattern: str) -> bool:
    """Whether `pattern` stands in the heading with no letter on either side."""
    return re.search(rf"(?<![^\W\d_])(?:{pattern})(?![^\W\d_])", heading) is not None
