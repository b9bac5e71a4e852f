"""`prolog-ib tree`: draws the search of a goal, or of a DIMACS problem, as one HTML page."""

from __future__ import annotations

import argparse
import os

from prolog_ib.builtins.streams.table import fresh_line
from prolog_ib.cli.common import Script, add_program_arguments, positive
from prolog_ib.cli.status import OK, report, tell, worst
from prolog_ib.errors import Halt, PrologError
from prolog_ib.explain.tree import SIZE, SearchTree, problem_tree, query_tree
from prolog_ib.policies import POLICIES

_DIMACS = (".cnf", ".col", ".clq")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_program_arguments(parser, policy=False)
    add = parser.add_argument
    goal = "the goal to draw (default: the one `?- Goal.` in the files)"
    add("-g", "--goal", action="append", dest="goals", metavar="GOAL", help=goal)
    add("-o", "--output", metavar="OUT.html", help="default: tree.html, or the next free name")
    policy = "a policy to draw; may be repeated (default: all)"
    add("--policy", action="append", dest="policies", choices=POLICIES, help=policy)
    add("--limit", type=positive, metavar="N", help="stop at N answers")
    size = f"fold each tree to about N nodes (default: {SIZE})"
    add("--size", type=positive, metavar="N", help=size)
    hide = "leave a helper predicate, such as safe or safe/3, out of the tree; may be repeated"
    add("--hide", action="append", default=[], metavar="NAME", help=hide)
    add("--colours", "--colors", type=positive, metavar="K", help="colour a DIMACS graph with K")


def run(args: argparse.Namespace) -> int:
    """A goal with no answer is drawn like any other, so it does not affect the exit status."""
    if args.output and os.path.realpath(args.output) in map(os.path.realpath, args.files):
        raise PrologError(f"-o would overwrite {args.output}, which is an input")
    if args.colours or any(name.lower().endswith(_DIMACS) for name in args.files):
        return save(_dimacs_tree(args), args.output)
    script = Script(args)
    query, *others = script.goals(required=True)
    if others:
        raise PrologError(
            f"a page draws one goal, and there are {len(others) + 1}: give it with -g"
        )
    fresh_line(script.program)
    tree = query_tree(
        script.program, query, args.policies, args.limit, args.size, script.limits, args.hide
    )
    return worst(script.status, save(tree, args.output))


def save(tree: SearchTree, path: str | None) -> int:
    """Write the page, and tell what it holds and what it leaves out. Gives the exit status."""
    path = path or _free_name()
    tree.save(path)
    for policy, counts in tree.counts.items():
        print(f"{policy}: {', '.join(f'{name} {n:,}' for name, n in counts.items())}")
    for policy, folded in tree.folded.items():
        tell(f"{policy}: {folded}")
    stops = {str(stop): stop for stop in tree.stops.values() if not isinstance(stop, Halt)}
    status = worst(OK, *map(report, stops.values()))
    print(f"wrote {path}")
    return status


def _free_name() -> str:
    name, number = "tree.html", 1
    while os.path.lexists(name):
        number += 1
        name = f"tree-{number}.html"
    return name


def _dimacs_tree(args: argparse.Namespace) -> SearchTree:
    from prolog_ib.csp import dimacs, models

    if len(args.files) != 1 or args.goals:
        raise PrologError("a DIMACS problem is one FILE, with no goal")
    title = args.files[0]
    content = dimacs.read(title)
    for warning in content.warnings:
        tell(f"Warning: {warning}")
    if isinstance(content, dimacs.Formula):
        if args.colours:
            raise PrologError(f"{title} holds a formula; --colours needs a graph")
        problem = models.satisfiability(content.clauses, content.variables)
    elif args.colours:
        problem = models.colouring(content.vertices, content.edges, args.colours)
    else:
        raise PrologError(f"{title} holds a graph: say how many colours with --colours K")
    limits = {"timeout": args.timeout} if args.timeout else {}
    return problem_tree(
        problem, args.policies, limit=args.limit, size=args.size, title=title, **limits
    )
