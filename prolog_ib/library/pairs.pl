% Lists of Key-Value pairs, and sorting by a predicate.

% pairs_keys_values(?Pairs, ?Keys, ?Values): ends if any list has a known length.
pairs_keys_values([], [], []).
pairs_keys_values([Key-Value|Pairs], [Key|Keys], [Value|Values]) :-
    pairs_keys_values(Pairs, Keys, Values).

% pairs_keys(?Pairs, ?Keys)
pairs_keys([], []).
pairs_keys([Key-_|Pairs], [Key|Keys]) :-
    pairs_keys(Pairs, Keys).

% pairs_values(?Pairs, ?Values)
pairs_values([], []).
pairs_values([_-Value|Pairs], [Value|Values]) :-
    pairs_values(Pairs, Values).

% group_pairs_by_key(+Pairs, -Groups): joins neighbours that have the same key.
%   group_pairs_by_key([a-1, a-2, b-3], G) gives G = [a-[1, 2], b-[3]].
group_pairs_by_key([], []).
group_pairs_by_key([Key-Value|Pairs], [Key-[Value|Values]|Groups]) :-
    '$group'(Pairs, Key, Values, Groups).

'$group'([], _, [], []).
'$group'([Next-Value|Pairs], Key, Values, Groups) :-
    (   Next == Key
    ->  Values = [Value|More],
        '$group'(Pairs, Key, More, Groups)
    ;   Values = [],
        group_pairs_by_key([Next-Value|Pairs], Groups)
    ).

% transpose_pairs(+Pairs, -Transposed): Value-Key pairs, sorted by their new keys.
transpose_pairs(Pairs, Transposed) :-
    pairs_keys_values(Pairs, Keys, Values),
    pairs_keys_values(Flipped, Values, Keys),
    keysort(Flipped, Transposed).

% map_list_to_pairs(:Measure, +Values, -Pairs): call(Measure, Value, Key) gives each key.
%   map_list_to_pairs(length, [[a]], P) gives P = [1-[a]].
:- meta_predicate map_list_to_pairs(2, ?, ?).
map_list_to_pairs(Measure, Values, Pairs) :-
    maplist(Measure, Values, Keys),
    pairs_keys_values(Pairs, Keys, Values).

% predsort(:Compare, +List, -Sorted): a merge sort by call(Compare, Order, X, Y). Of two elements
% whose Order is =, the later one is dropped.
:- meta_predicate predsort(3, ?, ?).
predsort(Compare, List, Sorted) :-
    length(List, Length),
    '$sort_front'(Length, Compare, List, Result, _),
    !,
    Sorted = Result.

% Sorts the first Length elements, and gives back the others.
:- meta_predicate '$sort_front'(?, 3, ?, ?, ?).
'$sort_front'(Length, Compare, List, Sorted, Others) :-
    (   Length > 1
    ->  Half is Length // 2,
        Rest is Length - Half,
        '$sort_front'(Half, Compare, List, Xs, Back),
        '$sort_front'(Rest, Compare, Back, Ys, Others),
        '$merge_by'(Xs, Ys, Compare, Sorted)
    ;   Length =:= 1
    ->  List = [X|Others],
        Sorted = [X]
    ;   Sorted = [],
        Others = List
    ).

:- meta_predicate '$merge_by'(?, ?, 3, ?).
'$merge_by'([], Ys, _, Ys).
'$merge_by'([X|Xs], Ys, Compare, Merged) :-
    '$merge_against'(Ys, X, Xs, Compare, Merged).

:- meta_predicate '$merge_against'(?, ?, ?, 3, ?).
'$merge_against'([], X, Xs, _, [X|Xs]).
'$merge_against'([Y|Ys], X, Xs, Compare, Merged) :-
    call(Compare, Order, X, Y),
    '$merge_ordered'(Order, X, Xs, Y, Ys, Compare, Merged).

:- meta_predicate '$merge_ordered'(?, ?, ?, ?, ?, 3, ?).
'$merge_ordered'(<, X, Xs, Y, Ys, Compare, [X|Merged]) :-
    '$merge_by'(Xs, [Y|Ys], Compare, Merged).
'$merge_ordered'(=, X, Xs, _, Ys, Compare, [X|Merged]) :-
    '$merge_by'(Xs, Ys, Compare, Merged).
'$merge_ordered'(>, X, Xs, Y, Ys, Compare, [Y|Merged]) :-
    '$merge_against'(Ys, X, Xs, Compare, Merged).
