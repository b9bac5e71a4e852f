"""Turns clauses into Python functions, each when it is first called.

goals         a body as a list of typed nodes, after `rewriting`
pinning       where the code pins, by what `analysis` knows of effects
predicates    the entry of a predicate, and its index; `facts` for a small table
clauses       a head, its guards, the choice that it leaves and its cuts
bodies        calls, continuations and control constructs
commits       what a cut, a condition or a negation depends on; `bookkeeping` writes it
checks        goals that need no call, with `matching`, `arithmetic` and `structure`
specialising  private predicates that fit one call
skeletons     control constructs that are called at run time
scope         where each variable is, and how to fail
source        the text of a function, and compiling it late
linker        one program's functions for each mode, and call/N
"""

from prolog_ib.compiler.linker import Compiler
from prolog_ib.compiler.listing import python_source

__all__ = ["Compiler", "python_source"]
