right_of(A, B, L) :- nextto(B, A, L).
beside(A, B, L) :- right_of(A, B, L) ; right_of(B, A, L).
zebra(Owner) :- length(Hs, 5),
    member(h(red, english, _, _, _), Hs), member(h(_, spanish, dog, _, _), Hs), member(h(green, _, _, coffee, _), Hs),
    member(h(_, ukrainian, _, tea, _), Hs), right_of(h(green, _, _, _, _), h(ivory, _, _, _, _), Hs),
    member(h(_, _, snails, _, winston), Hs), member(h(yellow, _, _, _, kools), Hs), nth1(3, Hs, h(_, _, _, milk, _)),
    Hs = [h(_, norwegian, _, _, _)|_], beside(h(_, _, _, _, chester), h(_, _, fox, _, _), Hs),
    beside(h(_, _, _, _, kools), h(_, _, horse, _, _), Hs), member(h(_, _, _, juice, lucky), Hs),
    member(h(_, japanese, _, _, parliament), Hs), beside(h(_, norwegian, _, _, _), h(blue, _, _, _, _), Hs),
    member(h(_, Owner, zebra, _, _), Hs).
column(C0, A, B, S, C, D0, D) :- pick(A, D0, D1), pick(B, D1, D2), pick(S, D2, D), T is A + B + C0, S =:= T mod 10, C is T // 10.
pick(X, D, D) :- nonvar(X), !.
pick(X, D0, D) :- select(X, D0, D).
money([S, E, N, D] + [M, O, R, E] = [M, O, N, E, Y]) :- numlist(0, 9, D0), select(M, D0, D1), M = 1,
    column(0, D, E, Y, C1, D1, D2), column(C1, N, R, E, C2, D2, D3), column(C2, E, O, N, C3, D3, D4), column(C3, S, M, O, M, D4, _).
queens(N, Qs) :- numlist(1, N, Ns), permutation(Ns, Qs), \+ ( nth1(I, Qs, A), nth1(J, Qs, B), I < J, abs(A - B) =:= J - I ).
row(N, Q) :- forall(between(1, N, C), ( C =:= Q -> write('Q ') ; write('. ') )), nl.
transpose([[]|_], []) :- !.
transpose(M, [C|Cs]) :- maplist([[H|T], H, T]>>true, M, C, R), transpose(R, Cs).
all_dif([]).
all_dif([X|Xs]) :- maplist(dif(X), Xs), all_dif(Xs).
sudoku(Rows) :- Rows = [[A,B,C,D],[E,F,G,H],[I,J,K,L],[M,N,O,P]], transpose(Rows, Cols),
    maplist(maplist(all_dif), [Rows, Cols, [[A,B,E,F],[C,D,G,H],[I,J,M,N],[K,L,O,P]]]), append(Rows, Vs), maplist(between(1, 4), Vs).
says(knight, S) :- S.
says(knave, S) :- \+ S.
main :- zebra(O), writeln(O), money(M), writeln(M), queens(6, Qs), maplist(row(6), Qs),
    aggregate_all(count, queens(5, _), N), writeln(N),
    S = [[1,_,_,_],[_,_,3,_],[_,4,_,_],[_,_,_,2]], ( sudoku(S) -> maplist(writeln, S) ; writeln(none) ),
    forall(( member(A, [knight, knave]), member(B, [knight, knave]), says(A, (A = knave, B = knave)) ), writeln(A/B)).
