% Output as text, and whole files.

% with_output_to(+Sink, :Goal): run Goal once, and give what it writes to atom(A), string(S),
% codes(Cs), codes(Cs, Tail), chars(Cs) or chars(Cs, Tail).
:- meta_predicate with_output_to(?, 0).
with_output_to(Sink, Goal) :-
    setup_call_cleanup(system:'$begin_capture'(Sink, Stream),
                       system:once(Goal),
                       system:'$end_capture'(Stream)),
    '$captured'(Sink, Stream).

% sformat(-String, +Format, +Arguments)
sformat(String, Format) :-
    format(string(String), Format, []).
sformat(String, Format, Arguments) :-
    format(string(String), Format, Arguments).

% ansi_format(+Attributes, +Format, +Arguments): plain text, with no colours.
ansi_format(_, Format, Arguments) :-
    format(Format, Arguments).

% print_term(+Term, +Options): on one line, however long. It takes the option output(Stream).
print_term(Term, Options) :-
    option(output(Stream), Options, current_output),
    write_term(Stream, Term, [quoted(true), portray(true), numbervars(true)]).

% read_file_to_string(+File, -String, +Options) and the two that follow
% take the options of open/4.
read_file_to_string(File, String, Options) :-
    setup_call_cleanup(system:open(File, read, Stream, Options),
                       system:read_string(Stream, _, Content),
                       system:close(Stream)),
    String = Content.

read_file_to_codes(File, Codes, Options) :-
    '$tail_option'(Options, Tail),
    setup_call_cleanup(system:open(File, read, Stream, Options),
                       system:read_stream_to_codes(Stream, Codes, Tail),
                       system:close(Stream)).

read_file_to_terms(File, Terms, Options) :-
    '$tail_option'(Options, Tail),
    setup_call_cleanup(system:open(File, read, Stream, Options),
                       system:'$read_terms'(Stream, Options, Terms, Tail),
                       system:close(Stream)).

'$tail_option'(Options, Tail) :-
    (   memberchk(tail(Given), Options)
    ->  Tail = Given
    ;   Tail = []
    ).

'$read_terms'(Stream, Options, Terms, Tail) :-
    read_term(Stream, Term, Options),
    (   Term == end_of_file
    ->  Terms = Tail
    ;   Terms = [Term|Rest],
        '$read_terms'(Stream, Options, Rest, Tail)
    ).

% tmp_file_stream(+Encoding, -File, -Stream): open a new temporary file for writing.
tmp_file_stream(Encoding, File, Stream) :-
    tmp_file(stream, File),
    (   Encoding == binary
    ->  open(File, write, Stream, [type(binary)])
    ;   open(File, write, Stream, [encoding(Encoding)])
    ).

% current_stream(?File, ?Mode, ?Stream)
current_stream(File, Mode, Stream) :-
    stream_property(Stream, mode(Mode)),
    (   stream_property(Stream, file_name(Name))
    ->  File = Name
    ;   stream_property(Stream, file_no(File))
    ).
