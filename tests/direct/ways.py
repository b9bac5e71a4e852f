"""Well-moded programs, for every path of the differential test."""

import re

from tests.differential.generator import Generated
from tests.direct import well_moded

_OWN = (
    "edge",
    "weight",
    "known",
    "mine",
    "each",
    "wrap",
    "plus_one",
    "items",
    "pair",
    "front",
    "kind",
)


def generate(random, prefix):
    text, goals = well_moded.generate(random, prefix)
    calls = [f"forall(limit(6, (G = {goal}, G)), {prefix}show(G))" for goal in goals[1::2]]
    text = f"""{well_moded.PRELUDE}{text}
{prefix}show(Term) :- \\+ \\+ (numbervars(Term, 0, _), writeq(Term), write(' ')).
{"".join(f"{prefix}main :- catch(({call}), error(E, _), (functor(E, N, _), write(N))), fail. " for call in calls)}
{prefix}main.
"""
    return Generated(re.sub(rf"\b({'|'.join(_OWN)})\b", rf"{prefix}\1", text), f"{prefix}main")


GENERATORS = {"well-moded": generate}
