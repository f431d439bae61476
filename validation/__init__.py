"""Reruns the papers' numbers and the outside benchmarks: `make validate`."""
