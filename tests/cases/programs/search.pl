:- use_module(library(heaps)).
:- use_module(library(lists)).
road(arad, zerind, 75). road(arad, sibiu, 140). road(arad, timisoara, 118). road(zerind, oradea, 71).
road(oradea, sibiu, 151). road(sibiu, fagaras, 99). road(sibiu, rimnicu, 80). road(rimnicu, pitesti, 97).
road(fagaras, bucharest, 211). road(pitesti, bucharest, 101).
link(A, B, D) :- road(A, B, D) ; road(B, A, D).
cheapest(From, To, Path, Cost) :- singleton_heap(H, 0, [From]), expand(H, [], To, R, Cost), reverse(R, Path).
expand(H0, Seen, To, Path, Cost) :-
    get_from_heap(H0, C, [N|P], H1),
    (   N == To -> Path = [N|P], Cost = C
    ;   ord_memberchk(N, Seen) -> expand(H1, Seen, To, Path, Cost)
    ;   findall(C1-[M, N|P], (link(N, M, D), C1 is C + D), Next),
        foldl([K-V, A, B]>>add_to_heap(A, K, V, B), Next, H1, H2),
        ord_add_element(Seen, N, Seen1), expand(H2, Seen1, To, Path, Cost) ).
jug(_-B, 4-B). jug(A-_, A-3). jug(_-B, 0-B). jug(A-_, A-0).
jug(A-B, C-D) :- T is min(A, 3 - B), C is A - T, D is B + T.
jug(A-B, C-D) :- T is min(B, 4 - A), C is A + T, D is B - T.
bfs([[2-X|P]|_], _, [2-X|P]) :- !.
bfs([[S|P]|Q], Seen, R) :- findall([T, S|P], (jug(S, T), \+ member(T, Seen)), New),
    maplist(nth0(0), New, Ts), union(Ts, Seen, Seen1), append(Q, New, Q1), bfs(Q1, Seen1, R).
other(l, r). other(r, l).
cross(s(F, W, G, C), s(F1, W1, G1, C1)) :- other(F, F1),
    ( [W1, G1, C1] = [W, G, C] ; select(F, [W, G, C], F1, [W1, G1, C1]) ),
    \+ ( G1 \= F1, ( W1 = G1 ; C1 = G1 ) ).
plan(S, S, []).
plan(S, G, [T|P]) :- cross(S, T), plan(T, G, P).
hanoi(0, _, _, _) --> !.
hanoi(N, A, B, C) --> { succ(M, N) }, hanoi(M, A, C, B), [A->B], hanoi(M, C, B, A).
main :- cheapest(arad, bucharest, P, C), atomic_list_concat(P, ' -> ', T), format("~a (~D km)~n", [T, C]),
    bfs([[0-0]], [0-0], R), reverse(R, Jugs), print(Jugs), nl,
    length(Plan, _), plan(s(l, l, l, l), s(r, r, r, r), Plan), !, forall(nth1(I, Plan, S), format("~d. ~w~n", [I, S])),
    phrase(hanoi(3, a, b, c), Ms), writeq(Ms), nl.
