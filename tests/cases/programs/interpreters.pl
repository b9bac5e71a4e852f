:- op(800, fx, if), op(700, xfx, then), op(300, xfy, or), op(200, xfy, and).
:- dynamic fact/1.
app([], L, L).
app([H|T], L, [H|R]) :- app(T, L, R).
len([], 0).
len([_|T], N) :- len(T, M), N is M + 1.
solve(true, true) :- !.
solve((A, B), (PA, PB)) :- !, solve(A, PA), solve(B, PB).
solve(G, builtin(G)) :- predicate_property(G, built_in), !, call(G).
solve(G, (G :- P)) :- clause(G, B), solve(B, P).
show(true, _).
show(builtin(G), D) :- tab(D), print(G), writeln(' [built in]').
show((A, B), D) :- show(A, D), show(B, D).
show((G :- P), D) :- tab(D), print(G), nl, E is D + 2, show(P, E).
bounded(true, _) :- !.
bounded((A, B), D) :- !, bounded(A, D), bounded(B, D).
bounded(G, D) :- D > 0, E is D - 1, clause(G, B), bounded(B, E).
path(X, Y) :- path(X, Z), edge(Z, Y).
path(X, X).
edge(a, b). edge(b, c).
if hall_wet and kitchen_dry then leak_in_bathroom.
if hall_wet and bathroom_dry then problem_in_kitchen.
if window_closed or no_rain then no_water_from_outside.
if problem_in_kitchen and no_water_from_outside then leak_in_kitchen.
fact(hall_wet). fact(bathroom_dry). fact(window_closed).
holds(C) :- fact(C).
holds(A and B) :- holds(A), holds(B).
holds(A or B) :- holds(A) ; holds(B).
forward :- if C then F, \+ fact(F), holds(C), !, write('Derived: '), write(F), nl, assertz(fact(F)), forward.
forward :- write('No more facts'), nl.
main :-
    solve(len([a, b], N), P), show(P, 0), writeln(N),
    forall(solve(app(X, Y, [1]), _), writeln(X+Y)),
    between(1, 10, D), bounded(path(a, c), D), !, format("depth ~w~n", [D]),
    forward, listing(fact), listing((if)/1),
    between(1, 10, L), call_with_depth_limit(path(a, c), L, R), R \== depth_limit_exceeded, !, writeln(L).
