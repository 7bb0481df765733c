"""The coordinator's view of a year of competitions, and the report on their results."""
