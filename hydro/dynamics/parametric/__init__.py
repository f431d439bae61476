"""Parametric roll and pitch."""
