% Work that grows with the length of a list.
prepare(_).

len([], 0).
len([_|T], N) :- len(T, M), N is M + 1.

recursion(N, Length) :- numlist(1, N, List), len(List, Length).

double(X, Y) :- Y is 2 * X.
add(X, Sum0, Sum) :- Sum is Sum0 + X.

map_and_fold(N, Sum) :- numlist(1, N, Xs), maplist(double, Xs, Ys), foldl(add, Ys, 0, Sum).

append_and_sort(N, Last) :-
    findall(K, (between(1, N, I), K is I * 7919 mod N), Keys),
    append(Keys, [N], Longer),
    reverse(Longer, Reversed),
    msort(Reversed, Sorted),
    last(Sorted, Last).

evens(N) --> [X], { X mod 2 =:= 0 }, !, evens(M), { N is M + 1 }.
evens(N) --> [_], !, evens(N).
evens(0) --> [].

grammar(N, Evens) :- numlist(1, N, List), phrase(evens(Evens), List).
