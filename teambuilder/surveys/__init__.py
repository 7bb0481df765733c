"""Asking the students. Their answers are stored as their cohort’s fields."""
