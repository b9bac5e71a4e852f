"""Streams, and the built-ins that open, read and write them."""

from prolog_ib.builtins.streams import characters, opening, properties, reading, writing
from prolog_ib.builtins.streams.table import fresh_line

__all__ = ["characters", "fresh_line", "opening", "properties", "reading", "writing"]
