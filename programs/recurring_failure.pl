% A failure that recurs, as label deletion is meant to prevent (after Wolfram 1987, section 5).
%
% Only the last hypotenuse has whole legs, and it takes a search to rule out each of the others.
% That search does not depend on N, yet backjumping repeats it for every N. Watch adaptive
% backtracking delete the four bad labels, and do less than a tenth of the work.

?- twenty_times(N, Hypotenuse).

twenty_times(N, Hypotenuse) :-
    between(1, 100, N),
    hypotenuse(Hypotenuse),
    has_whole_legs(Hypotenuse),
    N =:= 20 * Hypotenuse.

hypotenuse(11).
hypotenuse(12).
hypotenuse(14).
hypotenuse(16).
hypotenuse(5).

has_whole_legs(Hypotenuse) :-
    between(1, Hypotenuse, Short),
    between(Short, Hypotenuse, Long),
    Short * Short + Long * Long =:= Hypotenuse * Hypotenuse.
