"""Modules: where a name is looked up, and how a goal keeps its module when it is passed on.

A goal without a `Module:` prefix that is called at run time belongs to `user`. So a call from any
other module prefixes the arguments that are goals, or that name predicates.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Final, TypeAlias

from prolog_ib.engine.flags import DEFAULT_FLAGS
from prolog_ib.engine.registry import Builtin
from prolog_ib.syntax import Operators
from prolog_ib.terms import CONS, Key, Term, Var, deref, indicator, is_compound, is_cyclic
from prolog_ib.terms.errors import instantiation_error, representation_error, type_error

if TYPE_CHECKING:
    from prolog_ib.engine.index import Predicate

USER: Final = "user"
SYSTEM: Final = "system"  # the library. The goals that it is passed are its caller's.

FullKey: TypeAlias = tuple[str, Key]  # a module, and a predicate in it
Operator: TypeAlias = tuple[int, str, str]  # priority, type and name

#: The modules of SWI-Prolog's library. `lists:append(...)` means ours, whatever `user` defines.
_LIBRARY_MODULES = """
    aggregate apply assoc backward_compatibility clpfd dcg_basics dcg_high_order error gensym heaps
    lists occurs ordsets pairs plunit random rbtrees read_util solution_sequences strings swi_option
    terms ugraphs yall
""".split()  # noqa: SIM905
#: A transparent predicate of `home` that is called from `caller` runs in the module `home@@caller`,
#: which finds names in `home` and prefixes arguments with `caller`.
_ON_BEHALF = "@@"
_MANY_PREFIXES = 64  # after which a term is tested for a cycle

#: For a predicate of ours, a `:` at each argument that is no goal but belongs to a module.
MODULE_ARGUMENTS: dict[Key, str] = {(CONS, 2): ":.", (":", 2): ".."}


def takes_module(modes: str, names: str) -> None:
    """Declare predicates whose `:` arguments come as `Module:Term` from any module but `user`."""
    MODULE_ARGUMENTS.update({(name, len(modes)): modes for name in names.split()})


class Module:
    def __init__(self, name: str) -> None:
        self.name = name
        self.predicates: dict[Key, Predicate] = {}
        self.imports: dict[Key, str] = {}  # the module that each comes from
        self.exports: dict[Key, None] = {}  # in order
        #: Where a name is looked up next.
        self.bases: list[str] = [SYSTEM if name == USER or name in _LIBRARY_MODULES else USER]
        if _ON_BEHALF in name:
            self.bases = name.split(_ON_BEHALF)
        self.transparent: dict[Key, None] = {}
        self.metas: dict[Key, Term] = {}  # the heads that `meta_predicate` has declared
        self.operators: list[Operator] = []  # declared on top of those of `user`
        self.exported_operators: list[Operator] = []
        self.flags: dict[str, Term] = {"double_quotes": "string", "back_quotes": "codes"}
        self.file: str | None = None

    def declarations(self) -> Module:
        """A copy without the predicates."""
        other = Module(self.name)
        other.adopt(self)
        return other

    def adopt(self, saved: Module) -> None:
        """Take on another's declarations."""
        for name, value in vars(saved).items():
            if name != "predicates":
                setattr(self, name, value.copy() if isinstance(value, (dict, list)) else value)


class Names:
    """The part of a `Program` that finds predicates, operators and flags."""

    def __init__(self) -> None:
        self.modules = {USER: Module(USER)}
        self.predicates = self.modules[USER].predicates  # those of `user`
        self.registered: dict[Key, Builtin] = {}  # Python predicates of this program alone
        self.operators = Operators()  # those of `user`
        self.flags = dict(DEFAULT_FLAGS)
        self._operator_tables: dict[str, Operators] = {}

    def module(self, name: str) -> Module:
        """The module of this name, which is made if it is new."""
        name = USER if name == SYSTEM else home_of(name)
        return self.modules.get(name) or self.modules.setdefault(name, Module(name))

    def all_predicates(self) -> list[Predicate]:
        """The program's own, in every module."""
        modules = list(self.modules.values())
        return [each for module in modules for each in list(module.predicates.values())]

    def defined(self, key: Key, module: str = USER) -> Predicate | None:
        """The predicate that a module defines or imports: the one that its asserts change."""
        met = set()
        while module in self.modules and module not in met:
            here = self.modules[module]
            if key in here.predicates:
                return here.predicates[key]
            met.add(module)
            module = here.imports.get(key, SYSTEM)
        return None

    def visible(self, key: Key, module: str = USER) -> Predicate | Builtin | None:
        """The program's own predicate that a module defines, imports or inherits."""
        for here in self.ancestry(module):
            found = self.defined(key, here.name)
            if found is not None:
                return found
            if here.name == USER:
                return self.registered.get(key)
            if here.imports.get(key) == SYSTEM:
                break
        return None

    def ancestry(self, module: str) -> Iterator[Module]:
        """A module, and then those that it inherits from."""
        pending, met = [module], {SYSTEM}
        while pending:
            name = pending.pop()
            if name not in met:
                met.add(name)
                here = self.modules.get(name) or Module(name)
                yield here
                pending += reversed(here.bases)

    def only(self, key: Key) -> Predicate | None:
        """The predicate of this name, if exactly one module defines it."""
        if len(self.modules) == 1:
            return self.predicates.get(key)
        tables = [module.predicates for module in list(self.modules.values())]
        found = [table[key] for table in tables if key in table]
        return found[0] if len(found) == 1 else None

    def add_operator(self, operator: Operator, module: str = USER) -> None:
        if module in (USER, SYSTEM):
            self.operators.add(*operator)
        else:
            self.module(module).operators.append(operator)
        self._operator_tables = {}

    def operators_in(self, module: str) -> Operators:
        """The table that a module's text is read with. Ask again after each `op/3`."""
        if module in (USER, SYSTEM):
            return self.operators
        tables = self._operator_tables
        if module not in tables:
            table = self.operators.copy()
            for here in reversed(list(self.ancestry(module))):
                for operator in here.operators:
                    table.add(*operator)
            tables[module] = table
        return tables[module]

    def all_operators(self) -> Operators:
        """Those of `user`, and every other that some module keeps to itself."""
        table = self.operators.copy()
        private = [each for module in list(self.modules.values()) for each in module.operators]
        for operator in (*(each for each in private if each[0]), *self.operators):
            table.add(*operator)
        return table

    def flags_in(self, module: str) -> dict[str, Term]:
        """The flags that a module's text is read with."""
        return self.flags if module in (USER, SYSTEM) else self.flags | self.module(module).flags


def context_of(module: str) -> str:
    """The module that the goal arguments of a call from this one belong to."""
    return module.rpartition(_ON_BEHALF)[2]


def home_of(module: str) -> str:
    return module.partition(_ON_BEHALF)[0]


def on_behalf(home: str, caller: str) -> str:
    context = USER if caller == SYSTEM else context_of(caller)
    return home if context == home else f"{home}{_ON_BEHALF}{context}"


def module_arguments(head: Term) -> str:
    """A `:` for each argument that a head of `meta_predicate` makes belong to a module."""
    modes = head[1:] if type(head) is tuple else ()
    return "".join(":" if type(mode) is int or mode in (":", "^", "//") else "." for mode in modes)


def goal_arguments(head: Term) -> str:
    """Which arguments such a head makes goals, in the characters of `registry.py`."""
    modes, signs = head[1:] if type(head) is tuple else (), {"^": "^", "//": "/"}
    return "".join(str(mode) if type(mode) is int else signs.get(mode, ".") for mode in modes)


def _modes(target: Predicate | Builtin) -> str:
    if not isinstance(target, Builtin) and not target.library:
        return target.module_arguments
    declared = "" if isinstance(target, Builtin) else target.module_arguments
    return MODULE_ARGUMENTS.get((target.name, target.arity), declared or target.meta)


def needs_module(target: Predicate | Builtin | None, module: str) -> bool:
    """Whether a call from this module must say, in its arguments, where it comes from."""
    return module not in (USER, SYSTEM) and target is not None and bool(_modes(target).strip("."))


def in_module(target: Predicate | Builtin | None, args: Sequence[Term], module: str) -> list[Term]:
    """The arguments for a call of `target` that is made from `module`."""
    if not needs_module(target, module):
        return list(args)
    return prefixed(target, args, context_of(module))


def prefixed(target: Predicate | Builtin | None, args: Sequence[Term], module: str) -> list[Term]:
    modes = (_modes(target) if target else "").ljust(len(args), ".")
    return [arg if mode == "." else qualified(module, arg) for arg, mode in zip(args, modes)]


def qualified(module: str, term: Term) -> Term:
    return term if is_compound(term, ":", 2) and type(term[1]) is str else (":", module, term)


def outside(module: str, term: Term) -> Term:
    """A term of a module, as `user` would write it."""
    return term if module == USER else qualified(module, term)


def full_indicator(module: str, key: Key) -> Term:
    return outside(USER if module == SYSTEM else home_of(module), indicator(*key))


def strip_module(term: Term, module: str = USER) -> tuple[str, Term]:
    """The innermost module of a term, and the rest, dereferenced. An open prefix stays."""
    term, prefixes = deref(term), 0
    while type(term) is tuple and term[0] == ":" and len(term) == 3:
        name = deref(term[1])
        if type(name) is not str:
            break
        module, term, prefixes = name, deref(term[2]), prefixes + 1
        if prefixes == _MANY_PREFIXES and is_cyclic(term):
            raise representation_error("acyclic_term")
    return module, term


def split(term: Term, module: str = USER) -> tuple[str, Term]:
    """As `strip_module`, where each prefix must be an atom. `system` has no clauses of its own."""
    module, term = strip_module(term, module)
    if is_compound(term, ":", 2):
        name = deref(term[1])
        raise instantiation_error() if type(name) is Var else type_error("module", name)
    return USER if module == SYSTEM else module, term


def under_prefixes(pattern: Term, term: Term, module: str) -> Term:
    """A term under the `Module:` prefixes that a pattern has. One that is open becomes `module`."""
    names = []
    while is_compound(pattern := deref(pattern), ":", 2):
        names.append(deref(pattern[1]))
        pattern = pattern[2]
    for name in reversed(names):
        term = (":", module if type(name) is Var else name, term)
    return term
