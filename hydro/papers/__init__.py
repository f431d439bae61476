"""The five papers as published, and their comparison with the solver."""
