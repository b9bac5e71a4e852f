% All the solutions of a goal, collected or summed up.

% bagof(?Template, ^Goal, -Bag): a bag for each binding of the free variables of Goal.
%   bagof(X, member(X-Y, [1-a, 2-b]), B) gives Y = a, B = [1], and then Y = b, B = [2].
:- meta_predicate bagof(?, ^, ?).
bagof(Template, Quantified, Bag) :-
    '$all_bags'(Template, Quantified, Free, Bags),
    member(Free-Bag, Bags).

% Has one solution. The compiler calls it, and '$aggregated'/3, from the program's own clauses.
:- meta_predicate '$all_bags'(?, ^, ?, ?).
'$all_bags'(Template, Quantified, Free, Bags) :-
    '$free_variables'(Template, Quantified, Goal, Free),
    (   Free == []
    ->  findall(Template, Goal, Bag),
        (   Bag == []
        ->  Bags = []
        ;   Bags = [[]-Bag]
        )
    ;   findall(Free-Template, Goal, Solutions),
        '$bags'(Solutions, Bags)
    ).

% setof(?Template, ^Goal, -Set): as bagof/3, but sorted and without duplicates.
:- meta_predicate setof(?, ^, ?).
setof(Template, Goal, Set) :-
    bagof(Template, Goal, Bag),
    sort(Bag, Set).

% aggregate_all(+Spec, :Goal, -Result): Spec is count, sum(X), max(X), min(X), max(X, Witness),
% min(X, Witness), bag(X), set(X), or a compound of these. With no solution, max and min fail.
%   aggregate_all(r(count, max(X)), member(X, [3, 5]), R) gives R = r(2, 5).
:- meta_predicate aggregate_all(?, 0, ?).
aggregate_all(Spec, Goal, Result) :-
    (   Spec == count
    ->  '$sum_all'(1, Goal, Result)
    ;   nonvar(Spec),
        Spec = sum(X)
    ->  '$sum_all'(X, Goal, Result)
    ;   '$aggregation'(Spec, Plan, Template),
        findall(Template, Goal, Items),
        '$aggregate'(Plan, Items, Result)
    ).

% Results is [Result], or [] where aggregate_all/3 fails.
:- meta_predicate '$aggregated'(?, 0, ?).
'$aggregated'(Spec, Goal, Results) :-
    (   aggregate_all(Spec, Goal, Result)
    ->  Results = [Result]
    ;   Results = []
    ).

% Keeps no list, so it takes constant space.
:- meta_predicate '$sum_all'(?, 0, ?).
'$sum_all'(X, Goal, Sum) :-
    '$memory'(Memory),
    (   call(Goal),
        Number is X,
        '$add_and_fail'(Memory, Number, _)
    ;   '$total'(Memory, Sum, _)
    ).

% aggregate_all(+Spec, ?Discriminator, :Goal, -Result): counts solutions as one if they agree in
% Discriminator and in Spec.
:- meta_predicate aggregate_all(?, ?, 0, ?).
aggregate_all(Spec, Discriminator, Goal, Result) :-
    '$aggregation'(Spec, Plan, Template),
    findall(Discriminator-Template, Goal, Solutions),
    sort(Solutions, Distinct),
    pairs_values(Distinct, Items),
    '$aggregate'(Plan, Items, Result).

% aggregate(+Spec, ^Goal, -Result): a result for each binding of the free variables, as bagof/3.
:- meta_predicate aggregate(?, ^, ?).
aggregate(Spec, Goal, Result) :-
    '$aggregation'(Spec, Plan, Template),
    bagof(Template, Goal, Items),
    '$aggregate'(Plan, Items, Result).

% aggregate(+Spec, ?Discriminator, ^Goal, -Result)
:- meta_predicate aggregate(?, ?, ^, ?).
aggregate(Spec, Discriminator, Goal, Result) :-
    '$aggregation'(Spec, Plan, Template),
    setof(Discriminator-Template, Goal, Distinct),
    pairs_values(Distinct, Items),
    '$aggregate'(Plan, Items, Result).

% Splits a Spec into what to collect from each solution, and what to do with the collection.
'$aggregation'(Spec, Plan, Template) :-
    must_be(callable, Spec),
    (   '$operation'(Spec, Plan, Template)
    ->  true
    ;   compound(Spec)
    ->  Spec =.. [Name|Specs],
        maplist(system:'$aggregation', Specs, Plans, Template),
        Plan = each(Name, Plans)
    ;   '$raise'(domain_error(aggregate_template, Spec))
    ).

'$operation'(count, sum, 1).
'$operation'(sum(X), sum, X).
'$operation'(max(X), max, X).
'$operation'(min(X), min, X).
'$operation'(max(X, Witness), best(max), X-Witness).
'$operation'(min(X, Witness), best(min), X-Witness).
'$operation'(bag(X), bag, X).
'$operation'(set(X), set, X).

'$aggregate'(sum, Items, Sum) :-
    sum_list(Items, Sum).
'$aggregate'(max, [Item|Items], Max) :-
    First is Item,
    max_list([First|Items], Max).
'$aggregate'(min, [Item|Items], Min) :-
    First is Item,
    min_list([First|Items], Min).
'$aggregate'(best(Name), [X-Witness|Items], Result) :-
    First is X,
    '$best'(Items, Name, First, Witness, Result).
'$aggregate'(bag, Items, Items).
'$aggregate'(set, Items, Set) :-
    sort(Items, Set).
'$aggregate'(each(Name, Plans), Rows, Result) :-
    '$aggregate_columns'(Plans, Rows, Results),
    Result =.. [Name|Results].

'$best'([], Name, Best, Witness, Result) :-
    Result =.. [Name, Best, Witness].
'$best'([X-Other|Items], Name, Best, Witness, Result) :-
    Value is X,
    (   '$beats'(Name, Value, Best)
    ->  '$best'(Items, Name, Value, Other, Result)
    ;   '$best'(Items, Name, Best, Witness, Result)
    ).

'$beats'(max, X, Y) :- X > Y.
'$beats'(min, X, Y) :- X < Y.

'$aggregate_columns'([], _, []).
'$aggregate_columns'([Plan|Plans], Rows, [Result|Results]) :-
    '$first_column'(Rows, Column, Rests),
    '$aggregate'(Plan, Column, Result),
    '$aggregate_columns'(Plans, Rests, Results).

'$first_column'([], [], []).
'$first_column'([[X|Rest]|Rows], [X|Column], [Rest|Rests]) :-
    '$first_column'(Rows, Column, Rests).

% foreach(:Generator, :Goal): the conjunction of Goal for each solution of Generator. Unlike
% forall/2, it keeps the bindings of the variables that only Goal has.
%   foreach(member(X, [1, 2]), dif(X, Y)) leaves Y different from 1 and 2.
:- meta_predicate foreach(0, 0).
foreach(Generator, Goal) :-
    '$instances'(Generator, Goal, Goals),
    '$call_each'(Goals).

% The instances of Term for the solutions of Generator. They share the variables that it lacks.
:- meta_predicate '$instances'(0, ?, ?).
'$instances'(Generator, Term, Instances) :-
    term_variables(Generator, Variables),
    findall(Variables, Generator, Solutions),
    '$instantiated'(Solutions, Variables, Term, Instances).

'$instantiated'([], _, _, []).
'$instantiated'([Values|Solutions], Variables, Term, [Instance|Instances]) :-
    copy_term_nat(Variables, Term, Values, Instance),
    '$instantiated'(Solutions, Variables, Term, Instances).

:- meta_predicate '$call_each'(?).
'$call_each'([]).
'$call_each'([Goal|Goals]) :-
    call(Goal),
    '$call_each'(Goals).
