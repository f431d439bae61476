"""What a program can rely on, as a flat list of facts.

`python -m tests.release.released_interface FILE` records the facts of the package. Do that at each release,
into a new file of tests/data; the older files stay.
"""

import contextlib
import dataclasses
import enum
import inspect
import io
import json
import sys
import tempfile
import typing
from functools import cache
from pathlib import Path

import pydantic
import typer
import xarray as xr

import hydro
from hydro.cli.app import build_app, main
from tests.release.commands import COMMANDS, copy_cases

HULLS = {
    "tubes": {"count": 2, "radius": 0.4, "length": 3, "span": 1.5},
    "free_tubes": {"tubes": [{"radius": 0.4, "length": 3, "center": [0, 0, 0.4]}]},
    "frame": {"radius": 0.4, "length": 3, "width": 2},
    "box": {"length": 4, "width": 2, "height": 2},
    "cylinder": {"radius": 1, "height": 2},
    "hemisphere": {"radius": 1},
    "sphere": {"radius": 1},
    "mesh": {"path": "hull.stl"},
}


def public_members():
    yield from ((name, getattr(hydro, name)) for name in hydro.__all__)
    yield from ((f"plot.{name}", getattr(hydro.plot, name)) for name in hydro.plot.__all__)


def python_facts():
    for name, member in public_members():
        yield name
        if inspect.isfunction(member):
            yield from _arguments(name, member)
            yield from _result_fields(f"{name}()", typing.get_type_hints(member).get("return"))
        elif inspect.isclass(member) and issubclass(member, Exception):
            yield from (f"{name} is {base.__name__}" for base in member.__mro__[1:])
        elif name in ("Case", "LoftedHull", "Loft"):
            yield from _members(name, member)
        elif inspect.isclass(member):
            yield from _result_fields(name, member)


def _arguments(name, function):
    """An argument that gains a default still serves old calls, so only existing defaults are facts."""
    for place, argument in enumerate(inspect.signature(function).parameters.values()):
        yield f"{name}({argument.name}=)"
        if argument.kind is argument.POSITIONAL_OR_KEYWORD:
            yield f"{name}({argument.name}) is argument {place}"
        if argument.default is not argument.empty:
            yield f"{name}({argument.name}={argument.default!r})"


def required_arguments():
    for name, member in public_members():
        if inspect.isfunction(member):
            arguments = inspect.signature(member).parameters.values()
            yield from (f"{name}({each.name}=)" for each in arguments if each.default is each.empty)


def _members(name, kind):
    if dataclasses.is_dataclass(kind):
        yield from _arguments(name, kind)
    for member in set(dir(kind)) - set(dir(pydantic.BaseModel)):
        if not member.startswith("_"):
            yield f"{name}.{member}"
            if callable(method := getattr(kind, member)):
                yield from _arguments(f"{name}.{member}", method)


def _result_fields(path, annotation):
    if dataclasses.is_dataclass(annotation):
        hints = typing.get_type_hints(annotation)
        for member in {*hints, *dir(annotation)}:
            if not member.startswith("_"):
                yield f"{path}.{member}"
                yield from _result_fields(f"{path}.{member}", hints.get(member))
    for argument in typing.get_args(annotation):
        yield from _result_fields(path, argument)


def case_facts():
    yield from _keys("", hydro.Case)
    for kind, dimensions in HULLS.items():
        case = hydro.Case(
            hull={"type": kind, **dimensions}, loading={"mass": 1, "center_of_gravity": [0, 0, 0]}
        )
        yield from _keys(f"hull({kind}).", type(case.hull))


def _keys(path, annotation):
    if inspect.isclass(annotation) and issubclass(annotation, pydantic.BaseModel):
        for key, field in annotation.model_fields.items():
            yield f"{path}{key}"
            if not field.is_required():
                yield f"{path}{key} is optional"
            if isinstance(field.default, str | float | int | tuple):
                yield f"{path}{key} = {field.default!r}"
            yield from _keys(f"{path}{key}.", field.annotation)
    elif typing.get_origin(annotation) is typing.Literal:
        yield from (f"{path[:-1]} may be {choice!r}" for choice in typing.get_args(annotation))
    else:
        for argument in typing.get_args(annotation):
            yield from _keys(path, argument)


def command_facts():
    app = typer.main.get_command(build_app())
    for name, command in {"hydro": app, **app.commands}.items():
        yield name
        for place, parameter in enumerate(command.params):
            flags = [flag for flag in (*parameter.opts, *parameter.secondary_opts) if flag.startswith("-")]
            for flag in flags or [f"argument {place}"]:
                yield f"{name} {flag}"
                if not parameter.required:
                    yield f"{name} {flag} defaults to {parameter.default}"
    for command in build_app().registered_commands:
        for name, hint in typing.get_type_hints(command.callback).items():
            for kind in (hint, *typing.get_args(hint)):
                choices = typing.get_args(kind) if typing.get_origin(kind) is typing.Literal else ()
                for choice in kind if isinstance(kind, enum.EnumType) else choices:
                    yield f"{command.name} takes {choice} as {name}"


def json_facts():
    return _outputs()["json"]


def file_facts():
    return _outputs()["files"]


@cache
def _outputs():
    """Runs the commands, once for the keys that they print and for the files that they write."""
    keys, files = [], []
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        copy_cases(folder)
        for words in COMMANDS:
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                try:
                    main([*words, "--json"])
                except SystemExit as stop:
                    assert stop.code == 0, f"hydro {' '.join(words)} failed"
            keys += _json_keys(f"{' '.join(words[:2])}: ", json.loads(printed.getvalue()))
        for path in Path().rglob("*.*"):
            if path.is_file() and path.parent.suffix != ".designs":  # a sweep's cache is private
                files += _contents(path)
    return {"json": keys, "files": files}


def _contents(path):
    name = path.as_posix()
    yield name
    if path.suffix == ".json":
        yield from _json_keys(f"{name}: ", json.loads(path.read_bytes()))
    elif path.suffix == ".csv":
        yield from (f"{name}: {title}" for title in path.read_text("utf-8-sig").splitlines()[0].split(","))
    elif path.suffix == ".nc":
        dataset = xr.load_dataset(path, decode_timedelta=False)
        yield from (f"{name} has the attribute {key}" for key in dataset.attrs)
        for key, variable in dataset.variables.items():
            yield f"{name}: {key}({', '.join(variable.dims)})"
            if "units" in variable.attrs:
                yield f"{name}: {key} is in {variable.attrs['units']}"


def _json_keys(path, value):
    """The keys of `left_out` depend on the case, and those of `case` are facts of their own."""
    if isinstance(value, dict):
        for key, item in value.items():
            yield path + key
            if key not in ("left_out", "case"):
                yield from _json_keys(f"{path}{key}.", item)
    elif isinstance(value, list):
        for item in value:
            yield from _json_keys(path, item)


KINDS = {
    "python": python_facts,
    "case": case_facts,
    "commands": command_facts,
    "json": json_facts,
    "files": file_facts,
}

if __name__ == "__main__":
    facts = {kind: sorted(set(find())) for kind, find in (KINDS | {"required": required_arguments}).items()}
    Path(sys.argv[1]).write_text(json.dumps(facts, indent=0, ensure_ascii=False) + "\n", encoding="utf-8")
