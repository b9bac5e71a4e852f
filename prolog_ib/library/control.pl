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

% phrase_from_file(//Body, +File, +Options): with the options of open/4.
:- meta_predicate phrase_from_file(//, ?, ?).
phrase_from_file(Body, File, Options) :-
    read_file_to_codes(File, Codes, Options),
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
:- meta_predicate apply(:, ?).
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

% setup_call_catcher_cleanup(:Setup, :Goal, ?Catcher, :Cleanup): Cleanup runs if Catcher matches
% how Goal ended: exit, fail, exception(Ball), ! or external_exception(Ball).
:- meta_predicate setup_call_catcher_cleanup(0, 0, ?, 0).
setup_call_catcher_cleanup(Setup, Goal, Catcher, Cleanup) :-
    once(Setup),
    '$with_catcher'(Goal, Catcher, Cleanup).

:- meta_predicate call_cleanup(0, ?, 0).
call_cleanup(Goal, Catcher, Cleanup) :-
    '$with_catcher'(Goal, Catcher, Cleanup).

% call_with_inference_limit(:Goal, +Limit, -Result): each solution may take Limit inferences.
% Result is ! for the last, true for another, or inference_limit_exceeded.
:- meta_predicate call_with_inference_limit(0, ?, ?).
call_with_inference_limit(Goal, Limit, Result) :-
    '$new_budget'(Limit, Budget),
    catch(system:'$within_budget'(Goal, Budget, Outcome), inference_limit_exceeded,
          system:'$budget_ran_out'(Budget, Outcome)),
    Result = Outcome.

:- meta_predicate '$within_budget'(0, ?, ?).
'$within_budget'(Goal, Budget, Outcome) :-
    call_cleanup(system:'$spend_budget'(Goal, Budget), Last = true),
    (   Last == true
    ->  Outcome = !
    ;   Outcome = true
    ).

% at_halt(:Goal): run Goal when the process ends. Those of directives run in their order, and
% after any others, of which the newest is first.
:- meta_predicate at_halt(0).
at_halt(Goal) :-
    (   prolog_load_context(source, _)
    ->  '$at_halt'(Goal, last)
    ;   '$at_halt'(Goal, first)
    ).
