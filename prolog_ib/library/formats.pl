% Data as text: CSV, JSON and UTF-8.

% csv(?Rows)// and csv(?Rows, +Options)//: all the input, or the text of the given rows.
%   phrase(csv(Rows), `a,1`) gives Rows = [row(a, 1)].
csv(Rows) --> csv(Rows, []).
csv(Rows, Options, Codes, Rest) :-
    (   ground(Rows)
    ->  '$csv_text'(Rows, Text, Options),
        format(codes(Codes, Rest), '~s', [Text])
    ;   '$csv_parse'(Codes, Rows, Options),
        Rest = []
    ).

% csv_read_file(+File, -Rows, +Options): a .tsv file has tabs between its fields.
csv_read_file(File, Rows) :-
    csv_read_file(File, Rows, []).
csv_read_file(File, Rows, Options) :-
    '$csv_for'(File, Options, All),
    read_file_to_string(File, Text, Options),
    '$csv_parse'(Text, Rows, All).

'$csv_for'(File, Options, All) :-
    (   \+ compound(File),
        file_name_extension(_, Extension, File),
        downcase_atom(Extension, tsv)
    ->  All = [separator(0'\t)|Options]
    ;   All = Options
    ).

% csv_read_stream(+Stream, -Rows, +Options)
csv_read_stream(Stream, Rows, Options) :-
    read_string(Stream, _, Text),
    '$csv_parse'(Text, Rows, Options).

% csv_options(-Compiled, +Options), csv_read_row(+Stream, -Row, +Compiled): Row may be end_of_file.
csv_options(csv_options([arity(_)|Options]), Options).

csv_read_row(Stream, Row, csv_options(Options)) :-
    '$csv_row'(Stream, Row, Options).

% csv_read_file_row(+File, -Row, +Options): each row in turn. line(N) gives its number.
csv_read_file_row(File, Row, Options) :-
    csv_read_file(File, Rows, Options),
    ignore(memberchk(line(Number), Options)),
    nth1(Number, Rows, Row).

% csv_write_file(+File, +Rows, +Options)
csv_write_file(File, Rows) :-
    csv_write_file(File, Rows, []).
csv_write_file(File, Rows, Options) :-
    '$csv_for'(File, Options, All),
    '$csv_text'(Rows, Text, All),
    setup_call_cleanup(system:open(File, write, Stream, Options),
                       system:write(Stream, Text),
                       system:close(Stream)).

% csv_write_stream(+Stream, +Rows, +Options)
csv_write_stream(Stream, Rows, Options) :-
    '$csv_text'(Rows, Text, Options),
    write(Stream, Text).

% atom_json_term(?Text, ?Json, +Options): as(atom), as(string) or as(codes) says what Text is.
%   atom_json_term('{"a": [1]}', J, []) gives J = json([a = [1]]).
atom_json_term(Text, Json, Options) :-
    (   nonvar(Text)
    ->  open_string(Text, Stream),
        json_read(Stream, Json, Options)
    ;   option(as(Form), Options, atom),
        Sink =.. [Form, Text],
        with_output_to(Sink, system:json_write(current_output, Json, Options))
    ).

% is_json_term(@Term, +Options)
is_json_term(Term) :-
    is_json_term(Term, []).
is_json_term(Term, Options) :-
    open_null_stream(Stream),
    catch(system:json_write(Stream, Term, Options), error(_, _), system:fail).

% utf8_codes(?Codes)//: the bytes of these characters.
utf8_codes(Codes, Bytes, Rest) :-
    (   is_list(Codes)
    ->  string_bytes(Codes, Own, utf8),
        append(Own, Rest, Bytes)
    ;   reverse(Bytes, Backwards),
        append(Unread, Read, Backwards),
        reverse(Unread, Rest),
        reverse(Read, Own),
        string_bytes(Text, Own, utf8),
        string_bytes(Text, Own, utf8),
        string_codes(Text, Codes)
    ).
