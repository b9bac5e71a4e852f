"""Planned search: a pure conjunction that generates and then tests is run in a better order.

The machine watches the first calls of pure predicates (engine/trials.py), and offers the hot ones.

switching    whether the call gets a plan; `plans` puts the stages together
unfolding    the goal to a `model` of choices and tests, by following its `ways`
             `primitives`, `arithmetic` and `outside` define the built-ins on a `store` of terms
             with unknown parts, which are `expressions` and `conditions`;
             `merging` makes one way of several, and `choosing` a choice among them;
             `probes` and `pools` recognise permutations
problems     the order of the choices
schedule     the place of each test
loops        Python for that, with `python_text`
race         the written and the rearranged order by turns
forward      Wolfram's forward checking on the same model, step by step, for a trace
running      the plan's choices among the machine's; `residues` are the goals that it leaves
replay       going on after the program has changed
"""

from prolog_ib.planner.switching import review

__all__ = ["review"]
