% Work that grows with the number of facts retracted from the front.
:- dynamic item/2.

prepare(N) :- retractall(item(_, _)), forall(between(1, N, I), assertz(item(job, I))).

drain(Sum0, Sum) :- retract(item(_, I)), !, Sum1 is Sum0 + I, drain(Sum1, Sum).
drain(Sum, Sum).

one_by_one(_, Sum) :- drain(0, Sum).

by_failure(_, Count) :- findall(I, retract(item(_, I)), All), length(All, Count).

queue_under_one_key(N, Front) :-
    forall(between(1, N, _), (once(retract(item(job, I))), J is I + N, assertz(item(job, J)))),
    item(job, Front).
