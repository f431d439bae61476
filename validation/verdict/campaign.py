"""The verdict against an adversary, on pontoons that are drawn at random.

`python -m validation.verdict.campaign SEED FAMILIES` runs the first families of a seed, and prints
the section.
Finished families are kept under build/campaign, each design with its tables and the keys that defeat it.
"""

import argparse
import hashlib
import json
import multiprocessing
import os
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor, as_completed
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import xarray as xr
from threadpoolctl import threadpool_limits

import hydro
from hydro.api.analysis import analyse
from hydro.api.cache import CoefficientCache
from hydro.coefficients.matching import with_bodies
from hydro.coefficients.schema import labelled
from hydro.coefficients.setup import Setup
from hydro.core.errors import quietly
from hydro.core.files import write_text
from validation.common import ROOT, share, table
from validation.verdict.campaign_adversary import SEEDS, Adversary
from validation.verdict.campaign_cases import HULLS, SEA_DURATION, Family, Tables
from validation.verdict.campaign_gauges import Drawing

SEED = 8129  # draw a new one after any change to the verdict
FAMILIES, DESIGNS = 60, 5
RAISED = 1.5
MOST_FALSE_ALARMS = 0.1
GROUPS = (
    *dict.fromkeys(HULLS),
    *("Shallow water", "Linear moorings", "Lines", "Tanks", "Trim and list", "Random seas", "Sumps"),
    *("People", "Hose", "Wind", "Given damping", "Estimated damping"),
)


@dataclass(frozen=True)
class Record:
    """failures: the verdict's reasons for a danger. fails_at_rest: whether one is a criterion in still water.
    shown: the keys of [simulation] that the verdict gives for each danger in motion.
    defeat, raised_defeat: a `Defeat` as a table, at the design's own loads and at 1.5 times them; or None.
    nearness: the nearest that an adversary came who searched in vain.
    seconds: of one core, for the verdict and for the adversary.
    """

    name: str
    tables: Tables
    groups: list[str]
    level: str
    failures: list[str]
    fails_at_rest: bool
    shown: list[dict[str, Any]]
    defeat: dict[str, Any] | None
    raised_defeat: dict[str, Any] | None
    nearness: float
    runs: int
    failed_runs: int
    seconds: list[float]

    @property
    def is_defeated(self) -> bool:
        return self.defeat is not None

    @property
    def withstands(self) -> bool:
        return self.defeat is None and self.raised_defeat is None

    @property
    def is_missed(self) -> bool:
        return self.is_defeated and self.level != "danger"

    @property
    def is_false_alarm(self) -> bool:
        return self.withstands and self.level == "danger"


def family_records(seed: int, number: int, folder: Path, designs: int = DESIGNS) -> list[Record]:
    """The verdict is that of `hydro run` without the limits, on the family's stored coefficients."""
    records, stored = [], folder / f"coefficients-{number}.nc"
    with threadpool_limits(1), quietly():
        family = Family(seed, number, folder)
        cache = CoefficientCache(family.first, Setup.of(family.first), None)
        in_waves, own = hydro.with_radiation_model(cache.open_water), hydro.with_radiation_model(cache.own)
        cache.save(stored)
        for index in range(designs):
            tables, drawing = family.design(in_waves, own)
            name = f"{seed}-{number}-{index}"
            records.append(_record(name, tables, family.groups(tables), drawing, stored, in_waves, own))
    stored.unlink()
    return records


def _record(
    name: str,
    tables: Tables,
    groups: list[str],
    drawing: Drawing,
    stored: Path,
    in_waves: xr.Dataset,
    own: xr.Dataset,
) -> Record:
    case, start = hydro.Case(**tables), time.process_time()
    analysis = analyse(case, stored, limits=False, is_brief=True)[0]
    assert analysis.review is not None
    assessment, judged = analysis.review.assessment, time.process_time()
    in_waves = _loaded(in_waves, case.replace({"sump": None, "motions.ground": None, "motions.sea": None}))
    own = _loaded(own, case)
    raised, plain = (Adversary(case, drawing, in_waves, own, factor) for factor in (RAISED, 1.0))
    raised_defeat = raised.attack()
    defeat = plain.attack(raised)
    return Record(
        name=name,
        tables=tables,
        groups=groups,
        level=analysis.level,
        failures=list(assessment.failures),
        fails_at_rest=not all(criterion.passed for criterion in assessment.criteria),
        shown=[
            utilisation.simulation.model_dump(exclude_defaults=True)
            for utilisation in assessment.utilisations
            if utilisation.is_loss and utilisation.simulation
        ],
        defeat=asdict(defeat) if defeat else None,
        raised_defeat=asdict(raised_defeat) if raised_defeat else None,
        nearness=plain.nearest if raised_defeat else raised.nearest,
        runs=raised.runs + plain.runs,
        failed_runs=raised.failed + plain.failed,
        seconds=[judged - start, time.process_time() - judged],
    )


def _loaded(coefficients: xr.Dataset, case: hydro.Case) -> xr.Dataset:
    """As `hydro.solve` gives them for this case."""
    setup = Setup.of(case)
    return labelled(with_bodies(coefficients, setup.assembly), case, setup)


def source_digest() -> str:
    digest = hashlib.sha256()
    for path in sorted([*(ROOT / "hydro").rglob("*.py"), *Path(__file__).parent.glob("campaign*.py")]):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:12]


def kept_records(seed: int, number: int, folder: Path) -> list[Record]:
    path = folder / f"family-{number}.json"
    if not path.exists():
        records = family_records(seed, number, folder)
        write_text(path, json.dumps([asdict(record) for record in records], indent=1))
    return [Record(**fields) for fields in json.loads(path.read_text(encoding="utf-8"))]


def campaign(seed: int, families: int, workers: int | None = None) -> list[Record]:
    folder = ROOT / "build" / "campaign" / f"{seed}-{source_digest()}"
    folder.mkdir(parents=True, exist_ok=True)
    print(f"The designs are kept in {folder}", file=sys.stderr)
    pool = ProcessPoolExecutor(workers or os.cpu_count(), multiprocessing.get_context("spawn"))
    start = time.monotonic()
    try:
        jobs = [pool.submit(kept_records, seed, number, folder) for number in range(families)]
        for done, job in enumerate(as_completed(jobs), 1):
            for record in job.result():
                if record.is_missed:
                    print(f"Missed: {record.name}, {record.defeat}", file=sys.stderr)
                if record.is_false_alarm:
                    print(f"False alarm: {record.name}, {', '.join(record.failures)}", file=sys.stderr)
            print(f"{done} of {families} families in {time.monotonic() - start:.0f} s", file=sys.stderr)
    finally:
        pool.shutdown(cancel_futures=True)
    return [record for job in jobs for record in job.result()]


def _counts(records: list[Record]) -> list[int]:
    """Defeated, missed, undefeated at the raised loads, and false alarms."""
    names = ("is_defeated", "is_missed", "withstands", "is_false_alarm")
    return [sum(getattr(record, name) for record in records) for name in names]


def describe(records: list[Record], seed: int) -> str:
    groups = {name: [record for record in records if name in record.groups] for name in GROUPS}
    rows = [
        (name, len(group), sum(record.level == "danger" for record in group), *_counts(group))
        for name, group in (groups | {"**All**": records}).items()
        if group
    ]
    header = (
        *("Designs", "Count", "Called a danger", "Defeated", "of these, not called a danger"),
        *(f"Undefeated at {RAISED:g} times", "of these, called a danger"),
    )
    defeated, missed, withstand, alarms = _counts(records)
    is_met = missed == 0 and alarms <= MOST_FALSE_ALARMS * withstand
    reached = Counter(record.defeat["boundary"] for record in records if record.defeat)
    boundaries = ", ".join(f"{kind} {count}" for kind, count in reached.most_common()) or "none"
    dangers = [record for record in records if record.level == "danger"]
    at_rest = sum(record.fails_at_rest for record in dangers)
    runs, failed = sum(record.runs for record in records), sum(record.failed_runs for record in records)
    return f"""\
## The verdict

{len(records)} designs were drawn near their limits with the seed {seed}. Each got the verdict of `hydro run`,
and then met an adversary that knows only the public calls. It defeats a design if `simulate` reaches a
boundary: a capsize, an opening, the bottom, a wall or a broken line. No design that it defeats may be called
other than a danger. Of those that it cannot defeat at {RAISED:g} times all their loads and waves, at most
{share(MOST_FALSE_ALARMS, 0)} may be called one.

**{"Both aims are met" if is_met else "An aim is missed"}.**
Of the {defeated} that are defeated, the verdict misses {missed}.
Of the {withstand} that are undefeated at {RAISED:g} times, it calls {alarms} a danger.

{table(header, rows)}

The defeats by boundary: {boundaries}.
Of the {len(dangers)} dangers, {at_rest} fail a criterion in still water.
The adversary asked for {runs:,} simulations, of which {failed} ended in an error.

The adversary chooses the loads, the people's place among the mirror images of the given one, the directions
of wind and hose, the period, the heading in steps of 15°, and the time of the gust or of the sudden loads.
No regular wave is steeper than Miche's limit. In a sump it is simulated as in open water, and is no slower
than the first sloshing mode. A random sea lasts {SEA_DURATION / 60:g} minutes and is tried with
{SEEDS} seeds. The search begins at {RAISED:g} times the loads. If it defeats the design, another search
follows at the design's own loads. If not, only its two nearest attacks are repeated there.

Each hull is solved once for {DESIGNS} designs. The criteria of freeboard and reserve buoyancy are
switched off, because no simulation can defeat them. Only boxes and open boats are drawn in sumps. Flooded
compartments, rockfalls and joined bodies are not drawn.

The simulations are hydro's own, and share their coefficients and their equation of motion with the verdict.
So this tests the verdict's search, and not that equation against real water. The adversary's search is finite
too: a design that it does not defeat is not proved safe.
"""


def section() -> str:
    return describe(campaign(SEED, FAMILIES), SEED)


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m validation.verdict.campaign", description="Run some families."
    )
    parser.add_argument("seed", type=int)
    parser.add_argument("families", type=int, help=f"of {DESIGNS} designs each; the section has {FAMILIES}")
    parser.add_argument("--workers", type=int, help="one for each core by default")
    arguments = parser.parse_args()
    print(describe(campaign(arguments.seed, arguments.families, arguments.workers), arguments.seed))


if __name__ == "__main__":
    main()
