% Some of the solutions of a goal, or all in another order.

% limit(+Count, :Goal): the first Count solutions.
:- meta_predicate limit(?, 0).
limit(Count, Goal) :-
    (   Count == infinite
    ->  call(Goal)
    ;   Count > 0,
        '$memory'(Memory),
        call(Goal),
        '$count'(Memory, Nth),
        (   Nth >= Count
        ->  !
        ;   true
        )
    ).

% offset(+Count, :Goal): the solutions after the first Count.
:- meta_predicate offset(?, 0).
offset(Count, Goal) :-
    '$at_least'(0, Count),
    call_nth(Goal, Nth),
    Nth > Count.

% call_nth(:Goal, ?Nth): Goal has succeeded for the Nth time.
%   call_nth(member(X, [a, b]), 2) gives X = b.
:- meta_predicate call_nth(0, ?).
call_nth(Goal, Nth) :-
    '$memory'(Memory),
    (   var(Nth)
    ->  call(Goal),
        '$count'(Memory, Nth)
    ;   '$at_least'(1, Nth),
        call(Goal),
        '$count'(Memory, Nth),
        !
    ).

% distinct(:Goal): leaves out each solution that has been seen.
:- meta_predicate distinct(0).
distinct(Goal) :-
    distinct(Goal, Goal).

% distinct(?Witness, :Goal): the first solution for each binding of Witness.
:- meta_predicate distinct(?, 0).
distinct(Witness, Goal) :-
    '$memory'(Memory),
    call(Goal),
    '$unseen'(Memory, Witness).

% order_by(+Orders, :Goal): the solutions, sorted by a list of asc(Term) and desc(Term).
:- meta_predicate order_by(?, 0).
order_by(Orders, Goal) :-
    '$must_be_list'(Orders),
    (   Orders == []
    ->  '$raise'(domain_error(non_empty_list, Orders))
    ;   maplist(system:'$order_key', Orders, Directions, Keys)
    ),
    term_variables(Goal, Variables),
    Row =.. [row, Variables|Keys],
    findall(Row, Goal, Rows),
    '$sort_rows'(Directions, 2, Rows, Sorted),
    member(Row, Sorted).

'$order_key'(Order, Direction, Key) :-
    must_be(nonvar, Order),
    (   Order = asc(Key)
    ->  Direction = (@=<)
    ;   Order = desc(Key)
    ->  Direction = (@>=)
    ;   '$raise'(domain_error(order_specifier, Order))
    ).

% The sort is stable, so the key that counts most is sorted last.
'$sort_rows'([], _, Rows, Rows).
'$sort_rows'([Direction|Directions], Column, Rows, Sorted) :-
    Next is Column + 1,
    '$sort_rows'(Directions, Next, Rows, Partly),
    sort(Column, Direction, Partly, Sorted).

% group_by(?By, ?Template, :Goal, -Bag): as bagof/3, where only the variables of By are free.
:- meta_predicate group_by(?, ?, 0, ?).
group_by(By, Template, Goal, Bag) :-
    '$free_variables'(By-Template, t(Goal), _, Others),
    bagof(Template, Others^Goal, Bag).

% findnsols(+Count, ?Template, :Goal, -Chunk): as findall/3, but Count solutions at a time.
%   findnsols(2, X, member(X, [a, b, c]), L) gives L = [a, b], and then L = [c].
:- meta_predicate findnsols(?, ?, 0, ?).
findnsols(Count, Template, Goal, Chunk) :-
    findnsols(Count, Template, Goal, Chunk, []).

:- meta_predicate findnsols(?, ?, 0, ?, ?).
findnsols(Count, Template, Goal, Chunk, Tail) :-
    '$at_least'(0, Count),
    copy_term(Template-Goal, Item-Search),
    '$memory'(Memory),
    (   Count > 0,
        call(Search),
        '$collect'(Memory, Item, Count)
    ;   '$has_last_chunk'(Memory)
    ),
    '$collected'(Memory, Chunk, Tail).

% reduced(:Goal): as distinct/1.
:- meta_predicate reduced(0).
reduced(Goal) :-
    distinct(Goal).
