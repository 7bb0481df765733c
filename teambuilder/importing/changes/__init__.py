"""Compares what a file says with a cohort's records, saves the difference, and takes it back."""
