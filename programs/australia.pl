% Colouring the map of Australia (the COMP30024 slides on constraint satisfaction).
%
% Neighbours must differ. South Australia, which touches all the mainland, is left until last.
% Watch backjumping pass over Tasmania, which touches nothing. There are 18 answers.
%
% With WA = green and V = red there are none:
%     prolog-ib why australia.pl -g "colouring(green, NT, Q, NSW, red, T, SA)"

?- colouring(WA, NT, Q, NSW, V, T, SA).

colouring(WA, NT, Q, NSW, V, T, SA) :-
    colour(WA),
    colour(NT),  NT \== WA,
    colour(Q),   Q \== NT,
    colour(NSW), NSW \== Q,
    colour(V),   V \== NSW,
    colour(T),
    colour(SA),  SA \== WA, SA \== NT, SA \== Q, SA \== NSW, SA \== V.

colour(red).
colour(green).
colour(blue).
