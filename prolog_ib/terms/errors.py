"""Prolog exceptions in flight, and the ISO error terms."""

from __future__ import annotations

from prolog_ib.errors import PrologError
from prolog_ib.terms.types import Term, fresh


class Thrown(PrologError):
    """A ball on its way to a `catch/3`. The machine copies it before it undoes any binding."""

    def __init__(self, ball: Term) -> None:
        super().__init__()
        self.ball = ball


def error(formal: Term, context: Term = None) -> Thrown:
    """`error(Formal, Context)`. The machine fills an open context with the built-in's name."""
    return Thrown(("error", formal, fresh() if context is None else context))


def instantiation_error() -> Thrown:
    return error("instantiation_error")


def type_error(kind: str, culprit: Term) -> Thrown:
    return error(("type_error", kind, culprit))


def domain_error(domain: Term, culprit: Term) -> Thrown:
    return error(("domain_error", domain, culprit))


def existence_error(kind: str, culprit: Term) -> Thrown:
    return error(("existence_error", kind, culprit))


def permission_error(action: str, kind: str, culprit: Term) -> Thrown:
    return error(("permission_error", action, kind, culprit))


def representation_error(what: str) -> Thrown:
    return error(("representation_error", what))


def evaluation_error(what: str) -> Thrown:
    return error(("evaluation_error", what))


def resource_error(what: str) -> Thrown:
    return error(("resource_error", what))
