#!/usr/bin/env python3
"""The `teambuilder` command, for a checkout."""

from teambuilder.cli import main

if __name__ == "__main__":
    main()
