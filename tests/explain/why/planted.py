"""Plants bugs in correct programs, and counts how often `why` names the line at once.

python -m tests.explain.why.planted [-v]
"""

import re
import sys
from pathlib import Path
from typing import NamedTuple

from prolog_ib import Prolog

FILES = ("textbook.txt", "exercises.txt")


class Case(NamedTuple):
    name: str
    correct: str
    program: str
    goal: str
    line: int | None  # of the bug


def cases(file):
    for part in (Path(__file__).parent / file).read_text().split("\n== ")[1:]:
        name, *lines = part.splitlines()
        program = "\n".join(line for line in lines if not line.startswith(("bug ", "no ")))
        for line in lines:
            if found := re.fullmatch(r"bug  (.*) ==> (.*)  \?- (.*)", line):
                old, new, goal = found.groups()
                at = program[: program.index(old)].count("\n") + 1
                yield Case(f"{name}: {new}", program, program.replace(old, new, 1), goal, at)
            elif found := re.fullmatch(r"no   \?- (.*)", line):
                yield Case(f"{name}: {found[1]}", program, program, found[1], None)


def lines_named(explanation):
    """In its first three lines, at the width of a plain terminal."""
    opening = " ".join(explanation.text(80).splitlines()[:3])
    return {int(number) for number in re.findall(r"\b[Ll]ine +(\d+)", opening)}


def main(verbose):
    for file in FILES:
        named, quiet = [], []
        for case in cases(file):
            explanation = Prolog(case.program).why(case.goal, timeout=60)
            if case.line:
                named.append(good := case.line in lines_named(explanation))
            else:
                quiet.append(good := not explanation.causes and "Hint" not in str(explanation))
            if verbose or not good:
                opening = "\n".join(explanation.text(80).split("\n\n")[0].splitlines()[:7])
                print(f"{'ok' if good else 'MISSED'} {case.name} (line {case.line})\n{opening}\n")
        print(f"{file}: the faulty line is named for {sum(named)} of {len(named)} bugs;", end=" ")
        print(f"no cause is suggested for {sum(quiet)} of {len(quiet)} right failures")


if __name__ == "__main__":
    main("-v" in sys.argv)
