append([], L, L).
append([H|T], L, [H|R]) :- append(T, L, R).
member(X, [X|_]) :- write(found), nl.
member(X, [_|T]) :- member(X, T).
select(_, _, mine).
reverse(L, R) :- rev(L, [], R).
rev([], A, A).
rev([H|T], A, R) :- rev(T, [H|A], R).
delete(X, [X|T], T).
delete(X, [H|T], [H|R]) :- delete(X, T, R).
subset([], []).
subset([H|T], [H|S]) :- subset(T, S).
subset([_|T], S) :- subset(T, S).
last(X, [X]).
last(X, [_|T]) :- last(X, T).
sum_list(_, wrong).
sort_pairs(_, wrong).
partition(_, [], [], []).
partition(P, [X|Xs], [X|L], G) :- X =< P, !, partition(P, Xs, L, G).
partition(P, [X|Xs], L, [X|G]) :- partition(P, Xs, L, G).
qsort([], T-T).
qsort([P|Xs], S-T) :- partition(P, Xs, L, G), qsort(L, S-[P|M]), qsort(G, M-T).
between(a, b, c).
pairs_keys(_, wrong).
ord_intersection(_, _, wrong).
digit(0). digit(1).
edges(graph, [a-b]).
main :- member(b, [a, b]), findall(P, permutation([1, 2], P), Ps), writeln(Ps), select(a, b, S), writeln(S),
    findall(X, subset([a, b], X), Xs), writeln(Xs), last(L, [1, 2]), writeln(L), qsort([3, 1, 2], Q-[]), writeln(Q),
    maplist(reverse, [[1, 2]], R), writeln(R), maplist(sum_list, [[1]], W), writeln(W), aggregate_all(count-sum(D), digit(D), A), writeln(A),
    findall(K-Vs, bagof(V, delete(K-V, [a-1, b-2], _), Vs), Bags), length(Bags, N), writeln(N), between(B, _, _), writeln(B),
    list_to_assoc([a-1], As), assoc_to_keys(As, Ks), writeln(Ks), length(Bits, 2), forall(maplist(digit, Bits), writeln(Bits)),
    add_edges([], [x-y], G), writeln(G), edges(graph, Es), writeln(Es).
