"""Numbers in text, as Fortran programs write them."""

import math
import re
from collections.abc import Sequence

import numpy as np

from hydro.core.arrays import Floats, Integers
from hydro.core.errors import InputError

Line = tuple[int, str]  # its number, from 1, and its text

_FORTRAN = str.maketrans({",": " ", ";": " ", "D": "e", "d": "e", "\x1a": " "})
_COMMENT = re.compile(r"[!#].*")


def content_lines(text: str) -> list[Line]:
    """The lines that hold more than blanks and a comment."""
    lines = enumerate(_COMMENT.sub("", text).split("\n"), 1)
    return [(number, line) for number, line in lines if line.strip(" \t\xa0,;\x1a")]


def leading_numbers(line: str) -> list[float]:
    """The finite numbers before the first word that is none."""
    numbers = []
    for word in _words(line):
        try:
            number = float(word)
        except ValueError:
            break
        if not math.isfinite(number):
            break
        numbers.append(number)
    return numbers


def all_numbers(lines: Sequence[Line]) -> Floats:
    """Every number on the lines, which may hold nothing else."""
    try:
        numbers = np.array(_words(" ".join(line for _, line in lines)), dtype=float)
        if np.isfinite(numbers).all():
            return numbers
    except ValueError:
        pass
    bad = next((number, text) for number, text in lines if len(leading_numbers(text)) < len(_words(text)))
    raise unexpected(bad, "finite numbers only")


def _words(text: str) -> list[str]:
    return text.translate(_FORTRAN).split()


def number_rows(lines: Sequence[Line], width: int, meaning: str) -> Floats:
    """A table of `width` numbers to a line."""
    for line in lines:
        if len(_words(line[1])) != width:
            raise unexpected(line, f"{meaning} (a decimal comma splits a number in two)")
    return all_numbers(lines).reshape(-1, width)


def node_indices(labels: Floats, references: Floats) -> Integers:
    """Where each node number that the panels refer to stands in the list of nodes."""
    order = np.argsort(labels)
    repeated = labels[order][1:][np.diff(labels[order]) == 0]
    if len(repeated):
        raise InputError(f"node {repeated[0]:g} is listed twice; give each node its own number.")
    missing = references[~np.isin(references, labels)]
    if len(missing):
        raise InputError(f"a panel uses node {missing[0]:g}, which is not listed; export the mesh again.")
    return order[np.searchsorted(labels[order], references)]


def unexpected(line: Line, meaning: str) -> InputError:
    number, text = line
    shown = " ".join(text[:200].split())[:60]
    return InputError(f"line {number} is {shown!r}, but should hold {meaning}.")


def cut_short(evidence: str) -> InputError:
    return InputError(f"the file is cut short: {evidence}. Copy or export it again.")
