"""The names that `library(Name)` may have, and the words for what we do not have.

Every library predicate is there without an import. A package of ours adds a name with `offer`.
"""

from __future__ import annotations

from typing import NamedTuple

from prolog_ib.engine.modules import Operator
from prolog_ib.terms import Key


class Offer(NamedTuple):
    """What an import of a library does."""

    operators: tuple[Operator, ...] = ()
    python_module: str | None = None  # imported then


AVAILABLE: dict[str, Offer] = {}


def offer(names: str, *operators: Operator, python_module: str | None = None) -> None:
    """Let these libraries be imported. Names, here and in an operator, are set apart by spaces."""
    each = [(priority, kind, name) for priority, kind, text in operators for name in text.split()]
    AVAILABLE.update(dict.fromkeys(names.split(), Offer(tuple(each), python_module)))


offer(
    """
    aggregate ansi_term apply apply_macros arithmetic assoc backcomp between charsio ctypes date
    dcg/basics dcg/high_order debug dialect dif edinburgh error filesex gensym heaps
    http/dcg_basics listing lists main occurs option ordsets pairs plunit pprint prolog_code pio
    pure_input quintus random rbtrees readln readutil solution_sequences sort statistics strings
    system terms time ugraphs when writef yall
    base64 codesio csv files hashtable http/json json md5 memfile nb_set
    oset sha tabling thread tty utf8 varnumbers
    """
)
offer("record", (1150, "fx", "record"))
offer("persistency", (1150, "fx", "persistent"))
offer("settings")

# For each feature that is left out: its libraries, and the names of its predicates. A name that
# ends in `_` or `/` stands for all that start so.
_UNSUPPORTED = {
    "Dicts": (
        "dicts",
        "get_dict put_dict del_dict is_dict dict_ get_dict_ b_set_dict nb_set_dict dicts_ "
        "json_read_dict json_write_dict atom_json_dict call_time",
    ),
    "Threads": (
        "thread_pool threadutil",
        "thread_ message_queue_ first_solution is_thread alarm_at call_in_thread",
    ),
    "Engines": ("", "engine_ is_engine current_engine"),
    "Delimited continuations": ("", "reset shift shift_for_copy call_continuation"),
    "Transactions": ("", "transaction transaction_updates snapshot current_transaction undo"),
    "Foreign libraries": (
        "shlib jpl ffi janus",
        "load_foreign_ use_foreign_library open_shared_object jpl_",
    ),
    "Solvers other than library(clpfd)": (
        "chr clpb clpr clpq clpz clpBNR bounds simplex clp/ chr/",
        "chr_ sat taut fd_domain fd_labeling fd_all_different",
    ),
    "Networks and other processes": (
        "http/ socket ssl process unix odbc redis smtp www_browser pengines",
        "http_ tcp_ process_create process_wait odbc_",
    ),
    "Windows and graphics": ("pce tabular autowin", "pce_"),
    "RDF, XML and HTML": ("semweb/ rdf sgml sgml_write xpath", "rdf_ load_xml load_html xpath"),
    "Lazy lists": ("lazy_lists", "lazy_list lazy_findall stream_to_lazy_list"),
    "Looks at frames and choices": (
        "prolog_stack",
        "prolog_current_frame prolog_current_choice prolog_cut_to prolog_frame_ prolog_choice_",
    ),
    "Regular expressions": ("pcre", "re_match re_matchsub re_replace re_split re_compile"),
    "Saved states": ("qsave", "qsave_program qcompile"),
}


def unsupported(wanted: str | Key) -> str | None:
    """Why a library or a predicate is missing, if it is part of a feature that we do not have."""
    name = wanted if isinstance(wanted, str) else wanted[0]
    if not isinstance(wanted, str) and _ARITIES.get(name, wanted[1]) != wanted[1]:
        return None
    for feature, (libraries, predicates) in _UNSUPPORTED.items():
        for known in (libraries if isinstance(wanted, str) else predicates).split():
            if name == known or (known[-1] in "_/" and name.startswith(known)):
                return f"{feature} are not supported"
    return None


# At any other arity, these everyday words are more likely the program's own.
_ARITIES = dict.fromkeys(("shift", "snapshot", "transaction", "sat", "undo"), 1)
_ARITIES |= {"reset": 3, "taut": 2}
