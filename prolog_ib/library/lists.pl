% Lists. The relations here use no var/1 and no cut, so that the search can jump over them.

% append(?Front, ?Back, ?List)
%   append(F, B, [1]) gives F = [], B = [1], and then F = [1], B = [].
append([], Back, Back).
append([X|Front], Back, [X|List]) :-
    append(Front, Back, List).

% The library's append/3, for code that is made outside the library.
'$append'(Front, Back, List) :-
    append(Front, Back, List).

% append(+Lists, ?List)
append(Lists, List) :-
    '$must_be_list'(Lists),
    '$append_all'(Lists, List).

'$append_all'([], []).
'$append_all'([Front|Lists], List) :-
    append(Front, Back, List),
    '$append_all'(Lists, Back).

% prefix(?Front, ?List)
prefix(Front, List) :-
    append(Front, _, List).

% select(?X, ?List, ?Rest): Rest is List without one occurrence of X.
select(X, [First|Others], Rest) :-
    '$select'(Others, First, X, Rest).

% Looks one element ahead, so that the last solution leaves no choice.
'$select'(Others, X, X, Others).
'$select'([Next|Others], Passed, X, [Passed|Rest]) :-
    '$select'(Others, Next, X, Rest).

% selectchk(?X, ?List, ?Rest): the first solution of select/3.
selectchk(X, List, Rest) :-
    select(X, List, Rest0),
    !,
    Rest = Rest0.

% select(?X, ?Xs, ?Y, ?Ys): Ys is Xs with one X replaced by Y.
%   select(b, [a, b], x, Ys) gives Ys = [a, x].
select(X, Xs, Y, Ys) :-
    '$replace'(Xs, X, Y, Ys).

'$replace'([X|Rest], X, Y, [Y|Rest]).
'$replace'([Passed|Xs], X, Y, [Passed|Ys]) :-
    '$replace'(Xs, X, Y, Ys).

% selectchk(?X, ?Xs, ?Y, ?Ys): the first solution of select/4.
selectchk(X, Xs, Y, Ys) :-
    '$replace'(Xs, X, Y, Ys),
    !.

% permutation(?Xs, ?Ys): ends if either list has a known length.
permutation(Xs, Ys) :-
    '$may_be_list'(Xs),
    '$may_be_list'(Ys),
    same_length(Xs, Ys),
    '$permutation'(Xs, Ys).

'$permutation'([], []).
'$permutation'([X|Xs], [Y|Ys]) :-
    '$select'(Xs, X, Y, Rest),
    '$permutation'(Rest, Ys).

% same_length(?Xs, ?Ys)
same_length([], []).
same_length([_|Xs], [_|Ys]) :-
    same_length(Xs, Ys).

% proper_length(@List, -Length): fails unless List is a proper list.
proper_length(List, Length) :-
    is_list(List),
    length(List, Length).

% nextto(?X, ?Y, ?List): Y comes directly after X.
nextto(X, Y, [First|Others]) :-
    '$nextto'(Others, First, X, Y).

'$nextto'([Y|_], X, X, Y).
'$nextto'([Next|Others], _, X, Y) :-
    '$nextto'(Others, Next, X, Y).

% nth0(?Index, ?List, ?X): counts from 0.
nth0(Index, List, X) :-
    '$index_mode'(Index, Mode),
    '$nth'(Mode, 0, Index, List, X).

% nth1(?Index, ?List, ?X): counts from 1.
%   nth1(I, [a, b], b) gives I = 2.
nth1(Index, List, X) :-
    '$index_mode'(Index, Mode),
    '$nth'(Mode, 1, Index, List, X).

'$nth'(given, Base, Index, List, X) :-
    Skip is Index - Base,
    '$element'(Skip, List, X).
'$nth'(wanted, Base, Index, [First|Others], X) :-
    '$numbered'(Others, First, Base, Index, X).

'$numbered'(_, X, Index, Index, X).
'$numbered'([Next|Others], _, Here, Index, X) :-
    There is Here + 1,
    '$numbered'(Others, Next, There, Index, X).

% nth0(?Index, ?List, ?X, ?Rest): Rest is List without the X at Index.
%   nth0(1, L, x, [a, b]) gives L = [a, x, b].
nth0(Index, List, X, Rest) :-
    '$nth_rest'(0, Index, List, X, Rest).

% nth1(?Index, ?List, ?X, ?Rest)
nth1(Index, List, X, Rest) :-
    '$nth_rest'(1, Index, List, X, Rest).

'$nth_rest'(Base, Index, List, X, Rest) :-
    '$may_be_index'(Index, Base),
    '$index_mode'(Index, Mode),
    '$take_out'(Mode, Base, Index, List, X, Rest).

'$take_out'(given, Here, Index, [First|Others], X, Rest) :-
    (   Here =:= Index
    ->  X = First,
        Rest = Others
    ;   Rest = [First|Rest1],
        There is Here + 1,
        '$take_out'(given, There, Index, Others, X, Rest1)
    ).
'$take_out'(wanted, Base, Index, [First|Others], X, Rest) :-
    '$select_numbered'(Others, First, Base, Index, X, Rest).

'$select_numbered'(Others, X, Index, Index, X, Others).
'$select_numbered'([Next|Others], Passed, Here, Index, X, [Passed|Rest]) :-
    There is Here + 1,
    '$select_numbered'(Others, Next, There, Index, X, Rest).

% last(?List, ?Last)
last([First|Others], Last) :-
    '$last'(Others, First, Last).

'$last'([], Last, Last).
'$last'([Next|Others], _, Last) :-
    '$last'(Others, Next, Last).

% reverse(?Xs, ?Ys): ends if either list has a known length.
reverse(Xs, Ys) :-
    '$list_mode'(Xs, Mode),
    '$reverse'(Mode, Xs, Ys).

'$reverse'(proper, Xs, Ys) :-
    '$reverse_onto'(Xs, [], Ys).
'$reverse'(open, Xs, Ys) :-
    same_length(Ys, Xs),
    '$reverse_onto'(Xs, [], Ys).

'$reverse_onto'([], Ys, Ys).
'$reverse_onto'([X|Xs], Done, Ys) :-
    '$reverse_onto'(Xs, [X|Done], Ys).

% delete(+List, @X, -Rest): Rest is List without the elements that unify with X.
delete([], _, []).
delete([First|Others], X, Rest) :-
    (   First \= X
    ->  Rest = [First|Rest1]
    ;   Rest = Rest1
    ),
    delete(Others, X, Rest1).

% subtract(+Xs, +Ys, -Rest): the elements of Xs that are not in Ys.
subtract(Xs, Ys, Rest) :-
    '$must_be_list'(Xs),
    '$absent'(Xs, Ys, Rest, []).

% union(+Xs, +Ys, -Union): the elements of Xs that are not in Ys, and then Ys.
union(Xs, Ys, Union) :-
    '$must_be_list'(Xs),
    '$absent'(Xs, Ys, Union, Ys).

'$absent'([], _, Tail, Tail).
'$absent'([X|Xs], Ys, Absent, Tail) :-
    (   memberchk(X, Ys)
    ->  Absent = Absent1
    ;   Absent = [X|Absent1]
    ),
    '$absent'(Xs, Ys, Absent1, Tail).

% intersection(+Xs, +Ys, -Common): the elements of Xs that are in Ys.
intersection(Xs, Ys, Common) :-
    '$must_be_list'(Xs),
    '$present'(Xs, Ys, Common).

'$present'([], _, []).
'$present'([X|Xs], Ys, Common) :-
    (   memberchk(X, Ys)
    ->  Common = [X|Common1]
    ;   Common = Common1
    ),
    '$present'(Xs, Ys, Common1).

% subset(+Xs, +Ys): a test; it does not enumerate subsets.
subset(Xs, Ys) :-
    '$must_be_list'(Xs),
    '$all_present'(Xs, Ys).

'$all_present'([], _).
'$all_present'([X|Xs], Ys) :-
    memberchk(X, Ys),
    '$all_present'(Xs, Ys).

% flatten(@Nested, -Flat)
%   flatten([a, [[b], []], c], F) gives F = [a, b, c].
flatten(Nested, Flat) :-
    '$flatten'(Nested, Leaves, []),
    Flat = Leaves.

'$flatten'(Term, Leaves, Tail) :-
    (   var(Term)
    ->  Leaves = [Term|Tail]
    ;   Term = [First|Others]
    ->  '$flatten'(First, Leaves, Middle),
        '$flatten'(Others, Middle, Tail)
    ;   Term == []
    ->  Leaves = Tail
    ;   Leaves = [Term|Tail]
    ).

% clumped(+Items, -Counts): the lengths of the runs of equal items.
%   clumped([a, a, b], C) gives C = [a-2, b-1].
clumped([], []).
clumped([X|Xs], Counts) :-
    '$run'(Xs, X, 1, Counts).

'$run'([], X, Count, [X-Count]).
'$run'([Next|Xs], X, Count, Counts) :-
    (   Next == X
    ->  More is Count + 1,
        '$run'(Xs, X, More, Counts)
    ;   Counts = [X-Count|Counts1],
        '$run'(Xs, Next, 1, Counts1)
    ).

% max_member(-Max, +List): by the standard order. Fails on [].
max_member(Max, List) :-
    max_member(@=<, Max, List).

% max_member(:AtMost, -Max, +List): the first of the greatest.
:- meta_predicate max_member(2, ?, ?).
max_member(AtMost, Max, [X|Xs]) :-
    '$must_be_list'(Xs),
    '$greatest'(Xs, AtMost, X, Max).

:- meta_predicate '$greatest'(?, 2, ?, ?).
'$greatest'([], _, Max, Max).
'$greatest'([X|Xs], AtMost, Best, Max) :-
    (   call(AtMost, X, Best)
    ->  '$greatest'(Xs, AtMost, Best, Max)
    ;   '$greatest'(Xs, AtMost, X, Max)
    ).

% min_member(-Min, +List): by the standard order. Fails on [].
min_member(Min, List) :-
    min_member(@=<, Min, List).

% min_member(:AtMost, -Min, +List): the first of the least.
:- meta_predicate min_member(2, ?, ?).
min_member(AtMost, Min, [X|Xs]) :-
    '$must_be_list'(Xs),
    '$least'(Xs, AtMost, X, Min).

:- meta_predicate '$least'(?, 2, ?, ?).
'$least'([], _, Min, Min).
'$least'([X|Xs], AtMost, Best, Min) :-
    (   call(AtMost, Best, X)
    ->  '$least'(Xs, AtMost, Best, Min)
    ;   '$least'(Xs, AtMost, X, Min)
    ).
