"""One module to an export format. The module's name is the value of `to`, and it defines `FORMAT`.

This file loads no library, because `hydro --help` lists the names.
"""

import pkgutil
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hydro.exchange.format import Format

FORMAT_NAMES = tuple(module.name for module in pkgutil.iter_modules(__path__))


def format_named(name: str) -> "Format":
    export_format: Format = import_module(f"{__name__}.{name}").FORMAT
    return export_format
