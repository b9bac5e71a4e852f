% Work in which keeping reasons could cost more than the work itself. A choice is open throughout.
:- dynamic fact/1.

prepare(_) :- retractall(fact(_)), forall(between(1, 300, N), assertz(fact(N))).

long_list(N, List) :- member(_, [1, 2]), numlist(1, N, List).

walk([], _).
walk([X|Xs], Test) :- step(Test, X, Xs), walk(Xs, Test).

step(apart, _, Xs) :- ( Xs \= [] -> true ; true ).
step(identical, X, Xs) :- ( [X|Xs] == Xs -> true ; true ).
step(compared, X, Xs) :- compare(_, [X|Xs], Xs).
step(committed, _, Xs) :- ( has_more(Xs) -> true ; true ).

has_more([_|_]).

walk_apart(N, done) :- long_list(N, List), walk(List, apart).
walk_identical(N, done) :- long_list(N, List), walk(List, identical).
walk_compared(N, done) :- long_list(N, List), walk(List, compared).
walk_committed(N, done) :- long_list(N, List), walk(List, committed).

frozen_goals(0, true, _) :- !.
frozen_goals(N, freeze(X, Goal), [X|Xs]) :- M is N - 1, frozen_goals(M, Goal, Xs).

nested_freeze(N, done) :-
    member(_, [1, 2]), length(Xs, N), frozen_goals(N, Goal, Xs), call(Goal), maplist(=(a), Xs).

counting(0, true) :- !.
counting(N, aggregate_all(count, Goal, _)) :- M is N - 1, counting(M, Goal).

nested_aggregate(N, done) :- member(_, [1, 2]), counting(N, Goal), call(Goal).

first(X) :- member(_, [1, 2]), fact(X).

first_fact(N, done) :- forall(between(1, N, _), (first(_) -> true)).

% Under adaptive, each step leaves a choice that has no alternative.
spend(0) :- !.
spend(N) :- member(X, [1, 2]), last_of(X, Y), X + Y > 3, M is N - 1, spend(M).

last_of(_, 1).
last_of(_, 2).

jump_after_spent(N, X) :-
    spend(N), between(1, 2, X), between(1, 1000, _), between(1, 1000, _), X > 1.
