"""Layer 4: builds, runs, plans, editing and publishing."""
