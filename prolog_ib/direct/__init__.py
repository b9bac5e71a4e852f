"""Direct code: a hot, pure call as plain Python functions, loops and generators.

The compiler runs clauses on symbolic terms, and writes down only what it cannot decide.

symbols     symbolic terms: what is known of a value before it exists
patterns    a call as a pattern, its inputs and its outputs
catalogue   one routine for each pattern, written again until what they assume of each other holds
clauses     a routine's clauses in turn; `exclusion` shows that no later one can succeed
inlining    a clause as it is written in, and when it stands in the place of its call
control     a body: conjunctions, conditions, negation and all-solutions goals
closures    lambdas, grammar bodies and aggregates, as simpler goals
calls       a call of a routine, or a loop in its place; `tables` for facts, `lists` for member/2
primitives  built-ins in line, with `matching` and `arithmetic`; `shortcuts` and `natives` call
draft       the text of one routine; `listing` shows it

entry       from the machine into direct code, with `inputs`
answers     and back; `printing` lets the machine start again after output
running     one machine's copy of the routines, with its limits
names       what they can name: the functions of `runtime` and `scanning`
failures    the calls of a search that are known to fail
rival       the machine in a race with a long search

Nothing but these two exceptions is imported until a call is hot. See `compiler.handover`.
"""


class Refused(Exception):
    """There is no direct code for a call. The message says why."""

    may_lapse = False


class Later(Exception):
    """This call is the machine's, but a later one may not be."""
