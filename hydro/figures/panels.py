"""Which modes and headings a figure shows, and its panels against frequency."""

from collections.abc import Iterable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hydro.core.arrays import Booleans, Complexes, Floats
from hydro.core.errors import InputError
from hydro.core.modes import FEW_BODIES, is_turn
from hydro.core.wording import some_of
from hydro.figures import style

_ZERO = 1e-5  # of the largest mode: what round-off, or the digits of a file, leave of a symmetry's zero


def chosen_modes(known: Sequence[str], modes: Sequence[str] | None, body: str | None = None) -> list[str]:
    """The `known` names that `modes` mean, in either case. "heave" means that of each body."""
    bodies = list(dict.fromkeys(name.rpartition("__")[0] for name in known))
    if body is not None and body not in bodies:
        choice = f"choose from {some_of(map(repr, bodies))}" if any(bodies) else "leave it out"
        raise InputError(f"body: there is no body named {body!r}; {choice}.")
    own = [name for name in known if body in (None, name.rpartition("__")[0])]
    chosen = own if modes is None else []
    for mode in modes or ():
        meant = [name for name in own if mode.lower() in (name.lower(), name.rpartition("__")[2].lower())]
        if not meant:
            raise InputError(f"modes: there is no {mode!r} to draw here; choose from {some_of(own)}.")
        chosen += meant
    count = len({name.rpartition("__")[0] for name in chosen})
    if count > FEW_BODIES:
        raise InputError(
            f"body: the curves of {count} bodies do not fit into one figure; give one, such as "
            f"{bodies[0]!r}. hydro.plot.farm shows them all."
        )
    return list(dict.fromkeys(chosen))


def chosen_headings(
    known_deg: Floats, wanted_deg: Iterable[float] | None = None, argument: str = "headings_deg"
) -> list[int]:
    """The indices to draw. By default up to four: following, quartering, beam and head, or an even spread."""

    def places(heading: float) -> list[int]:
        return [
            index for index, known in enumerate(known_deg) if abs((known - heading + 180) % 360 - 180) < 1e-4
        ][:1]

    if wanted_deg is None:
        usual = [place for heading in (0, 45, 90, 180) for place in places(heading)]
        spread = sorted({round(place) for place in np.linspace(0, len(known_deg) - 1, 4)})
        return usual if len(known_deg) > 4 and len(usual) > 2 else spread
    for heading in wanted_deg:
        if not places(heading):
            known = ", ".join(f"{known:g}" for known in known_deg)
            raise InputError(f"{argument}: there is no result for {heading:g}°; choose from {known}.")
    return [places(heading)[0] for heading in wanted_deg]


def is_nonzero(values: Floats | Complexes, names: Sequence[str], turn: float) -> Booleans:
    """For each curve of sizes (omega, ..., mode). A rotation's counts `turn` times, to compare with the rest.

    Each frequency is judged alone, since one mode may dwarf the others in long waves or at its resonance.
    """
    sizes = np.abs(values) * np.where([is_turn(name) for name in names], turn, 1)
    largest = sizes.max(axis=-1, keepdims=True)
    # Where all modes fade, as in short waves, only round-off is left to compare.
    return np.asarray((sizes > _ZERO * np.maximum(largest, np.median(largest, axis=0))).any(axis=0))


def mode_title(name: str) -> str:
    """The name of a mode for a title, as in "Heave" or "Heave of pump"."""
    body, _, mode = name.rpartition("__")
    title = mode[0].upper() + mode[1:]
    return f"{title} of {body}" if body else title


def heading_label(heading_deg: float, excitation: str) -> str:
    cause = "Tilt towards" if excitation == "tilt" else "Heading"
    return f"{cause} {heading_deg:.4g}°"


def frequency_panels(count: int, into: style.Target) -> tuple[Figure, list[Axes]]:
    """A figure with so many panels, in two columns. With none to draw, it says why it is empty."""
    columns = 2 if count > 1 else 1
    rows = max((count + 1) // 2, 1)
    if count == 0:
        height = 1.0
    elif rows == 1:
        height = 3.6
    else:
        height = 1 + 1.9 * rows
    figure, axes = style.new_figure(rows, columns, height=height, into=into)
    if count == 0:
        axes[0].text(0.5, 0.5, "Nothing to draw: these modes are zero at every frequency.", ha="center")
        axes[0].set_axis_off()
        return figure, []
    for panel in axes[count:]:
        panel.remove()
    for panel in axes[:count][-columns:]:
        panel.set_xlabel("Frequency (rad/s)")
    for panel in axes[1:count]:
        panel.sharex(axes[0])
    return figure, axes[:count]


def left_out_note(names: Iterable[str]) -> str:
    listed = ", ".join(title[0].lower() + title[1:] for title in map(mode_title, names))
    return f"Zero, and so not drawn: {listed}" if listed else ""
