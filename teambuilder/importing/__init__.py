"""Reads the files that people bring into layer 1."""
