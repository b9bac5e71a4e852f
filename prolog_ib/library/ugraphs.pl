% Directed graphs, as ordered lists of Vertex-Neighbours pairs. Neighbours is an ordered set.

% vertices_edges_to_ugraph(+Vertices, +Edges, -Graph): the ends of the edges are vertices too.
%   vertices_edges_to_ugraph([], [a-b], G) gives G = [a-[b], b-[]].
vertices_edges_to_ugraph(Vertices, Edges, Graph) :-
    sort(Edges, Sorted),
    pairs_keys_values(Sorted, Sources, Targets),
    ord_union([Vertices, Sources, Targets], All),
    group_pairs_by_key(Sorted, Groups),
    '$with_neighbours'(All, Groups, Graph).

'$with_neighbours'([], _, []).
'$with_neighbours'([Vertex|Vertices], Groups, [Vertex-Neighbours|Graph]) :-
    (   Groups = [Source-Targets|Later],
        Source == Vertex
    ->  Neighbours = Targets,
        '$with_neighbours'(Vertices, Later, Graph)
    ;   Neighbours = [],
        '$with_neighbours'(Vertices, Groups, Graph)
    ).

% vertices(+Graph, -Vertices)
vertices(Graph, Vertices) :-
    pairs_keys(Graph, Vertices).

% edges(+Graph, -Edges)
edges([], []).
edges([Vertex-Neighbours|Graph], Edges) :-
    '$edges_from'(Neighbours, Vertex, Edges, Later),
    edges(Graph, Later).

'$edges_from'([], _, Tail, Tail).
'$edges_from'([Target|Targets], Source, [Source-Target|Edges], Tail) :-
    '$edges_from'(Targets, Source, Edges, Tail).

% neighbours(+Vertex, +Graph, -Neighbours): fails if Vertex is not in Graph.
neighbours(Vertex, [First-Found|Graph], Neighbours) :-
    (   First == Vertex
    ->  Neighbours = Found
    ;   neighbours(Vertex, Graph, Neighbours)
    ).

neighbors(Vertex, Graph, Neighbours) :-
    neighbours(Vertex, Graph, Neighbours).

% add_vertices(+Graph, +Vertices, -Larger)
add_vertices(Graph, Vertices, Larger) :-
    vertices_edges_to_ugraph(Vertices, [], Added),
    ugraph_union(Graph, Added, Larger).

% add_edges(+Graph, +Edges, -Larger)
add_edges(Graph, Edges, Larger) :-
    vertices_edges_to_ugraph([], Edges, Added),
    ugraph_union(Graph, Added, Larger).

% ugraph_union(+Graph1, +Graph2, -Union)
ugraph_union(Graph1, Graph2, Union) :-
    append(Graph1, Graph2, Both),
    vertices(Both, Vertices),
    edges(Both, Edges),
    vertices_edges_to_ugraph(Vertices, Edges, Union).

% del_vertices(+Graph, +Vertices, -Smaller): their edges go too.
del_vertices(Graph, Vertices, Smaller) :-
    sort(Vertices, Gone),
    convlist(system:'$without_vertices'(Gone), Graph, Smaller).

'$without_vertices'(Gone, Vertex-Neighbours, Vertex-Kept) :-
    \+ ord_memberchk(Vertex, Gone),
    ord_subtract(Neighbours, Gone, Kept).

% del_edges(+Graph, +Edges, -Smaller)
del_edges(Graph, Edges, Smaller) :-
    vertices(Graph, Vertices),
    edges(Graph, All),
    sort(Edges, Gone),
    ord_subtract(All, Gone, Kept),
    vertices_edges_to_ugraph(Vertices, Kept, Smaller).

% transpose_ugraph(+Graph, -Reversed): every edge turned round.
transpose_ugraph(Graph, Reversed) :-
    vertices(Graph, Vertices),
    edges(Graph, Edges),
    transpose_pairs(Edges, Turned),
    vertices_edges_to_ugraph(Vertices, Turned, Reversed).

% reachable(+Vertex, +Graph, -Vertices): includes Vertex itself.
reachable(Vertex, Graph, Vertices) :-
    ord_list_to_assoc(Graph, Index),
    '$reached'(Index, [Vertex], Vertices).

% transitive_closure(+Graph, -Closure): an edge for each path.
transitive_closure(Graph, Closure) :-
    ord_list_to_assoc(Graph, Index),
    map_assoc(system:'$reached'(Index), Index, Closed),
    assoc_to_list(Closed, Closure).

'$reached'(Index, Starts, Vertices) :-
    '$visit'(Starts, Index, t, Seen),
    assoc_to_keys(Seen, Vertices).

'$visit'([], _, Seen, Seen).
'$visit'([Vertex|Pending], Index, Seen0, Seen) :-
    (   get_assoc(Vertex, Seen0, _)
    ->  '$visit'(Pending, Index, Seen0, Seen)
    ;   put_assoc(Vertex, Seen0, seen, Seen1),
        get_assoc(Vertex, Index, Neighbours),
        append(Neighbours, Pending, More),
        '$visit'(More, Index, Seen1, Seen)
    ).

% top_sort(+Graph, -Vertices): each vertex before its neighbours. Fails if there is a cycle.
top_sort(Graph, Vertices) :-
    ord_list_to_assoc(Graph, Index),
    transpose_ugraph(Graph, Reversed),
    findall(Vertex, member(Vertex-[], Reversed), Ready),
    ord_list_to_assoc(Reversed, Sources),
    map_assoc(system:length, Sources, Waiting),
    '$in_order'(Ready, Index, Waiting, Sorted),
    same_length(Graph, Sorted),
    Vertices = Sorted.

% Waiting counts, for each vertex, the edges into it from vertices that are still to come.
'$in_order'([], _, _, []).
'$in_order'([Vertex|Ready0], Index, Waiting0, [Vertex|Sorted]) :-
    get_assoc(Vertex, Index, Neighbours),
    foldl(system:'$release', Neighbours, Ready0-Waiting0, Ready-Waiting),
    '$in_order'(Ready, Index, Waiting, Sorted).

'$release'(Vertex, Ready0-Waiting0, Ready-Waiting) :-
    get_assoc(Vertex, Waiting0, Count, Waiting, Left),
    Left is Count - 1,
    (   Left =:= 0
    ->  Ready = [Vertex|Ready0]
    ;   Ready = Ready0
    ).

% complement(+Graph, -Complement): an edge between two different vertices wherever Graph has none.
complement(Graph, Complement) :-
    vertices(Graph, Vertices),
    maplist(system:'$non_neighbours'(Vertices), Graph, Complement).

'$non_neighbours'(Vertices, Vertex-Neighbours, Vertex-Others) :-
    ord_add_element(Neighbours, Vertex, Excluded),
    ord_subtract(Vertices, Excluded, Others).

% compose(+Graph1, +Graph2, -Composition): an edge of the first, and then one of the second.
compose(Graph1, Graph2, Composition) :-
    vertices(Graph2, Vertices),
    add_vertices(Graph1, Vertices, All),
    maplist(system:'$second_neighbours'(Graph2), All, Composition).

'$second_neighbours'(Graph, Vertex-Neighbours, Vertex-Reached) :-
    convlist(system:'$neighbours_in'(Graph), Neighbours, Sets),
    ord_union(Sets, Reached).

'$neighbours_in'(Graph, Vertex, Neighbours) :-
    neighbours(Vertex, Graph, Neighbours).

% top_sort(+Graph, -Sorted, ?Tail)
top_sort(Graph, Sorted, Tail) :-
    top_sort(Graph, Vertices),
    append(Vertices, Tail, Sorted).
