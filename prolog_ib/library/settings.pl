% Named values with a type and a default, kept for each module.

% setting(:Name, +Type, +Default, +Comment): as a directive, declare a setting. Default may be
% env(Variable, Otherwise), and for a numeric type an expression.
:- meta_predicate setting(:, ?, ?, ?).
setting(Given, Type, Default, _) :-
    strip_module(Given, Module, Name),
    must_be(atom, Name),
    retractall(settings:'$setting'(Module, Name, _, _)),
    assertz(settings:'$setting'(Module, Name, Type, Default)).

% setting(:Name, ?Value)
:- meta_predicate setting(:, ?).
setting(Given, Value) :-
    strip_module(Given, Module, Name),
    '$declared_setting'(Module, Name, Type, Default),
    (   clause(settings:'$value'(Module, Name, Set), true)
    ->  Value = Set
    ;   '$default_setting'(Default, Type, Value)
    ).

'$declared_setting'(Module, Name, Type, Default) :-
    (   clause(settings:'$setting'(Module, Name, Type, Default), true)
    *-> true
    ;   nonvar(Name),
        existence_error(setting, Module:Name)
    ).

'$default_setting'(Default, Type, Value) :-
    ( memberchk(Type, [integer, float, number, nonneg, between(_, _)]) -> Number = true ; true ),
    (   Default = env(Variable, Otherwise)
    ->  (   getenv(Variable, Text)
        ->  ( Number == true -> atom_number(Text, Value) ; Value = Text )
        ;   '$default_setting'(Otherwise, Type, Value)
        )
    ;   Number == true
    ->  Value is Default
    ;   Value = Default
    ).

% set_setting(:Name, +Value), restore_setting(:Name), current_setting(:Name)
:- meta_predicate set_setting(:, ?).
set_setting(Given, Value) :-
    strip_module(Given, Module, Name),
    must_be(atom, Name),
    '$declared_setting'(Module, Name, Type, _),
    must_be(Type, Value),
    restore_setting(Module:Name),
    assertz(settings:'$value'(Module, Name, Value)).

:- meta_predicate restore_setting(:).
restore_setting(Given) :-
    strip_module(Given, Module, Name),
    retractall(settings:'$value'(Module, Name, _)).

:- meta_predicate current_setting(:).
current_setting(Given) :-
    strip_module(Given, Module, Name),
    clause(settings:'$setting'(Module, Name, _, _), true).
