"""The heading over the comparisons with measurements, and what they leave untested."""


def section() -> str:
    return """\
## Experiments

These measurements test the package against real water. Each is of one body alone, and nothing is fitted to
them. In the first five, the only viscous damping is that of the flume's guides, which its authors measured.
"""
