"""Well-moded programs, for every path of the differential test."""

import re

from tests.differential.generator import Generated
from tests.direct import well_moded

_OWN = re.compile(r"\b(edge|weight|known|mine|each|wrap|is_shown|plus_one|items|pair|front|kind)\b")


def generate(random, prefix):
    text, goals = well_moded.generate(random, prefix)
    for goal in goals[1::2]:
        shown = f"forall(limit(6, (G = {goal}, G)), {prefix}show(G))"
        text += f"{prefix}main :- catch({shown}, error(E, _), (E =.. [N|_], write(N))), fail.\n"
    text += f"{prefix}main.\n"
    text += f"{prefix}show(Term) :- \\+ \\+ (numbervars(Term, 0, _), writeq(Term), write(' ')).\n"
    text = _OWN.sub(rf"{prefix}\1", well_moded.PRELUDE + text)
    # They compare variables, and give built-ins arguments that SWI-Prolog leaves undefined.
    return Generated(text, f"{prefix}main", frozenset({"order"}))


GENERATORS = {"well-moded": generate}
