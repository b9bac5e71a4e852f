"""One measurement of prolog_ib: python -m benchmarks.worker POLICY FILE SETUP GOAL

Prints the line that `systems.py` reads.
"""

import resource
import sys
from pathlib import Path
from time import process_time

from prolog_ib import Prolog


def main(policy: str, file: str, setup: str, goal: str) -> None:
    prolog = Prolog(Path(file), policy=policy)
    next(prolog.query(setup))
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    start = process_time()
    answers = prolog.query(goal)
    answer = next(answers)
    print("measured", process_time() - start, answers.stats.inferences, before, end=" ")
    prolog.once("writeq(X), nl", inputs={"X": answer["X"]})


if __name__ == "__main__":
    main(*sys.argv[1:])
