"""Rerun the validation and write docs/validation.md: `python -m validation [section ...]`.

The folders are the subjects of the page. Each module in them with a `section()` gives one part of it. Named
sections are rerun alone, and the others keep their text.
"""

import argparse
import re
import sys
from importlib import import_module
from pathlib import Path

from hydro.core.files import write_text
from hydro.core.progress import show_progress
from validation.common import PAGE, split_page

# The sections of each subject, in the order of the page. Any others follow by name.
SUBJECTS = (
    ("experiments", "sphere_decay", "vugts_circle", "wigley_waves", "flume_section", "ren_box"),
    ("viscous_damping",),
    ("reference", "wamit", "semisubmersibles", "state_space"),
    ("error_bars", "narrow_water", "hull_types", "cross_check"),
    ("solid_hulls", "spline_hulls", "offset_tables", "plates"),
    ("mooring_lines", "inclining"),
    ("simulation", "bodies_in_time"),
    ("bodies", "farms"),
    ("qtf", "slow_drift"),
    ("campaign", "sea_probability"),
    ("openfast", "openfast_qtf", "imports", "public_hulls"),
    ("paper_a", "paper_b", "added_mass_map", "corrected_formula", "paper_c", "sump", "paper_d", "paper_e"),
)
ORDER = [name for subject in SUBJECTS for name in subject]

# The summary holds no figures, because a section can be rerun without it.
INTRODUCTION = """\
# Validation

hydro is compared with experiments, with exact solutions and with other programs. This table sums up the
evidence. Each link leads to the figures, and to the cases that miss their target.

| Subject | Compared with | What it shows |
| --- | --- | --- |
| Still water | [Exact values](#the-reference-pontoon), [MoorPy](#mooring-lines) | They agree closely |
| Added mass, damping and wave forces | [An independent solution](#the-reference-pontoon), \
[WAMIT](#wamit-and-hulme), [a tube in a tank](#a-half-immersed-tube) | The calculations agree closely. The \
measurements differ more, most of all in the damping of sway |
| Error bars | [Finer solves of random hulls](#error-bars) | They hold the true error at most points, but \
they are not bounds |
| Motions in waves | [Two ship models](#two-wigley-hulls), [a section in a flume](#a-section-in-a-flume) | \
The natural periods agree. **Resonant peaks are too high without viscous damping** |
| Viscous damping | [Rolling sections](#viscous-damping) | The estimate is rough, and mostly too low |
| Large motions | [A dropped sphere](#a-dropped-sphere), [a free box](#a-free-box-in-waves) | The error \
grows with the motion. **The box pitches much less than was measured** |
| Drift, and many bodies | [Series solutions and WAMIT](#bodies-fields-and-drift), [groups of piles](#farms) \
| They agree. The drift in heave needs an exact shape at the waterline |
| Forces of second order | [Piles, exact motions and WAMIT](#wave-forces-of-second-order) | \
The exact cases agree closely. **WAMIT's table of a platform agrees only near the mean drift** |
| Slow drift | [Closed forms and simulated storms](#slow-drift) | They agree on a linear mooring. The \
statistics of slack lines can be far off |
| The verdict | [A search for a capsize](#the-verdict), [counted storms](#the-probability-in-a-random-sea) | \
Both use hydro's own simulations, so they test the search and not the physics |
| Files | [HydroDyn](#exports-in-openfast), [other solvers' results](#imports-from-other-solvers), \
[public hulls](#public-hull-files) | HydroDyn gives back the exported forces. Most public files can be read |
| The five papers | [Their printed claims](#paper-a-buoyancy-and-initial-stability) | Most numbers of A, D \
and E hold. **B's added masses, and C's sump waves and zones of instability, do not** |

**No experiment covers several tubes side by side, the resonance in their gaps, parametric roll or the sump.**
Those results are checked only against other calculations.

## How to read this page

`make validate` reruns everything on this page and rewrites it. `python -m validation paper_a` reruns one
section. Other people's measurements, results and programs are not part of this project. A section that needs
them keeps its text unless [you supply them](architecture.md#data-and-programs-of-others).

Each claim of [the papers](papers.md) gets one of these verdicts:

| Verdict | Meaning |
| --- | --- |
| reproduced | A number agrees to one unit of its last printed digit, or a trend holds |
| misprinted | The paper's own formulas give something else |
| wrong | An independent calculation contradicts the claim |
| not determinable | It rests on inputs that the paper leaves out, and ours, which are never fitted, miss it |
"""


def section_modules() -> dict[str, str]:
    """The module of each section by the section's name, in the order of the page."""
    modules = {}
    for path in Path(__file__).parent.glob("*/*.py"):
        if re.search(r"^def section\(", path.read_text(encoding="utf-8"), re.MULTILINE):
            modules[path.stem] = f"validation.{path.parent.name}.{path.stem}"
    names = sorted(modules, key=lambda name: (ORDER.index(name) if name in ORDER else len(ORDER), name))
    return {name: modules[name] for name in names}


def join_page(sections: dict[str, str], order: list[str]) -> str:
    parts = [f"<!-- section: {name} -->\n{sections[name].strip()}\n" for name in order if name in sections]
    return "\n".join([INTRODUCTION, *parts])


def main(arguments: list[str] | None = None) -> None:
    modules = section_modules()
    names = list(modules)
    parser = argparse.ArgumentParser(prog="python -m validation", description="Rewrite docs/validation.md.")
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(names)}; all by default")
    wanted = parser.parse_args(arguments).sections or names
    if unknown := set(wanted) - set(names):
        parser.error(f"no section {', '.join(sorted(unknown))}; choose from {', '.join(names)}")
    for name in wanted:
        print(f"Validating {name}", file=sys.stderr)
        with show_progress():
            text = import_module(modules[name]).section()
        # The page is written after each section, so that a later failure loses nothing.
        written = split_page(PAGE.read_text(encoding="utf-8")) if PAGE.exists() else {}
        write_text(PAGE, join_page(written | {name: text}, names))


if __name__ == "__main__":
    main()
