"""Motion in time: Cummins' equation with the large-angle restoring of the real hull."""
