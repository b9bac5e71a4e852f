% What programs use threads for, done in sequence. Mutexes do keep Python's threads apart.

% with_mutex(+Mutex, :Goal): Goal once, while no other thread holds Mutex.
:- meta_predicate with_mutex(?, 0).
with_mutex(Mutex, Goal) :-
    setup_call_cleanup(system:mutex_lock(Mutex), system:once(Goal), system:mutex_unlock(Mutex)).

% thread_self(?Thread)
thread_self(main).

% concurrent_maplist(:Goal, ?List, ...): maplist, where each call has at most one solution.
:- meta_predicate concurrent_maplist(1, ?).
concurrent_maplist(Goal, As) :-
    maplist(system:'$once'(Goal), As).
:- meta_predicate concurrent_maplist(2, ?, ?).
concurrent_maplist(Goal, As, Bs) :-
    maplist(system:'$once'(Goal), As, Bs).
:- meta_predicate concurrent_maplist(3, ?, ?, ?).
concurrent_maplist(Goal, As, Bs, Cs) :-
    maplist(system:'$once'(Goal), As, Bs, Cs).

:- meta_predicate '$once'(1, ?).
'$once'(Goal, A) :- call(Goal, A), !.
:- meta_predicate '$once'(2, ?, ?).
'$once'(Goal, A, B) :- call(Goal, A, B), !.
:- meta_predicate '$once'(3, ?, ?, ?).
'$once'(Goal, A, B, C) :- call(Goal, A, B, C), !.

% concurrent_forall(:Generator, :Test, +Options), concurrent_and(:Generator, :Test, +Options)
% Their one option, threads(N), is an upper bound, which one thread keeps.
:- meta_predicate concurrent_forall(0, 0).
concurrent_forall(Generator, Test) :-
    forall(Generator, Test).
:- meta_predicate concurrent_forall(0, 0, ?).
concurrent_forall(Generator, Test, _) :-
    forall(Generator, Test).

:- meta_predicate concurrent_and(0, 0).
concurrent_and(Generator, Test) :-
    call(Generator),
    call(Test).
:- meta_predicate concurrent_and(0, 0, ?).
concurrent_and(Generator, Test, _) :-
    concurrent_and(Generator, Test).

% concurrent(+Workers, :Goals, +Options): each goal once.
:- meta_predicate concurrent(?, :, ?).
concurrent(_, Goals, Options) :-
    forall(member(Option, Options), domain_error(supported_option, Option)),
    strip_module(Goals, Module, Plain),
    maplist(system:'$once_in'(Module), Plain).

'$once_in'(Module, Goal) :-
    once(Module:Goal).
