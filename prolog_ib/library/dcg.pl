% Nonterminals over lists of codes: dcg/basics and dcg/high_order. All but string//1 and
% sequence take the longest match and leave no choice.

% eos//0: the end of the input.
eos([], []).

% remainder(-Rest)//: all the input that is left.
remainder(Rest, Rest, []).

% eol//0: the end of a line, or of the input.
eol --> ( "\n" -> [] ; "\r\n" -> [] ; eos ).

% string(-Codes)//: any text, the shortest first.
string([]) --> [].
string([Code|Codes]) --> [Code], string(Codes).

% string_without(+Ends, -Codes)//: the text up to one of Ends, a string or a list of codes.
%   phrase(string_without(",", Cs), `a,b`, R) gives Cs = `a`, R = `,b`.
string_without(Ends, Codes) -->
    { string(Ends) -> string_codes(Ends, EndCodes) ; EndCodes = Ends },
    '$until'(EndCodes, Codes).

'$until'(Ends, Codes) -->
    (   [Code], { \+ memberchk(Code, Ends) }
    ->  { Codes = [Code|More] },
        '$until'(Ends, More)
    ;   { Codes = [] }
    ).

'$code_of'(Type, Code) --> [Code], { code_type(Code, Type) }.

% blank//0 and blanks//0: any white space. white//0 and whites//0: spaces and tabs.
blank --> [Code], { nonvar(Code), code_type(Code, space) }.
blanks --> '$run_of'(space, _).
white --> [Code], { nonvar(Code), code_type(Code, white) }.
whites --> '$run_of'(white, _).

% blanks_to_nl//0: white space up to a newline, which is taken, or to the end.
blanks_to_nl -->
    (   [Code], { nonvar(Code), code_type(Code, space) }
    ->  ( { Code =:= 0'\n } -> [] ; blanks_to_nl )
    ;   eos
    ).

% nonblank(-Code)// and nonblanks(-Codes)//: visible characters.
nonblank(Code) --> '$code_of'(graph, Code).
nonblanks(Codes) --> '$run_of'(graph, Codes).

% alpha_to_lower(?Lower)//: a letter, in either case.
alpha_to_lower(Lower) -->
    [Code],
    {   nonvar(Code)
    ->  char_code(Letter, Code),
        downcase_atom(Letter, Small),
        char_type(Small, lower),
        char_code(Small, Lower)
    ;   Code = Lower
    }.

% digit(?Code)// and digits(?Codes)//
digit(Code) --> '$code_of'(digit, Code).

digits(Codes, Text, Rest) :-
    (   var(Codes),
        nonvar(Text)
    ->  '$run_of'(digit, Codes, Text, Rest)
    ;   '$given_digits'(Codes, Text, Rest)
    ).

'$given_digits'(Codes) -->
    (   { Codes = [Code|More] }, digit(Code)
    ->  digits(More)
    ;   { Codes = [] }
    ).

% xdigit(-Weight)// and xdigits(-Weights)//: hexadecimal digits.
xdigit(Weight) --> '$code_of'(xdigit(Weight), _).

xdigits(Weights) -->
    (   xdigit(Weight)
    ->  { Weights = [Weight|More] },
        xdigits(More)
    ;   { Weights = [] }
    ).

% integer(?Integer)//: with an optional sign. Like the three that follow, it writes a given value.
integer(Integer) -->
    (   { nonvar(Integer) }
    ->  '$written'('~d', Integer)
    ;   '$signed_digits'(Codes),
        { number_codes(Integer, Codes) }
    ).

% xinteger(?Integer)//: in hexadecimal.
xinteger(Integer) -->
    (   { nonvar(Integer) }
    ->  '$written'('~16r', Integer)
    ;   '$sign'(Sign),
        xdigits([First|Others]),
        { foldl(system:'$next_xdigit', Others, First, Size) },
        { Sign == [] -> Integer = Size ; Integer is -Size }
    ).

'$next_xdigit'(Weight, Before, After) :-
    After is 16 * Before + Weight.

% number(?Number)//: an integer, perhaps with a fraction and an exponent.
number(Number) -->
    (   { nonvar(Number) }
    ->  '$written'('~w', Number)
    ;   '$signed_digits'(Whole),
        '$fraction'(Fraction),
        '$exponent'(Exponent),
        { append([Whole, Fraction, Exponent], Codes), number_codes(Number, Codes) }
    ).

% float(?Float)//: a number with a fraction or an exponent.
float(Float) --> number(Float), { float(Float) }.

% atom(+Atom)//: the text of a given atom.
atom(Atom) --> { must_be(nonvar, Atom) }, '$written'('~w', Atom).

'$written'(Format, Value, Codes, Tail) :-
    format(codes(Codes, Tail), Format, [Value]).

'$sign'(Sign, [First|Others], Rest) :-
    (   First == 0'-
    ->  Sign = `-`, Rest = Others
    ;   First == 0'+
    ->  Sign = [], Rest = Others
    ;   Sign = [], Rest = [First|Others]
    ).

'$signed_digits'(Codes) -->
    '$sign'(Sign),
    '$run_of'(digit, [Digit|Digits]),
    { append(Sign, [Digit|Digits], Codes) }.

'$fraction'(Codes) -->
    (   ".", '$run_of'(digit, [Digit|Digits])
    ->  { Codes = [0'., Digit|Digits] }
    ;   { Codes = [] }
    ).

'$exponent'(Codes) -->
    (   ( "e" ; "E" )
    ->  '$signed_digits'(Power),
        { Codes = [0'e|Power] }
    ;   { Codes = [] }
    ).

% csym(?Code)// and csymf(?Code)//: a character of a name, and one that may start it.
csym(Code) --> '$code_of'(csym, Code).
csymf(Code) --> '$code_of'(csymf, Code).

% prolog_var_name(-Name)//: the name of a Prolog variable, as an atom.
prolog_var_name(Name) -->
    '$code_of'(prolog_var_start, First),
    '$run_of'(prolog_identifier_continue, Others),
    { atom_codes(Name, [First|Others]) }.

% sequence(:Element, ?Items)//: call(Element, Item) for each item, the longest list first.
:- meta_predicate sequence(3, ?, ?, ?).
sequence(Element, [Item|Items]) --> call(Element, Item), sequence(Element, Items).
sequence(_, []) --> [].

% sequence(:Element, //Separator, ?Items)//
%   phrase(sequence(integer, `,`, Is), `1,2`) gives Is = [1, 2].
:- meta_predicate sequence(3, //, ?, ?, ?).
sequence(Element, Separator, Items) -->
    (   { Items = [Item|More] }, call(Element, Item)
    *-> (   { More = [_|_] }, Separator
        ->  !,
            '$separated'(Element, Separator, More)
        ;   { More = [] }
        )
    ;   { Items = [] }
    ).

:- meta_predicate '$separated'(3, //, ?, ?, ?).
'$separated'(Element, Separator, [Item|Items]) -->
    call(Element, Item),
    (   { Items = [_|_] }, Separator
    ->  !,
        '$separated'(Element, Separator, Items)
    ;   { Items = [] }
    ).

% sequence(//Open, :Element, //Separator, //Close, ?Items)//
:- meta_predicate sequence(//, 3, //, //, ?, ?, ?).
sequence(Open, Element, Separator, Close, Items) -->
    Open, sequence(Element, Separator, Items), Close, !.

% optional(//Match, //Default)//: Default applies only if Match does not.
:- meta_predicate optional(//, //, ?, ?).
optional(Match, Default) --> ( Match -> [] ; Default -> [] ).

% foreach(:Generator, //Element)//: an Element for each solution of Generator.
:- meta_predicate foreach(0, //, ?, ?).
foreach(Generator, Element) --> foreach(Generator, Element, []).

% foreach(:Generator, //Element, //Separator)//
:- meta_predicate foreach(0, //, //, ?, ?).
foreach(Generator, Element, Separator) -->
    { '$instances'(Generator, Element, Elements) },
    '$joined'(Elements, Separator).

:- meta_predicate '$joined'(?, //, ?, ?).
'$joined'([], _) --> [].
'$joined'([Element|Elements], Separator) -->
    Element,
    (   { Elements == [] }
    ->  []
    ;   Separator,
        '$joined'(Elements, Separator)
    ).

% syntax_error(+What)//: raises a syntax error.
syntax_error(What, _, _) :-
    throw(error(syntax_error(What), _)).
