"""The `hydro` command."""

import atexit
import gc
import io
import pkgutil
import sys
import warnings
from importlib import import_module
from typing import Annotated, Any

import typer

from hydro.cli import commands
from hydro.core.errors import ConvergenceError, InputError
from hydro.core.progress import show_progress


def _print_version(wanted: bool) -> None:
    if wanted:
        from hydro.core.version import __version__

        print(__version__)
        raise typer.Exit


def _overview(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Hydrodynamics of floating pontoons. Start with `hydro init case.toml`, then `hydro run case.toml`."""


def build_app() -> typer.Typer:
    app = typer.Typer(
        callback=_overview,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    for module in pkgutil.iter_modules(commands.__path__):
        app.command(module.name)(import_module(f"{commands.__name__}.{module.name}").command)
    return app


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    print(f"Warning: {message}", file=sys.stderr)


def main(arguments: list[str] | None = None) -> None:
    """Exit with 0 for any result, 2 for bad input and 1 for a calculation that failed."""
    # The collector would go through the libraries' objects while they load, and again at the exit.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # a code page has no m³, and JSON is UTF-8
    try:
        with warnings.catch_warnings(), show_progress():
            warnings.showwarning = _show_warning
            build_app()(arguments, prog_name="hydro")
    except (InputError, ConvergenceError) as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
