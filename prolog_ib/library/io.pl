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

% ansi_format(+Attributes, +Format, +Arguments): the attributes show only on a terminal.
ansi_format(Attributes, Format, Arguments) :-
    (   stream_property(current_output, tty(true))
    ->  flatten([Attributes], All),
        convlist(system:'$ansi_code', All, Codes),
        atomic_list_concat(Codes, ;, Start),
        format('\e[~wm~@\e[0m', [Start, system:format(Format, Arguments)])
    ;   format(Format, Arguments)
    ).

'$ansi_code'(Attribute, Code) :-
    (   nth0(Code, [reset, bold, faint, italic, underline, blink(slow), blink(rapid), negative,
                    conceal, crossed_out], Attribute)
    ->  true
    ;   Attribute =.. [Kind|Colour],
        memberchk(Kind-Base, [fg-30, bg-40, hfg-90, hbg-100, fg8-30, bg8-40]),
        '$ansi_colour'(Colour, Base, Code)
    ).

'$ansi_colour'([Red, Green, Blue], Base, Code) :-
    Extended is Base + 8,
    atomic_list_concat([Extended, 2, Red, Green, Blue], ;, Code).
'$ansi_colour'([Colour], Base, Code) :-
    (   integer(Colour)
    ->  Extended is Base + 8,
        atomic_list_concat([Extended, 5, Colour], ;, Code)
    ;   nth0(Offset, [black, red, green, yellow, blue, magenta, cyan, white, -, default], Colour),
        Code is Base + Offset
    ).

% read_file_to_string(+File, -String, +Options) and the two that follow
% take the options of absolute_file_name/3 and open/4.
read_file_to_string(File, String, Options) :-
    setup_call_cleanup(system:'$open_found'(File, Stream, Options),
                       system:read_string(Stream, _, Content),
                       system:close(Stream)),
    String = Content.

read_file_to_codes(File, Codes, Options) :-
    '$tail_option'(Options, Tail),
    setup_call_cleanup(system:'$open_found'(File, Stream, Options),
                       system:read_stream_to_codes(Stream, Codes, Tail),
                       system:close(Stream)).

read_file_to_terms(File, Terms, Options) :-
    '$tail_option'(Options, Tail),
    setup_call_cleanup(system:'$open_found'(File, Stream, Options),
                       system:'$read_terms'(Stream, Options, Terms, Tail),
                       system:close(Stream)).

'$open_found'(File, Stream, Options) :-
    once(absolute_file_name(File, Path, [access(read)|Options])),
    open(Path, read, Stream, Options).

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
% tmp_file_stream(-File, -Stream, +Options) takes encoding(Encoding) and extension(Extension).
tmp_file_stream(First, Second, Third) :-
    (   is_list(Third)
    ->  option(encoding(Encoding), Third, text),
        option(extension(Extension), Third, ''),
        '$temporary'(Encoding, Extension, First, Second)
    ;   '$temporary'(First, '', Second, Third)
    ).

'$temporary'(Encoding, Extension, File, Stream) :-
    tmp_file(stream, Base),
    file_name_extension(Base, Extension, File),
    (   Encoding == binary
    ->  open(File, write, Stream, [type(binary)])
    ;   open(File, write, Stream, [encoding(Encoding)])
    ).

% copy_stream_data(+From, +To, +Length)
copy_stream_data(From, To, Length) :-
    read_string(From, Length, Text),
    write(To, Text).

% current_stream(?File, ?Mode, ?Stream)
current_stream(File, Mode, Stream) :-
    stream_property(Stream, mode(Mode)),
    (   stream_property(Stream, file_name(Name))
    ->  File = Name
    ;   stream_property(Stream, file_no(File))
    ).

% directory_member(+Directory, -Path, +Options): each entry. It takes recursive(Bool), hidden(Bool),
% extensions(List), matches(Pattern), exclude(Pattern), exclude_directory(Pattern), access(Mode)
% and file_type(Type).
directory_member(Directory, Path, Options) :-
    forall(( member(Name, [follow_links, file_errors]), functor(Option, Name, 1),
             memberchk(Option, Options) ),
           domain_error(supported_option, Option)),
    directory_files(Directory, [_, _|Entries]),
    member(Entry, Entries),
    \+ ( option(hidden(false), Options), sub_atom(Entry, 0, 1, _, '.') ),
    directory_file_path(Directory, Entry, Here),
    (   maplist(system:'$entry_fits'(Entry, Here), Options),
        Path = Here
    ;   option(recursive(true), Options),
        exists_directory(Here),
        \+ ( option(exclude_directory(Pattern), Options), wildcard_match(Pattern, Entry) ),
        directory_member(Here, Path, Options)
    ).

'$entry_fits'(Entry, _, extensions(All)) :- !,
    file_name_extension(_, Extension, Entry),
    memberchk(Extension, All).
'$entry_fits'(Entry, _, matches(Pattern)) :- !,
    wildcard_match(Pattern, Entry).
'$entry_fits'(Entry, _, exclude(Pattern)) :- !,
    \+ wildcard_match(Pattern, Entry).
'$entry_fits'(_, Path, access(Mode)) :- !,
    access_file(Path, Mode).
'$entry_fits'(Entry, Path, file_type(Type)) :- !,
    (   Type == directory
    ->  exists_directory(Path)
    ;   memberchk(Type, [prolog, source])
    ->  '$entry_fits'(Entry, Path, extensions([pl, prolog]))
    ;   exists_file(Path)
    ).
'$entry_fits'(_, _, _).

% stream_pair(+Stream, -In, -Out): a stream goes one way, so the other stays unbound.
stream_pair(Stream, In, Out) :-
    (   must_be(nonvar, Stream),
        stream_property(Stream, input)
    ->  In = Stream
    ;   Out = Stream
    ).
