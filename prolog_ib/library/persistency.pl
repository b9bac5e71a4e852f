% Facts that outlast the program. Each change is added to a journal, in SWI-Prolog's format.

% persistent(:Specs): as a directive, make a dynamic predicate persistent.
%   :- persistent user_role(user:atom, role:atom).
% gives assert_user_role/2, asserta_user_role/2, retract_user_role/2 and retractall_user_role/2.
:- meta_predicate persistent(:).
persistent(Given) :-
    strip_module(Given, Module, Specs),
    findall(Clause, system:'$persistent_clause'(Specs, Module, Clause), Clauses),
    compile_aux_clauses(Clauses).

'$persistent_clause'(Spec, Module, Clause) :-
    must_be(compound, Spec),
    (   Spec = (First, Others)
    ->  ( '$persistent_clause'(First, Module, Clause) ; '$persistent_clause'(Others, Module, Clause) )
    ;   Spec =.. [Name|Fields],
        maplist(arg(2), Fields, Types),
        same_length(Fields, Values),
        length(Fields, Arity),
        Fact =.. [Name|Values],
        (   Clause = (:- dynamic(Module:Name/Arity), multifile(persistency:'$kept'/2))
        ;   Clause = persistency:'$kept'(Module, Fact)
        ;   member(Verb, [assert, asserta, retract, retractall]),
            atomic_list_concat([Verb, Name], '_', Changer),
            Head =.. [Changer|Values],
            Clause = (Module:Head :- system:'$change_kept'(Verb, Module, Fact, Types))
        )
    ).

'$change_kept'(Verb, Module, Fact, Types) :-
    (   clause(persistency:'$journal'(Module, File), true)
    ->  true
    ;   existence_error(db_file, Module)
    ),
    (   Verb == retractall
    ->  aggregate_all(count, Module:Fact, Count),
        Entry = retractall(Fact, Count)
    ;   Entry =.. [Verb, Fact],
        Fact =.. [_|Values],
        ( Verb == retract -> true ; maplist(system:must_be, Types, Values) )
    ),
    call(system:Verb, Module:Fact),
    ( Entry = retractall(_, 0) -> true ; '$write_journal'(File, append, [Entry]) ).

'$write_journal'(File, Mode, Entries) :-
    get_time(Now),
    ( Mode == append, exists_file(File) -> All = Entries ; All = [created(Now)|Entries] ),
    setup_call_cleanup(open(File, Mode, Out, [encoding(utf8)]),
                       forall(member(Entry, All), system:format(Out, '~k.~n', [Entry])),
                       close(Out)).

% db_attach(:File, +Options): read a module's journal, and add its later changes there. Each change
% is written out at once, which is as much as any value of sync(How) asks.
:- meta_predicate db_attach(:, ?).
db_attach(Given, Options) :-
    strip_module(Given, Module, Name),
    must_be(list, Options),
    absolute_file_name(Name, File),
    (   clause(persistency:'$journal'(Module, Other), true)
    ->  ( Other == File -> true ; permission_error(attach, db, File) )
    ;   '$replay_journal'(Module, File),
        assertz(persistency:'$journal'(Module, File))
    ).

'$replay_journal'(Module, File) :-
    ( exists_file(File) -> read_file_to_terms(File, Entries, [encoding(utf8)]) ; Entries = [] ),
    forall(member(Entry, Entries), system:'$replay_entry'(Entry, Module)).

'$replay_entry'(Entry, Module) :-
    (   Entry = created(_)
    ->  true
    ;   Entry =.. [Verb, Fact|_],
        memberchk(Verb, [assert, asserta, retract, retractall]),
        \+ \+ clause(persistency:'$kept'(Module, Fact), true)
    ->  ignore(call(system:Verb, Module:Fact))
    ;   domain_error(journal_entry, Entry)
    ).

% db_attached(:File)
:- meta_predicate db_attached(:).
db_attached(Given) :-
    strip_module(Given, Module, File),
    clause(persistency:'$journal'(Module, File), true).

% db_sync(:What): reload or update reads the journal again; gc or gc(_) writes it afresh, without
% what has been undone; detach forgets it; close and nop have nothing to do.
:- meta_predicate db_sync(:).
db_sync(Given) :-
    strip_module(Given, Module, What),
    must_be(nonvar, What),
    forall(clause(persistency:'$journal'(Module, File), true),
           system:'$sync_journal'(What, Module, File)).

db_sync_all(What) :-
    forall(clause(persistency:'$journal'(Module, File), true),
           system:'$sync_journal'(What, Module, File)).

'$sync_journal'(What, Module, File) :-
    Kept = clause(persistency:'$kept'(Module, Fact), true),
    (   memberchk(What, [reload, update])
    ->  forall(Kept, retractall(Module:Fact)),
        '$replay_journal'(Module, File)
    ;   What == detach
    ->  retractall(persistency:'$journal'(Module, _))
    ;   memberchk(What, [gc, gc(_)])
    ->  findall(assert(Fact), ( Kept, Module:Fact ), Entries),
        atom_concat(File, '.new', Fresh),
        '$write_journal'(Fresh, write, Entries),
        rename_file(Fresh, File)
    ;   must_be(oneof([close, nop]), What)
    ).
