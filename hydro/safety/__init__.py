"""Checks and limits as data, and the verdict."""
