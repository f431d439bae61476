"""The table [stability]."""

from hydro.table import Table


class Stability(Table):
    """Settings of the stability analyses."""
