"""From source text to the clauses of a program."""
