"""One squad with a count for each role, as good as a budget allows."""
