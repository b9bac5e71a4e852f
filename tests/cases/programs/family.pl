:- dynamic known/2, counter/1.
:- discontiguous parent/2, male/1, female/1.
male(tom). parent(tom, bob). parent(tom, liz). female(liz).
male(bob). parent(bob, ann). parent(bob, pat). female(ann). female(pat).
parent(pat, jim). male(jim). female(pam). parent(pam, bob).
age(tom, 70). age(pam, 68). age(bob, 45). age(liz, 41). age(ann, 20). age(pat, 22). age(jim, 1).
sibling(X, Y) :- parent(P, X), parent(P, Y), X \== Y.
ancestor(X, Y) :- parent(X, Y).
ancestor(X, Y) :- parent(X, Z), ancestor(Z, Y).
childless(X) :- age(X, _), not(parent(X, _)).
counter(0).
bump :- retract(counter(N)), M is N + 1, assert(counter(M)).
main :-
    forall(bagof(C, parent(P, C), Cs), format("~w has ~p~n", [P, Cs])),
    setof(X-Y, sibling(X, Y), Ss), print(Ss), nl,
    setof(A-N, age(N, A), [Youngest|_]), writeln(Youngest),
    aggregate_all(count, ancestor(tom, _), Count), format("~d descendants~n", Count),
    aggregate_all(max(A, N), age(N, A), Oldest), writeln(Oldest),
    findall(A, age(_, A), As), sum_list(As, S), length(As, L), Mean is S / L,
    format("mean ~2f~n", [Mean]),
    format("~w~t~10|~w~t~6+~n", [name, age]), format("~`-t~16|~n"),
    forall(order_by([desc(A)], age(N, A)), format("~w~t~10|~t~d~3+~n", [N, A])),
    ( childless(W), bump, write(W), tab(1), fail ; nl ),
    listing(counter/1), listing(ancestor/2),
    forall(aggregate(count, C^parent(P, C), K), writeln(P:K)).
