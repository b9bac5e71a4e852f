% Distinct representatives of six sets (Wolfram 1987, section 1).
%
% Take one number from each set, all different. Each u goal is a unit, and its facts are its labels.
% Watch u2(3): u4 and u6 need both 1 and 3, so it can never work. Backjumping passes over u3 and u5,
% which are not to blame. Adaptive backtracking also deletes u2(3), and does not try it again.
%
% There are 8 answers, in 74 assignments (chronological), 50 (backjump) or 43 (adaptive).

?- representatives(Chosen).

representatives([A, B, C, D, E, F]) :-
    u1(A),
    u2(B), unused(B, [A]),
    u3(C), unused(C, [A, B]),
    u4(D), unused(D, [A, B, C]),
    u5(E), unused(E, [A, B, C, D]),
    u6(F), unused(F, [A, B, C, D, E]).

u1(2).  u1(8).
u2(3).  u2(5).
u3(4).  u3(5).
u4(1).  u4(3).
u5(6).  u5(7).
u6(1).  u6(3).

unused(_, []).
unused(Label, [Taken|Rest]) :- Label =\= Taken, unused(Label, Rest).
