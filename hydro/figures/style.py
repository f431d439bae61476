"""The look of every figure. Nothing here uses pyplot or changes matplotlib's global settings."""

import io
import textwrap
import threading
from collections.abc import Iterable
from itertools import cycle
from typing import Any, Literal, cast

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

from hydro.core.errors import InputError
from hydro.core.files import PathLike, atomic_write, check_writable

# Okabe and Ito's palette, which colour-blind readers can tell apart.
ANALYTIC = "#e69f00"
OPEN_WATER = "#0072b2"
SUMP = "#009e73"
DANGER = "#d55e00"
NEUTRAL = "#6b7280"
INK = "#1f2937"
SERIES = (OPEN_WATER, DANGER, SUMP, "#cc79a7", "#56b4e9", ANALYTIC)

BAND_ALPHA = 0.2  # of error bands and shaded zones
_LETTER = 0.073  # inches, on average
_SUFFIXES = (".png", ".svg", ".pdf")

Layout = Literal["constrained", "compressed"] | None
Target = Axes | Figure | SubFigure | None  # where to draw, if not in a new figure

# All figures share matplotlib's settings and its parser of formulas, so one thread draws at a time.
drawing = threading.RLock()


class NotebookFigure(Figure):
    """A figure that a notebook shows, and that may be saved while other threads save theirs."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with drawing:
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        """A notebook shows a plain figure only after pyplot has been used."""
        buffer = io.BytesIO()
        self.savefig(buffer, format="png", dpi=100)
        return buffer.getvalue()


def new_figure(
    rows: int = 1,
    columns: int = 1,
    *,
    width: float = 8.0,
    height: float | None = None,
    layout: Layout = "constrained",
    into: Target = None,
    **subplots: Any,
) -> tuple[Figure, list[Axes]]:
    """A figure (sizes in inches) and its styled axes, row by row. `subplots` go to `Figure.subplots`."""
    size = width, height or 1.0 + 2.4 * rows
    if isinstance(into, Axes):
        if rows * columns > 1:
            raise InputError("ax: this figure has several panels; choose one mode, or give `figure` instead.")
        figure, axes = cast(Figure, into.figure), [into]
    else:
        figure = NotebookFigure(size, layout=layout) if into is None else _prepared(into, size, layout)
        axes = list(figure.subplots(rows, columns, squeeze=False, **subplots).flat)
    for panel in axes:
        if not panel.has_data():
            panel.set_prop_cycle(color=SERIES)
        panel.tick_params(labelsize=9, color=NEUTRAL)
        if panel.name != "3d":
            panel.spines[["top", "right"]].set_visible(False)
            panel.spines[["left", "bottom"]].set_color(NEUTRAL)
            panel.grid(color="#e5e7eb", linewidth=0.6)
            panel.set_axisbelow(True)
    return figure, axes


def check_empty(figure: Figure | SubFigure) -> None:
    if figure.axes:
        raise InputError("figure: it has axes already; give an empty figure, or a subfigure.")


def _prepared(given: Figure | SubFigure, size: tuple[float, float], layout: Layout) -> Figure:
    """A user's figure keeps a size or a layout that was chosen for it."""
    check_empty(given)
    whole = given.figure
    if whole.get_layout_engine() is None and not whole.axes:
        whole.set_layout_engine(layout)
    if given is whole and tuple(whole.get_size_inches()) == tuple(matplotlib.rcParams["figure.figsize"]):
        whole.set_size_inches(size)
    return cast(Figure, given)


def add_title(panel: Axes, title: str) -> None:
    """Put the title at the left. Call this once the limits are set.

    To clear a power of ten or an offset above the axis, matplotlib measures the whole axis at every step of
    the layout. Plain numbers have neither, so their title gets a fixed place.
    """
    low, high = panel.get_ylim()
    size = max(abs(low), abs(high))
    is_plain = 1e-3 < size < 1e5 and high - low > size / 10
    panel.set_title(title, fontsize=10, loc="left", y=1.0 if is_plain else None)


def add_legend(
    figure: Figure, columns: int = 4, *, leading: Iterable[str] = (), note: str = "", into: Target = None
) -> None:
    """One legend under the figure, where it hides no curve, with each label of its axes once.

    The `leading` labels come first. A user's own axes get it inside, as the rest of that figure is theirs.
    """
    entries = {}
    panels = [into] if isinstance(into, Axes) else figure.axes
    for panel in panels:
        handles, labels = panel.get_legend_handles_labels()
        entries.update(dict(zip(labels, handles, strict=True)))
    entries = {label: entries[label] for label in leading if label in entries} | entries
    if not entries:
        return
    if isinstance(into, Axes):
        into.legend(entries.values(), entries, fontsize=9)
    else:
        room = figure.bbox.width / figure.dpi
        while columns > 1 and _legend_width(list(entries), columns) > room:
            columns -= 1
        title = textwrap.fill(note, max(int(room / _LETTER), 1)) or None
        place: Any = "outside lower center"
        figure.legend(entries.values(), entries, loc=place, ncols=columns, frameon=False, title=title)


def _legend_width(labels: list[str], columns: int) -> float:
    """The rough width of a legend, in inches."""
    parts = np.array_split([len(label) for label in labels], min(columns, len(labels)))
    return float(sum(_LETTER * part.max() + 0.65 for part in parts))


def colors_of(labels: Iterable[str]) -> dict[str, str]:
    """Each source of results has its own colour. Labels that do not tell them apart get a colour each."""

    def color(words: str) -> str:
        if "analytic" in words or "paper" in words:
            return ANALYTIC
        if "sump" in words:
            return SUMP
        return OPEN_WATER

    colors = {label: color(label.lower()) for label in labels}
    if len(set(colors.values())) == len(colors):
        return colors
    return dict(zip(colors, cycle(SERIES)))


def dashes_of(color: str) -> str:
    """The papers' curves are dashed."""
    return "--" if color == ANALYTIC else "-"


def check_figure_path(path: PathLike) -> None:
    """Refuse a path that `save_figure` could not write. Call it before long work."""
    if check_writable(path).suffix.lower() not in _SUFFIXES:
        raise InputError(f"{path} is no name for a figure; end it in {', '.join(_SUFFIXES)}.")


def save_figure(figure: Figure, path: PathLike) -> None:
    """Write a PNG, SVG or PDF file, by the suffix, without ever damaging an existing one."""
    check_figure_path(path)
    with atomic_write(path) as scratch:
        figure.savefig(scratch, dpi=130)
