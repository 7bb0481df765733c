"""The pages of builds, runs and plans."""
