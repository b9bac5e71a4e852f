% Two interleaved queens problems, with backjumping added by hand (Bruynooghe, section 4).
%
% A constraint that fails first puts its variables, the conflict, on the blackboard. my_assign/4
% tries another value only if its own variable is among them. Each match of its first clause is one
% assignment. Watch this program, under --policy chronological, take the 4,015 assignments that
% double_queens.pl takes under backjump; problem(20, 10, S) takes 15,813.

?- once(problem(16, 8, S)).

problem(Variables, Values, Solution) :-
    countdown(Variables, Order),
    countdown(Values, Domain),
    extend_solution(Order, Domain, [], Solution),
    sort(Order, Everything),            % after a solution, no variable may be passed over
    bb_put(conflict, Everything).

countdown(From, Numbers) :- numlist(1, From, Rising), reverse(Rising, Numbers).

extend_solution([], _, Done, Done).
extend_solution([I|Later], Domain, Earlier, Done) :-
    my_assign(Domain, I, [], V),
    consistent1(Earlier, assign(I, V)),
    consistent2(Earlier, assign(I, V)),
    extend_solution(Later, Domain, [assign(I, V)|Earlier], Done).

% Blamed is the eliminating explanation: the variables that ruled out the values tried so far.
% Sets are kept sorted. Later variables have lower numbers, so the culprit of a conflict is first.
my_assign([V|_], _, _, V).
my_assign([_|Vs], I, Blamed, V) :-
    bb_get(conflict, [I|Others]),
    ord_union(Blamed, Others, MoreBlamed),
    my_assign(Vs, I, MoreBlamed, V).
my_assign([], _, Blamed, _) :-
    fail_because(Blamed).

fail_because(Conflict) :- bb_put(conflict, Conflict), fail.

% Every second earlier variable is on the same board. The oldest is checked first.
consistent1([], _).
consistent1([_], _).
consistent1([_, Queen|Earlier], New) :-
    consistent1(Earlier, New),
    constraint1(Queen, New),
    constraint2(Queen, New).

consistent2([], _).
consistent2([Previous|_], New) :- constraint1(Previous, New).

% Not the same row.
constraint1(assign(I, V), assign(J, W)) :-
    ( V =:= W -> fail_because([J, I]) ; true ).

% Not the same diagonal.
constraint2(assign(I, V), assign(J, W)) :-
    ( 2 * abs(V - W) =:= I - J -> fail_because([J, I]) ; true ).
