"""The names that SWI-Prolog's common libraries export, as its `module_property/2` lists them.

A module that imports one of these means the library's predicate, whatever `user` defines.
"""

EXPORTS = {
    "aggregate": "aggregate aggregate_all foreach free_variables",
    "apply": "convlist exclude foldl include maplist partition scanl",
    "assoc": """
        assoc_to_keys assoc_to_list assoc_to_values del_assoc del_max_assoc del_min_assoc
        empty_assoc gen_assoc get_assoc is_assoc list_to_assoc map_assoc max_assoc min_assoc
        ord_list_to_assoc put_assoc
    """,
    "clpfd": """
        all_different all_distinct automaton chain circuit cumulative disjoint2 element empty_fdset
        empty_interval fd_degree fd_dom fd_inf fd_set fd_size fd_sup fd_var fdset_add_element
        fdset_complement fdset_del_element fdset_disjoint fdset_eq fdset_intersect
        fdset_intersection fdset_interval fdset_max fdset_member fdset_min fdset_parts
        fdset_singleton fdset_size fdset_subset fdset_subtract fdset_to_list fdset_to_range
        fdset_union global_cardinality in in_set indomain ins is_fdset label labeling lex_chain
        list_to_fdset range_to_fdset scalar_product serialized sum transpose tuples_in zcompare
    """,
    "dcg/basics": """
        alpha_to_lower atom blank blanks blanks_to_nl digit digits eol eos float integer nonblank
        nonblanks number prolog_var_name remainder string string_without white whites xdigit xdigits
        xinteger
    """,
    "dcg/high_order": "foreach optional sequence",
    "error": """
        current_type domain_error existence_error instantiation_error is_of_type must_be
        permission_error representation_error resource_error syntax_error type_error
        uninstantiation_error
    """,
    "gensym": "gensym reset_gensym",
    "heaps": """
        add_to_heap delete_from_heap empty_heap get_from_heap heap_size heap_to_list is_heap
        list_to_heap merge_heaps min_of_heap singleton_heap
    """,
    "lists": """
        append clumped delete flatten intersection is_set last list_to_set max_list max_member
        member memberchk min_list min_member nextto nth0 nth1 numlist permutation prefix
        proper_length reverse same_length select selectchk subset subtract sum_list union
    """,
    "occurs": """
        contains_term contains_var free_of_term free_of_var occurrences_of_term occurrences_of_var
        sub_term sub_term_shared_variables sub_var
    """,
    "option": "dict_options merge_options meta_options option select_option",
    "ordsets": """
        is_ordset list_to_ord_set ord_add_element ord_del_element ord_disjoint ord_empty
        ord_intersect ord_intersection ord_memberchk ord_selectchk ord_seteq ord_subset ord_subtract
        ord_symdiff ord_union
    """,
    "pairs": """
        group_pairs_by_key map_list_to_pairs pairs_keys pairs_keys_values pairs_values
        transpose_pairs
    """,
    "random": """
        getrand maybe random random_between random_member random_numlist random_perm2
        random_permutation random_select random_subseq randseq randset setrand
    """,
    "readutil": """
        read_file_to_codes read_file_to_string read_file_to_terms read_line_to_codes
        read_line_to_string read_stream_to_codes
    """,
    "solution_sequences": "call_nth distinct group_by limit offset order_by reduced",
    "ugraphs": """
        add_edges add_vertices complement compose connect_ugraph del_edges del_vertices edges
        neighbors neighbours reachable top_sort transitive_closure transpose_ugraph ugraph_union
        vertices vertices_edges_to_ugraph
    """,
}
