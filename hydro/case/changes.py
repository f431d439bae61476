"""A table with some values changed, by their dotted keys."""

from collections.abc import Mapping
from typing import Any

from hydro.case.hulls.hull import Hull
from hydro.core.table import Table, TableError


class _Opened(dict[str, Any]):
    """The given keys of a table that is being changed. What is not opened stays, as a repaired mesh does."""

    def __init__(self, table: Table) -> None:
        keys = (key for key in type(table).model_fields if key in table.model_fields_set)
        super().__init__({key: getattr(table, key) for key in keys})
        self.kind = type(table)


def changed_values(table: Table, changes: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments that make the changed table."""
    if not hasattr(changes, "items") or not all(isinstance(key, str) for key, _ in changes.items()):
        raise TableError([("changes", 'give a dict of keys and values, such as {"hull.radius": 0.4}.')])
    values = _Opened(table)
    for key, value in changes.items():
        values = _with_value(values, table, key.split("."), value, key)
    return dict(_closed(values, ""))


def _with_value(edited: Any, current: Any, path: list[str], value: Any, key: str) -> Any:
    """Put `value` at `path` inside `edited`.

    current: the same place in the unchanged case, with its defaults. key: the whole dotted key, for messages.
    """
    if not path:
        return value.tolist() if hasattr(value, "tolist") else value
    step, rest = path[0], path[1:]
    if isinstance(current, tuple):
        if not step.isdecimal() or not 1 <= int(step) <= len(current):
            raise TableError(
                [(key, f"'{step}' is not a position in that list; count from 1 to {len(current)}.")]
            )
        items, index = list(current if edited is None else edited), int(step) - 1
        items[index] = _with_value(items[index], current[index], rest, value, key)
        return items
    if edited is not None and not isinstance(edited, dict | Table):
        raise TableError([(key, f"there is no '{step}' inside a plain value; remove that part of the key.")])
    table = _editable(edited)
    if isinstance(current, Table):
        step = current._own_key(step)
        if kept := current._other_forms().get(step):
            table.pop(kept, None)
    table[step] = _with_value(table.get(step), getattr(current, step, None), rest, value, key)
    return table


def _editable(table: Table | dict[str, Any] | None) -> dict[str, Any]:
    if isinstance(table, Table):
        return _Opened(table)
    if isinstance(table, _Opened):
        return table
    return dict(table or {})  # the caller's own dict stays as it is


def _closed(value: Any, key: str) -> Any:
    """Turn the opened tables into plain values again.

    A hull is made by its own class, which may be a user's.
    """
    if isinstance(value, list):
        return [_closed(item, f"{key}[{number}]") for number, item in enumerate(value, 1)]
    if not isinstance(value, dict):
        return value
    plain = {name: _closed(item, f"{key}.{name}".lstrip(".")) for name, item in value.items()}
    if not (isinstance(value, _Opened) and issubclass(value.kind, Hull)):
        return plain
    try:
        return value.kind(**plain)
    except TableError as error:
        raise TableError([(f"{key}.{inner}".rstrip("."), text) for inner, text in error.problems]) from None
