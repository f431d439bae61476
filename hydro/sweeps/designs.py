"""The designs of a sweep: every combination of the values of some keys of a case."""

import difflib
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from hydro.case.case import Case
from hydro.core.errors import InputError
from hydro.core.modes import is_rigid_mode
from hydro.core.table import Table

MAX_DESIGNS = 100_000
MAX_KEYS = 12

Index = tuple[int, ...]

_COMPONENTS = {"x": "1", "y": "2", "z": "3"}
_FORMS = "give KEY=START:STOP:COUNT or KEY=A,B,C, with decimal points, such as hull.radius=0.35:0.45:5"


@dataclass(frozen=True)
class Designs:
    """A case, and the values that each varied key takes."""

    case: Case
    values: Mapping[str, tuple[float, ...]]

    @classmethod
    def checked(cls, case: Case, vary: Mapping[str, Iterable[float]], most: float = MAX_DESIGNS) -> "Designs":
        if not 1 <= len(vary) <= MAX_KEYS:
            raise InputError(f"{len(vary)} keys are varied; vary from 1 to {MAX_KEYS}.")
        if len({_case_key(key) for key in vary}) < len(vary):
            raise InputError(f"Two of {', '.join(vary)} name the same number; vary it once.")
        designs = cls(case, {key: _checked_values(case, key, values) for key, values in vary.items()})
        if (count := math.prod(designs.shape)) > most:
            raise InputError(f"That makes {count:,} designs; vary fewer, up to {MAX_DESIGNS:,}.")
        return designs

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(values) for values in self.values.values())

    def __len__(self) -> int:
        return math.prod(self.shape)

    def __iter__(self) -> Iterator[Index]:
        return iter(np.ndindex(self.shape))

    def __getitem__(self, index: Index) -> Case:
        """The case of one design; `InputError` if its values do not make a valid one."""
        return self.case.replace(self.changes(index))

    def changes(self, index: Index) -> dict[str, Any]:
        chosen = zip(self.values.items(), index, strict=True)
        return {_case_key(key): values[place] for (key, values), place in chosen}


def parse_variations(texts: Iterable[str]) -> dict[str, list[float]]:
    """The keys and values in texts such as "hull.radius=0.35:0.45:5" and "water.depth=2,3,inf"."""
    vary: dict[str, list[float]] = {}
    for text in texts:
        key, _, numbers = (part.strip() for part in text.partition("="))
        if key in vary:
            raise InputError(f"--vary names {key} twice; give all its values in one list.")
        try:
            vary[key] = _range(numbers) if ":" in numbers else [float(part) for part in numbers.split(",")]
        except ValueError as error:
            fix = error if isinstance(error, InputError) else _FORMS
            raise InputError(f"--vary is {text!r}; {fix}.") from None
    return vary


def parse_ranges(texts: Sequence[str]) -> tuple[dict[str, list[float]], dict[str, list[float]]]:
    """The ranges, such as "hull.length=5:9", and the other variations."""
    ranges = {}
    for text in texts:
        if text.count(":") != 1:
            continue
        key, _, ends = (part.strip() for part in text.partition("="))
        if key in ranges:
            raise InputError(f"--vary names {key} twice; give one range for it.")
        try:
            ranges[key] = [float(end) for end in ends.split(":")]
        except ValueError:
            advice = "give KEY=LOWEST:HIGHEST, with decimal points, such as hull.length=5:9.5"
            raise InputError(f"--vary is {text!r}; {advice}.") from None
    return ranges, parse_variations(text for text in texts if text.count(":") != 1)


def _range(text: str) -> list[float]:
    first, last, steps = text.split(":")
    start, stop, count = float(first), float(last), int(steps)
    if not math.isfinite(stop - start) or not 1 <= count <= MAX_DESIGNS or (count == 1) != (start == stop):
        raise InputError(f"a range takes two different finite ends and a count from 2 to {MAX_DESIGNS:,}")
    return np.linspace(start, stop, count).tolist()  # type: ignore[no-any-return]


def _case_key(key: str) -> str:
    """The key as a case writes it: modes in lower case, and x, y and z of a point as 1, 2 and 3."""
    steps = []
    for place, step in enumerate(key.split(".")):
        if is_rigid_mode(step):
            step = step.lower()
        if place > 1:
            step = _COMPONENTS.get(step, step)
        steps.append(step)
    return ".".join(steps)


def _checked_values(case: Case, key: str, listed: Iterable[float]) -> tuple[float, ...]:
    current = current_value(case, key)
    values = list(listed) if isinstance(listed, Iterable) else []
    if not values or any(isinstance(v, bool) or not isinstance(v, Real) or math.isnan(v) for v in values):
        raise InputError(f"{key}: give a list of one or more numbers, none of them NaN.")
    # Without the round-off of a range, 0.425 can be selected by that name and is one design in every sweep.
    scale = max((abs(value) for value in values if math.isfinite(value)), default=0.0)
    numbers = [0.0 if abs(value) < 1e-15 * scale else float(f"{value:.14g}") for value in values]
    if len(set(numbers)) < len(numbers):
        raise InputError(
            f"{key}: a value is given twice; give each once, with a decimal point and not a comma."
        )
    if not isinstance(current, int):
        return tuple(numbers)
    if not all(number.is_integer() for number in numbers):
        raise InputError(f"{key} is a count; give whole numbers.")
    return tuple(map(int, numbers))


def current_value(case: Case, key: str) -> float | None:
    """What the case holds at `key`, which must be a number or an optional one that is left out."""
    if key.split(".")[0] == "waves":
        raise InputError(f"{key}: frequency and heading are dimensions of every sweep; list them in [waves].")
    node: Any = case
    steps = _case_key(key).split(".")
    for place, step in enumerate(steps):
        node = _child(node, step, key, ".".join(steps[:place]))
    if isinstance(node, tuple):
        raise InputError(f"{key} is a list; name one entry, counting from 1, such as {key}.{len(node)}.")
    if isinstance(node, bool) or not isinstance(node, int | float | None):
        raise InputError(f"{key} is not a number; only numbers can be varied, such as hull.length.")
    return node


def _child(node: Any, step: str, key: str, parent: str) -> Any:
    if isinstance(node, tuple):
        if not step.isdecimal() or not 1 <= int(step) <= len(node):
            raise InputError(f"{key}: '{step}' is not a position in that list; count from 1 to {len(node)}.")
        return node[int(step) - 1]
    if node is None:
        raise InputError(f"{key}: the case has no {parent}; add it to the case before varying it.")
    if not isinstance(node, Table):
        raise InputError(f"{key}: {parent} is a plain value; remove the rest of the key.")
    if step in node._other_forms():
        return None
    names = list(type(node).model_fields)
    if step not in names:
        close = difflib.get_close_matches(step, names, n=1)
        fix = f"did you mean '{close[0]}'?" if close else f"the keys there are {', '.join(names)}."
        raise InputError(f"{key}: unknown key '{step}'; {fix}")
    return getattr(node, step)
