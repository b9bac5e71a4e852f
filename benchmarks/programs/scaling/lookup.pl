% Lookups in a table row/4, which is loaded apart. The keys are scattered over all of it.
:- dynamic probe/1.

prepare(Argument, Rows) :-
    forall(( between(1, 20000, I), Id is I * 7919 mod Rows + 1, row(Id, B, C, D) ),
           ( arg(Argument, row(Id, B, C, D), Key), assertz(probe(Key)) )).

lookup(1, Key, Name) :- row(Key, Name, _, _).
lookup(2, Key, Id) :- row(Id, Key, _, _).
lookup(3, Key, Id) :- row(Id, _, Key, _).
lookup(4, Key, Id) :- row(Id, _, _, Key).

lookups(Argument, Count) :-
    findall(Found, (between(1, 5, _), probe(Key), lookup(Argument, Key, Found)), All),
    length(All, Count).
