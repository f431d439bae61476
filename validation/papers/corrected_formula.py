"""The score of the corrected formula, on hulls that were drawn after its constants were fixed.

Both sides are what a user gets from `natural_frequencies`. It takes about ten minutes.
"""

from collections.abc import Iterator

import pandas as pd

import hydro
from hydro.core.errors import quietly
from hydro.papers.comparison.model import SOLE_SHARE
from hydro.papers.corrected import CONSTANTS, outside_range
from hydro.statics.body import floating_body
from validation.common import ROOT, save_figure, table
from validation.papers import corrected_fit
from validation.papers.findings_page import write_table
from validation.papers.map_figures import score_figure
from validation.papers.rafts import Raft, by_hull, drawn_rafts, full_solve, resonances, store

DATA = ROOT / "validation/data/corrected_score.csv"
SEED, DRAWN = 2, 100  # a change to the formula needs a new seed
TARGET = 5  # per cent


def by_formulas(raft: Raft) -> dict[str, dict]:
    """For each mode, the natural frequency by each model, alone and coupled."""
    case = raft.case().replace({"waves.omega": [0.2, 20]})
    found: dict[str, dict] = {}
    for model in ("papers", "corrected"):
        with quietly():  # `in_range` says the same
            coefficients = hydro.analytic_coefficients(case, model=model)
        for name, coupled in ((f"{model}_omega", False), (f"{model}_coupled_omega", True)):
            for mode, natural in hydro.natural_frequencies(coefficients, coupled=coupled).items():
                found.setdefault(mode, {})[name] = natural.omega
    return found


def rows_of(raft: Raft) -> Iterator[dict]:
    formulas, in_range = by_formulas(raft), not outside_range(floating_body(raft.case()))
    for row in resonances(raft, full_solve(raft)):
        yield row | formulas[row["mode"]] | {"in_range": in_range}


def compute() -> pd.DataFrame:
    store((row for raft in drawn_rafts(DRAWN, SEED) for row in rows_of(raft)), DATA)
    return load()


def load() -> pd.DataFrame:
    results = pd.read_csv(DATA)
    return results.assign(is_sole=results.share >= SOLE_SHARE)


def scored(results: pd.DataFrame, model: str, *, coupled: bool) -> pd.DataFrame:
    """With the `miss` in per cent. A mode without one natural frequency counts by its strongest root."""
    name = "coupled_omega" if coupled else "omega"
    return results.assign(miss=100 * (results[f"{model}_{name}"] / results[name] - 1))


def groups(results: pd.DataFrame) -> dict[str, pd.DataFrame]:
    is_sole = results.groupby(list(Raft._fields)).is_sole.transform("all")
    return {
        "All": results,
        "Within the range": results[results.in_range],
        "Of these, with one frequency in every mode": results[results.in_range & is_sole],
        "Too shallow for their gap": results[~results.in_range],
    }


def score_table(results: pd.DataFrame) -> str:
    def passed(chosen: pd.DataFrame, model: str, coupled: bool) -> str:
        is_close = by_hull(scored(chosen, model, coupled=coupled)).worst <= TARGET
        return f"{is_close.sum()} ({100 * is_close.mean():.0f} %)"

    ways = ("corrected", False), ("corrected", True), ("papers", False)
    rows = [
        [name, len(chosen) // 3, *(passed(chosen, *way) for way in ways)]
        for name, chosen in groups(results).items()
    ]
    return table(["New hulls", "Number", "Corrected, each mode alone", "Corrected, coupled", "Paper B"], rows)


def constants_table() -> str:
    rows = [[mode.capitalize(), *(f"{value:.3f}" for value in values)] for mode, values in CONSTANTS.items()]
    return table(["Mode", *(f"c{number}" for number in range(1, 9))], rows)


def mode_table(results: pd.DataFrame) -> str:
    rows = []
    for coupled in (False, True):
        for mode, group in scored(results[results.in_range], "corrected", coupled=coupled).groupby(
            "mode", sort=False
        ):
            size = group.miss.abs()
            figures = size.median(), size.quantile(0.9), size[group.is_sole].max(), size.max()
            passed = f"{(size <= TARGET).sum()} of {len(size)}"
            rows.append(
                [f"{mode}, {'coupled' if coupled else 'alone'}", passed, *(f"{x:.1f}" for x in figures)]
            )
    header = ["Mode", "Within 5 %", "Median, %", "90th percentile, %", "Largest with one frequency, %"]
    return table([*header, "Largest, %"], rows)


def publish(results: pd.DataFrame) -> None:
    save_figure(
        score_figure(*(scored(results, model, coupled=False) for model in ("papers", "corrected"))),
        "corrected_formula",
    )
    write_table("constants", constants_table())
    write_table("score", score_table(results))


def section() -> str:
    fitted = corrected_fit.fit(pd.read_csv(corrected_fit.DATA))
    change = max(
        abs(new - old) for mode in fitted for new, old in zip(fitted[mode], CONSTANTS[mode], strict=True)
    )
    results = compute()
    publish(results)
    return (
        "## The corrected formula\n\n"
        "[The findings](findings.md#the-corrected-formula) give the formula and its score by hull. A new "
        f"fit to the stored sweep changes its constants by {change:.3f} at most. The table has the error of "
        f"each natural frequency, for the new hulls that lie within the range.\n\n{mode_table(results)}"
    )
