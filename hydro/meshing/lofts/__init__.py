"""Panels on a loft."""
