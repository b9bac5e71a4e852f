"""Direct code: a hot, pure call as plain Python functions, loops and generators.

The compiler runs clauses on symbolic terms, and writes down only what it cannot decide.

symbols     symbolic terms: what is known of a value before it exists
patterns    a call as a pattern, its inputs and its outputs
catalogue   one routine for each pattern, written again until what they assume of each other holds
clauses     a routine's clauses in turn; `exclusion` shows that no later one can succeed
control     a body: conjunctions, conditions, negation and all-solutions goals
closures    lambdas, grammar bodies and aggregates, as simpler goals
calls       a call of a routine, or a loop in its place; `tables` for facts
primitives  built-ins, with `matching`, `arithmetic`, `lists` and `natives`
draft       the text of one routine

runtime     what the text can name
running     one machine's copy of the routines, with its limits
entry       from the machine to direct code and back
"""
