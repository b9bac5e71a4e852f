"""`python -m prolog_ib` is the `prolog-ib` command."""

import sys

from prolog_ib.cli import main

if __name__ == "__main__":
    status = main()
    # Under `-m`, CPython takes a Ctrl-C that came during an `exec` for unhandled, and ends the
    # process by that signal. Another `exec` makes it forget.
    exec("")
    sys.exit(status)
