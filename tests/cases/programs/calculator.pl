:- use_module(library(dcg/basics)).
:- set_prolog_flag(double_quotes, codes).
tokens([T|Ts]) --> blanks, token(T), !, tokens(Ts).
tokens([]) --> blanks.
token(num(N)) --> digit(D), digits(Ds), { number_codes(N, [D|Ds]) }.
token(T) --> [C], { code_type(C, alpha) }, rest(Cs), { atom_codes(A, [C|Cs]), ( keyword(A) -> T = A ; T = id(A) ) }.
token(:=) --> ":=".
token(P) --> [C], { memberchk(C, "+-*/();<"), char_code(P, C) }.
rest([C|Cs]) --> [C], { code_type(C, alnum) }, !, rest(Cs).
rest([]) --> [].
keyword(K) :- memberchk(K, [while, do, end, print]).
block([S|Ss]) --> statement(S), ( [;] -> block(Ss) ; { Ss = [] } ).
statement(set(V, E)) --> [id(V), :=], expr(E).
statement(while(A < B, Body)) --> [while], expr(A), [<], expr(B), [do], block(Body), [end].
statement(print(E)) --> [print], expr(E).
expr(E) --> term(T), more(T, E).
more(L, E) --> [Op], { memberchk(Op, [+, -]) }, !, term(R), { T =.. [Op, L, R] }, more(T, E).
more(E, E) --> [].
term(T) --> factor(F), ( [*] -> term(G), { T = F * G } ; [/] -> factor(G), { T = F / G } ; { T = F } ).
factor(N) --> [num(N)].
factor(v(V)) --> [id(V)].
factor(E) --> ['('], expr(E), [')'].
state(S), [S] --> [S].
state(S0, S), [S] --> [S0].
run([]) --> [].
run([S|Ss]) --> run(S), run(Ss).
run(set(V, E)) --> value(E, X), state(A0, A), { put_assoc(V, A0, X, A) }.
run(print(E)) --> value(E, X), { writeln(X) }.
run(while(A < B, Body)) --> value(A, X), value(B, Y), ( { X < Y } -> run(Body), run(while(A < B, Body)) ; [] ).
value(N, N) --> { number(N) }, !.
value(v(V), X) --> !, state(A), { get_assoc(V, A, X) -> true ; throw(unbound(V)) }.
value(E, X) --> { E =.. [Op, A, B] }, value(A, VA), value(B, VB), { F =.. [Op, VA, VB], X is F }.
go(Text) :- phrase(tokens(Ts), Text), phrase(block(B), Ts), writeq(B), nl, empty_assoc(E),
    catch((phrase(run(B), [E], [S]), assoc_to_list(S, L), writeln(L)), Ball, report(Ball)).
report(error(E, _)) :- !, format("error: ~q~n", [E]).
report(B) :- format("caught ~q~n", [B]).
main :- go("n := 1; f := 1; while n < 25 do n := n + 1; f := f * n end; print f / 7"), go("print x"), go("print 1 / (2 - 2)").
