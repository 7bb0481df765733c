"""Exporting and erasing all that is held on a student, and the audit log's page."""
