"""What a goal may do, and what the built-in and library predicates do of themselves."""

from __future__ import annotations

from collections.abc import Iterable
from enum import Flag
from typing import Final

from prolog_ib.engine.registry import Builtin
from prolog_ib.terms import Key


class Trait(Flag):
    """Each says "may": the absence of a trait is what can be relied on."""

    NONE = 0
    CHOOSES = 1  # it may have several solutions, however it is called
    SENSITIVE = 2  # it is no relation, as it matters which variables are bound: var/1, \+, a cut
    RECURSIVE = 4  # the recursion of the library's commonest list predicates does not count
    READS = 8  # what an effect can change, other than by a call: a flag, a global, clause/2
    DYNAMIC = 16  # it calls a dynamic predicate
    RAISES = 32  # for some arguments; `Analysis.may_raise` looks at those that it has
    CHECKS = 64  # it calls a built-in that exists to raise, such as must_be/2
    PRINTS = 128
    WRITES = 256  # any other effect, throw/1 and catch/3 among them
    REDEFINES = 512  # it names a built-in that can change a static predicate
    ACTS = 1024  # it names a built-in with an effect, other than those that raise and catch

    STATE = READS | DYNAMIC
    EFFECTS = PRINTS | WRITES
    PINS = EFFECTS | CHECKS  # what no jump may pass over
    ANY = CHOOSES | SENSITIVE | RECURSIVE | READS | DYNAMIC | RAISES | PINS  # an unknown goal


def _named(traits: Trait, arities: Iterable[int], names: str) -> dict[Key, Trait]:
    return {(name, arity): traits for arity in arities for name in names.split()}


PRINTING: Final = Trait.PRINTS | Trait.ACTS | Trait.RAISES
_LOADING = Trait.ANY | Trait.ACTS | Trait.REDEFINES
_TEST, _GENERATOR = Trait.SENSITIVE, Trait.CHOOSES | Trait.RAISES
#: Apart from the goals that they are given.
DECLARED: Final = (
    _named(Trait.NONE, [0], "true fail false otherwise")
    | _named(Trait.NONE, [1], "$integer $integer_or_var")
    | _named(Trait.NONE, [2], "=")
    | _named(Trait.NONE, range(1, 12), "call")
    | _named(Trait.RAISES, [2], "is =:= =\\= < > =< >= succ sum_list sumlist max_list min_list")
    | _named(Trait.RAISES, [3], "plus numlist")
    | _named(Trait.CHOOSES, [0], "repeat")
    | _named(Trait.CHOOSES, [2], "member reverse last")
    | _named(Trait.CHOOSES, [3], "append nextto")
    | _named(Trait.CHOOSES, [3, 4], "select")
    | _named(Trait.CHOOSES, range(2, 8), "maplist")
    | _named(_GENERATOR, [2], "append permutation length phrase $tabled")
    | _named(_GENERATOR, [3], "between phrase")
    | _named(_GENERATOR, [3, 4], "nth0 nth1")
    | _named(_TEST, [0], "!")
    | _named(_TEST, [1], "\\+ not once ignore is_set is_list ground var nonvar")
    | _named(_TEST, [1], "atom number integer float atomic compound callable string")
    | _named(_TEST, [2], "forall dif \\= == \\== @< @> @=< @>=")
    | _named(_TEST, [3, 4], "findall")
    | _named(_TEST | Trait.RAISES, [1], "tnot not_exists")
    | _named(_TEST | Trait.RAISES, [2], "memberchk sort msort")
    | _named(_TEST | Trait.RAISES, [3], "compare")
    | _named(_TEST | Trait.RAISES, [4], "sort")
    | _named(PRINTING, range(3), "write writeln writeq write_canonical nl tab put_char")
    | _named(PRINTING, range(3), "listing flush_output")
    | _named(Trait.ANY & ~Trait.CHOOSES, [1], "assertion")
    | _named(_LOADING, range(3), "consult [|] ensure_loaded load_files use_module make")
    | _named(_LOADING, range(3), "abolish dynamic")
)
#: These print too, but may call portray/1 as they do so.
PORTRAYING: Final = frozenset({"print", "write_term", "portray_clause"})
#: These have at most one solution, whatever the goals that they are given have.
COMMITTING: Final = frozenset(
    {"\\+", "not", "once", "ignore", "forall", "findall", "aggregate_all"}
)
#: These have no effect but to raise. In the library they only check a predicate's own arguments.
CHECKING: Final = frozenset({("must_be", 2)})
ARITHMETIC: Final = frozenset({"is", "<", ">", "=<", ">=", "=:=", "=\\="})

_EXCEPTIONS = ("throw", "catch", "catch_with_backtrace")
#: The files of `builtins` whose pure built-ins are functions of their arguments alone.
_STATELESS = {
    *("structure", "sorting", "integers", "number_lists", "comparison", "modes", "membership"),
    *("enumeration", "scanning", "lambdas", "grammars", "grouping", "variants", "must_be"),
    *("text.conversions", "text.pieces", "text.character_types", "trees"),
}


def of_builtin(builtin: Builtin) -> Trait:
    """The traits of one that is not `DECLARED`, to the safe side."""
    if builtin.reads is None:
        traits = Trait.ANY if builtin.name in _EXCEPTIONS else Trait.ANY | Trait.ACTS
        return traits & ~Trait.CHOOSES if builtin.kind == "builtin" else traits
    traits = Trait.SENSITIVE | Trait.RAISES
    if builtin.function.__module__.removeprefix("prolog_ib.builtins.") not in _STATELESS:
        traits |= Trait.READS
    return traits if builtin.kind == "builtin" else traits | Trait.CHOOSES
