"""Design sweeps: many cases, on many processes, into one dataset."""
