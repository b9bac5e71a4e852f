% The recorded database, which is kept as clauses of '$record'/2, and clauses by number.

% recorda(+Key, +Term, -Reference), recordz(+Key, +Term, -Reference): keep Term first, or last,
% under Key. Of a compound key, only the name and arity count.
recorda(Key, Term) :-
    recorda(Key, Term, _).
recorda(Key, Term, Reference) :-
    '$record_key'(Key, General),
    asserta('$record'(General, Term), Reference).

recordz(Key, Term) :-
    recordz(Key, Term, _).
recordz(Key, Term, Reference) :-
    '$record_key'(Key, General),
    assertz('$record'(General, Term), Reference).

% recorded(?Key, ?Term, ?Reference)
%   ?- recordz(colour, red), recorded(colour, X).   gives   X = red
recorded(Key, Term) :-
    recorded(Key, Term, _).
recorded(Key, Term, Reference) :-
    clause('$record'(Key, Term), true, Reference).

'$record_key'(Key, General) :-
    (   ( float(Key) ; string(Key) )
    ->  throw(error(type_error(key, Key), _))
    ;   functor(Key, Name, Arity),
        functor(General, Name, Arity)
    ).

% instance(+Reference, -Term): the record or the clause that Reference stands for.
instance(Reference, Term) :-
    clause(Head, Body, Reference),
    (   Head = '$record'(_, Recorded)
    ->  Term = Recorded
    ;   Term = (Head :- Body)
    ).

% nth_clause(?Head, ?Number, ?Reference): clauses count from 1.
nth_clause(Given, Number, Reference) :-
    strip_module(Given, Context, Head),
    (   var(Reference)
    ->  Some = Context:Head
    ;   clause(Some, _, Reference)
    ),
    strip_module(Some, Module, Plain),
    functor(Plain, Name, Arity),
    functor(Head, Name, Arity),
    functor(General, Name, Arity),
    findall(Each, system:clause(Module:General, _, Each), References),
    nth1(Number, References, Reference).
