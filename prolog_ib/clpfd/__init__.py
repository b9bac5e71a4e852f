"""library(clpfd): constraints on integers, as terms. `prolog_ib.propagation` does the solving.

    store         ties a query's variables and trail to one network
    expressions   reads arithmetic into linear sums
    comparisons   #= and its kin; `expansions` lets them compile as is/2 does
    formulas      reification and the connectives; `ordering` has zcompare/3
    domains       in/2, ins/2 and the predicates that inspect a domain; `fdsets` has sets as terms
    combinatorial, scheduling, automata   the global constraints
    labelling     labeling/2, with its `options`, and `tracing` to show it
    custom        propagators that are written in Prolog
    residuals     what is left, as goals
    conflicts     a minimal set of constraints that cannot hold together

`builtins/constraints.py` says which module declares each predicate.
"""
