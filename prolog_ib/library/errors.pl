% The ISO errors, for a program to throw.

instantiation_error(_) :-
    throw(error(instantiation_error, _)).
uninstantiation_error(Culprit) :-
    throw(error(uninstantiation_error(Culprit), _)).
type_error(Type, Culprit) :-
    throw(error(type_error(Type, Culprit), _)).
domain_error(Domain, Culprit) :-
    throw(error(domain_error(Domain, Culprit), _)).
existence_error(Kind, Culprit) :-
    throw(error(existence_error(Kind, Culprit), _)).
existence_error(Kind, Culprit, Place) :-
    throw(error(existence_error(Kind, Culprit, Place), _)).
permission_error(Action, Kind, Culprit) :-
    throw(error(permission_error(Action, Kind, Culprit), _)).
representation_error(What) :-
    throw(error(representation_error(What), _)).
resource_error(What) :-
    throw(error(resource_error(What), _)).
syntax_error(What) :-
    throw(error(syntax_error(What), _)).
