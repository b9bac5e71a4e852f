% N queens (Wolfram 1987, sections 1 and 10).
%
% Columns are the units and rows the labels: each match of the first clause of row/2 is one
% assignment. Watch how little there is to gain where the newest queen is nearly always to blame.
%
% The first answer takes 876 assignments (chronological). All 92 take 15,720 (chronological) or
% 13,762 (adaptive).

?- queens(8, Rows).

queens(N, Rows) :-
    numlist(1, N, Numbers),
    place(Numbers, Numbers, [], Rows).

place([], _, _, []).
place([Column|Columns], Domain, Placed, [Row|Rows]) :-
    row(Domain, Row),
    safe(Placed, Column, Row),
    place(Columns, Domain, [Column-Row|Placed], Rows).

row([Row|_], Row).
row([_|Rows], Row) :- row(Rows, Row).

% The oldest queen is checked first: the older the culprit, the longer the jump.
safe([], _, _).
safe([Column0-Row0|Older], Column, Row) :-
    safe(Older, Column, Row),
    Row =\= Row0,
    abs(Row - Row0) =\= Column - Column0.
