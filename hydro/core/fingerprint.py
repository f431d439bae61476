"""A digest of all that goes into a function's machine code.

Numba copies into a function the functions that it calls and the values of the global names that it reads.
The digest follows those names from file to file. It reads the objects in memory, as Numba does, so it is
also right for a constant that is computed, and for a file that was edited after its import.
"""

import enum
import hashlib
import inspect
import sys
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, cast

import numpy as np
from numba import types
from numba.extending import is_jitted

# Their versions stand for their code.
_LIBRARIES = {"llvmlite", "numba", "numpy", "scipy", *sys.stdlib_module_names}


def fingerprint(value: Any) -> str:
    """The digest of a compiled function, a constant, one of Numba's types, or a tuple of those."""
    facts = "\n".join(_Walk().facts(value))
    return hashlib.sha256(facts.encode()).hexdigest()


class _Walk:
    def __init__(self) -> None:
        self._functions: list[FunctionType] = []

    def facts(self, value: Any) -> Iterator[str]:
        if is_jitted(value):
            yield from self.facts((value.targetoptions, value.locals))
            yield from self._of_function(cast(FunctionType, value.py_func))
        elif isinstance(value, type):
            yield from self._of_class(value)
        elif isinstance(value, types.Type):
            yield from self._of_type(value)
        elif isinstance(value, ModuleType):
            yield value.__name__
        elif isinstance(value, CodeType):
            yield repr((value.co_code, value.co_exceptiontable, value.co_names, value.co_varnames))
            yield from self.facts(value.co_consts)
        elif isinstance(value, np.ndarray):
            yield repr((value.dtype, value.shape, value.tobytes()))
        elif isinstance(value, dict):
            yield from self.facts(sorted(value.items(), key=lambda item: repr(item[0])))
        elif isinstance(value, set | frozenset):
            yield from self.facts(sorted(value, key=repr))
        elif isinstance(value, tuple | list):
            yield from self._of_class(type(value))
            yield str(len(value))
            for item in value:
                yield from self.facts(item)
        elif callable(value) and isinstance(function := inspect.unwrap(value), FunctionType):
            yield from self._of_extension(function)
        else:
            yield repr(value)

    def _of_function(self, function: FunctionType) -> Iterator[str]:
        if function in self._functions:
            yield f"function {self._functions.index(function)}"
            return
        self._functions.append(function)
        yield from self.facts((function.__code__, function.__defaults__, function.__kwdefaults__))
        names = sorted(set(_names_in(function.__code__)))
        for value in (*closure_of(function), *_looked_up(names, function.__globals__)):
            yield from self.facts(value)
            for attribute in _attributes(value, names, ()):
                yield from self.facts(attribute)

    def _of_extension(self, function: FunctionType) -> Iterator[str]:
        """Its file counts too: what that registers with Numba, such as an overload, has no name to follow."""
        yield f"{function.__module__}.{function.__qualname__}"
        if not _is_library(function.__module__):
            yield from self._of_function(function)
            path = Path(function.__code__.co_filename)
            if path.is_file():
                yield hashlib.sha256(path.read_bytes()).hexdigest()

    def _of_class(self, kind: type) -> Iterator[str]:
        yield f"{kind.__module__}.{kind.__qualname__}"
        if issubclass(kind, enum.Enum):
            yield repr(list(kind))
        elif issubclass(kind, tuple):
            yield repr((getattr(kind, "_fields", ()), getattr(kind, "_field_defaults", {})))

    def _of_type(self, kind: Any) -> Iterator[str]:
        """A named tuple's type prints without its fields, whose order the machine code depends on."""
        yield str(kind)
        for part in ("instance_class", "types", "dtype"):
            yield from self.facts(getattr(kind, part, None))


def closure_of(function: FunctionType) -> tuple[Any, ...]:
    return tuple(cell.cell_contents for cell in function.__closure__ or ())


def _names_in(code: CodeType) -> Iterator[str]:
    """The global names and the attributes that the code reads, with those of its inner functions."""
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)


def _looked_up(names: list[str], scope: dict[str, Any]) -> list[Any]:
    return [scope[name] for name in names if name in scope]


def _attributes(value: Any, names: list[str], parents: tuple[ModuleType, ...]) -> Iterator[Any]:
    """What the names reach through a module, as in `vectors.load`."""
    if isinstance(value, ModuleType) and not _is_library(value.__name__) and value not in parents:
        for attribute in _looked_up(names, vars(value)):
            yield attribute
            yield from _attributes(attribute, names, (*parents, value))


def _is_library(module: str | None) -> bool:
    return (module or "builtins").partition(".")[0] in _LIBRARIES
