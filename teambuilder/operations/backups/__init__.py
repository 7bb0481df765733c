"""Backing up and restoring. Whatever the database, a backup holds it as one SQLite file."""
