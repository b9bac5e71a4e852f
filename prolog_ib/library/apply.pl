% Goals applied to the elements of lists. Each predicate has a helper that takes a list first, for
% indexing.

% maplist(:Goal, ?Xs, ...): Goal holds for the elements at each position of up to six lists.
%   maplist(succ, [1, 2], Ys) gives Ys = [2, 3].
:- meta_predicate maplist(1, ?).
maplist(Goal, Xs) :-
    '$maplist1'(Xs, Goal).

:- meta_predicate '$maplist1'(?, 1).
'$maplist1'([], _).
'$maplist1'([X|Xs], Goal) :-
    call(Goal, X),
    '$maplist1'(Xs, Goal).

:- meta_predicate maplist(2, ?, ?).
maplist(Goal, Xs, Ys) :-
    '$maplist2'(Xs, Ys, Goal).

:- meta_predicate '$maplist2'(?, ?, 2).
'$maplist2'([], [], _).
'$maplist2'([X|Xs], [Y|Ys], Goal) :-
    call(Goal, X, Y),
    '$maplist2'(Xs, Ys, Goal).

:- meta_predicate maplist(3, ?, ?, ?).
maplist(Goal, Xs, Ys, Zs) :-
    '$maplist3'(Xs, Ys, Zs, Goal).

:- meta_predicate '$maplist3'(?, ?, ?, 3).
'$maplist3'([], [], [], _).
'$maplist3'([X|Xs], [Y|Ys], [Z|Zs], Goal) :-
    call(Goal, X, Y, Z),
    '$maplist3'(Xs, Ys, Zs, Goal).

:- meta_predicate maplist(4, ?, ?, ?, ?).
maplist(Goal, Xs, Ys, Zs, Us) :-
    '$maplist4'(Xs, Ys, Zs, Us, Goal).

:- meta_predicate '$maplist4'(?, ?, ?, ?, 4).
'$maplist4'([], [], [], [], _).
'$maplist4'([X|Xs], [Y|Ys], [Z|Zs], [U|Us], Goal) :-
    call(Goal, X, Y, Z, U),
    '$maplist4'(Xs, Ys, Zs, Us, Goal).

:- meta_predicate maplist(5, ?, ?, ?, ?, ?).
maplist(Goal, Xs, Ys, Zs, Us, Vs) :-
    '$maplist5'(Xs, Ys, Zs, Us, Vs, Goal).

:- meta_predicate '$maplist5'(?, ?, ?, ?, ?, 5).
'$maplist5'([], [], [], [], [], _).
'$maplist5'([X|Xs], [Y|Ys], [Z|Zs], [U|Us], [V|Vs], Goal) :-
    call(Goal, X, Y, Z, U, V),
    '$maplist5'(Xs, Ys, Zs, Us, Vs, Goal).

:- meta_predicate maplist(6, ?, ?, ?, ?, ?, ?).
maplist(Goal, Xs, Ys, Zs, Us, Vs, Ws) :-
    '$maplist6'(Xs, Ys, Zs, Us, Vs, Ws, Goal).

:- meta_predicate '$maplist6'(?, ?, ?, ?, ?, ?, 6).
'$maplist6'([], [], [], [], [], [], _).
'$maplist6'([X|Xs], [Y|Ys], [Z|Zs], [U|Us], [V|Vs], [W|Ws], Goal) :-
    call(Goal, X, Y, Z, U, V, W),
    '$maplist6'(Xs, Ys, Zs, Us, Vs, Ws, Goal).

% foldl(:Goal, ?Xs, ..., +Start, -End): folds up to four lists from the left.
%   foldl(plus, [1, 2, 3], 0, Sum) gives Sum = 6.
:- meta_predicate foldl(3, ?, ?, ?).
foldl(Goal, Xs, Start, End) :-
    '$foldl1'(Xs, Goal, Start, End).

:- meta_predicate '$foldl1'(?, 3, ?, ?).
'$foldl1'([], _, End, End).
'$foldl1'([X|Xs], Goal, Start, End) :-
    call(Goal, X, Start, Next),
    '$foldl1'(Xs, Goal, Next, End).

:- meta_predicate foldl(4, ?, ?, ?, ?).
foldl(Goal, Xs, Ys, Start, End) :-
    '$foldl2'(Xs, Ys, Goal, Start, End).

:- meta_predicate '$foldl2'(?, ?, 4, ?, ?).
'$foldl2'([], [], _, End, End).
'$foldl2'([X|Xs], [Y|Ys], Goal, Start, End) :-
    call(Goal, X, Y, Start, Next),
    '$foldl2'(Xs, Ys, Goal, Next, End).

:- meta_predicate foldl(5, ?, ?, ?, ?, ?).
foldl(Goal, Xs, Ys, Zs, Start, End) :-
    '$foldl3'(Xs, Ys, Zs, Goal, Start, End).

:- meta_predicate '$foldl3'(?, ?, ?, 5, ?, ?).
'$foldl3'([], [], [], _, End, End).
'$foldl3'([X|Xs], [Y|Ys], [Z|Zs], Goal, Start, End) :-
    call(Goal, X, Y, Z, Start, Next),
    '$foldl3'(Xs, Ys, Zs, Goal, Next, End).

:- meta_predicate foldl(6, ?, ?, ?, ?, ?, ?).
foldl(Goal, Xs, Ys, Zs, Us, Start, End) :-
    '$foldl4'(Xs, Ys, Zs, Us, Goal, Start, End).

:- meta_predicate '$foldl4'(?, ?, ?, ?, 6, ?, ?).
'$foldl4'([], [], [], [], _, End, End).
'$foldl4'([X|Xs], [Y|Ys], [Z|Zs], [U|Us], Goal, Start, End) :-
    call(Goal, X, Y, Z, U, Start, Next),
    '$foldl4'(Xs, Ys, Zs, Us, Goal, Next, End).

% scanl(:Goal, ?Xs, ..., +Start, -States): as foldl, but keeps every state.
%   scanl(plus, [1, 2, 3], 0, Sums) gives Sums = [0, 1, 3, 6].
:- meta_predicate scanl(3, ?, ?, ?).
scanl(Goal, Xs, Start, [Start|States]) :-
    '$scanl1'(Xs, Goal, Start, States).

:- meta_predicate '$scanl1'(?, 3, ?, ?).
'$scanl1'([], _, _, []).
'$scanl1'([X|Xs], Goal, Start, [Next|States]) :-
    call(Goal, X, Start, Next),
    '$scanl1'(Xs, Goal, Next, States).

:- meta_predicate scanl(4, ?, ?, ?, ?).
scanl(Goal, Xs, Ys, Start, [Start|States]) :-
    '$scanl2'(Xs, Ys, Goal, Start, States).

:- meta_predicate '$scanl2'(?, ?, 4, ?, ?).
'$scanl2'([], [], _, _, []).
'$scanl2'([X|Xs], [Y|Ys], Goal, Start, [Next|States]) :-
    call(Goal, X, Y, Start, Next),
    '$scanl2'(Xs, Ys, Goal, Next, States).

:- meta_predicate scanl(5, ?, ?, ?, ?, ?).
scanl(Goal, Xs, Ys, Zs, Start, [Start|States]) :-
    '$scanl3'(Xs, Ys, Zs, Goal, Start, States).

:- meta_predicate '$scanl3'(?, ?, ?, 5, ?, ?).
'$scanl3'([], [], [], _, _, []).
'$scanl3'([X|Xs], [Y|Ys], [Z|Zs], Goal, Start, [Next|States]) :-
    call(Goal, X, Y, Z, Start, Next),
    '$scanl3'(Xs, Ys, Zs, Goal, Next, States).

% include(:Test, +Xs, -Passed)
:- meta_predicate include(1, ?, ?).
include(Test, Xs, Passed) :-
    '$partition'(Xs, Test, Passed, _).

% exclude(:Test, +Xs, -Failed)
:- meta_predicate exclude(1, ?, ?).
exclude(Test, Xs, Failed) :-
    '$partition'(Xs, Test, _, Failed).

% partition(:Test, +Xs, -Passed, -Failed)
:- meta_predicate partition(1, ?, ?, ?).
partition(Test, Xs, Passed, Failed) :-
    '$partition'(Xs, Test, Passed, Failed).

:- meta_predicate '$partition'(?, 1, ?, ?).
'$partition'([], _, [], []).
'$partition'([X|Xs], Test, Passed, Failed) :-
    (   call(Test, X)
    ->  Passed = [X|Passed1],
        '$partition'(Xs, Test, Passed1, Failed)
    ;   Failed = [X|Failed1],
        '$partition'(Xs, Test, Passed, Failed1)
    ).

% partition(:Compare, +Xs, -Less, -Equal, -Greater): call(Compare, X, Order) places each X.
:- meta_predicate partition(2, ?, ?, ?, ?).
partition(Compare, Xs, Less, Equal, Greater) :-
    '$three_ways'(Xs, Compare, Less, Equal, Greater).

:- meta_predicate '$three_ways'(?, 2, ?, ?, ?).
'$three_ways'([], _, [], [], []).
'$three_ways'([X|Xs], Compare, Less, Equal, Greater) :-
    call(Compare, X, Order),
    (   Order = (<)
    ->  Less = [X|Less1],
        '$three_ways'(Xs, Compare, Less1, Equal, Greater)
    ;   Order = (=)
    ->  Equal = [X|Equal1],
        '$three_ways'(Xs, Compare, Less, Equal1, Greater)
    ;   must_be(oneof([<, =, >]), Order),
        Greater = [X|Greater1],
        '$three_ways'(Xs, Compare, Less, Equal, Greater1)
    ).

% convlist(:Goal, +Xs, -Ys): as maplist/3, but leaves out each X for which Goal fails.
:- meta_predicate convlist(2, ?, ?).
convlist(Goal, Xs, Ys) :-
    '$convlist'(Xs, Goal, Ys).

:- meta_predicate '$convlist'(?, 2, ?).
'$convlist'([], _, []).
'$convlist'([X|Xs], Goal, Ys) :-
    (   call(Goal, X, Y)
    ->  Ys = [Y|Ys1]
    ;   Ys = Ys1
    ),
    '$convlist'(Xs, Goal, Ys1).
