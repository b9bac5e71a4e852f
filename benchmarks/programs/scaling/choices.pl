% Work that grows with the number of open choices.
prepare(_).

bit(0).
bit(1).

bits(0, []).
bits(N, [B|Bs]) :- N > 0, bit(B), M is N - 1, bits(M, Bs).

left_open(N, Sum) :- bits(N, Bits), sum_list(Bits, Sum).

ones(0, Sum, Sum).
ones(N, Sum0, Sum) :-
    N > 0, member(B, [0, 1, 2]), B > 0,
    Sum1 is Sum0 + B, M is N - 1,
    ones(M, Sum1, Sum).

each_retried(N, Sum) :- ones(N, 0, Sum).

descend(N, Wanted, Found) :- N > 0, M is N - 1, descend(M, Wanted, Found).
descend(N, Wanted, N) :- N >= Wanted.

all_failed_into(N, Found) :- descend(N, N, Found).
