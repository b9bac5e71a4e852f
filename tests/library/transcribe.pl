% Prints each query/1 and its first answers, in the same way in any Prolog.
:- use_module(library(dcg/basics)).
:- use_module(library(dcg/high_order)).

main :-
    forall(query(Text), ( format('?- ~w.~n', [Text]), transcribe(Text) )).

transcribe(Text) :-
    term_string(Goal, Text, [variable_names(Names)]),
    findall(Name, (member(Name = _, Names), \+ sub_atom(Name, 0, 1, _, '_')), Shown),
    catch(print_answers(Goal, Shown, Names), Ball, print_ball(Ball)).

print_answers(Goal, Shown, Names) :-
    (   limit(8, Goal)
    *-> print_answer(Shown, Names),
        fail
    ;   writeln(false)
    ).
print_answers(_, _, _).

print_answer([], _) :- !,
    writeln(true).
print_answer(Shown, Names) :-
    findall(Text, ( copy_term(Names, Copy, _),
                    numbervars(Copy, 0, _),
                    member(Name, Shown),
                    memberchk(Name = Value, Copy),
                    format(atom(Text), '~w = ~q', [Name, Value])
                  ), Texts),
    atomic_list_concat(Texts, ', ', Line),
    writeln(Line).

print_ball(Ball) :-
    (   Ball = error(Formal, _) -> true ;   Formal = Ball ),
    numbervars(Formal, 0, _),
    format('error: ~q~n', [Formal]).
