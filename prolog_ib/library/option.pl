% Lists of options, each written name(Value) or name = Value. The first for a name counts.

% option(?Option, +Options)
%   option(depth(D), [depth = 3]) gives D = 3.
option(Option, Options) :-
    '$take_option'(Option, Options, Found, _),
    Option = Found.

% option(?Option, +Options, +Default)
option(Option, Options, Default) :-
    select_option(Option, Options, _, Default).

% select_option(?Option, +Options, -Others)
select_option(Option, Options, Others) :-
    '$take_option'(Option, Options, Found, Others),
    Option = Found.

% select_option(?Option, +Options, -Others, +Default)
select_option(Option, Options, Others, Default) :-
    (   '$take_option'(Option, Options, Found, Rest)
    ->  Option = Found,
        Others = Rest
    ;   arg(1, Option, Default),
        Others = Options
    ).

'$take_option'(Option, Options, Found, Others) :-
    '$must_be_list'(Options),
    functor(Option, Name, Arity),
    functor(Found, Name, Arity),
    (   selectchk(Found, Options, Rest)
    ->  Others = Rest
    ;   Found =.. [Name, Value],
        selectchk(Name = Value, Options, Others)
    ).

% merge_options(+New, +Old, -Merged): sorted by name. New wins where both have a name.
merge_options(New, Old, Merged) :-
    append(New, Old, Options),
    maplist(system:'$named_option', Options, Pairs),
    sort(1, @<, Pairs, Unique),
    pairs_values(Unique, Merged).

'$named_option'(Given, Name-Option) :-
    (   Given = (Name = Value)
    ->  Option =.. [Name, Value]
    ;   functor(Given, Name, _),
        Option = Given
    ).
