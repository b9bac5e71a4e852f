% Two interleaved queens problems, written plainly (Bruynooghe, section 3).
%
% The odd variables make one board and the even ones another, and neighbouring variables differ.
% Each match of the first clause of my_assign/2 is one assignment. Watch backjumping do unaided what
% double_queens_enhanced.pl does by hand.
%
% Assignments to the first answer    chronological    backjump
% problem(16, 8, S)                         32,936       4,015
% problem(20, 10, S)                        75,950      15,813

?- once(problem(16, 8, S)).

% Variables and values are both taken from the highest down.
problem(Variables, Values, Solution) :-
    countdown(Variables, Order),
    countdown(Values, Domain),
    extend_solution(Order, Domain, [], Solution).

countdown(From, Numbers) :- numlist(1, From, Rising), reverse(Rising, Numbers).

extend_solution([], _, Done, Done).
extend_solution([I|Later], Domain, Earlier, Done) :-
    my_assign(Domain, V),
    consistent1(Earlier, assign(I, V)),
    consistent2(Earlier, assign(I, V)),
    extend_solution(Later, Domain, [assign(I, V)|Earlier], Done).

my_assign([V|_], V).
my_assign([_|Vs], V) :- my_assign(Vs, V).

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
constraint1(assign(_, V), assign(_, W)) :- V =\= W.

% Not the same diagonal.
constraint2(assign(I, V), assign(J, W)) :- 2 * abs(V - W) =\= I - J.
