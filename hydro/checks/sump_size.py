"""Whether each side of the sump is among the sizes in which the pontoon moves most."""

from dataclasses import dataclass

from hydro.checks.check import Bar, Check, Words
from hydro.papers.comparison.sump import Side, SumpComparison
from hydro.papers.comparison.sump_sizes import TO_AVOID, SizeMap


def sump_size_checks(comparison: SumpComparison) -> list[Check]:
    checks: list[Check] = []
    for mode, side in comparison.sides.items():
        sizes = side.sizes_to_avoid
        if sizes is not None:
            is_inside = any(low <= side.size <= high for low, high in sizes.to_avoid)
            checks.append(SumpSize("caution" if is_inside else "ok", mode, side, sizes))
    return checks


@dataclass(frozen=True, eq=False)
class SumpSize(Check):
    mode: str
    side: Side
    sizes: SizeMap

    caution_clause = "its sump has a size to avoid"

    def words(self) -> Words:
        mode, side, sizes = self.mode, self.side, self.sizes
        ranges = " and ".join(f"{low:.1f} to {high:.1f} m" for low, high in sizes.to_avoid)
        limit = f"{TO_AVOID:g} times the {sizes.following:.0f} of a hull that only follows the sloshing"
        if ranges:
            text = f"Avoid {side.name}s of {ranges}: there the peak of {mode} per unit tilt is over {limit}."
        else:
            tried = f"{sizes.size[0]:.1f} to {sizes.size[-1]:.1f} m"
            text = f"At no {side.name} from {tried} is the peak of {mode} per unit tilt over {limit}."
        return f"Sump {side.name}", f"{text} This sump has {side.size:g} m."

    def bar(self) -> Bar:
        return Bar(values="not a size to avoid" if self.level == "ok" else "a size to avoid")
