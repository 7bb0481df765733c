"""Teams as near as can be to the ideal depth and breadth in the skills that each needs."""
