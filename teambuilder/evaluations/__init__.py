"""Peer evaluation rounds, which feed ratings back into layer 1."""
