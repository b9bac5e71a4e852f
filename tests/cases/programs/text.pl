words(Text, Words) :- string_lower(Text, Low), split_string(Low, " ,.!?", " ,.!?", Parts), exclude(==(""), Parts, Strings), maplist([S, A]>>atom_string(A, S), Strings, Words).
shift(K, C, D) :- ( char_type(C, lower) -> char_code(C, X), Y is (X - 0'a + K) mod 26 + 0'a, char_code(D, Y) ; D = C ).
caesar(K, A, B) :- atom_chars(A, Cs), maplist(shift(K), Cs, Ds), atom_chars(B, Ds).
capital(W, C) :- sub_atom(W, 0, 1, _, F), sub_atom(W, 1, _, 0, R), upcase_atom(F, U), atom_concat(U, R, C).
roman(0, []) :- !.
roman(N, [S|R]) :- member(V-S, [1000-'M', 900-'CM', 500-'D', 400-'CD', 100-'C', 90-'XC', 50-'L', 40-'XL', 10-'X', 9-'IX', 5-'V', 4-'IV', 1-'I']), N >= V, !, M is N - V, roman(M, R).
huffman([_-T], T) :- !.
huffman([A-L, B-R|Rest], T) :- W is A + B, keysort([W-n(L, R)|Rest], Next), huffman(Next, T).
code(n(L, R), S, [B|Bs]) :- !, ( B = 0, code(L, S, Bs) ; B = 1, code(R, S, Bs) ).
code(S, S, []).
s(s(NP, VP)) --> np(N, NP), vp(N, VP).
np(N, np(D, W)) --> [D, W], { det(D, N), noun(W, N) }.
vp(N, vp(V)) --> [V], { verb(V, N) }.
vp(N, vp(V, O)) --> [V], { verb(V, N) }, np(_, O).
det(the, _). det(a, sg). noun(cat, sg). noun(mice, pl). verb(sees, sg). verb(see, pl).
main :- words("The cat, the dog. THE end! A dog?", Ws), msort(Ws, Sorted), clumped(Sorted, Counts),
    sort(2, @>=, Counts, Ranked), forall(limit(3, member(W-N, Ranked)), format("~w: ~*c~n", [W, N, 0'*])),
    maplist(capital, Ws, Cs), atomic_list_concat(Cs, ' ', Title), writeq(Title), nl,
    caesar(13, 'hello, world', X), writeq(X), nl, roman(1994, R), atomic_list_concat(R, RA), writeln(RA),
    transpose_pairs(Counts, ByCount), huffman(ByCount, T), forall(code(T, S, Bits), writeln(S=Bits)),
    phrase(s(Tree), [the, mice, see, a, cat]), print(Tree), nl, findall(L, phrase(s(_), L), All), length(All, Total), writeln(Total),
    with_output_to(string(Str), (write(a), print('B c'))), string_length(Str, Len), writeq(Str/Len), nl,
    term_to_atom(T2, 'foo(X, Y, X)'), numbervars(T2, 0, _), print(T2), nl, format(atom(F), "~e ~4f ~s ~8|~a", [1.5, 2, "ok", x]), writeln(F),
    atom_to_term('p(A, B)', P, Bs), maplist([K=K]>>true, Bs), writeq(P), nl, string_concat(Pre, ".pl", "file.pl"), writeln(Pre),
    findall(B, sub_atom(banana, B, _, _, ana), Places), writeln(Places), name(Num, "42"), Z is Num + 1, writef("%w and %w\n", [Num, Z]).
