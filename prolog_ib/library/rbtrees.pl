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

is_rbtree(Tree) :-
    is_assoc(Tree).

:- meta_predicate rb_map(?, 1).
rb_map(Tree, Goal) :-
    map_assoc(Goal, Tree).
:- meta_predicate rb_map(?, 2, ?).
rb_map(Tree, Goal, Mapped) :-
    map_assoc(Goal, Tree, Mapped).

:- meta_predicate rb_apply(?, ?, 2, ?).
rb_apply(Tree, Key, Goal, Changed) :-
    get_assoc(Key, Tree, Old, Changed, New),
    call(Goal, Old, New).

rb_clone(Tree, Clone, Pairs) :-
    map_assoc(system:'$anything', Tree, Clone),
    assoc_to_list(Clone, Pairs).

'$anything'(_, _).

% rb_next(+Tree, +Key, -Next, -Value) and rb_previous(+Tree, +Key, -Previous, -Value)
rb_next(Tree, Key, Next, Value) :-
    '$neighbour'(Tree, Key, <, none, Next-Value).
rb_previous(Tree, Key, Previous, Value) :-
    '$neighbour'(Tree, Key, >, none, Previous-Value).

% Nearest is the closest pair above this subtree that lies on the wanted side of Key.
'$neighbour'(t(Here, Value, _, Left, Right), Key, Side, Nearest, Pair) :-
    compare(Order, Key, Here),
    ( Side == (<) -> Near = Left, Far = Right ; Near = Right, Far = Left ),
    (   Order == Side
    ->  '$neighbour'(Near, Key, Side, Here-Value, Pair)
    ;   Order \== (=)
    ->  '$neighbour'(Far, Key, Side, Nearest, Pair)
    ;   Far == t
    ->  Pair = Nearest
    ;   Pair = Found-Held,
        ( Side == (<) -> min_assoc(Far, Found, Held) ; max_assoc(Far, Found, Held) )
    ).

:- meta_predicate rb_partial_map(?, ?, 2, ?).
rb_partial_map(Tree, [], _, Tree).
rb_partial_map(Tree, [Key|Keys], Goal, Mapped) :-
    (   get_assoc(Key, Tree, _)
    ->  rb_apply(Tree, Key, Goal, Changed)
    ;   Changed = Tree
    ),
    rb_partial_map(Changed, Keys, Goal, Mapped).
