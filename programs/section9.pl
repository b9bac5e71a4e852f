% Goals that introduce further goals (Wolfram 1987, section 9).
%
% With f1(a, b), f3/2 cannot succeed, and huge_computation/1 is not to blame. Run with --trace and
% --policy adaptive, and watch h(b, c) and then f1(a, b) be deleted, while huge_computation(a) is
% never retried. The answers are (b, e), (b, g), (b, e) and (b, g).

?- g(X, Y).

g(From, To) :- f1(From, Via), huge_computation(From), f3(Via, To).
g(From, To) :- f1(From, Via), f3(Via, To).

f1(a, b).
f1(b, c).

% The paper leaves this open. Here it succeeds once, and a retry is all wasted work.
huge_computation(_) :- between(1, 20, Try), Try =:= 1.

f3(From, To) :- h(From, Via), r(Via, To).
f3(c, g).

h(b, c).
h(c, d).

r(c2, e).
r(d, e).
