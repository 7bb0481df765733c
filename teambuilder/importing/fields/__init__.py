"""Keeps a file's further columns as the cohort's fields. It follows `layouts`, and takes the columns that are left."""
