% Depth-bounded search, by an interpreter for the program's own predicates.

% call_with_depth_limit(:Goal, +Limit, -Result): calls deeper than Limit fail. Result is the
% deepest level tried for each solution, and at the end depth_limit_exceeded if Limit was passed.
:- meta_predicate call_with_depth_limit(0, ?, ?).
call_with_depth_limit(Goal, Limit, Result) :-
    must_be(integer, Limit),
    '$memory'(Memory),
    '$at_depth'(Goal, 1, Limit-Memory, Bounded),
    (   call(Bounded),
        '$deepest'(Memory, 1, Result),
        '$forget_total'(Memory)
    ;   '$deepest'(Memory, 1, Deepest),
        Deepest > Limit,
        Result = depth_limit_exceeded
    ).

% A body in which each goal goes through '$descend'/3. Its cuts stay as they are.
'$at_depth'(Prefixed, Depth, Bound, Bounded) :-
    strip_module(Prefixed, Module, Body),
    (   compound(Body),
        compound_name_arguments(Body, Name, Parts),
        length(Parts, Arity),
        memberchk(Name/Arity, [(',')/2, (;)/2, (->)/2, (*->)/2, (\+)/1])
    ->  '$each_at_depth'(Parts, Module, Depth, Bound, Goals),
        Bounded =.. [Name|Goals]
    ;   ( Body == ! ; Body == true )
    ->  Bounded = Body
    ;   Bounded = '$descend'(Module:Body, Depth, Bound)
    ).

'$each_at_depth'([], _, _, _, []).
'$each_at_depth'([Part|Parts], Module, Depth, Bound, [Goal|Goals]) :-
    '$at_depth'(Module:Part, Depth, Bound, Goal),
    '$each_at_depth'(Parts, Module, Depth, Bound, Goals).

% The clauses become one disjunction, so that a cut in it has the scope that it had in its clause.
'$descend'(Goal, Depth, Limit-Memory) :-
    '$deepest'(Memory, Depth, _),
    Depth =< Limit,
    (   strip_module(Goal, _, Plain),
        nonvar(Plain),
        predicate_property(Goal, interpreted)
    ->  findall(Reference, clause(Goal, _, Reference), References),
        Deeper is Depth + 1,
        '$alternatives'(References, Goal, Deeper, Limit-Memory, Alternatives),
        call(Alternatives)
    ;   call(Goal)
    ).

'$alternatives'([], _, _, _, fail).
'$alternatives'([Reference|References], Goal, Depth, Bound, (Plain = Head, Bounded ; Others)) :-
    strip_module(Goal, _, Plain),
    clause(Module:Head, Body, Reference),
    '$at_depth'(Module:Body, Depth, Bound, Bounded),
    '$alternatives'(References, Goal, Depth, Bound, Others).
