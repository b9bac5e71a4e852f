% Sets as lists that are sorted by the standard order, without duplicates.

% is_ordset(@Term)
is_ordset(Term) :-
    is_list(Term),
    sort(Term, Sorted),
    Sorted == Term.

% list_to_ord_set(+List, -Set)
list_to_ord_set(List, Set) :-
    sort(List, Set).

% ord_empty(?Set)
ord_empty([]).

% ord_seteq(+Set1, +Set2)
ord_seteq(Set1, Set2) :-
    Set1 == Set2.

% ord_memberchk(@X, +Set): by ==, not by unification.
ord_memberchk(X, [First|Others]) :-
    (   X @> First
    ->  ord_memberchk(X, Others)
    ;   X == First
    ).

% ord_add_element(+Set, +X, -Larger)
ord_add_element([], X, [X]).
ord_add_element([First|Others], X, Larger) :-
    (   First @< X
    ->  Larger = [First|Rest],
        ord_add_element(Others, X, Rest)
    ;   First == X
    ->  Larger = [First|Others]
    ;   Larger = [X, First|Others]
    ).

% ord_del_element(+Set, +X, -Smaller): X need not be in Set.
ord_del_element(Set, X, Smaller) :-
    ord_subtract(Set, [X], Smaller).

% ord_selectchk(+X, ?Set, ?Smaller): Set is Smaller with X, which Smaller lacks.
ord_selectchk(X, Set, Smaller) :-
    (   is_list(Set)
    ->  ord_memberchk(X, Set),
        ord_del_element(Set, X, Smaller)
    ;   \+ ord_memberchk(X, Smaller),
        ord_add_element(Smaller, X, Set)
    ).

% ord_union(+Sets, -Union)
ord_union(Sets, Union) :-
    append(Sets, All),
    sort(All, Union).

% ord_union(+Xs, +Ys, -Union)
%   ord_union([a, c], [b, c], U) gives U = [a, b, c].
ord_union(Xs, Ys, Union) :-
    ord_union([Xs, Ys], Union).

% ord_union(+Xs, +Ys, -Union, -New): New holds the elements of Ys that Xs lacks.
ord_union(Xs, Ys, Union, New) :-
    ord_union(Xs, Ys, Union),
    ord_subtract(Ys, Xs, New).

% ord_intersection(+Sets, -Common): fails on [].
ord_intersection([Set|Sets], Common) :-
    foldl(system:ord_intersection, Sets, Set, Common).

% ord_intersection(+Xs, +Ys, -Common)
ord_intersection(Xs, Ys, Common) :-
    '$ord_split'(Xs, Ys, Common, _).

% ord_intersection(+Xs, +Ys, -Common, -New): New holds the elements of Ys that Xs lacks.
ord_intersection(Xs, Ys, Common, New) :-
    '$ord_split'(Ys, Xs, Common, New).

% ord_subtract(+Xs, +Ys, -Rest): the elements of Xs that Ys lacks.
ord_subtract(Xs, Ys, Rest) :-
    '$ord_split'(Xs, Ys, _, Rest).

% Divides the first set into the elements that the second has, and those that it lacks.
'$ord_split'([], _, [], []).
'$ord_split'([X|Xs], Ys, Common, Rest) :-
    '$ord_place'(Ys, X, Xs, Common, Rest).

'$ord_place'([], X, Xs, [], [X|Xs]).
'$ord_place'([Y|Ys], X, Xs, Common, Rest) :-
    (   X @> Y
    ->  '$ord_place'(Ys, X, Xs, Common, Rest)
    ;   X == Y
    ->  Common = [X|Common1],
        '$ord_split'(Xs, Ys, Common1, Rest)
    ;   Rest = [X|Rest1],
        '$ord_split'(Xs, [Y|Ys], Common, Rest1)
    ).

% ord_symdiff(+Xs, +Ys, -Difference): the elements that are in just one of the sets.
ord_symdiff(Xs, Ys, Difference) :-
    ord_subtract(Xs, Ys, OnlyXs),
    ord_subtract(Ys, Xs, OnlyYs),
    ord_union(OnlyXs, OnlyYs, Difference).

% ord_subset(+Xs, +Ys)
ord_subset(Xs, Ys) :-
    ord_subtract(Xs, Ys, []).

% ord_disjoint(+Xs, +Ys)
ord_disjoint(Xs, Ys) :-
    ord_intersection(Xs, Ys, []).

% ord_intersect(+Xs, +Ys): the sets have an element in common.
ord_intersect(Xs, Ys) :-
    ord_intersection(Xs, Ys, [_|_]).

% ord_intersect(+Xs, +Ys, -Common)
ord_intersect(Xs, Ys, Common) :-
    ord_intersection(Xs, Ys, Common).
