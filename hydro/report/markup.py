"""What the HTML pages share: their templates, and figures as images inside the file."""

import base64
import io
import warnings
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from typing import Any

import jinja2
import matplotlib
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.text import Text

from hydro.figures.style import drawing
from hydro.report.finding import Finding

_LARGEST_SVG = 600_000  # bytes; a figure with more detail is smaller as pixels


def page_environment(embed: Callable[[Figure], str], linked: Sequence[Finding] = ()) -> jinja2.Environment:
    """Autoescaping keeps users' text as text.

    embed: gives the source of a figure's image. linked: the findings that get an anchor, by their number.
    """
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("hydro.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["image_source"] = embed
    environment.filters["kind"] = lambda block: type(block).__name__
    environment.filters["number"] = {finding: number for number, finding in enumerate(linked)}.get
    return environment


def image_source(picture: Figure | Callable[[], Figure]) -> str:
    """SVG stays sharp when zoomed on a phone or printed. A fixed salt and no date keep reruns alike."""
    figure = picture() if callable(picture) else picture
    buffer = io.BytesIO()
    # A name in a script that the font lacks, such as Hindi or Thai, stays text, which the browser draws.
    has_letters = _font_has_letters(figure)
    fonttype = "path" if has_letters else "none"
    settings: dict[Any, Any] = {"svg.hashsalt": "hydro", "svg.fonttype": fonttype, "svg.image_inline": True}
    with drawing, matplotlib.rc_context(settings), ExitStack() as stack:
        if not has_letters:  # only then, because the filters are those of all threads
            stack.enter_context(warnings.catch_warnings())
            warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support")
        _write_svg(figure, buffer)
    kind = "svg+xml"
    if buffer.tell() > _LARGEST_SVG and has_letters:
        buffer, kind = io.BytesIO(), "png"
        figure.savefig(buffer, format="png", dpi=150, metadata={"Software": None})
    return f"data:image/{kind};base64,{base64.b64encode(buffer.getvalue()).decode()}"


def _write_svg(figure: Figure, buffer: io.BytesIO) -> None:
    """Write straight through the canvas, since `savefig` draws a figure twice if it has a layout engine."""
    for panel in figure.axes:
        for axis in (panel.xaxis, panel.yaxis):
            if not axis.get_label_text():  # placing even an empty label measures every tick label
                axis.set_label_coords(0.5, 0.5)
    figure.set_dpi(160)  # of the parts that are drawn as pixels
    metadata = {"Date": None, "Creator": None}
    FigureCanvasSVG(figure).print_svg(buffer, metadata=metadata)  # type: ignore[no-untyped-call]


def _font_has_letters(figure: Figure) -> bool:
    known = get_font(findfont(FontProperties())).get_charmap()
    letters = {letter for text in figure.findobj(Text) for letter in text.get_text() if letter.isalpha()}
    return all(ord(letter) in known for letter in letters)
