"""The verdict against simulations of pontoons that are drawn at random."""

import multiprocessing
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import chain
from pathlib import Path

from threadpoolctl import threadpool_limits

import hydro
from hydro.api.analysis import analyse
from hydro.api.basis import Basis
from hydro.coefficients.setup import Setup
from hydro.core.errors import quietly
from hydro.core.progress import task
from hydro.report.verdict import verdict_on
from validation.campaign_cases import Family
from validation.campaign_runs import Outcome, Pontoon
from validation.common import table

SEED = 3141  # draw a new one after any change to the verdict
FAMILIES, LOADINGS = 30, 10
RAISED = 1.5
MOST_FALSE_ALARMS = 0.1


@dataclass(frozen=True)
class Record:
    """capsizes: in any run in its own conditions.

    stays_dry: whether it stays upright with a dry deck in every run at 1.5 times its loads and waves.
    """

    case: hydro.Case
    kind: str
    is_listed: bool
    level: str
    dangers: tuple[str, ...]
    capsizes: bool
    stays_dry: bool

    @property
    def is_missed(self) -> bool:
        return self.capsizes and self.level != "danger"

    @property
    def is_false_alarm(self) -> bool:
        return self.stays_dry and self.level == "danger"


def family_records(seed: int, number: int, loadings: int = LOADINGS) -> list[Record]:
    """The verdict is that of `hydro run` without the limits, on the family's stored coefficients."""
    family, records = Family(seed, number), []
    with threadpool_limits(1), quietly(), tempfile.TemporaryDirectory() as folder:
        basis, stored = Basis(family.first, Setup.of(family.first), None), Path(folder) / "coefficients.nc"
        datasets = [basis.open_water, basis.own][: 1 + family.in_sump]
        basis.save(stored)
        for index in range(loadings):
            case = family.case(basis.open_water, basis.own, estimates_damping=index % 3 == 2)
            verdict = verdict_on(analyse(case, stored, limits=False, is_brief=True)[0])

            def outcomes(factor: float, case: hydro.Case = case, seed: int = index) -> Iterator[Outcome]:
                return chain.from_iterable(
                    Pontoon(case, each, factor, seed + 100 * number).runs() for each in datasets
                )

            dangers = tuple(finding.topic for finding in verdict.safety if finding.level == "danger")
            capsizes = any(run.capsized for run in outcomes(1.0))
            stays_dry = not capsizes and not any(run.capsized or run.is_wet for run in outcomes(RAISED))
            records.append(
                Record(case, family.kind, family.is_listed, verdict.level, dangers, capsizes, stays_dry)
            )
    return records


def campaign(seed: int, families: int) -> list[Record]:
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(os.cpu_count(), context) as pool, task("Campaign", families) as advance:
        records = []
        for found in pool.map(partial(family_records, seed), range(families)):
            records += found
            for each in found:
                if each.is_missed or each.is_false_alarm:
                    print(each, file=sys.stderr)  # to be looked into
            advance()
    return records


def describe(records: list[Record], seed: int) -> str:
    def row(name: str, belongs: Callable[[Record], object]) -> tuple[str | int, ...]:
        group = list(filter(belongs, records))
        counts = (
            (r.level == "danger", r.capsizes, r.is_missed, r.stays_dry, r.is_false_alarm) for r in group
        )
        return name, len(group), *map(sum, zip(*counts, strict=True))

    rows = [
        *(
            row(f"{count} tubes", lambda r, count=count: getattr(r.case.hull, "count", 0) == count)
            for count in range(2, 7)
        ),
        row("Frames", lambda r: r.kind == "frame"),
        row("Boxes", lambda r: r.kind == "box"),
        row("With a list", lambda r: r.is_listed),
        row("With wind", lambda r: r.case.stability.wind),
        row("With people", lambda r: r.case.stability.people),
        row("With estimated damping", lambda r: r.case.motions.damping.estimate),
        row("In a sump", lambda r: r.case.sump),
        row("**All**", lambda r: True),
    ]
    header = (
        "Cases",
        "Count",
        "Called danger",
        "Capsize",
        "of these, not called danger",
        "Dry at 1.5 times",
        "of these, called danger",
    )
    capsized, missed, dry, alarms = (
        sum(getattr(r, name) for r in records)
        for name in ("capsizes", "is_missed", "stays_dry", "is_false_alarm")
    )
    is_met = missed == 0 and alarms <= MOST_FALSE_ALARMS * dry
    return f"""\
## The verdict

{len(records)} pontoons were drawn with the seed {seed}. Each got the verdict of `hydro run`, and was then
simulated in its own conditions. No pontoon that capsizes may have a verdict other than danger. Of those that
stay upright with a dry deck under {RAISED:g} times their loads and waves, at most {MOST_FALSE_ALARMS:.0%} may
be called danger.

**{"Both aims are met" if is_met else "An aim is missed"}.**
Of the {capsized} that capsize, the verdict misses {missed}.
Of the {dry} that stay dry, it calls {alarms} a danger ({alarms / max(dry, 1):.1%}).

{table(header, rows)}

The wind takes up to 55 % of the largest righting moment, and the people up to 30 %. The waves roll the
pontoon by 20 to 180 % of the angle that is then left. A sump also has steady shaking or a burst. Each hull is
drawn with {LOADINGS} sets of loads. Every third set has the estimate of the viscous damping. The others have
2 to 10 % of critical damping.

Each pontoon meets up to 11 wave periods, round its resonances and its parametric zones. It meets them from
both beams and from random headings, without its loads and with them. A listed pontoon gets them to each side.
In the four worst runs the gust, and then the whole load, comes at four phases of the wave. A run lasts 18
natural periods of roll.

The simulation and the verdict share their coefficients and their equation of motion. So this tests the
verdict's reasoning, and not that equation against the real water. Random seas, rockfalls and moorings are not
drawn.
"""


def section() -> str:
    return describe(campaign(SEED, FAMILIES), SEED)
