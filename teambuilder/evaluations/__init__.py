"""Peer evaluation: rounds in which teammates rate each other, and the feedback and marks that follow."""
