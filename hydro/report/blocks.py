"""What a section of the report is made of."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from hydro.report.finding import Finding
from hydro.report.text_table import TextTable

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Picture:
    """A figure with its words. Give a function that draws it, so that only one is in memory at a time."""

    figure: "Figure | Callable[[], Figure]"
    title: str
    caption: str


@dataclass(frozen=True)
class TurningView:
    """The place of the 3D view, with the picture that stands for it on paper and without scripts."""

    still: Picture


@dataclass(frozen=True)
class Findings:
    items: list[Finding]


@dataclass(frozen=True)
class Fold:
    """Detail that the reader opens."""

    title: str
    blocks: list["Block"]


Block = Picture | TurningView | Findings | Fold | TextTable | str


@dataclass(frozen=True)
class Section:
    anchor: str
    title: str
    blocks: list[Block]


def fold(title: str, blocks: Iterable[Block]) -> Fold:
    return Fold(title, _not_empty(blocks))


def sections_of(*parts: tuple[str, str, Iterable[Block]]) -> list[Section]:
    """The sections that have something to show. Each part is an anchor, a title and its blocks."""
    sections = (Section(anchor, title, _not_empty(blocks)) for anchor, title, blocks in parts)
    return [section for section in sections if section.blocks]


def findings_blocks(findings: list[Finding]) -> list[Block]:
    """Dangers and cautions stay open, and the other findings are folded away."""
    alarms = [finding for finding in findings if finding.level in ("danger", "caution")]
    others = [finding for finding in findings if finding not in alarms]
    return [Findings(alarms), fold("Passed checks and notes", [Findings(others)])]


def _not_empty(blocks: Iterable[Block]) -> list[Block]:
    return [
        block for block in blocks if all(getattr(block, part, True) for part in ("rows", "items", "blocks"))
    ]
