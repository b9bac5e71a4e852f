"""The machine, the database and what they need to keep jumps sound."""
