"""Benchmarks of the competition solvers. docs/benchmarks/competition.md gives the method."""
