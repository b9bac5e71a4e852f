"""Prolog text to terms, and terms to text."""

from prolog_ib.syntax.encoding import decode_source
from prolog_ib.syntax.numbers import format_number, parse_number
from prolog_ib.syntax.operators import Operators
from prolog_ib.syntax.portray import portray_clause
from prolog_ib.syntax.reader import ReadClause, Reader, read_spans, read_term
from prolog_ib.syntax.scan import clause_end
from prolog_ib.syntax.spans import Span
from prolog_ib.syntax.writer import write_term

__all__ = [
    "Operators",
    "ReadClause",
    "Reader",
    "Span",
    "clause_end",
    "decode_source",
    "format_number",
    "parse_number",
    "portray_clause",
    "read_spans",
    "read_term",
    "write_term",
]
