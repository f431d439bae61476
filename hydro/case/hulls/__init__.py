"""The table [hull]: one shape to a module."""
