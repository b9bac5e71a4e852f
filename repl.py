"""Starts the REPL from a checkout: `python repl.py [FILE...]` is the `prolog-ib` command."""

import sys

from prolog_ib.cli import main

if __name__ == "__main__":
    sys.exit(main())
