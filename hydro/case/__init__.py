"""The case file, read into validated, immutable objects."""
