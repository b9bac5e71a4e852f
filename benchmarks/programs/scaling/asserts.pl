% Work that grows with the number of asserted facts.
:- dynamic fact/2.

prepare(_) :- retractall(fact(_, _)).

at_the_end(N, Last) :- forall(between(1, N, I), assertz(fact(I, I))), fact(N, Last).

at_the_front(N, First) :- forall(between(1, N, I), asserta(fact(I, I))), fact(_, First).

memo(I, N) :- I > N, !.
memo(I, N) :-
    Before is I - 1,
    ( fact(Before, Sum0) -> Sum is Sum0 + I ; Sum = I ),
    assertz(fact(I, Sum)),
    Next is I + 1,
    memo(Next, N).

read_while_growing(N, Sum) :- memo(1, N), fact(N, Sum).
