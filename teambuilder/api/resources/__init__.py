"""One module for each address under /api/v1/. Docstrings and help texts here are the published reference."""
