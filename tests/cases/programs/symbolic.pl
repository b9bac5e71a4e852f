:- op(200, fy, ~), op(500, yfx, v), op(400, yfx, &), op(700, xfy, ==>).
d(X, X, 1) :- !.
d(C, _, 0) :- atomic(C).
d(U+V, X, A+B) :- d(U, X, A), d(V, X, B).
d(U*V, X, A*V+U*B) :- d(U, X, A), d(V, X, B).
d(U^N, X, N*U^M*A) :- integer(N), M is N - 1, d(U, X, A).
d(sin(U), X, cos(U)*A) :- d(U, X, A).
d(cos(U), X, -sin(U)*A) :- d(U, X, A).
simp(E, S) :- compound(E), !, E =.. [F|As], maplist(simp, As, Bs), T =.. [F|Bs], ( rule(T, S) -> true ; S = T ).
simp(E, E).
rule(0+X, X). rule(X+0, X). rule(1*X, X). rule(X*1, X). rule(0*_, 0). rule(_*0, 0). rule(X^1, X).
val(t, t). val(f, f).
val(~A, V) :- val(A, X), ( X = t -> V = f ; V = t ).
val(A & B, V) :- val(A, X), ( X = t -> val(B, V) ; V = f ).
val(A v B, V) :- val(~(~A & ~B), V).
val(A ==> B, V) :- val(~A v B, V).
bool(t). bool(f).
table_of(F) :- term_variables(F, Vs), \+ \+ ( numbervars(F, 0, _), print(F), nl ), forall(maplist(bool, Vs), ( val(F, V), writeln(Vs:V) )).
type(G, v(X), T) :- memberchk(X:U, G), unify_with_occurs_check(T, U).
type(G, lam(X, B), (A -> R)) :- type([X:A|G], B, R).
type(G, app(F, X), R) :- type(G, F, (A -> R)), type(G, X, B), unify_with_occurs_check(A, B).
plus(z, N, N).
plus(s(M), N, s(K)) :- plus(M, N, K).
:- dynamic memo/2.
fib(N, N) :- N < 2, !.
fib(N, F) :- memo(N, F), !.
fib(N, F) :- A is N - 1, B is N - 2, fib(A, FA), fib(B, FB), F is FA + FB, asserta(memo(N, F)).
sieve([], []).
sieve([P|Xs], [P|Ps]) :- exclude([X]>>(X mod P =:= 0), Xs, Ys), sieve(Ys, Ps).
main :- d(3*x^2+cos(x*x), x, D), simp(D, S), writeq(D), nl, print(S), nl, table_of(P & (P ==> Q) ==> Q v ~P),
    type([], lam(f, lam(g, lam(x, app(v(f), app(v(g), v(x)))))), T), portray_clause(type(T)),
    ( type([], lam(x, app(v(x), v(x))), _) -> writeln(typed) ; writeln(untypable) ),
    findall(X+Y, plus(X, Y, s(s(z))), L), writeln(L), fib(150, F), format("~D~n", [F]),
    numlist(2, 60, Ns), sieve(Ns, Ps), writeln(Ps), G is gcd(84, 36) + 2 ** 0.5 + 7 rem -2 + truncate(1.0e3) + 2 ** 10, writeln(G),
    copy_term([A, B, A], C), C = [1, 2|R], writeln(R), ( A @< B ; true ), !, freeze(Z, writeln(woke(Z))), Z = 1, when(ground(U+V), (W is U+V, writeln(W))), U = 1, V = 2.
