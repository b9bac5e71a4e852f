"""Tables of goals, each with the outcome that SWI-Prolog 9 gives.

A line is `Goal  ==>  Outcome`. The outcome is the answers with ` ; ` between them, or `false`, or
`!` and the formal part of an error. Variables whose names begin with `_` are not shown.
"""

from string import ascii_uppercase

from prolog_ib.engine.machine import Machine
from prolog_ib.policies import policy_named
from prolog_ib.startup import new_program
from prolog_ib.syntax import read_term, write_term
from prolog_ib.terms import copy_term, variables
from prolog_ib.terms.errors import Thrown


def read_table(path):
    lines = path.read_text(encoding="utf-8").splitlines()
    return [tuple(line.split("  ==>  ")) for line in lines if line and not line.startswith("%")]


def solutions(goal, names, policy):
    """For each solution of a goal, a copy of what these named variables stand for."""
    machine = Machine(new_program(), goal, policy_named(policy))
    try:
        while machine.next():
            yield dict(zip(names, copy_term(("", *names.values()))[1:]))
    finally:
        machine.close()


def _written(*terms):
    letters = dict(zip(variables(("", *terms)), (f"_{letter}" for letter in ascii_uppercase)))
    return [write_term(term, quoted=True, numbervars=True, names=letters) for term in terms]


def outcome(text, policy="backjump"):
    query = read_term(text)
    shown = {name: var for name, var in query.names.items() if name[0] != "_"}
    try:
        found = list(solutions(query.term, shown, policy))
    except Thrown as thrown:
        return f"! {_written(thrown.ball[1])[0]}"
    answers = [map("{} = {}".format, answer, _written(*answer.values())) for answer in found]
    return " ; ".join(", ".join(answer) or "true" for answer in answers) or "false"
