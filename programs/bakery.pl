% Scheduling with constraints: the earliest time by which a bakery can finish four batches.
%
% Each batch is mixed and then baked. There is one mixer, and the oven has three shelves.

:- use_module(library(clpfd)).

?- once(plan(Mixes, Bakes, End)).

% batch(Name, minutes of mixing, minutes of baking, shelves)
batch(bread, 15, 40, 2).
batch(rolls, 10, 20, 1).
batch(cake, 20, 35, 2).
batch(scones, 5, 15, 1).

plan(Mixes, Bakes, End) :-
    findall(batch(Mixing, Baking, Shelves), batch(_, Mixing, Baking, Shelves), Batches),
    End in 0..180,
    maplist(steps(End), Batches, Mixes, Tasks),
    maplist(arg(1), Batches, Mixings),
    serialized(Mixes, Mixings),
    cumulative(Tasks, [limit(3)]),
    maplist(arg(1), Tasks, Bakes),
    append([[End], Mixes, Bakes], Times),
    labeling([min(End)], Times).

steps(End, batch(Mixing, Baking, Shelves), Mix, task(Bake, Baking, Done, Shelves, _)) :-
    [Mix, Bake] ins 0..180,
    Mix mod 5 #= 0,
    Bake mod 5 #= 0,
    Bake #>= Mix + Mixing,
    Done #=< End.
