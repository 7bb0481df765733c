"""Retakes the manual's pictures by following its walk-throughs in Chromium. Run `python -m docs.take_pictures`."""
