% Work that grows with the number of commits that wait for one another.
prepare(_).

cut(N, Depth) :- N > 0, M is N - 1, cut(M, Below), !, Depth is Below + 1.
cut(_, 0).

if_then_else(N, Depth) :-
    (   N > 0, M is N - 1, if_then_else(M, Below)
    ->  Depth is Below + 1
    ;   Depth = 0
    ).

down(0, []).
down(N, [X|Xs]) :- N > 0, M is N - 1, once((member(X, [a, b]), down(M, Xs))).

once_with_bindings(N, Length) :- down(N, List), length(List, Length).

even(0).
even(N) :- N > 0, M is N - 1, \+ even(M).

negation(N, even) :- even(N).
