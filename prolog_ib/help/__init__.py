"""`help/1` and `apropos/1`. What they print is in topics/, which is read when asked for."""
