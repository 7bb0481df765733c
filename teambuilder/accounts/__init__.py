"""People, cohorts, roles, and who may see what."""
