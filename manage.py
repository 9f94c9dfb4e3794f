#!/usr/bin/env python
"""The `offerbook` command, for use from a checkout."""

from market.cli import main

if __name__ == "__main__":
    main()
