"""Well-moded programs, for every path of the differential test."""

import re

from tests.differential.generator import Generated
from tests.differential.paths import Path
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


#: Every count is so small that calls start again, race the machine and look ahead all the time.
_EAGER = {
    "prolog_ib.engine.meter.SLICE": 3,
    "prolog_ib.compiler.handover.SLICE": 3,
    "prolog_ib.compiler.handover._HOT": 1,
    "prolog_ib.compiler.handover._HOT_CALLS": 2,
    "prolog_ib.compiler.handover._WINDOW": 10**9,
    "prolog_ib.direct.running._SLICE": 3,
    "prolog_ib.direct.rival._TURN": 1,
    "prolog_ib.direct.rival._BEATS_PER_TURN": 2,
    "prolog_ib.direct.rival._EVEN": 8,
    "prolog_ib.direct.failures._CHEAP": 0,
}
PATHS = [
    Path(
        "restarted",
        direct="hot",
        constants=_EAGER,
        reached=lambda stats: stats.direct > 0,
        policies=("backjump", "adaptive", "chronological"),
    )
]
GENERATORS = {"well-moded": generate}
