"""Progress of long work, drawn on standard error only inside `show_progress`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_shown = ContextVar("progress_shown", default=False)


@contextmanager
def show_progress() -> Iterator[None]:
    """Draw progress bars on standard error for the solves and sweeps inside this block."""
    token = _shown.set(True)
    try:
        yield
    finally:
        _shown.reset(token)


@contextmanager
def task(description: str, total: int | None = None) -> Iterator[Callable[[], None]]:
    """Yield a function to call after each step. Tasks inside a task stay silent."""
    if not _shown.get():
        yield lambda: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

    label = TextColumn("{task.description}", markup=False)
    columns = (label, BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    token = _shown.set(False)
    try:
        with Progress(*columns, console=Console(stderr=True), redirect_stdout=False) as bar:
            row = bar.add_task(description, total=total)
            yield lambda: bar.advance(row)
            bar.update(row, total=bar.tasks[0].completed)
    finally:
        _shown.reset(token)
