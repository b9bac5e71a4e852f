"""The `prolog-ib` command."""

from prolog_ib.cli.dispatch import main

__all__ = ["main"]
