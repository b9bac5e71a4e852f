"""Shows the Python that the compiler makes."""

from __future__ import annotations

from types import FunctionType
from typing import Any

from prolog_ib.compiler.linker import Compiler
from prolog_ib.compiler.source import Lazy, Origin
from prolog_ib.engine.index import Predicate
from prolog_ib.engine.modules import USER
from prolog_ib.engine.program import Program
from prolog_ib.engine.registry import Builtin
from prolog_ib.engine.steps import Mode
from prolog_ib.policies import Policy, may_delete
from prolog_ib.syntax import write_term
from prolog_ib.terms import Key, indicator

_MOST_FUNCTIONS = 200


def python_source(program: Program, key: Key, policy: Policy) -> str:
    """Every function of a predicate, each with a comment that says what its constants are."""
    code = Compiler(program).code(Mode(policy.needs_reasons, may_delete(policy)))
    entry = code.link(key, USER, Origin(code))
    numbers, pending = {entry: 1}, [entry]
    parts: list[str] = []

    def show(value: Any) -> str:
        lazy = value.__globals__.get("lazy") if isinstance(value, FunctionType) else None
        if isinstance(lazy, Lazy) and lazy.write is entry.write and lazy.origin.key:
            value = indicator(*lazy.origin.key)
        elif isinstance(lazy, Lazy):
            if lazy not in numbers:
                numbers[lazy] = len(numbers) + 1
                pending.append(lazy)
            return f"function {numbers[lazy]}"
        elif isinstance(value, Builtin | Predicate):
            value = indicator(value.name, value.arity)
        elif type(value) is dict:
            functions = [show(each) for each in value.values() if isinstance(each, FunctionType)]
            return f"a dictionary of {', '.join(functions) or 'rows'}"
        elif callable(value):
            return str(value.__name__)
        elif type(value) is tuple and type(value[0]) is not str:
            return "the variables of a template"
        return write_term(value, program.operators, quoted=True, max_depth=8)

    for lazy in pending:
        if len(parts) == _MOST_FUNCTIONS:
            parts.append("# ...")
            break
        constants = list(lazy.build().__globals__.items())
        notes = [f"#   {name} = {show(value)}" for name, value in constants if name[0] == "c"]
        parts.append("\n".join([f"# function {numbers[lazy]}", *notes, lazy.text]))
    return "\n\n".join(parts) + "\n"
