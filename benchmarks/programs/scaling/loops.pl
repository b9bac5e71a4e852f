% Deterministic loops of N steps, in the styles that people write.
cut(0, done) :- !.
cut(N, Result) :- M is N - 1, cut(M, Result).

guards(N, Sum) :- sum(1, N, 0, Sum).

sum(I, N, Sum, Sum) :- I > N.
sum(I, N, Sum0, Sum) :- I =< N, Sum1 is Sum0 + I, J is I + 1, sum(J, N, Sum1, Sum).

if_then_else(N, Result) :- ( N =:= 0 -> Result = done ; M is N - 1, if_then_else(M, Result) ).

mutual(N, Parity) :- even(N, Parity).

even(0, even).
even(N, Parity) :- N > 0, M is N - 1, odd(M, Parity).

odd(0, odd).
odd(N, Parity) :- N > 0, M is N - 1, even(M, Parity).

helper(N, State) :- iterate(N, state(0, 1), State).

iterate(0, State, State) :- !.
iterate(N, State0, State) :- step(State0, State1), M is N - 1, iterate(M, State1, State).

step(state(A, B), state(B, C)) :- C is (A + B) mod 1000.

committed_choice(N, done) :- N =:= 0, !.
committed_choice(N, Result) :- stride(S), S > 0, !, M is N - S, committed_choice(M, Result).

stride(1).
stride(2).
