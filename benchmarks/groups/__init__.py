"""Benchmarks of the class solvers: `python -m benchmarks.groups`."""
