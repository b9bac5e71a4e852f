% A chain of bindings, and the cause set of its failure (Wolfram 1987, section 2).
%
% The 0 that p/1 gives travels along the t/2 goals to r/1, which wants 1. Goals 3 and 5 only repeat
% what goals 2 and 4 did. Run with --trace, and watch the failure of goal 6 blame goals 1, 2 and 4
% alone. The answer is false.

?- p(A), t(A, B), t(A, B), t(B, C), t(B, C), r(C).

p(0).

t(Same, Same).

r(1).
