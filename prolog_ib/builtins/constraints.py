"""The names of library(clpfd). A module of it is imported at the first use of one of its names."""

from prolog_ib.engine.registry import late
from prolog_ib.loader.libraries import offer

#: The names that each module of `prolog_ib.clpfd` declares.
NAMES = {
    "comparisons": r"#= #\= #< #> #=< #>= $constrain sum scalar_product chain",
    "formulas": r"#<==> #==> #<== #\/ #/\ #\ ",
    "ordering": "zcompare",
    "domains": "in ins fd_var fd_inf fd_sup fd_size fd_dom fd_degree contracting",
    "labelling": "label labeling indomain",
    "combinatorial": """all_different all_distinct element tuples_in global_cardinality lex_chain
        circuit transpose""",
    "scheduling": "serialized cumulative disjoint2",
    "automata": "automaton",
    "custom": "make_propagator init_propagator trigger_once kill",
    "fdsets": """in_set fd_set is_fdset empty_fdset empty_interval list_to_fdset range_to_fdset
        fdset_to_list fdset_to_range fdset_min fdset_max fdset_size fdset_parts fdset_interval
        fdset_singleton fdset_member fdset_eq fdset_subset fdset_intersect fdset_disjoint
        fdset_complement fdset_intersection fdset_union fdset_subtract fdset_add_element
        fdset_del_element""",
}

for _module, _names in NAMES.items():
    late(f"prolog_ib.clpfd.{_module}", _names)

offer(
    "clpfd clp/clpfd",
    (760, "yfx", "#<==>"),
    (750, "xfy", "#==>"),
    (750, "yfx", "#<=="),
    (740, "yfx", "#\\/"),
    (730, "yfx", "#\\"),
    (720, "yfx", "#/\\"),
    (710, "fy", "#\\"),
    (700, "xfx", "#= #\\= #< #> #=< #>= in ins in_set"),
    (450, "xfx", ".."),
)
