"""Code that calls a built-in written in Python, and keeps its reasons for it."""

from __future__ import annotations

from prolog_ib.compiler.pinning import emit_pin
from prolog_ib.compiler.scope import EVERY
from prolog_ib.compiler.source import Writer
from prolog_ib.engine.registry import Builtin


def write_native(builtin: Builtin, out: Writer) -> None:
    """`def native(m, *arguments, w, k)` for a built-in with several solutions.

    For one with at most one there is no `k`, and it gives its conflict, or -1 on success.
    """
    names = [f"a{position}" for position in range(builtin.arity)]
    has_solutions = builtin.kind == "solutions"
    with out.block(f"def native({', '.join(['m', *names, 'w', *['k'] * has_solutions])}):"):
        out.emit("if monotonic() > m.poll_at: m.poll()")
        if builtin.reads is None:
            emit_pin(out)
            out.reason(f"w = {EVERY}")
        for name, mode in zip(names, builtin.reads or "-" * builtin.arity):
            with out.block(f"while type({name}) is Var and {name}.ref is not None:"):
                if builtin.reads:
                    out.reason(f"w |= {name}.why")
                out.emit(f"{name} = {name}.ref")
            if mode != "-":
                is_open = f"type({name}) is tuple or type({name}) is Var"
                unbound = "every" if mode == "+" else "0"
                out.reason(
                    f"if ({is_open}) and w != (every := {EVERY}):",
                    f"    w = read([{name}], w, every, {unbound})",
                )
        out.reason("m.why = +w")
        itself = out.constant(builtin)
        call = f"{out.constant(builtin.function)}({', '.join(['m', *names])})"
        out.emit(
            f"try: rows = {call}" if has_solutions else f"try: return -1 if {call} else m.why",
            f"except Exception as e: raise as_ball({itself}, e)",
        )
        if has_solutions:
            args = "".join(name + ", " for name in names)
            out.emit(f"return take_rows(m, {itself}, rows, ({args}), +w, k)")
