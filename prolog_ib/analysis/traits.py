"""What a goal may do, and what the built-in and library predicates do of themselves."""

from __future__ import annotations

from enum import Flag
from typing import Final

from prolog_ib.engine.registry import Builtin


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


def _named(traits: Trait, names: str) -> dict[str, Trait]:
    return dict.fromkeys(names.split(), traits)


PRINTING: Final = Trait.PRINTS | Trait.ACTS | Trait.RAISES
_LOADING = Trait.ANY | Trait.ACTS | Trait.REDEFINES
#: By name, and apart from the goals that they are given.
DECLARED: Final = (
    _named(Trait.NONE, "true fail false otherwise = call $integer $integer_or_var")
    | _named(Trait.RAISES, "is =:= =\\= < > =< >= succ plus numlist")
    | _named(Trait.RAISES, "sum_list sumlist max_list min_list")
    | _named(Trait.CHOOSES, "member select nextto reverse last maplist repeat")
    | _named(Trait.CHOOSES | Trait.RAISES, "between append permutation nth0 nth1 length phrase")
    | _named(Trait.CHOOSES | Trait.RAISES, "$tabled")
    | _named(Trait.SENSITIVE, "! \\+ not once ignore forall findall dif")
    | _named(Trait.SENSITIVE, "\\= == \\== @< @> @=< @>= is_set is_list ground string")
    | _named(
        Trait.SENSITIVE, "var nonvar atom number integer float atomic compound callable string"
    )
    | _named(Trait.SENSITIVE | Trait.RAISES, "memberchk compare sort msort tnot not_exists")
    | _named(PRINTING, "write writeln writeq write_canonical nl tab put_char")
    | _named(PRINTING, "listing flush_output")
    | _named(_LOADING, "consult [|] ensure_loaded load_files use_module make")
    | _named(Trait.ANY & ~Trait.CHOOSES, "assertion")
    | _named(_LOADING, "abolish dynamic")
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
    *("text.conversions", "text.pieces", "text.character_types"),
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
