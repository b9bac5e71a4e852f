% Distinct representatives of thirteen sets, of which there are none (Wolfram 1987, section 10).
%
% The last three sets need 1, 2 and 8, which leaves nothing for u2. Watch the search jump from
% u12 back to u1, eleven units. Adaptive backtracking deletes u2(1), u1(2), u1(8) and u2(8).
%
% The answer is false, after 225 assignments (chronological), 57 (backjump) or 37 (adaptive).

?- representatives(Chosen).

representatives([A, B, C, D, E, F, G, H, I, J, K, L, M]) :-
    u1(A),
    u2(B),  unused(B, [A]),
    u3(C),  unused(C, [A, B]),
    u4(D),  unused(D, [A, B, C]),
    u5(E),  unused(E, [A, B, C, D]),
    u6(F),  unused(F, [A, B, C, D, E]),
    u7(G),  unused(G, [A, B, C, D, E, F]),
    u8(H),  unused(H, [A, B, C, D, E, F, G]),
    u9(I),  unused(I, [A, B, C, D, E, F, G, H]),
    u10(J), unused(J, [A, B, C, D, E, F, G, H, I]),
    u11(K), unused(K, [A, B, C, D, E, F, G, H, I, J]),
    u12(L), unused(L, [A, B, C, D, E, F, G, H, I, J, K]),
    u13(M), unused(M, [A, B, C, D, E, F, G, H, I, J, K, L]).

u1(2).    u1(8).    u1(7).
u2(1).    u2(8).
u3(4).    u3(8).
u4(9).    u4(8).
u5(5).    u5(8).
u6(12).   u6(8).
u7(14).   u7(8).
u8(16).   u8(8).
u9(19).   u9(8).
u10(18).  u10(8).
u11(1).
u12(2).
u13(8).

unused(_, []).
unused(Label, [Taken|Rest]) :- Label =\= Taken, unused(Label, Rest).
