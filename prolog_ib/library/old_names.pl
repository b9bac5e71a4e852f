% Names from older Prologs, which textbooks still use.

:- meta_predicate checklist(1, ?).
checklist(Goal, List) :-
    maplist(Goal, List).

:- meta_predicate sublist(1, ?, ?).
sublist(Test, List, Passed) :-
    include(Test, List, Passed).

% merge(+Xs, +Ys, -Merged): two sorted lists as one. Duplicates stay.
merge(Xs, Ys, Merged) :-
    append(Xs, Ys, Both),
    msort(Both, Merged).

merge_set(Xs, Ys, Union) :-
    ord_union(Xs, Ys, Union).

concat(Front, Back, Atom) :- atom_concat(Front, Back, Atom).
string_to_list(String, Codes) :- string_codes(String, Codes).
subsumes_chk(General, Specific) :- subsumes_term(General, Specific).
variant(Term1, Term2) :- Term1 =@= Term2.
simple(Term) :- \+ compound(Term).
genarg(Index, Term, Argument) :- arg(Index, Term, Argument).
write_ln(Term) :- writeln(Term).
flush :- flush_output.

sqrt(X, Root) :- Root is sqrt(X).
round(X, Integer) :- Integer is round(X).
floor(X, Integer) :- Integer is floor(X).
ceiling(X, Integer) :- Integer is ceiling(X).

% Classes of character codes.
is_alpha(Code) :- code_type(Code, alpha).
is_alnum(Code) :- code_type(Code, alnum).
is_digit(Code) :- code_type(Code, digit).
is_lower(Code) :- code_type(Code, lower).
is_upper(Code) :- code_type(Code, upper).
is_punct(Code) :- code_type(Code, punct).
is_space(Code) :- code_type(Code, space).

to_lower(Code, Lower) :-
    char_code(Letter, Code),
    downcase_atom(Letter, Small),
    char_code(Small, Lower).
to_upper(Code, Upper) :-
    char_code(Letter, Code),
    upcase_atom(Letter, Capital),
    char_code(Capital, Upper).

% readln(-Words): a line of input, as words, numbers and single punctuation marks.
%   The line "it is 5." gives Words = [it, is, 5, '.'].
readln(Words) :-
    current_input(Input),
    read_line_to_codes(Input, Line),
    (   Line == end_of_file
    ->  Words = []
    ;   '$words'(Words, Line, [])
    ).

'$words'(Words) -->
    blanks,
    (   eos
    ->  { Words = [] }
    ;   '$word'(Word),
        { Words = [Word|More] },
        '$words'(More)
    ).

'$word'(Word) -->
    (   '$run_of'(digit, [Digit|Digits])
    ->  '$fraction'(Fraction),
        { append([Digit|Digits], Fraction, Codes), number_codes(Word, Codes) }
    ;   '$run_of'(csym, [First|Others])
    ->  { atom_codes(Word, [First|Others]) }
    ;   [Code],
        { char_code(Word, Code) }
    ).
