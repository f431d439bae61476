"""Papers B, C and E as published, and their comparison with the solver."""
