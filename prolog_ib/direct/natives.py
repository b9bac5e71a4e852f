"""Any other pure built-in, through the Python function that the machine calls too.

    atom_length(A, N)       v1 = fresh()
                            if c1(m, a1, v1):
                                v2 = grounded(m, v1)

With ground inputs, its outputs are guessed to be ground, and its solution to be the only one.
"""

from __future__ import annotations

from prolog_ib.analysis.traits import Trait, of_builtin
from prolog_ib.direct import Refused
from prolog_ib.direct.draft import Draft
from prolog_ib.direct.matching import followed, held, settled, unify
from prolog_ib.direct.shortcuts import write_shortcut
from prolog_ib.direct.symbols import GROUND, LIST, OPEN, Value, form_of
from prolog_ib.engine.registry import BUILTINS, Builtin
from prolog_ib.terms import Term, copy_term, fresh, variables

#: The machine takes these for effects only because they may raise.
_CHECKS = frozenset({"must_be"})
_THROWS = frozenset({"throw", "$raise", "$constrain"})
#: These give a list of elements of their input, or of numbers.
_SORTS = frozenset({"sort", "msort", "keysort"})
_LISTS = _SORTS | {"list_to_set", "numlist"}
#: These are called to make variables.
_MAKERS = frozenset({"functor", "compound_name_arity", "copy_term", "copy_term_nat", "=.."})


def _prints(builtin: Builtin, args: list[Term]) -> bool:
    from prolog_ib.direct.printing import only_prints

    return only_prints(builtin.name, args)


def write_native(f: Draft, builtin: Builtin, args: list[Term], is_once: bool) -> None:
    name = f"{builtin.name}/{builtin.arity}"
    is_ours = builtin is BUILTINS.get((builtin.name, builtin.arity))
    if is_ours and builtin.name in _THROWS:
        raise f.give_up()
    if is_ours and write_shortcut(f, builtin.name, args):
        return None
    if is_ours and builtin.reads is None and _prints(builtin, args):
        f.routine.prints = True
        texts = [f.constant(builtin.function), *[followed(f, arg).name for arg in args]]
        return f.test(f"m.print({', '.join(texts)})")
    if not is_ours or (builtin.reads is None and builtin.name not in _CHECKS):
        raise Refused(f"it reaches {name}, which has an effect")
    if builtin.kind not in ("builtin", "solutions") or builtin.unsafe:
        raise Refused(f"it reaches {name}, which needs the machine")
    f.routine.is_volatile |= builtin.name not in _CHECKS and Trait.READS in of_builtin(builtin)
    if builtin.name in _LISTS:
        args = [*[settled(f, arg, "sort") for arg in args[:-1]], args[-1]]
        _call(f, builtin, [*args[:-1], result := fresh()], is_once)
        if builtin.name in _SORTS and form_of(args[-2]) is OPEN:
            f.emit(f"check_sorted(m, {held(f, result).name}, {builtin.name == 'keysort'})")
        return unify(f, args[-1], result)
    return _call(f, builtin, args, is_once)


def _call(f: Draft, builtin: Builtin, args: list[Term], is_once: bool) -> None:
    outputs = {var: fresh() for var in variables(("", *args))}
    is_closed = form_of(copy_term(("", *args), dict.fromkeys(outputs, 0))) is not OPEN
    stand_ins = copy_term(("", *args), dict(outputs))[1:]
    texts = [followed(f, arg).name for arg in stand_ins]
    is_list = is_closed and builtin.name in _LISTS
    missed = f.guess("ground", builtin.name) if is_closed and builtin.name not in _MAKERS else None
    call = ", ".join([f.constant(builtin.function), *texts])
    is_single = builtin.kind == "builtin" or is_once
    several = None if is_single else f.guess("single", builtin.name)
    if (missed or is_list) and (is_single or several):  # no binding will outlast the call
        runner = "closed_call" if builtin.kind == "builtin" else "closed_solution"
    else:
        runner = "open_call" if builtin.kind == "builtin" else "solution"
        f.may_bind()
    if builtin.kind == "builtin":
        f.test(f"{runner}(m, {call})")
    elif is_single or several:
        f.test(f"{runner}(m, {f'lambda: {several}' if several else None}, {call})")
    else:
        f.loop(f"for _ in solutions(m, {call}):")
    for var, stand_in in outputs.items():
        value: Value = held(f, stand_in)
        if is_list:
            value = f.assign(f"{value.name}.ref", LIST)
        elif missed:
            value = f.assign(f"grounded(m, {value.name})", GROUND)
            f.emit(f"if {value.name} is None: {missed}")
        unify(f, var, value)
