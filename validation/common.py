"""What the sections of the validation share."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from matplotlib.figure import Figure

from hydro.report import style

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A Markdown table. Floats get five significant digits."""
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(_cell, line)) + " |" for line in lines)


def _cell(value: object) -> str:
    return f"{value:.5g}" if isinstance(value, float) else str(value).replace("|", r"\|")


def save_figure(figure: Figure, name: str, description: str = "") -> str:
    """Write docs/figures/`name`.png, and return the Markdown that shows it."""
    style.save_figure(figure, DOCS / "figures" / f"{name}.png")
    return f"![{description or name}](figures/{name}.png)"
