% Association lists, as AVL trees. A tree is t, or t(Key, Value, Lean, Left, Right), where Lean is
% < if Left is the deeper side, > if Right is, and - if they are level. get_assoc/3 is in
% builtins/scanning.py.

% empty_assoc(?Assoc)
empty_assoc(t).

% is_assoc(@Term): looks at the root only.
is_assoc(Term) :-
    nonvar(Term),
    (   Term == t
    ->  true
    ;   functor(Term, t, 5)
    ).

% get_assoc(+Key, +Assoc, ?Old, -Changed, ?New): replaces the value of a key that is there.
get_assoc(Key, Assoc, Old, Changed, New) :-
    get_assoc(Key, Assoc, Old),
    put_assoc(Key, Assoc, New, Changed).

% put_assoc/4 is in builtins/trees.py.

% Below, a last argument says what happened to the depth: same, or changed by one.
% A tree that has lost on the side opposite Side is shallower only if that leaves it level.
'$shrunk'(same, _, Tree, Tree, same).
'$shrunk'(changed, Side, Tree0, Tree, Depth) :-
    '$tilt'(Tree0, Side, Tree, Lean),
    (   Lean == (-)
    ->  Depth = changed
    ;   Depth = same
    ).

% Moves the balance one step toward Side, by a rotation if the tree leans that way already.
'$tilt'(t(K, V, Lean0, L, R), Side, Tree, Lean) :-
    (   Lean0 == (-)
    ->  Tree = t(K, V, Side, L, R)
    ;   Lean0 \== Side
    ->  Tree = t(K, V, -, L, R)
    ;   Side == (<)
    ->  L = t(LK, LV, LeftLean, LL, LR),
        '$raise_left'(LeftLean, LK, LV, LL, LR, K, V, R, Tree)
    ;   R = t(RK, RV, RightLean, RL, RR),
        '$raise_right'(RightLean, K, V, L, RK, RV, RL, RR, Tree)
    ),
    Tree = t(_, _, Lean, _, _).

'$raise_left'(<, K1, V1, A, B, K2, V2, C, t(K1, V1, -, A, t(K2, V2, -, B, C))).
'$raise_left'(-, K1, V1, A, B, K2, V2, C, t(K1, V1, >, A, t(K2, V2, <, B, C))).
'$raise_left'(>, K1, V1, A, Middle, K2, V2, D, Tree) :-
    '$raise_middle'(Middle, K1, V1, A, K2, V2, D, Tree).

'$raise_right'(>, K1, V1, A, K2, V2, B, C, t(K2, V2, -, t(K1, V1, -, A, B), C)).
'$raise_right'(-, K1, V1, A, K2, V2, B, C, t(K2, V2, <, t(K1, V1, >, A, B), C)).
'$raise_right'(<, K1, V1, A, K2, V2, Middle, D, Tree) :-
    '$raise_middle'(Middle, K1, V1, A, K2, V2, D, Tree).

'$raise_middle'(t(K, V, Lean, B, C), K1, V1, A, K2, V2, D, Tree) :-
    '$split_lean'(Lean, Lean1, Lean2),
    Tree = t(K, V, -, t(K1, V1, Lean1, A, B), t(K2, V2, Lean2, C, D)).

'$split_lean'(<, -, >).
'$split_lean'(-, -, -).
'$split_lean'(>, <, -).

% del_assoc(+Key, +Assoc, ?Value, -Rest): fails if Key is not there.
del_assoc(Key, Assoc, Value, Rest) :-
    '$must_be_tree'(Assoc),
    '$delete'(Assoc, Key, Value, Rest, _).

'$delete'(t(K, V, Lean, L, R), Key, Value, Tree, Depth) :-
    compare(Order, Key, K),
    (   Order == (<)
    ->  '$delete'(L, Key, Value, L1, Below),
        '$shrunk'(Below, >, t(K, V, Lean, L1, R), Tree, Depth)
    ;   Order == (>)
    ->  '$delete'(R, Key, Value, R1, Below),
        '$shrunk'(Below, <, t(K, V, Lean, L, R1), Tree, Depth)
    ;   Value = V,
        '$join'(L, Lean, R, Tree, Depth)
    ).

% The tree for two sides whose root has gone. The new root comes from the deeper side.
'$join'(t, _, R, R, changed).
'$join'(t(LK, LV, LeftLean, LL, LR), Lean, R, Tree, Depth) :-
    L = t(LK, LV, LeftLean, LL, LR),
    (   Lean == (>)
    ->  '$delete_min'(R, K, V, R1, Below),
        '$shrunk'(Below, <, t(K, V, Lean, L, R1), Tree, Depth)
    ;   '$delete_max'(L, K, V, L1, Below),
        '$shrunk'(Below, >, t(K, V, Lean, L1, R), Tree, Depth)
    ).

% del_min_assoc(+Assoc, ?Key, ?Value, -Rest)
del_min_assoc(Assoc, Key, Value, Rest) :-
    '$must_be_tree'(Assoc),
    '$delete_min'(Assoc, Key, Value, Rest, _).

'$delete_min'(t(K, V, Lean, L, R), Key, Value, Tree, Depth) :-
    (   L == t
    ->  Key = K, Value = V, Tree = R, Depth = changed
    ;   '$delete_min'(L, Key, Value, L1, Below),
        '$shrunk'(Below, >, t(K, V, Lean, L1, R), Tree, Depth)
    ).

% del_max_assoc(+Assoc, ?Key, ?Value, -Rest)
del_max_assoc(Assoc, Key, Value, Rest) :-
    '$must_be_tree'(Assoc),
    '$delete_max'(Assoc, Key, Value, Rest, _).

'$delete_max'(t(K, V, Lean, L, R), Key, Value, Tree, Depth) :-
    (   R == t
    ->  Key = K, Value = V, Tree = L, Depth = changed
    ;   '$delete_max'(R, Key, Value, R1, Below),
        '$shrunk'(Below, <, t(K, V, Lean, L, R1), Tree, Depth)
    ).

% min_assoc(+Assoc, ?Key, ?Value): the least key.
min_assoc(Assoc, Key, Value) :-
    del_min_assoc(Assoc, Key, Value, _).

% max_assoc(+Assoc, ?Key, ?Value): the greatest key.
max_assoc(Assoc, Key, Value) :-
    del_max_assoc(Assoc, Key, Value, _).

% gen_assoc(?Key, +Assoc, ?Value): each entry, in the order of the keys.
gen_assoc(Key, Assoc, Value) :-
    '$must_be_tree'(Assoc),
    (   atomic(Key)
    ->  get_assoc(Key, Assoc, Value)
    ;   '$entry'(Assoc, Key, Value)
    ).

'$entry'(t(K, V, _, L, R), Key, Value) :-
    (   '$entry'(L, Key, Value)
    ;   Key = K,
        Value = V
    ;   '$entry'(R, Key, Value)
    ).

% list_to_assoc(+Pairs, -Assoc): no key may occur twice.
list_to_assoc(Pairs, Assoc) :-
    keysort(Pairs, Sorted),
    '$pairs_to_tree'(Sorted, Assoc, domain_error(unique_key_pairs, Pairs)).

% ord_list_to_assoc(+Pairs, -Assoc): the keys must ascend.
ord_list_to_assoc(Pairs, Assoc) :-
    '$must_be_list'(Pairs),
    '$pairs_to_tree'(Pairs, Assoc, domain_error(key_ordered_pairs, Pairs)).

'$pairs_to_tree'(Pairs, Tree, Error) :-
    pairs_keys(Pairs, Keys),
    (   is_ordset(Keys)
    ->  length(Pairs, Size),
        '$build_tree'(Size, Pairs, Tree, _, _)
    ;   '$raise'(Error)
    ).

% Makes a tree of the first Size pairs, and gives back the others.
'$build_tree'(Size, Pairs, Tree, Depth, Others) :-
    (   Size =:= 0
    ->  Tree = t, Depth = 0, Others = Pairs
    ;   LeftSize is Size // 2,
        RightSize is Size - LeftSize - 1,
        '$build_tree'(LeftSize, Pairs, L, LeftDepth, [K-V|Later]),
        '$build_tree'(RightSize, Later, R, RightDepth, Others),
        Depth is LeftDepth + 1,
        (   LeftDepth > RightDepth
        ->  Tree = t(K, V, <, L, R)
        ;   Tree = t(K, V, -, L, R)
        )
    ).

% assoc_to_list(+Assoc, -Pairs): in the order of the keys.
assoc_to_list(Assoc, Pairs) :-
    '$must_be_tree'(Assoc),
    '$entries'(Assoc, Pairs, []).

'$entries'(t, Tail, Tail).
'$entries'(t(K, V, _, L, R), Pairs, Tail) :-
    '$entries'(L, Pairs, [K-V|Later]),
    '$entries'(R, Later, Tail).

% assoc_to_keys(+Assoc, -Keys)
assoc_to_keys(Assoc, Keys) :-
    assoc_to_list(Assoc, Pairs),
    pairs_keys(Pairs, Keys).

% assoc_to_values(+Assoc, -Values)
assoc_to_values(Assoc, Values) :-
    assoc_to_list(Assoc, Pairs),
    pairs_values(Pairs, Values).

% map_assoc(:Test, +Assoc): Test holds for every value.
:- meta_predicate map_assoc(1, ?).
map_assoc(Test, Assoc) :-
    assoc_to_values(Assoc, Values),
    maplist(Test, Values).

% map_assoc(:Goal, +Assoc, ?Mapped): the same keys, with call(Goal, Value, NewValue).
:- meta_predicate map_assoc(2, ?, ?).
map_assoc(Goal, Assoc, Mapped) :-
    '$must_be_tree'(Assoc),
    '$map_tree'(Assoc, Goal, Mapped).

:- meta_predicate '$map_tree'(?, 2, ?).
'$map_tree'(t, _, t).
'$map_tree'(t(K, V, Lean, L, R), Goal, t(K, V1, Lean, L1, R1)) :-
    '$map_tree'(L, Goal, L1),
    call(Goal, V, V1),
    '$map_tree'(R, Goal, R1).
