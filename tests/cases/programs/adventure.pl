:- module(game, [main/0]).
:- dynamic here/1, at/2, holding/1.
:- dynamic([score/1]).
:- initialization(reset).
reset :- retractall(here(_)), retractall(at(_, _)), assertz(here(hall)), forall(member(T-P, [key-kitchen, lamp-hall]), assertz(at(T, P))), nb_setval(moves, 0).
door(hall, kitchen). door(hall, cellar).
connected(A, B) :- door(A, B) ; door(B, A).
do(go(cellar)) :- \+ holding(key), !, throw(locked(cellar)).
do(go(P)) :- here(H), connected(H, P), !, retract(here(H)), asserta(here(P)), do(look).
do(take(T)) :- here(H), retract(at(T, H)), !, assertz(holding(T)), format('Taken: ~w.~n', T).
do(look) :- !, here(H), format("You are in the ~w.~n", [H]), ( at(T, H), format("  There is a ~w.~n", [T]), fail ; true ).
do(C) :- format("I can't ~q.~n", [C]).
play(In) :- repeat, read(In, C), nb_getval(moves, M), N is M + 1, nb_setval(moves, N),
    ( C == end_of_file -> ! ; catch(do(C), locked(R), format("The ~w is locked.~n", [R])), fail ).
withdraw(B, A, _) :- must_be(positive_integer, A), A > B, !, domain_error(between(1, B), A).
withdraw(B, A, N) :- N is B - A.
size(X, S), integer(X), X > 9 => S = big.
size(X, S), integer(X) => S = small.
size([_|_], S) => S = list.
main :- setup_call_cleanup(open_string("look. go(cellar). go(kitchen). take(key). take('Moon'). go(hall). go(cellar).", In), play(In), close(In)),
    nb_getval(moves, M), writeln(M), listing(at/2), listing(score/1),
    forall(member(A, [5, 50, -1, x]), catch(( withdraw(10, A, N), writeln(N) ), error(E, _), ( print(E), nl ))),
    forall(member(X, [10, 1, [a], z]), catch(( size(X, S), writeln(S) ), error(existence_error(K, _), _), writeln(K))),
    catch(nope(1), error(existence_error(procedure, PI), _), ( PI = _:Q -> writeln(Q) ; writeln(PI) )),
    lists:append([a], [b], L), writeln(L), gensym(room, R1), gensym(room, R2), writeln(R1-R2), flag(c, Old, Old + 1), flag(c, New, New), writeln(New).
