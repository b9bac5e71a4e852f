% The parts of a term.

% sub_term(?Part, @Term): Term itself, and then the parts of each argument.
%   sub_term(P, f(a)) gives P = f(a), and then P = a.
sub_term(Term, Term).
sub_term(Part, Term) :-
    compound(Term),
    arg(_, Term, Argument),
    sub_term(Part, Argument).

% sub_var(@Part, @Term): as sub_term/2, by == instead of unification.
sub_var(Part, Term) :-
    sub_term(Found, Term),
    Found == Part.

% contains_term(?Part, @Term): the first solution of sub_term/2.
contains_term(Part, Term) :-
    once(sub_term(Part, Term)).

% contains_var(@Part, @Term)
contains_var(Part, Term) :-
    once(sub_var(Part, Term)).

% free_of_term(@Part, @Term)
free_of_term(Part, Term) :-
    \+ sub_term(Part, Term).

% free_of_var(@Part, @Term)
free_of_var(Part, Term) :-
    \+ sub_var(Part, Term).

% occurrences_of_term(@Part, @Term, -Count)
occurrences_of_term(Part, Term, Count) :-
    aggregate_all(count, system:sub_term(Part, Term), Count).

% occurrences_of_var(@Part, @Term, -Count)
occurrences_of_var(Part, Term, Count) :-
    aggregate_all(count, system:sub_var(Part, Term), Count).

% same_functor(?Term1, ?Term2): one must be bound.
same_functor(Term1, Term2) :-
    (   nonvar(Term1)
    ->  functor(Term1, Name, Arity),
        functor(Term2, Name, Arity)
    ;   functor(Term2, Name, Arity),
        functor(Term1, Name, Arity)
    ).

% mapargs(:Goal, ?Term1, ?Term2): maplist/3 on the arguments of terms with the same functor.
:- meta_predicate mapargs(2, ?, ?).
mapargs(Goal, Term1, Term2) :-
    same_functor(Term1, Term2),
    Term1 =.. [_|Arguments1],
    Term2 =.. [_|Arguments2],
    maplist(Goal, Arguments1, Arguments2).

% mapsubterms(:Goal, +Term, -Mapped): replaces each outermost part for which Goal succeeds.
%   mapsubterms([a, b]>>true, f(a, g(a)), T) gives T = f(b, g(b)).
:- meta_predicate mapsubterms(2, ?, ?).
mapsubterms(Goal, Term, Mapped) :-
    (   call(Goal, Term, Replacement)
    ->  Mapped = Replacement
    ;   compound(Term)
    ->  mapargs(system:mapsubterms(Goal), Term, Mapped)
    ;   Mapped = Term
    ).

% comma_list(?Conjunction, ?Goals)
%   comma_list((a, b), L) gives L = [a, b].
comma_list(Conjunction, Goals) :-
    (   var(Conjunction),
        is_list(Goals)
    ->  Goals = [First|Others],
        '$conjoined'(Others, First, Conjunction)
    ;   '$conjuncts'(Conjunction, Goals, [])
    ).

'$conjoined'([], Goal, Goal).
'$conjoined'([Next|Goals], Goal, (Goal, Rest)) :-
    '$conjoined'(Goals, Next, Rest).

'$conjuncts'(Term, Goals, Tail) :-
    (   nonvar(Term),
        Term = (First, Second)
    ->  '$conjuncts'(First, Goals, Middle),
        '$conjuncts'(Second, Middle, Tail)
    ;   Goals = [Term|Tail]
    ).
