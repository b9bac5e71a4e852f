% Unit tests. The loader checks the options, and stores in the module plunit the facts
% '$test_unit'(Unit, Module:Options) and '$test'(Unit, Name, Options, Module:Body).

% run_tests, and run_tests(+Spec) for a Unit, Unit:Test, Unit:Tests or a list of these: fails if any
% test does.
run_tests :-
    findall(Unit, system:'$known_test_unit'(Unit, _), Units),
    list_to_set(Units, Distinct),
    run_tests(Distinct).

run_tests(Specs) :-
    flatten(Specs, Wanted),
    findall(Outcome, system:'$spec_outcome'(Wanted, Outcome), Outcomes),
    msort(Outcomes, Sorted),
    clumped(Sorted, Counts),
    '$report_tests'(Counts),
    \+ memberchk(failed-_, Counts).

'$report_tests'(Counts) :-
    ( memberchk(passed-Good, Counts) -> true ; Good = 0 ),
    ( memberchk(failed-Bad, Counts) -> true ; Bad = 0 ),
    format(user_error, '~N% ~d passed, ~d failed', [Good, Bad]),
    forall(( member(Kind-Count, Counts), memberchk(Kind, [blocked, fixme]) ),
           format(user_error, ', ~d ~w', [Count, Kind])),
    nl(user_error).

'$known_test_unit'(Unit, Options) :-
    clause(plunit:'$test_unit'(Unit, Options), true).

'$spec_outcome'(Specs, Outcome) :-
    member(Spec, Specs),
    ( Spec = Unit:Names -> flatten(Names, Tests) ; Unit = Spec, Tests = [_] ),
    (   '$known_test_unit'(Unit, Module:Options)
    ->  Run = findall(Each, system:'$unit_outcome'(Unit, Tests, Options, Each), Outcomes),
        '$guarded_tests'(Unit, Module, Options, Outcomes, system:Run),
        member(Outcome, Outcomes)
    ;   throw(error(existence_error(unit_test, Unit), _))
    ).

'$unit_outcome'(Unit, Tests, UnitOptions, Outcome) :-
    clause(plunit:'$test'(Unit, Name, Options, Module:Body), true),
    \+ \+ memberchk(Name, Tests),
    append(Options, UnitOptions, Settings),
    (   memberchk(forall(Generator), Options),
        \+ memberchk(blocked(_), Options)
    ->  term_variables(Generator, Bindings),
        Title = Unit:Name-Bindings,
        catch(Module:Generator, Ball, true)
    ;   Title = Unit:Name
    ),
    (   nonvar(Ball)
    ->  '$test_raised'(Title, 'its generator', Ball, Outcomes)
    ;   '$guarded_tests'(Title, Module, Options, Outcomes,
                         system:'$run_test'(Title, Settings, Module, Body, Outcomes))
    ),
    member(Outcome, Outcomes).

% What units and tests share: Goal gives the outcomes, if the options let it run.
:- meta_predicate '$guarded_tests'(?, ?, ?, ?, 0).
'$guarded_tests'(Title, Module, Options, Outcomes, Goal) :-
    (   memberchk(invalid, Options)
    ->  '$test_failed'(Title, 'its options are not valid', [], Outcomes)
    ;   memberchk(blocked(_), Options)
    ->  Outcomes = [blocked]
    ;   '$test_step'(condition, Module, Options, Condition),
        Condition \== failed,
        (   Condition = raised(Ball)
        ->  '$test_raised'(Title, 'its condition', Ball, Outcomes)
        ;   '$test_step'(setup, Module, Options, Setup),
            (   Setup == true
            ->  call(Goal),
                '$test_step'(cleanup, Module, Options, Cleanup),
                ( Cleanup = raised(Late) -> '$test_raised'(Title, 'its cleanup', Late, _) ; true )
            ;   Setup = raised(Ball)
            ->  '$test_raised'(Title, 'its setup', Ball, Outcomes)
            ;   '$test_failed'(Title, 'its setup failed', [], Outcomes)
            )
        )
    ).

'$test_step'(Kind, Module, Options, Result) :-
    Option =.. [Kind, Goal],
    (   memberchk(Option, Options)
    ->  '$test_attempt'(Module:Goal, Result)
    ;   Result = true
    ).

:- meta_predicate '$test_attempt'(0, ?).
'$test_attempt'(Goal, Result) :-
    (   catch(Goal, Ball, true)
    ->  ( var(Ball) -> Result = true ; Result = raised(Ball) )
    ;   Result = failed
    ).

'$run_test'(Title, Options, Module, Body, Outcomes) :-
    ( memberchk(expect(Expected), Options) -> true ; Expected = true(true) ),
    '$test_goal'(Expected, Module:Body, Plain, Seen),
    (   memberchk(timeout(Seconds), Options), Seconds > 0
    ->  Goal = system:call_with_time_limit(Seconds, Plain)
    ;   Goal = Plain
    ),
    current_prolog_flag(occurs_check, Before),
    ( memberchk(occurs_check(During), Options) -> true ; During = Before ),
    set_prolog_flag(occurs_check, During),
    '$test_attempt'(Goal, Result),
    set_prolog_flag(occurs_check, Before),
    (   '$test_fault'(Expected, Result, Seen, Module, Options, Format, Arguments)
    ->  (   memberchk(fixme(_), Options)
        ->  Outcomes = [fixme]
        ;   '$test_failed'(Title, Format, Arguments, Outcomes)
        )
    ;   Outcomes = [passed]
    ).

'$test_goal'(Expected, Body, Goal, Answers) :-
    (   ( Expected = all(Check) ; Expected = set(Check) )
    ->  arg(1, Check, Template),
        Goal = findall(Template, Body, Answers)
    ;   Goal = Body
    ).

% What is wrong with the result of a test's body, as a format and its arguments.
'$test_fault'(Expected, Result, Answers, Module, Options, Format, Arguments) :-
    (   Expected = throws(Ball)
    ->  \+ ( Result = raised(Raised), subsumes_term(Ball, Raised) ),
        Format = 'expected the exception ~p, but got ~p',
        Arguments = [Ball, Result]
    ;   Result = raised(Ball)
    ->  '$describe_error'(Ball, Words),
        Format = '~w',
        Arguments = [Words]
    ;   Expected == fail
    ->  Result == true,
        Format = 'succeeded, but must fail',
        Arguments = []
    ;   Result == failed
    ->  Format = failed,
        Arguments = []
    ;   '$test_checks'(Expected, Answers, Options, Checks),
        '$failed_check'(Checks, Module, Check),
        Format = 'wrong answer: ~p does not hold',
        Arguments = [Check]
    ).

'$test_checks'(true(_), _, Options, Checks) :-
    convlist(system:'$test_check', Options, Checks).
'$test_checks'(all(Check), Answers, _, [Goal]) :-
    Check =.. [Compare, _, Wanted],
    '$answers_check'(Compare, Answers, Wanted, Goal).
'$test_checks'(set(Check), Answers, _, [Goal]) :-
    Check =.. [Compare, _, Wanted],
    sort(Answers, Left),
    ( is_list(Wanted) -> sort(Wanted, Right) ; Right = Wanted ),
    '$answers_check'(Compare, Left, Right, Goal).

'$test_check'(expect(true(Check)), Check).

'$answers_check'(Compare, Left, Right, Goal) :-
    (   memberchk(Compare, [=, ==, =@=])
    ->  Goal =.. [Compare, Left, Right]
    ;   Goal = maplist(Compare, Left, Right)
    ).

'$failed_check'([Check|Checks], Module, Failed) :-
    (   catch(Module:Check, error(_, _), fail)
    ->  '$failed_check'(Checks, Module, Failed)
    ;   Failed = Check
    ).

'$test_raised'(Title, Part, Ball, Outcomes) :-
    '$describe_error'(Ball, Words),
    '$test_failed'(Title, '~w: ~w', [Part, Words], Outcomes).

'$test_failed'(Title, Format, Arguments, [failed]) :-
    format(string(Text), Format, Arguments),
    print_message(error, format('test ~q: ~w', [Title, Text])).

% current_test_unit(?Unit, ?Options)
current_test_unit(Unit, Options) :-
    '$known_test_unit'(Unit, _:Options).

% set_test_options(+Options): only the values that describe what we do are accepted.
set_test_options(Options) :-
    forall(member(Option, Options), system:'$test_setting'(Option)).

'$test_setting'(Option) :-
    (   memberchk(Option, [load(always), load(normal), run(manual), silent(_), sto(false),
                           cleanup(_), concurrent(_), output(always), format(log), jobs(_)])
    ->  true
    ;   domain_error(test_option, Option)
    ).

% load_test_files(+Options): load the file .plt beside each source file that has one.
load_test_files(_) :-
    forall(( source_file(File),
             file_name_extension(Base, _, File),
             file_name_extension(Base, plt, Tests),
             exists_file(Tests)
           ),
           (   ( module_property(Module, file(File)) -> true ; Module = user ),
               load_files(Module:Tests, [if(changed)])
           )).
