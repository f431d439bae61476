"""The table [motions]."""

from hydro.table import Table


class Motions(Table):
    """Settings of the motions analyses."""
