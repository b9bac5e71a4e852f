"""Constraints on tasks and rectangles that share time or space."""

from __future__ import annotations

from prolog_ib.clpfd.store import Posting, constraint
from prolog_ib.propagation.intervals import INF
from prolog_ib.propagation.linear import linear
from prolog_ib.propagation.variables import Variable
from prolog_ib.terms import NIL, Term, Var, is_compound
from prolog_ib.terms.errors import domain_error, instantiation_error, type_error


@constraint("serialized")
def serialized(posting: Posting, starts: Term, durations: Term) -> None:
    from prolog_ib.propagation.disjunctive import no_overlap

    variables, lengths = posting.variables(starts), posting.integers(durations)
    if len(variables) != len(lengths):
        raise posting.fail()
    no_overlap(posting.net, variables, [Variable(each, each) for each in lengths], posting.why)


@constraint("cumulative")
def cumulative(posting: Posting, tasks: Term, options: Term = NIL) -> None:
    from prolog_ib.propagation.cumulative import cumulative

    limit = _limit(posting, options)
    net, starts, durations, uses = posting.net, [], [], []
    for task in map(posting.follow, posting.items(tasks)):
        if not is_compound(task, "task", 5):
            raise instantiation_error() if type(task) is Var else posting.fail()
        start, duration, end, use = map(posting.variable, task[1:5])
        net.at_least(duration, 1, posting.why)
        net.at_least(use, 0, posting.why)
        linear(net, [(1, start), (1, duration), (-1, end)], "==", 0, posting.why)
        starts.append(start)
        durations.append(duration)
        uses.append(use)
    net.propagate()
    if any(each.lo == -INF or each.hi == INF for each in starts + durations):
        raise instantiation_error()
    cumulative(net, starts, durations, uses, limit, posting.why)


def _limit(posting: Posting, options: Term) -> int:
    items = [posting.follow(item) for item in posting.items(options)]
    if not items:
        return 1
    if len(items) > 1 or not is_compound(items[0], "limit", 1):
        raise domain_error("cumulative_options_empty_or_limit", options)
    return posting.integer(items[0][1])


@constraint("disjoint2")
def disjoint2(posting: Posting, rectangles: Term) -> None:
    from prolog_ib.propagation.rectangles import disjoint

    boxes = []
    for term in map(posting.follow, posting.items(rectangles)):
        if type(term) is not tuple or len(term) != 5:
            raise instantiation_error() if type(term) is Var else type_error("rectangle", term)
        x, width, y, height = map(posting.variable, term[1:])
        boxes.append((x, width, y, height))
    disjoint(posting.net, boxes, posting.why)
