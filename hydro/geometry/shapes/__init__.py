"""The hull shapes of the case file, one to a module."""
