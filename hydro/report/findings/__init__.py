"""Checks and results in plain words."""
