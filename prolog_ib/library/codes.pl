% Reading from and writing to lists of codes: library(codesio), and library(charsio), whose
% "chars" are codes too. Where there is a Tail, the codes end in it.

format_to_codes(Format, Arguments, Codes) :- format(codes(Codes), Format, Arguments).
format_to_codes(Format, Arguments, Codes, Tail) :- format(codes(Codes, Tail), Format, Arguments).
write_to_codes(Term, Codes) :- format(codes(Codes), '~w', [Term]).
write_to_codes(Term, Codes, Tail) :- format(codes(Codes, Tail), '~w', [Term]).
write_term_to_codes(Term, Codes, Options) :- format(codes(Codes), '~W', [Term, Options]).
write_term_to_codes(Term, Codes, Tail, Options) :-
    format(codes(Codes, Tail), '~W', [Term, Options]).
read_from_codes(Codes, Term) :- read_term_from_atom(Codes, Term, []).
read_term_from_codes(Codes, Term, Options) :- read_term_from_atom(Codes, Term, Options).
open_codes_stream(Codes, Stream) :- open_string(Codes, Stream).

:- meta_predicate with_output_to_codes(0, ?).
with_output_to_codes(Goal, Codes) :- with_output_to(codes(Codes), Goal).
:- meta_predicate with_output_to_codes(0, ?, ?).
with_output_to_codes(Goal, Codes, Tail) :- with_output_to(codes(Codes, Tail), Goal).

format_to_chars(Format, Arguments, Codes) :- format_to_codes(Format, Arguments, Codes).
format_to_chars(Format, Arguments, Codes, Tail) :- format_to_codes(Format, Arguments, Codes, Tail).
write_to_chars(Term, Codes) :- write_to_codes(Term, Codes).
write_to_chars(Term, Codes, Tail) :- write_to_codes(Term, Codes, Tail).
atom_to_chars(Term, Codes) :- write_to_codes(Term, Codes).
atom_to_chars(Term, Codes, Tail) :- write_to_codes(Term, Codes, Tail).
number_to_chars(Number, Codes) :- write_to_codes(Number, Codes).
number_to_chars(Number, Codes, Tail) :- write_to_codes(Number, Codes, Tail).
read_from_chars(Codes, Term) :- read_from_codes(Codes, Term).
read_term_from_chars(Codes, Term, Options) :- read_term_from_codes(Codes, Term, Options).
open_chars_stream(Codes, Stream) :- open_string(Codes, Stream).

:- meta_predicate with_output_to_chars(0, ?).
with_output_to_chars(Goal, Codes) :- with_output_to(codes(Codes), Goal).
:- meta_predicate with_output_to_chars(0, ?, ?).
with_output_to_chars(Goal, Codes, Tail) :- with_output_to(codes(Codes, Tail), Goal).

% atomics_to_string(+Atomics, +Separator, -String)
atomics_to_string(Atomics, Separator, String) :-
    atomic_list_concat(Atomics, Separator, Atom),
    atom_string(Atom, String).

% indent_lines(+Prefix, +Text, -Indented): Prefix before each line that is not blank.
indent_lines(Prefix, Text, Indented) :-
    split_string(Text, "\n", "", Lines),
    maplist(system:'$indented'(Prefix), Lines, Longer),
    atomics_to_string(Longer, "\n", Indented).

'$indented'(Prefix, Line, Longer) :-
    (   split_string(Line, "", " \t", [""])
    ->  Longer = Line
    ;   string_concat(Prefix, Line, Longer)
    ).
