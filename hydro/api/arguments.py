"""A case as the argument of a public function, and arguments that are swapped.

The statics use this module, and must not wait for xarray. Datasets as arguments are in `api/sources.py`.
"""

import os
from pathlib import PurePath

from hydro.case.case import Case
from hydro.case.reader import load_case
from hydro.core.arguments import refusal
from hydro.core.errors import InputError
from hydro.core.files import PathLike

A_CASE = "a hydro.Case or the path of a case file"


def as_case(value: Case | PathLike, where: str, *, also: str = "") -> Case:
    """The case, or the one in that file. `also` is what else the caller takes, for the message."""
    if isinstance(value, Case):
        return value
    if not isinstance(value, str | os.PathLike) or holds_dataset(value):
        raise refusal(value, where, ", or ".join(filter(None, (A_CASE, also))))
    try:
        return load_case(value)
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def holds_case(value: object) -> bool:
    """Whether it is a case, or is named as the file of one."""
    return isinstance(value, Case) or _suffix(value) == ".toml"


def holds_dataset(value: object) -> bool:
    """Whether it is a dataset, or is named as the file of one."""
    return type(value).__name__ == "Dataset" or _suffix(value) == ".nc"


def refuse_swapped(call: str, **arguments: object) -> None:
    """Refuse a case or a dataset that stands in another argument's place.

    arguments: those that may be cases, datasets or paths, in the order of the signature.
    """
    case = arguments.get("case")
    dataset_name = "result" if "result" in arguments else "coefficients"
    dataset = arguments.get(dataset_name)
    if holds_dataset(case) and (holds_case(dataset) or _is_other_path(dataset)):
        raise _swapped(call, "case", dataset_name, arguments)
    # A file that is written may have any name, so only an object in its place tells.
    for name, value in arguments.items():
        if name == "case" or isinstance(value, str | os.PathLike):
            continue
        if holds_case(value) and _is_other_path(case):
            raise _swapped(call, name, "case", arguments)
        if holds_dataset(value) and name != dataset_name and isinstance(dataset, str | os.PathLike):
            raise _swapped(call, name, dataset_name, arguments)


def _swapped(call: str, misplaced: str, other: str, arguments: dict[str, object]) -> InputError:
    value = arguments[misplaced]
    shown = repr(os.fspath(value)) if isinstance(value, str | os.PathLike) else f"a {type(value).__name__}"
    order = ", ".join(name for name in arguments if arguments[name] is not None)
    return InputError(
        f"{call}: {misplaced} is {shown}, so {misplaced} and {other} seem to be swapped; give them in this "
        f"order: hydro.{call}({order})."
    )


def _is_other_path(value: object) -> bool:
    """Whether it is a path that names neither a case nor a dataset."""
    return isinstance(value, str | os.PathLike) and not holds_case(value) and not holds_dataset(value)


def _suffix(value: object) -> str:
    return PurePath(value).suffix.lower() if isinstance(value, str | os.PathLike) else ""
