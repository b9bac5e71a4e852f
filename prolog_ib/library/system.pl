% Messages, debugging and timing.

% print_message(+Kind, +Message): tell the user, on user_error. A program adds messages of its own
% with prolog:message//1, and takes them over with message_hook/3.
print_message(Kind, Message) :-
    '$message_lines'(Message, Lines),
    (   current_predicate(message_hook/3),
        \+ \+ call(message_hook, Message, Kind, Lines)
    ->  true
    ;   '$is_shown'(Kind)
    ->  print_message_lines(user_error, kind(Kind), Lines)
    ;   true
    ).

'$is_shown'(Kind) :-
    Kind \== silent,
    \+ ( Kind == informational, current_prolog_flag(verbose, silent) ).

'$message_lines'(Message, Lines) :-
    (   var(Message)
    ->  Lines = ['Unknown message: ~p'-[Message]]
    ;   Message = format(Format, Arguments)
    ->  Lines = [Format-Arguments]
    ;   current_predicate(prolog:message/3),
        call(prolog:message, Message, Lines, [])
    ->  true
    ;   current_predicate(message/3),
        call(message, Message, Lines, [])
    ->  true
    ;   Message = error(Formal, _),
        current_predicate(prolog:error_message/3),
        call(prolog:error_message, Formal, Lines, [])
    ->  true
    ;   Message = error(_, _)
    ->  '$describe_error'(Message, Words),
        Lines = ['~w'-[Words]]
    ;   Lines = ['Unknown message: ~p'-[Message]]
    ).

% message_to_string(+Message, -String): the words that print_message/2 would show.
message_to_string(Message, String) :-
    '$message_lines'(Message, Lines),
    with_output_to(string(Text), system:print_message_lines(current_output, '', Lines)),
    split_string(Text, "", "\n", [String]).

% print_message_lines(+Stream, +Prefix, +Lines): Prefix is a format, or kind(Kind).
print_message_lines(Stream, Prefix, Lines) :-
    (   Prefix = kind(Kind)
    ->  '$message_prefix'(Kind, Start)
    ;   Start = Prefix
    ),
    format(Stream, '~N', []),
    format(Stream, Start, []),
    '$print_lines'(Lines, Stream, Start).

'$message_prefix'(error, 'ERROR: ') :- !.
'$message_prefix'(warning, 'Warning: ') :- !.
'$message_prefix'(informational, '% ') :- !.
'$message_prefix'(debug(_), '% ') :- !.
'$message_prefix'(_, '').

'$print_lines'([], Stream, _) :-
    nl(Stream).
'$print_lines'([Line|Lines], Stream, Start) :-
    (   Line == flush, Lines == []
    ->  flush_output(Stream)
    ;   Line == nl, Lines == []
    ->  nl(Stream)
    ;   '$print_line'(Line, Stream, Start),
        '$print_lines'(Lines, Stream, Start)
    ).

'$print_line'(nl, Stream, Start) :- !,
    nl(Stream),
    format(Stream, Start, []).
'$print_line'(flush, Stream, _) :- !,
    flush_output(Stream).
'$print_line'(Format-Arguments, Stream, _) :- !,
    format(Stream, Format, Arguments).
'$print_line'(ansi(_, Format, Arguments), Stream, _) :- !,
    format(Stream, Format, Arguments).
'$print_line'(Format, Stream, _) :-
    format(Stream, Format, []).

% debug(+Topic, +Format, +Arguments): print a message, if debug/1 has turned Topic on.
debug(Topic, Format, Arguments) :-
    (   \+ \+ debugging(Topic)
    ->  print_message(debug(Topic), format(Format, Arguments))
    ;   true
    ).

% assertion(:Goal): raise an error unless Goal has an answer. It binds nothing.
:- meta_predicate assertion(0).
assertion(Goal) :-
    (   \+ \+ catch(Goal, Ball, system:'$assertion_failed'(Ball, Goal))
    ->  true
    ;   '$assertion_failed'(fail, Goal)
    ).

'$assertion_failed'(time_limit_exceeded, _) :- !,
    throw(time_limit_exceeded).
'$assertion_failed'(Reason, Goal) :-
    strip_module(Goal, Module, Plain),
    print_message(error, format('Assertion failed: ~p', [Module:Plain])),
    throw(error(assertion_error(Reason, Module:Plain), _)).

% The debugger reads this flag.
debug :-
    set_prolog_flag(debug, true).
nodebug :-
    set_prolog_flag(debug, false).

% Python reclaims memory by itself.
garbage_collect.
garbage_collect_atoms.
trim_stacks.

% time(:Goal): call Goal, and report the work done up to each answer, its failure or its error.
:- meta_predicate time(0).
time(Goal) :-
    '$usage'(Start),
    (   catch(Goal, Ball, system:'$report_and_throw'(Start, Ball))
    *-> '$report_usage'(Start)
    ;   '$report_usage'(Start),
        fail
    ).

'$report_and_throw'(Start, Ball) :-
    '$report_usage'(Start),
    throw(Ball).

'$usage'(usage(Inferences, Cpu, Wall)) :-
    get_time(Wall),
    statistics(cputime, Cpu),
    statistics(inferences, Inferences).

'$report_usage'(usage(Inferences0, Cpu0, Wall0)) :-
    '$usage'(usage(Inferences1, Cpu1, Wall1)),
    Inferences is Inferences1 - Inferences0,
    Cpu is Cpu1 - Cpu0,
    Wall is Wall1 - Wall0,
    Share is round(100 * Cpu / max(Wall, 1.0e-6)),
    Lips is round(Inferences / max(Cpu, 1.0e-6)),
    format(user_error, '~N% ~D inferences, ~3f CPU in ~3f seconds (~d% CPU, ~d Lips)~n',
           [Inferences, Cpu, Wall, Share, Lips]).

% statistics: report the time used, and the inferences of this query.
statistics :-
    '$usage'(usage(Inferences, Cpu, _)),
    format(user_error, '~N% ~3f seconds cpu time for ~D inferences~n', [Cpu, Inferences]).

% $(:Goal): Goal must have exactly one answer.
:- meta_predicate '$'(0).
'$'(Goal) :-
    '$det'(Goal, Goal, goal).

% @(:Goal, +Module): call Goal, and let its own goal arguments belong to Module.
:- meta_predicate '@'(0, ?).
'@'(Goal, Module) :-
    '$in_context'(Goal, Module, Call),
    call(Call).

% version: say which Prolog this is.
version :-
    print_message(informational, format('prolog-ib, in the dialect of SWI-Prolog 9', [])).

% Hooks that a program may give clauses to.
file_search_path(_, _) :-
    fail.
library_directory(_) :-
    fail.
term_expansion(_, _) :-
    fail.
goal_expansion(_, _) :-
    fail.
