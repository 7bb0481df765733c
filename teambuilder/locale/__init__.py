"""The translations. `make translations` brings them up to date with the source."""
