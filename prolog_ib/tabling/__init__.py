"""Tabling: SLG resolution with variant tables and local scheduling.

declarations   `:- table`, and the stand-in that every call of a tabled predicate reaches
variants       one canonical form for all the variants of a call or an answer
tables         a program's complete tables, and a table that is being filled
aggregates     tables with modes, which keep the best answer
evaluation     generators, consumers and completion, on a machine of their own
calls          what the stand-in calls: a look-up, an ordinary search or an evaluation
predicates     the built-ins

A table that is being filled belongs to one evaluation, and the program sees it only once it is
complete. So nothing that ends an evaluation early leaves half a table, and threads need no lock.
"""
