% The interface of red-black trees, on the AVL trees of assoc.pl.

rb_new(t).
rb_empty(t).

rb_insert(Tree, Key, Value, Changed) :-
    put_assoc(Key, Tree, Value, Changed).
rb_insert_new(Tree, Key, Value, Changed) :-
    \+ get_assoc(Key, Tree, _),
    put_assoc(Key, Tree, Value, Changed).
rb_update(Tree, Key, Value, Changed) :-
    get_assoc(Key, Tree, _, Changed, Value).
rb_update(Tree, Key, Old, Value, Changed) :-
    get_assoc(Key, Tree, Old, Changed, Value).

rb_lookup(Key, Value, Tree) :-
    get_assoc(Key, Tree, Value).
rb_in(Key, Value, Tree) :-
    gen_assoc(Key, Tree, Value).
rb_min(Tree, Key, Value) :-
    min_assoc(Tree, Key, Value).
rb_max(Tree, Key, Value) :-
    max_assoc(Tree, Key, Value).

rb_delete(Tree, Key, Rest) :-
    del_assoc(Key, Tree, _, Rest).
rb_delete(Tree, Key, Value, Rest) :-
    del_assoc(Key, Tree, Value, Rest).
rb_del_min(Tree, Key, Value, Rest) :-
    del_min_assoc(Tree, Key, Value, Rest).
rb_del_max(Tree, Key, Value, Rest) :-
    del_max_assoc(Tree, Key, Value, Rest).

rb_visit(Tree, Pairs) :-
    assoc_to_list(Tree, Pairs).
rb_keys(Tree, Keys) :-
    assoc_to_keys(Tree, Keys).
rb_size(Tree, Size) :-
    assoc_to_list(Tree, Pairs),
    length(Pairs, Size).

list_to_rbtree(Pairs, Tree) :-
    sort(Pairs, Sorted),
    ord_list_to_assoc(Sorted, Tree).
ord_list_to_rbtree(Pairs, Tree) :-
    ord_list_to_assoc(Pairs, Tree).

:- meta_predicate rb_fold(3, ?, ?, ?).
rb_fold(Goal, Tree, Start, End) :-
    assoc_to_list(Tree, Pairs),
    foldl(Goal, Pairs, Start, End).
