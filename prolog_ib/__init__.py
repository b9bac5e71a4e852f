"""A Prolog for Python that does not thrash."""
