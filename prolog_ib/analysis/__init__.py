"""What is known of a program's goals without running them. Ask `program.compiler.analysis`.

bodies      the shape of a body: conjuncts, cuts, closures
nodes       its goals as typed nodes
traits      what a goal may do, and what each built-in does of itself
calls       the traits that a body has of itself, and the predicates that it calls
graph       the call graph, with the one cache
raising     the proof that a goal raises no error, over `needs`, `kinds` and `signatures`
"""

from prolog_ib.analysis.bodies import (
    conjunction,
    conjuncts,
    cuts,
    extended,
    is_conditional,
    is_connective,
)
from prolog_ib.analysis.graph import Analysis
from prolog_ib.analysis.traits import Trait

__all__ = [
    "Analysis",
    "Trait",
    "conjunction",
    "conjuncts",
    "cuts",
    "extended",
    "is_conditional",
    "is_connective",
]
