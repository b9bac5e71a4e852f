% Tables from ground keys to values, as ht(Tree, Size), where Tree is an assoc. Backtracking
% undoes a change.

% ht_new(-Table)
ht_new(Table) :-
    '$new_hashtable'(t, 0, Table).

% ht_is_hashtable(@Term)
ht_is_hashtable(Term) :-
    compound(Term),
    functor(Term, ht, 2).

% ht_size(+Table, -Size)
ht_size(Table, Size) :-
    '$ht_tree'(Table, _),
    arg(2, Table, Size).

'$ht_tree'(Table, Tree) :-
    (   ht_is_hashtable(Table)
    ->  arg(1, Table, Tree)
    ;   must_be(nonvar, Table),
        type_error(hashtable, Table)
    ).

'$ht_change'(Table, Tree, Added) :-
    arg(2, Table, Before),
    Size is Before + Added,
    setarg(1, Table, Tree),
    setarg(2, Table, Size).

% ht_get(+Table, +Key, ?Value)
ht_get(Table, Key, Value) :-
    must_be(nonvar, Key),
    '$ht_tree'(Table, Tree),
    get_assoc(Key, Tree, Value).

% ht_put(!Table, +Key, +Value)
%   ht_new(T), ht_put(T, a, 1), ht_get(T, a, V) gives V = 1.
ht_put(Table, Key, Value) :-
    ht_put(Table, Key, Value, _, _).

% ht_put(!Table, +Key, +Value, +IfNew, -Old): Old is the value before, or else IfNew.
ht_put(Table, Key, Value, IfNew, Old) :-
    (   ht_get(Table, Key, Found)
    ->  Old = Found, Added = 0
    ;   Old = IfNew, Added = 1
    ),
    arg(1, Table, Tree),
    put_assoc(Key, Tree, Value, Changed),
    '$ht_change'(Table, Changed, Added).

% ht_put_new(!Table, +Key, +Value): fails if Key is there.
ht_put_new(Table, Key, Value) :-
    \+ ht_get(Table, Key, _),
    ht_put(Table, Key, Value).

% ht_update(!Table, +Key, ?Old, +New): fails unless Key is there.
ht_update(Table, Key, Old, New) :-
    ht_get(Table, Key, Old),
    ht_put(Table, Key, New).

% ht_del(!Table, +Key, -Value)
ht_del(Table, Key, Value) :-
    '$ht_tree'(Table, Tree),
    del_assoc(Key, Tree, Value, Changed),
    '$ht_change'(Table, Changed, -1).

% ht_gen(+Table, ?Key, ?Value): by the order of the keys.
ht_gen(Table, Key, Value) :-
    '$ht_tree'(Table, Tree),
    gen_assoc(Key, Tree, Value).

% ht_keys(+Table, -Keys)
ht_keys(Table, Keys) :-
    '$ht_tree'(Table, Tree),
    assoc_to_keys(Tree, Keys).

% ht_pairs(?Table, ?Pairs): makes a table, or gives its pairs by the order of their keys.
ht_pairs(Table, Pairs) :-
    (   var(Table)
    ->  must_be(list, Pairs),
        ht_new(Table),
        maplist(system:'$ht_put_pair'(Table), Pairs)
    ;   '$ht_tree'(Table, Tree),
        assoc_to_list(Tree, Pairs)
    ).

'$ht_put_pair'(Table, Key-Value) :-
    ht_put(Table, Key, Value).

% gen_nb_set(+Set, ?Item): the items of a set from empty_nb_set/1, in the standard order.
gen_nb_set(Set, Item) :-
    nb_set_to_list(Set, Items),
    member(Item, Items).
