% Constraints and jumps: seven talks go into three rooms and four hours.
%
% The rooms are chosen first, and nothing is wrong with any of those choices. But five of the talks
% share listeners, and so need five different hours. Ordinary labelling finds that out again for
% each way to fill the rooms, and a jump passes over them all. `why` names the constraints at fault.

:- use_module(library(clpfd)).

?- timetable(4, Rooms, Hours).

timetable(Last, Rooms, Hours) :-
    Hours = [Logic, Search, Types, Parsing, Proofs, Games, Music],
    Hours ins 1..Last,
    all_different([Logic, Search, Types, Parsing, Proofs]),
    Games #< Music,
    Games #\= Search,
    Rooms = [Large, _, _, _, _, Quiet, Loud],
    Rooms ins 1..3,
    Large #= 1,
    Quiet #\= Loud,
    label(Rooms),
    label(Hours).
