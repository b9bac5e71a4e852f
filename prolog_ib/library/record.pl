% record(+Specs): as a directive, define the predicates that get at the fields of a term by name.
%   :- record point(x:integer=0, y:integer=0).
% gives point_x/2, point_data/3, default_point/1, is_point/1, make_point/2,3, set_x_of_point/2,3,
% nb_set_x_of_point/2, set_point_field/3 and set_point_fields/3,4.
record(Specs) :-
    findall(Clause, system:'$record_clause'(Specs, Clause), Clauses),
    compile_aux_clauses(Clauses).

'$record_clause'(Spec, Clause) :-
    must_be(compound, Spec),
    (   Spec = (First, Others)
    ->  ( '$record_clause'(First, Clause) ; '$record_clause'(Others, Clause) )
    ;   Spec =.. [Name|Written],
        maplist(system:'$record_field', Written, Fields),
        (   '$whole_record'(Name, Fields, Clause)
        ;   member(Kind, [get, data, set, setarg, nb_setarg, field]),
            nth1(Position, Fields, Field),
            '$record_access'(Kind, Name, Fields, Position, Field, Clause)
        )
    ).

'$record_field'(Written, field(Name, Type, Default)) :-
    ( Written = (Typed = Default) -> true ; Typed = Written ),
    ( Typed = Name:Type -> true ; Name = Typed, Type = any ),
    must_be(atom, Name).

'$record_goal'(Parts, Arguments, Goal) :-
    atomic_list_concat(Parts, '_', Name),
    Goal =.. [Name|Arguments].

'$whole_record'(Name, Fields, Fact) :-
    maplist(arg(3), Fields, Defaults),
    Record =.. [Name|Defaults],
    '$record_goal'([default, Name], [Record], Fact).
'$whole_record'(Name, Fields, (Head :- nonvar(Given), Given = Record, system:Checks)) :-
    maplist(arg(2), Fields, Types),
    same_length(Fields, Values),
    Record =.. [Name|Values],
    Checks = maplist(system:'$fits_field', Types, Values),
    '$record_goal'([is, Name], [Given], Head).
'$whole_record'(Name, _, (Head :- Default, Set)) :-
    member(Rest, [[], [_]]),
    '$record_goal'([make, Name], [Fields, New|Rest], Head),
    '$record_goal'([default, Name], [Old], Default),
    '$record_goal'([set, Name, fields], [Fields, Old, New|Rest], Set).
'$whole_record'(Name, _, (Head :- Set, Rest = [])) :-
    '$record_goal'([set, Name, fields], [Fields, Old, New], Head),
    '$record_goal'([set, Name, fields], [Fields, Old, New, Rest], Set).
'$whole_record'(Name, _, Fact) :-
    '$record_goal'([set, Name, fields], [[], Record, Record, []], Fact).
'$whole_record'(Name, _, (Head :- ( Set -> Left = Rest ; Next = Old, Left = [Field|Rest] ), More)) :-
    '$record_goal'([set, Name, fields], [[Field|Fields], Old, New, Left], Head),
    '$record_goal'([set, Name, field], [Field, Old, Next], Set),
    '$record_goal'([set, Name, fields], [Fields, Next, New, Rest], More).

'$fits_field'(Type, Value) :-
    ( var(Value) -> true ; is_of_type(Type, Value) ).

'$record_access'(Kind, Name, Fields, Position, field(Field, Type, _), Clause) :-
    same_length(Fields, Values),
    nth1(Position, Values, Value, Others),
    nth1(Position, Changed, Given, Others),
    Old =.. [Name|Values],
    New =.. [Name|Changed],
    ( Type == any -> Check = true ; Check = system:must_be(Type, Given) ),
    (   Kind == get
    ->  '$record_goal'([Name, Field], [Old, Value], Clause)
    ;   Kind == data
    ->  '$record_goal'([Name, data], [Field, Old, Value], Clause)
    ;   Kind == set
    ->  '$record_goal'([set, Field, of, Name], [Given, Old, New], Head),
        Clause = (Head :- Check)
    ;   Kind == field
    ->  Option =.. [Field, Given],
        '$record_goal'([set, Name, field], [Option, Old, New], Head),
        Clause = (Head :- Check)
    ;   atom_concat(Verb, arg, Kind),
        '$record_goal'([Verb, Field, of, Name], [Given, Record], Head),
        Change =.. [Kind, Position, Record, Given],
        Clause = (Head :- Check, Record = Old, Change)
    ).
