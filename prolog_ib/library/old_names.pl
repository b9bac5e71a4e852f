% Names from older Prologs, which textbooks still use.

:- meta_predicate checklist(1, ?).
checklist(Goal, List) :-
    maplist(Goal, List).

:- meta_predicate sublist(1, ?, ?).
sublist(Test, List, Passed) :-
    include(Test, List, Passed).

% merge(+Xs, +Ys, -Merged): two sorted lists as one. Duplicates stay.
merge(Xs, Ys, Merged) :-
    append(Xs, Ys, Both),
    msort(Both, Merged).

merge_set(Xs, Ys, Union) :-
    ord_union(Xs, Ys, Union).
