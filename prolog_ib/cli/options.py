"""Options that the commands share with the REPL, which reads them before it imports the engine."""

from __future__ import annotations

import argparse

_LOOKAHEADS = {"auto": "auto", "forward": "forward", "none": None}


def _lookahead(text: str) -> str | None:
    if text not in _LOOKAHEADS:
        raise argparse.ArgumentTypeError(f"expected auto, forward or none, not {text!r}")
    return _LOOKAHEADS[text]


def add_lookahead_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--lookahead",
        type=_lookahead,
        default="auto",
        metavar="{auto,forward,none}",
        help="plan long searches (auto, the default); with leave to reorder answers; or never",
    )
