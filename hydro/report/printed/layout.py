"""Tables as plain text and as HTML."""

import io
import re
import textwrap
from collections.abc import Iterable
from html import escape
from typing import TYPE_CHECKING, Literal

from hydro.report.text_table import TextTable

if TYPE_CHECKING:
    from rich.table import Table

WIDTH, MAX_LINES = 80, 40
_LONGEST_CELL, _MOST_ROWS = 400, 30
_NUMBER = re.compile(r"[-+.e\d∞–…]+")


def drawn(table: TextTable, *, has_margin: bool = True) -> "Table":
    from rich import box
    from rich.table import Table
    from rich.text import Text

    grid = Table(
        box=box.SIMPLE_HEAD,
        show_header=any(table.header),
        show_edge=has_margin,
        pad_edge=has_margin,
        collapse_padding=not has_margin,
    )
    least = 1 if has_margin else min(12, max(WIDTH // len(table.header) - 5, 1))
    for name, *cells in zip(table.header, *table.rows, strict=True):
        # The heading wraps to the width of the cells, so that no number has to.
        width = max(len(text) for text in (*cells, *name.split(), ""))
        heading = name if "\n" in name else textwrap.fill(name, max(width, least))
        grid.add_column(Text(heading), justify=_side(cells), overflow="fold")
    for row in table.rows:
        grid.add_row(*map(Text, row))
    return grid


def text_of(tables: Iterable[TextTable]) -> str:
    return "\n\n".join(map(_text, _fitted(tables)))


def html_of(tables: Iterable[TextTable]) -> str:
    return "".join(map(table_html, _fitted(tables)))


def _fitted(tables: Iterable[TextTable]) -> list[TextTable]:
    """Fit the tables into `MAX_LINES` of text. The longest gives up rows from its middle, and says so."""
    whole = list(tables)
    kept = [min(len(table.rows), _MOST_ROWS) for table in whole]
    shown = list(map(_shortened, whole, kept))
    lines = list(map(_height, shown))
    while (excess := sum(lines) - 1 - MAX_LINES) > 0 and max(kept) > 2:
        place = max((place for place, count in enumerate(kept) if count > 2), key=lines.__getitem__)
        kept[place] -= max(1, kept[place] * excess // (3 * sum(lines)))
        shown[place] = _shortened(whole[place], kept[place])
        lines[place] = _height(shown[place])
    return shown


def _height(table: TextTable) -> int:
    """Its lines as text, with the empty line that follows it."""
    return _text(table).count("\n") + 2


def _shortened(table: TextTable, count: int) -> TextTable:
    rows, note = table.rows, table.note
    if count < len(rows):
        note = f"{len(rows) - count} of the {len(rows)} rows are not shown. {note}".strip()
        rows = [*rows[: count - 1], ["…"] * len(table.header), rows[-1]]
    return TextTable(_cut(table.title, 2 * WIDTH), table.header, (map(_cut, row) for row in rows), note)


def _cut(text: str, longest: int = _LONGEST_CELL) -> str:
    """The text on one line, and without characters that would steer a terminal."""
    text = "".join(letter if letter.isprintable() else " " for letter in text[: longest + 1])
    if len(text) <= longest:
        return text
    return f"{text[: longest - 2]} …"


def _side(cells: Iterable[str]) -> Literal["left", "right"]:
    """A column of numbers is set to the right."""
    return "right" if all(map(_NUMBER.fullmatch, cells)) else "left"


def _text(table: TextTable) -> str:
    from rich.console import Console

    buffer = io.StringIO()
    if table.rows:
        console = Console(
            file=buffer, width=WIDTH, height=25, color_system=None, force_jupyter=False, legacy_windows=False
        )
        console.print(drawn(table, has_margin=False))
    body = [line.rstrip() for line in buffer.getvalue().splitlines()]
    return "\n".join([*textwrap.wrap(table.title, WIDTH), *body, *textwrap.wrap(table.note, WIDTH)])


def table_html(table: TextTable) -> str:
    sides = [_side(cells) for cells in zip(*table.rows, strict=True)]

    def row(tag: str, cells: Iterable[str]) -> str:
        texts = (_cell(tag, side, text) for side, text in zip(sides, cells, strict=True))
        return f"<tr>{''.join(texts)}</tr>"

    parts = []
    if table.title:
        parts.append(f"<p><strong>{escape(table.title)}</strong></p>")
    if table.rows:
        head = f"<thead>{row('th', table.header)}</thead>" if any(table.header) else ""
        body = "".join(row("td", cells) for cells in table.rows)
        parts.append(f"<table>{head}<tbody>{body}</tbody></table>")
    if table.note:
        parts.append(f"<p>{escape(table.note)}</p>")
    # These classes keep a notebook from reading the text between two $ as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _cell(tag: str, side: str, text: str) -> str:
    unbroken = "; white-space: nowrap" if _NUMBER.fullmatch(text) else ""  # else 1e-05 breaks at its minus
    return f'<{tag} style="text-align: {side}{unbroken}">{escape(text)}</{tag}>'
