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

% semicolon_list(?Disjunction, ?Goals)
semicolon_list(Disjunction, Goals) :-
    (   var(Disjunction),
        is_list(Goals)
    ->  reverse(Goals, [Last|Others]),
        foldl(system:'$or', Others, Last, Disjunction)
    ;   nonvar(Disjunction),
        Disjunction = (First ; Second)
    ->  semicolon_list(First, Front),
        semicolon_list(Second, Back),
        append(Front, Back, Goals)
    ;   Goals = [Disjunction]
    ).

'$or'(Goal, Later, (Goal ; Later)).

% mkconj(+A, +B, -Conjunction) and mkdisj(+A, +B, -Disjunction): without a needless true or false.
mkconj(A, B, Both) :-
    ( A == true -> Both = B ; B == true -> Both = A ; Both = (A, B) ).
mkdisj(A, B, Either) :-
    (   ( A == false ; A == fail ) -> Either = B
    ;   ( B == false ; B == fail ) -> Either = A
    ;   Either = (A ; B)
    ).

% pi_head(?Indicator, ?Head)
%   pi_head(f/2, H) gives H = f(_, _).
pi_head(Indicator, Head) :-
    (   ( nonvar(Indicator), Indicator = Module:Inner ; nonvar(Head), Head = Module:Plain )
    ->  Indicator = Module:Inner, Head = Module:Plain,
        pi_head(Inner, Plain)
    ;   nonvar(Indicator), Indicator = Name//Written
    ->  Arity is Written + 2,
        functor(Head, Name, Arity)
    ;   Indicator = Name/Arity,
        functor(Head, Name, Arity)
    ).

% extend_goal(+Goal, +Arguments, -Extended)
extend_goal(Goal, Arguments, Extended) :-
    (   var(Goal)
    ->  Extended =.. [call, Goal|Arguments]
    ;   Goal = Module:Plain
    ->  Extended = Module:Longer,
        extend_goal(Plain, Arguments, Longer)
    ;   Goal =.. Parts,
        append(Parts, Arguments, All),
        Extended =.. All
    ).

% most_general_goal(+Goal, -General)
most_general_goal(Goal, General) :-
    pi_head(Indicator, Goal),
    pi_head(Indicator, General).

% same_functor(?Term1, ?Term2, ?Arity) and same_functor(?Term1, ?Term2, ?Name, ?Arity)
same_functor(Term1, Term2, Arity) :-
    same_functor(Term1, Term2, _, Arity).
same_functor(Term1, Term2, Name, Arity) :-
    (   nonvar(Term2)
    ->  functor(Term2, Name, Arity),
        functor(Term1, Name, Arity)
    ;   functor(Term1, Name, Arity),
        functor(Term2, Name, Arity)
    ).

% foldsubterms(:Goal, +Term, +Start, -End): Goal for each outermost part for which it succeeds.
:- meta_predicate foldsubterms(3, ?, ?, ?).
foldsubterms(Goal, Term, Start, End) :-
    (   var(Term)
    ->  End = Start
    ;   call(Goal, Term, Start, Next)
    ->  End = Next
    ;   Term =.. [_|Arguments],
        foldl(system:foldsubterms(Goal), Arguments, Start, End)
    ).

% foldsubterms(:Goal, +Term, -Mapped, +Start, -End): mapsubterms/3 with a state.
:- meta_predicate foldsubterms(4, ?, ?, ?, ?).
foldsubterms(Goal, Term, Mapped, Start, End) :-
    (   var(Term)
    ->  Mapped = Term, End = Start
    ;   call(Goal, Term, Replacement, Start, Next)
    ->  Mapped = Replacement, End = Next
    ;   Term =.. [Name|Arguments],
        foldl(system:foldsubterms(Goal), Arguments, Others, Start, End),
        Mapped =.. [Name|Others]
    ).

% subsumes(+General, @Specific): unifies them, if that leaves Specific as it is.
subsumes(General, Specific) :-
    subsumes_term(General, Specific),
    General = Specific.

% term_subsumer(+Term1, +Term2, -General): the most specific term that subsumes both.
%   term_subsumer(f(a, a), f(b, b), G) gives G = f(X, X).
term_subsumer(Term1, Term2, General) :-
    '$generalised'(Term1, Term2, General, t, _).

'$generalised'(Term1, Term2, General, Before, After) :-
    (   Term1 == Term2
    ->  General = Term1, After = Before
    ;   compound(Term1), compound(Term2), same_functor(Term1, Term2)
    ->  Term1 =.. [Name|Arguments1],
        Term2 =.. [Name|Arguments2],
        foldl(system:'$generalised', Arguments1, Arguments2, Arguments, Before, After),
        General =.. [Name|Arguments]
    ;   get_assoc(Term1-Term2, Before, General)
    ->  After = Before
    ;   put_assoc(Term1-Term2, Before, General, After)
    ).

% varnumbers(+Term, +Start, -Copy): a variable for each '$VAR'(N) with N from Start.
varnumbers(Term, Copy) :-
    varnumbers(Term, 0, Copy).
varnumbers(Term, Start, Copy) :-
    foldsubterms(system:'$unnumbered'(Start), Term, Copy, t, _).

'$unnumbered'(Start, '$VAR'(Number), Variable, Before, After) :-
    integer(Number),
    Number >= Start,
    '$variable_for'(Number, Variable, Before, After).

'$variable_for'(Label, Variable, Before, After) :-
    (   get_assoc(Label, Before, Variable)
    ->  After = Before
    ;   put_assoc(Label, Before, Variable, After)
    ).

% varnumbers_names(+Term, -Copy, -Names): the same for '$VAR'(Name), with a list of Name = Variable.
varnumbers_names(Term, Copy, Names) :-
    foldsubterms(system:'$unnamed', Term, Copy, t, Found),
    assoc_to_list(Found, Pairs),
    maplist(system:'$equation', Pairs, Names).

'$unnamed'('$VAR'(Name), Variable, Before, After) :-
    '$variable_for'(Name, Variable, Before, After).

'$equation'(Name-Value, Name = Value).

% max_var_number(+Term, +Start, -Greatest)
max_var_number(Term, Start, Greatest) :-
    foldsubterms(system:'$greater_number', Term, Start, Greatest).

'$greater_number'('$VAR'(Number), Before, After) :-
    integer(Number),
    After is max(Before, Number).

% mapsubterms_var(:Goal, +Term, -Mapped): as mapsubterms/3, where Goal sees variables too.
:- meta_predicate mapsubterms_var(2, ?, ?).
mapsubterms_var(Goal, Term, Mapped) :-
    mapsubterms(Goal, Term, Mapped).

% is_most_general_term(@Term): its arguments, or its elements, are different variables.
is_most_general_term(Term) :-
    (   is_list(Term)
    ->  Parts = Term
    ;   callable(Term),
        Term =.. [_|Parts]
    ),
    term_variables(Parts, Variables),
    Variables == Parts.

% head_name_arity(?Head, ?Name, ?Arity)
head_name_arity(Head, Name, Arity) :-
    pi_head(Name/Arity, Head).
