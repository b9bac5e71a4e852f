"""The four-port debugger. It runs on the ordinary machine, so it shows the policy's own jumps.

marking   copies of clauses in which each goal G is '$debug'(Site, G)
boxes     '$debug'/N: a box round each call, and the ports by which the search enters and leaves it
session   which ports are shown, and what each command does
dialogue  the lines that are written, and the commands that are read
"""
