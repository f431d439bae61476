"""The base of every table in a case file, and its errors in plain words."""

import difflib
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Annotated, Any, ClassVar, get_args

from pydantic import BaseModel, ConfigDict, Field, ValidationError
from pydantic_core import ErrorDetails

from hydro.core.errors import InputError

Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Positive = Annotated[Number, Field(gt=0)]
NonNegative = Annotated[Number, Field(ge=0)]
Count = Annotated[int, Field(strict=True, ge=1)]
Flag = Annotated[bool, Field(strict=True)]
Length = Annotated[Number, Field(gt=0, le=1e4)]
Coordinate = Annotated[Number, Field(ge=-1e5, le=1e5)]
Point = tuple[Coordinate, Coordinate, Coordinate]

UNKNOWN_KEY = "unknown key; "


class Table(BaseModel):
    """An immutable, validated table. Bad values raise `InputError`, from a file or from Python."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True, ser_json_inf_nan="constants")

    # Advice for keys that people expect, and that only look like one of the table's.
    _hints: ClassVar[Mapping[str, str]] = {}
    # A key that may be given in place of another, and is kept as that one.
    _other_form: ClassVar[tuple[str, str]] = ("diameter", "radius")
    _how_to_make: ClassVar[str] = "give each value with its name, as in key=value."

    def __init__(self, /, *unnamed: Any, **values: Any) -> None:
        if unnamed:
            raise InputError(f"{type(self).__name__}: {self._how_to_make}")
        for other in [key for key in values if self._own_key(key) != key]:
            if (kept := self._own_key(other)) in values:
                raise TableError([(other, f"is the same key as {kept}; keep one of the two.")])
            values[kept] = values.pop(other)
        for other, kept in self._other_forms().items():
            if other in values and values.get(kept) is not None:
                raise TableError([(other, f"is another way to give {kept}; keep one of the two.")])
            if other in values:
                values[kept] = self._converted(values.pop(other))
        try:
            super().__init__(**values)
        except ValidationError as error:
            details = [detail for detail in error.errors() if not _follows_from_another(detail)]
            problems = [problem for detail in details for problem in _problems(type(self), detail)]
            raise TableError(problems) from None

    def __setstate__(self, state: dict[Any, Any]) -> None:
        # A worker unpickles tables that it has never validated, so their deferred serializers are not built.
        type(self).model_rebuild()
        super().__setstate__(state)

    @classmethod
    def _own_key(cls, key: str) -> str:
        """A key as the table writes it."""
        return key

    @classmethod
    def _other_forms(cls) -> dict[str, str]:
        other, kept = cls._other_form
        return {other: kept} if kept in cls.model_fields and other not in cls.model_fields else {}

    @classmethod
    def _converted(cls, value: Any) -> Any:
        """The kept form of a key that was given in its other form."""
        return _Diameter(diameter=value).diameter / 2


class _Diameter(Table):
    diameter: Length


class TableError(InputError):
    """Problems as (key, message); an enclosing table puts its own key in front."""

    def __init__(self, problems: list[tuple[str, str]]) -> None:
        super().__init__(problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(f"{key}: {text}" if key else text for key, text in self.problems)


def unknown_type(kind: object, known: Iterable[str], remark: str = "") -> TableError:
    """The error for a table whose key `type` is missing, or is none of the `known`."""
    problem = "is missing" if kind is None else f"is {kind!r}"
    return TableError([("type", f"{problem}; give one of {', '.join(known)}. {remark}".rstrip())])


def first_equals(items: Sequence[Any]) -> list[int]:
    """For each item, the number of the first that is equal to it. The items may hold tables."""
    distinct: list[int] = []
    firsts = []
    for number, item in enumerate(items):
        firsts.append(next((first for first in distinct if _are_equal(items[first], item)), number))
        if firsts[-1] == number:
            distinct.append(number)
    return firsts


def _are_equal(first: Any, second: Any) -> bool:
    try:
        return bool(first == second)
    except ValueError:  # a user's own hull may hold arrays, which have no single answer
        return False


def _follows_from_another(detail: ErrorDetails) -> bool:
    """A list is also "too short" when its entries were refused."""
    return detail["type"] == "too_short" and len(detail["input"]) >= detail["ctx"]["min_length"]


def _problems(table: type[Table], detail: ErrorDetails) -> Iterator[tuple[str, str]]:
    steps = [f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in detail["loc"]]
    key = "".join(steps)[1:]  # as in loading.items[2].mass
    cause = detail.get("ctx", {}).get("error")
    if isinstance(cause, TableError):
        for inner, text in cause.problems:
            yield ".".join(filter(None, (key, inner))), text
    elif cause:
        yield key, str(cause)
    else:
        yield key, _explanation(table, detail)


def _explanation(table: type[Table], detail: ErrorDetails) -> str:
    kind, value = detail["type"], detail["input"]
    name = detail["loc"][-1] if detail["loc"] else ""
    if kind == "extra_forbidden":
        return UNKNOWN_KEY + _advice(table, str(name).strip().lower())
    if kind == "missing":
        return "is missing; add it."
    if kind == "model_type":
        advice = "open it with single brackets" if isinstance(value, list) else "give its keys and values"
        return f"is {repr(value)[:40]}, but should be one table; {advice}."
    if kind == "tuple_type" and isinstance(value, dict):
        return f"is one table, but should be a list; open each entry with double brackets, [[...{name}]]."
    if kind == "finite_number" or (isinstance(value, float) and math.isnan(value)):
        return f"is {value}; give a finite number."
    if kind in ("float_type", "int_type") and isinstance(value, str):
        return f"is the text {value!r}; write a number without quotes or unit, with a decimal point."
    if kind == "too_long" and len(get_args(table.model_fields[str(detail["loc"][0])].annotation)) > 1:
        limit = detail["ctx"]["max_length"]
        return f"has {len(value)} values, and takes at most {limit}; a decimal comma splits a number in two."
    expected = re.sub(r"^\w+ should", "should", detail["msg"]).replace("valid tuple", "list in [brackets]")
    if kind == "less_than_equal" and value / 100 <= detail["ctx"]["le"] <= 1:
        expected += f"; it is a fraction, so for {value:g} % give {value / 100:g}"
    return f"is {repr(value)[:60]}, but {expected}."


def _advice(table: type[Table], key: str) -> str:
    """Advise on an unknown key. Only a slip of typing gets a guess, since a looser one would mislead."""
    keys = [*table.model_fields, *table._other_forms()]
    if key in table._hints:
        return table._hints[key]
    if f"{key}_deg" in keys:
        return f"did you mean '{key}_deg'?"
    if close := difflib.get_close_matches(key, keys, n=1, cutoff=0.8):
        return f"did you mean '{close[0]}'?"
    return f"the keys are {', '.join(keys)}."
