% Unit tests. Between begin_tests(Unit) and end_tests(Unit), the loader stores each clause
% test(Name, Options) :- Body as the fact '$test'(Unit, Name, Options, Body).

% run_tests, and run_tests(+Units) for a unit or a list of them: fails if any test does.
run_tests :-
    run_tests(_).

run_tests(Units) :-
    flatten(Units, Wanted),
    findall(Outcome, '$test_outcome'(Wanted, Outcome), Outcomes),
    partition(==(passed), Outcomes, Passed, Failed),
    length(Passed, Good),
    length(Failed, Bad),
    format(user_error, '~N% ~d passed, ~d failed~n', [Good, Bad]),
    Bad =:= 0.

'$test_outcome'(Units, Outcome) :-
    current_predicate('$test'/4),
    member(Unit, Units),
    clause('$test'(Unit, Name, Given, Body), true),
    flatten(Given, Options),
    \+ memberchk(blocked(_), Options),
    option(condition(Condition), Options, true),
    option(forall(Generator), Options, true),
    option(setup(Setup), Options, true),
    option(cleanup(Cleanup), Options, true),
    once(Condition),
    call(Generator),
    setup_call_cleanup(Setup, system:'$run_test'(Options, Body, Outcome), Cleanup),
    (   Outcome == passed
    ->  true
    ;   print_message(error, format('test ~q: ~p', [Unit:Name, Outcome]))
    ).

'$run_test'(Options, Body, Outcome) :-
    (   catch(system:'$test_holds'(Options, Body), Ball, true)
    ->  (   var(Ball)
        ->  Result = true
        ;   Result = raised(Ball)
        )
    ;   Result = failed
    ),
    (   member(Option, Options),
        '$expected_result'(Option, Expected)
    ->  true
    ;   Expected = true
    ),
    (   subsumes_term(Expected, Result)
    ->  Outcome = passed
    ;   Result == true
    ->  Outcome = succeeded
    ;   Outcome = Result
    ).

'$expected_result'(fail, failed).
'$expected_result'(false, failed).
'$expected_result'(throws(Ball), raised(Ball)).
'$expected_result'(error(Formal), raised(error(Formal, _))).

'$test_holds'(Options, Body) :-
    (   member(Option, Options),
        Option =.. [Kind, Check],
        memberchk(Kind, [all, set])
    ->  Check =.. [Compare, Template, Expected],
        findall(Template, Body, Found),
        '$test_answers'(Kind, Found, Left),
        '$test_answers'(Kind, Expected, Right),
        call(Compare, Left, Right)
    ;   once(Body),
        forall(member(Option, Options), '$test_check'(Option))
    ).

'$test_answers'(all, Answers, Answers).
'$test_answers'(set, Answers, Set) :-
    sort(Answers, Set).

'$test_check'(Option) :-
    (   Option = true(Check)
    ->  call(Check)
    ;   functor(Option, Name, 2),
        memberchk(Name, [=, ==, =:=, =@=])
    ->  call(Option)
    ;   true
    ).
