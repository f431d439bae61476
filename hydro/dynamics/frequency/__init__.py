"""Linear motions in regular and random waves."""
