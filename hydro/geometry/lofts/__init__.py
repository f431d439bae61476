"""A float described by its surface."""
