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

% Arithmetic as predicates, from Quintus Prolog.
pow(X, Y, Power) :- Power is X ** Y.
sin(X, Y) :- Y is sin(X).
cos(X, Y) :- Y is cos(X).
tan(X, Y) :- Y is tan(X).
asin(X, Y) :- Y is asin(X).
acos(X, Y) :- Y is acos(X).
atan(X, Y) :- Y is atan(X).
atan2(Y, X, Angle) :- Angle is atan2(Y, X).
log(X, Y) :- Y is log(X).
log10(X, Y) :- Y is log10(X).
sign(X, Sign) :- Sign is sign(X).

'C'([Token|Rest], Token, Rest).
atom_char(Character, Code) :- char_code(Character, Code).
proper_list(List) :- is_list(List).
hash_term(Term, Hash) :- term_hash(Term, Hash).
free_variables(Term, Variables) :- term_variables(Term, Variables).
displayq(Term) :- write_term(Term, [quoted(true), ignore_ops(true)]).
raise_exception(Ball) :- throw(Ball).
prolog_flag(Flag, Value) :- current_prolog_flag(Flag, Value).
skip_line :- skip(0'\n).
skip_line(Stream) :- skip(Stream, 0'\n).
chdir(Directory) :- working_directory(_, Directory).
prolog_to_os_filename(Path, Path).
locale_sort(Atoms, Sorted) :- msort(Atoms, Sorted).
arithmetic_expression_value(Expression, Value) :- Value is Expression.
tty_clear :- format('\e[H\e[2J').

unknown(Old, New) :-
    current_prolog_flag(unknown, Action),
    ( Action == error -> Old = trace ; Old = Action ),
    ( New == trace -> set_prolog_flag(unknown, error) ; set_prolog_flag(unknown, New) ).

:- meta_predicate on_exception(?, 0, 0).
on_exception(Catcher, Goal, Recovery) :-
    catch(Goal, Catcher, Recovery).

% substring(+String, +From, +Length, -Part): From counts from 1.
substring(String, From, Length, Part) :-
    Before is From - 1,
    sub_string(String, Before, Length, _, Part).

is_ascii(Code) :- code_type(Code, ascii).
is_cntrl(Code) :- code_type(Code, cntrl).
is_csym(Code) :- code_type(Code, csym).
is_csymf(Code) :- code_type(Code, csymf).
is_endfile(Code) :- code_type(Code, end_of_file).
is_endline(Code) :- code_type(Code, end_of_line).
is_graph(Code) :- code_type(Code, graph).
is_newline(Code) :- code_type(Code, newline).
is_period(Code) :- code_type(Code, period).
is_print(Code) :- code_type(Code, print).
is_quote(Code) :- code_type(Code, quote).
is_white(Code) :- code_type(Code, white).
is_paren(Open, Close) :- member([Open, Close], [`()`, `[]`, `{}`]).

upper_lower(Upper, Lower) :-
    (   nonvar(Lower)
    ->  to_upper(Lower, Upper)
    ;   to_lower(Upper, Lower)
    ).

% Ordered sets, under the names of library(oset).
oset_is(Set) :- is_ordset(Set).
oset_addel(Set, Element, Larger) :- ord_add_element(Set, Element, Larger).
oset_delel(Set, Element, Smaller) :- ord_del_element(Set, Element, Smaller).
oset_diff(Set1, Set2, Difference) :- ord_subtract(Set1, Set2, Difference).
oset_int(Set1, Set2, Intersection) :- ord_intersection(Set1, Set2, Intersection).
oset_union(Set1, Set2, Union) :- ord_union(Set1, Set2, Union).
oset_dint(Sets, Intersection) :- ord_intersection(Sets, Intersection).
oset_dunion(Sets, Union) :- ord_union(Sets, Union).

oset_power([], [[]]).
oset_power([First|Others], Subsets) :-
    oset_power(Others, Without),
    maplist(system:append([First]), Without, With),
    ord_union(With, Without, Subsets).

% There are no signals to hold back, and Python reclaims memory by itself.
:- meta_predicate sig_atomic(0).
sig_atomic(Goal) :- once(Goal).
garbage_collect_clauses.
trim_heap.
