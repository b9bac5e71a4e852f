% Goals that are put together at run time.

% phrase(//Body, ?List): the grammar body spans the whole of List.
:- meta_predicate phrase(//, ?).
phrase(Body, List) :-
    phrase(Body, List, []).

% phrase(//Body, ?List, ?Rest): it spans List up to Rest.
:- meta_predicate phrase(//, ?, ?).
phrase(Body, List, Rest) :-
    '$may_start_list'(List),
    '$may_start_list'(Rest),
    call_dcg(Body, List, Rest).

% call_dcg(//Body, ?Before, ?After): as phrase/3, where the states need not be lists.
:- meta_predicate call_dcg(//, ?, ?).
call_dcg(Body, Before, After) :-
    '$grammar_goal'(Body, Before, After, Goal),
    call(Goal).

% phrase_from_file(//Body, +File), phrase_from_stream(//Body, +Stream): the body spans all the text.
:- meta_predicate phrase_from_file(//, ?).
phrase_from_file(Body, File) :-
    read_file_to_codes(File, Codes, []),
    phrase(Body, Codes).

:- meta_predicate phrase_from_stream(//, ?).
phrase_from_stream(Body, Stream) :-
    read_stream_to_codes(Stream, Codes),
    phrase(Body, Codes).

% strip_module(+Term, -Module, -Plain): Plain is Term without its Module: prefixes.
strip_module(Term, Module, Plain) :-
    '$strip_module'(Term, user, Module, Plain).

'$strip_module'(Term, Outer, Module, Plain) :-
    (   nonvar(Term),
        Term = Inner:Rest,
        atom(Inner)
    ->  '$strip_module'(Rest, Inner, Module, Plain)
    ;   Module = Outer,
        Plain = Term
    ).

% abort: gives up the query.
abort :-
    throw('$aborted').

% apply(:Goal, +Arguments): as call/N, with the arguments in a list.
apply(Goal, Arguments) :-
    '$applied'(Goal, Arguments, Call),
    call(Call).

% Parameters>>Body, called with arguments: a lambda expression. Each call works on a copy, which
% shares only the variables of Free in {Free}/Parameters>>Body.
%   maplist([X, Y]>>(Y is 2 * X), [1, 2], Ys) gives Ys = [2, 4].
:- meta_predicate '>>'(?, 0).
'>>'(Parameters, Body) :-
    '$lambda'(Parameters, Body, args, Goal),
    call(Goal).
:- meta_predicate '>>'(?, 0, ?).
'>>'(Parameters, Body, A) :-
    '$lambda'(Parameters, Body, args(A), Goal),
    call(Goal).
:- meta_predicate '>>'(?, 0, ?, ?).
'>>'(Parameters, Body, A, B) :-
    '$lambda'(Parameters, Body, args(A, B), Goal),
    call(Goal).
:- meta_predicate '>>'(?, 0, ?, ?, ?).
'>>'(Parameters, Body, A, B, C) :-
    '$lambda'(Parameters, Body, args(A, B, C), Goal),
    call(Goal).
:- meta_predicate '>>'(?, 0, ?, ?, ?, ?).
'>>'(Parameters, Body, A, B, C, D) :-
    '$lambda'(Parameters, Body, args(A, B, C, D), Goal),
    call(Goal).
:- meta_predicate '>>'(?, 0, ?, ?, ?, ?, ?).
'>>'(Parameters, Body, A, B, C, D, E) :-
    '$lambda'(Parameters, Body, args(A, B, C, D, E), Goal),
    call(Goal).
:- meta_predicate '>>'(?, 0, ?, ?, ?, ?, ?, ?).
'>>'(Parameters, Body, A, B, C, D, E, F) :-
    '$lambda'(Parameters, Body, args(A, B, C, D, E, F), Goal),
    call(Goal).
:- meta_predicate '>>'(?, 0, ?, ?, ?, ?, ?, ?, ?).
'>>'(Parameters, Body, A, B, C, D, E, F, G) :-
    '$lambda'(Parameters, Body, args(A, B, C, D, E, F, G), Goal),
    call(Goal).
