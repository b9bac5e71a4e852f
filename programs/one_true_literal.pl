% Satisfiability with one true literal in each clause (Wolfram 1987, section 1).
%
% Each goal of the query is a clause of the formula, and each fact of c/3 is a way to make just one
% of its literals true. Watch how unification does all the checking: the goals are the units, and
% the facts are their labels. There are 3 answers.

?- c(X1, X3, X8), c(X3, X7, X4), c(X8, X2, X8).

c(1, 0, 0).
c(0, 1, 0).
c(0, 0, 1).
