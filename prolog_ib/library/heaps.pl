% Priority queues, as pairing heaps: heap(Tree, Size), where Tree is nil or
% t(Key, Priority, Subtrees). The least priority, by the standard order, comes first.

% empty_heap(?Heap)
empty_heap(heap(nil, 0)).

% singleton_heap(?Heap, ?Priority, ?Key)
singleton_heap(heap(t(Key, Priority, []), 1), Priority, Key).

% is_heap(@Term): looks at the root only.
is_heap(Term) :-
    subsumes_term(heap(_, _), Term).

% heap_size(+Heap, -Size)
heap_size(heap(_, Size), Size).

% add_to_heap(+Heap, +Priority, ?Key, -Larger)
add_to_heap(Heap, Priority, Key, Larger) :-
    merge_heaps(Heap, heap(t(Key, Priority, []), 1), Larger).

% merge_heaps(+Heap1, +Heap2, -Heap)
merge_heaps(heap(Tree1, Size1), heap(Tree2, Size2), heap(Tree, Size)) :-
    Size is Size1 + Size2,
    '$link'(Tree1, Tree2, Tree).

'$link'(nil, Tree, Tree).
'$link'(t(Key, Priority, Subtrees), Other, Tree) :-
    '$link_to'(Other, Key, Priority, Subtrees, Tree).

'$link_to'(nil, Key, Priority, Subtrees, t(Key, Priority, Subtrees)).
'$link_to'(t(Key2, Priority2, Subtrees2), Key1, Priority1, Subtrees1, Tree) :-
    (   Priority1 @< Priority2
    ->  Tree = t(Key1, Priority1, [t(Key2, Priority2, Subtrees2)|Subtrees1])
    ;   Tree = t(Key2, Priority2, [t(Key1, Priority1, Subtrees1)|Subtrees2])
    ).

% min_of_heap(+Heap, ?Priority, ?Key): fails on an empty heap.
min_of_heap(heap(t(Key, Priority, _), _), Priority, Key).

% get_from_heap(+Heap, ?Priority, ?Key, -Smaller): takes out the least.
%   list_to_heap([2-b, 1-a], H), get_from_heap(H, P, K, _) gives P = 1, K = a.
get_from_heap(heap(t(Key, Priority, Subtrees), Size), Priority, Key, heap(Tree, Less)) :-
    Less is Size - 1,
    '$link_pairs'(Subtrees, Tree).

'$link_pairs'([], nil).
'$link_pairs'([First|Others], Tree) :-
    '$link_pairs'(Others, First, Tree).

'$link_pairs'([], Tree, Tree).
'$link_pairs'([Second|Others], First, Tree) :-
    '$link'(First, Second, Pair),
    '$link_pairs'(Others, Rest),
    '$link'(Pair, Rest, Tree).

% delete_from_heap(+Heap, ?Priority, +Key, -Smaller): takes out the least entry that matches.
delete_from_heap(Heap, Priority, Key, Smaller) :-
    get_from_heap(Heap, Least, First, Rest),
    (   Least-First = Priority-Key
    ->  Smaller = Rest
    ;   delete_from_heap(Rest, Priority, Key, Without),
        add_to_heap(Without, Least, First, Smaller)
    ).

% list_to_heap(+Pairs, -Heap): from Priority-Key pairs.
list_to_heap(Pairs, Heap) :-
    '$must_be_list'(Pairs),
    '$add_all_to_heap'(Pairs, heap(nil, 0), Heap).

'$add_all_to_heap'([], Heap, Heap).
'$add_all_to_heap'([Priority-Key|Pairs], Heap0, Heap) :-
    add_to_heap(Heap0, Priority, Key, Heap1),
    '$add_all_to_heap'(Pairs, Heap1, Heap).

% heap_to_list(+Heap, -Pairs): by ascending priority.
heap_to_list(heap(Tree, _), Pairs) :-
    '$drain'(Tree, Pairs).

'$drain'(nil, []).
'$drain'(t(Key, Priority, Subtrees), [Priority-Key|Pairs]) :-
    '$link_pairs'(Subtrees, Tree),
    '$drain'(Tree, Pairs).

% min_of_heap(+Heap, ?Priority1, ?Key1, ?Priority2, ?Key2): the least two.
min_of_heap(Heap, Priority1, Key1, Priority2, Key2) :-
    get_from_heap(Heap, Priority1, Key1, Smaller),
    min_of_heap(Smaller, Priority2, Key2).
